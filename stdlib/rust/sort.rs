//! Puts the rows of a sorted relation in order, and drops those that it does not keep.

use super::numbering::Numbering;
use super::packing::{descends, part_of, Packing, BLOCK};
use super::plan::Relation;
use super::radix::Radix;
use super::threads::lock;
use super::{partition_end, system, Outcome, Pool, Rows, Threads, Top, Value, ABSENT};
use std::cmp::Ordering;
use std::mem::take;
use std::sync::Mutex;

/// Up to here, comparing values costs less than coding them.
const FEW_ROWS: usize = 12;
const ROWS_FOR_A_THREAD: usize = 1 << 14;
/// More buckets than 2^11 cannot be filled at once within the cache.
const MOST_BUCKET_BITS: u32 = 11;

/// The rows may hold duplicates.
pub fn sort_rows(pool: &Pool, relation: &Relation, rows: &mut Rows, threads: &Threads) -> Outcome<()> {
    if Top::applies(relation) && rows.len() > BLOCK {
        // The first pass learns each partition's best keys, and the second leaves no others.
        let mut top = Top::new(relation);
        top.sift(pool, rows, 0);
        top.sift(pool, rows, 0);
    }
    let ascends = |(left, right)| compare_rows(pool, relation, left, right) == Ordering::Less;
    if !rows.iter().zip(rows.iter().skip(1)).all(ascends) {
        if rows.len() <= FEW_ROWS {
            sort_by_insertion(pool, relation, rows);
        } else {
            sort_by_radix(pool, relation, rows, threads)?;
        }
    }
    if relation.first_only {
        keep_first(relation, rows);
    }
    if rows.values.capacity() / 4 > rows.values.len() {
        rows.values.shrink_to_fit();
    }
    Ok(())
}

#[inline]
fn compare_rows(pool: &Pool, relation: &Relation, left: &[Value], right: &[Value]) -> Ordering {
    match (0..left.len()).find(|&column| left[column] != right[column]) {
        Some(column) => compare_cells(pool, left[column], right[column], descends(relation, column)),
        None => Ordering::Equal,
    }
}

/// `ABSENT` comes first in both directions.
#[inline]
pub(super) fn compare_cells(pool: &Pool, left: Value, right: Value, descending: bool) -> Ordering {
    if descending && left != ABSENT && right != ABSENT {
        pool.compare(right, left)
    } else {
        pool.compare(left, right)
    }
}

fn sort_by_insertion(pool: &Pool, relation: &Relation, rows: &mut Rows) {
    let (width, mut kept) = (rows.width, 0);
    for next in 0..rows.len() {
        let order = |place| compare_rows(pool, relation, rows.row(place), rows.row(next));
        let place = (0..kept).find(|&place| order(place) != Ordering::Less).unwrap_or(kept);
        if place == kept || order(place) != Ordering::Equal {
            rows.values[place * width..(next + 1) * width].rotate_right(width);
            kept += 1;
        }
    }
    rows.values.truncate(kept * width);
}

/// The keys with one leading digit, and the cells that their rows will fill.
struct Bucket<'a> {
    keys: &'a mut [u64],
    cells: &'a mut [Value],
    distinct: usize,
}

/// Deals the keys into buckets; each is then sorted within the cache and unpacked over the old rows.
fn sort_by_radix(pool: &Pool, relation: &Relation, rows: &mut Rows, threads: &Threads) -> Outcome<()> {
    let parts = (rows.len() / ROWS_FOR_A_THREAD).clamp(1, threads.count());
    let packing = Packing::new(pool, relation, rows, threads, parts)?;
    let (width, words) = (rows.width, packing.words);
    if words == 0 {
        rows.values.truncate(width);
        return Ok(());
    }
    pool.budget().grow(rows.len() * words * 8)?;
    let mut keys = vec![0; rows.len() * words];
    system::expect_filled(keys.as_ptr(), keys.len());
    let sizes = if rows.len() < ROWS_FOR_A_THREAD {
        packing.pack(&rows.values, &mut keys, usize::MAX);
        vec![rows.len()]
    } else {
        deal(&packing, rows, &mut keys, threads, parts)?
    };

    let (mut keys, mut cells) = (&mut keys[..], &mut rows.values[..]);
    let bucket =
        |size: &usize| Bucket { keys: cut(&mut keys, size * words), cells: cut(&mut cells, size * width), distinct: 0 };
    let mut buckets: Vec<Bucket> = sizes.iter().map(bucket).collect();
    let idle = Mutex::new(Vec::<Radix>::new());
    threads.each_mut(&mut buckets, &|_, bucket| {
        pool.budget().grow(bucket.keys.len() * 8)?;
        let mut radix = lock(&idle).pop().unwrap_or_default();
        radix.sort(bucket.keys, words);
        lock(&idle).push(radix);
        bucket.distinct = drop_equal(bucket.keys, words);
        let blocks = bucket.keys[..bucket.distinct * words].chunks(BLOCK * words);
        blocks.zip(bucket.cells.chunks_mut(BLOCK * width)).for_each(|(keys, cells)| packing.unpack(keys, cells));
        Ok(())
    })?;

    let distinct: Vec<usize> = buckets.iter().map(|bucket| bucket.distinct).collect();
    let (mut first, mut kept) = (0, 0);
    for (size, distinct) in sizes.iter().zip(distinct) {
        if kept != first {
            rows.values.copy_within(first * width..(first + distinct) * width, kept * width);
        }
        (first, kept) = (first + size, kept + distinct);
    }
    rows.values.truncate(kept * width);
    Ok(())
}

/// Fills `keys`, grouped by their leading digit, and returns how many have each digit.
fn deal(packing: &Packing, rows: &Rows, mut keys: &mut [u64], threads: &Threads, parts: usize) -> Outcome<Vec<usize>> {
    let (width, words) = (rows.width, packing.words);
    let bits = (rows.len().ilog2() - 10).min(MOST_BUCKET_BITS);
    let digit = |key: &[u64]| (key[0] >> (64 - bits)) as usize;
    let for_each_block = |part: usize, leading: usize, visit: &mut dyn FnMut(&[u64])| {
        let mut packed = vec![0; BLOCK * words];
        for block in part_of(rows, part, parts).chunks(BLOCK * width) {
            let packed = &mut packed[..block.len() / width * words];
            packing.pack(block, packed, leading);
            visit(packed);
        }
        Ok(())
    };

    let mut counts = vec![vec![0; 1 << bits]; parts];
    threads.each_mut(&mut counts, &|part, counts| {
        for_each_block(part, bits as usize, &mut |block| {
            block.chunks_exact(words).for_each(|key| counts[digit(key)] += 1)
        })
    })?;
    let mut rooms: Vec<Vec<&mut [u64]>> = (0..parts).map(|_| Vec::new()).collect();
    for bucket in 0..1 << bits {
        for (rooms, counts) in rooms.iter_mut().zip(&counts) {
            rooms.push(cut(&mut keys, counts[bucket] * words));
        }
    }
    threads.each_mut(&mut rooms, &|part, rooms| {
        for_each_block(part, usize::MAX, &mut |block| {
            for key in block.chunks_exact(words) {
                copy_key(key, cut(&mut rooms[digit(key)], words));
            }
        })
    })?;
    Ok((0..1 << bits).map(|bucket| counts.iter().map(|counts| counts[bucket]).sum()).collect())
}

/// Short keys are not worth a call to `memcpy`.
#[inline]
fn copy_key(from: &[u64], to: &mut [u64]) {
    match from.len() {
        1 => to[0] = from[0],
        2 => to[..2].copy_from_slice(from),
        _ => to.copy_from_slice(from),
    }
}

/// Takes the first `count` items off a slice.
#[inline]
fn cut<'a, T>(items: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (first, rest) = take(items).split_at_mut(count);
    *items = rest;
    first
}

/// Moves the distinct keys to the front, and counts them.
fn drop_equal(keys: &mut [u64], words: usize) -> usize {
    let mut end = words.min(keys.len());
    for next in (words..keys.len()).step_by(words) {
        if (0..words).any(|word| keys[next + word] != keys[end - words + word]) {
            if end != next {
                keys.copy_within(next..next + words, end);
            }
            end += words;
        }
    }
    end / words
}

fn keep_first(relation: &Relation, rows: &mut Rows) {
    let (width, arguments) = (rows.width, relation.partition + relation.key.len());
    let (mut begin, mut kept) = (0, 0);
    while begin < rows.len() {
        let end = partition_end(relation, rows, begin);
        let mut seen = Numbering::new(width - arguments);
        for next in begin..end {
            let known = seen.count();
            if seen.number(&rows.row(next)[arguments..]) == known {
                rows.values.copy_within(next * width..(next + 1) * width, kept * width);
                kept += 1;
            }
        }
        begin = end;
    }
    rows.values.truncate(kept * width);
}
