#include "constants.hpp"
#include "worker.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_COLD Tables::Tables(const plan::Plan& its_plan, const Pool& its_pool)
    : plan(its_plan), pool(its_pool) {
  for (const plan::Constant& constant : plan.constants) constants.push_back(constant_value(pool, constant));
  stores.reset(plan.relations.size());
  frozen.reset(plan.indexes.size());
  growing.reset(plan.indexes.size());
  for (std::size_t relation = 0; relation < stores.size(); ++relation) {
    stores[relation].rows.width = plan::at(plan.relations, relation).width;
  }
}

ORDLOG_API ORDLOG_COLD Tables::~Tables() {}

struct Worker::Memory {
  Directory groups;
  Array<Value> results;
};

ORDLOG_API ORDLOG_COLD Worker::Worker() {}
ORDLOG_API ORDLOG_COLD Worker::~Worker() { tidy(); }

ORDLOG_API ORDLOG_COLD void Worker::tidy() {
  for (Memory* memory : memories_) delete memory;
  memories_.clear();
  outbox_.tidy();
}

ORDLOG_API ORDLOG_NOINLINE void Worker::run(Tables& tables, const plan::Rule& rule, std::size_t part,
                                            std::size_t parts) {
  const plan::Relation& head = plan::at(tables.plan.relations, rule.head);
  tables_ = &tables;
  part_ = part;
  parts_ = parts;
  try {
    outbox_.open(tables.pool, head, tables.stores[rule.head]);
    rule.run(*this);
    outbox_.finish();
  } catch (Fault& fault) {
    fault.in_rule(head.name, rule.site);
    throw;
  }
}

ORDLOG_API ORDLOG_NOINLINE std::size_t Worker::follow(Tables& tables, const plan::Stratum& stratum) {
  // After so many, the budget and the progress line get their turn.
  constexpr std::size_t MOST_ROUNDS = 4096;
  const plan::Relation& head = plan::at(tables.plan.relations, *stratum.relations.begin());
  Store& store = tables.stores[*stratum.relations.begin()];
  const plan::Rule* rule = &plan::at(tables.plan.rules, *stratum.repeated.begin());
  tables_ = &tables;
  part_ = 0;
  parts_ = 1;
  try {
    outbox_.open(tables.pool, head, store);
    std::size_t rounds = 0;
    for (;;) {
      for (const std::size_t position : stratum.repeated) (rule = &plan::at(tables.plan.rules, position))->run(*this);
      const Value* const row = ++rounds < MOST_ROUNDS ? outbox_.take_only_row() : nullptr;
      if (row == nullptr) break;
      store.follow(row);
    }
    outbox_.finish();
    outbox_.effort = outbox_.added = 0;
    tables.pool.budget().grow(rounds * head.width * sizeof(Value));
    return rounds;
  } catch (Fault& fault) {
    fault.in_rule(head.name, rule->site);
    throw;
  }
}

ORDLOG_API ORDLOG_NOINLINE Value Worker::total(std::size_t position, const Value* group, std::size_t width) {
  while (memories_.size() <= position) memories_.push_back(nullptr);
  if (!memories_[position]) memories_[position] = new Memory{Directory(width), {}};
  Memory& memory = *memories_[position];
  const std::uint32_t number = memory.groups.add(group);
  if (number < memory.results.size()) return memory.results[number];
  const plan::Aggregate& aggregate = plan::at(tables_->plan.aggregates, position);
  Total total(aggregate.fold);
  aggregate.run(*this, group, total);
  memory.results.push_back(total.finish(pool(), aggregate.site));
  if (number % 4096 == 4095) pool().budget().grow(4096 * (4 * width + 24));
  return memory.results[number];
}

}  // namespace ordlog
