//! The share of targets reached, by level, by pair and by problem.

use std::fmt::{Formatter, Result};

use super::{Cases, LISTED, Percent, Report};
use crate::{Entrant, Level, Levels, Row};

/// The digits that a convex problem must gain to be within 1% of the starting gap.
pub(super) const ROUGHLY: i16 = 2;
/// Those that it must gain to be within 1% of an optimum whose value is a thousandth of that gap.
pub(super) const CLOSELY: i16 = 5;

impl Cases<'_> {
    pub(super) fn score(&self, entrant: Entrant) -> Percent {
        self.percent(|row| Some(row.of(entrant)?.score()))
    }

    /// How far `auto` is ahead of the rival with the best score here.
    fn lead(&self) -> f64 {
        let best = Entrant::RIVALS.map(|rival| self.score(rival).0).into_iter().fold(0.0, f64::max);
        self.score(Entrant::Auto).0 - best
    }

    fn line(&self, f: &mut Formatter<'_>, name: &str) -> Result {
        write!(f, "{:>5} {:>5} {:>11}", self.0.len(), self.score(Entrant::Auto), self.change())?;
        Entrant::RIVALS.into_iter().try_for_each(|rival| write!(f, " {:>5}", self.score(rival)))?;
        let [now, before] = self.shares(Row::is_upset);
        writeln!(f, " {now:>6} {before:>5}  {name}")
    }

    pub(super) fn solved(&self, digits: i16) -> [Percent; 2] {
        self.shares(|row| row.auto().has_gained(digits))
    }
}

impl Report<'_> {
    pub(super) fn levels(&self, f: &mut Formatter<'_>) -> Result {
        writeln!(f, "Percent of targets reached, and of problems with an upset")?;
        writeln!(f, "count  auto      change cmaes    de  bfgs   dds upsets   was")?;
        self.all.line(f, "all")?;
        for level in Level::all().map(|level| Levels::of(&[level])) {
            let cases = self.all.with(level);
            if (1..self.all.0.len()).contains(&cases.0.len()) {
                cases.line(f, &level.to_string())?;
            }
        }
        Ok(())
    }

    pub(super) fn pairs(&self, f: &mut Formatter<'_>) -> Result {
        let pairs = self.all.by_pair();
        let mut list = |title: &str, badness: &dyn Fn(&Cases<'_>) -> f64, least: f64| {
            let ranked = pairs.iter().map(|(pair, cases)| (badness(cases), pair, cases));
            let mut ranked: Vec<_> = ranked.filter(|(badness, ..)| *badness > least).collect();
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
            if !ranked.is_empty() {
                writeln!(f, "\n{title}")?;
            }
            ranked
                .iter()
                .take(LISTED)
                .try_for_each(|(_, pair, cases)| cases.line(f, &pair.to_string()))
        };
        list("Pairs with the most upsets", &|cases| cases.shares(Row::is_upset)[0].0, 0.0)?;
        list("Pairs furthest behind a rival", &|cases| -cases.lead(), 0.0)?;
        list("Pairs that lost most surely", &|cases| -cases.change().z(), 2.0)?;
        list("Pairs that gained most surely", &|cases| cases.change().z(), 2.0)
    }

    pub(super) fn losers(&self, f: &mut Formatter<'_>) -> Result {
        let changes =
            self.all.0.iter().filter_map(|case| Some((case.change()?, case.before?, case)));
        let mut losers: Vec<_> = changes.filter(|(change, ..)| *change < 0.0).collect();
        losers.sort_by(|a, b| a.0.total_cmp(&b.0));
        if !losers.is_empty() {
            writeln!(f, "\nProblems that lost most ({} N)", self.command)?;
        }
        losers.iter().take(LISTED).try_for_each(|(_, before, case)| {
            let (index, now) = (case.index, case.now);
            writeln!(f, "{index:>5}  {} to {}  {}", before.auto(), now.auto(), now.levels.notable())
        })
    }

    pub(super) fn convex(&self, f: &mut Formatter<'_>) -> Result {
        let convex =
            self.all.such_that(|levels| levels.is_convex() && levels.has(Level::Budget200));
        if convex.0.is_empty() {
            return Ok(());
        }
        writeln!(
            f,
            "\nPercent of convex problems at 200n solved, to this share of the starting gap"
        )?;
        writeln!(f, "count  1e-2   was  1e-5   was")?;
        let mut line = |name: &str, cases: &Cases<'_>| {
            let shares = [ROUGHLY, CLOSELY].map(|digits| cases.solved(digits));
            let shares: Vec<_> =
                shares.as_flattened().iter().map(|share| format!("{share:>5}")).collect();
            match cases.0.len() {
                0 => Ok(()),
                count => writeln!(f, "{count:>5} {}  {name}", shares.join(" ")),
            }
        };
        let real = convex.such_that(|levels| levels.has(Level::Real));
        line("variables=real", &real)?;
        let mut pairs = real.by_pair();
        pairs.retain(|(pair, _)| !pair.has(Level::Budget200) && !pair.has(Level::Real));
        for digits in [ROUGHLY, CLOSELY] {
            pairs.sort_by(|a, b| a.1.solved(digits)[0].0.total_cmp(&b.1.solved(digits)[0].0));
            for (pair, cases) in pairs.drain(..pairs.len().min(LISTED / 2)) {
                line(&format!("  {pair}"), &cases)?;
            }
        }
        let mixed = convex.such_that(|levels| levels.has(Level::Mixed));
        let values = Level::all().filter(|level| level.feature() == "values");
        let values: Vec<_> = values.map(|level| Levels::of(&[level])).collect();
        for &values in &values {
            line(&format!("  {values}"), &real.with(values))?;
        }
        line("variables=mixed", &mixed)?;
        for &values in &values {
            line(&format!("  {values}"), &mixed.with(values))?;
        }
        line("variables=integer", &convex.such_that(|levels| levels.has(Level::Integer)))
    }

    pub(super) fn summary(&self, f: &mut Formatter<'_>) -> Result {
        let (score, change) = (self.all.score(Entrant::Auto), self.all.change());
        writeln!(
            f,
            "\nScore {score} on {} problems; change {change} (95% interval)",
            self.all.0.len()
        )
    }
}
