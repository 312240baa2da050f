//! A set of small numbers.

/// A subset of `0..size` whose every operation costs no more than its members.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    marked: Vec<bool>,
    /// The first `count` are members. The spare place lets `insert` write without a branch.
    members: Vec<usize>,
    count: usize,
}

impl Marks {
    /// The empty subset of `0..size`.
    pub fn new(size: usize) -> Self {
        Self { marked: vec![false; size], members: vec![0; size + 1], count: 0 }
    }

    /// Adds `index`, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, index: usize) -> bool {
        let new = !std::mem::replace(&mut self.marked[index], true);
        self.members[self.count] = index;
        self.count += usize::from(new);
        new
    }

    /// The members, in the order of their arrival.
    #[inline]
    pub fn members(&self) -> &[usize] {
        &self.members[..self.count]
    }

    /// Removes every member.
    #[inline]
    pub fn clear(&mut self) {
        for &index in &self.members[..std::mem::take(&mut self.count)] {
            self.marked[index] = false;
        }
    }

    /// Becomes the empty subset of `0..size`, keeping its memory.
    pub(crate) fn reset(&mut self, size: usize) {
        self.clear();
        self.marked.resize(size, false);
        self.members.resize(size + 1, 0);
    }
}
