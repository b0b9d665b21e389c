#include "distinct.hpp"
#include "frozen.hpp"
#include "numbering.hpp"
#include "worker.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE FrozenRows Frozen::share(const Worker& worker) const {
  const auto start = [&](std::size_t part) { return static_cast<std::uint32_t>(portion(count_, part, worker.parts_)); };
  return rows_in({start(worker.part_), start(worker.part_ + 1)});
}

ORDLOG_API ORDLOG_NOINLINE Frozen::Range Frozen::look_up_one(Value key) const {
  return numbered_width_ != 0 ? numbered_row({0, count_}, key) : look_up(&key);
}

ORDLOG_API ORDLOG_NOINLINE Frozen::Range Frozen::look_up(const Value* key) const {
  const std::uint32_t number = directory_.size() == 0 ? Directory::NONE : directory_[0].find(key);
  if (number == Directory::NONE) return {0, 0};
  return numbered_width_ != 0 ? numbered_row(group(number), key[directory_[0].width]) : group(number);
}

ORDLOG_API ORDLOG_COLD void Frozen::release() {
  count_ = span_ = numbered_width_ = 0;
  offsets_.release();
  directory_.reset(0);
  rests_.release();
}

ORDLOG_API ORDLOG_COLD bool Frozen::build(const Rows& rows, std::initializer_list<std::size_t> key, Threads& threads,
                                          const Budget& budget) {
  start_ = rows.values.data();
  width_ = rows.width - key.size();
  count_ = static_cast<std::uint32_t>(rows.size());
  if (count_ == 0) return false;
  if (key.size() == 0 && (rows.width > 1 || is_ascending(rows))) return true;
  budget.grow(4 * (width_ + 1) * count_);
  if (key.size() > 0 && key.end()[-1] == key.size() - 1 && number_in_place(rows, key.size() - 1)) return true;
  directory_.reset(0);
  if (key.size() == 1 && *key.begin() == 0 && width_ > 1 && group_in_place(rows)) return true;
  const std::size_t parts = count_ < WORTH_THREADS ? 1 : threads.count();
  Array<std::size_t> rest;
  for (std::size_t column = 0; column < rows.width; ++column) {
    const std::size_t in_key = column - rest.size();
    if (in_key == key.size() || key.begin()[in_key] != column) rest.push_back(column);
  }
  if (key.size() == 1 && find_dense_range(rows, *key.begin(), parts, threads)) {
    scatter(rows, rest.data(), {&rows.values[*key.begin()].bits, rows.width, span_}, parts, threads);
  } else {
    budget.grow(4 * (key.size() + 4) * count_);
    Array<std::uint32_t> numbers;
    number_keys(rows, key, numbers);
    scatter(rows, rest.data(), {numbers.data(), 1, directory_[0].count()}, parts, threads);
  }
  if (width_ == 1) sort_groups(parts, threads);
  start_ = rests_.data();
  return false;
}

// If the key is a partition and a row number, only partitions need a directory. A range then starts at a cell.
ORDLOG_API ORDLOG_NOINLINE bool Frozen::number_in_place(const Rows& rows, std::size_t partition) {
  if (rows.values.size() >= 0xFFFF'FFFF) return false;
  directory_.reset(1);
  directory_[0].width = partition;
  for (std::uint32_t number = 0, first = 0; number < count_; ++number) {
    const Value* const row = rows.row(number);
    if (number == 0 || row[partition] == small(1)) {
      if (directory_[0].add(row) != offsets_.size()) return false;
      offsets_.push_back(first = number);
    }
    if (row[partition].bits != small(1).bits + number - first || !same_values(rows.row(first), row, partition))
      return false;
  }
  offsets_.push_back(count_);
  numbered_width_ = static_cast<std::uint32_t>(rows.width);
  width_ = 1;
  start_ += partition + 1;
  return true;
}

// Rows that ascend densely in their first column need only offsets.
ORDLOG_API ORDLOG_NOINLINE bool Frozen::group_in_place(const Rows& rows) {
  const std::uint32_t first = rows.values[0].bits, count = count_;
  const std::size_t span = std::size_t{rows.row(count - 1)->bits - first} + 1;
  if (span > std::size_t{2} * count) return false;
  for (std::size_t row = 1; row < count; ++row) {
    if (rows.row(row)->bits < rows.row(row - 1)->bits) return false;
  }
  offsets_.resize(span + 1);
  for (std::uint32_t row = 0, next = 0; row < count; ++row) {
    while (next <= rows.row(row)->bits - first) offsets_[next++] = row;
  }
  offsets_[span] = count;
  first_ = first;
  span_ = static_cast<std::uint32_t>(span);
  width_ = rows.width;
  ++start_;
  return true;
}

ORDLOG_API bool Frozen::find_dense_range(const Rows& rows, std::size_t column, std::size_t parts, Threads& threads) {
  Array<Range> ranges;
  ranges.resize(parts);
  threads.each(parts, [&](std::size_t part) {
    std::uint32_t least = 0xFFFF'FFFF, greatest = 0;
    for (std::size_t row = portion(count_, part, parts), end = portion(count_, part + 1, parts); row < end; ++row) {
      least = lesser(least, rows.row(row)[column].bits);
      greatest = greater(greatest, rows.row(row)[column].bits);
    }
    ranges[part] = {least, greatest};
  });
  Range all = ranges[0];
  for (const Range range : ranges) all = {lesser(all.start, range.start), greater(all.end, range.end)};
  if (all.end - all.start >= std::size_t{8} * count_ + 64) return false;
  first_ = all.start;
  span_ = all.end - all.start + 1;
  return true;
}

ORDLOG_API ORDLOG_NOINLINE void Frozen::number_keys(const Rows& rows, std::initializer_list<std::size_t> key,
                                                    Array<std::uint32_t>& numbers) {
  directory_.reset(1);
  directory_[0].width = key.size();
  numbers.resize(count_);
  Array<Value> keys;
  for (std::size_t first = 0; first < count_; first += 1024) {
    const std::size_t count = lesser<std::size_t>(1024, count_ - first);
    keys.resize(count * key.size());
    Value* next = keys.data();
    for (std::size_t row = first; row < first + count; ++row) {
      for (const std::size_t column : key) *next++ = rows.row(row)[column];
    }
    directory_[0].add_all(keys.data(), count, key.size(), &numbers[first]);
  }
}

// A counting sort, in which each thread counts and then places its own part of the rows.
ORDLOG_API ORDLOG_NOINLINE void Frozen::scatter(const Rows& rows, const std::size_t* rest, Numbers numbers,
                                                std::size_t parts, Threads& threads) {
  const std::size_t count = count_, width = width_;
  const auto number_of = [numbers, first = first_](std::size_t row) {
    return numbers.cells[row * numbers.stride] - first;
  };
  parts = greater<std::size_t>(lesser(parts, 2 * count / numbers.groups), 1);
  // The last part's counters stand one place late in the offsets, which they end up as.
  Array<std::uint32_t> others;
  others.resize((parts - 1) * numbers.groups);
  offsets_.resize(numbers.groups + 1);
  offsets_[0] = 0;
  const auto counters_of = [&](std::size_t part) {
    return part + 1 == parts ? &offsets_[1] : &others[part * numbers.groups];
  };
  threads.each(parts, [&, number_of](std::size_t part) {
    std::uint32_t* const counters = counters_of(part);
    std::memset(counters, 0, numbers.groups * sizeof *counters);
    for (std::size_t row = portion(count, part, parts), end = portion(count, part + 1, parts); row < end; ++row) {
      if (row + 32 < end) __builtin_prefetch(counters + number_of(row + 32));
      ++counters[number_of(row)];
    }
  });
  std::uint32_t start = 0;
  for (std::size_t group = 0; group < numbers.groups; ++group) {
    for (std::size_t part = 0; part < parts; ++part) start += std::exchange(counters_of(part)[group], start);
  }
  rests_.resize(count * width);
  threads.each(parts, [&, number_of](std::size_t part) {
    std::uint32_t* const counters = counters_of(part);
    Value* const rests = rests_.data();
    for (std::size_t row = portion(count, part, parts), end = portion(count, part + 1, parts); row < end; ++row) {
      if (row + 48 < end) {
        __builtin_prefetch(counters + number_of(row + 48));
        __builtin_prefetch(rests + counters[number_of(row + 24)] * width);
      }
      Value* const place = rests + counters[number_of(row)]++ * width;
      for (std::size_t column = 0; column < width; ++column) place[column] = rows.row(row)[rest[column]];
    }
  });
}

// By radix, a byte at a time, skipping the bytes in which all values agree.
ORDLOG_API ORDLOG_NOINLINE void sort_by_bits(Value* values, std::size_t count, Array<Value>& spare) {
  std::uint32_t differing = 0;
  bool sorted = true;
  for (std::size_t next = 1; next < count; ++next) {
    differing |= values[next].bits ^ values[0].bits;
    sorted &= values[next - 1].bits <= values[next].bits;
  }
  if (sorted) return;
  spare.resize(count);
  for (unsigned shift = 0; shift < 32; shift += 8) {
    if ((differing >> shift & 255) == 0) continue;
    std::uint32_t starts[256] = {}, start = 0;
    std::memcpy(spare.data(), values, count * sizeof(Value));
    for (const Value value : spare) ++starts[value.bits >> shift & 255];
    for (std::uint32_t& counter : starts) start += std::exchange(counter, start);
    for (const Value value : spare) values[starts[value.bits >> shift & 255]++] = value;
  }
}

ORDLOG_API void Frozen::sort_groups(std::size_t parts, Threads& threads) {
  const std::size_t tasks = parts == 1 ? 1 : 8 * parts, groups = offsets_.size() - 1;
  threads.each(tasks, [&](std::size_t task) {
    Array<Value> spare;
    for (std::size_t number = portion(groups, task, tasks), end = portion(groups, task + 1, tasks); number < end;
         ++number) {
      const Range range = group(number);
      if (range.end - range.start > FEW) sort_by_bits(&rests_[range.start], range.end - range.start, spare);
    }
  });
}

}  // namespace ordlog
