//! Bindings for `crate::terms`.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;

use super::chains::chosen_isa;
use super::control::{Control, PyKey};
use super::formula::{read_formula, read_roles};
use crate::meter::Meter;
use crate::terms::circuit;
use crate::terms::cover;
use crate::terms::sampling::Sampler;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// A formula as gates on independent inputs.
#[pyclass(frozen, module = "splitcount._core")]
struct Circuit {
    circuit: Arc<circuit::Circuit>,
}

#[pymethods]
impl Circuit {
    /// `log_weights` has two for each variable. `None` if some hidden variable is no gate.
    #[staticmethod]
    fn recover(
        py: Python<'_>,
        variables: usize,
        literals: PyReadonlyArray1<'_, i32>,
        roles: Option<PyReadonlyArray1<'_, u8>>,
        log_weights: PyReadonlyArray1<'_, f64>,
        control: &Control,
    ) -> PyResult<Option<Self>> {
        let (formula, roles) = (read_formula(variables, &literals)?, read_roles(variables, roles)?);
        let (log_weights, _) = log_weights.as_slice()?.as_chunks();
        if log_weights.len() != variables {
            return Err(PyValueError::new_err("each literal needs a weight"));
        }
        let circuit = control.run(py, |stop| circuit::Circuit::recover(&formula, &roles, log_weights, stop))?;
        Ok(circuit.map(|circuit| Self { circuit: Arc::new(circuit) }))
    }

    /// The share of the clauses that define gates.
    #[getter]
    fn share_in_gates(&self) -> f64 {
        1.0 - self.circuit.constraints.count() as f64 / self.circuit.formula.clauses.count().max(1) as f64
    }

    fn cover(&self, py: Python<'_>, log_cutoff: f64, budget: u64, control: &Control) -> PyResult<Cover> {
        control.run(py, |stop| {
            let mut meter = Meter::new(budget, stop);
            let cover = cover::Cover::new(&self.circuit, log_cutoff, &mut meter)?;
            Ok(Cover { circuit: self.circuit.clone(), cover, steps: meter.spent })
        })
    }
}

#[pyclass(frozen, module = "splitcount._core")]
struct Cover {
    circuit: Arc<circuit::Circuit>,
    cover: cover::Cover,
    #[pyo3(get)]
    steps: u64,
}

#[pymethods]
impl Cover {
    /// Of the count.
    #[getter]
    fn log_bound(&self) -> f64 {
        self.cover.log_bound + self.circuit.log_total
    }

    #[getter]
    fn log_unfinished(&self) -> f64 {
        self.cover.log_unfinished
    }

    #[getter]
    fn terms(&self) -> usize {
        self.cover.leaves.len()
    }

    /// For each key: the hits in `blocks` blocks of trials, up to `draws` of them end to end, and the steps.
    fn trials<'py>(
        &self,
        py: Python<'py>,
        blocks: usize,
        draws: usize,
        keys: Vec<PyRef<'py, PyKey>>,
        control: &Control,
    ) -> PyResult<Vec<(u64, Array<'py, u8>, u64)>> {
        let (isa, keys) = (chosen_isa()?, Vec::from_iter(keys.iter().map(|key| key.0)));
        let runs: Vec<_> = control.run(py, |stop| {
            let sampler = Sampler::new(&self.circuit, &self.cover);
            keys.into_par_iter().map(|key| sampler.run(blocks, draws, isa, key, stop)).collect()
        })?;
        Ok(runs.into_iter().map(|run| (run.hits, run.draws.into_pyarray(py), run.steps)).collect())
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Circuit>()?;
    module.add_class::<Cover>()
}
