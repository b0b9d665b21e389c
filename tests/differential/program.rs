//! A program under test: text, with just enough structure to be rearranged and shrunk.

use crate::dice::Dice;
use std::fmt;

#[derive(Clone, Default)]
pub struct Program {
    pub seed: u64,
    pub statements: Vec<Statement>,
    /// The names and contents of its input files.
    pub files: Vec<(String, String)>,
}

#[derive(Clone, Default)]
pub struct Statement {
    /// A rule's head, `?-`, or a whole declaration.
    pub head: String,
    /// Literals. A guard and what it guards are one item.
    pub body: Vec<String>,
    /// Literals that hold whenever the body does, and add nothing to a default key.
    pub implied: Vec<String>,
    /// Neither its place in the program nor the order of its body means anything.
    pub unordered: bool,
}

impl Program {
    /// Says the same in other words: other orders of facts, rules and literals, and redundant literals.
    pub fn reworded(&self) -> Program {
        let dice = Dice::new(!self.seed);
        let (mut unordered, mut statements): (Vec<_>, Vec<_>) =
            self.statements.iter().cloned().partition(|statement| statement.unordered);
        dice.shuffle(&mut unordered);
        for mut statement in unordered {
            dice.shuffle(&mut statement.body);
            statements.insert(dice.within(0..=statements.len()), statement);
        }
        for Statement { body, implied, .. } in &mut statements {
            if let Some(literal) = dice.among(implied.iter()) {
                body.insert(dice.within(0..=body.len()), literal.clone());
            }
        }
        Program { statements, ..self.clone() }
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let link = match self.head.as_str() {
            _ if self.body.is_empty() => "",
            "?-" => " ",
            _ => " <- ",
        };
        write!(out, "{}{link}{}.", self.head, self.body.join(", "))
    }
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.statements.iter().try_for_each(|statement| writeln!(out, "{statement}"))
    }
}
