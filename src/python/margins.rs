//! Bindings for `crate::margins`.

use num_bigint::BigUint;
use numpy::{IntoPyArray, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::control::{Control, PyKey};
use super::tables::{Array, PyProposal, PySpaced, cells_of};
use crate::margins::filling::Filling;
use crate::margins::importance::Proposal;
use crate::margins::lines::{Margins, pairs};
use crate::margins::{exact, factor, trades};

/// A `Table` or a `Graph` of `part.py`.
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
        let cells = cells_of(forbidden);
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
    control.run(py, |stop| Ok(factor::nearest_graph(&margins.rows, stop)?.is_impossible))
}

#[pyfunction]
fn count_margins(py: Python<'_>, part: Part<'_>, budget: Option<u64>, control: &Control) -> PyResult<Option<BigUint>> {
    let margins = part.margins();
    control.run(py, |stop| exact::count(&margins, budget.unwrap_or(u64::MAX), stop))
}

#[pyfunction]
fn margins_proposal(py: Python<'_>, part: Part<'_>, transposed: bool, control: &Control) -> PyResult<PyProposal> {
    let margins = if transposed { part.margins().transposed() } else { part.margins() };
    Ok(PyProposal(Box::new(control.run(py, |stop| Proposal::new(&margins, stop))?)))
}

#[pyfunction]
fn space_trades(py: Python<'_>, part: Part<'_>, key: &PyKey, control: &Control) -> PyResult<Option<PySpaced>> {
    let margins = part.margins();
    Ok(control.run(py, |stop| trades::spaced(&margins, key.0, stop))?.map(PySpaced))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(count_margins, module)?)?;
    module.add_function(wrap_pyfunction!(is_impossible_graph, module)?)?;
    module.add_function(wrap_pyfunction!(margins_proposal, module)?)?;
    module.add_function(wrap_pyfunction!(space_trades, module)?)?;
    module.add_function(wrap_pyfunction!(table_blocks, module)?)
}
