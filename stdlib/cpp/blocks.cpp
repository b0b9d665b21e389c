#include "blocks.hpp"

namespace ordlog {

ORDLOG_API std::uint32_t Values::common(Block block) const {
  if (shape == Shape::Hashed) return block.bits & blocks()[probe(blocks(), items, block.key)].bits;
  if (shape == Shape::Dense) {
    const std::uint32_t position = block.key - blocks()->key;
    return position < items ? block.bits & blocks()[position].bits : 0;
  }
  std::uint32_t bits = 0;
  for (std::size_t position = 0; position < items; ++position) {
    if (blocks()[position].key == block.key) bits |= blocks()[position].bits;
  }
  return block.bits & bits;
}

ORDLOG_API bool Values::contains(Value value) const {
  if (shape != Shape::Plain) return common(Block::of(value)) != 0;
  const Value* first = plain();
  std::size_t count = items;
  for (; count > FEW; count -= count / 2) first += first[count / 2].bits <= value.bits ? count / 2 : 0;
  bool found = false;
  for (std::size_t position = 0; position < count; ++position) found |= first[position] == value;
  return found;
}

}  // namespace ordlog
