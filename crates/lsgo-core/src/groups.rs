//! A partition of the variables.

use crate::Error;

/// A partition of a problem's variables into groups that interact, and the separable rest.
///
/// The form is canonical, so equal partitions compare equal: every list ascends, groups have two
/// variables or more, and they are ordered by their first variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Groups {
    groups: Vec<Vec<usize>>,
    separable: Vec<usize>,
}

impl Groups {
    /// The partition with these `groups`. A variable that is alone, or in none, is separable.
    pub fn new(dimension: usize, mut groups: Vec<Vec<usize>>) -> Result<Self, Error> {
        let mut group_size = vec![0; dimension];
        for group in &mut groups {
            group.sort_unstable();
            for &variable in &*group {
                match group_size.get_mut(variable) {
                    None => return Err(Error::UnknownVariable { variable, dimension }),
                    Some(size @ 0) => *size = group.len(),
                    Some(_) => return Err(Error::RepeatedVariable { variable }),
                }
            }
        }
        groups.retain(|group| group.len() > 1);
        groups.sort_unstable_by_key(|group| group[0]);
        let separable = (0..dimension).filter(|&variable| group_size[variable] <= 1).collect();
        Ok(Self { groups, separable })
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.separable.len() + self.groups.iter().map(Vec::len).sum::<usize>()
    }

    /// The groups of interacting variables.
    pub fn groups(&self) -> &[Vec<usize>] {
        &self.groups
    }

    /// The variables that interact with no other.
    pub fn separable(&self) -> &[usize] {
        &self.separable
    }
}
