#include "results.hpp"
#include "formats.hpp"
#include "staging.hpp"
#include "terminal.hpp"

#include <signal.h>
#include <unistd.h>

namespace ordlog {

ORDLOG_API ORDLOG_COLD void write_truth(const Rows& rows, Sink& sink) {
  sink.buffer.add({rows.empty() ? "false\n" : "true\n"});
}

ORDLOG_API ORDLOG_COLD void stage_report(const Pool& pool, Staging& staging, std::size_t position, Report report,
                                         WriteText text) {
  const plan::Output& output = *report.output;
  const Rows& rows = *report.rows;
  if (output.form == plan::Form::Export) {
    const RowFormat format = format_of_path(output.path);
    staging.write(output.path, output.site, [&](Sink& sink) {
      output.arity == 0 ? write_truth(rows, sink) : write_rows(format, pool, rows, output.arity, output.headings, sink);
    });
  }
  const std::size_t count = output.form == plan::Form::Files ? rows.size() : 0;
  for (std::size_t first = 0, end = 0; first < count; first = end) {
    const Value path = *rows.row(first);
    while (end < count && *rows.row(end) == path) ++end;
    staging.write(pool.printed(path), output.site, [&](Sink& sink) { text(position, first, end, sink); });
  }
}

ORDLOG_API ORDLOG_COLD void print_reports(const Pool& pool, Screen screen, const Array<Report>& reports,
                                          WriteText text) {
  Sink sink(STDOUT_FILENO, "the output", screen);
  bool follows_table = false;
  for (std::size_t position = 0; position < reports.size(); ++position) {
    const plan::Output& output = *reports[position].output;
    const Rows& rows = *reports[position].rows;
    if (output.form == plan::Form::Text) text(position, 0, rows.size(), sink);
    if (output.form != plan::Form::Table && output.form != plan::Form::Truth) continue;
    if (std::exchange(follows_table, true)) sink.buffer.add({"\n"});
    if (output.form == plan::Form::Truth || output.arity == 0) {
      write_truth(rows, sink);
    } else if (!screen && isatty(STDOUT_FILENO)) {
      write_aligned(pool, rows, output.arity, output.headings, sink);
    } else {
      write_rows(RowFormat::Pipe, pool, rows, output.arity, {}, sink);
    }
  }
  sink.flush();
}

ORDLOG_API ORDLOG_COLD void write_results(const Pool& pool, std::string_view folder, Screen screen,
                                          const Array<Report>& reports, WriteText text) {
  if (!screen) signal(SIGPIPE, SIG_IGN);
  Staging staging(folder, pool.budget(), !screen);
  for (std::size_t position = 0; position < reports.size(); ++position) {
    try {
      stage_report(pool, staging, position, reports[position], text);
    } catch (Fault& fault) {
      fault.or_at(reports[position].output->site);
      throw;
    }
  }
  staging.check();
  try {
    print_reports(pool, screen, reports, text);
  } catch (const Fault& fault) {
    if (fault.cause() == Cause::ClosedPipe) staging.commit();
    throw;
  }
  staging.commit();
}

}  // namespace ordlog
