//! Exact p-values of the omnibus tests, for the small tables on which χ² misleads.
//!
//! Each follows the chance of every set of rank sums, as the ranks are dealt out at random. Ranks are
//! doubled, so that those of ties are whole too. Sums are kept sorted, as their order does not matter.

use std::collections::BTreeMap;

use crate::ranks;

/// The most sets of sums that a test forms, which takes some tens of milliseconds.
const MOST_STEPS: usize = 500_000;
/// Past these sizes there is no need to try.
const MOST_RANKED: usize = 7;
const MOST_POOLED: usize = 16;

/// The exact p-value of [`friedman`](crate::friedman)'s test, ties included. `None` if that refuses the
/// samples, or past about 600 problems for 2 samples, 60 for 3, 18 for 4 and 6 for 5.
pub fn exact_friedman(samples: &[impl AsRef<[f64]>]) -> Option<f64> {
    crate::friedman(samples).ok().filter(|_| samples.len() <= MOST_RANKED)?;
    let mut observed = vec![0; samples.len()];
    let mut chances = Chances::starting_at(observed.clone());
    for problem in 0..samples[0].as_ref().len() {
        let row = doubled_ranks(&samples.iter().map(|s| s.as_ref()[problem]).collect::<Vec<_>>());
        observed.iter_mut().zip(&row).for_each(|(sum, rank)| *sum += rank);
        let orders = orders(row);
        chances = chances.then(|sums, follow| {
            for order in &orders {
                follow(
                    sums.iter().zip(order).map(|(sum, rank)| sum + rank).collect(),
                    1.0 / orders.len() as f64,
                );
            }
        })?;
    }
    Some(chances.of_at_least(&observed, |&sum| f64::from(sum).powi(2)))
}

/// The exact p-value of the [`kruskal_wallis`](crate::kruskal_wallis) test, ties included. `None` if
/// that refuses the samples, or if they have more than 16 values in all.
pub fn exact_kruskal_wallis(samples: &[impl AsRef<[f64]>]) -> Option<f64> {
    let samples: Vec<&[f64]> = samples.iter().map(AsRef::as_ref).collect();
    let pooled = Some(samples.concat()).filter(|pooled| pooled.len() <= MOST_POOLED)?;
    crate::kruskal_wallis(&samples).ok()?;
    let ranks = doubled_ranks(&pooled);
    // A sample's state is its size, the room left in it, and its sum.
    let mut own = ranks.iter();
    let state = |sample: &&[f64]| (sample.len(), 0, own.by_ref().take(sample.len()).sum::<u32>());
    let observed: Vec<_> = samples.iter().map(state).collect();
    let mut chances =
        Chances::starting_at(observed.iter().map(|&(size, ..)| (size, size, 0)).collect());
    for (dealt, rank) in ranks.iter().enumerate() {
        chances = chances.then(|states, follow| {
            for (place, &(size, room, sum)) in states.iter().enumerate().filter(|(_, s)| s.1 > 0) {
                let mut next = states.to_vec();
                next[place] = (size, room - 1, sum + rank);
                follow(next, room as f64 / (ranks.len() - dealt) as f64);
            }
        })?;
    }
    Some(chances.of_at_least(&observed, |&(size, _, sum)| f64::from(sum).powi(2) / size as f64))
}

/// The chance of each sorted list of the samples' states.
struct Chances<T> {
    lists: BTreeMap<Vec<T>, f64>,
    steps: usize,
}

impl<T: Ord> Chances<T> {
    fn starting_at(states: Vec<T>) -> Self {
        Self { lists: BTreeMap::from([(states, 1.0)]), steps: 0 }
    }

    /// The chances after one more deal. `deal` names each list that may follow one, and its chance.
    fn then(self, deal: impl Fn(&[T], &mut dyn FnMut(Vec<T>, f64))) -> Option<Self> {
        let (mut lists, mut steps) = (BTreeMap::new(), self.steps);
        for (list, chance) in &self.lists {
            deal(list, &mut |mut next, share| {
                next.sort_unstable();
                *lists.entry(next).or_insert(0.0) += chance * share;
                steps += 1;
            });
            if steps > MOST_STEPS {
                return None;
            }
        }
        Some(Self { lists, steps })
    }

    /// The chance that the states' `term`s add up to at least those of the `observed` ones.
    fn of_at_least(&self, observed: &[T], term: impl Fn(&T) -> f64) -> f64 {
        let statistic = |list: &[T]| list.iter().map(&term).sum::<f64>();
        let least = statistic(observed) * (1.0 - 1e-13);
        let extreme = self.lists.iter().filter(|(list, _)| statistic(list) >= least);
        extreme.map(|(_, chance)| chance).sum::<f64>().min(1.0)
    }
}

fn doubled_ranks(values: &[f64]) -> Vec<u32> {
    ranks(values).into_iter().map(|rank| (2.0 * rank) as u32).collect()
}

/// Every distinct order of some ranks.
fn orders(mut ranks: Vec<u32>) -> Vec<Vec<u32>> {
    ranks.sort_unstable();
    let mut orders = vec![ranks.clone()];
    while let Some(rise) = ranks.windows(2).rposition(|pair| pair[0] < pair[1]) {
        let above = ranks.iter().rposition(|&rank| rank > ranks[rise]).unwrap_or(rise);
        ranks.swap(rise, above);
        ranks[rise + 1..].reverse();
        orders.push(ranks.clone());
    }
    orders
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near(p_value: Option<f64>, expected: f64) {
        assert!((p_value.unwrap() / expected - 1.0).abs() < 1e-12, "{p_value:?}, not {expected}");
    }

    #[test]
    fn friedman_counts_the_tables_that_are_as_extreme() {
        // With two samples it is the sign test, in which a tie counts for neither.
        assert_near(exact_friedman(&[[1.0; 4], [2.0; 4]]), 2.0 / 16.0);
        assert_near(exact_friedman(&[[1.0, 1.0, 1.0, 3.0, 2.0], [2.0; 5]]), 10.0 / 16.0);
        assert_near(exact_friedman(&[[1.0; 3], [2.0; 3], [3.0; 3]]), 1.0 / 36.0);
        let alike =
            |k: u32, n| exact_friedman(&Vec::from_iter((0..k).map(|i| vec![f64::from(i); n])));
        assert_near(alike(4, 15), 24_f64.powi(-14));
        assert_eq!(alike(7, 20), None);
    }

    #[test]
    fn kruskal_wallis_counts_the_splits_that_are_as_extreme() {
        assert_near(exact_kruskal_wallis(&[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]), 2.0 / 20.0);
        assert_near(exact_kruskal_wallis(&[&[1.0, 1.0][..], &[2.0], &[3.0, 3.0]]), 2.0 / 30.0);
        assert_near(exact_kruskal_wallis(&[[0.0; 3], [0.0; 3]]), 1.0);
        assert_eq!(exact_kruskal_wallis(&[[0.0; 9], [1.0; 9]]), None);
    }
}
