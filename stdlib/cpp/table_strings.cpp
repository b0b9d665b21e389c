// Finds the values of one thread's string cells in batches, so that it waits for memory once and not for each.
#pragma once

#include "table_records.cpp"

namespace ordlog::reading {

class Strings {
 public:
  Strings() { start_afresh(128); }

  // Takes a cell, which has padding after it, for later, unless it has a byte beyond ASCII.
  ORDLOG_INLINE bool defer(Text cell, std::size_t target) {
    static constexpr std::uint64_t MASKS[6] = {~0ull, ~0ull, ~0ull};
    Key key = NO_KEY;
    if (cell.size() <= LONGEST_CACHED) {
      const char* mask = reinterpret_cast<const char*>(MASKS) + 24 - cell.size();
      const auto word = [&](std::size_t at) { return word_at(cell.data() + at) & word_at(mask + at); };
      key = {word(0), word(8), word(16) | std::uint64_t{cell.size()} << 56};
    } else if (!is_ascii(cell)) {
      return false;
    }
    if (((key.low | key.middle | key.high) & EACH_BYTE << 7) != 0) return false;
    const auto rotate = [](std::uint64_t word, int count) { return word << count | word >> (64 - count); };
    const std::uint64_t mixed = key.low * 0x9E37'79B9'7F4A'7C15 ^ rotate(key.middle * 0xC2B2'AE3D'27D4'EB4F, 21);
    const std::size_t hash = (rotate(mixed, 32) ^ key.high) * 0xD1B5'4A32'D192'ED03 >> 47;
    __builtin_prefetch(slots_ + (hash & (size_ - 1)));
    waiting_.push_back({key, hash, cell, target});
    return true;
  }

  // Drops the cells from `start` on, whose row will be read again.
  void forget(const char* start) {
    while (!waiting_.empty() && waiting_.back().cell.data() >= start) waiting_.pop_back();
  }

  bool is_full() const { return waiting_.size() >= BATCH; }

  // Puts the value of each waiting cell in its place.
  ORDLOG_NOINLINE void settle(const Pool& pool, Value* rows) {
    Waiting* unknown = waiting_.begin();
    for (const Waiting& next : waiting_) {
      if ((rows[next.target] = find(next).value) != ABSENT) continue;
      pool.prefetch(next.cell);
      *unknown++ = next;
    }
    waiting_.clear();
    for (const Waiting* next = waiting_.begin(); next != unknown; ++next) {
      rows[next->target] = pool.string(next->cell);
      if (next->cell.size() > LONGEST_CACHED || 2 * count_ >= MOST_SLOTS) continue;
      if (2 * count_ >= size_) start_afresh(4 * size_);
      Slot& slot = find(*next);
      count_ += slot.value == ABSENT;
      slot = {next->key, rows[next->target]};
    }
  }

 private:
  static constexpr std::size_t BATCH = 64, LONGEST_CACHED = 23, MOST_SLOTS = 1 << 17;

  // The bytes of a short string, zeros, and its length in the last byte.
  struct Key {
    std::uint64_t low, middle, high;
  };
  static constexpr Key NO_KEY{0, 0, std::uint64_t{0x7F} << 56};

  struct Slot {
    Key key;
    Value value;
  };

  struct Waiting {
    Key key;
    std::size_t hash;
    Text cell;
    // Where among the rows its value goes.
    std::size_t target;
  };

  // The slot that has the key, or the free one where it belongs.
  ORDLOG_INLINE Slot& find(const Waiting& cell) {
    for (std::size_t at = cell.hash;; ++at) {
      Slot& slot = slots_[at & (size_ - 1)];
      const std::uint64_t difference =
          (slot.key.low ^ cell.key.low) | (slot.key.middle ^ cell.key.middle) | (slot.key.high ^ cell.key.high);
      if (difference == 0 || slot.value == ABSENT) return slot;
    }
  }

  ORDLOG_NOINLINE void start_afresh(std::size_t size) {
    // One spare slot lets the others start where none straddles two cache lines.
    storage_.resize((size + 1) * sizeof(Slot));
    expect_filled(storage_.data(), storage_.size());
    slots_ = reinterpret_cast<Slot*>(storage_.data() +
                                     (0 - reinterpret_cast<std::uintptr_t>(storage_.data())) % sizeof(Slot));
    for (size_ = count_ = 0; size_ < size; ++size_) slots_[size_] = {NO_KEY, ABSENT};
  }

  // Open addressing, never more than half full. It starts afresh when it grows.
  Buffer storage_;
  Slot* slots_;
  std::size_t size_, count_;
  Array<Waiting> waiting_;
};

}  // namespace ordlog::reading
