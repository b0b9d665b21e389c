// What a rule sees of the engine.
#pragma once

#include "frozen.hpp"
#include "growing.hpp"
#include "intersection.hpp"
#include "total.hpp"
#include "writer.hpp"

namespace ordlog {

// What all threads read. Each index has a place in both lists, and uses one.
struct Tables {
  Tables(const plan::Plan& its_plan, const Pool& its_pool);
  ~Tables();

  const plan::Plan& plan;
  const Pool& pool;
  Array<Value> constants;
  Objects<Store> stores;
  Objects<Frozen> frozen;
  Objects<Growing> growing;
};

// One for each thread.
class alignas(128) Worker {
 public:
  Worker();
  ~Worker();

  const Pool& pool() const { return tables_->pool; }
  Value constant(std::size_t constant) const { return tables_->constants[constant]; }
  const Frozen& frozen(std::size_t index) const { return tables_->frozen[index]; }
  const Growing& growing(std::size_t index) const { return tables_->growing[index]; }
  Groups delta(std::size_t relation) const { return tables_->stores[relation].delta(); }
  // The number of rows of a complete relation that a count reads.
  std::size_t size(std::size_t relation) const { return tables_->stores[relation].size; }
  // Whether rows of the head with this first column are this worker's to derive.
  bool owns(Value first_column) const { return shard_of(first_column, parts_) == part_; }

  // The three writers differ in what the head does with their rows, which it knows itself.
  template <std::size_t N>
  Writer<N> inserter(std::size_t) {
    return Writer<N>(outbox_);
  }
  template <std::size_t N>
  Writer<N> appender(std::size_t) {
    return Writer<N>(outbox_);
  }
  template <std::size_t N>
  Writer<N> improver(std::size_t) {
    return Writer<N>(outbox_);
  }

  // The result for a group, or ABSENT if there is none.
  template <class... Cells>
  ORDLOG_INLINE Value aggregate(std::size_t aggregate, Cells... cells) {
    const Value group[sizeof...(cells) + 1] = {cells...};
    return total(aggregate, group, sizeof...(cells));
  }

 private:
  friend class Frozen;
  friend class Rounds;
  // An aggregate's result for each group that it was asked about.
  struct Memory;

  // Does one of the `parts` of a rule's work.
  void run(Tables& tables, const plan::Rule& rule, std::size_t part, std::size_t parts);
  // Runs the rules of a stratum whose relation `is_followed` for as long as each round finds one row.
  // It may stop sooner, and returns the number of rounds.
  std::size_t follow(Tables& tables, const plan::Stratum& stratum);
  Value total(std::size_t position, const Value* group, std::size_t width);
  // Forgets what only the last stratum could use.
  void tidy();

  Tables* tables_ = nullptr;
  std::size_t part_ = 0, parts_ = 1;
  Outbox outbox_;
  Array<Memory*> memories_;
};

}  // namespace ordlog
