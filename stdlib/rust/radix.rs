//! Sorts keys of one or more 64-bit words, by their leading digits first.

/// Ranges up to this length are left to one last pass of insertions.
const SHORT: usize = 20;
const MOST_DIGIT_BITS: u32 = 13;

/// Keeps its working memory from one call to the next.
#[derive(Default)]
pub struct Radix {
    spare: Vec<u64>,
    places: Vec<usize>,
    /// The first key, the number of keys, and how many of their words are known to be equal.
    unsorted: Vec<(usize, usize, usize)>,
}

impl Radix {
    pub fn sort(&mut self, keys: &mut [u64], words: usize) {
        match words {
            1 => self.sort_as::<1>(keys, words),
            2 => self.sort_as::<2>(keys, words),
            _ => self.sort_as::<0>(keys, words),
        }
    }

    fn sort_as<const WORDS: usize>(&mut self, keys: &mut [u64], words: usize) {
        let words = if WORDS == 0 { words } else { WORDS };
        if keys.len() > SHORT * words {
            self.unsorted.push((0, keys.len() / words, 0));
            self.spare.resize(self.spare.len().max(keys.len()), 0);
        }
        while let Some((first, count, word)) = self.unsorted.pop() {
            let range = &mut keys[first * words..][..count * words];
            let differing = range.chunks_exact(words).fold(0, |bits, key| bits | (key[word] ^ range[word]));
            if differing == 0 {
                if word + 1 < words {
                    self.unsorted.push((first, count, word + 1));
                }
                continue;
            }
            let bits = (count.ilog2() + 1).min(MOST_DIGIT_BITS).min(differing.ilog2() + 1);
            let shift = differing.ilog2() + 1 - bits;
            let digit = |key: &[u64]| (key[word] >> shift) as usize & ((1 << bits) - 1);

            self.places.clear();
            self.places.resize(1 << bits, 0);
            let (places, spare) = (&mut self.places[..], &mut self.spare[..range.len()]);
            for key in range.chunks_exact(words) {
                places[digit(key)] += 1;
            }
            let mut next = 0;
            for place in places.iter_mut() {
                let size = std::mem::replace(place, next);
                if size > SHORT {
                    self.unsorted.push((first + next, size, word));
                }
                next += size;
            }
            for key in range.chunks_exact(words) {
                let place = &mut places[digit(key)];
                spare[*place * words..][..words].copy_from_slice(key);
                *place += 1;
            }
            range.copy_from_slice(spare);
        }
        for next in 1..keys.len() / words {
            let mut at = next * words;
            while at > 0 && precedes(&keys[at..at + words], &keys[at - words..at]) {
                for word in at..at + words {
                    keys.swap(word, word - words);
                }
                at -= words;
            }
        }
    }
}

#[inline(always)]
fn precedes(left: &[u64], right: &[u64]) -> bool {
    let word = (0..left.len() - 1).find(|&word| left[word] != right[word]).unwrap_or(left.len() - 1);
    left[word] < right[word]
}
