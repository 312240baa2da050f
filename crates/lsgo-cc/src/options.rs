//! How visits and cycles go.

/// What a [`Coevolver`](crate::Coevolver) does besides grouping, optimising and scheduling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How long the optimiser stays with a group.
    pub visit_length: VisitLength,
    /// What a visit leaves in the context.
    pub handover: Handover,
    /// Ends each cycle by evaluating the population's whole members, which may improve the context.
    pub evaluate_members: bool,
    /// Ends each cycle with that, and then with DECC-G's adaptive weighting.
    pub weighting: bool,
    /// Gives a lone fixed group visits of the usual length, in place of one endless visit.
    pub revisit_lone_group: bool,
}

/// How long the optimiser stays with a group. It is always at least one generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VisitLength {
    /// This many generations. The default is 100.
    Generations(usize),
    /// As many generations as the group has variables.
    GroupSize,
    /// So long that the budget lasts for about this many cycles.
    Cycles(usize),
}

impl Default for VisitLength {
    fn default() -> Self {
        Self::Generations(100)
    }
}

/// What a visit leaves in the context.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Handover {
    /// Its best point, if that beats the context's value.
    #[default]
    IfBetter,
    /// Its best point in any case. Under noise, one lucky value then cannot freeze the context.
    Always,
}
