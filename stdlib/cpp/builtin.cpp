#include "builtin.hpp"

namespace ordlog::builtin {

ORDLOG_API ORDLOG_COLD void wrong_kind(const Pool& pool, std::size_t site, const char* name, const char* needed,
                                       Value value) {
  fail_at(site, {name, " needs ", needed, ", not ", pool.show(value)});
}

ORDLOG_API ORDLOG_NOINLINE Integers between(const Pool& pool, std::size_t site, Value low, Value high) {
  if (!low.is_number() || !high.is_number())
    wrong_kind(pool, site, "between", "a number", low.is_number() ? high : low);
  Number first = pool.as_number(low), last = pool.as_number(high);
  if (!first.is_integer) first = Number::from_double(__builtin_fmax(__builtin_ceil(first.real), -Number::INTEGER_END));
  if (!last.is_integer) last = Number::from_double(__builtin_floor(last.real));
  if (!last.is_integer && last.real > 0) last = Number::from_integer(INT64_MAX);
  if (!first.is_integer || !last.is_integer) return {0, 0, false};
  return {first.integer, last.integer, first.integer <= last.integer};
}

ORDLOG_API bool is_between(const Pool& pool, std::size_t site, Value low, Value high, Value value) {
  const Integers range = between(pool, site, low, high);
  if (!range.more || !value.is_number()) return false;
  const Number number = pool.as_number(value);
  return number.is_integer && range.next <= number.integer && number.integer <= range.last;
}

}  // namespace ordlog::builtin
