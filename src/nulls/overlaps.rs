//! How many crossing lines each two lines of a table share.

use crate::bits::with_popcount;
use crate::stop::{Stop, Stopped};
use crate::walks::Entry;

/// A step along a list costs about as much as this many words of a mask.
const WORDS_PER_STEP: usize = 3;

/// The cells that are not zero in each line of one side.
pub fn fills(lines: usize, side: usize, entries: &[Entry]) -> Vec<u32> {
    let mut fills = vec![0; lines];
    entries.iter().for_each(|entry| fills[entry.cell[side] as usize] += 1);
    fills
}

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

/// Calls `visit` with each line of `side`, and with pairs of an earlier line and what the two share. Pairs that share
/// nothing may be left out.
#[inline(always)]
pub fn for_each_overlap(
    shape: [usize; 2],
    side: usize,
    entries: &[Entry],
    mut visit: impl FnMut(usize, usize, u32),
    stop: &Stop,
) -> Result<(), Stopped> {
    let (lines, crossings) = (shape[side], shape[1 - side]);
    let cells = entries.iter().map(|entry| [entry.cell[side], entry.cell[1 - side]]);
    let width = crossings.div_ceil(64);
    // The lists take at least this many steps, and more if the crossing lines are uneven.
    let steps = entries.len() + entries.len().pow(2) / crossings.max(1);
    if lines * lines * width / 2 <= WORDS_PER_STEP * steps {
        let mut masks = vec![0u64; lines * width];
        cells
            .for_each(|[line, crossing]| masks[line as usize * width + crossing as usize / 64] |= 1 << (crossing % 64));
        return with_popcount(
            #[inline(always)]
            || {
                for (line, mask) in masks.chunks_exact(width.max(1)).enumerate() {
                    stop.check()?;
                    for (other, theirs) in masks[..line * width].chunks_exact(width).enumerate() {
                        visit(line, other, mask.iter().zip(theirs).map(|(a, b)| (a & b).count_ones()).sum());
                    }
                }
                Ok(())
            },
        );
    }
    let along = Neighbours::new(lines, cells.clone());
    let across = Neighbours::new(crossings, cells.map(|[line, crossing]| [crossing, line]));
    let (mut shared, mut met) = (vec![0; lines], Vec::new());
    for line in 0..lines as u32 {
        stop.check()?;
        for &other in along.of(line).iter().flat_map(|&crossing| across.of(crossing)).filter(|&&other| other < line) {
            met.extend((shared[other as usize] == 0).then_some(other as usize));
            shared[other as usize] += 1;
        }
        met.drain(..).for_each(|other| visit(line as usize, other, std::mem::take(&mut shared[other])));
    }
    Ok(())
}
