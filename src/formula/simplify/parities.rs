//! XOR clauses: Gauss–Jordan elimination, and ordinary clauses for what it leaves.

use super::workspace::{Halt, Workspace};
use crate::formula::clauses::{Formula, Literal};
use crate::formula::components::{Piece, components, cut};
use crate::formula::role::Role;
use crate::meter::Meter;
use crate::stop::Stop;

/// An XOR of this many variables takes 8 clauses.
const LONGEST: usize = 4;
const STEPS: u64 = 1_000_000_000;
const MOST_MATRIX_BITS: usize = 1 << 31;
/// Elimination fills sparse rows in. Past this growth they are kept as they were given.
const MOST_GROWTH: usize = 8;
const FREE_LENGTH: usize = 20_000;

/// Distinct variables, of which an odd or an even number is true.
struct Row {
    variables: Vec<u32>,
    odd: bool,
}

/// Takes the XORs into the workspace, which must be as it was made.
pub fn absorb(workspace: &mut Workspace, xors: &Formula, stop: &Stop) -> Result<(), Halt> {
    if xors.clauses.iter().any(<[_]>::is_empty) {
        return Err(Halt::Unsatisfiable);
    }
    let mut in_clauses = vec![false; xors.variables];
    workspace.formula.clauses.items().iter().for_each(|literal| in_clauses[literal.variable()] = true);
    // A row goes with its pivot if nothing else needs the pivot. Hidden ones come first, so that a row with a shown
    // pivot has no hidden variable, and defines it.
    let ranks: Vec<u8> = (workspace.roles.iter().zip(in_clauses))
        .map(|(role, used)| 2 * u8::from(role.is_shown()) + u8::from(used || *role == Role::Weighted))
        .collect();
    let groups = components(xors, stop)?;
    let mut in_xors = vec![false; xors.variables];
    xors.clauses.items().iter().for_each(|literal| in_xors[literal.variable()] = true);
    let groups = groups.iter().filter(|group| in_xors[group[0] as usize]).map(<[_]>::to_vec).collect();
    let mut meter = Meter::new(STEPS, stop);
    let mut is_late = vec![false; xors.variables];
    for piece in cut(xors, groups, stop)? {
        let given: Vec<Row> = piece.formula.clauses.iter().map(|xor| Row::of(xor, &piece.names)).collect();
        let Some(rows) = eliminated(&given, &piece, &ranks, &mut meter)? else {
            given.into_iter().for_each(|row| encode(row, workspace));
            continue;
        };
        for row in rows {
            let pivot = row.variables[0] as usize;
            if ranks[pivot] % 2 == 1 {
                is_late[pivot] = true;
                encode(row, workspace);
            } else {
                workspace.removed[pivot] = true;
                workspace.definitions.require_parity(&row.variables, row.odd);
            }
        }
    }
    // Once the other variables are decided, propagation alone gives each pivot its value.
    workspace.move_to_end(|variable| is_late.get(variable).is_none_or(|&late| late));
    Ok(())
}

impl Row {
    fn of(xor: &[Literal], names: &[u32]) -> Self {
        let mut named: Vec<u32> = xor.iter().map(|literal| names[literal.variable()]).collect();
        named.sort_unstable();
        let variables = named.chunk_by(u32::eq).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
        Self { variables, odd: xor.iter().filter(|literal| !literal.value()).count() % 2 == 0 }
    }
}

/// The reduced echelon form, each row with its pivot first. `None` if that costs too much, or is far longer.
fn eliminated(rows: &[Row], piece: &Piece, ranks: &[u8], meter: &mut Meter) -> Result<Option<Vec<Row>>, Halt> {
    let mut columns = piece.names.clone();
    let place = |variable: &u32| (ranks[*variable as usize], !*variable);
    columns.sort_unstable_by_key(place);
    // The bit after the last column holds the parity.
    let (parity, words) = (columns.len(), columns.len() / 64 + 1);
    if rows.len() * words * 64 > MOST_MATRIX_BITS {
        return Ok(None);
    }
    let has = |row: &[u64], column: usize| row[column / 64] >> (column % 64) & 1 == 1;
    let add = |into: &mut [u64], from: &[u64]| into.iter_mut().zip(from).for_each(|(into, from)| *into ^= from);
    let mut basis: Vec<(usize, Vec<u64>)> = Vec::new();
    for row in rows {
        let mut bits = vec![0u64; words];
        let set = row.variables.iter().map(|variable| columns.partition_point(|other| place(other) < place(variable)));
        set.chain(row.odd.then_some(parity)).for_each(|column| bits[column / 64] |= 1 << (column % 64));
        let mut additions = 1;
        for (pivot, other) in &basis {
            if has(&bits, *pivot) {
                add(&mut bits, other);
                additions += 1;
            }
        }
        let Some(pivot) = ones(&bits).next() else { continue };
        if pivot == parity {
            return Err(Halt::Unsatisfiable);
        }
        for (_, other) in basis.iter_mut().filter(|(_, other)| has(other, pivot)) {
            add(other, &bits);
            additions += 1;
        }
        basis.push((pivot, bits));
        meter.spend(basis.len() + additions * words / 16);
        if meter.exhausted()? {
            return Ok(None);
        }
    }
    let staying = basis.iter().filter(|(pivot, _)| ranks[columns[*pivot] as usize] % 2 == 1);
    let length: usize = staying.flat_map(|(_, bits)| bits).map(|word| word.count_ones() as usize).sum();
    let spelt = basis.iter().map(|(_, bits)| Row {
        variables: ones(bits).filter_map(|column| columns.get(column).copied()).collect(),
        odd: has(bits, parity),
    });
    Ok((length <= FREE_LENGTH.max(MOST_GROWTH * piece.formula.size())).then(|| spelt.collect()))
}

fn ones(bits: &[u64]) -> impl Iterator<Item = usize> {
    let words = bits.iter().enumerate().filter(|(_, word)| **word != 0);
    words.flat_map(|(index, &word)| (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| 64 * index + bit))
}

/// Cuts a row into short ones, each of which defines a new variable as the parity of its last few.
fn encode(Row { mut variables, odd }: Row, workspace: &mut Workspace) {
    while variables.len() > LONGEST {
        let mut link = variables.split_off(variables.len() + 1 - LONGEST);
        let is_shown = link.iter().all(|&variable| workspace.roles[variable as usize].is_shown());
        let sum = workspace.add_variable(if is_shown { Role::Determined } else { Role::Hidden });
        link.push(sum);
        spell(&link, false, &mut workspace.formula);
        variables.push(sum);
    }
    spell(&variables, odd, &mut workspace.formula);
}

/// A clause against each assignment of the wrong parity.
fn spell(variables: &[u32], odd: bool, formula: &mut Formula) {
    for values in (0..1u32 << variables.len()).filter(|values| (values.count_ones() % 2 == 1) != odd) {
        let literals = variables.iter().enumerate();
        formula.clauses.push(literals.map(|(bit, &variable)| Literal::new(variable as usize, values >> bit & 1 == 0)));
    }
}
