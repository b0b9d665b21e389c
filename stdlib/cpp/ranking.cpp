#include "numbering.hpp"
#include "ranking.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE std::size_t partition_end(const plan::Relation& relation, const Rows& rows,
                                                     std::size_t begin) {
  if (relation.partition == 0) return rows.size();
  std::size_t end = begin + 1;
  while (rows.row(end) != rows.values.end() && same_values(rows.row(begin), rows.row(end), relation.partition)) ++end;
  return end;
}

ORDLOG_API ORDLOG_NOINLINE Rows rank_entries(const Pool& pool, const plan::Ranking& ranking,
                                             const plan::Relation& source, const Rows& rows) {
  const std::size_t count = rows.size(), width = rows.width, key = source.partition, length = source.key.size();
  Rows ranked(width - length + ranking.positions.size());
  pool.budget().grow(count * ranked.width * sizeof(Value));
  ranked.values.resize(count * ranked.width);
  expect_filled(ranked.values.data(), ranked.values.size() * sizeof(Value));
  const Value nil = pool.string("nil");

  Value* cell = ranked.values.data();
  for (std::size_t index = 0; index < count;) {
    const std::size_t end = partition_end(source, rows, index);
    for (std::int64_t number = 1, rank = 0, dense_rank = 0; index < end; ++index, ++number) {
      const Value* const row = rows.row(index);
      const bool is_last = index + 1 == end;
      if (number == 1 || !same_values(row + key, row + key - width, length)) rank = number, ++dense_rank;
      for (std::size_t column = 0; column < key; ++column) *cell++ = row[column];
      // In the order of plan::Position.
      const std::int64_t numbers[] = {number, rank, dense_rank, number + 1, is_last};
      for (const plan::Position position : ranking.positions) {
        *cell++ = position == plan::Position::Next && is_last ? nil : pool.integer(numbers[static_cast<int>(position)]);
      }
      for (std::size_t column = key + length; column < width; ++column) *cell++ = row[column];
    }
  }
  return ranked;
}

}  // namespace ordlog
