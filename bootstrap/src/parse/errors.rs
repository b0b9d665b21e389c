//! Says in a user's words why a statement does not parse, and finds where the next one starts.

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
    let previous = lexemes(text, 0).take_while(|(_, span)| span.start < at).last().map_or(at..at, |(_, span)| span);
    let found = lexemes(text, at).next().map_or(at..at, |(_, span)| span);
    let end = lexemes(text, 0).find(|(rule, span)| *rule == Rule::stop && span.start >= at);
    let mut next = end.map_or(text.len(), |(_, span)| span.end);
    let (before, rest) = (text[..at].trim_end(), &text[at..]);
    let skipped = text.get(previous.end..at).unwrap_or("");

    let error = if expected.contains(&Rule::shallow) {
        builder.error(at..at, "brackets nest more than 200 deep, which is the limit")
    } else if expected.contains(&Rule::close_pattern) && rest.is_empty() {
        builder.error(previous.start..previous.start + 2, "this pattern never ends").with_hint("close it with `#)`")
    } else if rest.starts_with("/*") {
        builder.error(at..at + 2, "this comment never ends").with_hint("close it with `*/`")
    } else if rest.starts_with(['\'', '"']) && found.len() == 1 {
        next = rest.find('\n').map_or(text.len(), |length| at + length);
        next = lexemes(text, next).next().filter(|_| !text[at..next].trim_end().ends_with('.')).map_or(next, |_| {
            lexemes(text, next).find(|(rule, _)| *rule == Rule::stop).map_or(text.len(), |(_, span)| span.end)
        });
        builder
            .error(found, "this string does not end on its line")
            .with_hint(r"close it with the same quote; write `\n` for a line break and `\\` for a backslash")
    } else if rest.starts_with("//") {
        next = rest.find('\n').map_or(text.len(), |length| at + length);
        builder
            .error(at..at + 2, "`//` means nothing here")
            .with_hint("a comment starts with `%`, and `div` divides integers")
    } else if expected.contains(&Rule::stop) && (rest.is_empty() || skipped.ends_with('\n') && starts_statement(rest)) {
        next = at;
        let looks_like_modulo = skipped.trim_start_matches(' ').starts_with('%') && skipped.trim_end().ends_with('.');
        builder.error(previous.end..previous.end, "expected `.` at the end of this statement").with_hint(
            if looks_like_modulo { "`%` starts a comment; the remainder is `mod`" } else { "add a full stop" },
        )
    } else {
        let (place, what) = match rest.is_empty() {
            true => (previous.end..previous.end, "the end of the text".to_owned()),
            false => (found.clone(), describe(&text[found])),
        };
        if previous.start == at && rest.starts_with(['.', '#']) {
            next = rest.find('\n').map_or(text.len(), |length| at + length);
        }
        let error = builder.error(place, format!("expected {}, found {what}", alternatives(expected)));
        LoadError { hint: hint(before, rest, expected).map(str::to_owned), ..error }
    };
    (error, builder.offset + next)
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
fn alternatives(expected: &[Rule]) -> String {
    use Rule::*;
    let words: &[(&[Rule], &str)] = &[
        (&[statement, next], "a fact, a rule, a query or a declaration"),
        (&[body, literal], "a predicate or a comparison"),
        (&[expression, key, position, variable, number, group, call], "a value"),
        (&[column, column_type], "a column such as `name: string`"),
        (&[heading], "a heading"),
        (&[path], "a path in quotes"),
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
    let is_expected = |rules: &[Rule]| rules.iter().any(|wanted| expected.contains(wanted));
    let mut found: Vec<&str> =
        words.iter().filter(|(rules, _)| is_expected(rules)).map(|(_, phrase)| *phrase).collect();
    match found.pop() {
        Some(last) if found.is_empty() => last.to_owned(),
        Some(last) => format!("{} or {last}", found.join(", ")),
        None if expected.contains(&open) => "`(`".to_owned(),
        None => "a name".to_owned(),
    }
}

fn hint(before: &str, rest: &str, expected: &[Rule]) -> Option<&'static str> {
    let starts = |words: &[&str]| words.iter().any(|word| rest.starts_with(word));
    let at_start = expected.contains(&Rule::statement) || expected.contains(&Rule::next);
    let in_pattern = before.rfind("(#") > before.rfind("#)");
    Some(match () {
        _ if starts(&[".decl", ".type"]) => {
            "predicates need no declaration; data comes from `input edge(number, number).`"
        }
        _ if starts(&[".input"]) => "write `input edge(number, number).`",
        _ if starts(&[".output", ".printsize"]) => "write `export path/2.`, or a query such as `?- path(X, Y).`",
        _ if starts(&["#include"]) => "write `use 'file.dl'.`",
        _ if at_start && starts(&["#", "--"]) => "a comment starts with `%`",
        _ if at_start && rest.starts_with(char::is_uppercase) => "a predicate's name starts with a small letter",
        _ if starts(&["‘", "’", "“", "”", "`"]) => "a string stands in straight quotes, ' or \"",
        _ if in_pattern => "to print `<$`, `<#` or `#)` as text, write `<$'<#'>`",
        _ if starts(&["(#", "#"]) => "a pattern stands in a head, as its only argument: `p(# text #)`",
        _ if starts(&[";", "||"]) => "for \"or\", write one rule for each alternative",
        _ if starts(&["="]) && before.ends_with('=') => "equality is a single `=`",
        _ if starts(&["="]) && expected.contains(&Rule::if_mark) => "a function is defined with `<=` or `>=`",
        _ if starts(&["<"]) && expected.contains(&Rule::if_mark) => "the `<` of an order touches the predicate's name",
        _ if starts(&["["]) && expected.contains(&Rule::if_mark) => {
            "positions are read in a body; a head has a key: `p<Key>(…)`"
        }
        _ if starts(&["@"]) => "`@` stands only as a whole key element",
        _ if starts(&[":"]) || expected.contains(&Rule::colon) => {
            "aggregates are written `count { p(X) }` and `sum { X : p(X) }`"
        }
        _ if starts(&["("]) && before.ends_with(|last: char| last.is_alphanumeric()) => {
            "a predicate's name starts with a small letter"
        }
        _ if expected.contains(&Rule::and) && starts_statement(rest) => {
            "a comma or a full stop may be missing before this"
        }
        _ => return None,
    })
}
