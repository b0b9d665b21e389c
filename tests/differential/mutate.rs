//! Breaks a valid program a little, by its clauses or by its tokens.

use crate::dice::Dice;
use crate::program::{Program, Statement};

#[rustfmt::skip]
const STRANGERS: &[&str] = &[
    "_", "X0", "Y1", "Lost", "lost", "@", "^", "|", ",", "(", ")", "[1]", "[last]", "[X0 |]", "<X0>", "{", "}", "not ", "=", "<-",
    "<=", ">=", "-", "0", "nil", "'", "(#", "#)", "<$", "<#", ".", "length", "between", "count", "rank:", "next:", "ordered ",
];

pub fn mutate(original: &Program, variant: u64) -> Program {
    let dice = Dice::new(original.seed << 8 | variant);
    let mut program = original.clone();
    for _ in 0..dice.pick(&[1, 1, 2]) {
        // Facts are many, and all alike.
        let rule = || {
            let places = dice.several(3..=3, || dice.below(program.statements.len()));
            places.iter().copied().find(|place| !program.statements[*place].body.is_empty()).unwrap_or(places[0])
        };
        let (place, other) = (rule(), program.statements[rule()].clone());
        let statement = &mut program.statements[place];
        match dice.below(16) {
            0 => drop(program.statements.remove(place)),
            1 => statement.head = other.head,
            2 => statement.body.extend(dice.among(other.body)),
            3 => statement.body.push(format!("{}{}", dice.pick(&["", "not "]), other.head)),
            4..=5 if !statement.body.is_empty() => drop(statement.body.remove(dice.below(statement.body.len()))),
            6 if !statement.body.is_empty() => statement.body[0].insert_str(0, "not "),
            _ => mutate_token(&dice, statement, &other),
        }
    }
    program
}

fn mutate_token(dice: &Dice, statement: &mut Statement, other: &Statement) {
    let neighbours = format!("{statement} {other}");
    let text = dice.among(statement.body.iter_mut().chain([&mut statement.head])).unwrap();
    let mut parts = tokens(text);
    let Some(place) = dice.among((0..parts.len()).filter(|place| parts[*place] != " ")) else { return };
    let words = (0..parts.len()).filter(|place| class(parts[*place]).is_some());
    match (dice.below(10), dice.among(words)) {
        (0, _) => drop(parts.remove(place)),
        (1, _) => parts.insert(place, dice.pick(STRANGERS)),
        (2, _) | (_, None) => parts[place] = dice.pick(STRANGERS),
        (3, Some(word)) => parts[word] = dice.pick(&["_", "1", "X0", "a"]),
        // A word for another of its class keeps the syntax, and so reaches the checks.
        (_, Some(word)) => {
            let alike =
                tokens(&neighbours).into_iter().filter(|it| class(it) == class(parts[word]) && *it != parts[word]);
            parts[word] = dice.among(alike).unwrap_or("_");
        }
    }
    *text = parts.concat();
}

/// Words, and every other character by itself.
fn tokens(text: &str) -> Vec<&str> {
    let in_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let end = if in_word(first) { rest.find(|it| !in_word(it)).unwrap_or(rest.len()) } else { first.len_utf8() };
        tokens.push(&rest[..end]);
        rest = &rest[end..];
    }
    tokens
}

fn class(token: &str) -> Option<&'static str> {
    match token.chars().next()? {
        'A'..='Z' | '_' => Some("variable"),
        '0'..='9' => Some("number"),
        'a'..='z' if token.ends_with(|last: char| last.is_ascii_digit()) => Some("predicate"),
        'a'..='z' => Some("name"),
        _ => None,
    }
}
