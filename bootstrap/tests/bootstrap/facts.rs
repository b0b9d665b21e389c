//! The facts that a program turns into.

use ordlog_bootstrap::{Cell, Program, RELATIONS};
use std::collections::BTreeSet;
use std::path::Path;

const TOUR: &str = include_str!("../programs/tour.dl");

/// The facts of the relations that are `wanted`, one to a line.
fn listing(program: &Program, wanted: impl Fn(&str) -> bool) -> String {
    let show = |cell: &Cell| match cell {
        Cell::Integer(integer) => integer.to_string(),
        Cell::Double(double) => double.to_string(),
        Cell::String(text) => format!("{text:?}"),
    };
    let mut lines = String::new();
    program.facts(&mut |relation, cells| {
        if wanted(relation) {
            lines += &format!("{relation}({})\n", cells.iter().map(show).collect::<Vec<_>>().join(", "));
        }
    });
    lines
}

fn facts_of(text: &str, relations: &[&str]) -> String {
    listing(&Program::from_text("main.dl", text).unwrap(), |relation| relations.contains(&relation))
}

#[test]
fn every_construct() {
    let program = Program::from_text("tour.dl", &TOUR.replace("use graph as roads.", "")).unwrap();
    insta::assert_snapshot!(listing(&program, |relation| relation != "place"));
}

#[test]
fn the_facts_follow_the_schema() {
    let schema = Program::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../meta/schema.dl"), &[]).unwrap();
    let inputs = &schema.tree().declarations;
    let declared: BTreeSet<&str> = inputs.iter().map(|input| schema.name(input.name.full)).collect();
    assert_eq!(declared, RELATIONS.iter().copied().collect());

    let program = Program::load_with(Path::new("tour.dl"), &["X = 1.5".into()], &[("tour.dl", TOUR)]).unwrap();
    let mut reported = BTreeSet::from(["runtime"]);
    program.facts(&mut |relation, cells| {
        let input = inputs.iter().find(|input| schema.name(input.name.full) == relation).unwrap();
        let kinds = cells.iter().map(|cell| if matches!(cell, Cell::String(_)) { "string" } else { "number" });
        assert!(kinds.eq(input.columns.iter().map(|column| column.kind)), "{relation}{cells:?}");
        reported.insert(relation);
    });
    assert_eq!(reported, declared);
}

#[test]
fn a_node_has_a_place_and_a_span() {
    let program = Program::from_text("main.dl", "größe(X + -1) <-\n  q(X) , not r /* last */ .").unwrap();
    let places: Vec<String> = program.places().iter().map(|place| format!("{place} {:?}", place.text())).collect();
    insta::assert_snapshot!(places.join("\n"));
}

#[test]
fn a_run_of_facts_lasts_until_another_clause_of_its_predicate() {
    let text = "p(1). q(a). p('b\\t'). p(X) <- q(X). p(2.50). p<1>(3). p<^1>(4). p<^2>(5). q(b). r. r. p<@>(1 + 1).";
    insta::assert_snapshot!(facts_of(text, &["facts"]));
}

#[test]
fn precedence_and_signs() {
    let text = "?- X = 1 - 2 * -Y ++ - 3 ++ 4 -5.";
    insta::assert_snapshot!(facts_of(text, &["operation", "number", "argument"]));
}

#[test]
fn angle_brackets_make_an_order_only_where_one_fits() {
    let text = "p<-q. p<-1>(a). r <- a<b, X<-1, s<X>[1](X), f(X)<2, a<=b, a<>b.";
    insta::assert_snapshot!(facts_of(text, &["order", "comparison"]));
}

#[test]
fn blocks_lose_their_common_indentation() {
    let text = "p(#\n    a\n\n      <#q> \t\n  \n   <$1> <#q>\n     <#q> #).\nq(#  b\n #). q(# #). q(#<#).";
    insta::assert_snapshot!(facts_of(text, &["verbatim", "alone"]));
}
