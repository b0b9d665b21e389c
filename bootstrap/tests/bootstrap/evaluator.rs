//! The corners of the language, with results worked out by hand or by a simpler method.

use crate::{printed, refusal};

/// Rows are separated by `;` and cells by a space.
#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(printed(text).trim_end().replace('\t', " ").replace('\n', ";"), expected);
}

#[test]
fn an_expression_waits_for_the_literals_to_its_left() {
    let facts = "n(0). n(2). ok(2). ok(5).";
    check(&format!("{facts} ?- ok(X), n(X), Y = 10 / X."), "2 5");
    check(&format!("{facts} ?- n(X), ok(Z), X > Z - 1, Y = 10 / X."), "2 2 5");
    check(&format!("{facts} ?- X > Z, n(X), Z = X - X, Y = 10 / X."), "2 0 5");
    check(&format!("{facts} ?- Y > 1, n(X), ok(X), ok(10 / X), Y = 10 / X."), "5 2");
    // The delta comes first, and must not drag the division ahead of its guard.
    check(&format!("{facts} r(0). r(2). r(Y) <- ok(X), r(X), Y = 10 / X. ?- r(X)."), "0;2;5");
    assert!(refusal(&format!("{facts} ?- n(X), Y = 10 / X, ok(X).")).contains("zero"));
}

#[test]
fn an_atom_that_only_a_result_links_waits_for_it() {
    // Were `none` a guard, nothing would be evaluated; as it is, the rule needs no cross product.
    for expression in ["1 / X", "sum { 1 / X : n(_) }"] {
        assert!(refusal(&format!("n(0). none(a). ?- none(Y), Y < 0, n(X), Y = {expression}.")).contains("zero"));
    }
}

#[test]
fn a_negated_atom_may_stand_in_brackets() {
    check(r"n(1). n(2). n(3). a(1). b(2). not(3). ?- n(X), \+(a(X)), not (b(X)), not(X).", "3");
}

#[test]
fn only_what_a_result_needs_is_evaluated() {
    check("input absent(number). bad(X / 0) <- absent(X). ?- X = 1.", "1");
}

#[test]
fn an_atom_may_bind_the_variables_of_its_own_expressions() {
    check("p(1, 2). p(2, 2). ?- p(X, X + 1).", "1");
    check("p(2, 1). q(2, 1). q(3, 3). ?- p(X + 1, Y), q(Y + 1, X).", "1 1");
    check("n(N) <- between(1, 5, N). f(0). f(N) <- n(N), f(N - 1), N != 4. ?- f(N).", "0;1;2;3");
}

#[test]
fn aggregates_nest_and_keep_their_variables_apart() {
    let facts = "e(a, 1). e(a, 2). e(b, 2). k(a). k(b). k(c).";
    check(&format!("{facts} ?- M = max {{ count {{ e(K, _) }} : k(K) }}."), "2");
    check(&format!("{facts} ?- k(K), sum {{ V : e(K, V) }} > count {{ e(V, 2) }}."), "a");
    check(&format!("{facts} ?- k(K), not e(K, count {{ k(_) }} - 2)."), "b;c");
    check(&format!("{facts} answer(K, min {{ V : e(K, V) }}) <- k(K)."), "a 1;b 2");
    check("?- N = count { between(1, 3, _), between(0.5, 2.5, _) }, not between(2, 1, _).", "6");
}

#[test]
fn a_program_hides_built_ins_of_the_same_kind_only() {
    check("length(a, 7). abs(X) <= 9 <- X = 1. ?- length(a, N), L = length(ab), A = abs(1).", "7 2 9");
    check("contains(x) <= 1. open cost/1. ?- contains(ab, a), N = count { cost(_) > 0 }.", "0");
}

#[test]
fn selectors_alone_may_recurse() {
    check("p<a | 1>(1). p<b | X>(X + 1) <- p[a |](X). p<c | X>(X + 1) <- p[b |](X). ?- p[P |](X).", "a 1;b 2;c 3");
}

#[test]
fn order_in_the_body_numbers_before_expressions_filter() {
    let facts = "ordered p/2. p(3, 3). p(1, 2). p(1, 1). p(2, 2).";
    check(&format!("{facts} ?- p<X>[N](X, X)."), "1 1;2 2;3 3");
    check(&format!("{facts} ?- p<X>[N](X, 1 + 1)."), "2 1;3 2");
    check(&format!("{facts} ?- p<X |>[1 | N](X, Y)."), "1 1 2;2 1 1");
    check(&format!("{facts} ?- p(X, Y), not p<^Y>[rank: 1](_, Y)."), "1 2;1 1;2 2");
}

#[test]
fn an_ordered_set_drops_entries_before_others_refer_to_them() {
    let rules = "ordered e/2. e(a, c). e(a, b). e(b, d). e(c, d). e(d, e). r(a). r(Y) <- r(X), e(X, Y).";
    check(&format!("ordered r/1. {rules} ?- r(X)."), "a;c;b;d;d;e;e");
    check(&format!("ordered_set r/1. {rules} ?- r(X), N = count {{ r(_) }}."), "a 5;c 5;b 5;d 5;e 5");
}

#[test]
fn references_unfold_as_the_same_rules_do_level_by_level() {
    let mut random = fastrand::Rng::with_seed(1);
    let edges: String = (0..36).map(|index| format!("e({}, {}).", index % 3, random.u8(0..5))).collect();
    let recursive =
        format!("ordered e/2. ordered p/2. {edges} p(0, ''). p(L + 1, S ++ X) <- p(L, S), e(L, X), L < 3. ?- p(3, S).");
    let levels: String =
        (0..3).map(|level| format!("ordered p{}/1. p{0}(S ++ X) <- p{level}(S), e({level}, X).", level + 1)).collect();
    let expected = printed(&format!("ordered e/2. {edges} p0(''). {levels} ?- p3(S)."));
    assert!(expected.lines().count() > 1000);
    assert_eq!(printed(&recursive), expected);
}

#[test]
fn functions_reach_the_best_value_whatever_the_signs_of_the_weights() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut edges: Vec<(usize, usize, i32)> =
        (0..300).map(|_| (random.usize(0..40), random.usize(1..6), random.i32(-9..10))).collect();
    edges.sort_unstable();
    let facts: String =
        edges.iter().map(|(from, step, weight)| format!("e({from}, {}, {weight}).", from + step)).collect();
    for (direction, better) in [("<=", i32::min as fn(i32, i32) -> i32), (">=", i32::max)] {
        let mut best = [None; 45];
        best[0] = Some(0);
        for &(from, step, weight) in &edges {
            best[from + step] =
                best[from].map(|value| value + weight).into_iter().chain(best[from + step]).reduce(better);
        }
        let rules =
            format!("d(0) {direction} 0. d(Y) {direction} d(X) + W <- e(X, Y, W). ?- D = sum {{ V : V = d(_) }}.");
        check(&format!("{facts} {rules}"), &best.iter().flatten().sum::<i32>().to_string());
    }
}

#[test]
fn atoms_that_bind_the_same_variables_are_intersected() {
    let mut random = fastrand::Rng::with_seed(3);
    let edges: std::collections::BTreeSet<(u8, u8)> =
        (0..150).map(|_| (random.u8(0..5) * random.u8(0..5), random.u8(0..20))).collect();
    let facts: String = edges
        .iter()
        .map(|(from, to)| format!("e({from}, {to}). two({from}, {to}, a). two({from}, {to}, b)."))
        .collect();
    let closing = |&(a, b): &(u8, u8)| (0..20).filter(|&c| edges.contains(&(b, c)) && edges.contains(&(a, c))).count();
    let triangles: usize = edges.iter().map(closing).sum();
    let rules = "t(A, B, C) <- e(A, B), two(B, C, _), e(A, C).
                 ?- N = count { t(_, _, _) }, M = count { e(A, B), two(B, C, _), two(A, C, _) }.";
    check(&format!("{facts} {rules}"), &format!("{triangles} {}", 4 * triangles));
}

#[test]
fn functions_and_predicates_recurse_together() {
    let text = "e(1, 2). e(2, 3). e(3, 4). e(1, 3). e(4, 5).
                d(1) <= 0. near(X) <- d(X) < 2. d(Y) <= d(X) + 1 <- near(X), e(X, Y). ?- D = d(X).";
    check(text, "0 1;1 2;1 3;2 4");
}

#[test]
fn pieces_include_indentation_separators_and_empty_values() {
    let text = "ordered w/1. w(''). w(1). t(#\n  a\n    <#w sep ',\\n'>\n#). ?- t[N](_P), J = json(_P).";
    assert_eq!(printed(text).replace('"', "").replace('\t', " "), "1 a\\n\n2 \n3   \n4 ,\\n\n5   \n6 1\n7 \\n\n");
    check("t<1>(b). t<1>(a). t<1>(# <$1>x #). ?- t[rank: R](P).", "1 a;1 b;3 1;4 x");
}

#[test]
fn blanks_after_the_opening_mark_still_make_a_block() {
    assert_eq!(printed("output(# \t\n  a\n#)."), "a\n");
}

#[test]
fn empty_lists_are_not_walked_again() {
    check("t<N |>(#<#t(N + 1)><#t(N + 1)>#) <- between(1, 100, N). output(#[<#t(1)>]#).", "[]");
    check("e<1>(''). e<2>(''). output(#<#e><#e sep '-'>#).", "-");
}
