//! Wei, Wang and Zong (2014): Table I and Figures 1–3.

use anyhow::Result;

use super::{Measurements, Page, Paper};
use crate::tables::grid;
use crate::tables::published::Statistic;

pub(super) const PAPER: Paper = Paper {
    name: "vgde",
    title: "VGDE",
    plans: &["vgde"],
    store: "papers",
    own: &["VGDE", "RVGDE"],
    fill,
};

fn fill(page: &mut Page<'_>, _: &mut Measurements) -> Result<()> {
    let algorithms = ["VGDE", "RVGDE", "SACC", "MOS", "DECC-G"];
    let all = page.subjects(|_| true);
    grid::by_algorithm(page, "table I", &all, &algorithms, &Statistic::ALL);
    let plotted = page.subjects(|subject| ["f1", "f7", "f11"].contains(&subject.function()));
    page.add_curves("figures 1-3", &plotted, &algorithms[..3]);
    Ok(())
}
