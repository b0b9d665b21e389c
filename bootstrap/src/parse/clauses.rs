//! Rules, facts and queries, and their literals.

use super::{choose, first, span, Builder, Pair, Parsed, Rule, MAX_LITERALS};
use crate::syntax::{Atom, Clause, Constant, Facts, Key, Literal, Order, Shape, Term};
use pest::iterators::Pairs;
use std::ops::Range;

impl<'a> Builder<'a, '_> {
    pub(super) fn clause(&mut self, parts: Pairs<Rule>, whole: Range<usize>) -> Parsed<Clause<'a>> {
        let (mut head, mut direction, mut bound, mut body) = (None, "", None, &[][..]);
        for part in parts {
            match part.as_rule() {
                Rule::head => head = Some(self.atom(part)?),
                Rule::direction => direction = comparator(part.as_str()),
                Rule::expression => bound = Some((direction, self.term(part)?)),
                Rule::body => body = self.body(part)?,
                _ => {}
            }
        }
        let is_fact = bound.is_none() && body.is_empty();
        let facts = head.as_mut().filter(|_| is_fact).and_then(|head| self.extract_constants(head));
        Ok(Clause { node: self.node(whole), head, bound, body, facts, asked: false })
    }

    pub(super) fn parameter(&mut self, pair: Pair, whole: Range<usize>) -> Parsed<Clause<'a>> {
        let name = pair.clone().into_inner().nth(1).expect("the grammar has a name after the keyword");
        let default = self.list(pair, Rule::expression, Self::term)?;
        let mut head = Atom::plain(self.node(span(&name)), self.name(name.as_str()), default);
        let Some(facts) = self.extract_constants(&mut head) else {
            return Err(self.error(whole, "the default of a `param` is one number or string"));
        };
        let facts = Some(Facts { parameter: true, ..facts });
        Ok(Clause { node: self.node(whole), head: Some(head), bound: None, body: &[], facts, asked: false })
    }

    /// If the head is ground, moves its constants into a run of one fact and leaves cells in their place.
    fn extract_constants(&self, head: &mut Atom<'a>) -> Option<Facts<'a>> {
        if head.pattern.is_some()
            || !head.terms().all(|term| matches!(term.shape, Shape::Constant(_) | Shape::RuleNumber))
        {
            return None;
        }
        let mut cells = Vec::new();
        let mut extract = |term: &Term<'a>| {
            let Shape::Constant(constant) = term.shape else { return *term };
            cells.push(constant);
            Term { node: term.node, shape: Shape::Cell(cells.len() - 1) }
        };
        if let Some(order) = &mut head.order {
            order.partition = self.arena.alloc_slice_fill_iter(order.partition.iter().map(&mut extract));
            order.keys =
                self.arena.alloc_slice_fill_iter(order.keys.iter().map(|key| Key { term: extract(&key.term), ..*key }));
        }
        head.arguments = self.arena.alloc_slice_fill_iter(head.arguments.iter().map(extract));
        Some(Facts { count: 1, cells, parameter: false })
    }

    pub(super) fn body(&mut self, pair: Pair) -> Parsed<&'a [Literal<'a>]> {
        self.list(pair, Rule::literal, Self::literal)
    }

    fn literal(&mut self, pair: Pair) -> Parsed<Literal<'a>> {
        let whole = span(&pair);
        self.literals += 1;
        if self.literals > MAX_LITERALS {
            return Err(self
                .error(whole, format!("more than {MAX_LITERALS} literals in one rule, which is the limit"))
                .with_hint("move some of them to a rule of their own"));
        }
        let parts: Vec<Pair> = pair.into_inner().collect();
        let negated = parts[0].as_rule() == Rule::not;
        match &parts[usize::from(negated)..] {
            [left, operator, right] if !negated => {
                let terms = [self.term(left.clone())?, self.term(right.clone())?];
                Ok(Literal::Comparison(self.node(whole), comparator(operator.as_str()), self.arena.alloc(terms)))
            }
            [only] => {
                let Some(atom) = as_atom(only.clone()) else {
                    return Err(self.error(span(only), "expected a predicate or a comparison, found a value"));
                };
                let atom = self.atom(atom)?;
                Ok(Literal::Atom(self.arena.alloc(Atom { negated, ..atom })))
            }
            _ => Err(self
                .error(whole, "`not` applies to a predicate, not to a comparison")
                .with_hint("use the opposite comparison, such as `!=` for `=`")),
        }
    }

    fn atom(&mut self, pair: Pair) -> Parsed<Atom<'a>> {
        let whole = span(&pair);
        let name = self.name(first(pair.clone()).as_str());
        // The atom is numbered once its terms are.
        let mut atom = Atom::plain(self.file.node, name, &[]);
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::order => atom.order = Some(self.order(part)?),
                Rule::brackets => self.brackets(part, &mut atom)?,
                Rule::arguments => atom.arguments = self.arguments(part)?,
                Rule::pattern => atom.pattern = Some(self.pattern(part)?),
                _ => {}
            }
        }
        Ok(Atom { node: self.node(whole), ..atom })
    }

    /// The items left of the bar, if there is one, and the others.
    fn split_at_bar<'t>(&self, pair: Pair<'t>, item: Rule) -> Parsed<(Vec<Pair<'t>>, Vec<Pair<'t>>)> {
        let whole = span(&pair);
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for part in pair.into_inner() {
            if part.as_rule() == Rule::bar {
                left = std::mem::take(&mut right);
            } else if part.as_rule() == item {
                right.push(part);
            }
        }
        self.check_arity(left.len(), "partition terms", whole.clone())?;
        self.check_arity(right.len(), "key elements", whole)?;
        Ok((left, right))
    }

    fn partition(&mut self, items: Vec<Pair>) -> Parsed<&'a [Term<'a>]> {
        let mut terms = Vec::new();
        for part in items.into_iter().map(first) {
            if part.as_rule() != Rule::expression {
                let message = format!("`{}` belongs right of the `|`, not in the partition", part.as_str());
                return Err(self.error(span(&part), message));
            }
            terms.push(self.term(part)?);
        }
        Ok(self.arena.alloc_slice_copy(&terms))
    }

    fn order(&mut self, pair: Pair) -> Parsed<Order<'a>> {
        let (left, right) = self.split_at_bar(pair, Rule::key)?;
        let partition = self.partition(left)?;
        let mut keys = Vec::new();
        for key in right {
            let descending = first(key.clone()).as_rule() == Rule::descending;
            keys.push(Key { descending, term: self.term(last(key))? });
        }
        Ok(Order { partition, keys: self.arena.alloc_slice_copy(&keys) })
    }

    fn brackets(&mut self, pair: Pair, atom: &mut Atom<'a>) -> Parsed<()> {
        let (left, right) = self.split_at_bar(pair, Rule::position)?;
        atom.selectors = self.partition(left)?;
        let mut positions: Vec<(&'static str, Term)> = Vec::new();
        for item in right {
            let (kind, term) = self.position(item.clone())?;
            if positions.iter().any(|(earlier, _)| *earlier == kind) {
                let what = if kind == "row" { "row number" } else { kind };
                return Err(self
                    .error(span(&item), format!("these brackets already give the {what}"))
                    .with_hint("a partition stands left of a bar, as in `p[Job | N]`"));
            }
            positions.push((kind, term));
        }
        atom.positions = self.arena.alloc_slice_copy(&positions);
        Ok(())
    }

    fn position(&mut self, pair: Pair) -> Parsed<(&'static str, Term<'a>)> {
        let label = first(pair.clone());
        let term = self.term(last(pair))?;
        match (label.as_rule(), term.shape) {
            (Rule::name, _) => match choose(label.as_str(), &["rank", "dense_rank", "next"]) {
                Some(kind) => Ok((kind, term)),
                None => Err(self
                    .error(span(&label), format!("`{}:` is not a position", label.as_str()))
                    .with_hint("the positions are `N`, `rank: R`, `dense_rank: D`, `next: M` and `last`")),
            },
            (_, Shape::Constant(Constant::String("last"))) if label.as_str().starts_with("last") => {
                Ok(("last", Term { shape: Shape::Constant(Constant::Integer(1)), ..term }))
            }
            _ => Ok(("row", term)),
        }
    }
}

/// The atom that an expression is, inside any brackets.
fn as_atom(mut pair: Pair) -> Option<Pair> {
    while !matches!(pair.as_rule(), Rule::ordered_atom | Rule::call) {
        let mut parts = pair.clone().into_inner();
        pair = match pair.as_rule() {
            Rule::expression if parts.len() == 1 => parts.next()?,
            Rule::group => parts.find(|part| part.as_rule() == Rule::expression)?,
            _ => return None,
        };
    }
    Some(pair)
}

fn last(pair: Pair) -> Pair {
    pair.into_inner().next_back().expect("the grammar gives this rule a child")
}

/// The one spelling that the facts use.
fn comparator(written: &str) -> &'static str {
    match written {
        "=" | "is" => "=",
        "<" => "<",
        ">" => ">",
        "<=" | "=<" | "≤" => "<=",
        ">=" | "≥" => ">=",
        _ => "!=",
    }
}
