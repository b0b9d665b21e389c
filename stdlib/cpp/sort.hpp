// Puts the rows of a sorted relation in order, and drops those that it does not keep.
#pragma once

#include "plan.hpp"
#include "pool.hpp"
#include "rows.hpp"
#include "threads.hpp"

namespace ordlog {

// The rows may hold duplicates.
void sort_rows(const Pool& pool, const plan::Relation& relation, Rows& rows, Threads& threads);

// The first row after the partition that holds row `begin`.
std::size_t partition_end(const plan::Relation& relation, const Rows& rows, std::size_t begin);

// ABSENT comes first in both directions.
inline int compare_cells(const Pool& pool, Value left, Value right, bool descending) {
  if (descending && left != ABSENT && right != ABSENT) std::swap(left, right);
  return pool.compare(left, right);
}

}  // namespace ordlog
