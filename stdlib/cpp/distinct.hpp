// Drops equal rows from a list, and tells cheaply when that is not worth doing.
#pragma once

#include "budget.hpp"
#include "rows.hpp"

namespace ordlog {

// How many rows were dropped, and the cells of the first.
struct Repeats {
  std::size_t count = 0;
  Array<Value> example;
};

// Keeps the first of equal rows, in their order.
Repeats drop_repeats(Rows& rows, const Budget& budget);

// Whether a sample suggests that a row has well under one twin on average, so that repeats add little to any join.
bool repeats_are_rare(const Rows& rows);

// Whether each row's bits are greater than those of the row before.
bool is_ascending(const Rows& rows);

}  // namespace ordlog
