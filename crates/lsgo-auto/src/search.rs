//! The course of a run of `auto`.

use lsgo_core::{Evaluator, Findings, Groups, Rng, Stop};

use crate::layout::Layout;
use crate::precision::Gauge;
use crate::probing::Probing;
use crate::region::Region;
use crate::schedule::Schedule;
use crate::settings::Auto;
use crate::slide::slide;
use crate::start;
use crate::tuning::averaging::{COLD_STEP, WARM_STEP};
use crate::tuning::start::{CHECK_GAP, CHECK_GROWTH};
use crate::tuning::{model, opening};

/// Searches until the evaluator stops it. A context with a valid value is the user's start point.
pub(crate) fn search(
    auto: Auto,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    groups: Option<&Groups>,
    findings: &mut Findings,
) -> Result<(), Stop> {
    evaluator.retry_failures();
    Search::begin(auto, evaluator, rng, groups, findings)?.go_on(evaluator, rng, findings)
}

struct Search<'p> {
    auto: Auto,
    region: Region<'p>,
    gauge: Gauge,
    layout: Layout,
    /// `None` if the groups are given.
    probing: Option<Probing>,
    schedule: Schedule,
}

impl<'p> Search<'p> {
    /// Finds a valid point, descends from it, and learns the scale, the precision and the structure.
    fn begin(
        auto: Auto,
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        groups: Option<&Groups>,
        findings: &mut Findings,
    ) -> Result<Self, Stop> {
        let auto = Auto { warm: evaluator.context_value().is_finite(), ..auto };
        let region = findings.book("start", evaluator, |e| start::begin(e, rng))?;
        let layout = match groups {
            Some(groups) => Layout::given(evaluator, groups),
            None => Layout::unknown(evaluator),
        };
        findings.groups = groups.cloned();
        let mut schedule = Schedule::new(auto, if auto.warm { WARM_STEP } else { COLD_STEP });
        schedule.arrange(&layout, evaluator);
        let gauge = Gauge::new(evaluator.context_value(), auto.pays);
        let mut search = Self { auto, region, gauge, layout, probing: None, schedule };

        let (before_measuring, before_probing) = opening_lengths(evaluator.dimension(), auto.batch);
        search.open(before_measuring, evaluator, rng, findings)?;
        search.measure(evaluator, rng, findings)?;
        if groups.is_none() && auto.opening && auto.cmaes {
            let bounds = search.region.bounds();
            findings.book("local CMA-ES", evaluator, |e| slide(e, bounds, auto.batch, rng))?;
        }
        search.open(before_probing, evaluator, rng, findings)?;
        if groups.is_none() && auto.probing && Probing::is_affordable(evaluator) {
            search.layout = Layout::unknown(evaluator).scattered();
            let probing = search.probing.insert(Probing::new(evaluator, auto.batch));
            probing.run(&mut search.layout, search.region.bounds(), evaluator, rng, findings)?;
            search.schedule.arrange(&search.layout, evaluator);
        }
        findings.book("start", evaluator, |e| start::go_to_best(e, &search.region, auto.warm))?;
        Ok(search)
    }

    /// Goes on with the first descent, `until` the run has asked for so many points.
    fn open(
        &mut self,
        until: u64,
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let mut checked = evaluator.evaluations();
        while evaluator.requests() < until && self.schedule.is_opening(evaluator) {
            self.visit(evaluator, rng, findings)?;
            let checking = evaluator.evaluations() >= checked + opening::CHECK_GAP;
            if checking || self.gauge.is_due(evaluator) {
                checked = evaluator.evaluations();
                self.measure(evaluator, rng, findings)?;
            }
        }
        Ok(())
    }

    fn go_on(
        &mut self,
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let mut next_check = check_after(evaluator.evaluations());
        loop {
            self.visit(evaluator, rng, findings)?;
            let checking = evaluator.evaluations() >= next_check;
            if checking {
                next_check = check_after(evaluator.evaluations());
            }
            if checking || self.gauge.is_due(evaluator) {
                self.measure(evaluator, rng, findings)?;
            }
            // An error hides much more than round-off does, so then probing does not wait for a check.
            if (checking || evaluator.precision().flaw().is_some())
                && let Some(probing) = &mut self.probing
                && probing.is_due(&self.layout, evaluator)
                && probing.run(&mut self.layout, self.region.bounds(), evaluator, rng, findings)?
            {
                self.schedule.arrange(&self.layout, evaluator);
            }
        }
    }

    fn visit(
        &mut self,
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let visited = self.schedule.visit(&self.region, evaluator, rng, findings);
        if evaluator.precision().flaw().is_some() {
            evaluator.recommend_context();
        }
        if self.region.follow(evaluator.context(), visited?) {
            self.schedule.forget();
            self.schedule.arrange(&self.layout, evaluator);
        }
        Ok(())
    }

    fn measure(
        &mut self,
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        if self.auto.noise {
            self.gauge.measure(evaluator, self.region.bounds(), rng, findings)?;
        }
        Ok(())
    }
}

/// The evaluations of the first descent before the error is measured, and before probing. A small
/// problem's model takes no differences, and gains little from groups, so both can wait. Nor do
/// groups save rounds if a whole gradient fits in one batch.
fn opening_lengths(dimension: usize, batch: usize) -> (u64, u64) {
    let n = dimension as u64;
    if dimension < batch {
        (0, u64::MAX)
    } else if dimension <= model::MOST_VARIABLES {
        (opening::UNMEASURED * n, u64::MAX)
    } else {
        let (least, most) = opening::UNPROBED_RANGE;
        (0, (opening::UNPROBED / batch.max(1) as u64).clamp(least * n, most * n))
    }
}

fn check_after(evaluations: u64) -> u64 {
    evaluations * (CHECK_GROWTH + 1) / CHECK_GROWTH + CHECK_GAP
}
