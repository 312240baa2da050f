//! How many interacting variables a regrouping brings together: Table 11 of Omidvar (2010).

/// Counts, cycle by cycle, the variables of one true group among those that a method put together.
///
/// The thesis looks at the 50 variables with the smallest deltas, which are the last 50 of
/// [`Coevolver::groups`](crate::Coevolver::groups) after each cycle.
#[derive(Clone, Debug)]
pub struct Captures {
    interacting: Vec<usize>,
    /// The number of cycles that captured 0, 1, 2, … variables.
    cycles: Vec<u64>,
}

impl Captures {
    /// A count for these `interacting` variables.
    pub fn new(interacting: &[usize]) -> Self {
        let mut interacting = interacting.to_vec();
        interacting.sort_unstable();
        Self { cycles: vec![0; interacting.len() + 1], interacting }
    }

    /// Notes a cycle that put these variables `together`.
    pub fn record(&mut self, together: &[usize]) {
        let captured = together.iter().filter(|v| self.interacting.binary_search(v).is_ok());
        self.cycles[captured.count().min(self.interacting.len())] += 1;
    }

    /// The largest count that came up in at least `cycles` cycles, and how often it did.
    pub fn most(&self, cycles: u64) -> Option<(usize, u64)> {
        self.cycles.iter().copied().enumerate().rfind(|&(_, seen)| seen >= cycles.max(1))
    }

    /// The share of the cycles that captured at least `count` variables; 0 before the first.
    pub fn success_rate(&self, count: usize) -> f64 {
        let successes: u64 = self.cycles.iter().skip(count).sum();
        successes as f64 / self.cycles.iter().sum::<u64>().max(1) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_counts_as_the_thesis_does() {
        let mut captures = Captures::new(&[7, 1, 4]);
        assert_eq!((captures.most(2), captures.success_rate(2)), (None, 0.0));
        for together in [[1, 4, 7], [1, 4, 0], [7, 2, 4], [0, 2, 3]] {
            captures.record(&together);
        }
        assert_eq!((captures.most(1), captures.most(2)), (Some((3, 1)), Some((2, 2))));
        assert_eq!(captures.success_rate(2), 0.75);
    }
}
