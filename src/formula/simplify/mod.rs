//! Simplification that keeps the count, projected or not, and can rebuild a model from one of what is left.

mod backbone;
mod definitions;
mod elimination;
mod equivalence;
mod neighbourhood;
mod padoa;
mod subsumption;
mod walk;
mod workspace;

pub use definitions::Definitions;
use elimination::Scope;
use workspace::{Halt, Workspace};

use super::clauses::Formula;
use super::components::{Piece, components, cut};
use super::meter::Meter;
use crate::stop::{Stop, Stopped};

/// Components of up to this many variables are handled together: a file can hold a million of them.
const TINY: usize = 16;
/// Each stage may take this many steps, and a number for each literal on top, up to a ceiling.
const BASE_STEPS: u64 = 30_000_000;
const MOST_STEPS: u64 = 200_000_000;
const REWRITING_STEPS_PER_LITERAL: u64 = 100;
const ROUND_STEPS_PER_LITERAL: usize = 15;
const SOLVER_STEPS_PER_LITERAL: u64 = 20;
/// Far more, because a projection that stays has to be counted exactly or refused.
const PADOA_STEPS: u64 = 1_000_000_000;

/// The count is 2^`free` times the counts of all the pieces. Every number here is a variable of the input.
pub struct Reduced {
    /// Shown variables that no clause constrains.
    pub free: Vec<u32>,
    /// Components without hidden variables, largest first. Only the first can be tiny.
    pub parts: Vec<Piece>,
    /// The other tiny components without hidden variables.
    pub crumbs: Piece,
    /// The components with hidden variables, and which of their variables are shown.
    pub projected: (Piece, Vec<bool>),
    /// How the remaining shown variables follow from all those.
    pub definitions: Definitions,
}

/// Simplifies `formula`, projected on the variables that are `shown`. `None` if it proves to have no model.
pub fn reduce(formula: Formula, shown: Vec<bool>, stop: &Stop) -> Result<Option<Reduced>, Stopped> {
    let mut workspace = Workspace::new(formula, shown);
    match simplify(&mut workspace, stop) {
        Ok(()) => separate(workspace, stop).map(Some),
        Err(Halt::Unsatisfiable) => Ok(None),
        Err(Halt::Stopped) => Err(Stopped),
    }
}

fn simplify(workspace: &mut Workspace, stop: &Stop) -> Result<(), Halt> {
    let size = workspace.formula.size() as u64;
    let meter = |steps_per_literal| Meter::new(MOST_STEPS.min(BASE_STEPS + steps_per_literal * size), stop);
    workspace.substitute(&[], stop)?;
    workspace.propagate(stop)?;
    // Every other rule can blur a gate, so the unread ones go first.
    elimination::eliminate(workspace, Scope::Dangling, &mut meter(REWRITING_STEPS_PER_LITERAL))?;
    workspace.propagate(stop)?;
    // The solver goes before the rest of elimination, since gates make its proofs short.
    rewrite(workspace, false, &mut meter(REWRITING_STEPS_PER_LITERAL / 4))?;
    if backbone::add_implied_clauses(&mut workspace.formula, &mut meter(SOLVER_STEPS_PER_LITERAL))? {
        workspace.propagate(stop)?;
    }
    rewrite(workspace, true, &mut meter(REWRITING_STEPS_PER_LITERAL))?;
    if padoa::show_determined(&workspace.formula, &mut workspace.shown, &mut Meter::new(PADOA_STEPS, stop))? {
        rewrite(workspace, true, &mut meter(REWRITING_STEPS_PER_LITERAL))?;
    }
    Ok(())
}

/// Applies the rules that need no solver, until none applies or the budget is spent.
fn rewrite(workspace: &mut Workspace, eliminate: bool, meter: &mut Meter) -> Result<(), Halt> {
    let mut changed = true;
    while changed && meter.afford(ROUND_STEPS_PER_LITERAL * workspace.formula.size())? {
        let replacements = equivalence::representatives(&workspace.formula, meter.stop)?;
        changed = !replacements.is_empty();
        if changed {
            workspace.substitute(&replacements, meter.stop)?;
            workspace.propagate(meter.stop)?;
        }
        if subsumption::subsume(&mut workspace.formula, meter)? {
            changed = true;
            workspace.propagate(meter.stop)?;
        }
        if eliminate && elimination::eliminate(workspace, Scope::Any, meter)? {
            changed = true;
            workspace.propagate(meter.stop)?;
        }
    }
    Ok(())
}

fn separate(workspace: Workspace, stop: &Stop) -> Result<Reduced, Stopped> {
    let Workspace { formula, names, shown, free, definitions, .. } = workspace;
    let components = components(&formula, stop)?;
    let mut by_size: Vec<&[u32]> = components.iter().collect();
    by_size.sort_by_key(|component| std::cmp::Reverse(component.len()));
    let (mut groups, mut crumbs, mut projected) = (Vec::new(), Vec::new(), Vec::new());
    for component in by_size {
        if component.iter().any(|&variable| !shown[variable as usize]) {
            projected.extend(component);
        } else if component.len() <= TINY && !groups.is_empty() {
            crumbs.extend(component);
        } else {
            groups.push(component.to_vec());
        }
    }
    let projected_shown = projected.iter().map(|&variable: &u32| shown[variable as usize]).collect();
    groups.extend([crumbs, projected]);
    let mut parts = cut(&formula, groups, stop)?;
    parts.iter_mut().flat_map(|piece| &mut piece.names).for_each(|name| *name = names[*name as usize]);
    let projected = (parts.pop().unwrap_or_default(), projected_shown);
    let crumbs = parts.pop().unwrap_or_default();
    Ok(Reduced { free, parts, crumbs, projected, definitions })
}
