//! Errors and warnings about a program, shown with the line that they are about.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use ordlog_bootstrap::{Excerpt, LoadError};
use serde_json::json;

/// A longer line is not shown. A machine wrote it, and may have put thousands of errors in it.
const LONGEST_LINE: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

pub struct Diagnostic {
    pub severity: Severity,
    /// None if the program's own file cannot be read.
    pub place: Option<Excerpt>,
    pub message: String,
    pub hint: Option<String>,
}

impl From<LoadError> for Diagnostic {
    fn from(LoadError { place, message, hint }: LoadError) -> Self {
        Diagnostic { severity: Severity::Error, place, message, hint }
    }
}

impl Diagnostic {
    fn group(&self) -> Group<'_> {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        Group::with_title(level.primary_title(&self.message))
            .elements(self.place.iter().map(first_line))
            .elements(self.hint.iter().map(|hint| Level::HELP.with_name("hint").message(hint)))
    }

    fn json(&self) -> serde_json::Value {
        let start = self.place.as_ref().map(Excerpt::line_and_column);
        let end = self.place.as_ref().map(|place| place.file.line_and_column(place.span.end));
        json!({
            "severity": if self.severity == Severity::Error { "error" } else { "warning" },
            "file": self.place.as_ref().map(|place| &place.file.path),
            "line": start.map(|(line, _)| line),
            "column": start.map(|(_, column)| column),
            "end_line": end.map(|(line, _)| line),
            "end_column": end.map(|(_, column)| column),
            "message": self.message,
            "hint": self.hint,
        })
    }
}

/// The line in which a place starts, with the place marked.
fn first_line(place: &Excerpt) -> Element<'_> {
    let Excerpt { file, span } = place;
    let start = file.text[..span.start].rfind('\n').map_or(0, |at| at + 1);
    let line = file.text[start..].lines().next().unwrap_or_default();
    let (number, column) = place.line_and_column();
    if line.len() > LONGEST_LINE {
        return Origin::path(&file.path).line(number).char_column(column).into();
    }
    let marked = span.start - start..line.len().min(span.end - start);
    let snippet = Snippet::source(line).path(&file.path).line_start(number);
    snippet.annotation(AnnotationKind::Primary.span(marked)).into()
}

/// For people, with an empty line between two diagnostics.
pub fn render(diagnostics: &[Diagnostic], colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let reports: Vec<String> = diagnostics.iter().map(|diagnostic| renderer.render(&[diagnostic.group()])).collect();
    reports.join("\n\n")
}

/// For editors and CI.
pub fn json(diagnostics: &[Diagnostic]) -> String {
    format!("{:#}\n", diagnostics.iter().map(Diagnostic::json).collect::<serde_json::Value>())
}
