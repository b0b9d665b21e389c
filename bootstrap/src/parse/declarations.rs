//! The statements that start with a keyword.

use super::{choose, first, span, Builder, Pair, Parsed, Rule, Statement, Use};
use crate::syntax::{Column, Declaration};
use std::ops::Range;

impl<'a> Builder<'a, '_> {
    pub(super) fn use_file(&mut self, pair: Pair, whole: Range<usize>) -> Parsed<Use<'a>> {
        let parts: Vec<Pair> = pair.into_inner().collect();
        let is_path = parts[1].as_rule() == Rule::string;
        let target = self.text(parts[1].clone())?;
        let alias = parts.get(3).map(|alias| self.text(alias.clone())).transpose()?;
        if !is_path && alias.is_none() {
            return Err(self
                .error(whole, "a module of the standard library needs a prefix")
                .with_hint(format!("write `use {target} as {target}.`, or `use '{target}.dl'.` for a file")));
        }
        Ok(Use { place: self.excerpt(whole), target, is_path, alias })
    }

    pub(super) fn escape(&mut self, pair: Pair, whole: Range<usize>) -> Statement<'a> {
        let function = pair.into_inner().nth(1).map_or("", |name| name.as_str());
        Statement::Escape(self.node(whole), self.arena.alloc_str(function))
    }

    pub(super) fn declaration(&mut self, pair: Pair, whole: Range<usize>) -> Parsed<Declaration<'a>> {
        let keyword = first(pair.clone()).as_str();
        let kind = choose(keyword, &["ordered", "ordered_set", "open", "input"]).unwrap_or("export");
        let (mut name, mut arity, mut columns, mut path, mut table) = ("", None, Vec::new(), None, None);
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::name => name = part.as_str(),
                Rule::arity => arity = Some(part.as_str().parse().unwrap_or(usize::MAX)),
                Rule::column => columns.push(self.column(part)?),
                Rule::heading => columns.push(Column { heading: self.filled(part, "heading")?, kind: "" }),
                Rule::path => path = Some(self.filled(part, "path")?),
                Rule::table => table = Some(self.filled(part, "table name")?),
                _ => {}
            }
        }
        let arity = arity.unwrap_or(columns.len());
        self.check_arity(arity, "arguments", whole.clone())?;
        if columns.iter().any(|column| column.heading.is_empty() != columns[0].heading.is_empty()) {
            return Err(self
                .error(whole, "some columns of this input have a heading and some have none")
                .with_hint("name every column if the file has a header, and none if it has not"));
        }
        if kind == "export" {
            columns.resize(arity, Column::default());
        }
        let (name, columns) = (self.name(name), self.arena.alloc_slice_copy(&columns));
        Ok(Declaration { node: self.node(whole), kind, name, arity, columns, path, table })
    }

    fn column(&self, pair: Pair) -> Parsed<Column<'a>> {
        let mut column = Column::default();
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::heading => column.heading = self.filled(part, "heading")?,
                Rule::column_type => {
                    column.kind = choose(part.as_str(), &["number", "number?", "string"]).ok_or_else(|| {
                        self.error(span(&part), format!("`{}` is not a column type", part.as_str()))
                            .with_hint("a column is `number`, `number?` or `string`, as in `name: string`")
                    })?
                }
                _ => {}
            }
        }
        Ok(column)
    }

    /// The facts say "not written" with the empty string, so that cannot be written.
    fn filled(&self, pair: Pair, what: &str) -> Parsed<&'a str> {
        match self.text(pair.clone())? {
            "" => Err(self.error(span(&pair), format!("this {what} is empty"))),
            text => Ok(text),
        }
    }
}
