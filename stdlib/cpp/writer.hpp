// How a rule adds rows. They wait in a small buffer, so that the code in the rule stays tiny
// and the relation can overlap the cache misses of many insertions.
#pragma once

#include "store.hpp"
#include "top.hpp"

namespace ordlog {

// One thread's rows on their way to a relation. Aggregates add no rows, so there is one writer at a time.
class Outbox {
 public:
  // How many rows and blocks were offered, and how many rows were new.
  std::size_t effort = 0, added = 0;

  Outbox();
  ~Outbox();

  void open(const Pool& pool, const plan::Relation& head, Store& store) {
    if (&head != head_) aim(pool, head, store);
  }
  // Delivers what is still waiting when a rule has ended.
  void finish() {
    if (next_ != rows_.values.data()) flush_rows();
    if (!sets_.empty()) flush_unions();
  }
  // Takes the row that is waiting, if nothing else was offered since `effort` was 0; or else gives null.
  const Value* take_only_row() {
    if (next_ != rows_.values.data() + rows_.width || effort != 0 || !sets_.empty()) return nullptr;
    return next_ = rows_.values.data();
  }

  // Forgets the last head.
  void tidy();

 private:
  template <std::size_t N>
  friend class Writer;
  // The buffer is emptied when it holds this many cells.
  static constexpr std::size_t BATCH = 1024;
  // Unions are carried out once they hold this many items, so that the budget is asked in time.
  static constexpr std::size_t MOST_ITEMS = 1 << 14;

  void aim(const Pool& pool, const plan::Relation& head, Store& store);
  void unite(Values values, const Value* key);
  void add_each(Values values, const Value* key);
  void flush_rows();
  void flush_unions();
  void deliver(const Value* cells, std::size_t count, const Values* sets);

  // Into `rows_`, which has room for one more row after the limit.
  Value *next_ = nullptr, *limit_ = nullptr;
  Rows rows_;
  // The keys of waiting unions, each with a spare cell, and their sets.
  Array<Value> keys_;
  Array<Values> sets_;
  std::size_t union_items_ = 0, unreported_bytes_ = 0;
  const Pool* pool_ = nullptr;
  const plan::Relation* head_ = nullptr;
  Store* store_ = nullptr;
  Top* top_ = nullptr;
};

// Adds rows of N columns to the head of the running rule.
template <std::size_t N>
class Writer {
 public:
  explicit Writer(Outbox& outbox) : outbox_(outbox) {}

  template <class... Cells>
  ORDLOG_INLINE void add(Cells... cells) const {
    static_assert(sizeof...(cells) == N);
    struct Row {
      Value cells[N];
    };
    new (outbox_.next_) Row{{cells...}};
    if (ORDLOG_UNLIKELY((outbox_.next_ += N) >= outbox_.limit_)) outbox_.flush_rows();
  }

  // Adds a row of `key` and each value.
  template <class... Key>
  ORDLOG_INLINE void unite(Values values, Key... key) const {
    const Value cells[N] = {key...};
    outbox_.unite(values, cells);
  }

 private:
  Outbox& outbox_;
};

}  // namespace ordlog
