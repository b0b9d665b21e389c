//! Gives the values of one column small codes that have the order of the values.

use super::arrays::zeros;
use super::numbering::Numbering;
use super::radix::Radix;
use super::{Number, Outcome, Pool, Rows, Value, ABSENT};

/// A table with a cell for every string or number of the pool pays only if there are not many more than rows.
const CELLS_FOR_EACH_ROW: usize = 8;

/// Codes count from 0: first a range of small integers, then the listed values. `ABSENT` has none.
pub struct Dictionary {
    pub lowest: u32,
    integers: u32,
    pub has_absent: bool,
    listed: Vec<Value>,
    /// The code of each listed value: of so many of the pool's strings and numbers, and then of those in `hashed`.
    codes: Vec<u32>,
    strings: u32,
    numbers: u32,
    hashed: Numbering,
}

impl Dictionary {
    /// `lowest` and `highest` are the extremes of the column's bits.
    pub fn new(pool: &Pool, rows: &Rows, column: usize, lowest: Value, highest: Value) -> Outcome<Dictionary> {
        let mut dictionary = Dictionary {
            lowest: lowest.0,
            integers: 0,
            has_absent: highest == ABSENT,
            listed: Vec::new(),
            codes: Vec::new(),
            strings: 0,
            numbers: 0,
            hashed: Numbering::new(1),
        };
        if highest.is_small() {
            dictionary.integers = highest.0 - lowest.0 + 1;
            return Ok(dictionary);
        }
        let cells_for = |may_occur: bool, count: usize| {
            if may_occur && count <= CELLS_FOR_EACH_ROW * rows.len() {
                count as u32
            } else {
                0
            }
        };
        dictionary.strings = cells_for(lowest.0 < Value::NUMBERS, pool.string_count());
        dictionary.numbers = cells_for(highest.0 >= Value::NUMBERS, pool.number_count());
        dictionary.list(rows, column);
        pool.budget().grow(dictionary.listed.len() * 32)?;
        sort_distinct(pool, &mut dictionary.listed);
        for rank in 0..dictionary.listed.len() {
            let cell = dictionary.cell(dictionary.listed[rank]);
            dictionary.codes[cell] = dictionary.integers + rank as u32;
        }
        Ok(dictionary)
    }

    /// How many codes there are.
    pub fn size(&self) -> u32 {
        self.integers + self.listed.len() as u32
    }

    /// Whether every code is just the distance from `lowest`.
    pub fn is_range(&self) -> bool {
        self.listed.is_empty() && !self.has_absent
    }

    #[inline]
    pub fn code(&self, value: Value) -> u32 {
        let distance = value.0.wrapping_sub(self.lowest);
        if distance < self.integers {
            distance
        } else {
            self.codes[self.cell(value)]
        }
    }

    #[inline]
    pub fn value(&self, code: u32) -> Value {
        match code.checked_sub(self.integers) {
            Some(rank) => self.listed[rank as usize],
            None => Value(self.lowest + code),
        }
    }

    /// The value's cell in `codes`, if it has one of its own.
    #[inline]
    fn own_cell(&self, value: Value) -> Option<usize> {
        let (string, number) = (value.0.wrapping_sub(Value::STRINGS), value.0.wrapping_sub(Value::NUMBERS));
        if string < self.strings {
            return Some(string as usize);
        }
        (number < self.numbers).then(|| self.strings as usize + number as usize)
    }

    #[inline]
    fn cell(&self, value: Value) -> usize {
        self.own_cell(value)
            .unwrap_or_else(|| (self.strings + self.numbers) as usize + self.hashed.find(&[value]).unwrap_or(0))
    }

    fn list(&mut self, rows: &Rows, column: usize) {
        self.codes = zeros((self.strings + self.numbers) as usize);
        let mut has_pooled_number = false;
        for value in rows.iter().map(|row| row[column]) {
            if value.is_small() {
                self.integers = self.integers.max(value.0 - self.lowest + 1);
            } else if value != ABSENT {
                has_pooled_number |= value.is_number();
                match self.own_cell(value) {
                    Some(cell) => self.codes[cell] = 1,
                    None => self.hash(value),
                }
            }
        }
        // Such a number may belong between two small ones, so those are no range then.
        if has_pooled_number && std::mem::take(&mut self.integers) != 0 {
            rows.iter().map(|row| row[column]).filter(|value| value.is_small()).for_each(|value| self.hash(value));
        }
        let own = (Value::STRINGS..Value::STRINGS + self.strings).chain(Value::NUMBERS..Value::NUMBERS + self.numbers);
        let hashed = self.listed.len();
        self.listed.extend(own.zip(&self.codes).filter(|&(_, &code)| code != 0).map(|(bits, _)| Value(bits)));
        self.codes.resize(self.codes.len() + hashed, 0);
    }

    fn hash(&mut self, value: Value) {
        if self.hashed.number(&[value]) == self.listed.len() {
            self.listed.push(value);
        }
    }
}

/// Sorts keys of two words: an image of the value that keeps order, and the value in the low half of the second.
fn sort_distinct(pool: &Pool, values: &mut [Value]) {
    let mut keys = Vec::with_capacity(values.len() * 2);
    for &value in values.iter() {
        if let Some(number) = pool.as_number(value) {
            keys.extend(number_key(number, value));
        }
    }
    let numbers = keys.len();
    for value in values.iter().filter(|value| !value.is_number()) {
        keys.extend([0, value.0 as u64]);
    }
    let mut radix = Radix::default();
    // Running totals are in the pool in their order.
    if !keys[..numbers].chunks_exact(2).is_sorted() {
        radix.sort(&mut keys[..numbers], 2);
    }

    // Ranges of strings that agree in their first bytes, and the number of those bytes.
    let mut tied = vec![(numbers, keys.len(), 0)];
    while let Some((mut begin, end, depth)) = tied.pop() {
        for key in keys[begin..end].chunks_exact_mut(2) {
            key[0] = text_key(&pool.text(Value(key[1] as u32)).as_bytes()[depth..]);
        }
        radix.sort(&mut keys[begin..end], 2);
        while begin < end {
            let run = keys[begin..end].chunks_exact(2).take_while(|key| key[0] == keys[begin]).count() * 2;
            if run > 2 && keys[begin] as u8 == 8 {
                tied.push((begin, begin + run, depth + 7));
            }
            begin += run;
        }
    }
    for (value, key) in values.iter_mut().zip(keys.chunks_exact(2)) {
        *value = Value(key[1] as u32);
    }
}

/// The nearest double, and then what an integer lost on its way there.
fn number_key(number: Number, value: Value) -> [u64; 2] {
    let double = number.to_double();
    let lost = match number {
        Number::Integer(integer) => integer as i128 - double as i128,
        Number::Double(_) => 0,
    };
    let bits = if double < 0.0 { !double.to_bits() } else { double.to_bits() | 1 << 63 };
    [bits, ((lost + 1024) as u64) << 32 | value.0 as u64]
}

/// Seven bytes, and then how many there are, counting up to eight.
fn text_key(text: &[u8]) -> u64 {
    let bytes = text.iter().take(7).enumerate();
    bytes.fold(text.len().min(8) as u64, |key, (index, &byte)| key | (byte as u64) << (56 - 8 * index))
}
