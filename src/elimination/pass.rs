//! One pass of bucket elimination, in any arithmetic.
//!
//! Where the messages would be large, a few variables are fixed, and the counts of those *slices* are added.

use super::buckets::Buckets;
use super::logarithms::{bits, fold, larger};
use super::model::{Model, Table, View, advance, strides, volume};
use super::product::{Product, Space, update};
use super::semirings::{Doubles, Semiring};
use crate::bits::Isa;
use crate::formula::exact::{Number, Wide};
use crate::stop::{Stop, Stopped};

pub const ENTRIES_PER_STEP: f64 = 10.0;
const STEPS_PER_TABLE: f64 = 30.0;
/// The first touch of a page takes longer than the arithmetic on it.
const STEPS_PER_HELD_ENTRY: f64 = 1.0;
/// Messages of up to this many entries in all are never sliced.
const FEW_ENTRIES: usize = 1 << 20;
/// No product of doubles may pass 2 to this power, either way.
const DOUBLE_BITS: i64 = 1000;

/// A table of doubles stands for its entries times 2^`power`. Those above 0 lie between 2^`low` and 2^`high`.
#[derive(Clone, Copy, Default)]
struct Scale {
    power: i64,
    low: i64,
    high: i64,
}

impl Scale {
    /// Centres a table on 1. `None` if it does not fit.
    fn of(table: &Table<Wide>) -> Option<(Table<f64>, Self)> {
        let sizes = || table.values.iter().filter(|value| !value.is_zero()).map(|&value| bits(value));
        let (low, high) = (sizes().min().unwrap_or(1) - 1, sizes().max().unwrap_or(0));
        let power = (low + high) / 2;
        let double = |value: &Wide| match value.parts() {
            (0, _) => 0.0,
            (digits, _) => digits as f64 * two_to(-64) * two_to(bits(*value) - power),
        };
        (high - power < DOUBLE_BITS).then(|| (table.map(double), Self { power, low: low - power, high: high - power }))
    }

    /// The power of two that centres a product, and the power that it then stands for. `None` if it may not fit.
    fn centre(inputs: impl Iterator<Item = Self> + Clone) -> Option<(i64, i64)> {
        let shift = -inputs.clone().map(|scale| scale.low + scale.high).sum::<i64>() / 2;
        let low = shift.min(0) + inputs.clone().map(|scale| scale.low.min(0)).sum::<i64>();
        let high = shift.max(0) + inputs.clone().map(|scale| scale.high.max(0)).sum::<i64>();
        (high.max(-low) < DOUBLE_BITS).then(|| (shift, inputs.map(|scale| scale.power).sum::<i64>() - shift))
    }
}

fn two_to(power: i64) -> f64 {
    f64::from_bits(((power + 1023) as u64) << 52)
}

/// The least entry above 0, negated, and the largest.
#[inline(always)]
fn extremes(tile: &[f64]) -> [f64; 2] {
    let least = |value: f64, least: f64| if value > 0.0 && value < least { value } else { least };
    [-fold(tile, f64::MAX, least), fold(tile, 0.0, larger)]
}

/// Messages are made depth first, so they can lie on two stacks, at the two ends of one allocation. A cluster reads
/// from the top of one and writes to the other.
pub struct Pass<'a> {
    model: &'a Model,
    buckets: &'a Buckets,
    /// Those of the model, but 1 for a variable that is fixed.
    sizes: Vec<usize>,
    /// For each message, its end of the allocation, and how far from that end it starts and stops.
    places: Vec<(bool, usize, usize)>,
    peak: usize,
    pub steps: f64,
    isa: Isa,
    stop: &'a Stop,
}

impl<'a> Pass<'a> {
    /// Fixes variables of the largest bucket for as long as that saves time, or it holds more than `most` entries.
    pub fn new(model: &'a Model, buckets: &'a Buckets, most: usize, isa: Isa, stop: &'a Stop) -> Result<Self, Stopped> {
        let mut pass = Self::sliced(model, buckets, model.sizes.clone(), isa, stop);
        while pass.peak > FEW_ENTRIES.min(most) {
            let largest = buckets.clusters.iter().max_by_key(|cluster| volume(&pass.sizes, &cluster.scope));
            let mut best: Option<Self> = None;
            for &variable in largest.map_or(&[][..], |cluster| &cluster.scope) {
                stop.check()?;
                let mut sizes = pass.sizes.clone();
                if std::mem::replace(&mut sizes[variable as usize], 1) > 1 {
                    let next = Self::sliced(model, buckets, sizes, isa, stop);
                    best = best.filter(|best| best.steps <= next.steps).or(Some(next));
                }
            }
            match best {
                Some(best) if pass.peak > most || best.steps < 0.98 * pass.steps => pass = best,
                _ => break,
            }
        }
        Ok(pass)
    }

    /// With no variable fixed, and before the cost of memory.
    pub fn least_steps(model: &Model, entries: f64) -> f64 {
        let tables = (model.tables.len() + 2 * model.sizes.len()) as f64;
        entries / ENTRIES_PER_STEP + STEPS_PER_TABLE * tables + model.entries() as f64
    }

    fn sliced(model: &'a Model, buckets: &'a Buckets, sizes: Vec<usize>, isa: Isa, stop: &'a Stop) -> Self {
        let mut places = vec![(false, 0, 0); buckets.clusters.len()];
        for (index, cluster) in buckets.clusters.iter().enumerate().rev() {
            cluster.children.iter().for_each(|&child| places[child].0 = !places[index].0);
        }
        let (mut heights, mut peak) = ([0_usize; 2], 0);
        for (index, cluster) in buckets.clusters.iter().enumerate() {
            let (side, length) = (usize::from(places[index].0), volume(&sizes, cluster.rest()));
            (places[index].1, places[index].2) = (heights[side], heights[side] + length);
            peak = peak.max(heights[0] + heights[1] + length);
            heights[side] += if cluster.rest().is_empty() { 0 } else { length };
            cluster.children.iter().for_each(|&child| heights[1 - side] -= places[child].2 - places[child].1);
        }
        let slices: f64 = model.sizes.iter().zip(&sizes).map(|(whole, own)| (whole / own) as f64).product();
        let steps = slices * Self::least_steps(model, buckets.entries(&sizes)) + STEPS_PER_HELD_ENTRY * peak as f64;
        Self { model, buckets, sizes, places, peak, steps, isa, stop }
    }

    /// The tables of each slice.
    fn slices<V: Copy>(&self, tables: &[Table<V>]) -> impl Iterator<Item = Vec<Table<V>>> {
        let (whole, sizes) = (&self.model.sizes, &self.sizes);
        let next = |states: &Vec<usize>| {
            let mut states = states.clone();
            advance(&mut states, |variable| whole[variable] / sizes[variable]).then_some(states)
        };
        std::iter::successors(Some(vec![0; sizes.len()]), next).map(move |states| {
            let slice = |table: &Table<V>| {
                let mut offsets = vec![0];
                for (variable, stride) in strides(whole, &table.scope) {
                    let own = states[variable]..states[variable] + sizes[variable];
                    offsets = own.flat_map(|state| offsets.iter().map(move |offset| offset + state * stride)).collect();
                }
                Table { scope: table.scope.clone(), values: offsets.iter().map(|&at| table.values[at]).collect() }
            };
            tables.iter().map(slice).collect()
        })
    }

    /// A cluster's inputs, and the room for its message.
    fn operands<'b, V>(
        &'b self,
        index: usize,
        tables: &'b [Table<V>],
        stacks: &'b mut [V],
    ) -> (impl Iterator<Item = View<'b, V>>, &'b mut [V]) {
        let range = |index: usize| match self.places[index] {
            (false, start, end) => start..end,
            (true, start, end) => self.peak - end..self.peak - start,
        };
        let (below, rest) = stacks.split_at_mut(range(index).start);
        let (message, above) = rest.split_at_mut(range(index).len());
        let (other, skipped) = if self.places[index].0 { (&*below, 0) } else { (&*above, range(index).end) };
        let cluster = &self.buckets.clusters[index];
        let messages = cluster.children.iter().map(move |&child| View {
            scope: self.buckets.clusters[child].rest(),
            values: &other[range(child).start - skipped..range(child).end - skipped],
        });
        (messages.chain(cluster.tables.iter().map(|&table| tables[table].view())), message)
    }

    pub fn plainly<A: Semiring>(
        &self,
        ring: A,
        tables: &[Table<A::Value>],
        one: A::Value,
    ) -> Result<A::Value, Stopped> {
        let (mut stacks, mut total) = (vec![A::Value::default(); self.peak], A::Value::default());
        for tables in self.slices(tables) {
            let constants = self.buckets.constants.iter();
            let mut count = constants.fold(one, |all, &table| ring.times(all, tables[table].values[0]));
            for (index, cluster) in self.buckets.clusters.iter().enumerate() {
                let (inputs, message) = self.operands(index, &tables, &mut stacks);
                let space = Space::new(&self.sizes, &cluster.scope);
                self.sum_out(ring, &Product::new(ring, space, inputs, [one; 2], self.isa), message, |_| [0.0; 2])?;
                if cluster.rest().is_empty() {
                    count = ring.times(count, message[0]);
                }
            }
            total = ring.plus(total, count);
        }
        Ok(total)
    }

    /// `None` if an entry might underflow or overflow.
    pub fn in_doubles(&self) -> Result<Option<Wide>, Stopped> {
        let scaled: Option<(Vec<_>, Vec<_>)> = self.model.tables.iter().map(Scale::of).collect();
        let Some((tables, scales)) = scaled else { return Ok(None) };
        let (mut stacks, mut total) = (vec![0.0; self.peak], Wide::default());
        for tables in self.slices(&tables) {
            let Some(count) = self.slice_in_doubles(&tables, &scales, &mut stacks)? else { return Ok(None) };
            total.add(&count);
        }
        Ok(Some(total))
    }

    fn slice_in_doubles(
        &self,
        tables: &[Table<f64>],
        table_scales: &[Scale],
        stacks: &mut [f64],
    ) -> Result<Option<Wide>, Stopped> {
        let (mut scales, mut count) = (Vec::<Scale>::new(), Wide::small(1));
        self.buckets.constants.iter().for_each(|&table| count.multiply(&self.model.tables[table].values[0]));
        for (index, cluster) in self.buckets.clusters.iter().enumerate() {
            let own = cluster.tables.iter().map(|&table| table_scales[table]);
            let Some((shift, power)) = Scale::centre(own.chain(cluster.children.iter().map(|&child| scales[child])))
            else {
                return Ok(None);
            };
            let (inputs, message) = self.operands(index, tables, stacks);
            let space = Space::new(&self.sizes, &cluster.scope);
            let product = Product::new(Doubles, space, inputs, [1.0, two_to(shift)], self.isa);
            let [least, largest] = self.sum_out(Doubles, &product, message, extremes)?;
            if largest == 0.0 {
                return Ok(Some(Wide::default()));
            } else if cluster.rest().is_empty() {
                count.multiply(&Wide::of_double(largest).shifted(power));
            }
            scales.push(Scale { power, low: bits(Wide::of_double(-least)) - 1, high: bits(Wide::of_double(largest)) });
        }
        Ok(Some(count))
    }

    /// Writes the message. Returns the largest of each figure that `measure` gives of its tiles.
    fn sum_out<A: Semiring>(
        &self,
        ring: A,
        product: &Product<A>,
        message: &mut [A::Value],
        measure: impl Fn(&[A::Value]) -> [f64; 2] + Sync,
    ) -> Result<[f64; 2], Stopped> {
        let largest = |a: [f64; 2], b: [f64; 2]| [larger(a[0], b[0]), larger(a[1], b[1])];
        let figures = product.in_tasks(message, self.stop, |mut cursor, tiles| {
            let (mut term, mut figures) = (vec![A::Value::default(); product.space.tile], [f64::MIN; 2]);
            self.isa.vectorise(
                #[inline(always)]
                || {
                    for tile in tiles.chunks_exact_mut(term.len()) {
                        product.fill(&cursor, 0, tile);
                        for state in 1..product.space.states {
                            product.fill(&cursor, state, &mut term);
                            update(
                                tile,
                                &term,
                                #[inline(always)]
                                |sum, term| ring.plus(sum, term),
                            );
                        }
                        figures = largest(figures, measure(tile));
                        cursor.advance();
                    }
                },
            );
            figures
        })?;
        Ok(figures.into_iter().fold([f64::MIN; 2], largest))
    }
}
