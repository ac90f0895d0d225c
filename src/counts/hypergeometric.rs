//! How many of some individuals, drawn without replacement, are of one sort.

use rand::RngExt;

use crate::walks::Stream;

/// Beside the mode's chance, this is lost in the rounding.
const NEGLIGIBLE: f64 = 1e-18;

/// By inversion, outwards from the mode. Ratios of neighbouring chances keep their digits where factorials would not.
pub fn hypergeometric(sort: u64, total: u64, drawn: u64, rng: &mut Stream) -> u64 {
    let (least, most) = (drawn.saturating_sub(total - sort), drawn.min(sort));
    if least == most {
        return least;
    }
    let mode = (u128::from(drawn + 1) * u128::from(sort + 1) / u128::from(total + 2)) as u64;
    // The chance of k + 1 over that of k.
    let rise =
        |k: u64| (sort - k) as f64 * (drawn - k) as f64 / ((k + 1) as f64 * ((total - sort) + (k + 1) - drawn) as f64);
    let chances = || {
        let matters = |&(_, chance): &(u64, f64)| chance > NEGLIGIBLE;
        let up = std::iter::successors(Some((mode, 1.0)), |&(k, chance)| (k < most).then(|| (k + 1, chance * rise(k))));
        let down =
            std::iter::successors(Some((mode, 1.0)), |&(k, chance)| (k > least).then(|| (k - 1, chance / rise(k - 1))));
        up.take_while(matters).chain(down.skip(1).take_while(matters))
    };
    let mut left = rng.random::<f64>() * chances().map(|(_, chance)| chance).sum::<f64>();
    let reaches = |&(_, chance): &(u64, f64)| {
        left -= chance;
        left < 0.0
    };
    chances().find(reaches).map_or(mode, |(k, _)| k)
}
