//! Runs the rules of a stratum until they find nothing new, on all threads where that pays.

use super::evaluation::blame;
use super::growing::Batch;
use super::plan::{Storage, Stratum};
use super::store::LARGE_ROUND;
use super::worker::{Desk, Tables};
use super::{Outcome, Progress, Threads, Worker};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

/// With fewer rows in its outermost loop, a rule stays on one thread.
const MANY_ROWS: usize = 4096;
/// A list is shared out in more parts than there are threads, since parts differ in cost.
const PARTS_FOR_EACH_THREAD: usize = 16;

/// What a rule has done.
#[derive(Clone, Copy, Default)]
pub struct Record {
    /// Only if the run is profiled.
    pub seconds: f64,
    pub rounds: usize,
    pub facts: usize,
    /// How much it wrote in its last round, which foretells the next.
    effort: usize,
}

pub struct Rounds<'a> {
    pub records: Vec<Record>,
    threads: &'a Threads,
    profiles: bool,
    desks: Vec<Desk>,
    /// Rules whose threads own disjoint shards, and so need not wait for each other in between.
    together: Vec<usize>,
    batch: Batch,
    progress: Progress,
}

impl<'a> Rounds<'a> {
    pub fn new(tables: &Tables, threads: &'a Threads, profiles: bool) -> Rounds<'a> {
        let (records, desks) = (vec![Record::default(); tables.plan.rules.len()], vec![Desk::new(tables.plan)]);
        Rounds {
            records,
            threads,
            profiles,
            desks,
            together: Vec::new(),
            batch: Batch::default(),
            progress: Progress::new(),
        }
    }

    /// `growing` lists the growing indexes of the stratum's relations.
    pub fn run(&mut self, tables: &mut Tables, position: usize, growing: &[usize]) -> Outcome<()> {
        let stratum = &tables.plan.strata[position];
        self.run_rules(tables, stratum.first, false)?;
        let mut round = 1;
        loop {
            if self.progress.due() {
                let facts = tables.stores.iter().map(|store| store.count()).sum();
                self.progress.show(position + 1, tables.plan.strata.len(), round, facts);
            }
            if stratum.repeated.is_empty() || !self.advance(tables, stratum, growing)? {
                break;
            }
            if !self.profiles && tables.stores[stratum.relations[0]].is_followed() {
                round += Worker::follow(tables, &mut self.desks[0], stratum)?;
            } else {
                self.run_rules(tables, stratum.repeated, true)?;
                round += 1;
            }
        }
        self.desks.iter_mut().for_each(Desk::tidy);
        Ok(())
    }

    /// Starts a round, and tells whether it has anything to do.
    fn advance(&mut self, tables: &mut Tables, stratum: &Stratum, growing: &[usize]) -> Outcome<bool> {
        let (plan, mut found) = (tables.plan, false);
        for &relation in stratum.relations {
            let store = &mut tables.stores[relation];
            store.advance(tables.pool, self.threads).map_err(|fault| blame(plan, relation, fault))?;
            found |= store.delta_size > 0;
        }
        for &index in growing {
            let store = &tables.stores[plan.indexes[index].relation];
            if store.delta_size > 0 {
                tables.growing[index].extend(
                    &store.delta,
                    store.delta_size >= LARGE_ROUND,
                    self.threads,
                    &mut self.batch,
                )?;
            }
        }
        Ok(found)
    }

    fn run_rules(&mut self, tables: &mut Tables, rules: &[usize], repeated: bool) -> Outcome<()> {
        for &position in rules {
            let rule = &tables.plan.rules[position];
            let driver = &tables.stores[rule.driver];
            let rows = if repeated { driver.delta_size } else { driver.size };
            if repeated && rows == 0 {
                continue;
            }
            let start = self.profiles.then(Instant::now);
            let head = &tables.plan.relations[rule.head];
            let spreads =
                rule.parallel && self.threads.count() > 1 && rows + self.records[position].effort / 2 >= MANY_ROWS;
            if spreads && head.storage == Storage::List {
                tables.stores[rule.head].expect(rows);
                self.share_out(tables, position)?;
            } else if spreads && head.storage == Storage::Set && head.width > 1 {
                tables.stores[rule.head].split(self.threads.count());
                self.together.push(position);
                if self.profiles {
                    self.run_together(tables)?;
                }
            } else {
                Worker::run(tables, &self.desks[0], rule, 0, 1)?;
                let (outbox, record) = (&self.desks[0].outbox, &mut self.records[position]);
                record.effort = outbox.effort.take();
                record.facts += outbox.added.take();
            }
            self.records[position].rounds += 1;
            if let Some(start) = start {
                self.records[position].seconds += start.elapsed().as_secs_f64();
            }
        }
        if self.together.is_empty() {
            return Ok(());
        }
        self.run_together(tables)
    }

    fn share_out(&mut self, tables: &Tables, position: usize) -> Outcome<()> {
        let (next, parts) = (AtomicUsize::new(0), PARTS_FOR_EACH_THREAD * self.threads.count());
        self.on_all_desks(tables, &[position], &|desk, position, _| loop {
            let part = next.fetch_add(1, Ordering::Relaxed);
            if part >= parts {
                return Ok(());
            }
            Worker::run(tables, desk, &tables.plan.rules[position], part, parts)?;
        })
    }

    fn run_together(&mut self, tables: &Tables) -> Outcome<()> {
        let (rules, parts) = (std::mem::take(&mut self.together), self.threads.count());
        self.on_all_desks(tables, &rules, &|desk, position, thread| {
            Worker::run(tables, desk, &tables.plan.rules[position], thread, parts)
        })
    }

    /// Has each thread call `job` with its desk, each rule in turn, and its number.
    fn on_all_desks(&mut self, tables: &Tables, rules: &[usize], job: Job) -> Outcome<()> {
        self.desks.resize_with(self.threads.count(), || Desk::new(tables.plan));
        let counts: Vec<[AtomicUsize; 2]> = rules.iter().map(|_| Default::default()).collect();
        self.threads.each_mut(&mut self.desks, &|thread, desk| {
            for (&position, [effort, added]) in rules.iter().zip(&counts) {
                job(desk, position, thread)?;
                effort.fetch_add(desk.outbox.effort.take(), Ordering::Relaxed);
                added.fetch_add(desk.outbox.added.take(), Ordering::Relaxed);
            }
            Ok(())
        })?;
        for (&position, [effort, added]) in rules.iter().zip(&counts) {
            self.records[position].effort = effort.load(Ordering::Relaxed);
            self.records[position].facts += added.load(Ordering::Relaxed);
        }
        Ok(())
    }
}

type Job<'a> = &'a (dyn Fn(&Desk, usize, usize) -> Outcome<()> + Sync);
