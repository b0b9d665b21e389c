#include "formats.hpp"
#include "quoting.hpp"

#include <strings.h>

namespace ordlog {

ORDLOG_API ORDLOG_COLD RowFormat format_of_path(std::string_view path) {
  const char* const endings[] = {".tsv", ".csv", ".facts", ".jsonl"};
  for (int index = 0; index < 4; ++index) {
    const std::size_t size = std::strlen(endings[index]);
    if (path.size() >= size && strncasecmp(path.data() + path.size() - size, endings[index], size) == 0) {
      return static_cast<RowFormat>(index);
    }
  }
  fail({"cannot export to ", show_text(path), ": the ending must be .tsv, .csv, .facts or .jsonl"});
}

struct RowWriter {
  RowFormat format;
  const Pool& pool;
  std::size_t arity;
  Words keys;
  Buffer& buffer;
  bool starts_file = true;

  static bool looks_encoded(std::string_view text) {
    return (text.size() >= 3 && std::memcmp(text.data(), "\xEF\xBB\xBF", 3) == 0) || has_any(text, 0xFFFF'FFFF);
  }

  // Whether a row would pass for an empty one, a sign of another encoding or a `sep=` line.
  ORDLOG_NOINLINE bool is_fragile(const Value* cells) const {
    const std::string_view first = pool.text(cells[0]);
    const bool names_separator = starts_file && first.size() >= 4 && strncasecmp(first.data(), "sep=", 4) == 0;
    if (names_separator || (starts_file && looks_encoded(first))) return true;
    for (std::size_t index = 0; index < arity; ++index) {
      if (!cells[index].is_string() || pool.text(cells[index]).find_first_not_of(' ') != first.npos) return false;
    }
    return true;
  }

  // With `fragile`, a reader would skip or misread the cell unless it is quoted.
  void append_cell(std::string_view text, bool fragile) {
    if (format == RowFormat::JsonLines) return append_json(text, buffer);
    if (format == RowFormat::Csv) return append_csv(text, fragile, buffer);
    if (format == RowFormat::Tsv) return append_tabbed(text, fragile, buffer);
    if (has_any(text, TAB_OR_BREAK) || (fragile && looks_encoded(text))) {
      fail({"a .facts file has no quoting, so it cannot hold ", show_text(text), "; use .tsv"});
    }
    buffer.append(text);
  }

  ORDLOG_NOINLINE void append_row(const Value* cells) {
    const bool is_json = format == RowFormat::JsonLines;
    if (is_json) buffer.push_back(keys.size() == 0 ? '[' : '{');
    for (std::size_t index = 0; index < arity; ++index) {
      if (index > 0) buffer.push_back(is_json || format == RowFormat::Csv ? ',' : '\t');
      if (is_json && index < keys.size()) {
        append_json(keys.begin()[index], buffer);
        buffer.push_back(':');
      }
      if (cells[index].is_string()) {
        append_cell(pool.text(cells[index]), index == 0 && is_fragile(cells));
      } else {
        pool.print(cells[index], buffer);
      }
    }
    if (is_json) buffer.push_back(keys.size() == 0 ? ']' : '}');
    buffer.push_back('\n');
    starts_file = false;
  }
};

ORDLOG_API ORDLOG_NOINLINE void write_rows(RowFormat format, const Pool& pool, const Rows& rows, std::size_t arity,
                                           Words headings, Sink& sink) {
  RowWriter writer{format, pool, arity, headings, sink.buffer};
  if (format != RowFormat::JsonLines && headings.size() != 0) {
    Array<Value> header;
    for (const std::string_view heading : headings) header.push_back(pool.string(heading));
    writer.append_row(header.data());
  }
  for (const Value* row = rows.values.begin(); row != rows.values.end(); row += rows.width) {
    writer.append_row(row + rows.width - arity);
    sink.spill();
  }
}

}  // namespace ordlog
