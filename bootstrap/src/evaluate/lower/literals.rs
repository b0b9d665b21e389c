//! Literals become goals.

use super::terms::direct_variables;
use super::{Entry, Lowering};
use crate::evaluate::builtins;
use crate::evaluate::model::{refuse, site, Atom, Check, Comparator, Expression, Goal, Predicate, POSITIONS};
use crate::syntax::{self, Literal, Shape, Term};
use ordlog_stdlib::runtime::{small, Outcome};

impl Lowering<'_, '_> {
    pub(super) fn body(&mut self, body: &[Literal]) -> Outcome<()> {
        for literal in body {
            let goal = match *literal {
                Literal::Atom(atom) => self.atom(atom)?,
                Literal::Comparison(_, operator, [left, right]) => {
                    let comparator = Comparator {
                        less: matches!(operator, "<" | "<=" | "!="),
                        equal: matches!(operator, "=" | "<=" | ">="),
                        greater: matches!(operator, ">" | ">=" | "!="),
                    };
                    Goal::Compare(comparator, [self.expression(left)?, self.expression(right)?])
                }
            };
            self.goals.push(goal);
        }
        Ok(())
    }

    fn atom(&mut self, atom: &syntax::Atom) -> Outcome<Goal> {
        let program = self.catalog.program;
        let is_own =
            self.catalog.by_name.contains_key(program.name(atom.name.full)) && self.own_function(atom.name).is_none();
        if let Some((check, arity)) = builtins::predicate(program.name(atom.name.written)).filter(|_| !is_own) {
            return self.built_in(atom, check, arity);
        }
        let mut predicate = self.catalog.resolve(atom.node, atom.name.full, atom.arity())?;
        if self.predicate(predicate).better.is_some() {
            return refuse(atom.node, format!("{} is a function, not a predicate", program.name(atom.name.written)));
        }
        if atom.order.is_some() {
            predicate = Lowering::new(self.catalog, self.clause).order_in_body(predicate, atom)?;
        }
        self.read(predicate, atom)
    }

    fn built_in(&mut self, atom: &syntax::Atom, check: Check, arity: usize) -> Outcome<Goal> {
        let name = self.catalog.program.name(atom.name.written);
        if atom.terms().count() != arity || atom.arguments.len() != arity {
            return refuse(atom.node, format!("the built-in {name} has arity {arity}, and no order"));
        }
        let (site, negated) = (site(atom.node), atom.negated);
        Ok(match (name, atom.arguments) {
            ("between", [low, high, number]) if !negated => Goal::Between {
                site,
                bounds: [self.expression(low)?, self.expression(high)?],
                number: self.slot(number)?,
            },
            ("between", [bounds @ .., Term { shape: Shape::Wildcard, .. }]) => {
                Goal::Test { check: builtins::ANY_BETWEEN, site, negated, arguments: self.expressions(bounds)? }
            }
            (_, arguments) => Goal::Test { check, site, negated, arguments: self.expressions(arguments)? },
        })
    }

    /// Matches the brackets and the arguments of `atom` with the rows of a predicate.
    fn read(&mut self, predicate: usize, atom: &syntax::Atom) -> Outcome<Goal> {
        if !atom.selectors.is_empty() || !atom.positions.is_empty() {
            self.catalog.check_partition(atom.node, predicate, atom.selectors.len())?;
        }
        let Predicate { partition, arity, ordered, has_pattern, .. } = *self.predicate(predicate);
        let row_column = partition + arity;
        let positions = atom
            .positions
            .iter()
            .map(|(kind, term)| (row_column + POSITIONS.iter().take_while(|position| *position != kind).count(), term));
        let mut columns = Vec::new();
        for (column, term) in (0..).zip(atom.selectors).chain(positions).chain((partition..).zip(atom.arguments)) {
            if !(atom.negated && matches!(term.shape, Shape::Wildcard)) {
                columns.push((column, self.slot(term)?));
            }
        }
        let mut ranked = has_pattern || !atom.positions.is_empty();
        if self.row_numbers.is_some() && ordered && !atom.negated {
            let row = self.fresh();
            columns.push((row_column, row));
            self.row_numbers.iter_mut().for_each(|numbers| numbers.push(row));
            ranked = true;
        }
        self.catalog.model.predicates[predicate].summed |= self.summing && !atom.negated;
        Ok(Goal::Atom(Atom { site: site(atom.node), predicate, ranked, negated: atom.negated, columns }))
    }

    /// Makes the predicate that numbers the facts which match the constants and variables of this one literal.
    fn order_in_body(mut self, source: usize, atom: &syntax::Atom) -> Outcome<usize> {
        let simplify = |term| match term {
            Term { shape: Shape::Variable(_) | Shape::Constant(_), .. } => term,
            _ => Term { shape: Shape::Wildcard, ..term },
        };
        let arguments: Vec<Term> = atom.arguments.iter().copied().map(simplify).collect();
        let literal = syntax::Atom::plain(atom.node, atom.name, &arguments);
        let specification = || atom.partition().iter().chain(atom.keys().iter().map(|key| &key.term));
        self.enter_scope(arguments.iter());
        if direct_variables(specification()).iter().any(|name| !self.scope.contains_key(name)) {
            return refuse(atom.node, "an order in the body may use only the variables of its own literal".into());
        }
        self.row_numbers = atom.keys().is_empty().then(Vec::new);
        let goal = self.read(source, &literal)?;
        let payload = goal.slots().into_iter().take(arguments.len()).map(Expression::Slot).collect();
        self.goals.push(goal);

        let name = self.predicate(source).name.clone();
        let predicate = self.auxiliary(&name, arguments.len(), |predicate| {
            predicate.ordered = true;
            predicate.partition = atom.partition().len();
        });
        self.catalog.definitions.insert(predicate, atom.node);
        let partition = self.expressions(atom.partition())?;
        let entry = self.keyed(predicate, atom, Expression::Constant(small(1)))?;
        self.finish(predicate, partition, Entry { payload, ..entry })?;
        Ok(predicate)
    }
}
