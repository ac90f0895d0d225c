//! Disjoint cubes of projected models, each grown from one model by letting go of the shown values that it can spare.

use crate::formula::clauses::Formula;
use crate::meter::Meter;

pub struct Cubes {
    /// The shown variables. The earlier ones are the first to be kept.
    pub shown: Vec<usize>,
    /// For each variable, its place in `shown`.
    places: Vec<Option<usize>>,
    /// Each cube's words, by place: which variables it fixes, and its model's values.
    words: Vec<[u64; 2]>,
}

impl Cubes {
    pub fn new(shown: Vec<usize>, variables: usize) -> Self {
        let mut places = vec![None; variables];
        shown.iter().enumerate().for_each(|(place, &variable)| places[variable] = Some(place));
        Self { shown, places, words: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    /// Adds a cube around a model that is in none so far, and says which of `shown` it fixes.
    ///
    /// The hidden values stay as they are, so they are a witness for the whole cube.
    pub fn grow(&mut self, formula: &Formula, model: &[bool], meter: &mut Meter) -> Vec<bool> {
        let mut cube = vec![[0u64; 2]; self.shown.len().div_ceil(64).max(1)];
        for (place, &variable) in self.shown.iter().enumerate() {
            cube[place / 64][1] |= u64::from(model[variable]) << (place % 64);
        }
        let is_fixed = |cube: &[[u64; 2]], place: usize| cube[place / 64][0] >> (place % 64) & 1 == 1;
        let mut choices = Vec::new();
        for clause in formula.clauses.iter() {
            let true_ones = clause.iter().filter(|literal| model[literal.variable()] == literal.value());
            let mut places = true_ones.map(|literal| self.places[literal.variable()]);
            if places.clone().all(|place| place.is_some_and(|place| !is_fixed(&cube, place))) {
                match places.clone().nth(1) {
                    Some(_) => choices.push(places.flatten()),
                    None => {
                        places.next().flatten().into_iter().for_each(|place| cube[place / 64][0] |= 1 << (place % 64))
                    }
                }
            }
        }
        for places in choices {
            if let Some(place) = places.clone().min().filter(|_| !places.clone().any(|place| is_fixed(&cube, place))) {
                cube[place / 64][0] |= 1 << (place % 64);
            }
        }
        if (0..self.shown.len()).any(|place| !is_fixed(&cube, place)) {
            self.keep_apart(&mut cube);
            meter.spend(self.words.len() / 4);
        }
        meter.spend(formula.size() / 3);
        self.words.extend(&cube);
        (0..self.shown.len()).map(|place| is_fixed(&cube, place)).collect()
    }

    /// Fixes a variable on which the model differs from each earlier cube. The latest are the nearest, and go first.
    fn keep_apart(&self, cube: &mut [[u64; 2]]) {
        for earlier in self.words.chunks(cube.len()).rev() {
            let differences = |word: usize| earlier[word][0] & (earlier[word][1] ^ cube[word][1]);
            if (0..cube.len()).all(|word| differences(word) & cube[word][0] == 0) {
                let word = (0..cube.len()).find(|&word| differences(word) != 0).expect("the model is in no cube");
                cube[word][0] |= 1 << differences(word).trailing_zeros();
            }
        }
    }
}
