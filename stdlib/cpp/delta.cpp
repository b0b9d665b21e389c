#include "delta.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE Delta::Delta() {}
ORDLOG_API ORDLOG_NOINLINE Delta::~Delta() {}

ORDLOG_API void Delta::clear(std::size_t key_width) {
  size = 0;
  key_width_ = key_width;
  keys_.clear();
  extents_.clear();
  blocks_.clear();
}

ORDLOG_API ORDLOG_NOINLINE void Delta::push_group(const Value* key, Extent extent) {
  Value* const cells = keys_.extend(key_width_);
  for (std::size_t column = 0; column < key_width_; ++column) cells[column] = key[column];
  extents_.push_back(extent);
}

ORDLOG_API void Delta::push(const Value* key, Value value) {
  push_group(key, {static_cast<std::uint32_t>(size++), 1, Shape::Loose});
  blocks_.push_back(Block::of(value));
}

ORDLOG_API ORDLOG_NOINLINE void Delta::take(Shard& shard) {
  clear(shard.directory.width);
  size = shard.size - std::exchange(shard.size_at_last_round, shard.size);
  Array<Addition>& additions = shard.additions;
  if (blocks_.capacity() < additions.size()) blocks_.release();
  blocks_.resize(additions.size());
  if (additions.size() == 1) {
    blocks_[0] = {additions[0].key, additions[0].bits};
    push_group(shard.directory.key(additions[0].group), {0, 1, Shape::Loose});
    return additions.clear();
  }
  while (counters_.size() < shard.directory.count()) counters_.push_back(0);
  touched_.clear();
  for (const Addition& addition : additions) {
    if (counters_[addition.group]++ == 0) touched_.push_back(addition.group);
  }
  // Keys that lie close together tend to reach rows that do.
  shard.directory.arrange(touched_, counters_.data());
  std::uint32_t start = 0;
  for (const std::uint32_t group : touched_) start += std::exchange(counters_[group], start);
  for (const Addition& addition : additions) blocks_[counters_[addition.group]++] = {addition.key, addition.bits};
  additions.clear();
  start = 0;
  for (const std::uint32_t group : touched_) {
    const std::uint32_t count = std::exchange(counters_[group], 0) - start;
    push_group(shard.directory.key(group), count <= 2 ? Extent{start, count, Shape::Loose} : merge(start, count));
    start += count;
  }
}

ORDLOG_API Delta::Extent Delta::merge(std::uint32_t start, std::uint32_t count) {
  constexpr std::size_t GUESSES = 1024;
  Block* const blocks = &blocks_[start];
  std::uint32_t least = 0xFFFF'FFFF, greatest = 0, kept = 0;
  for (std::size_t position = 0; position < count; ++position) {
    least = lesser(least, blocks[position].key);
    greatest = greater(greatest, blocks[position].key);
  }
  const std::uint32_t range = greatest - least + 1;
  if (scratch_.empty()) scratch_.assign(GUESSES, 0);
  if (range <= std::size_t{4} * count) {
    // This also sorts them, so the next round reads its indexes in order.
    scratch_.reserve(range);
    std::uint32_t* const bits = scratch_.data();
    std::memset(bits, 0, range * sizeof *bits);
    std::uint32_t filled = 0;
    for (std::size_t position = 0; position < count; ++position) {
      filled += bits[blocks[position].key - least] == 0;
      bits[blocks[position].key - least] |= blocks[position].bits;
    }
    const bool dense = range >= Set::RUN && range <= count && range - filled <= range / 4;
    for (std::uint32_t offset = 0; offset < range; ++offset) {
      blocks[kept] = {least + offset, bits[offset]};
      kept += dense | (bits[offset] != 0);
    }
    return {start, kept, dense ? Shape::Dense : Shape::Loose};
  }
  for (std::size_t position = 0; position < count; ++position) {
    const Block block = blocks[position];
    // Where this key was last seen. A stale guess fails the comparison.
    std::uint32_t& guess = scratch_[block.key % GUESSES];
    if (guess < kept && blocks[guess].key == block.key) {
      blocks[guess].bits |= block.bits;
    } else {
      guess = kept;
      blocks[kept++] = block;
    }
  }
  return {start, kept, Shape::Loose};
}

}  // namespace ordlog
