//! The pool gives each value one set of bits, whatever the threads do.

use crate::awkward;
use fastrand::Rng;
use ordlog_stdlib::runtime::{cell_value, small, Pool, Value};

#[test]
fn threads_agree_on_dense_numbers() {
    const COUNT: usize = 60_000;
    let pool = Pool::new();
    let text = |index: usize| format!("{}{index}", "x".repeat(index % 40));
    let intern_all = || (0..COUNT).map(|index| pool.string(&text(index)).unwrap()).collect::<Vec<Value>>();
    let [first, second, third] =
        std::thread::scope(|scope| [(); 3].map(|()| scope.spawn(intern_all)).map(|thread| thread.join().unwrap()));
    assert!(first == second && second == third);
    assert_eq!(pool.string_count(), COUNT);
    assert!(first.iter().enumerate().all(|(index, &value)| pool.text(value) == text(index)));
}

#[test]
fn a_printed_number_reads_back() {
    let (pool, random) = (Pool::new(), &mut Rng::with_seed(2));
    for _ in 0..20_000 {
        let value = cell_value(&pool, &awkward::number(random)).unwrap();
        assert_eq!(cell_value(&pool, &pool.printed(value)).unwrap(), value, "{}", pool.printed(value));
    }
}

#[test]
fn a_term_keeps_its_parts() {
    let pool = Pool::new();
    for length in 0..10 {
        let parts: Vec<Value> = (0..length).map(small).collect();
        assert_eq!(pool.parts(pool.term(&parts).unwrap()), parts);
    }
}

#[test]
fn rising_numbers_are_found_again() {
    // A thread looks back after every `pause` numbers: so often that rising stops paying, or hardly ever.
    for pause in [3, 9_000] {
        let pool = Pool::new();
        let number = |step: i64| pool.integer((i64::MAX - 4_000_000 + step * 200) * (1 - step % 2 * 2)).unwrap();
        let rise =
            || -> Vec<_> { (0..20_000).map(|step| number(if step % pause == 0 { step / 2 } else { step })).collect() };
        let (one, other) = std::thread::scope(|scope| {
            let helper = scope.spawn(rise);
            (rise(), helper.join().unwrap())
        });
        assert!(one == other && one == rise());
    }
}
