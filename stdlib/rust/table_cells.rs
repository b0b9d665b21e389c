//! What a cell means, and what the cells together say about the file's encoding and decimal mark.

use super::plan::Column;
use super::table_encoding::show_cell;
use super::{show_text, Number};

/// A feature of a cell that could be read in two ways, or that settles how others are read.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Trait {
    Utf8,
    Windows1252,
    Point,
    Comma,
    /// As in `1.234`, where it might separate thousands.
    DoubtfulPoint,
    DoubtfulComma,
}

/// Why a cell is no number.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum NotNumber {
    Missing,
    Text,
    Grouped,
    TooLarge,
}

/// Digits that a double holds exactly.
const EXACT_DIGITS: usize = 15;

fn trimmed(mut cell: &[u8]) -> &[u8] {
    loop {
        cell = match cell {
            [b' ' | b'\t' | 0xA0, rest @ ..] | [0xC2, 0xA0, rest @ ..] => rest,
            [rest @ .., 0xC2, 0xA0] => rest,
            [rest @ .., b' ' | b'\t'] | [rest @ .., 0xA0] => rest,
            _ => return cell,
        }
    }
}

fn leading_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

fn why_not_number(cell: &[u8]) -> NotNumber {
    let (first, rest) = leading_digits(cell.strip_prefix(b"-").unwrap_or(cell));
    if ["", "NA", "N/A", "NULL", "nil"].iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes())) {
        NotNumber::Missing
    } else if (1..=3).contains(&first.len())
        && rest.iter().all(|byte| b"0123456789.,' ".contains(byte))
        && rest.get(1..).is_some_and(|group| leading_digits(group).0.len() == 3)
    {
        NotNumber::Grouped
    } else {
        NotNumber::Text
    }
}

/// Reads a number with a decimal point or comma, and tells which it has.
pub fn read_number(cell: &[u8]) -> Result<(Number, Option<Trait>), NotNumber> {
    let cell = trimmed(cell);
    let signs = usize::from(matches!(cell.first(), Some(b'+' | b'-')));
    let (whole, rest) = leading_digits(&cell[signs..]);
    let mark = rest.first().copied().filter(|&byte| byte == b'.' || byte == b',');
    let (fraction, exponent) = leading_digits(&rest[usize::from(mark.is_some())..]);
    let has_digits = if mark == Some(b',') { whole.len().min(fraction.len()) } else { whole.len() + fraction.len() };
    if has_digits == 0 || !matches!(exponent.first(), None | Some(b'e' | b'E')) {
        return Err(why_not_number(cell));
    }
    let doubtful = fraction.len() == 3 && exponent.is_empty() && (1..=3).contains(&whole.len()) && whole[0] != b'0';
    let seen = mark.map(|mark| match (mark, doubtful) {
        (b'.', false) => Trait::Point,
        (b'.', true) => Trait::DoubtfulPoint,
        (_, false) => Trait::Comma,
        (_, true) => Trait::DoubtfulComma,
    });
    if exponent.is_empty() && whole.len() + fraction.len() <= EXACT_DIGITS {
        let digits = whole.iter().chain(fraction).fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
        let size = digits as f64 / 10_i64.pow(fraction.len() as u32) as f64;
        return Ok((Number::from_double(if cell[0] == b'-' { -size } else { size }), seen));
    }
    let number = if exponent.is_empty() && !whole.is_empty() && fraction.iter().all(|&digit| digit == b'0') {
        long_integer(&cell[..signs + whole.len()])
    } else {
        long_fraction(cell, exponent)
    };
    number.map(|number| (number, seen))
}

/// Beyond 64 bits it must be how a double prints, or digits would be lost.
fn long_integer(cell: &[u8]) -> Result<Number, NotNumber> {
    let text = String::from_utf8_lossy(cell);
    if let Ok(integer) = text.parse() {
        return Ok(Number::Integer(integer));
    }
    let number = Number::parse(&text).ok_or(NotNumber::TooLarge)?;
    let mut printed = Vec::new();
    number.print(&mut printed);
    Some(number).filter(|_| printed == cell).ok_or(NotNumber::TooLarge)
}

fn long_fraction(cell: &[u8], exponent: &[u8]) -> Result<Number, NotNumber> {
    if !exponent.is_empty() {
        let signs = usize::from(matches!(exponent.get(1), Some(b'+' | b'-')));
        let (digits, rest) = leading_digits(&exponent[1 + signs..]);
        if digits.is_empty() || !rest.is_empty() {
            return Err(NotNumber::Text);
        }
    }
    Number::parse(&String::from_utf8_lossy(cell).replace(',', ".")).ok_or(NotNumber::TooLarge)
}

/// What messages call the column that is declared as `column` and stands at `position` in the file.
pub fn column_label(position: usize, column: &Column) -> String {
    let heading = if column.heading.is_empty() { String::new() } else { format!(" ({})", show_text(column.heading)) };
    format!("column {}{heading}", position + 1)
}

pub fn explain_not_number(label: &str, cell: &[u8], why: NotNumber) -> String {
    let cause = match why {
        NotNumber::Missing => "not a number; declare it `number?` to read a missing value as nil",
        NotNumber::Text => "which is not a number",
        NotNumber::Grouped => "which is not a plain number; save it without thousands separators",
        NotNumber::TooLarge => "which is too large for a 64-bit number; declare it `string` to keep every digit",
    };
    format!("{label} holds {}, {cause}", show_cell(cell))
}

pub struct Sighting {
    pub line: usize,
    pub label: String,
    pub cell: Vec<u8>,
}

/// The first cell with each trait.
#[derive(Default)]
pub struct Evidence(pub [Option<Sighting>; 6]);

impl Evidence {
    /// Takes over what was seen later, in lines that are counted from `first_line`.
    pub fn absorb(&mut self, later: &mut Evidence, first_line: usize) {
        for (own, other) in self.0.iter_mut().zip(&mut later.0) {
            let other = other.take().map(|sighting| Sighting { line: sighting.line + first_line, ..sighting });
            *own = own.take().or(other);
        }
    }

    fn first(&self, traits: &[Trait]) -> Option<&Sighting> {
        traits.iter().filter_map(|&seen| self.0[seen as usize].as_ref()).min_by_key(|sighting| sighting.line)
    }

    /// The line and the message, if the file as a whole leaves a doubt about some cell.
    pub fn doubt(&self, separator: u8) -> Option<(usize, String)> {
        let tell = |sighting: &Sighting, cause: String| {
            Some((sighting.line, format!("{} holds {}, {cause}", sighting.label, show_cell(&sighting.cell))))
        };
        let but = |other: &Sighting| format!("but line {} holds {}", other.line, show_cell(&other.cell));
        if let (Some(old), Some(new)) = (self.first(&[Trait::Windows1252]), self.first(&[Trait::Utf8])) {
            return tell(old, format!("which is not UTF-8, {} in UTF-8; save the file in one encoding", but(new)));
        }
        let point = self.first(&[Trait::Point, Trait::DoubtfulPoint]);
        let doubtful = match (point, self.first(&[Trait::Comma, Trait::DoubtfulComma])) {
            (Some(point), Some(comma)) => {
                let (later, earlier) = if comma.line < point.line { (point, comma) } else { (comma, point) };
                let remedy = "use one decimal mark throughout, and no thousands separators";
                return tell(later, format!("{}, so the file is ambiguous; {remedy}", but(earlier)));
            }
            (None, Some(comma)) if self.first(&[Trait::Comma]).is_none() => comma,
            // Semicolons come from the countries that write a thousand as 1.000.
            (Some(point), None) if separator == b';' && self.first(&[Trait::Point]).is_none() => point,
            _ => return None,
        };
        let cell = String::from_utf8_lossy(trimmed(&doubtful.cell));
        let remedy = format!("write {} or {cell}0", cell.replace([',', '.'], ""));
        tell(doubtful, format!("which is ambiguous: its mark may separate thousands or decimals; {remedy}"))
    }
}
