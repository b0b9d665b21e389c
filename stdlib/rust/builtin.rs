//! The built-in functions and predicates, as rules call them. `site` is the place that a fault names.

use super::arithmetic::{calculate, Operation};
use super::{small, Number, Outcome, Pool, Quoting, Value};
use std::ops::RangeInclusive;

pub use super::strings::*;
pub use super::unfold::reference;

#[inline]
pub fn add(pool: &Pool, site: usize, left: Value, right: Value) -> Outcome<Value> {
    let sum = Value(left.0.wrapping_add(right.0).wrapping_sub(Value::ZERO));
    if (left.0 | right.0 | sum.0) < Value::STRINGS {
        return Ok(sum);
    }
    calculate(pool, site, left, right, Operation::Add)
}

#[inline]
pub fn subtract(pool: &Pool, site: usize, left: Value, right: Value) -> Outcome<Value> {
    let difference = Value(left.0.wrapping_sub(right.0).wrapping_add(Value::ZERO));
    if (left.0 | right.0 | difference.0) < Value::STRINGS {
        return Ok(difference);
    }
    calculate(pool, site, left, right, Operation::Subtract)
}

#[inline]
pub fn multiply(pool: &Pool, site: usize, left: Value, right: Value) -> Outcome<Value> {
    match Value::try_small(left.as_small() as i64 * right.as_small() as i64) {
        Some(product) if left.both_small(right) => Ok(product),
        _ => calculate(pool, site, left, right, Operation::Multiply),
    }
}

/// Whether both are small, the first not negative and the second positive, so that dividing rounds down.
#[inline]
fn divides_plainly(left: Value, right: Value) -> bool {
    left.0 >> 30 == 1 && right.is_small() && right.0 > Value::ZERO
}

#[inline]
pub fn floor_divide(pool: &Pool, site: usize, left: Value, right: Value) -> Outcome<Value> {
    if divides_plainly(left, right) {
        return Ok(small(left.as_small() / right.as_small()));
    }
    calculate(pool, site, left, right, Operation::FloorDivide)
}

#[inline]
pub fn modulo(pool: &Pool, site: usize, left: Value, right: Value) -> Outcome<Value> {
    if divides_plainly(left, right) {
        return Ok(small(left.as_small() % right.as_small()));
    }
    calculate(pool, site, left, right, Operation::Modulo)
}

#[inline]
pub fn divide(pool: &Pool, site: usize, left: Value, right: Value) -> Outcome<Value> {
    calculate(pool, site, left, right, Operation::Divide)
}

#[inline]
pub fn pow(pool: &Pool, site: usize, base: Value, exponent: Value) -> Outcome<Value> {
    calculate(pool, site, base, exponent, Operation::Pow)
}

macro_rules! of_one_number {
    ($($name:ident: $operation:ident),*) => {$(
        #[inline]
        pub fn $name(pool: &Pool, site: usize, value: Value) -> Outcome<Value> {
            calculate(pool, site, value, value, Operation::$operation)
        }
    )*};
}

of_one_number!(negate: Negate, abs: Abs, floor: Floor, ceil: Ceil, round: Round, sqrt: Sqrt);

macro_rules! quoting {
    ($($name:ident: $quoting:ident),*) => {$(
        #[inline]
        pub fn $name(pool: &Pool, site: usize, value: Value) -> Outcome<Value> {
            Quoting::$quoting.apply(pool, site, value)
        }
    )*};
}

quoting!(raw: Raw, html: Html, json: Json, csv: Csv, sql: Sql, shell: Shell, url: Url);

#[inline]
pub fn less(pool: &Pool, left: Value, right: Value) -> bool {
    if left.both_small(right) {
        left.0 < right.0
    } else {
        pool.compare_pooled(left, right).is_lt()
    }
}

#[inline]
pub fn less_equal(pool: &Pool, left: Value, right: Value) -> bool {
    !less(pool, right, left)
}

#[inline]
pub fn min(pool: &Pool, _site: usize, left: Value, right: Value) -> Outcome<Value> {
    Ok(if less(pool, right, left) { right } else { left })
}

#[inline]
pub fn max(pool: &Pool, _site: usize, left: Value, right: Value) -> Outcome<Value> {
    Ok(if less(pool, left, right) { right } else { left })
}

#[inline]
pub fn is_number(_pool: &Pool, _site: usize, value: Value) -> Outcome<bool> {
    Ok(value.is_number())
}

#[inline]
pub fn is_string(_pool: &Pool, _site: usize, value: Value) -> Outcome<bool> {
    Ok(value.is_string())
}

/// The integers from `low` to `high`, both included.
pub fn between(pool: &Pool, site: usize, low: Value, high: Value) -> Outcome<RangeInclusive<i64>> {
    let bound = |value: Value, inwards: fn(f64) -> f64| match pool.as_number(value) {
        Some(Number::Integer(integer)) => Ok(integer as i128),
        Some(Number::Double(double)) => Ok(inwards(double).clamp(-1e19, 1e19) as i128),
        None => Err(wrong_kind(pool, site, "between", "a number", value)),
    };
    let first = bound(low, f64::ceil)?.max(i64::MIN as i128);
    let last = bound(high, f64::floor)?.min(i64::MAX as i128);
    Ok(if first <= last { first as i64..=last as i64 } else { RangeInclusive::new(1, 0) })
}

pub fn any_between(pool: &Pool, site: usize, low: Value, high: Value) -> Outcome<bool> {
    Ok(between(pool, site, low, high)?.next().is_some())
}

pub fn is_between(pool: &Pool, site: usize, low: Value, high: Value, value: Value) -> Outcome<bool> {
    let range = between(pool, site, low, high)?;
    Ok(matches!(pool.as_number(value), Some(Number::Integer(integer)) if range.contains(&integer)))
}
