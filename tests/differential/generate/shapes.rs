//! Rules of the shapes that planners and storage treat specially, which chance alone would seldom make.

use super::{call, Body, Generator, Kind, Predicate};

/// `P` is the new predicate, and `E`, `F`, `G` are graphs. `;` parts the rules, and ` & ` the literals.
#[rustfmt::skip]
const SHAPES: &[(usize, &str)] = &[
    (3, "P(X, Y, Z) <- E(X, Y) & F(Y, Z) & G(X, Z)"),
    (3, "P(X, Y, Z) <- E(X, Y) & E(Y, Z) & E(Z, X) & X < Y"),
    (3, "P(X, Y, Z) <- E(X, Y) & X < Y & F(Y, Z) & G(Y, X)"),
    (3, "P(X, Y, Z) <- E(X, Y) & F(Y, Z)"),
    (2, "P(X, Z) <- E(X, Y) & F(Y, Z) & G(Z, X)"),
    (2, "P(X, Z) <- E(X, Y) & F(Y, Z) & not G(X, Z)"),
    (2, "P(X, Z) <- E(X, Y) & F(Y, Z); P(X, Y) <- G(Y, X)"),
    (2, "P(X, W) <- E(X, Y) & E(X, Z) & F(Y, W) & F(Z, W) & G(Y, Z)"),
    (2, "P(X, Y) <- E(X, Y) & F(X, Y) & G(Y, X)"),
    (2, "P(X, count { E(X, Y), F(Y, Z), G(X, Z) }) <- E(X, _)"),
    (2, "P(X, count { F(X, Z), G(Y, Z) }) <- E(X, Y)"),
    (2, "P(X, sum { Y : F(X, Y) }) <- E(_, X)"),
    (1, "P(count { E(X, Y), F(Y, Z), G(Z, X) }); P(count { E(_, _) })"),
    (1, "P(Z) <- E(X, X) & F(X, Z); P(Z) <- G(_, Z) & not E(Z, _)"),
    (1, "P(1); P(Y) <- P(X) & E(X, Y)"),
    (1, "P(0); P(X + 1) <- P(X) & E(X, _); P(Z) <- P(X) & P(Y) & F(X, Z) & G(Y, Z)"),
    (2, "P(X, Y) <- E(X, Y); P(X, Z) <- P(X, Y) & F(Y, Z)"),
    (2, "P(X, Y) <- E(X, Y); P(X, Z) <- F(X, Y) & P(Y, Z)"),
    (2, "P(X, Y) <- E(X, Y); P(X, Z) <- P(X, Y) & P(Y, Z)"),
    (2, "P(X, Y) <- E(X, Y) & X < Y; P(Y, X) <- P(X, Y) & F(X, _); P(X, Z) <- P(Y, X) & P(Y, Z) & G(X, Z)"),
    (2, "P(X, Y) <- E(X, Y); P(X, Z) <- P(X, Y) & P(Y, Z) & P(Z, X); P(Y, Z) <- P(X, Y) & F(X, Z) & G(Y, Z)"),
    (2, "P(X, X) <- E(X, _); P(X, Y) <- F(Z, X) & P(Z, W) & F(W, Y)"),
    (2, "P(X, Y) <- E(X, Y); P(X, Z) <- F(X, Y) & P(Y, W) & P(W, Z); P(W, Z) <- G(X, Y) & P(X, W) & P(Y, Z)"),
    // Each literal of the last rule is sometimes the only new one, so every semi-naive variant is needed.
    (2, "P(0, 0); P(0, Y + 1) <- P(0, Y) & Y < 5; P(X + 1, Y) <- P(0, X) & P(0, Y) & E(_, X)"),
    (3, "P(0, 0, 0); P(0, 0, Z + 1) <- P(0, 0, Z) & Z < 3; P(X + 1, Y, Z) <- P(0, 0, X) & P(0, 0, Y) & P(0, 0, Z)"),
    // Loops with a clock: from one start, from many, with forks, and with strides that differ.
    (2, "P(0, 1); P(W + 1, Y) <- P(W, X) & W < 9 & E(X, Y)"),
    (2, "P(X, Y) <- E(X, Y); P(W - 2, Y) <- P(W, X) & W > 1 & F(X, Y)"),
    (3, "P(X, 0, X) <- E(X, _); P(X, W + 1, Z) <- P(X, W, Y) & W < 4 & F(Y, Z); P(Y, W + 1, X) <- P(X, W, Y) & W < 3"),
    (2, "P(0, 0); P(W + 1, Y) <- P(W, X) & W < 9 & E(X, Y); P(W + 2, X) <- P(W, X) & W < 9"),
    (3, "P(X mod 2, X, Y) <- E(X, Y); P(W, X, Z) <- P(W, X, Y) & F(Y, Z)"),
    (3, "P(X, X mod 2, Y) <- E(X, Y); P(X, W, Z) <- P(X, W, Y) & P(Y, W, Z)"),
];

impl Generator {
    /// The shape with this number, counting round and round.
    pub fn shape(&mut self, number: usize) {
        // Among thousands of nodes, the closure of a graph is too much.
        let fits = |(arity, rules): &&(usize, &str)| {
            self.values.nodes < 200 || *arity == 1 || !rules.contains("<- P") && !rules.contains("& P")
        };
        let (arity, rules) = *SHAPES.iter().cycle().skip(number % SHAPES.len()).find(fits).unwrap();
        let name = self.name("shape", 0);
        let mut rules = rules.replace('P', &name);
        // Sets of strings and of other numbers are laid out differently, but allow no arithmetic.
        let computes = [" + ", " - ", " mod ", "{", "(1)"].iter().any(|sign| rules.contains(sign));
        let kind =
            if computes { Kind::Node } else { self.dice.pick(&[Kind::Node, Kind::Node, Kind::Number, Kind::Text]) };
        let mut graph = self.graph(kind);
        for letter in ["E(", "F(", "G("] {
            rules = rules.replace(letter, &format!("{graph}("));
            if kind == Kind::Node {
                graph = self.graph(kind);
            }
        }
        for rule in rules.split("; ") {
            let (head, body) = rule.split_once(" <- ").unwrap_or((rule, ""));
            let literals: Vec<_> = body.split_terminator(" & ").map(str::to_owned).collect();
            self.add_rule(head.to_owned(), Body { implied: literals.clone(), literals, ..Body::default() }, true);
        }
        let columns = vec![kind; arity];
        self.predicates.push(Predicate { name, rows: self.capacity(&columns), columns, ..Predicate::default() });
    }

    /// The name of a plain predicate with two columns of this kind.
    fn graph(&mut self, kind: Kind) -> String {
        let graphs =
            self.predicates.iter().filter(|it| it.columns == [Kind::Node; 2] && it.partition.is_none() && !it.function);
        let graph = self.dice.among(graphs).unwrap();
        graph.read.set(true);
        if kind == Kind::Node {
            return graph.name.clone();
        }
        let name = self.name("renamed", 0);
        let body = Body { literals: vec![format!("{}(X, Y)", graph.name)], ..Body::default() };
        self.add_rule(call(&name, &["X", "Y"].map(|node| self.values.of_node(kind, node))), body, true);
        name
    }
}
