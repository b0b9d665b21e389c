//! What a program needs to live inside another one. A library module holds this beside the runtime.

use super::runtime::plan::Plan;
use super::runtime::{self, Engine, Fault, Number, Options, Outcome};
use std::fmt;
use std::io::Write;

/// One cell of a row.
#[derive(Clone, PartialEq, Debug)]
#[non_exhaustive]
pub enum Value {
    /// A whole number, even one that was given as a double.
    Integer(i64),
    /// Any other number.
    Double(f64),
    /// A string, or a bare name such as `nil`.
    String(String),
}

impl Value {
    /// None unless it is a whole number.
    pub fn as_i64(&self) -> Option<i64> {
        match *self {
            Value::Integer(integer) => Some(integer),
            _ => None,
        }
    }

    /// None unless it is a number.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Value::Double(double) => Some(double),
            _ => self.as_i64().map(|integer| integer as f64),
        }
    }

    /// None unless it is a string.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Value::String(text) => Some(text),
            _ => None,
        }
    }
}

/// As a program prints it.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Integer(integer) => integer.fmt(formatter),
            Value::Double(double) if !double.is_finite() => double.fmt(formatter),
            Value::Double(double) => {
                let mut digits = Vec::new();
                Number::from_double(*double).print(&mut digits);
                formatter.pad_integral(*double >= 0.0, "", String::from_utf8_lossy(&digits).trim_start_matches('-'))
            }
            Value::String(text) => text.fmt(formatter),
        }
    }
}

macro_rules! numbers {
    ($($kind:ty => $convert:expr,)*) => {$(
        impl From<$kind> for Number {
            fn from(number: $kind) -> Number {
                $convert(number.into())
            }
        }
    )*};
}

numbers! {
    i32 => Number::Integer,
    u32 => Number::Integer,
    i64 => Number::Integer,
    f64 => Number::from_double,
}

impl<N: Into<Number>> From<N> for Value {
    fn from(number: N) -> Value {
        match number.into() {
            Number::Integer(integer) => Value::Integer(integer),
            Number::Double(double) => Value::Double(double),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value::String(text.to_string())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Value {
        Value::String(text)
    }
}

/// The untyped inside of a library's `Program`. Inputs and outputs go by their positions in the plan.
#[doc(hidden)]
pub struct Instance {
    engine: Engine<'static>,
    has_run: bool,
}

impl Instance {
    pub fn new(plan: &'static Plan<'static>) -> Instance {
        let mut engine = Engine::new(plan, Options::default());
        for input in 0..plan.inputs.len() {
            engine.give(input);
        }
        Instance { engine, has_run: false }
    }

    pub fn number(&self, number: impl Into<Number>) -> Outcome<runtime::Value> {
        match number.into() {
            Number::Integer(integer) => self.engine.pool().integer(integer),
            Number::Double(double) if double.is_finite() => self.engine.pool().double(double),
            Number::Double(double) => Err(Fault::new(format!("{double} is not a finite number"))),
        }
    }

    pub fn optional_number(&self, number: Option<Number>) -> Outcome<runtime::Value> {
        number.map_or_else(|| self.string("nil"), |number| self.number(number))
    }

    pub fn string(&self, text: &str) -> Outcome<runtime::Value> {
        self.engine.pool().string(text)
    }

    pub fn add(&mut self, input: usize, row: &[runtime::Value]) -> Outcome<()> {
        self.engine.add_row(input, row)
    }

    pub fn set(&mut self, parameter: &str, value: runtime::Value) -> Outcome<()> {
        let text = self.engine.pool().printed(value);
        self.engine.set_parameter(parameter, &text);
        Ok(())
    }

    pub fn run(&mut self) -> Outcome<()> {
        self.has_run = false;
        self.engine.evaluate()?;
        self.has_run = true;
        Ok(())
    }

    pub fn get<const N: usize>(&self, output: usize) -> Outcome<impl ExactSizeIterator<Item = [Value; N]> + '_> {
        let pool = self.results()?.pool();
        let unpack = move |cell| pool.as_number(cell).map_or_else(|| pool.text(cell).into(), Value::from);
        let rows = self.engine.rows(output).iter();
        Ok(rows.map(move |row| std::array::from_fn(|column| unpack(row[row.len() - N + column]))))
    }

    pub fn output(&self, stream: &mut dyn Write) -> Outcome<()> {
        self.results()?.print(stream)
    }

    fn results(&self) -> Outcome<&Engine<'static>> {
        self.has_run.then_some(&self.engine).ok_or_else(no_results)
    }
}

#[doc(hidden)]
pub fn no_results() -> Fault {
    Fault::usage("there are no results until a run has succeeded".to_string())
}
