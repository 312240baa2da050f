//! The tuned numbers of the search on terms and residuals.

/// When to look for the pattern.
pub(super) mod pattern {
    /// Residuals of up to this many variables count as dense. A pattern would save less than it costs.
    pub(crate) const SMALL_FIT: usize = 12;
    /// The shares of the remaining budget that the first look and a later check may take. Higher
    /// resolves wider outputs, and leaves less to use them with.
    pub(crate) const FIRST_SHARE: f64 = 0.75;
    pub(crate) const CHECK_SHARE: f64 = 0.3;
    /// The pattern is checked whenever the run has grown by this factor. Lower learns of new links
    /// sooner, and pays for more checks that find none.
    pub(crate) const CHECK_GROWTH: u64 = 4;
    /// After this many surprises that no new link explains, only the total is trusted.
    pub(crate) const MOST_UNEXPLAINED: u32 = 4;
    /// An output has surprised if it is off by this many times its precision.
    pub(crate) const SURPRISE: f64 = 100.0;
    /// An output is wide if it reads this many times the usual number of variables...
    pub(crate) const WIDE_RATIO: usize = 8;
    /// ...and half of all, or more than this. A term's Hessian grows with the square.
    pub(crate) const WIDE: usize = 256;
}

/// How Newton's method and the plain search share the budget.
pub(super) mod turns {
    /// The iterations that Newton's method has to itself. More suits smooth problems.
    pub(crate) const HEAD_START: u64 = 40;
    /// A turn lasts the evaluations so far over this, and at least `SHORTEST`. Longer turns measure
    /// a rate better, and react to it later.
    pub(crate) const PARTS: u64 = 8;
    pub(crate) const SHORTEST: u64 = 100;
    /// The one that gains faster gets this many times the other's evaluations. Newton's restarts
    /// get at most as many, since they gain early where the plain search gains late and more.
    pub(crate) const LEAD: u64 = 7;
    /// While neither gains, the plain search gets this many times those of Newton's restarts.
    pub(crate) const IDLE_LEAD: u64 = 3;
    /// A gain below this share of the value is polish, and earns nothing.
    pub(crate) const POLISH: f64 = 1e-9;
    /// With outputs that jitter by more than this share, differences say too little.
    pub(crate) const NOISY: f64 = 1e-3;
}

/// Plain searches side by side.
pub(super) mod side_by_side {
    /// The most searches at once. Each takes some tens of kB; further blocks wait for a seat.
    pub(crate) const SEATS: usize = 4096;
    /// The evaluations between two that put all blocks' best points together. Fewer keep the answer
    /// fresher, and cost more.
    pub(crate) const ASSEMBLE_EVERY: u64 = 40;
    /// The least budget of a search that others wait for, so that it gets past its probing.
    pub(crate) const LEAST_BUDGET: u64 = 200;
}

/// Newton's method.
pub(super) mod newton {
    /// The widths of differences, as powers of the outputs' precision: the best by theory first,
    /// then those that a block tries in turn when it stalls.
    pub(crate) const TERM_WIDTHS: [f64; 5] = [0.25, 0.333, 0.5, 0.167, 0.083];
    /// The same for residuals, whose first differences are one-sided.
    pub(crate) const RESIDUAL_WIDTHS: [f64; 4] = [0.5, 0.333, 0.25, 0.167];
    /// Hessians are measured again once this many times their cost has been spent. In between,
    /// updates are free but slow to learn.
    pub(crate) const HESSIAN_PAUSE: u64 = 2;
    /// They are not measured if that takes more than the remaining budget over this; nor are the
    /// slopes of wide outputs.
    pub(crate) const AFFORDABLE_PARTS: u64 = 4;
    /// The most steps that are tried on one gradient.
    pub(crate) const TRIALS: usize = 12;
    /// Below this share of the predicted gain the trust region shrinks, and above `GOOD` it doubles.
    pub(crate) const POOR: f64 = 0.25;
    pub(crate) const GOOD: f64 = 0.75;
    /// A restart is given up when a step gains less than this share of its distance from the best.
    pub(crate) const HOPELESS: f64 = 1e-3;
    /// Restarts wait until one block in this many is ready, since they take an evaluation together.
    pub(crate) const RESTART_PARTS: usize = 8;
    /// The share of the restarts that begin anywhere in the box, rather than near the best point.
    pub(crate) const FAR_RESTARTS: f64 = 0.3;
    /// The shortest kick of a near restart, as a share of the longest.
    pub(crate) const LEAST_KICK: f64 = 0.01;
    /// The longest kick is the interval, but at most this many times a variable's size.
    pub(crate) const LONGEST_KICK: f64 = 10.0;
}
