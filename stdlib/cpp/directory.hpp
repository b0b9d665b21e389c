// Numbers keys of one width in the order of their arrival.
// Single values that lie close together are addressed directly; all other keys are hashed.
#pragma once

#include "arrays.hpp"
#include "value.hpp"

namespace ordlog {

class Directory {
 public:
  static constexpr std::uint32_t NONE = 0xFFFF'FFFF;

  explicit Directory(std::size_t key_width = 0);
  ~Directory();

  // It may change only while the directory is empty.
  std::size_t width;
  Array<Value> keys;

  std::size_t count() const { return count_; }
  const Value* key(std::size_t number) const { return keys.data() + number * width; }

  // The key's number, or NONE.
  std::uint32_t find(const Value* key) const {
    return in_window(key) ? window_[key->bits - first_] - 1 : find_hashed(key);
  }
  // The key's number, which is `count()` if the key is new.
  std::uint32_t add(const Value* key);
  // Adds the key at the start of each row, and lists their numbers. Cache misses overlap here, as they cannot in `add`.
  void add_all(const Value* rows, std::size_t count, std::size_t stride, std::uint32_t* numbers);
  // Puts the numbers of the keys that have a count into the order of the keys, where that is cheap.
  void arrange(Array<std::uint32_t>& numbers, const std::uint32_t* counts) const;
  // Forgets all keys, and prepares for as many again.
  void clear();

 private:
  struct Slot {
    // The entry is one more than the key's number, or 0 in an empty slot.
    std::uint32_t hash, entry;
  };

  bool in_window(const Value* key) const { return !window_.empty() && key->bits - first_ < window_.size(); }
  std::size_t home(std::uint32_t hash) const {
    return static_cast<std::size_t>(std::uint64_t{hash} * slots_.size() >> 32);
  }
  // One to one for a single value, whose key therefore needs no comparing.
  std::uint32_t hash_of(const Value* key) const;
  bool same(const Value* left, const Value* right) const;
  std::size_t probe(const Value* key, std::uint32_t hash) const;
  std::uint32_t find_hashed(const Value* key) const;
  std::uint32_t append(const Value* key);
  void clear_slots(std::size_t room);
  void place(Slot slot);
  void grow();
  bool lay_window();
  void stretch_window(Value key);

  std::size_t count_ = 0;
  // The entry of each value from `first_` on.
  Array<std::uint32_t> window_;
  std::uint32_t first_ = 0;
  Array<Slot> slots_;
  // How many more slots may be filled, and whether any is.
  std::size_t room_ = 0;
  bool has_hashed_ = false;
};

}  // namespace ordlog
