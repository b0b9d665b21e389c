// An index of a relation inside its own recursion. It changes only between rounds.
#pragma once

#include "delta.hpp"
#include "threads.hpp"

namespace ordlog {

// The columns of a row that are not in the key: stored ones, or else the one member of a set.
struct GrowingRow {
  const Value* stored;
  Value member;

  Value operator[](std::size_t column) const { return stored ? stored[column] : member; }
};

struct GrowingRows {
  Packed::Cursor members;
  const Value* rests;
  std::size_t width;

  GrowingRows begin() const { return *this; }
  Exhausted end() const { return {}; }
  ORDLOG_INLINE bool operator!=(Exhausted end) { return members != end; }
  ORDLOG_INLINE GrowingRow operator*() const { return {rests ? rests + (*members).bits * width : nullptr, *members}; }
  ORDLOG_INLINE void operator++() { ++members; }
};

// Rows on their way to a shard. It is empty between calls, and only saves allocations.
struct Batch {
  Array<Value> rows;
  Array<Values> sets;
  std::size_t count = 0;
};

// A set for each key: of the one other column, or of positions in `rests_` if there are more.
// An index on all columns is kept as one on all but the last.
class Growing {
 public:
  template <class... Key>
  ORDLOG_INLINE GrowingRows rows(Key... key) const {
    return {values(key...).begin(), rests_.data(), rest_width()};
  }

  template <class... Key>
  ORDLOG_INLINE bool contains(Key... key) const {
    return values(key...).all.items != 0;
  }

  template <class... Key>
  ORDLOG_INLINE Packed values(Key... key) const {
    const Value cells[sizeof...(key) + (sizeof...(key) == 0)] = {key...};
    return {find(cells, sizeof...(key))};
  }

  void open(std::size_t width, std::initializer_list<std::size_t> key);
  void release();
  // Adds the rows of a delta, on all threads if they are `many`.
  void extend(Groups delta, bool many, Threads& threads, Batch& batch);

 private:
  std::size_t rest_width() const { return columns_.size() - key_width_; }
  // No items if there is no row.
  Values find(const Value* key, std::size_t count) const;
  // Picks one shard's rows from a delta.
  void feed(std::size_t shard, Groups delta, Batch& batch);

  // The key's columns, and then the others.
  Array<std::size_t> columns_;
  std::size_t key_width_ = 0;
  Objects<Shard> shards_;
  Array<Value> rests_;
};

}  // namespace ordlog
