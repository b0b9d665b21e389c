// Rows of one width, one after another.
#pragma once

#include "array.hpp"
#include "value.hpp"

namespace ordlog {

struct Rows {
  std::size_t width = 1;
  Array<Value> values;

  Rows() = default;
  explicit Rows(std::size_t row_width) : width(row_width) {}

  std::size_t size() const { return values.size() / width; }
  bool empty() const { return values.empty(); }
  Value* row(std::size_t index) { return values.data() + index * width; }
  const Value* row(std::size_t index) const { return values.data() + index * width; }
  void push(const Value* cells) { values.append(cells, width); }
};

}  // namespace ordlog
