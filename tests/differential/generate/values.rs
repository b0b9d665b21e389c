//! The values of one program. They are few, so that joins match and keys tie.

use crate::dice::Dice;

/// What a column or a variable can hold. Expressions follow these kinds, and so never fault.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// An integer from 0, mostly below `Values::nodes`.
    Node,
    /// A number far from overflow.
    Number,
    Text,
    Any,
}

impl Kind {
    pub fn holds(self, other: Kind) -> bool {
        self == other || self == Kind::Any || (self, other) == (Kind::Number, Kind::Node)
    }
}

#[rustfmt::skip]
const NUMBERS: &[&str] = &[
    "0", "1", "2.0", "-1", "-7", "10", "255", "0.5", "-0.25", "0.1", "2.50", "1e-7", "1e3", "-0.0", "123456.789",
    // The edges of the integers that a value holds inline, and of 32 bits.
    "1073741823", "1073741824", "-1073741824", "-1073741825", "2147483648", "4294967295", "-5000000000",
];

#[rustfmt::skip]
const EXTREMES: &[&str] = &[
    "9223372036854775807", "-9223372036854775808", "9007199254740993", "9007199254740992.0", "9.3e18", "-9.3e18",
    "1e21", "1e300", "-1e300", "5e-324", r"'a\u{0}b'", r"'\u{0}'",
];

#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "a", "b", "ab", "nil", "true", "false", "''", "' '", "'A'", "'10'", "'2'", "'-1.5'", "' a '", "'é'", "'größe'", "'日本'",
    r"'\u{1F600}'", r"'\u{FFFD}'", r"'\u{202E}'", r"'\u{7}1'", r"'a\tb'", r"'a\nb'", r"'\n'", r"'a\n'", r"'\r'", r"'\\'",
    "'Joe''s'", r#"'"q"'"#, "'<b>&'", "'*/ ??/'", "'%s {}'", r##"')" "#'"##, "'=1,2'", "'#)'",
    "'a long common prefix, 1'", "'a long common prefix, 2'",
];

pub struct Values {
    pub nodes: usize,
    /// A second kind with a value for each node, in a large program.
    wide: Option<Kind>,
    /// What a wide number is, after its node: dense, scattered, beyond 32 bits, or fractional.
    scale: &'static str,
    numbers: Vec<&'static str>,
    texts: Vec<&'static str>,
    extreme: &'static str,
}

impl Values {
    pub fn new(dice: &Dice) -> Self {
        let large = dice.percent(15);
        Values {
            nodes: if large { dice.pick(&[12, 40, 70, 130, 130, 1000, 3000]) } else { dice.within(3..=6) },
            wide: large.then(|| dice.pick(&[Kind::Number, Kind::Text])),
            scale: dice.pick(&["- 30", "* 67", "* 20000003", "/ 4"]),
            numbers: dice.several(3..=4, || dice.pick(NUMBERS)),
            texts: dice.several(3..=4, || dice.pick(TEXTS)),
            extreme: dice.pick(EXTREMES),
        }
    }

    pub fn large(&self) -> bool {
        self.wide.is_some()
    }

    pub fn is_wide(&self, kind: Kind) -> bool {
        self.wide.is_some_and(|wide| kind == wide || kind == Kind::Node)
    }

    /// About how many values of this kind there are.
    pub fn count(&self, kind: Kind) -> f64 {
        if kind == Kind::Node || self.is_wide(kind) {
            self.nodes as f64
        } else {
            4.0
        }
    }

    pub fn constant(&self, dice: &Dice, kind: Kind) -> String {
        match kind {
            Kind::Node => dice.below(self.nodes).to_string(),
            Kind::Number => dice.pick(&self.numbers).to_owned(),
            Kind::Text => dice.pick(&self.texts).to_owned(),
            Kind::Any if dice.percent(15) => self.extreme.to_owned(),
            Kind::Any => self.constant(dice, dice.pick(&[Kind::Node, Kind::Number, Kind::Text, Kind::Text])),
        }
    }

    /// The value of a wide kind that stands for `node`.
    pub fn of_node(&self, kind: Kind, node: &str) -> String {
        match kind {
            Kind::Number => format!("({node}) {}", self.scale),
            Kind::Text => format!("n ++ {node}"),
            _ => node.to_owned(),
        }
    }

    /// The quoting functions that take all these values.
    pub fn quotings(&self) -> &'static [&'static str] {
        let all = &["html", "json", "csv", "url", "sql", "shell"];
        if self.extreme.contains("{0}") {
            &all[..4]
        } else {
            all
        }
    }
}
