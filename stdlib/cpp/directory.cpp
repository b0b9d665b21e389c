#include "directory.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE Directory::Directory(std::size_t key_width) : width(key_width) {}
ORDLOG_API ORDLOG_NOINLINE Directory::~Directory() {}

ORDLOG_API std::uint32_t Directory::hash_of(const Value* key) const {
  std::uint32_t hash = 0;
  for (std::size_t column = 0; column < width; ++column) {
    const std::uint32_t mixed = ((hash << 15 | hash >> 17) ^ key[column].bits) * 0x85EB'CA6Bu;
    hash = (mixed ^ mixed >> 15) * 0xC2B2'AE35u;
  }
  return hash;
}

ORDLOG_API bool Directory::same(const Value* left, const Value* right) const {
  std::size_t column = 0;
  while (column < width && left[column] == right[column]) ++column;
  return column == width;
}

ORDLOG_API std::size_t Directory::probe(const Value* wanted, std::uint32_t hash) const {
  for (std::size_t position = home(hash);; position = position + 1 == slots_.size() ? 0 : position + 1) {
    const Slot slot = slots_[position];
    if (slot.entry == 0 || (slot.hash == hash && (width == 1 || same(wanted, key(slot.entry - 1))))) return position;
  }
}

ORDLOG_API ORDLOG_NOINLINE std::uint32_t Directory::find_hashed(const Value* key) const {
  return slots_.empty() ? NONE : slots_[probe(key, hash_of(key))].entry - 1;
}

ORDLOG_API std::uint32_t Directory::append(const Value* key) {
  Value* const cells = keys.extend(width);
  for (std::size_t column = 0; column < width; ++column) cells[column] = key[column];
  return static_cast<std::uint32_t>(++count_);
}

ORDLOG_API ORDLOG_NOINLINE std::uint32_t Directory::add(const Value* key) {
  if (room_ == 0) grow();
  if (!has_hashed_ && !window_.empty() && !in_window(key)) stretch_window(*key);
  std::uint32_t* entry;
  if (in_window(key)) {
    entry = &window_[key->bits - first_];
  } else {
    const std::uint32_t hash = hash_of(key);
    Slot& slot = slots_[probe(key, hash)];
    slot.hash = hash;
    has_hashed_ = true;
    room_ -= slot.entry == 0;
    entry = &slot.entry;
  }
  if (*entry == 0) *entry = append(key);
  return *entry - 1;
}

ORDLOG_API ORDLOG_NOINLINE void Directory::add_all(const Value* rows, std::size_t count, std::size_t stride,
                                                   std::uint32_t* numbers) {
  const bool is_large = slots_.size() + window_.size() > 1 << 15;
  for (std::size_t row = 0; row < count; ++row, rows += stride) {
    if (is_large && row + 16 < count) {
      const Value* const ahead = rows + 16 * stride;
      const void* const entry = &slots_[in_window(ahead) ? 0 : home(hash_of(ahead))];
      __builtin_prefetch(in_window(ahead) ? &window_[ahead->bits - first_] : entry);
    }
    if (in_window(rows) && window_[rows->bits - first_] != 0) {
      numbers[row] = window_[rows->bits - first_] - 1;
    } else {
      numbers[row] = row > 0 && same(rows, rows - stride) ? numbers[row - 1] : add(rows);
    }
  }
}

ORDLOG_API void Directory::arrange(Array<std::uint32_t>& numbers, const std::uint32_t* counts) const {
  if (window_.empty() || numbers.size() < 256 + window_.size() / 64) return;
  std::uint32_t* next = numbers.begin();
  for (const std::uint32_t number : numbers) {
    if (!in_window(&keys[number])) *next++ = number;
  }
  for (const std::uint32_t* entry = window_.begin(); next != numbers.end(); ++entry) {
    *next = *entry - (*entry != 0);
    next += (*entry != 0) & (counts[*next] != 0);
  }
}

ORDLOG_API void Directory::clear() {
  keys.clear();
  window_.clear();
  clear_slots(2 * std::exchange(count_, 0) + 8);
}

ORDLOG_API ORDLOG_NOINLINE void Directory::clear_slots(std::size_t room) {
  room_ = room;
  has_hashed_ = false;
  slots_.resize(room + room * 2 / 3 + 1);
  std::memset(slots_.data(), 0, slots_.size() * sizeof(Slot));
}

ORDLOG_API void Directory::place(Slot slot) {
  std::size_t position = home(slot.hash);
  while (slots_[position].entry != 0) position = position + 1 == slots_.size() ? 0 : position + 1;
  slots_[position] = slot;
  --room_;
  has_hashed_ = true;
}

ORDLOG_API ORDLOG_NOINLINE void Directory::grow() {
  Array<Slot> old;
  old.swap(slots_);
  std::size_t room = old.size() * 6 / 5 + 8;
  if (lay_window()) {
    old.clear();
    for (std::uint32_t number = 0; number < count_; ++number) {
      if (in_window(&keys[number])) {
        window_[keys[number].bits - first_] = number + 1;
      } else {
        old.push_back({hash_of(&keys[number]), number + 1});
      }
    }
    // Room for a share of all keys pays for the pass over them that the next growth makes.
    room = 2 * old.size() + count_ / 32 + 4;
  }
  clear_slots(room);
  for (const Slot slot : old) {
    if (slot.entry != 0) place(slot);
  }
}

// Keys that count upwards need no rebuilding.
ORDLOG_API ORDLOG_NOINLINE void Directory::stretch_window(Value key) {
  const std::size_t size = window_.size(), more = size / 4;
  if (key.bits - first_ >= size + more || size > 8 * count_) return;
  std::memset(window_.extend(more), 0, more * sizeof(std::uint32_t));
}

// Lays an empty window over all keys of one kind, with margins, if they are dense enough.
ORDLOG_API bool Directory::lay_window() {
  if (width != 1 || count_ == 0) return false;
  // Integers, strings and other numbers lie far apart, and only one kind can be dense.
  const auto kind = [](Value value) { return greater(value.bits >> 30, 1u); };
  const std::uint32_t dense_kind = kind(keys[count_ / 2]);
  std::uint32_t least = 0xFFFF'FFFF, greatest = 0;
  std::size_t count = 0;
  for (const Value key : keys) {
    if (kind(key) != dense_kind) continue;
    ++count;
    least = lesser(least, key.bits);
    greatest = greater(greatest, key.bits);
  }
  const std::size_t range = std::size_t{greatest - least} + 1;
  if (range > 8 * count + 64) return false;
  first_ = least - lesser(least, static_cast<std::uint32_t>(range / 2));
  window_.release();
  window_.resize(2 * range);
  std::memset(window_.data(), 0, 2 * range * sizeof(std::uint32_t));
  return true;
}

}  // namespace ordlog
