// A number or a string in 32 bits. Equal values have equal bits.
#pragma once

#include "system.hpp"

namespace ordlog {

// Small integers stand in the bits themselves, in numeric order; all else is a position in the Pool.
struct Value {
  std::uint32_t bits;

  // The bits of 0, of the first string, of the first number that is not a small integer, and of the first term.
  static constexpr std::uint32_t ZERO = 0x4000'0000;
  static constexpr std::uint32_t STRINGS = 0x8000'0000;
  static constexpr std::uint32_t NUMBERS = 0xC000'0000;
  static constexpr std::uint32_t TERMS = 0xE000'0000;

  static constexpr bool fits_small(std::int64_t number) { return static_cast<std::uint64_t>(number) + ZERO < STRINGS; }

  constexpr bool is_small() const { return bits < STRINGS; }
  constexpr bool both_small(Value other) const { return (bits | other.bits) < STRINGS; }
  constexpr std::int32_t as_small() const { return static_cast<std::int32_t>(bits - ZERO); }
  constexpr bool is_string() const { return bits >> 30 == 2; }
  constexpr bool is_number() const { return is_small() || bits >> 29 == 6; }
  constexpr bool is_term() const { return bits >= TERMS && bits < 0xFFFF'FFFE; }
  // A string's position among the pool's strings, from 0.
  constexpr std::size_t string_index() const { return bits - STRINGS; }

  constexpr bool operator==(Value other) const { return bits == other.bits; }
  constexpr bool operator!=(Value other) const { return bits != other.bits; }
};

// Pads short keys, and stands for "no result". It sorts before every value.
inline constexpr Value ABSENT{0xFFFF'FFFE};

// The integer `number`, which must be at least -2^30 and below 2^30.
constexpr Value small(std::int32_t number) { return {static_cast<std::uint32_t>(number) + Value::ZERO}; }

}  // namespace ordlog
