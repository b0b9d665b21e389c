// Gives the values of one column small codes that have the order of the values.
#pragma once

#include "numbering.hpp"
#include "pool.hpp"
#include "rows.hpp"

namespace ordlog {

// Codes count from 0: first a range of small integers, then the listed values. ABSENT has none.
class Dictionary {
 public:
  // `least` and `greatest` are the extremes of the column's bits.
  void fill(const Pool& pool, const Rows& rows, std::size_t column, std::uint32_t least, std::uint32_t greatest);

  // How many codes there are.
  std::uint32_t size() const { return integers_ + static_cast<std::uint32_t>(listed_.size()); }
  // Whether every code is just the distance from `lowest`.
  bool is_range() const { return listed_.empty() && !has_absent; }
  std::uint32_t code(Value value) const {
    return value.bits - lowest < integers_ ? value.bits - lowest : codes_[cell(value)];
  }
  Value value(std::uint32_t code) const { return code < integers_ ? Value{lowest + code} : listed_[code - integers_]; }

  std::uint32_t lowest = 0;
  bool has_absent = false;

 private:
  // The value's cell in `codes_` if it has one of its own, or else the number of those cells.
  std::size_t own_cell(Value value) const {
    if (value.bits - Value::STRINGS < strings_) return value.bits - Value::STRINGS;
    return strings_ + std::size_t{value.bits - Value::NUMBERS < numbers_ ? value.bits - Value::NUMBERS : numbers_};
  }
  std::size_t cell(Value value) const {
    const std::size_t own = own_cell(value);
    return own < std::size_t{strings_} + numbers_ ? own : own + hashed_.find(&value);
  }
  void list(const Rows& rows, std::size_t column);
  void sort_listed(const Pool& pool);

  std::uint32_t integers_ = 0;
  Array<Value> listed_;
  // The code of each listed value: of so many of the pool's strings and numbers, and then of those in `hashed_`.
  std::uint32_t strings_ = 0, numbers_ = 0;
  Array<std::uint32_t> codes_;
  Numbering hashed_{1};
};

}  // namespace ordlog
