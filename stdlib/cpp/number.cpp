#include "number.hpp"

#include <charconv>

namespace ordlog {

ORDLOG_API Number Number::from_double(double real) {
  if (real >= -INTEGER_END && real < INTEGER_END && static_cast<double>(static_cast<std::int64_t>(real)) == real) {
    return from_integer(static_cast<std::int64_t>(real));
  }
  Number number{false, {0}};
  number.real = real;
  return number;
}

// Reads a double with no sign, which `text` is known to spell. One that is too large gives infinity.
ORDLOG_API double read_double(std::string_view text) {
  double real = 0;
#ifdef __cpp_lib_to_chars
  if (std::from_chars(text.data(), text.data() + text.size(), real).ec == std::errc{}) return real;
#endif
  // The point moves into the exponent, since strtod would expect the locale's own.
  Buffer plain;
  std::int64_t shift = 0, exponent = 0;
  std::size_t at = 0;
  for (bool fraction = false; at < text.size() && (text[at] | 32) != 'e'; ++at) {
    if (text[at] == '.') {
      fraction = true;
    } else {
      plain.push_back(text[at]);
      shift += fraction;
    }
  }
  for (std::size_t next = at + 1; next < text.size() && exponent < std::int64_t{1} << 48; ++next) {
    if (text[next] >= '0') exponent = exponent * 10 + (text[next] - '0');
  }
  plain.push_back('e');
  print_integer((at < text.size() && text[at + 1] == '-' ? -exponent : exponent) - shift, plain);
  plain.push_back('\0');
  real = std::strtod(plain.data(), nullptr);
  return real;
}

ORDLOG_API ORDLOG_NOINLINE bool Number::parse(std::string_view text, Number& number) {
  const bool negative = !text.empty() && text[0] == '-';
  if (negative || (!text.empty() && text[0] == '+')) text.remove_prefix(1);
  std::size_t at = 0;
  std::uint64_t size = 0;
  bool fits = true;
  const auto skip_digits = [&] {
    const std::size_t first = at;
    for (; at < text.size() && text[at] >= '0' && text[at] <= '9'; ++at) {
      fits = fits && size <= (std::uint64_t{1} << 63) / 10;
      size = size * 10 + static_cast<unsigned>(text[at] - '0');
    }
    return at > first;
  };
  const auto skip = [&](char one, char other) {
    return at < text.size() && (text[at] == one || text[at] == other) && ++at;
  };
  bool valid = skip_digits();
  if (valid && at == text.size() && fits && size < (std::uint64_t{1} << 63) + negative) {
    number = from_integer(static_cast<std::int64_t>(negative ? 0 - size : size));
    return true;
  }
  if (skip('.', '.')) valid = skip_digits() || valid;
  if (valid && skip('e', 'E')) {
    skip('+', '-');
    valid = skip_digits();
  }
  if (!valid || at != text.size()) return false;
  const double real = read_double(text);
  if (!__builtin_isfinite(real)) return false;
  number = from_double(negative ? -real : real);
  return true;
}

ORDLOG_API int Number::compare(Number other) const {
  if (is_integer && other.is_integer) return (integer > other.integer) - (integer < other.integer);
  const double left = to_double(), right = other.to_double();
  // An integer meets a double only by rounding up to 2^63, and then it is the smaller.
  return left == right ? other.is_integer - is_integer : left < right ? -1 : 1;
}

// The eight digits of a number below 10^8, the first in the lowest byte, all divided at once.
ORDLOG_INLINE std::uint64_t eight_digits(std::uint64_t number) {
  const std::uint64_t fours = number / 10'000 | number % 10'000 << 32;
  const std::uint64_t high = fours * 10'486 >> 20 & 0x7F'0000'007F;
  const std::uint64_t twos = high | (fours - high * 100) << 16;
  const std::uint64_t tens = twos * 103 >> 10 & 0x000F'000F'000F'000F;
  return tens | (twos - tens * 10) << 8;
}

ORDLOG_API ORDLOG_NOINLINE void print_digits(std::uint64_t number, Buffer& buffer) {
  const bool is_first = number < 100'000'000;
  if (!is_first) print_digits(number / 100'000'000, buffer);
  const std::uint64_t digits = eight_digits(is_first ? number : number % 100'000'000);
  const unsigned leading = is_first ? static_cast<unsigned>(__builtin_ctzll(digits | std::uint64_t{1} << 56)) / 8 : 0;
  const std::uint64_t text = (digits | 0x3030'3030'3030'3030) >> (8 * leading);
  std::memcpy(buffer.extend(8), &text, 8);
  buffer.truncate(buffer.size() - leading);
}

ORDLOG_API void print_integer(std::int64_t integer, Buffer& buffer) {
  if (integer < 0) buffer.push_back('-');
  const auto bits = static_cast<std::uint64_t>(integer);
  print_digits(integer < 0 ? 0 - bits : bits, buffer);
}

// A double is printed as JavaScript prints it.
ORDLOG_API ORDLOG_NOINLINE void Number::print(Buffer& buffer) const {
  if (is_integer) return print_integer(integer, buffer);
  char text[32] = {};
  std::to_chars(text, text + 31, __builtin_fabs(real), std::chars_format::scientific);
  const char* mark = std::strchr(text, 'e');
  const int point = std::atoi(mark + 1) + 1;
  const char* digits = text;
  if (text[1] == '.') text[1] = *digits++;
  const int count = static_cast<int>(mark - digits);
  const bool scientific = point < -5 || point > 21;
  const int whole = scientific ? 1 : point;

  char* const start = buffer.extend(32);
  char* out = start;
  if (real < 0) *out++ = '-';
  for (int at = whole > 0 ? 0 : whole - 1; at < count || at < whole; ++at) {
    if (at == whole) *out++ = '.';
    *out++ = at >= 0 && at < count ? digits[at] : '0';
  }
  if (scientific) *out++ = 'e';
  if (scientific && point > 0) *out++ = '+';
  buffer.truncate(buffer.size() - 32 + static_cast<std::size_t>(out - start));
  if (scientific) print_integer(point - 1, buffer);
}

ORDLOG_API ORDLOG_NOINLINE Number quotient(std::int64_t dividend, std::int64_t divisor) {
  const auto size_of = [](std::int64_t integer) {
    return integer < 0 ? 0 - static_cast<std::uint64_t>(integer) : static_cast<std::uint64_t>(integer);
  };
  const std::uint64_t top = size_of(dividend), bottom = size_of(divisor);
  if ((top | bottom) >> 53 == 0)
    return Number::from_double(static_cast<double>(dividend) / static_cast<double>(divisor));
  if (dividend % divisor == 0) return Number::from_integer(dividend / divisor);
  // The quotient gets at least 63 bits, the last of which stands for the remainder.
  const int shift = 63 + __builtin_clzll(top);
  const __uint128_t scaled = __uint128_t{top} << shift, whole = scaled / bottom;
  const double size = __builtin_ldexp(static_cast<double>(whole | (whole * bottom != scaled)), -shift);
  return Number::from_double((dividend ^ divisor) < 0 ? -size : size);
}

}  // namespace ordlog
