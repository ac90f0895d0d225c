//! The part that a variable plays in a count.

/// Where two variables prove to be equal, the greater role stands for both.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Projected away.
    Hidden,
    /// Hidden as given, but the shown variables determine it, so showing it keeps the count.
    Determined,
    Shown,
    /// Shown, with unequal weights or a marginal to find, so that no rule may forget its value.
    Weighted,
}

impl Role {
    /// In the order of their numbers.
    pub const ALL: [Self; 4] = [Self::Hidden, Self::Determined, Self::Shown, Self::Weighted];

    pub fn is_shown(self) -> bool {
        self != Self::Hidden
    }
}
