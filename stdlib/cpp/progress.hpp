// What a run tells about itself on standard error: how far it is, and where its time went.
#pragma once

#include "array.hpp"

namespace ordlog {

// A line that appears on a terminal after a second, and vanishes when this is destroyed.
// A thread draws it, so that it also appears during one long round.
class Progress {
 public:
  explicit Progress(bool wanted = true);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  // Whether new figures are wanted. It is cheap enough to ask in every round.
  bool due() const { return due_.load(std::memory_order_relaxed); }
  // Sets the figures; `stratum` counts from 1. Call it when a stratum starts, and whenever it is due.
  void show(std::size_t stratum, std::size_t strata, std::size_t round, std::size_t facts) const;

 private:
  struct Painter;

  Painter* painter_ = nullptr;
  mutable std::atomic<bool> due_{false};
};

// What one join plan of a rule has cost.
struct Timing {
  std::string_view place, predicate;
  double seconds;
  std::size_t rounds, facts;
};

// Prints the table of --profile, slowest first. The plans of one rule make one line.
void print_profile(Array<Timing>& timings);

}  // namespace ordlog
