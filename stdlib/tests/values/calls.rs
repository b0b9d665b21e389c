//! Answers a call to the Rust runtime, as `driver.cpp` does for the C++ one.
//! A call is a name and cells with tabs between; the answer is a value as JSON, or a fault.

use ordlog_stdlib::runtime::{builtin::*, plan::Fold, *};

type Unary = fn(&Pool, usize, Value) -> Outcome<Value>;
type Binary = fn(&Pool, usize, Value, Value) -> Outcome<Value>;
type Ternary = fn(&Pool, usize, Value, Value, Value) -> Outcome<Value>;
type Test = fn(&Pool, usize, Value, Value) -> Outcome<bool>;

macro_rules! named {
    ($wanted:expr, $kind:ty, $($name:ident)*) => {
        [$((stringify!($name), $name as $kind)),*].iter().find(|entry| entry.0 == $wanted).map(|entry| entry.1)
    };
}

pub fn answer(pool: &Pool, call: &str) -> String {
    let mut cells = call.split('\t');
    let name = cells.next().unwrap();
    let values: Vec<Value> = cells.map(|cell| cell_value(pool, cell).unwrap()).collect();
    let (prefix, value) = match evaluate(pool, name, &values) {
        Ok(ABSENT) => return "none".to_string(),
        Ok(value) => (String::new(), value),
        Err(fault) => (format!("{} ", fault.status()), pool.string(&fault.located(&["here"]).to_string()).unwrap()),
    };
    prefix + &pool.printed(json(pool, 0, value).unwrap())
}

fn evaluate(pool: &Pool, name: &str, values: &[Value]) -> Outcome<Value> {
    let truth = |holds: bool| small(holds as i32);
    if let Some(function) = named!(name, Unary, negate abs floor ceil round sqrt length trim to_number to_string raw html json csv sql shell url)
    {
        return function(pool, 0, values[0]);
    }
    if let Some(function) =
        named!(name, Binary, add subtract multiply divide floor_divide modulo pow min max fixed pad_left pad_right)
    {
        return function(pool, 0, values[0], values[1]);
    }
    if let Some(function) = named!(name, Ternary, substr replace) {
        return function(pool, 0, values[0], values[1], values[2]);
    }
    if let Some(test) = named!(name, Test, contains starts_with ends_with) {
        return test(pool, 0, values[0], values[1]).map(truth);
    }
    match name.split_once(' ').unwrap_or((name, "")) {
        ("less", _) => Ok(truth(less(pool, values[0], values[1]))),
        ("less_equal", _) => Ok(truth(less_equal(pool, values[0], values[1]))),
        ("is_number", _) => is_number(pool, 0, values[0]).map(truth),
        ("is_string", _) => is_string(pool, 0, values[0]).map(truth),
        ("is_between", _) => is_between(pool, 0, values[0], values[1], values[2]).map(truth),
        ("between", _) => pool.string(
            &between(pool, 0, values[0], values[1])?.take(3).fold(String::new(), |text, next| format!("{text}{next} ")),
        ),
        ("concatenate", _) => concatenate(pool, 0, values),
        ("total", fold) => total(pool, fold, values),
        ("rows", path) => rows(pool, path, values),
        ("options", _) => options(pool, values),
        _ => panic!("no such call: {name}"),
    }
}

fn total(pool: &Pool, name: &str, values: &[Value]) -> Outcome<Value> {
    let folds = [("sum", Fold::Sum), ("min", Fold::Min), ("max", Fold::Max), ("avg", Fold::Avg)];
    let mut total = Total::new(folds.iter().find(|fold| fold.0 == name).unwrap().1);
    values.iter().try_for_each(|&value| total.add(pool, value))?;
    total.finish(pool, 0)
}

/// Writes the values two to a row. A path that starts with `h` asks for headings.
fn rows(pool: &Pool, path: &str, values: &[Value]) -> Outcome<Value> {
    let rows = Rows { width: 2, values: values.to_vec() };
    let headings: &[&str] = if path.starts_with('h') { &["one", "t,\"o"] } else { &[] };
    let mut text = Vec::new();
    let mut sink = Sink::new(&mut text, "text");
    match path {
        "terminal" => write_aligned(pool, &rows, 2, &["one"], &mut sink)?,
        "pipe" => RowFormat::Pipe.write(pool, &rows, 2, &[], &mut sink)?,
        _ => RowFormat::of_path(path)?.write(pool, &rows, 2, headings, &mut sink)?,
    }
    sink.flush()?;
    pool.string(std::str::from_utf8(&text).unwrap())
}

fn options(pool: &Pool, words: &[Value]) -> Outcome<Value> {
    let options = Options::parse(&words.iter().map(|&word| pool.printed(word)).collect::<Vec<_>>())?;
    options.check(&["edge", "node"], &["", "year"])?;
    let Options { threads, max_memory, .. } = options;
    let (from, to) = (options.input_folder.display(), options.output_folder.display());
    let (edge, year) = (options.input("edge").unwrap_or("none"), options.setting("year").unwrap_or("none"));
    let (profile, help) = (options.profile as u8, options.help as u8);
    pool.string(&format!("{from},{to},{threads},{max_memory},{edge},{year},{profile}{help}"))
}
