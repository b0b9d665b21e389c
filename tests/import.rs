//! JSON and SQLite input. Every engine gets the same converted table, so the evaluator stands for all.

mod support;

use rusqlite::Connection;
use support::{Finish, Folder};

/// A program that prints the input `p` with two columns, in the order of its file.
fn listing(declaration: &str) -> Folder {
    Folder::with(&format!("input p{declaration}.\nordered p/2.\n?- p[_](A, B).\n"))
}

fn json(file: &str, columns: &str, content: impl AsRef<[u8]>) -> Folder {
    let folder = listing(&format!("({columns}) from '{file}'"));
    folder.write(file, content);
    folder
}

fn database(declaration: &str) -> Folder {
    let folder = listing(declaration);
    let script = r#"
        CREATE TABLE "a ""b""; c" (Name TEXT, "Base Pay", photo BLOB);
        INSERT INTO "a ""b""; c" VALUES ('Zoë', 2.5, x'00'), ('007', NULL, NULL), (NULL, '12', NULL);
        CREATE TABLE p (id INTEGER, share REAL);
        CREATE INDEX by_id ON p (id, share);
        INSERT INTO p VALUES (9223372036854775807, 1e21), (1, 3.0);
        CREATE VIEW doubled AS SELECT id, share * 2 AS share FROM p WHERE id = 1;"#;
    Connection::open(folder.path("hr.db")).unwrap().execute_batch(script).unwrap();
    folder
}

#[track_caller]
fn prints(folder: Folder, expected: &str) {
    assert_eq!(folder.ordlog(&["run", "main.dl"]).succeeds(), expected);
}

#[track_caller]
fn refuses(folder: Folder, expected: &str) {
    let message = folder.ordlog(&["run", "main.dl"]).fails(1);
    assert!(message.starts_with(expected), "{message}");
}

const NAMED: &str = "name: string, age: number?";

#[test]
fn json_cells_follow_the_rules_of_text() {
    let rows = r#"[{"Name": "Zo\u00eb\t", "age": 31, "tags": [{}]}, {"age": null, "name": 12345678901234567890.10},
                   {"name": true}, {"name": null, "age": "NA"}, {"name": "", "age": " 1.234 "}]"#;
    prints(json("p.json", NAMED, rows), "\"Zoë\t\"\t31\n12345678901234567890.10\tnil\ntrue\tnil\n\tnil\n\t1.234\n");
    prints(json("p.json", NAMED, " [ ] "), "");
    prints(json("p.jsonl", "string, string", "[\"\", \"\"]\r\n\r\n[\"sep=\", \" \"]"), "\t\nsep=\t \n");
    let wide: Vec<u8> = "\u{FEFF}{\"name\": \"é\", \"age\": 1}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    prints(json("p.jsonl", NAMED, wide), "é\t1\n");
}

#[test]
fn json_faults_name_line_column_and_cause() {
    for (second, expected) in [
        (r#"{"name": "b", "age": "old"}"#, "column 'age' holds 'old', which is not a number"),
        (r#"{"name": "b", "age": true}"#, "column 'age' holds 'true', which is not a number"),
        (r#"{"name": "b", "age": "1,234"}"#, "column 'age' holds '1,234', which is ambiguous"),
        (r#"{"name": "b", "age": 12345678901234567890}"#, "column 'age' holds '12345678901234567890', which is too"),
        (r#"{"name": "b", "age": null}"#, "column 'age' has no value; declare it `number?`"),
        (r#"{"name": "b"}"#, "there is no column 'age'; the columns are 'name'"),
        (r#"{"name": ["b"], "age": 1}"#, "column 'name' holds an array"),
        (r#"{"name": "b", "name": "c", "age": 1}"#, "columns 1 and 2 are both called 'name'"),
        (r#"{"name": "\ud800", "age": 1}"#, "this is not valid JSON"),
        (r#"{"name": "b" "age": 1}"#, "this is not valid JSON"),
        ("7", "this row is not an object"),
    ] {
        let rows = format!("[{{\"name\": \"a\", \"age\": 1}},\n{second}]");
        refuses(json("p.json", "name: string, age: number", rows), &format!("p.json:2: error: {expected}"));
    }
    refuses(json("p.json", NAMED, ""), "p.json:1: error: the file is empty");
    refuses(json("p.jsonl", NAMED, "\n{\"name\": \"a\"}"), "p.jsonl:2: error: there is no column 'age'");
    refuses(json("p.jsonl", NAMED, b"{}\n{\"name\": \"\xE9\"}"), "p.jsonl:2: error: this line is not valid Unicode");
    refuses(json("p.jsonl", "string, number", "{}"), "p.jsonl:1: error: this row is an object");
    refuses(json("p.jsonl", "string, number", "[1]"), "p.jsonl:1: error: this row has 1 cell, but p has 2");
}

#[test]
fn exported_json_lines_read_back() {
    let facts = "p('', 1e300). p('a\\r\\n\"b\"\\t\\u{0}', -0.1). p('=1', nil).\n";
    for (export, columns) in [("p/2", "string, number?"), ("p(name, age)", NAMED)] {
        let writer = Folder::with(&format!("{facts}export {export} to 'p.jsonl'.\n?- p(A, B).\n"));
        let printed = writer.ordlog(&["run", "main.dl"]).succeeds();
        prints(json("p.jsonl", columns, writer.read("p.jsonl")), &printed);
    }
}

#[test]
fn tables_and_views_are_read_in_their_order_and_left_untouched() {
    let folder = database("('base pay': number?, name: string) from 'hr.db' table 'a \"b\"; c'");
    let before = std::fs::read(folder.path("hr.db")).unwrap();
    assert_eq!(folder.ordlog(&["run", "main.dl"]).succeeds(), "2.5\tZoë\nnil\t007\n12\t\n");
    assert!(std::fs::read(folder.path("hr.db")).unwrap() == before);
    prints(database("(number, string) from 'hr.db'"), "9223372036854775807\t1e+21\n1\t3\n");
    prints(database("(share: number, id: string) from 'hr.db' table 'Doubled'"), "6\t1\n");
}

#[test]
fn database_faults_name_table_row_and_cause() {
    let odd = "from 'hr.db' table 'a \"b\"; c'";
    let at = |message: &str| format!("main.dl:1:1: error: {message}");
    for (declaration, expected) in [
        (format!("(name: string, 'base pay': number) {odd}"), "hr.db:2: error: column 'base pay' in row 2 of".into()),
        (format!("(name: string, photo: string) {odd}"), "hr.db:1: error: column 'photo' in row 1 of".into()),
        (format!("(string, string) {odd}"), at("in 'a \"b\"; c' of hr.db, a row has 3 columns, but p has 2")),
        ("(id: number, pay: number) from 'hr.db'".into(), at("in 'p' of hr.db, there is no column 'pay'; the")),
        ("(number, number) from 'hr.db' table 'q'".into(), at("hr.db has no table or view 'q'; it has 'a")),
        ("(number, number) from 'none.db'".into(), at("cannot read none.db: there is no such file")),
        ("(number, number) from 'main.dl' table 'p'".into(), at("cannot read main.dl: file is not a database")),
    ] {
        refuses(database(&declaration), &expected);
    }
}

#[test]
fn an_input_that_no_result_needs_is_not_opened() {
    let folder = listing("(number, number) from 'none.db'");
    assert_eq!(folder.ordlog(&["run", "main.dl", "-q", "X = 1"]).succeeds(), "1\n");
}
