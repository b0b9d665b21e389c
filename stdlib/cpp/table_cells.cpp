// What a cell means, and what the cells together say about the file's encoding and decimal mark.
#pragma once

#include "plan.hpp"
#include "table_encoding.cpp"

namespace ordlog::reading {

// A feature of a cell that could be read in two ways, or that settles how others are read.
// A doubtful mark, as in 1.234, might separate thousands.
enum Trait { UTF8, WINDOWS, POINT, COMMA, DOUBTFUL_POINT, DOUBTFUL_COMMA, NO_TRAIT };

// Why a cell is no number.
enum class NotNumber { None, Missing, Text, Grouped, TooLarge };

// Digits that a double holds exactly.
inline constexpr std::size_t EXACT_DIGITS = 15;

inline ORDLOG_NOINLINE Text trimmed(Text cell) {
  const auto is_space = [](char byte) { return byte == ' ' || byte == '\t' || byte == '\xA0'; };
  const auto is_wide_space = [&](std::size_t at) {
    return cell.size() >= 2 && cell[at] == '\xC2' && cell[at + 1] == '\xA0';
  };
  while (!cell.empty() && (is_space(cell[0]) || is_wide_space(0))) cell.remove_prefix(1);
  while (!cell.empty() && is_space(cell.back())) cell.remove_suffix(is_wide_space(cell.size() - 2) ? 2 : 1);
  return cell;
}

// Takes the digits at the start of `text` off it, and counts them. They go on the end of `sum`, which may wrap.
inline ORDLOG_NOINLINE std::size_t take_digits(Text& text, std::uint64_t& sum) {
  std::size_t count = 0;
  for (; count < text.size() && within(byte_at(text, count), '0', '9'); ++count)
    sum = sum * 10 + byte_at(text, count) - '0';
  text.remove_prefix(count);
  return count;
}

// Takes the first byte off `text` if it is one of the two, and returns it, or else 0.
inline char take_either(Text& text, char one, char other) {
  const char first = text.empty() ? '\0' : text[0];
  if (first != one && first != other) return 0;
  text.remove_prefix(1);
  return first;
}

inline ORDLOG_COLD NotNumber why_not_number(Text cell) {
  for (const char* word : {"", "na", "n/a", "null", "nil"}) {
    if (is_word(cell, word)) return NotNumber::Missing;
  }
  std::uint64_t ignored = 0;
  take_either(cell, '-', '-');
  const std::size_t first = take_digits(cell, ignored);
  if (first < 1 || first > 3 || cell.empty()) return NotNumber::Text;
  for (const char byte : cell) {
    if (byte == 0 || std::strchr("0123456789.,' ", byte) == nullptr) return NotNumber::Text;
  }
  cell.remove_prefix(1);
  return take_digits(cell, ignored) == 3 ? NotNumber::Grouped : NotNumber::Text;
}

// Beyond 64 bits it must be how a double prints, or digits would be lost.
inline ORDLOG_NOINLINE NotNumber long_integer(Text cell, std::uint64_t wrapped, Number& number) {
  if (!Number::parse(cell, number)) return NotNumber::TooLarge;
  if (number.is_integer)
    return static_cast<std::uint64_t>(number.integer) == wrapped ? NotNumber::None : NotNumber::TooLarge;
  Buffer printed;
  number.print(printed);
  return printed.view() == cell ? NotNumber::None : NotNumber::TooLarge;
}

inline ORDLOG_NOINLINE NotNumber long_fraction(Text cell, Text exponent, Number& number) {
  if (take_either(exponent, 'e', 'E') != 0) {
    std::uint64_t ignored = 0;
    take_either(exponent, '+', '-');
    if (take_digits(exponent, ignored) == 0 || !exponent.empty()) return NotNumber::Text;
  }
  Buffer text;
  for (const char byte : cell) text.push_back(byte == ',' ? '.' : byte);
  return Number::parse(text.view(), number) ? NotNumber::None : NotNumber::TooLarge;
}

// Reads a number with a decimal point or comma, and tells which it has.
inline ORDLOG_NOINLINE NotNumber read_number(Text cell, Number& number, Trait& seen) {
  Text rest = cell = trimmed(cell);
  const char sign = take_either(rest, '+', '-');
  std::uint64_t digits = 0;
  const std::size_t signs = sign != 0, whole = take_digits(rest, digits);
  const std::uint64_t integer = sign == '-' ? 0 - digits : digits;
  const char mark = take_either(rest, '.', ',');
  const Text after_mark = rest;
  const std::size_t fraction = take_digits(rest, digits);
  const bool has_digits = mark == ',' ? whole > 0 && fraction > 0 : whole + fraction > 0;
  if (!has_digits || !(rest.empty() || rest[0] == 'e' || rest[0] == 'E')) return why_not_number(cell);
  const bool doubtful = fraction == 3 && rest.empty() && whole >= 1 && whole <= 3 && cell[signs] != '0';
  seen = mark == 0 ? NO_TRAIT : mark == '.' ? (doubtful ? DOUBTFUL_POINT : POINT) : (doubtful ? DOUBTFUL_COMMA : COMMA);
  if (rest.empty() && whole + fraction <= EXACT_DIGITS) {
    double scale = sign == '-' ? -1 : 1;
    for (std::size_t count = 0; count < fraction; ++count) scale *= 10;
    number = Number::from_double(static_cast<double>(static_cast<std::int64_t>(digits)) / scale);
    return NotNumber::None;
  }
  if (rest.empty() && whole > 0 && after_mark.find_first_not_of('0') == Text::npos) {
    return long_integer({cell.data(), signs + whole}, integer, number);
  }
  return long_fraction(cell, rest, number);
}

inline ORDLOG_COLD NotNumber judge_number(Text cell) {
  Number number;
  Trait seen;
  return read_number(cell, number, seen);
}

// How a message starts about a cell of the column that is declared as `column` and stands at `position` in the file.
inline ORDLOG_COLD String cell_label(std::size_t position, Text heading, Text cell) {
  const String name = heading.empty() ? join({}) : join({" (", show_text(heading), ")"});
  return join({"column ", counted(position + 1), name, " holds ", show_cell(cell), ", "});
}

constexpr const char* explain_not_number(NotNumber why) {
  return why == NotNumber::Missing ? "not a number; declare it `number?` to read a missing value as nil"
         : why == NotNumber::Text  ? "which is not a number"
         : why == NotNumber::Grouped
             ? "which is not a plain number; save it without thousands separators"
             : "which is too large for a 64-bit number; declare it `string` to keep every digit";
}

struct Sighting {
  static constexpr std::size_t NEVER = ~std::size_t{0};
  std::size_t line = NEVER;
  std::size_t position = 0;
  Text heading;
  Buffer cell;

  bool happened() const { return line != NEVER; }

  ORDLOG_COLD String but() const { return join({"but line ", counted(line), " holds ", show_cell(cell.view())}); }

  [[noreturn]] ORDLOG_COLD void refuse(Text name, Words cause) const {
    fail_in_place(join({name, ":", counted(line)}), {cell_label(position, heading, cell.view()), join(cause)});
  }
};

// The first cell with each trait.
struct Evidence {
  Sighting first[NO_TRAIT];

  // Takes over what was seen later, in lines that are counted from `first_line`.
  ORDLOG_COLD void absorb(Evidence& later, std::size_t first_line) {
    for (int seen = 0; seen < NO_TRAIT; ++seen) {
      if (later.first[seen].happened() && !first[seen].happened()) {
        first[seen] = std::move(later.first[seen]);
        first[seen].line += first_line;
      }
      later.first[seen].line = Sighting::NEVER;
    }
  }

  // Fails if the file as a whole leaves a doubt about some cell.
  ORDLOG_COLD void check(Text name, char separator) const {
    if (first[WINDOWS].happened() && first[UTF8].happened()) {
      first[WINDOWS].refuse(name,
                            {"which is not UTF-8, ", first[UTF8].but(), " in UTF-8; save the file in one encoding"});
    }
    const Sighting& point = first[first[POINT].line <= first[DOUBTFUL_POINT].line ? POINT : DOUBTFUL_POINT];
    const Sighting& comma = first[first[COMMA].line <= first[DOUBTFUL_COMMA].line ? COMMA : DOUBTFUL_COMMA];
    if (point.happened() && comma.happened()) {
      const Sighting &later = comma.line < point.line ? point : comma,
                     &earlier = comma.line < point.line ? comma : point;
      later.refuse(name, {earlier.but(),
                          ", so the file is ambiguous; use one decimal mark throughout, and no thousands separators"});
    }
    // Semicolons come from the countries that write a thousand as 1.000.
    const bool doubts_point = point.happened() && separator == ';' && !first[POINT].happened();
    if (!doubts_point && !(comma.happened() && !first[COMMA].happened())) return;
    const Sighting& doubtful = doubts_point ? point : comma;
    const Text cell = trimmed(doubtful.cell.view());
    doubtful.refuse(name, {"which is ambiguous: its mark may separate thousands or decimals; write ",
                           {cell.data(), cell.size() - 4},
                           {cell.data() + cell.size() - 3, 3},
                           " or ",
                           cell,
                           "0"});
  }
};

}  // namespace ordlog::reading
