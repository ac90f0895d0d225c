//! Exact counts, a row at a time, over the histogram of the remaining column sums (Miller and Harrison, 2013).
//!
//! A row is filled one group of equal columns at a time, and equal states merge after each group. So the work grows
//! with the sum of the groups' choices, and not with their product.

mod classes;
mod histogram;

use std::collections::BTreeMap;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use self::classes::{Class, Classes, Opening, partner};
use self::histogram::{Group, Histogram, Slot};
use super::lines::{Lines, Margins};
use super::supply::{Supply, edge_ends_for};
use crate::meter::{Abandoned, Meter, if_affordable};
use crate::stop::{Stop, Stopped};

const STEPS_PER_STATE: u64 = 40;
const MOST_BYTES: usize = 800 << 20;
const BYTES_PER_STATE: usize = 200;

/// The number of ways to reach each state.
type Layer = FxHashMap<Histogram, BigUint>;

/// `None` if the count would take more than `steps`, or too much memory.
pub fn count(margins: &Margins, steps: u64, stop: &Stop) -> Result<Option<BigUint>, Stopped> {
    if_affordable(count_within(margins, Meter::new(steps, stop).with_memory(MOST_BYTES)))
}

fn count_within(margins: &Margins, mut meter: Meter) -> Result<BigUint, Abandoned> {
    meter.charge(8 * (margins.rows.forbidden_cells() + margins.rows.len()) as u64)?;
    let turned = (!margins.symmetric && spread(&margins.rows) < spread(&margins.columns)).then(|| margins.transposed());
    let margins = turned.as_ref().unwrap_or(margins);
    // Classes merge once the rows that forbid them are filled.
    let margins = margins.ordered(|row| !margins.rows.forbidden[row].is_empty() && partner(margins, row).is_none());
    let Classes { classes, of_column, openings } = Classes::new(&margins);

    let columns = margins.columns.sums.iter().zip(of_column);
    let groups = columns.map(|(&sum, class)| Group { slot: Slot { sum, class }, count: 1 }).collect();
    let mut start = Histogram { groups, demand: 0 };
    start.sort();
    let ways = BigUint::from(1_u8);
    meter.bytes = bytes(&start, &ways);
    let mut programme = Programme {
        margins: &margins,
        classes,
        row: 0,
        supply: Supply::new(&margins.rows.sums),
        waiting: BTreeMap::new(),
        filled: Layer::from_iter([(start, ways)]),
        meter,
    };
    let mut last_cost = u64::MAX;
    for opening in openings {
        let before = programme.meter.left();
        programme.fill_row(opening)?;
        // Costs rise to a peak and then fall, so an early row, grown once more, is a floor for a share of the rest.
        let cost = before - programme.meter.left();
        let ahead = margins.rows.len().saturating_sub(3 * programme.row) as u64 / 4;
        programme.meter.foresee(cost.saturating_mul(ahead * (cost / last_cost).clamp(1, 4)))?;
        last_cost = cost.max(1);
    }
    Ok(programme.filled.remove(&Histogram::default()).unwrap_or_default())
}

/// Roughly the logarithm of the number of histograms that fit under these sums.
fn spread(lines: &Lines) -> f64 {
    let mut sums = lines.sums.clone();
    sums.sort_unstable_by(|a, b| b.cmp(a));
    let mut ending_at = vec![1.0; lines.largest() + 1];
    let mut log_count = 0.0;
    for sum in sums {
        let total: f64 = ending_at.iter().sum();
        log_count += total.ln();
        let mut at_least = 0.0;
        for ways in ending_at.iter_mut().rev() {
            at_least += *ways / total;
            *ways = at_least;
        }
        ending_at.truncate(sum as usize + 1);
    }
    log_count
}

fn bytes(state: &Histogram, ways: &BigUint) -> usize {
    BYTES_PER_STATE + size_of_val(&state.groups[..]) + ways.bits() as usize / 8
}

struct Programme<'a> {
    margins: &'a Margins,
    classes: Vec<Class>,
    row: usize,
    /// Of the rows after this one.
    supply: Supply,
    /// States part way through the row, by the group that they must decide next.
    waiting: BTreeMap<Slot, Layer>,
    filled: Layer,
    meter: Meter<'a>,
}

impl Programme<'_> {
    fn fill_row(&mut self, opening: Opening) -> Result<(), Abandoned> {
        let sum = self.margins.rows.sums[self.row];
        self.supply.remove(sum);
        let mut scratch = Histogram::default();
        for (mut state, ways) in std::mem::take(&mut self.filled) {
            self.meter.bytes -= bytes(&state, &ways);
            state.demand = match opening {
                Opening::Plain => sum,
                Opening::Partnered { from, to } => {
                    let slot = Slot { sum: state.take_largest(from), class: to };
                    state.add(slot, 1);
                    sum
                }
                // Spending a finished vertex first keeps equal states in the same layer.
                Opening::Vertex { class, members } if state.members(class) < members => 0,
                Opening::Vertex { class, .. } => state.take_largest(class),
            };
            self.file(&mut state, 0, || ways)?;
        }
        while let Some((slot, layer)) = self.waiting.pop_first() {
            let mut binomials = FxHashMap::default();
            for (state, ways) in layer {
                self.meter.bytes -= bytes(&state, &ways);
                let index = state.groups.partition_point(|group| group.slot < slot);
                let count = state.groups[index].count;
                let later = state.groups[index + 1..].iter().filter(|group| self.is_open(group));
                let least = state.demand.saturating_sub(later.map(|group| group.count).sum());
                let least = if slot.sum > self.room(slot) { least.max(count) } else { least };
                for taken in least..=count.min(state.demand) {
                    scratch.groups.clone_from(&state.groups);
                    scratch.demand = state.demand - taken;
                    scratch.remove(index, taken);
                    scratch.add(Slot { sum: slot.sum - 1, ..slot }, taken);
                    let next = scratch.groups.len() - (state.groups.len() - index - 1);
                    let choices = binomial(&mut binomials, count, taken, &mut self.meter)?;
                    self.meter.charge(ways.bits() / 64 * (choices.bits() / 64) / 8)?;
                    self.file(&mut scratch, next, || &ways * choices)?;
                }
            }
        }
        self.row += 1;
        Ok(())
    }

    fn is_open(&self, group: &Group) -> bool {
        self.classes[group.slot.class as usize].barred_by != self.row
    }

    /// How many rows after this one can meet a column.
    fn room(&self, slot: Slot) -> u32 {
        let later = (self.margins.rows.len() - self.row - 1) as u32;
        later.saturating_sub(self.classes[slot.class as usize].bans + u32::from(self.margins.symmetric))
    }

    /// Stores a state whose groups before `next` are decided, unless it plainly leads nowhere.
    fn file(&mut self, state: &mut Histogram, next: usize, ways: impl FnOnce() -> BigUint) -> Result<(), Abandoned> {
        self.meter.charge(8 + (if self.margins.symmetric { 4 } else { 2 }) * state.groups.len() as u64)?;
        if !self.can_be_supplied(state) {
            return Ok(());
        }
        let layer = if state.demand > 0 {
            let Some(group) = state.groups[next..].iter().find(|group| self.is_open(group)) else { return Ok(()) };
            self.waiting.entry(group.slot).or_default()
        } else {
            if self.classes.len() > 1 {
                for group in &mut state.groups {
                    if !self.is_open(group) {
                        group.slot.class = self.classes[group.slot.class as usize].parent;
                    }
                }
                state.sort();
            }
            if state.groups.iter().any(|group| group.slot.sum > self.room(group.slot)) {
                return Ok(());
            }
            &mut self.filled
        };
        let ways = ways();
        let steps = STEPS_PER_STATE + ways.bits() / 256;
        if let Some(total) = layer.get_mut(state) {
            let before = total.bits() / 8;
            *total += ways;
            self.meter.bytes += (total.bits() / 8 - before) as usize;
        } else {
            self.meter.bytes += bytes(state, &ways);
            layer.insert(state.clone(), ways);
        }
        self.meter.charge(steps)
    }

    /// Gale–Ryser or Erdős–Gallai for the largest columns, supposing that they get all that the row has left.
    fn can_be_supplied(&self, state: &Histogram) -> bool {
        let (mut columns, mut need) = (0, -i64::from(state.demand));
        state.groups.iter().enumerate().rev().all(|(index, group)| {
            columns += group.count as usize;
            need += i64::from(group.slot.sum) * i64::from(group.count);
            if !self.margins.symmetric {
                return need <= self.supply.for_columns(columns);
            }
            let others = state.groups[..index].iter().map(|other| (other.slot.sum, other.count));
            need <= (columns * (columns - 1)) as i64 || need <= edge_ends_for(columns, others)
        })
    }
}

fn binomial<'a>(
    known: &'a mut FxHashMap<(u32, u32), BigUint>,
    n: u32,
    k: u32,
    meter: &mut Meter,
) -> Result<&'a BigUint, Abandoned> {
    if !known.contains_key(&(n, k)) {
        let (mut value, factors) = match k.checked_sub(1).and_then(|less| known.get(&(n, less))) {
            Some(previous) => (previous.clone(), k - 1..k),
            None => (BigUint::from(1_u8), 0..k.min(n - k)),
        };
        for i in factors {
            meter.charge(4 + value.bits() / 64)?;
            value = value * (n - i) / (i + 1);
        }
        known.insert((n, k), value);
    }
    Ok(&known[&(n, k)])
}
