//! Holds every value that does not fit in 32 bits, once. Threads share it.

use super::interner::Interner;
use super::number_pool::NumberPool;
use super::{print_integer, Budget, Number, Outcome, Value, ABSENT};
use std::cmp::Ordering;
use std::slice;

/// A value means something only to the pool that made it: never hand it to another.
pub struct Pool {
    strings: Box<Interner>,
    numbers: Box<NumberPool>,
    terms: Box<Interner>,
    budget: Budget,
}

impl Default for Pool {
    fn default() -> Pool {
        Pool::new()
    }
}

impl Pool {
    pub fn new() -> Pool {
        let interner = |first: u32, end: u32, what| Box::new(Interner::new((end - first) as usize, what));
        Pool {
            strings: interner(Value::STRINGS, Value::NUMBERS, "strings"),
            numbers: Box::new(NumberPool::new((Value::TERMS - Value::NUMBERS) as usize)),
            terms: interner(Value::TERMS, ABSENT.0, "references to entries"),
            budget: Budget::default(),
        }
    }

    #[inline]
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn string(&self, text: &str) -> Outcome<Value> {
        Ok(Value(Value::STRINGS + self.strings.intern(text.as_bytes(), &self.budget)?))
    }

    /// Makes a later `string(text)` quicker. It pays among millions of strings, some dozens of calls ahead.
    pub fn prefetch(&self, text: &str) {
        self.strings.prefetch(text.as_bytes());
    }

    /// The text of a string; empty for any other value.
    #[inline]
    pub fn text(&self, value: Value) -> &str {
        if !value.is_string() {
            return "";
        }
        // SAFETY: only `string` adds to this interner.
        unsafe { std::str::from_utf8_unchecked(self.strings.get(value.string_index())) }
    }

    /// The strings have the indexes below this. Ask only while no thread is adding any.
    pub fn string_count(&self) -> usize {
        self.strings.count()
    }

    #[inline]
    pub fn integer(&self, integer: i64) -> Outcome<Value> {
        match Value::try_small(integer) {
            Some(value) => Ok(value),
            None => self.large(Number::Integer(integer)),
        }
    }

    /// The value of a finite double, which is an integer if it is whole.
    #[inline]
    pub fn double(&self, double: f64) -> Outcome<Value> {
        self.number(Number::from_double(double))
    }

    #[inline]
    pub fn number(&self, number: Number) -> Outcome<Value> {
        match number {
            Number::Integer(integer) => self.integer(integer),
            Number::Double(_) => self.large(number),
        }
    }

    #[inline]
    fn large(&self, number: Number) -> Outcome<Value> {
        Ok(Value(Value::NUMBERS + self.numbers.intern(number, &self.budget)?))
    }

    /// The numbers that are not small have the bits from `Value::NUMBERS` on. Ask only while no thread is adding any.
    pub fn number_count(&self) -> usize {
        self.numbers.count()
    }

    /// The number that a value is, if it is one.
    #[inline]
    pub fn as_number(&self, value: Value) -> Option<Number> {
        if value.is_small() {
            return Some(Number::Integer(value.as_small() as i64));
        }
        value.is_number().then(|| self.numbers.get(value.0 - Value::NUMBERS))
    }

    /// One value for a list of values.
    pub fn term(&self, parts: &[Value]) -> Outcome<Value> {
        // SAFETY: a value is four plain bytes.
        let bytes = unsafe { slice::from_raw_parts(parts.as_ptr() as *const u8, parts.len() * 4) };
        Ok(Value(Value::TERMS + self.terms.intern(bytes, &self.budget)?))
    }

    /// The list that a term was made from.
    pub fn parts(&self, term: Value) -> &[Value] {
        let bytes = self.terms.get((term.0 - Value::TERMS) as usize);
        // SAFETY: these bytes were values, and the interner aligns them.
        unsafe { slice::from_raw_parts(bytes.as_ptr() as *const Value, bytes.len() / 4) }
    }

    /// The order of values: `ABSENT`, numbers by size, strings by code point, and then terms in the order of their making.
    #[inline]
    pub fn compare(&self, left: Value, right: Value) -> Ordering {
        if left.both_small(right) {
            left.0.cmp(&right.0)
        } else {
            self.compare_pooled(left, right)
        }
    }

    #[inline(never)]
    pub(super) fn compare_pooled(&self, left: Value, right: Value) -> Ordering {
        if left == right {
            return Ordering::Equal;
        }
        if left.is_string() && right.is_string() {
            return self.text(left).cmp(self.text(right));
        }
        if let (Some(left), Some(right)) = (self.as_number(left), self.as_number(right)) {
            return left.compare(right);
        }
        let place = |value: Value| (value != ABSENT, !value.is_number(), value.0);
        place(left).cmp(&place(right))
    }

    /// Appends the printed text of a value. `ABSENT` and terms have none.
    #[inline]
    pub fn print(&self, value: Value, buffer: &mut Vec<u8>) {
        if value.is_small() {
            print_integer(value.as_small() as i64, buffer);
        } else if value.is_string() {
            buffer.extend_from_slice(self.text(value).as_bytes());
        } else if let Some(number) = self.as_number(value) {
            number.print(buffer);
        }
    }

    pub fn printed(&self, value: Value) -> String {
        let mut buffer = Vec::new();
        self.print(value, &mut buffer);
        String::from_utf8(buffer).unwrap_or_default()
    }

    /// A value as a message shows it.
    #[cold]
    pub fn show(&self, value: Value) -> String {
        if value.is_string() {
            show_text(self.text(value))
        } else {
            self.printed(value)
        }
    }
}

/// Text as a message shows it: in quotes, on one line, with no control characters, and cut after 60 characters.
#[cold]
pub fn show_text(text: &str) -> String {
    let mut shown = String::from("'");
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == 60 => return shown + "'...",
            '\n' => shown += "\\n",
            '\r' => shown += "\\r",
            '\t' => shown += "\\t",
            '\\' | '\'' => shown.extend(['\\', character]),
            _ if character.is_ascii_control() => shown += &format!("\\u{{{:x}}}", character as u32),
            _ => shown.push(character),
        }
    }
    shown + "'"
}
