//! Finds the order in which predicates are computed, and refuses recursion that has none.

use super::model::{atoms, Expression, Goal, Model, Rule};
use super::unfold;
use ordlog_stdlib::runtime::{Fault, Outcome};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::Dfs;

/// Predicates that depend on each other.
pub struct Stratum {
    pub predicates: Vec<usize>,
    /// What no later stratum and no output reads.
    pub released: Vec<usize>,
}

/// The strata that the outputs need, each after those that it reads.
pub fn stratify(model: &mut Model) -> Outcome<Vec<Stratum>> {
    let mut graph = DiGraph::<(), ()>::new();
    for _ in &model.predicates {
        graph.add_node(());
    }
    for rule in &model.rules {
        for source in atoms(&rule.body).into_iter().flat_map(|(atom, _)| model.text_sources(atom.predicate)) {
            graph.add_edge(NodeIndex::new(rule.predicate), NodeIndex::new(source), ());
        }
    }
    // Unlike Tarjan's, this one needs no deep stack for a long chain of predicates.
    let components = petgraph::algo::kosaraju_scc(&graph);
    let mut component_of = vec![0; model.predicates.len()];
    for (number, component) in components.iter().enumerate() {
        component.iter().for_each(|predicate| component_of[predicate.index()] = number);
    }
    for rule in 0..model.rules.len() {
        check_recursion(model, rule, &component_of)?;
    }

    // For each predicate that is needed, the last component to need it; outputs come after all.
    let mut last_needed = vec![None; model.predicates.len()];
    let mut search = Dfs::empty(&graph);
    for output in &model.outputs {
        for root in model.text_sources(output.predicate) {
            last_needed[root] = Some(components.len());
            search.move_to(NodeIndex::new(root));
            while let Some(reader) = search.next(&graph) {
                for source in graph.neighbors(reader).map(NodeIndex::index) {
                    last_needed[source] = last_needed[source].max(Some(component_of[reader.index()]));
                }
            }
        }
    }
    let needed = |component: &Vec<NodeIndex>| {
        let mut predicates: Vec<usize> = component.iter().map(|node| node.index()).collect();
        predicates.retain(|&predicate| last_needed[predicate].is_some());
        predicates.sort_unstable();
        Stratum { predicates, released: Vec::new() }
    };
    let mut strata: Vec<Stratum> = components.iter().map(needed).collect();
    for (predicate, last) in last_needed.iter().enumerate() {
        if let Some(stratum) = last.and_then(|last| strata.get_mut(last)) {
            stratum.released.push(predicate);
        }
    }
    strata.retain(|stratum| !stratum.predicates.is_empty());
    Ok(strata)
}

fn check_recursion(model: &mut Model, rule: usize, component_of: &[usize]) -> Outcome<()> {
    let head = model.rules[rule].predicate;
    let is_recursive = |predicate: usize| component_of[predicate] == component_of[head];
    let cycle = |model: &Model, site, through: &str, predicate: usize| {
        let (head, other) = (&model.predicates[head].name, &model.predicates[predicate].name);
        Err(Fault::at(site, format!("{head} depends on itself through {through} {other}")))
    };
    for (atom, in_aggregate) in atoms(&model.rules[rule].body) {
        let through = match () {
            _ if !model.text_sources(atom.predicate).into_iter().any(is_recursive) => continue,
            _ if model.predicates[atom.predicate].has_pattern => "the text of",
            _ if in_aggregate => "an aggregate over",
            _ if atom.negated => "not",
            _ => continue,
        };
        return cycle(model, atom.site, through, atom.predicate);
    }
    for goal in 0..model.rules[rule].body.len() {
        let Goal::Atom(atom) = &model.rules[rule].body[goal] else { continue };
        let (site, target) = (atom.site, atom.predicate);
        if atom.ranked && is_recursive(target) && !refer_to_entry(model, rule, goal) {
            return cycle(model, site, "a position of", target);
        }
    }
    Ok(())
}

/// If a goal's row number serves only as a key element, puts a reference to the entry in its place.
fn refer_to_entry(model: &mut Model, rule: usize, goal: usize) -> bool {
    let head = &model.predicates[model.rules[rule].predicate];
    let keys_stay_apart =
        head.rules.len() == 1 || head.rules.iter().all(|&other| model.rules[other].key_starts_with_number);
    let is_fit = head.partition == 0 && keys_stay_apart;
    let uses = model.rules[rule].uses();
    let Rule { site, predicate: head, key, body, registers, .. } = &mut model.rules[rule];
    let Goal::Atom(atom) = &mut body[goal] else { return false };
    let target = &model.predicates[atom.predicate];
    let (arguments, positions): (Vec<_>, Vec<_>) = atom.columns.iter().partition(|&&(column, _)| column < target.arity);
    let serves_only_the_key = |&(column, slot): &(usize, usize)| {
        let in_key = key.iter().filter(|element| element.as_slot() == Some(slot)).count();
        column == target.arity && registers[slot] == ordlog_stdlib::runtime::ABSENT && uses[slot] == 1 + in_key
    };
    if !is_fit || target.partition > 0 || !positions.iter().all(serves_only_the_key) {
        return false;
    }
    let reference =
        unfold::reference(atom.predicate, *site, atom.site, arguments.iter().map(|&(_, slot)| Expression::Slot(slot)));
    for element in key.iter_mut().filter(|element| positions.iter().any(|&(_, slot)| element.as_slot() == Some(slot))) {
        *element = reference.clone();
        model.predicates[*head].unfolds = true;
        model.predicates[atom.predicate].unfolds = true;
    }
    (atom.ranked, atom.columns) = (false, arguments);
    true
}
