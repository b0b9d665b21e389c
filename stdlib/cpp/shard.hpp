// Rows grouped by all columns but the last. A large table is split into shards, one for each thread.
#pragma once

#include "directory.hpp"
#include "set.hpp"

namespace ordlog {

// Neighbours stay together, which keeps direct addressing dense and the test of ownership predictable.
inline std::size_t shard_of(Value first_column, std::size_t shards) {
  return static_cast<std::size_t>(std::uint64_t{(first_column.bits >> 4) * 0x9E37'79B1u} * shards >> 32);
}

// What was new to a group.
struct Addition {
  std::uint32_t group, key, bits;
};

// Aligned so that no two threads write to one cache line.
class alignas(128) Shard {
 public:
  Shard();
  ~Shard();

  Directory directory;
  // The number of rows.
  std::size_t size = 0, size_at_last_round = 0;
  // Whether `additions` is kept.
  bool logs = false;
  Array<Addition> additions;

  Values values(std::size_t group) const { return sets_[group].values(); }
  // Adds whole rows; or, given `sets`, the rows that have one of them in place of their last column.
  void absorb(const Value* rows, std::size_t count, const Values* sets);
  // Forgets all rows, of which none may be among the additions.
  void clear();

  // Replaces one shard with `count`, and deals its groups and their additions out to them.
  static void split(Objects<Shard>& shards, std::size_t count);

 private:
  // Insertions that wait for their slots to arrive from memory.
  struct Queue;

  inline void insert(std::uint32_t group, Block block);
  void drain(Queue& queue);

  Array<Set> sets_;
  Arena arena_;
  Array<std::uint32_t> numbers_;
};

}  // namespace ordlog
