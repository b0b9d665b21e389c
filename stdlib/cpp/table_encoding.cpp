// The encodings in which tables come, and their text as messages show it.
// The table_*.cpp files have no headers, since only input.cpp needs them and every program compiles every header.
#pragma once

#include "pool.hpp"

namespace ordlog::reading {

using Text = std::string_view;

// What Windows-1252 has at 0x80 to 0x9F; 0 where it has nothing.
inline constexpr std::uint16_t WINDOWS_1252[32] = {0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                                   0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0,      0x017D, 0,
                                                   0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                                   0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178};
inline constexpr std::uint32_t NO_CHARACTER = 0xFFFF'FFFF;

// Unmarked is UTF-8 or Windows-1252: the cells will tell.
enum class Encoding { Unmarked, Utf8, Utf16Little, Utf16Big };

ORDLOG_INLINE std::uint32_t byte_at(Text text, std::size_t at) { return static_cast<unsigned char>(text[at]); }
constexpr bool within(std::uint32_t code, std::uint32_t first, std::uint32_t last) {
  return code - first <= last - first;
}

inline ORDLOG_COLD bool has_prefix(Text text, Text prefix) {
  return text.size() >= prefix.size() && Text(text.data(), prefix.size()) == prefix;
}

// `word` is in small letters.
inline ORDLOG_NOINLINE bool is_word(Text text, Text word) {
  if (text.size() != word.size()) return false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (byte_at(text, at) + (within(byte_at(text, at), 'A', 'Z') ? 32 : 0) != byte_at(word, at)) return false;
  }
  return true;
}

// Whether a third of the first characters, and all their line feeds, are ASCII padded with a zero.
inline ORDLOG_COLD bool looks_like_utf16(Text start, std::size_t low) {
  std::size_t units = 0, padded = 0;
  for (std::size_t at = 0; at < start.size() && units < 128; at += 2, ++units) {
    if (at + 1 == start.size() || (start[at + 1 - low] == '\n' && byte_at(start, at + low) < 0x80)) return false;
    padded += start[at + low] != 0 && start[at + 1 - low] == 0;
  }
  return padded >= 2 && 3 * padded >= units;
}

// The encoding of a file that starts so, and the length of its byte-order mark.
inline ORDLOG_COLD Encoding detect_encoding(Text start, std::size_t& mark) {
  mark = 3;
  if (has_prefix(start, "\xEF\xBB\xBF")) return Encoding::Utf8;
  mark = 2;
  if (has_prefix(start, "\xFF\xFE")) return Encoding::Utf16Little;
  if (has_prefix(start, "\xFE\xFF")) return Encoding::Utf16Big;
  mark = 0;
  if (looks_like_utf16(start, 0)) return Encoding::Utf16Little;
  return looks_like_utf16(start, 1) ? Encoding::Utf16Big : Encoding::Unmarked;
}

inline ORDLOG_NOINLINE void append_character(std::uint32_t code, Buffer& text) {
  const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  char* out = text.extend(static_cast<std::size_t>(more) + 1);
  for (int at = more; at > 0; --at, code >>= 6) out[at] = static_cast<char>(0x80 | (code & 0x3F));
  out[0] = static_cast<char>(more == 0 ? code : 0xFF80 >> more | code);
}

// Reads the character at `at` and moves past it, or gives NO_CHARACTER where the text is not UTF-8.
inline ORDLOG_NOINLINE std::uint32_t next_character(Text text, std::size_t& at) {
  std::uint32_t code = byte_at(text, at++);
  if (code < 0x80) return code;
  const std::size_t more = 1 + (code >= 0xE0) + (code >= 0xF0);
  if (!within(code, 0xC2, 0xF4) || text.size() - at < more) return NO_CHARACTER;
  code &= 0x3F >> more;
  for (const std::size_t end = at + more; at < end; ++at) {
    if (starts_character(text[at])) return NO_CHARACTER;
    code = code << 6 | (byte_at(text, at) & 0x3F);
  }
  const bool is_overlong = code < (more == 1 ? 0x80u : more == 2 ? 0x800u : 0x10000u);
  return is_overlong || code > 0x10FFFF || within(code, 0xD800, 0xDFFF) ? NO_CHARACTER : code;
}

ORDLOG_INLINE std::uint64_t word_at(const char* at) {
  std::uint64_t word;
  std::memcpy(&word, at, 8);
  return word;
}

inline ORDLOG_NOINLINE bool is_ascii(Text text) {
  std::uint64_t bits = 0;
  for (; text.size() >= 8; text.remove_prefix(8)) bits |= word_at(text.data());
  for (const char byte : text) bits |= static_cast<unsigned char>(byte);
  return (bits & 0x8080'8080'8080'8080) == 0;
}

inline ORDLOG_NOINLINE bool is_utf8(Text text) {
  for (std::size_t at = 0; at < text.size();) {
    if (byte_at(text, at) < 0x80) {
      ++at;
    } else if (next_character(text, at) == NO_CHARACTER) {
      return false;
    }
  }
  return true;
}

// Appends the whole characters of `raw` as UTF-8, and returns how many bytes they took.
// Half a surrogate pair becomes a byte that UTF-8 forbids, so that its cell is refused with its line.
inline ORDLOG_NOINLINE std::size_t decode_utf16(Text raw, Encoding encoding, Buffer& text) {
  const std::size_t low = encoding == Encoding::Utf16Big;
  const auto unit = [&](std::size_t at) { return byte_at(raw, at + low) | byte_at(raw, at + 1 - low) << 8; };
  std::size_t at = 0;
  for (; at + 2 <= raw.size(); at += 2) {
    std::uint32_t code = unit(at);
    if (within(code, 0xD800, 0xDBFF)) {
      if (at + 4 > raw.size()) break;
      if (within(unit(at + 2), 0xDC00, 0xDFFF)) code = 0x10000 + ((code - 0xD800) << 10) + (unit(at += 2) - 0xDC00);
    }
    if (code < 0x80 || within(code, 0xD800, 0xDFFF)) {
      text.push_back(code < 0x80 ? static_cast<char>(code) : '\xFF');
    } else {
      append_character(code, text);
    }
  }
  return at;
}

constexpr std::uint32_t windows_1252_code(std::uint32_t byte) {
  return within(byte, 0x80, 0x9F) ? WINDOWS_1252[byte - 0x80] : byte;
}

// Western words have few accents in a row, where Cyrillic, Greek or Asian code pages have nothing else.
inline ORDLOG_COLD bool looks_like_windows_1252(Text bytes) {
  for (std::size_t at = 0, run = 0, equal = 0; at < bytes.size(); ++at) {
    run = byte_at(bytes, at) >= 0x80 ? run + 1 : 0;
    equal = at > 0 && bytes[at] == bytes[at - 1] ? equal + 1 : 1;
    if ((run >= 4 && equal < 4) || (run > 0 && windows_1252_code(byte_at(bytes, at)) == 0)) return false;
  }
  return true;
}

// The bytes as UTF-8 if they are that, or else as Windows-1252.
inline ORDLOG_COLD Text decode_text(Text bytes, Buffer& scratch) {
  if (is_utf8(bytes)) return bytes;
  scratch.clear();
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const std::uint32_t code = windows_1252_code(byte_at(bytes, at));
    append_character(code == 0 && bytes[at] != 0 ? 0xFFFD : code, scratch);
  }
  return scratch.view();
}

inline ORDLOG_COLD String show_cell(Text bytes) {
  Buffer scratch;
  return show_text(decode_text(bytes, scratch));
}

inline ORDLOG_COLD String counted(std::size_t count) { return decimal(static_cast<std::int64_t>(count)); }

// The small form of a Latin, Greek or Cyrillic letter.
inline ORDLOG_COLD std::uint32_t small_letter(std::uint32_t code) {
  // Each range holds capitals that lie `distance` before their small forms, in every place or in every other.
  static constexpr struct {
    std::int16_t first, last, step, distance;
  } CAPITALS[] = {{0x41, 0x5A, 1, 32},    {0xC0, 0xD6, 1, 32},     {0xD8, 0xDE, 1, 32},     {0x391, 0x3AB, 1, 32},
                  {0x410, 0x42F, 1, 32},  {0x130, 0x130, 1, -199}, {0x131, 0x131, 1, -200}, {0x100, 0x137, 2, 1},
                  {0x14A, 0x177, 2, 1},   {0x218, 0x21B, 2, 1},    {0x460, 0x481, 2, 1},    {0x48A, 0x4BF, 2, 1},
                  {0x1E00, 0x1EFF, 2, 1}, {0x139, 0x148, 2, 1},    {0x179, 0x17E, 2, 1},    {0x178, 0x178, 1, -121},
                  {0x386, 0x386, 1, 38},  {0x388, 0x38A, 1, 37},   {0x38C, 0x38C, 1, 64},   {0x38E, 0x38F, 1, 63},
                  {0x3C2, 0x3C2, 1, 1},   {0x400, 0x40F, 1, 80}};
  const auto letter = static_cast<std::int32_t>(code);
  for (const auto& range : CAPITALS) {
    if (letter >= range.first && letter <= range.last && (letter - range.first) % range.step == 0) {
      return static_cast<std::uint32_t>(letter + range.distance);
    }
  }
  return code;
}

// What is left of a heading without its letter case and its spare spaces.
inline ORDLOG_COLD Buffer folded_heading(Text heading) {
  Buffer folded;
  bool owes_space = false;
  for (std::size_t at = 0; at < heading.size();) {
    const std::uint32_t code = next_character(heading, at);
    if (code == ' ' || code == '\t' || code == '\n' || code == '\r' || code == 0xA0 || code == 0xFEFF) {
      owes_space = !folded.empty();
      continue;
    }
    if (std::exchange(owes_space, false)) append_character(' ', folded);
    if (code == 0xDF) append_character('s', folded);
    append_character(code == 0xDF ? 's' : small_letter(code), folded);
  }
  return folded;
}

}  // namespace ordlog::reading
