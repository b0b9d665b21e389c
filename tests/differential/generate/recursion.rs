//! Recursive groups: through arguments, through row numbers, and through the values of functions.

use super::{call, Body, Generator, Kind, Predicate};

impl Generator {
    /// Predicates for one recursion, and a body to start the first from. They have the same kinds of columns.
    fn members(&self, stem: &str, arities: &[usize]) -> (Vec<Predicate>, Body) {
        let mut start = Body::default();
        self.fill(&mut start, 1..=1, 0..=self.dice.below(2));
        let mut columns = self.columns(&start, self.dice.pick(arities));
        while self.capacity(&columns) > self.budget() {
            columns.pop();
        }
        let member = |ahead| {
            let columns = columns[..columns.len() - usize::from(columns.len() > 1 && self.dice.percent(20))].to_vec();
            let rows = self.capacity(&columns);
            Predicate { name: self.name(stem, ahead), columns, rows, ..Predicate::default() }
        };
        ((0..self.dice.pick(&[1, 1, 1, 2, 2, 3])).map(member).collect(), start)
    }

    /// For each recursive rule, the member that it defines and those that it reads. They form a cycle.
    fn dependencies(&self, count: usize) -> Vec<(usize, Vec<usize>)> {
        let cycle = (0..count).map(|read| ((read + 1) % count, read));
        let more = self.dice.several(0..=1, || (self.dice.below(count), self.dice.below(count)));
        let rule = |(head, read)| {
            let others = (0..self.dice.pick(&[0, 0, 0, 1, 1, 2])).map(|_| self.dice.below(count));
            (head, others.chain([read]).collect())
        };
        cycle.chain(more).map(rule).collect()
    }

    /// Arguments for a literal with a member, with a join to the body if the budget needs one.
    fn recursive_arguments(&self, body: &mut Body, member: &Predicate) -> Vec<String> {
        let attempt = || {
            let mut longer = body.clone();
            (self.arguments(&mut longer, member), longer)
        };
        let mut attempts: Vec<_> = (0..6).map(|_| attempt()).collect();
        attempts.sort_by_key(|(_, longer)| (longer.bindings / (10.0 * self.budget())) as u64);
        let (arguments, longer) = attempts.swap_remove(0);
        *body = longer;
        arguments
    }

    /// The rest of a recursive rule. Its recursive literals have used the budget that they were given.
    fn finish_recursive(&self, body: &mut Body, reads: usize) {
        body.bindings = body.bindings.min(self.budget() / 8.0);
        self.fill(body, usize::from(reads == 1 && self.dice.percent(85))..=1, 0..=1);
    }

    /// Linear, non-linear or mutual. Ordered members have keys of their own, and nobody reads a position.
    pub fn recursion(&mut self) {
        let (mut members, start) = self.members("cycle", &[0, 1, 1, 2, 2, 2, 2, 2, 3, 3, 4]);
        for member in &mut members {
            if self.dice.percent(20) {
                member.partition = Some(self.dice.several(0..=1, || Kind::Node));
                self.declare_ordered(member);
            }
        }
        self.recursive_rule(&members[0], start);
        for (head, reads) in self.dependencies(members.len()) {
            let mut body = Body::default();
            for member in reads.iter().map(|read| &members[*read]) {
                let arguments = self.recursive_arguments(&mut body, member);
                let selector = self.selector(&mut body, member.partition.as_deref().unwrap_or_default());
                let brackets = if selector.is_empty() { selector } else { format!("[{selector}]") };
                body.literals.push(call(&format!("{}{brackets}", member.name), &arguments));
                if member.partition.is_none() {
                    body.implied.extend(body.literals.last().cloned());
                }
            }
            self.finish_recursive(&mut body, reads.len());
            self.recursive_rule(&members[head], body);
        }
        for member in &mut members {
            match self.dice.below(10) {
                _ if member.partition.is_some() => {}
                0..=2 => self.facts(member, 2),
                3 if member.takes_nodes() => self.input(member),
                _ => {}
            }
        }
        self.predicates.extend(members);
    }

    fn recursive_rule(&mut self, member: &Predicate, body: Body) {
        let order = member.partition.as_ref().map_or(String::new(), |partition| {
            self.order(&self.head_terms(&body, partition, Self::finite_term), self.key(&body))
        });
        let arguments = self.head_terms(&body, &member.columns, Self::finite_term);
        self.add_rule(call(&format!("{}{order}", member.name), &arguments), body, member.partition.is_none());
    }

    /// Recursion through row numbers. An entry refers only to those with a greater first argument, so none to itself.
    pub fn unfolding(&mut self) {
        let (mut members, _) = self.members("walk", &[1, 1, 2]);
        for member in &mut members {
            member.columns[0] = Kind::Node;
            member.partition = Some(Vec::new());
            self.declare_ordered(member);
        }
        let mut rules = self.dependencies(members.len());
        rules.extend((0..members.len()).map(|head| (head, Vec::new())));
        self.dice.shuffle(&mut rules);
        for (head, reads) in rules {
            let keyed = self.dice.percent(50);
            let mut body = Body::default();
            let first = body.bind(Kind::Node, true);
            let (graph, mut key) = (&self.predicates[0].name, Vec::new());
            body.literals.push(format!("{graph}({first}, _)"));
            for (place, member) in reads.iter().take(2).map(|read| &members[*read]).enumerate() {
                let rest = Predicate { columns: member.columns[1..].to_vec(), ..member.clone() };
                let mut arguments = self.arguments(&mut body, &rest);
                let later = body.bind(Kind::Node, true);
                body.literals.push(match self.dice.below(3) {
                    0 => format!("{graph}({first}, {later}), {first} < {later}"),
                    distance => format!("{later} = {first} + {distance}"),
                });
                arguments.insert(0, later);
                let brackets = if keyed { format!("[Row{place}]") } else { String::new() };
                body.literals.push(call(&format!("{}{brackets}", member.name), &arguments));
                key.push(self.directed(&format!("Row{place}")));
            }
            self.fill(&mut body, 0..=usize::from(reads.is_empty()), 0..=self.dice.below(2));
            if self.dice.percent(60) {
                key.extend(self.key(&body));
            }
            self.dice.shuffle(&mut key);
            key.insert(0, "@".to_owned());
            let order = if keyed { self.order(&[], key) } else { String::new() };
            let mut arguments = self.head_terms(&body, &members[head].columns, Self::finite_term);
            arguments[0] = first;
            self.add_rule(call(&format!("{}{order}", members[head].name), &arguments), body, false);
        }
        self.predicates.extend(members);
    }

    /// Partial-order clauses. A value never improves on its way round a cycle, or only up to a limit.
    pub fn functions(&mut self) {
        let (members, start) = self.members("best", &[0, 1, 1, 1, 1, 2, 2, 3]);
        let kind = self.dice.pick(&[Kind::Number, Kind::Number, Kind::Number, Kind::Text, Kind::Any]);
        let direction = self.dice.pick(&["<=", ">="]);
        let recursive = members.len() > 1 || self.dice.percent(75);
        let mut clauses = vec![(0, self.term(&start, kind), start)];
        for (head, reads) in self.dependencies(members.len()) {
            let mut body = if recursive { Body::default() } else { self.body() };
            let mut values = Vec::new();
            for (place, member) in reads.iter().map(|read| &members[*read]).enumerate().filter(|_| recursive) {
                let value = call(&member.name, &self.recursive_arguments(&mut body, member));
                if self.dice.percent(40) {
                    values.push(value);
                    continue;
                }
                values.push(format!("Value{place}"));
                body.literals.push(self.equation(values[place].clone(), value));
                if self.dice.percent(20) {
                    body.literals.push(format!("{} {direction} {}", values[place], self.constant(kind)));
                }
            }
            self.finish_recursive(&mut body, reads.len());
            let combine = |one, other| call(self.dice.pick(&["min", "max"]), &[one, other]);
            let value = match values.into_iter().reduce(combine) {
                Some(value) => self.carried(&body, value, kind, direction),
                None => self.term(&body, kind),
            };
            clauses.push((head, value, body));
        }
        for (head, value, body) in clauses {
            let arguments = self.head_terms(&body, &members[head].columns, Self::finite_term);
            self.add_rule(format!("{} {direction} {value}", call(&members[head].name, &arguments)), body, true);
        }
        for mut member in members {
            member.function = true;
            member.columns.push(kind);
            self.predicates.push(member);
        }
    }

    /// `value` after a step that keeps order.
    fn carried(&self, body: &Body, value: String, kind: Kind, direction: &str) -> String {
        let step = format!("abs({})", self.leaf(body, Kind::Number));
        match (self.dice.below(6), direction) {
            (0, _) => value,
            (choice, _) if choice == 1 || kind != Kind::Number => {
                call(self.dice.pick(&["min", "max"]), &[value, self.leaf(body, kind)])
            }
            (2, "<=") => format!("max(min({value}, 9) - 1, -3)"),
            (2, _) => format!("min(max({value}, -3) + 1, 9)"),
            (3, "<=") => format!("{step} + {value}"),
            (_, "<=") => format!("{value} + {step}"),
            _ => format!("{value} - {step}"),
        }
    }
}
