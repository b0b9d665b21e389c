//! A list that takes items at any place, and tells in one comparison which of two comes first.

use std::cmp::Ordering;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    children: [u32; 2],
    size: u32,
    /// The path from the root as bits, then a 1, then zeros. So labels ascend from left to right.
    label: u64,
}

/// A search tree that rebuilds any subtree in which one side has over two thirds. That keeps it under 64 levels.
/// Items are numbered from 0 as they come.
pub struct Sequence {
    nodes: Vec<Node>,
    root: u32,
}

/// The way down to where a new item belongs: each node, and the side to take there.
pub type Way = Vec<(u32, usize)>;

impl Default for Sequence {
    fn default() -> Sequence {
        Sequence { nodes: Vec::new(), root: NONE }
    }
}

impl Sequence {
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn compare(&self, left: usize, right: usize) -> Ordering {
        self.nodes[left].label.cmp(&self.nodes[right].label)
    }

    /// Finds the way for an item, given its order against the others. False if one of them is equal.
    pub fn search(&self, way: &mut Way, order: &dyn Fn(usize) -> Ordering) -> bool {
        way.clear();
        let mut node = self.root;
        while node != NONE {
            let side = match order(node as usize) {
                Ordering::Less => 0,
                Ordering::Greater => 1,
                Ordering::Equal => return false,
            };
            way.push((node, side));
            node = self.nodes[node as usize].children[side];
        }
        true
    }

    /// Adds the next item at the end of a way that `search` has just found.
    pub fn insert(&mut self, way: &Way) {
        self.nodes.push(Node { children: [NONE; 2], size: 1, label: 0 });
        self.hang(way, &[self.nodes.len() as u32 - 1]);
        let (mut below, mut lopsided) = (1, None);
        for (depth, step) in way.iter().enumerate().rev() {
            let size = &mut self.nodes[step.0 as usize].size;
            *size += 1;
            if 3 * below > 2 * *size + 6 {
                lopsided = Some(depth);
            }
            below = *size;
        }
        if let Some(depth) = lopsided {
            let mut items = Vec::new();
            self.collect(way[depth].0, &mut items);
            self.hang(&way[..depth], &items);
        }
    }

    pub fn in_order(&self) -> Vec<u32> {
        let mut items = Vec::with_capacity(self.nodes.len());
        self.collect(self.root, &mut items);
        items
    }

    fn collect(&self, node: u32, items: &mut Vec<u32>) {
        if node != NONE {
            let [left, right] = self.nodes[node as usize].children;
            self.collect(left, items);
            items.push(node);
            self.collect(right, items);
        }
    }

    /// Makes a balanced tree of the items the subtree at the end of the way.
    fn hang(&mut self, way: &[(u32, usize)], items: &[u32]) {
        match way.last() {
            None => self.root = self.build(items, 1 << 63),
            Some(&(parent, side)) => {
                let label = child_label(self.nodes[parent as usize].label, side);
                self.nodes[parent as usize].children[side] = self.build(items, label);
            }
        }
    }

    fn build(&mut self, items: &[u32], label: u64) -> u32 {
        let middle = items.len() / 2;
        let Some(&node) = items.get(middle) else { return NONE };
        let left = self.build(&items[..middle], child_label(label, 0));
        let right = self.build(&items[middle + 1..], child_label(label, 1));
        self.nodes[node as usize] = Node { children: [left, right], size: items.len() as u32, label };
        node
    }
}

fn child_label(label: u64, side: usize) -> u64 {
    let step = (label & label.wrapping_neg()) / 2;
    if side == 0 {
        label - step
    } else {
        label + step
    }
}
