// One relation: how it collects rows while its stratum runs, and what remains of it afterwards.
#pragma once

#include "best.hpp"
#include "plan.hpp"
#include "threads.hpp"

namespace ordlog {

// A round that adds fewer blocks than this is closed by one thread.
inline constexpr std::size_t LARGE_ROUND = 2048;

class Store {
 public:
  // The rows of a list so far, or those that left the shards; afterwards, those of any relation that is sorted or
  // scanned.
  Rows rows;
  // The number of rows, once the relation is complete.
  std::size_t size = 0;
  std::size_t delta_size = 0;
  // Whether anything reads its rows once it is complete. If not, only a list has them.
  bool wanted = false;

  Groups delta() const { return {delta_.begin(), delta_.end(), 0}; }

  void open(const plan::Relation& relation, bool recursive);
  // Adds rows as Shard::absorb does, and returns how many were new. Only sets take `sets`.
  // Threads may call it at once for a list, and for rows of different shards.
  std::size_t absorb(const Pool& pool, const Value* cells, std::size_t count, const Values* sets);
  // Adds rows that no rule derived.
  void fill(const Pool& pool, Rows& given);
  // Makes room in a list for about `count` more rows, since threads would wait while it moves.
  void expect(std::size_t count);

  // Prepares for that many writers.
  void split(std::size_t threads);
  // Makes the rows that came since the last call the delta.
  void advance(const Pool& pool, Threads& threads);
  // Whether the delta is one row of a relation with a clock. If the round then finds just one row, that one is new.
  bool is_followed() const { return clock_ != 0 && delta_size == 1; }

  // Adds that row, and makes it the delta.
  void follow(const Value* row) {
    Value* const cells = rows.values.extend(rows.width);
    for (std::size_t column = 0; column < rows.width; ++column) cells[column] = row[column];
    Delta* part = delta_.begin();
    while (part->size == 0) ++part;
    part->replace(row);
  }

  // The number of rows so far. A list counts equal rows too.
  std::size_t count() const;
  // Stops collecting.
  void close(const Pool& pool, Threads& threads);

 private:
  bool starts_at_one_time() const;
  void list_shards(const Pool& pool, Threads& threads);
  void flatten(const Shard& shard, Value* next) const;
  void drop_repeated_ends(std::size_t column);

  // A set has shards, a function has one `best_`, and a list has neither.
  Objects<Shard> shards_;
  Objects<Best> best_;
  // One part for each shard.
  Objects<Delta> delta_;
  // As in the plan, if all rows start at one time. No round can then find a row of an earlier one, unless its time is
  // `nil`. So earlier rows move to `rows`, and the shards stay within the cache.
  std::size_t clock_ = 0;
  std::size_t unchecked_rows_ = 0;
  bool appending_ = false;
};

}  // namespace ordlog
