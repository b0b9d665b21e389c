//! Recursion through row numbers. While a stratum runs, a key holds a reference to all entries with given
//! arguments. Afterwards each row becomes one entry for each choice among those, and they get their numbers.

use super::numbering::Numbering;
use super::packing::descends;
use super::plan::{Plan, Relation};
use super::sequence::{Sequence, Way};
use super::sort::compare_cells;
use super::{small, Fault, Outcome, Pool, Rows, Value, ABSENT};
use std::cmp::Ordering;

const MOST_ENTRIES: usize = (ABSENT.0 - Value::TERMS) as usize;

/// `target` is the position of a relation, as a small integer, and then the arguments.
pub fn reference(pool: &Pool, site: usize, target: &[Value]) -> Outcome<Value> {
    pool.term(&[&[small(site as i32)], target].concat())
}

/// `tables[k]` holds the rows of relation `relations[k]`.
pub fn unfold(pool: &Pool, plan: &Plan, relations: &[usize], tables: &mut [Rows]) -> Outcome<()> {
    let lists = relations.iter().zip(tables.iter_mut()).map(|(&number, rows)| {
        let relation = &plan.relations[number];
        List::new(number, relation, std::mem::replace(rows, Rows::new(relation.width)))
    });
    let mut unfolding = Unfolding { pool, lists: lists.collect(), owners: Vec::new(), way: Way::new() };
    for list in 0..relations.len() {
        for group in 0..unfolding.lists[list].groups.len() {
            unfolding.visit(list, group)?;
        }
    }
    unfolding.number(tables)
}

/// The rows of a relation with equal arguments.
struct Group {
    /// The latest of them; `List::earlier` leads to the others.
    row: Option<u32>,
    is_open: bool,
    /// The first and last name of its entries, once it is unfolded.
    names: Option<(Value, Value)>,
}

struct List<'a> {
    number: usize,
    relation: &'a Relation<'a>,
    folded: Rows,
    earlier: Vec<Option<u32>>,
    arguments: Numbering,
    groups: Vec<Group>,
    /// In place of a reference, an entry holds a name: a term's bits with a position in `Unfolding::owners`.
    entries: Rows,
    sequence: Sequence,
}

impl<'a> List<'a> {
    fn new(number: usize, relation: &'a Relation<'a>, folded: Rows) -> List<'a> {
        let start = relation.partition + relation.key.len();
        let (mut arguments, mut groups, mut earlier) = (Numbering::new(relation.width - start), Vec::new(), Vec::new());
        for (index, row) in folded.iter().enumerate() {
            let group = arguments.number(&row[start..]);
            if group == groups.len() {
                groups.push(Group { row: None, is_open: false, names: None });
            }
            earlier.push(groups[group].row.replace(index as u32));
        }
        let (entries, sequence) = (Rows::new(relation.width), Sequence::default());
        List { number, relation, folded, earlier, arguments, groups, entries, sequence }
    }
}

/// A group whose references are being followed.
struct Visit {
    list: usize,
    group: usize,
    row: Option<u32>,
    column: usize,
    /// Of the reference that was followed last.
    site: usize,
}

struct Unfolding<'a> {
    pool: &'a Pool,
    lists: Vec<List<'a>>,
    /// The list of each entry, and its position there.
    owners: Vec<(u32, u32)>,
    way: Way,
}

impl Unfolding<'_> {
    /// The site, list and group of a reference.
    fn target(&self, reference: Value) -> Outcome<(usize, usize, usize)> {
        let parts = self.pool.parts(reference);
        let site = parts[0].as_small() as usize;
        let list = self.lists.iter().position(|list| list.number == parts[1].as_small() as usize);
        let found = list.and_then(|list| Some((site, list, self.lists[list].arguments.find(&parts[2..])?)));
        found.ok_or_else(|| Fault::at(site, "this row number belongs to no entry".to_string()))
    }

    /// Unfolds a group, after all that it refers to.
    fn visit(&mut self, list: usize, group: usize) -> Outcome<()> {
        let mut path = Vec::new();
        self.enter(list, group, &mut path)?;
        while let Some(visit) = path.last_mut() {
            let list = &self.lists[visit.list];
            let Some(row) = visit.row else {
                self.expand(visit.list, visit.group)?;
                path.pop();
                continue;
            };
            match list.folded.row(row as usize).get(visit.column) {
                None => (visit.row, visit.column) = (list.earlier[row as usize], 0),
                Some(&cell) if cell.is_term() => {
                    let (site, list, group) = self.target(cell)?;
                    (visit.site, visit.column) = (site, visit.column + 1);
                    self.enter(list, group, &mut path)?;
                }
                Some(_) => visit.column += 1,
            }
        }
        Ok(())
    }

    fn enter(&mut self, list: usize, group: usize, path: &mut Vec<Visit>) -> Outcome<()> {
        let entered = &mut self.lists[list].groups[group];
        if entered.is_open {
            // The first rule on the cycle takes the blame, wherever the search came in.
            let cycle = path.iter().skip_while(|visit| (visit.list, visit.group) != (list, group));
            let (site, list) = cycle.map(|visit| (visit.site, visit.list)).min().unwrap_or((0, list));
            let name = self.lists[list].relation.name;
            return Err(Fault::at(site, format!("an entry of {name} derives itself, so its list has no end")));
        }
        if entered.names.is_none() {
            entered.is_open = true;
            path.push(Visit { list, group, row: entered.row, column: 0, site: 0 });
        }
        Ok(())
    }

    fn expand(&mut self, list: usize, group: usize) -> Outcome<()> {
        let (first, relation) = (self.next_name(), self.lists[list].relation);
        let (mut next, mut best, mut blamed) = (self.lists[list].groups[group].row, Vec::new(), None);
        while let Some(row) = next {
            next = self.lists[list].earlier[row as usize];
            let mut entry = self.lists[list].folded.row(row as usize).to_vec();
            // Each column with a reference, and the first and last name that it can take.
            let mut choices = Vec::new();
            for (column, cell) in entry.iter_mut().enumerate().filter(|cell| cell.1.is_term()) {
                let (site, list, group) = self.target(*cell)?;
                let (first, last) = self.lists[list].groups[group].names.unwrap_or((ABSENT, ABSENT));
                (*cell, blamed) = (first, Some(site));
                choices.push((column, first, last));
            }
            loop {
                if !relation.first_only {
                    self.add(list, &entry).map_err(|fault| match blamed {
                        Some(site) => fault.in_rule(relation.name, site),
                        None => fault,
                    })?;
                } else if best.is_empty() || self.compare(relation, &entry, &best) == Ordering::Less {
                    best.clone_from(&entry);
                }
                let Some(turning) = choices.iter().position(|choice| entry[choice.0] != choice.2) else { break };
                choices[..turning].iter().for_each(|choice| entry[choice.0] = choice.1);
                entry[choices[turning].0].0 += 1;
            }
        }
        if relation.first_only {
            self.add(list, &best)?;
        }
        let names = Some((first, Value(self.next_name().0 - 1)));
        self.lists[list].groups[group] = Group { row: None, is_open: false, names };
        Ok(())
    }

    fn add(&mut self, index: usize, entry: &[Value]) -> Outcome<()> {
        let (mut way, list) = (std::mem::take(&mut self.way), &self.lists[index]);
        if self.owners.len() == MOST_ENTRIES {
            return Err(Fault::new(format!("{} has more than {MOST_ENTRIES} entries", list.relation.name)));
        }
        if self.owners.len() & 1023 == 1023 {
            self.pool.budget().grow(1024 * (entry.len() * 4 + 40))?;
        }
        if list.sequence.search(&mut way, &|other| self.compare(list.relation, entry, list.entries.row(other))) {
            let list = &mut self.lists[index];
            self.owners.push((index as u32, list.sequence.count() as u32));
            list.entries.push(entry);
            list.sequence.insert(&way);
        }
        self.way = way;
        Ok(())
    }

    fn next_name(&self) -> Value {
        Value(Value::TERMS + self.owners.len() as u32)
    }

    fn owner(&self, name: Value) -> (usize, usize) {
        let (list, entry) = self.owners[(name.0 - Value::TERMS) as usize];
        (list as usize, entry as usize)
    }

    /// Keys that agree so far come from one rule, so two names in one column are of one list.
    fn compare(&self, relation: &Relation, left: &[Value], right: &[Value]) -> Ordering {
        let Some(column) = (0..left.len()).find(|&column| left[column] != right[column]) else {
            return Ordering::Equal;
        };
        let (left, right, descending) = (left[column], right[column], descends(relation, column));
        if !left.is_term() || !right.is_term() {
            return compare_cells(self.pool, left, right, descending);
        }
        let (left, right) = if descending { (right, left) } else { (left, right) };
        let (left, right) = (self.owner(left), self.owner(right));
        left.0.cmp(&right.0).then_with(|| self.lists[left.0].sequence.compare(left.1, right.1))
    }

    /// Fills the tables with the entries, in order and with row numbers for names.
    fn number(&self, tables: &mut [Rows]) -> Outcome<()> {
        let mut numbers: Vec<_> = self.lists.iter().map(|list| vec![ABSENT; list.sequence.count()]).collect();
        for ((list, rows), numbers) in self.lists.iter().zip(tables.iter_mut()).zip(&mut numbers) {
            self.pool.budget().grow(list.entries.values.len() * 4)?;
            for (before, entry) in list.sequence.in_order().into_iter().enumerate() {
                numbers[entry as usize] = small(before as i32 + 1);
                rows.push(list.entries.row(entry as usize));
            }
        }
        for cell in tables.iter_mut().flat_map(|rows| &mut rows.values).filter(|cell| cell.is_term()) {
            let (list, entry) = self.owner(*cell);
            *cell = numbers[list][entry];
        }
        Ok(())
    }
}
