// Writes a value so that another language reads it as data.
#pragma once

#include "tabbed.hpp"

namespace ordlog {

enum class Quoting { Raw, Html, Json, Csv, Sql, Shell, Url };

// The quoting function of this name.
Quoting quoting_named(std::string_view name);

// The quoted text as a string; for Raw, the value itself.
Value apply_quoting(Quoting quoting, const Pool& pool, std::size_t site, Value value);

// Appends the quoted text. It faults only on the character U+0000, which SQL and the shell cannot hold.
void append_quoted(Quoting quoting, const Pool& pool, Value value, Buffer& buffer, std::size_t site = Fault::NO_SITE);

void append_json(std::string_view text, Buffer& buffer);
// A cell of a CSV file. Tabs, semicolons and bars are quoted too, since readers take them for separators.
void append_csv(std::string_view text, bool must_quote, Buffer& buffer);

}  // namespace ordlog
