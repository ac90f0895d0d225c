//! The core's settings, each with its reason. A benchmark can override one by name; users cannot.
//!
//! What only prices work in steps, or caps memory, stands beside the code that it describes.

use std::sync::atomic::{AtomicU64, Ordering};

pub struct Setting(AtomicU64);

impl Setting {
    pub fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Ordering::Relaxed))
    }

    pub fn whole(&self) -> u64 {
        self.get() as u64
    }
}

macro_rules! settings {
    ($($(#[$reason:meta])+ $name:ident = $value:expr;)*) => {
        $($(#[$reason])+ pub static $name: Setting = Setting(AtomicU64::new(f64::to_bits($value)));)*

        /// For the whole process. False if there is no such setting.
        pub fn set(name: &str, value: f64) -> bool {
            let setting = [$((stringify!($name), &$name)),*].into_iter().find(|(own, _)| *own == name);
            setting.inspect(|(_, setting)| setting.0.store(value.to_bits(), Ordering::Relaxed)).is_some()
        }
    };
}

settings! {
    /// What each stage of simplification may take on any formula: a third of a second.
    STAGE_STEPS = 3e7;
    /// The most that it may take, so that a huge formula leaves time for counting.
    MOST_STAGE_STEPS = 2e8;
    /// On top, for rules that need no solver: several passes over the formula.
    REWRITING_STEPS_PER_LITERAL = 100.0;
    /// On top, for the solver, whose proofs seldom pay on a large formula.
    SOLVER_STEPS_PER_LITERAL = 20.0;
    /// The share of that which one backbone query may take, so that a hard one starves no other.
    BACKBONE_QUERY_SHARE = 0.125;
    /// The most clauses that resolving a hidden variable away may add. The allowance rises fourfold from 1 to this.
    HIDDEN_GROWTH = 16.0;

    /// The conflicts that the audit's solver may take for one model, before it stops leaning away from the draws.
    STEERED_CONFLICTS = 1000.0;

    /// The widest tree decomposition that guides the search better than propagation does.
    WIDEST_DECOMPOSITION = 100.0;
    /// The share of the search's budget that may go on finding one.
    DECOMPOSITION_SHARE = 0.25;
    /// What a variable's part in one recent conflict adds to its merit as a decision, in shares of that merit.
    CONFLICT_MERIT = 0.3;
    /// Of that, what is left after each decision.
    CONFLICT_DECAY = 0.999;
    /// The learnt clauses that the search keeps at first.
    LEARNT_CLAUSES = 4000.0;
    /// The frontier DP can have 2^width states at a point, though it often has far fewer.
    WIDEST_FRONTIER = 32.0;
    /// Backtracking sets what all the open literals of a clause imply, once it has so few. More do not pay.
    MOST_ALTERNATIVES = 3.0;
    /// A cube with more free variables shows that there are too many models for AllSAT.
    MOST_FREE_IN_A_CUBE = 20.0;

    /// The share of a level that the chains' pilot keeps. Variance times work is least near it.
    SHARE_TO_KEEP = 0.12;
    /// The correlation between the halves of a chain's run below which it has mixed.
    MIXED_CORRELATION = 0.1;
    /// The share of the chains that should reach the next level, so that resampling has enough parents.
    ELITES_WANTED = 0.2;

    /// Enumeration resamples when its effective lanes fall below this share, the usual choice in SMC.
    LEAST_EFFECTIVE_SHARE = 0.5;
}
