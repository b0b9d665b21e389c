//! Says in a user's words why a statement does not parse, and finds where the next one starts.

use super::hints::Scene;
use super::{Builder, Grammar, Rule};
use crate::source::LoadError;
use pest::error::{Error, ErrorVariant, InputLocation};
use pest::Parser;
use std::ops::Range;

/// The error, and the offset in the file at which to go on.
pub(super) fn explain(builder: &Builder, error: &Error<Rule>) -> (LoadError, usize) {
    let text = &builder.file.text[builder.offset..];
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => &positives[..],
        ErrorVariant::CustomError { .. } => &[Rule::shallow],
    };
    let before: Vec<Range<usize>> = lexemes(text, 0).map(|(_, span)| span).take_while(|span| span.start < at).collect();
    let previous = before.last().cloned().unwrap_or(at..at);
    let found = lexemes(text, at).next().map_or(at..at, |(_, span)| span);
    let scene = Scene {
        before: before.into_iter().map(|span| &text[span]).collect(),
        skipped: text.get(previous.end..at).unwrap_or(""),
        found: &text[found.clone()],
        rest: &text[at..],
        expected,
        is_in_pattern: previous.end > at && text[previous.start..at].starts_with("(#"),
    };
    let rest = scene.rest;
    let line_end = rest.find('\n').map_or(text.len(), |length| at + length);
    let after_stop = |from: usize| {
        let stop = lexemes(text, from)
            .find(|(rule, span)| *rule == Rule::stop && span.start >= at && is_last(&text[span.end..]));
        stop.map_or(text.len(), |(_, span)| span.end)
    };

    let (error, next) = if scene.expects(Rule::shallow) {
        (builder.error(at..at, "brackets nest more than 200 deep, which is the limit"), after_stop(0))
    } else if scene.expects(Rule::close_pattern) && rest.is_empty() {
        let opening = lexemes(text, 0).find(|(rule, _)| *rule == Rule::loose_pattern).map_or(0, |(_, span)| span.start);
        (builder.error(opening..opening + 2, "this pattern never ends").with_hint("close it with `#)`"), text.len())
    } else if rest.starts_with("/*") {
        (builder.error(at..at + 2, "this comment never ends").with_hint("close it with `*/`"), text.len())
    } else if matches!(scene.found, "'" | "\"") {
        let hint = r"close it with the same quote; write `\n` for a line break and `\\` for a backslash";
        let next = if text[at..line_end].trim_end().ends_with('.') { line_end } else { after_stop(line_end) };
        (builder.error(found, "this string does not end on its line").with_hint(hint), next)
    } else if rest.starts_with("//") {
        let hint = "a comment starts with `%`, and `div` divides integers";
        let next = if scene.before.is_empty() { line_end } else { after_stop(0) };
        (builder.error(at..at + 2, "`//` means nothing here").with_hint(hint), next)
    } else if scene.expects(Rule::stop) && (rest.is_empty() || scene.skipped.ends_with('\n') && starts_statement(rest))
    {
        let hint = scene.hint().filter(|_| scene.hides_code_in_a_comment()).unwrap_or("add a full stop");
        (builder.error(previous.end..previous.end, "expected `.` at the end of this statement").with_hint(hint), at)
    } else {
        let (place, what) = match rest.is_empty() {
            true => (previous.end..previous.end, "the end of the text".to_owned()),
            false => (found, describe(scene.found)),
        };
        let error = builder.error(place, format!("expected {}, found {what}", alternatives(&scene)));
        // The directives and comments of other languages end with their line.
        let next = if scene.before.is_empty() && rest.starts_with(['.', '#', '-']) { line_end } else { after_stop(0) };
        (LoadError { hint: scene.hint().map(str::to_owned), ..error }, next)
    };
    (error, builder.offset + next)
}

/// Whether a full stop before this text is likely to end a statement, unlike that of `data.csv`.
fn is_last(following: &str) -> bool {
    !following.starts_with(char::is_alphanumeric)
}

/// The lexemes from `start` on, without blanks and comments.
fn lexemes(text: &str, mut start: usize) -> impl Iterator<Item = (Rule, Range<usize>)> + '_ {
    let all = std::iter::from_fn(move || {
        let pair = Grammar::parse(Rule::lexeme, &text[start..]).ok()?.next()?;
        let span = start..start + pair.as_str().len();
        start = span.end;
        Some((pair.into_inner().next().map_or(Rule::lexeme, |kind| kind.as_rule()), span))
    });
    all.filter(|(rule, _)| *rule != Rule::blank)
}

fn starts_statement(text: &str) -> bool {
    text.starts_with(char::is_lowercase) || text.starts_with("?-")
}

fn describe(lexeme: &str) -> String {
    match lexeme.chars().next() {
        _ if lexeme.starts_with("(#") => "a pattern".to_owned(),
        Some(odd) if odd.escape_debug().len() > 2 => format!("the character U+{:04X}", u32::from(odd)),
        _ if lexeme.chars().count() > 30 => format!("`{}…`", lexeme.chars().take(30).collect::<String>()),
        _ => format!("`{lexeme}`"),
    }
}

/// Leaves out what could merely prolong the word before, such as an operator or `(`.
fn alternatives(scene: &Scene) -> String {
    use Rule::*;
    let words: &[(&[Rule], &str)] = &[
        (&[statement, next], "a fact, a rule, a query or a declaration"),
        (&[body, literal], "a predicate or a comparison"),
        (&[expression, key, position, variable, number, group, call], "a value"),
        (&[column, column_type], "a column such as `name: string`"),
        (&[heading], "a heading"),
        (&[table], "a table's name"),
        (&[separator], "a separator in quotes"),
        (&[arity], "the number of arguments"),
        (&[comma, and], "`,`"),
        (&[if_mark], "`<-`"),
        (&[as_word], "`as`"),
        (&[from_word], "`from`"),
        (&[table_word], "`table`"),
        (&[to_word], "`to`"),
        (&[sep_word], "`sep`"),
        (&[slash], "`/` and the number of arguments"),
        (&[equals], "`=`"),
        (&[colon], "`:`"),
        (&[bar], "`|`"),
        (&[close], "`)`"),
        (&[close_angle], "`>`"),
        (&[close_square], "`]`"),
        (&[close_brace], "`}`"),
        (&[stop], "`.`"),
    ];
    let is_expected = |rules: &[Rule]| rules.iter().any(|&wanted| scene.expects(wanted));
    let mut found: Vec<&str> =
        words.iter().filter(|(rules, _)| is_expected(rules)).map(|(_, phrase)| *phrase).collect();
    match found.pop() {
        Some(last) if found.is_empty() => last.to_owned(),
        Some(last) => format!("{} or {last}", found.join(", ")),
        None if scene.expects(open) => "`(`".to_owned(),
        None if scene.expects(string) => "text in quotes".to_owned(),
        None => "a name".to_owned(),
    }
}
