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

// A Bloom filter that keeps each hash in one word.
class Filter {
 public:
  static constexpr std::size_t BATCH = 256;

  explicit Filter(std::size_t count) { words_.assign(count / 4 + 1, 0); }

  // Hashes a batch of rows from `first` on, fetches their words, and returns their number.
  ORDLOG_NOINLINE std::size_t prepare(const Rows& rows, std::size_t first, std::uint64_t* hashes) {
    const auto mix = [](std::uint64_t state, std::uint32_t bits) {
      const std::uint64_t product = (state ^ bits) * 0x9E37'79B9'7F4A'7C15;
      return product ^ product >> 32;
    };
    const std::size_t count = lesser(BATCH, rows.size() - first);
    for (std::size_t row = 0; row < count; ++row) {
      std::uint64_t state = 0;
      for (std::size_t column = 0; column < rows.width; ++column)
        state = mix(state, rows.row(first + row)[column].bits);
      __builtin_prefetch(&word(hashes[row] = mix(state, 0)));
    }
    return count;
  }

  bool may_hold(std::uint64_t hash) { return (word(hash) & bits(hash)) == bits(hash); }
  void add(std::uint64_t hash) { word(hash) |= bits(hash); }

 private:
  static std::uint64_t bits(std::uint64_t hash) {
    constexpr std::uint64_t ONE = 1;
    return ONE << (hash & 63) | ONE << (hash >> 6 & 63) | ONE << (hash >> 12 & 63) | ONE << (hash >> 18 & 63);
  }
  std::uint64_t& word(std::uint64_t hash) { return words_[(hash >> 32) * words_.size() >> 32]; }

  Array<std::uint64_t> words_;
};

// A filter finds the few rows that may have a twin, in a small part of the time and memory that a set would take.
ORDLOG_API ORDLOG_NOINLINE Repeats drop_repeats(Rows& rows, const Budget& budget) {
  Repeats repeats;
  if (is_ascending(rows)) return repeats;
  const std::size_t count = rows.size(), width = rows.width;
  budget.grow(count * 3);
  Filter seen(count), suspects(count / 16);
  std::uint64_t hashes[Filter::BATCH];
  for (std::size_t first = 0; first < count; first += Filter::BATCH) {
    for (std::size_t row = 0, end = seen.prepare(rows, first, hashes); row < end; ++row) {
      seen.may_hold(hashes[row]) ? suspects.add(hashes[row]) : seen.add(hashes[row]);
    }
  }
  Directory known(width);
  Rows batch(width);
  std::uint32_t numbers[Filter::BATCH];
  Value* kept = rows.values.data();
  for (std::size_t first = 0; first < count; first += Filter::BATCH) {
    const std::size_t end = suspects.prepare(rows, first, hashes);
    batch.values.clear();
    for (std::size_t row = 0; row < end; ++row) {
      if (suspects.may_hold(hashes[row])) batch.push(rows.row(first + row));
    }
    std::size_t next_new = known.count();
    known.add_all(batch.row(0), batch.size(), width, numbers);
    budget.grow((known.count() - next_new) * (4 * width + 16));
    for (std::size_t row = 0, suspect = 0; row < end; ++row) {
      const Value* const cells = rows.row(first + row);
      if (suspects.may_hold(hashes[row])) {
        if (numbers[suspect++] != next_new) {
          if (repeats.count++ == 0) repeats.example.append(cells, width);
          continue;
        }
        ++next_new;
      }
      for (std::size_t column = 0; column < width; ++column) *kept++ = cells[column];
    }
  }
  rows.values.truncate((count - repeats.count) * width);
  if (rows.values.capacity() / 4 > rows.values.size()) rows.values.shrink_to_fit();
  return repeats;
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
