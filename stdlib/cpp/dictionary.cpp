#include "arrays.hpp"
#include "dictionary.hpp"
#include "radix.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE void Dictionary::fill(const Pool& pool, const Rows& rows, std::size_t column,
                                                 std::uint32_t least, std::uint32_t greatest) {
  // A table with a cell for every string or number of the pool pays only if there are not many more than rows.
  const auto cells_for = [&](std::size_t count) {
    return static_cast<std::uint32_t>(count <= 8 * rows.size() ? count : 0);
  };
  lowest = least;
  has_absent = greatest == ABSENT.bits;
  if (Value{greatest}.is_small()) {
    integers_ = greatest - least + 1;
    return;
  }
  strings_ = least < Value::NUMBERS ? cells_for(pool.string_count()) : 0;
  numbers_ = greatest >= Value::NUMBERS ? cells_for(pool.number_count()) : 0;
  list(rows, column);
  pool.budget().grow(listed_.size() * 32);
  sort_listed(pool);
  std::uint32_t code = integers_;
  for (const Value value : listed_) codes_[cell(value)] = code++;
}

ORDLOG_API void Dictionary::list(const Rows& rows, std::size_t column) {
  codes_.assign(std::size_t{strings_} + numbers_, 0);
  const auto hash = [&](Value value) {
    if (hashed_.number(&value) == listed_.size()) listed_.push_back(value);
  };
  bool has_pooled_number = false;
  for (std::size_t cell = column; cell < rows.values.size(); cell += rows.width) {
    const Value value = rows.values[cell];
    if (value.is_small()) {
      integers_ = greater(integers_, value.bits - lowest + 1);
    } else if (value != ABSENT) {
      has_pooled_number |= value.is_number();
      const std::size_t own = own_cell(value);
      own < codes_.size() ? void(codes_[own] = 1) : hash(value);
    }
  }
  // Such a number may belong between two small ones, so those are no range then.
  if (has_pooled_number && std::exchange(integers_, 0) != 0) {
    for (std::size_t cell = column; cell < rows.values.size(); cell += rows.width) {
      if (rows.values[cell].is_small()) hash(rows.values[cell]);
    }
  }
  for (std::uint32_t own = 0; own < codes_.size(); ++own) {
    if (codes_[own] != 0) listed_.push_back({own < strings_ ? Value::STRINGS + own : Value::NUMBERS + own - strings_});
  }
  codes_.extend(hashed_.count());
}

// The nearest double, and then what an integer lost on its way there.
ORDLOG_API void number_key(Number number, Value value, std::uint64_t* key) {
  const double real = number.to_double();
  std::uint64_t lost = 0;
  if (number.is_integer) {
    const auto rounded = real < 0 ? 0 - static_cast<std::uint64_t>(-real) : static_cast<std::uint64_t>(real);
    lost = static_cast<std::uint64_t>(number.integer) - rounded;
  }
  std::memcpy(key, &real, 8);
  key[0] = real < 0 ? ~key[0] : key[0] | std::uint64_t{1} << 63;
  key[1] = (lost + 1024) << 32 | value.bits;
}

// Seven bytes from `depth` on, and then how many there are, counting up to eight.
ORDLOG_API std::uint64_t text_key(std::string_view text, std::size_t depth) {
  text.remove_prefix(depth);
  std::uint64_t key = text.size() < 8 ? text.size() : 8;
  for (std::size_t index = 0; index < 7 && index < text.size(); ++index) {
    key |= std::uint64_t{static_cast<unsigned char>(text[index])} << (56 - 8 * index);
  }
  return key;
}

// Sorts keys of two words: an image of the value that keeps order, and the value in the low half of the second.
ORDLOG_API void Dictionary::sort_listed(const Pool& pool) {
  Array<std::uint64_t> keys;
  keys.resize(listed_.size() * 2);
  std::uint64_t *strings = keys.end(), *numbers = keys.begin();
  for (const Value value : listed_) {
    if (value.is_number()) {
      number_key(pool.as_number(value), value, std::exchange(numbers, numbers + 2));
    } else {
      (strings -= 2)[1] = value.bits;
    }
  }
  Radix radix;
  // Running totals are in the pool in their order.
  const std::uint64_t* ascending = keys.begin();
  while (numbers - ascending > 2 && ascending[0] < ascending[2]) ascending += 2;
  if (numbers - ascending > 2) radix.sort(keys.data(), static_cast<std::size_t>(numbers - keys.data()) / 2, 2);

  // Strings that agree in their first `depth` bytes.
  struct Tie {
    std::uint64_t *begin, *end;
    std::size_t depth;
  };
  Array<Tie> tied;
  tied.push_back({strings, keys.end(), 0});
  while (!tied.empty()) {
    auto [begin, end, depth] = tied.back();
    tied.pop_back();
    for (auto* key = begin; key != end; key += 2)
      key[0] = text_key(pool.text({static_cast<std::uint32_t>(key[1])}), depth);
    radix.sort(begin, static_cast<std::size_t>(end - begin) / 2, 2);
    for (auto* after = begin; begin != end; begin = after) {
      while (after != end && after[0] == begin[0]) after += 2;
      if (after - begin > 2 && (begin[0] & 255) == 8) tied.push_back({begin, after, depth + 7});
    }
  }
  for (std::size_t rank = 0; rank < listed_.size(); ++rank)
    listed_[rank] = {static_cast<std::uint32_t>(keys[rank * 2 + 1])};
}

}  // namespace ordlog
