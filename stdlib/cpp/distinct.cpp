#include "directory.hpp"
#include "distinct.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE bool is_ascending(const Rows& rows) {
  for (std::size_t next = 1, count = rows.size(); next < count; ++next) {
    const Value *before = rows.row(next - 1), *after = rows.row(next);
    std::size_t column = 0;
    while (column + 1 < rows.width && before[column] == after[column]) ++column;
    if (before[column].bits >= after[column].bits) return false;
  }
  return true;
}

ORDLOG_API ORDLOG_COLD void drop_repeats(Rows& rows, const Budget& budget) {
  constexpr std::size_t BATCH = 1024;
  if (is_ascending(rows)) return;
  const std::size_t count = rows.size();
  budget.grow(rows.values.size() * 4 + count * 16);
  Directory directory(rows.width);
  directory.reserve(count);
  std::uint32_t numbers[BATCH];
  for (std::size_t first = 0; first < count; first += BATCH) {
    directory.add_all(rows.row(first), lesser(BATCH, count - first), rows.width, numbers);
  }
  rows.values.swap(directory.keys);
}

// Among 8√n of n rows, one twin for each row would show as 32 equal pairs.
ORDLOG_API ORDLOG_COLD bool repeats_are_rare(const Rows& rows) {
  const std::size_t count = rows.size();
  if (count < 1 << 14) return false;
  Directory positions(1), sample(rows.width);
  std::uint64_t random = 1;
  for (std::size_t taken = 0; taken * taken < 64 * count; ++taken) {
    random = random * 6'364'136'223'846'793'005u + 1'442'695'040'888'963'407u;
    const Value position{static_cast<std::uint32_t>((random >> 32) * count >> 32)};
    positions.add(&position);
    sample.add(rows.row(position.bits));
  }
  return positions.count() - sample.count() < 4;
}

}  // namespace ordlog
