// The positions of the entries of a sorted relation.
#include "arrays.hpp"
#include "hooks.hpp"
#include "numbering.hpp"

namespace ordlog {

// The first row whose first `columns` are those of row `index`.
ORDLOG_API ORDLOG_COLD std::size_t first_alike(const Rows& rows, std::size_t index, std::size_t columns) {
  std::size_t low = 0, high = index;
  while (low < high) {
    const std::size_t middle = (low + high) / 2;
    same_values(rows.row(middle), rows.row(index), columns) ? high = middle : low = middle + 1;
  }
  return low;
}

// Fills the cells for the rows from `begin` to just before `end`. Dense ranks are right only from the first row on.
ORDLOG_API ORDLOG_NOINLINE void rank_part(const Pool& pool, plan::List<plan::Position> positions,
                                          const plan::Relation& source, const Rows& rows, std::size_t begin,
                                          std::size_t end, Value* cell) {
  const std::size_t width = rows.width, key = source.partition, length = source.key.size();
  const std::size_t first = first_alike(rows, begin, key);
  const Value nil = pool.string("nil"), *const after = rows.values.end();
  auto number = static_cast<std::int64_t>(begin - first + 1);
  auto rank = static_cast<std::int64_t>(first_alike(rows, begin, key + length) - first + 1);
  std::int64_t dense_rank = 1;
  for (const Value* row = rows.row(begin); row != rows.row(end); row += width) {
    const bool is_last = row + width == after || !same_values(row, row + width, key);
    for (std::size_t column = 0; column < key; ++column) *cell++ = row[column];
    // In the order of plan::Position.
    const std::int64_t numbers[] = {number, rank, dense_rank, number + 1, is_last};
    for (const plan::Position position : positions) {
      *cell++ = is_last && position == plan::Position::Next ? nil : pool.integer(numbers[static_cast<int>(position)]);
    }
    for (std::size_t column = key + length; column < width; ++column) *cell++ = row[column];
    ++number;
    if (is_last) {
      number = rank = dense_rank = 1;
    } else if (!same_values(row + key, row + key + width, length)) {
      rank = number, ++dense_rank;
    }
  }
}

// The partition, the wanted positions and the arguments of each entry, in the order of `rows`.
ORDLOG_API ORDLOG_COLD Rows rank_entries(const Pool& pool, const plan::Ranking& ranking, const plan::Relation& source,
                                         const Rows& rows, Threads& threads) {
  const std::size_t count = rows.size();
  Rows ranked(rows.width - source.key.size() + ranking.positions.size());
  pool.budget().grow(count * ranked.width * sizeof(Value));
  ranked.values.resize(count * ranked.width);
  std::size_t parts = count < WORTH_THREADS ? count > 0 : threads.count();
  for (const plan::Position position : ranking.positions) {
    if (position == plan::Position::DenseRank && parts > 1) parts = 1;
  }
  threads.each(parts, [&](std::size_t part) {
    const std::size_t begin = portion(count, part, parts);
    rank_part(pool, ranking.positions, source, rows, begin, portion(count, part + 1, parts), ranked.row(begin));
  });
  return ranked;
}

ORDLOG_API void with_ranking(Hooks& hooks) { hooks.rank_entries = rank_entries; }

}  // namespace ordlog
