//! How to give values back to the variables that simplification removed.

use crate::formula::clauses::Literal;
use crate::formula::lists::Lists;

/// Clauses, oldest first, that each begin with the positive literal of a removed variable.
///
/// Such a variable is true exactly when one of its clauses needs it. Its clauses name only variables that were removed
/// later or never.
#[derive(Debug, Default)]
pub struct Definitions(Lists<Literal>);

impl Definitions {
    /// Records that `variable` is true wherever all of `others` are false.
    pub(super) fn require(&mut self, variable: u32, others: impl IntoIterator<Item = Literal>) {
        self.0.push([Literal::new(variable as usize, true)].into_iter().chain(others));
    }

    /// Completes an assignment in which the removed variables are all 0.
    pub fn complete(&self, values: &mut [u8]) {
        for clause in self.0.iter().rev() {
            let needed = clause[1..].iter().all(|literal| (values[literal.variable()] != 0) != literal.value());
            values[clause[0].variable()] |= u8::from(needed);
        }
    }
}
