//! The course of a run of `auto`.

use lsgo_core::{Evaluator, Findings, Groups, Rng, Stop};

use crate::layout::Layout;
use crate::noise;
use crate::probing::Probing;
use crate::schedule::Schedule;
use crate::settings::Auto;
use crate::tuning::noise::{COLD_STEP, LATE_STEP, WARM_STEP};
use crate::tuning::start::{CHECK_GAP, CHECK_GROWTH, REACH, RETRY_REACH};

/// Searches until the evaluator stops it. A context with a valid value is the user's start point.
pub(crate) fn search(
    auto: Auto,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    groups: Option<&Groups>,
    findings: &mut Findings,
) -> Result<(), Stop> {
    let started = evaluator.context_value().is_finite();
    findings.book("start", evaluator, |evaluator| find_footing(evaluator, rng))?;
    check_for_noise(auto, evaluator, rng, findings, if started { WARM_STEP } else { COLD_STEP })?;

    let mut layout = Layout::unknown(evaluator);
    let mut probing = Probing::new(evaluator);
    if let Some(groups) = groups {
        layout = Layout::given(evaluator, groups);
        findings.groups = Some(groups.clone());
    } else if auto.probing && Probing::is_affordable(evaluator) {
        layout = layout.scattered();
        probing.run(&mut layout, evaluator, rng, findings)?;
    }
    let centre = evaluator.bounds().centre();
    findings.book("start", evaluator, |evaluator| evaluator.evaluate_point(&centre))?;
    let (best, value) = (evaluator.best_point().to_vec(), evaluator.best_value());
    evaluator.set_context(&best, value);

    let mut schedule = Schedule::default();
    schedule.arrange(auto, &layout);
    let mut next_check = 2 * evaluator.evaluations();
    loop {
        schedule.visit(evaluator, rng, findings)?;
        if evaluator.evaluations() >= next_check {
            next_check =
                evaluator.evaluations() + evaluator.evaluations() / CHECK_GROWTH + CHECK_GAP;
            check_for_noise(auto, evaluator, rng, findings, LATE_STEP)?;
            if groups.is_none()
                && probing.is_due(&layout, evaluator)
                && probing.run(&mut layout, evaluator, rng, findings)?
            {
                schedule.arrange(auto, &layout);
            }
        }
    }
}

/// Gives the context a valid value. Unless it has one, it moves to a random point near the centre:
/// the centre itself is often a point of symmetry, where interactions vanish.
pub(crate) fn find_footing(evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
    let bounds = evaluator.bounds();
    let (mut point, mut reach) = (bounds.centre(), REACH);
    while !evaluator.context_value().is_finite() {
        // If valid points are rare, some boxes are off centre, where a whole region may be valid.
        let middle = if reach > REACH { rng.between(reach - 0.5, 0.5 - reach) } else { 0.0 };
        for (i, x) in point.iter_mut().enumerate() {
            *x = bounds.middle(i) + (middle + rng.between(-reach, reach)) * bounds.width(i);
        }
        evaluator.set_context(&point, f64::INFINITY);
        evaluator.evaluate_context()?;
        reach = rng.between(RETRY_REACH.0, RETRY_REACH.1).min(0.5);
    }
    Ok(())
}

/// Returns only if the context's value repeats. Otherwise the rest of the run is a noisy search.
fn check_for_noise(
    auto: Auto,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    findings: &mut Findings,
    step: f64,
) -> Result<(), Stop> {
    if auto.noise {
        findings.noise = findings.book("noise checks", evaluator, noise::detect)?;
    }
    if findings.noise.is_none() {
        return Ok(());
    }
    findings.groups = None;
    findings.book("noisy search", evaluator, |evaluator| noise::search(evaluator, rng, step))
}
