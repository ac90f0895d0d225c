//! The comments that change a count: projections, multipliers and weights.

use num_bigint::BigUint;

use super::refusal::{Error, Limits, invalid};
use super::scanner::{Scanner, integer};
use super::weights::{Notation, Weights};
use crate::wording::{plural, quoted};

/// Converting decimal digits takes quadratic time.
const MULTIPLIER_DIGITS: usize = 100_000;

#[derive(Debug, PartialEq, Eq)]
pub enum Multiplier {
    Whole(BigUint),
    /// Text to be read as a weight is, and its line.
    Weight(String, usize),
}

#[derive(Default)]
pub struct Directives {
    pub announces_projection: bool,
    /// Whether the type or the header says that there are weights, if either says.
    pub announces_weights: Option<bool>,
    pub multiplier: Option<Multiplier>,
    pub weights: Weights,
    shown: Option<Variables>,
    independent: Option<Variables>,
    /// Arjun's `optshow`: the shown variables, and others that they determine. Any of them may have weights.
    determined: Variables,
    /// Arjun's `exist`: all the rest.
    hidden: Variables,
}

impl Directives {
    /// Reads a comment whose first word, which starts with `c`, is `first`.
    pub fn comment(&mut self, first: &[u8], scanner: &mut Scanner, limits: Limits) -> Result<(), Error> {
        let line = scanner.line;
        if first.len() > 1 {
            return Ok(());
        }
        if scanner.accept(&["p", "show"])? {
            self.show_line(scanner, limits)
        } else if scanner.accept(&["ind"])? {
            // Prose may start with these words too.
            if !starts_with_number(scanner) {
                return Ok(());
            }
            self.independent.get_or_insert_default().extend(scanner, limits)
        } else if scanner.accept(&["must", "multiply", "by"])? {
            self.multiply(scanner, "", limits)
        } else if scanner.accept(&["must", "shift", "by"])? {
            self.multiply(scanner, "2^", limits)
        } else if scanner.accept(&["t"])? {
            self.type_line(scanner)
        } else if scanner.accept(&["p", "weight"])? {
            self.weights.read(scanner.word()?.unwrap_or_default(), Some(Notation::Comment), scanner)
        } else if scanner.accept(&["p"])? {
            self.other_parameter(scanner, limits)
        } else if (scanner.accept(&["weights"])? || scanner.accept(&["w"])?) && starts_with_number(scanner) {
            invalid(line, "weights in this notation are not read: write each as 'c p weight LITERAL WEIGHT 0'")
        } else {
            Ok(())
        }
    }

    /// A `c p` line is meant for the counter, so one that is passed over could change the count unseen.
    fn other_parameter(&mut self, scanner: &mut Scanner, limits: Limits) -> Result<(), Error> {
        let name = scanner.word()?.unwrap_or_default();
        match name.to_ascii_lowercase().as_slice() {
            b"optshow" => self.determined.extend(scanner, limits),
            b"exist" => self.hidden.extend(scanner, limits),
            // A header that was commented out, and the variables that Arjun is not to renumber.
            b"cnf" | b"no-touch" => Ok(()),
            _ => {
                let expected =
                    format!("expected show, weight, optshow or exist after 'c p', but found {}", quoted(name));
                invalid(scanner.line, format!("{expected}. If the line is only a remark, remove its 'p'"))
            }
        }
    }

    fn type_line(&mut self, scanner: &mut Scanner) -> Result<(), Error> {
        let name = scanner.word()?.unwrap_or_default().to_ascii_lowercase();
        let (weighted, projected) = match name.as_slice() {
            b"mc" => (false, false),
            b"wmc" => (true, false),
            b"pmc" => (false, true),
            b"pwmc" | b"wpmc" => (true, true),
            [b'a'..=b'z', _, ..] if matches!(scanner.rest_of_line(), b"" | b"0") => {
                let known = "the types are mc, wmc, pmc and pwmc";
                return invalid(scanner.line, format!("counts of type {} are not supported: {known}", quoted(&name)));
            }
            // Prose may start with a t too.
            _ => return Ok(()),
        };
        self.announces_weights = self.announces_weights.max(Some(weighted));
        self.announces_projection |= projected;
        Ok(())
    }

    fn multiply(&mut self, scanner: &Scanner, prefix: &str, limits: Limits) -> Result<(), Error> {
        match self.multiplier.replace(multiplier(scanner, prefix, limits)?) {
            Some(_) => invalid(scanner.line, "there is a second multiplier: combine the two in one"),
            None => Ok(()),
        }
    }

    pub fn show_line(&mut self, scanner: &mut Scanner, limits: Limits) -> Result<(), Error> {
        self.shown.get_or_insert_default().extend(scanner, limits)
    }

    /// The variables to project on, if the file names any list of them.
    pub fn projection(&mut self, variables: i32, notes: &mut Vec<String>) -> Result<Option<Vec<i32>>, Error> {
        let lists = [self.shown.take(), self.independent.take()];
        let mut projection: Option<Vec<i32>> = None;
        for Variables { listed, line } in lists.into_iter().flatten() {
            if listed.len() > variables as usize {
                let highest = listed.len();
                return invalid(line, format!("shown variable {highest} is beyond the header's {variables} variables"));
            }
            let members: Vec<i32> = (1..).zip(listed).filter_map(|(variable, is)| is.then_some(variable)).collect();
            if projection.as_ref().is_some_and(|other| *other != members) {
                return invalid(line, "'c ind' and 'c p show' name different variables: remove one of them");
            }
            projection = Some(members);
        }
        if let Some(shown) = &mut projection {
            // To show a variable that the others determine adds no model, and makes its weights count.
            let before = shown.len();
            let weighted = self.weights.given.iter().map(|weight| weight.literal.abs());
            shown.extend(weighted.filter(|&v| v <= i64::from(variables) && self.determined.holds(v)).map(|v| v as i32));
            shown.sort_unstable();
            shown.dedup();
            if shown.len() > before {
                let added = plural(shown.len() - before, "variable");
                notes.push(format!("The projection takes in {added} of 'c p optshow', whose weights count."));
            }
        }
        let is_counted = |v: &i32| projection.as_ref().is_none_or(|shown| shown.binary_search(v).is_ok());
        let mut hidden = (1..=self.hidden.listed.len() as i32).filter(|&v| self.hidden.holds(v.into()));
        if let Some(variable) = hidden.find(is_counted) {
            let message = format!("'c p exist' hides variable {variable}, so a 'c p show' line must leave it out");
            return invalid(self.hidden.line, message);
        }
        Ok(projection)
    }
}

#[derive(Default)]
struct Variables {
    /// Whether variable i + 1 is listed, up to the highest that is.
    listed: Vec<bool>,
    /// Where the highest one is.
    line: usize,
}

impl Variables {
    fn holds(&self, variable: i64) -> bool {
        self.listed.get(variable as usize - 1) == Some(&true)
    }

    fn extend(&mut self, scanner: &mut Scanner, limits: Limits) -> Result<(), Error> {
        self.line = if self.listed.is_empty() { scanner.line } else { self.line };
        while let Some(word) = scanner.word()? {
            let variable = match integer(word) {
                Some(0) => continue,
                Some(variable) if variable > i64::from(limits.variables) => {
                    let message =
                        format!("shown variable {} is beyond the limit of {}", quoted(word), limits.variables);
                    return invalid(scanner.line, message);
                }
                Some(variable) if variable > 0 => variable as usize,
                _ => return invalid(scanner.line, format!("expected a variable to show, but found {}", quoted(word))),
            };
            if variable > self.listed.len() {
                self.listed.resize(variable, false);
                self.line = scanner.line;
            }
            self.listed[variable - 1] = true;
        }
        Ok(())
    }
}

fn starts_with_number(scanner: &Scanner) -> bool {
    matches!(scanner.rest_of_line(), [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..])
}

/// `n`, `n/1`, `2**n`, `2^n` or a weight, which a 0 may follow, in `prefix` and the rest of the line.
fn multiplier(scanner: &Scanner, prefix: &str, limits: Limits) -> Result<Multiplier, Error> {
    let (line, written) = (scanner.line, scanner.rest_of_line());
    if written.len() > MULTIPLIER_DIGITS {
        return invalid(line, format!("the multiplier has more digits than the limit of {MULTIPLIER_DIGITS}"));
    }
    let text = format!("{prefix}{}", String::from_utf8_lossy(written)).replace('\t', " ").replace("**", "^");
    let text = text.strip_suffix(" 0").filter(|start| !start.trim_end().ends_with('^')).unwrap_or(&text).trim_end();
    let text = text.strip_suffix("/1").unwrap_or(text);
    let value = match text.split_once('^') {
        None if text.bytes().all(|byte| byte.is_ascii_digit()) => text.parse().ok(),
        None => return Ok(Multiplier::Weight(text.into(), line)),
        Some((base, exponent)) if base.trim() == "2" => match integer(exponent.trim().as_bytes()) {
            Some(bits @ 0..) if bits as u64 > limits.multiplier_bits => {
                return invalid(line, format!("the multiplier is past the limit of 2**{}", limits.multiplier_bits));
            }
            Some(bits @ 0..) => Some(BigUint::from(1u8) << bits),
            _ => None,
        },
        _ => None,
    };
    let message = format!("expected a number or 2**n to multiply by, but found {}", quoted(written));
    value.map_or_else(|| invalid(line, message), |value| Ok(Multiplier::Whole(value)))
}
