//! For each line, the crossing lines that it meets.

use crate::bits::with_popcount;

/// Bits are used while a line takes no more words than this, for each member and for two more.
const WORDS_PER_MEMBER: usize = 4;

#[derive(Clone)]
pub struct Sets {
    sizes: Vec<u32>,
    members: Members,
}

#[derive(Clone)]
enum Members {
    Bits {
        width: usize,
        words: Vec<u64>,
    },
    /// Ascending.
    Lists(Vec<Vec<u32>>),
}

impl Sets {
    /// Empty, in the form that suits this many members in all.
    pub fn new([lines, crossings]: [usize; 2], members: usize) -> Self {
        let width = crossings.div_ceil(64);
        let members = if lines * width <= WORDS_PER_MEMBER * (members + 2 * lines) {
            Members::Bits { width, words: vec![0; lines * width] }
        } else {
            Members::Lists(vec![Vec::new(); lines])
        };
        Self { sizes: vec![0; lines], members }
    }

    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    #[inline]
    pub fn size(&self, line: u32) -> u32 {
        self.sizes[line as usize]
    }

    #[inline(always)]
    pub fn has(&self, line: u32, crossing: u32) -> bool {
        match &self.members {
            Members::Bits { width, words } => {
                words[line as usize * width + crossing as usize / 64] >> (crossing % 64) & 1 == 1
            }
            Members::Lists(lists) => lists[line as usize].binary_search(&crossing).is_ok(),
        }
    }

    #[inline(always)]
    pub fn toggle(&mut self, line: u32, crossing: u32) {
        let size = &mut self.sizes[line as usize];
        match &mut self.members {
            Members::Bits { width, words } => {
                let word = &mut words[line as usize * *width + crossing as usize / 64];
                *word ^= 1 << (crossing % 64);
                *size = *size + 2 * (*word >> (crossing % 64) & 1) as u32 - 1;
            }
            Members::Lists(lists) => *size = toggle_in(&mut lists[line as usize], crossing),
        }
    }

    #[inline(always)]
    pub fn for_each(&self, line: u32, mut visit: impl FnMut(u32)) {
        match &self.members {
            Members::Bits { width, words } => {
                for (start, mut word) in (0..).step_by(64).zip(words[line as usize * width..][..*width].iter().copied())
                {
                    while word != 0 {
                        visit(start + word.trailing_zeros());
                        word &= word - 1;
                    }
                }
            }
            Members::Lists(lists) => lists[line as usize].iter().copied().for_each(visit),
        }
    }

    /// How many crossing lines both meet.
    #[inline]
    pub fn shared(&self, a: u32, b: u32) -> u32 {
        match &self.members {
            Members::Bits { width, words } => {
                let [a, b] = [a, b].map(|line| &words[line as usize * width..][..*width]);
                with_popcount(
                    #[inline(always)]
                    || a.iter().zip(b).map(|(x, y)| (x & y).count_ones()).sum(),
                )
            }
            Members::Lists(lists) => {
                let (few, many) = if self.size(a) < self.size(b) { (a, b) } else { (b, a) };
                lists[few as usize].iter().filter(|&&crossing| self.has(many, crossing)).count() as u32
            }
        }
    }
}

/// Returns the new length.
#[inline(never)]
fn toggle_in(list: &mut Vec<u32>, member: u32) -> u32 {
    match list.binary_search(&member) {
        Ok(place) => drop(list.remove(place)),
        Err(place) => list.insert(place, member),
    }
    list.len() as u32
}
