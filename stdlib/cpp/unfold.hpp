// Recursion through row numbers. While a stratum runs, a key holds a reference to all entries with given
// arguments. Afterwards each row becomes one entry for each choice among those, and they get their numbers.
#pragma once

#include "plan.hpp"
#include "pool.hpp"
#include "rows.hpp"

namespace ordlog {

// `tables[k]` holds the rows of relation `relations[k]`.
void unfold(const Pool& pool, const plan::Plan& plan, const std::size_t* relations, std::size_t count, Rows* tables);

namespace builtin {

// `target` is the position of a relation, as a small integer, and then the arguments.
Value reference(const Pool& pool, std::size_t site, std::initializer_list<Value> target);

}  // namespace builtin
}  // namespace ordlog
