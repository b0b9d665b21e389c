//! Generated programs on the evaluator, through C++ and through Rust. docs/testing.md describes these tests.
//!
//! `ORDLOG_SEEDS=0..5000` gives a longer run, and `ORDLOG_SEEDS=17..18` repeats one program.

mod batch;
mod dice;
mod generate;
mod laws;
mod mutate;
mod program;
mod shrink;
#[path = "../support/mod.rs"]
mod support;

use batch::Batch;
use generate::generate;
use laws::Law;
use program::Program;
use shrink::{shrink, uphold};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{env, slice, thread};

const QUICK: Range<u64> = 0..120;
const BATCH: usize = 60;
const TARGETS: [&str; 2] = ["cpp", "rust"];

/// Gives batches of programs to `test`, on two threads, until one fails.
fn in_batches(test: impl Fn(Vec<Program>) -> Result<(), String> + Sync) {
    let range = |text: &str| text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    let seeds = env::var("ORDLOG_SEEDS").map_or(QUICK, |text| range(&text).expect("ORDLOG_SEEDS is like 0..5000"));
    let seeds: Vec<u64> = seeds.collect();
    let next = AtomicUsize::new(0);
    let work = || {
        while let Some(batch) = seeds.chunks(BATCH).nth(next.fetch_add(1, Relaxed)) {
            test(batch.iter().copied().map(generate).collect()).inspect_err(|_| next.store(seeds.len(), Relaxed))?;
        }
        Ok(())
    };
    let outcomes = thread::scope(|scope| [scope.spawn(work), scope.spawn(work)].map(|worker| worker.join().unwrap()));
    let failures: Vec<String> = outcomes.into_iter().filter_map(Result::err).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The laws of agreement hold vacuously unless the evaluator runs the programs, together too.
fn runs(programs: &[Program]) -> Result<(), String> {
    let results = Batch::new(programs).evaluate();
    let seeds: Vec<_> = programs.iter().map(|program| program.seed).collect();
    results.succeeded().then_some(()).ok_or(format!("the seeds {seeds:?} fail together: {}", results.ending.stderr))
}

#[test]
fn the_engines_agree_on_valid_programs() {
    let [compared, too_big, tables, empty] = [0; 4].map(AtomicUsize::new);
    in_batches(|generated| {
        let mut programs = Vec::new();
        for program in generated {
            let results = Batch::new(slice::from_ref(&program)).evaluate();
            if results.too_big() {
                too_big.fetch_add(1, Relaxed);
                continue;
            }
            if !results.succeeded() {
                return Err(format!("the seed {} fails: {}\n{program}", program.seed, results.ending.stderr));
            }
            tables.fetch_add(results.files.len(), Relaxed);
            empty.fetch_add(results.files.values().filter(|text| text.is_empty()).count(), Relaxed);
            uphold(Law::WordingIsIrrelevant, slice::from_ref(&program))?;
            // So the planner meets redundant literals too.
            programs.push(if program.seed % 3 == 0 { program.reworded() } else { program });
        }
        runs(&programs)?;
        uphold(Law::InvariantsHold, &programs)?;
        TARGETS.into_iter().try_for_each(|target| uphold(Law::Agrees(target), &programs))?;
        compared.fetch_add(programs.len(), Relaxed);
        Ok(())
    });
    let [compared, too_big, tables, empty] = [compared, too_big, tables, empty].map(AtomicUsize::into_inner);
    println!("{compared} programs agree; {too_big} were too big; {empty} of {tables} exported tables were empty");
    assert!(compared < BATCH || too_big * 10 < compared && empty * 3 < tables, "the programs show too little");
}

#[test]
fn whatever_check_accepts_builds_and_runs() {
    let [mutants, accepted] = [0; 2].map(AtomicUsize::new);
    in_batches(|originals| {
        let (mut running, mut faulting) = (Vec::new(), Vec::new());
        for original in originals.iter().step_by(4) {
            let mut taken = 0;
            for variant in 0..12 {
                let mutant = [mutate::mutate(original, variant)];
                let batch = Batch::new(&mutant);
                mutants.fetch_add(1, Relaxed);
                uphold(Law::CheckCopes, &mutant)?;
                if batch.ordlog("check", &[]).status != Some(0) {
                    continue;
                }
                accepted.fetch_add(1, Relaxed);
                uphold(Law::EvaluatorAccepts, &mutant)?;
                uphold(Law::InvariantsHold, &mutant)?;
                // Mutants of one program are much alike, and building is dear.
                if taken < 2 {
                    taken += 1;
                    let results = batch.evaluate();
                    if results.succeeded() && !results.too_big() { &mut running } else { &mut faulting }.extend(mutant);
                }
            }
        }
        runs(&running)?;
        TARGETS.into_iter().try_for_each(|target| {
            uphold(Law::AgreesOrFaults(target), &running)?;
            uphold(Law::Builds(target), &faulting)
        })
    });
    println!("check accepted {} of {} broken programs", accepted.into_inner(), mutants.into_inner());
}

#[test]
fn shrinking_keeps_only_what_the_failure_needs() {
    let counts = |program: &Program| program.to_string().contains("count {");
    let small = shrink((0..).map(generate).find(counts).unwrap(), counts);
    assert!(counts(&small) && small.statements.len() == 1 && small.statements[0].body.len() <= 1, "{small}");
}
