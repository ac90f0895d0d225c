//! Numbers that their writer has rounded. Taken as written, three times 0.333333333333 would miss 1.

use super::decimal::{Decimal, Rounding};
use super::draft::DraftRow;
use super::refusal::{Outcome, refuse};
use crate::linear::model::Interval;
use crate::linear::whole::Whole;

/// A double's later figures are the noise of the sums that made it.
const SOUND_FIGURES: i64 = 13;
/// What is left of a 0 after such sums, as a share of the numbers beside it.
const NOISE: f64 = 1e-14;
/// About q² × the unit of its last place is the chance that a number is near a fraction p/q by accident.
const LONG_CHANCE: f64 = 1e-3;
/// This is larger, because every short number in the file must pass.
const SHORT_CHANCE: f64 = 0.05;
/// Solvers' usual tolerance. No row is loosened by a larger share of a coefficient.
const TOLERANCE: f64 = 1e-6;
/// A writer that rounds coefficients may add up rounded limits too, as for a range: those are off by up to 5e-8.
const DRIFT_PLACE: u32 = 8;
/// A larger common denominator would push the row's sums past what can be counted.
const DENOMINATOR_BITS: u64 = 50;

/// How `number`, which was read from `text`, may have been rounded.
pub fn rounding_of(number: &Decimal, text: &[u8]) -> Option<Rounding> {
    if !(1..200).contains(&number.places) {
        return None;
    }
    let mantissa = text.iter().take_while(|byte| !byte.is_ascii_alphabetic()).filter(|byte| byte.is_ascii_digit());
    let (written, figures) = (mantissa.skip_while(|&&digit| digit == b'0').count() as i64, number.figures() as i64);
    // No double needs more than 17 figures, and rounding seldom leaves three zeros at the end.
    if figures > 17 || (figures <= SOUND_FIGURES && written >= figures + 3) {
        return None;
    }
    let place = u16::try_from(i64::from(number.places) + written.min(SOUND_FIGURES) - figures).ok()?;
    let is_long = figures >= 9 || (figures >= 6 && place >= 9);
    (place > 0 && (figures >= 6 || (figures >= 4 && place >= 5))).then_some(Rounding { is_long, place })
}

/// The numerator and denominator of the simple fraction that rounds, or is cut, to `number`.
fn simple_fraction(number: &Decimal) -> Option<(i64, i64)> {
    let Rounding { is_long, place } = number.rounding?;
    let (size, unit) = (number.to_f64().abs(), 10_f64.powi(-i32::from(place)));
    let chance = if is_long { LONG_CHANCE } else { SHORT_CHANCE };
    // So near a fraction is among the convergents of the continued fraction.
    let (mut before, mut last, mut rest) = ((0.0, 1.0), (1.0, 0.0), size);
    loop {
        let (p, q) = (rest.floor() * last.0 + before.0, rest.floor() * last.1 + before.1);
        if !q.is_finite() || q * q * unit > chance || q > 1e15 {
            return None;
        }
        if (-0.51..0.95).contains(&((p / q - size) / unit)) {
            return Some((number.signum() * p as i64, q as i64));
        }
        (before, last, rest) = (last, (p, q), rest.fract().recip());
    }
}

/// A coefficient with two places is more likely a price.
fn is_short(factor: &Decimal) -> bool {
    factor.rounding.is_some_and(|rounding| !rounding.is_long && rounding.place >= 3)
}

fn is_long(number: &Decimal) -> bool {
    number.rounding.is_some_and(|rounding| rounding.is_long && rounding.place >= 3)
}

fn is_fine(number: &Decimal) -> bool {
    number.rounding.is_some_and(|rounding| rounding.is_long && rounding.place >= Rounding::FINE_PLACE)
}

/// A little less than a unit of the last place: 2.999999 is no rounding of 3, but a way to say "less than 3".
fn error_of(number: &Decimal) -> Decimal {
    number.rounding.map_or(Decimal::ZERO, |rounding| Decimal::new(95, u32::from(rounding.place) + 2))
}

/// Rewrites rows as their writer meant them, and keeps an example of each change for the notes.
#[derive(Default)]
pub struct Restorer {
    /// A coefficient of few figures that is near no simple fraction, which shows that such ones are data.
    plain: Option<f64>,
    fraction: Option<(f64, i64, i64)>,
    limit: Option<f64>,
    loosened: Option<f64>,
}

impl Restorer {
    pub fn new<'a>(factors: impl Iterator<Item = &'a Decimal>) -> Self {
        let mut plain = factors.filter(|factor| is_short(factor) && simple_fraction(factor).is_none());
        Self { plain: plain.next().map(Decimal::to_f64), ..Self::default() }
    }

    /// A range may have to be parted, and its second row is then returned.
    pub fn restore(&mut self, row: &mut DraftRow, bounds: &[Interval]) -> Outcome<Option<DraftRow>> {
        if row.numbers().all(|number| number.rounding.is_none()) {
            return Ok(None);
        }
        self.clear_noise(row);
        let is_rounded = |factor: &Decimal| is_long(factor) || (is_short(factor) && self.plain.is_none());
        let (mut fractions, mut scale) = (Vec::new(), Whole::ONE);
        for (place, (_, factor)) in row.terms.iter().enumerate().filter(|(_, term)| is_rounded(&term.1)) {
            match simple_fraction(factor) {
                Some((p, q)) => {
                    scale = &scale * &Whole::from(q).div_floor(&scale.gcd(&q.into()));
                    fractions.push((place, p, q));
                }
                None if is_fine(factor) => return self.loosen(row, factor.to_f64(), bounds),
                None => {}
            }
            if scale.bits() > DENOMINATOR_BITS {
                return self.loosen(row, factor.to_f64(), bounds);
            }
        }
        let written = std::mem::take(&mut row.terms);
        let whole_scale = Decimal::whole(scale.clone());
        row.terms.extend(written.iter().map(|(variable, factor)| (*variable, factor.times(&whole_scale))));
        let mut is_changed = false;
        for (place, p, q) in fractions {
            let meant = Decimal::whole(&scale.div_floor(&q.into()) * &p.into());
            if meant != row.terms[place].1 {
                self.fraction.get_or_insert((written[place].1.to_f64(), p, q));
                is_changed = true;
            }
            row.terms[place].1 = meant;
        }
        let places = row.terms.iter().map(|term| term.1.places).max().unwrap_or(0);
        for (end, is_lower) in [(&mut row.lower, true), (&mut row.upper, false)] {
            *end = end.take().map(|end| self.scaled_limit(&end, is_lower, &whole_scale, places, is_changed));
        }
        Ok(None)
    }

    /// The last whole number that a variable's bound allows.
    pub fn bound(&mut self, end: &Decimal, is_lower: bool) -> Whole {
        let end = if end.rounding.is_some() { &self.scaled_limit(end, is_lower, &Decimal::ONE, 0, false) } else { end };
        if is_lower { end.ceil(0) } else { end.floor(0) }
    }

    /// The limit times `scale`, moved out by its rounding unless that would let in a sum by accident.
    fn scaled_limit(&mut self, end: &Decimal, is_lower: bool, scale: &Decimal, places: u32, changed: bool) -> Decimal {
        let (written, mut error) = (end.times(scale), error_of(end).times(scale));
        let (slight, drift) = (Decimal::new(1, places + 1), Decimal::new(5, DRIFT_PLACE).times(scale));
        if changed && error < drift && drift < slight {
            error = drift;
        }
        if !(changed && is_fine(end) || error < slight && (changed || is_long(end))) {
            return written;
        }
        let moved = written.plus(&error.signed(is_lower));
        let last = |limit: &Decimal| if is_lower { limit.ceil(places) } else { limit.floor(places) };
        if !changed && last(&moved) != last(&written) {
            self.limit.get_or_insert(end.to_f64());
        }
        moved
    }

    /// Such as the 6.123233995736766e-17 that a cosine leaves.
    fn clear_noise(&mut self, row: &mut DraftRow) {
        let largest = row.terms.iter().map(|term| term.1.to_f64().abs()).fold(0.0, f64::max);
        let ends = row.lower.iter_mut().chain(&mut row.upper);
        for number in row.terms.iter_mut().map(|term| &mut term.1).chain(ends) {
            if is_long(number) && number.to_f64().abs() < NOISE * largest.min(1.0) {
                self.fraction.get_or_insert((number.to_f64(), 0, 1));
                *number = Decimal::ZERO;
            }
        }
    }

    /// With no fraction to go by, a point counts if it meets the row for some numbers that round to those written.
    fn loosen(&mut self, row: &mut DraftRow, example: f64, bounds: &[Interval]) -> Outcome<Option<DraftRow>> {
        let doubt = || {
            refuse(format!(
                "{example:?} looks rounded, but from no simple fraction, so it is not known which points meet this \
                 row. Multiply the row's exact numbers up to whole ones"
            ))
        };
        if row.lower.is_some() && row.lower == row.upper {
            return doubt();
        }
        self.loosened.get_or_insert(example);
        let mut sides = Vec::new();
        for (end, is_lower) in [(row.lower.take(), true), (row.upper.take(), false)] {
            let Some(end) = end else { continue };
            let (mut terms, mut slack) =
                (row.terms.clone(), if is_fine(&end) { error_of(&end) } else { Decimal::ZERO });
            for (variable, factor) in terms.iter_mut().filter(|term| is_fine(&term.1)) {
                let unit = Decimal::new(1, factor.rounding.map_or(0, |rounding| rounding.place.into()));
                // The term is off by at most unit × |x|, and |x| ≤ ±x + 2 × how far x can pass 0 on the other side.
                let Interval { low, high } = &bounds[*variable];
                let reaches = [low.as_ref().map(|low| (-low, false)), high.clone().map(|high| (high, true))];
                let nearer = reaches.into_iter().flatten().map(|(far, side)| (far.max(Whole::ZERO), side)).min();
                let Some((reach, is_negative)) = nearer else { return doubt() };
                let spare = unit.times(&Decimal::whole(&reach + &reach));
                if spare.to_f64() > TOLERANCE * factor.to_f64().abs() {
                    return doubt();
                }
                (*factor, slack) = (factor.minus(&unit.signed(is_lower != is_negative)), slack.plus(&spare));
            }
            let end = Some(end.plus(&slack.signed(is_lower)));
            let (lower, upper) = if is_lower { (end, None) } else { (None, end) };
            sides.push(DraftRow { terms, lower, upper });
        }
        if let Some(side) = sides.pop() {
            *row = side;
        }
        Ok(sides.pop())
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let fraction = self.fraction.map(|(number, p, q)| {
            let meant = if q == 1 { p.to_string() } else { format!("{p}/{q}") };
            format!("Numbers that look rounded were taken as simple fractions, such as {number:?} as {meant}.")
        });
        let limit = self.limit.map(|end| {
            format!("Limits that look rounded, such as {end:?}, were taken to reach the value beside them.")
        });
        let loosened = self.loosened.map(|number| {
            format!(
                "Numbers such as {number:?} look rounded, so a point counts if it misses a row by no more than that."
            )
        });
        let plain = self.plain.map(|number| {
            format!("Numbers such as {number:?} were taken as exact. If they are rounded, write them with more digits.")
        });
        [fraction, limit, loosened, plain].into_iter().flatten()
    }
}
