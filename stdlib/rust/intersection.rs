//! The values that two sets share, at a cost that follows the smaller.

use super::blocks::{Block, Packed, Plain, Shape, Values, FEW};
use super::Value;

/// A bitmap is worth scanning the other set for, unless that one is this many times larger.
const SCAN_FACTOR: usize = 16;

/// Scratch for one place in one rule, during which no index changes.
/// When one operand stays the same from call to call, it is kept as a bitmap.
#[derive(Default)]
pub struct Intersection<'a> {
    found: Vec<Value>,
    /// The last operands, and the work that each has cost since it first came.
    recent: [(&'a [Value], usize); 2],
    marked: &'a [Value],
    /// One bit for each value from `first` on, and a last word that stays 0.
    bitmap: Vec<u64>,
    first: u32,
}

impl<'a> Intersection<'a> {
    pub fn new() -> Intersection<'a> {
        Intersection::default()
    }

    #[inline]
    pub fn of(&mut self, left: impl Into<Values<'a>>, right: impl Into<Values<'a>>) -> Plain<'_> {
        self.intersect(left.into(), right.into())
    }

    fn intersect(&mut self, left: Values<'a>, right: Values<'a>) -> Plain<'_> {
        let (small, large) = if left.items() <= right.items() { (left, right) } else { (right, left) };
        self.found.clear();
        match (small.shape(), large.shape()) {
            _ if small.items() == 0 => {}
            (Shape::Plain, Shape::Plain) => self.intersect_plain([left.plain(), right.plain()]),
            (Shape::Plain, _) => self.found.extend(Plain(small.plain()).filter(|&value| large.contains(value))),
            (_, Shape::Plain) => self.found.extend(Packed::new(small).filter(|&value| large.contains(value))),
            _ => {
                for &block in small.blocks().iter().filter(|block| block.bits != 0) {
                    let common = [Block { key: block.key, bits: large.common(block) }];
                    self.found.extend(Packed::new(Values::of_blocks(&common, Shape::Loose)));
                }
            }
        }
        Plain(&self.found)
    }

    fn intersect_plain(&mut self, operands: [&'a [Value]; 2]) {
        for side in 0..2 {
            let (kept, other) = (operands[side], operands[1 - side]);
            if !std::ptr::eq(kept, self.recent[side].0) {
                self.recent[side] = (kept, 0);
            } else if other.len() <= SCAN_FACTOR * kept.len() && self.mark(side) {
                return self.scan(other);
            }
            self.recent[side].1 += kept.len().min(other.len());
        }
        let [left, right] = operands;
        let (small, large) = if left.len() <= right.len() { (left, right) } else { (right, left) };
        if large.len() <= FEW {
            return self.found.extend(small.iter().filter(|value| large.contains(value)));
        }
        // Searching for several values in step lets their loads overlap.
        for wanted in small.chunks(4) {
            let values: [Value; 4] = std::array::from_fn(|lane| wanted[lane.min(wanted.len() - 1)]);
            let (mut starts, mut count) = ([0; 4], large.len());
            while count > 1 {
                let half = count / 2;
                for (start, &value) in starts.iter_mut().zip(&values) {
                    *start += half * (large[*start + half] <= value) as usize;
                }
                count -= half;
            }
            self.found.extend(
                wanted.iter().zip(&starts).filter(|&(&value, &start)| large[start] == value).map(|pair| pair.0),
            );
        }
    }

    /// Puts a recent operand in the bitmap, once it has cost about as much as that does.
    fn mark(&mut self, side: usize) -> bool {
        let (values, work) = self.recent[side];
        if std::ptr::eq(values, self.marked) {
            return true;
        }
        if 8 * work < values.len() {
            return false;
        }
        let ends = if values.len() <= FEW { values } else { &[values[0], values[values.len() - 1]] };
        let (least, greatest) =
            ends.iter().fold((u32::MAX, 0), |(low, high), value| (low.min(value.0), high.max(value.0)));
        let words = (greatest - least) as usize / 64 + 2;
        if words > self.bitmap.len().max(64 * work).min(1 << 20) {
            return false;
        }
        for value in self.marked {
            self.bitmap[(value.0 - self.first) as usize / 64] = 0;
        }
        self.bitmap.resize(words.max(self.bitmap.len()), 0);
        (self.marked, self.first) = (values, least);
        for value in values {
            self.bitmap[(value.0 - least) as usize / 64] |= 1 << ((value.0 - least) % 64);
        }
        true
    }

    fn scan(&mut self, values: &[Value]) {
        let (bitmap, first) = (&self.bitmap[..], self.first);
        for &value in values {
            let bit = value.0.wrapping_sub(first);
            if bitmap[(bit as usize / 64).min(bitmap.len() - 1)] >> (bit % 64) & 1 != 0 {
                self.found.push(value);
            }
        }
    }
}
