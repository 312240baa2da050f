//! Methods on CEC'2013: beside what their authors published, and behind a transform.

use anyhow::Result;
use lsgo::Minimizer;
use lsgo_bench::{Benchmark, Transform, Transformed};
use lsgo_grouping::Erdg;

use super::sheet::{Sheet, median};
use super::suite::decompose;

fn cec2013(number: usize) -> Result<Benchmark> {
    Ok(Benchmark::named(&format!("cec2013/f{number}"), None)?)
}

pub(super) fn erdg(sheet: &mut Sheet) -> Result<()> {
    let count = |number| Ok(decompose(&Erdg::default(), &cec2013(number)?)?.1);
    let total = (1..=15).map(count).sum::<Result<u64>>()?;
    sheet.note("mean evaluations", format!("{}, where Yang et al. (2021) have 7629", total / 15));
    Ok(())
}

/// The published means are those of Table III of the WCC manuscript that the records cite.
pub(super) fn mm_es(sheet: &mut Sheet) -> Result<()> {
    for (number, published) in
        [(1, "1.18e4 ± 1.8e3"), (7, "2.45e4 ± 1.6e3"), (13, "2.89e5 ± 4.3e4")]
    {
        let run = Minimizer::new(cec2013(number)?).algorithm("mm-es").budget(3_000_000);
        let value = run.threads(1).run()?.best_value;
        sheet.note(&format!("f{number}"), format!("{value:.2e} against {published}"));
    }
    Ok(())
}

pub(super) fn transforms(sheet: &mut Sheet) -> Result<()> {
    for name in ["sqrt", "square", "log1p"] {
        let (transform, mut figures) = (name.parse::<Transform>()?, Vec::new());
        for number in [4, 7, 8, 11] {
            let problem = Transformed::new(cec2013(number)?, transform)?;
            let value = |seed| {
                let run = Minimizer::new(&problem).budget(3_000_000).seed(seed).threads(1);
                Ok(run.run()?.best_value)
            };
            let value = median((1..=3).map(value).collect::<Result<_>>()?);
            figures.push(format!("f{number} {value:.1e}"));
        }
        sheet.note(name, figures.join(", "));
    }
    Ok(())
}
