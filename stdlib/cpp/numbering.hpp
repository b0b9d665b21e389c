// Numbers distinct tuples of values from 0, in the order in which they are met.
#pragma once

#include "array.hpp"
#include "value.hpp"

namespace ordlog {

inline bool same_values(const Value* left, const Value* right, std::size_t width) {
  for (std::size_t column = 0; column < width; ++column) {
    if (left[column] != right[column]) return false;
  }
  return true;
}

class Numbering {
 public:
  static constexpr std::size_t NONE = ~std::size_t{0};

  // `width` may be 0.
  explicit Numbering(std::size_t width);
  ~Numbering();

  std::size_t count() const { return count_; }
  // The tuple's number, or NONE.
  std::size_t find(const Value* tuple) const { return std::size_t{slots_[slot(tuple)]} - 1; }
  // The tuple's number, which is the former `count()` if it is new.
  std::size_t number(const Value* tuple);

 private:
  std::size_t slot(const Value* tuple) const;

  std::size_t width_, count_ = 0;
  Array<Value> tuples_;
  // One more than a tuple's number, or 0. At most half are taken.
  Array<std::uint32_t> slots_;
};

}  // namespace ordlog
