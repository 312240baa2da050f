//! What a gauntlet prints: scores beside earlier ones, and upsets.

mod page;
mod runs;
mod scores;
mod upsets;

use std::fmt;

use crate::sample::Sample;
use crate::{Level, Levels, Results, Row};
pub use runs::{Details, Faults, Times};

/// The lines in each list of the worst.
const LISTED: usize = 8;
/// A pair with fewer problems than this is left out of those lists, since chance would lead them.
pub(crate) const FEWEST: usize = 15;
/// The standard errors by which the whole, a level or a pair must fall to be beyond scatter. If
/// nothing has changed but the seeds, each of the three then gives about one false alarm in 200.
pub(crate) const BEYOND: [f64; 3] = [2.6, 3.7, 4.4];

/// One problem, now and before.
#[derive(Clone, Copy)]
struct Case<'a> {
    index: usize,
    now: &'a Row,
    before: Option<&'a Row>,
}

impl Case<'_> {
    fn change(&self) -> Option<f64> {
        Some(self.now.auto().score() - self.before?.auto().score())
    }
}

/// Some of the problems.
#[derive(Clone)]
struct Cases<'a>(Vec<Case<'a>>);

impl Cases<'_> {
    fn such_that(&self, holds: impl Fn(Levels) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|case| holds(case.now.levels)).collect())
    }

    fn with(&self, levels: Levels) -> Self {
        self.such_that(|own| own.includes(levels))
    }

    /// Each pair of levels that has enough problems, and those problems.
    fn by_pair(&self) -> Vec<(Levels, Self)> {
        let pairs = Level::pairs().map(|pair| (pair, self.with(pair)));
        pairs.filter(|(_, cases)| cases.0.len() >= FEWEST).collect()
    }

    fn change(&self) -> Sample {
        Sample::of(self.0.iter().filter_map(Case::change))
    }

    /// The mean of a `measure` of the rows, in percent.
    fn percent(&self, measure: impl Fn(&Row) -> Option<f64>) -> Percent {
        Percent(Sample::of(self.0.iter().filter_map(|case| measure(case.now))).mean)
    }

    /// The share of the rows for which something `holds`, now and before.
    fn shares(&self, holds: impl Fn(&Row) -> bool) -> [Percent; 2] {
        let before = self.0.iter().filter_map(|case| Some(f64::from(holds(case.before?))));
        [self.percent(|row| Some(holds(row).into())), Percent(Sample::of(before).mean)]
    }
}

/// A share, which is NaN if there was nothing to count.
#[derive(Clone, Copy)]
struct Percent(f64);

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&if self.0.is_nan() { "-".to_owned() } else { format!("{:.1}", 100.0 * self.0) })
    }
}

/// Results beside earlier ones on the same problems.
pub struct Report<'a> {
    all: Cases<'a>,
    /// What repeats a problem, once its index is added.
    command: &'a str,
}

impl<'a> Report<'a> {
    /// `command` repeats a problem once its index is added.
    pub fn new(now: &'a Results, before: Option<&'a Results>, command: &'a str) -> Self {
        let case =
            |(&index, now)| Case { index, now, before: before.and_then(|b| b.rows.get(&index)) };
        Self { all: Cases(now.rows.iter().map(case).collect()), command }
    }

    /// The whole, the levels and the pairs whose score has fallen beyond scatter.
    pub fn losses(&self) -> Vec<String> {
        let levels = Level::all().map(|level| Levels::of(&[level]));
        let sets = [vec![Levels::default()], levels.collect(), Level::pairs().collect()];
        let mut losses = Vec::new();
        for (sets, beyond) in sets.into_iter().zip(BEYOND) {
            for set in sets {
                let change = self.all.with(set).change();
                if change.count >= FEWEST && change.is_below(beyond) {
                    let name =
                        if set == Levels::default() { "all".to_owned() } else { set.to_string() };
                    losses.push(format!("{name} {change}"));
                }
            }
        }
        losses
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.levels(f)?;
        self.pairs(f)?;
        self.losers(f)?;
        self.convex(f)?;
        self.upsets(f)?;
        self.summary(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Seeds, Standing};

    pub(super) fn results(gap: impl Fn(usize, Levels) -> f64) -> Results {
        let row = |index| {
            let (levels, mut standings) = (Seeds::Tuning.levels(index), [None; 7]);
            standings[0] = Some(Standing::at(gap(index, levels)));
            (index, Row { levels, digest: 0, standings, has_fault: false })
        };
        Results { seeds: Seeds::Tuning, rows: (0..500).map(row).collect() }
    }

    #[test]
    fn a_loss_is_told_from_scatter_even_if_gains_elsewhere_hide_it() {
        let luck = |seed, index| 10f64.powi(-((lsgo::mix(seed, index as u64) % 3) as i32) - 3);
        let before = results(|index, _| luck(1, index));
        let losses = |now: Results| Report::new(&now, Some(&before), "").losses();
        assert!(losses(before.clone()).is_empty());
        assert_eq!(losses(results(|index, _| luck(2, index))), [""; 0]);
        assert!(losses(results(|index, _| 3.0 * luck(2, index)))[0].starts_with("all -"));
        let traded =
            results(|index, l| luck(2, index) * if l.has(Level::Kinks) { 100.0 } else { 0.1 });
        assert!(losses(traded)[0].starts_with("landscape=kinks -"));
    }
}
