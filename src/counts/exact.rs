//! The exact count, by a dynamic programme over what the rows still need. The cells are filled one at a time, and rows
//! that the later columns cannot tell apart are kept in order. The last two columns have a closed form.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::sums::{Sums, room_of_rows, sorted};
use crate::meter::{Abandoned, Meter, if_affordable};
use crate::stop::{Stop, Stopped};

/// Of a look-up in a map and a sum of long numbers.
const STEPS_PER_TERM: u64 = 12;
/// Of a state, besides its rows.
const MOST_BYTES: usize = 800 << 20;
const BYTES_PER_STATE: usize = 160;

/// The ways to reach each list of what the rows still need.
type States = FxHashMap<Vec<u64>, BigUint>;

/// `None` once it is plain that the count needs more than `steps`, or too much memory. The totals must agree.
pub fn count(sums: &Sums, steps: u64, stop: &Stop) -> Result<Option<BigUint>, Stopped> {
    let [height, width] = sums.shape();
    let turned = width > 2 && (height <= 2 || height > width);
    let sums = sorted(&if turned { sums.transposed() } else { sums.clone() }, false);
    if_affordable(count_within(&sums, &mut Meter::new(steps, stop).with_memory(MOST_BYTES)))
}

fn count_within(sums: &Sums, meter: &mut Meter) -> Result<BigUint, Abandoned> {
    let [height, width] = sums.shape();
    let open = width.saturating_sub(2);
    let (mut room, mut later) = (room_of_rows(sums), sums.columns.sums.iter().sum::<u64>());
    let mut states = States::from_iter([(sums.rows.sums.clone(), BigUint::one())]);
    for (column, &sum) in sums.columns.sums[..open].iter().enumerate() {
        later -= sum;
        let allowed: Vec<bool> = (0..height).map(|row| !sums.rows.forbids(row, column as u32)).collect();
        let mut alike = FxHashMap::<&[u32], Vec<usize>>::default();
        for (row, bans) in sums.rows.forbidden.iter().enumerate() {
            room[row] -= if allowed[row] { sum } else { 0 };
            let peers = alike.entry(&bans[bans.partition_point(|&ban| ban as usize <= column)..]).or_default();
            peers.push(row);
            let cells_ahead = ((open - column) * height - row) as u64;
            meter.foresee((states.len() as u64 * (STEPS_PER_TERM + height as u64)).saturating_mul(cells_ahead))?;
            states = Cell { row, allowed: &allowed, peers, room: room[row], later }.fill(&states, meter)?;
        }
    }
    let mut binomials = FxHashMap::default();
    let mut count = BigUint::zero();
    for (needs, ways) in &states {
        count += ways * last_columns(sums, needs, &mut binomials, meter)?;
    }
    Ok(count)
}

struct Cell<'a> {
    row: usize,
    /// The rows that may use this column.
    allowed: &'a [bool],
    /// The rows up to this one that have the same forbidden cells in later columns.
    peers: &'a [usize],
    /// What this row may take from later columns, and what they hold.
    room: u64,
    later: u64,
}

impl Cell<'_> {
    fn fill(&self, states: &States, meter: &mut Meter) -> Result<States, Abandoned> {
        let (row, height) = (self.row, self.allowed.len());
        let (mut next, mut after) = (States::default(), Vec::new());
        for (needs, ways) in states {
            let left = needs.iter().sum::<u64>() - self.later;
            let below: u64 = (row + 1..height).filter(|&other| self.allowed[other]).map(|other| needs[other]).sum();
            let least = left.saturating_sub(below).max(needs[row].saturating_sub(self.room));
            let most = if self.allowed[row] { left.min(needs[row]) } else { 0 };
            meter.foresee(most.saturating_sub(least).saturating_mul(STEPS_PER_TERM))?;
            for taken in least..=most {
                meter.bytes = (states.len() + next.len()) * (BYTES_PER_STATE + 8 * height + ways.bits() as usize / 8);
                meter.charge(STEPS_PER_TERM + height as u64)?;
                after.clone_from(needs);
                after[row] -= taken;
                for pair in self.peers.windows(2).rev() {
                    if after[pair[0]] <= after[pair[1]] {
                        break;
                    }
                    after.swap(pair[0], pair[1]);
                }
                match next.get_mut(&after) {
                    Some(known) => *known += ways,
                    None => drop(next.insert(after.clone(), ways.clone())),
                }
            }
        }
        Ok(next)
    }
}

/// The last column takes what the one before it leaves. That one is a sum of bounded terms, which is counted by
/// inclusion and exclusion of the terms that pass their bounds.
fn last_columns(
    sums: &Sums,
    needs: &[u64],
    binomials: &mut FxHashMap<(u64, u64), BigInt>,
    meter: &mut Meter,
) -> Result<BigUint, Abandoned> {
    let last = sums.columns.len() as u32 - 1;
    let mut left = last.checked_sub(1).map_or(0, |column| sums.columns.sums[column as usize]);
    let mut bounds = Vec::new();
    for (row, &need) in needs.iter().enumerate().filter(|&(_, &need)| need > 0) {
        match (last > 0 && !sums.rows.forbids(row, last - 1), !sums.rows.forbids(row, last)) {
            (true, true) => bounds.push(need),
            (true, false) if need <= left => left -= need,
            (false, true) => {}
            _ => return Ok(BigUint::zero()),
        }
    }
    let Some(bars) = (bounds.len() as u64).checked_sub(1) else { return Ok(BigUint::from(u8::from(left == 0))) };
    let mut terms = BTreeMap::from([(left, BigInt::one())]);
    for bound in bounds {
        meter.foresee(terms.len() as u64 * STEPS_PER_TERM)?;
        let passing: Vec<_> = terms.range(bound + 1..).map(|(free, signs)| (free - bound - 1, signs.clone())).collect();
        for (free, signs) in passing {
            meter.bytes += if terms.contains_key(&free) { 0 } else { BYTES_PER_STATE };
            meter.charge(STEPS_PER_TERM + signs.bits() / 128)?;
            *terms.entry(free).or_default() -= signs;
        }
    }
    meter.bytes -= (terms.len() - 1) * BYTES_PER_STATE;
    let mut count = BigInt::zero();
    for (free, signs) in terms {
        let ways = match binomials.entry((free, bars)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(binomial(free + bars, free.min(bars), meter)?),
        };
        meter.charge(STEPS_PER_TERM + signs.bits() / 64)?;
        count += signs * &*ways;
    }
    Ok(count.into_parts().1)
}

fn binomial(n: u64, k: u64, meter: &mut Meter) -> Result<BigInt, Abandoned> {
    let mut binomial = BigInt::one();
    for factor in 1..=k {
        meter.charge(STEPS_PER_TERM + binomial.bits() / 64)?;
        binomial = binomial * (n - k + factor) / factor;
    }
    meter.bytes += BYTES_PER_STATE + binomial.bits() as usize / 8;
    Ok(binomial)
}
