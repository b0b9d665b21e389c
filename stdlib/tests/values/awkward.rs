//! Seeded values from the edges of every range, as cells of `Facts::data`.

use fastrand::Rng;

const NUMBERS: &str = "0 1 -1 2 -2 3 7 -7 10 63 64 99999999 100000000 1073741823 1073741824 -1073741824 -1073741825 \
    4294967296 9007199254740992 9007199254740993 -9007199254740993 9223372036854775807 -9223372036854775808 \
    9223372036854775808 -9223372036854777856 0.5 -0.5 1.5 2.5 -2.5 0.1 0.49999999999999994 4503599627370495.5 \
    1e21 1e20 1e-6 1e-7 5e-324 2.2250738585072014e-308 1.7976931348623157e308 -1.7976931348623157e308";

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "a", "ab", "Z", " ", "  ", "\t", "\n", "\r", "\u{b}", "\u{8}", "\u{1b}", "\u{7f}", "\u{85}", "\0", "é", "e\u{301}", "€", "語",
    "😀", "\u{feff}", "\u{2028}", "'", "\"", "\\", "<", "</", "<!", ">", "&", ",", ";", "|", "=", "+", "-", "@", "%", "$x",
    "`id`", "*", "~", "--", "sep=", "nil", "1", "007", ".", "5", "e", "E3", "e999", "inf", "NaN", "sixteen bytes ok",
];

pub fn text(random: &mut Rng) -> String {
    let most = if random.u8(..20) == 0 { 60 } else { 5 };
    (0..random.usize(..most)).map(|_| FRAGMENTS[random.usize(..FRAGMENTS.len())]).collect()
}

pub fn string(random: &mut Rng) -> String {
    format!("'{}", text(random).replace('\\', "\\\\").replace('\t', "\\t").replace('\n', "\\n"))
}

pub fn number(random: &mut Rng) -> String {
    let double = f64::from_bits(random.u64(..));
    match random.u8(..8) {
        0 => random.i64(-9..30).to_string(),
        1 => (random.i64(..) >> random.u8(..64)).to_string(),
        2 if double.is_finite() => format!("{double:e}"),
        3 => format!("{}e{}", random.i64(-99_999..99_999), random.i8(-12..22)),
        // Among these are the doubles that lie halfway between two shortest forms.
        4 => format!("{:e}", (random.i64(..) >> random.u8(10..64)) as f64 / (1u64 << random.u8(..30)) as f64),
        _ => random.choice(NUMBERS.split(' ').collect::<Vec<_>>()).unwrap().to_string(),
    }
}

/// Mostly what `kind` asks for (`n` a number, `s` a string, `c` a count, `?` any), and now and then anything.
pub fn cell(random: &mut Rng, kind: char) -> String {
    match kind {
        // Counts between these and the huge ones would spend the test's time on filling memory.
        'c' => match random.u8(..10) {
            0 => random.choice(["'3", "1.5", "1100", "9223372036854775807", "-9223372036854775808"]).unwrap().into(),
            _ => random.i8(-3..25).to_string(),
        },
        'n' if random.u8(..20) > 0 => number(random),
        's' if random.u8(..20) > 0 => string(random),
        _ if random.bool() => number(random),
        _ => string(random),
    }
}
