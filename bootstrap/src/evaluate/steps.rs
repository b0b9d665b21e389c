//! Turns a rule into nested loops: one list of steps for each delta that it may read.

use super::model::{Aggregate, Atom, Check, Comparator, Expression, Goal, Model, Rule, Site, Slot, EQUAL};
use super::schedule::Scheduler;
use super::table::{table_of, Access, Age, Table};
use ordlog_stdlib::runtime::{small, Value, ABSENT};
use std::collections::BTreeSet;

/// Each step runs those after it, once for each binding that it finds.
pub enum Step<'m> {
    Scan(Scan),
    /// Two atoms that bind the same variables, in both orders. The one with fewer matches goes first.
    Intersect(Box<[[Scan; 2]; 2]>),
    Assign(Slot, &'m Expression),
    Compare(Comparator, &'m [Expression; 2]),
    Test {
        check: Check,
        site: Site,
        negated: bool,
        arguments: &'m [Expression],
    },
    Between {
        site: Site,
        bounds: &'m [Expression; 2],
        number: Slot,
        binds: bool,
    },
    Aggregate {
        aggregate: &'m Aggregate,
        steps: Vec<Step<'m>>,
        binds: bool,
    },
    /// Ends the steps of an aggregate.
    Feed(Option<&'m Expression>),
    /// Ends the steps of a rule.
    Derive {
        predicate: usize,
        row: Vec<Expression>,
    },
}

pub struct Scan {
    pub table: usize,
    pub age: Age,
    pub access: Access,
    pub key: Vec<Slot>,
    binds: Vec<(usize, Slot)>,
    /// Columns that must equal a slot, once `binds` is done.
    checks: Vec<(usize, Slot)>,
    pub negated: bool,
    /// A second match could give nothing new.
    pub once: bool,
}

impl Scan {
    /// Binds the variables to a row, and says whether it passes the checks.
    #[inline]
    pub fn matches(&self, row: &[Value], registers: &mut [Value]) -> bool {
        for &(column, slot) in &self.binds {
            registers[slot] = row[column];
        }
        self.checks.iter().all(|&(column, slot)| row[column] == registers[slot])
    }
}

pub struct Planner<'m> {
    model: &'m Model,
    rule: &'m Rule,
    scheduler: Scheduler<'m>,
    constants: Vec<bool>,
    /// How often each slot occurs.
    uses: Vec<usize>,
}

impl<'m> Planner<'m> {
    pub fn new(model: &'m Model, rule: &'m Rule) -> Self {
        let constants: Vec<bool> = rule.registers.iter().map(|&value| value != ABSENT).collect();
        Planner { model, rule, scheduler: Scheduler::new(&rule.body, &constants, &[]), constants, uses: rule.uses() }
    }

    /// `recursive` lists the goals that read the rule's own stratum, and `delta` is one of them or none.
    pub fn steps(&self, tables: &mut [Table], recursive: &[usize], delta: Option<usize>) -> Vec<Step<'m>> {
        // With old rows after the delta and all rows before it, a round meets each new combination once.
        let age = |index: usize| match delta {
            Some(delta) if index == delta => Age::New,
            Some(delta) if index > delta && recursive.contains(&index) => Age::Old,
            _ => Age::Any,
        };
        let goals = self.scheduler.order(delta).into_iter().enumerate().map(|(depth, index)| {
            (&self.rule.body[index], Context { age: age(index), is_outermost: depth == 0, is_counted: false })
        });
        let mut steps = self.body(tables, goals, &mut self.constants.clone());
        steps.push(Step::Derive { predicate: self.rule.predicate, row: self.head_row() });
        steps
    }

    fn head_row(&self) -> Vec<Expression> {
        let predicate = &self.model.predicates[self.rule.predicate];
        let mut row = self.rule.head.clone();
        if predicate.ordered {
            row.resize(predicate.form_column(), Expression::Constant(ABSENT));
            row.push(Expression::Constant(small(self.rule.form as i32)));
            row.extend_from_slice(&self.rule.key);
            row.resize(predicate.width(), Expression::Constant(ABSENT));
        }
        row
    }

    fn body(
        &self,
        tables: &mut [Table],
        goals: impl Iterator<Item = (&'m Goal, Context)>,
        bound: &mut [bool],
    ) -> Vec<Step<'m>> {
        let (mut goals, mut steps) = (goals.peekable(), Vec::new());
        while let Some(goal) = goals.next() {
            let joined = self.joined_variables(goal.0, bound);
            let Some(other) =
                goals.next_if(|next| !joined.is_empty() && self.joined_variables(next.0, bound) == joined)
            else {
                steps.push(self.step(tables, goal.0, bound, goal.1));
                continue;
            };
            let before = bound.to_vec();
            [goal, other].iter().flat_map(|(goal, _)| goal.slots()).for_each(|slot| bound[slot] = true);
            let mut between = before.clone();
            joined.iter().for_each(|&slot| between[slot] = true);
            let mut scan = |(goal, context): (&Goal, Context), bound: &[bool]| {
                self.scan(tables, goal.as_positive_atom().expect("only atoms join"), bound, context)
            };
            let ways =
                [(goal, other), (other, goal)].map(|(outer, inner)| [scan(outer, &before), scan(inner, &between)]);
            steps.push(Step::Intersect(Box::new(ways)));
        }
        steps
    }

    /// What the goal binds, if it is an atom that a bound variable narrows.
    fn joined_variables(&self, goal: &Goal, bound: &[bool]) -> BTreeSet<Slot> {
        let slots = goal.slots();
        let is_join =
            goal.as_positive_atom().is_some() && slots.iter().any(|&slot| bound[slot] && !self.constants[slot]);
        slots.into_iter().filter(|&slot| is_join && !bound[slot] && self.uses[slot] > 1).collect()
    }

    fn step(&self, tables: &mut [Table], goal: &'m Goal, bound: &mut [bool], context: Context) -> Step<'m> {
        let step = match goal {
            Goal::Atom(atom) => Step::Scan(self.scan(tables, atom, bound, context)),
            Goal::Compare(EQUAL, [Expression::Slot(slot), value]) if !bound[*slot] => Step::Assign(*slot, value),
            Goal::Compare(EQUAL, [value, Expression::Slot(slot)]) if !bound[*slot] => Step::Assign(*slot, value),
            Goal::Compare(comparator, sides) => Step::Compare(*comparator, sides),
            &Goal::Test { check, site, negated, ref arguments } => Step::Test { check, site, negated, arguments },
            &Goal::Between { site, ref bounds, number } => {
                Step::Between { site, bounds, number, binds: !bound[number] }
            }
            Goal::Aggregate(aggregate) => {
                let order = Scheduler::new(&aggregate.body, &self.constants, &aggregate.group).order(None);
                let context = Context { age: Age::Any, is_outermost: false, is_counted: true };
                let mut steps =
                    self.body(tables, order.into_iter().map(|index| (&aggregate.body[index], context)), bound);
                steps.push(Step::Feed(aggregate.term.as_ref()));
                Step::Aggregate { aggregate, steps, binds: !bound[aggregate.result] }
            }
        };
        goal.slots().into_iter().for_each(|slot| bound[slot] = true);
        step
    }

    fn scan(&self, tables: &mut [Table], atom: &Atom, bound: &[bool], context: Context) -> Scan {
        let table = table_of(atom.predicate, atom.ranked);
        // A delta is read once, so an index would cost more than it saves.
        let is_indexed = !(context.age == Age::New && context.is_outermost);
        let (mut key, mut binds, mut checks) = (Vec::new(), Vec::<(usize, Slot)>::new(), Vec::new());
        for &(column, slot) in &atom.columns {
            if bound[slot] && is_indexed {
                key.push((column, slot));
            } else if bound[slot] || binds.iter().any(|&(_, earlier)| earlier == slot) {
                checks.push((column, slot));
            } else if self.uses[slot] > 1 {
                binds.push((column, slot));
            }
        }
        key.sort_unstable();
        let (columns, key): (Vec<usize>, Vec<Slot>) = key.into_iter().unzip();
        let predicate = &self.model.predicates[atom.predicate];
        let is_one_value = predicate.better.is_some() && (0..predicate.arity).all(|column| columns.contains(&column));
        let once = is_one_value || binds.is_empty() && !context.is_counted;
        let access = tables[table].access_by(columns);
        Scan { table, age: context.age, access, key, binds, checks, negated: atom.negated, once }
    }
}

#[derive(Clone, Copy)]
struct Context {
    age: Age,
    is_outermost: bool,
    /// The goal stands in an aggregate, where every match counts.
    is_counted: bool,
}
