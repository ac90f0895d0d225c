//! Bindings for `crate::population::captures`.

use pyo3::prelude::*;

use super::chains::{Plan, PyChains, steps};
use super::control::{Control, PyKey};
use crate::population::captures::{Captures, Catch, Net};
use crate::population::each_replicate;

#[pyclass(name = "Captures", module = "splitcount._core")]
struct PyCaptures {
    captures: Captures,
    chains: Py<PyChains>,
    plan: Plan,
    net: Net,
}

#[pymethods]
impl PyCaptures {
    #[new]
    fn new(chains: Py<PyChains>, plan: Plan, net: (usize, usize, u64)) -> Self {
        let (blocks, casts, moves) = net;
        Self { captures: Captures::default(), chains, plan, net: Net { blocks, casts, moves } }
    }

    /// Adds the runs until `most_entries` are held, or none if stopped. Returns the weights of those added: each
    /// one's unbiased estimate over the pilot's.
    fn run(
        &mut self,
        py: Python<'_>,
        key: &PyKey,
        indices: (u64, u64),
        most_entries: usize,
        control: &Control,
    ) -> PyResult<Vec<f64>> {
        if self.captures.entries() >= most_entries {
            return Ok(Vec::new());
        }
        let (chains, plan, net) = (&self.chains.get().0, steps(self.plan.clone()), self.net);
        let expected = self.plan.iter().map(|&(.., share)| share);
        let runs = control.run(py, |stop| {
            each_replicate(indices.0..indices.1, |index| {
                let key = key.0.child(index);
                let descent = chains.descend(&plan, key.child(0), stop)?;
                let weight: f64 = descent.shares.iter().zip(expected.clone()).map(|(s, e)| s.harvested / e).product();
                let catch = descent.survivors.map(|solutions| net.cast(&solutions, key.child(1), stop));
                Ok((catch.transpose()?.unwrap_or_else(Catch::new), weight))
            })
        })?;
        let add = |(catch, weight): (Catch, f64)| {
            (self.captures.entries() < most_entries).then(|| self.captures.add(&catch, weight as f32)).map(|()| weight)
        };
        Ok(py.detach(|| runs.into_iter().map_while(add).collect()))
    }

    #[getter]
    fn entries(&self) -> usize {
        self.captures.entries()
    }

    /// Rows of: both sizes, the recaptures, both weights, and both weights recaptured.
    fn overlaps(&self, py: Python<'_>) -> Vec<[f64; 7]> {
        let rows = py.detach(|| self.captures.overlaps()).into_iter().map(|overlap| {
            let ([a, b], [c, d], [e, f]) = (overlap.sizes, overlap.weight, overlap.weight_recaptured);
            [a as f64, b as f64, overlap.recaptures as f64, c, d, e, f]
        });
        rows.collect()
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyCaptures>()
}
