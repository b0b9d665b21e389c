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
  std::size_t cell(Value value) const { return hashed_.count() == 0 ? value.string_index() : hashed_.find(&value); }
  bool list_strings(const Pool& pool, const Rows& rows, std::size_t column);
  void list_all(const Rows& rows, std::size_t column);
  void sort_listed(const Pool& pool);

  std::uint32_t integers_ = 0;
  Array<Value> listed_;
  // The code of each listed value: by its number in `hashed_` if that holds any, else by its index as a string.
  Array<std::uint32_t> codes_;
  Numbering hashed_{1};
};

}  // namespace ordlog
