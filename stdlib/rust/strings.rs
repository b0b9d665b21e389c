//! The built-ins that read or make text. Positions and lengths count code points.

use super::{Fault, Number, Outcome, Pool, Value};
use std::io::Write;

#[cold]
pub(super) fn wrong_kind(pool: &Pool, site: usize, name: &str, needed: &str, value: Value) -> Fault {
    Fault::at(site, format!("{name} needs {needed}, not {}", pool.show(value)))
}

fn text_of<'a>(pool: &'a Pool, site: usize, name: &str, value: Value) -> Outcome<&'a str> {
    if value.is_string() {
        Ok(pool.text(value))
    } else {
        Err(wrong_kind(pool, site, name, "a string", value))
    }
}

fn integer_of(pool: &Pool, site: usize, name: &str, value: Value) -> Outcome<i64> {
    match pool.as_number(value) {
        Some(Number::Integer(integer)) => Ok(integer),
        _ => Err(wrong_kind(pool, site, name, "an integer", value)),
    }
}

/// The string that `write` appends to a buffer, which must be UTF-8.
pub(super) fn build(pool: &Pool, site: usize, write: &mut dyn FnMut(&mut Vec<u8>) -> Outcome<()>) -> Outcome<Value> {
    let mut buffer = Vec::with_capacity(64);
    // SAFETY: callers append only whole strings and ASCII.
    let made = write(&mut buffer).and_then(|()| pool.string(unsafe { std::str::from_utf8_unchecked(&buffer) }));
    made.map_err(|fault| fault.or_at(site))
}

/// Makes room for `bytes` more, if the budget has them twice: once here, and once in the pool.
pub(super) fn make_room(pool: &Pool, buffer: &mut Vec<u8>, bytes: usize) -> Outcome<()> {
    if bytes >= 1 << 16 {
        pool.budget().grow(bytes.saturating_mul(2))?;
        let full = |_| Fault::of(super::Cause::Memory, "the system has no memory left".to_string());
        buffer.try_reserve(bytes).map_err(full)?;
    }
    Ok(())
}

pub fn concatenate(pool: &Pool, site: usize, values: &[Value]) -> Outcome<Value> {
    build(pool, site, &mut |buffer| {
        make_room(pool, buffer, values.iter().map(|&value| pool.text(value).len()).sum())?;
        values.iter().for_each(|&value| pool.print(value, buffer));
        Ok(())
    })
}

pub fn to_string(pool: &Pool, site: usize, value: Value) -> Outcome<Value> {
    if value.is_string() {
        Ok(value)
    } else {
        concatenate(pool, site, &[value])
    }
}

fn trimmed(text: &str) -> &str {
    text.trim_matches(|character| matches!(character, ' ' | '\t'..='\r'))
}

pub fn to_number(pool: &Pool, site: usize, value: Value) -> Outcome<Value> {
    if value.is_number() {
        return Ok(value);
    }
    match Number::parse(trimmed(pool.text(value))) {
        Some(number) => pool.number(number),
        None => Err(wrong_kind(pool, site, "to_number", "the text of a number", value)),
    }
}

pub fn length(pool: &Pool, site: usize, value: Value) -> Outcome<Value> {
    pool.integer(text_of(pool, site, "length", value)?.chars().count() as i64)
}

pub fn trim(pool: &Pool, site: usize, value: Value) -> Outcome<Value> {
    pool.string(trimmed(text_of(pool, site, "trim", value)?))
}

/// The bytes of the first `count` characters.
fn offset(text: &str, count: i64) -> usize {
    let count = count.clamp(0, text.len() as i64) as usize;
    if text.as_bytes()[..count].is_ascii() {
        return count;
    }
    text.char_indices().nth(count).map_or(text.len(), |found| found.0)
}

/// Those of the `count` positions from `from` on that the string has.
pub fn substr(pool: &Pool, site: usize, value: Value, from: Value, count: Value) -> Outcome<Value> {
    let text = text_of(pool, site, "substr", value)?;
    let skipped = integer_of(pool, site, "substr", from)?.saturating_sub(1);
    let count = integer_of(pool, site, "substr", count)?.saturating_add(skipped.min(0));
    let rest = &text[offset(text, skipped)..];
    pool.string(&rest[..offset(rest, count)])
}

/// An empty `old` is found nowhere.
pub fn replace(pool: &Pool, site: usize, value: Value, old: Value, new: Value) -> Outcome<Value> {
    let text = text_of(pool, site, "replace", value)?;
    let (old, new) = (text_of(pool, site, "replace", old)?, text_of(pool, site, "replace", new)?);
    if old.is_empty() || !text.contains(old) {
        return Ok(value);
    }
    build(pool, site, &mut |buffer| {
        make_room(pool, buffer, text.matches(old).count().saturating_mul(new.len()).saturating_add(text.len()))?;
        for (index, part) in text.split(old).enumerate() {
            buffer.extend_from_slice(if index == 0 { b"" } else { new.as_bytes() });
            buffer.extend_from_slice(part.as_bytes());
        }
        Ok(())
    })
}

/// No double has more decimals than this.
const MOST_DECIMALS: usize = 1074;

pub fn fixed(pool: &Pool, site: usize, value: Value, digits: Value) -> Outcome<Value> {
    let number = pool.as_number(value).ok_or_else(|| wrong_kind(pool, site, "fixed", "a number", value))?;
    let decimals = integer_of(pool, site, "fixed", digits)?;
    if decimals < 0 {
        return Err(wrong_kind(pool, site, "fixed", "0 or more digits", digits));
    }
    build(pool, site, &mut |buffer| {
        let mut zeros = decimals as usize;
        make_room(pool, buffer, zeros)?;
        if let Number::Double(double) = number {
            let _ = write!(buffer, "{:.*}", zeros.min(MOST_DECIMALS), double);
            zeros = zeros.saturating_sub(MOST_DECIMALS);
        } else {
            number.print(buffer);
            buffer.extend(&b"."[..zeros.min(1)]);
        }
        buffer.resize(buffer.len() + zeros, b'0');
        Ok(())
    })
}

fn pad(pool: &Pool, site: usize, value: Value, width: Value, on_the_left: bool) -> Outcome<Value> {
    let width = integer_of(pool, site, if on_the_left { "pad_left" } else { "pad_right" }, width)?;
    build(pool, site, &mut |buffer| {
        pool.print(value, buffer);
        let length = if value.is_string() { pool.text(value).chars().count() } else { buffer.len() };
        let blanks = (width.max(0) as usize).saturating_sub(length);
        make_room(pool, buffer, blanks)?;
        buffer.resize(buffer.len() + blanks, b' ');
        buffer.rotate_right(if on_the_left { blanks } else { 0 });
        Ok(())
    })
}

pub fn pad_left(pool: &Pool, site: usize, value: Value, width: Value) -> Outcome<Value> {
    pad(pool, site, value, width, true)
}

pub fn pad_right(pool: &Pool, site: usize, value: Value, width: Value) -> Outcome<Value> {
    pad(pool, site, value, width, false)
}

pub fn contains(pool: &Pool, site: usize, value: Value, part: Value) -> Outcome<bool> {
    Ok(text_of(pool, site, "contains", value)?.contains(text_of(pool, site, "contains", part)?))
}

pub fn starts_with(pool: &Pool, site: usize, value: Value, part: Value) -> Outcome<bool> {
    Ok(text_of(pool, site, "starts_with", value)?.starts_with(text_of(pool, site, "starts_with", part)?))
}

pub fn ends_with(pool: &Pool, site: usize, value: Value, part: Value) -> Outcome<bool> {
    Ok(text_of(pool, site, "ends_with", value)?.ends_with(text_of(pool, site, "ends_with", part)?))
}
