// Turns a stream of bytes into blocks of whole records, so that no file is ever held whole.
#pragma once

#include "table_records.cpp"

#include <cerrno>
#include <unistd.h>

namespace ordlog::reading {

using namespace std::string_view_literals;

// The layout is judged by the head of the file, which has at least so many bytes, and lines of whole records.
inline constexpr std::size_t HEAD_BYTES = 16 << 10, HEAD_LINES = 8;

// How files start that are no text tables, and what to do about them.
inline constexpr Text SIGNATURES[][2] = {
    {"PK\x03\x04", "this is a workbook or an archive, not a text table; save it as CSV"},
    {"\xD0\xCF\x11\xE0", "this is a workbook, not a text table; save it as CSV"},
    {"\x1F\x8B", "this file is compressed; unpack it into a pipe and read it with --input NAME=-"},
    {"PAR1\x15", "this is a Parquet file, not a text table; save it as CSV"},
    {"SQLite format 3\0"sv, "this is a SQLite database; `ordlog run` reads it if the input names a `table`"},
    {"\xFF\xFE\0\0"sv, "this file is in UTF-32; save it as UTF-8"},
    {"\0\0\xFE\xFF"sv, "this file is in UTF-32; save it as UTF-8"}};

inline ORDLOG_COLD void append_bytes(Buffer& buffer, const char* start, std::size_t count) {
  buffer.append(start, count);
}

// Ends the last line, and adds the padding that searches need. Returns the text without it.
inline ORDLOG_COLD Text finish(Buffer& text) {
  if (!text.empty() && !is_line_end(text.back())) append_bytes(text, "\n", 1);
  text.repeat(0, PADDING);
  return {text.data(), text.size() - PADDING};
}

// Nothing here is done for each row, so all of it is cold.
class Blocks {
 public:
  Encoding encoding = Encoding::Unmarked;

  ORDLOG_COLD Blocks(int descriptor, Text name, Dialect likeliest, const Budget& budget)
      : descriptor_(descriptor), name_(name), budget_(budget) {
    read_bytes(undecoded_, HEAD_BYTES);
    for (const auto& known : SIGNATURES) {
      if (has_prefix(undecoded_.view(), known[0])) fail_in_place(join({name, ":1"}), {known[1]});
    }
    std::size_t mark = 0;
    encoding = detect_encoding(undecoded_.view(), mark);
    drop_undecoded(mark);
    if (is_utf16()) {
      read_text(head_, 0);
    } else {
      head_.swap(undecoded_);
    }
    while (!ended_ && count_lines({head_.data(), whole_records(head_.view(), likeliest)}) < HEAD_LINES) {
      read_text(head_, head_.size());
    }
  }

  // The whole lines of the head, padded in `sample`.
  ORDLOG_COLD Text sample(Buffer& sample) const {
    append_bytes(sample, head_.data(), ended_ ? head_.size() : whole_records(head_.view(), {'\t', false}));
    return finish(sample);
  }

  // Leaves out the first bytes of the sample.
  void skip(std::size_t count) { taken_ = count < head_.size() ? count : head_.size(); }

  // Whether no more than `bytes` are left.
  bool ends_within(std::size_t bytes) const { return ended_ && head_.size() - taken_ + rest_.size() <= bytes; }

  // Fills `text` with about `size` bytes of whole records, padded. There is nothing left if the result is empty.
  ORDLOG_COLD Text next(Buffer& text, Dialect dialect, std::size_t size) {
    text.clear();
    append_bytes(text, rest_.data(), rest_.size());
    rest_.clear();
    for (;;) {
      // Doubling keeps the cost of a very long record linear.
      const std::size_t more = size > text.size() ? size : text.size();
      const std::size_t from_head = more < head_.size() - taken_ ? more : head_.size() - taken_;
      append_bytes(text, head_.data() + taken_, from_head);
      taken_ += from_head;
      if (from_head < more && !ended_) read_text(text, more - from_head);
      if (ends_within(0)) return finish(text);
      if (const std::size_t whole = whole_records(text.view(), dialect)) {
        append_bytes(rest_, text.data() + whole, text.size() - whole);
        text.truncate(whole);
        return finish(text);
      }
    }
  }

 private:
  bool is_utf16() const { return encoding == Encoding::Utf16Little || encoding == Encoding::Utf16Big; }

  ORDLOG_COLD void drop_undecoded(std::size_t count) {
    std::memmove(undecoded_.data(), undecoded_.data() + count, undecoded_.size() - count);
    undecoded_.truncate(undecoded_.size() - count);
  }

  ORDLOG_COLD void read_text(Buffer& text, std::size_t count) {
    if (!is_utf16()) return read_bytes(text, count);
    read_bytes(undecoded_, count);
    drop_undecoded(decode_utf16(undecoded_.view(), encoding, text));
    if (ended_ && !undecoded_.empty()) append_bytes(text, "\xFF", 1);
  }

  ORDLOG_COLD void read_bytes(Buffer& bytes, std::size_t count) {
    budget_.grow(count);
    std::size_t filled = bytes.size();
    bytes.extend(count);
    while (filled < bytes.size() && !ended_) {
      const ssize_t got = read(descriptor_, bytes.data() + filled, bytes.size() - filled);
      if (got < 0 && errno != EINTR) fail({"cannot read ", name_, ": ", std::strerror(errno)});
      if (got > 0) filled += static_cast<std::size_t>(got);
      ended_ = got == 0;
    }
    bytes.truncate(filled);
  }

  int descriptor_;
  Text name_;
  const Budget& budget_;
  // The descriptor has no more.
  bool ended_ = false;
  // Bytes of UTF-16 that make no whole character yet.
  Buffer undecoded_;
  // The start of the text, and how much of it is handed out.
  Buffer head_;
  std::size_t taken_ = 0;
  // The start of a record that the last block could not finish.
  Buffer rest_;
};

}  // namespace ordlog::reading
