// Rows as text for people: an aligned table under headings.
#pragma once

#include "pool.hpp"
#include "rows.hpp"
#include "sink.hpp"

namespace ordlog {

// Writes the last `arity` columns of each row. A column with a number and no text but `nil` is set to the right.
void write_aligned(const Pool& pool, const Rows& rows, std::size_t arity, Words headings, Sink& sink);

}  // namespace ordlog
