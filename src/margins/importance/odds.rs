//! The odds with which a row should take a column: the number of ways to finish if it does, over that if it does not.

use super::activities::Kind;

/// A column that holds u ones finds the later rows' free cells with a total pull of `pull[u]`.
/// One that still needs v then has odds v / pull[v − 1].
pub struct Odds {
    pull: Vec<f64>,
}

impl Odds {
    pub fn new(later: &[Kind], largest_sum: usize) -> Self {
        let rows: f64 = later.iter().map(|kind| kind.count).sum();
        let mut x = 0.0;
        let pull_when_holding = |held: usize| {
            let target = (held as f64).min(rows - 0.01).max(0.0);
            // The expected sum is concave in the activity x, so Newton's steps approach it from below.
            loop {
                let (pull, slope) = later.iter().fold((1e-12, 1e-12), |(pull, slope), kind| {
                    let (own_pull, own_slope) = kind.pull_and_slope(x, 1.0);
                    (pull + kind.count * own_pull, slope + kind.count * own_slope)
                });
                let step = (target - x * pull) / slope;
                if step <= 1e-4 * x || x > 1e18 {
                    return pull;
                }
                x += step;
            }
        };
        Self { pull: (0..=largest_sum.min(rows as usize) + 1).map(pull_when_holding).collect() }
    }

    /// For a column to which only the share `open` of the later rows' pull is allowed.
    #[inline]
    pub fn of(&self, sum: u32, open: f64) -> f64 {
        let held = (f64::from(sum - 1) / open).min((self.pull.len() - 1) as f64);
        let below = (held as usize).min(self.pull.len() - 2);
        let pull = self.pull[below] + (held - below as f64) * (self.pull[below + 1] - self.pull[below]);
        f64::from(sum) / (open * pull.max(1e-6 * self.pull[0]))
    }

    /// The same for a vertex, which cannot meet itself.
    pub fn of_vertex(&self, degree: u32, open: f64) -> f64 {
        let activity = self.of(degree, open);
        let crowding = 1.0 - 1.0 / f64::from(degree);
        let own = activity * activity / (1.0 + crowding * activity * activity) / f64::from(degree);
        self.of(degree, open / (1.0 + own.min(1.0)))
    }
}
