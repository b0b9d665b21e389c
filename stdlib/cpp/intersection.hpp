// The values that two sets share, at a cost that follows the smaller.
#pragma once

#include "blocks.hpp"

namespace ordlog {

// Scratch for one place in one rule, during which no index changes.
// When one operand stays the same from call to call, it is kept as a bitmap.
class Intersection {
 public:
  Plain of(Values left, Values right);

 private:
  static bool same(Values left, Values right) { return left.start == right.start && left.items == right.items; }
  void intersect_plain(Values left, Values right);
  void search(Values small, Values large);
  bool mark(std::size_t side);
  void scan(Values values);

  Array<Value> found_;
  // The last operands, and the work that each has cost since it first came.
  Values recent_[2] = {}, marked_ = {};
  std::size_t work_[2] = {};
  // One bit for each value from `first_` on, and a last word that stays 0.
  Array<std::uint64_t> bitmap_;
  std::uint32_t first_ = 0;
};

}  // namespace ordlog
