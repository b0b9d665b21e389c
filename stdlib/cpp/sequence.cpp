#include "sequence.hpp"

namespace ordlog {

ORDLOG_API std::uint64_t Sequence::child_label(std::uint64_t label, bool right) {
  const std::uint64_t step = (label & (0 - label)) / 2;
  return right ? label + step : label - step;
}

ORDLOG_API ORDLOG_COLD void Sequence::add(std::size_t depth) {
  const auto item = static_cast<std::uint32_t>(nodes_.size());
  nodes_.extend(1);
  hang(depth, &item, 1);
  std::size_t lopsided = depth;
  for (std::size_t level = depth, below = 1; level-- != 0;) {
    const std::size_t size = ++nodes_[way_[level].node].size;
    if (3 * below > 2 * size + 6) lopsided = level;
    below = size;
  }
  if (lopsided == depth) return;
  Array<std::uint32_t> items;
  collect(way_[lopsided].node, items);
  hang(lopsided, items.data(), items.size());
}

ORDLOG_API ORDLOG_COLD void Sequence::collect(std::uint32_t node, Array<std::uint32_t>& items) const {
  for (; node != NONE; node = nodes_[node].children[1]) {
    collect(nodes_[node].children[0], items);
    items.push_back(node);
  }
}

// Makes a balanced tree of the items the subtree at this depth of the way.
ORDLOG_API ORDLOG_COLD void Sequence::hang(std::size_t depth, const std::uint32_t* items, std::size_t count) {
  if (depth == 0) {
    root_ = build(items, count, std::uint64_t{1} << 63);
  } else {
    const Step step = way_[depth - 1];
    nodes_[step.node].children[step.right] = build(items, count, child_label(nodes_[step.node].label, step.right));
  }
}

ORDLOG_API ORDLOG_COLD std::uint32_t Sequence::build(const std::uint32_t* items, std::size_t count,
                                                     std::uint64_t label) {
  if (count == 0) return NONE;
  const std::size_t middle = count / 2;
  const std::uint32_t left = build(items, middle, child_label(label, false));
  const std::uint32_t right = build(items + middle + 1, count - middle - 1, child_label(label, true));
  nodes_[items[middle]] = {{left, right}, static_cast<std::uint32_t>(count), label};
  return items[middle];
}

}  // namespace ordlog
