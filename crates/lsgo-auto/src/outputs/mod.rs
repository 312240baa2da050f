//! The search on terms or residuals.
//!
//! It finds which output reads which variable, and cuts the problem into independent `blocks`. A
//! `campaign` then gives turns to `newton`, which has a model of each output, and to plain searches
//! `side_by_side`. Both move all blocks in the same evaluations, and an `archive` keeps the best of
//! each. The pattern is only a belief: when it is seen to be wrong, it is found again, and a new
//! campaign begins.
//!
//! `sparse_constraints` lends the same models to the search under constraints.

mod archive;
mod blocks;
mod campaign;
mod newton;
mod paused;
mod precision;
mod role;
mod side_by_side;
pub(crate) mod sparse_constraints;
mod tuning;

use lsgo_core::{Evaluator, Findings, Groups, Objective, Pattern, Rng, Stop};
use lsgo_grouping::Outputs;

use crate::search::search as search_total;
use crate::settings::Auto;
use crate::start::find_footing;
use archive::Archive;
use blocks::Blocks;
use campaign::Campaign;
use precision::Precision;
use tuning::pattern::{CHECK_GROWTH, CHECK_SHARE, FIRST_SHARE, MOST_UNEXPLAINED, SMALL_FIT};

/// Whether the problem gives the parts of its objective, and has no constraints.
pub(crate) fn suits(evaluator: &Evaluator<'_>) -> bool {
    let shape = evaluator.shape();
    shape.objective() != Objective::Value && !shape.is_constrained()
}

/// Searches until the evaluator stops it. Where the outputs turn out to be of no use, the plain
/// search goes on with their total, and with the user's `groups`.
pub(crate) fn search(
    auto: Auto,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    groups: Option<&Groups>,
    findings: &mut Findings,
) -> Result<(), Stop> {
    // The plain search then draws the numbers that it would have drawn without the outputs. Both
    // start at the same point, as an objective whose first answer shows its shape needs them to.
    let mut own_rng = rng.clone();
    let mut start = (evaluator.context().to_vec(), evaluator.context_value());
    let mut run = Run {
        auto,
        evaluator,
        rng: &mut own_rng,
        findings,
        campaigns: 0,
        unexplained: 0,
        next_check: 0,
    };
    if run.search()? {
        return Ok(());
    }
    if run.campaigns > 0 {
        start = (evaluator.best_point().to_vec(), evaluator.best_value());
    }
    evaluator.set_context(&start.0, start.1);
    findings.groups = None;
    search_total(auto, evaluator, rng, groups, findings)
}

struct Run<'r, 'p> {
    auto: Auto,
    evaluator: &'r mut Evaluator<'p>,
    rng: &'r mut Rng,
    findings: &'r mut Findings,
    campaigns: u32,
    /// The surprises in a row after which no new link was found.
    unexplained: u32,
    /// The count of evaluations at which the pattern is next checked.
    next_check: u64,
}

/// Why a campaign ended.
enum End {
    /// A new one is due, under this pattern.
    Outdated(Pattern),
    Useless,
    Finished,
}

impl Run<'_, '_> {
    /// Says whether the search is complete, or is left to the total.
    fn search(&mut self) -> Result<bool, Stop> {
        let Self { evaluator, rng, findings, .. } = self;
        findings.book("start", evaluator, |evaluator| find_footing(evaluator, rng))?;
        let (dimension, shape) = (evaluator.dimension(), evaluator.shape());
        let is_small_fit =
            matches!(shape.objective(), Objective::Residuals(_)) && dimension <= SMALL_FIT;
        let precision =
            findings.book("start", evaluator, |e| Precision::measure(e, rng, !is_small_fit))?;
        precision.note(findings);
        let mut start = evaluator.context().to_vec();
        let dense = || Pattern::new(dimension, (0..shape.width()).map(|_| 0..dimension));
        let first = if is_small_fit { Some(dense()) } else { self.find_pattern(true)? };
        let Some(mut pattern) = first else { return Ok(false) };
        loop {
            match self.campaign(&pattern, start, precision)? {
                End::Outdated(newer) => pattern = newer,
                End::Useless => return Ok(false),
                End::Finished => return Ok(true),
            }
            start = self.evaluator.best_point().to_vec();
        }
    }

    fn find_pattern(&mut self, is_first: bool) -> Result<Option<Pattern>, Stop> {
        let mut outputs = Outputs::default();
        let share = if is_first { FIRST_SHARE } else { CHECK_SHARE };
        // Later points are no round numbers, and a contact may hold only right there.
        outputs.nearby = is_first;
        outputs.allowance = (share * self.evaluator.remaining() as f64) as u64;
        self.findings
            .book("pattern", self.evaluator, |evaluator| outputs.pattern(evaluator, self.rng))
    }

    fn campaign(
        &mut self,
        pattern: &Pattern,
        start: Vec<f64>,
        precision: Precision,
    ) -> Result<End, Stop> {
        let Some(row) = self.row_at(&start)? else { return Ok(End::Useless) };
        let blocks = Blocks::new(pattern, self.evaluator.bounds(), self.evaluator.shape());
        let archive = Archive::new(&blocks, start, row, precision.error);
        let Some(mut campaign) =
            Campaign::new(self.auto, &blocks, archive, precision, self.evaluator.remaining())
        else {
            return Ok(End::Useless);
        };
        self.campaigns += 1;
        let members = |block| blocks.variables[blocks.variables_of(block)].to_vec();
        self.findings.groups =
            Groups::new(pattern.dimension(), (0..blocks.count()).map(members).collect()).ok();
        let can_grow = pattern.entries() < pattern.dimension() * pattern.outputs();
        let mut had_settled = false;
        self.next_check = CHECK_GROWTH * self.evaluator.evaluations();
        while !campaign.is_finished() {
            campaign.take_turn(self.evaluator, self.rng, self.findings)?;
            // A descent may have ended only because a link is missing.
            let has_just_settled =
                campaign.has_settled() && !std::mem::replace(&mut had_settled, true);
            let is_due = has_just_settled || self.evaluator.evaluations() >= self.next_check;
            // Jitter without a pattern is no surprise.
            let surprised =
                std::mem::take(&mut campaign.archive.surprised) && precision.jitter == 0.0;
            if can_grow
                && (is_due || surprised)
                && let Some(grown) = self.check(pattern, &campaign.archive.point)?
            {
                self.unexplained = 0;
                return Ok(End::Outdated(grown));
            }
            if surprised {
                self.unexplained += 1;
                return Ok(if self.unexplained < MOST_UNEXPLAINED {
                    End::Outdated(pattern.clone())
                } else {
                    End::Useless
                });
            }
        }
        Ok(End::Finished)
    }

    /// The outputs at a point that has been valid. A failure may be by chance, so it tries again.
    fn row_at(&mut self, point: &[f64]) -> Result<Option<Vec<f64>>, Stop> {
        const TRIES: usize = 5;
        let mut row = Vec::new();
        for _ in 0..TRIES {
            if self
                .findings
                .book("start", self.evaluator, |e| e.evaluate_row(point, &mut row))?
                .is_finite()
            {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    /// The pattern with the links that it lacks at a point, if it lacks any.
    fn check(&mut self, pattern: &Pattern, point: &[f64]) -> Result<Option<Pattern>, Stop> {
        self.evaluator.set_context(point, f64::INFINITY);
        let found = self.find_pattern(false)?;
        self.next_check = CHECK_GROWTH * self.evaluator.evaluations();
        // An output may seem to read everything only because it was too dear to resolve.
        let is_sure = CHECK_SHARE * self.evaluator.remaining() as f64 >= point.len() as f64;
        let found = found
            .map(|found| found.only(|output| is_sure || found.reads(output).len() < point.len()));
        Ok(found
            .map(|found| pattern.union(&found))
            .filter(|both| both.entries() > pattern.entries()))
    }
}
