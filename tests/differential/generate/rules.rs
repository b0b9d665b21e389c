//! Predicates with no recursion, and the order in their heads.

use super::{call, Body, Generator, Kind, Predicate};

impl Generator {
    pub fn body(&self) -> Body {
        let mut body = Body::default();
        let atoms = self.dice.pick(&[0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3]);
        self.fill(&mut body, atoms..=atoms, 0..=2);
        body
    }

    /// Columns that this body has variables for.
    pub fn columns(&self, body: &Body, count: usize) -> Vec<Kind> {
        let mut kinds: Vec<_> = body.variables.iter().rev().map(|variable| variable.kind).collect();
        if self.dice.percent(60) {
            self.dice.shuffle(&mut kinds);
        }
        kinds.resize_with(count, || self.kind());
        kinds
    }

    /// A term for each column. A variable is seldom used twice, so that more of the body shows in the head.
    pub fn head_terms(&self, body: &Body, columns: &[Kind], term: fn(&Self, &Body, Kind) -> String) -> Vec<String> {
        let mut terms = Vec::new();
        for kind in columns {
            let mut tries = (0..4).map(|_| term(self, body, *kind));
            let new = tries.find(|term| !terms.contains(term));
            terms.push(new.unwrap_or_else(|| term(self, body, *kind)));
        }
        terms
    }

    pub fn plain_predicate(&mut self) {
        let mut body = self.body();
        let columns = self.columns(&body, self.dice.pick(&[0, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 5]));
        let mut predicate = Predicate { name: self.name("plain", 0), columns, ..Predicate::default() };
        loop {
            predicate.rows += body.bindings;
            let head = call(&predicate.name, &self.head_terms(&body, &predicate.columns, Self::term));
            self.add_rule(head, body, true);
            if self.dice.percent(60) {
                break;
            }
            body = self.body();
        }
        if self.dice.percent(25) {
            self.facts(&mut predicate, 3);
        }
        self.predicates.push(predicate);
    }

    pub fn ordered_predicate(&mut self) {
        // Sorting has its own ways with many rows.
        let tries = if self.values.large() { 4 } else { 1 };
        let mut body = (0..tries).map(|_| self.body()).max_by_key(|body| body.bindings as u64).unwrap();
        let partition = self.columns(&body, self.dice.pick(&[0, 0, 0, 1, 1, 2]));
        let mut predicate = Predicate {
            name: self.name("list", 0),
            columns: self.columns(&body, self.dice.pick(&[0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5])),
            partition: Some(partition.clone()),
            top_only: self.dice.percent(if self.values.large() { 50 } else { 20 }),
            ..Predicate::default()
        };
        self.declare_ordered(&predicate);
        loop {
            predicate.rows += body.bindings.max(1.0);
            let order = self.any_order(&body, &self.head_terms(&body, &partition, Self::leaf));
            let arguments = self.head_terms(&body, &predicate.columns, Self::term);
            self.add_rule(call(&format!("{}{order}", predicate.name), &arguments), body, false);
            body = match self.dice.below(10) {
                0..=2 => self.body(),
                3..=5 => Body::default(),
                _ => break,
            };
        }
        self.predicates.push(predicate);
    }

    pub fn declare_ordered(&mut self, predicate: &Predicate) {
        let word = if self.dice.percent(20) { "ordered_set" } else { "ordered" };
        self.declare(format!("{word} {}/{}", predicate.name, predicate.columns.len()));
    }

    /// With a key of its own, or the default one.
    pub fn any_order(&self, body: &Body, partition: &[String]) -> String {
        self.order(partition, if self.dice.percent(25) { Vec::new() } else { self.key(body) })
    }

    pub fn order(&self, partition: &[String], key: Vec<String>) -> String {
        match (partition.is_empty(), key.is_empty()) {
            (true, true) => String::new(),
            (true, false) => format!("<{}>", key.join(", ")),
            (false, _) => format!("<{} | {}>", partition.join(", "), key.join(", ")),
        }
    }

    pub fn key(&self, body: &Body) -> Vec<String> {
        let element = || match self.dice.below(10) {
            0 => "@".to_owned(),
            1 => self.expression(body, Kind::Any, 1),
            _ => self.leaf(body, Kind::Any),
        };
        (0..self.dice.pick(&[1, 1, 1, 1, 2, 2, 2, 3, 4, 9])).map(|_| self.directed(&element())).collect()
    }

    pub fn directed(&self, element: &str) -> String {
        format!("{}{element}", if self.dice.percent(40) { "^" } else { "" })
    }
}
