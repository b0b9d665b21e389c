// Counts the rows that repeat an earlier one, in a small part of the time and memory that a set of them would take.
#pragma once

#include "rows.hpp"

namespace ordlog::reading {

// Zeros, as many as the first power of two that is at least `count`.
template <class T>
ORDLOG_COLD void make_slots(Array<T>& slots, std::size_t count) {
  std::size_t size = 1;
  while (size < count) size *= 2;
  std::memset(slots.extend(size), 0, size * sizeof(T));
}

// A Bloom filter that keeps each hash in one word.
class Filter {
 public:
  explicit Filter(std::size_t count) { make_slots(words_, count / 4); }

  bool may_hold(std::uint64_t hash) { return (word(hash) & bits(hash)) == bits(hash); }
  void add(std::uint64_t hash) { word(hash) |= bits(hash); }

 private:
  static std::uint64_t bits(std::uint64_t hash) {
    constexpr std::uint64_t ONE = 1;
    return ONE << (hash & 63) | ONE << (hash >> 6 & 63) | ONE << (hash >> 12 & 63) | ONE << (hash >> 18 & 63);
  }
  std::uint64_t& word(std::uint64_t hash) { return words_[hash >> 32 & (words_.size() - 1)]; }

  Array<std::uint64_t> words_;
};

inline ORDLOG_NOINLINE std::uint64_t hash_row(const Rows& rows, std::size_t position) {
  const auto mix = [](std::uint64_t state, std::uint32_t bits) {
    const std::uint64_t product = (state ^ bits) * 0x9E37'79B9'7F4A'7C15;
    return product ^ product >> 32;
  };
  std::uint64_t state = 0;
  for (std::size_t column = 0; column < rows.width; ++column) state = mix(state, rows.row(position)[column].bits);
  return mix(state, 0);
}

// How many rows repeat an earlier one, and the position of the first that does.
inline ORDLOG_NOINLINE std::size_t count_repeats(const Rows& rows, std::size_t& first) {
  const auto count = static_cast<std::uint32_t>(rows.size());
  Filter seen(count), suspects(count / 16);
  bool has_suspects = false;
  for (std::uint32_t position = 0; position < count; ++position) {
    const std::uint64_t hash = hash_row(rows, position);
    if (seen.may_hold(hash)) {
      suspects.add(hash);
      has_suspects = true;
    }
    seen.add(hash);
  }
  Array<std::uint32_t> positions, slots;
  for (std::uint32_t position = 0; has_suspects && position < count; ++position) {
    if (suspects.may_hold(hash_row(rows, position))) positions.push_back(position);
  }
  // A slot holds one more than a position.
  make_slots(slots, 2 * positions.size());
  std::size_t repeats = 0;
  for (const std::uint32_t position : positions) {
    std::size_t slot = hash_row(rows, position) >> 8;
    while (slots[slot &= slots.size() - 1] != 0 &&
           std::memcmp(rows.row(slots[slot] - 1), rows.row(position), rows.width * sizeof(Value)) != 0) {
      ++slot;
    }
    if (slots[slot] != 0 && repeats++ == 0) first = position;
    slots[slot] = position + 1;
  }
  return repeats;
}

}  // namespace ordlog::reading
