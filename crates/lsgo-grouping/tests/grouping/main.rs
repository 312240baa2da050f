//! The methods against published figures, generated problems and awkward objectives.

mod awkward;
mod generated;
mod layered;
mod measures;
mod outputs;
mod published;
mod regrouping;

use lsgo_core::{Evaluator, Problem, Rng};
use lsgo_grouping::{Ccvil, Decomposition, Dg, Dg2, Erdg, Gdg, Grouper, Rdg, Xdg};

/// Every method that probes.
fn methods() -> Vec<(&'static str, Box<dyn Grouper>)> {
    let (mut rdg3, mut ccvil) = (Rdg::default(), Ccvil::default());
    rdg3.size_limit = Some(5);
    ccvil.max_learning_cycles = 12;
    vec![
        ("dg", Box::new(Dg::default())),
        ("xdg", Box::new(Xdg::default())),
        ("gdg", Box::new(Gdg::default())),
        ("dg2", Box::new(Dg2::default())),
        ("rdg2", Box::new(Rdg::default())),
        ("rdg3", Box::new(rdg3)),
        ("erdg", Box::new(Erdg::default())),
        ("ccvil", Box::new(ccvil)),
    ]
}

/// What `method` finds and spends. It must keep to its stated cost and put the context back.
fn decompose(method: &dyn Grouper, problem: &dyn Problem) -> (Decomposition, u64) {
    let mut evaluator = Evaluator::new(problem, u64::MAX);
    let found = method.decompose(&mut evaluator, &mut Rng::new(1), None).unwrap();
    let (dimension, spent) = (evaluator.dimension(), evaluator.evaluations());
    assert!(method.cost(dimension).contains(&spent), "{spent} at n = {dimension}");
    assert_eq!(evaluator.context(), problem.bounds().centre());
    assert_eq!(found.groups.dimension(), dimension);
    (found, spent)
}
