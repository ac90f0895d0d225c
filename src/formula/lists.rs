//! Many short lists in one allocation.

use std::ops::{Index, IndexMut};

use crate::stop::{Stop, Stopped};

#[derive(Debug, Clone)]
pub struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// `count` lists, from pairs of a list's index and an item. Items keep their order.
    pub fn grouped(
        count: usize,
        mut pairs: impl Iterator<Item = (usize, T)> + Clone,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let mut starts = vec![0; count + 2];
        pairs.clone().try_for_each(|(list, _)| {
            starts[list + 2] += 1;
            stop.check()
        })?;
        for list in 2..starts.len() {
            starts[list] += starts[list - 1];
        }
        let mut items = vec![T::default(); starts[count + 1]];
        pairs.try_for_each(|(list, item)| {
            items[starts[list + 1]] = item;
            starts[list + 1] += 1;
            stop.check()
        })?;
        starts.pop();
        Ok(Self { starts, items })
    }
}

impl<T> Lists<T> {
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    /// Takes away the lists from `first` on.
    pub fn split_off(&mut self, first: usize) -> Self {
        let starts = self.starts[first..].iter().map(|start| start - self.starts[first]).collect();
        self.starts.truncate(first + 1);
        Self { starts, items: self.items.split_off(self.starts[first]) }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all the lists, in order.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator + Clone {
        self.starts.windows(2).map(|span| &self.items[span[0]..span[1]])
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        &mut self.items[self.starts[list]..self.starts[list + 1]]
    }
}
