#include "terminal.hpp"

#include <cstdio>

namespace ordlog {

// The cells of a terminal that a code point takes.
ORDLOG_API ORDLOG_COLD std::size_t cells_of(std::uint32_t code) {
  static constexpr std::uint32_t RANGES[][3] = {
      {0x300, 0x36F, 0},   {0x1100, 0x115F, 2}, {0x1AB0, 0x1AFF, 0}, {0x1DC0, 0x1DFF, 0},   {0x200B, 0x200F, 0},
      {0x20D0, 0x20FF, 0}, {0x2E80, 0xA4CF, 2}, {0xAC00, 0xD7A3, 2}, {0xF900, 0xFAFF, 2},   {0xFE00, 0xFE0F, 0},
      {0xFE30, 0xFE6F, 2}, {0xFF00, 0xFF60, 2}, {0xFFE0, 0xFFE6, 2}, {0x1F300, 0x1FAFF, 2}, {0x20000, 0x3FFFD, 2}};
  for (const auto& range : RANGES) {
    if (code <= range[1]) return code >= range[0] ? range[2] : 1;
  }
  return 1;
}

// Makes `cell` a value with its control characters spelled out, so that data cannot command the terminal.
// Returns the cells that it takes.
ORDLOG_API ORDLOG_COLD std::size_t make_visible(const Pool& pool, Value value, Buffer& cell) {
  cell.clear();
  if (!value.is_string()) {
    pool.print(value, cell);
    return cell.size();
  }
  const std::string_view text = pool.text(value);
  std::size_t width = 0;
  for (std::size_t at = 0, size = 1; at < text.size(); at += size) {
    std::uint32_t code = static_cast<unsigned char>(text[at]);
    size = code < 0x80 ? 1 : code < 0xE0 ? 2 : code < 0xF0 ? 3 : 4;
    if (size > 1) code &= 0x7Fu >> size;
    for (std::size_t next = 1; next < size; ++next) code = code << 6 | (text[at + next] & 0x3F);
    const bool is_control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    char escape[16] = {'\\', code == '\n' ? 'n' : code == '\r' ? 'r' : code == '\t' ? 't' : '\0'};
    if (is_control && escape[1] == '\0') std::snprintf(escape, sizeof escape, "\\u{%x}", code);
    cell.add({is_control ? escape : std::string_view(text.data() + at, size)});
    width += is_control ? std::strlen(escape) : cells_of(code);
  }
  return width;
}

ORDLOG_API ORDLOG_COLD void write_aligned(const Pool& pool, const Rows& rows, std::size_t arity, Words headings,
                                          Sink& sink) {
  // A column that is wider overflows, so that one long text does not pad every row.
  constexpr std::size_t WIDEST = 100;
  struct Column {
    Value heading, rule;
    std::size_t width;
    bool to_the_right;
  };
  Array<Column> columns;
  Buffer cell;
  const Value nil = pool.string("nil");
  const std::size_t count = rows.size(), skipped = rows.width - arity;
  for (std::size_t index = 0; index < arity; ++index) {
    const Value heading =
        index < headings.size() ? pool.string(headings.begin()[index]) : small(static_cast<int>(index) + 1);
    std::size_t width = make_visible(pool, heading, cell);
    bool has_number = false, has_text = false;
    for (std::size_t row = 0; row < count; ++row) {
      const Value value = rows.row(row)[skipped + index];
      const std::size_t needed = make_visible(pool, value, cell);
      if (needed > width) width = needed;
      (value.is_number() ? has_number : has_text) |= value != nil;
    }
    if (width > WIDEST) width = WIDEST;
    cell.clear();
    cell.repeat('-', width);
    columns.push_back({heading, pool.string(cell.view()), width, has_number && !has_text});
  }
  for (std::size_t line = 0; line < count + 2; ++line) {
    for (std::size_t index = 0, blanks = 0; index < arity; ++index) {
      const Column& column = columns[index];
      const Value value = line == 0 ? column.heading : line == 1 ? column.rule : rows.row(line - 2)[skipped + index];
      const std::size_t width = make_visible(pool, value, cell),
                        spare = column.width > width ? column.width - width : 0;
      sink.buffer.repeat(' ', blanks + (column.to_the_right ? spare : 0));
      sink.buffer.add({cell.view()});
      blanks = (column.to_the_right ? 0 : spare) + 2;
    }
    sink.buffer.add({"\n"});
    sink.spill();
  }
}

}  // namespace ordlog
