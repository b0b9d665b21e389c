// Numbers distinct byte strings densely. Only adding a new one takes a lock.
#pragma once

#include "budget.hpp"

namespace ordlog {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the runtime needs a little-endian machine");

class Interner {
 public:
  // `what` names the entries in the fault for having more than `limit`.
  Interner(std::size_t limit, const char* what);
  Interner(const Interner&) = delete;
  Interner& operator=(const Interner&) = delete;
  ~Interner();

  std::size_t count() const;
  std::uint32_t intern(std::string_view bytes, const Budget& budget) const;
  // Adds a new entry of `length` bytes, which are those of `word` and zeros. `intern` finds it only after `list`.
  std::uint32_t append_unlisted(std::uint64_t word, std::size_t length, const Budget& budget) const {
    return append({word, std::uint64_t{length} << 56}, budget);
  }
  void list(std::uint32_t position, const Budget& budget) const;

  // Starts to fetch the slot of `bytes`, so that a later `intern` need not wait for memory.
  void prefetch(std::string_view bytes) const;

  // The bytes at a position that `intern` has returned. They are aligned for values.
  std::string_view get(std::size_t position) const {
    const Entry& found = entry(position);
    if (found.high >= LONG) return {reinterpret_cast<const char*>(found.low), found.high & ~LONG};
    return {reinterpret_cast<const char*>(&found), found.high >> 56};
  }

 private:
  // Up to 15 bytes, zeros and the length in the last byte; or an address, and a length with LONG in the last byte.
  struct Entry {
    std::uint64_t low, high;
  };
  struct Key;
  struct Table;
  struct Shard;
  struct Writable;

  static constexpr std::uint64_t LONG = std::uint64_t{0xFF} << 56;
  static constexpr std::size_t SHARDS = 32;
  // Segment n holds 256 << n entries, so entries never move.
  static unsigned segment_of(std::size_t position) {
    return 55 - static_cast<unsigned>(__builtin_clzll(position + 256));
  }

  Entry& entry(std::size_t position) const {
    const unsigned segment = segment_of(position);
    return __atomic_load_n(&segments_[segment], __ATOMIC_ACQUIRE)[position + 256 - (std::size_t{256} << segment)];
  }
  std::uint32_t find(const Key& key) const;
  std::uint32_t add(const Key& key, const Budget& budget) const;
  std::uint32_t append(Entry made, const Budget& budget) const;
  void put(std::uint64_t hash, std::uint32_t position, const Budget& budget) const;
  void make_room(std::size_t position) const;
  void grow(std::size_t shard, const Budget& budget) const;

  mutable Entry* segments_[24] = {};
  mutable Table* tables_[SHARDS] = {};
  Writable* writable_;
  std::size_t limit_;
  const char* what_;
};

}  // namespace ordlog
