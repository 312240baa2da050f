//! What one output adds to the value that is minimised.

use lsgo_core::{Objective, Shape};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Term,
    Residual,
    Constraint(Penalty),
}

/// A constraint's part of an augmented Lagrangian: μm + ρm²/2 for a miss m.
///
/// An inequality has a slack s > 0, which is part of its miss and adds −τ ln s. The slack
/// is always the best one, so that the whole is smooth (Liu, Dai and Huang, 2022).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Penalty {
    pub(crate) is_equality: bool,
    /// μ
    pub(crate) multiplier: f64,
    /// ρ
    pub(crate) stiffness: f64,
    /// τ
    pub(crate) barrier: f64,
}

impl Role {
    pub(crate) fn of(output: usize, shape: Shape) -> Self {
        if shape.constraints().contains(&output) {
            let penalty = Penalty::new(shape.equalities().contains(&output));
            return Self::Constraint(Penalty { barrier: 1.0, ..penalty });
        }
        if matches!(shape.objective(), Objective::Residuals(_)) {
            Self::Residual
        } else {
            Self::Term
        }
    }

    #[inline]
    pub(crate) fn share(self, output: f64) -> f64 {
        match self {
            Self::Term => output,
            Self::Residual => output * output,
            Self::Constraint(penalty) => penalty.share(output),
        }
    }

    /// The first and the second derivative of the [`share`](Self::share).
    #[inline]
    pub(crate) fn weights(self, output: f64) -> (f64, f64) {
        match self {
            Self::Term => (1.0, 0.0),
            Self::Residual => (2.0 * output, 2.0),
            Self::Constraint(penalty) => penalty.force(output),
        }
    }
}

impl Penalty {
    /// Without a multiplier or a barrier.
    pub(crate) fn new(is_equality: bool) -> Self {
        Self { is_equality, multiplier: 0.0, stiffness: 1.0, barrier: 0.0 }
    }

    /// The force against the output, which is the next multiplier, and its derivative.
    pub(crate) fn force(self, output: f64) -> (f64, f64) {
        let pull = self.multiplier + self.stiffness * output;
        if self.is_equality || self.barrier == 0.0 {
            return if pull < 0.0 && !self.is_equality {
                (0.0, 0.0)
            } else {
                (pull, self.stiffness)
            };
        }
        let product = self.barrier * self.stiffness;
        let root = (pull * pull + 4.0 * product).sqrt();
        // The two forms are equal, and each is free of cancellation on its side.
        let force = if pull > 0.0 { (root + pull) / 2.0 } else { 2.0 * product / (root - pull) };
        (force, self.stiffness * force / root)
    }

    /// The output and its slack together, which the rounds drive to 0.
    pub(crate) fn miss(self, output: f64) -> f64 {
        if self.is_equality {
            output
        } else if self.barrier == 0.0 {
            output.max(-self.multiplier / self.stiffness)
        } else {
            (self.force(output).0 - self.multiplier) / self.stiffness
        }
    }

    #[inline]
    pub(crate) fn share(self, output: f64) -> f64 {
        let miss = self.miss(output);
        let share = miss * (self.multiplier + self.stiffness * miss / 2.0);
        // The slack is τ over the force.
        if self.is_equality || self.barrier == 0.0 {
            share
        } else {
            share + self.barrier * self.force(output).0.ln()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn role(is_equality: bool) -> Role {
        Role::Constraint(Penalty { is_equality, multiplier: 2.0, stiffness: 4.0, barrier: 1.0 })
    }

    #[test]
    fn an_inequality_lets_go_where_an_equality_pulls_back() {
        // The pull is −3, so the root is 5 and the force (5 − 3)/2.
        assert_eq!(role(false).weights(-1.25), (1.0, 0.8));
        assert_eq!(role(true).weights(-1.25), (-3.0, 4.0));
        assert!(role(false).share(f64::NAN).is_nan());
    }

    #[test]
    fn the_weights_are_the_derivatives_of_the_share() {
        for (role, output) in
            [false, true].into_iter().flat_map(|kind| [(role(kind), -3.0), (role(kind), 0.7)])
        {
            let [below, at, above] = [-1e-4, 0.0, 1e-4].map(|step| role.share(output + step));
            let (first, second) = role.weights(output);
            assert!(((above - below) / 2e-4 - first).abs() < 1e-6, "{role:?}");
            assert!(((above - 2.0 * at + below) / 1e-8 - second).abs() < 1e-4, "{role:?}");
        }
    }
}
