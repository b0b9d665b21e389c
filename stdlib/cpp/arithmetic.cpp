#include "arithmetic.hpp"

namespace ordlog {

// One operation with its operands. It uses the compiler's own functions, since <cmath> is slow to read.
struct Calculation {
  const Pool& pool;
  std::size_t site;
  Value left_value, right_value;
  Operation operation;

  [[noreturn]] ORDLOG_COLD void refuse(const char* problem) const {
    const char* const names[] = {"+", "-", "*", "/", "div", "mod", "pow", "-", "abs", "floor", "ceil", "round", "sqrt"};
    const char* name = names[static_cast<int>(operation)];
    const String left = pool.show(left_value), right = pool.show(right_value);
    if (operation < Operation::Pow) fail_at(site, {problem, " in ", left, " ", name, " ", right});
    if (operation == Operation::Pow) fail_at(site, {problem, " in ", name, "(", left, ", ", right, ")"});
    fail_at(site, {problem, " in ", name, "(", left, ")"});
  }

  bool divides() const { return operation >= Operation::Divide && operation <= Operation::Modulo; }

  Number on_integers(std::int64_t left, std::int64_t right) const {
    if (divides() && right == 0) refuse("division by zero");
    std::int64_t result = left;
    bool overflows = false;
    switch (operation) {
      case Operation::Add: overflows = __builtin_add_overflow(left, right, &result); break;
      case Operation::Subtract: overflows = __builtin_sub_overflow(left, right, &result); break;
      case Operation::Multiply: overflows = __builtin_mul_overflow(left, right, &result); break;
      case Operation::Divide:
        if (right != -1) return quotient(left, right);
        [[fallthrough]];
      case Operation::FloorDivide:
        if (right == -1) overflows = __builtin_sub_overflow(0, left, &result);
        if (right != -1) result = left / right - (left % right != 0 && (left ^ right) < 0);
        break;
      case Operation::Modulo:
        result = right == -1 ? 0 : left % right;
        if (result != 0 && (left ^ right) < 0) result += right;
        break;
      case Operation::Pow:
        if (left == -1) return Number::from_integer(1 - 2 * (right & 1));
        if (right < 0) return on_doubles(static_cast<double>(left), static_cast<double>(right));
        result = 1;
        for (std::int64_t step = 0; step < right && step < 64; ++step)
          overflows |= __builtin_mul_overflow(result, left, &result);
        break;
      case Operation::Abs:
        if (left >= 0) break;
        [[fallthrough]];
      case Operation::Negate: overflows = __builtin_sub_overflow(0, left, &result); break;
      case Operation::Sqrt: return on_doubles(static_cast<double>(left), 0);
      default: break;
    }
    if (overflows) refuse("overflow");
    return Number::from_integer(result);
  }

  ORDLOG_NOINLINE Number on_doubles(double left, double right) const {
    if ((divides() && right == 0) || (operation == Operation::Pow && left == 0 && right < 0))
      refuse("division by zero");
    double result = 0;
    switch (operation) {
      case Operation::Add: result = left + right; break;
      case Operation::Subtract: result = left - right; break;
      case Operation::Multiply: result = left * right; break;
      case Operation::Divide: result = left / right; break;
      case Operation::FloorDivide:
      case Operation::Modulo: {
        const double rest = __builtin_fmod(left, right);
        const bool borrows = rest != 0 && (rest < 0) != (right < 0);
        // The division is of an exact multiple, so rounding only mends its error.
        const double near = (left - rest) / right - borrows, below = __builtin_floor(near);
        result = operation == Operation::Modulo ? rest + (borrows ? right : 0) : below + (near - below > 0.5);
        break;
      }
      case Operation::Pow: result = __builtin_pow(left, right); break;
      case Operation::Negate: result = -left; break;
      case Operation::Abs: result = __builtin_fabs(left); break;
      case Operation::Floor: result = __builtin_floor(left); break;
      case Operation::Ceil: result = __builtin_ceil(left); break;
      case Operation::Round: result = __builtin_round(left); break;
      case Operation::Sqrt: result = __builtin_sqrt(left); break;
    }
    if (!__builtin_isfinite(result)) refuse(__builtin_isnan(result) ? "no real result" : "overflow");
    return Number::from_double(result);
  }
};

ORDLOG_API ORDLOG_NOINLINE Value calculate(const Pool& pool, std::size_t site, Value left, Value right,
                                           Operation operation) {
  const Calculation calculation{pool, site, left, right, operation};
  if (!left.is_number() || !right.is_number()) calculation.refuse("a string where a number is needed");
  const Number first = pool.as_number(left), second = pool.as_number(right);
  return pool.number(first.is_integer && second.is_integer
                         ? calculation.on_integers(first.integer, second.integer)
                         : calculation.on_doubles(first.to_double(), second.to_double()));
}

}  // namespace ordlog
