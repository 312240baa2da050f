//! One module for each page of `docs/tables/`.

mod arg;
mod auto;
mod capture;
mod conclusions;
mod dg2;
mod dg2_grouping;
mod thesis;
mod vgde;
mod xdg;

use anyhow::Result;

use super::measurements::Measurements;
use super::page::Page;

pub(super) struct Paper {
    /// On the command line, and of its page and its published figures.
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    /// Files of `data/plans/`.
    pub(super) plans: &'static [&'static str],
    /// A folder of `data/runs/`. Plans with one store share the runs that they have in common.
    pub(super) store: &'static str,
    /// The methods that it proposes; the others are its baselines.
    own: &'static [&'static str],
    pub(super) fill: fn(&mut Page<'_>, &mut Measurements) -> Result<()>,
}

impl Paper {
    pub(super) fn owns(&self, algorithm: &str) -> bool {
        self.own.contains(&algorithm)
    }
}

pub(super) const PAPERS: [Paper; 7] = [
    dg2::PAPER,
    xdg::PAPER,
    thesis::PAPER,
    vgde::PAPER,
    arg::PAPER,
    conclusions::PAPER,
    auto::PAPER,
];
