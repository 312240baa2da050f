//! Theorem 1 of Omidvar's thesis (2010).

use statrs::distribution::{Binomial, DiscreteCDF};

/// The probability that some `variables` share a group in at least `times` of `cycles` cycles, when
/// each cycle puts each variable into one of `groups` groups at random.
pub fn chance_together(variables: usize, groups: usize, cycles: u64, times: u64) -> f64 {
    let once = (groups.max(1) as f64).powf(-(variables.saturating_sub(1) as f64));
    let successes = Binomial::new(once, cycles).expect("a power of 1/m is a probability");
    times.checked_sub(1).map_or(1.0, |fewer| successes.sf(fewer))
}
