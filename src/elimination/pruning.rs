//! Applies evidence, and removes the states that some table gives no weight (arc consistency).

use std::collections::VecDeque;

use super::model::{Model, State, Table, View, advance, strides};
use crate::formula::exact::Wide;
use crate::formula::lists::Lists;
use crate::stop::{Stop, Stopped};

/// What a sum of probabilities may lose as doubles.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The model has the same variables and the same count. A variable that is left with one state is in no table.
pub struct Pruned {
    pub model: Model,
    /// For each variable, what its states were called before.
    pub states: Vec<Vec<State>>,
}

/// Keeps only the `states` listed for each variable. `None` if the count proves to be 0.
///
/// Unless it is `for_draws`, barren variables are summed out, and are left with one state that means nothing.
pub fn prune(
    sizes: &[usize],
    tables: &[View<f64>],
    mut states: Vec<Vec<State>>,
    for_draws: bool,
    stop: &Stop,
) -> Result<Option<Pruned>, Stopped> {
    if states.iter().any(Vec::is_empty) {
        return Ok(None);
    }
    let has_zero = tables.iter().enumerate().filter(|(_, table)| table.values.contains(&0.0));
    let mut queue: VecDeque<usize> = has_zero.map(|(index, _)| index).collect();
    let uses = queue.iter().flat_map(|&index| tables[index].scope.iter().map(move |&each| (each as usize, index)));
    let readers = Lists::grouped(sizes.len(), uses, stop)?;
    let mut queued = vec![true; tables.len()];
    while let Some(index) = queue.pop_front() {
        stop.check()?;
        let table = tables[index];
        let Some(supported) = supported_states(sizes, table, &states) else { return Ok(None) };
        for (&variable, supported) in table.scope.iter().zip(supported).filter(|(_, each)| each.contains(&false)) {
            let mut supported = supported.into_iter();
            states[variable as usize].retain(|_| supported.next() == Some(true));
            let woken = readers[variable as usize].iter();
            queue.extend(woken.filter(|&&reader| !std::mem::replace(&mut queued[reader], true)));
        }
        queued[index] = false;
    }
    let mut kept: Vec<_> = states.iter().map(Vec::len).collect();
    let narrowed = |&table: &View<f64>| {
        let mut values = Vec::new();
        for_each_entry(sizes, table, &states, |_, value| values.push(value));
        let table = without_idle_axes(&kept, Table { scope: table.scope.to_vec(), values });
        stop.check().map(|()| table)
    };
    let mut tables: Vec<_> = tables.iter().map(narrowed).collect::<Result<_, _>>()?;
    if !for_draws {
        sum_out_barren(&mut kept, &mut tables, stop)?;
    }
    let tables = tables.iter().map(|table| table.map(|&value| Wide::of_double(value))).collect();
    Ok(Some(Pruned { model: Model { sizes: kept, tables }, states }))
}

/// A variable is barren if it is in one table, whose sum over it is a constant. In a Bayesian network that takes away,
/// one by one, all the variables that have no evidence at or below them.
fn sum_out_barren(sizes: &mut [usize], tables: &mut [Table<f64>], stop: &Stop) -> Result<(), Stopped> {
    // For each variable, how many tables have it, and the sum of their numbers.
    let mut uses = vec![(0, 0); sizes.len()];
    for (index, table) in tables.iter().enumerate() {
        table
            .scope
            .iter()
            .for_each(|&each| uses[each as usize] = (uses[each as usize].0 + 1, uses[each as usize].1 + index));
    }
    let mut waiting: Vec<usize> = (0..sizes.len()).collect();
    while let Some(variable) = waiting.pop() {
        stop.check()?;
        let (1, index) = uses[variable] else { continue };
        if let Some(sum) = constant_sum(sizes, &tables[index], variable) {
            for each in std::mem::replace(&mut tables[index], Table { scope: Vec::new(), values: vec![sum] }).scope {
                uses[each as usize] = (uses[each as usize].0 - 1, uses[each as usize].1 - index);
                waiting.push(each as usize);
            }
            sizes[variable] = 1;
        }
    }
    Ok(())
}

fn constant_sum(sizes: &[usize], table: &Table<f64>, variable: usize) -> Option<f64> {
    let (_, stride) = strides(sizes, &table.scope).find(|&(own, _)| own == variable)?;
    let blocks = table.values.chunks(stride * sizes[variable]);
    let mut sums =
        blocks.flat_map(|block| (0..stride).map(move |start| block[start..].iter().step_by(stride).sum::<f64>()));
    let first = sums.next().filter(|sum| sum.is_finite())?;
    let is_near = |a: f64, b: f64| (a - b).abs() <= ROUNDING * b;
    sums.all(|sum| is_near(sum, first)).then_some(if is_near(first, 1.0) { 1.0 } else { first })
}

/// Visits each entry within `states`, with its places in their lists.
fn for_each_entry(sizes: &[usize], table: View<f64>, states: &[Vec<State>], mut visit: impl FnMut(&[usize], f64)) {
    let mut axes: Vec<_> = strides(sizes, table.scope).map(|(variable, stride)| (&states[variable], stride)).collect();
    axes.reverse();
    let mut digits = vec![0; axes.len()];
    loop {
        let offsets = axes.iter().zip(&digits).map(|((states, stride), &digit)| states[digit] as usize * stride);
        visit(&digits, table.values[offsets.sum::<usize>()]);
        if !advance(&mut digits, |axis| axes[axis].0.len()) {
            return;
        }
    }
}

/// For each axis, which of its states have an entry above 0. `None` if no entry is.
fn supported_states(sizes: &[usize], table: View<f64>, states: &[Vec<State>]) -> Option<Vec<Vec<bool>>> {
    let mut supported: Vec<_> = table.scope.iter().map(|&each| vec![false; states[each as usize].len()]).collect();
    let mut has_weight = false;
    for_each_entry(sizes, table, states, |digits, value| {
        if value > 0.0 {
            has_weight = true;
            supported.iter_mut().zip(digits).for_each(|(axis, &digit)| axis[digit] = true);
        }
    });
    has_weight.then_some(supported)
}

/// Drops the variables that the table does not depend on, since each would widen the elimination.
fn without_idle_axes(sizes: &[usize], mut table: Table<f64>) -> Table<f64> {
    let mut stride = 1;
    for axis in (0..table.scope.len()).rev() {
        let span = stride * sizes[table.scope[axis] as usize];
        if !table.values.chunks(span).all(|block| block[stride..] == block[..span - stride]) {
            stride = span;
            continue;
        }
        table.scope.remove(axis);
        if span > stride {
            table.values = table.values.chunks(span).flat_map(|block| &block[..stride]).copied().collect();
        }
    }
    table
}
