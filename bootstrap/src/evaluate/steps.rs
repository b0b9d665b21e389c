//! Turns a rule into nested loops: one list of steps for each delta that it may read.

use super::model::{Aggregate, Atom, Check, Comparator, Expression, Goal, Model, Rule, Site, Slot, EQUAL};
use super::schedule::Scheduler;
use super::table::{table_of, Access, Age, Table};
use ordlog_stdlib::runtime::{small, Value, ABSENT};

/// Each step runs those after it, once for each binding that it finds.
pub enum Step<'m> {
    Scan(Scan),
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
        let mut bound = self.constants.clone();
        let mut steps = Vec::new();
        for index in self.scheduler.order(delta) {
            // With old rows after the delta and all rows before it, a round meets each new combination once.
            let age = match delta {
                Some(delta) if index == delta => Age::New,
                Some(delta) if index > delta && recursive.contains(&index) => Age::Old,
                _ => Age::Any,
            };
            let context = Context { age, is_outermost: steps.is_empty(), is_counted: false };
            steps.push(self.step(tables, &self.rule.body[index], &mut bound, context));
        }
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
                let mut steps: Vec<Step> =
                    order.into_iter().map(|index| self.step(tables, &aggregate.body[index], bound, context)).collect();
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
