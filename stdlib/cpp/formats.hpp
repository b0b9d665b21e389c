// Rows as the text of exported files.
#pragma once

#include "fault.hpp"
#include "pool.hpp"
#include "rows.hpp"
#include "sink.hpp"

namespace ordlog {

enum class RowFormat { Tsv, Csv, Facts, JsonLines };

// The format that the ending of an exported file picks.
RowFormat format_of_path(std::string_view path);

// Writes the last `arity` columns of each row, under a header if there are `headings`.
void write_rows(RowFormat format, const Pool& pool, const Rows& rows, std::size_t arity, Words headings, Sink& sink);

}  // namespace ordlog
