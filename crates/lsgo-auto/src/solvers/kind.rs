//! The ways to work on a part.

use crate::settings::Auto;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Solver {
    /// Parabolas along each variable.
    Coordinates,
    /// BFGS from the best point.
    Bfgs,
    /// The same with conjugate differences, for imprecise values.
    Conjugate,
    /// A small CMA-ES around the best point, for kinks and steps.
    LocalCmaes,
    /// A global search along each variable.
    Scans,
    /// CMA-ES over the whole box, with growing populations.
    Restarts,
    /// BFGS from a kicked copy of the best point.
    Hops,
    /// A trust region on a quadratic model, for small parts.
    Model,
    /// A step of one whole variable, with the others fitted to it.
    Steps,
}

impl Solver {
    pub(crate) const ALL: [Self; 9] = [
        Self::Coordinates,
        Self::Bfgs,
        Self::Conjugate,
        Self::LocalCmaes,
        Self::Scans,
        Self::Restarts,
        Self::Hops,
        Self::Model,
        Self::Steps,
    ];
    /// The first of these that suits a part makes its first descent.
    pub(crate) const OPENERS: [Self; 3] = [Self::Model, Self::Bfgs, Self::Conjugate];

    /// Its name in the account of where the budget went.
    pub(crate) fn activity(self) -> &'static str {
        match self {
            Self::Model => "quadratic model",
            Self::Coordinates => "coordinate search",
            Self::Bfgs => "BFGS",
            Self::Conjugate => "conjugate BFGS",
            Self::LocalCmaes => "local CMA-ES",
            Self::Scans => "coordinate scans",
            Self::Restarts => "CMA-ES restarts",
            Self::Hops => "basin hopping",
            Self::Steps => "integer steps",
        }
    }

    pub(crate) fn is_allowed(self, auto: Auto) -> bool {
        match self {
            Self::Coordinates | Self::Scans => auto.coordinates,
            Self::Bfgs | Self::Conjugate => auto.bfgs,
            Self::LocalCmaes | Self::Restarts => auto.cmaes,
            Self::Model => auto.model,
            Self::Hops | Self::Steps => auto.hopping,
        }
    }
}
