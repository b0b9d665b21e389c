//! Terms become expressions. A call of the program's own function, or an aggregate, becomes a goal of its own.

use super::Lowering;
use crate::evaluate::model::{refuse, site, Aggregate, Atom, Expression, Goal, Slot, EQUAL};
use crate::evaluate::{builtins, data::constant_value};
use crate::syntax::{self, Literal, Name, Node, Shape, Symbol, Term};
use ordlog_stdlib::runtime::plan::Fold;
use ordlog_stdlib::runtime::{Outcome, ABSENT};
use rustc_hash::FxHashSet;
use std::cmp::Ordering;
use std::mem;

impl Lowering<'_, '_> {
    pub(super) fn expressions<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Term<'t>>,
    ) -> Outcome<Vec<Expression>> {
        terms.into_iter().map(|term| self.expression(term)).collect()
    }

    pub(super) fn expression(&mut self, term: &Term) -> Outcome<Expression> {
        Ok(match term.shape {
            Shape::Variable(_) | Shape::Wildcard => {
                let slot = if let Shape::Variable(name) = term.shape { self.scope[&name] } else { self.fresh() };
                self.written_variables.push((slot, term.node));
                Expression::Slot(slot)
            }
            Shape::Constant(constant) => Expression::Constant(constant_value(&self.catalog.model.pool, constant)?),
            // Slot 0 holds the fact's number.
            Shape::Cell(column) => Expression::Slot(1 + column),
            Shape::RuleNumber => return refuse(term.node, "@ stands only in a key".into()),
            Shape::Operation(operator, operands) => {
                let mut lowered = Vec::new();
                for operand in operands {
                    lowered.push(self.expression(operand)?);
                }
                Expression::Apply(builtins::operation(operator), site(term.node), lowered)
            }
            Shape::Call(name, arguments) => self.call(term.node, name, arguments)?,
            Shape::Aggregate(aggregate) => Expression::Slot(self.aggregate(term.node, aggregate)?),
        })
    }

    /// A slot that holds the term's value, for an atom to match.
    pub(super) fn slot(&mut self, term: &Term) -> Outcome<Slot> {
        let expression = self.expression(term)?;
        let slot = expression.as_slot().unwrap_or_else(|| self.fresh());
        match expression {
            Expression::Slot(_) => {}
            Expression::Constant(value) => self.registers[slot] = value,
            Expression::Apply(..) => self.goals.push(Goal::Compare(EQUAL, [Expression::Slot(slot), expression])),
        }
        Ok(slot)
    }

    pub(super) fn own_function(&self, name: Name) -> Option<usize> {
        let &index = self.catalog.by_name.get(self.catalog.program.name(name.full))?;
        self.predicate(index).better.map(|_| index)
    }

    fn call(&mut self, node: Node, name: Name, arguments: &[Term]) -> Outcome<Expression> {
        let written = self.catalog.program.name(name.written);
        match builtins::function(written).filter(|_| self.own_function(name).is_none()) {
            Some((function, arity)) if arity == arguments.len() => {
                return Ok(Expression::Apply(function, site(node), self.expressions(arguments)?))
            }
            Some((_, arity)) => return refuse(node, format!("{written} has arity {arity}, not {}", arguments.len())),
            None => {}
        }
        let mut predicate = self.catalog.resolve(node, name.full, arguments.len())?;
        if self.predicate(predicate).better.is_none() {
            if self.catalog.is_defined(predicate) {
                return refuse(node, format!("{written} is a predicate, not a function"));
            }
            // It is open and has no clauses, so it has no value anywhere.
            predicate = self.auxiliary(written, arguments.len(), |function| {
                function.better = Some(Ordering::Less);
                function.payload += 1;
            });
        }
        let mut slots = arguments.iter().map(|term| self.slot(term)).collect::<Outcome<Vec<Slot>>>()?;
        let result = self.fresh();
        slots.push(result);
        let columns = slots.into_iter().enumerate().collect();
        self.goals.push(Goal::Atom(Atom { site: site(node), predicate, ranked: false, negated: false, columns }));
        Ok(Expression::Slot(result))
    }

    fn aggregate(&mut self, node: Node, aggregate: &syntax::Aggregate) -> Outcome<Slot> {
        let fold = match aggregate.function {
            "count" => Fold::Count,
            "sum" => Fold::Sum,
            "min" => Fold::Min,
            "max" => Fold::Max,
            _ => Fold::Avg,
        };
        let group: Vec<Slot> = self.outer_variables(inside(aggregate)).iter().map(|name| self.scope[name]).collect();
        let summing = mem::replace(&mut self.summing, matches!(fold, Fold::Sum | Fold::Avg));
        let outside = (self.scope.clone(), mem::take(&mut self.goals), self.row_numbers.take(), summing);
        self.enter_scope(inside(aggregate));
        self.body(aggregate.body)?;
        let term = aggregate.term.map(|term| self.expression(&term)).transpose()?;
        let body = mem::take(&mut self.goals);
        (self.scope, self.goals, self.row_numbers, self.summing) = outside;

        let bound = self.registers.iter().enumerate().map(|(slot, &value)| value != ABSENT || group.contains(&slot));
        self.check_safety(&body, bound.collect(), term.iter())?;
        let (number, result) = (self.catalog.model.aggregate_count, self.fresh());
        self.catalog.model.aggregate_count += 1;
        self.goals.push(Goal::Aggregate(Aggregate { number, site: site(node), fold, group, term, body, result }));
        Ok(result)
    }

    /// The variables of the scope at hand that occur in `terms`, inside aggregates too, in order of first use.
    pub(super) fn outer_variables<'t>(&self, terms: impl Iterator<Item = &'t Term<'t>>) -> Vec<Symbol> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        terms.for_each(|term| collect_variables(term, true, &mut found));
        found.retain(|name| self.scope.contains_key(name) && seen.insert(*name));
        found
    }
}

/// An order in the body only repeats variables of its literal, and is not their first use.
pub fn terms_of<'t>(body: &'t [Literal<'t>]) -> impl Iterator<Item = &'t Term<'t>> {
    body.iter().flat_map(|literal| match literal {
        Literal::Atom(atom) => atom.terms().skip(atom.partition().len() + atom.keys().len()).collect::<Vec<_>>(),
        Literal::Comparison(_, _, sides) => sides.iter().collect(),
    })
}

fn inside<'t>(aggregate: &'t syntax::Aggregate<'t>) -> impl Iterator<Item = &'t Term<'t>> {
    aggregate.term.iter().chain(terms_of(aggregate.body))
}

/// The variables of `terms` that stand outside aggregates.
pub fn direct_variables<'t>(terms: impl Iterator<Item = &'t Term<'t>>) -> Vec<Symbol> {
    let mut found = Vec::new();
    terms.for_each(|term| collect_variables(term, false, &mut found));
    found
}

fn collect_variables(term: &Term, in_aggregates: bool, found: &mut Vec<Symbol>) {
    match term.shape {
        Shape::Variable(name) => found.push(name),
        Shape::Operation(_, terms) | Shape::Call(_, terms) => {
            for term in terms {
                collect_variables(term, in_aggregates, found);
            }
        }
        Shape::Aggregate(aggregate) if in_aggregates => {
            inside(aggregate).for_each(|term| collect_variables(term, true, found))
        }
        _ => {}
    }
}
