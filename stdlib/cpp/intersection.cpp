#include "intersection.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE Plain Intersection::of(Values left, Values right) {
  const Values small = left.items <= right.items ? left : right, large = left.items <= right.items ? right : left;
  found_.clear();
  if (small.items == 0) return {nullptr, nullptr};
  if (small.shape == Shape::Plain && large.shape == Shape::Plain) {
    intersect_plain(left, right);
  } else if (small.shape == Shape::Plain) {
    for (const Value value : Plain{small.plain(), small.plain() + small.items}) {
      if (large.contains(value)) found_.push_back(value);
    }
  } else {
    for (std::size_t item = 0; item < small.items; ++item) {
      Block block = small.blocks()[item];
      if (block.bits != 0 && large.shape != Shape::Plain) block.bits = large.common(block);
      for (const Value value : Packed{{&block, 1, Shape::Loose}}) {
        if (large.shape != Shape::Plain || large.contains(value)) found_.push_back(value);
      }
    }
  }
  return {found_.begin(), found_.end()};
}

ORDLOG_API void Intersection::intersect_plain(Values left, Values right) {
  // A bitmap is worth scanning the other set for, unless that one is this many times larger.
  constexpr std::size_t SCAN_FACTOR = 16;
  for (std::size_t side = 0; side < 2; ++side) {
    const Values kept = side == 0 ? left : right, other = side == 0 ? right : left;
    if (!same(kept, recent_[side])) {
      recent_[side] = kept;
      work_[side] = 0;
    } else if (other.items <= SCAN_FACTOR * kept.items && (same(kept, marked_) || mark(side))) {
      return scan(other);
    }
    work_[side] += lesser(kept.items, other.items);
  }
  search(left.items <= right.items ? left : right, left.items <= right.items ? right : left);
}

ORDLOG_API void Intersection::search(Values small, Values large) {
  const Value* const sorted = large.plain();
  if (large.items <= FEW) {
    for (const Value value : Plain{small.plain(), small.plain() + small.items}) {
      if (large.contains(value)) found_.push_back(value);
    }
    return;
  }
  // Searching for several values in step lets their loads overlap.
  for (std::size_t first = 0; first < small.items; first += 4) {
    const std::size_t lanes = lesser<std::size_t>(4, small.items - first);
    Value values[4];
    std::size_t starts[4] = {};
    for (std::size_t lane = 0; lane < 4; ++lane) values[lane] = small.plain()[first + lesser(lane, lanes - 1)];
    for (std::size_t count = large.items; count > 1; count -= count / 2) {
#pragma GCC unroll 4
      for (std::size_t lane = 0; lane < 4; ++lane) {
        starts[lane] += count / 2 & -std::size_t{sorted[starts[lane] + count / 2].bits <= values[lane].bits};
      }
    }
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      if (sorted[starts[lane]] == values[lane]) found_.push_back(values[lane]);
    }
  }
}

// Puts a recent operand in the bitmap, once it has cost about as much as that does.
ORDLOG_API bool Intersection::mark(std::size_t side) {
  const Values values = recent_[side];
  if (8 * work_[side] < values.items) return false;
  std::uint32_t least = values.plain()[0].bits, greatest = values.plain()[values.items - 1].bits;
  for (std::size_t item = 0; values.items <= FEW && item < values.items; ++item) {
    least = lesser(least, values.plain()[item].bits);
    greatest = greater(greatest, values.plain()[item].bits);
  }
  const std::size_t words = (greatest - least) / 64 + 2;
  if (words > lesser<std::size_t>(greater(bitmap_.size(), 64 * work_[side]), 1 << 20)) return false;
  for (std::size_t item = 0; item < marked_.items; ++item) bitmap_[(marked_.plain()[item].bits - first_) / 64] = 0;
  while (bitmap_.size() < words) bitmap_.push_back(0);
  marked_ = values;
  first_ = least;
  for (std::size_t item = 0; item < values.items; ++item) {
    const std::uint32_t bit = values.plain()[item].bits - least;
    bitmap_[bit / 64] |= std::uint64_t{1} << bit % 64;
  }
  return true;
}

ORDLOG_API void Intersection::scan(Values values) {
  const std::uint64_t* const bitmap = bitmap_.data();
  const std::size_t last = bitmap_.size() - 1;
  const std::uint32_t first = first_;
  for (const Value value : Plain{values.plain(), values.plain() + values.items}) {
    const std::uint32_t bit = value.bits - first;
    if (bitmap[lesser<std::size_t>(bit / 64, last)] >> bit % 64 & 1) found_.push_back(value);
  }
}

}  // namespace ordlog
