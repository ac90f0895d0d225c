//! The state of the dynamic programme: how many columns of each class have each remaining sum.

use super::classes::ClassId;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot {
    pub sum: u32,
    pub class: ClassId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Group {
    pub slot: Slot,
    pub count: u32,
}

/// Groups in ascending order, none empty or of sum zero, and the ones that the current row has yet to place.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Histogram {
    pub groups: Vec<Group>,
    pub demand: u32,
}

impl std::hash::Hash for Histogram {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u32(self.demand);
        for &Group { slot, count } in &self.groups {
            state.write_u64(u64::from(slot.sum) << 44 ^ u64::from(slot.class) << 22 ^ u64::from(count));
        }
    }
}

impl Histogram {
    /// Restores the order after slots were changed in place.
    pub fn sort(&mut self) {
        self.groups.retain(|group| group.slot.sum > 0);
        self.groups.sort_unstable_by_key(|group| group.slot);
        self.groups.dedup_by(|next, kept| {
            let same = next.slot == kept.slot;
            kept.count += if same { next.count } else { 0 };
            same
        });
    }

    pub fn add(&mut self, slot: Slot, count: u32) {
        if slot.sum > 0 && count > 0 {
            match self.groups.binary_search_by_key(&slot, |group| group.slot) {
                Ok(index) => self.groups[index].count += count,
                Err(index) => self.groups.insert(index, Group { slot, count }),
            }
        }
    }

    pub fn remove(&mut self, index: usize, count: u32) {
        self.groups[index].count -= count;
        if self.groups[index].count == 0 {
            self.groups.remove(index);
        }
    }

    pub fn members(&self, class: ClassId) -> u32 {
        self.groups.iter().filter(|group| group.slot.class == class).map(|group| group.count).sum()
    }

    /// Removes the column of this class with the largest sum, and returns that sum.
    pub fn take_largest(&mut self, class: ClassId) -> u32 {
        let Some(index) = self.groups.iter().rposition(|group| group.slot.class == class) else { return 0 };
        let sum = self.groups[index].slot.sum;
        self.remove(index, 1);
        sum
    }
}
