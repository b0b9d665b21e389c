#include "interner.hpp"
#include "array.hpp"
#include "fault.hpp"
#include "lock.hpp"

namespace ordlog {

// What is looked for, with its hash and, if it is short, its entry.
struct Interner::Key {
  static constexpr std::size_t INLINE = 15;
  std::string_view bytes;
  Entry packed{0, 0};
  std::uint64_t hash;

  static std::uint64_t mix(std::uint64_t left, std::uint64_t right) {
    const __uint128_t product = __uint128_t{left ^ 0x9E37'79B9'7F4A'7C15} * (right ^ 0xD1B5'4A32'D192'ED03);
    return static_cast<std::uint64_t>(product ^ (product >> 64));
  }

  ORDLOG_INLINE std::uint64_t load(std::size_t at, std::size_t count) const {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes.data() + at, count);
    return word;
  }

  // A short entry is made from overlapping loads: a copy of variable length would cost a call.
  ORDLOG_INLINE explicit Key(std::string_view text) : bytes(text) {
    const std::size_t length = bytes.size();
    if (length > INLINE) {
      hash = length;
      for (std::size_t at = 0; at < length - 16; at += 16) hash = mix(load(at, 8), load(at + 8, 8) ^ hash);
      hash = mix(mix(load(length - 16, 8), load(length - 8, 8) ^ hash), 0);
      return;
    }
    if (length > 8) {
      packed = {load(0, 8), load(length - 8, 8) >> (8 * (16 - length))};
    } else if (length >= 4) {
      packed.low = load(0, 4) | load(length - 4, 4) << (8 * (length - 4));
    } else if (length > 0) {
      packed.low = load(0, 1) | load(length / 2, 1) << (8 * (length / 2)) | load(length - 1, 1) << (8 * (length - 1));
    }
    packed.high |= std::uint64_t{length} << 56;
    hash = mix(mix(packed.low, packed.high), 0);
  }
};

// Open addressing, with the slots behind this header. A slot is 0, or half of a hash above one more than a position.
struct Interner::Table {
  std::size_t mask;
  // An outgrown table stays, since another thread may be looking into it.
  Table* outgrown;

  std::uint64_t* slots() { return reinterpret_cast<std::uint64_t*>(this + 1); }

  void put(std::uint64_t slot) {
    std::size_t at = slot >> 32 & mask;
    while (slots()[at] != 0) at = (at + 1) & mask;
    __atomic_store_n(slots() + at, slot, __ATOMIC_RELEASE);
  }
};

struct alignas(64) Interner::Shard {
  bool locked = false;
  std::size_t count = 0;
  // The bytes of long entries. Each block starts with the address of the one before.
  void* block = nullptr;
  char* next = nullptr;
  std::size_t room = 0;

  Entry keep(std::string_view bytes, const Budget& budget) {
    const std::size_t size = (bytes.size() + 3) / 4 * 4;
    if (room < size) {
      const std::size_t wanted = size > 16384 ? size : 16384;
      budget.grow(wanted);
      void** fresh = static_cast<void**>(reallocate(nullptr, sizeof block + wanted));
      *fresh = std::exchange(block, fresh);
      next = reinterpret_cast<char*>(fresh + 1);
      room = wanted;
    }
    std::memcpy(next, bytes.data(), bytes.size());
    room -= size;
    return {reinterpret_cast<std::uintptr_t>(std::exchange(next, next + size)), LONG | bytes.size()};
  }
};

// Kept off the cache lines that readers need.
struct Interner::Writable {
  Shard shards[SHARDS];
  std::size_t count = 0;
};

ORDLOG_API ORDLOG_COLD Interner::Interner(std::size_t limit, const char* what)
    : writable_(new Writable), limit_(limit), what_(what) {}

ORDLOG_API ORDLOG_COLD Interner::~Interner() {
  for (Entry* segment : segments_) std::free(segment);
  for (Table* table : tables_) {
    while (table != nullptr) std::free(std::exchange(table, table->outgrown));
  }
  for (Shard& shard : writable_->shards) {
    while (shard.block != nullptr) std::free(std::exchange(shard.block, *static_cast<void**>(shard.block)));
  }
  delete writable_;
}

ORDLOG_API std::size_t Interner::count() const {
  const std::size_t count = __atomic_load_n(&writable_->count, __ATOMIC_RELAXED);
  return count < limit_ ? count : limit_;
}

// One more than the position, or 0. Without the shard's lock it may miss an entry, but never finds a wrong one.
ORDLOG_INLINE std::uint32_t Interner::find(const Key& key) const {
  Table* table = __atomic_load_n(&tables_[key.hash % SHARDS], __ATOMIC_ACQUIRE);
  if (table == nullptr) return 0;
  for (std::size_t at = key.hash >> 32;; ++at) {
    const std::uint64_t slot = __atomic_load_n(table->slots() + (at & table->mask), __ATOMIC_ACQUIRE);
    const auto found = static_cast<std::uint32_t>(slot);
    if (slot == 0) return 0;
    if (slot >> 32 != key.hash >> 32) continue;
    const Entry& held = entry(found - 1);
    if (key.bytes.size() > Key::INLINE ? get(found - 1) == key.bytes
                                       : held.low == key.packed.low && held.high == key.packed.high) {
      return found;
    }
  }
}

ORDLOG_API ORDLOG_NOINLINE std::uint32_t Interner::intern(std::string_view bytes, const Budget& budget) const {
  const Key key(bytes);
  const std::uint32_t found = find(key);
  return found != 0 ? found - 1 : add(key, budget);
}

ORDLOG_API ORDLOG_NOINLINE void Interner::prefetch(std::string_view bytes) const {
  const std::uint64_t hash = Key(bytes).hash;
  Table* table = __atomic_load_n(&tables_[hash % SHARDS], __ATOMIC_ACQUIRE);
  if (table != nullptr) __builtin_prefetch(table->slots() + (hash >> 32 & table->mask));
}

ORDLOG_API ORDLOG_NOINLINE std::uint32_t Interner::add(const Key& key, const Budget& budget) const {
  Shard& shard = writable_->shards[key.hash % SHARDS];
  const Lock lock(shard.locked);
  if (const std::uint32_t found = find(key)) return found - 1;
  const std::uint32_t position =
      append(key.bytes.size() <= Key::INLINE ? key.packed : shard.keep(key.bytes, budget), budget);
  put(key.hash, position, budget);
  return position;
}

ORDLOG_API ORDLOG_NOINLINE std::uint32_t Interner::append(Entry made, const Budget& budget) const {
  const std::size_t position = __atomic_fetch_add(&writable_->count, 1, __ATOMIC_RELAXED);
  if (position >= limit_ || __atomic_load_n(&segments_[segment_of(position)], __ATOMIC_ACQUIRE) == nullptr) {
    make_room(position);
  }
  entry(position) = made;
  if (position % 4096 == 4095) budget.grow(4096 * sizeof(Entry));
  return static_cast<std::uint32_t>(position);
}

// The caller holds the lock of the hash's shard.
ORDLOG_API ORDLOG_NOINLINE void Interner::put(std::uint64_t hash, std::uint32_t position, const Budget& budget) const {
  const std::size_t index = hash % SHARDS;
  std::size_t& count = writable_->shards[index].count;
  if (tables_[index] == nullptr || count * 3 >= tables_[index]->mask * 2) grow(index, budget);
  ++count;
  tables_[index]->put(hash >> 32 << 32 | (position + 1));
}

ORDLOG_API ORDLOG_NOINLINE void Interner::list(std::uint32_t position, const Budget& budget) const {
  const std::uint64_t hash = Key(get(position)).hash;
  const Lock lock(writable_->shards[hash % SHARDS].locked);
  put(hash, position, budget);
}

ORDLOG_API ORDLOG_COLD void Interner::make_room(std::size_t position) const {
  if (position >= limit_)
    fail({"a run can hold at most ", decimal(static_cast<std::int64_t>(limit_)), " distinct ", what_});
  const unsigned segment = segment_of(position);
  const std::size_t bytes = sizeof(Entry) * 256 << segment;
  Entry* fresh = static_cast<Entry*>(reallocate(nullptr, bytes));
  expect_filled(fresh, bytes);
  Entry* none = nullptr;
  if (!__atomic_compare_exchange_n(&segments_[segment], &none, fresh, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE)) {
    std::free(fresh);
  }
}

ORDLOG_API ORDLOG_NOINLINE void Interner::grow(std::size_t shard, const Budget& budget) const {
  Table* old = tables_[shard];
  const std::size_t old_size = old == nullptr ? 0 : old->mask + 1;
  const std::size_t size = old_size == 0 ? 16 : old_size * (old_size < 4096 ? 4 : 2);
  budget.grow(size * 8);
  Table* table = new (reallocate(nullptr, sizeof(Table) + size * 8)) Table{size - 1, old};
  std::memset(table->slots(), 0, size * 8);
  for (std::size_t at = 0; at < old_size; ++at) {
    if (old->slots()[at] != 0) table->put(old->slots()[at]);
  }
  __atomic_store_n(&tables_[shard], table, __ATOMIC_RELEASE);
  // A thread that meets zeros in the old table takes the lock and looks again.
  if (old != nullptr) discard(old->slots(), old_size * 8);
}

}  // namespace ordlog
