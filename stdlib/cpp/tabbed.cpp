#include "tabbed.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE bool has_any(std::string_view text, std::uint64_t set) {
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte < 64 && (set >> byte & 1) != 0) return true;
  }
  return false;
}

ORDLOG_API ORDLOG_NOINLINE void enclose(std::string_view text, char quote, std::string_view escaped, Buffer& buffer) {
  buffer.push_back(quote);
  for (const char byte : text) byte == quote ? buffer.append(escaped) : buffer.push_back(byte);
  buffer.push_back(quote);
}

ORDLOG_API ORDLOG_NOINLINE void append_tabbed(std::string_view text, bool must_quote, Buffer& buffer) {
  must_quote = must_quote || has_any(text, TAB_OR_BREAK) || (!text.empty() && text[0] == '"');
  must_quote ? enclose(text, '"', "\"\"", buffer) : buffer.append(text);
}

ORDLOG_API ORDLOG_NOINLINE void write_tabbed(const Pool& pool, const Rows& rows, std::size_t arity, Sink& sink) {
  for (const Value* row = rows.values.begin(); row != rows.values.end(); row += rows.width) {
    for (const Value *end = row + rows.width, *cell = end - arity; cell != end; ++cell) {
      cell->is_string() ? append_tabbed(pool.text(*cell), false, sink.buffer) : pool.print(*cell, sink.buffer);
      sink.buffer.push_back(cell + 1 == end ? '\n' : '\t');
    }
    sink.spill();
  }
}

}  // namespace ordlog
