//! Builds the chains of a formula, a table or a graph.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::chains::{PyChains, chosen_isa};
use super::control::{Control, PyKey};
use crate::kernels::sat::Sat;
use crate::kernels::swap::Swap;
use crate::population::basins;

fn pairs(forbidden: &PyReadonlyArray2<'_, i64>) -> Vec<[usize; 2]> {
    forbidden.as_array().outer_iter().map(|pair| [pair[0] as usize, pair[1] as usize]).collect()
}

fn flips(
    py: Python<'_>,
    variables: usize,
    literals: &PyReadonlyArray1<'_, i32>,
    log_weights: Option<PyReadonlyArray2<'_, f64>>,
    control: &Control,
) -> PyResult<Sat> {
    let literals = literals.as_slice()?;
    let sat = control.run(py, |stop| Sat::new(variables, literals, stop))?;
    Ok(match log_weights {
        Some(logs) => sat.weighted(logs.as_slice()?.as_chunks().0),
        None => sat,
    })
}

#[pyfunction]
fn formula_chains(
    py: Python<'_>,
    variables: usize,
    literals: PyReadonlyArray1<'_, i32>,
    log_weights: Option<PyReadonlyArray2<'_, f64>>,
    control: &Control,
) -> PyResult<PyChains> {
    PyChains::new(Box::new(flips(py, variables, &literals, log_weights, control)?))
}

#[pyfunction]
fn table_chains(rows: Vec<u64>, columns: Vec<u64>, forbidden: PyReadonlyArray2<'_, i64>) -> PyResult<PyChains> {
    PyChains::new(Box::new(Swap::table(&rows, &columns, &pairs(&forbidden))))
}

#[pyfunction]
fn graph_chains(degrees: Vec<u64>, forbidden: PyReadonlyArray2<'_, i64>) -> PyResult<PyChains> {
    PyChains::new(Box::new(Swap::graph(&degrees, &pairs(&forbidden))))
}

#[pyfunction]
fn basin_marginals<'py>(
    variables: usize,
    literals: PyReadonlyArray1<'py, i32>,
    log_weights: Option<PyReadonlyArray2<'py, f64>>,
    models: PyReadonlyArray2<'py, u8>,
    sweeps: u64,
    key: &PyKey,
    control: &Control,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (py, isa, models) = (literals.py(), chosen_isa()?, models.as_slice()?);
    let sat = flips(py, variables, &literals, log_weights, control)?;
    let work = |stop: &_| basins::marginals(sat, models, sweeps, isa, key.0, stop);
    Ok(control.run(py, work)?.into_pyarray(py))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(formula_chains, module)?)?;
    module.add_function(wrap_pyfunction!(table_chains, module)?)?;
    module.add_function(wrap_pyfunction!(graph_chains, module)?)?;
    module.add_function(wrap_pyfunction!(basin_marginals, module)?)
}
