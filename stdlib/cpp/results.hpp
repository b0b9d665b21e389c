// Prints and writes all the results of a run.
#pragma once

#include "plan.hpp"
#include "pool.hpp"
#include "rows.hpp"
#include "sink.hpp"

namespace ordlog {

// Where printed results go. An empty one is standard output: the run then has the process to itself,
// so it also removes unfinished files after a signal.
using Screen = WriteBytes;

// An output, and the sorted rows of its relation.
struct Report {
  const plan::Output* output;
  const Rows* rows;
};

// Writes the text of the report at a position, from a first row to just before an end.
using WriteText = Callback<std::size_t, std::size_t, std::size_t, Sink&>;

// Files are staged first, so that a fault in one prints nothing, and take their places last, so that a fault
// in printing changes none. A closed pipe is no failure: the files stay, and the quiet fault is thrown.
void write_results(const Pool& pool, std::string_view folder, Screen screen, const Array<Report>& reports,
                   WriteText text);

}  // namespace ordlog
