//! The text of patterns: layout, pieces, and splices that are deep, empty or endless.

use ordlog_stdlib::runtime::plan::*;
use ordlog_stdlib::runtime::*;

const fn verbatim(text: &str) -> Piece<'_> {
    Piece::new(PieceKind::Verbatim, text, 0)
}

const fn splice(number: usize) -> Piece<'static> {
    Piece::new(PieceKind::Splice, "", number)
}

/// One relation, whose rows are a partition, a key, a tag and an argument.
const RELATIONS: &[Relation] =
    &[Relation::new("tree", 4, Storage::List, false, true, 1, "+", true, false, 0, false, 0)];
const SPLICES: &[Splice] = &[
    Splice::new(10, 0, &[3], "", Layout::Line, "  "),
    Splice::new(11, 0, &[3], "", Layout::Inline, ""),
    Splice::new(12, 0, &[3], ",\n;", Layout::Inline, ""),
];
const FACT: i32 = 0;
const BULLET: i32 = 1;
const BRACKETS: i32 = 2;
const TWICE: i32 = 3;
const WITHOUT_AND_WITH_SEPARATOR: i32 = 4;
const TEMPLATES: &[Template] = &[
    Template::new(&[verbatim("- "), Piece::new(PieceKind::Insertion, "html", 3), verbatim("\n"), splice(0)]),
    Template::new(&[verbatim("("), splice(1), verbatim(")")]),
    Template::new(&[splice(1), splice(1)]),
    Template::new(&[splice(1), splice(2)]),
];
const PLAN: Plan = Plan::new(&[], &[], RELATIONS, &[], &[], &[], &[], &[], TEMPLATES, SPLICES, &[], &[], &[], &[]);

fn table(rows: impl IntoIterator<Item = (i32, i32, i32, Value)>) -> Rows {
    let cells = |(partition, key, tag, argument)| [small(partition), small(key), small(tag), argument];
    Rows { width: 4, values: rows.into_iter().flat_map(cells).collect() }
}

fn first_partition(pool: &Pool, rows: &Rows) -> Outcome<String> {
    let mut bytes = Vec::new();
    let mut sink = Sink::new(&mut bytes, "the text");
    Text::new(pool, &PLAN, &[rows]).write(0, 0..partition_end(&RELATIONS[0], rows, 0), &mut sink)?;
    sink.flush()?;
    Ok(String::from_utf8(bytes).unwrap())
}

#[test]
fn lines_are_indented_but_not_inside_values_and_the_pieces_are_the_writes() {
    let pool = Pool::new();
    let text = |text| pool.string(text).unwrap();
    let rows = table([
        (0, 1, BULLET, small(1)),
        (1, 1, BULLET, text("<a\nb>")),
        (1, 2, FACT, small(7)),
        (1, 2, FACT, text("")),
    ]);
    assert_eq!(first_partition(&pool, &rows).unwrap(), "- 1\n  - &lt;a\nb&gt;\n  7\n");

    let pieces = pieces_of(&pool, &PLAN, &[&rows], 0).unwrap();
    let shown = |partition| {
        let rows = pieces.iter().filter(|row| row[0] == small(partition));
        rows.map(|row| {
            format!("{}{}", pool.show(row[1]), if row[2].is_small() { "=" } else { "" }) + &pool.show(row[2])
        })
        .collect::<Vec<_>>()
        .join(" ")
    };
    assert_eq!(shown(0), r"1'- ' 2'1' 3'\n' 4'  ' 5'- ' 6'&lt;a\nb&gt;' 7'\n' 8'  ' 9=7 10'' 11'\n'");
    assert_eq!(shown(1), r"1'- ' 2'&lt;a\nb&gt;' 3'\n' 4=7 4''");
}

#[test]
fn splices_nest_deeper_than_the_call_stack() {
    let rows = table((0..200_000).map(|level| (level, 1, BRACKETS, small(level + 1))));
    assert!(first_partition(&Pool::new(), &rows).unwrap() == "(".repeat(200_000) + &")".repeat(200_000));
}

#[test]
fn an_empty_list_is_walked_once_but_still_gets_its_separators() {
    let doubling = (2..100).map(|level| (level, 1, TWICE, small(level + 1)));
    let start = [(0, 1, WITHOUT_AND_WITH_SEPARATOR, small(1)), (1, 1, TWICE, small(2)), (1, 2, TWICE, small(2))];
    assert_eq!(first_partition(&Pool::new(), &table(start.into_iter().chain(doubling))).unwrap(), ",\n;");
}

#[test]
fn a_list_that_reaches_itself_is_a_fault_at_the_splice() {
    let rows = table([(0, 1, BULLET, small(1)), (1, 1, BRACKETS, small(0))]);
    let fault = first_partition(&Pool::new(), &rows).unwrap_err();
    assert_eq!((fault.site(), fault.message()), (Some(11), "the text of tree(0) contains itself, so it has no end"));
}
