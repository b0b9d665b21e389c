#include "sort.hpp"
#include "top.hpp"

namespace ordlog {

ORDLOG_API int Top::compare(const Pool& pool, const Value* key, const Value* known) const {
  if (known[0] == VACANT) return -1;
  for (std::size_t column = 0; column < directions_.size(); ++column) {
    if (key[column] != known[column])
      return compare_cells(pool, key[column], known[column], directions_[column] == '-');
  }
  return 0;
}

// Puts a key that beats the worst one in its place, unless it is there.
ORDLOG_API void Top::note(const Pool& pool, const Value* key, Value* best) {
  const std::size_t length = directions_.size();
  std::size_t worse = 0, better = keep_;
  while (worse + 1 < better) {
    const std::size_t middle = (worse + better) / 2;
    const int order = compare(pool, key, best + middle * length);
    if (order == 0) return;
    (order < 0 ? worse : better) = middle;
  }
  std::memmove(best, best + length, worse * length * sizeof(Value));
  std::memcpy(best + worse * length, key, length * sizeof(Value));
}

ORDLOG_API bool Top::admits(const Pool& pool, const Value* row) {
  const std::size_t cells = keep_ * directions_.size();
  std::size_t number = partitions_.find(row);
  if (number == Numbering::NONE) {
    if (best_.size() >= MOST_CELLS) return true;
    number = partitions_.number(row);
    for (Value* cell = best_.extend(cells); cell != best_.end(); ++cell) *cell = VACANT;
  }
  Value* const best = best_.data() + number * cells;
  const int order = compare(pool, row + partition_, best);
  if (order < 0) note(pool, row + partition_, best);
  return order <= 0;
}

ORDLOG_API ORDLOG_NOINLINE void Top::sift(const Pool& pool, Rows& rows, std::size_t from) {
  std::size_t kept = from;
  for (std::size_t next = from, count = rows.size(); next < count; ++next) {
    if (admits(pool, rows.row(next))) std::memmove(rows.row(kept++), rows.row(next), rows.width * sizeof(Value));
  }
  rows.values.truncate(kept * rows.width);
}

}  // namespace ordlog
