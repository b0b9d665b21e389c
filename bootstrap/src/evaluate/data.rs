//! Rows that come from outside the rules: facts, parameters and inputs.

use super::model::{Data, Input, Model, Predicate};
use crate::syntax::Constant;
use crate::Excerpt;
use ordlog_stdlib::runtime::plan::{self, Type};
use ordlog_stdlib::runtime::{parameter_value, read_input, Fault, Options, Outcome, Pool, Rows, Threads, Value};

pub fn constant_value(pool: &Pool, constant: Constant) -> Outcome<Value> {
    match constant {
        Constant::Integer(integer) => pool.integer(integer),
        Constant::Double(double) if double.is_finite() => pool.double(double),
        Constant::Double(double) => Err(Fault::new(format!("{double} is not a finite number"))),
        Constant::String(text) => pool.string(text),
    }
}

/// Each parameter, with its one row: the fact's number and the value.
fn parameters(model: &Model) -> impl Iterator<Item = (&Predicate, &Rows)> {
    model.predicates.iter().filter_map(|predicate| match &predicate.data {
        Some(Data::Facts { rows, parameter: true }) => Some((predicate, rows)),
        _ => None,
    })
}

/// Refuses `--input` and `--set` if they do not fit the program, even where no result needs them.
pub fn check_options(model: &Model, options: &Options) -> Outcome<()> {
    let inputs: Vec<&str> = model.inputs.iter().map(|input| model.predicates[input.predicate].name.as_str()).collect();
    options.check(&inputs, &parameters(model).map(|(predicate, _)| predicate.name.as_str()).collect::<Vec<_>>())?;
    parameters(model).try_for_each(|(predicate, rows)| facts(model, predicate, rows, true, options).map(drop))
}

pub fn facts(
    model: &Model,
    predicate: &Predicate,
    rows: &Rows,
    is_parameter: bool,
    options: &Options,
) -> Outcome<Rows> {
    let mut rows = rows.clone();
    if let Some(text) = options.setting(&predicate.name).filter(|_| is_parameter) {
        rows.values[1] = parameter_value(&model.pool, &predicate.name, rows.values[1], text)?;
    }
    Ok(rows)
}

pub fn input(model: &Model, input: &Input, places: &[Excerpt], options: &Options) -> Outcome<Rows> {
    if let Some(rows) = &input.given {
        return Ok(rows.clone());
    }
    let predicate = &model.predicates[input.predicate];
    let columns: Vec<plan::Column> =
        input.columns.iter().map(|(heading, kind)| plan::Column::new(heading, *kind)).collect();
    let described = plan::Input {
        name: &predicate.name,
        site: input.site,
        relation: input.predicate,
        stem: &input.stem,
        path: &input.path,
        table: &input.table,
        columns: &columns,
        numbered: predicate.ordered,
        summed: predicate.summed,
        unused: &[],
    };
    let (place, file) = (places[input.site - 1].to_string(), options.input(&predicate.name));
    read_input(&model.pool, &described, &place, &options.input_folder, file, &Threads::new(options.threads))
}

/// Makes the input `name` come from memory, and adds a row to it if there is one.
pub fn give(model: &mut Model, name: &str, row: Option<&[Constant]>) -> Outcome<()> {
    let Model { pool, predicates, inputs, .. } = model;
    let mut inputs = inputs.iter_mut().filter(|input| predicates[input.predicate].name == name);
    let input = inputs.next().ok_or_else(|| Fault::usage(format!("the program has no input {name}")))?;
    let Predicate { ordered, arity, .. } = predicates[input.predicate];
    let empty = || Rows::new(usize::from(ordered) + arity);
    inputs.for_each(|further| further.given = Some(empty()));
    let rows = input.given.get_or_insert_with(empty);
    let Some(row) = row else { return Ok(()) };
    if row.len() != arity {
        return Err(Fault::usage(format!("the input {name} has {arity} columns, not {}", row.len())));
    }
    let mut values = if ordered { vec![pool.integer(rows.len() as i64 + 1)?] } else { Vec::new() };
    for (index, (&cell, &(_, kind))) in row.iter().zip(&input.columns).enumerate() {
        let value = constant_value(pool, cell)?;
        if value.is_string() != (kind == Type::String)
            && (kind, cell) != (Type::OptionalNumber, Constant::String("nil"))
        {
            let wanted = if kind == Type::String { "string" } else { "number" };
            return Err(Fault::usage(format!(
                "column {} of {name} needs a {wanted}, not {}",
                index + 1,
                pool.show(value)
            )));
        }
        values.push(value);
    }
    rows.push(&values);
    Ok(())
}

/// Gives a parameter a value of the same kind as its default.
pub fn set(model: &mut Model, name: &str, value: Constant) -> Outcome<()> {
    let value = constant_value(&model.pool, value)?;
    let current = model.predicates.iter_mut().find_map(|predicate| match &mut predicate.data {
        Some(Data::Facts { rows, parameter: true }) if predicate.name == name => Some(&mut rows.values[1]),
        _ => None,
    });
    let current = current.ok_or_else(|| Fault::usage(format!("the program has no parameter {name}")))?;
    if current.is_string() != value.is_string() {
        let wanted = if current.is_string() { "string" } else { "number" };
        return Err(Fault::usage(format!("the parameter {name} needs a {wanted}, not {}", model.pool.show(value))));
    }
    *current = value;
    Ok(())
}
