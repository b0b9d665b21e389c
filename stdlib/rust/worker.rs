//! What a rule sees of the engine.

use super::arrays::portion;
use super::delta::Groups;
use super::directory::Directory;
use super::frozen::Frozen;
use super::growing::Growing;
use super::plan::{Plan, Relation, Rule, Stratum};
use super::shard::shard_of;
use super::store::Store;
use super::writer::{Outbox, Writer};
use super::{Outcome, Pool, Total, Value};
use std::cell::RefCell;
use std::ops::Range;

/// What all threads read. Each index has a place in both lists, and uses one.
pub struct Tables<'a> {
    pub plan: &'a Plan<'a>,
    pub pool: &'a Pool,
    pub constants: Vec<Value>,
    pub stores: Vec<Store>,
    pub frozen: Vec<Frozen>,
    pub growing: Vec<Growing>,
}

/// An aggregate's result for each group that it was asked about.
struct Memory {
    groups: Directory,
    results: Vec<Value>,
}

/// What belongs to one thread.
#[repr(align(128))]
pub struct Desk {
    pub outbox: Outbox,
    memories: RefCell<Vec<Option<Box<Memory>>>>,
}

impl Desk {
    pub fn new(plan: &Plan) -> Desk {
        let greatest_width = plan.relations.iter().map(|relation| relation.width).max().unwrap_or(0);
        Desk { outbox: Outbox::new(greatest_width), memories: RefCell::default() }
    }

    /// Forgets what only the last stratum could use.
    pub fn tidy(&mut self) {
        self.memories.get_mut().clear();
        *self.outbox.top.get_mut() = None;
    }
}

pub struct Worker<'a> {
    pub(super) tables: &'a Tables<'a>,
    pub(super) desk: &'a Desk,
    /// The rule's head, and its position.
    pub(super) head: &'a Relation<'a>,
    pub(super) relation: usize,
    part: usize,
    parts: usize,
}

impl<'a> Worker<'a> {
    /// Does one of the `parts` of a rule's work.
    #[inline]
    pub(super) fn run(tables: &Tables, desk: &Desk, rule: &Rule, part: usize, parts: usize) -> Outcome<()> {
        let head = &tables.plan.relations[rule.head];
        let worker = Worker { tables, desk, head, relation: rule.head, part, parts };
        (rule.run)(&worker).and(worker.finish()).map_err(|fault| fault.in_rule(head.name, rule.site))
    }

    /// Runs the rules of a stratum whose relation `is_followed` for as long as each round finds one row.
    /// It may stop sooner, and returns the number of rounds.
    pub(super) fn follow(tables: &mut Tables, desk: &mut Desk, stratum: &Stratum) -> Outcome<usize> {
        // After so many, the budget and the progress line get their turn.
        const MOST_ROUNDS: usize = 4096;
        let (plan, relation) = (tables.plan, stratum.relations[0]);
        let (head, mut site, mut rounds) = (&plan.relations[relation], 0, 0);
        let outcome = loop {
            rounds += 1;
            let worker = Worker { tables, desk, head, relation, part: 0, parts: 1 };
            let outcome = stratum.repeated.iter().try_for_each(|&position| {
                site = plan.rules[position].site;
                (plan.rules[position].run)(&worker)
            });
            if outcome.is_err() || rounds == MOST_ROUNDS {
                break outcome;
            }
            match desk.outbox.take_only_row(head.width) {
                Some(row) => tables.stores[relation].follow(row),
                None => break Ok(()),
            }
        };
        let outcome = outcome.and(Worker { tables, desk, head, relation, part: 0, parts: 1 }.finish());
        desk.outbox.effort.set(0);
        desk.outbox.added.set(0);
        let outcome = outcome.and_then(|()| tables.pool.budget().grow(rounds * head.width * 4));
        outcome.map(|()| rounds).map_err(|fault| fault.in_rule(head.name, site))
    }

    #[inline]
    pub fn pool(&self) -> &'a Pool {
        self.tables.pool
    }

    #[inline]
    pub fn constant(&self, constant: usize) -> Value {
        self.tables.constants[constant]
    }

    #[inline]
    pub fn frozen(&self, index: usize) -> &'a Frozen {
        &self.tables.frozen[index]
    }

    #[inline]
    pub fn growing(&self, index: usize) -> &'a Growing {
        &self.tables.growing[index]
    }

    #[inline]
    pub fn delta(&self, relation: usize) -> Groups<'a> {
        Groups::new(&self.tables.stores[relation].delta)
    }

    /// The number of rows of a complete relation that a count reads.
    pub fn size(&self, relation: usize) -> usize {
        self.tables.stores[relation].size
    }

    /// Whether rows of the head with this first column are this worker's to derive.
    #[inline]
    pub fn owns(&self, first_column: Value) -> bool {
        shard_of(first_column, self.parts) == self.part
    }

    pub(super) fn portion(&self, count: usize) -> Range<usize> {
        portion(count, self.part, self.parts)
    }

    /// The three writers differ in what the head does with their rows, which it knows itself.
    #[inline]
    pub fn inserter<const N: usize>(&self, relation: usize) -> Writer<'_, N> {
        debug_assert!(relation == self.relation && N == self.head.width);
        Writer(self)
    }

    #[inline]
    pub fn appender<const N: usize>(&self, relation: usize) -> Writer<'_, N> {
        self.inserter(relation)
    }

    #[inline]
    pub fn improver<const N: usize>(&self, relation: usize) -> Writer<'_, N> {
        self.inserter(relation)
    }

    /// The result for a group, or `ABSENT` if there is none.
    #[inline]
    pub fn aggregate<const N: usize>(&self, aggregate: usize, group: [Value; N]) -> Outcome<Value> {
        self.total(aggregate, &group)
    }

    fn total(&self, position: usize, group: &[Value]) -> Outcome<Value> {
        let memories = &self.desk.memories;
        if let Some(Some(memory)) = memories.borrow().get(position) {
            if let Some(number) = memory.groups.find(group) {
                return Ok(memory.results[number]);
            }
        }
        let aggregate = &self.tables.plan.aggregates[position];
        let mut total = Total::new(aggregate.fold);
        (aggregate.run)(self, group, &mut total)?;
        let result = total.finish(self.pool(), aggregate.site)?;

        let mut memories = memories.borrow_mut();
        if memories.len() <= position {
            memories.resize_with(position + 1, || None);
        }
        let new_memory = || Box::new(Memory { groups: Directory::new(group.len()), results: Vec::new() });
        let memory = memories[position].get_or_insert_with(new_memory);
        memory.groups.add(group);
        memory.results.push(result);
        if memory.results.len() & 4095 == 0 {
            self.pool().budget().grow(4096 * (4 * group.len() + 24))?;
        }
        Ok(result)
    }
}
