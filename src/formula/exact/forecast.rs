//! Guesses how long the search will take from the shape of the tree so far, after Knuth (1975).

/// Subtrees below this share of the search so far say little about the top of the tree.
const NOTABLE_SHARE: u64 = 200;
/// How much the last notable subtree counts in the running mean.
const RECENCY: f64 = 0.02;

#[derive(Default)]
pub struct Forecast {
    /// The mean logarithm of a subtree's steps over its first branch's. Cache hits in second branches keep it low.
    log_growth: f64,
}

impl Forecast {
    pub fn observe(&mut self, first_branch: u64, both: u64, search_so_far: u64) {
        if first_branch * NOTABLE_SHARE > search_so_far {
            self.log_growth += RECENCY * ((both as f64 / first_branch as f64).min(4.0).ln() - self.log_growth);
        }
    }

    /// The steps still to come, from the steps spent in each first branch that is open, the deepest first.
    pub fn steps_left(&self, first_branches: impl Iterator<Item = u64>) -> f64 {
        let second_over_first = self.log_growth.exp_m1();
        first_branches.fold(0.0, |left, spent| left + second_over_first * (spent as f64 + left))
    }
}
