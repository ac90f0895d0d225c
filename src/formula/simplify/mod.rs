//! Simplification that keeps the count, projected or not, and can rebuild a model from one of what is left.

mod backbone;
mod definitions;
mod elimination;
mod equivalence;
mod neighbourhood;
mod padoa;
mod parities;
mod subsumption;
mod walk;
mod workspace;
mod xor_recovery;

pub use definitions::Definitions;
use elimination::Scope;
use workspace::{Halt, Workspace};

use super::clauses::{Formula, Literal};
use super::components::{Piece, components, cut};
use super::role::Role;
use crate::meter::Meter;
use crate::stop::{Stop, Stopped};
use crate::tuning;

/// Components of up to this many variables are handled together: a file can hold a million of them.
const TINY: usize = 16;
const ROUND_STEPS_PER_LITERAL: usize = 15;

/// The count is the product of the pieces' counts, and of what the `free` and the `forced` variables weigh.
///
/// Every number here is a variable of the input, or one that was added after them to shorten an XOR.
pub struct Reduced {
    pub variables: usize,
    /// Shown variables that no clause constrains.
    pub free: Vec<u32>,
    /// See [`Workspace`].
    pub forced: Vec<Literal>,
    pub merged: Vec<[Literal; 2]>,
    /// The components, largest first, with their variables' roles. Only the first can be tiny.
    pub parts: Vec<(Piece, Vec<Role>)>,
    /// The other tiny components.
    pub small_components: (Piece, Vec<Role>),
    /// How the remaining shown variables follow from all those.
    pub definitions: Definitions,
    /// Whether the solver found a model.
    pub has_model: bool,
}

/// Simplifies the conjunction of `formula` and `xors`. `None` if it proves to have no model.
///
/// No stage takes more than `stage_steps`.
pub fn reduce(
    formula: Formula,
    xors: Formula,
    roles: Vec<Role>,
    stage_steps: u64,
    stop: &Stop,
) -> Result<Option<Reduced>, Stopped> {
    let reduced = with_xors_absorbed(formula, xors, roles, stop).and_then(|mut workspace| {
        let variables = workspace.formula.variables;
        let has_model = simplify(&mut workspace, stage_steps, stop)?;
        Ok(separate(workspace, variables, has_model, stop)?)
    });
    match reduced {
        Ok(reduced) => Ok(Some(reduced)),
        Err(Halt::Unsatisfiable) => Ok(None),
        Err(Halt::Stopped) => Err(Stopped),
    }
}

fn with_xors_absorbed(formula: Formula, mut xors: Formula, roles: Vec<Role>, stop: &Stop) -> Result<Workspace, Halt> {
    let mut workspace = Workspace::new(formula, roles);
    xor_recovery::recover(&mut workspace.formula, &mut xors, &workspace.roles, stop)?;
    if xors.clauses.count() > 0 {
        parities::absorb(&mut workspace, &xors, stop)?;
    }
    Ok(workspace)
}

/// Returns whether a model was found on the way.
fn simplify(workspace: &mut Workspace, stage_steps: u64, stop: &Stop) -> Result<bool, Halt> {
    let size = workspace.formula.size() as u64;
    let steps =
        |per_literal: u64| (tuning::STAGE_STEPS.whole() + per_literal * size).min(tuning::MOST_STAGE_STEPS.whole());
    let meter = |per_literal| Meter::new(steps(per_literal).min(stage_steps), stop);
    let (rewriting, solving) = (tuning::REWRITING_STEPS_PER_LITERAL.whole(), tuning::SOLVER_STEPS_PER_LITERAL.whole());
    workspace.substitute(&[], stop)?;
    workspace.propagate(stop)?;
    // Every other rule can blur a gate, so the unread ones go first.
    elimination::eliminate(workspace, Scope::Dangling, &mut meter(rewriting))?;
    workspace.propagate(stop)?;
    // The solver goes before the rest of elimination, since gates make its proofs short.
    rewrite(workspace, None, &mut meter(rewriting / 4))?;
    let has_model = backbone::add_implied_clauses(&mut workspace.formula, &mut meter(solving))?;
    workspace.propagate(stop)?;
    rewrite(workspace, Some(Scope::Any), &mut meter(rewriting))?;
    if padoa::show_determined(&workspace.formula, &mut workspace.roles, &mut meter(solving))? {
        rewrite(workspace, Some(Scope::Any), &mut meter(rewriting))?;
    }
    let (mut growth, mut meter) = (1, meter(rewriting));
    while growth <= tuning::HIDDEN_GROWTH.whole() as usize && workspace.roles.contains(&Role::Hidden) {
        rewrite(workspace, Some(Scope::Hidden(growth)), &mut meter)?;
        growth *= 4;
    }
    Ok(has_model)
}

/// Applies the rules that need no solver, until none applies or the budget is spent.
fn rewrite(workspace: &mut Workspace, scope: Option<Scope>, meter: &mut Meter) -> Result<(), Halt> {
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
        if let Some(scope) = scope
            && elimination::eliminate(workspace, scope, meter)?
        {
            changed = true;
            workspace.propagate(meter.stop)?;
        }
    }
    Ok(())
}

fn separate(workspace: Workspace, variables: usize, has_model: bool, stop: &Stop) -> Result<Reduced, Stopped> {
    let Workspace { formula, names, roles, free, definitions, forced, merged, .. } = workspace;
    let components = components(&formula, stop)?;
    let mut by_size: Vec<&[u32]> = components.iter().collect();
    by_size.sort_by_key(|component| std::cmp::Reverse(component.len()));
    let (mut groups, mut small_components) = (Vec::new(), Vec::new());
    for component in by_size {
        if has_model && component.iter().all(|&variable| roles[variable as usize] == Role::Hidden) {
            // It has one projected model.
            continue;
        } else if component.len() <= TINY && !groups.is_empty() {
            small_components.extend(component);
        } else {
            groups.push(component.to_vec());
        }
    }
    groups.push(small_components);
    let named = |mut piece: Piece| {
        let roles = piece.names.iter().map(|&variable| roles[variable as usize]).collect();
        piece.names.iter_mut().for_each(|name| *name = names[*name as usize]);
        (piece, roles)
    };
    let mut parts: Vec<_> = cut(&formula, groups, stop)?.into_iter().map(named).collect();
    let small_components = parts.pop().unwrap_or_default();
    Ok(Reduced { variables, free, forced, merged, parts, small_components, definitions, has_model })
}
