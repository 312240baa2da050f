//! What each operator and function does, to one number or to a row of them.

use lsgo_core::terms::ExactSum;

/// From this many terms on, a sum is exact until it is rounded once. Shorter ones are added from
/// left to right, and anew whenever a term changes.
pub(crate) const LONG_SUM: usize = 32;

/// What the grouping rules need to know of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Exponential,
    Monotone,
    Other,
}

/// An operation on one number.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unary {
    Negate,
    Abs,
    Sqrt,
    /// Any other named function.
    Call(&'static str, fn(f64) -> f64, Shape),
    // The compiler makes the rest from a `Binary` with a constant operand.
    Shift(f64),
    Scale(f64),
    WholePower(i32),
}

/// Wei, Wang and Zong count the inverse trigonometric functions as not monotone.
pub(crate) const FUNCTIONS: [Unary; 27] = [
    Unary::Abs,
    Unary::Sqrt,
    Unary::Call("cbrt", f64::cbrt, Shape::Monotone),
    Unary::Call("exp", f64::exp, Shape::Exponential),
    Unary::Call("ln", f64::ln, Shape::Monotone),
    Unary::Call("log", f64::ln, Shape::Monotone),
    Unary::Call("log2", f64::log2, Shape::Monotone),
    Unary::Call("log10", f64::log10, Shape::Monotone),
    Unary::Call("sin", f64::sin, Shape::Other),
    Unary::Call("cos", f64::cos, Shape::Other),
    Unary::Call("tan", f64::tan, Shape::Other),
    Unary::Call("cot", |y| 1.0 / y.tan(), Shape::Other),
    Unary::Call("sec", |y| 1.0 / y.cos(), Shape::Other),
    Unary::Call("csc", |y| 1.0 / y.sin(), Shape::Other),
    Unary::Call("asin", f64::asin, Shape::Other),
    Unary::Call("acos", f64::acos, Shape::Other),
    Unary::Call("atan", f64::atan, Shape::Other),
    Unary::Call("sinh", f64::sinh, Shape::Monotone),
    Unary::Call("cosh", f64::cosh, Shape::Other),
    Unary::Call("tanh", f64::tanh, Shape::Monotone),
    Unary::Call("asinh", f64::asinh, Shape::Monotone),
    Unary::Call("acosh", f64::acosh, Shape::Monotone),
    Unary::Call("atanh", f64::atanh, Shape::Monotone),
    Unary::Call("floor", f64::floor, Shape::Other),
    Unary::Call("ceil", f64::ceil, Shape::Other),
    Unary::Call("round", f64::round, Shape::Other),
    Unary::Call("sign", |y| if y == 0.0 { 0.0 } else { y.signum() }, Shape::Other),
];

impl Unary {
    /// What it is called, if a formula can name it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Abs => "abs",
            Self::Sqrt => "sqrt",
            Self::Call(name, ..) => name,
            Self::Shift(_) | Self::Scale(_) | Self::WholePower(_) => "",
        }
    }

    #[inline(always)]
    pub(crate) fn apply(self, row: &mut [f64]) {
        match self {
            Self::Negate => map(row, |y| -y),
            Self::Abs => map(row, f64::abs),
            Self::Sqrt => map(row, f64::sqrt),
            Self::Call(_, function, _) => map(row, function),
            Self::Shift(constant) => map(row, |y| y + constant),
            Self::Scale(constant) => map(row, |y| y * constant),
            Self::WholePower(2) => map(row, |y| y * y),
            Self::WholePower(3) => map(row, |y| y * y * y),
            Self::WholePower(4) => map(row, |y| (y * y) * (y * y)),
            Self::WholePower(exponent) => map(row, |y| whole_power(y, exponent)),
        }
    }
}

/// An operation on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
    Min,
    Max,
    Atan2,
    Hypot,
}

pub(crate) const BINARY_FUNCTIONS: [(&str, Binary); 6] = [
    ("min", Binary::Min),
    ("max", Binary::Max),
    ("pow", Binary::Power),
    ("mod", Binary::Modulo),
    ("atan2", Binary::Atan2),
    ("hypot", Binary::Hypot),
];

impl Binary {
    /// Leaves the results in `left`.
    #[inline(always)]
    pub(crate) fn apply(self, left: &mut [f64], right: &[f64]) {
        match self {
            Self::Add => zip(left, right, |a, b| a + b),
            Self::Subtract => zip(left, right, |a, b| a - b),
            Self::Multiply => zip(left, right, |a, b| a * b),
            Self::Divide => zip(left, right, |a, b| a / b),
            Self::FloorDivide => zip(left, right, |a, b| (a / b).floor()),
            Self::Modulo => zip(left, right, modulo),
            Self::Power => zip(left, right, f64::powf),
            Self::Min => zip(left, right, min),
            Self::Max => zip(left, right, max),
            Self::Atan2 => zip(left, right, f64::atan2),
            Self::Hypot => zip(left, right, f64::hypot),
        }
    }
}

/// How the terms of a range become one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fold {
    Sum,
    Product,
    Min,
    Max,
}

pub(crate) const FOLDS: [(&str, Fold); 4] =
    [("sum", Fold::Sum), ("prod", Fold::Product), ("min", Fold::Min), ("max", Fold::Max)];

impl Fold {
    #[inline]
    pub(crate) fn apply(self, terms: &[f64]) -> f64 {
        let each = terms.iter().copied();
        match self {
            Self::Sum if terms.len() >= LONG_SUM => ExactSum::of(terms),
            Self::Sum => each.fold(0.0, |sum, term| sum + term),
            Self::Product => each.product(),
            Self::Min => each.fold(f64::INFINITY, min),
            Self::Max => each.fold(f64::NEG_INFINITY, max),
        }
    }
}

#[inline(always)]
fn map(row: &mut [f64], function: impl Fn(f64) -> f64) {
    for y in row {
        *y = function(*y);
    }
}

#[inline(always)]
fn zip(left: &mut [f64], right: &[f64], function: impl Fn(f64, f64) -> f64) {
    for (a, &b) in left.iter_mut().zip(right) {
        *a = function(*a, b);
    }
}

/// Unlike `f64::min`, it keeps a NaN, so that a point with an undefined term is not taken as good.
#[inline(always)]
fn min(a: f64, b: f64) -> f64 {
    if a <= b || a.is_nan() { a } else { b }
}

#[inline(always)]
fn max(a: f64, b: f64) -> f64 {
    if a >= b || a.is_nan() { a } else { b }
}

/// The remainder with the sign of the divisor, so that `(i - 1) % n` wraps round.
fn modulo(a: f64, b: f64) -> f64 {
    let remainder = a % b;
    if remainder != 0.0 && (remainder < 0.0) != (b < 0.0) { remainder + b } else { remainder }
}

/// By repeated squaring. `f64::powi` does not promise the same bits from call to call.
#[inline(always)]
fn whole_power(base: f64, exponent: i32) -> f64 {
    let (mut power, mut square, mut bits) = (1.0, base, exponent.unsigned_abs());
    while bits > 0 {
        power *= if bits & 1 == 1 { square } else { 1.0 };
        square *= square;
        bits >>= 1;
    }
    if exponent < 0 { 1.0 / power } else { power }
}
