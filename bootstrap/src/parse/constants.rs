//! Numbers and strings.

use super::{first, span, Builder, Pair, Parsed, Rule};
use crate::syntax::Constant;
use ordlog_stdlib::runtime::Number;

impl<'a> Builder<'a, '_> {
    pub(super) fn number(&self, pair: &Pair) -> Parsed<Constant<'a>> {
        let text = pair.as_str().replace([' ', '\t'], "");
        match Number::parse(&text) {
            Some(Number::Integer(integer)) if text.contains(['.', 'e', 'E']) || text.parse() == Ok(integer) => {
                Ok(Constant::Integer(integer))
            }
            // Large doubles print as digits, and must read back. Other digits would be rounded in silence.
            Some(Number::Double(double)) if text.contains(['.', 'e', 'E']) || double.to_string() == text => {
                Ok(Constant::Double(double))
            }
            Some(_) => Err(self
                .error(span(pair), "this integer does not fit in 64 bits")
                .with_hint("add `.0` for the nearest double, or put it in quotes to keep its digits")),
            None => Err(self.error(span(pair), "this number is too large, even for a double")),
        }
    }

    /// The text of a quoted string or a bare word, or of a rule that holds just that.
    pub(super) fn text(&self, pair: Pair) -> Parsed<&'a str> {
        match pair.as_rule() {
            Rule::string => self.unquote(&pair),
            Rule::name | Rule::variable => Ok(self.arena.alloc_str(pair.as_str())),
            _ => self.text(first(pair)),
        }
    }

    fn unquote(&self, pair: &Pair) -> Parsed<&'a str> {
        let quoted = pair.as_str();
        let quote = char::from(quoted.as_bytes()[0]);
        let mut rest = &quoted[1..quoted.len() - 1];
        let mut text = bumpalo::collections::String::with_capacity_in(rest.len(), self.arena);
        while let Some(at) = rest.find(['\\', quote]) {
            text.push_str(&rest[..at]);
            rest = &rest[at..];
            let escaped = if rest.starts_with(quote) { Some((quote, 2)) } else { unescape(rest) };
            let Some((character, length)) = escaped else {
                let start = pair.as_span().end() - 1 - rest.len();
                let escape: String = rest.chars().take(2).collect();
                return Err(self
                    .error(start..start + escape.len(), format!("`{escape}` starts no valid escape"))
                    .with_hint(r#"write `\\` for a backslash; the other escapes are \n \t \r \' \" and \u{e9}"#));
            };
            text.push(character);
            rest = &rest[length..];
        }
        text.push_str(rest);
        Ok(text.into_bump_str())
    }
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
fn unescape(text: &str) -> Option<(char, usize)> {
    match text.chars().nth(1)? {
        'n' => Some(('\n', 2)),
        't' => Some(('\t', 2)),
        'r' => Some(('\r', 2)),
        same @ ('\\' | '\'' | '"') => Some((same, 2)),
        'u' => {
            let (digits, _) = text.strip_prefix("\\u{")?.split_once('}')?;
            let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
            Some((char::from_u32(code)?, digits.len() + "\\u{}".len()))
        }
        _ => None,
    }
}
