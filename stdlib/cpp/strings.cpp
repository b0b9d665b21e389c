#include "builtin.hpp"

#include <charconv>
#include <string.h>

namespace ordlog::builtin {

ORDLOG_API ORDLOG_NOINLINE std::string_view text_of(const Pool& pool, std::size_t site, const char* name, Value value) {
  if (!value.is_string()) wrong_kind(pool, site, name, "a string", value);
  return pool.text(value);
}

ORDLOG_API ORDLOG_NOINLINE std::int64_t integer_of(const Pool& pool, std::size_t site, const char* name, Value value) {
  const Number number = value.is_number() ? pool.as_number(value) : Number{false, {0}};
  if (!number.is_integer) wrong_kind(pool, site, name, "an integer", value);
  return number.integer;
}

ORDLOG_API ORDLOG_NOINLINE void make_room(const Pool& pool, std::size_t site, Buffer& buffer, std::size_t bytes) {
  try {
    if (bytes >= 1 << 16) pool.budget().grow(bytes > SIZE_MAX / 2 ? SIZE_MAX : bytes * 2);
    buffer.reserve(buffer.size() + bytes + 64);
  } catch (Fault& fault) {
    fault.or_at(site);
    throw;
  }
}

ORDLOG_API ORDLOG_NOINLINE Value concatenate(const Pool& pool, std::size_t site, std::initializer_list<Value> values) {
  std::size_t bytes = 0;
  for (const Value value : values) bytes += value.is_string() ? pool.text(value).size() : 0;
  Buffer buffer;
  make_room(pool, site, buffer, bytes);
  for (const Value value : values) pool.print(value, buffer);
  return pool.string(buffer.view());
}

ORDLOG_API Value to_string(const Pool& pool, std::size_t site, Value value) {
  return value.is_string() ? value : concatenate(pool, site, {value});
}

ORDLOG_API ORDLOG_NOINLINE std::string_view trimmed(std::string_view text) {
  const auto is_blank = [](char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); };
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

ORDLOG_API Value to_number(const Pool& pool, std::size_t site, Value value) {
  if (value.is_number()) return value;
  Number number{};
  if (!Number::parse(trimmed(pool.text(value)), number))
    wrong_kind(pool, site, "to_number", "the text of a number", value);
  return pool.number(number);
}

ORDLOG_API ORDLOG_NOINLINE std::int64_t character_count(std::string_view text) {
  std::int64_t count = 0;
  for (const char byte : text) count += starts_character(byte);
  return count;
}

ORDLOG_API Value length(const Pool& pool, std::size_t site, Value value) {
  return pool.integer(character_count(text_of(pool, site, "length", value)));
}

ORDLOG_API Value trim(const Pool& pool, std::size_t site, Value value) {
  return pool.string(trimmed(text_of(pool, site, "trim", value)));
}

// The bytes of the first `count` characters.
ORDLOG_API ORDLOG_NOINLINE std::size_t offset(std::string_view text, std::int64_t count) {
  std::size_t at = 0;
  while (at < text.size() && !(starts_character(text[at]) && count-- <= 0)) ++at;
  return at;
}

ORDLOG_API Value substr(const Pool& pool, std::size_t site, Value value, Value from, Value count) {
  std::string_view text = text_of(pool, site, "substr", value);
  const std::int64_t first = integer_of(pool, site, "substr", from);
  std::int64_t wanted = integer_of(pool, site, "substr", count);
  if (wanted < 0) wanted = 0;
  if (first < 1) wanted = wanted == 0 ? 0 : wanted - 1 + first;
  text.remove_prefix(offset(text, first < 1 ? 0 : first - 1));
  return pool.string({text.data(), offset(text, wanted < 0 ? 0 : wanted)});
}

// Where `part` first stands from `start` on, or null. Unlike string_view's search, memmem takes linear time.
ORDLOG_API ORDLOG_NOINLINE const char* search(const char* start, const char* end, std::string_view part) {
  return static_cast<const char*>(memmem(start, static_cast<std::size_t>(end - start), part.data(), part.size()));
}

ORDLOG_API Value replace(const Pool& pool, std::size_t site, Value value, Value old, Value replacement) {
  const std::string_view text = text_of(pool, site, "replace", value);
  const std::string_view before = text_of(pool, site, "replace", old),
                         after = text_of(pool, site, "replace", replacement);
  const char *next = text.data(), *const end = next + text.size();
  std::size_t count = 0;
  for (const char* at = next; !before.empty() && (at = search(at, end, before)) != nullptr; at += before.size())
    ++count;
  if (count == 0) return value;
  Buffer buffer;
  make_room(pool, site, buffer, count * after.size() + text.size());
  for (; count > 0; --count) {
    const char* found = search(next, end, before);
    buffer.append(next, static_cast<std::size_t>(found - next));
    buffer.append(after);
    next = found + before.size();
  }
  buffer.append(next, static_cast<std::size_t>(end - next));
  return pool.string(buffer.view());
}

ORDLOG_API Value fixed(const Pool& pool, std::size_t site, Value value, Value digits) {
  // No double has more digits than these after its point, or before it.
  constexpr std::int64_t MOST_DECIMALS = 1074, MOST_WHOLE = 309;
  if (!value.is_number()) wrong_kind(pool, site, "fixed", "a number", value);
  std::int64_t zeros = integer_of(pool, site, "fixed", digits);
  if (zeros < 0) wrong_kind(pool, site, "fixed", "0 or more digits", digits);
  Buffer buffer;
  make_room(pool, site, buffer, static_cast<std::size_t>(zeros));
  const Number number = pool.as_number(value);
  if (number.is_integer) {
    number.print(buffer);
    if (zeros > 0) buffer.push_back('.');
  } else {
    char text[MOST_WHOLE + MOST_DECIMALS + 2];
    const int decimals = static_cast<int>(zeros < MOST_DECIMALS ? zeros : MOST_DECIMALS);
    const char* end = std::to_chars(text, text + sizeof text, number.real, std::chars_format::fixed, decimals).ptr;
    buffer.append(text, static_cast<std::size_t>(end - text));
    zeros -= decimals;
  }
  buffer.repeat('0', static_cast<std::size_t>(zeros));
  return pool.string(buffer.view());
}

ORDLOG_API ORDLOG_NOINLINE Value pad(const Pool& pool, std::size_t site, Value value, Value width, bool on_the_left) {
  const std::int64_t wanted = integer_of(pool, site, on_the_left ? "pad_left" : "pad_right", width);
  Buffer buffer;
  pool.print(value, buffer);
  const std::int64_t held = character_count(buffer.view());
  const std::size_t blanks = wanted > held ? static_cast<std::size_t>(wanted - held) : 0;
  make_room(pool, site, buffer, blanks);
  if (on_the_left) buffer.clear();
  buffer.repeat(' ', blanks);
  if (on_the_left) pool.print(value, buffer);
  return pool.string(buffer.view());
}

ORDLOG_API Value pad_left(const Pool& pool, std::size_t site, Value value, Value width) {
  return pad(pool, site, value, width, true);
}

ORDLOG_API Value pad_right(const Pool& pool, std::size_t site, Value value, Value width) {
  return pad(pool, site, value, width, false);
}

ORDLOG_API bool contains(const Pool& pool, std::size_t site, Value value, Value part) {
  const std::string_view text = text_of(pool, site, "contains", value), wanted = text_of(pool, site, "contains", part);
  return wanted.empty() || search(text.data(), text.data() + text.size(), wanted) != nullptr;
}

ORDLOG_API bool starts_with(const Pool& pool, std::size_t site, Value value, Value part) {
  const std::string_view text = text_of(pool, site, "starts_with", value),
                         start = text_of(pool, site, "starts_with", part);
  return start.size() <= text.size() && std::memcmp(text.data(), start.data(), start.size()) == 0;
}

ORDLOG_API bool ends_with(const Pool& pool, std::size_t site, Value value, Value part) {
  const std::string_view text = text_of(pool, site, "ends_with", value), end = text_of(pool, site, "ends_with", part);
  return end.size() <= text.size() && std::memcmp(text.data() + text.size() - end.size(), end.data(), end.size()) == 0;
}

}  // namespace ordlog::builtin
