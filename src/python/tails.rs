//! Bindings for the tails of `crate::nulls`.

use std::cell::RefCell;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use rayon::prelude::*;

use super::control::{Control, PyKey};
use super::nulls::{Named, Null};
use super::tables::{Array, entries_array};
use crate::nulls::{Climber, Ladder, Rung, Tails, Target};
use crate::stop::Stopped;
use crate::streams::Key;
use crate::walks::{Entry, Stream, sort_entries, stream};

/// A level, the steps and the stride.
type PlainRung = (f64, u64, usize);

/// A `Tail` of `tails.py`.
#[derive(FromPyObject)]
struct Tail<'py> {
    value: usize,
    sign: f64,
    observed: f64,
    tie: f64,
    function: Option<Bound<'py, PyAny>>,
}

#[pyclass(frozen, name = "Tails", module = "splitcount._core")]
struct PyTails(Tails);

#[pymethods]
impl PyTails {
    #[new]
    fn new(py: Python<'_>, null: &Null, statistic: Option<&Named>, key: &PyKey, control: &Control) -> PyResult<Self> {
        let statistic = statistic.map(|named| named.statistic.clone());
        control.run(py, |stop| Tails::new(null.model.clone(), null.hub.clone(), statistic, key.0, stop)).map(Self)
    }

    fn aimed_spacing(&self, py: Python<'_>, key: &PyKey, control: &Control) -> PyResult<Option<usize>> {
        control.run(py, |stop| self.0.aimed_spacing(key.0, stop))
    }

    /// For each chain, its index and its draws. They come one after another, in one flat array.
    fn aimed_values<'py>(
        &self,
        py: Python<'py>,
        chains: Vec<(u64, usize)>,
        spacing: usize,
        key: &PyKey,
        control: &Control,
    ) -> PyResult<Array<'py, f64>> {
        let values: Vec<_> = control.run(py, |stop| {
            chains.par_iter().map(|&(index, n)| self.0.aimed_values(index, n, spacing, key.0, stop)).collect()
        })?;
        Ok(values.concat().into_pyarray(py))
    }

    /// The rungs, and the logarithm of the last one's chance. It starts from a draw that no climb has.
    fn pilot(
        &self,
        py: Python<'_>,
        tail: Tail<'_>,
        patience: u64,
        key: &PyKey,
        control: &Control,
    ) -> PyResult<(Vec<PlainRung>, f64)> {
        let measure = |climber: Climber, _, rng: &mut Stream| Ladder::measure(climber, patience, rng);
        let ladder = self.each(py, &tail, &[(Some(0), key.0)], measure, control)?.remove(0);
        let rungs = ladder.rungs.iter().map(|rung| (rung.level, rung.steps, rung.stride));
        Ok((rungs.collect(), ladder.log_chance))
    }

    /// The logarithm of each run's estimate. A run climbs from the start with its index, or with none descends.
    fn runs(
        &self,
        py: Python<'_>,
        tail: Tail<'_>,
        rungs: Vec<PlainRung>,
        runs: Vec<(Option<u64>, PyRef<'_, PyKey>)>,
        control: &Control,
    ) -> PyResult<Vec<f64>> {
        let rungs: Vec<_> = rungs.into_iter().map(|(level, steps, stride)| Rung { level, steps, stride }).collect();
        let run = |climber: Climber, from_data, rng: &mut Stream| {
            if from_data { climber.descend(&rungs, rng) } else { climber.climb(&rungs, rng) }
        };
        let runs: Vec<_> = runs.iter().map(|(start, key)| (start.map(|index| index + 1), key.0)).collect();
        self.each(py, &tail, &runs, run, control)
    }
}

impl PyTails {
    /// A named statistic runs on the pool. A function need not be safe on threads, so it stays on the caller's.
    fn each<T: Send>(
        &self,
        py: Python<'_>,
        tail: &Tail<'_>,
        runs: &[(Option<u64>, Key)],
        work: impl Fn(Climber, bool, &mut Stream) -> Result<T, Stopped> + Sync,
        control: &Control,
    ) -> PyResult<Vec<T>> {
        let source =
            self.0.source(Target { value: tail.value, sign: tail.sign, observed: tail.observed, tie: tail.tie });
        let Some(function) = &tail.function else {
            return control.run(py, |stop| {
                let run = |&(index, key): &(Option<u64>, Key)| {
                    let (start, check) = (self.0.start(index, stop)?, || stop.check());
                    work(source.climber(&start, &|_| Err(Stopped), &check)?, index.is_none(), &mut stream(key))
                };
                runs.par_iter().with_max_len(1).map(run).collect()
            });
        };
        let failure = RefCell::new(None);
        let hold = |error: PyErr| {
            failure.replace(Some(error));
            Stopped
        };
        let call = |entries: &mut Vec<Entry>| {
            sort_entries(entries);
            let value = control.poll(py).and_then(|()| function.call1((entries_array(entries).into_pyarray(py),)));
            value.and_then(|value| value.extract()).map_err(hold)
        };
        let check = || control.poll(py).map_err(hold);
        let run = |&(index, key): &(Option<u64>, Key)| {
            let start = control.run(py, |stop| self.0.start(index, stop))?;
            let climber = source.climber(&start, &call, &check);
            let outcome = climber.and_then(|climber| work(climber, index.is_none(), &mut stream(key)));
            outcome.map_err(|Stopped| failure.take().expect("only an error stops a function's chain"))
        };
        runs.iter().map(run).collect()
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyTails>()
}
