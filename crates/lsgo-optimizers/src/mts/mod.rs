//! MTS-LS1, the first local search of multiple trajectory search (Tseng and Chen, 2008), and the
//! forms that it takes in MOS and in SHADE-ILS.
//!
//! Steps are shares of each variable's interval, so that intervals may differ. The second move is
//! also tried when a bound blocks the first, or when neither point has a valid value.

mod ranked;
mod sweeping;

use lsgo_core::{Changes, Stop, Subproblem};

pub use ranked::RankedMts;
pub use sweeping::Mts;

/// A smaller step starts again. It is the paper's 10⁻¹⁵ on an interval of ±100.
const SMALLEST_STEP: f64 = 5e-18;

/// Moves the base, which is the subproblem's best point, in one variable: `down` if that gains, and
/// `up` if that gains and `down` loses. Returns the gain.
fn probe(
    f: &mut Subproblem<'_>,
    changes: &mut Changes,
    variable: usize,
    [down, up]: [f64; 2],
) -> Result<f64, Stop> {
    let (x, before, width) = (f.base()[variable], f.best_value(), f.bounds().width(variable));
    let blocked = x == f.bounds().lower()[variable];
    for &share in &[-down, up][usize::from(blocked)..] {
        let trial = f.bounds().clamp(variable, x + share * width);
        changes.clear();
        changes.push([(variable, trial)]);
        let value = f.evaluate_changes(changes)?[0];
        if value < before {
            f.move_base(variable, trial);
            return Ok(if before.is_finite() { before - value } else { f64::MIN_POSITIVE });
        }
        if value == before && value.is_finite() {
            break;
        }
    }
    Ok(0.0)
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Evaluator, Function};

    use super::*;

    #[test]
    fn a_step_down_comes_before_half_a_step_up() {
        let bounds = Bounds::uniform(1, 0.0, 10.0).unwrap();
        let problem = Function::new(bounds, |x| (x[0] - 5.0).abs());
        // From, to, gain and evaluations, with a step of 2.
        for (from, to, gain, cost) in [
            (8.0, 6.0, 2.0, 1),
            (6.0, 6.0, 0.0, 1),
            (3.0, 4.0, 1.0, 2),
            (5.0, 5.0, 0.0, 2),
            (0.0, 1.0, 1.0, 1),
        ] {
            let mut evaluator = Evaluator::new(&problem, 10);
            evaluator.set_context(&[from], (from - 5.0_f64).abs());
            let f = &mut evaluator.subproblem(&[0]);
            let gained = probe(f, &mut Changes::new(), 0, [0.2, 0.1]).unwrap();
            assert_eq!((f.base()[0], gained, f.evaluations()), (to, gain, cost));
        }
    }
}
