// Turns one block of records into values. Plain rows take a tight loop; all others, and every fault, the full one.
#pragma once

#include "table_layout.cpp"
#include "table_strings.cpp"

namespace ordlog::reading {

// What to do with one cell of a plain row.
struct Step {
  static constexpr std::size_t UNREAD = ~std::size_t{0};
  // The declared column that the cell fills, or UNREAD.
  std::size_t column;
  bool is_number;
  // The byte that must follow the cell.
  char stop;
  // The column is declared, but nothing reads it.
  bool is_unused;
};

// The number that the first `count` bytes make, from 1 to 8 of them, each holding a digit's value.
ORDLOG_INLINE std::int32_t from_digits(std::uint64_t digits, std::size_t count) {
  const std::uint64_t pairs = (digits << (64 - 8 * count)) * ((10 << 8) + 1) >> 8 & 0x00FF'00FF'00FF'00FF;
  const std::uint64_t fours = pairs * ((100 << 16) + 1) >> 16 & 0x0000'FFFF'0000'FFFF;
  return static_cast<std::int32_t>(fours * ((std::uint64_t{10'000} << 32) + 1) >> 32);
}

// The warning about a row of totals needs its label, whatever column that is in.
constexpr bool may_say_total(char first) { return (first | 32) == 't' || (first | 32) == 'g'; }

class Parser {
 public:
  // The block's rows, with a gap for the number of each if the input is numbered.
  Array<Value> rows;
  // The lines of the block before the record at hand.
  std::size_t lines = 0;
  Evidence evidence;
  // The record at hand would make a good header.
  bool met_headings = false;

  ORDLOG_COLD Parser(const Pool& pool, const plan::Input& input, const Layout& layout, Encoding encoding)
      : pool_(pool), input_(input), layout_(layout), encoding_(encoding) {
    steps_.assign(layout.usual, {Step::UNREAD, false, layout.dialect.separator, false});
    steps_.back().stop = layout.line_end;
    for (std::size_t column = 0; column < input.columns.size() && !steps_.empty(); ++column) {
      Step& step = steps_[layout.positions[column]];
      if (step.column != Step::UNREAD || layout.usual > layout.named) steps_.clear();
      step = {column, kind(column) != plan::Type::String, step.stop, false};
    }
    for (const std::size_t column : input.unused) {
      if (!steps_.empty()) steps_[layout.positions[column]].is_unused = true;
    }
  }

  // After a fault, `lines` tells its place.
  ORDLOG_NOINLINE void parse(Text text) {
    const std::size_t gap = input_.numbered, width = input_.columns.size() + gap;
    const char *at = text.data(), *const end = at + text.size();
    rows.clear();
    lines = 0;
    may_skip_ = input_.unused.size() != 0 && is_ascii(text);
    while (at < end) {
      if (strings_.is_full()) strings_.settle(pool_, rows.data());
      const std::size_t filled = rows.size();
      Value* row = rows.extend(width) + gap;
      if (const char* next = plain_row(at, row)) {
        at = next;
        ++lines;
        continue;
      }
      strings_.forget(at);
      rows.truncate(filled);
      record_.split(at, end, layout_.dialect);
      if (any_row(row)) rows.truncate(filled + width);
      lines += record_.lines();
      at = record_.end;
    }
    strings_.settle(pool_, rows.data());
  }

 private:
  plan::Type kind(std::size_t column) const { return input_.columns.begin()[column].kind; }
  Text heading(std::size_t column) const { return input_.columns.begin()[column].heading; }

  // Reads a row with the usual cells and no quotes, and returns where the next one starts, or else null.
  ORDLOG_INLINE const char* plain_row(const char* at, Value* row) try {
    const Dialect dialect = layout_.dialect;
    if (static_cast<unsigned char>(*at) <= ' ' || *at == dialect.separator || steps_.empty()) return nullptr;
    for (const Step step : steps_) {
      if (step.is_number) {
        const std::uint64_t digits = word_at(at) ^ EACH_BYTE * 0x30;
        const std::uint64_t others = (digits | (digits + EACH_BYTE * 6)) & EACH_BYTE * 0xF0;
        const std::size_t count = others == 0 ? 8 : static_cast<unsigned>(__builtin_ctzll(others)) / 8;
        if (ORDLOG_LIKELY(count > 0 && at[count] == step.stop)) {
          row[step.column] = small(from_digits(digits, count));
          at += count + 1;
          continue;
        }
      }
      const char* end = next_stop(at, dialect.separator);
      if (*end != step.stop || (*at == '"' && dialect.quotes)) return nullptr;
      if (step.is_unused && may_skip_ && !may_say_total(*at)) {
        row[step.column] = ABSENT;
      } else if (step.column != Step::UNREAD && (step.is_number || !defer(between(at, end), row + step.column))) {
        row[step.column] = value(step.column, between(at, end));
      }
      at = end + 1;
    }
    return after_line_end(at - 1);
  } catch (const Fault&) {
    return nullptr;
  }

  // Reads the record at hand, and tells whether it is a row.
  ORDLOG_NOINLINE bool any_row(Value* row) {
    const std::size_t count = record_.cells.size(), extent = record_.extent();
    const bool fits = count >= layout_.fewest && count <= layout_.most && extent <= layout_.named;
    if ((extent == 0 && !(fits && is_blank_on_purpose())) || is_end_mark()) return false;
    if (!fits || record_.flaw != Flaw::None) refuse_shape();
    try {
      for (std::size_t column = 0; column < input_.columns.size(); ++column) {
        const Cell& cell = record_.cells[layout_.positions[column]];
        const Text content = cell.content(unquoted_);
        const bool is_verbatim = kind(column) == plan::Type::String && content.size() == cell.raw.size();
        if (!is_verbatim || !defer(content, row + column)) row[column] = value(column, content);
      }
    } catch (const Fault&) {
      met_headings = looks_like_header();
      throw;
    }
    return true;
  }

  ORDLOG_COLD std::size_t columns_of(plan::Type wanted) const {
    std::size_t count = 0;
    for (const plan::Column& column : input_.columns) count += column.kind == wanted;
    return count;
  }

  // A record of blank cells is a row only if the columns can hold it, and no spreadsheet writes an empty row so.
  ORDLOG_COLD bool is_blank_on_purpose() const {
    std::size_t quoted = 0, spaces = 0;
    for (const Cell& cell : record_.cells) {
      quoted += cell.quoted;
      spaces += cell.raw.size();
    }
    const bool all_strings = columns_of(plan::Type::String) == input_.columns.size();
    return (all_strings && (spaces > 0 || !layout_.dialect.quotes)) ||
           (quoted == 1 && columns_of(plan::Type::Number) == 0);
  }

  // Old Windows tools end a file with Ctrl-Z.
  bool is_end_mark() const {
    return record_.start[0] == 0x1A && is_line_end(record_.start[1]) &&
           !(layout_.named == 1 && kind(0) == plan::Type::String);
  }

  ORDLOG_COLD bool looks_like_header() const {
    if (!heading(0).empty() || columns_of(plan::Type::String) == input_.columns.size()) return false;
    for (std::size_t column = 0; column < input_.columns.size(); ++column) {
      const Text cell = record_.cells[column].raw;
      if (judge_number(cell) != NotNumber::Text || within(byte_at(cell, 0), '0', '9')) return false;
    }
    return true;
  }

  [[noreturn]] ORDLOG_COLD void refuse_shape() const {
    const std::size_t count = record_.cells.size();
    if (record_.flaw != Flaw::None) {
      fail({cell_label(count - 1, "", record_.cells.back().raw),
            record_.flaw == Flaw::UnclosedQuote ? "whose quote is not closed" : "with text after its closing quote",
            "; double the quotes inside a cell, or use a .facts file, which has no quoting"});
    }
    fail({"this row has ", counted(count), count == 1 ? " cell" : " cells", " separated by ",
          show_separator(layout_.dialect.separator), ", but ", heading(0).empty() ? input_.name : "the header", " has ",
          counted(count < layout_.fewest ? layout_.fewest : layout_.named),
          count > layout_.named && layout_.dialect.quotes ? "; a cell that holds the separator needs quotes" : ""});
  }

  [[noreturn]] ORDLOG_COLD void refuse_cell(std::size_t column, Text cell, const char* cause) const {
    fail({cell_label(layout_.positions[column], heading(column), cell), cause});
  }

  ORDLOG_INLINE bool defer(Text cell, const Value* target) {
    return strings_.defer(cell, static_cast<std::size_t>(target - rows.data()));
  }

  ORDLOG_NOINLINE Value value(std::size_t column, Text cell) {
    if (kind(column) == plan::Type::String) return string(column, cell);
    Number number;
    Trait seen = NO_TRAIT;
    const NotNumber why = read_number(cell, number, seen);
    if (why == NotNumber::Missing && kind(column) == plan::Type::OptionalNumber) return pool_.string("nil");
    if (why != NotNumber::None) refuse_cell(column, cell, explain_not_number(why));
    if (seen != NO_TRAIT && !evidence.first[seen].happened()) note(seen, column, cell);
    return pool_.number(number);
  }

  ORDLOG_NOINLINE Value string(std::size_t column, Text cell) {
    const Trait seen = is_utf8(cell) ? UTF8 : WINDOWS;
    if (seen == WINDOWS && (encoding_ != Encoding::Unmarked || !looks_like_windows_1252(cell))) {
      refuse_cell(column, cell,
                  encoding_ == Encoding::Unmarked
                      ? "which is neither UTF-8 nor Western text in Windows-1252; save the file as UTF-8"
                  : encoding_ == Encoding::Utf8 ? "which is not UTF-8, as the file's byte-order mark says it is"
                                                : "which has half a character of UTF-16");
    }
    if (!evidence.first[seen].happened() && !is_ascii(cell)) note(seen, column, cell);
    return pool_.string(seen == UTF8 ? cell : decode_text(cell, decoded_));
  }

  ORDLOG_COLD void note(Trait seen, std::size_t column, Text cell) {
    evidence.first[seen] = {lines, layout_.positions[column], heading(column), {}};
    evidence.first[seen].cell.append(cell);
  }

  const Pool& pool_;
  const plan::Input& input_;
  const Layout& layout_;
  Encoding encoding_;
  // Empty if no row is plain.
  Array<Step> steps_;
  // The block is ASCII, so an unused cell needs no check.
  bool may_skip_ = false;
  Record record_;
  Strings strings_;
  Buffer unquoted_, decoded_;
};

}  // namespace ordlog::reading
