// The positions of the entries of a sorted relation.
#pragma once

#include "plan.hpp"
#include "pool.hpp"
#include "rows.hpp"
#include "threads.hpp"

namespace ordlog {

// The first row after the partition that holds row `begin`.
std::size_t partition_end(const plan::Relation& relation, const Rows& rows, std::size_t begin);

// The partition, the wanted positions and the arguments of each entry, in the order of `rows`.
Rows rank_entries(const Pool& pool, const plan::Ranking& ranking, const plan::Relation& source, const Rows& rows,
                  Threads& threads);

}  // namespace ordlog
