//! Builds the model: finds the predicates, has each clause lowered, and lists what a run puts out.

use super::builtins;
use super::data::constant_value;
use super::lower::Lowering;
use super::model::{refuse, site, Function, Input, Model, Output, Predicate};
use crate::syntax::{Clause, Declaration, Node, Shape, Symbol};
use crate::Program;
use ordlog_stdlib::runtime::plan::{Form, Type};
use ordlog_stdlib::runtime::{small, Outcome, Rows};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

pub struct Catalog<'p> {
    pub program: &'p Program,
    pub model: Model,
    pub by_name: FxHashMap<&'p str, usize>,
    /// The quoting function of each file that has one.
    pub escapes: FxHashMap<Node, Function>,
    /// The first clause or input of each predicate that has one.
    pub definitions: FxHashMap<usize, Node>,
}

pub fn build(program: &Program) -> Outcome<Model> {
    let tree = program.tree();
    let mut catalog = Catalog {
        program,
        model: Model::default(),
        by_name: FxHashMap::default(),
        escapes: FxHashMap::default(),
        definitions: FxHashMap::default(),
    };
    for &(node, name) in &tree.escapes {
        let Some(function) = builtins::quoting(name) else {
            return refuse(node, format!("{name} is no quoting function"));
        };
        catalog.escapes.insert(program.place(node).file.node, function);
    }
    tree.clauses.iter().try_for_each(|clause| catalog.define(clause))?;
    tree.declarations.iter().try_for_each(|declaration| catalog.declare(declaration))?;
    catalog.check_kinds()?;
    catalog.list_printed()?;
    catalog.lower_clauses()?;
    for declaration in &tree.declarations {
        match declaration.kind {
            "input" => catalog.input(declaration)?,
            "export" if !tree.clauses.iter().any(|clause| clause.asked) => catalog.export(declaration)?,
            _ => {}
        }
    }
    Ok(catalog.model)
}

impl<'p> Catalog<'p> {
    /// The predicate of this name, which is made if it is new.
    fn enter(&mut self, node: Node, name: Symbol, arity: usize) -> Outcome<usize> {
        let name = self.program.name(name);
        let model = &mut self.model;
        self.by_name.entry(name).or_insert_with(|| {
            let ordered = name == "output";
            let predicate =
                Predicate { name: name.into(), site: site(node), arity, payload: arity, ..Predicate::default() };
            model.add_predicate(Predicate { ordered, ..predicate })
        });
        self.find(node, name, arity)
    }

    /// The predicate that a literal, splice or export names. `output` and `answer` always exist.
    pub fn resolve(&mut self, node: Node, name: Symbol, arity: usize) -> Outcome<usize> {
        match self.program.name(name) {
            "output" | "answer" => self.enter(node, name, arity),
            name => self.find(node, name, arity),
        }
    }

    fn find(&self, node: Node, name: &str, arity: usize) -> Outcome<usize> {
        match self.by_name.get(name) {
            Some(&found) if self.model.predicates[found].arity == arity => Ok(found),
            Some(&found) => {
                refuse(node, format!("{name} has arity {}, not {arity}", self.model.predicates[found].arity))
            }
            None => refuse(node, format!("{name} is not defined")),
        }
    }

    pub fn is_defined(&self, predicate: usize) -> bool {
        self.definitions.contains_key(&predicate)
    }

    /// Checks a use of `count` partition terms. Any count suits a predicate with no clauses, since it has no rows.
    pub fn check_partition(&self, node: Node, index: usize, count: usize) -> Outcome<()> {
        let predicate = &self.model.predicates[index];
        if !predicate.ordered {
            refuse(node, format!("{} is not ordered", predicate.name))
        } else if count != 0 && count != predicate.partition && self.is_defined(index) {
            refuse(node, format!("{} has {} partition terms, not {count}", predicate.name, predicate.partition))
        } else {
            Ok(())
        }
    }

    fn define(&mut self, clause: &Clause) -> Outcome<()> {
        let Some(head) = &clause.head else { return Ok(()) };
        let index = self.enter(head.node, head.name.full, head.arity())?;
        let is_first = *self.definitions.entry(index).or_insert(clause.node) == clause.node;
        let better =
            clause.bound.map(|(direction, _)| if direction == "<=" { Ordering::Less } else { Ordering::Greater });
        let predicate = &mut self.model.predicates[index];
        if is_first {
            predicate.better = better;
            predicate.partition = head.partition().len();
            predicate.payload += usize::from(better.is_some());
        } else if (predicate.better, predicate.partition) != (better, head.partition().len()) {
            return refuse(
                head.node,
                format!("the clauses of {} differ in kind, direction or partition", predicate.name),
            );
        }
        predicate.ordered |= head.order.is_some() || head.pattern.is_some();
        predicate.has_pattern |= head.pattern.is_some();
        Ok(())
    }

    fn declare(&mut self, declaration: &Declaration) -> Outcome<()> {
        if declaration.kind == "export" {
            return Ok(());
        }
        let index = self.enter(declaration.node, declaration.name.full, declaration.arity)?;
        let predicate = &mut self.model.predicates[index];
        predicate.ordered |= matches!(declaration.kind, "ordered" | "ordered_set");
        predicate.first_only |= declaration.kind == "ordered_set";
        if declaration.kind == "input" {
            self.definitions.entry(index).or_insert(declaration.node);
            if predicate.better.is_some() || predicate.partition > 0 {
                return refuse(declaration.node, "a function or a predicate with a partition has no input".into());
            }
        }
        Ok(())
    }

    fn check_kinds(&self) -> Outcome<()> {
        for predicate in &self.model.predicates {
            let problem = match predicate.name.as_str() {
                name if predicate.better.is_some() && (predicate.ordered || name == "answer") => "cannot be a function",
                "output" if predicate.arity != 1 || predicate.partition > 1 => {
                    "has one argument and at most one partition term"
                }
                _ if predicate.first_only && predicate.has_pattern => "is an ordered_set, which cannot have patterns",
                _ => continue,
            };
            return refuse(Node(predicate.site as u32), format!("{} {problem}", predicate.name));
        }
        Ok(())
    }

    fn list_printed(&mut self) -> Outcome<()> {
        let clauses = &self.program.tree().clauses;
        for name in ["output", "answer"].into_iter().filter(|_| !clauses.iter().any(|clause| clause.asked)) {
            let Some(&index) = self.by_name.get(name) else { continue };
            let Some(&first) = self.definitions.get(&index) else { continue };
            let predicate = &self.model.predicates[index];
            let head = clauses.iter().find(|clause| clause.node == first).and_then(|clause| clause.head);
            let heading = |column: usize| match head.and_then(|head| head.arguments.get(column)).map(|term| term.shape)
            {
                Some(Shape::Variable(name)) => self.program.name(name).to_owned(),
                _ => (column + 1).to_string(),
            };
            let form = match name {
                "output" if predicate.partition == 0 => Form::Text,
                "output" => Form::Files,
                _ => table_form(predicate.arity),
            };
            let headings = (0..predicate.arity).map(heading).collect();
            self.model.outputs.push(Output {
                form,
                site: site(first),
                predicate: index,
                headings,
                path: String::new(),
            });
        }
        Ok(())
    }

    fn lower_clauses(&mut self) -> Outcome<()> {
        let clauses = &self.program.tree().clauses;
        let only_asked = clauses.iter().any(|clause| clause.asked);
        let mut next_numbers = vec![1; self.model.predicates.len()];
        for clause in clauses {
            let Some(head) = &clause.head else {
                let (predicate, headings) = Lowering::new(self, clause.node).query(clause)?;
                if clause.asked == only_asked {
                    let form = table_form(headings.len());
                    self.model.outputs.push(Output {
                        form,
                        site: site(clause.node),
                        predicate,
                        headings,
                        path: String::new(),
                    });
                }
                continue;
            };
            let predicate = self.by_name[self.program.name(head.name.full)];
            let number = next_numbers[predicate];
            next_numbers[predicate] += clause.facts.as_ref().map_or(1, |facts| facts.count as i32);
            let Some(facts) = &clause.facts else {
                Lowering::new(self, clause.node).rule(predicate, clause, head, number)?;
                continue;
            };
            let mut rows = Rows::new(1 + facts.cells.len() / facts.count);
            for (row, number) in facts.rows().zip(number..) {
                rows.values.push(small(number));
                for &cell in row {
                    rows.values.push(constant_value(&self.model.pool, cell)?);
                }
            }
            Lowering::new(self, clause.node).facts(predicate, head, rows, facts.parameter)?;
        }
        Ok(())
    }

    fn input(&mut self, declaration: &Declaration) -> Outcome<()> {
        let predicate = self.by_name[self.program.name(declaration.name.full)];
        let kind = |written| match written {
            "number" => Type::Number,
            "number?" => Type::OptionalNumber,
            _ => Type::String,
        };
        self.model.inputs.push(Input {
            predicate,
            site: site(declaration.node),
            stem: self.program.name(declaration.name.written).into(),
            path: declaration.path.unwrap_or_default().into(),
            table: declaration.table.unwrap_or_default().into(),
            columns: declaration.columns.iter().map(|column| (column.heading.into(), kind(column.kind))).collect(),
            given: None,
        });
        let input = self.model.inputs.len() - 1;
        Lowering::new(self, declaration.node).input(predicate, input)
    }

    fn export(&mut self, declaration: &Declaration) -> Outcome<()> {
        let index = self.resolve(declaration.node, declaration.name.full, declaration.arity)?;
        let predicate = &self.model.predicates[index];
        if predicate.better.is_some() {
            return refuse(declaration.node, format!("{} is a function, which cannot be exported", predicate.name));
        }
        let headings = declaration.columns.iter().map(|column| column.heading).filter(|heading| !heading.is_empty());
        self.model.outputs.push(Output {
            form: Form::Export,
            site: site(declaration.node),
            predicate: index,
            headings: headings.map(str::to_owned).collect(),
            path: declaration.path.map_or_else(|| predicate.name.replace("::", ".") + ".tsv", str::to_owned),
        });
        Ok(())
    }
}

fn table_form(arity: usize) -> Form {
    if arity == 0 {
        Form::Truth
    } else {
        Form::Table
    }
}
