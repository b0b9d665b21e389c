//! Mutates programs at random. Whatever comes out is refused with a place, or loads and runs without a panic.
//!
//! For a longer run: `ORDLOG_FUZZ_SECONDS=600 cargo test --release -p ordlog-bootstrap fuzz -- --nocapture`.

use fastrand::Rng;
use ordlog_bootstrap::{Evaluator, Program};
use ordlog_stdlib::runtime::{system::resident_memory, Options};
use std::time::Instant;

const SEEDS: [&str; 2] = [include_str!("../programs/tour.dl"), include_str!("../programs/walks.dl")];

#[rustfmt::skip]
const TOKENS: &[&str] = &[
    "(", ")", "<", ">", "[", "]", "{", "}", "|", ",", ".", ":", "::", "'", "\"", "\\", "\\u{", "(#", "#)", "<$", "<#", "%", "/*",
    "*/", "//", "\n", "\r", " ", "\t", "\0", "é", "É", "←", "¬", "\u{feff}", "😀", "<-", "?-", "<=", ">=", "=", "-", "++", "^", "@",
    "_", "X", "N", "0", "1e", "9223372036854775808", "not ", "last", "rank:", "count", "sum", "sep", "use ", "as", "input ",
    "output", "answer", "ordered ", "open ", "param ", "export ", "[N]", "<X>", "<X |>", "[X |]", "()",
];

/// Splits text into words and single signs.
fn tokens(text: &str) -> Vec<&str> {
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let mut tokens = Vec::new();
    for piece in text.split_inclusive(|character| !is_letter(character)) {
        let (word, sign) = piece.split_at(piece.trim_end_matches(|character| !is_letter(character)).len());
        tokens.extend([word, sign].into_iter().filter(|token| !token.is_empty()));
    }
    tokens
}

fn mutant(random: &mut Rng) -> String {
    let seed = tokens(SEEDS[random.usize(..SEEDS.len())]);
    let mut text = seed.clone();
    for _ in 0..random.usize(1..5) {
        let (at, other) = (random.usize(..=text.len()), random.usize(..seed.len()));
        let end = text.len().min(at + random.usize(..4));
        let kind = |token: &str| {
            token.chars().next().map(|first| (first.is_uppercase(), first.is_lowercase(), first.is_numeric()))
        };
        match random.u8(..12) {
            0 => text.truncate(at),
            1 => drop(text.drain(at..end)),
            2 | 3 => drop(text.splice(at..end, [TOKENS[random.usize(..TOKENS.len())]])),
            4 => drop(text.splice(at..at, seed[other..].iter().take(random.usize(..30)).copied())),
            // A word for a word of its kind mostly parses, and so reaches the evaluator.
            _ => {
                let word = text[at..].iter_mut().find(|token| token.starts_with(char::is_alphanumeric));
                word.into_iter()
                    .for_each(|word| *word = seed[other..].iter().find(|new| kind(new) == kind(word)).unwrap_or(word));
            }
        }
    }
    text.concat()
}

/// How far the text got: 0 if it does not parse, 1 if it does not run, else 2.
fn exercise(text: &str) -> usize {
    let program = match Program::from_text("main.dl", text) {
        Ok(program) => program,
        Err(errors) => {
            for error in errors {
                assert!(error.to_string().starts_with("main.dl:"));
                assert!(error.place.is_some_and(|place| place.file.text.get(place.span).is_some()));
            }
            return 0;
        }
    };
    program.facts(&mut |_, _| {});
    assert!(program.places().iter().all(|place| place.file.text.get(place.span.clone()).is_some()));
    let run = || {
        let mut evaluator = Evaluator::new(&program)?;
        // A mutant may well recurse without end, so it gets little memory.
        let max_memory = resident_memory().unwrap_or(0) + (4 << 20);
        evaluator.evaluate(&Options { max_memory, ..Options::default() })?;
        evaluator.print(&mut std::io::sink())
    };
    run().inspect_err(|fault| assert!(fault.place().contains(".dl:"), "{fault}")).map_or(1, |()| 2)
}

#[test]
fn mutants_never_panic() {
    let seconds = std::env::var("ORDLOG_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (start, mut reached) = (Instant::now(), [0; 3]);
    // Runs of different lengths try different mutants.
    for count in (0..).take_while(|&count| count < 500 || start.elapsed().as_secs() < seconds) {
        let seed = seconds << 32 | count;
        let text = mutant(&mut Rng::with_seed(seed));
        reached[std::panic::catch_unwind(|| exercise(&text)).unwrap_or_else(|_| panic!("seed {seed}:\n{text}"))] += 1;
    }
    println!("not parsed, refused, run: {reached:?}");
    assert!(reached.iter().all(|&count| count > 20), "{reached:?}");
}
