//! Recursion through row numbers.
//!
//! During the recursion, a key holds a reference to arguments of a predicate in place of a row number, which keeps the
//! entries finite. Afterwards each is copied once for every entry with those arguments, and gets that entry's number.

use super::model::{Expression, Model, Site};
use super::order::compare_entries;
use super::sequence::Sequence;
use super::table::{table_of, Table};
use ordlog_stdlib::runtime::{small, Fault, Outcome, Value};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::ops::Range;

/// The literal is a part of the reference, since two literals choose their entries independently.
pub fn reference(
    predicate: usize,
    rule: Site,
    literal: Site,
    arguments: impl Iterator<Item = Expression>,
) -> Expression {
    let origin = [predicate, rule, literal].map(|number| Expression::Constant(small(number as i32)));
    Expression::Apply(|pool, _, parts| pool.term(parts), rule, origin.into_iter().chain(arguments).collect())
}

/// The entries of one predicate with the same arguments.
#[derive(Default)]
struct Group<'t> {
    predicate: usize,
    folded: Vec<&'t [Value]>,
    is_open: bool,
    /// Empty until the group is unfolded.
    unfolded: Range<usize>,
}

/// A group on the path of the search.
struct Visit {
    group: usize,
    /// Those that are yet to be followed.
    references: Vec<Value>,
    /// The rule that made the reference which is being followed.
    rule: Site,
}

struct Unfolder<'t> {
    model: &'t Model,
    numbers: FxHashMap<(usize, &'t [Value]), usize>,
    groups: Vec<Group<'t>>,
    /// Unfolded entries. A key element that is a term holds the position of another one here.
    entries: Vec<Vec<Value>>,
    sequence: Sequence,
}

/// Replaces the tables of `predicates` by ones whose keys hold row numbers.
pub fn unfold(model: &Model, predicates: &[usize], tables: &mut [Table]) -> Outcome<()> {
    let (numbers, groups, entries) = Default::default();
    let mut unfolder = Unfolder { model, numbers, groups, entries, sequence: Sequence::default() };
    for &predicate in predicates {
        for row in tables[table_of(predicate, false)].rows() {
            let Unfolder { numbers, groups, .. } = &mut unfolder;
            let number = *numbers.entry((predicate, &row[..model.predicates[predicate].arity])).or_insert(groups.len());
            groups.resize_with(groups.len().max(number + 1), || Group { predicate, ..Group::default() });
            groups[number].folded.push(row);
        }
    }
    (0..unfolder.groups.len()).try_for_each(|group| unfolder.visit(group))?;

    let Unfolder { entries, sequence, .. } = unfolder;
    let mut row_numbers = vec![small(0); entries.len()];
    for &predicate in predicates {
        for (entry, row) in sequence.entries(predicate).zip(1..) {
            row_numbers[entry] = model.pool.integer(row)?;
        }
    }
    for &predicate in predicates {
        let numbered = |&value: &Value| if value.is_term() { row_numbers[entry_of(value)] } else { value };
        let values = sequence.entries(predicate).flat_map(|entry| entries[entry].iter().map(numbered)).collect();
        let width = model.predicates[predicate].width();
        tables[table_of(predicate, false)] = Table::complete(width, sequence.entries(predicate).count(), values);
    }
    Ok(())
}

fn entry_of(value: Value) -> usize {
    (value.0 - Value::TERMS) as usize
}

impl Unfolder<'_> {
    /// The group that a reference names, and the rule that made it.
    fn target(&self, reference: Value) -> (usize, Site) {
        let parts = self.model.pool.parts(reference);
        (self.numbers[&(parts[0].as_small() as usize, &parts[3..])], parts[1].as_small() as Site)
    }

    /// Unfolds a group after those that it refers to, depth first.
    fn visit(&mut self, start: usize) -> Outcome<()> {
        let mut path: Vec<Visit> = self.open(start).into_iter().collect();
        while let Some(visit) = path.last_mut() {
            let Some(reference) = visit.references.pop() else {
                self.expand(visit.group)?;
                path.pop();
                continue;
            };
            let target;
            (target, visit.rule) = self.target(reference);
            if self.groups[target].is_open {
                let cycle = path.iter().skip_while(|visit| visit.group != target);
                let first = cycle.min_by_key(|visit| visit.rule).expect("an open group is on the path");
                let name = &self.model.predicates[self.groups[first.group].predicate].name;
                return Err(Fault::at(
                    first.rule,
                    format!("an entry of {name} derives itself, so its list has no end"),
                ));
            }
            path.extend(self.open(target));
        }
        Ok(())
    }

    fn open(&mut self, number: usize) -> Option<Visit> {
        let group = Some(&mut self.groups[number]).filter(|group| group.unfolded.is_empty())?;
        group.is_open = true;
        let references = group.folded.iter().copied().flatten().copied().filter(|value| value.is_term()).collect();
        Some(Visit { group: number, references, rule: 0 })
    }

    fn expand(&mut self, group: usize) -> Outcome<()> {
        let index = self.groups[group].predicate;
        let predicate = &self.model.predicates[index];
        let mut copies = Vec::new();
        for &folded in &self.groups[group].folded {
            copies.extend(self.copies(index, folded)?);
        }
        if predicate.first_only {
            copies = copies.into_iter().min_by(|left, right| self.compare(index, left, right)).into_iter().collect();
        }
        let first = self.entries.len();
        for copy in copies {
            let place = self.sequence.find(index, |other| self.compare(index, &self.entries[other], &copy).is_lt());
            self.sequence.insert(index, place);
            self.entries.push(copy);
        }
        let unfolded = first..self.entries.len();
        self.groups[group] = Group { predicate: index, unfolded, ..Group::default() };
        Ok(())
    }

    /// One copy of the entry for each way to choose an unfolded entry for each of its references.
    fn copies(&self, predicate: usize, folded: &[Value]) -> Outcome<Vec<Vec<Value>>> {
        let mut copies = vec![folded.to_vec()];
        for (column, &reference) in folded.iter().enumerate() {
            if !reference.is_term() || folded[..column].contains(&reference) {
                continue;
            }
            let (target, rule) = self.target(reference);
            let choices = &self.groups[target].unfolded;
            let bytes = (copies.len() * choices.len()).saturating_mul(size_of_val(folded) + 64);
            self.model
                .pool
                .budget()
                .grow(bytes)
                .map_err(|fault| fault.in_rule(&self.model.predicates[predicate].name, rule))?;
            let choose = |copy: &[Value], choice: usize| {
                let chosen = Value(Value::TERMS + choice as u32);
                copy.iter()
                    .zip(folded)
                    .map(|(&value, &written)| if written == reference { chosen } else { value })
                    .collect()
            };
            copies = copies.iter().flat_map(|copy| choices.clone().map(move |choice| choose(copy, choice))).collect();
        }
        Ok(copies)
    }

    /// Two references in one key position name entries of one predicate, whose order is settled.
    fn compare(&self, predicate: usize, left: &[Value], right: &[Value]) -> Ordering {
        compare_entries(&self.model.predicates[predicate], left, right, |left, right| {
            match left.is_term() && right.is_term() {
                true => self.sequence.compare(entry_of(left), entry_of(right)),
                false => self.model.pool.compare(left, right),
            }
        })
    }
}
