//! Bodies. Each literal uses only what earlier ones bind, and is safe wherever it is moved afterwards.

use super::{call, Generator, Kind, Predicate};
use std::ops::RangeInclusive;

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    /// Covers every column in which it stands, since any of them may bind it.
    pub kind: Kind,
    /// Its values come from a relation, and are not newly made.
    pub stored: bool,
}

#[derive(Clone, Default)]
pub struct Body {
    pub literals: Vec<String>,
    pub implied: Vec<String>,
    pub variables: Vec<Variable>,
    /// An estimate; 0 stands for 1.
    pub bindings: f64,
    /// How many aggregates enclose it.
    pub depth: usize,
}

impl Body {
    pub fn nested(&self) -> Body {
        Body { literals: Vec::new(), implied: Vec::new(), depth: self.depth + 1, ..self.clone() }
    }

    /// Aggregates side by side get the same names.
    pub fn bind(&mut self, kind: Kind, stored: bool) -> String {
        let name = format!("{}{}", ["X", "Y", "Z"][self.depth], self.variables.len());
        self.variables.push(Variable { name: name.clone(), kind, stored });
        name
    }

    fn multiply(&mut self, factor: f64) {
        self.bindings = self.bindings.max(1.0) * factor.max(1.0);
    }
}

impl Generator {
    pub fn fill(&self, body: &mut Body, atoms: RangeInclusive<usize>, others: RangeInclusive<usize>) {
        for _ in 0..self.dice.within(atoms) {
            self.join(body);
        }
        for _ in 0..self.dice.within(others) {
            self.extend(body);
        }
        if body.literals.is_empty() {
            self.range(body);
        }
    }

    /// Adds a positive literal, if one fits the budget.
    fn join(&self, body: &mut Body) {
        for _ in 0..4 {
            let predicate = self.source();
            let mut longer = body.clone();
            self.read(&mut longer, predicate);
            if longer.bindings <= self.budget().max(body.bindings) {
                predicate.read.set(true);
                *body = longer;
                return;
            }
        }
    }

    /// A complete predicate, more often a late one.
    fn source(&self) -> &Predicate {
        let count = self.predicates.len();
        &self.predicates[self.dice.below(count).max(self.dice.below(count) * self.dice.below(2))]
    }

    /// Adds a positive literal with this complete predicate.
    pub fn read(&self, body: &mut Body, predicate: &Predicate) {
        let outer = body.variables.len();
        let mut arguments = self.arguments(body, predicate);
        if predicate.function {
            let value = arguments.pop().unwrap();
            return body.literals.push(self.equation(value, call(&predicate.name, &arguments)));
        }
        let atom = |marks: &str| call(&format!("{}{marks}", predicate.name), &arguments);
        let literal = match &predicate.partition {
            Some(partition) if predicate.top_only || self.dice.percent(70) => {
                let selector = self.selector(body, partition);
                match selector.is_empty() || predicate.top_only || self.dice.percent(80) {
                    true => atom(&format!("[{selector}{}]", self.positions(body, predicate.top_only))),
                    false => atom(&format!("[{selector}]")),
                }
            }
            _ if self.dice.percent(12) => {
                let own = body.variables.iter().filter(|variable| arguments.contains(&variable.name));
                let own = Body { variables: own.cloned().collect(), ..Body::default() };
                let partition = self.dice.several(0..=1, || self.leaf(&own, Kind::Any));
                let order = self.order(&partition, self.key(&own));
                let selector = self.selector(body, &vec![Kind::Any; partition.len()]);
                atom(&format!("{order}[{selector}{}]", self.positions(body, self.dice.percent(30))))
            }
            Some(_) => atom(""),
            None => {
                let weaken = |argument: &String| if self.dice.percent(30) { "_".to_owned() } else { argument.clone() };
                body.implied.push(call(&predicate.name, &arguments.iter().map(weaken).collect::<Vec<_>>()));
                atom("")
            }
        };
        body.literals.push(literal);
        if let Some(Variable { name, .. }) = body.variables.get(outer) {
            body.implied.push(format!("{name} {} {name}", self.dice.pick(&["=", "<="])));
        }
    }

    /// The arguments of a positive literal.
    pub fn arguments(&self, body: &mut Body, predicate: &Predicate) -> Vec<String> {
        let outer = body.variables.len();
        let (mut matches, mut joins) = (predicate.rows, 0);
        let mut argument = |kind: Kind| {
            let known = |variables: &[Variable]| {
                self.dice.among(variables.iter().filter(|variable| variable.kind.holds(kind))).map(|it| it.name.clone())
            };
            let given = match self.dice.below(100) {
                0..=7 => return "_".to_owned(),
                8..=11 => Some(self.constant(kind)),
                12..=15 => known(&body.variables[outer..]),
                16..=20 if kind == Kind::Node && !body.variables.is_empty() => Some(self.expression(body, kind, 1)),
                chance if chance < [85, 50, 35][joins.min(2)] => known(&body.variables[..outer]),
                _ => None,
            };
            if given.is_some() {
                matches /= self.values.count(kind);
                joins += 1;
            }
            given.unwrap_or_else(|| body.bind(kind, true))
        };
        let arguments = predicate.columns.iter().map(|kind| argument(*kind)).collect();
        body.multiply(matches);
        arguments
    }

    /// What stands in the brackets up to the bar, if anything.
    pub fn selector(&self, body: &mut Body, partition: &[Kind]) -> String {
        if partition.is_empty() || self.dice.percent(30) {
            return String::new();
        }
        let partitions = Predicate { columns: partition.to_vec(), ..Predicate::default() };
        self.arguments(body, &partitions).join(", ") + " | "
    }

    /// With `top`, these match only early entries.
    fn positions(&self, body: &mut Body, top: bool) -> String {
        let mut labels = vec!["", "rank: ", "dense_rank: "];
        if !top {
            labels.extend(["", "next: ", "last"]);
        }
        self.dice.shuffle(&mut labels);
        labels.truncate(self.dice.pick(&[1, 1, 2, 3, 4]));
        labels.sort();
        labels.dedup();
        self.dice.shuffle(&mut labels);
        let mut positions = Vec::new();
        for label in labels {
            let capped = (top && positions.is_empty()) || self.dice.percent(10);
            let limit = self.dice.within(1..=3);
            let value = match (label, self.dice.below(20)) {
                ("last", _) => String::new(),
                ("next: ", 0..=1) => "nil".to_owned(),
                ("next: ", _) => body.bind(Kind::Any, true),
                (_, 0..=5) if capped => limit.to_string(),
                _ if capped => {
                    let name = body.bind(Kind::Node, true);
                    let caps = ["N <= L", "N < L.5", "L >= N", "L1 > N", "N = L", "N < L + 1"];
                    body.literals.push(self.dice.pick(&caps).replace('L', &limit.to_string()).replace('N', &name));
                    name
                }
                (_, 0) => "_".to_owned(),
                (_, 1) => self.leaf(body, Kind::Node),
                (_, 2) => format!("{} + 1", self.leaf(body, Kind::Node)),
                _ => body.bind(Kind::Node, true),
            };
            positions.push(format!("{label}{value}"));
        }
        positions.join(", ")
    }

    /// Adds a literal of any sort.
    pub fn extend(&self, body: &mut Body) {
        let kind = self.kind();
        let literal = match self.dice.below(20) {
            0..=3 => self.negation(body),
            4..=7 => self.test(body),
            8..=10 => self.assignment(self.expression(body, kind, 2), kind, body),
            11 => self.assignment(self.leaf(body, kind), kind, body),
            12..=14 => self.assignment(self.computed(body, kind), kind, body),
            15..=16 => self.guarded(body),
            17 => return self.range(body),
            _ => return self.join(body),
        };
        body.literals.push(literal);
    }

    fn assignment(&self, value: String, kind: Kind, body: &mut Body) -> String {
        self.equation(body.bind(kind, kind == Kind::Node), value)
    }

    pub fn equation(&self, one: String, other: String) -> String {
        let mut sides = [one, other];
        self.dice.shuffle(&mut sides);
        sides.join(" = ")
    }

    fn negation(&self, body: &Body) -> String {
        let predicate = self.source();
        if predicate.function || predicate.top_only {
            return self.test(body);
        }
        predicate.read.set(true);
        let known = |kind: &Kind| if self.dice.percent(20) { "_".to_owned() } else { self.term(body, *kind) };
        let brackets = match &predicate.partition {
            Some(partition) if self.dice.percent(60) => {
                let selector = partition.iter().map(known).collect::<Vec<_>>().join(", ");
                let bar = if partition.is_empty() { "" } else { " | " };
                let position = self.dice.pick(&["1", "last", "rank: 2", "dense_rank: N", "N", "next: N", "_, next: 3"]);
                format!("[{selector}{bar}{}]", position.replace('N', &self.leaf(body, Kind::Node)))
            }
            _ => String::new(),
        };
        call(&format!("not {}{brackets}", predicate.name), &predicate.columns.iter().map(known).collect::<Vec<_>>())
    }

    fn test(&self, body: &Body) -> String {
        let kind = self.dice.among(&body.variables).map_or(Kind::Any, |variable| variable.kind);
        let not = if self.dice.percent(50) { "not " } else { "" };
        let (text, number) = (|| self.leaf(body, Kind::Text), || self.leaf(body, Kind::Number));
        match self.dice.below(12) {
            0 => format!("{not}{}({})", self.dice.pick(&["is_number", "is_string"]), self.term(body, Kind::Any)),
            1 => format!("{not}{}({}, {})", self.dice.pick(&["contains", "starts_with", "ends_with"]), text(), text()),
            2 => format!("{not}between({}, {}, {})", self.dice.below(2), self.values.nodes - 2, number()),
            _ => {
                let operator = self.dice.pick(&["=", "!=", "!=", "!=", "<", "<=", "<=", ">", ">=", ">="]);
                let left = self.term(body, kind);
                let right = Some(self.term(body, kind)).filter(|right| *right != left);
                format!("{left} {operator} {}", right.unwrap_or_else(|| self.constant(kind)))
            }
        }
    }

    /// An expression that would fault, were it not for the literals to its left.
    fn guarded(&self, body: &mut Body) -> String {
        let (any, number) = (self.leaf(body, Kind::Any), self.leaf(body, Kind::Number));
        let (guard, value) = match self.dice.below(8) {
            6 => (format!("count {{ between(0, 0, {number}) }} = 0"), format!("12 mod {number}")),
            7 => (format!("not is_number({any})"), format!("count {{ contains({any}, a) }}")),
            0 => (format!("is_string({any})"), format!("length({any})")),
            1 => (format!("{any} > -1000, {any} < 1000"), format!("{any} * {any}")),
            2 => (format!("{number} >= 0"), format!("sqrt({number})")),
            3 => (format!("not between(0, 0, {number})"), format!("12 mod {number}")),
            // The first table is a graph of nodes.
            4 => (format!("{}({any}, _)", self.predicates[0].name), format!("{any} + 1")),
            _ => (format!("{number} != 0"), format!("12 mod {number}")),
        };
        let between = body.literals.pop_if(|_| self.dice.percent(50)).map_or(String::new(), |literal| literal + ", ");
        format!("{guard}, {between}{}", self.assignment(value, Kind::Number, body))
    }

    fn range(&self, body: &mut Body) {
        let low = self.leaf(body, Kind::Node);
        let high = match self.dice.below(3) {
            0 => format!("min({low} + 2.5, {})", self.values.nodes),
            _ => format!("min({low} + 1, {})", self.values.nodes),
        };
        let name = body.bind(Kind::Node, true);
        body.literals.push(format!("between({low}, {high}, {name})"));
        body.multiply(2.0);
    }
}
