#include "radix.hpp"

namespace ordlog {

template <std::size_t WORDS>
ORDLOG_NOINLINE void Radix::sort_as(std::uint64_t* keys, std::size_t count, std::size_t given_words) {
  // Ranges up to this length are left to one last pass of insertions.
  constexpr std::size_t SHORT = 20;
  constexpr unsigned MOST_DIGIT_BITS = 13;
  const std::size_t words = WORDS == 0 ? given_words : WORDS;
  if (count > SHORT) {
    unsorted_.push_back({0, count, 0});
    spare_.reserve(count * words);
  }
  while (!unsorted_.empty()) {
    const auto [first, size, word] = unsorted_.back();
    unsorted_.pop_back();
    std::uint64_t *const begin = keys + first * words, *const end = begin + size * words, *const spare = spare_.data();
    std::uint64_t differing = 0;
    for (const auto* key = begin; key != end; key += words) differing |= key[word] ^ begin[word];
    if (differing == 0) {
      if (word + 1 < words) unsorted_.push_back({first, size, word + 1});
      continue;
    }
    unsigned bits = bit_length(size < differing ? size : differing);
    if (bits > MOST_DIGIT_BITS) bits = MOST_DIGIT_BITS;
    const unsigned shift = bit_length(differing) - bits;
    const std::size_t mask = (std::size_t{1} << bits) - 1;

    places_.assign(mask + 1, 0);
    std::size_t *const places = places_.data(), next = 0;
    for (const auto* key = begin; key != end; key += words) ++places[key[word] >> shift & mask];
    for (std::size_t digit = 0; digit <= mask; ++digit) {
      const std::size_t keys_here = std::exchange(places[digit], next);
      if (ORDLOG_UNLIKELY(keys_here > SHORT)) unsorted_.push_back({first + next, keys_here, word});
      next += keys_here;
    }
    for (const auto* key = begin; key != end; key += words) {
      std::memcpy(spare + places[key[word] >> shift & mask]++ * words, key, words * 8);
    }
    std::memcpy(begin, spare, size * words * 8);
  }
  for (std::size_t next = 1; next < count; ++next) {
    for (std::uint64_t* key = keys + next * words; key != keys; key -= words) {
      std::uint64_t* const before = key - words;
      std::size_t word = 0;
      while (word + 1 < words && key[word] == before[word]) ++word;
      if (key[word] >= before[word]) break;
      for (word = 0; word < words; ++word) std::swap(key[word], before[word]);
    }
  }
}

ORDLOG_API ORDLOG_NOINLINE void Radix::sort(std::uint64_t* keys, std::size_t count, std::size_t words) {
  if (words == 1) return sort_as<1>(keys, count, words);
  if (words == 2) return sort_as<2>(keys, count, words);
  sort_as<0>(keys, count, words);
}

}  // namespace ordlog
