//! Turns a batch that breaks a law into one small program that does.

use crate::laws::Law;
use crate::program::Program;

/// Fails with a report for a person.
pub fn uphold(law: Law, programs: &[Program]) -> Result<(), String> {
    let Err(failure) = law.test(programs) else { return Ok(()) };
    let [program] = programs else {
        let (first, second) = programs.split_at(programs.len() / 2);
        uphold(law, first)?;
        uphold(law, second)?;
        let seeds: Vec<_> = programs.iter().map(|program| program.seed).collect();
        return Err(format!("{law:?} fails for the seeds {seeds:?} together, but for neither half: {failure}"));
    };
    let small = shrink(program.clone(), |candidate| law.test(std::slice::from_ref(candidate)).is_err());
    let failure = law.test(std::slice::from_ref(&small)).err().unwrap_or(failure);
    let text = small.to_string();
    let inputs = small.files.iter().filter(|(name, _)| text.contains(name));
    let inputs: String = inputs.map(|(name, content)| format!("--- {name}\n{content}")).collect();
    Err(format!("{law:?} fails for the seed {}: {failure}\n--- main.dl\n{text}{inputs}", small.seed))
}

/// Drops statements, ever fewer at a time, and then literals, until nothing more can go.
pub fn shrink(mut program: Program, fails: impl Fn(&Program) -> bool) -> Program {
    let attempt = |program: &mut Program, change: &dyn Fn(&mut Program)| {
        let mut candidate = program.clone();
        change(&mut candidate);
        fails(&candidate).then(|| *program = candidate).is_some()
    };
    loop {
        let mut smaller = false;
        // From the end, since a predicate can go only after its readers.
        for step in [4, 1] {
            let mut end = program.statements.len();
            while end >= step {
                smaller |= attempt(&mut program, &|it| drop(it.statements.drain(end - step..end)));
                end -= step;
            }
        }
        for statement in 0..program.statements.len() {
            for literal in (0..program.statements[statement].body.len()).rev() {
                smaller |= attempt(&mut program, &|it| {
                    it.statements[statement].body.remove(literal);
                    it.statements[statement].implied.clear();
                });
            }
        }
        if !smaller {
            return program;
        }
    }
}
