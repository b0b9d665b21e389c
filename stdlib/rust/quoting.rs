//! Writes a value so that another language reads it as data.

use super::strings::{build, make_room};
use super::{Fault, Outcome, Pool, Value};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Quoting {
    Raw,
    Html,
    Json,
    Csv,
    Sql,
    Shell,
    Url,
}

impl Quoting {
    /// The quoting function of this name.
    pub fn named(name: &str) -> Option<Quoting> {
        Some(match name {
            "raw" => Quoting::Raw,
            "html" => Quoting::Html,
            "json" => Quoting::Json,
            "csv" => Quoting::Csv,
            "sql" => Quoting::Sql,
            "shell" => Quoting::Shell,
            "url" => Quoting::Url,
            _ => return None,
        })
    }

    /// The quoted text as a string; for `Raw`, the value itself.
    pub fn apply(self, pool: &Pool, site: usize, value: Value) -> Outcome<Value> {
        if self == Quoting::Raw {
            return Ok(value);
        }
        build(pool, site, &mut |buffer| {
            make_room(pool, buffer, pool.text(value).len() * 2)?;
            self.append(pool, value, buffer)
        })
    }

    /// Appends the quoted text. It faults only on the character U+0000, which SQL and the shell cannot hold.
    pub fn append(self, pool: &Pool, value: Value, buffer: &mut Vec<u8>) -> Outcome<()> {
        if value.is_small() || (!value.is_string() && self != Quoting::Url) {
            pool.print(value, buffer);
            return Ok(());
        }
        let text = pool.text(value).as_bytes();
        match self {
            Quoting::Raw => buffer.extend_from_slice(text),
            Quoting::Html => append_html(text, buffer),
            Quoting::Json => append_json(text, buffer),
            Quoting::Csv => append_csv(text, false, buffer),
            Quoting::Sql | Quoting::Shell if text.contains(&0) => {
                let name = if self == Quoting::Sql { "sql" } else { "shell" };
                return Err(Fault::new(format!("{name} cannot quote the null character in {}", pool.show(value))));
            }
            Quoting::Sql => enclose(text, b'\'', b"''", buffer),
            Quoting::Shell => enclose(text, b'\'', b"'\\''", buffer),
            Quoting::Url if value.is_string() => append_url(text, buffer),
            Quoting::Url => append_url(pool.printed(value).as_bytes(), buffer),
        }
        Ok(())
    }
}

/// Appends `text` between two of `quote`, with `escaped` for each one inside.
pub(super) fn enclose(text: &[u8], quote: u8, escaped: &[u8], buffer: &mut Vec<u8>) {
    buffer.push(quote);
    for &byte in text {
        if byte == quote {
            buffer.extend_from_slice(escaped);
        } else {
            buffer.push(byte);
        }
    }
    buffer.push(quote);
}

/// Whether `text` has any of a set of bytes below 64, given as the bits of a word.
#[inline]
pub(super) fn has_any(text: &[u8], set: u64) -> bool {
    text.iter().any(|&byte| byte < 64 && set >> byte & 1 == 1)
}

pub(super) const TAB_OR_BREAK: u64 = 1 << b'\t' | 1 << b'\n' | 1 << b'\r';

fn append_html(text: &[u8], buffer: &mut Vec<u8>) {
    if !has_any(text, 1 << b'&' | 1 << b'<' | 1 << b'>' | 1 << b'"' | 1 << b'\'') {
        return buffer.extend_from_slice(text);
    }
    for &byte in text {
        match byte {
            b'&' => buffer.extend_from_slice(b"&amp;"),
            b'<' => buffer.extend_from_slice(b"&lt;"),
            b'>' => buffer.extend_from_slice(b"&gt;"),
            b'"' => buffer.extend_from_slice(b"&quot;"),
            b'\'' => buffer.extend_from_slice(b"&#39;"),
            _ => buffer.push(byte),
        }
    }
}

pub(super) fn append_json(text: &[u8], buffer: &mut Vec<u8>) {
    buffer.push(b'"');
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'"' | b'\\' => buffer.extend_from_slice(&[b'\\', byte]),
            8..=10 | 12 | 13 => buffer.extend_from_slice(&[b'\\', b"btn fr"[byte as usize - 8]]),
            0..=31 => buffer.extend_from_slice(&[b'\\', b'u', b'0', b'0', b'0' + byte / 16, hex(byte) | 32]),
            // Inside a page's script, these would end the element or start a comment.
            b'<' if matches!(text.get(at + 1), Some(b'/' | b'!')) => buffer.extend_from_slice(b"\\u003c"),
            _ => buffer.push(byte),
        }
    }
    buffer.push(b'"');
}

/// A cell of a CSV file. Tabs, semicolons and bars are quoted too, since readers take them for separators.
pub(super) fn append_csv(text: &[u8], must_quote: bool, buffer: &mut Vec<u8>) {
    if matches!(text.first(), Some(b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r')) {
        append_csv(&[b"'", text].concat(), must_quote, buffer);
    } else if must_quote || has_any(text, TAB_OR_BREAK | 1 << b',' | 1 << b';' | 1 << b'"') || text.contains(&b'|') {
        enclose(text, b'"', b"\"\"", buffer);
    } else {
        buffer.extend_from_slice(text);
    }
}

fn append_url(text: &[u8], buffer: &mut Vec<u8>) {
    for &byte in text {
        if byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b'_' | b'~') {
            buffer.push(byte);
        } else {
            buffer.extend_from_slice(&[b'%', hex(byte / 16), hex(byte)]);
        }
    }
}

/// The last hexadecimal digit of a byte.
fn hex(byte: u8) -> u8 {
    b"0123456789ABCDEF"[byte as usize % 16]
}
