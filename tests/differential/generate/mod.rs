//! Makes a valid, terminating program from a seed.
//!
//! A program grows by groups of predicates. Outside its own recursion a group reads only earlier ones,
//! so the program is stratified. Estimates of rows and bindings keep it quick.

mod bodies;
mod patterns;
mod recursion;
mod rules;
mod shapes;
mod tables;
mod terms;
mod values;

use crate::dice::Dice;
use crate::program::{Program, Statement};
use bodies::Body;
use std::cell::Cell;
use values::{Kind, Values};

#[derive(Clone, Default)]
struct Predicate {
    name: String,
    /// A function's last column is its value.
    columns: Vec<Kind>,
    function: bool,
    /// None unless it is ordered.
    partition: Option<Vec<Kind>>,
    /// Its readers want only early positions.
    top_only: bool,
    /// An estimate.
    rows: f64,
    read: Cell<bool>,
}

impl Predicate {
    fn takes_nodes(&self) -> bool {
        !self.columns.is_empty() && self.columns.iter().all(|kind| kind.holds(Kind::Node))
    }
}

struct Generator {
    dice: Dice,
    values: Values,
    /// Those that are complete.
    predicates: Vec<Predicate>,
    program: Program,
}

pub fn generate(seed: u64) -> Program {
    let dice = Dice::new(seed);
    let program = Program { seed, ..Program::default() };
    let mut generator = Generator { values: Values::new(&dice), dice, predicates: Vec::new(), program };
    for _ in 0..generator.dice.within(2..=4) {
        generator.table();
    }
    // So even a short run has every shape.
    if seed % 4 == 1 {
        generator.shape(seed as usize / 4);
    }
    for _ in 0..generator.dice.within(2..=4) {
        generator.group();
    }
    generator.results();
    generator.program
}

impl Generator {
    fn group(&mut self) {
        match self.dice.below(20) {
            _ if self.values.large() && self.dice.percent(40) => self.shape(self.dice.below(1000)),
            0..=3 => self.plain_predicate(),
            4..=8 => self.ordered_predicate(),
            9 => self.shape(self.dice.below(1000)),
            10..=13 => self.recursion(),
            14..=15 => self.functions(),
            16 if !self.values.large() => self.unfolding(),
            _ => self.pattern_predicate(),
        }
    }

    /// Shows whatever nothing else reads, and much of the rest.
    fn results(&mut self) {
        self.output();
        for predicate in self.predicates.clone() {
            let hidden = predicate.top_only || predicate.function || predicate.columns.is_empty();
            if predicate.read.get() && (hidden || self.dice.percent(40)) {
                continue;
            }
            if hidden || (!predicate.read.get() && self.dice.percent(15)) {
                self.query(&predicate);
            } else {
                self.declare(format!("export {}/{}", predicate.name, predicate.columns.len()));
            }
        }
    }

    fn query(&mut self, predicate: &Predicate) {
        let mut body = Body::default();
        self.read(&mut body, predicate);
        if self.dice.percent(30) {
            self.extend(&mut body);
        }
        // A redundant literal could change the order of the columns.
        body.implied.clear();
        self.add_rule("?-".to_owned(), body, false);
    }

    /// The name of the predicate that comes `ahead` places after the next one.
    fn name(&self, stem: &str, ahead: usize) -> String {
        let accent = if self.program.seed % 16 == 5 { "é" } else { "" };
        format!("{stem}{accent}{}", self.predicates.len() + ahead)
    }

    fn kind(&self) -> Kind {
        self.dice.pick(&[
            Kind::Node,
            Kind::Node,
            Kind::Node,
            Kind::Node,
            Kind::Number,
            Kind::Text,
            Kind::Any,
            Kind::Any,
        ])
    }

    fn constant(&self, kind: Kind) -> String {
        self.values.constant(&self.dice, kind)
    }

    /// The most bindings that a rule should go through.
    fn budget(&self) -> f64 {
        if self.values.large() {
            40_000.0
        } else {
            400.0
        }
    }

    /// How many different rows these columns allow.
    fn capacity(&self, columns: &[Kind]) -> f64 {
        columns.iter().map(|kind| self.values.count(*kind)).product()
    }

    fn declare(&mut self, head: String) {
        self.program.statements.push(Statement { head, ..Statement::default() });
    }

    fn add_rule(&mut self, head: String, Body { mut literals, implied, .. }: Body, unordered: bool) {
        if self.dice.percent(50) {
            self.dice.shuffle(&mut literals);
        }
        self.program.statements.push(Statement { head, body: literals, implied, unordered });
    }
}

fn call(name: &str, arguments: &[String]) -> String {
    format!("{name}({})", arguments.join(", "))
}
