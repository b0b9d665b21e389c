// Prints the results of a run.
#pragma once

#include "plan.hpp"
#include "pool.hpp"
#include "rows.hpp"
#include "sink.hpp"

namespace ordlog {

// Where printed results go. An empty one is standard output: the run then has the process to itself,
// so it also removes unfinished files after a signal.
using Screen = WriteBytes;

// What a run has computed.
struct Results {
  const Pool& pool;
  const plan::Plan& plan;
  // The rows of each relation, sorted if an output or a splice names it.
  const Rows* const* tables;
};

// Writes the text of a relation, from a first row to just before an end.
using WriteText = Callback<std::size_t, std::size_t, std::size_t, Sink&>;

void write_truth(const Rows& rows, Sink& sink);

// Prints the outputs that are not files.
void print_results(const Results& results, Screen screen, WriteText text);

}  // namespace ordlog
