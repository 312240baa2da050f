//! The figures in the manual.

use anyhow::Result;
use lsgo_manual::{Manual, Table};

use super::scores::{CLOSELY, ROUGHLY};
use super::{Cases, Report};
use crate::{Entrant, Level, Levels, Row};

impl Report<'_> {
    /// Writes this report's figures into the manual's results and the README.
    pub fn document(&self) -> Result<()> {
        let source = lsgo_manual::source("gauntlet --seeds reporting --document");
        let (manual, figures) = (Manual::here(), format!("{}\n\n{source}", self.figures()));
        manual.write_result("gauntlet", "The gauntlet", figures)?;
        manual.write_headline("gauntlet", self.headline()).map(drop)
    }

    fn headline(&self) -> String {
        let (all, rival) = (&self.all, self.all.best_rival());
        format!(
            "**[The gauntlet](docs/results/gauntlet.md)**, {} generated problems that mix \
             constraints, integers, noise and failed calls. `auto` scores {} of 100, and the best of \
             four standard methods, `{}`, {}. On {}% of the problems a simpler run ends a hundred \
             times nearer the optimum.",
            all.0.len(),
            all.score(Entrant::Auto),
            rival.name(),
            all.score(rival),
            all.shares(Row::is_upset)[0]
        )
    }

    fn figures(&self) -> String {
        let score = |rival: Entrant| format!("`{}` {}", rival.name(), self.all.score(rival));
        format!(
            "On all {} problems the rivals score: {}.\n\n{}\n\nOf the convex problems with 200n \
             evaluations, these percentages end within 1e-{ROUGHLY} / 1e-{CLOSELY} of the starting gap:\n\n{}",
            self.all.0.len(),
            Entrant::RIVALS.map(score).join(", "),
            self.table_of_levels(),
            self.table_of_convex()
        )
    }

    fn table_of_levels(&self) -> Table {
        let mut table = Table::new(["Problems", "`auto`", "Best rival", "Upsets"]);
        let levels = Level::all().map(|level| Levels::of(&[level]));
        let parts = levels.map(|level| (level.to_string(), self.all.with(level)));
        for (name, cases) in [("All".to_owned(), self.all.clone())].into_iter().chain(parts) {
            if !cases.0.is_empty() {
                let [auto, rival] = [Entrant::Auto, cases.best_rival()].map(|e| cases.score(e));
                let upsets = format!("{}%", cases.shares(Row::is_upset)[0]);
                table.row([name, auto.to_string(), rival.to_string(), upsets]);
            }
        }
        table
    }

    fn table_of_convex(&self) -> Table {
        let convex =
            self.all.such_that(|levels| levels.is_convex() && levels.has(Level::Budget200));
        let mut table = Table::new(["Values", "Real variables", "A third are integers"]);
        for values in Level::all().filter(|level| level.feature() == "values") {
            let [real, mixed] = [Level::Real, Level::Mixed].map(|variables| {
                let cases = convex.with(Levels::of(&[values, variables]));
                format!("{} / {}", cases.solved(ROUGHLY)[0], cases.solved(CLOSELY)[0])
            });
            table.row([values.name().to_owned(), real, mixed]);
        }
        table
    }
}

impl Cases<'_> {
    fn best_rival(&self) -> Entrant {
        let better = |a: &Entrant, b: &Entrant| self.score(*a).0.total_cmp(&self.score(*b).0);
        Entrant::RIVALS.into_iter().max_by(better).expect("there are rivals")
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::results;
    use super::*;

    #[test]
    fn the_manual_gets_the_score_of_all_and_of_each_level() {
        let results = results(|_, levels| if levels.has(Level::Kinks) { 1.0 } else { 0.9e-4 });
        let report = Report::new(&results, None, "");
        let (figures, score) = (report.figures(), report.all.score(Entrant::Auto));
        for row in [
            "| landscape=bowl | 50.0 |",
            "| landscape=kinks | 0.0 |",
            &format!("| All | {score} |"),
        ] {
            assert!(figures.contains(row), "{figures}");
        }
        assert!(report.headline().contains(&format!("`auto` scores {score} of 100")));
    }
}
