//! What a problem with two objectives is like.

use std::fmt;

use anyhow::{Result, ensure};
use lsgo::Rng;

/// Each feature with its levels and their odds.
const TABLE: [(&str, &[(&str, usize)]); 12] = [
    ("variables", &[("real", 6), ("mixed", 2), ("integer", 1), ("categories", 1)]),
    ("size", &[("4-10", 5), ("11-40", 4), ("80-200", 1)]),
    ("budget", &[("30n", 2), ("100n", 3), ("300n", 3), ("1000n", 2)]),
    ("axes", &[("aligned", 1), ("oblique", 1)]),
    ("constraints", &[("none", 5), ("inequalities", 3), ("equality", 1), ("gaps", 1)]),
    ("front", &[("convex", 2), ("flat", 1), ("concave", 1)]),
    ("units", &[("like", 1), ("unlike", 1)]),
    ("batch", &[("1", 4), ("32", 1)]),
    ("trading", &[("one", 1), ("most", 1)]),
    ("set", &[("plain", 1), ("winding", 1)]),
    ("landscape", &[("smooth", 3), ("kinks", 1), ("ripples", 1)]),
    ("values", &[("exact", 5), ("failing-region", 1)]),
];
/// The features from this one on are those of real variables.
const OF_REALS: usize = 8;

/// Some levels, each as `feature=level`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Features(Vec<String>);

impl Features {
    /// Every level of every feature.
    pub(super) fn levels() -> impl Iterator<Item = String> {
        let named = |&(feature, levels): &(&'static str, &'static [(&str, usize)])| {
            levels.iter().map(move |(level, _)| format!("{feature}={level}"))
        };
        TABLE.iter().flat_map(named)
    }

    /// Reads levels between commas.
    pub fn parse(text: &str) -> Result<Self> {
        let levels: Vec<_> = text.split(',').filter(|l| !l.is_empty()).map(str::to_owned).collect();
        let known: Vec<String> = Self::levels().collect();
        for level in &levels {
            ensure!(known.contains(level), "`{level}` is none of {}", known.join(", "));
        }
        Ok(Self(levels))
    }

    pub(super) fn draw(rng: &mut Rng) -> Self {
        loop {
            let level = |(feature, levels): &(&str, &[(&str, usize)])| {
                let lots: Vec<_> = levels.iter().flat_map(|&(l, odds)| vec![l; odds]).collect();
                format!("{feature}={}", lots[rng.below(lots.len())])
            };
            let mut drawn = Self(TABLE.iter().map(level).collect());
            let is_discrete = !drawn.has("variables=real") && !drawn.has("variables=mixed");
            // The first two would be slow to build or to run, and the last has no known front.
            let is_excluded = drawn.has("size=80-200")
                && (is_discrete || drawn.has("budget=1000n"))
                || drawn.has("constraints=gaps") && !drawn.has("variables=real");
            if !is_excluded {
                drawn.0.truncate(if is_discrete { OF_REALS } else { TABLE.len() });
                return drawn;
            }
        }
    }

    pub(super) fn has(&self, level: &str) -> bool {
        debug_assert!(Self::levels().any(|known| known == level), "{level}");
        self.0.iter().any(|own| own == level)
    }

    /// Whether it has all of the `others`.
    pub fn includes(&self, others: &Self) -> bool {
        others.0.iter().all(|level| self.has(level))
    }

    /// What goes with its level of a feature. The `choices` are in the order of the levels.
    pub(super) fn pick<T: Copy>(&self, feature: &str, choices: &[T]) -> T {
        let mut levels = Self::levels().filter(|level| level.starts_with(&format!("{feature}=")));
        choices[levels.position(|level| self.has(&level)).expect("it has a level of the feature")]
    }
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join(","))
    }
}
