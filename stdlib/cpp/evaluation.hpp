// Computes the strata in turn: fills their relations, runs their rules, and freezes the results.
#pragma once

#include "hooks.hpp"
#include "options.hpp"
#include "rounds.hpp"

namespace ordlog {

// Rows that replace the file of an input.
struct Given {
  bool present = false;
  Rows rows;
};

class Evaluation {
 public:
  // `given` has one place for each input.
  Evaluation(Tables& tables, const Hooks& hooks, const Options& options, const Given* given);
  ~Evaluation();

  // Leaves the sorted rows of the results in the tables.
  void run();

 private:
  // What a relation has to do with a row of another table of the plan. The links of a relation form a chain.
  struct Link {
    enum Kind { INPUT, FACTS, RANKING, PIECES, FROZEN, GROWING, NONE } kind;
    std::size_t position, next;
  };

  void link(std::size_t relation, Link::Kind kind, std::size_t position);
  void stratum(std::size_t position);
  // Adds the rows that come from anything but rules, and starts the growing indexes.
  void fill(std::size_t relation, Array<std::size_t>& growing);
  void unfold_all(const plan::Stratum& stratum);
  void freeze(std::size_t relation);
  void release(std::size_t relation);

  const plan::Plan& plan_;
  Tables& tables_;
  const Hooks& hooks_;
  const Options& options_;
  const Given* given_;
  Threads threads_;
  Rounds rounds_;
  // Each relation's chain starts at its own position, and ends with an unused link.
  Array<Link> links_;
  Array<std::size_t> last_links_;
  // The relation that a fault outside the rules is about.
  std::size_t current_ = 0;
};

// The rows of each relation, as the writers of text want them.
Array<const Rows*> all_rows(const Tables& tables);

}  // namespace ordlog
