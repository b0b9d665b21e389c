//! The values that a plan spells as text: constants, facts and parameters.

use super::plan::{Constant, Facts};
use super::{show_text, Fault, Number, Outcome, Pool, Rows, Value};

fn number_value(pool: &Pool, text: &str) -> Outcome<Value> {
    pool.number(Number::parse(text).ok_or_else(|| Fault::new(format!("{} is not a number", show_text(text))))?)
}

pub fn constant_value(pool: &Pool, constant: &Constant<'_>) -> Outcome<Value> {
    if constant.is_number {
        number_value(pool, constant.text)
    } else {
        pool.string(constant.text)
    }
}

/// The value of one cell of `Facts::data`.
pub fn cell_value(pool: &Pool, cell: &str) -> Outcome<Value> {
    let Some(escaped) = cell.strip_prefix('\'') else { return number_value(pool, cell) };
    if !escaped.contains('\\') {
        return pool.string(escaped);
    }
    let mut text = String::with_capacity(escaped.len());
    let mut characters = escaped.chars();
    while let Some(character) = characters.next() {
        text.push(match character {
            '\\' => match characters.next() {
                Some('t') => '\t',
                Some('n') => '\n',
                _ => '\\',
            },
            _ => character,
        });
    }
    pool.string(&text)
}

/// What `--set name=text` gives a parameter: a value of the same kind as its default.
pub fn parameter_value(pool: &Pool, name: &str, default: Value, text: &str) -> Outcome<Value> {
    if default.is_string() {
        return pool.string(text);
    }
    let refusal = || Fault::usage(format!("the parameter {name} needs a number, not {}", show_text(text)));
    pool.number(Number::parse(text).ok_or_else(refusal)?)
}

/// Adds each row of `facts`, after its number, to `rows`. A `setting` replaces the value of a parameter.
pub fn read_facts(pool: &Pool, facts: &Facts<'_>, setting: Option<&str>, rows: &mut Rows) -> Outcome<()> {
    for (index, line) in facts.data.split_terminator('\n').enumerate() {
        rows.values.push(pool.integer((facts.first_number + index) as i64)?);
        for cell in line.split_terminator('\t') {
            let value = cell_value(pool, cell)?;
            rows.values.push(setting.map_or(Ok(value), |text| parameter_value(pool, facts.parameter, value, text))?);
        }
    }
    Ok(())
}
