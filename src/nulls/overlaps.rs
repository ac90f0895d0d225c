//! How many crossing lines each two lines of a table share.

use crate::bits::with_popcount;
use crate::stop::{Stop, Stopped};
use crate::walks::Entry;

/// A step along a list costs about as much as this many words of a mask.
const WORDS_PER_STEP: usize = 3;
/// The words that are compared in one unrolled step.
const CHUNK: usize = 4;

/// Lists of neighbours in one allocation.
pub struct Neighbours {
    starts: Vec<usize>,
    members: Vec<u32>,
}

impl Neighbours {
    pub fn new(lines: usize, pairs: impl Iterator<Item = [u32; 2]> + Clone) -> Self {
        let mut starts = vec![0; lines + 1];
        pairs.clone().for_each(|[line, _]| starts[line as usize] += 1);
        (1..=lines).for_each(|line| starts[line] += starts[line - 1]);
        let mut members = vec![0; starts[lines]];
        for [line, member] in pairs {
            starts[line as usize] -= 1;
            members[starts[line as usize]] = member;
        }
        Self { starts, members }
    }

    #[inline]
    pub fn of(&self, line: u32) -> &[u32] {
        &self.members[self.starts[line as usize]..self.starts[line as usize + 1]]
    }
}

/// Calls `visit` with the fills of two lines of `side` and what they share, for each pair that shares anything and
/// perhaps for others. Returns the fills.
#[inline(always)]
pub fn for_each_overlap(
    shape: [usize; 2],
    side: usize,
    entries: &[Entry],
    mut visit: impl FnMut([u32; 2], u32),
    stop: &Stop,
) -> Result<Vec<u32>, Stopped> {
    let (lines, crossings) = (shape[side], shape[1 - side]);
    let cells = entries.iter().map(|entry| [entry.cell[side], entry.cell[1 - side]]);
    let width = crossings.div_ceil(64 * CHUNK);
    // The lists take at least this many steps, and more if the crossing lines are uneven.
    let steps = entries.len() + entries.len().pow(2) / crossings.max(1);
    if width > 0 && lines * lines * width * CHUNK / 2 <= WORDS_PER_STEP * steps {
        let mut masks = vec![[0u64; CHUNK]; lines * width];
        let words = masks.as_flattened_mut();
        for [line, crossing] in cells {
            // Neighbouring cells go to different words, so that no store waits for the one before.
            let word = crossing as usize / (64 * CHUNK) * CHUNK + crossing as usize % CHUNK;
            words[line as usize * width * CHUNK + word] |= 1 << (crossing as usize / CHUNK % 64);
        }
        return with_popcount(
            #[inline(always)]
            || {
                let mut fills = Vec::with_capacity(lines);
                for mask in masks.chunks_exact(width) {
                    stop.check()?;
                    let fill = shared_bits(mask, mask);
                    for (theirs, &other) in masks.chunks_exact(width).zip(&fills) {
                        visit([fill, other], shared_bits(mask, theirs));
                    }
                    fills.push(fill);
                }
                Ok(fills)
            },
        );
    }
    let along = Neighbours::new(lines, cells.clone());
    let fills: Vec<u32> = (0..lines as u32).map(|line| along.of(line).len() as u32).collect();
    // Each crossing line lists its lines from the last to the first.
    let in_order = (0..lines as u32).flat_map(|line| along.of(line).iter().map(move |&crossing| [crossing, line]));
    let across = Neighbours::new(crossings, in_order);
    let (mut shared, mut met) = (vec![0; lines], vec![0; lines + 1]);
    for line in 0..lines as u32 {
        stop.check()?;
        let mut found = 0;
        for &crossing in along.of(line) {
            for &other in across.of(crossing).iter().take_while(|&&other| other > line) {
                met[found] = other as usize;
                found += usize::from(shared[other as usize] == 0);
                shared[other as usize] += 1;
            }
        }
        for &other in &met[..found] {
            visit([fills[line as usize], fills[other]], std::mem::take(&mut shared[other]));
        }
    }
    Ok(fills)
}

#[inline(always)]
fn shared_bits(a: &[[u64; CHUNK]], b: &[[u64; CHUNK]]) -> u32 {
    let mut shared = 0;
    for (a, b) in a.iter().zip(b) {
        for word in 0..CHUNK {
            shared += (a[word] & b[word]).count_ones();
        }
    }
    shared
}
