//! How to give values back to the variables that simplification removed.

use crate::formula::clauses::Literal;
use crate::formula::lists::Lists;

/// Clauses, oldest first, that each begin with the positive literal of a removed variable.
///
/// Such a variable is true exactly when one of its clauses needs it. Its clauses name only variables that were removed
/// later or never.
#[derive(Debug, Default)]
pub struct Definitions {
    clauses: Lists<Literal>,
    /// XORs that each begin with a variable that was removed before all those, and that is in no other.
    parities: Lists<Literal>,
}

impl Definitions {
    /// Records that `variable` is true wherever all of `others` are false.
    pub(super) fn require(&mut self, variable: u32, others: impl IntoIterator<Item = Literal>) {
        self.clauses.push([Literal::new(variable as usize, true)].into_iter().chain(others));
    }

    pub(super) fn require_parity(&mut self, variables: &[u32], odd: bool) {
        let literals = variables.iter().enumerate();
        self.parities.push(literals.map(|(place, &variable)| Literal::new(variable as usize, odd || place > 0)));
    }

    /// Completes an assignment in which the removed variables are all 0.
    pub fn complete(&self, values: &mut [u8]) {
        for clause in self.clauses.iter().rev() {
            let needed = clause[1..].iter().all(|literal| (values[literal.variable()] != 0) != literal.value());
            values[clause[0].variable()] |= u8::from(needed);
        }
        for xor in self.parities.iter() {
            values[xor[0].variable()] =
                xor[1..].iter().fold(xor[0].value().into(), |sum, other| sum ^ values[other.variable()]);
        }
    }
}
