use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lsgo_core::{Evaluator, Failure, Function, Journal, Options, Progress, Recall, Stop};

use crate::{cube, sphere, wander};

#[derive(Default)]
struct Notebook(Mutex<HashMap<u64, (u64, f64)>>);

impl Journal for Notebook {
    fn recall(&self, index: u64, point_hash: u64) -> Result<Recall, Failure> {
        Ok(match self.0.lock().unwrap().get(&index) {
            Some(&(hash, value)) if hash == point_hash => Recall::Known(value),
            Some(_) => Recall::Diverged,
            None => Recall::Unknown,
        })
    }

    fn record(&self, first: u64, point_hashes: &[u64], values: &[f64]) -> Result<(), Failure> {
        for (index, (&hash, &value)) in (first..).zip(point_hashes.iter().zip(values)) {
            assert!(self.0.lock().unwrap().insert(index, (hash, value)).is_none());
        }
        Ok(())
    }

    fn checkpoint(&self, _: &Progress<'_>) -> Result<(), Failure> {
        Ok(())
    }
}

#[test]
fn a_replay_pays_only_for_what_is_missing() {
    let (calls, notebook) = (AtomicU64::new(0), Notebook::default());
    let problem = Function::new(cube(6), |x| {
        calls.fetch_add(1, Relaxed);
        sphere(x)
    });
    let run = |budget, seed| {
        let mut options = Options::default();
        options.journal = Some(&notebook);
        let mut evaluator = Evaluator::with_options(&problem, budget, options);
        (wander(&mut evaluator, seed), evaluator.best_value())
    };
    run(40, 1);
    notebook.0.lock().unwrap().remove(&37);
    let (_, resumed) = run(100, 1);
    assert_eq!(calls.load(Relaxed), 101);

    let mut unbroken = Evaluator::new(&problem, 100);
    wander(&mut unbroken, 1);
    assert_eq!(resumed, unbroken.best_value());
    assert!(matches!(run(100, 2).0, Stop::Diverged));
}
