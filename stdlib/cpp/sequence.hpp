// A list that takes items at any place, and tells in one comparison which of two comes first.
#pragma once

#include "array.hpp"

namespace ordlog {

// A search tree that rebuilds any subtree in which one side has over two thirds. That keeps it under 64 levels.
// Items are numbered from 0 as they come.
class Sequence {
 public:
  std::size_t count() const { return nodes_.size(); }
  bool precedes(std::size_t left, std::size_t right) const { return nodes_[left].label < nodes_[right].label; }

  // Adds the next item, given its order against the others. False if one of them is equal.
  template <class Order>
  bool insert(const Order& order) {
    std::size_t depth = 0;
    for (std::uint32_t node = root_; node != NONE; ++depth) {
      const int side = order(node);
      if (side == 0) return false;
      way_[depth] = {node, side > 0};
      node = nodes_[node].children[side > 0];
    }
    add(depth);
    return true;
  }

  void in_order(Array<std::uint32_t>& items) const { collect(root_, items); }

 private:
  static constexpr std::uint32_t NONE = ~0u;

  struct Node {
    std::uint32_t children[2], size;
    // The path from the root as bits, then a 1, then zeros. So labels ascend from left to right.
    std::uint64_t label;
  };
  struct Step {
    std::uint32_t node;
    bool right;
  };

  static std::uint64_t child_label(std::uint64_t label, bool right);
  void add(std::size_t depth);
  void collect(std::uint32_t node, Array<std::uint32_t>& items) const;
  void hang(std::size_t depth, const std::uint32_t* items, std::size_t count);
  std::uint32_t build(const std::uint32_t* items, std::size_t count, std::uint64_t label);

  Array<Node> nodes_;
  std::uint32_t root_ = NONE;
  // The way down to where the new item belongs.
  Step way_[64];
};

}  // namespace ordlog
