//! The best values found so far for a function, and those that its recursion has yet to see.
//!
//! Values are published best first, as in Dijkstra's algorithm, so most are published once. A value that is
//! better than the threshold already reached is published at once, as in Bellman and Ford's, which bounds the rest.

use super::table::Table;
use ordlog_stdlib::runtime::{Outcome, Pool, Value};
use std::cmp::Ordering;
use std::collections::BinaryHeap;

pub struct Frontier<'m> {
    order: Goodness<'m>,
    arguments: Table,
    /// For each row of `arguments`: the best value, and the row that last published one.
    best: Vec<(Value, Option<usize>)>,
    waiting: BinaryHeap<Candidate<'m>>,
    threshold: Option<Value>,
}

#[derive(Clone, Copy)]
struct Goodness<'m> {
    pool: &'m Pool,
    better: Ordering,
}

impl Goodness<'_> {
    /// The better value is the greater one.
    #[inline]
    fn compare(self, left: Value, right: Value) -> Ordering {
        let order = self.pool.compare(left, right);
        if self.better == Ordering::Less {
            order.reverse()
        } else {
            order
        }
    }
}

struct Candidate<'m> {
    order: Goodness<'m>,
    value: Value,
    arguments: u32,
}

impl Ord for Candidate<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.order.compare(self.value, other.value)
    }
}

impl PartialOrd for Candidate<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl Eq for Candidate<'_> {}

impl<'m> Frontier<'m> {
    pub fn new(pool: &'m Pool, arity: usize, better: Ordering) -> Self {
        let order = Goodness { pool, better };
        Frontier { order, arguments: Table::new(arity), best: Vec::new(), waiting: BinaryHeap::new(), threshold: None }
    }

    pub fn len(&self) -> usize {
        self.best.len()
    }

    /// `row` is the arguments and a value.
    pub fn offer(&mut self, row: &[Value]) -> Outcome<()> {
        let (arguments, value) = (&row[..row.len() - 1], row[row.len() - 1]);
        let number = self.arguments.insert(arguments, self.order.pool.budget())?;
        match self.best.get_mut(number) {
            Some((best, _)) if self.order.compare(value, *best).is_le() => return Ok(()),
            Some((best, _)) => *best = value,
            None => self.best.push((value, None)),
        }
        self.waiting.push(Candidate { order: self.order, value, arguments: number as u32 });
        self.order.pool.budget().grow(size_of::<Candidate>())
    }

    /// Moves the threshold to the best waiting value, and says whether there is one.
    pub fn lower_threshold(&mut self) -> bool {
        self.threshold = self.waiting.peek().map(|candidate| candidate.value).or(self.threshold);
        !self.waiting.is_empty()
    }

    /// Adds the waiting values that reach the threshold to the function's table.
    pub fn publish(&mut self, table: &mut Table) -> Outcome<()> {
        let Some(threshold) = self.threshold else { return Ok(()) };
        while let Some(&Candidate { value, arguments, .. }) = self.waiting.peek() {
            if self.order.compare(value, threshold).is_lt() {
                break;
            }
            self.waiting.pop();
            let (best, published) = &mut self.best[arguments as usize];
            if *best == value {
                if let Some(replaced) = published.replace(table.len()) {
                    table.outdated[replaced] = true;
                }
                table.push(&[self.arguments.row(arguments as usize), &[value]].concat(), self.order.pool.budget())?;
                table.outdated.push(false);
            }
        }
        Ok(())
    }

    /// The function, with its final values.
    pub fn into_table(self) -> Table {
        let rows = self.arguments.rows().zip(&self.best);
        let values = rows.flat_map(|(arguments, (best, _))| arguments.iter().chain([best])).copied().collect();
        Table::complete(self.arguments.width() + 1, self.len(), values)
    }
}
