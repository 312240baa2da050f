//! Whether the papers' main conclusions hold in our runs.

use anyhow::{Context, Result};

use super::{Measurements, Page, Paper};
use crate::tables::page::{NOT_RUN, Table, scientific};
use crate::tables::published::Statistic;
use crate::tables::verdict::{SOLVED, Verdict};

pub(super) const PAPER: Paper = Paper {
    name: "conclusions",
    title: "Conclusions",
    plans: &["shade-ils"],
    store: "papers",
    own: &[],
    fill,
};

/// What is said of an algorithm's mean.
#[derive(Clone, Copy)]
enum Claim {
    Reaches(f64),
    Beats(&'static str),
    /// Within a factor of 10.
    IsNear(f64),
}

use Claim::{Beats, IsNear, Reaches};

/// The paper whose plans have the runs, the algorithm, the problem at 1000 variables, and the claim.
const CLAIMS: [(&str, &str, &str, Claim); 15] = [
    ("thesis", "DECC-ML", "cec2008/f1", Reaches(SOLVED)),
    ("thesis", "DECC-ML", "cec2008/f4", Reaches(SOLVED)),
    ("thesis", "DECC-DML", "cec2010/f4", Beats("DECC-G")),
    ("thesis", "DECC-DML", "cec2010/f11", Beats("DECC-G")),
    ("xdg", "DECC-XDG", "cec2010/f13", Reaches(1e4)),
    ("xdg", "DECC-XDG", "cec2010/f18", Reaches(1e4)),
    ("dg2", "CBCC3-DG2", "cec2013/f4", Beats("DECC-DG2")),
    ("dg2", "CBCC3-DG2", "cec2013/f8", Beats("DECC-DG2")),
    ("arg", "MDE-DSCC-aRG", "cec2013/f2", Beats("DECC-aRG")),
    ("vgde", "VGDE", "cec2013/f4", Beats("RVGDE")),
    ("vgde", "VGDE", "cec2013/f7", Beats("RVGDE")),
    ("conclusions", "SHADE-ILS", "cec2013/f2", IsNear(1.0e3)),
    ("conclusions", "SHADE-ILS", "cec2013/f5", IsNear(1.4e6)),
    ("conclusions", "SHADE-ILS", "cec2013/f12", IsNear(62.0)),
    ("conclusions", "SHADE-ILS", "cec2013/f15", IsNear(6.3e5)),
];

fn fill(page: &mut Page<'_>, _: &mut Measurements) -> Result<()> {
    let mut table = Table::new(["Claim", "Problem", "Our mean", "Against", "Holds"]);
    for (paper, algorithm, problem, claim) in CLAIMS {
        let mean = |algorithm: &str| -> Result<_> {
            let cell = page.evidence.of_paper(paper).find(|cell| {
                let subject = &cell.subject;
                cell.algorithm == algorithm && subject.name == problem && subject.dimension == 1000
            });
            let results =
                cell.with_context(|| format!("no plan has {algorithm} on {problem}"))?.results();
            let mean = Statistic::Mean.of(&results);
            Ok((mean, format!("{} ({})", scientific(mean), results.len())))
        };
        let figure = |value| (Some(value), scientific(Some(value)));
        let (ours, our_text) = mean(algorithm)?;
        let (words, (other, other_text)) = match claim {
            Reaches(level) => ("reaches a level".to_owned(), figure(level)),
            Beats(rival) => (format!("beats {rival}"), mean(rival)?),
            IsNear(value) => ("is within a factor of 10".to_owned(), figure(value)),
        };
        let holds = ours.zip(other).map(|(ours, other)| match claim {
            Reaches(_) => ours <= other,
            Beats(_) => ours < other,
            IsNear(_) => Verdict::of_value(ours, other) == Verdict::Agrees,
        });
        let holds = holds.map_or(NOT_RUN, |holds| if holds { "yes" } else { "**no**" });
        table.row([
            format!("{algorithm} {words}"),
            problem.into(),
            our_text,
            other_text,
            holds.into(),
        ]);
    }
    page.add("claims", table);
    Ok(())
}
