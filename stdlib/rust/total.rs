//! The running result of an aggregate. Neither the result nor a fault depends on the order of the values.

use super::arithmetic::quotient;
use super::plan::Fold;
use super::{Fault, Number, Outcome, Pool, Value, ABSENT};

pub struct Total {
    fold: Fold,
    count: u64,
    integers: i128,
    /// The bits of the least and the greatest small integer.
    least: u32,
    greatest: u32,
    /// The best value that is not small; for a sum, the least that is not a number.
    other: Value,
    doubles: Option<Box<ExactSum>>,
}

impl Total {
    #[inline]
    pub fn new(fold: Fold) -> Total {
        Total { fold, count: 0, integers: 0, least: ABSENT.0, greatest: 0, other: ABSENT, doubles: None }
    }

    #[inline]
    pub fn count(&mut self, rows: usize) {
        self.count += rows as u64;
    }

    #[inline]
    pub fn add(&mut self, pool: &Pool, value: Value) -> Outcome<()> {
        self.count += 1;
        if value.is_small() {
            self.integers += value.as_small() as i128;
            self.least = self.least.min(value.0);
            self.greatest = self.greatest.max(value.0);
        } else {
            self.add_pooled(pool, value);
        }
        Ok(())
    }

    #[inline(never)]
    fn add_pooled(&mut self, pool: &Pool, value: Value) {
        match (self.fold, pool.as_number(value)) {
            (Fold::Sum | Fold::Avg, Some(Number::Integer(integer))) => self.integers += integer as i128,
            (Fold::Sum | Fold::Avg, Some(Number::Double(double))) => {
                self.doubles.get_or_insert_with(|| Box::new(ExactSum { digits: [0; DIGITS], terms: 0 })).add(double)
            }
            _ => self.other = self.better(pool, value),
        }
    }

    fn better(&self, pool: &Pool, value: Value) -> Value {
        if self.other == ABSENT || pool.compare(value, self.other).is_gt() == (self.fold == Fold::Max) {
            value
        } else {
            self.other
        }
    }

    /// The result, or `ABSENT` if there is none.
    pub fn finish(&self, pool: &Pool, site: usize) -> Outcome<Value> {
        let name = if self.fold == Fold::Sum { "sum" } else { "avg" };
        match self.fold {
            Fold::Count => pool.integer(self.count as i64),
            Fold::Min | Fold::Max if self.least == ABSENT.0 => Ok(self.other),
            Fold::Min => Ok(self.better(pool, Value(self.least))),
            Fold::Max => Ok(self.better(pool, Value(self.greatest))),
            Fold::Avg if self.count == 0 => Ok(ABSENT),
            _ if self.other != ABSENT => Err(super::strings::wrong_kind(pool, site, name, "numbers", self.other)),
            _ => match self.sum_or_average() {
                Some(number) => pool.number(number),
                None => Err(Fault::at(site, format!("overflow in the {name} of {} numbers", self.count))),
            },
        }
    }

    fn sum_or_average(&self) -> Option<Number> {
        let divisor = if self.fold == Fold::Avg { self.count as i64 } else { 1 };
        let sum = match &self.doubles {
            Some(doubles) => doubles.rounded_with(self.integers),
            None if self.integers as i64 as i128 == self.integers => {
                return Some(quotient(self.integers as i64, divisor))
            }
            None if self.fold == Fold::Avg => self.integers as f64,
            None => return None,
        };
        sum.is_finite().then(|| Number::from_double(sum / divisor as f64))
    }
}

const DIGITS: usize = 70;
/// The bit of a sum that is worth 1. Bit 0 is the least double.
const ONE: usize = 1074;

/// A sum of doubles as a fixed-point number in base 2^32, whose carries are put off.
#[derive(Clone)]
struct ExactSum {
    digits: [i64; DIGITS],
    terms: u64,
}

impl ExactSum {
    fn add(&mut self, double: f64) {
        let exponent = (double.to_bits() >> 52) as usize & 0x7FF;
        let size = (double.to_bits() & ((1 << 52) - 1) | ((exponent != 0) as u64) << 52) as i128;
        self.add_at(if double < 0.0 { -size } else { size }, exponent.max(1) - 1);
        self.terms += 1;
        if self.terms & 0x3FFF_FFFF == 0 {
            self.carry();
        }
    }

    fn add_at(&mut self, integer: i128, bit: usize) {
        let shifted = integer << (bit % 32);
        self.digits[bit / 32] += shifted as u32 as i64;
        self.digits[bit / 32 + 1] += (shifted >> 32) as u32 as i64;
        self.digits[bit / 32 + 2] += (shifted >> 64) as i64;
    }

    /// Leaves every digit but the last, which has the sign, in `0..2^32`.
    fn carry(&mut self) {
        for at in 0..DIGITS - 1 {
            self.digits[at + 1] += self.digits[at] >> 32;
            self.digits[at] &= 0xFFFF_FFFF;
        }
    }

    /// The nearest double to this sum plus `integers`.
    fn rounded_with(&self, integers: i128) -> f64 {
        let mut sum = self.clone();
        sum.add_at(integers as u64 as i128, ONE);
        sum.add_at(integers >> 64, ONE + 64);
        sum.carry();
        let negative = sum.digits[DIGITS - 1] < 0;
        if negative {
            sum.digits.iter_mut().for_each(|digit| *digit = -*digit);
            sum.carry();
        }
        // Three digits, and a last bit for all below them, round as the whole would.
        let low = sum.digits.iter().rposition(|&digit| digit != 0).unwrap_or(0).saturating_sub(2);
        let top = sum.digits[low..low + 3].iter().rev().fold(0, |top, &digit| top << 32 | digit as u128);
        let mut size = (top | sum.digits[..low].iter().any(|&digit| digit != 0) as u128) as f64;
        // The scale comes in two halves, since no double may hold it whole.
        let half = f64::from_bits(((1023 + 16 * low - ONE / 2) as u64) << 52);
        size = size * half * half;
        if negative {
            -size
        } else {
            size
        }
    }
}
