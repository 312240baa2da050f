//! From a variable to the places where it is used.

/// For each variable, a list of its uses, such as the terms that read it.
#[derive(Clone, Debug)]
pub struct Incidence<T> {
    offsets: Vec<usize>,
    uses: Vec<T>,
}

impl<T> Incidence<T> {
    /// Sorts pairs of a variable and one of its uses, keeping each variable's uses in order.
    pub fn new(dimension: usize, mut pairs: Vec<(usize, T)>) -> Self {
        pairs.sort_by_key(|&(variable, _)| variable);
        let mut offsets = vec![0; dimension + 1];
        for &(variable, _) in &pairs {
            offsets[variable + 1] += 1;
        }
        for variable in 0..dimension {
            offsets[variable + 1] += offsets[variable];
        }
        Self { offsets, uses: pairs.into_iter().map(|(_, place)| place).collect() }
    }

    /// The uses of one variable.
    #[inline]
    pub fn of(&self, variable: usize) -> &[T] {
        &self.uses[self.offsets[variable]..self.offsets[variable + 1]]
    }
}
