//! Computes the strata one after another, each by semi-naive rounds.

use super::frontier::Frontier;
use super::join::Machine;
use super::model::{atoms, Data, Model, Rule};
use super::steps::{Planner, Step};
use super::strata::Stratum;
use super::table::{table_of, Age, Table};
use super::{data, order, ranking, unfold};
use crate::Excerpt;
use ordlog_stdlib::runtime::{print_profile, Options, Outcome, Progress, Timing, Value};
use std::time::Instant;

/// One order of a rule's goals.
struct Variant<'m> {
    rule: &'m Rule,
    /// The table whose delta it reads, if it runs in every round.
    delta: Option<usize>,
    steps: Vec<Step<'m>>,
    registers: Vec<Value>,
    cost: Timing<'m>,
}

struct Run<'m> {
    model: &'m Model,
    places: &'m [Excerpt],
    options: &'m Options,
    machine: Machine<'m>,
    is_ranked: Vec<bool>,
    facts: usize,
    /// For `--profile`: what each variant cost, and its rule's place.
    costs: Vec<(String, Timing<'m>)>,
}

/// Returns all tables. Those of the predicates that the outputs need are complete, and sorted if they are ordered.
pub fn evaluate(model: &Model, strata: &[Stratum], places: &[Excerpt], options: &Options) -> Outcome<Vec<Table>> {
    let tables = model.predicates.iter().flat_map(|predicate| [Table::new(predicate.width()), Table::new(0)]).collect();
    let (machine, is_ranked) = (Machine::new(model, tables), vec![false; model.predicates.len()]);
    let mut run = Run { model, places, options, machine, is_ranked, facts: 0, costs: Vec::new() };
    let progress = Progress::new();
    for (number, stratum) in strata.iter().enumerate() {
        run.stratum(stratum, &|round, facts| {
            if round == 0 || progress.due() {
                progress.show(number + 1, strata.len(), round, facts);
            }
        })?;
    }
    drop(progress);
    if options.profile {
        print_profile(&mut run.costs.iter().map(|(place, cost)| Timing { place, ..*cost }).collect::<Vec<_>>());
    }
    Ok(run.machine.tables)
}

impl<'m> Run<'m> {
    /// `report` is told the round and the number of facts so far.
    fn stratum(&mut self, stratum: &Stratum, report: &dyn Fn(usize, usize)) -> Outcome<()> {
        report(0, self.facts);
        let (mut first, mut repeated) = (Vec::new(), Vec::new());
        for &predicate in &stratum.predicates {
            self.blaming(predicate, |run| run.start(predicate))?;
            for &rule in &self.model.predicates[predicate].rules {
                for variant in self.variants(&self.model.rules[rule], stratum) {
                    if variant.delta.is_some() { &mut repeated } else { &mut first }.push(variant);
                }
            }
        }
        first.iter_mut().try_for_each(|variant| self.apply(variant))?;
        let mut round = 0;
        while !repeated.is_empty() && self.start_round(stratum)? {
            round += 1;
            report(round, self.facts);
            for variant in &mut repeated {
                if variant.delta.is_some_and(|table| !self.machine.tables[table].range(Age::New).is_empty()) {
                    self.apply(variant)?;
                }
            }
        }
        if self.options.profile {
            let place = |variant: &Variant| self.places[variant.rule.site - 1].to_string();
            self.costs.extend(first.iter().chain(&repeated).map(|variant| (place(variant), variant.cost)));
        }
        self.finish(stratum)
    }

    /// Lays a fault that has no place, such as a spent budget, at a predicate's door.
    fn blaming(&mut self, predicate: usize, work: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        let predicate = &self.model.predicates[predicate];
        let site = predicate.rules.last().map_or(predicate.site, |&rule| self.model.rules[rule].site);
        work(self).map_err(|fault| fault.in_rule(&predicate.name, site))
    }

    /// Makes ready a predicate's own table, and the ranked ones that its rules read.
    fn start(&mut self, index: usize) -> Outcome<()> {
        let (model, predicate) = (self.model, &self.model.predicates[index]);
        self.machine.frontiers[index] =
            predicate.better.map(|better| Frontier::new(&model.pool, predicate.arity, better));
        let rows = match predicate.data {
            Some(Data::Facts { ref rows, parameter }) => {
                Some(data::facts(model, predicate, rows, parameter, self.options)?)
            }
            Some(Data::Input(input)) => Some(data::input(model, &model.inputs[input], self.places, self.options)?),
            None => None,
        };
        if let Some(rows) = rows {
            self.machine.tables[table_of(index, false)] = Table::from_rows(rows);
        }
        for (atom, _) in predicate.rules.iter().flat_map(|&rule| atoms(&model.rules[rule].body)) {
            if atom.ranked && !std::mem::replace(&mut self.is_ranked[atom.predicate], true) {
                self.machine.tables[table_of(atom.predicate, true)] =
                    ranking::rank(model, &self.machine.tables, atom.predicate)?;
            }
        }
        Ok(())
    }

    fn variants(&mut self, rule: &'m Rule, stratum: &Stratum) -> Vec<Variant<'m>> {
        let read = |goal: usize| rule.body[goal].as_positive_atom().map(|atom| atom.predicate);
        let is_recursive =
            |goal: &usize| read(*goal).is_some_and(|read| stratum.predicates.binary_search(&read).is_ok());
        let recursive: Vec<usize> = (0..rule.body.len()).filter(is_recursive).collect();
        let deltas = if recursive.is_empty() { vec![None] } else { recursive.iter().copied().map(Some).collect() };
        let planner = Planner::new(self.model, rule);
        let predicate = &self.model.predicates[rule.predicate].name;
        let variant = |delta: Option<usize>| Variant {
            rule,
            delta: delta.and_then(read).map(|predicate| table_of(predicate, false)),
            steps: planner.steps(&mut self.machine.tables, &recursive, delta),
            registers: rule.registers.clone(),
            cost: Timing { place: "", predicate, seconds: 0.0, rounds: 0, facts: 0 },
        };
        deltas.into_iter().map(variant).collect()
    }

    fn apply(&mut self, variant: &mut Variant) -> Outcome<()> {
        let Rule { predicate, site, .. } = *variant.rule;
        let (clock, before) = (self.options.profile.then(Instant::now), self.machine.size(predicate));
        self.machine
            .apply(predicate, &variant.steps, &mut variant.registers)
            .map_err(|fault| fault.in_rule(variant.cost.predicate, site))?;
        let added = self.machine.size(predicate) - before;
        self.facts += added;
        variant.cost.facts += added;
        variant.cost.rounds += 1;
        variant.cost.seconds += clock.map_or(0.0, |clock| clock.elapsed().as_secs_f64());
        Ok(())
    }

    /// Makes new deltas, and says whether there is any. Worse values of functions wait until nothing else is left.
    fn start_round(&mut self, stratum: &Stratum) -> Outcome<bool> {
        loop {
            let (mut has_delta, mut has_waiting) = (false, false);
            for &predicate in &stratum.predicates {
                if self.machine.frontiers[predicate].is_some() {
                    self.blaming(predicate, |run| run.machine.publish(predicate))?;
                }
                has_delta |= self.machine.tables[table_of(predicate, false)].advance();
            }
            for &predicate in stratum.predicates.iter().filter(|_| !has_delta) {
                has_waiting |= self.machine.frontiers[predicate].as_mut().is_some_and(Frontier::lower_threshold);
            }
            if !has_waiting {
                return Ok(has_delta);
            }
        }
    }

    fn finish(&mut self, stratum: &Stratum) -> Outcome<()> {
        let model = self.model;
        let mut folded = stratum.predicates.clone();
        folded.retain(|&predicate| model.predicates[predicate].unfolds);
        if let Some(&first) = folded.first() {
            self.blaming(first, |run| unfold::unfold(model, &folded, &mut run.machine.tables))?;
        }
        for &predicate in &stratum.predicates {
            self.blaming(predicate, |run| {
                let table = &mut run.machine.tables[table_of(predicate, false)];
                if let Some(frontier) = run.machine.frontiers[predicate].take() {
                    *table = frontier.into_table();
                } else if model.predicates[predicate].ordered {
                    *table = order::sort(&model.pool, &model.predicates[predicate], table)?;
                }
                table.advance();
                Ok(())
            })?;
        }
        for &predicate in &stratum.released {
            for ranked in [false, true] {
                self.machine.tables[table_of(predicate, ranked)] = Table::new(0);
            }
        }
        Ok(())
    }
}
