//! Terms: expressions with their precedence, calls and aggregates.

use super::{choose, first, span, Builder, Pair, Parsed, Rule, MAX_OPERATIONS};
use crate::syntax::{Aggregate, Constant, Shape, Term};
use std::iter::Peekable;
use std::ops::Range;

/// The operands and operators of an expression that are still to be read.
type Rest<'t> = Peekable<pest::iterators::Pairs<'t, Rule>>;

/// The operators that bind tighter than `++`, loosest first.
const LEVELS: [&[&str]; 2] = [&["+", "-"], &["*", "/", "div", "mod"]];

impl<'a> Builder<'a, '_> {
    pub(super) fn term(&mut self, pair: Pair) -> Parsed<Term<'a>> {
        let shape = match pair.as_rule() {
            Rule::expression => return self.concatenation(&mut pair.into_inner().peekable()),
            Rule::group => return Ok(self.list(pair, Rule::expression, Self::term)?[0]),
            Rule::call if pair.clone().into_inner().len() == 1 => return self.term(first(pair)),
            Rule::call => self.call(&pair)?,
            Rule::aggregate => self.aggregate(&pair)?,
            Rule::rule_number => Shape::RuleNumber,
            Rule::variable if pair.as_str() == "_" => Shape::Wildcard,
            Rule::variable => Shape::Variable(self.tables.names.get_or_intern(pair.as_str())),
            Rule::number => Shape::Constant(self.number(&pair)?),
            Rule::name if pair.as_str().contains("::") => {
                return Err(self
                    .error(span(&pair), "a name with `::` is not a value")
                    .with_hint("add `()` to call a function, or put a string in quotes"))
            }
            _ => Shape::Constant(Constant::String(self.text(pair.clone())?)),
        };
        Ok(Term { node: self.node(span(&pair)), shape })
    }

    pub(super) fn arguments(&mut self, pair: Pair) -> Parsed<&'a [Term<'a>]> {
        let mut terms = Vec::new();
        for child in pair.into_inner() {
            if !matches!(child.as_rule(), Rule::open | Rule::shallow | Rule::comma | Rule::close) {
                self.check_arity(terms.len() + 1, "arguments", child.as_span().start()..child.as_span().start())?;
                terms.push(self.term(child)?);
            }
        }
        Ok(self.arena.alloc_slice_copy(&terms))
    }

    fn concatenation(&mut self, rest: &mut Rest) -> Parsed<Term<'a>> {
        let term = self.binary(rest, 0)?;
        let Some(operator) = rest.peek().map(span) else { return Ok(term) };
        let mut operands = vec![term];
        while rest.next().is_some() {
            operands.push(self.binary(rest, 0)?);
        }
        self.operation("++", operator, &operands)
    }

    fn binary(&mut self, rest: &mut Rest, level: usize) -> Parsed<Term<'a>> {
        let Some(operators) = LEVELS.get(level) else { return self.operand(rest) };
        let mut left = self.binary(rest, level + 1)?;
        while let Some((operator, at)) =
            rest.peek().and_then(|next| Some((choose(next.as_str(), operators)?, span(next))))
        {
            rest.next();
            let right = self.binary(rest, level + 1)?;
            left = self.operation(operator, at, &[left, right])?;
        }
        Ok(left)
    }

    fn operand(&mut self, rest: &mut Rest) -> Parsed<Term<'a>> {
        let signs: Vec<Pair> = std::iter::from_fn(|| rest.next_if(|pair| pair.as_rule() == Rule::minus)).collect();
        let term = self.term(rest.next().expect("the grammar has an operand after each sign"))?;
        signs.iter().rev().try_fold(term, |term, sign| self.operation("negate", span(sign), &[term]))
    }

    fn operation(&mut self, operator: &'static str, at: Range<usize>, operands: &[Term<'a>]) -> Parsed<Term<'a>> {
        self.count_operation(at.clone())?;
        Ok(Term { node: self.node(at), shape: Shape::Operation(operator, self.arena.alloc_slice_copy(operands)) })
    }

    fn count_operation(&mut self, at: Range<usize>) -> Parsed<()> {
        self.operations += 1;
        match self.operations {
            0..=MAX_OPERATIONS => Ok(()),
            _ => Err(self
                .error(at, format!("more than {MAX_OPERATIONS} operations in one clause, which is the limit"))
                .with_hint("compute a part of it in a rule of its own")),
        }
    }

    fn call(&mut self, pair: &Pair) -> Parsed<Shape<'a>> {
        let name = first(pair.clone());
        self.count_operation(span(&name))?;
        Ok(Shape::Call(self.name(name.as_str()), self.list(pair.clone(), Rule::arguments, Self::arguments)?[0]))
    }

    fn aggregate(&mut self, pair: &Pair) -> Parsed<Shape<'a>> {
        let name = first(pair.clone());
        let function = choose(name.as_str(), &["count", "sum", "min", "max", "avg"]).ok_or_else(|| {
            self.error(span(&name), format!("`{}` is not an aggregate", name.as_str()))
                .with_hint("the aggregates are count, sum, min, max and avg")
        })?;
        let term = self.list(pair.clone(), Rule::expression, Self::term)?.first().copied();
        let body = self.list(pair.clone(), Rule::body, Self::body)?[0];
        Ok(Shape::Aggregate(self.arena.alloc(Aggregate { function, term, body })))
    }
}
