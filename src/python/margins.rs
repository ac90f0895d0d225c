//! Bindings for `crate::margins`.

use num_bigint::BigUint;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::control::{Control, PyKey};
use crate::margins::filling::Filling;
use crate::margins::importance::Proposal;
use crate::margins::lines::{Margins, pairs};
use crate::margins::trades::Trader;
use crate::margins::{exact, factor};

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// A `Table` or a `Graph` of `_parts.py`.
#[derive(FromPyObject)]
enum Part<'py> {
    Table {
        rows: PyReadonlyArray1<'py, i64>,
        columns: PyReadonlyArray1<'py, i64>,
        forbidden: PyReadonlyArray2<'py, i64>,
    },
    Graph {
        degrees: PyReadonlyArray1<'py, i64>,
        forbidden: PyReadonlyArray2<'py, i64>,
    },
}

impl Part<'_> {
    fn margins(&self) -> Margins {
        let sums = |array: &PyReadonlyArray1<i64>| array.as_array().iter().map(|&sum| sum as u32).collect();
        let (Self::Table { forbidden, .. } | Self::Graph { forbidden, .. }) = self;
        let cells: Vec<_> = forbidden.as_array().outer_iter().map(|cell| [cell[0] as u32, cell[1] as u32]).collect();
        match self {
            Self::Table { rows, columns, .. } => Margins::table(sums(rows), sums(columns), &cells),
            Self::Graph { degrees, .. } => Margins::graph(sums(degrees), &cells),
        }
    }
}

/// The ones of one table and the blocks of its rows and columns, or else rows that cannot all be filled.
#[derive(IntoPyObject)]
enum Flow<'py> {
    Blocks(Array<'py, u32>, Array<'py, u32>, Array<'py, u32>),
    Starved(Array<'py, u32>),
}

#[pyfunction]
fn table_blocks<'py>(py: Python<'py>, table: Part<'py>, control: &Control) -> PyResult<Flow<'py>> {
    let margins = table.margins();
    let found = control.run(py, |stop| match Filling::find(&margins, stop)? {
        Ok(filling) => Ok(Ok((pairs(&filling.ones[0]).flatten().collect::<Vec<_>>(), filling.blocks(stop)?))),
        Err(rows) => Ok(Err(rows)),
    })?;
    Ok(match found {
        Ok((ones, [rows, columns])) => {
            Flow::Blocks(ones.into_pyarray(py), rows.into_pyarray(py), columns.into_pyarray(py))
        }
        Err(rows) => Flow::Starved(rows.into_pyarray(py)),
    })
}

#[pyfunction]
fn is_impossible_graph(py: Python<'_>, graph: Part<'_>, control: &Control) -> PyResult<bool> {
    let margins = graph.margins();
    control.run(py, |stop| factor::is_impossible(&margins.rows, stop))
}

#[pyfunction]
fn count_margins(py: Python<'_>, part: Part<'_>, budget: Option<u64>, control: &Control) -> PyResult<Option<BigUint>> {
    let margins = part.margins();
    control.run(py, |stop| exact::count(&margins, budget.unwrap_or(u64::MAX), stop))
}

#[pyclass(frozen, name = "Proposal", module = "splitcount._core")]
struct PyProposal(Proposal);

#[pymethods]
impl PyProposal {
    #[new]
    fn new(py: Python<'_>, part: Part<'_>, transposed: bool, control: &Control) -> PyResult<Self> {
        let margins = if transposed { part.margins().transposed() } else { part.margins() };
        control.run(py, |stop| Proposal::new(&margins, stop)).map(Self)
    }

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

#[pyclass(name = "Trader", module = "splitcount._core")]
struct PyTrader(Trader);

#[pymethods]
impl PyTrader {
    #[getter]
    fn trades_per_draw(&self) -> usize {
        self.0.trades_per_draw()
    }

    fn matrices<'py>(&mut self, py: Python<'py>, n: usize, key: &PyKey, control: &Control) -> PyResult<Array<'py, u8>> {
        Ok(control.run(py, |stop| self.0.matrices(n, key.0, stop))?.into_pyarray(py))
    }

    fn cells<'py>(&mut self, py: Python<'py>, n: usize, key: &PyKey, control: &Control) -> PyResult<Array<'py, u32>> {
        Ok(control.run(py, |stop| self.0.cells(n, key.0, stop))?.into_flattened().into_pyarray(py))
    }
}

#[pyfunction]
fn prepare_trader(py: Python<'_>, part: Part<'_>, key: &PyKey, control: &Control) -> PyResult<Option<PyTrader>> {
    let margins = part.margins();
    Ok(control.run(py, |stop| Trader::new(&margins, key.0, stop))?.map(PyTrader))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyProposal>()?;
    module.add_class::<PyTrader>()?;
    module.add_function(wrap_pyfunction!(count_margins, module)?)?;
    module.add_function(wrap_pyfunction!(is_impossible_graph, module)?)?;
    module.add_function(wrap_pyfunction!(prepare_trader, module)?)?;
    module.add_function(wrap_pyfunction!(table_blocks, module)?)
}
