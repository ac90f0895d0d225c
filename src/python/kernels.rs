//! Builds the chains of a formula, a table or a graph.

use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::chains::PyChains;
use super::control::Control;
use crate::kernels::sat::Sat;
use crate::kernels::swap::Swap;

fn pairs(forbidden: &PyReadonlyArray2<'_, i64>) -> Vec<[usize; 2]> {
    forbidden.as_array().outer_iter().map(|pair| [pair[0] as usize, pair[1] as usize]).collect()
}

#[pyfunction]
fn formula_chains(
    py: Python<'_>,
    variables: usize,
    literals: PyReadonlyArray1<'_, i32>,
    log_weights: Option<PyReadonlyArray2<'_, f64>>,
    control: &Control,
) -> PyResult<PyChains> {
    let literals = literals.as_slice()?;
    let sat = control.run(py, |stop| Sat::new(variables, literals, stop))?;
    PyChains::new(Box::new(match log_weights {
        Some(logs) => sat.weighted(logs.as_slice()?.as_chunks().0),
        None => sat,
    }))
}

#[pyfunction]
fn table_chains(rows: Vec<u64>, columns: Vec<u64>, forbidden: PyReadonlyArray2<'_, i64>) -> PyResult<PyChains> {
    PyChains::new(Box::new(Swap::table(&rows, &columns, &pairs(&forbidden))))
}

#[pyfunction]
fn graph_chains(degrees: Vec<u64>, forbidden: PyReadonlyArray2<'_, i64>) -> PyResult<PyChains> {
    PyChains::new(Box::new(Swap::graph(&degrees, &pairs(&forbidden))))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(formula_chains, module)?)?;
    module.add_function(wrap_pyfunction!(table_chains, module)?)?;
    module.add_function(wrap_pyfunction!(graph_chains, module)?)
}
