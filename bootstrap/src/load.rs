//! Follows `use` from a program's file, and gathers all statements into one tree.

use crate::parse::{self, Builder, Statement, Use};
use crate::source::{decode, Excerpt, File, LoadError};
use crate::syntax::{Atom, Clause, Node, Shape, Symbol, Tree};
use crate::with_stack;
use bumpalo::Bump;
use lasso::Rodeo;
use ordlog_stdlib::runtime::system::reason;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

const MAX_USE_DEPTH: usize = 100;
const MAX_FILES: usize = 10_000;
const MAX_ERRORS: usize = 20;

self_cell::self_cell!(
    struct OwnedTree {
        owner: Bump,
        #[covariant]
        dependent: Tree,
    }
);

/// What a program's nodes and symbols stand for.
#[derive(Default)]
pub(crate) struct Tables {
    pub names: Rodeo,
    /// The place of each node, in the order of their numbers.
    pub places: Vec<Excerpt>,
    pub files: Vec<Arc<File>>,
}

/// A parsed program, with all files that it uses.
pub struct Program {
    tree: OwnedTree,
    tables: Tables,
}

impl Program {
    /// Loads the file at `path`. Each of `queries` is a body, as given to `-q`.
    pub fn load(path: &Path, queries: &[String]) -> Result<Program, Vec<LoadError>> {
        Program::load_with(path, queries, &[])
    }

    /// Like `load`, but looks for every file among the paths and texts of `memory` first.
    pub fn load_with(path: &Path, queries: &[String], memory: &[(&str, &str)]) -> Result<Program, Vec<LoadError>> {
        let mut tables = Tables::default();
        let tree = OwnedTree::try_new(Bump::new(), |arena| {
            let mut loader = Loader {
                arena,
                memory,
                tables: &mut tables,
                tree: Tree::default(),
                errors: Vec::new(),
                loaded: FxHashSet::default(),
                loading: Vec::new(),
                runs: FxHashMap::default(),
            };
            if let Err(error) = with_stack(|| loader.load(&Origin::Path(path.to_owned()), "", None)) {
                loader.errors.push(error);
            }
            for (index, query) in queries.iter().enumerate() {
                with_stack(|| loader.ask(format!("<query {}>", index + 1), query));
            }
            if loader.errors.is_empty() {
                Ok(loader.tree)
            } else {
                Err(loader.errors)
            }
        })?;
        Ok(Program { tree, tables })
    }

    /// Loads `text` as if it were the file at `path`.
    pub fn from_text(path: &str, text: &str) -> Result<Program, Vec<LoadError>> {
        Program::load_with(Path::new(path), &[], &[(path, text)])
    }

    pub fn tree(&self) -> &Tree<'_> {
        self.tree.borrow_dependent()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.tables.names.resolve(&symbol)
    }

    /// The place of a node of this program.
    pub fn place(&self, node: Node) -> &Excerpt {
        &self.tables.places[node.0 as usize - 1]
    }

    /// The places of the nodes 1, 2, and so on.
    pub fn places(&self) -> &[Excerpt] {
        &self.tables.places
    }

    pub fn files(&self) -> &[Arc<File>] {
        &self.tables.files
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Origin {
    Path(PathBuf),
    /// A module of the standard library.
    Module(String),
}

struct Loader<'a, 'l> {
    arena: &'a Bump,
    memory: &'l [(&'l str, &'l str)],
    tables: &'l mut Tables,
    tree: Tree<'a>,
    errors: Vec<LoadError>,
    /// Each file, with the prefix that it has been loaded under.
    loaded: FxHashSet<(Origin, String)>,
    /// The files whose `use` led here, and this one.
    loading: Vec<Origin>,
    /// For each predicate whose latest clause is a run of facts, that clause's position.
    runs: FxHashMap<Symbol, usize>,
}

impl<'a> Loader<'a, '_> {
    fn load(&mut self, origin: &Origin, prefix: &str, used_at: Option<&Excerpt>) -> Result<(), LoadError> {
        let refuse = |message: String| LoadError { place: used_at.cloned(), message, hint: None };
        let identity = self.identify(origin);
        if !self.loaded.insert((identity.clone(), prefix.to_owned())) {
            return Ok(());
        } else if self.loading.contains(&identity) {
            return Err(refuse("this file would hold a copy of itself".into()));
        } else if self.loading.len() > MAX_USE_DEPTH {
            return Err(refuse(format!("files use each other more than {MAX_USE_DEPTH} deep, which is the limit")));
        } else if self.tables.files.len() >= MAX_FILES {
            return Err(refuse(format!("the program loads more than {MAX_FILES} files, which is the limit")));
        }
        let file = match origin {
            Origin::Module(name) => {
                let text = ordlog_stdlib::module(name).ok_or_else(|| {
                    let modules = ordlog_stdlib::MODULES.iter().map(|module| module.0).collect::<Vec<_>>().join(", ");
                    refuse(format!("the standard library has no module `{name}`"))
                        .with_hint(format!("it has {modules}; a file of your own goes in quotes: use '{name}.dl'"))
                })?;
                self.add_file(format!("stdlib/{name}.dl"), text, None)
            }
            Origin::Path(path) => self.read(path, refuse)?,
        };
        self.loading.push(identity);
        self.statements(&file, origin, prefix);
        self.loading.pop();
        Ok(())
    }

    fn in_memory(&self, path: &Path) -> Option<usize> {
        self.memory.iter().position(|(name, _)| tidy(Path::new(name)) == tidy(path))
    }

    /// The same origin for all ways to name one file.
    fn identify(&self, origin: &Origin) -> Origin {
        match origin {
            Origin::Path(path) if self.in_memory(path).is_some() => Origin::Path(tidy(path)),
            Origin::Path(path) => Origin::Path(path.canonicalize().unwrap_or_else(|_| path.clone())),
            Origin::Module(_) => origin.clone(),
        }
    }

    fn read(&mut self, path: &Path, refuse: impl Fn(String) -> LoadError) -> Result<Arc<File>, LoadError> {
        let name = path.display().to_string();
        if let Some(index) = self.in_memory(path) {
            return Ok(self.add_file(name, self.memory[index].1, None));
        }
        let bytes = std::fs::read(path).map_err(|error| refuse(format!("cannot read {name}: {}", reason(&error))))?;
        decode(&bytes).map(|text| self.add_file(name.clone(), &text, Some(path.to_owned()))).map_err(|valid| {
            let file = self.add_file(name, &valid, Some(path.to_owned()));
            let span = file.text.len()..file.text.len();
            LoadError::new(Excerpt { file, span }, "the text is not UTF-8 from here on")
                .with_hint("save the file as UTF-8")
        })
    }

    fn add_file(&mut self, name: String, text: &str, origin: Option<PathBuf>) -> Arc<File> {
        let file = Arc::new(File::new(Node(self.tables.places.len() as u32 + 1), name, text, origin));
        self.tables.places.push(Excerpt { file: file.clone(), span: 0..0 });
        self.tables.files.push(file.clone());
        file
    }

    fn statements(&mut self, file: &Arc<File>, origin: &Origin, prefix: &str) {
        let mut offset = 0;
        while offset < file.text.len() && self.errors.len() < MAX_ERRORS {
            let nodes_before = self.tables.places.len();
            let (statement, next) = parse::statement(Builder::new(self.arena, self.tables, file, prefix, offset));
            offset = next;
            match statement {
                Ok(Statement::End) => break,
                Ok(Statement::Clause(clause)) => self.add_clause(clause, nodes_before),
                Ok(Statement::Declaration(declaration)) => self.tree.declarations.push(declaration),
                Ok(Statement::Escape(node, function)) => self.tree.escapes.push((node, function)),
                Ok(Statement::Use(used)) => self.follow(&used, origin, prefix),
                Err(error) => self.errors.push(error),
            }
            if self.errors.len() == MAX_ERRORS && !file.text[offset..].trim().is_empty() {
                let place = Excerpt { file: file.clone(), span: offset..offset };
                self.errors.push(LoadError::new(place, format!("after {MAX_ERRORS} errors, the rest was not read")));
            }
        }
    }

    fn follow(&mut self, used: &Use, user: &Origin, prefix: &str) {
        let origin = match user {
            Origin::Path(path) if used.is_path => Origin::Path(path.with_file_name("").join(used.target)),
            _ => Origin::Module(used.target.trim_end_matches(".dl").to_owned()),
        };
        let prefix = used.alias.map_or(prefix.to_owned(), |alias| format!("{prefix}{alias}::"));
        if let Err(error) = self.load(&origin, &prefix, Some(&used.place)) {
            self.errors.push(error);
        }
    }

    /// A fact that continues a run leaves only its constants, and gives its nodes back.
    fn add_clause(&mut self, clause: Clause<'a>, nodes_before: usize) {
        let Some(head) = clause.head else { return self.tree.clauses.push(clause) };
        let Some(facts) = clause.facts.as_ref().filter(|facts| !facts.parameter) else {
            self.runs.remove(&head.name.full);
            return self.tree.clauses.push(clause);
        };
        let file = |node: Node| self.tables.places[node.0 as usize - 1].file.node;
        match self.runs.get(&head.name.full).map(|&index| &mut self.tree.clauses[index]) {
            Some(Clause { head: Some(first), facts: Some(run), .. })
                if file(first.node) == file(head.node) && same_shape(first, &head) =>
            {
                run.count += 1;
                run.cells.extend(&facts.cells);
                self.tables.places.truncate(nodes_before);
            }
            _ => {
                self.runs.insert(head.name.full, self.tree.clauses.len());
                self.tree.clauses.push(clause);
            }
        }
    }

    fn ask(&mut self, name: String, body: &str) {
        let file = self.add_file(name, body, None);
        match parse::asked(Builder::new(self.arena, self.tables, &file, "", 0)) {
            Ok(clause) => self.tree.clauses.push(clause),
            Err(error) => self.errors.push(error),
        }
    }
}

fn same_shape<'a>(left: &Atom<'a>, right: &Atom<'a>) -> bool {
    let sizes = |atom: &Atom| (atom.partition().len(), atom.arguments.len());
    let keys =
        |atom: &Atom<'a>| atom.keys().iter().map(|key| (key.descending, matches!(key.term.shape, Shape::Cell(_))));
    sizes(left) == sizes(right) && keys(left).eq(keys(right))
}

/// Drops `.` and `folder/..` without asking the file system.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => drop(tidied.pop()),
            _ => tidied.push(component),
        }
    }
    tidied
}
