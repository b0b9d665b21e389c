// Read-only views of sets of values, and the loops over them.
#pragma once

#include "arrays.hpp"
#include "value.hpp"

namespace ordlog {

// Up to 32 values that differ only in their last five bits. With no bits it is an empty slot.
struct alignas(8) Block {
  std::uint32_t key, bits;

  static Block of(Value value) { return {value.bits >> 5, 1u << (value.bits & 31)}; }
};

// How the items of a set lie in memory.
enum class Shape : std::uint32_t {
  Plain,   // Not blocks but values; in ascending order of their bits if there are more than FEW.
  Loose,   // Blocks in any order, with no value twice.
  Hashed,  // A hash table of blocks.
  Dense,   // Blocks with consecutive keys.
};

// So few values are searched quicker than they are sorted.
inline constexpr std::size_t FEW = 16;

inline std::size_t home_slot(std::size_t slots, std::uint32_t key) {
  return static_cast<std::size_t>(std::uint64_t{key * 0x9E37'79B1u} * slots >> 32);
}

// The slot of a hash table that holds `key`, or the empty one where it belongs.
inline std::size_t probe(const Block* table, std::size_t slots, std::uint32_t key) {
  std::size_t slot = home_slot(slots, key);
  // Long steps leave the clusters that form when one table is poured into another in slot order.
  for (unsigned probes = 1; lesser(table[slot].key ^ key, table[slot].bits) != 0; ++probes) {
    slot = (slot + (probes < 8 ? 1 : std::size_t{key} * 2 + 1)) & (slots - 1);
  }
  return slot;
}

// Ends a loop whose iterator knows by itself when it is done.
struct Exhausted {};

// A set of any shape.
struct Values {
  const void* start;
  std::uint32_t items;
  Shape shape;

  const Value* plain() const { return static_cast<const Value*>(start); }
  const Block* blocks() const { return static_cast<const Block*>(start); }
  Block block(std::size_t item) const { return shape == Shape::Plain ? Block::of(plain()[item]) : blocks()[item]; }
  // Fetches the start.
  ORDLOG_INLINE void prefetch() const {
    __builtin_prefetch(start);
    if (items > 8) __builtin_prefetch(blocks() + 8);
  }
  // Those of the block's bits that a set of blocks holds.
  std::uint32_t common(Block block) const;
  bool contains(Value value) const;
};

// The values of a frozen index, or of an intersection.
struct Plain {
  const Value *first, *last;

  const Value* begin() const { return first; }
  const Value* end() const { return last; }
  operator Values() const { return {first, static_cast<std::uint32_t>(last - first), Shape::Plain}; }
};

// The values of a delta or of a growing index.
struct Packed {
  Values all;

  struct Cursor {
    const Block *next, *end;
    std::uint32_t base, bits;

    ORDLOG_INLINE bool operator!=(Exhausted) {
      for (; bits == 0; ++next) {
        if (next == end) return false;
        base = next->key << 5;
        bits = next->bits;
      }
      return true;
    }
    ORDLOG_INLINE Value operator*() const { return {base + static_cast<std::uint32_t>(__builtin_ctz(bits))}; }
    ORDLOG_INLINE void operator++() { bits &= bits - 1; }
  };

  Cursor begin() const { return {all.blocks(), all.blocks() + all.items, 0, 0}; }
  Exhausted end() const { return {}; }
  operator Values() const { return all; }
};

}  // namespace ordlog
