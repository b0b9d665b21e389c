#include "rounds.hpp"

#include <time.h>

namespace ordlog {

ORDLOG_API ORDLOG_COLD void blame(const plan::Plan& plan, std::size_t relation, Fault& fault) {
  std::size_t origin = relation, site = Fault::NO_SITE;
  for (const plan::Ranking& ranking : plan.rankings) origin = ranking.relation == relation ? ranking.source : origin;
  for (const plan::Input& input : plan.inputs) site = input.relation == origin ? input.site : site;
  for (const plan::Rule& rule : plan.rules) site = rule.head == origin ? rule.site : site;
  if (site != Fault::NO_SITE) fault.in_rule(plan::at(plan.relations, relation).name, site);
}

ORDLOG_API ORDLOG_COLD double seconds_so_far() {
  timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) / 1e9;
}

ORDLOG_API ORDLOG_COLD Rounds::Rounds(Tables& tables, Threads& threads, bool profiles)
    : tables_(tables), threads_(threads), profiles_(profiles) {
  records.assign(tables.plan.rules.size(), {});
  workers_.reset(threads.count());
}

ORDLOG_API ORDLOG_NOINLINE void Rounds::run(std::size_t position, const Array<std::size_t>& growing) {
  const plan::Stratum& stratum = plan::at(tables_.plan.strata, position);
  for (std::size_t round = 0; round == 0 || (stratum.repeated.size() > 0 && advance(stratum, growing)); ++round) {
    if (progress_.due()) show_progress(position, round);
    if (round > 0 && !profiles_ && tables_.stores[*stratum.relations.begin()].is_followed()) {
      round += workers_[0].follow(tables_, stratum) - 1;
    } else {
      run_rules(round == 0 ? stratum.first : stratum.repeated, round > 0);
    }
  }
  for (Worker& worker : workers_) worker.tidy();
}

ORDLOG_API ORDLOG_COLD void Rounds::show_progress(std::size_t position, std::size_t round) {
  std::size_t facts = 0;
  for (const Store& store : tables_.stores) facts += store.count();
  progress_.show(position + 1, tables_.plan.strata.size(), round, facts);
}

ORDLOG_API bool Rounds::advance(const plan::Stratum& stratum, const Array<std::size_t>& growing) {
  bool found = false;
  std::size_t current = 0;
  try {
    for (const std::size_t relation : stratum.relations) {
      tables_.stores[current = relation].advance(tables_.pool, threads_);
      found |= tables_.stores[relation].delta_size > 0;
    }
    for (const std::size_t index : growing) {
      const Store& store = tables_.stores[current = plan::at(tables_.plan.indexes, index).relation];
      if (store.delta_size > 0)
        tables_.growing[index].extend(store.delta(), store.delta_size >= LARGE_ROUND, threads_, batch_);
    }
  } catch (Fault& fault) {
    blame(tables_.plan, current, fault);
    throw;
  }
  return found;
}

ORDLOG_API void Rounds::run_rules(plan::List<std::size_t> rules, bool repeated) {
  for (const std::size_t position : rules) {
    const plan::Rule& rule = plan::at(tables_.plan.rules, position);
    const std::size_t rows = repeated ? tables_.stores[rule.driver].delta_size : tables_.stores[rule.driver].size;
    if (repeated && rows == 0) continue;
    Record& record = records[position];
    if (profiles_) record.seconds -= seconds_so_far();
    const plan::Relation& head = plan::at(tables_.plan.relations, rule.head);
    const bool is_list = head.storage == plan::Storage::List,
               has_shards = head.storage == plan::Storage::Set && head.width > 1;
    if (rows + record.effort / 2 >= MANY_ROWS && rule.parallel && threads_.count() > 1 && (is_list || has_shards)) {
      Store& store = tables_.stores[rule.head];
      has_shards ? store.split(threads_.count()) : store.expect(rows);
      together_.push_back(position);
      if (profiles_) run_together();
    } else {
      workers_[0].run(tables_, rule, 0, 1);
      record.effort = std::exchange(workers_[0].outbox_.effort, 0);
      record.facts += std::exchange(workers_[0].outbox_.added, 0);
    }
    ++record.rounds;
    if (profiles_) record.seconds += seconds_so_far();
  }
  if (!together_.empty()) run_together();
}

ORDLOG_API ORDLOG_COLD void Rounds::run_together() {
  struct Tally {
    std::atomic<std::size_t> next_part{0}, effort{0}, added{0};
  };
  Objects<Tally> tallies;
  tallies.reset(together_.size());
  threads_.run([&](std::size_t thread) {
    Worker& worker = workers_[thread];
    for (std::size_t turn = 0; turn < together_.size(); ++turn) {
      const plan::Rule& rule = plan::at(tables_.plan.rules, together_[turn]);
      if (plan::at(tables_.plan.relations, rule.head).storage == plan::Storage::List) {
        const std::size_t parts = PARTS_FOR_EACH_THREAD * threads_.count();
        for (std::size_t part; (part = tallies[turn].next_part++) < parts;) worker.run(tables_, rule, part, parts);
      } else {
        worker.run(tables_, rule, thread, threads_.count());
      }
      tallies[turn].effort += std::exchange(worker.outbox_.effort, 0);
      tallies[turn].added += std::exchange(worker.outbox_.added, 0);
    }
  });
  for (std::size_t turn = 0; turn < together_.size(); ++turn) {
    records[together_[turn]].effort = tallies[turn].effort;
    records[together_[turn]].facts += tallies[turn].added;
  }
  together_.clear();
}

}  // namespace ordlog
