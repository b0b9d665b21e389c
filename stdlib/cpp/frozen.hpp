// An index of a complete relation: the other columns of its rows, grouped by key, and where each group starts.
#pragma once

#include "blocks.hpp"
#include "budget.hpp"
#include "directory.hpp"
#include "rows.hpp"
#include "threads.hpp"

namespace ordlog {

class Worker;

// Each row is a pointer to its columns that are not in the key.
struct FrozenRows {
  const Value* next;
  std::size_t count, width;

  FrozenRows begin() const { return *this; }
  Exhausted end() const { return {}; }
  ORDLOG_INLINE bool operator!=(Exhausted) const { return count != 0; }
  ORDLOG_INLINE const Value* operator*() const { return next; }
  ORDLOG_INLINE void operator++() { next += width, --count; }
};

class Frozen {
 public:
  template <class... Key>
  ORDLOG_INLINE FrozenRows rows(Key... key) const {
    return rows_in(find(key...));
  }
  // This worker's part of all rows.
  FrozenRows share(const Worker& worker) const;

  template <class... Key>
  ORDLOG_INLINE bool contains(Key... key) const {
    const Range found = find(key...);
    return found.start != found.end;
  }

  template <class... Key>
  ORDLOG_INLINE Plain values(Key... key) const {
    const Range found = find(key...);
    return {start_ + found.start, start_ + found.end};
  }

  // The rows number less than 2^32. Returns whether the index reads them in place, so that they must stay.
  bool build(const Rows& rows, std::initializer_list<std::size_t> key, Threads& threads, const Budget& budget);
  void release();

 private:
  struct Range {
    std::uint32_t start, end;
  };
  // The group number of each row, as a column of some table less `first_`.
  struct Numbers {
    const std::uint32_t* cells;
    std::size_t stride, groups;
  };

  FrozenRows rows_in(Range range) const { return {start_ + range.start * width_, range.end - range.start, width_}; }
  Range group(std::size_t number) const { return {offsets_[number], offsets_[number + 1]}; }
  Range find() const { return {0, count_}; }
  ORDLOG_INLINE Range find(Value key) const {
    return ORDLOG_LIKELY(key.bits - first_ < span_) ? group(key.bits - first_) : look_up_one(key);
  }
  template <class... Rest>
  ORDLOG_INLINE Range find(Value first, Rest... rest) const {
    const Value key[] = {first, rest...};
    return look_up(key);
  }
  Range numbered_row(Range partition, Value number) const {
    const std::uint32_t before = number.bits - small(1).bits, cell = (partition.start + before) * numbered_width_;
    return before < partition.end - partition.start ? Range{cell, cell + 1} : Range{0, 0};
  }
  Range look_up_one(Value key) const;
  Range look_up(const Value* key) const;

  bool number_in_place(const Rows& rows, std::size_t partition);
  bool group_in_place(const Rows& rows);
  bool find_dense_range(const Rows& rows, std::size_t column, std::size_t parts, Threads& threads);
  void number_keys(const Rows& rows, std::initializer_list<std::size_t> key, Array<std::uint32_t>& numbers);
  void scatter(const Rows& rows, const std::size_t* rest, Numbers numbers, std::size_t parts, Threads& threads);
  void sort_groups(std::size_t parts, Threads& threads);

  // The start of `rests_`, or of the relation's own rows.
  const Value* start_ = nullptr;
  // The distance from one row to the next.
  std::size_t width_ = 0;
  // Unless 0, the rows are numbered in place, and have this many cells.
  std::uint32_t numbered_width_ = 0;
  // A key of one value within `span_` of `first_` is its own group number. Others are in the directory.
  std::uint32_t count_ = 0, first_ = 0, span_ = 0;
  // The first row of each group, and the end of the last.
  Array<std::uint32_t> offsets_;
  Objects<Directory> directory_;
  Array<Value> rests_;
};

}  // namespace ordlog
