//! The product of a cluster's tables, a tile at a time, so that the whole of it is never stored.
//!
//! A *tile* is all the joint states of the last few variables. Messages are laid out in the order of elimination, so
//! the large ones are read in runs.

use std::borrow::Cow;

use rayon::prelude::*;

use super::model::{View, strides, volume};
use super::semirings::Times;
use crate::bits::Isa;
use crate::stop::{Stop, Stopped};

/// A tile grows until it has this many entries.
const TILE: usize = 256;
/// Small tables are multiplied beforehand, into ones of at most this size ...
const MERGED_ENTRIES: usize = 1 << 15;
/// ... and this many times smaller than the cluster.
const MERGED_DIVISOR: usize = 8;
/// The joint states that one thread takes at a time.
const TASK_ENTRIES: usize = 1 << 16;

/// Where a table keeps the entries of one tile.
pub enum Access {
    /// It has none of the tile's variables.
    Same,
    Run,
    Gather(Vec<u32>),
}

/// A cluster's variables: the `outer` ones, of which the first is summed out, and those of a tile.
pub struct Space<'a> {
    sizes: &'a [usize],
    outer: &'a [u32],
    inner: &'a [u32],
    pub states: usize,
    pub tile: usize,
    pub tiles: usize,
}

/// How a table lies in a space.
pub struct Layout {
    /// For each outer variable.
    strides: Vec<usize>,
    pub access: Access,
}

impl<'a> Space<'a> {
    pub fn new(sizes: &'a [usize], scope: &'a [u32]) -> Self {
        let (mut cut, mut tile) = (scope.len(), 1);
        while cut > 1 && tile < TILE {
            cut -= 1;
            tile *= sizes[scope[cut] as usize];
        }
        let (outer, inner) = scope.split_at(cut);
        Self { sizes, outer, inner, states: sizes[scope[0] as usize], tile, tiles: volume(sizes, &outer[1..]) }
    }

    pub fn layout(&self, scope: &[u32]) -> Layout {
        let stride_of = |&variable: &u32| {
            strides(self.sizes, scope).find(|&(own, _)| own == variable as usize).map_or(0, |(_, stride)| stride)
        };
        let access = if !self.inner.iter().any(|variable| scope.contains(variable)) {
            Access::Same
        } else if scope.ends_with(self.inner) {
            Access::Run
        } else {
            let mut offsets = Vec::with_capacity(self.tile);
            offsets.push(0);
            for variable in self.inner.iter().rev() {
                let (stride, known) = (stride_of(variable) as u32, offsets.len());
                for state in 1..self.sizes[*variable as usize] {
                    offsets.extend_from_within(..known);
                    offsets[state * known..].iter_mut().for_each(|offset| *offset += state as u32 * stride);
                }
            }
            Access::Gather(offsets)
        };
        Layout { strides: self.outer.iter().map(stride_of).collect(), access }
    }
}

/// Where one tile starts in each of several tables.
pub struct Cursor<'a> {
    space: &'a Space<'a>,
    layouts: &'a [Layout],
    digits: Vec<usize>,
    starts: Vec<usize>,
}

impl<'a> Cursor<'a> {
    pub fn new(space: &'a Space<'a>, layouts: &'a [Layout], mut tile: usize) -> Self {
        let mut digits = vec![0; space.outer.len()];
        for (digit, &variable) in digits.iter_mut().zip(space.outer).skip(1).rev() {
            (*digit, tile) = (tile % space.sizes[variable as usize], tile / space.sizes[variable as usize]);
        }
        let start = |layout: &Layout| layout.strides.iter().zip(&digits).map(|(stride, digit)| stride * digit).sum();
        Self { space, layouts, starts: layouts.iter().map(start).collect(), digits }
    }

    #[inline(always)]
    pub fn start(&self, table: usize, state: usize) -> usize {
        self.starts[table] + state * self.layouts[table].strides[0]
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        for axis in (1..self.digits.len()).rev() {
            let digit = self.digits[axis];
            let next = if digit + 1 < self.space.sizes[self.space.outer[axis] as usize] { digit + 1 } else { 0 };
            for (start, layout) in self.starts.iter_mut().zip(self.layouts) {
                *start = *start + next * layout.strides[axis] - digit * layout.strides[axis];
            }
            self.digits[axis] = next;
            if next > 0 {
                return;
            }
        }
    }
}

pub struct Product<'a, A: Times> {
    pub space: Space<'a>,
    arithmetic: A,
    scale: A::Value,
    /// Those that are the same all over a tile come first.
    tables: Vec<Cow<'a, [A::Value]>>,
    layouts: Vec<Layout>,
    constants: usize,
}

type Operand<'a, V> = (Cow<'a, [V]>, Layout);

impl<'a, A: Times> Product<'a, A> {
    /// Of `scale` and the `inputs`, whose variables must all be in `scope`.
    pub fn new(
        arithmetic: A,
        space: Space<'a>,
        inputs: impl IntoIterator<Item = View<'a, A::Value>>,
        [one, scale]: [A::Value; 2],
        isa: Isa,
    ) -> Self {
        let most = MERGED_ENTRIES.min(space.states * space.tile * space.tiles / MERGED_DIVISOR) / space.tile;
        let (alone, batches) = batched(&space, inputs, most);
        let mut operands: Vec<_> = alone.into_iter().map(|view| borrowed(&space, view)).collect();
        for (axes, views) in batches {
            let outer = space.outer.iter().filter(|&variable| axes.contains(variable));
            let scope: Vec<u32> = outer.chain(space.inner).copied().collect();
            let own = Space::new(space.sizes, &scope);
            let parts = views.into_iter().map(|view| borrowed(&own, view)).collect();
            let values = Product::of(arithmetic, own, parts, one).in_full(isa);
            operands.push((Cow::Owned(values), space.layout(&scope)));
        }
        Self::of(arithmetic, space, operands, scale)
    }

    fn of(arithmetic: A, space: Space<'a>, mut operands: Vec<Operand<'a, A::Value>>, scale: A::Value) -> Self {
        operands.sort_by_key(|(_, layout)| !matches!(layout.access, Access::Same));
        let constants = operands.partition_point(|(_, layout)| matches!(layout.access, Access::Same));
        let (tables, layouts) = operands.into_iter().unzip();
        Self { space, arithmetic, scale, tables, layouts, constants }
    }

    fn in_full(&self, isa: Isa) -> Vec<A::Value> {
        let Space { states, tile, tiles, .. } = self.space;
        let mut values = vec![A::Value::default(); states * tiles * tile];
        let mut cursor = self.cursor(0);
        isa.vectorise(
            #[inline(always)]
            || {
                for index in 0..tiles {
                    for state in 0..states {
                        self.fill(&cursor, state, &mut values[(state * tiles + index) * tile..][..tile]);
                    }
                    cursor.advance();
                }
            },
        );
        values
    }

    pub fn cursor(&self, tile: usize) -> Cursor<'_> {
        Cursor::new(&self.space, &self.layouts, tile)
    }

    /// Writes the cursor's tile, for one state of the first variable.
    #[inline(always)]
    pub fn fill(&self, cursor: &Cursor, state: usize, tile: &mut [A::Value]) {
        let arithmetic = self.arithmetic;
        let mut scale = self.scale;
        for index in 0..self.constants {
            scale = arithmetic.times(scale, self.tables[index][cursor.start(index, state)]);
        }
        if self.constants == self.tables.len() {
            tile.fill(scale);
        }
        for index in self.constants..self.tables.len() {
            let values = &self.tables[index][cursor.start(index, state)..];
            match (&self.layouts[index].access, index == self.constants) {
                (Access::Gather(offsets), true) => {
                    gather(
                        tile,
                        values,
                        offsets,
                        #[inline(always)]
                        |_, value| arithmetic.times(scale, value),
                    );
                }
                (Access::Gather(offsets), false) => {
                    gather(
                        tile,
                        values,
                        offsets,
                        #[inline(always)]
                        |old, value| arithmetic.times(old, value),
                    );
                }
                (_, true) => update(
                    tile,
                    values,
                    #[inline(always)]
                    |_, value| arithmetic.times(scale, value),
                ),
                (_, false) => update(
                    tile,
                    values,
                    #[inline(always)]
                    |old, value| arithmetic.times(old, value),
                ),
            }
        }
    }

    /// Shares a message's tiles among the threads. `work` gets a cursor at the first of those that it is to write.
    pub fn in_tasks<T: Send>(
        &self,
        message: &mut [A::Value],
        stop: &Stop,
        work: impl Fn(Cursor, &mut [A::Value]) -> T + Sync,
    ) -> Result<Vec<T>, Stopped> {
        let tiles = TASK_ENTRIES.div_ceil(self.space.tile * self.space.states);
        let task = |(index, part)| stop.check().map(|()| work(self.cursor(index * tiles), part));
        if tiles >= self.space.tiles {
            return Ok(vec![task((0, message))?]);
        }
        message.par_chunks_mut(tiles * self.space.tile).enumerate().map(task).collect()
    }
}

fn borrowed<'a, V: Clone>(space: &Space, view: View<'a, V>) -> Operand<'a, V> {
    (Cow::Borrowed(view.values), space.layout(view.scope))
}

/// The outer variables of some small tables, and those tables.
type Batch<'a, V> = (Vec<u32>, Vec<View<'a, V>>);

/// The inputs that are best read as they are, and batches of the rest that each span at most `most` tiles.
fn batched<'a, V>(
    space: &Space,
    inputs: impl IntoIterator<Item = View<'a, V>>,
    most: usize,
) -> (Vec<View<'a, V>>, Vec<Batch<'a, V>>) {
    let (mut alone, mut batches) = (Vec::new(), Vec::<Batch<V>>::new());
    for view in inputs {
        let outer = || view.scope.iter().filter(|&variable| space.outer.contains(variable));
        if most == 0 || outer().count() == view.scope.len() || volume(space.sizes, outer()) > most {
            alone.push(view);
            continue;
        }
        let merged =
            |axes: &[u32]| volume(space.sizes, outer().filter(|each| !axes.contains(each))) * volume(space.sizes, axes);
        let fits = batches.iter().enumerate().map(|(index, (axes, _))| (merged(axes), index));
        let index = fits.filter(|&(tiles, _)| tiles <= most).min().map_or(batches.len(), |(_, index)| index);
        batches.resize_with(batches.len().max(index + 1), Default::default);
        let (axes, views) = &mut batches[index];
        let new: Vec<u32> = outer().filter(|each| !axes.contains(each)).copied().collect();
        axes.extend(new);
        views.push(view);
    }
    (alone, batches)
}

#[inline(always)]
pub fn update<V: Copy, W: Copy>(tile: &mut [V], values: &[W], combine: impl Fn(V, W) -> V) {
    for (entry, &value) in tile.iter_mut().zip(values) {
        *entry = combine(*entry, value);
    }
}

#[inline(always)]
pub fn gather<V: Copy>(tile: &mut [V], values: &[V], offsets: &[u32], combine: impl Fn(V, V) -> V) {
    // No offset is past the end. Clamping tells the compiler so, which lets it vectorise.
    let Some(last) = values.len().checked_sub(1) else { return };
    for (entry, &offset) in tile.iter_mut().zip(offsets) {
        *entry = combine(*entry, values[(offset as usize).min(last)]);
    }
}
