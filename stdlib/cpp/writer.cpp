#include "writer.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_COLD Outbox::Outbox() {}
ORDLOG_API ORDLOG_COLD Outbox::~Outbox() { tidy(); }

ORDLOG_API ORDLOG_COLD void Outbox::tidy() {
  delete std::exchange(top_, nullptr);
  head_ = nullptr;
}

ORDLOG_API ORDLOG_NOINLINE void Outbox::aim(const Pool& pool, const plan::Relation& head, Store& store) {
  if (top_) tidy();
  if (head.storage == plan::Storage::List && Top::applies(head)) top_ = new Top(head);
  pool_ = &pool;
  head_ = &head;
  store_ = &store;
  rows_.width = head.width;
  rows_.values.reserve(BATCH + head.width);
  next_ = rows_.values.data();
  limit_ = next_ + BATCH;
}

ORDLOG_API ORDLOG_NOINLINE void Outbox::unite(Values values, const Value* key) {
  if (values.items == 0) return;
  if (head_->storage != plan::Storage::Set) return add_each(values, key);
  Value* const cells = keys_.extend(rows_.width);
  for (std::size_t column = 0; column + 1 < rows_.width; ++column) cells[column] = key[column];
  sets_.push_back(values);
  union_items_ += values.items;
  if (union_items_ >= MOST_ITEMS || keys_.size() >= BATCH) flush_unions();
}

ORDLOG_API ORDLOG_NOINLINE void Outbox::add_each(Values values, const Value* key) {
  for (std::size_t item = 0; item < values.items; ++item) {
    const Block block = values.block(item);
    for (const Value value : Packed{{&block, 1, Shape::Loose}}) {
      for (std::size_t column = 0; column + 1 < rows_.width; ++column) *next_++ = key[column];
      *next_++ = value;
      if (next_ >= limit_) flush_rows();
    }
  }
}

ORDLOG_API ORDLOG_NOINLINE void Outbox::flush_rows() {
  rows_.values.truncate(static_cast<std::size_t>(next_ - rows_.values.data()));
  next_ = rows_.values.data();
  effort += rows_.values.size();
  if (top_) top_->sift(*pool_, rows_, 0);
  // A round of one row is short enough to notice a division.
  deliver(next_, rows_.values.size() == rows_.width ? 1 : rows_.size(), nullptr);
}

ORDLOG_API ORDLOG_NOINLINE void Outbox::flush_unions() {
  effort += std::exchange(union_items_, 0);
  deliver(keys_.data(), sets_.size(), sets_.data());
  keys_.clear();
  sets_.clear();
}

ORDLOG_API void Outbox::deliver(const Value* cells, std::size_t count, const Values* sets) {
  const std::size_t fresh = store_->absorb(*pool_, cells, count, sets);
  added += fresh;
  unreported_bytes_ += fresh * (4 * rows_.width + 8);
  if (unreported_bytes_ >= 1 << 18) pool_->budget().grow(std::exchange(unreported_bytes_, 0));
}

}  // namespace ordlog
