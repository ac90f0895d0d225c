//! Bindings for `crate::population::captures`.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::population::captures::Captures;

/// A run's fingerprints, their shares of its records, and its weight.
type Catch<'py> = (PyReadonlyArray1<'py, u64>, PyReadonlyArray1<'py, f32>, f32);

/// Rows of: both sizes, the recaptures, both weights, and both weights recaptured. See [`Captures::overlaps`].
#[pyfunction]
fn overlaps(py: Python<'_>, catches: Vec<Catch<'_>>) -> PyResult<Vec<[f64; 7]>> {
    let mut captures = Captures::default();
    for (fingerprints, shares, weight) in catches {
        let catch = Vec::from_iter(fingerprints.as_slice()?.iter().copied().zip(shares.as_slice()?.iter().copied()));
        py.detach(|| captures.add(&catch, weight));
    }
    let rows = py.detach(|| captures.overlaps()).into_iter().map(|overlap| {
        let ([a, b], [c, d], [e, f]) = (overlap.sizes, overlap.weight, overlap.weight_recaptured);
        [a as f64, b as f64, overlap.recaptures as f64, c, d, e, f]
    });
    Ok(rows.collect())
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(overlaps, module)?)
}
