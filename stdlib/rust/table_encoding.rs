//! The encodings in which tables come, and their text as messages show it.

use super::show_text;

/// What Windows-1252 has at 0x80 to 0x9F; 0 where it has nothing.
const WINDOWS_1252: [u16; 32] = [
    0x20AC, 0, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0, 0x017D, 0, 0,
    0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0, 0x017E, 0x0178,
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8 or Windows-1252: the cells will tell.
    Unmarked,
    Utf8,
    Utf16Little,
    Utf16Big,
}

/// The encoding of a file that starts so, and the length of its byte-order mark.
pub fn detect_encoding(start: &[u8]) -> (Encoding, usize) {
    match *start {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16Little, 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16Big, 2),
        _ if looks_like_utf16(start, 0) => (Encoding::Utf16Little, 0),
        _ if looks_like_utf16(start, 1) => (Encoding::Utf16Big, 0),
        _ => (Encoding::Unmarked, 0),
    }
}

/// Whether a third of the first characters, and all their line feeds, are ASCII padded with a zero.
fn looks_like_utf16(start: &[u8], low: usize) -> bool {
    let (mut units, mut padded) = (0, 0);
    for unit in start.chunks(2).take(128) {
        let is_padded = unit.len() == 2 && unit[low] != 0 && unit[1 - low] == 0;
        if !is_padded && (unit.len() == 1 || unit[1 - low] == b'\n' && unit[low] < 0x80) {
            return false;
        }
        units += 1;
        padded += usize::from(is_padded);
    }
    padded >= 2 && 3 * padded >= units
}

/// Appends the whole characters of `raw` as UTF-8, and returns how many bytes they took.
/// Half a surrogate pair becomes a byte that UTF-8 forbids, so that its cell is refused with its line.
pub fn decode_utf16(raw: &[u8], encoding: Encoding, text: &mut Vec<u8>) -> usize {
    let low = usize::from(encoding == Encoding::Utf16Big);
    let unit = |at: usize| u32::from(raw[at + low]) | u32::from(raw[at + 1 - low]) << 8;
    let mut at = 0;
    while at + 2 <= raw.len() {
        let mut code = unit(at);
        if (0xD800..0xDC00).contains(&code) {
            if at + 4 > raw.len() {
                break;
            }
            if (0xDC00..0xE000).contains(&unit(at + 2)) {
                at += 2;
                code = 0x10000 + ((code - 0xD800) << 10) + (unit(at) - 0xDC00);
            }
        }
        match char::from_u32(code) {
            Some(character) if code >= 0x80 => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            Some(_) => text.push(code as u8),
            None => text.push(0xFF),
        }
        at += 2;
    }
    at
}

fn windows_1252_code(byte: u8) -> u32 {
    match byte {
        0x80..=0x9F => u32::from(WINDOWS_1252[usize::from(byte - 0x80)]),
        _ => u32::from(byte),
    }
}

/// Western words have few accents in a row, where Cyrillic, Greek or Asian code pages have nothing else.
pub fn looks_like_windows_1252(bytes: &[u8]) -> bool {
    let foreign = |run: &[u8]| run.iter().all(|&byte| byte >= 0x80) && run.iter().any(|&byte| byte != run[0]);
    bytes.iter().all(|&byte| byte == 0 || windows_1252_code(byte) != 0) && !bytes.windows(4).any(foreign)
}

/// The bytes as UTF-8 if they are that, or else as Windows-1252.
pub fn decode_text(bytes: &[u8]) -> String {
    let character = |&byte: &u8| match windows_1252_code(byte) {
        0 if byte != 0 => '\u{FFFD}',
        code => char::from_u32(code).unwrap_or('\u{FFFD}'),
    };
    std::str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(character).collect(), str::to_owned)
}

pub fn show_cell(bytes: &[u8]) -> String {
    show_text(&decode_text(bytes))
}

/// The small form of a Latin, Greek or Cyrillic letter. Spelled out, since C++ has no table to agree with.
fn small_letter(code: u32) -> u32 {
    match code {
        0x41..=0x5A | 0xC0..=0xD6 | 0xD8..=0xDE | 0x391..=0x3AB | 0x410..=0x42F => code + 0x20,
        0x130 | 0x131 => 0x69,
        0x100..=0x137 | 0x14A..=0x177 | 0x218..=0x21B | 0x460..=0x481 | 0x48A..=0x4BF | 0x1E00..=0x1EFF => code | 1,
        0x139..=0x148 | 0x179..=0x17E => code + (code & 1),
        0x178 => 0xFF,
        0x386 => 0x3AC,
        0x388..=0x38A => code + 0x25,
        0x38C => 0x3CC,
        0x38E | 0x38F => code + 0x3F,
        0x3C2 => 0x3C3,
        0x400..=0x40F => code + 0x50,
        _ => code,
    }
}

/// What is left of a heading without its letter case and its spare spaces.
pub fn folded_heading(heading: &str) -> String {
    let mut folded = String::new();
    for word in heading.split([' ', '\t', '\n', '\r', '\u{A0}', '\u{FEFF}']).filter(|word| !word.is_empty()) {
        if !folded.is_empty() {
            folded.push(' ');
        }
        folded.extend(word.replace('ß', "ss").chars().filter_map(|letter| char::from_u32(small_letter(letter as u32))));
    }
    folded
}
