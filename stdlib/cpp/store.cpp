#include "lock.hpp"
#include "store.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_COLD void Store::open(const plan::Relation& relation, bool recursive) {
  wanted = relation.sorted;
  clock_ = relation.clock;
  if (relation.storage == plan::Storage::Set) {
    shards_.reset(1);
    shards_[0].directory.width = relation.width - 1;
    shards_[0].logs = recursive;
  } else if (relation.storage != plan::Storage::List) {
    best_.reset(1);
    best_[0].directory.width = relation.width - 1;
    best_[0].least = relation.storage == plan::Storage::Least;
    best_[0].recursive = recursive;
  }
}

ORDLOG_API ORDLOG_NOINLINE std::size_t Store::absorb(const Pool& pool, const Value* cells, std::size_t count,
                                                     const Values* sets) {
  const std::size_t width = rows.width, shards = shards_.size();
  if (best_.size() > 0) return best_[0].absorb(pool, cells, count);
  if (shards == 0) {
    const Lock lock(appending_);
    rows.values.append(cells, count * width);
    return count;
  }
  std::size_t added = 0;
  for (std::size_t start = 0, end; start < count; start = end) {
    const std::size_t owner = shard_of(cells[start * width], shards);
    end = shards == 1 ? count : start + 1;
    while (end < count && shard_of(cells[end * width], shards) == owner) ++end;
    added -= shards_[owner].size;
    shards_[owner].absorb(cells + start * width, end - start, sets ? sets + start : nullptr);
    added += shards_[owner].size;
  }
  return added;
}

ORDLOG_API ORDLOG_COLD void Store::fill(const Pool& pool, Rows& given) {
  if (shards_.size() + best_.size() == 0 && rows.empty()) return rows.values.swap(given.values);
  for (std::size_t first = 0; first < given.size(); first += 1024) {
    const std::size_t count = lesser<std::size_t>(1024, given.size() - first);
    pool.budget().grow(16 * count * rows.width);
    absorb(pool, given.row(first), count, nullptr);
  }
}

ORDLOG_API ORDLOG_COLD void Store::expect(std::size_t count) try {
  rows.values.reserve(rows.values.size() + count * rows.width);
} catch (const Fault&) {
  // The guess may be far too high, and `absorb` asks for no more than it needs.
}

ORDLOG_API void Store::split(std::size_t threads) {
  if (shards_.size() < threads) Shard::split(shards_, threads);
}

ORDLOG_API ORDLOG_NOINLINE void Store::advance(const Pool& pool, Threads& threads) {
  const bool is_first = delta_.size() == 0;
  if (delta_.size() != shards_.size() + best_.size()) delta_.reset(shards_.size() + best_.size());
  if (best_.size() > 0) best_[0].release(pool, delta_[0]);
  std::size_t additions = 0, held = 0;
  for (const Shard& shard : shards_) additions += shard.additions.size(), held += shard.size;
  const auto take = [this](std::size_t shard) { delta_[shard].take(shards_[shard]); };
  if (additions < LARGE_ROUND) {
    for (std::size_t shard = 0; shard < shards_.size(); ++shard) take(shard);
  } else {
    pool.budget().grow(additions * sizeof(Block));
    threads.each(shards_.size(), take);
  }
  delta_size = 0;
  for (const Delta& part : delta_) delta_size += part.size;
  if (is_first && clock_ != 0 && !(wanted && starts_at_one_time())) clock_ = 0;
  // A row that is followed goes first, which keeps the rows in the order of their times.
  if (is_followed() || (clock_ != 0 && held >= LARGE_ROUND)) list_shards(pool, threads);
  // Dense sets take so little that a runaway would go on for minutes, only to fail when its rows are listed.
  if (wanted && (unchecked_rows_ += delta_size) >= 1 << 20) {
    unchecked_rows_ = 0;
    pool.budget().check(count() * rows.width * sizeof(Value));
  }
}

ORDLOG_API ORDLOG_COLD std::size_t Store::count() const {
  std::size_t count = greater(size, rows.size());
  for (const Shard& shard : shards_) count += shard.size;
  for (const Best& best : best_) count += best.directory.count();
  return count;
}

ORDLOG_API ORDLOG_COLD void Store::close(const Pool& pool, Threads& threads) {
  const std::size_t clock = std::exchange(clock_, 0);
  delta_.reset(0);
  size = count();
  if (rows.values.capacity() / 2 > rows.values.size()) rows.values.shrink_to_fit();
  if (wanted && best_.size() > 0) {
    pool.budget().grow(size * rows.width * sizeof(Value));
    rows.values.reserve(size * rows.width);
    best_[0].list(rows);
  }
  if (wanted && shards_.size() > 0) list_shards(pool, threads);
  shards_.reset(0);
  best_.reset(0);
  if (clock != 0) drop_repeated_ends(clock - 1);
}

ORDLOG_API bool Store::starts_at_one_time() const {
  Value time = ABSENT;
  for (const Group group : delta()) {
    if (time == ABSENT) time = group[clock_ - 1];
    if (group[clock_ - 1] != time) return false;
  }
  return time.is_small();
}

// Lists of different lengths can end in the same row.
ORDLOG_API ORDLOG_NOINLINE void Store::drop_repeated_ends(std::size_t column) {
  Directory ends(rows.width);
  Value* kept = rows.values.begin();
  for (const Value* row = kept; row != rows.values.end(); row += rows.width) {
    if (const std::size_t known = ends.count(); !row[column].is_small() && ends.add(row) < known) continue;
    if (kept != row) std::memcpy(kept, row, rows.width * sizeof(Value));
    kept += rows.width;
  }
  rows.values.truncate(static_cast<std::size_t>(kept - rows.values.begin()));
  size = rows.size();
}

// Appends the rows of the shards to `rows`. With a clock, the shards then forget them.
ORDLOG_API ORDLOG_NOINLINE void Store::list_shards(const Pool& pool, Threads& threads) {
  Array<std::size_t> starts;
  std::size_t cells = 0;
  for (const Shard& shard : shards_) starts.push_back(std::exchange(cells, cells + shard.size * rows.width));
  pool.budget().grow(cells * sizeof(Value));
  Value* const first = rows.values.extend(cells);
  const std::size_t tasks = cells < WORTH_THREADS ? 1 : shards_.size();
  threads.each(tasks, [&](std::size_t task) {
    for (std::size_t shard = task; shard < shards_.size(); shard += tasks) {
      flatten(shards_[shard], first + starts[shard]);
      if (clock_ != 0) shards_[shard].clear();
    }
  });
}

ORDLOG_API ORDLOG_NOINLINE void Store::flatten(const Shard& shard, Value* next) const {
  const std::size_t key_width = rows.width - 1;
  for (std::size_t group = 0; group < shard.directory.count(); ++group) {
    const Value* const key = shard.directory.key(group);
    for (const Value value : Packed{shard.values(group)}) {
      for (std::size_t column = 0; column < key_width; ++column) *next++ = key[column];
      *next++ = value;
    }
  }
}

}  // namespace ordlog
