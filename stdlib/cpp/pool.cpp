#include "pool.hpp"

#include <cstdio>

namespace ordlog {

ORDLOG_API ORDLOG_COLD Pool::Pool()
    : strings_(Value::NUMBERS - Value::STRINGS, "strings"),
      terms_(ABSENT.bits - Value::TERMS, "references to entries"),
      numbers_(Value::TERMS - Value::NUMBERS) {}

ORDLOG_API ORDLOG_NOINLINE Value Pool::number(Number number) const {
  if (number.is_integer && Value::fits_small(number.integer)) return small(static_cast<std::int32_t>(number.integer));
  return {Value::NUMBERS + numbers_.intern(number, budget_)};
}

ORDLOG_API ORDLOG_NOINLINE Number Pool::pooled_number(Value value) const {
  return numbers_.get(value.bits - Value::NUMBERS);
}

ORDLOG_API Value Pool::term(const Value* parts, std::size_t count) const {
  return {Value::TERMS + terms_.intern({reinterpret_cast<const char*>(parts), count * sizeof(Value)}, budget_)};
}

ORDLOG_API ORDLOG_NOINLINE Parts Pool::parts(Value term) const {
  const std::string_view bytes = terms_.get(term.bits - Value::TERMS);
  return {reinterpret_cast<const Value*>(bytes.data()), bytes.size() / sizeof(Value)};
}

ORDLOG_API ORDLOG_NOINLINE int Pool::compare_pooled(Value left, Value right) const {
  if (left == right) return 0;
  if (left.is_string() && right.is_string()) return text(left).compare(text(right));
  if (left.is_number() && right.is_number()) return as_number(left).compare(as_number(right));
  if (left == ABSENT || right == ABSENT) return left == ABSENT ? -1 : 1;
  if (left.is_number() || right.is_number()) return left.is_number() ? -1 : 1;
  return left.bits < right.bits ? -1 : 1;
}

ORDLOG_API ORDLOG_NOINLINE void Pool::print(Value value, Buffer& buffer) const {
  if (value.is_small()) {
    print_integer(value.as_small(), buffer);
  } else if (value.is_string()) {
    buffer.append(text(value));
  } else if (value.is_number()) {
    pooled_number(value).print(buffer);
  }
}

ORDLOG_API ORDLOG_COLD String Pool::printed(Value value) const {
  Buffer buffer;
  print(value, buffer);
  return join({buffer.view()});
}

ORDLOG_API ORDLOG_COLD String Pool::show(Value value) const {
  return value.is_string() ? show_text(text(value)) : printed(value);
}

ORDLOG_API ORDLOG_COLD String show_text(std::string_view text) {
  char shown[60 * 6 + 8];
  char* out = shown;
  std::size_t count = 0;
  for (const char byte : text) {
    // The second test is for text that is not UTF-8.
    if ((starts_character(byte) && ++count > 60) || out >= shown + 60 * 6) count = 61;
    if (count > 60) break;
    const char letter = byte == '\n' ? 'n' : byte == '\r' ? 'r' : byte == '\t' ? 't' : '\0';
    if (letter == '\0' && (static_cast<unsigned char>(byte) < ' ' || byte == '\x7F')) {
      out += std::snprintf(out, 7, "\\u{%x}", byte & 0x7F);
      continue;
    }
    if (letter != '\0' || byte == '\\' || byte == '\'') *out++ = '\\';
    *out++ = letter != '\0' ? letter : byte;
  }
  return join({"'", {shown, static_cast<std::size_t>(out - shown)}, count > 60 ? "'..." : "'"});
}

}  // namespace ordlog
