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
    /// ...and a quarter of all, or more than this. A term's Hessian grows with the square.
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
    /// The widths of differences, as powers of the outputs' precision: one that suits most first,
    /// then those that a block tries in turn when it stalls.
    pub(crate) const TERM_WIDTHS: [f64; 5] = [0.3, 0.4, 0.5, 0.2, 0.1];
    /// The same under constraints, whose outputs are small beside their variables, and bend sharply.
    pub(crate) const CONSTRAINED_WIDTHS: [f64; 5] = [0.345, 0.4, 0.5, 0.25, 0.15];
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
    /// Values within this share are taken for the same minimum. More ends a vain restart sooner.
    pub(crate) const SAME: f64 = 1e-7;
    /// Restarts wait until one block in this many is ready, since they take an evaluation together.
    pub(crate) const RESTART_PARTS: usize = 8;
    /// The share of the restarts that begin anywhere in the box, rather than near the best point.
    pub(crate) const FAR_RESTARTS: f64 = 0.3;
    /// The share of the other restarts that are near the first point. The best one may lie on a
    /// plateau, far from any sensible size.
    pub(crate) const RETURNS: f64 = 0.5;
    /// The shortest kick of a near restart, as a share of the longest.
    pub(crate) const LEAST_KICK: f64 = 0.01;
    /// The longest kick is the interval, but at most this many times a variable's size.
    pub(crate) const LONGEST_KICK: f64 = 10.0;
}

/// Newton's method under sparse constraints.
pub(super) mod lagrangian {
    /// With fewer variables, a pattern saves too little.
    pub(crate) const LEAST_VARIABLES: usize = 30;
    /// Slopes must cost this many times less than with one variable at a time, since it takes more
    /// iterations than the other constrained solvers.
    pub(crate) const LEAST_SAVING: u64 = 3;
    /// Later descents start up to these shares of the box from the best point, in turn...
    pub(crate) const SCATTERS: [f64; 3] = [0.25, 0.01, 1.0];
    /// ...until this many in a row have found nothing, and twice as many as have gained. One that
    /// fails counts twice.
    pub(crate) const PATIENCE: u32 = 5;
    /// The share of the budget that it may take from the other constrained solvers.
    pub(crate) const SHARE: f64 = 0.9;
    /// The first penalties, as a multiple of the objective's variation for each constraint. Higher
    /// keeps closer to the constraints, in narrower valleys.
    pub(crate) const FIRST_LEVEL: f64 = 100.0;
    /// The stiffness grows by this factor unless a round cuts the miss to the share `PROGRESS`.
    pub(crate) const GROWTH: f64 = 10.0;
    pub(crate) const PROGRESS: f64 = 0.25;
    /// A descent that needs this many times the first stiffness has failed.
    pub(crate) const MOST_GROWTH: f64 = 1e10;
    /// The first barriers together, as a share of the objective's variation, and what each round
    /// leaves of them. A slower fall takes more rounds, and easier ones.
    pub(crate) const FIRST_BARRIER: f64 = 0.01;
    pub(crate) const BARRIER_FALL: f64 = 0.1;
    /// The shares of the first barrier at which equalities get both sides back, and at which it ends.
    pub(crate) const TIGHTENING: f64 = 1e-4;
    pub(crate) const LAST_BARRIER: f64 = 1e-10;
    /// An equality curves one way if its trace is this share of that of its absolute value.
    pub(crate) const ONE_WAY: f64 = 0.8;
    /// A round is solved by a step that gains less than this share of the penalties and barriers,
    /// with a shift below `FREE_SHIFT`.
    pub(crate) const SOLVED: f64 = 0.01;
    pub(crate) const FREE_SHIFT: f64 = 1e-10;
    /// It is also solved by a gain below this share of the first barrier.
    pub(crate) const NEGLIGIBLE: f64 = 1e-6;
    /// Within a round, a penalty is set again once it has become this many times too soft.
    pub(crate) const SLACKENED: f64 = 4.0;
    /// The most iterations of a round, and the most rounds in a row that get nowhere.
    pub(crate) const ITERATIONS: usize = 30;
    pub(crate) const IDLE_ROUNDS: usize = 5;
    /// The miss to aim for, as a share of the tolerance. Many small misses add up in the value.
    pub(crate) const ACCURACY: f64 = 1e-5;
}
