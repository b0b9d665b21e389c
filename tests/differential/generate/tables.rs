//! The data of a program: facts, inputs, parameters, and many rows made with `between`.

use super::{call, Body, Generator, Kind, Predicate};

impl Generator {
    pub fn table(&mut self) {
        let first = self.predicates.is_empty();
        let columns = match self.dice.below(10) {
            _ if first => vec![Kind::Node, Kind::Node],
            0 => self.dice.several(0..=5, || self.kind()),
            _ => self.dice.several(1..=3, || self.kind()),
        };
        let mut table = Predicate { name: self.name("table", 0), columns, ..Predicate::default() };
        if !first && self.dice.percent(25) {
            table.partition = Some(Vec::new());
            self.declare_ordered(&table);
        }
        match self.dice.below(25) {
            _ if self.values.large() && (first || self.dice.percent(70)) => self.many_rows(&mut table),
            0 if !first => self.declare(format!("open {}/{}", table.name, table.columns.len())),
            1 if table.columns.len() == 1 && table.partition.is_none() => {
                self.declare(format!("param {} = {}", table.name, self.constant(table.columns[0])));
            }
            2..=5 if table.takes_nodes() => self.input(&mut table),
            _ => self.facts(&mut table, 10),
        }
        self.predicates.push(table);
    }

    pub fn facts(&mut self, predicate: &mut Predicate, most: usize) {
        for _ in 0..self.dice.within(most.div_ceil(3)..=most) {
            let arguments: Vec<_> = predicate.columns.iter().map(|kind| self.constant(*kind)).collect();
            self.add_rule(call(&predicate.name, &arguments), Body::default(), predicate.partition.is_none());
            predicate.rows += 1.0;
        }
    }

    pub fn input(&mut self, table: &mut Predicate) {
        let row = || table.columns.iter().map(|_| self.constant(Kind::Node)).collect::<Vec<_>>().join("\t") + "\n";
        let mut rows = self.dice.several(3..=9, row);
        if table.partition.is_none() {
            // Equal rows in a plain input earn a warning.
            rows.sort();
            rows.dedup();
        }
        table.rows += rows.len() as f64;
        let file = format!("{}-{}.facts", self.program.seed, table.name);
        let types = vec!["number".to_owned(); table.columns.len()];
        self.declare(format!("input {} from '{file}'", call(&table.name, &types)));
        self.program.files.push((file, rows.concat()));
        if self.dice.percent(50) {
            self.facts(table, 3);
        }
    }

    fn many_rows(&mut self, table: &mut Predicate) {
        let nodes = self.values.nodes;
        let count = (nodes * self.dice.pick(&[1, 2, 2, 5, 5, 20, 40])).min(36_000);
        let cell = |kind: &Kind| {
            let mixed = format!("(N * N * {} + N) mod {}", self.dice.within(1..=999), self.dice.pick(&[9973, 65537]));
            let node = match self.dice.below(8) {
                _ if !self.values.is_wide(*kind) => format!("{mixed} mod 4"),
                0 => format!("N mod {nodes}"),
                // A few nodes get most of the rows.
                1 => format!("{nodes} div ({mixed} mod {nodes} + 2)"),
                _ => format!("{mixed} mod {nodes}"),
            };
            self.values.of_node(*kind, &node)
        };
        let arguments: Vec<_> = table.columns.iter().map(cell).collect();
        let body = Body { literals: vec![format!("between(1, {count}, N)")], ..Body::default() };
        self.add_rule(call(&table.name, &arguments), body, table.partition.is_none());
        table.rows = self.capacity(&table.columns).min(count as f64);
        if self.dice.percent(30) {
            self.facts(table, 6);
        }
    }
}
