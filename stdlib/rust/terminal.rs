//! Rows as text for people: an aligned table under headings.

use super::{Outcome, Pool, Rows, Sink, Value};

/// Ranges of code points that take no cell of a terminal, and that take two.
const COMBINING: [(u32, u32); 6] =
    [(0x300, 0x36F), (0x1AB0, 0x1AFF), (0x1DC0, 0x1DFF), (0x200B, 0x200F), (0x20D0, 0x20FF), (0xFE00, 0xFE0F)];
const WIDE: [(u32, u32); 9] = [
    (0x1100, 0x115F),
    (0x2E80, 0xA4CF),
    (0xAC00, 0xD7A3),
    (0xF900, 0xFAFF),
    (0xFE30, 0xFE6F),
    (0xFF00, 0xFF60),
    (0xFFE0, 0xFFE6),
    (0x1F300, 0x1FAFF),
    (0x20000, 0x3FFFD),
];

/// Appends a value with its control characters spelled out, so that data cannot command the terminal.
/// Returns the cells that it takes.
fn append_visible(pool: &Pool, value: Value, buffer: &mut Vec<u8>) -> usize {
    let start = buffer.len();
    if !value.is_string() {
        pool.print(value, buffer);
        return buffer.len() - start;
    }
    let mut width = 0;
    for character in pool.text(value).chars() {
        let within =
            |ranges: &[(u32, u32)]| ranges.iter().any(|range| (range.0..=range.1).contains(&(character as u32)));
        if character.is_control() {
            width += character.escape_default().len();
            buffer.extend(character.escape_default().map(|letter| letter as u8));
        } else {
            width += 1 + within(&WIDE) as usize - within(&COMBINING) as usize;
            buffer.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
    width
}

/// A column that is wider overflows, so that one long text does not pad every row.
const WIDEST: usize = 100;

/// Writes the last `arity` columns of each row. A column with a number and no text but `nil` is set to the right.
pub fn write_aligned(pool: &Pool, rows: &Rows, arity: usize, headings: &[&str], sink: &mut Sink<'_>) -> Outcome<()> {
    let heading =
        |index: usize| headings.get(index).map_or_else(|| pool.integer(index as i64 + 1), |text| pool.string(text));
    let header = (0..arity).map(heading).collect::<Outcome<Vec<Value>>>()?;
    let body = || rows.iter().map(|row| &row[row.len() - arity..]);
    let (mut cell, mut widths, mut rules, mut to_the_right) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (index, &heading) in header.iter().enumerate() {
        let column = || body().map(|row| row[index]);
        let measure = |value| {
            cell.clear();
            append_visible(pool, value, &mut cell)
        };
        widths.push(column().chain([heading]).map(measure).max().unwrap_or(0).min(WIDEST));
        rules.push(pool.string(&"-".repeat(widths[index]))?);
        to_the_right.push(
            column().any(Value::is_number) && column().all(|value| value.is_number() || pool.text(value) == "nil"),
        );
    }
    for row in [&header[..], &rules[..]].iter().copied().chain(body()) {
        let mut blanks = 0;
        for (index, &value) in row.iter().enumerate() {
            cell.clear();
            let spare = widths[index].saturating_sub(append_visible(pool, value, &mut cell));
            let before = if to_the_right[index] { spare } else { 0 };
            sink.buffer.resize(sink.buffer.len() + blanks + before, b' ');
            sink.buffer.extend_from_slice(&cell);
            blanks = spare - before + 2;
        }
        sink.buffer.push(b'\n');
        sink.spill()?;
    }
    Ok(())
}
