// The running result of an aggregate. Neither the result nor a fault depends on the order of the values.
#pragma once

#include "plan.hpp"
#include "pool.hpp"

namespace ordlog {

class Total {
 public:
  explicit Total(plan::Fold fold) : fold_(fold) {}

  void count(std::size_t rows) { count_ += static_cast<std::int64_t>(rows); }

  void add(const Pool& pool, Value value) {
    ++count_;
    if (!value.is_small()) return add_pooled(pool, value);
    integers_ += value.as_small();
    least_ = value.bits < least_ ? value.bits : least_;
    greatest_ = value.bits > greatest_ ? value.bits : greatest_;
  }

  // The result, or ABSENT if there is none.
  Value finish(const Pool& pool, std::size_t site) const;

 private:
  void add_pooled(const Pool& pool, Value value);
  Value better(const Pool& pool, Value value) const;

  plan::Fold fold_;
  std::int64_t count_ = 0;
  __int128_t integers_ = 0;
  // The bits of the least and the greatest small integer.
  std::uint32_t least_ = ABSENT.bits, greatest_ = 0;
  // The best value that is not small; for a sum, the least that is not a number.
  Value other_ = ABSENT;
  // The digits of the exact sum of the doubles, if there are any.
  Array<std::int64_t> doubles_;
  std::uint64_t double_count_ = 0;
};

}  // namespace ordlog
