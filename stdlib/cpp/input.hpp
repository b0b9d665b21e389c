// Finds the file of an input and reads its rows.
#pragma once

#include "plan.hpp"
#include "pool.hpp"
#include "rows.hpp"
#include "threads.hpp"

namespace ordlog {

// The rows of an input in the order of its file, equal ones included. `place` is the text of the input's site,
// `folder` is -F, and `given` is the file from --input, or empty.
Rows read_input(const Pool& pool, const plan::Input& input, std::string_view place, std::string_view folder,
                std::string_view given, Threads& threads);

}  // namespace ordlog
