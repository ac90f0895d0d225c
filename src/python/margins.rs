//! Bindings for `crate::margins`.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use super::control::Control;
use crate::margins::filling::Filling;
use crate::margins::lines::{Margins, pairs};

type Indices<'py> = Bound<'py, PyArray1<u32>>;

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
    Blocks(Indices<'py>, Indices<'py>, Indices<'py>),
    Starved(Indices<'py>),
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

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(table_blocks, module)?)
}
