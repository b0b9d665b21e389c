//! Turns one clause into a rule. This file does the head: keys, default keys and patterns.

mod literals;
mod terms;

use super::catalog::Catalog;
use super::model::{refuse, site, Atom, Data, Expression, Form, Goal, Piece, Predicate, Rule, Slot, Splice};
use super::schedule;
use crate::syntax::{self, Clause, Node, Shape, Symbol, Term};
use ordlog_stdlib::runtime::{small, Outcome, Rows, Value, ABSENT};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use terms::{direct_variables, terms_of};

pub struct Lowering<'c, 'p> {
    catalog: &'c mut Catalog<'p>,
    clause: Node,
    registers: Vec<Value>,
    /// The variables that can be seen from the body at hand.
    scope: FxHashMap<Symbol, Slot>,
    /// For the message about a variable that nothing binds.
    written_variables: Vec<(Slot, Node)>,
    goals: Vec<Goal>,
    /// While a default key is wanted: the row number of each ordered literal so far.
    row_numbers: Option<Vec<Slot>>,
    /// The body at hand is that of a `sum` or `avg`.
    summing: bool,
}

/// The head of a rule, all but the partition.
#[derive(Default)]
struct Entry {
    payload: Vec<Expression>,
    /// Each element, with whether it descends.
    key: Vec<(bool, Expression)>,
    key_starts_with_number: bool,
    pattern: Option<Vec<Piece>>,
}

impl<'c, 'p> Lowering<'c, 'p> {
    pub fn new(catalog: &'c mut Catalog<'p>, clause: Node) -> Self {
        Lowering {
            catalog,
            clause,
            registers: Vec::new(),
            scope: FxHashMap::default(),
            written_variables: Vec::new(),
            goals: Vec::new(),
            row_numbers: None,
            summing: false,
        }
    }

    pub fn rule(mut self, predicate: usize, clause: &Clause, head: &syntax::Atom, number: i32) -> Outcome<()> {
        let bound = clause.bound.as_ref().map(|(_, term)| term);
        self.enter_scope(head.terms().chain(bound).chain(terms_of(clause.body)));
        self.row_numbers = (self.predicate(predicate).ordered && head.keys().is_empty()).then(Vec::new);
        self.body(clause.body)?;
        self.conclude(predicate, head, bound, Expression::Constant(small(number)))
    }

    /// A run of facts is a rule over a table of their constants.
    pub fn facts(mut self, predicate: usize, head: &syntax::Atom, rows: Rows, parameter: bool) -> Outcome<()> {
        let slots = self.read_data(predicate, rows.width, Data::Facts { rows, parameter });
        self.conclude(predicate, head, None, slots[0].clone())
    }

    /// So is an input. The rows of an ordered one come with their numbers, and precede what rules derive.
    pub fn input(mut self, predicate: usize, input: usize) -> Outcome<()> {
        let Predicate { ordered, arity, .. } = *self.predicate(predicate);
        let mut payload = self.read_data(predicate, usize::from(ordered) + arity, Data::Input(input));
        let key = if ordered {
            vec![(false, Expression::Constant(small(0))), (false, payload.remove(0))]
        } else {
            Vec::new()
        };
        self.finish(predicate, Vec::new(), Entry { payload, key, key_starts_with_number: true, pattern: None })
    }

    /// Returns the predicate that holds the query's rows, and the names of its columns.
    pub fn query(mut self, clause: &Clause) -> Outcome<(usize, Vec<String>)> {
        let program = self.catalog.program;
        self.enter_scope(terms_of(clause.body));
        let mut columns = self.outer_variables(terms_of(clause.body));
        columns.retain(|&name| !program.name(name).starts_with('_'));
        self.row_numbers = Some(Vec::new());
        self.body(clause.body)?;
        let payload = columns.iter().map(|name| Expression::Slot(self.scope[name])).collect();
        let predicate = self.auxiliary("the query", columns.len(), |predicate| predicate.ordered = true);
        let key = self.default_key(Expression::Constant(small(1)));
        self.finish(predicate, Vec::new(), Entry { payload, key, ..Entry::default() })?;
        Ok((predicate, columns.iter().map(|&name| program.name(name).to_owned()).collect()))
    }

    fn predicate(&self, index: usize) -> &Predicate {
        &self.catalog.model.predicates[index]
    }

    /// A new predicate that the program cannot name.
    fn auxiliary(&mut self, name: &str, arity: usize, adjust: impl FnOnce(&mut Predicate)) -> usize {
        let mut predicate =
            Predicate { name: name.into(), site: site(self.clause), arity, payload: arity, ..Predicate::default() };
        adjust(&mut predicate);
        self.catalog.model.add_predicate(predicate)
    }

    fn fresh(&mut self) -> Slot {
        self.registers.push(ABSENT);
        self.registers.len() - 1
    }

    /// Binds slot `n` to column `n` of the data.
    fn read_data(&mut self, meant_for: usize, width: usize, data: Data) -> Vec<Expression> {
        let name = self.predicate(meant_for).name.clone();
        let predicate = self.auxiliary(&name, width, |predicate| predicate.data = Some(data));
        let columns = (0..width).map(|column| (column, self.fresh())).collect();
        self.goals.push(Goal::Atom(Atom {
            site: site(self.clause),
            predicate,
            ranked: false,
            negated: false,
            columns,
        }));
        (0..width).map(Expression::Slot).collect()
    }

    fn default_key(&mut self, number: Expression) -> Vec<(bool, Expression)> {
        let rows = self.row_numbers.take().unwrap_or_default().into_iter().map(Expression::Slot);
        [number].into_iter().chain(rows).map(|element| (false, element)).collect()
    }

    fn conclude(
        mut self,
        predicate: usize,
        head: &syntax::Atom,
        bound: Option<&Term>,
        number: Expression,
    ) -> Outcome<()> {
        let partition = self.expressions(head.partition())?;
        let mut entry = self.keyed(predicate, head, number)?;
        entry.payload = self.expressions(head.arguments.iter().chain(bound))?;
        if let Some(pieces) = head.pattern {
            // The variables come first, since they tell instances apart and order them.
            let variables = self.outer_variables(pieces.iter().flat_map(syntax::Piece::terms));
            entry.payload = variables.iter().map(|name| Expression::Slot(self.scope[name])).collect();
            entry.pattern =
                Some(pieces.iter().map(|piece| self.piece(piece, &mut entry.payload)).collect::<Outcome<_>>()?);
        }
        self.finish(predicate, partition, entry)
    }

    fn keyed(&mut self, predicate: usize, head: &syntax::Atom, number: Expression) -> Outcome<Entry> {
        let is_number = |key: &syntax::Key| matches!(key.term.shape, Shape::RuleNumber);
        let mut key = Vec::new();
        for element in head.keys() {
            key.push((
                element.descending,
                if is_number(element) { number.clone() } else { self.expression(&element.term)? },
            ));
        }
        if key.is_empty() && self.predicate(predicate).ordered {
            key = self.default_key(number);
        }
        Ok(Entry { key, key_starts_with_number: head.keys().first().is_none_or(is_number), ..Entry::default() })
    }

    fn piece(&mut self, piece: &syntax::Piece, payload: &mut Vec<Expression>) -> Outcome<Piece> {
        let start = payload.len();
        match *piece {
            syntax::Piece::Verbatim(_, text) => Ok(Piece::Verbatim(text.into())),
            syntax::Piece::Insertion(node, term) => {
                let value = self.expression(&term)?;
                let is_raw = matches!(term.shape, Shape::Call(name, _)
                    if self.catalog.program.name(name.written) == "raw" && self.own_function(name).is_none());
                payload.push(match self.catalog.escapes.get(&self.catalog.program.place(node).file.node) {
                    Some(&quote) if !is_raw => Expression::Apply(quote, site(node), vec![value]),
                    _ => value,
                });
                Ok(Piece::Insertion(start))
            }
            syntax::Piece::Splice(node, splice) => {
                let predicate = self.catalog.resolve(node, splice.name.full, 1)?;
                self.catalog.check_partition(node, predicate, splice.arguments.len())?;
                payload.extend(self.expressions(splice.arguments)?);
                Ok(Piece::Splice(Splice {
                    site: site(node),
                    predicate,
                    partition: start..payload.len(),
                    separator: splice.separator.into(),
                    layout: splice.layout,
                    indent: splice.indent.into(),
                }))
            }
        }
    }

    fn finish(self, index: usize, partition: Vec<Expression>, entry: Entry) -> Outcome<()> {
        let Entry { payload, key, key_starts_with_number, pattern } = entry;
        let (descending, key): (Vec<bool>, Vec<Expression>) = key.into_iter().unzip();
        let bound = self.registers.iter().map(|&value| value != ABSENT).collect();
        self.check_safety(&self.goals, bound, partition.iter().chain(&key).chain(&payload))?;

        let model = &mut self.catalog.model;
        let predicate = &mut model.predicates[index];
        predicate.payload = predicate.payload.max(payload.len());
        predicate.rules.push(model.rules.len());
        let is_shared = |form: &Form| pattern.is_none() && form.pattern.is_none() && form.descending == descending;
        let form = predicate.forms.iter().position(is_shared).unwrap_or(predicate.forms.len());
        if form == predicate.forms.len() {
            predicate.forms.push(Form { descending, pattern });
        }
        model.rules.push(Rule {
            site: site(self.clause),
            predicate: index,
            head: [partition, payload].concat(),
            form,
            key,
            key_starts_with_number,
            body: self.goals,
            registers: self.registers,
        });
        Ok(())
    }

    /// Refuses a body unless it binds all its slots and those of `results`, given the `bound` ones.
    fn check_safety<'e>(
        &self,
        body: &[Goal],
        bound: Vec<bool>,
        results: impl Iterator<Item = &'e Expression>,
    ) -> Outcome<()> {
        let bound = schedule::bindable(body, bound);
        let mut missing: Vec<Slot> =
            body.iter().flat_map(Goal::slots).chain(results.flat_map(Expression::slots)).collect();
        missing.retain(|&slot| !bound[slot]);
        let mut unbound = self.written_variables.iter().filter(|(slot, _)| missing.contains(slot)).peekable();
        let Some(&&(_, first)) = unbound.peek() else { return Ok(()) };
        let names: BTreeSet<&str> = unbound.map(|&(_, node)| self.catalog.program.place(node).text()).collect();
        refuse(first, format!("nothing binds {}", Vec::from_iter(names).join(", ")))
    }

    /// Gives a slot to each variable that stands in `terms` outside aggregates, unless it has one.
    fn enter_scope<'t>(&mut self, terms: impl Iterator<Item = &'t Term<'t>>) {
        for name in direct_variables(terms) {
            if !self.scope.contains_key(&name) {
                let slot = self.fresh();
                self.scope.insert(name, slot);
            }
        }
    }
}
