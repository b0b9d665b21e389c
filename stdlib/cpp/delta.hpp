// The rows that the last round found, grouped by all columns but the last.
#pragma once

#include "shard.hpp"

namespace ordlog {

// The new rows that share a key.
struct Group {
  const Value* key;
  Values members;

  Value operator[](std::size_t column) const { return key[column]; }
  Packed values() const { return {members}; }
};

// One shard's part of a delta. It keeps its arrays from round to round.
class alignas(128) Delta {
 public:
  Delta();
  ~Delta();

  // The number of rows.
  std::size_t size = 0;

  void clear(std::size_t key_width);
  // Adds a group of one row.
  void push(const Value* key, Value value);
  // Puts a row in the place of the only one.
  void replace(const Value* row) {
    for (std::size_t column = 0; column < key_width_; ++column) keys_[column] = row[column];
    blocks_[0] = Block::of(row[key_width_]);
  }

  // Becomes the shard's additions, by a counting sort on their groups.
  void take(Shard& shard);

 private:
  friend struct Groups;
  struct Extent {
    std::uint32_t start, count;
    Shape shape;
  };

  void push_group(const Value* key, Extent extent);
  // Joins blocks with equal keys where that is cheap, so that later unions move more values a step.
  Extent merge(std::uint32_t start, std::uint32_t count);

  std::size_t key_width_ = 0;
  Array<Value> keys_;
  Array<Extent> extents_;
  Array<Block> blocks_;
  // The groups that have additions, and a counter for every group, which is 0 between rounds.
  Array<std::uint32_t> touched_, counters_, scratch_;
};

// The groups of all parts of a delta.
struct Groups {
  const Delta *part, *last;
  std::size_t position;

  Groups begin() const { return *this; }
  Exhausted end() const { return {}; }
  ORDLOG_INLINE bool operator!=(Exhausted) {
    for (; part != last; ++part, position = 0) {
      if (position < part->extents_.size()) return true;
    }
    return false;
  }
  ORDLOG_INLINE Group operator*() const {
    const Delta::Extent& extent = part->extents_[position];
    return {part->keys_.data() + position * part->key_width_,
            {&part->blocks_[extent.start], extent.count, extent.shape}};
  }
  ORDLOG_INLINE void operator++() { ++position; }
};

}  // namespace ordlog
