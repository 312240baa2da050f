//! A problem that wraps another keeps all that the other can do.

use lsgo_bench::{Imperfect, Imperfections, Noisy};
use lsgo_core::{Bounds, Concurrency, Failure, Pattern, Problem, SearchSpace, WithBounds};
use ndarray::{ArrayView2, array};

/// No method gives what its default would.
struct Telltale(Bounds);

impl Problem for Telltale {
    fn bounds(&self) -> &Bounds {
        &self.0
    }

    fn value(&self, _: &[f64]) -> Result<f64, Failure> {
        Ok(1.0)
    }

    fn await_value(&self, _: &[f64], stopping: &dyn Fn() -> bool) -> Result<f64, Failure> {
        Ok(if stopping() { 2.0 } else { 1.0 })
    }

    fn values(&self, points: ArrayView2<'_, f64>, values: &mut [f64]) -> Result<(), Failure> {
        values.fill(3.0 + points[[0, 1]]);
        Ok(())
    }

    fn pattern(&self) -> Option<Pattern> {
        Some(Pattern::new(2, [[1]]))
    }

    fn concurrency(&self) -> Concurrency {
        Concurrency::Batch
    }

    fn observe(&self, value: f64, _: u64) -> f64 {
        -value
    }
}

#[test]
fn every_wrapper_hands_every_method_on() {
    let inner = Telltale(Bounds::uniform(2, 0.0, 1.0).unwrap());
    let mut rounding = Imperfections::default();
    rounding.point_decimals = Some(3);
    let wrappers: [&dyn Problem; 5] = [
        &Noisy::additive(&inner, 0.0).unwrap(),
        &Imperfect::new(&inner, Imperfections::default()).unwrap(),
        &Imperfect::new(&inner, rounding).unwrap(),
        &SearchSpace::new(&inner, None).unwrap(),
        &WithBounds::new(&inner, inner.0.clone()).unwrap(),
    ];
    for (index, wrapper) in wrappers.into_iter().enumerate() {
        let mut values = [0.0; 2];
        wrapper.values(array![[0.0, 0.0], [1.0, 0.0]].t(), &mut values).unwrap();
        let awaited = wrapper.await_value(&[0.0; 2], &|| true).unwrap();
        assert_eq!((awaited, values, wrapper.observe(5.0, 0)), (2.0, [4.0; 2], -5.0), "{index}");
        assert_eq!(wrapper.pattern().unwrap().reads(0), [1], "{index}");
        assert_eq!(wrapper.concurrency(), Concurrency::Batch, "{index}");
    }
}
