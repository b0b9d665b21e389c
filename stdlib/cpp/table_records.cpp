// Splits text into records and cells. The text always ends with a line end, and PADDING bytes follow it.
#pragma once

#include "table_encoding.cpp"

namespace ordlog::reading {

// Lets every search read whole words.
inline constexpr std::size_t PADDING = 24;
inline constexpr std::uint64_t EACH_BYTE = 0x0101'0101'0101'0101;

struct Dialect {
  char separator;
  // A quote at the start of a cell opens it, as in CSV.
  bool quotes;
};

constexpr bool is_line_end(char byte) { return byte == '\n' || byte == '\r'; }

ORDLOG_INLINE Text between(const char* start, const char* end) {
  return {start, static_cast<std::size_t>(end - start)};
}

inline ORDLOG_NOINLINE const char* find_quote(Text text) {
  return text.empty() ? nullptr : static_cast<const char*>(std::memchr(text.data(), '"', text.size()));
}

// The first separator or control character up to carriage return, eight bytes at a time.
ORDLOG_INLINE const char* next_stop(const char* at, char separator) {
  for (;; at += 8) {
    const std::uint64_t word = word_at(at), other = word ^ EACH_BYTE * static_cast<unsigned char>(separator);
    const std::uint64_t stops = (((word - EACH_BYTE * 14) & ~word) | ((other - EACH_BYTE) & ~other)) & EACH_BYTE << 7;
    if (stops != 0) return at + (__builtin_ctzll(stops) >> 3);
  }
}

inline ORDLOG_NOINLINE const char* cell_end(const char* at, char separator) {
  for (;; ++at) {
    at = next_stop(at, separator);
    if (*at == separator || is_line_end(*at)) return at;
  }
}

// The start of the line after the line end at `at`.
ORDLOG_INLINE const char* after_line_end(const char* at) { return at + 1 + (at[0] == '\r' && at[1] == '\n'); }

inline const char* next_line(const char* start) { return after_line_end(cell_end(start, '\n')); }

inline ORDLOG_NOINLINE std::size_t count_lines(Text text) {
  std::size_t count = 0;
  char before = 0;
  for (const char byte : text) {
    count += byte == '\r' || (byte == '\n' && before != '\r');
    before = byte;
  }
  return count;
}

// The quote that closes the cell opened at `open`, or null.
inline ORDLOG_NOINLINE const char* closing_quote(const char* open, const char* end) {
  for (const char* at = open + 1;; at += 2) {
    at = find_quote(between(at, end));
    if (at == nullptr || at + 1 == end || at[1] != '"') return at;
  }
}

// The length of the records that are whole, in text (with no padding) whose continuation is still unread.
inline ORDLOG_NOINLINE std::size_t whole_records(Text text, Dialect dialect) {
  // A last carriage return may be half of a line end.
  if (!text.empty() && text.back() == '\r') text.remove_suffix(1);
  if (!dialect.quotes || find_quote(text) == nullptr) {
    while (!text.empty() && !is_line_end(text.back())) text.remove_suffix(1);
    return text.size();
  }
  const char *whole = text.data(), *const end = whole + text.size();
  for (const char* at = whole; at < end; ++at) {
    if (is_line_end(*at)) {
      whole = at + 1;
    } else if (*at == '"' && (at == whole || at[-1] == dialect.separator)) {
      at = closing_quote(at, end);
      if (at == nullptr) break;
    }
  }
  return between(text.data(), whole).size();
}

struct Cell {
  // With its inner quotes still doubled.
  Text raw;
  bool quoted;

  ORDLOG_NOINLINE Text content(Buffer& scratch) const {
    if (!quoted || find_quote(raw) == nullptr) return raw;
    scratch.clear();
    for (std::size_t at = 0; at < raw.size(); at += 1 + (raw[at] == '"')) scratch.push_back(raw[at]);
    return scratch.view();
  }

  ORDLOG_NOINLINE bool is_blank() const {
    for (const char byte : raw) {
      if (byte != ' ' && byte != '\t') return false;
    }
    return true;
  }
};

// Why a record ends early, with the cell at fault as its last.
enum class Flaw { None, UnclosedQuote, TextAfterQuote };

struct Record {
  Array<Cell> cells;
  const char* start = nullptr;
  // Where the next record starts.
  const char* end = nullptr;
  Flaw flaw = Flaw::None;

  ORDLOG_NOINLINE void split(const char* at, const char* text_end, Dialect dialect) {
    cells.clear();
    start = at;
    flaw = Flaw::None;
    for (;; ++at) {
      const Cell cell = *at == '"' && dialect.quotes ? quoted_cell(at, text_end, dialect.separator)
                                                     : Cell{between(at, cell_end(at, dialect.separator)), false};
      cells.push_back(cell);
      at = cell.raw.data() + cell.raw.size() + cell.quoted;
      if (flaw != Flaw::None || *at != dialect.separator) break;
    }
    end = flaw == Flaw::None ? after_line_end(at) : next_line(at);
  }

  // How many lines it spans.
  std::size_t lines() const {
    std::size_t count = 1;
    for (const Cell& cell : cells) count += cell.quoted ? count_lines(cell.raw) : 0;
    return count;
  }

  // How many cells are not blank.
  ORDLOG_COLD std::size_t filled() const {
    std::size_t count = 0;
    for (const Cell& cell : cells) count += !cell.is_blank();
    return count;
  }

  // How many cells there are, not counting blank ones at the end.
  ORDLOG_NOINLINE std::size_t extent() const {
    std::size_t count = cells.size();
    while (count > 0 && cells[count - 1].is_blank()) --count;
    return count;
  }

 private:
  Cell quoted_cell(const char* open, const char* text_end, char separator) {
    const char* close = closing_quote(open, text_end);
    if (close != nullptr && (close[1] == separator || is_line_end(close[1]))) return {between(open + 1, close), true};
    // Many programs write tabs and no quoting, and then a cell may well start with a "quoted" word.
    const char* stop = cell_end(open, separator);
    if (close == nullptr || count_lines(between(open, close)) > 0) {
      flaw = Flaw::UnclosedQuote;
    } else if (separator != '\t' || close >= stop) {
      flaw = Flaw::TextAfterQuote;
    }
    return {between(open, stop), false};
  }
};

}  // namespace ordlog::reading
