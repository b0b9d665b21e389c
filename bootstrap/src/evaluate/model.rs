//! A program as the evaluator runs it: names are resolved, defaults filled in, and variables numbered.

use crate::syntax::{Layout, Node};
use ordlog_stdlib::runtime::plan::{self, Fold};
use ordlog_stdlib::runtime::{Fault, Outcome, Pool, Rows, Value};
use std::cmp::Ordering;

/// A register of a rule, which holds a variable or a constant.
pub type Slot = usize;
/// The number of the node that a fault points at.
pub type Site = usize;

pub fn site(node: Node) -> Site {
    node.0 as Site
}

pub fn refuse<T>(node: Node, message: String) -> Outcome<T> {
    Err(Fault::at(site(node), message))
}

#[derive(Default)]
pub struct Model {
    pub pool: Pool,
    pub predicates: Vec<Predicate>,
    pub rules: Vec<Rule>,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    pub aggregate_count: usize,
}

/// A row is the partition and the payload; for an ordered predicate, then a form's number and the key.
/// The payload is the arguments, with the value of a function, or what an instance of a pattern inserts.
#[derive(Default)]
pub struct Predicate {
    pub name: String,
    pub site: Site,
    pub arity: usize,
    /// For a function, how a better value compares with a worse one.
    pub better: Option<Ordering>,
    pub ordered: bool,
    pub first_only: bool,
    pub has_pattern: bool,
    /// Its entries refer to row numbers of their own recursion, or are referred to.
    pub unfolds: bool,
    /// A `sum` or `avg` reads it directly.
    pub summed: bool,
    pub partition: usize,
    pub payload: usize,
    pub forms: Vec<Form>,
    pub rules: Vec<usize>,
    /// Rows from outside the rules, which a rule copies to the predicate that they are meant for.
    pub data: Option<Data>,
}

/// The columns that a ranked table has after the partition and the arguments.
pub const POSITIONS: [&str; 5] = ["row", "rank", "dense_rank", "next", "last"];

impl Predicate {
    pub fn form_column(&self) -> usize {
        self.partition + self.payload
    }

    pub fn form(&self, row: &[Value]) -> &Form {
        &self.forms[row[self.form_column()].as_small() as usize]
    }

    pub fn width(&self) -> usize {
        let longest_key = self.forms.iter().map(|form| form.descending.len()).max().unwrap_or(0);
        self.form_column() + usize::from(self.ordered) + longest_key
    }

    pub fn splices(&self) -> impl Iterator<Item = &Splice> {
        self.forms.iter().flat_map(|form| form.pattern.iter().flatten()).filter_map(|piece| match piece {
            Piece::Splice(splice) => Some(splice),
            _ => None,
        })
    }
}

/// How to read an entry. Plain facts with the same directions share a form; each pattern has its own.
pub struct Form {
    /// One for each key element.
    pub descending: Vec<bool>,
    pub pattern: Option<Vec<Piece>>,
}

pub enum Piece {
    Verbatim(String),
    /// The value in this column of the payload.
    Insertion(usize),
    Splice(Splice),
}

pub struct Splice {
    pub site: Site,
    pub predicate: usize,
    /// The columns of the payload that name a partition; none for all partitions.
    pub partition: std::ops::Range<usize>,
    pub separator: String,
    pub layout: Layout,
    pub indent: String,
}

pub enum Data {
    /// Each row is the fact's `@` and its constants.
    Facts {
        rows: Rows,
        parameter: bool,
    },
    Input(usize),
}

pub struct Input {
    pub predicate: usize,
    pub site: Site,
    pub stem: String,
    pub path: String,
    pub table: String,
    pub columns: Vec<(String, plan::Type)>,
    /// Rows from memory, in place of the file.
    pub given: Option<Rows>,
}

/// Something that a run prints or writes.
pub struct Output {
    pub form: plan::Form,
    pub site: Site,
    pub predicate: usize,
    pub headings: Vec<String>,
    pub path: String,
}

pub struct Rule {
    pub site: Site,
    pub predicate: usize,
    /// The partition and the payload.
    pub head: Vec<Expression>,
    pub form: usize,
    pub key: Vec<Expression>,
    /// No other rule of the predicate makes the same first key element.
    pub key_starts_with_number: bool,
    pub body: Vec<Goal>,
    /// The constants, and `ABSENT` for each variable.
    pub registers: Vec<Value>,
}

pub type Function = fn(&Pool, Site, &[Value]) -> Outcome<Value>;
pub type Check = fn(&Pool, Site, &[Value]) -> Outcome<bool>;

#[derive(Clone)]
pub enum Expression {
    Slot(Slot),
    Constant(Value),
    Apply(Function, Site, Vec<Expression>),
}

impl Expression {
    pub fn as_slot(&self) -> Option<Slot> {
        match *self {
            Expression::Slot(slot) => Some(slot),
            _ => None,
        }
    }

    pub fn slots(&self) -> Vec<Slot> {
        match self {
            Expression::Apply(_, _, operands) => operands.iter().flat_map(Expression::slots).collect(),
            _ => self.as_slot().into_iter().collect(),
        }
    }
}

pub enum Goal {
    Atom(Atom),
    /// Also an assignment, if it is `=` with an unbound variable on one side.
    Compare(Comparator, [Expression; 2]),
    Test {
        check: Check,
        site: Site,
        negated: bool,
        arguments: Vec<Expression>,
    },
    Between {
        site: Site,
        bounds: [Expression; 2],
        number: Slot,
    },
    Aggregate(Aggregate),
}

pub struct Atom {
    pub site: Site,
    pub predicate: usize,
    /// It reads the table with positions, which exists once the predicate is complete.
    pub ranked: bool,
    pub negated: bool,
    /// A column that is not listed may hold anything.
    pub columns: Vec<(usize, Slot)>,
}

/// Which outcomes of comparing the left side with the right one pass.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Comparator {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

pub const EQUAL: Comparator = Comparator { less: false, equal: true, greater: false };

pub struct Aggregate {
    /// Its place among the program's aggregates.
    pub number: usize,
    pub site: Site,
    pub fold: Fold,
    /// The variables that are bound outside.
    pub group: Vec<Slot>,
    pub term: Option<Expression>,
    pub body: Vec<Goal>,
    pub result: Slot,
}

impl Goal {
    /// Each occurrence of a slot that the goal shares with its neighbours.
    pub fn slots(&self) -> Vec<Slot> {
        let of = |expressions: &[Expression]| expressions.iter().flat_map(Expression::slots).collect::<Vec<_>>();
        match self {
            Goal::Atom(atom) => atom.columns.iter().map(|&(_, slot)| slot).collect(),
            Goal::Compare(_, sides) => of(sides),
            Goal::Test { arguments, .. } => of(arguments),
            Goal::Between { bounds, number, .. } => [of(bounds), vec![*number]].concat(),
            Goal::Aggregate(aggregate) => [&aggregate.group[..], &[aggregate.result]].concat(),
        }
    }

    pub fn as_positive_atom(&self) -> Option<&Atom> {
        match self {
            Goal::Atom(atom) if !atom.negated => Some(atom),
            _ => None,
        }
    }
}

/// All atoms of a body, each with whether it stands inside an aggregate.
pub fn atoms(body: &[Goal]) -> Vec<(&Atom, bool)> {
    let mut found = Vec::new();
    for goal in body {
        match goal {
            Goal::Atom(atom) => found.push((atom, false)),
            Goal::Aggregate(aggregate) => {
                found.extend(atoms(&aggregate.body).into_iter().map(|(atom, _)| (atom, true)))
            }
            _ => {}
        }
    }
    found
}

impl Model {
    pub fn add_predicate(&mut self, predicate: Predicate) -> usize {
        self.predicates.push(predicate);
        self.predicates.len() - 1
    }

    /// The predicate, and all that its text splices, directly or not.
    pub fn text_sources(&self, predicate: usize) -> Vec<usize> {
        let mut sources = vec![predicate];
        let mut seen = rustc_hash::FxHashSet::from_iter([predicate]);
        let mut next = 0;
        while let Some(&source) = sources.get(next) {
            sources
                .extend(self.predicates[source].splices().map(|splice| splice.predicate).filter(|&to| seen.insert(to)));
            next += 1;
        }
        sources
    }
}

impl Rule {
    /// How often each slot occurs in the rule.
    pub fn uses(&self) -> Vec<usize> {
        let mut slots: Vec<Slot> = self.head.iter().chain(&self.key).flat_map(Expression::slots).collect();
        let mut goals: Vec<&Goal> = self.body.iter().collect();
        while let Some(goal) = goals.pop() {
            slots.extend(goal.slots());
            if let Goal::Aggregate(aggregate) = goal {
                slots.extend(aggregate.term.iter().flat_map(Expression::slots));
                goals.extend(&aggregate.body);
            }
        }
        let mut uses = vec![0; self.registers.len()];
        slots.into_iter().for_each(|slot| uses[slot] += 1);
        uses
    }
}
