//! A factor graph: variables with a few states each, and tables over them.

use crate::formula::exact::Wide;

/// A variable's state.
pub type State = u16;
pub const MOST_STATES: usize = 1 << State::BITS;

/// A value for each joint state of the variables in `scope`, the last of which varies fastest.
#[derive(Debug, Clone, Default)]
pub struct Table<V> {
    pub scope: Vec<u32>,
    pub values: Vec<V>,
}

/// A table whose values lie elsewhere.
#[derive(Clone, Copy)]
pub struct View<'a, V> {
    pub scope: &'a [u32],
    pub values: &'a [V],
}

impl<V> Table<V> {
    pub fn view(&self) -> View<'_, V> {
        View { scope: &self.scope, values: &self.values }
    }

    pub fn map<T>(&self, convert: impl FnMut(&V) -> T) -> Table<T> {
        Table { scope: self.scope.clone(), values: self.values.iter().map(convert).collect() }
    }
}

/// Its count is the sum, over all joint states, of the product of the tables. No scope names a variable twice.
#[derive(Debug, Clone, Default)]
pub struct Model {
    /// How many states each variable has.
    pub sizes: Vec<usize>,
    pub tables: Vec<Table<Wide>>,
}

impl Model {
    pub fn entries(&self) -> usize {
        self.tables.iter().map(|table| table.values.len()).sum()
    }

    pub fn scopes(&self) -> impl Iterator<Item = &[u32]> + Clone {
        self.tables.iter().map(|table| &table.scope[..])
    }
}

/// How many joint states `scope` has. It saturates.
pub fn volume<'a>(sizes: &[usize], scope: impl IntoIterator<Item = &'a u32>) -> usize {
    scope.into_iter().fold(1, |volume, &variable| volume.saturating_mul(sizes[variable as usize]))
}

/// Each variable of `scope` with the distance between its states in a table, the last variable first.
pub fn strides<'a>(sizes: &'a [usize], scope: &'a [u32]) -> impl Iterator<Item = (usize, usize)> + 'a {
    scope.iter().rev().scan(1, |stride, &variable| {
        let next = *stride * sizes[variable as usize];
        Some((variable as usize, std::mem::replace(stride, next)))
    })
}

/// Moves to the next joint state. False after the last, when all the digits are 0 again.
pub fn advance(digits: &mut [usize], size_of: impl Fn(usize) -> usize) -> bool {
    for (axis, digit) in digits.iter_mut().enumerate().rev() {
        *digit += 1;
        if *digit < size_of(axis) {
            return true;
        }
        *digit = 0;
    }
    false
}
