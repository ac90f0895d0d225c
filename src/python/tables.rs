//! Bindings that 0/1 tables, graphs and tables of counts share.

use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use super::control::{Control, PyKey};
use crate::importance::Propose;
use crate::walks::{Cell, Entry, Spaced};

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;
pub type Rows<'py> = Bound<'py, PyArray2<i64>>;

/// From (k, 2).
pub fn cells_of(array: &PyReadonlyArray2<i64>) -> Vec<Cell> {
    array.as_array().outer_iter().map(|cell| [cell[0] as u32, cell[1] as u32]).collect()
}

/// As (k, 3): the row, the column and the count.
pub fn entries_array(entries: &[Entry]) -> Array2<i64> {
    let triple = |entry: &Entry| [entry.cell[0].into(), entry.cell[1].into(), entry.count as i64];
    entries.iter().map(triple).collect::<Vec<_>>().into()
}

#[pyclass(frozen, name = "Proposal", module = "splitcount._core")]
pub struct PyProposal(pub Box<dyn Propose>);

#[pymethods]
impl PyProposal {
    fn draw<'py>(
        &self,
        py: Python<'py>,
        first: usize,
        batches: usize,
        size: usize,
        key: &PyKey,
        control: &Control,
    ) -> PyResult<(Array<'py, f64>, u64)> {
        let (log_weights, steps) = control.run(py, |stop| self.0.draw(first..first + batches, size, key.0, stop))?;
        Ok((log_weights.into_pyarray(py), steps))
    }

    fn probe<'py>(
        &self,
        py: Python<'py>,
        chains: usize,
        each: usize,
        rounds: usize,
        key: &PyKey,
        control: &Control,
    ) -> PyResult<Array<'py, f64>> {
        Ok(control.run(py, |stop| self.0.probe(chains, each, rounds, key.0, stop))?.into_pyarray(py))
    }
}

#[pyclass(name = "Spaced", module = "splitcount._core")]
pub struct PySpaced(pub Spaced);

#[pymethods]
impl PySpaced {
    #[getter]
    fn rounds(&self) -> usize {
        self.0.rounds
    }

    #[getter]
    fn mixes(&self) -> bool {
        self.0.mixes
    }

    fn bits<'py>(
        &mut self,
        py: Python<'py>,
        n: usize,
        shape: [usize; 2],
        control: &Control,
    ) -> PyResult<Array<'py, u8>> {
        Ok(control.run(py, |stop| self.0.matrices(n, shape, stop))?.into_pyarray(py))
    }

    fn counts<'py>(
        &mut self,
        py: Python<'py>,
        n: usize,
        shape: [usize; 2],
        control: &Control,
    ) -> PyResult<Array<'py, i64>> {
        Ok(control.run(py, |stop| self.0.matrices(n, shape, stop))?.into_pyarray(py))
    }

    fn cells<'py>(&mut self, py: Python<'py>, n: usize, ones: usize, control: &Control) -> PyResult<Array<'py, u32>> {
        Ok(control.run(py, |stop| self.0.cells(n, ones, stop))?.into_flattened().into_pyarray(py))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyProposal>()?;
    module.add_class::<PySpaced>()
}
