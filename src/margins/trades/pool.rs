//! One curveball trade between two lists of neighbours.

use rand::RngExt;

use crate::walks::Stream;

#[derive(Clone)]
pub struct Pool {
    /// Equal to `stamp` where the first line of the current trade has a one, and one more if the second has it too.
    marks: Vec<u32>,
    stamp: u32,
}

impl Pool {
    pub fn new(columns: usize) -> Self {
        Self { marks: vec![0; columns], stamp: 0 }
    }

    /// Each line keeps the ones that the other shares or may not take. The rest are dealt out again.
    #[inline(always)]
    pub fn trade(
        &mut self,
        pair: [u32; 2],
        [first, second]: [&mut [u32]; 2],
        is_barred: impl Fn(u32, u32) -> bool,
        rng: &mut Stream,
    ) {
        if self.stamp >= u32::MAX - 2 {
            self.marks.fill(0);
            self.stamp = 0;
        }
        self.stamp += 2;
        let (marks, stamp) = (&mut self.marks[..], self.stamp);
        let mut keeps_any = false;
        for &column in &*first {
            marks[column as usize] = stamp;
            keeps_any |= is_barred(pair[1], column);
        }
        let second = without(second, |column| {
            let is_shared = marks[column as usize] == stamp;
            if is_shared {
                (marks[column as usize], keeps_any) = (stamp + 1, true);
            }
            is_shared || is_barred(pair[0], column)
        });
        let stays = |column: u32| marks[column as usize] != stamp || is_barred(pair[1], column);
        let first = if keeps_any { without(first, stays) } else { first };
        let (few, many) = if first.len() < second.len() { (first, second) } else { (second, first) };
        // Reservoir sampling would pass over `many`, which may be a hub. This is Fisher and Yates's shuffle, cut short.
        let (owed, size) = (few.len(), few.len() + many.len());
        for place in 0..owed {
            let (chosen, held) = (rng.random_range(place as u32..size as u32) as usize, few[place]);
            let (line, at) = std::hint::select_unpredictable(
                chosen < owed,
                (&mut *few, chosen),
                (&mut *many, chosen.wrapping_sub(owed)),
            );
            few[place] = std::mem::replace(&mut line[at], held);
        }
    }
}

/// Moves the ones that stay to the front, and returns the rest.
#[inline(always)]
fn without(ones: &mut [u32], mut stays: impl FnMut(u32) -> bool) -> &mut [u32] {
    let mut kept = 0;
    for place in 0..ones.len() {
        if stays(ones[place]) {
            ones.swap(place, kept);
            kept += 1;
        }
    }
    &mut ones[kept..]
}
