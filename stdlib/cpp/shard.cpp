#include "shard.hpp"

namespace ordlog {

struct Shard::Queue {
  static constexpr std::size_t CAPACITY = 64;

  std::size_t count = 0;
  Addition waiting[CAPACITY];
};

ORDLOG_API ORDLOG_NOINLINE Shard::Shard() {}

ORDLOG_API ORDLOG_NOINLINE Shard::~Shard() {
  if (!arena_.has_large_tables()) return;
  for (Set& set : sets_) set.clear(arena_);
}

ORDLOG_INLINE void Shard::insert(std::uint32_t group, Block block) {
  const std::uint32_t bits = sets_[group].insert(block, arena_);
  if (bits == 0) return;
  size += (bits & (bits - 1)) == 0 ? 1 : __builtin_popcount(bits);
  if (logs) additions.push_back({group, block.key, bits});
}

ORDLOG_API ORDLOG_NOINLINE void Shard::drain(Queue& queue) {
  for (std::size_t position = 0, count = std::exchange(queue.count, 0); position < count; ++position) {
    const Addition next = queue.waiting[position];
    insert(next.group, {next.key, next.bits});
  }
}

ORDLOG_API ORDLOG_NOINLINE void Shard::absorb(const Value* rows, std::size_t count, const Values* sets) {
  const std::size_t width = directory.width + 1;
  // A round of one row has no cache misses to overlap.
  if (count == 1 && !sets) {
    const std::uint32_t group = directory.add(rows);
    if (group == sets_.size()) sets_.push_back(Set());
    return insert(group, Block::of(rows[width - 1]));
  }
  numbers_.resize(count);
  std::uint32_t* const numbers = numbers_.data();
  directory.add_all(rows, count, width, numbers);
  while (sets_.size() < directory.count()) sets_.push_back(Set());
  Queue queue;
  for (std::size_t row = 0; row < count; ++row) {
    if (row + 16 < count) __builtin_prefetch(&sets_[numbers[row + 16]]);
    if (row + 8 < count) {
      const Values ahead = values(numbers[row + 8]);
      if (ahead.items <= 16) ahead.prefetch();
    }
    if (sets && row + 8 < count) sets[row + 8].prefetch();
    const std::uint32_t group = numbers[row];
    const Values offered = sets ? sets[row] : Values{rows + row * width + width - 1, 1, Shape::Plain};
    const Set& set = sets_[group];
    std::size_t item = 0;
    while (!set.is_hashed() && (item = set.skip_known(offered, item)) < offered.items) {
      insert(group, offered.block(item++));
    }
    for (; item < offered.items; ++item) {
      const Block block = offered.block(item);
      set.prefetch(block.key);
      queue.waiting[queue.count] = {group, block.key, block.bits};
      if ((queue.count += block.bits != 0) == Queue::CAPACITY) drain(queue);
    }
  }
  if (queue.count > 0) drain(queue);
}

ORDLOG_API ORDLOG_NOINLINE void Shard::clear() {
  for (Set& set : sets_) set.clear(arena_);
  sets_.clear();
  directory.clear();
  size = size_at_last_round = 0;
}

ORDLOG_API ORDLOG_COLD void Shard::split(Objects<Shard>& shards, std::size_t count) {
  Objects<Shard> old;
  old.swap(shards);
  shards.reset(count);
  const Shard& whole = old[0];
  for (Shard& shard : shards) shard.directory.width = whole.directory.width;
  for (std::size_t group = 0; group < whole.sets_.size(); ++group) {
    const Values values = whole.values(group);
    const Value* const key = whole.directory.key(group);
    shards[shard_of(*key, count)].absorb(key, 1, &values);
  }
  for (Shard& shard : shards) {
    shard.logs = whole.logs;
    shard.size_at_last_round = shard.size;
  }
  for (const Addition& addition : whole.additions) {
    const Value* const key = whole.directory.key(addition.group);
    Shard& shard = shards[shard_of(*key, count)];
    shard.additions.push_back({shard.directory.find(key), addition.key, addition.bits});
    shard.size_at_last_round -= __builtin_popcount(addition.bits);
  }
}

}  // namespace ordlog
