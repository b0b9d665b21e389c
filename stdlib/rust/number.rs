//! Numbers outside the pool: reading, comparing and printing them.

use std::cmp::Ordering;
use std::io::Write;

/// A `Double` is finite, and never a whole number within the range of `Integer`.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Number {
    Integer(i64),
    Double(f64),
}

/// 2^63, the first double beyond the integers.
const INTEGER_END: f64 = 9_223_372_036_854_775_808.0;

impl Number {
    /// The number that a finite double is.
    #[inline]
    pub fn from_double(double: f64) -> Number {
        let integer = double as i64;
        if integer as f64 == double && double < INTEGER_END {
            Number::Integer(integer)
        } else {
            Number::Double(double)
        }
    }

    #[inline]
    pub fn to_double(self) -> f64 {
        match self {
            Number::Integer(integer) => integer as f64,
            Number::Double(double) => double,
        }
    }

    /// Reads a sign, digits with an optional point, and an optional exponent, with nothing around them.
    /// Digits beyond the range of integers give a double; beyond the range of doubles there is no number.
    pub fn parse(text: &str) -> Option<Number> {
        if let Ok(integer) = text.parse() {
            return Some(Number::Integer(integer));
        }
        text.parse().ok().filter(|double: &f64| double.is_finite()).map(Number::from_double)
    }

    /// Exact, even where an integer has no double of its own.
    pub fn compare(self, other: Number) -> Ordering {
        match (self, other) {
            (Number::Integer(left), Number::Integer(right)) => left.cmp(&right),
            (Number::Double(left), Number::Double(right)) => left.total_cmp(&right),
            (Number::Double(_), Number::Integer(_)) => other.compare(self).reverse(),
            (Number::Integer(_), Number::Double(right)) if right >= INTEGER_END => Ordering::Less,
            (Number::Integer(_), Number::Double(right)) if right < -INTEGER_END => Ordering::Greater,
            // This double has a fraction, so it is small, and rounding the integer cannot cross it.
            (Number::Integer(left), Number::Double(right)) => (left as f64).total_cmp(&right),
        }
    }

    pub fn print(self, buffer: &mut Vec<u8>) {
        match self {
            Number::Integer(integer) => print_integer(integer, buffer),
            Number::Double(double) => print_double(double, buffer),
        }
    }
}

/// The eight digits of a number below 10^8, the first in the lowest byte, all divided at once.
#[inline]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let high = ((fours * 10_486) >> 20) & 0x7F_0000_007F;
    let twos = high | (fours - high * 100) << 16;
    let tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | (twos - tens * 10) << 8
}

fn print_digits(number: u64, buffer: &mut Vec<u8>) {
    const ZEROS: u64 = 0x3030_3030_3030_3030;
    if number >= 100_000_000 {
        print_digits(number / 100_000_000, buffer);
        return buffer.extend_from_slice(&(eight_digits(number % 100_000_000) | ZEROS).to_le_bytes());
    }
    let digits = eight_digits(number);
    let leading = (digits | 1 << 56).trailing_zeros() as usize / 8;
    buffer.extend_from_slice(&((digits | ZEROS) >> (8 * leading)).to_le_bytes());
    buffer.truncate(buffer.len() - leading);
}

#[inline]
pub fn print_integer(integer: i64, buffer: &mut Vec<u8>) {
    if integer < 0 {
        buffer.push(b'-');
    }
    print_digits(integer.unsigned_abs(), buffer);
}

/// The fewest digits that read back to a positive double, and how many of them stand before the point.
fn shortest_digits(double: f64, digits: &mut [u8; 32]) -> (usize, i32) {
    let mut count = 0;
    let mut text = [0; 32];
    let mut rest = &mut text[..];
    let _ = write!(rest, "{double:e}");
    let length = 32 - rest.len();
    let mark = text.iter().position(|&byte| byte == b'e').unwrap_or(0);
    // Halfway between two shortest forms Rust rounds up, where JavaScript and C++ take the even digit.
    if mark > 16 && text[mark - 1] & 1 == 1 && (double * 33_554_432.0).fract() == 0.0 {
        let even = format!("{:.*e}", mark - 2, double);
        if even.len() == length && even.parse() == Ok(double) {
            text[..length].copy_from_slice(even.as_bytes());
        }
    }
    for &digit in text[..mark].iter().filter(|&&byte| byte != b'.') {
        digits[count] = digit;
        count += 1;
    }
    let exponent = std::str::from_utf8(&text[mark + 1..length]).ok().and_then(|text| text.parse().ok());
    (count, exponent.unwrap_or(0) + 1)
}

/// As JavaScript prints it.
fn print_double(double: f64, buffer: &mut Vec<u8>) {
    if double < 0.0 {
        buffer.push(b'-');
    }
    let mut digits = [0; 32];
    let (count, point) = shortest_digits(double.abs(), &mut digits);
    let digits = &digits[..count];
    let scientific = !(-5..=21).contains(&point);
    let whole = if scientific { 1 } else { point.max(0) as usize };
    if whole == 0 {
        buffer.extend_from_slice(&b"0.00000"[..2 + point.unsigned_abs() as usize]);
    }
    buffer.extend_from_slice(&digits[..whole.min(count)]);
    buffer.resize(buffer.len() + whole.saturating_sub(count), b'0');
    if 0 < whole && whole < count {
        buffer.push(b'.');
    }
    buffer.extend_from_slice(&digits[whole.min(count)..]);
    if scientific {
        buffer.extend_from_slice(if point > 0 { b"e+" } else { b"e" });
        print_integer(point as i64 - 1, buffer);
    }
}
