#include "packing.hpp"
#include "radix.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_NOINLINE Packing::~Packing() { delete[] fields_; }

ORDLOG_API void Packing::survey(const Rows& rows, Threads& threads, std::size_t parts) {
  const std::size_t width = width_, count = rows.size();
  // A few rows suggest which columns repeat others, and the pass over all rows tests that.
  columns_.resize(width * parts);
  for (std::size_t column = 0; column < width; ++column) {
    std::size_t original = 0;
    for (std::size_t sample = 0; sample < 16;) {
      const Value* row = rows.row((count - 1) * sample++ / 15);
      if (row[original] != row[column]) ++original, sample = 0;
    }
    const std::uint32_t first = rows.values[column].bits;
    for (std::size_t part = 0; part < parts; ++part) columns_[part * width + column] = {first, first, original};
  }
  threads.each(parts, [&](std::size_t part) {
    const std::size_t end = count * (part + 1) / parts;
    for (std::size_t first = count * part / parts; first < end; first += BLOCK) {
      const Value* const after = rows.row(end - first < BLOCK ? end : first + BLOCK);
      for (std::size_t column = 0; column < width; ++column) {
        auto [lowest, highest, original] = columns_[part * width + column];
        std::uint32_t differing = 0;
        for (const Value* row = rows.row(first); row != after; row += width) {
          const std::uint32_t bits = row[column].bits;
          lowest = bits < lowest ? bits : lowest;
          highest = bits > highest ? bits : highest;
          differing |= bits ^ row[original].bits;
        }
        columns_[part * width + column] = {lowest, highest, differing == 0 ? original : column};
      }
    }
  });
  for (std::size_t index = width; index < columns_.size(); ++index) {
    Survey &all = columns_[index % width], &some = columns_[index];
    if (some.lowest < all.lowest) all.lowest = some.lowest;
    if (some.highest > all.highest) all.highest = some.highest;
    if (some.original > all.original) all.original = some.original;
  }
}

ORDLOG_API ORDLOG_NOINLINE void Packing::fit(const Pool& pool, const plan::Relation& relation, const Rows& rows,
                                             Threads& threads, std::size_t parts) {
  survey(rows, threads, parts);
  const std::size_t tasks = parts > 1 ? width_ : 1;
  threads.each(tasks, [&](std::size_t task) {
    for (std::size_t column = task; column < width_; column += tasks) {
      const auto [lowest, highest, original] = columns_[column];
      if (original == column && lowest != highest) fields_[column].dictionary.fill(pool, rows, column, lowest, highest);
    }
  });
  std::uint32_t shift = 0;
  for (std::size_t column = 0; column < width_; ++column) {
    Field& field = fields_[column];
    const std::uint32_t first = field.dictionary.has_absent, end = first + field.dictionary.size();
    if (end == 0) continue;
    field.bits = bit_length(end - 1);
    if (field.bits > shift) ++words, shift = 64;
    field.word = words - 1;
    field.shift = shift -= field.bits;
    field.flip = descends(relation, column) ? ~0u : 0;
    field.offset = field.flip ? end : first;
  }
}

ORDLOG_API ORDLOG_NOINLINE void Packing::pack(const Value* rows, std::size_t count, std::uint64_t* keys,
                                              std::size_t leading) const {
  const std::size_t width = width_, length = words;
  std::memset(keys, 0, count * length * 8);
  for (std::size_t column = 0; column < width; ++column) {
    const Field& field = fields_[column];
    if (field.bits == 0 || field.word * 64 + (64 - field.shift - field.bits) >= leading) continue;
    const std::uint32_t lowest = field.dictionary.lowest, flip = field.flip, offset = field.offset, shift = field.shift;
    const bool is_range = field.dictionary.is_range();
    for (std::size_t row = 0, word = field.word; row < count; ++row, word += length) {
      const Value value = rows[row * width + column];
      if (!is_range && value == ABSENT) continue;
      const std::uint32_t code = is_range ? value.bits - lowest : field.dictionary.code(value);
      keys[word] |= std::uint64_t{(code ^ flip) + offset} << shift;
    }
  }
}

ORDLOG_API ORDLOG_NOINLINE void Packing::unpack(const std::uint64_t* keys, std::size_t count, Value* rows) const {
  const std::size_t width = width_, length = words;
  for (std::size_t column = 0; column < width; ++column) {
    const auto [lowest, highest, original] = columns_[column];
    // A constant column still holds its value in every row.
    if (lowest == highest) continue;
    if (original != column) {
      for (Value* row = rows; row != rows + count * width; row += width) row[column] = row[original];
      continue;
    }
    const Field& field = fields_[column];
    const std::uint32_t mask = ~0u >> (32 - field.bits), flip = field.flip, offset = field.offset, shift = field.shift;
    const bool is_range = field.dictionary.is_range(), has_absent = field.dictionary.has_absent;
    for (std::size_t row = 0, word = field.word; row < count; ++row, word += length) {
      const std::uint32_t stored = static_cast<std::uint32_t>(keys[word] >> shift) & mask,
                          code = (stored - offset) ^ flip;
      rows[row * width + column] = is_range                    ? Value{lowest + code}
                                   : has_absent && stored == 0 ? ABSENT
                                                               : field.dictionary.value(code);
    }
  }
}

}  // namespace ordlog
