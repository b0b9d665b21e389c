//! Calls whose right answers are written down in `known.txt`.

use ordlog_stdlib::runtime::Pool;

pub fn cases() -> impl Iterator<Item = (String, &'static str)> {
    let lines = include_str!("known.txt").lines().map(|line| line.split_once(" => ").unwrap());
    lines.map(|(call, answer)| (call.replace(" | ", "\t"), answer))
}

#[test]
fn calls_give_the_known_answers() {
    let pool = Pool::new();
    pool.budget().set_limit(1 << 30);
    for (call, answer) in cases() {
        assert_eq!(crate::calls::answer(&pool, &call), answer, "for {call:?}");
    }
}
