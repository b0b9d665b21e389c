//! The built-ins of the runtime, by the names that programs use.

use super::model::{Check, Function};
use ordlog_stdlib::runtime::builtin;

/// Adapts a built-in to take its arguments as a slice.
macro_rules! spread {
    ($name:ident $(, $index:literal)+) => {
        |pool, site, values| builtin::$name(pool, site $(, values[$index])+)
    };
}

pub fn operation(operator: &str) -> Function {
    match operator {
        "+" => spread!(add, 0, 1),
        "-" => spread!(subtract, 0, 1),
        "*" => spread!(multiply, 0, 1),
        "/" => spread!(divide, 0, 1),
        "div" => spread!(floor_divide, 0, 1),
        "mod" => spread!(modulo, 0, 1),
        "negate" => spread!(negate, 0),
        _ => builtin::concatenate,
    }
}

/// A function and its arity.
pub fn function(name: &str) -> Option<(Function, usize)> {
    Some(match name {
        "abs" => (spread!(abs, 0), 1),
        "floor" => (spread!(floor, 0), 1),
        "ceil" => (spread!(ceil, 0), 1),
        "round" => (spread!(round, 0), 1),
        "sqrt" => (spread!(sqrt, 0), 1),
        "pow" => (spread!(pow, 0, 1), 2),
        "min" => (spread!(min, 0, 1), 2),
        "max" => (spread!(max, 0, 1), 2),
        "length" => (spread!(length, 0), 1),
        "substr" => (spread!(substr, 0, 1, 2), 3),
        "replace" => (spread!(replace, 0, 1, 2), 3),
        "trim" => (spread!(trim, 0), 1),
        "to_number" => (spread!(to_number, 0), 1),
        "to_string" => (spread!(to_string, 0), 1),
        "fixed" => (spread!(fixed, 0, 1), 2),
        "pad_left" => (spread!(pad_left, 0, 1), 2),
        "pad_right" => (spread!(pad_right, 0, 1), 2),
        _ => (quoting(name)?, 1),
    })
}

pub fn quoting(name: &str) -> Option<Function> {
    Some(match name {
        "html" => spread!(html, 0),
        "json" => spread!(json, 0),
        "csv" => spread!(csv, 0),
        "sql" => spread!(sql, 0),
        "shell" => spread!(shell, 0),
        "url" => spread!(url, 0),
        "raw" => spread!(raw, 0),
        _ => return None,
    })
}

/// A predicate and its arity.
pub fn predicate(name: &str) -> Option<(Check, usize)> {
    Some(match name {
        "between" => (spread!(is_between, 0, 1, 2), 3),
        "contains" => (spread!(contains, 0, 1), 2),
        "starts_with" => (spread!(starts_with, 0, 1), 2),
        "ends_with" => (spread!(ends_with, 0, 1), 2),
        "is_number" => (spread!(is_number, 0), 1),
        "is_string" => (spread!(is_string, 0), 1),
        _ => return None,
    })
}

/// `between(Low, High, _)`.
pub const ANY_BETWEEN: Check = |pool, site, bounds| builtin::any_between(pool, site, bounds[0], bounds[1]);
