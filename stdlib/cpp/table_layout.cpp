// Works out from the head of a file its separator, its header, and which cell holds each column.
#pragma once

#include "table_cells.cpp"
#include "table_records.cpp"

namespace ordlog::reading {

// How many records are looked at to find a header or a separator.
inline constexpr std::size_t SAMPLE_RECORDS = 50;
inline constexpr std::size_t MOST_HEADINGS_SHOWN = 30;

// What a file's ending says. Facts have tabs, and no quoting.
enum class TextFormat { Facts, Tsv, Csv, Unknown };

constexpr Dialect likeliest(TextFormat format) {
  return {format == TextFormat::Csv ? ',' : '\t', format != TextFormat::Facts};
}

struct Layout {
  Dialect dialect;
  // The offset and the line of the first record after the header.
  std::size_t start, line;
  // For each declared column, the position of its cell.
  Array<std::size_t> positions;
  // A row has from `fewest` to `most` cells, and those beyond `named` are blank.
  std::size_t fewest, named, most;
  // The number of cells and the line end that most rows will have.
  std::size_t usual;
  char line_end;
};

inline ORDLOG_COLD String show_separator(char separator) {
  return separator == '\t' ? join({"tabs"}) : show_cell({&separator, 1});
}

inline ORDLOG_COLD bool same_heading(Text one, Text other) {
  return folded_heading(one).view() == folded_heading(other).view();
}

// A record that may be the header.
struct Candidate {
  Dialect dialect;
  const char* start = nullptr;
  // How many of the declared columns it names.
  std::size_t found = 0;
  // More than one cell is filled.
  bool is_wide = false;

  bool beats(const Candidate& other) const {
    return other.start == nullptr || 2 * found + is_wide > 2 * other.found + other.is_wide;
  }
};

class Sample {
 public:
  // `text` is the head of the file, with padding after it.
  ORDLOG_COLD Sample(Text text, Text name, plan::List<plan::Column> columns, TextFormat format)
      : text_(text), name_(name), columns_(columns), start_(text.data()), quotes_(format != TextFormat::Facts) {
    separators_ = !quotes_ ? "\t" : format == TextFormat::Csv ? ",;\t|" : "\t,;|";
    if (quotes_ && names_separator()) {
      separators_ = {start_ + 4, 1};
      start_ = next_line(start_);
    }
  }

  ORDLOG_COLD void find_layout(Layout& layout) {
    const char* start = start_;
    layout.fewest = layout.named = columns_.size();
    layout.positions.resize(columns_.size());
    for (std::size_t index = 0; index < columns_.size(); ++index) layout.positions[index] = index;
    if (columns_.begin()->heading.empty()) {
      layout.dialect = separator(layout);
    } else {
      start = read_header(layout);
    }
    layout.start = between(text_.data(), start).size();
    layout.line = line(start);
    layout.line_end = '\n';
    // Spare separators are padding only if every row has them. Else one may have shifted a row's cells.
    layout.usual = layout.named;
    for (rewind(start, layout.dialect); advance() && record_.flaw == Flaw::None;) {
      const char* end = record_.end;
      if (count_ == 1 && (end[-1] == '\r' || (end - text_.data() > 1 && end[-2] == '\r'))) layout.line_end = '\r';
      if (count_ == 1 || record_.cells.size() < layout.usual) layout.usual = record_.cells.size();
    }
    if (layout.usual < layout.fewest) layout.usual = layout.fewest;
    layout.most = layout.usual > layout.named ? layout.usual : layout.named;
  }

 private:
  // Whether the first line is a spreadsheet's `sep=;`.
  ORDLOG_COLD bool names_separator() const {
    if (!is_word({start_, 4}, "sep=") || start_[4] == 0 || std::strchr("\t ,;|:^~", start_[4]) == nullptr) return false;
    const char* after = start_ + 4;
    while (*after == start_[4]) ++after;
    return is_line_end(*after);
  }

  std::size_t line(const char* at) const { return 1 + count_lines(between(text_.data(), at)); }

  [[noreturn]] ORDLOG_COLD void refuse(const char* at, Words message) const {
    fail_in_place(join({name_, ":", counted(line(at))}), message);
  }

  void rewind(const char* start, Dialect dialect) {
    record_.end = start;
    dialect_ = dialect;
    count_ = 0;
  }

  // Moves to the next of the first records that are not blank.
  ORDLOG_COLD bool advance() {
    const char* end = text_.data() + text_.size();
    while (record_.end < end && count_ < SAMPLE_RECORDS) {
      record_.split(record_.end, end, dialect_);
      if (record_.extent() > 0) return ++count_;
    }
    return false;
  }

  ORDLOG_COLD bool fits_types(const Layout& layout) const {
    const std::size_t* position = layout.positions.data();
    for (const plan::Column& column : columns_) {
      const NotNumber why = judge_number(record_.cells[*position++].raw);
      const bool may_miss = why == NotNumber::Missing && column.kind == plan::Type::OptionalNumber;
      if (column.kind != plan::Type::String && why != NotNumber::None && !may_miss) return false;
    }
    return true;
  }

  // With no header, the dialect under which the longest run of first records has the declared columns.
  ORDLOG_COLD Dialect separator(const Layout& layout) {
    const std::size_t width = columns_.size();
    Dialect best{separators_[0], quotes_};
    if (width == 1 || separators_.size() == 1) return best;
    std::size_t best_score = 0;
    bool has_rival = false;
    for (const char separator : separators_) {
      std::size_t score = 0;
      for (rewind(start_, {separator, quotes_}); advance();) {
        bool stray_quote = false;
        for (const Cell& cell : record_.cells)
          stray_quote = stray_quote || (!cell.quoted && find_quote(cell.raw) != nullptr);
        if (record_.flaw != Flaw::None || record_.cells.size() < width || record_.extent() > width) break;
        if (separator == '\t' && count_ == 1 && (separators_[0] == '\t' || !stray_quote)) return dialect_;
        score += stray_quote ? 1 : 2u + fits_types(layout);
        // What follows a stray quote may be the inside of a cell.
        if (stray_quote) break;
      }
      has_rival = score <= best_score && (has_rival || (score == best_score && score > 0 && separator == ';'));
      if (score > best_score) {
        best = dialect_;
        best_score = score;
      }
    }
    if (!has_rival) return best;
    refuse(start_, {"the cells may be separated by ", show_separator(best.separator),
                    " or by ';'; say which in a first line such as sep=;"});
  }

  // A cell of the record at hand, until the next call.
  ORDLOG_COLD Text heading(std::size_t position) {
    return decode_text(record_.cells[position].content(unquoted_), decoded_);
  }

  ORDLOG_COLD Candidate candidate() {
    Candidate candidate{dialect_, record_.start, 0, record_.filled() > 1};
    if (record_.flaw != Flaw::None) return candidate;
    // Folded headings have no line feed, so it can mark them off.
    Buffer headings;
    headings.add({"\n"});
    for (std::size_t position = 0; position < record_.cells.size(); ++position) {
      headings.add({folded_heading(heading(position)).view(), "\n"});
    }
    for (const plan::Column& column : columns_) {
      candidate.found += headings.view().find(join({"\n", folded_heading(column.heading).view(), "\n"})) != Text::npos;
    }
    return candidate;
  }

  // The first record that names every column, or else the one that comes closest.
  ORDLOG_COLD Candidate closest(char separator) {
    Candidate best{};
    for (rewind(start_, {separator, quotes_}); advance();) {
      const bool was_complete = best.found == columns_.size();
      // A record of one cell gives way to a wider one, since a title may be the very word that is sought.
      if (const Candidate next = candidate(); next.beats(best)) best = next;
      if (was_complete) break;
    }
    return best;
  }

  // Returns where the rows start.
  ORDLOG_COLD const char* read_header(Layout& layout) {
    Candidate best{};
    for (const char separator : separators_) {
      const Candidate next = closest(separator);
      if (next.start != nullptr && next.beats(best) && !(best.found == columns_.size() && next.start > best.start))
        best = next;
    }
    if (best.start == nullptr)
      refuse(start_, {"the file is empty, so there is no column ", show_text(columns_.begin()->heading)});
    rewind(best.start, best.dialect);
    advance();
    layout.dialect = best.dialect;
    layout.named = record_.cells.size();
    layout.fewest = record_.extent();
    std::size_t* next = layout.positions.data();
    for (const plan::Column& column : columns_) {
      const std::size_t found = *next++ = position(column.heading, best);
      if (found >= layout.fewest) layout.fewest = found + 1;
    }
    const char* end = record_.end;
    check_title(best, layout);
    return end;
  }

  ORDLOG_COLD std::size_t position(Text wanted, const Candidate& header) {
    Array<std::size_t> found;
    for (std::size_t at = 0; at < record_.cells.size(); ++at) {
      if (same_heading(heading(at), wanted)) found.push_back(at);
    }
    // Only a program that tells two such headings apart itself may choose by their spelling.
    for (const plan::Column& other : columns_) {
      if (found.size() < 2 || other.heading == wanted || !same_heading(other.heading, wanted)) continue;
      std::size_t kept = 0;
      for (const std::size_t at : found) {
        if (heading(at) == wanted) found[kept++] = at;
      }
      found.truncate(kept);
    }
    if (record_.flaw != Flaw::None && !is_json())
      refuse(header.start, {"a quote in the header is not closed where its cell ends"});
    if (found.size() == 1 && record_.flaw == Flaw::None) return found[0];
    if (found.size() > 1) {
      refuse(header.start, {"columns ", counted(found[0] + 1), " and ", counted(found[1] + 1), " are both called ",
                            show_text(wanted), "; rename one"});
    }
    if (is_json()) refuse(header.start, {"this looks like JSON, which `ordlog run` reads from a .json or .jsonl file"});
    Buffer list;
    for (std::size_t at = 0; at < record_.cells.size() && at < MOST_HEADINGS_SHOWN; ++at) {
      list.add({at == 0 ? "" : ", ", show_text(heading(at))});
    }
    refuse(header.start, {"there is no column ", show_text(wanted), "; the columns are ", list.view(),
                          record_.cells.size() > MOST_HEADINGS_SHOWN ? ", ..." : "",
                          header.found > 0 ? "" : "; if the file has no header, declare the input without names"});
  }

  ORDLOG_COLD bool is_json() const {
    const char* at = text_.data() + std::strspn(text_.data(), " \t\r\n[");
    return *at == '{' && at[1 + std::strspn(at + 1, " \t\r\n[")] == '"';
  }

  // What stands above the header is skipped, so it must not pass for data.
  ORDLOG_COLD void check_title(const Candidate& header, const Layout& layout) {
    bool has_number = false;
    for (const plan::Column& column : columns_) has_number = has_number || column.kind == plan::Type::Number;
    for (rewind(start_, header.dialect); has_number && advance() && record_.start < header.start;) {
      if (record_.cells.size() == layout.named && record_.filled() > 1 && fits_types(layout)) {
        refuse(record_.start,
               {"this row looks like data, but the header is below it, in line ", counted(line(header.start))});
      }
    }
  }

  Text text_, name_;
  plan::List<plan::Column> columns_;
  // After a `sep=` line.
  const char* start_;
  bool quotes_;
  // The likeliest first.
  Text separators_;
  // The record at hand, how it was split, and its number among those that are not blank.
  Record record_;
  Dialect dialect_{};
  std::size_t count_ = 0;
  Buffer unquoted_, decoded_;
};

}  // namespace ordlog::reading
