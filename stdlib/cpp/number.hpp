// Numbers outside the pool: reading, comparing and printing them.
#pragma once

#include "array.hpp"

namespace ordlog {

// A double here is finite, and never a whole number within the range of integers.
struct Number {
  bool is_integer;
  union {
    std::int64_t integer;
    double real;
  };

  // 2^63, the first double beyond the integers.
  static constexpr double INTEGER_END = 9223372036854775808.0;

  static Number from_integer(std::int64_t integer) { return {true, {integer}}; }
  // The number that a finite double is.
  static Number from_double(double real);
  // Reads a sign, digits with an optional point, and an optional exponent, with nothing around them.
  // Digits beyond the range of integers give a double; beyond the range of doubles there is no number.
  static bool parse(std::string_view text, Number& number);

  double to_double() const { return is_integer ? static_cast<double>(integer) : real; }
  // Negative, 0 or positive. Exact, even where an integer has no double of its own.
  int compare(Number other) const;
  void print(Buffer& buffer) const;
};

void print_integer(std::int64_t integer, Buffer& buffer);

// The exact quotient, rounded once. The divisor is neither 0 nor -1.
Number quotient(std::int64_t dividend, std::int64_t divisor);

}  // namespace ordlog
