//! Guesses what was meant by text that does not parse. Most guesses are habits from Prolog, SQL and Soufflé.

use super::Rule;

/// What stands around a parse error.
pub struct Scene<'t> {
    /// The lexemes of the statement before the error.
    pub before: Vec<&'t str>,
    /// The blanks and comments between the last of them and the error.
    pub skipped: &'t str,
    /// The lexeme at the error, and all text from there on.
    pub found: &'t str,
    pub rest: &'t str,
    pub expected: &'t [Rule],
    pub is_in_pattern: bool,
}

const AGGREGATES: &str = "aggregates are written `count { p(X) }` and `sum { X : p(X) }`";
const GROUPS: &str = "brackets do not group literals; give them a rule of their own";
const NEGATION: &str = "negation is written `not p(X)`";
const OR: &str = "for \"or\", write one rule for each alternative";
const RULES: &str = "a rule is written `head(X) <- body(X).`";
const SMALL_LETTER: &str = "the name of a predicate starts with a small letter";

impl Scene<'_> {
    pub fn hint(&self) -> Option<&'static str> {
        match () {
            _ if self.starts(&["‘", "’", "“", "”", "`"]) => Some("a string stands in straight quotes, ' or \""),
            _ if self.hides_code_in_a_comment() => Some("`%` starts a comment; the remainder is `mod`"),
            _ if self.before.is_empty() => self.at_start(),
            _ if self.is_in_pattern => Some(self.in_pattern()),
            _ => self.in_declaration().or_else(|| self.about_a_sign()).or_else(|| self.about_a_word()),
        }
    }

    pub fn expects(&self, wanted: Rule) -> bool {
        self.expected.contains(&wanted)
    }

    /// As in `Y = X % 2.`
    pub fn hides_code_in_a_comment(&self) -> bool {
        let comment = self.skipped.trim_start_matches(' ').strip_prefix('%').and_then(|text| text.lines().next());
        comment.is_some_and(|line| line.trim_end().ends_with('.') && !line.trim_start().starts_with(char::is_lowercase))
            && self.previous() != ")"
    }

    fn previous(&self) -> &str {
        self.before.last().unwrap_or(&"")
    }

    fn starts(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.rest.starts_with(text))
    }

    fn at_start(&self) -> Option<&'static str> {
        Some(match () {
            _ if self.starts(&[".decl", ".type"]) => {
                "predicates need no declaration; data comes from `input edge(number, number).`"
            }
            _ if self.starts(&[".input"]) => "write `input edge(number, number).`",
            _ if self.starts(&[".output", ".printsize"]) => {
                "write `export path/2.`, or a query such as `?- path(X, Y).`"
            }
            _ if self.starts(&["#include"]) => "write `use 'file.dl'.`",
            _ if self.starts(&["#", "--"]) => "a comment starts with `%`",
            _ if self.found == "SELECT" => "a query is written `?- emp(Name, _).`",
            _ if self.found.starts_with(char::is_uppercase) => SMALL_LETTER,
            _ => return None,
        })
    }

    fn in_pattern(&self) -> &'static str {
        match () {
            _ if self.found.starts_with(char::is_uppercase) && self.expected == [Rule::name] => {
                "a value is inserted with `<$X>`"
            }
            _ if self.expects(Rule::separator) => "write `<#item sep ', '>`",
            _ => "to print `<$`, `<#` or `#)` as text, insert it as a string: `<$'<#'>`",
        }
    }

    fn in_declaration(&self) -> Option<&'static str> {
        Some(match self.before[..] {
            ["import" | "include"] => "write `use 'file.dl'.`",
            ["output"] if self.found.starts_with(char::is_alphabetic) => {
                "write `export path/2.`, or a query such as `?- path(X, Y).`"
            }
            ["select"] => "a query is written `?- emp(Name, _).`",
            ["param" | "input" | "export" | "open" | "ordered"] if self.found.starts_with(char::is_uppercase) => {
                SMALL_LETTER
            }
            ["ordered" | "ordered_set" | "open", _] if self.expects(Rule::slash) => {
                "write the name and the arity, as in `p/2`"
            }
            [":", "-", "dynamic"] => "a predicate that may have no rules is declared `open p/1.`",
            _ => return None,
        })
    }

    fn about_a_sign(&self) -> Option<&'static str> {
        let (previous, in_head) = (self.previous(), self.expects(Rule::if_mark));
        let follows =
            |signs: &[&str]| self.skipped.is_empty() && signs.iter().any(|sign| self.before.concat().ends_with(sign));
        let has_aggregate = self.before.iter().any(|word| ["count", "sum", "min", "max", "avg"].contains(word));
        Some(match self.found {
            "=" if follows(&["\\=", "!="]) => "inequality is written `!=`",
            "=" | ":" if follows(&["="]) => "equality is a single `=`",
            ">" if follows(&["="]) => "write `>=`",
            "=" if in_head => "a function is defined with `<=` or `>=`",
            ":" | "-" if in_head => RULES,
            "," if in_head => "a rule has one head, and each fact ends with a full stop",
            "<" if in_head => "the `<` of an order touches the predicate's name",
            "[" if in_head => "positions are read in a body; a head has a key: `p<Key>(…)`",
            "?" if in_head => "a query is written `?- p(X).`",
            ";" if in_head => "a statement ends with a full stop",
            "[" if previous == ")" => "positions stand before the arguments: `p[1](X)`",
            "[" => "there are no lists; an ordered predicate does their job",
            "<" | ">" if self.expects(Rule::and) => "write two comparisons, as in `0 < X, X < 3`",
            "|" if self.starts(&["||"]) && previous != ")" => "`++` joins text",
            ";" | "|" if self.expects(Rule::and) => OR,
            "," if self.expects(Rule::close) && !self.expects(Rule::comma) => GROUPS,
            "." | "," if previous == "!" => "there is no cut: the order of rules does not matter",
            "~" if self.expects(Rule::literal) || self.expects(Rule::body) => NEGATION,
            "^" if self.expects(Rule::operator) => "a power is written `pow(X, 2)`",
            "*" if previous == "*" => "a power is written `pow(X, 2)`",
            "." if self.rest[1..].starts_with(|next: char| next.is_ascii_digit()) => "write a digit before the point",
            "@" => "`@` stands only as a whole key element",
            ":" if self.before.windows(2).any(|pair| pair == ["count", "{"]) => "`count` takes no value before a colon",
            ":" if self.expects(Rule::close) => "arguments go by position, not by name",
            "(" if previous.starts_with(char::is_uppercase) && self.expects(Rule::and) => SMALL_LETTER,
            _ if self.starts(&["(#", "#"]) => "a pattern stands in a head, as its only argument: `p(# text #)`",
            _ if has_aggregate && (self.starts(&[":", "*"]) || self.expects(Rule::colon)) => AGGREGATES,
            _ => return None,
        })
    }

    fn about_a_word(&self) -> Option<&'static str> {
        let previous = self.previous();
        Some(match self.found.to_lowercase().as_str() {
            word if !word.starts_with(char::is_alphabetic) => return None,
            _ if ["count", "sum", "min", "max", "avg"].contains(&previous) => AGGREGATES,
            _ if previous == "NOT" => NEGATION,
            "or" => OR,
            "and" => "\"and\" is written `,`",
            "if" => RULES,
            "like" => "text is matched with `contains`, `starts_with` and `ends_with`",
            "in" => "list the values as facts of a predicate, and read that",
            "null" => "a missing number is `nil`: write `X = nil` or `X != nil`",
            "desc" | "asc" => "keys ascend, unless `^` precedes them: `p<^X>`",
            _ if previous.starts_with('\'') && self.skipped.is_empty() => "double a quote inside a string: 'it''s'",
            _ if previous.starts_with(char::is_lowercase) && self.expects(Rule::close) => {
                "text with a space in it stands in quotes"
            }
            _ if self.expects(Rule::and) => "a comma or a full stop may be missing before this",
            _ if self.expects(Rule::if_mark) && previous == ")" => "a full stop may be missing before this",
            _ => return None,
        })
    }
}
