//! A number in each lane, held in planes of any width, lowest first. For work outside the inner loops.

use super::dispatch::Isa;
use super::transpose::transpose;
use super::word::{LANES, Plane};

#[inline(always)]
fn constant_bit(value: u64, place: usize) -> Plane {
    Plane([(value >> place.min(63) & 1).wrapping_neg(); LANES / 64])
}

pub fn fill(planes: &mut [Plane], value: u64) {
    for (place, plane) in planes.iter_mut().enumerate() {
        *plane = constant_bit(value, place);
    }
}

#[inline(always)]
pub fn increment(planes: &mut [Plane], mut lanes: Plane) {
    for plane in planes {
        (*plane, lanes) = (*plane ^ lanes, *plane & lanes);
    }
}

pub fn decrement(planes: &mut [Plane], mut lanes: Plane) {
    for plane in planes {
        (*plane, lanes) = (*plane ^ lanes, !*plane & lanes);
    }
}

/// Takes `other` away in the lanes of `lanes`. Bits beyond `other` are zero.
pub fn subtract(planes: &mut [Plane], other: &[Plane], lanes: Plane) {
    let mut borrow = Plane::ZERO;
    for (place, plane) in planes.iter_mut().enumerate() {
        let bit = other.get(place).map_or(Plane::ZERO, |&bit| bit & lanes);
        (*plane, borrow) = (*plane ^ bit ^ borrow, !*plane & (bit | borrow) | bit & borrow);
    }
}

pub fn subtract_constant(planes: &mut [Plane], value: u64) {
    let mut constant = vec![Plane::ZERO; planes.len()];
    fill(&mut constant, value);
    subtract(planes, &constant, !Plane::ZERO);
}

/// The lanes whose unsigned value is at least `bound`.
#[inline(always)]
pub fn at_least(planes: &[Plane], bound: u64) -> Plane {
    if planes.len() < 64 && bound >> planes.len() != 0 {
        return Plane::ZERO;
    }
    let mut holds = !Plane::ZERO;
    for (place, &plane) in planes.iter().enumerate() {
        holds = if bound >> place & 1 == 1 { holds & plane } else { holds | plane };
    }
    holds
}

/// The lanes in which `left` is below `right`, both unsigned and of one width.
pub fn less(left: &[Plane], right: &[Plane]) -> Plane {
    left.iter().zip(right).fold(Plane::ZERO, |below, (&l, &r)| !l & r | !(l ^ r) & below)
}

pub fn total(planes: &[Plane]) -> u64 {
    planes.iter().enumerate().map(|(place, plane)| plane.count_ones() << place).sum()
}

/// Each lane's unsigned value, from at most 64 planes.
pub fn values(planes: &[Plane], isa: Isa) -> Vec<u64> {
    let mut tile = [Plane::ZERO; 64];
    tile[..planes.len()].copy_from_slice(planes);
    transpose(&mut tile, isa);
    (0..LANES).map(|lane| tile[lane % 64].0[lane / 64]).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn sliced(numbers: &[u64]) -> Vec<Plane> {
        let mut planes = vec![Plane::ZERO; 9];
        for (place, plane) in planes.iter_mut().enumerate() {
            numbers.iter().enumerate().for_each(|(lane, number)| plane.set(lane, number >> place & 1 == 1));
        }
        planes
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(32))]

        #[test]
        fn arithmetic_agrees_with_integers(
            a in prop::collection::vec(0..512u64, LANES),
            b in prop::collection::vec(0..512u64, LANES),
            bound in 0..600u64,
        ) {
            let (mut left, right) = (sliced(&a), sliced(&b));
            let (below, high) = (less(&left, &right), at_least(&left, bound));
            prop_assert_eq!(total(&left), a.iter().sum::<u64>());
            subtract(&mut left, &right, high);
            increment(&mut left, below);
            decrement(&mut left, !below);
            for isa in Isa::available() {
                for (lane, value) in values(&left, isa).into_iter().enumerate() {
                    prop_assert_eq!((below.get(lane), high.get(lane)), (a[lane] < b[lane], a[lane] >= bound));
                    let step = if a[lane] < b[lane] { 1 } else { 511 };
                    prop_assert_eq!(value, (a[lane] + 512 - b[lane] * u64::from(a[lane] >= bound) + step) % 512);
                }
            }
        }
    }
}
