#include "set.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE void Set::rebuild(Block extra, Arena& arena) {
  const Block* const old = blocks();
  const std::size_t old_slots = slots();
  std::uint32_t used = !hashed_, least = extra.key, greatest = extra.key;
  for (std::size_t slot = 0; slot < old_slots; ++slot) {
    const std::uint32_t is_used = old[slot].bits != 0, key = extra.key + ((old[slot].key - extra.key) & -is_used);
    used += is_used;
    least = lesser(least, key);
    greatest = greater(greatest, key);
  }
  const auto order_for = [](std::uint32_t count) {
    return 32u - __builtin_clz(greater(count, 1u << Arena::LEAST_ORDER) - 1);
  };
  const std::uint32_t range = greatest - least + 1;
  const std::uint32_t hashed_order = order_for(2 * used), dense_order = order_for(range + range / 4);
  const bool hashed = dense_order > greater(hashed_order + 1, 4u);
  const std::uint32_t order = hashed ? hashed_order : dense_order, count = 1u << order;
  const std::uint32_t first = hashed ? 0 : least - lesser(least, (count - range) / 2);

  Block* const table = arena.take(order);
  if (hashed) std::memset(table, 0, count * sizeof(Block));
  for (std::uint32_t slot = 0; !hashed && slot < count; ++slot) table[slot] = {first + slot, 0};
  for (std::size_t slot = 0; slot <= old_slots; ++slot) {
    const Block block = slot < old_slots ? old[slot] : extra;
    if (block.bits == 0) continue;
    Block& place = table[hashed ? probe(table, count, block.key) : block.key - first];
    place = {block.key, place.bits | block.bits};
  }
  clear(arena);
  table_ = table;
  first_or_room_ = hashed ? count / 4 * 3 - used : first;
  order_ = static_cast<std::uint16_t>(order);
  hashed_ = hashed;
}

ORDLOG_API void Set::clear(Arena& arena) {
  if (order_ > 0) arena.give_back(table_, order_);
  *this = Set();
}

}  // namespace ordlog
