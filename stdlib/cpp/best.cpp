#include "best.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE std::size_t Best::absorb(const Pool& pool, const Value* rows, std::size_t count) {
  const std::size_t width = directory.width + 1;
  numbers_.resize(count);
  directory.add_all(rows, count, width, numbers_.data());
  std::size_t improvements = 0;
  for (std::size_t row = 0; row < count; ++row) {
    if (row + 12 < count) __builtin_prefetch(standings_.data() + numbers_[row + 12]);
    const std::uint32_t key = numbers_[row];
    const Value value = rows[row * width + width - 1];
    if (key == standings_.size()) {
      standings_.push_back({value, 0});
    } else if (!beats(pool, value, standings_[key].value)) {
      continue;
    }
    ++improvements;
    Standing& standing = standings_[key];
    standing.value = value;
    if (standing.phase == phase_) {
      standing.phase = WAITING;
      waiting_.push_back(key);
    } else if (recursive && standing.phase != WAITING) {
      value == released_ ? level_.push_back(key) : push(pool, {value, key});
    }
  }
  return improvements;
}

ORDLOG_API ORDLOG_NOINLINE void Best::release(const Pool& pool, Delta& delta) {
  delta.clear(directory.width);
  for (const std::uint32_t key : level_) release_key(key, delta);
  level_.clear();
  while (delta.size == 0) {
    if (beaten_pops_ > 64 + pending_.size() / 16) drop_beaten(pool);
    if (pending_.empty()) {
      if (waiting_.empty()) return;
      // After a wrap, a key may wait needlessly, which does no harm.
      phase_ = phase_ % (WAITING - 1) + 1;
      for (const std::uint32_t key : waiting_) {
        standings_[key].phase = 0;
        push(pool, {standings_[key].value, key});
      }
      waiting_.clear();
    }
    released_ = pending_[0].value;
    while (!pending_.empty() && pending_[0].value == released_) {
      const std::uint32_t key = pop(pool).key;
      beaten_pops_ += standings_[key].value != released_;
      release_key(key, delta);
    }
    if (delta.size > 0) beaten_pops_ = 0;
  }
}

ORDLOG_API void Best::release_key(std::uint32_t key, Delta& delta) {
  if (standings_[key].value != released_) return;
  standings_[key].phase = phase_;
  delta.push(directory.key(key), released_);
}

// One pass is cheaper than the many more pops that a long row of beaten values foretells.
ORDLOG_API ORDLOG_NOINLINE void Best::drop_beaten(const Pool& pool) {
  std::size_t kept = 0;
  for (const Candidate candidate : pending_) {
    if (standings_[candidate.key].value == candidate.value) rise(pool, kept++, candidate);
  }
  pending_.truncate(kept);
  beaten_pops_ = 0;
}

ORDLOG_API void Best::list(Rows& rows) const {
  for (std::size_t key = 0; key < standings_.size(); ++key) {
    Value* const cells = rows.values.extend(rows.width);
    for (std::size_t column = 0; column < directory.width; ++column) cells[column] = directory.key(key)[column];
    cells[directory.width] = standings_[key].value;
  }
}

ORDLOG_API void Best::push(const Pool& pool, Candidate candidate) {
  pending_.extend(1);
  rise(pool, pending_.size() - 1, candidate);
}

ORDLOG_API ORDLOG_NOINLINE void Best::rise(const Pool& pool, std::size_t hole, Candidate candidate) {
  for (; hole > 0 && beats(pool, candidate.value, pending_[(hole - 1) / 2].value); hole = (hole - 1) / 2) {
    pending_[hole] = pending_[(hole - 1) / 2];
  }
  pending_[hole] = candidate;
}

// Sinks the hole to the bottom first, which needs no branch that is hard to predict.
ORDLOG_API Best::Candidate Best::pop(const Pool& pool) {
  Candidate* const heap = pending_.data();
  const Candidate best = heap[0];
  const std::size_t end = pending_.size() - 1;
  std::size_t hole = 0;
  while (2 * hole + 2 <= end) {
    const std::size_t child = 2 * hole + 1 + beats(pool, heap[2 * hole + 2].value, heap[2 * hole + 1].value);
    heap[std::exchange(hole, child)] = heap[child];
  }
  if (hole < end) rise(pool, hole, heap[end]);
  pending_.truncate(end);
  return best;
}

}  // namespace ordlog
