// The values that a plan spells as text: constants, facts and parameters.
#pragma once

#include "plan.hpp"
#include "pool.hpp"
#include "rows.hpp"

namespace ordlog {

Value constant_value(const Pool& pool, const plan::Constant& constant);

// The value of one cell of Facts::data.
Value cell_value(const Pool& pool, std::string_view cell);

// What `--set name=text` gives a parameter: a value of the same kind as its default.
Value parameter_value(const Pool& pool, std::string_view name, Value default_value, std::string_view text);

// Adds each row of `facts`, after its number, to `rows`. Unless null, `setting` replaces the value of a parameter.
void read_facts(const Pool& pool, const plan::Facts& facts, const std::string_view* setting, Rows& rows);

}  // namespace ordlog
