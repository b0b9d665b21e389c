#include "constants.hpp"
#include "distinct.hpp"
#include "evaluation.hpp"
#include "sort.hpp"

namespace ordlog {

ORDLOG_API ORDLOG_COLD Array<const Rows*> all_rows(const Tables& tables) {
  Array<const Rows*> rows;
  for (const Store& store : tables.stores) rows.push_back(&store.rows);
  return rows;
}

ORDLOG_API ORDLOG_COLD Evaluation::Evaluation(Tables& tables, const Hooks& hooks, const Options& options,
                                              const Given* given)
    : plan_(tables.plan),
      tables_(tables),
      hooks_(hooks),
      options_(options),
      given_(given),
      threads_(options.threads),
      rounds_(tables, threads_, options.profile) {
  links_.assign(plan_.relations.size(), {Link::NONE, 0, 0});
  for (std::size_t relation = 0; relation < links_.size(); ++relation) last_links_.push_back(relation);
  for (const auto& input : plan_.inputs) link(input.relation, Link::INPUT, &input - plan_.inputs.begin());
  for (const auto& facts : plan_.facts) link(facts.relation, Link::FACTS, &facts - plan_.facts.begin());
  for (const auto& ranking : plan_.rankings) link(ranking.relation, Link::RANKING, &ranking - plan_.rankings.begin());
  for (const auto& pieces : plan_.pieces) link(pieces.relation, Link::PIECES, &pieces - plan_.pieces.begin());
  for (const auto& index : plan_.indexes) {
    link(index.relation, index.growing ? Link::GROWING : Link::FROZEN, &index - plan_.indexes.begin());
  }
}

ORDLOG_API ORDLOG_COLD Evaluation::~Evaluation() {}

ORDLOG_API ORDLOG_COLD void Evaluation::link(std::size_t relation, Link::Kind kind, std::size_t position) {
  links_[std::exchange(last_links_[relation], links_.size())] = {kind, position, links_.size()};
  links_.push_back({Link::NONE, 0, 0});
}

ORDLOG_API ORDLOG_COLD void Evaluation::run() {
  try {
    for (std::size_t position = 0; position < plan_.strata.size(); ++position) stratum(position);
  } catch (Fault& fault) {
    blame(plan_, current_, fault);
    throw;
  }
  if (!options_.profile) return;
  Array<Timing> timings;
  for (const plan::Rule& rule : plan_.rules) {
    const Rounds::Record& record = rounds_.records[timings.size()];
    const std::string_view predicate = plan::at(plan_.relations, rule.head).name;
    timings.push_back({plan::at(plan_.sites, rule.site), predicate, record.seconds, record.rounds, record.facts});
  }
  print_profile(timings);
}

ORDLOG_API ORDLOG_COLD void Evaluation::stratum(std::size_t position) {
  const plan::Stratum& stratum = plan::at(plan_.strata, position);
  Array<std::size_t> growing;
  for (const std::size_t relation : stratum.relations) {
    tables_.stores[current_ = relation].open(plan::at(plan_.relations, relation), stratum.repeated.size() > 0);
    fill(relation, growing);
  }
  rounds_.run(position, growing);
  for (const std::size_t index : growing) tables_.growing[index].release();
  // What this stratum has read goes first, to leave room for sorting and indexing.
  for (const std::size_t relation : stratum.released) {
    bool is_own = false;
    for (const std::size_t own : stratum.relations) is_own |= own == relation;
    if (!is_own) release(relation);
  }
  for (const std::size_t relation : stratum.relations)
    tables_.stores[current_ = relation].close(tables_.pool, threads_);
  unfold_all(stratum);
  for (const std::size_t relation : stratum.relations) freeze(current_ = relation);
  for (const std::size_t relation : stratum.released) release(relation);
}

ORDLOG_API ORDLOG_COLD void Evaluation::fill(std::size_t relation, Array<std::size_t>& growing) {
  const Pool& pool = tables_.pool;
  Store& store = tables_.stores[relation];
  for (Link link = links_[relation]; link.kind != Link::NONE; link = links_[link.next]) {
    store.wanted |= link.kind == Link::FROZEN;
    Rows rows(store.rows.width);
    if (link.kind == Link::INPUT && given_[link.position].present) {
      rows.values.append(given_[link.position].rows.values.data(), given_[link.position].rows.values.size());
    } else if (link.kind == Link::INPUT) {
      const plan::Input& input = plan::at(plan_.inputs, link.position);
      const std::string_view place = plan::at(plan_.sites, input.site), *file = options_.input(input.name);
      rows = hooks_.read_input(pool, input, place, options_.input_folder, file ? *file : std::string_view(), threads_);
    } else if (link.kind == Link::FACTS) {
      const plan::Facts& facts = plan::at(plan_.facts, link.position);
      read_facts(pool, facts, options_.setting(facts.parameter), rows);
    } else if (link.kind == Link::RANKING) {
      const plan::Ranking& ranking = plan::at(plan_.rankings, link.position);
      rows = hooks_.rank_entries(pool, ranking, plan::at(plan_.relations, ranking.source),
                                 tables_.stores[ranking.source].rows, threads_);
    } else if (link.kind == Link::PIECES) {
      rows = hooks_.pieces_of(pool, plan_, all_rows(tables_).data(), plan::at(plan_.pieces, link.position).source);
    } else if (link.kind == Link::GROWING) {
      tables_.growing[link.position].open(rows.width, plan::at(plan_.indexes, link.position).key);
      growing.push_back(link.position);
    }
    store.fill(pool, rows);
  }
}

ORDLOG_API ORDLOG_COLD void Evaluation::unfold_all(const plan::Stratum& stratum) {
  Array<std::size_t> unfolding;
  for (const std::size_t relation : stratum.relations) {
    if (plan::at(plan_.relations, relation).unfolds) unfolding.push_back(relation);
  }
  if (unfolding.empty()) return;
  current_ = unfolding[0];
  Objects<Rows> entries;
  entries.reset(unfolding.size());
  for (std::size_t each = 0; each < entries.size(); ++each)
    entries[each] = std::move(tables_.stores[unfolding[each]].rows);
  hooks_.unfold(tables_.pool, plan_, unfolding.data(), unfolding.size(), entries.begin());
  for (std::size_t each = 0; each < entries.size(); ++each)
    tables_.stores[unfolding[each]].rows = std::move(entries[each]);
}

ORDLOG_API ORDLOG_COLD void Evaluation::freeze(std::size_t relation) {
  const plan::Relation& about = plan::at(plan_.relations, relation);
  Store& store = tables_.stores[relation];
  if (store.rows.size() > 0xFFFF'FFFF) fail({about.name, " has more than 4294967295 rows"});
  const bool is_list = about.storage == plan::Storage::List;
  if (about.sorted) {
    sort_rows(tables_.pool, about, store.rows, threads_);
  } else if (is_list && (about.counted || !repeats_are_rare(store.rows))) {
    drop_repeats(store.rows, tables_.pool.budget());
  }
  if (about.sorted || is_list) store.size = store.rows.size();
  bool keeps_rows = about.sorted;
  for (Link link = links_[relation]; link.kind != Link::NONE; link = links_[link.next]) {
    if (link.kind != Link::FROZEN) continue;
    const plan::List<std::size_t> key = plan::at(plan_.indexes, link.position).key;
    keeps_rows |= tables_.frozen[link.position].build(store.rows, key, threads_, tables_.pool.budget());
  }
  if (!keeps_rows) store.rows.values.release();
}

ORDLOG_API ORDLOG_COLD void Evaluation::release(std::size_t relation) {
  tables_.stores[relation].rows.values.release();
  for (Link link = links_[relation]; link.kind != Link::NONE; link = links_[link.next]) {
    if (link.kind == Link::FROZEN) tables_.frozen[link.position].release();
  }
}

}  // namespace ordlog
