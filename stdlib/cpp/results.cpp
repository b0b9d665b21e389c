#include "results.hpp"
#include "tabbed.hpp"
#include "terminal.hpp"

#include <unistd.h>

namespace ordlog {

ORDLOG_API ORDLOG_COLD void write_truth(const Rows& rows, Sink& sink) {
  sink.buffer.add({rows.empty() ? "false\n" : "true\n"});
}

ORDLOG_API ORDLOG_COLD void print_results(const Results& results, Screen screen, WriteText text) {
  Sink sink(STDOUT_FILENO, "the output", screen);
  bool follows_table = false;
  for (const plan::Output& output : results.plan.outputs) {
    const Rows& rows = *results.tables[output.relation];
    if (output.form == plan::Form::Text) text(output.relation, 0, rows.size(), sink);
    if (output.form != plan::Form::Table && output.form != plan::Form::Truth) continue;
    if (std::exchange(follows_table, true)) sink.buffer.add({"\n"});
    if (output.form == plan::Form::Truth || output.arity == 0) {
      write_truth(rows, sink);
    } else if (!screen && isatty(STDOUT_FILENO)) {
      write_aligned(results.pool, rows, output.arity, output.headings, sink);
    } else {
      write_tabbed(results.pool, rows, output.arity, sink);
    }
  }
  sink.flush();
}

}  // namespace ordlog
