//! A benchmark as its report defines it, before it is laid out for speed.

use lsgo_core::Structure;

/// A function of a shifted vector z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Sphere,
    Elliptic,
    Rastrigin,
    Ackley,
    /// Schwefel's problem 1.2.
    Schwefel,
    /// With its optimum at z = 1.
    Rosenbrock,
    /// Rosenbrock's function of z + 1.
    CentredRosenbrock,
    DixonPrice,
    Griewank,
    /// Schwefel's problem 2.21: the largest magnitude.
    Largest,
    FastFractal,
}

impl Base {
    /// Whether each term reads a coordinate and the one before it.
    pub(crate) fn is_chain(self) -> bool {
        use Base::*;
        matches!(self, Rosenbrock | CentredRosenbrock | DixonPrice | FastFractal)
    }

    /// Half the width of the box, in the CEC suites.
    pub(crate) fn bound(self) -> f64 {
        match self {
            Self::Rastrigin => 5.0,
            Self::Ackley => 32.0,
            Self::Griewank => 600.0,
            Self::FastFractal => 1.0,
            _ => 100.0,
        }
    }

    /// The base of the variables that blocks of this one leave over.
    pub(crate) fn of_the_rest(self) -> Self {
        if matches!(self, Self::Schwefel | Self::Rosenbrock) { Self::Sphere } else { self }
    }

    /// A coordinate of the z at which the value is zero.
    fn optimum(self, index: usize) -> Option<f64> {
        match self {
            Self::Rosenbrock => Some(1.0),
            Self::DixonPrice => Some((0.5f64.powi(index as i32) - 1.0).exp2()),
            Self::FastFractal => None,
            _ => Some(0.0),
        }
    }
}

/// A weighted base function of some shifted variables.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) base: Base,
    pub(crate) variables: Vec<usize>,
    /// One number for each of `variables`.
    pub(crate) shift: Vec<f64>,
    pub(crate) weight: f64,
}

impl Part {
    /// A part of weight 1 that takes its shift from that of the whole problem.
    pub(crate) fn new(base: Base, variables: &[usize], shift: &[f64]) -> Self {
        let shift = variables.iter().map(|&variable| shift[variable]).collect();
        Self { base, variables: variables.to_vec(), shift, weight: 1.0 }
    }
}

/// A square matrix, by rows, which multiplies a column vector.
pub(crate) type Matrix = Vec<Vec<f64>>;

/// A sum of blocks and a rest, on the box from `-bound` to `bound`.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) dimension: usize,
    pub(crate) bound: f64,
    /// Whether the transforms of CEC'2013 apply.
    pub(crate) transforms: bool,
    /// They have one base, and may overlap.
    pub(crate) blocks: Vec<Part>,
    /// A block is rotated by the matrix of its size, if there is one.
    pub(crate) rotations: Vec<Matrix>,
    /// Unrotated, of weight 1, and perhaps empty.
    pub(crate) rest: Part,
}

impl Definition {
    /// One base on all the variables, in their order.
    pub(crate) fn whole(base: Base, shift: &[f64]) -> Self {
        Self {
            dimension: shift.len(),
            bound: base.bound(),
            transforms: false,
            blocks: Vec::new(),
            rotations: Vec::new(),
            rest: Part::new(base, &Vec::from_iter(0..shift.len()), shift),
        }
    }

    /// Unrotated blocks of weight 1, cut one after another from a `permutation` of the variables.
    /// Each shares `overlap` variables with the one before.
    pub(crate) fn in_blocks(
        base: Base,
        shift: &[f64],
        permutation: &[usize],
        sizes: &[usize],
        overlap: usize,
    ) -> Self {
        let mut end = 0_usize;
        let blocks = sizes.iter().map(|size| {
            let start = end.saturating_sub(overlap);
            end = start + size;
            Part::new(base, &permutation[start..end], shift)
        });
        Self {
            dimension: permutation.len(),
            blocks: blocks.collect(),
            rest: Part::new(base.of_the_rest(), &permutation[end..], shift),
            ..Self::whole(base, &[])
        }
    }

    pub(crate) fn rotation(&self, size: usize) -> Option<&Matrix> {
        self.rotations.iter().find(|matrix| matrix.len() == size)
    }

    /// The point at which every part is zero, if the parts agree on one.
    pub(crate) fn optimum(&self) -> Option<Vec<f64>> {
        let mut point = vec![f64::NAN; self.dimension];
        for part in self.blocks.iter().chain([&self.rest]) {
            for (index, (&variable, shift)) in part.variables.iter().zip(&part.shift).enumerate() {
                let wanted = shift + part.base.optimum(index)?;
                let earlier = std::mem::replace(&mut point[variable], wanted);
                if !earlier.is_nan() && earlier != wanted {
                    return None;
                }
            }
        }
        Some(point)
    }

    /// The direct interactions. As in the suites' reports, unrotated Ackley counts as separable.
    pub(crate) fn structure(&self) -> Structure {
        let mut cliques = Vec::new();
        let blocks = self.blocks.iter().map(|b| (b, self.rotation(b.variables.len()).is_some()));
        for (Part { base, variables, .. }, rotated) in blocks.chain([(&self.rest, false)]) {
            if base.is_chain() {
                cliques.extend(variables.windows(2).map(<[usize]>::to_vec));
                if let (Base::FastFractal, &[first, _, .., last]) = (base, &variables[..]) {
                    cliques.push(vec![last, first]);
                }
            } else if rotated || matches!(base, Base::Schwefel | Base::Griewank | Base::Largest) {
                cliques.push(variables.clone());
            }
        }
        cliques.retain(|clique| clique.len() > 1);
        Structure::exact(self.dimension, cliques)
    }
}
