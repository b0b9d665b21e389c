//! Reports a program's syntax tree as the facts of `meta/schema.dl`.

use crate::syntax::{Atom, Clause, Constant, Declaration, Facts, Layout, Literal, Name, Node, Piece, Shape, Term};
use crate::Program;
use std::fmt::Write;

/// One value of a fact.
pub type Cell<'a> = Constant<'a>;

/// The relations of `meta/schema.dl`. The facts of `runtime` are the caller's to add.
#[rustfmt::skip]
pub const RELATIONS: &[&str] = &[
    "file", "place", "written",
    "clause", "head", "literal", "asked", "bound", "facts", "parameter",
    "atom", "negated", "comparison", "argument", "order", "partition", "key", "selector", "position",
    "variable", "wildcard", "number", "string", "cell", "cell_kind", "rule_number", "operation", "call", "aggregate",
    "pattern", "piece", "verbatim", "insertion", "splice", "alone",
    "declaration", "column", "path", "database_table", "escape",
    "runtime",
];

impl Program {
    /// Calls `sink` with the relation and the cells of each fact.
    pub fn facts(&self, sink: &mut dyn FnMut(&'static str, &[Cell])) {
        let mut reporter = Reporter { program: self, sink };
        for file in self.files() {
            reporter.fact("file", [file.node.into(), file.path.as_str().into()]);
        }
        for (index, place) in self.places().iter().enumerate() {
            let (line, column) = place.line_and_column();
            reporter.fact("place", [(index + 1).into(), place.file.node.into(), line.into(), column.into()]);
        }
        self.tree().clauses.iter().for_each(|clause| reporter.clause(clause));
        self.tree().declarations.iter().for_each(|declaration| reporter.declaration(declaration));
        for &(node, function) in &self.tree().escapes {
            reporter.fact("escape", [node.into(), function.into()]);
        }
    }
}

struct Reporter<'r> {
    program: &'r Program,
    sink: &'r mut dyn FnMut(&'static str, &[Cell]),
}

impl Reporter<'_> {
    fn fact<const N: usize>(&mut self, relation: &'static str, cells: [Cell; N]) {
        (self.sink)(relation, &cells);
    }

    fn clause(&mut self, clause: &Clause) {
        let node = clause.node.into();
        self.fact("clause", [node, self.program.place(clause.node).text().into()]);
        if let Some(head) = &clause.head {
            self.fact("head", [node, head.node.into()]);
            self.atom(head);
        }
        if let Some((direction, term)) = &clause.bound {
            self.fact("bound", [node, (*direction).into(), term.node.into()]);
            self.term(term);
        }
        self.body(clause.node, clause.body);
        if let Some(facts) = &clause.facts {
            self.fact("facts", [node, facts.count.into(), data(facts).as_str().into()]);
            for term in clause.head.iter().flat_map(Atom::terms) {
                self.cell_kinds(term, facts);
            }
            if facts.parameter {
                self.fact("parameter", [node]);
            }
        }
        if clause.asked {
            self.fact("asked", [node]);
        }
    }

    fn cell_kinds(&mut self, term: &Term, facts: &Facts) {
        let Shape::Cell(column) = term.shape else { return };
        for (kind, is_string) in [("number", false), ("string", true)] {
            if facts.rows().any(|row| matches!(row[column], Constant::String(_)) == is_string) {
                self.fact("cell_kind", [term.node.into(), kind.into()]);
            }
        }
    }

    fn body(&mut self, owner: Node, body: &[Literal]) {
        for literal in body {
            let node = match *literal {
                Literal::Atom(atom) => {
                    self.atom(atom);
                    atom.node
                }
                Literal::Comparison(node, operator, terms) => {
                    self.fact("comparison", [node.into(), operator.into()]);
                    self.terms("argument", node, terms);
                    node
                }
            };
            self.fact("literal", [owner.into(), node.into()]);
        }
    }

    fn named(&mut self, relation: &'static str, node: Node, name: Name, arity: usize) {
        self.fact(relation, [node.into(), self.program.name(name.full).into(), arity.into()]);
        self.fact("written", [node.into(), self.program.name(name.written).into()]);
    }

    fn atom(&mut self, atom: &Atom) {
        let node = atom.node.into();
        self.named("atom", atom.node, atom.name, atom.arity());
        let flags = [("negated", atom.negated), ("order", atom.order.is_some()), ("pattern", atom.pattern.is_some())];
        for (relation, _) in flags.into_iter().filter(|(_, holds)| *holds) {
            self.fact(relation, [node]);
        }
        self.terms("partition", atom.node, atom.partition());
        for (index, key) in atom.keys().iter().enumerate() {
            let direction = if key.descending { "descending" } else { "ascending" };
            self.fact("key", [node, (index + 1).into(), direction.into(), key.term.node.into()]);
            self.term(&key.term);
        }
        self.terms("selector", atom.node, atom.selectors);
        for (kind, term) in atom.positions {
            self.fact("position", [node, (*kind).into(), term.node.into()]);
            self.term(term);
        }
        self.terms("argument", atom.node, atom.arguments);
        for piece in atom.pattern.unwrap_or_default() {
            self.piece(atom.node, piece);
        }
    }

    fn piece(&mut self, atom: Node, piece: &Piece) {
        let (Piece::Verbatim(node, _) | Piece::Insertion(node, _) | Piece::Splice(node, _)) = *piece;
        self.fact("piece", [atom.into(), node.into()]);
        self.terms("argument", node, piece.terms());
        match *piece {
            Piece::Verbatim(_, text) => self.fact("verbatim", [node.into(), text.into()]),
            Piece::Insertion(..) => self.fact("insertion", [node.into()]),
            Piece::Splice(_, splice) => {
                self.fact("splice", [node.into(), self.program.name(splice.name.full).into(), splice.separator.into()]);
                match splice.layout {
                    Layout::Inline => {}
                    Layout::Line => self.fact("alone", [node.into(), "Line".into(), splice.indent.into()]),
                    Layout::LastLine => self.fact("alone", [node.into(), "LastLine".into(), splice.indent.into()]),
                }
            }
        }
    }

    fn terms(&mut self, relation: &'static str, owner: Node, terms: &[Term]) {
        for (index, term) in terms.iter().enumerate() {
            self.fact(relation, [owner.into(), (index + 1).into(), term.node.into()]);
            self.term(term);
        }
    }

    fn term(&mut self, term: &Term) {
        let node = term.node.into();
        match term.shape {
            Shape::Variable(name) => self.fact("variable", [node, self.program.name(name).into()]),
            Shape::Wildcard => self.fact("wildcard", [node]),
            Shape::Constant(text @ Constant::String(_)) => self.fact("string", [node, text]),
            Shape::Constant(number) => self.fact("number", [node, number]),
            Shape::Cell(column) => self.fact("cell", [node, (column + 1).into()]),
            Shape::RuleNumber => self.fact("rule_number", [node]),
            Shape::Operation(operator, operands) => {
                self.fact("operation", [node, operator.into()]);
                self.terms("argument", term.node, operands);
            }
            Shape::Call(name, arguments) => {
                self.named("call", term.node, name, arguments.len());
                self.terms("argument", term.node, arguments);
            }
            Shape::Aggregate(aggregate) => {
                self.fact("aggregate", [node, aggregate.function.into()]);
                self.terms("argument", term.node, aggregate.term.as_slice());
                self.body(term.node, aggregate.body);
            }
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        let Declaration { kind, name, arity, .. } = *declaration;
        let node = declaration.node.into();
        self.fact("declaration", [node, kind.into(), self.program.name(name.full).into(), arity.into()]);
        if kind == "input" {
            self.fact("written", [node, self.program.name(name.written).into()]);
        }
        for (index, column) in declaration.columns.iter().enumerate() {
            self.fact("column", [node, (index + 1).into(), column.heading.into(), column.kind.into()]);
        }
        if let Some(path) = declaration.path {
            self.fact("path", [node, path.into()]);
        }
        if let Some(table) = declaration.table {
            self.fact("database_table", [node, table.into()]);
        }
    }
}

/// The constants of a run of facts, in the form that the runtimes read: each row ends in a line feed.
fn data(facts: &Facts) -> String {
    let mut data = String::new();
    for row in facts.rows() {
        for (column, cell) in row.iter().enumerate() {
            let tab = if column > 0 { "\t" } else { "" };
            // Writing to a string cannot fail.
            let _ = match cell {
                Constant::Integer(integer) => write!(data, "{tab}{integer}"),
                Constant::Double(double) => write!(data, "{tab}{double:?}"),
                Constant::String(text) => {
                    write!(data, "{tab}'{}", text.replace('\\', r"\\").replace('\t', r"\t").replace('\n', r"\n"))
                }
            };
        }
        data.push('\n');
    }
    data
}

impl From<Node> for Cell<'_> {
    fn from(node: Node) -> Self {
        Cell::Integer(node.0.into())
    }
}

impl From<usize> for Cell<'_> {
    fn from(number: usize) -> Self {
        Cell::Integer(number as i64)
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Cell::String(text)
    }
}
