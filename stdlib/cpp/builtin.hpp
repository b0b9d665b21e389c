// The built-in functions and predicates, as rules call them. `site` is the place that a fault names.
#pragma once

#include "arithmetic.hpp"
#include "quoting.hpp"
#include "strings.hpp"

namespace ordlog::builtin {

[[noreturn]] void wrong_kind(const Pool& pool, std::size_t site, const char* name, const char* needed, Value value);

inline Value add(const Pool& pool, std::size_t site, Value left, Value right) {
  const Value sum{left.bits + right.bits - Value::ZERO};
  if (ORDLOG_LIKELY((left.bits | right.bits | sum.bits) < Value::STRINGS)) return sum;
  return calculate(pool, site, left, right, Operation::Add);
}

inline Value subtract(const Pool& pool, std::size_t site, Value left, Value right) {
  const Value difference{left.bits - right.bits + Value::ZERO};
  if (ORDLOG_LIKELY((left.bits | right.bits | difference.bits) < Value::STRINGS)) return difference;
  return calculate(pool, site, left, right, Operation::Subtract);
}

inline Value multiply(const Pool& pool, std::size_t site, Value left, Value right) {
  const std::int64_t product = std::int64_t{left.as_small()} * right.as_small();
  if (ORDLOG_LIKELY(left.both_small(right) && Value::fits_small(product)))
    return small(static_cast<std::int32_t>(product));
  return calculate(pool, site, left, right, Operation::Multiply);
}

// Whether both are small, the first not negative and the second positive, so that dividing rounds down.
constexpr bool divides_plainly(Value left, Value right) {
  return left.bits >> 30 == 1 && right.is_small() && right.bits > Value::ZERO;
}

inline Value floor_divide(const Pool& pool, std::size_t site, Value left, Value right) {
  if (ORDLOG_LIKELY(divides_plainly(left, right))) return small(left.as_small() / right.as_small());
  return calculate(pool, site, left, right, Operation::FloorDivide);
}

inline Value modulo(const Pool& pool, std::size_t site, Value left, Value right) {
  if (ORDLOG_LIKELY(divides_plainly(left, right))) return small(left.as_small() % right.as_small());
  return calculate(pool, site, left, right, Operation::Modulo);
}

inline Value divide(const Pool& pool, std::size_t site, Value left, Value right) {
  return calculate(pool, site, left, right, Operation::Divide);
}

inline Value pow(const Pool& pool, std::size_t site, Value base, Value exponent) {
  return calculate(pool, site, base, exponent, Operation::Pow);
}

template <Operation OPERATION>
Value of_one_number(const Pool& pool, std::size_t site, Value value) {
  return calculate(pool, site, value, value, OPERATION);
}

inline constexpr auto& negate = of_one_number<Operation::Negate>;
inline constexpr auto& abs = of_one_number<Operation::Abs>;
inline constexpr auto& floor = of_one_number<Operation::Floor>;
inline constexpr auto& ceil = of_one_number<Operation::Ceil>;
inline constexpr auto& round = of_one_number<Operation::Round>;
inline constexpr auto& sqrt = of_one_number<Operation::Sqrt>;

template <Quoting QUOTING>
Value quoting(const Pool& pool, std::size_t site, Value value) {
  return apply_quoting(QUOTING, pool, site, value);
}

inline constexpr auto& raw = quoting<Quoting::Raw>;
inline constexpr auto& html = quoting<Quoting::Html>;
inline constexpr auto& json = quoting<Quoting::Json>;
inline constexpr auto& csv = quoting<Quoting::Csv>;
inline constexpr auto& sql = quoting<Quoting::Sql>;
inline constexpr auto& shell = quoting<Quoting::Shell>;
inline constexpr auto& url = quoting<Quoting::Url>;

inline bool less(const Pool& pool, Value left, Value right) { return pool.compare(left, right) < 0; }
inline bool less_equal(const Pool& pool, Value left, Value right) { return pool.compare(left, right) <= 0; }
inline Value min(const Pool& pool, std::size_t, Value left, Value right) {
  return less(pool, right, left) ? right : left;
}
inline Value max(const Pool& pool, std::size_t, Value left, Value right) {
  return less(pool, left, right) ? right : left;
}
inline bool is_number(const Pool&, std::size_t, Value value) { return value.is_number(); }
inline bool is_string(const Pool&, std::size_t, Value value) { return value.is_string(); }

// A range that is its own iterator. It may end at the greatest integer.
struct Integers {
  std::int64_t next, last;
  bool more;

  Integers begin() const { return *this; }
  std::nullptr_t end() const { return nullptr; }
  bool operator!=(std::nullptr_t) const { return more; }
  std::int64_t operator*() const { return next; }
  void operator++() {
    more = next != last;
    next += more;
  }
};

// The integers from `low` to `high`, both included.
Integers between(const Pool& pool, std::size_t site, Value low, Value high);
bool is_between(const Pool& pool, std::size_t site, Value low, Value high, Value value);
inline bool any_between(const Pool& pool, std::size_t site, Value low, Value high) {
  return between(pool, site, low, high).more;
}

}  // namespace ordlog::builtin
