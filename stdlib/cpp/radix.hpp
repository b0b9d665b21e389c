// Sorts keys of one or more 64-bit words, by their leading digits first.
#pragma once

#include "array.hpp"

namespace ordlog {

// How many bits a number above 0 needs.
inline unsigned bit_length(std::uint64_t number) { return 64 - static_cast<unsigned>(__builtin_clzll(number)); }

// Keeps its working memory from one call to the next.
class Radix {
 public:
  void sort(std::uint64_t* keys, std::size_t count, std::size_t words);

 private:
  // Keys whose words before `word` are known to be equal.
  struct Range {
    std::size_t first, count, word;
  };

  template <std::size_t WORDS>
  void sort_as(std::uint64_t* keys, std::size_t count, std::size_t given_words);

  Array<std::uint64_t> spare_;
  Array<std::size_t> places_;
  Array<Range> unsorted_;
};

}  // namespace ordlog
