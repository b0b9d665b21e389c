#include "total.hpp"
#include "builtin.hpp"

namespace ordlog {

// A sum of doubles as a fixed-point number in base 2^32, whose carries are put off.
struct ExactSum {
  static constexpr int DIGITS = 70;
  // The bit that is worth 1. Bit 0 is the least double.
  static constexpr int ONE = 1074;
  std::int64_t* digits;

  void add(double real) const {
    std::int64_t bits;
    std::memcpy(&bits, &real, 8);
    const int exponent = static_cast<int>(bits >> 52 & 0x7FF);
    const std::int64_t size = (bits & ((std::int64_t{1} << 52) - 1)) | std::int64_t{exponent != 0} << 52;
    add_at(bits < 0 ? -size : size, exponent == 0 ? 0 : exponent - 1);
  }

  ORDLOG_NOINLINE void add_at(__int128_t integer, int bit) const {
    const __int128_t shifted = integer * (std::int64_t{1} << bit % 32);
    digits[bit / 32] += static_cast<std::uint32_t>(shifted);
    digits[bit / 32 + 1] += static_cast<std::uint32_t>(shifted >> 32);
    digits[bit / 32 + 2] += static_cast<std::int64_t>(shifted >> 64);
  }

  // Leaves every digit but the last, which has the sign, between 0 and 2^32.
  ORDLOG_NOINLINE void carry() const {
    for (int at = 0; at < DIGITS - 1; ++at) {
      digits[at + 1] += digits[at] >> 32;
      digits[at] &= 0xFFFF'FFFF;
    }
  }

  // Adds `integers`, and uses the sum up to find the nearest double.
  double round_with(__int128_t integers) const {
    add_at(static_cast<std::uint64_t>(integers), ONE);
    add_at(integers >> 64, ONE + 64);
    carry();
    const bool negative = digits[DIGITS - 1] < 0;
    if (negative) {
      for (int at = 0; at < DIGITS; ++at) digits[at] = -digits[at];
      carry();
    }
    // Three digits, and a last bit for all below them, round as the whole would.
    int low = DIGITS - 3;
    while (low > 0 && digits[low + 2] == 0) --low;
    __int128_t top = __int128_t{digits[low + 2]} << 64 | __int128_t{digits[low + 1]} << 32 | digits[low];
    for (int at = 0; at < low; ++at) top |= digits[at] != 0;
    return __builtin_ldexp(static_cast<double>(negative ? -top : top), 32 * low - ONE);
  }
};

ORDLOG_API ORDLOG_NOINLINE void Total::add_pooled(const Pool& pool, Value value) {
  if (!value.is_number() || fold_ == plan::Fold::Min || fold_ == plan::Fold::Max) {
    other_ = better(pool, value);
    return;
  }
  const Number number = pool.as_number(value);
  if (number.is_integer) {
    integers_ += number.integer;
    return;
  }
  if (doubles_.empty()) doubles_.assign(ExactSum::DIGITS, 0);
  ExactSum{doubles_.data()}.add(number.real);
  if (++double_count_ % (1 << 30) == 0) ExactSum{doubles_.data()}.carry();
}

ORDLOG_API ORDLOG_NOINLINE Value Total::better(const Pool& pool, Value value) const {
  return other_ == ABSENT || (pool.compare(value, other_) > 0) == (fold_ == plan::Fold::Max) ? value : other_;
}

ORDLOG_API ORDLOG_NOINLINE Value Total::finish(const Pool& pool, std::size_t site) const {
  if (fold_ == plan::Fold::Count) return pool.integer(count_);
  if (fold_ == plan::Fold::Min || fold_ == plan::Fold::Max) {
    return least_ == ABSENT.bits ? other_ : better(pool, Value{fold_ == plan::Fold::Min ? least_ : greatest_});
  }
  const bool is_sum = fold_ == plan::Fold::Sum;
  const char* name = is_sum ? "sum" : "avg";
  const std::int64_t divisor = is_sum ? 1 : count_, narrow = static_cast<std::int64_t>(integers_);
  if (divisor == 0) return ABSENT;
  if (other_ != ABSENT) builtin::wrong_kind(pool, site, name, "numbers", other_);
  if (doubles_.empty() && narrow == integers_) return pool.number(quotient(narrow, divisor));
  double sum = static_cast<double>(integers_);
  if (!doubles_.empty()) {
    std::int64_t digits[ExactSum::DIGITS];
    std::memcpy(digits, doubles_.data(), sizeof digits);
    sum = ExactSum{digits}.round_with(integers_);
  }
  if (!__builtin_isfinite(sum) || (is_sum && doubles_.empty())) {
    fail_at(site, {"overflow in the ", name, " of ", decimal(count_), " numbers"});
  }
  return pool.real(sum / static_cast<double>(divisor));
}

}  // namespace ordlog
