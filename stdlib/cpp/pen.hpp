// Writes pieces of text with their indentation, as bytes or as the rows of a relation.
#pragma once

#include "pool.hpp"
#include "quoting.hpp"
#include "rows.hpp"

namespace ordlog {

// Collects pieces: each row is the partition, a key that counts up, and the piece.
struct Collector {
  Rows& rows;
  const Value* partition;
  std::int64_t key;

  void add(const Pool& pool, std::string_view text, Value value);
};

class Pen {
 public:
  Pen(const Pool& pool, Buffer& text, Collector* pieces) : buffer(text), collector(pieces), pool_(pool) {}

  // Changes whenever the pen leaves a trace, be it only an empty piece.
  std::uint64_t traces() const { return collector ? collector->rows.values.size() : writes; }
  // Whether several pieces may be appended to the buffer, and then be `written` as one.
  bool is_plain() const { return indent.empty() && !collector; }
  void unindent(std::size_t bytes);
  void verbatim(std::string_view text);
  void value(Value value, Quoting quoting);
  // The buffer holds a piece from `start` on. `value` is that piece, or ABSENT if it is just this text.
  void written(std::size_t start, Value value);

  Buffer& buffer;
  Collector* const collector;
  Buffer indent;
  // Counts the writes that were not empty.
  std::uint64_t writes = 0;
  bool ends_line = false;

 private:
  const Pool& pool_;
  // The current line still lacks the indentation from here on.
  std::size_t owed_ = 0;
};

}  // namespace ordlog
