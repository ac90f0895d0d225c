//! The space of a 0/1 system: a product of groups of variables, each with its number of ones built in.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rustc_hash::FxHashMap;
use statrs::function::factorial::ln_binomial;

use crate::bits::{LANES, Plane};
use crate::linear::{Row, System};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ones {
    Exactly(usize),
    /// A variable in no other group is such a group by itself.
    AtMostOne,
}

#[derive(Debug, Clone)]
pub struct Group {
    pub variables: Vec<usize>,
    pub ones: Ones,
}

/// Which of a row's limits the chains still have to meet.
#[derive(Debug, Clone, Copy)]
pub struct Sides {
    pub lower: bool,
    pub upper: bool,
}

pub struct Space {
    pub groups: Vec<Group>,
    pub sides: Vec<Sides>,
}

impl Group {
    /// The group that a row describes, if it does no more than count ones.
    fn of(row: &Row) -> Option<Self> {
        let sign = row.entries.first()?.coefficient;
        let (fewest, most) = if sign > 0 { (row.lower, row.upper) } else { (-row.upper, -row.lower) };
        let ones = match (fewest, most) {
            _ if sign.abs() != 1 || row.entries.iter().any(|entry| entry.coefficient != sign) => return None,
            (0, 1) => Ones::AtMostOne,
            (1.., _) if fewest == most && row.entries.len() > 1 => Ones::Exactly(most as usize),
            _ => return None,
        };
        Some(Self { variables: row.entries.iter().map(|entry| entry.index).collect(), ones })
    }

    pub fn log_size(&self) -> f64 {
        match self.ones {
            Ones::Exactly(ones) => ln_binomial(self.variables.len() as u64, ones as u64),
            Ones::AtMostOne => (self.variables.len() as f64).ln_1p(),
        }
    }

    /// Draws each lane uniformly, into planes that come zeroed.
    pub fn fill(&self, state: &mut [Plane], rng: &mut Xoshiro256PlusPlus) {
        let size = self.variables.len();
        for lane in 0..LANES {
            match self.ones {
                // Floyd's algorithm for a uniform subset.
                Ones::Exactly(ones) => (size - ones..size).for_each(|last| {
                    let drawn = self.variables[rng.random_range(0..=last)];
                    let variable = if state[drawn].get(lane) { self.variables[last] } else { drawn };
                    state[variable].set(lane, true);
                }),
                Ones::AtMostOne => {
                    if let Some(&variable) = self.variables.get(rng.random_range(0..=size)) {
                        state[variable].set(lane, true);
                    }
                }
            }
        }
    }
}

impl Space {
    /// The smaller of two greedy packings: the rows as given, which tend to come in families, and the strongest first.
    pub fn new(system: &System) -> Self {
        let mut candidates: Vec<(usize, Group)> =
            system.rows.iter().enumerate().filter_map(|(index, row)| Some((index, Group::of(row)?))).collect();
        candidates.sort_by_key(|(_, group)| group.ones == Ones::AtMostOne);
        let as_given = Self::pack(system, &candidates);
        let mut strongest = candidates.clone();
        let freedom = |group: &Group| group.log_size() / group.variables.len() as f64;
        strongest.sort_by(|(_, a), (_, b)| freedom(a).total_cmp(&freedom(b)));
        let strongest = Self::pack(system, &strongest);
        let mut space = if strongest.log_size() < as_given.log_size() - 1e-6 { strongest } else { as_given };
        space.drop_implied_sides(system, &candidates);
        space
    }

    pub fn log_size(&self) -> f64 {
        self.groups.iter().map(Group::log_size).sum()
    }

    fn pack(system: &System, candidates: &[(usize, Group)]) -> Self {
        let sides = |row: &Row| {
            let (least, most) = row.reach(&system.spans);
            Sides { lower: row.lower > least, upper: row.upper < most }
        };
        let mut space = Self { groups: Vec::new(), sides: system.rows.iter().map(sides).collect() };
        let mut taken: Vec<bool> = system.spans.iter().map(|&span| span == 0).collect();
        let mut claim = |group: Group, taken: &mut [bool]| {
            group.variables.iter().for_each(|&variable| taken[variable] = true);
            space.groups.push(group);
        };
        for (row, group) in candidates {
            if group.variables.iter().all(|&variable| !taken[variable]) {
                claim(group.clone(), &mut taken);
                space.sides[*row] = Sides { lower: false, upper: false };
            }
        }
        // What is left of a row that allows a single one allows no more than that.
        for (_, group) in
            candidates.iter().filter(|(_, group)| matches!(group.ones, Ones::Exactly(1) | Ones::AtMostOne))
        {
            let variables: Vec<usize> = group.variables.iter().copied().filter(|&variable| !taken[variable]).collect();
            if variables.len() > 1 {
                claim(Group { variables, ones: Ones::AtMostOne }, &mut taken);
            }
        }
        let free = (0..system.variables()).filter(|&variable| !taken[variable]);
        space.groups.extend(free.map(|variable| Group { variables: vec![variable], ones: Ones::AtMostOne }));
        space
    }

    /// Where disjoint equations share out exactly the ones of some groups, as the columns of a table do those of its
    /// rows, one can have too few only if another has too many. So it is enough to count the excess.
    fn drop_implied_sides(&mut self, system: &System, candidates: &[(usize, Group)]) {
        let mut group_of = vec![0; system.variables()];
        for (index, group) in self.groups.iter().enumerate() {
            group.variables.iter().for_each(|&variable| group_of[variable] = index);
        }
        let mut families = vec![Vec::new(); u64::BITS as usize];
        let mut in_families = vec![0u64; system.variables()];
        for (row, group) in candidates.iter().filter(|(row, _)| self.sides[*row].lower && self.sides[*row].upper) {
            let family = group.variables.iter().fold(0, |all, &variable| all | in_families[variable]).trailing_ones();
            if let (Some(members), Ones::Exactly(ones)) = (families.get_mut(family as usize), group.ones) {
                group.variables.iter().for_each(|&variable| in_families[variable] |= 1 << family);
                members.push((*row, ones));
            }
        }
        for members in families {
            let mut covered = FxHashMap::<usize, usize>::default();
            for entry in members.iter().flat_map(|&(row, _)| &system.rows[row].entries) {
                *covered.entry(group_of[entry.index]).or_default() += 1;
            }
            let supplied = covered.into_iter().map(|(group, variables)| match self.groups[group].ones {
                Ones::Exactly(ones) if variables == self.groups[group].variables.len() => Some(ones),
                _ => None,
            });
            if supplied.sum::<Option<usize>>() == Some(members.iter().map(|(_, ones)| ones).sum()) {
                for (row, _) in members {
                    let is_positive = system.rows[row].entries[0].coefficient > 0;
                    self.sides[row] = Sides { lower: !is_positive, upper: is_positive };
                }
            }
        }
    }
}
