#include "numbering.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE Numbering::Numbering(std::size_t width) : width_(width) { slots_.assign(8, 0); }

ORDLOG_API ORDLOG_NOINLINE Numbering::~Numbering() {}

ORDLOG_API ORDLOG_NOINLINE std::size_t Numbering::slot(const Value* tuple) const {
  std::uint64_t hash = 0;
  for (std::size_t column = 0; column < width_; ++column) {
    hash = ((hash << 32 | hash >> 32) ^ tuple[column].bits) * 0x9E37'79B9'7F4A'7C15;
  }
  std::size_t slot = hash >> (64 - __builtin_ctzll(slots_.size()));
  while (slots_[slot] != 0 && !same_values(tuples_.data() + (slots_[slot] - 1) * width_, tuple, width_)) {
    slot = (slot + 1) & (slots_.size() - 1);
  }
  return slot;
}

ORDLOG_API ORDLOG_NOINLINE std::size_t Numbering::number(const Value* tuple) {
  if (const std::size_t known = find(tuple); known != NONE) return known;
  tuples_.append(tuple, width_);
  std::size_t unplaced = count_++;
  if (count_ * 2 > slots_.size()) {
    slots_.assign(slots_.size() * 2, 0);
    unplaced = 0;
  }
  for (; unplaced < count_; ++unplaced) {
    slots_[slot(tuples_.data() + unplaced * width_)] = static_cast<std::uint32_t>(unplaced + 1);
  }
  return count_ - 1;
}

}  // namespace ordlog
