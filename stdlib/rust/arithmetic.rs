//! Arithmetic on any numbers, with its faults. `builtin` has the quick paths for small integers.

use super::{Fault, Number, Outcome, Pool, Value};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Pow,
    Negate,
    Abs,
    Floor,
    Ceil,
    Round,
    Sqrt,
}

use self::Operation::*;

const NAMES: [&str; 13] = ["+", "-", "*", "/", "div", "mod", "pow", "-", "abs", "floor", "ceil", "round", "sqrt"];

/// A number, or the words that start the message of a fault.
type Computed = Result<Number, &'static str>;

const OVERFLOW: &str = "overflow";
const ZERO: &str = "division by zero";
const NOT_REAL: &str = "no real result";

/// An operation of one operand gets it as both `left` and `right`.
#[inline(never)]
pub fn calculate(pool: &Pool, site: usize, left: Value, right: Value, operation: Operation) -> Outcome<Value> {
    let computed = match (pool.as_number(left), pool.as_number(right)) {
        (Some(Number::Integer(left)), Some(Number::Integer(right))) => on_integers(operation, left, right),
        (Some(left), Some(right)) => on_doubles(operation, left.to_double(), right.to_double()),
        _ => Err("a string where a number is needed"),
    };
    match computed {
        Ok(number) => pool.number(number).map_err(|fault| fault.or_at(site)),
        Err(problem) => Err(fault(site, problem, operation, &pool.show(left), &pool.show(right))),
    }
}

#[cold]
fn fault(site: usize, problem: &str, operation: Operation, left: &str, right: &str) -> Fault {
    let name = NAMES[operation as usize];
    let message = match operation {
        Add | Subtract | Multiply | Divide | FloorDivide | Modulo => format!("{problem} in {left} {name} {right}"),
        Pow => format!("{problem} in {name}({left}, {right})"),
        _ => format!("{problem} in {name}({left})"),
    };
    Fault::at(site, message)
}

fn on_integers(operation: Operation, left: i64, right: i64) -> Computed {
    let result = match operation {
        Add => left.checked_add(right),
        Subtract => left.checked_sub(right),
        Multiply => left.checked_mul(right),
        Divide | FloorDivide | Modulo if right == 0 => return Err(ZERO),
        Divide | FloorDivide if right == -1 => left.checked_neg(),
        Modulo if right == -1 => Some(0),
        Divide => return Ok(quotient(left, right)),
        FloorDivide => Some(left / right - (left % right != 0 && (left ^ right) < 0) as i64),
        Modulo => Some(left % right + if left % right != 0 && (left ^ right) < 0 { right } else { 0 }),
        Pow if left == -1 => Some(1 - 2 * (right & 1)),
        Pow if right >= 0 => left.checked_pow(right.min(64) as u32),
        Negate => left.checked_neg(),
        Abs => left.checked_abs(),
        Floor | Ceil | Round => Some(left),
        Pow | Sqrt => return on_doubles(operation, left as f64, right as f64),
    };
    result.map(Number::Integer).ok_or(OVERFLOW)
}

/// The exact quotient, rounded once. The divisor is neither 0 nor -1.
pub(super) fn quotient(dividend: i64, divisor: i64) -> Number {
    let (top, bottom) = (dividend.unsigned_abs(), divisor.unsigned_abs());
    if (top | bottom) >> 53 == 0 {
        return Number::from_double(dividend as f64 / divisor as f64);
    }
    if dividend % divisor == 0 {
        return Number::Integer(dividend / divisor);
    }
    // The quotient gets at least 63 bits, the last of which stands for the remainder.
    let shift = 63 + top.leading_zeros();
    let scaled = (top as u128) << shift;
    let whole = scaled / bottom as u128;
    let size = (whole | (whole * bottom as u128 != scaled) as u128) as f64 / (1u128 << shift) as f64;
    Number::from_double(if (dividend ^ divisor) < 0 { -size } else { size })
}

fn on_doubles(operation: Operation, left: f64, right: f64) -> Computed {
    let result = match operation {
        Add => left + right,
        Subtract => left - right,
        Multiply => left * right,
        Divide | FloorDivide | Modulo if right == 0.0 => return Err(ZERO),
        Divide => left / right,
        FloorDivide | Modulo => {
            let rest = left % right;
            let borrows = rest != 0.0 && (rest < 0.0) != (right < 0.0);
            if operation == FloorDivide {
                // The division is of an exact multiple, so rounding only mends its error.
                let near = (left - rest) / right - if borrows { 1.0 } else { 0.0 };
                near.floor() + if near - near.floor() > 0.5 { 1.0 } else { 0.0 }
            } else {
                rest + if borrows { right } else { 0.0 }
            }
        }
        Pow if left == 0.0 && right < 0.0 => return Err(ZERO),
        Pow => left.powf(right),
        Negate => -left,
        Abs => left.abs(),
        Floor => left.floor(),
        Ceil => left.ceil(),
        Round => left.round(),
        Sqrt => left.sqrt(),
    };
    if result.is_finite() {
        Ok(Number::from_double(result))
    } else {
        Err(if result.is_nan() { NOT_REAL } else { OVERFLOW })
    }
}
