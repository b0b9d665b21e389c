// Holds every value that does not fit in 32 bits, once. Threads share it.
#pragma once

#include "fault.hpp"
#include "number_pool.hpp"
#include "value.hpp"

namespace ordlog {

// The values of a term.
struct Parts {
  const Value* first;
  std::size_t count;

  const Value* begin() const { return first; }
  const Value* end() const { return first + count; }
  std::size_t size() const { return count; }
  Value operator[](std::size_t index) const { return first[index]; }
};

// A value means something only to the pool that made it: never hand it to another.
class Pool {
 public:
  Pool();

  const Budget& budget() const { return budget_; }

  // `text` must be UTF-8.
  Value string(std::string_view text) const { return {Value::STRINGS + strings_.intern(text, budget_)}; }
  // Makes a later `string(text)` quicker. It pays among millions of strings, some dozens of calls ahead.
  void prefetch(std::string_view text) const { strings_.prefetch(text); }
  // The text of a value that is a string.
  std::string_view text(Value value) const { return strings_.get(value.string_index()); }
  // The strings have the indexes below this. Ask only while no thread is adding any.
  std::size_t string_count() const { return strings_.count(); }

  Value integer(std::int64_t integer) const {
    if (ORDLOG_LIKELY(Value::fits_small(integer))) return small(static_cast<std::int32_t>(integer));
    return number(Number::from_integer(integer));
  }
  // The value of a finite double, which is an integer if it is whole.
  Value real(double real) const { return number(Number::from_double(real)); }
  Value number(Number number) const;

  // The numbers that are not small have the bits from Value::NUMBERS on. Ask only while no thread is adding any.
  std::size_t number_count() const { return numbers_.count(); }
  // The number of a value that is one.
  Number as_number(Value value) const {
    return value.is_small() ? Number::from_integer(value.as_small()) : pooled_number(value);
  }

  // One value for a list of values, and back.
  Value term(const Value* parts, std::size_t count) const;
  Parts parts(Value term) const;

  // Negative, 0 or positive, in the order of values: ABSENT, numbers by size, strings by code point,
  // and then terms in the order of their making.
  int compare(Value left, Value right) const {
    return left.both_small(right) ? static_cast<std::int32_t>(left.bits - right.bits) : compare_pooled(left, right);
  }

  // Appends the printed text of a value. ABSENT and terms have none.
  void print(Value value, Buffer& buffer) const;
  String printed(Value value) const;
  // A value as a message shows it.
  String show(Value value) const;

 private:
  Number pooled_number(Value value) const;
  int compare_pooled(Value left, Value right) const;

  Interner strings_, terms_;
  NumberPool numbers_;
  alignas(64) Budget budget_;
};

// Text as a message shows it: in quotes, on one line, with no control characters, and cut after 60 characters.
String show_text(std::string_view text);

// Whether a byte of UTF-8 is the first of its character.
constexpr bool starts_character(char byte) { return (byte & 0xC0) != 0x80; }

}  // namespace ordlog
