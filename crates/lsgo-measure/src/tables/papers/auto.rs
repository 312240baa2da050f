//! `auto` against the best published means.

use anyhow::Result;

use crate::tables::evidence::Cell;
use crate::tables::measurements::Measurements;
use crate::tables::page::{NOT_RUN, Page, Table, scientific};
use crate::tables::published::{Row, Statistic};
use crate::tables::subject::Subject;
use crate::tables::verdict::SOLVED;

/// A record is met within this share of it...
const MARGIN: f64 = 0.01;
/// ...and clearly beaten by this factor.
const CLEAR_FACTOR: f64 = 1.5;

/// A set of problems, and the figures to reach on them.
struct Contest {
    /// Also the name of its part of the page.
    title: &'static str,
    /// What the plan calls `auto`. Only this tells the two versions of CEC'2013 apart.
    label: &'static str,
    holds: fn(&Subject) -> bool,
    sources: &'static [&'static str],
    /// Which of a published row's figures may be the record.
    figure: fn(&Row) -> Option<f64>,
    /// A stage of the runs; their end if there is none.
    count: Option<u64>,
    /// The standings that the tally counts.
    tallied: &'static [Standing],
}

const CEC2013: Contest = Contest {
    title: "CEC'2013 at 3e6",
    label: "auto",
    holds: |subject| subject.name.starts_with("cec2013") && subject.noise == 0.0,
    sources: &["records"],
    figure: |row| row.get(Statistic::Mean),
    count: None,
    tallied: &[Standing::Met, Standing::ClearlyBeaten],
};

const CONTESTS: [Contest; 7] = [
    CEC2013,
    Contest {
        title: "CEC'2013 at 6e5",
        count: Some(600_000),
        tallied: &[Standing::Met],
        ..CEC2013
    },
    Contest {
        title: "CEC'2013 at 1.2e5",
        count: Some(120_000),
        tallied: &[Standing::Met],
        ..CEC2013
    },
    Contest {
        title: "CEC'2013 with the plain Ackley",
        label: "auto (plain Ackley)",
        holds: |subject| {
            (CEC2013.holds)(subject) && ["f3", "f6", "f10"].contains(&subject.function())
        },
        sources: &["vgde"],
        // The lowest means of f6 and f10 are not legible, and the others would be too easy.
        figure: |row| row.get(Statistic::Mean).or(row.get(Statistic::Median)),
        count: None,
        tallied: &[Standing::Met],
    },
    Contest {
        title: "CEC'2010",
        holds: |subject| subject.name.starts_with("cec2010"),
        sources: &["thesis", "xdg"],
        tallied: &[Standing::Met],
        ..CEC2013
    },
    Contest {
        title: "CEC'2008",
        holds: |subject| subject.name.starts_with("cec2008"),
        sources: &["thesis"],
        tallied: &[Standing::Met],
        ..CEC2013
    },
    Contest {
        title: "With noise",
        holds: |subject| subject.noise > 0.0,
        sources: &["arg"],
        tallied: &[Standing::Beaten],
        ..CEC2013
    },
];

/// How a record stands against our mean. Each includes those before it, but for the first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Standing {
    Missed,
    Met,
    Beaten,
    ClearlyBeaten,
}

impl Standing {
    /// A record that counts as solved can only be met.
    fn of(mean: f64, record: f64) -> Self {
        let solved = |value: f64| value.abs() <= SOLVED;
        if mean < record && !solved(record) {
            if record > 0.0 && mean * CLEAR_FACTOR <= record {
                Self::ClearlyBeaten
            } else {
                Self::Beaten
            }
        } else if mean <= record + MARGIN * record.abs() || solved(mean) && record >= 0.0 {
            Self::Met
        } else {
            Self::Missed
        }
    }

    fn name(self) -> &'static str {
        ["**missed**", "met", "beaten", "beaten by a factor of 1.5"][self as usize]
    }
}

pub(super) fn fill(page: &mut Page<'_>, _: &mut Measurements) -> Result<()> {
    let mut tally = Table::new(["Problems", "Record", "Reached", "Runs of each"]);
    for contest in &CONTESTS {
        let subjects = page.subjects(contest.holds);
        let standings = add_contest(page, contest, &subjects);
        if contest.title == CEC2013.title {
            page.headline = Some(headline(page, &standings, subjects.len()));
        }
        let runs = || {
            subjects.iter().filter_map(|s| page.cell(contest.label, s)).map(|cell| cell.runs.len())
        };
        let (fewest, most) = (runs().min().unwrap_or(0), runs().max().unwrap_or(0));
        for &least in contest.tallied {
            let reached = standings.iter().filter(|&&standing| standing >= least).count();
            tally.row([
                contest.title.to_owned(),
                least.name().to_owned(),
                format!("{reached} of {}", subjects.len()),
                if fewest == most { most.to_string() } else { format!("{fewest} to {most}") },
            ]);
        }
    }
    page.add("tally", tally);

    let cells = page.subjects(CEC2013.holds).into_iter().filter_map(|s| page.cell("auto", s));
    let logs: Vec<_> = cells.filter_map(mean_seconds).map(f64::ln).collect();
    if let Some(log) = Statistic::Mean.of(&logs) {
        let (seconds, count) = (log.exp(), logs.len());
        let time = format!(
            "A CEC'2013 run takes {seconds:.1} CPU seconds, as a geometric mean over {count} functions."
        );
        page.add("tally", time);
    }
    Ok(())
}

fn headline(page: &Page<'_>, standings: &[Standing], functions: usize) -> String {
    let reached = |least| standings.iter().filter(|&&standing| standing >= least).count();
    let is_current = page.evidence.outdated(page.paper.name).is_empty();
    format!(
        "**[CEC'2013](docs/tables/auto.md)**, {functions} functions of about 1000 variables. `auto` \
         meets the best published mean that we could find on {}, and beats it by a factor of \
         {CLEAR_FACTOR} or more on {}.{}",
        reached(Standing::Met),
        reached(Standing::ClearlyBeaten),
        if is_current { "" } else { " These runs are of an earlier release." }
    )
}

fn mean_seconds(cell: &Cell) -> Option<f64> {
    Statistic::Mean.of(&cell.cpu_seconds().collect::<Vec<_>>())
}

/// Adds a contest's table, and gives the standing on each problem that has been run.
fn add_contest(page: &mut Page<'_>, contest: &Contest, subjects: &[&Subject]) -> Vec<Standing> {
    let headings =
        ["Function", "Mean", "Best run", "Worst run", "Runs", "Record", "Held by", "Verdict"];
    let (mut table, mut standings) = (Table::new(headings), Vec::new());
    for cell in subjects.iter().filter_map(|subject| page.cell(contest.label, subject)) {
        let count = contest.count.unwrap_or(cell.budget);
        let sources = contest.sources.iter().map(|source| page.evidence.published(source));
        let rows = sources.flat_map(|source| source.about(&cell.subject));
        let rows = rows.filter(|row| row.evaluations == count);
        let figures = rows.filter_map(|row| Some(((contest.figure)(row)?, &row.algorithm)));
        let Some((record, holder)) = figures.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };

        let values = cell.values_at(count, cell.budget);
        let standing = Statistic::Mean.of(&values).map(|mean| Standing::of(mean, record));
        standings.extend(standing);
        table.row([
            cell.subject.function().to_owned(),
            scientific(Statistic::Mean.of(&values)),
            scientific(Statistic::Best.of(&values)),
            scientific(Statistic::Worst.of(&values)),
            values.len().to_string(),
            scientific(Some(record)),
            holder.clone(),
            standing.map_or(NOT_RUN, Standing::name).to_owned(),
        ]);
    }
    page.add(contest.title, table);
    standings
}

#[cfg(test)]
mod tests {
    use super::Standing::{self, *};

    #[test]
    fn a_record_is_met_within_one_percent_or_when_solved() {
        let cases = [
            (100.9, 100.0, Met),
            (101.1, 100.0, Missed),
            (67.0, 100.0, Beaten),
            (66.0, 100.0, ClearlyBeaten),
            (1e-8, 0.0, Met),
            (0.0, 1e-20, Met),
            (-14_700.0, -14_757.0, Met),
            (-14_000.0, -14_757.0, Missed),
            (-14_800.0, -14_757.0, Beaten),
            (0.0, -14_757.0, Missed),
        ];
        for (mean, record, standing) in cases {
            assert_eq!(Standing::of(mean, record), standing, "{mean} against {record}");
        }
    }
}
