//! Turns the text of one statement into syntax nodes.

mod clauses;
mod constants;
mod declarations;
mod errors;
mod hints;
mod patterns;
mod terms;

use crate::load::Tables;
use crate::source::{Excerpt, File, LoadError};
use crate::syntax::{Clause, Declaration, Name, Node};
use bumpalo::Bump;
use pest::Parser;
use std::ops::Range;
use std::sync::Arc;

// The limit on nesting stands in the grammar.
const MAX_ARITY: usize = 100;
const MAX_LITERALS: usize = 100;
const MAX_OPERATIONS: usize = 1000;

#[derive(pest_derive::Parser)]
#[grammar = "parse/grammar.pest"]
struct Grammar;

type Pair<'t> = pest::iterators::Pair<'t, Rule>;
type Parsed<T> = Result<T, LoadError>;

pub enum Statement<'a> {
    Clause(Clause<'a>),
    Declaration(Declaration<'a>),
    Escape(Node, &'a str),
    Use(Use<'a>),
    End,
}

pub struct Use<'a> {
    pub place: Excerpt,
    pub target: &'a str,
    /// The target is a file, not a module of the standard library.
    pub is_path: bool,
    pub alias: Option<&'a str>,
}

/// Reads the statement at the builder's offset, and says where the next one starts.
pub fn statement<'a>(mut builder: Builder<'a, '_>) -> (Parsed<Statement<'a>>, usize) {
    let file = builder.file;
    let pair = match Grammar::parse(Rule::next, &file.text[builder.offset..]) {
        Ok(mut pairs) => pairs.find(|pair| pair.as_rule() == Rule::statement),
        Err(error) => {
            let (error, next) = errors::explain(&builder, &error);
            return (Err(error), next);
        }
    };
    let Some(pair) = pair else { return (Ok(Statement::End), file.text.len()) };
    let whole = span(&pair);
    let next = builder.offset + whole.end;
    let pair = first(pair);
    let statement = match pair.as_rule() {
        Rule::rule | Rule::query => builder.clause(pair.into_inner(), whole).map(Statement::Clause),
        Rule::param => builder.parameter(pair, whole).map(Statement::Clause),
        Rule::use_file => builder.use_file(pair, whole).map(Statement::Use),
        Rule::escape => Ok(builder.escape(pair, whole)),
        _ => builder.declaration(pair, whole).map(Statement::Declaration),
    };
    (statement, next)
}

/// Reads the builder's whole file as the body of a query.
pub fn asked<'a>(mut builder: Builder<'a, '_>) -> Parsed<Clause<'a>> {
    let text = builder.file.text.as_str();
    let pairs = Grammar::parse(Rule::asked, text).map_err(|error| errors::explain(&builder, &error).0)?;
    Ok(Clause { asked: true, ..builder.clause(pairs, 0..text.len())? })
}

/// Makes the nodes of one statement. Its spans count from `offset`.
pub struct Builder<'a, 'b> {
    arena: &'a Bump,
    tables: &'b mut Tables,
    file: &'b Arc<File>,
    prefix: &'b str,
    offset: usize,
    literals: usize,
    operations: usize,
}

impl<'a, 'b> Builder<'a, 'b> {
    pub fn new(arena: &'a Bump, tables: &'b mut Tables, file: &'b Arc<File>, prefix: &'b str, offset: usize) -> Self {
        Builder { arena, tables, file, prefix, offset, literals: 0, operations: 0 }
    }

    fn excerpt(&self, span: Range<usize>) -> Excerpt {
        Excerpt { file: self.file.clone(), span: self.offset + span.start..self.offset + span.end }
    }

    fn node(&mut self, span: Range<usize>) -> Node {
        self.tables.places.push(self.excerpt(span));
        Node(self.tables.places.len() as u32)
    }

    fn error(&self, span: Range<usize>, message: impl Into<String>) -> LoadError {
        LoadError::new(self.excerpt(span), message)
    }

    fn name(&mut self, text: &str) -> Name {
        let written = self.tables.names.get_or_intern(text);
        match self.prefix {
            "" => Name { full: written, written },
            prefix => Name { full: self.tables.names.get_or_intern(format!("{prefix}{text}")), written },
        }
    }

    /// Builds each child of `parent` that follows the rule `wanted`.
    fn list<T: Copy>(
        &mut self,
        parent: Pair,
        wanted: Rule,
        build: fn(&mut Self, Pair) -> Parsed<T>,
    ) -> Parsed<&'a [T]> {
        let children = parent.into_inner().filter(|child| child.as_rule() == wanted);
        let items = children.map(|child| build(self, child)).collect::<Parsed<Vec<T>>>()?;
        Ok(self.arena.alloc_slice_copy(&items))
    }

    fn check_arity(&self, count: usize, what: &str, span: Range<usize>) -> Parsed<()> {
        match count {
            0..=MAX_ARITY => Ok(()),
            _ => Err(self.error(span, format!("more than {MAX_ARITY} {what}, which is the limit on arity"))),
        }
    }
}

/// The first child of a rule that always has one.
fn first(pair: Pair) -> Pair {
    pair.into_inner().next().expect("the grammar gives this rule a child")
}

/// The bytes of a pair, less the blanks and comments that pest skipped while it looked for more.
fn span(pair: &Pair) -> Range<usize> {
    let mut last = pair.clone();
    while let Some(child) = last.clone().into_inner().next_back() {
        last = child;
    }
    pair.as_span().start()..last.as_span().end()
}

/// The same text with a static lifetime, if it is one of `choices`.
fn choose(text: &str, choices: &[&'static str]) -> Option<&'static str> {
    choices.iter().copied().find(|choice| *choice == text)
}
