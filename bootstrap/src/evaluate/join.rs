//! Runs the steps of a rule.

use super::frontier::Frontier;
use super::model::{Aggregate, Expression, Function, Model, Slot};
use super::steps::{Scan, Step};
use super::table::{table_of, Access, Table};
use ordlog_stdlib::runtime::{builtin, Outcome, Pool, Total, Value, ABSENT};
use std::cmp::Ordering;

pub struct Machine<'m> {
    pool: &'m Pool,
    pub tables: Vec<Table>,
    /// For each function that is being computed.
    pub frontiers: Vec<Option<Frontier<'m>>>,
    registers: Vec<Value>,
    /// For each aggregate, the groups that it has met and their results.
    remembered: Vec<Option<(Table, Vec<Value>)>>,
    /// The aggregates that are being computed, innermost last.
    totals: Vec<Total>,
    /// The operands of the expressions that are being computed.
    stack: Vec<Value>,
    key: Vec<Value>,
    /// Rows that are yet to be stored.
    derived: Vec<Value>,
}

impl<'m> Machine<'m> {
    pub fn new(model: &'m Model, tables: Vec<Table>) -> Self {
        Machine {
            pool: &model.pool,
            tables,
            frontiers: model.predicates.iter().map(|_| None).collect(),
            registers: Vec::new(),
            remembered: (0..model.aggregate_count).map(|_| None).collect(),
            totals: Vec::new(),
            stack: Vec::new(),
            key: Vec::new(),
            derived: Vec::new(),
        }
    }

    /// How many rows a predicate has so far.
    pub fn size(&self, predicate: usize) -> usize {
        self.frontiers[predicate].as_ref().map_or(self.tables[table_of(predicate, false)].len(), Frontier::len)
    }

    pub fn publish(&mut self, function: usize) -> Outcome<()> {
        let table = &mut self.tables[table_of(function, false)];
        self.frontiers[function].as_mut().map_or(Ok(()), |frontier| frontier.publish(table))
    }

    /// Runs the steps of a rule on its registers.
    pub fn apply(&mut self, predicate: usize, steps: &[Step], registers: &mut Vec<Value>) -> Outcome<()> {
        let is_hopeless = |step: &Step| matches!(step, Step::Scan(scan) if !scan.negated && self.tables[scan.table].range(scan.age).is_empty());
        if steps.iter().any(is_hopeless) {
            return Ok(());
        }
        self.catch_up(steps)?;
        std::mem::swap(&mut self.registers, registers);
        self.run(steps)?;
        std::mem::swap(&mut self.registers, registers);
        self.store(predicate)
    }

    fn catch_up(&mut self, steps: &[Step]) -> Outcome<()> {
        steps.iter().try_for_each(|step| match step {
            Step::Scan(scan) => self.tables[scan.table].catch_up(scan.access, self.pool.budget()),
            Step::Intersect(ways) => ways
                .iter()
                .flatten()
                .try_for_each(|scan| self.tables[scan.table].catch_up(scan.access, self.pool.budget())),
            Step::Aggregate { steps, .. } => self.catch_up(steps),
            _ => Ok(()),
        })
    }

    fn run(&mut self, steps: &[Step]) -> Outcome<()> {
        for (index, step) in steps.iter().enumerate() {
            let rest = &steps[index + 1..];
            let passes = match *step {
                Step::Scan(ref scan) if scan.once || scan.negated => self.scan(scan, |_| Ok(true))? != scan.negated,
                Step::Scan(ref scan) => self.scan(scan, |machine| machine.run(rest).map(|()| false))?,
                Step::Intersect(ref ways) => self.intersect(ways, rest)?,
                Step::Assign(slot, expression) => {
                    self.registers[slot] = self.evaluate(expression)?;
                    true
                }
                Step::Compare(comparator, [left, right]) => match (self.evaluate(left)?, self.evaluate(right)?) {
                    (left, right) if left == right => comparator.equal,
                    _ if comparator.less == comparator.greater => comparator.less,
                    (left, right) => (self.pool.compare(left, right) == Ordering::Less) == comparator.less,
                },
                Step::Test { check, site, negated, arguments } => {
                    self.with_values(arguments, |machine, start| check(machine.pool, site, &machine.stack[start..]))?
                        != negated
                }
                Step::Between { site, bounds, number, binds } => self.between(site, bounds, number, binds, rest)?,
                Step::Aggregate { aggregate, ref steps, binds } => {
                    let result = self.aggregate(aggregate, steps)?;
                    if binds {
                        self.registers[aggregate.result] = result;
                    }
                    result != ABSENT && result == self.registers[aggregate.result]
                }
                Step::Feed(term) => return self.feed(term),
                Step::Derive { predicate, ref row } => return self.derive(predicate, row),
            };
            if !passes {
                break;
            }
        }
        Ok(())
    }

    /// Binds each matching row and calls `visit`, until that says true. Says whether it did.
    #[inline]
    fn scan(&mut self, scan: &Scan, mut visit: impl FnMut(&mut Self) -> Outcome<bool>) -> Outcome<bool> {
        let range = self.tables[scan.table].range(scan.age);
        self.load_key(scan);
        let rows = match scan.access {
            Access::Everything => range,
            Access::Row => self.tables[scan.table]
                .find_row(&self.key)
                .filter(|row| range.contains(row))
                .map_or(0..0, |row| row..row + 1),
            Access::Index(index) => {
                let Some((bucket, length)) = self.tables[scan.table].find_bucket(index, &self.key) else {
                    return Ok(false);
                };
                // Newest first, so that reading a delta costs what the delta costs.
                for position in (0..length).rev() {
                    let table = &self.tables[scan.table];
                    let (row, values) = table.bucket_row(index, bucket, position);
                    if row < range.start {
                        break;
                    } else if row < range.end
                        && table.is_current(row)
                        && scan.matches(values, &mut self.registers)
                        && visit(self)?
                    {
                        return Ok(true);
                    }
                }
                return Ok(false);
            }
        };
        for row in rows {
            let table = &self.tables[scan.table];
            if table.is_current(row) && scan.matches(table.row(row), &mut self.registers) && visit(self)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn load_key(&mut self, scan: &Scan) {
        self.key.clear();
        self.key.extend(scan.key.iter().map(|&slot| self.registers[slot]));
    }

    fn intersect(&mut self, ways: &[[Scan; 2]; 2], rest: &[Step]) -> Outcome<bool> {
        let [left, right] = ways.each_ref().map(|[outer, _]| {
            self.load_key(outer);
            let Access::Index(index) = outer.access else { return 1 };
            self.tables[outer.table].find_bucket(index, &self.key).map_or(0, |(_, length)| length)
        });
        let [outer, inner] = &ways[usize::from(right < left)];
        self.scan(outer, |machine| machine.scan(inner, |machine| machine.run(rest).map(|()| inner.once)).map(|_| false))
    }

    fn between(
        &mut self,
        site: usize,
        bounds: &[Expression; 2],
        number: Slot,
        binds: bool,
        rest: &[Step],
    ) -> Outcome<bool> {
        let (low, high) = (self.evaluate(&bounds[0])?, self.evaluate(&bounds[1])?);
        if !binds {
            return builtin::is_between(self.pool, site, low, high, self.registers[number]);
        }
        for integer in builtin::between(self.pool, site, low, high)? {
            self.registers[number] = self.pool.integer(integer)?;
            self.run(rest)?;
        }
        Ok(false)
    }

    /// The result for the group that the registers hold, or `ABSENT`.
    fn aggregate(&mut self, aggregate: &Aggregate, steps: &[Step]) -> Outcome<Value> {
        let group: Vec<Value> = aggregate.group.iter().map(|&slot| self.registers[slot]).collect();
        let (groups, results) =
            self.remembered[aggregate.number].get_or_insert_with(|| (Table::new(group.len()), Vec::new()));
        if let Some(&result) = results.get(groups.insert(&group, self.pool.budget())?) {
            return Ok(result);
        }
        self.totals.push(Total::new(aggregate.fold));
        self.run(steps).map_err(|fault| fault.or_at(aggregate.site))?;
        let result = self.totals.pop().expect("pushed above").finish(self.pool, aggregate.site)?;
        self.remembered[aggregate.number].iter_mut().for_each(|(_, results)| results.push(result));
        Ok(result)
    }

    fn feed(&mut self, term: Option<&Expression>) -> Outcome<()> {
        let value = term.map(|term| self.evaluate(term)).transpose()?;
        let total = self.totals.last_mut().expect("only an aggregate feeds a total");
        match value {
            Some(value) => total.add(self.pool, value)?,
            None => total.count(1),
        }
        Ok(())
    }

    /// Rows wait a little before they are inserted, while memory fetches their slots.
    #[inline]
    fn derive(&mut self, predicate: usize, row: &[Expression]) -> Outcome<()> {
        const BATCH: usize = 64;
        let start = self.derived.len();
        for expression in row {
            let value = self.evaluate(expression)?;
            self.derived.push(value);
        }
        let table = &mut self.tables[table_of(predicate, false)];
        if row.is_empty() {
            return table.insert(&[], self.pool.budget()).map(drop);
        }
        table.prefetch(&self.derived[start..]);
        if start >= BATCH {
            self.store(predicate)?;
        }
        Ok(())
    }

    fn store(&mut self, predicate: usize) -> Outcome<()> {
        let table = &mut self.tables[table_of(predicate, false)];
        for row in self.derived.chunks_exact(table.width().max(1)) {
            match &mut self.frontiers[predicate] {
                Some(frontier) => frontier.offer(row)?,
                None => _ = table.insert(row, self.pool.budget())?,
            }
        }
        self.derived.clear();
        Ok(())
    }

    #[inline]
    fn evaluate(&mut self, expression: &Expression) -> Outcome<Value> {
        match *expression {
            Expression::Slot(slot) => Ok(self.registers[slot]),
            Expression::Constant(value) => Ok(value),
            Expression::Apply(function, site, ref operands) => self.call(function, site, operands),
        }
    }

    #[inline(never)]
    fn call(&mut self, function: Function, site: usize, operands: &[Expression]) -> Outcome<Value> {
        self.with_values(operands, |machine, start| function(machine.pool, site, &machine.stack[start..]))
    }

    /// Calls `consume` while the values of `expressions` lie on the stack, from the position that it is given.
    #[inline]
    fn with_values<T>(
        &mut self,
        expressions: &[Expression],
        consume: impl FnOnce(&mut Self, usize) -> Outcome<T>,
    ) -> Outcome<T> {
        let start = self.stack.len();
        for expression in expressions {
            let value = self.evaluate(expression)?;
            self.stack.push(value);
        }
        let result = consume(self, start);
        self.stack.truncate(start);
        result
    }
}
