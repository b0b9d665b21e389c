// A set of values that adapts: one block in place, a hash table of blocks, or consecutive blocks when dense.
#pragma once

#include "arena.hpp"

namespace ordlog {

// Its table belongs to one arena, which every call must name and which must outlive it.
class Set {
 public:
  static constexpr std::size_t RUN = 8;

  Values values() const { return {blocks(), 1u << order_, hashed_ ? Shape::Hashed : Shape::Dense}; }
  bool is_hashed() const { return hashed_; }
  // For a hashed set. Unless it is inlined at once, g++ drops the call as one with no effect.
  ORDLOG_INLINE void prefetch(std::uint32_t key) const { __builtin_prefetch(table_ + home_slot(slots(), key)); }

  // Adds a block that is not empty, and returns the bits that are new.
  ORDLOG_INLINE std::uint32_t insert(Block block, Arena& arena) {
    if (hashed_) {
      Block& slot = table_[probe(table_, slots(), block.key)];
      const std::uint32_t old = slot.bits;
      slot = {block.key, old | block.bits};
      first_or_room_ -= old == 0;
      if (ORDLOG_UNLIKELY(first_or_room_ == 0)) rebuild(block, arena);
      return block.bits & ~old;
    }
    const std::uint32_t position = block.key - first_or_room_;
    if (ORDLOG_UNLIKELY(position >= slots())) {
      if (order_ > 0 || only_.bits != 0) return rebuild(block, arena), block.bits;
      only_ = block;
      first_or_room_ = block.key;
      return block.bits;
    }
    std::uint32_t& bits = (order_ == 0 ? only_ : table_[position]).bits;
    return block.bits & ~std::exchange(bits, bits | block.bits);
  }

  // The first item from `item` on that may hold something new, for a set that is not hashed.
  // Most of what a recursion derives is known, so this loop is the hottest.
  ORDLOG_INLINE std::size_t skip_known(Values values, std::size_t item) const {
    const Block* const own = blocks();
    const std::size_t count = slots();
    const auto is_known = [&](Block block) {
      const std::size_t position = block.key - first_or_room_;
      return (block.bits & (position < count ? ~own[position].bits : ~0u)) == 0;
    };
    if (values.shape == Shape::Plain) {
      while (item < values.items && is_known(Block::of(values.plain()[item]))) ++item;
      return item;
    }
    while (values.shape == Shape::Dense && item + RUN <= values.items) {
      const std::size_t end = item + RUN;
      if (covers(values.blocks() + item)) item = end;
      for (; item < end; ++item) {
        if (!is_known(values.blocks()[item])) return item;
      }
    }
    while (item < values.items && is_known(values.blocks()[item])) ++item;
    return item;
  }

  void clear(Arena& arena);

 private:
  std::size_t slots() const { return std::size_t{1} << order_; }
  const Block* blocks() const { return order_ == 0 ? &only_ : table_; }
  // Tests RUN consecutive blocks in vector instructions. It may err towards false.
  bool covers(const Block* run) const {
    const std::size_t position = run->key - first_or_room_;
    if (position + RUN > slots()) return false;
    using Lanes = std::uint64_t __attribute__((vector_size(16), aligned(8), may_alias));
    const Lanes *own = reinterpret_cast<const Lanes*>(table_ + position), *other = reinterpret_cast<const Lanes*>(run);
    const Lanes missing = (other[0] & ~own[0]) | (other[1] & ~own[1]) | (other[2] & ~own[2]) | (other[3] & ~own[3]);
    return (missing[0] | missing[1]) == 0;
  }
  // Moves to the table that best suits the present blocks and `extra`.
  void rebuild(Block extra, Arena& arena);

  union {
    Block only_ = {0, 0};
    Block* table_;
  };
  // If dense, the key of the first block. If hashed, how many more blocks fit.
  std::uint32_t first_or_room_ = 0;
  // It has 2^order blocks; with 0, the block is in place.
  std::uint16_t order_ = 0;
  bool hashed_ = false;
};

}  // namespace ordlog
