//! How a problem that wraps another hands its methods on.

/// Writes the named methods of [`Problem`](crate::Problem) as calls to an inner problem.
///
/// A wrapper should also deny `clippy::missing_trait_methods`, so that a new method of `Problem`
/// cannot be left to its default unnoticed.
#[doc(hidden)]
#[macro_export]
macro_rules! forward {
    (|$this:ident| $inner:expr => $($method:ident),+) => {
        $($crate::forward!($method, $this, $inner);)+
    };
    (bounds, $this:ident, $inner:expr) => {
        fn bounds(&$this) -> &$crate::Bounds {
            $inner.bounds()
        }
    };
    (value, $this:ident, $inner:expr) => {
        fn value(&$this, point: &[f64]) -> Result<f64, $crate::Failure> {
            $inner.value(point)
        }
    };
    (await_value, $this:ident, $inner:expr) => {
        fn await_value(
            &$this,
            point: &[f64],
            stopping: &dyn Fn() -> bool,
        ) -> Result<f64, $crate::Failure> {
            $inner.await_value(point, stopping)
        }
    };
    (values, $this:ident, $inner:expr) => {
        fn values(
            &$this,
            points: $crate::ndarray::ArrayView2<'_, f64>,
            values: &mut [f64],
        ) -> Result<(), $crate::Failure> {
            $inner.values(points, values)
        }
    };
    (shape, $this:ident, $inner:expr) => {
        fn shape(&$this) -> $crate::Shape {
            $inner.shape()
        }
    };
    (outputs, $this:ident, $inner:expr) => {
        fn outputs(
            &$this,
            points: &[f64],
            rows: &mut [f64],
            stopping: &dyn Fn() -> bool,
        ) -> Result<(), $crate::Failure> {
            $inner.outputs(points, rows, stopping)
        }
    };
    (pattern, $this:ident, $inner:expr) => {
        fn pattern(&$this) -> Option<$crate::Pattern> {
            $inner.pattern()
        }
    };
    (concurrency, $this:ident, $inner:expr) => {
        fn concurrency(&$this) -> $crate::Concurrency {
            $inner.concurrency()
        }
    };
    (partial, $this:ident, $inner:expr) => {
        fn partial(&$this, context: &[f64]) -> Option<Box<dyn $crate::Partial + '_>> {
            $inner.partial(context)
        }
    };
    (observe, $this:ident, $inner:expr) => {
        fn observe(&$this, value: f64, key: u64) -> f64 {
            $inner.observe(value, key)
        }
    };
    (is_noisy, $this:ident, $inner:expr) => {
        fn is_noisy(&$this) -> bool {
            $inner.is_noisy()
        }
    };
    (structure, $this:ident, $inner:expr) => {
        fn structure(&$this) -> Option<$crate::Structure> {
            $inner.structure()
        }
    };
}
