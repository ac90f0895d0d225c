//! The sections and fields of an MPS file.

use super::refusal::{Outcome, refuse};
use crate::wording::quoted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Start,
    /// Its lines say something about the objective alone.
    Ignored,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    /// The quadratic terms of the row that its heading names.
    Quadratic,
    /// It is refused unless it is empty.
    Unsupported(&'static str),
    End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Blanks part the fields.
    Free,
    /// Fields stand in set columns, and names may hold blanks.
    Fixed,
}

const FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];

/// The section that this line starts. A column may be named like one, but its lines have three fields or more.
pub fn heading(line: &[u8], words: &[&[u8]], current: Section) -> Outcome<Option<Section>> {
    let is_preamble = matches!(current, Section::Start | Section::Ignored);
    let is_flush = !line[0].is_ascii_whitespace();
    if words.len() > 1 && !is_flush && current != Section::Start {
        return Ok(None);
    }
    Ok(Some(match (&words[0].to_ascii_uppercase()[..], words.len()) {
        (b"NAME", _) if current == Section::Start => Section::Start,
        (b"OBJSENSE" | b"OBJSENS" | b"OBJNAME", 1 | 2) | (b"QUADOBJ" | b"QMATRIX", 1) => Section::Ignored,
        (b"ROWS" | b"LAZYCONS", 1) => Section::Rows,
        (b"COLUMNS", 1) => Section::Columns,
        (b"RHS", 1) => Section::Rhs,
        (b"RANGES", 1) => Section::Ranges,
        (b"BOUNDS", 1) => Section::Bounds,
        (b"ENDATA", 1) => Section::End,
        (b"QSECTION" | b"QCMATRIX", 2) => Section::Quadratic,
        (b"SOS" | b"SETS", 1) => Section::Unsupported("SOS constraints"),
        (b"INDICATORS", 1) => Section::Unsupported("indicator constraints"),
        (b"CSECTION", _) if current != Section::Columns => Section::Unsupported("cones"),
        (b"MAX" | b"MIN" | b"MAXIMIZE" | b"MINIMIZE", 1) if is_preamble => return Ok(None),
        (_, 1) if is_flush => return refuse(format!("the section {} is not supported", quoted(words[0]))),
        _ => return Ok(None),
    }))
}

/// Replaces the words of a line by its fields that are not empty.
pub fn fixed_fields<'a>(line: &'a [u8], words: &mut Vec<&'a [u8]>) -> Outcome {
    let part = |start: usize, end: usize| line[start.min(line.len())..end.min(line.len())].trim_ascii();
    let mut done = 0;
    words.clear();
    for (start, end) in FIELDS.into_iter().chain([(usize::MAX, usize::MAX)]) {
        if !part(done, start).is_empty() {
            return refuse("names with blanks need every field in the columns of fixed MPS");
        }
        words.extend(Some(part(start, end)).filter(|field| !field.is_empty()));
        done = end;
    }
    Ok(())
}
