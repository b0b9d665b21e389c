// Turns rows into integer keys that sort as the rows should, and back.
#pragma once

#include "dictionary.hpp"
#include "plan.hpp"
#include "threads.hpp"

namespace ordlog {

inline bool descends(const plan::Relation& relation, std::size_t column) {
  return column - relation.partition < relation.key.size() && relation.key[column - relation.partition] == '-';
}

class Packing {
 public:
  // So many rows stay in the nearest cache while their columns are handled one by one.
  static constexpr std::size_t BLOCK = 256;

  explicit Packing(std::size_t width) : width_(width), fields_(new Field[width]) {}
  ~Packing();
  Packing(const Packing&) = delete;
  Packing& operator=(const Packing&) = delete;

  // Constant columns and those that repeat an earlier one get no bits. `rows` must not be empty.
  void fit(const Pool& pool, const plan::Relation& relation, const Rows& rows, Threads& threads, std::size_t parts);
  // Fills `keys` for a block of rows. Only the first `leading` bits of each key need be right.
  void pack(const Value* rows, std::size_t count, std::uint64_t* keys, std::size_t leading) const;
  // Rebuilds a block of rows.
  void unpack(const std::uint64_t* keys, std::size_t count, Value* rows) const;

  // The length of a key. It is 0 if all rows are equal.
  std::size_t words = 0;

 private:
  // What some rows say about one column.
  struct Survey {
    std::uint32_t lowest, highest;
    // An earlier column with the same values, or the column itself.
    std::size_t original;
  };

  // Where a column stands in the key, which holds `(code ^ flip) + offset`, or 0 for ABSENT.
  struct Field {
    Dictionary dictionary;
    std::size_t word = 0;
    std::uint32_t shift = 0, bits = 0, flip = 0, offset = 0;
  };

  void survey(const Rows& rows, Threads& threads, std::size_t parts);

  std::size_t width_;
  Array<Survey> columns_;
  Field* fields_;
};

}  // namespace ordlog
