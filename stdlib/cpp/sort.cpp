#include "packing.hpp"
#include "radix.hpp"
#include "sort.hpp"
#include "top.hpp"

namespace ordlog {
ORDLOG_API ORDLOG_NOINLINE std::size_t partition_end(const plan::Relation& relation, const Rows& rows,
                                                     std::size_t begin) {
  if (relation.partition == 0) return rows.size();
  std::size_t end = begin + 1;
  while (rows.row(end) != rows.values.end() && same_values(rows.row(begin), rows.row(end), relation.partition)) ++end;
  return end;
}

namespace sorting {

// Up to here, comparing values costs less than coding them.
inline constexpr std::size_t FEW_ROWS = 12;
inline constexpr std::size_t ROWS_FOR_A_THREAD = 1 << 14;
// More buckets than 2^11 cannot be filled at once within the cache.
inline constexpr unsigned MOST_BUCKET_BITS = 11;
inline constexpr std::size_t BLOCK = Packing::BLOCK;

ORDLOG_API ORDLOG_NOINLINE int compare_rows(const Pool& pool, const plan::Relation& relation, const Rows& rows,
                                            std::size_t first, std::size_t second) {
  const Value *left = rows.row(first), *right = rows.row(second);
  for (std::size_t column = 0; column < rows.width; ++column) {
    if (left[column] != right[column])
      return compare_cells(pool, left[column], right[column], descends(relation, column));
  }
  return 0;
}

ORDLOG_API void sort_by_insertion(const Pool& pool, const plan::Relation& relation, Rows& rows) {
  std::size_t kept = 0;
  for (std::size_t next = 0, count = rows.size(); next < count; ++next) {
    std::size_t place = 0;
    int order = -1;
    while (place < kept && (order = compare_rows(pool, relation, rows, place, next)) < 0) ++place;
    if (order == 0) continue;
    for (Value* cell = rows.row(next); cell-- != rows.row(place);) std::swap(cell[0], cell[rows.width]);
    ++kept;
  }
  rows.values.truncate(kept * rows.width);
}

// Fills `keys`, grouped by their leading digit, and `ends` with where each group ends.
ORDLOG_API void deal(const Packing& packing, const Rows& rows, std::uint64_t* keys, Array<std::size_t>& ends,
                     Threads& threads, std::size_t parts) {
  const std::size_t words = packing.words, count = rows.size();
  const unsigned bits = bit_length(count) - 11 < MOST_BUCKET_BITS ? bit_length(count) - 11 : MOST_BUCKET_BITS;
  Array<std::size_t> all_places;
  all_places.assign(parts << bits, 0);
  bool counting = true;
  const auto pass = [&](std::size_t part) {
    Array<std::uint64_t> block;
    block.resize(BLOCK * words);
    std::size_t* const places = all_places.data() + (part << bits);
    const std::size_t end = count * (part + 1) / parts, length = words, shift = 64 - bits;
    for (std::size_t first = count * part / parts; first < end; first += BLOCK) {
      const std::size_t size = end - first < BLOCK ? end - first : BLOCK;
      packing.pack(rows.row(first), size, block.data(), counting ? bits : ~std::size_t{0});
      const std::uint64_t *key = block.data(), *const after = key + size * length;
      for (; counting && key != after; key += length) ++places[key[0] >> shift];
      for (; key != after; key += length) {
        std::uint64_t* const place = keys + places[key[0] >> shift]++ * length;
        // Short keys are not worth a call to memcpy.
        place[0] = key[0];
        place[length - 1] = key[length - 1];
        if (length > 2) std::memcpy(place, key, length * 8);
      }
    }
  };
  threads.each(parts, pass);
  for (std::size_t bucket = 0, next = 0; bucket >> bits == 0; ++bucket) {
    for (std::size_t part = 0; part < parts; ++part) next += std::exchange(all_places[(part << bits) + bucket], next);
    ends.push_back(next);
  }
  counting = false;
  threads.each(parts, pass);
}

// Moves the distinct keys to the front, and counts them.
ORDLOG_API std::size_t drop_equal(std::uint64_t* keys, std::size_t count, std::size_t words) {
  std::size_t kept = count != 0;
  for (std::size_t next = 1; next < count; ++next) {
    std::size_t word = 0;
    while (word < words && keys[next * words + word] == keys[(kept - 1) * words + word]) ++word;
    if (word == words) continue;
    if (kept != next) std::memcpy(keys + kept * words, keys + next * words, words * 8);
    ++kept;
  }
  return kept;
}

// Deals the keys into buckets; each is then sorted within the cache and unpacked over the old rows.
ORDLOG_API void sort_by_radix(const Pool& pool, const plan::Relation& relation, Rows& rows, Threads& threads) {
  const std::size_t count = rows.size(), shares = count / ROWS_FOR_A_THREAD;
  const std::size_t parts = shares == 0 ? 1 : shares < threads.count() ? shares : threads.count();
  Packing packing(rows.width);
  packing.fit(pool, relation, rows, threads, parts);
  const std::size_t words = packing.words;
  if (words == 0) return rows.values.truncate(rows.width);
  pool.budget().grow(count * words * 8);
  Array<std::uint64_t> keys;
  keys.resize(count * words);
  expect_filled(keys.data(), keys.size() * 8);
  Array<std::size_t> ends, distinct;
  if (shares == 0) {
    packing.pack(rows.row(0), count, keys.data(), ~std::size_t{0});
    ends.push_back(count);
  } else {
    deal(packing, rows, keys.data(), ends, threads, parts);
  }

  distinct.resize(ends.size());
  std::atomic<std::size_t> next_bucket{0};
  threads.each(parts, [&](std::size_t) {
    Radix radix;
    for (std::size_t bucket; (bucket = next_bucket++) < ends.size();) {
      const std::size_t first = bucket == 0 ? 0 : ends[bucket - 1], size = ends[bucket] - first;
      std::uint64_t* const own = keys.data() + first * words;
      pool.budget().grow(size * words * 8);
      radix.sort(own, size, words);
      const std::size_t kept = distinct[bucket] = drop_equal(own, size, words);
      for (std::size_t done = 0; done < kept; done += BLOCK) {
        packing.unpack(own + done * words, kept - done < BLOCK ? kept - done : BLOCK, rows.row(first + done));
      }
    }
  });

  std::size_t kept = distinct[0];
  for (std::size_t bucket = 1; bucket < ends.size(); kept += distinct[bucket++]) {
    const std::size_t first = ends[bucket - 1];
    if (kept != first) std::memmove(rows.row(kept), rows.row(first), distinct[bucket] * rows.width * sizeof(Value));
  }
  rows.values.truncate(kept * rows.width);
}

ORDLOG_API void keep_first(const plan::Relation& relation, Rows& rows) {
  const std::size_t arguments = relation.partition + relation.key.size();
  std::size_t kept = 0;
  for (std::size_t next = 0, count = rows.size(); next < count;) {
    Numbering seen(rows.width - arguments);
    for (const std::size_t end = partition_end(relation, rows, next); next < end; ++next) {
      const std::size_t known = seen.count();
      if (seen.number(rows.row(next) + arguments) != known) continue;
      std::memmove(rows.row(kept++), rows.row(next), rows.width * sizeof(Value));
    }
  }
  rows.values.truncate(kept * rows.width);
}

}  // namespace sorting

ORDLOG_API ORDLOG_NOINLINE void sort_rows(const Pool& pool, const plan::Relation& relation, Rows& rows,
                                          Threads& threads) {
  if (Top::applies(relation) && rows.size() > sorting::BLOCK) {
    // The first pass learns each partition's best keys, and the second leaves no others.
    Top top(relation);
    top.sift(pool, rows, 0);
    top.sift(pool, rows, 0);
  }
  const std::size_t count = rows.size();
  std::size_t ascending = 1;
  while (ascending < count && sorting::compare_rows(pool, relation, rows, ascending - 1, ascending) < 0) ++ascending;
  if (ascending < count && count <= sorting::FEW_ROWS) {
    sorting::sort_by_insertion(pool, relation, rows);
  } else if (ascending < count) {
    sorting::sort_by_radix(pool, relation, rows, threads);
  }
  if (relation.first_only) sorting::keep_first(relation, rows);
  if (rows.values.capacity() / 4 > rows.values.size()) rows.values.shrink_to_fit();
}

}  // namespace ordlog
