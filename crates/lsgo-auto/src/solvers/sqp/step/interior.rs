//! Solves a step's program with Clarabel, a sparse interior-point method (Goulart and Chen, 2024).
//! Its time follows the number of entries, however many constraints bind.

use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use clarabel::algebra::CscMatrix;
use clarabel::solver::SupportedConeT::{NonnegativeConeT, ZeroConeT};
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolution, DefaultSolver, IPSolver, SolverStatus,
};

use super::program::{Matrices, Program, Solution};
use lsgo_numerics::vector::largest;

/// Relative to the step, which is scaled to about 1.
const TOLERANCE: f64 = 1e-10;

/// `size` is a guess at the step's largest entry. `None` if the solver fails.
pub(super) fn solve(matrices: Matrices<'_>, program: &Program, size: f64) -> Option<Solution> {
    let Matrices { curvature, slopes, norms, inequalities, alarm } = matrices;
    let (variables, count) = (program.gradient.len(), norms.len());
    debug_assert!(program.prices.len() == count && inequalities <= count);
    // The unknowns are the step over `size`, and then the slacks. The cost is over `unit`.
    let stiffest = curvature.diagonal().into_iter().fold(0.0, f64::max);
    let unit = size * largest(&program.gradient).max(1e-6 * size * stiffest);
    let mut costs: Vec<f64> = program.gradient.iter().map(|slope| slope * size / unit).collect();
    let (mut rows, mut constants) = (Triplets::default(), Vec::new());

    let reach = program.limits.iter().fold(0.0, |most: f64, (down, up)| most.max(-down).max(*up));
    let in_reach = |k: usize| {
        let most = slopes.row(k).1.iter().map(|slope| reach * slope.abs()).sum::<f64>();
        norms[k] > 0.0 && (k >= inequalities || program.constants[k] + most > 0.0)
    };
    let kept: Vec<usize> =
        (inequalities..count).chain(0..inequalities).filter(|&k| in_reach(k)).collect();
    for (row, &k) in kept.iter().enumerate() {
        let (columns, entries) = slopes.row(k);
        columns
            .iter()
            .zip(entries)
            .for_each(|(&i, entry)| rows.push(row, i as usize, entry / norms[k]));
        constants.push(-program.constants[k] / (norms[k] * size));
        for sign in [-1.0, 1.0].into_iter().take(if k < inequalities { 1 } else { 2 }) {
            rows.push(row, costs.len(), sign);
            costs.push(program.prices[k] * norms[k] * size / unit);
        }
    }
    let limits = program.limits.iter().enumerate();
    let limits = limits.flat_map(|(i, (down, up))| [(i, 1.0, up / size), (i, -1.0, -down / size)]);
    for (unknown, sign, limit) in limits.chain((variables..costs.len()).map(|i| (i, -1.0, 0.0))) {
        rows.push(constants.len(), unknown, sign);
        constants.push(limit.min(1e4));
    }
    let mut hessian = Triplets::default();
    let upper_half =
        curvature.entries().into_iter().filter(|&(i, j, entry)| i <= j && entry != 0.0);
    upper_half.for_each(|(i, j, entry)| hessian.push(i, j, entry * size * size / unit));

    let equalities = kept.iter().filter(|&&k| k >= inequalities).count();
    let cones = [ZeroConeT(equalities), NonnegativeConeT(constants.len() - equalities)];
    let settings = DefaultSettings {
        verbose: false,
        tol_feas: TOLERANCE,
        tol_gap_abs: TOLERANCE,
        tol_gap_rel: TOLERANCE,
        presolve_enable: false,
        // Another crate in the build may switch on a solver with other bits.
        direct_solve_method: "qdldl".to_owned(),
        ..DefaultSettings::default()
    };
    let hessian = hessian.into_matrix(costs.len(), costs.len());
    let rows = rows.into_matrix(constants.len(), costs.len());
    let found = watched(alarm, move |is_wanted| {
        let mut solver =
            DefaultSolver::new(&hessian, &costs, &rows, &constants, &cones, settings).ok()?;
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| !is_wanted());
        solver.solve();
        Some(solver.solution)
    })?;
    // The program always has a solution, and an answer short of the tolerance is still a step to try.
    use SolverStatus::{AlmostSolved, InsufficientProgress, MaxIterations, Solved};
    if !matches!(found.status, Solved | AlmostSolved | MaxIterations | InsufficientProgress) {
        return None;
    }
    let mut multipliers = vec![0.0; count + 2 * variables];
    let places = kept.iter().copied().chain(count..count + 2 * variables);
    for (row, k) in places.enumerate() {
        let binds = row < equalities || found.z[row] > found.s[row];
        multipliers[k] =
            if binds { found.z[row] * unit / (size * norms.get(k).unwrap_or(&1.0)) } else { 0.0 };
    }
    let step: Vec<f64> = found.x[..variables].iter().map(|entry| entry * size).collect();
    step.iter().chain(&multipliers).all(|x| x.is_finite()).then_some(Solution { step, multipliers })
}

/// Does the `work` on a thread of its own, and leaves it there when the `alarm` rings: a single
/// factorisation can take many seconds. The work can ask whether it is still wanted.
fn watched(
    alarm: &dyn Fn() -> bool,
    work: impl FnOnce(Box<dyn Fn() -> bool + Send + Sync>) -> Option<DefaultSolution<f64>>
    + Send
    + 'static,
) -> Option<DefaultSolution<f64>> {
    let (waiter, (send, receive)) = (Arc::new(()), channel());
    let watcher = Arc::downgrade(&waiter);
    let is_wanted = Box::new(move || watcher.strong_count() > 0);
    std::thread::Builder::new().spawn(move || drop(send.send(work(is_wanted)))).ok()?;
    loop {
        match receive.recv_timeout(Duration::from_millis(50)) {
            Err(RecvTimeoutError::Timeout) if !alarm() => {}
            outcome => return outcome.ok().flatten(),
        }
    }
}

#[derive(Default)]
struct Triplets {
    rows: Vec<usize>,
    columns: Vec<usize>,
    entries: Vec<f64>,
}

impl Triplets {
    fn push(&mut self, row: usize, column: usize, entry: f64) {
        self.rows.push(row);
        self.columns.push(column);
        self.entries.push(entry);
    }

    fn into_matrix(self, height: usize, width: usize) -> CscMatrix<f64> {
        CscMatrix::new_from_triplets(height, width, self.rows, self.columns, self.entries)
    }
}
