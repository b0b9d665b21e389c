//! A list that takes an entry anywhere, and tells at once which of two entries comes first.

use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// The entries of each predicate in order, cut into short blocks so that both inserting and comparing are cheap.
#[derive(Default)]
pub struct Sequence {
    /// For each predicate, its blocks in order.
    lists: FxHashMap<usize, Vec<usize>>,
    blocks: Vec<Vec<usize>>,
    /// Where each block stands in its list.
    block_places: Vec<usize>,
    /// For each entry, its block and where it stands there.
    entry_places: Vec<(usize, usize)>,
}

impl Sequence {
    const BLOCK: usize = 256;

    pub fn entries(&self, predicate: usize) -> impl Iterator<Item = usize> + '_ {
        self.lists.get(&predicate).into_iter().flatten().flat_map(|&block| self.blocks[block].iter().copied())
    }

    pub fn compare(&self, left: usize, right: usize) -> Ordering {
        let place = |entry: usize| (self.block_places[self.entry_places[entry].0], self.entry_places[entry].1);
        place(left).cmp(&place(right))
    }

    /// The block and the place in it that follow all entries for which `precedes` holds. None if there is no block yet.
    pub fn find(&self, predicate: usize, precedes: impl Fn(usize) -> bool) -> Option<(usize, usize)> {
        let list = self.lists.get(&predicate)?;
        let block = list[list[1..].partition_point(|&block| precedes(self.blocks[block][0]))];
        Some((block, self.blocks[block].partition_point(|&entry| precedes(entry))))
    }

    /// Puts the next entry at a place that `find` gave.
    pub fn insert(&mut self, predicate: usize, place: Option<(usize, usize)>) {
        let (block, at) = place.unwrap_or_else(|| (self.add_block(predicate, 0, Vec::new()), 0));
        self.blocks[block].insert(at, self.entry_places.len());
        self.entry_places.push((block, at));
        self.renumber(block, at);
        if self.blocks[block].len() > Self::BLOCK {
            let half = self.blocks[block].split_off(Self::BLOCK / 2);
            let added = self.add_block(predicate, self.block_places[block] + 1, half);
            self.renumber(added, 0);
        }
    }

    fn add_block(&mut self, predicate: usize, at: usize, entries: Vec<usize>) -> usize {
        let list = self.lists.entry(predicate).or_default();
        list.insert(at, self.blocks.len());
        self.blocks.push(entries);
        self.block_places.push(at);
        list.iter().enumerate().skip(at).for_each(|(place, &block)| self.block_places[block] = place);
        self.blocks.len() - 1
    }

    fn renumber(&mut self, block: usize, from: usize) {
        self.blocks[block]
            .iter()
            .enumerate()
            .skip(from)
            .for_each(|(at, &entry)| self.entry_places[entry] = (block, at));
    }
}
