//! Puts the goals of a body in the order in which they run.
//!
//! A goal that can fault waits for its guards: the goals to its left that do not need its result.
//! Within that rule, conditions go as early as they can, and each atom shares a variable with those before it.

use super::model::{Expression, Goal, Slot, EQUAL};

/// When a goal can run and what it binds.
struct Needs {
    slots: Vec<Slot>,
    /// It can run once all slots of any one of these lists are bound, and binds all its `slots`.
    alternatives: Vec<Vec<Slot>>,
}

impl Needs {
    fn of(goal: &Goal) -> Needs {
        let slots = goal.slots();
        let alternatives = match goal {
            Goal::Atom(atom) if !atom.negated => vec![Vec::new()],
            Goal::Compare(EQUAL, [left, right]) => {
                let assigning = |to: &Expression, from: &Expression| to.as_slot().map(|_| from.slots());
                [assigning(left, right), assigning(right, left), Some(slots.clone())].into_iter().flatten().collect()
            }
            Goal::Between { .. } | Goal::Aggregate(_) => vec![slots[..slots.len() - 1].to_vec()],
            _ => vec![slots.clone()],
        };
        Needs { slots, alternatives }
    }

    fn is_ready(&self, bound: &[bool]) -> bool {
        self.alternatives.iter().any(|slots| slots.iter().all(|&slot| bound[slot]))
    }

    fn bind(&self, bound: &mut [bool]) {
        self.slots.iter().for_each(|&slot| bound[slot] = true);
    }
}

/// Runs whatever can run, but for the goal `without`, and says which goals did.
fn runnable(needs: &[Needs], bound: &mut [bool], without: Option<usize>) -> Vec<bool> {
    let mut done = vec![false; needs.len()];
    let mut progress = true;
    while std::mem::take(&mut progress) {
        for (index, goal) in needs.iter().enumerate() {
            if !done[index] && Some(index) != without && goal.is_ready(bound) {
                goal.bind(bound);
                (done[index], progress) = (true, true);
            }
        }
    }
    done
}

/// The slots that a body can bind, given the `bound` ones.
pub fn bindable(body: &[Goal], mut bound: Vec<bool>) -> Vec<bool> {
    runnable(&body.iter().map(Needs::of).collect::<Vec<_>>(), &mut bound, None);
    bound
}

fn can_bind(goal: &Goal, slot: Slot) -> bool {
    match goal {
        Goal::Atom(atom) => !atom.negated && atom.columns.iter().any(|&(_, held)| held == slot),
        Goal::Compare(EQUAL, sides) => sides.iter().any(|side| side.as_slot() == Some(slot)),
        Goal::Between { number, .. } => *number == slot,
        Goal::Aggregate(aggregate) => aggregate.result == slot,
        Goal::Compare(..) | Goal::Test { .. } => false,
    }
}

fn can_fault(goal: &Goal) -> bool {
    match goal {
        Goal::Atom(_) => false,
        Goal::Compare(_, sides) => sides.iter().any(|side| matches!(side, Expression::Apply(..))),
        _ => true,
    }
}

pub struct Scheduler<'m> {
    body: &'m [Goal],
    needs: Vec<Needs>,
    guards: Vec<Vec<usize>>,
    /// The constants, and in an aggregate its group.
    given: Vec<bool>,
    constants: Vec<bool>,
}

/// Why a goal should be next, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Merit {
    Condition,
    Lookup,
    Join,
    /// A join by an atom that would rather wait for an expression.
    EarlyJoin,
    /// It starts the body, or makes a cross product.
    Unconnected,
    /// The same, by an atom that would rather wait.
    Early,
    /// Guards wait for each other, so the leftmost goal that can run goes first.
    Unguarded,
}

impl<'m> Scheduler<'m> {
    pub fn new(body: &'m [Goal], constants: &[bool], group: &[Slot]) -> Self {
        let mut given = constants.to_vec();
        group.iter().for_each(|&slot| given[slot] = true);
        let needs = body.iter().map(Needs::of).collect();
        let mut scheduler = Scheduler { body, needs, guards: Vec::new(), given, constants: constants.to_vec() };
        scheduler.let_atoms_wait();
        scheduler.guards = (0..body.len()).map(|index| scheduler.guards_of(index)).collect();
        scheduler
    }

    fn runnable(&self, without: Option<usize>) -> Vec<bool> {
        runnable(&self.needs, &mut self.given.clone(), without)
    }

    /// An atom needs the expressions inside it, and `V = expression` if nothing else binds its other variables.
    fn let_atoms_wait(&mut self) {
        let atoms: Vec<usize> =
            (0..self.body.len()).filter(|&index| self.body[index].as_positive_atom().is_some()).collect();
        let is_computed = |side: &Expression| match *side {
            Expression::Slot(slot) => {
                self.body.iter().any(|goal| matches!(goal, Goal::Aggregate(it) if it.result == slot))
            }
            _ => matches!(side, Expression::Apply(..)),
        };
        for (index, goal) in self.body.iter().enumerate() {
            let target = match goal {
                Goal::Compare(EQUAL, [Expression::Slot(slot), side]) if is_computed(side) => *slot,
                Goal::Compare(EQUAL, [side, Expression::Slot(slot)]) if is_computed(side) => *slot,
                Goal::Aggregate(aggregate) => aggregate.result,
                _ => continue,
            };
            for &atom in &atoms {
                let slots = &self.needs[atom].slots;
                let is_link = |slot: &Slot| {
                    let mut others = self.body.iter().enumerate().filter(|&(other, _)| other != atom);
                    !self.constants[*slot] && (self.given[*slot] || others.any(|(_, goal)| can_bind(goal, *slot)))
                };
                if slots.contains(&target)
                    && (atom > index || !slots.iter().any(|slot| *slot != target && is_link(slot)))
                {
                    self.needs[atom].alternatives[0].push(target);
                    if self.runnable(None).contains(&false) {
                        self.needs[atom].alternatives[0].pop();
                    }
                }
            }
        }
    }

    fn guards_of(&self, index: usize) -> Vec<usize> {
        if !can_fault(&self.body[index]) {
            return Vec::new();
        }
        let independent = self.runnable(Some(index));
        (0..index).filter(|&left| independent[left]).collect()
    }

    /// The order for a round that reads the delta of the goal `first`, or for a run with no delta.
    /// The delta goes first, unless that makes a cross product where the plain order has none.
    pub fn order(&self, first: Option<usize>) -> Vec<usize> {
        let (order, starts) = self.order_from(first);
        if starts == 0 || first.is_none() {
            return order;
        }
        let (plain_order, plain_starts) = self.order_from(None);
        if plain_starts <= starts {
            plain_order
        } else {
            order
        }
    }

    /// Also counts the loops, after `first`, that nothing before them narrows.
    fn order_from(&self, mut first: Option<usize>) -> (Vec<usize>, usize) {
        let (mut order, mut starts) = (Vec::new(), 0);
        let (mut bound, mut done) = (self.given.clone(), vec![false; self.body.len()]);
        let best = |bound: &[bool], done: &[bool]| {
            (0..done.len())
                .filter(|&index| !done[index])
                .filter_map(|index| Some((self.merit(index, bound, done)?, index)))
                .min()
        };
        while let Some((merit, index)) = first.take().map(|index| (Merit::Join, index)).or_else(|| best(&bound, &done))
        {
            starts += usize::from(matches!(merit, Merit::Unconnected | Merit::Early));
            self.needs[index].bind(&mut bound);
            done[index] = true;
            order.push(index);
        }
        (order, starts)
    }

    fn merit(&self, index: usize, bound: &[bool], done: &[bool]) -> Option<Merit> {
        let needs = &self.needs[index];
        let goal = &self.body[index];
        let is_ready = needs.is_ready(bound);
        if goal.as_positive_atom().is_none() {
            if !is_ready {
                return None;
            } else if self.guards[index].iter().any(|&guard| !done[guard]) {
                return Some(Merit::Unguarded);
            } else if !matches!(*goal, Goal::Between { number, .. } if !bound[number]) {
                return Some(Merit::Condition);
            }
        }
        let is_connected = needs.slots.iter().any(|&slot| bound[slot] && !self.constants[slot]);
        Some(match (is_connected, is_ready) {
            _ if needs.slots.iter().all(|&slot| bound[slot]) => Merit::Lookup,
            (true, true) => Merit::Join,
            (true, false) => Merit::EarlyJoin,
            (false, true) => Merit::Unconnected,
            (false, false) => Merit::Early,
        })
    }
}
