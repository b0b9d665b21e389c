//! Both runtimes read any table alike, broken ones included.

use super::{case_of, pick, read_everywhere};
use fastrand::Rng;

#[rustfmt::skip]
const NUMBERS: &[&str] = &[
    "0", "7", "-12", "+3", "007", "12345678", "123456789", "1073741824", " 5 ", "\u{A0}5\u{A0}", "2.5", "2,5", "1.234", "1,234", "-0.0",
    ".5", "5.", "1e3", "1,5E-7", "1e", "1e999", "0.1234567890123456789", "9007199254740993.0", "9223372036854775807",
    "9223372036854775808", "-9223372036854775809", "100000000000000000000", "1,234.5", "1 000", "", "NA", "null", "nil",
];
#[rustfmt::skip]
const STRINGS: &[&str] = &[
    "a", "name", "Size", "", " ", "two words", "a rather longer string", "é", "Straße", "€€€€", "Привет", "😀", "a,b", "a;b", "a|b",
    "a\tb", "a\nb", "a\r\nb", "\"", "5\" nail", "\"so\" it is", "\0", "\u{1A}", "\u{FEFF}", "sep=;", "{\"a\": 1}",
];
const HEADINGS: &[&str] = &["name", "NAME", "Size", " base  Pay", "größe", "GRÖSSE", "ΌΝΟΜΑ", "όνομα", "İl", "x,y"];

fn encoded(random: &mut Rng, text: &str) -> Vec<u8> {
    let marked = format!("{}{text}", pick(random, &["\u{FEFF}", ""]));
    match random.u8(..12) {
        0 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => text.chars().map(|character| character as u8).collect(),
        3 => marked.into_bytes(),
        _ => text.into(),
    }
}

fn table(random: &mut Rng) -> Vec<u8> {
    let kinds: Vec<char> = (0..random.usize(1..=4)).map(|_| *pick(random, &['n', 'o', 's', 's'])).collect();
    let mut headings = HEADINGS.to_vec();
    random.shuffle(&mut headings);
    let (is_named, ending) = (random.bool(), *pick(random, &["\n", "\n", "\r\n", "\r"]));
    let (format, separator) = *pick(
        random,
        &[('f', "\t"), ('t', "\t"), ('c', ","), ('c', ";"), ('t', ";"), ('u', ","), ('u', "\t"), ('c', "|")],
    );
    let mut declaration = format!("{format}{}", pick(random, &["", "#"]));
    for (kind, heading) in kinds.iter().zip(&headings) {
        declaration += &format!("|{kind}{}", if is_named { heading } else { "" });
    }

    let mut lines: Vec<Vec<&str>> = Vec::new();
    let (spare, wildness) = (usize::from(is_named) * random.usize(..2), random.usize(2..40));
    if is_named && random.u8(..4) == 0 {
        lines.push((0..random.usize(..4)).map(|_| *pick(random, STRINGS)).collect());
    }
    if is_named || random.u8(..20) == 0 {
        lines.push(headings[..kinds.len() + spare].to_vec());
    }
    for _ in 0..random.usize(..8) {
        let cell = |kind: &char| match (kind, random.usize(..wildness)) {
            ('s', 0..=3) => *pick(random, STRINGS),
            ('s', _) => *pick(random, &STRINGS[..8]),
            (_, 0..=3) => *pick(random, NUMBERS),
            (_, _) => *pick(random, &NUMBERS[..8]),
        };
        lines.push(kinds.iter().chain(&['s'][..spare]).map(cell).collect());
        if random.u8(..8) == 0 {
            lines.push(vec![""; random.usize(..5)]);
        }
    }

    let mut text = if random.u8(..12) == 0 { format!("sep={separator}{ending}") } else { String::new() };
    let padding = if random.u8(..12) == 0 { separator } else { "" };
    for line in lines {
        let written = |cell: &str| {
            let needs_quotes = cell.contains(['"', '\n']) || cell.contains(separator);
            let is_quoted = format != 'f' && needs_quotes != (random.usize(..wildness) == 0);
            if is_quoted {
                format!("\"{}\"", cell.replace('"', "\"\""))
            } else {
                cell.to_string()
            }
        };
        text += &(line.into_iter().map(written).collect::<Vec<_>>().join(separator) + padding + ending);
    }
    let mut file = encoded(random, &text);
    match random.u8(..10) {
        0 => file.truncate(random.usize(..=file.len())),
        1 => file.insert(random.usize(..=file.len()), *pick(random, b"\"\n\r,;\t\0\x81\xD8\xE9")),
        _ => {}
    }
    case_of(&declaration, &file)
}

#[test]
fn random_tables_give_the_same_rows_or_the_same_message() {
    let mut random = Rng::with_seed(1);
    let cases: Vec<Vec<u8>> = (0..4000).map(|_| table(&mut random)).collect();
    let refused = read_everywhere(&cases).iter().filter(|answer| answer.starts_with("t:")).count();
    assert!((800..3200).contains(&refused), "{refused} of 4000 are refused, so one side is hardly tested");
}

#[test]
fn headings_lose_their_case_alike() {
    let letters = ('A'..='\u{4FF}').chain('\u{1E00}'..='\u{1EFF}').filter(|letter| letter.is_uppercase());
    let case = |letter: char| case_of(&format!("t|n{}", letter.to_lowercase()), format!("{letter}\n1\n").as_bytes());
    let found = read_everywhere(&letters.map(case).collect::<Vec<_>>()).iter().filter(|rows| *rows == "1;").count();
    assert!(found > 350, "only {found} capitals match their small letters");
}

#[test]
fn long_files_keep_their_order_and_their_line_numbers() {
    let row = |number: usize| format!("{number},\"line\r\n{}\"\r\n", "é😀".repeat(number % 5));
    let expected = |number: usize| format!("{},{number},<line\r\n{}>;", number + 1, "é😀".repeat(number % 5));
    let clean: String = (0..12_000).map(row).collect();
    let broken = clean.clone() + "x,y\r\n" + &clean + "z\r\n";
    let wide: Vec<u8> = clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let answers = read_everywhere(&[clean.as_bytes(), &wide, broken.as_bytes()].map(|file| case_of("c#|n|s", file)));
    let rows: String = (0..12_000).map(expected).collect();
    assert!(answers[0] == rows && answers[1] == rows);
    assert_eq!(answers[2], "t:24001: error: column 1 holds 'x', which is not a number");
}

#[test]
fn a_cell_may_be_longer_than_any_block() {
    let cell = "a line, \"quoted\"\nanother; plain\n".repeat(20_000);
    let quoted = format!("\"{}\"", cell.replace('"', "\"\""));
    let (first, second) = (format!("{quoted}\t1\nb\t2\n"), format!("a,{quoted}\nb,c\n"));
    let answers = read_everywhere(&[case_of("t|s|n", first.as_bytes()), case_of("c|s|s", second.as_bytes())]);
    assert!(answers == [format!("<{cell}>,1;<b>,2;"), format!("<a>,<{cell}>;<b>,<c>;")]);
}
