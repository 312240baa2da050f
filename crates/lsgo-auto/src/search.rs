//! The course of a run of `auto`.

use lsgo_core::{Evaluator, Findings, Groups, Rng, Stop};

use crate::layout::Layout;
use crate::precision::Gauge;
use crate::probing::Probing;
use crate::region::Region;
use crate::schedule::Schedule;
use crate::settings::Auto;
use crate::start;
use crate::tuning::averaging::{COLD_STEP, WARM_STEP};
use crate::tuning::start::{CHECK_GAP, CHECK_GROWTH};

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
    /// Finds a valid point, and learns the scale, the precision and the structure there.
    fn begin(
        auto: Auto,
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        groups: Option<&Groups>,
        findings: &mut Findings,
    ) -> Result<Self, Stop> {
        let step = if evaluator.context_value().is_finite() { WARM_STEP } else { COLD_STEP };
        let region = findings.book("start", evaluator, |e| match start::find_footing(e, rng)? {
            true => Region::measure(e),
            false => Ok(Region::uncut(e.bounds())),
        })?;
        let mut gauge = Gauge::new(evaluator.context_value(), auto.pays);
        if auto.noise {
            gauge.measure(evaluator, region.bounds(), rng, findings)?;
        }

        let (mut layout, mut probing) = (Layout::unknown(evaluator), None);
        if let Some(groups) = groups {
            layout = Layout::given(evaluator, groups);
            findings.groups = Some(groups.clone());
        } else if auto.probing && Probing::is_affordable(evaluator) {
            layout = layout.scattered();
            let probing = probing.insert(Probing::new(evaluator, auto.batch));
            probing.run(&mut layout, region.bounds(), evaluator, rng, findings)?;
        }
        findings.book("start", evaluator, |e| start::go_to_best(e, &region))?;

        let mut schedule = Schedule::new(auto, step);
        schedule.arrange(&layout, evaluator);
        Ok(Self { auto, region, gauge, layout, probing, schedule })
    }

    fn go_on(
        &mut self,
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let mut next_check = 2 * evaluator.evaluations();
        loop {
            let visited = self.schedule.visit(&self.region, evaluator, rng, findings);
            if evaluator.precision().flaw().is_some() {
                evaluator.recommend_context();
            }
            if self.region.follow(evaluator.context(), visited?) {
                self.schedule.forget();
                self.schedule.arrange(&self.layout, evaluator);
            }

            let checking = evaluator.evaluations() >= next_check;
            if checking {
                next_check =
                    evaluator.evaluations() * (CHECK_GROWTH + 1) / CHECK_GROWTH + CHECK_GAP;
            }
            if self.auto.noise && (checking || self.gauge.is_due(evaluator)) {
                self.gauge.measure(evaluator, self.region.bounds(), rng, findings)?;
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
}
