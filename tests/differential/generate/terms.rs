//! Expressions that cannot fault, over the variables that a body has bound.

use super::{call, Body, Generator, Kind};

impl Generator {
    /// Mostly a variable.
    pub fn term(&self, body: &Body, kind: Kind) -> String {
        match self.dice.below(20) {
            0..=2 => self.expression(body, kind, 2),
            3 => self.computed(body, kind),
            _ => self.leaf(body, kind),
        }
    }

    /// A term that can take only finitely many values, however long a recursion runs.
    pub fn finite_term(&self, body: &Body, kind: Kind) -> String {
        let stored = body.variables.iter().filter(|variable| variable.stored && kind.holds(variable.kind));
        match self.dice.among(stored) {
            _ if kind.holds(Kind::Node) && self.dice.percent(12) => self.expression(body, Kind::Node, 1),
            Some(variable) if self.dice.percent(95) => variable.name.clone(),
            _ => self.constant(kind),
        }
    }

    pub fn leaf(&self, body: &Body, kind: Kind) -> String {
        match self.dice.among(body.variables.iter().filter(|variable| kind.holds(variable.kind))) {
            Some(variable) if self.dice.percent(88) => variable.name.clone(),
            _ => self.constant(kind),
        }
    }

    pub fn expression(&self, body: &Body, kind: Kind, depth: usize) -> String {
        let part = |kind| match depth > 1 && self.dice.percent(35) {
            true => format!("({})", self.expression(body, kind, depth - 1)),
            false => self.leaf(body, kind),
        };
        let choose = |words: &[&'static str]| self.dice.pick(words);
        let (node, number, text, any) = (Kind::Node, Kind::Number, Kind::Text, Kind::Any);
        let (nodes, few) = (self.values.nodes, self.dice.below(4));
        match (kind, self.dice.below(12)) {
            (_, 0) => call(choose(&["min", "max"]), &[part(kind), part(kind)]),
            (Kind::Node, 1) => format!("length({}) mod {nodes}", part(text)),
            (Kind::Node, 2) => format!("{}({}) mod {nodes}", choose(&["floor", "ceil", "round"]), part(number)),
            (Kind::Node, 3) => format!("{} div 2", part(node)),
            (Kind::Node, 4..=7) => format!("({} + {}) mod {nodes}", part(node), few + 1),
            (Kind::Node, _) => format!("({} {} {}) mod {nodes}", part(node), choose(&["+", "-", "*"]), part(node)),
            (Kind::Number, 1) => format!("{} * {}", part(number), choose(&["2", "-3", "0.5", "0", "1.1"])),
            (Kind::Number, 2) => format!("{} / (abs({}) + 1)", part(number), part(number)),
            (Kind::Number, 3) => {
                format!("{} {} {}", part(number), choose(&["div", "mod"]), choose(&["3", "-2", "2.5"]))
            }
            (Kind::Number, 4) => call(choose(&["abs", "floor", "ceil", "round", "-"]), &[part(number)]),
            (Kind::Number, 5) => format!("sqrt(abs({}))", part(number)),
            (Kind::Number, 6) => format!("pow({} mod 9 + 1, {few} - 1)", part(number)),
            (Kind::Number, 7) => format!("to_number(to_string({}))", part(number)),
            (Kind::Number, 8) => format!("{} - {} * {few} + {}", part(number), part(number), part(node)),
            (Kind::Number, _) => format!("{} {} {}", part(number), choose(&["+", "-"]), part(number)),
            (Kind::Text, 1) => format!("substr({}, {}, {few})", part(text), part(node)),
            (Kind::Text, 2) => call("replace", &[part(text), part(text), self.constant(text)]),
            (Kind::Text, 3) => call("trim", &[part(text)]),
            (Kind::Text, 4) => call("to_string", &[part(any)]),
            (Kind::Text, 5) => format!("fixed({}, {few})", part(number)),
            (Kind::Text, 6) => format!("{}({}, {})", choose(&["pad_left", "pad_right"]), part(any), few * 2),
            (Kind::Text, 7..=8) => call(choose(self.values.quotings()), &[part(any)]),
            (Kind::Text, _) => self.dice.several(2..=3, || part(any)).join(" ++ "),
            (Kind::Any, 1) => call("raw", &[part(any)]),
            (Kind::Any, _) => self.expression(body, self.dice.pick(&[node, number, text]), depth),
        }
    }

    /// An aggregate or a call of one of the program's functions, perhaps inside an expression.
    pub fn computed(&self, body: &Body, kind: Kind) -> String {
        let fitting = self.predicates.iter().filter(|it| it.function && kind.holds(it.columns[it.columns.len() - 1]));
        match self.dice.among(fitting) {
            Some(function) if self.dice.percent(50) => {
                function.read.set(true);
                let columns = &function.columns[..function.columns.len() - 1];
                call(&function.name, &columns.iter().map(|kind| self.leaf(body, *kind)).collect::<Vec<_>>())
            }
            _ if body.depth == 2 => self.leaf(body, kind),
            _ if kind == Kind::Number && self.dice.percent(25) => {
                format!("{} - {}", self.aggregate(body, kind), self.aggregate(body, kind))
            }
            _ => self.aggregate(body, kind),
        }
    }

    fn aggregate(&self, outer: &Body, kind: Kind) -> String {
        let mut body = outer.nested();
        self.fill(&mut body, 1..=2, 0..=1);
        self.dice.shuffle(&mut body.literals);
        let literals = body.literals.join(", ");
        // Folding a variable of the group would say little.
        if self.dice.percent(85) {
            body.variables.drain(..outer.variables.len());
        }
        let (fold, kind) = match self.dice.below(10) {
            0..=3 if kind.holds(Kind::Node) => return format!("count {{ {literals} }}"),
            4..=7 if kind.holds(Kind::Number) => (self.dice.pick(&["sum", "sum", "avg"]), Kind::Number),
            _ => (self.dice.pick(&["min", "max"]), kind),
        };
        let value = if self.dice.percent(25) { self.expression(&body, kind, 1) } else { self.leaf(&body, kind) };
        format!("{fold} {{ {value} : {literals} }}")
    }
}
