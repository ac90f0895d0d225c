//! Bindings for `crate::counts`.

use num_bigint::BigUint;
use numpy::{IntoPyArray, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::control::{Control, PyKey};
use super::tables::{Array, PyProposal, PySpaced, Rows, cells_of, entries_array};
use crate::counts::chain::Chain;
use crate::counts::exact;
use crate::counts::flow::first_table;
use crate::counts::importance::{Proposal, Recipe};
use crate::counts::sums::{Law, Sums};
use crate::margins::lines::pairs;
use crate::margins::pieces::Piece;
use crate::walks::{Entry, Spaced};

/// Margins with equal totals.
#[derive(FromPyObject)]
struct Part<'py> {
    rows: PyReadonlyArray1<'py, i64>,
    columns: PyReadonlyArray1<'py, i64>,
    forbidden: PyReadonlyArray2<'py, i64>,
}

impl Part<'_> {
    fn sums(&self) -> Sums {
        let sums = |array: &PyReadonlyArray1<i64>| array.as_array().iter().map(|&sum| sum as u64).collect();
        Sums::table(sums(&self.rows), sums(&self.columns), &cells_of(&self.forbidden))
    }
}

/// The entries that every table has, and each block's rows, columns and own forbidden cells. Or else rows that cannot
/// all be filled.
#[derive(IntoPyObject)]
enum Flow<'py> {
    Blocks(Rows<'py>, Vec<(Array<'py, u32>, Array<'py, u32>, Array<'py, u32>)>),
    Starved(Array<'py, u32>),
}

#[pyfunction]
fn counts_blocks<'py>(py: Python<'py>, table: Part<'py>, control: &Control) -> PyResult<Flow<'py>> {
    let sums = table.sums();
    let whole = |entries: Vec<Entry>| Piece::whole(sums.shape(), false, entries, pairs(&sums.rows.forbidden).collect());
    let found = control.run(py, |stop| match first_table(&sums, stop)? {
        Ok(entries) => whole(entries).split(false, stop).map(Ok),
        Err(rows) => Ok(Err(rows)),
    })?;
    let block = |Piece { lines: [rows, columns], forbidden, .. }| {
        (rows.into_pyarray(py), columns.into_pyarray(py), forbidden.into_flattened().into_pyarray(py))
    };
    Ok(match found {
        Ok((fixed, pieces)) => {
            Flow::Blocks(entries_array(&fixed).into_pyarray(py), pieces.into_iter().map(block).collect())
        }
        Err(rows) => Flow::Starved(rows.into_pyarray(py)),
    })
}

#[pyfunction]
fn count_counts(py: Python<'_>, part: Part<'_>, budget: Option<u64>, control: &Control) -> PyResult<Option<BigUint>> {
    let sums = part.sums();
    control.run(py, |stop| exact::count(&sums, budget.unwrap_or(u64::MAX), stop))
}

#[pyfunction]
fn counts_proposal(
    py: Python<'_>,
    part: Part<'_>,
    transposed: bool,
    largest_first: bool,
    fitted: bool,
    control: &Control,
) -> PyResult<Option<PyProposal>> {
    let (sums, recipe) = (part.sums(), Recipe { transposed, largest_first, fitted });
    Ok(control.run(py, |stop| Proposal::new(&sums, recipe, stop))?.map(|proposal| PyProposal(Box::new(proposal))))
}

/// The part must have a solution.
#[pyfunction]
fn space_counts(py: Python<'_>, part: Part<'_>, key: &PyKey, control: &Control) -> PyResult<PySpaced> {
    let sums = part.sums();
    control.run(py, |stop| {
        let chain = Chain::new(&sums, Law::Uniform, &first_table(&sums, stop)?.expect("a part has a solution"));
        Spaced::new(Box::new(chain), key.0, stop).map(PySpaced)
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(count_counts, module)?)?;
    module.add_function(wrap_pyfunction!(counts_blocks, module)?)?;
    module.add_function(wrap_pyfunction!(counts_proposal, module)?)?;
    module.add_function(wrap_pyfunction!(space_counts, module)?)
}
