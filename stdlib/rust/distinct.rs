//! Drops equal rows from a list, and tells cheaply when that is not worth doing.

use super::directory::Directory;
use super::{Budget, Outcome, Rows, Value};

/// Keeps the first of equal rows, in their order.
pub fn drop_repeats(rows: &mut Rows, budget: &Budget) -> Outcome<()> {
    if rows.iter().zip(rows.iter().skip(1)).all(|(row, next)| row < next) {
        return Ok(());
    }
    budget.grow(rows.values.len() * 4 + rows.len() * 16)?;
    let (mut directory, mut numbers) = (Directory::new(rows.width), Vec::new());
    directory.reserve(rows.len());
    for batch in rows.values.chunks(1024 * rows.width) {
        directory.add_all(batch, rows.width, &mut numbers);
    }
    rows.values = directory.into_keys();
    Ok(())
}

/// Whether a sample suggests that a row has well under one twin on average, so that repeats add little to any join.
/// Among 8√n of n rows, one twin for each row would show as 32 equal pairs.
pub fn repeats_are_rare(rows: &Rows) -> bool {
    let count = rows.len();
    if count < 1 << 14 {
        return false;
    }
    let (mut positions, mut sample) = (Directory::new(1), Directory::new(rows.width));
    let mut random = 1u64;
    for _ in 0..8 * (count as f64).sqrt() as usize {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let position = (((random >> 32) * count as u64) >> 32) as usize;
        positions.add(&[Value(position as u32)]);
        sample.add(rows.row(position));
    }
    positions.count() - sample.count() < 4
}
