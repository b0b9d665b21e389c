// The built-ins that read or make text. Positions and lengths count code points.
#pragma once

#include "pool.hpp"

namespace ordlog::builtin {

Value concatenate(const Pool& pool, std::size_t site, std::initializer_list<Value> values);
Value to_string(const Pool& pool, std::size_t site, Value value);
Value to_number(const Pool& pool, std::size_t site, Value value);
Value length(const Pool& pool, std::size_t site, Value value);
Value trim(const Pool& pool, std::size_t site, Value value);
// Those of the `count` positions from `from` on that the string has.
Value substr(const Pool& pool, std::size_t site, Value value, Value from, Value count);
// An empty `old` is found nowhere.
Value replace(const Pool& pool, std::size_t site, Value value, Value old, Value replacement);
Value fixed(const Pool& pool, std::size_t site, Value value, Value digits);
Value pad_left(const Pool& pool, std::size_t site, Value value, Value width);
Value pad_right(const Pool& pool, std::size_t site, Value value, Value width);
bool contains(const Pool& pool, std::size_t site, Value value, Value part);
bool starts_with(const Pool& pool, std::size_t site, Value value, Value part);
bool ends_with(const Pool& pool, std::size_t site, Value value, Value part);

// Makes room for `bytes` more, if the budget has them twice: once here, and once in the pool.
void make_room(const Pool& pool, std::size_t site, Buffer& buffer, std::size_t bytes);

}  // namespace ordlog::builtin
