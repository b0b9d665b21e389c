// The cheap top-n: drops the rows that already have enough better keys in their partition.
#pragma once

#include "numbering.hpp"
#include "plan.hpp"
#include "pool.hpp"
#include "rows.hpp"

namespace ordlog {

class Top {
 public:
  static bool applies(const plan::Relation& relation) {
    return relation.keep - 1 < MOST_KEPT && !relation.key.empty() && !relation.first_only && !relation.unfolds;
  }

  explicit Top(const plan::Relation& relation)
      : partition_(relation.partition), keep_(relation.keep), directions_(relation.key), partitions_(partition_) {}

  // Drops what it can of the rows from number `from` on, knowing all rows of earlier calls.
  void sift(const Pool& pool, Rows& rows, std::size_t from);

 private:
  // Beyond this, keeping the best keys in order can cost more than sorting everything.
  static constexpr std::size_t MOST_KEPT = 1000;
  // Once the best keys take so many cells, the rows of further partitions pass unexamined.
  static constexpr std::size_t MOST_CELLS = 4 << 20;
  // Fills the places of keys not yet seen. It is worse than any value.
  static constexpr Value VACANT{~0u};

  bool admits(const Pool& pool, const Value* row);
  void note(const Pool& pool, const Value* key, Value* best);
  int compare(const Pool& pool, const Value* key, const Value* known) const;

  std::size_t partition_, keep_;
  std::string_view directions_;
  Numbering partitions_;
  // The best distinct keys of each partition, the worst of them first.
  Array<Value> best_;
};

}  // namespace ordlog
