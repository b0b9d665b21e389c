// Arithmetic on any numbers, with its faults. `builtin` has the quick paths for small integers.
#pragma once

#include "pool.hpp"

namespace ordlog {

enum class Operation {
  Add,
  Subtract,
  Multiply,
  Divide,
  FloorDivide,
  Modulo,
  Pow,
  Negate,
  Abs,
  Floor,
  Ceil,
  Round,
  Sqrt
};

// An operation of one operand gets it as both `left` and `right`.
Value calculate(const Pool& pool, std::size_t site, Value left, Value right, Operation operation);

}  // namespace ordlog
