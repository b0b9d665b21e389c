// The models of main.rs, for the C++ runtime. It exits with 1 at the first difference.
#include "../../cpp/arena.cpp"
#include "../../cpp/array.cpp"
#include "../../cpp/best.cpp"
#include "../../cpp/blocks.cpp"
#include "../../cpp/budget.cpp"
#include "../../cpp/delta.cpp"
#include "../../cpp/directory.cpp"
#include "../../cpp/distinct.cpp"
#include "../../cpp/fault.cpp"
#include "../../cpp/frozen.cpp"
#include "../../cpp/growing.cpp"
#include "../../cpp/interner.cpp"
#include "../../cpp/intersection.cpp"
#include "../../cpp/number.cpp"
#include "../../cpp/number_pool.cpp"
#include "../../cpp/pool.cpp"
#include "../../cpp/set.cpp"
#include "../../cpp/shard.cpp"
#include "../../cpp/store.cpp"
#include "../../cpp/threads.cpp"
#include "../../cpp/words.cpp"

#include <algorithm>
#include <cstdio>
#include <map>
#include <set>
#include <vector>

using namespace ordlog;

namespace {

// Up to three columns in one number, which keeps the models quick without optimisation.
using Row = unsigned __int128;
using Model = std::multiset<Row>;

std::uint64_t seed, state;
const Pool pool;

#define CHECK(condition) \
  if (!(condition)) std::fprintf(stderr, "line %d, seed %d: %s\n", __LINE__, int(seed), #condition), std::exit(1)

std::uint32_t below(std::uint64_t end) {
  state = state * 6'364'136'223'846'793'005u + 1'442'695'040'888'963'407u;
  return static_cast<std::uint32_t>((state >> 32) * end >> 32);
}

// A column's values: few, dense, clustered, strided, scattered, or of mixed kinds.
Value any_value(std::uint64_t spread) {
  switch (spread % 6) {
    case 0: return small(static_cast<std::int32_t>(below(4)) - 2);
    case 1: return small(below(700));
    case 2: return small(below(4) * 100'000 + below(150));
    case 3: return small(below(3000) * 4096);
    case 4: return {below(ABSENT.bits)};
    default: return below(3) == 0 ? ABSENT : below(2) ? Value{below(40)} : Value{Value::STRINGS + below(500)};
  }
}

// Each digit of `spreads`, in base 6, is for one column.
Rows any_rows(std::size_t width, std::uint32_t spreads, std::size_t count) {
  Rows rows(width);
  for (std::size_t row = 0; row < count; ++row) {
    for (std::uint32_t column = 0, rest = spreads; column < width; ++column, rest /= 6)
      rows.values.push_back(any_value(rest));
  }
  return rows;
}

template <class Cells>
Row packed(const Cells& cells, std::size_t width) {
  Row row = 0;
  for (std::size_t column = 0; column < width; ++column) row = row << 32 | cells[column].bits;
  return row;
}

Model model(const Rows& rows) {
  Model all;
  for (std::size_t row = 0; row < rows.size(); ++row) all.insert(packed(rows.row(row), rows.width));
  return all;
}

void open(Store& store, std::size_t width, plan::Storage storage) {
  store.rows.width = width;
  store.open({"p", width, storage, false, true, 0, "", false, false, 0, false, 0}, true);
}

void a_set_yields_each_row_in_one_delta(Threads& threads) {
  const std::size_t width = 1 + below(3);
  const std::uint32_t spreads = below(216);
  Store store;
  open(store, width, plan::Storage::Set);
  Model known;
  std::size_t round = 0;
  for (const std::size_t count : {1, 5, 300, 3000, 2, 1000}) {
    const Rows added = any_rows(width, spreads, count);
    Model offered = model(added), fresh, found;
    store.absorb(pool, added.values.data(), count, nullptr);
    // The last delta's sets go under other keys.
    std::size_t row = 0;
    for (const Group group : store.delta()) {
      if (row == count) break;
      store.absorb(pool, added.row(row), 1, &group.members);
      for (const Value last : group.values()) offered.insert(packed(added.row(row), width - 1) << 32 | last.bits);
      ++row;
    }
    if (width > 1 && round++ == seed % 8) store.split(3);
    store.advance(pool, threads);
    for (const Row each : offered) {
      if (known.count(each) == 0) fresh.insert(*known.insert(each));
    }
    for (const Group group : store.delta()) {
      for (const Value last : group.values()) found.insert(packed(group, width - 1) << 32 | last.bits);
    }
    CHECK(found == fresh && store.delta_size == fresh.size());
  }
  store.close(pool, threads);
  CHECK(model(store.rows) == known && store.size == known.size());
}

template <std::size_t... KEY>
void indexes_find_the_rows_of_every_key(Threads& threads) {
  const std::uint32_t spreads = below(216);
  Store store;
  Growing growing;
  Frozen frozen;
  Batch batch;
  open(store, 3, plan::Storage::Set);
  growing.open(3, {KEY...});
  for (const std::size_t count : {1, 40, 1000, 3}) {
    store.absorb(pool, any_rows(3, spreads, count).values.data(), count, nullptr);
    store.advance(pool, threads);
    growing.extend(store.delta(), count > 100, threads, batch);
  }
  store.close(pool, threads);
  frozen.build(store.rows, {KEY...}, threads, pool.budget());
  Rows asked = any_rows(3, spreads, 100);
  asked.values.append(store.rows.values.data(), store.rows.values.size());
  std::map<Row, Model> expected;
  const auto part = [](const Value* row, bool in_key) {
    Row cells = 0;
    for (std::size_t column = 0; column < 3; ++column) {
      if (((column == KEY) || ...) == in_key) cells = cells << 32 | row[column].bits;
    }
    return cells;
  };
  for (const Value* row = store.rows.values.begin(); row != store.rows.values.end(); row += 3) {
    expected[part(row, true)].insert(part(row, false));
  }
  std::set<Row> done;
  for (const Value* row = asked.values.begin(); row != asked.values.end(); row += 3) {
    if (!done.insert(part(row, true)).second) continue;
    Model from_frozen, from_growing;
    for (const auto rest : frozen.rows(row[KEY]...)) from_frozen.insert(packed(rest, 3 - sizeof...(KEY)));
    for (const auto rest : growing.rows(row[KEY]...)) from_growing.insert(packed(rest, 3 - sizeof...(KEY)));
    const Model& rests = expected[part(row, true)];
    CHECK(from_frozen == rests && from_growing == rests);
    CHECK(frozen.contains(row[KEY]...) != rests.empty() && growing.contains(row[KEY]...) != rests.empty());
  }
}

void intersections_agree_for_all_shapes(Threads& threads) {
  Store store;
  Growing growing;
  Frozen frozen;
  Batch batch;
  open(store, 2, plan::Storage::Set);
  growing.open(2, {0});
  std::set<Row> sets[20];
  for (int key = 0; key < 20; ++key) {
    for (std::size_t count = below(2 << key % 10); count > 0; --count) {
      const Value row[] = {small(key), any_value(seed)};
      store.absorb(pool, row, 1, nullptr);
      sets[key].insert(row[1].bits);
    }
  }
  store.advance(pool, threads);
  growing.extend(store.delta(), false, threads, batch);
  store.close(pool, threads);
  frozen.build(store.rows, {0}, threads, pool.budget());
  const auto shape = [&](int key, bool grows) {
    return grows ? Values(growing.values(small(key))) : frozen.values(small(key));
  };
  Intersection common[4];
  for (int pair = 0; pair < 400; ++pair) {
    Model expected;
    const std::set<Row>&left = sets[pair / 20], &right = sets[pair % 20];
    std::set_intersection(left.begin(), left.end(), right.begin(), right.end(),
                          std::inserter(expected, expected.end()));
    for (int place = 0; place < 4; ++place) {
      Model found;
      for (const Value value : common[place].of(shape(pair / 20, place / 2), shape(pair % 20, place % 2)))
        found.insert(value.bits);
      CHECK(found == expected);
    }
  }
}

void best_values_take_few_visits(plan::Storage storage, Threads& threads) {
  constexpr int NODES = 200, STEPS = 5;
  const bool least = storage == plan::Storage::Least;
  int lengths[NODES][STEPS], best[NODES + STEPS] = {}, visits = 0;
  for (int node = 0; node < NODES; ++node) {
    for (int step = 0; step < STEPS; ++step) {
      const int total = best[node] + (lengths[node][step] = node > 0 && below(6) == 0 ? 0 : 1 + below(999));
      int& known = best[node + step + 1];
      if (known == 0 || (total < known) == least) known = total;
    }
  }
  Store store;
  open(store, 2, storage);
  const Value start[] = {small(0), small(0)};
  store.absorb(pool, start, 1, nullptr);
  for (store.advance(pool, threads); store.delta_size > 0; store.advance(pool, threads)) {
    for (const Group group : store.delta()) {
      const int node = group[0].as_small();
      ++visits;
      for (const Value total : group.values()) {
        for (int step = 0; step < STEPS && node + step + 1 < NODES; ++step) {
          const Value row[] = {small(node + step + 1), small(total.as_small() + lengths[node][step])};
          store.absorb(pool, row, 1, nullptr);
        }
      }
    }
  }
  store.close(pool, threads);
  CHECK(store.size == NODES && visits <= (least ? NODES : NODES * NODES));
  for (int row = 0; row < NODES; ++row) CHECK(store.rows.row(row)[1] == small(best[store.rows.row(row)[0].as_small()]));
}

void keys_that_count_are_found_again(int step, int stray) {
  Directory directory(1);
  std::map<int, std::size_t> numbers;
  for (int count = 0; count < 8000; ++count) {
    const Value key = small(count == stray ? 600 : count % 4000 * step);
    CHECK(directory.add(&key) == numbers.emplace(key.as_small(), numbers.size()).first->second);
  }
}

void repeats_are_noticed_and_dropped() {
  const Rows distinct = any_rows(2, 4 * 6 + 4, 20'000);
  Rows doubled(2);
  for (std::size_t row = 0; row < 2 * distinct.size(); ++row) doubled.push(distinct.row(row / 2));
  CHECK(repeats_are_rare(distinct) && !repeats_are_rare(doubled));
  drop_repeats(doubled, pool.budget());
  CHECK(std::equal(doubled.values.begin(), doubled.values.end(), distinct.values.begin(), distinct.values.end()));
}

}  // namespace

int main() {
  Threads threads(3);
  for (seed = 0; seed < 30; state = ++seed) {
    a_set_yields_each_row_in_one_delta(threads);
    if (seed >= 6) continue;
    indexes_find_the_rows_of_every_key<>(threads);
    indexes_find_the_rows_of_every_key<0>(threads);
    indexes_find_the_rows_of_every_key<2>(threads);
    indexes_find_the_rows_of_every_key<0, 1>(threads);
    indexes_find_the_rows_of_every_key<1, 2>(threads);
    indexes_find_the_rows_of_every_key<0, 1, 2>(threads);
    intersections_agree_for_all_shapes(threads);
  }
  best_values_take_few_visits(plan::Storage::Least, threads);
  best_values_take_few_visits(plan::Storage::Greatest, threads);
  keys_that_count_are_found_again(1, 5000);
  keys_that_count_are_found_again(3, 70);
  keys_that_count_are_found_again(-1, 5000);
  repeats_are_noticed_and_dropped();
}
