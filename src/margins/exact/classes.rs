//! Classes of columns that the remaining rows cannot tell apart. They merge as the rows are filled.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::margins::lines::Margins;

pub type ClassId = u32;

/// Columns that no remaining row forbids.
const FREE: ClassId = 0;

/// A node of the trie of forbidden rows, latest row first.
#[derive(Debug, Clone, Copy)]
pub struct Class {
    /// The next row that forbids these columns, after which they join `parent`.
    pub barred_by: usize,
    pub parent: ClassId,
    /// How many of the remaining rows forbid them.
    pub bans: u32,
}

/// What a row does before it is filled.
#[derive(Debug, Clone, Copy)]
pub enum Opening {
    Plain,
    /// Rows of one sum that each forbid one column of their own are interchangeable, along with those columns.
    /// So any column of the class `from` may stand for this row's, and moves to the barred class `to`.
    Partnered {
        from: ClassId,
        to: ClassId,
    },
    /// The row is a vertex, and any of the `members` of its class may stand for it.
    Vertex {
        class: ClassId,
        members: u32,
    },
}

pub struct Classes {
    pub classes: Vec<Class>,
    pub of_column: Vec<ClassId>,
    pub openings: Vec<Opening>,
}

/// The column that only this row forbids, if it forbids no other.
pub fn partner(margins: &Margins, row: usize) -> Option<usize> {
    let &[column] = &margins.rows.forbidden[row][..] else { return None };
    (!margins.symmetric && margins.columns.forbidden[column as usize].len() == 1).then_some(column as usize)
}

impl Classes {
    pub fn new(margins: &Margins) -> Self {
        let never = Class { barred_by: usize::MAX, parent: FREE, bans: 0 };
        let mut classes = vec![never];
        let mut add = |class: Class| {
            classes.push(class);
            classes.len() as ClassId - 1
        };
        let mut openings = vec![Opening::Plain; margins.rows.len()];
        let (mut children, mut partners) = (FxHashMap::default(), FxHashMap::default());
        let mut of_column = Vec::new();
        for forbidden in &margins.columns.forbidden {
            if let Some(row) = forbidden.first().map(|&row| row as usize)
                && partner(margins, row).is_some()
            {
                let from = *partners.entry(margins.rows.sums[row]).or_insert_with(|| add(Class { bans: 1, ..never }));
                openings[row] = Opening::Partnered { from, to: add(Class { barred_by: row, parent: FREE, bans: 1 }) };
                of_column.push(from);
                continue;
            }
            of_column.push((1..).zip(forbidden.iter().rev()).fold(FREE, |parent, (bans, &row)| {
                *children.entry((parent, row)).or_insert_with(|| add(Class { barred_by: row as usize, parent, bans }))
            }));
        }
        if margins.symmetric {
            openings = vertex_openings(&classes, &of_column);
        }
        Self { classes, of_column, openings }
    }
}

fn vertex_openings(classes: &[Class], of_vertex: &[ClassId]) -> Vec<Opening> {
    let mut members = vec![0; classes.len()];
    of_vertex.iter().for_each(|&class| members[class as usize] += 1);
    let mut merges: Vec<usize> = (0..classes.len()).collect();
    merges.sort_by_key(|&class| Reverse(classes[class].barred_by));
    let open = |(vertex, &(mut class)): (usize, &ClassId)| {
        while let Some(merged) = merges.pop_if(|class| classes[*class].barred_by < vertex) {
            members[classes[merged].parent as usize] += members[merged];
        }
        while classes[class as usize].barred_by < vertex {
            class = classes[class as usize].parent;
        }
        members[class as usize] -= 1;
        Opening::Vertex { class, members: members[class as usize] + 1 }
    };
    of_vertex.iter().enumerate().map(open).collect()
}
