// Writes the results that are files.
#include "formats.hpp"
#include "hooks.hpp"
#include "staging.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_COLD void stage_output(const Results& results, const plan::Output& output, Staging& staging,
                                         WriteText text) {
  const Rows& rows = *results.tables[output.relation];
  if (output.form == plan::Form::Export) {
    const RowFormat format = format_of_path(output.path);
    staging.write(output.path, output.site, [&](Sink& sink) {
      if (output.arity == 0) return write_truth(rows, sink);
      write_rows(format, results.pool, rows, output.arity, output.headings, sink);
    });
  }
  const std::size_t count = output.form == plan::Form::Files ? rows.size() : 0;
  for (std::size_t first = 0, end = 0; first < count; first = end) {
    const Value path = *rows.row(first);
    while (end < count && *rows.row(end) == path) ++end;
    staging.write(results.pool.printed(path), output.site,
                  [&](Sink& sink) { text(output.relation, first, end, sink); });
  }
}

// Files are staged before the rest is printed, so that a fault in one prints nothing, and take their places last, so
// that a fault in printing changes none. A closed pipe is no failure: the files stay, and the quiet fault is thrown.
ORDLOG_API ORDLOG_COLD void write_files(const Results& results, std::string_view folder, Screen screen,
                                        WriteText text) {
  Staging staging(folder, results.pool.budget(), !screen);
  for (const plan::Output& output : results.plan.outputs) {
    try {
      stage_output(results, output, staging, text);
    } catch (Fault& fault) {
      fault.or_at(output.site);
      throw;
    }
  }
  staging.check();
  try {
    print_results(results, screen, text);
  } catch (const Fault& fault) {
    if (fault.cause() == Cause::ClosedPipe) staging.commit();
    throw;
  }
  staging.commit();
}

ORDLOG_API void with_files(Hooks& hooks) { hooks.write_files = write_files; }

}  // namespace ordlog
