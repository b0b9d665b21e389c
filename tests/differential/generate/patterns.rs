//! Patterns, and the program's `output`.

use super::{call, Body, Generator, Kind, Predicate};

const VERBATIM: &[&str] =
    &["a", "-", "x y", " ", "é", "\"", "'", "\\n", "% ", "/* ", "{", "}", "<b>", "(", "; ", "??/", "\t"];
const SEPARATORS: &[&str] = &["', '", r"'\n'", r"',\n'", r"'\n\n'", r"'\n- '", "''", "and"];

/// What a pattern may use.
struct Stock<'a> {
    body: &'a Body,
    /// Its own predicate with other partitions, which cannot lead back.
    recursive: Vec<String>,
}

impl Generator {
    pub fn pattern_predicate(&mut self) {
        let recursive = !self.values.large() && self.dice.percent(35);
        let mut body = self.body();
        let partition =
            if recursive { vec![Kind::Node] } else { self.columns(&body, self.dice.pick(&[0, 0, 1, 1, 2])) };
        let name = self.name("text", 0);
        let mut rows = 0.0;
        for place in 0..self.dice.within(1..=3) {
            let mut selector = self.head_terms(&body, &partition, Self::leaf);
            let mut parts = Vec::new();
            if recursive && place == 0 {
                body = Body::default();
                let [parent, child] = [(); 2].map(|()| body.bind(Kind::Node, true));
                body.literals =
                    vec![format!("{}({parent}, {child})", self.predicates[0].name), format!("{parent} != {child}")];
                selector = vec![format!("min({parent}, {child})")];
                parts = vec![format!("{name}(max({parent}, {child}))"), format!("{name}(min({parent}, {child}) + 2)")];
            }
            let text = match place > 0 && self.dice.percent(30) {
                true => format!("({})", self.term(&body, Kind::Any)),
                false => self.pattern(&Stock { body: &body, recursive: parts }),
            };
            rows += 6.0 * body.bindings.max(1.0);
            self.add_rule(format!("{name}{}{text}", self.any_order(&body, &selector)), body, false);
            body = if self.dice.percent(60) { self.body() } else { Body::default() };
        }
        let partition = Some(partition);
        self.predicates.push(Predicate { name, columns: vec![Kind::Any], partition, rows, ..Predicate::default() });
    }

    /// Prints the text of each pattern. An export shows only its pieces.
    pub fn output(&mut self) {
        let texts = self.predicates.iter().filter(|predicate| predicate.name.starts_with("text"));
        let lists = texts.flat_map(|text| {
            let partition = text.partition.as_ref().unwrap();
            let list = || call(&text.name, &partition.iter().map(|kind| self.constant(*kind)).collect::<Vec<_>>());
            (0..1 + 3 * partition.len()).map(|_| list()).collect::<Vec<_>>()
        });
        let lines: String = lists.map(|list| format!("{}{}\n", self.margin(), self.splice(&list))).collect();
        if !lines.is_empty() {
            self.declare(format!("output(#\n{lines}#)"));
            if self.dice.percent(30) {
                self.declare(format!("escape {}", self.dice.pick(self.values.quotings())));
            }
        }
    }

    fn pattern(&self, stock: &Stock) -> String {
        if self.dice.percent(35) {
            let ends = ["", " ", " ", "  "];
            let more = if self.dice.percent(15) { format!("\n{}", self.line(stock)) } else { String::new() };
            return format!("(#{}{}{more}{}#)", self.dice.pick(&ends), self.line(stock), self.dice.pick(&ends));
        }
        let line = || match (self.dice.below(10), self.list(stock)) {
            (0, _) => String::new(),
            (1..=4, Some(list)) => format!("{}{}", self.margin(), self.splice(&list)),
            _ => format!("{}{}", self.margin(), self.line(stock)),
        };
        format!("(#\n{}{}#)", self.dice.several(1..=4, line).join("\n"), self.dice.pick(&["\n", "\n", "\n  ", " "]))
    }

    fn margin(&self) -> &'static str {
        self.dice.pick(&["", "  ", "  ", "  ", "    ", "   ", "  \t"])
    }

    fn line(&self, stock: &Stock) -> String {
        let piece = || match (self.dice.below(10), self.list(stock)) {
            (0..=1, Some(list)) => self.splice(&list),
            (0..=5, _) => format!("<${}>", self.term(stock.body, Kind::Any)),
            _ => self.dice.pick(VERBATIM).to_owned(),
        };
        // `(` and `#` never meet, so no marker arises by chance.
        self.dice.several(1..=4, piece).concat()
    }

    /// A list that can be spliced.
    fn list(&self, stock: &Stock) -> Option<String> {
        if let Some(list) = self.dice.among(&stock.recursive).filter(|_| self.dice.percent(70)) {
            return Some(list.clone());
        }
        let short = |list: &&Predicate| list.rows * stock.body.bindings <= 10.0 * self.budget();
        let lists = self.predicates.iter().filter(|it| it.columns.len() == 1 && it.partition.is_some()).filter(short);
        let list = self.dice.among(lists)?;
        let partition = self.head_terms(stock.body, list.partition.as_ref()?, Self::term);
        Some(call(&list.name, &partition))
    }

    fn splice(&self, list: &str) -> String {
        let list = list.strip_suffix("()").filter(|name| !name.contains('(')).unwrap_or(list);
        match self.dice.percent(35) {
            true => format!("<#{list} sep {}>", self.dice.pick(SEPARATORS)),
            false => format!("<#{list}>"),
        }
    }
}
