#include "pen.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE void Collector::add(const Pool& pool, std::string_view text, Value value) {
  if (rows.size() % 4096 == 4095) pool.budget().grow(4096 * sizeof(Value) * rows.width);
  const Value cells[] = {pool.integer(++key), value == ABSENT ? pool.string(text) : value};
  rows.values.append(partition, rows.width - 2);
  rows.values.append(cells, 2);
}

ORDLOG_API void Pen::unindent(std::size_t bytes) {
  indent.truncate(indent.size() - bytes);
  if (owed_ > indent.size()) owed_ = indent.size();
}

ORDLOG_API ORDLOG_NOINLINE void Pen::verbatim(std::string_view text) {
  buffer.append(text);
  written(buffer.size() - text.size(), ABSENT);
}

ORDLOG_API ORDLOG_NOINLINE void Pen::value(Value value, Quoting quoting) {
  const std::size_t start = buffer.size();
  append_quoted(quoting, pool_, value, buffer);
  written(start, quoting == Quoting::Raw ? value : ABSENT);
}

ORDLOG_API ORDLOG_NOINLINE void Pen::written(std::size_t start, Value value) {
  const std::size_t length = buffer.size() - start;
  std::size_t owed = 0;
  if (length != 0) {
    if (owed_ < indent.size() && buffer[start] != '\n') {
      owed = indent.size() - owed_;
      buffer.extend(owed);
      std::memmove(&buffer[start + owed], &buffer[start], length);
      std::memcpy(&buffer[start], &indent[owed_], owed);
    }
    ++writes;
    ends_line = buffer.back() == '\n';
    owed_ = ends_line ? 0 : indent.size();
  }
  if (!collector) return;
  if (owed != 0) collector->add(pool_, {buffer.data() + start, owed}, ABSENT);
  collector->add(pool_, {buffer.data() + start + owed, length}, value);
  buffer.clear();
}

}  // namespace ordlog
