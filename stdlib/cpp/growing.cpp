#include "growing.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_COLD void Growing::open(std::size_t width, std::initializer_list<std::size_t> key) {
  key_width_ = lesser(key.size(), width - 1);
  columns_.append(key.begin(), key_width_);
  for (std::size_t column = 0, in_key = 0; column < width; ++column) {
    if (in_key < key_width_ && columns_[in_key] == column) {
      ++in_key;
    } else {
      columns_.push_back(column);
    }
  }
  shards_.reset(1);
  shards_[0].directory.width = key_width_;
}

ORDLOG_API ORDLOG_COLD void Growing::release() {
  shards_.reset(0);
  rests_.release();
}

ORDLOG_API ORDLOG_NOINLINE Values Growing::find(const Value* key, std::size_t count) const {
  static constexpr Block ONE_MEMBER = {0, 1};
  constexpr Values NOTHING = {nullptr, 0, Shape::Loose};
  if (shards_.size() == 0) return NOTHING;
  const Shard& shard = shards_[shard_of(*key, shards_.size())];
  const std::uint32_t group = shard.directory.find(key);
  if (group == Directory::NONE) return NOTHING;
  if (count == key_width_) return shard.values(group);
  return shard.values(group).contains(key[key_width_]) ? Values{&ONE_MEMBER, 1, Shape::Loose} : NOTHING;
}

ORDLOG_API ORDLOG_NOINLINE void Growing::extend(Groups delta, bool many, Threads& threads, Batch& batch) {
  if (many && shards_.size() < threads.count() && key_width_ > 0 && rest_width() == 1) {
    Shard::split(shards_, threads.count());
  }
  if (!many) {
    for (std::size_t shard = 0; shard < shards_.size(); ++shard) feed(shard, delta, batch);
    return;
  }
  threads.each(shards_.size(), [&](std::size_t shard) {
    Batch own;
    feed(shard, delta, own);
  });
}

ORDLOG_API ORDLOG_NOINLINE void Growing::feed(std::size_t shard, Groups delta, Batch& batch) {
  constexpr std::size_t BATCH = 512;
  const std::size_t last = columns_.size() - 1, first = columns_[0], key_width = key_width_;
  const bool takes_sets = columns_[key_width] == last, stores_rests = rest_width() > 1;
  const auto owns = [&](Value first_column) { return shard_of(first_column, shards_.size()) == shard; };
  const auto flush = [&] {
    shards_[shard].absorb(batch.rows.data(), std::exchange(batch.count, 0), takes_sets ? batch.sets.data() : nullptr);
  };
  batch.rows.resize(BATCH * (key_width + 1));
  batch.sets.resize(BATCH);
  for (const Group group : delta) {
    if (first != last && !owns(group[first])) continue;
    for (const Value value : group.values()) {
      if (first == last && !owns(value)) continue;
      const auto cell = [&](std::size_t place) { return columns_[place] == last ? value : group[columns_[place]]; };
      Value* const row = &batch.rows[batch.count * (key_width + 1)];
      for (std::size_t place = 0; place <= key_width; ++place) row[place] = cell(place);
      if (stores_rests) {
        row[key_width].bits = static_cast<std::uint32_t>(rests_.size() / rest_width());
        for (std::size_t place = key_width; place <= last; ++place) rests_.push_back(cell(place));
      }
      batch.sets[batch.count] = group.members;
      if (++batch.count == BATCH) flush();
      if (takes_sets) break;
    }
  }
  if (batch.count > 0) flush();
}

}  // namespace ordlog
