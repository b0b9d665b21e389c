//! What must hold for any programs. A law says nothing about those that fail its premise, so they can be shrunk.

use crate::batch::Batch;
use crate::program::Program;
use crate::support::Ending;

#[derive(Clone, Copy, Debug)]
pub enum Law {
    /// `check` ends with diagnostics or without, and never with a fault of its own.
    CheckCopes,
    /// The evaluator refuses nothing that `check` accepts, and does not crash on it.
    EvaluatorAccepts,
    /// The compiler's invariants hold for whatever `check` accepts.
    InvariantsHold,
    /// Whatever `check` accepts builds for this target, with no warning.
    Builds(&'static str),
    /// Where the evaluator succeeds, this target does the same, on one thread and on several.
    Agrees(&'static str),
    /// The same, but the target may meet a fault in work that the evaluator skips.
    AgreesOrFaults(&'static str),
    /// The evaluator gives the same for `Program::reworded`.
    WordingIsIrrelevant,
}

impl Law {
    pub fn test(self, programs: &[Program]) -> Result<(), String> {
        let batch = Batch::new(programs);
        let accepted = || batch.ordlog("check", &[]).status == Some(0);
        match self {
            Law::CheckCopes => {
                let ending = batch.ordlog("check", &["--format", "json"]);
                let placed = |diagnostic: &serde_json::Value| diagnostic["line"].is_u64();
                let diagnostics = serde_json::from_str::<Vec<_>>(&ending.stdout);
                let sound = diagnostics.is_ok_and(|all| all.iter().all(placed)) && ending.stderr.is_empty();
                require(sound && matches!(ending.status, Some(0 | 1)), &ending)
            }
            Law::EvaluatorAccepts => {
                if let Some(refusal) = batch.refusal() {
                    return if accepted() { Err(refusal) } else { Ok(()) };
                }
                let results = batch.evaluate();
                require(matches!(results.ending.status, Some(0 | 1)) || results.too_big(), &results.ending)
            }
            Law::InvariantsHold => {
                let ending = batch.ordlog("explain", &["--invariants"]);
                require((ending.status == Some(0) && ending.stdout.is_empty()) || !accepted(), &ending)
            }
            Law::Builds(target) => {
                let ending = batch.build(target);
                require(ending.status == Some(0) || !accepted(), &ending)
            }
            Law::Agrees(target) | Law::AgreesOrFaults(target) => {
                let wanted = batch.evaluate();
                if !wanted.succeeded() {
                    return Ok(());
                }
                let built = batch.build(target);
                require(built.status == Some(0), &built)?;
                ["1", "3"].into_iter().try_for_each(|threads| match batch.run_built(threads) {
                    got if matches!(self, Law::AgreesOrFaults(_)) && faulted(&got.ending) => Ok(()),
                    got => wanted.compare(&got).map_err(|difference| format!("with -j {threads}: {difference}")),
                })
            }
            Law::WordingIsIrrelevant => {
                let reworded: Vec<_> = programs.iter().map(Program::reworded).collect();
                let (wanted, got) = (batch.evaluate(), Batch::new(&reworded).evaluate());
                if !wanted.succeeded() || got.too_big() && !got.succeeded() {
                    return Ok(());
                }
                wanted.compare(&got).map_err(|difference| format!("{difference}\nwhen reworded as\n{}", reworded[0]))
            }
        }
    }
}

/// The run began, and stopped at a fault with a place in the program.
fn faulted(ending: &Ending) -> bool {
    ending.status == Some(1) && ending.stderr.contains(".dl:")
}

fn require(holds: bool, Ending { status, stdout, stderr }: &Ending) -> Result<(), String> {
    let start = |text: &str| text.split_inclusive('\n').take(30).collect::<String>();
    holds.then_some(()).ok_or_else(|| format!("status {status:?}\n{}{}", start(stdout), start(stderr)))
}
