//! The syntax tree. It says what was written; `meta/schema.dl` describes the same tree as facts.

/// The number of a node, from 1. Children are numbered before their parent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Node(pub u32);

pub type Symbol = lasso::Spur;

/// The name of a predicate or function.
#[derive(Clone, Copy)]
pub struct Name {
    /// With the prefixes of `use … as`.
    pub full: Symbol,
    pub written: Symbol,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Constant<'a> {
    Integer(i64),
    /// Finite, and not a whole number within the integers' range.
    Double(f64),
    String(&'a str),
}

#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub node: Node,
    pub shape: Shape<'a>,
}

#[derive(Clone, Copy)]
pub enum Shape<'a> {
    Variable(Symbol),
    Wildcard,
    Constant(Constant<'a>),
    /// In the head of a run of facts, the column of this constant, from 0.
    Cell(usize),
    RuleNumber,
    /// One of `+ - * / div mod negate ++`.
    Operation(&'static str, &'a [Term<'a>]),
    Call(Name, &'a [Term<'a>]),
    Aggregate(&'a Aggregate<'a>),
}

pub struct Aggregate<'a> {
    pub function: &'static str,
    /// `count` has none.
    pub term: Option<Term<'a>>,
    pub body: &'a [Literal<'a>],
}

#[derive(Clone, Copy)]
pub enum Literal<'a> {
    Atom(&'a Atom<'a>),
    /// One of `= != < <= > >=`.
    Comparison(Node, &'static str, &'a [Term<'a>; 2]),
}

#[derive(Clone, Copy)]
pub struct Atom<'a> {
    pub node: Node,
    pub name: Name,
    pub negated: bool,
    pub order: Option<Order<'a>>,
    pub selectors: &'a [Term<'a>],
    /// Each is one of `row rank dense_rank next last`.
    pub positions: &'a [(&'static str, Term<'a>)],
    pub arguments: &'a [Term<'a>],
    pub pattern: Option<&'a [Piece<'a>]>,
}

impl<'a> Atom<'a> {
    pub fn plain(node: Node, name: Name, arguments: &'a [Term<'a>]) -> Self {
        Atom { node, name, negated: false, order: None, selectors: &[], positions: &[], arguments, pattern: None }
    }

    pub fn arity(&self) -> usize {
        self.arguments.len() + usize::from(self.pattern.is_some())
    }

    pub fn partition(&self) -> &'a [Term<'a>] {
        self.order.map_or(&[], |order| order.partition)
    }

    pub fn keys(&self) -> &'a [Key<'a>] {
        self.order.map_or(&[], |order| order.keys)
    }

    /// Every term of the atom, in written order.
    pub fn terms(&self) -> impl Iterator<Item = &'a Term<'a>> {
        (self.partition().iter())
            .chain(self.keys().iter().map(|key| &key.term))
            .chain(self.selectors)
            .chain(self.positions.iter().map(|(_, term)| term))
            .chain(self.arguments)
            .chain(self.pattern.unwrap_or_default().iter().flat_map(Piece::terms))
    }
}

#[derive(Clone, Copy)]
pub struct Order<'a> {
    pub partition: &'a [Term<'a>],
    pub keys: &'a [Key<'a>],
}

#[derive(Clone, Copy)]
pub struct Key<'a> {
    pub descending: bool,
    pub term: Term<'a>,
}

#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Verbatim(Node, &'a str),
    Insertion(Node, Term<'a>),
    Splice(Node, Splice<'a>),
}

impl<'a> Piece<'a> {
    pub fn terms(&self) -> &[Term<'a>] {
        match self {
            Piece::Verbatim(..) => &[],
            Piece::Insertion(_, term) => std::slice::from_ref(term),
            Piece::Splice(_, splice) => splice.arguments,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Splice<'a> {
    pub name: Name,
    pub arguments: &'a [Term<'a>],
    pub separator: &'a str,
    pub layout: Layout,
    pub indent: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Layout {
    Inline,
    /// Alone on a line of a block.
    Line,
    /// Alone on a block's last line, which no line break ends.
    LastLine,
}

/// A rule, a query, or a run of facts.
pub struct Clause<'a> {
    pub node: Node,
    pub head: Option<Atom<'a>>,
    /// `<=` or `>=`, and the right-hand side.
    pub bound: Option<(&'static str, Term<'a>)>,
    pub body: &'a [Literal<'a>],
    pub facts: Option<Facts<'a>>,
    /// The query comes from the command line.
    pub asked: bool,
}

/// Facts of one predicate and shape, with no other clause of that predicate between them.
pub struct Facts<'a> {
    pub count: usize,
    /// The constants of all facts, row after row.
    pub cells: Vec<Constant<'a>>,
    pub parameter: bool,
}

impl<'a> Facts<'a> {
    pub fn rows(&self) -> impl Iterator<Item = &[Constant<'a>]> {
        let width = self.cells.len() / self.count;
        (0..self.count).map(move |row| &self.cells[row * width..][..width])
    }
}

pub struct Declaration<'a> {
    pub node: Node,
    /// One of `ordered ordered_set open input export`.
    pub kind: &'static str,
    pub name: Name,
    pub arity: usize,
    /// Of an input or export, one for each argument.
    pub columns: &'a [Column<'a>],
    pub path: Option<&'a str>,
    pub table: Option<&'a str>,
}

/// What is not written is empty.
#[derive(Clone, Copy, Default)]
pub struct Column<'a> {
    pub heading: &'a str,
    /// One of `number number? string`.
    pub kind: &'static str,
}

/// A whole program, with the statements of each used file where its `use` stands.
#[derive(Default)]
pub struct Tree<'a> {
    pub clauses: Vec<Clause<'a>>,
    pub declarations: Vec<Declaration<'a>>,
    pub escapes: Vec<(Node, &'a str)>,
}
