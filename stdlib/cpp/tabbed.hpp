// Rows as text for a pipe: cells between tabs, in quotes only where they must be.
#pragma once

#include "pool.hpp"
#include "rows.hpp"
#include "sink.hpp"

namespace ordlog {

// Whether `text` has any of a set of bytes below 64, given as the bits of a word.
bool has_any(std::string_view text, std::uint64_t set);
inline constexpr std::uint64_t TAB_OR_BREAK = 1 << '\t' | 1 << '\n' | 1 << '\r';

// Appends `text` between two of `quote`, with `escaped` for each one inside.
void enclose(std::string_view text, char quote, std::string_view escaped, Buffer& buffer);

void append_tabbed(std::string_view text, bool must_quote, Buffer& buffer);

// Writes the last `arity` columns of each row.
void write_tabbed(const Pool& pool, const Rows& rows, std::size_t arity, Sink& sink);

}  // namespace ordlog
