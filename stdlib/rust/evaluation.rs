//! Computes the strata in turn: fills their relations, runs their rules, and freezes the results.

use super::distinct::{drop_repeats, repeats_are_rare};
use super::frozen::Frozen;
use super::growing::Growing;
use super::plan::{Plan, Storage};
use super::rounds::Rounds;
use super::store::Store;
use super::worker::Tables;
use super::{constant_value, pieces_of, print_profile, rank_entries, read_facts, read_input, sort_rows, unfold};
use super::{Fault, Options, Outcome, Pool, Rows, Threads, Timing};
use std::sync::Arc;

/// What a relation has to do with a row of another table of the plan.
#[derive(Clone, Copy)]
enum Link {
    Input(usize),
    Facts(usize),
    Ranking(usize),
    Pieces(usize),
    Frozen(usize),
    Growing(usize),
}

struct Evaluation<'a> {
    tables: Tables<'a>,
    options: &'a Options,
    given: &'a [Option<Rows>],
    threads: &'a Threads,
    /// For each relation.
    links: Vec<Vec<Link>>,
}

/// The sorted rows of each relation that is still needed at the end.
/// `given` holds, for each input, the rows that replace its file.
pub fn evaluate(
    plan: &Plan,
    pool: &Pool,
    options: &Options,
    given: &[Option<Rows>],
) -> Outcome<Vec<Option<Arc<Rows>>>> {
    let tables = Tables {
        plan,
        pool,
        constants: plan.constants.iter().map(|constant| constant_value(pool, constant)).collect::<Outcome<_>>()?,
        stores: plan.relations.iter().map(|_| Store::default()).collect(),
        frozen: plan.indexes.iter().map(|_| Frozen::default()).collect(),
        growing: plan.indexes.iter().map(|_| Growing::default()).collect(),
    };
    let threads = &Threads::new(options.threads);
    let mut rounds = Rounds::new(&tables, threads, options.profile);
    let mut evaluation = Evaluation { tables, options, given, threads, links: links(plan) };
    for position in 0..plan.strata.len() {
        evaluation.stratum(position, &mut rounds)?;
    }
    if options.profile {
        let timings = plan.rules.iter().zip(&rounds.records).map(|(rule, record)| Timing {
            place: plan.sites[rule.site],
            predicate: plan.relations[rule.head].name,
            seconds: record.seconds,
            rounds: record.rounds,
            facts: record.facts,
        });
        print_profile(&mut timings.collect::<Vec<_>>());
    }
    Ok(evaluation.tables.stores.iter_mut().map(|store| store.rows.take()).collect())
}

fn links(plan: &Plan) -> Vec<Vec<Link>> {
    let mut links = vec![Vec::new(); plan.relations.len()];
    for (position, input) in plan.inputs.iter().enumerate() {
        links[input.relation].push(Link::Input(position));
    }
    for (position, facts) in plan.facts.iter().enumerate() {
        links[facts.relation].push(Link::Facts(position));
    }
    for (position, ranking) in plan.rankings.iter().enumerate() {
        links[ranking.relation].push(Link::Ranking(position));
    }
    for (position, pieces) in plan.pieces.iter().enumerate() {
        links[pieces.relation].push(Link::Pieces(position));
    }
    for (position, index) in plan.indexes.iter().enumerate() {
        links[index.relation].push(if index.growing { Link::Growing(position) } else { Link::Frozen(position) });
    }
    links
}

/// Gives a fault that arose outside any rule the name of its relation, and the place of its last rule or input.
#[cold]
pub fn blame(plan: &Plan, relation: usize, fault: Fault) -> Fault {
    let origin =
        plan.rankings.iter().find(|ranking| ranking.relation == relation).map_or(relation, |ranking| ranking.source);
    let rule = plan.rules.iter().rev().find(|rule| rule.head == origin).map(|rule| rule.site);
    match rule.or(plan.inputs.iter().find(|input| input.relation == origin).map(|input| input.site)) {
        Some(site) => fault.in_rule(plan.relations[relation].name, site),
        None => fault,
    }
}

impl Evaluation<'_> {
    fn stratum(&mut self, position: usize, rounds: &mut Rounds) -> Outcome<()> {
        let plan = self.tables.plan;
        let stratum = &plan.strata[position];
        let mut growing = Vec::new();
        for &relation in stratum.relations {
            self.tables.stores[relation] = Store::open(&plan.relations[relation], !stratum.repeated.is_empty());
            self.fill(relation, &mut growing).map_err(|fault| blame(plan, relation, fault))?;
        }
        rounds.run(&mut self.tables, position, &growing)?;
        for &index in &growing {
            self.tables.growing[index] = Growing::default();
        }
        // What this stratum has read goes first, to leave room for sorting and indexing.
        for &relation in stratum.released.iter().filter(|relation| !stratum.relations.contains(relation)) {
            self.release(relation);
        }
        let (mut unfolding, mut entries) = (Vec::new(), Vec::new());
        for &relation in stratum.relations {
            let rows = self.tables.stores[relation].close(self.tables.pool, self.threads);
            if plan.relations[relation].unfolds {
                unfolding.push(relation);
                entries.push(rows.map_err(|fault| blame(plan, relation, fault))?);
            } else {
                rows.and_then(|rows| self.freeze(relation, rows)).map_err(|fault| blame(plan, relation, fault))?;
            }
        }
        if let Some(&first) = unfolding.first() {
            unfold(self.tables.pool, plan, &unfolding, &mut entries).map_err(|fault| blame(plan, first, fault))?;
        }
        for (relation, rows) in unfolding.into_iter().zip(entries) {
            self.freeze(relation, rows).map_err(|fault| blame(plan, relation, fault))?;
        }
        stratum.released.iter().for_each(|&relation| self.release(relation));
        Ok(())
    }

    /// Adds the rows that come from anything but rules, and starts the growing indexes.
    fn fill(&mut self, relation: usize, growing: &mut Vec<usize>) -> Outcome<()> {
        let (plan, pool, options) = (self.tables.plan, self.tables.pool, self.options);
        let width = plan.relations[relation].width;
        for &link in &self.links[relation] {
            let mut rows = Rows::new(width);
            match link {
                Link::Input(position) => {
                    let input = &plan.inputs[position];
                    let (place, file) = (plan.sites[input.site], options.input(input.name));
                    rows = match &self.given[position] {
                        Some(given) => given.clone(),
                        None => read_input(pool, input, place, &options.input_folder, file, self.threads)?,
                    };
                }
                Link::Facts(position) => {
                    let facts = &plan.facts[position];
                    read_facts(pool, facts, options.setting(facts.parameter), &mut rows)?;
                }
                Link::Ranking(position) => {
                    let ranking = &plan.rankings[position];
                    if let Some(source) = &self.tables.stores[ranking.source].rows {
                        rows = rank_entries(pool, ranking, &plan.relations[ranking.source], source, self.threads)?;
                    }
                }
                Link::Pieces(position) => {
                    let sorted = self.tables.stores.iter().map(|store| store.rows.as_deref().unwrap_or(&rows));
                    rows = pieces_of(pool, plan, &sorted.collect::<Vec<_>>(), plan.pieces[position].source)?;
                }
                Link::Growing(position) => {
                    self.tables.growing[position] = Growing::new(width, plan.indexes[position].key);
                    growing.push(position);
                    continue;
                }
                Link::Frozen(_) => self.tables.stores[relation].wanted = true,
            }
            self.tables.stores[relation].fill(pool, rows)?;
        }
        Ok(())
    }

    fn freeze(&mut self, relation: usize, mut rows: Rows) -> Outcome<()> {
        let (plan, pool) = (self.tables.plan, self.tables.pool);
        let about = &plan.relations[relation];
        if rows.len() > u32::MAX as usize {
            return Err(Fault::new(format!("{} has more than {} rows", about.name, u32::MAX)));
        }
        if about.sorted {
            sort_rows(pool, about, &mut rows, self.threads)?;
        } else if about.storage == Storage::List && (about.counted || !repeats_are_rare(&rows)) {
            drop_repeats(&mut rows, pool.budget())?;
        }
        if about.sorted || about.storage == Storage::List {
            self.tables.stores[relation].size = rows.len();
        }
        let rows = Arc::new(rows);
        for &link in &self.links[relation] {
            let Link::Frozen(index) = link else { continue };
            self.tables.frozen[index] = Frozen::build(&rows, plan.indexes[index].key, self.threads, pool.budget())?;
        }
        self.tables.stores[relation].rows = about.sorted.then_some(rows);
        Ok(())
    }

    fn release(&mut self, relation: usize) {
        self.tables.stores[relation].rows = None;
        for &link in &self.links[relation] {
            if let Link::Frozen(index) = link {
                self.tables.frozen[index] = Frozen::default();
            }
        }
    }
}
