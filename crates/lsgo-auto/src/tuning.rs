//! The tuned numbers, each with what it trades off. The solvers' base shares are a table of their
//! own, in `part/shares.rs`.

/// The first point, and the checks along the run.
pub(crate) mod start {
    /// How far from the centre the first point may lie, as a share of each interval. Nearer is
    /// usually lower, but hides more of the interactions that vanish by symmetry.
    pub(crate) const REACH: f64 = 0.2;
    /// The range of that reach after an invalid point. What lies over a half means the whole box.
    pub(crate) const RETRY_REACH: (f64, f64) = (0.21, 0.6);
    /// Noise and structure are checked when the count has grown by one part in this many...
    pub(crate) const CHECK_GROWTH: u64 = 4;
    /// ...and by this many evaluations more. Closer checks notice a change sooner, and cost more.
    pub(crate) const CHECK_GAP: u64 = 100;
}

/// When to look for structure.
pub(crate) mod probing {
    /// Probing may take one part in this many of the budget. More finds larger structures, and
    /// leaves less for using them.
    pub(crate) const BUDGET_PARTS: u64 = 8;
    /// It is not begun unless its least cost is under one part in this many. With less, plain
    /// descent gains more than groups would.
    pub(crate) const FIRST_COST_PARTS: u64 = 25;
    /// It is repeated once the search has spent this many times its least cost...
    pub(crate) const PAUSE: u64 = 100;
    /// ...or this many, if the value has [`SHRUNK`]. Shorter pauses find hidden groups sooner.
    pub(crate) const SHORT_PAUSE: u64 = 8;
    /// A value that has fallen by this factor hides much less under its round-off.
    pub(crate) const SHRUNK: f64 = 1e-3;
    /// A repeat needs this many times its least cost left, since running out merges all that is open.
    pub(crate) const MARGIN: u64 = 4;
    /// About how many variables a window onto a chain has. Smaller ones have cheaper gradients, but
    /// more of their variables are held back by their fixed ends.
    pub(crate) const WINDOW: usize = 32;
}

/// The choice of a part.
pub(crate) mod schedule {
    /// While any part still gains, exploring gets at most this many evaluations for each of
    /// descent's. Without that, a large constant in the objective would make every gain look too
    /// small to chase.
    pub(crate) const EXPLORING_PER_DESCENT: f64 = 4.0;
    /// The share of a window's gain that its neighbours then bid. More follows a moving front
    /// sooner, and wastes more turns behind it.
    pub(crate) const NEIGHBOUR_SHARE: f64 = 0.5;
    /// A stale bid to explore still wins if this share of it is left. More is fairer, and slower.
    pub(crate) const STALE_BID: f64 = 0.5;
}

/// What a part bids for a turn, in gain per evaluation.
pub(crate) mod bids {
    /// A turn that gains less than this share of the bid is a miss. Higher drops a part sooner,
    /// also when another of its solvers would have gained.
    pub(crate) const MISS: f64 = 0.25;
    /// The chance, roughly, that an attempt finds a better basin. More explores sooner.
    pub(crate) const CHANCE: f64 = 0.3;
    /// Before any restart, a better basin is guessed to gain this share of what the part has
    /// gained...
    pub(crate) const PRIZE_OF_GAINED: f64 = 0.3;
    /// ...but at most this many times its share of the value by size. More favours heavy parts,
    /// also those that are solved.
    pub(crate) const MOST_FAIR_SHARES: f64 = 10.0;
    /// Discounts the prize of the whole problem, which pays only where the probes have erred.
    pub(crate) const WHOLE_DISCOUNT: f64 = 0.02;
    /// A record is taken to be this many times the next. More gives up on a part sooner.
    pub(crate) const RECORD_SHRINKAGE: f64 = 3.0;
    /// One restart can lower the prize to this share. Less trusts a single restart more.
    pub(crate) const PRIZE_MEMORY: f64 = 0.5;
    /// A gain of this share of the prize shows that work on the part pays...
    pub(crate) const PAYING: f64 = 0.01;
    /// ...and leaves this share of its fruitless evaluations on record. Less explores longer there.
    pub(crate) const FRUITLESS_KEPT: f64 = 0.5;
    /// The price of a scan or a hop, in evaluations a variable. Less favours them over restarts.
    pub(crate) const SHORT_ATTEMPT: f64 = 20.0;
}

/// How a part's solvers share its turns.
pub(crate) mod turns {
    /// A turn has this many evaluations a variable...
    pub(crate) const PER_VARIABLE: u64 = 5;
    /// ...and this many more. Longer turns measure a gain better, and waste more on a solved part.
    pub(crate) const EXTRA: u64 = 40;
    /// A turn takes at most one part in this many of the budget, so that a short run has several.
    pub(crate) const BUDGET_PARTS: u64 = 20;
    /// The local CMA-ES waits this many evaluations a variable, for cheaper solvers often suffice.
    pub(crate) const CMAES_WAIT: usize = 60;
    /// The same for the scans.
    pub(crate) const SCAN_WAIT: usize = 20;
    /// The least share by which a turn is charged, which bounds the wait for the next.
    pub(crate) const LEAST_SHARE: f64 = 0.01;
    /// An explorer that reaches this share of the part's bid goes first in the next descent.
    pub(crate) const STRUCK: f64 = 0.5;
}

/// How a solver's record changes its share.
pub(crate) mod credit {
    /// The score of a gain when the part has no bid yet to compare it with.
    pub(crate) const FIRST_SCORE: f64 = 0.5;
    /// A score under this earns nothing. Less keeps the runners-up in more turns.
    pub(crate) const LEAST_SCORE: f64 = 0.1;
    /// An attempt that beats the best point multiplies its solver's credit by this.
    pub(crate) const REWARD: f64 = 2.0;
    /// A lead under this share of the part's gains, or of the value, is the same minimum again.
    pub(crate) const SLIGHT_LEAD: f64 = 1e-9;
    /// Credit stays above this, so that every solver can come back.
    pub(crate) const LEAST: f64 = 0.1;

    /// How an explorer's credit moves.
    pub(crate) struct Range {
        /// The factor for an attempt in vain. Nearer 1 is more patient.
        pub(crate) fading: f64,
        /// The ceiling. Higher lets a winning solver crowd the others out.
        pub(crate) most: f64,
    }
    /// One scan tries every variable, so it says much.
    pub(crate) const SCANS: Range = Range { fading: 0.5, most: 100.0 };
    /// Most hops fail even where hopping pays.
    pub(crate) const HOPS: Range = Range { fading: 0.95, most: 8.0 };
    /// Restarts have the largest share already.
    pub(crate) const RESTARTS: Range = Range { fading: 0.8, most: 4.0 };
}

/// The forms of the solvers. Larger limits converge in fewer evaluations, for more memory and time.
pub(crate) mod sizes {
    /// The most variables of a dense BFGS.
    pub(crate) const DENSE_BFGS: usize = 2000;
    /// The most entries in the dense matrices of all parts together.
    pub(crate) const BFGS_ENTRIES: usize = 30_000_000;
    /// The most coordinates in the steps that all limited BFGS together remember...
    pub(crate) const PAIR_ENTRIES: usize = 10_000_000;
    /// ...though each remembers from this few steps to this many.
    pub(crate) const PAIRS: (usize, usize) = (5, 30);
    /// The most variables of a CMA-ES with a full matrix.
    pub(crate) const FULL_CMAES: usize = 300;
    /// The most entries in those matrices of all parts together.
    pub(crate) const CMAES_ENTRIES: usize = 10_000_000;
    /// CMA-ES is slowed down once for every so many variables of a part.
    pub(crate) const VARIABLES_PER_SLOWDOWN: u64 = 1000;
    /// The most coordinates in the generations of all parts together.
    pub(crate) const GENERATION_ENTRIES: usize = 4_000_000;
    /// The largest population.
    pub(crate) const POPULATION: usize = 4096;
}

/// The solvers that descend from the best point.
pub(crate) mod local {
    /// The most sweeps in a turn of the coordinate search. One may skip most variables.
    pub(crate) const SWEEPS: usize = 4;
    /// No sweep begins with fewer evaluations a variable left in the turn: half of a full one.
    pub(crate) const SWEEP_ROOM: f64 = 1.5;
    /// The range of the local CMA-ES's first step, in powers of ten of each interval. Longer steps
    /// see over more ripples, and take longer to shrink.
    pub(crate) const STEP_EXPONENTS: (f64, f64) = (-3.0, -1.0);
    /// It moves to the best point when it trails by this many times the spread of its values.
    /// Sooner wastes fewer turns, but pulls it back into kinks that it was about to pass.
    pub(crate) const TRAILING: f64 = 20.0;
}

/// CMA-ES over a part's whole box.
pub(crate) mod restarts {
    /// The first population, in usual ones. Larger sees a trend under more ripples, and costs more.
    pub(crate) const FIRST_POPULATIONS: usize = 4;
    /// The first step, and how far from the centre it starts, as a share of each interval. Wider
    /// sees more of the box, and loses more samples to its walls.
    pub(crate) const STEP: f64 = 0.2;
    /// An attempt has settled when its values spread over less than this share of their distance
    /// from the best value. More ends it sooner, also some that would have won...
    pub(crate) const SETTLED: f64 = 2e-3;
    /// ...unless they still spread over this share of their widest, as on a plateau.
    pub(crate) const NARROWED: f64 = 0.05;
    /// It is given up after this many generations without a lower median...
    pub(crate) const PATIENCE: usize = 100;
    /// ...and one more for each variable, up to this many. More crosses wider plateaus.
    pub(crate) const MOST_EXTRA_PATIENCE: usize = 200;
    /// An attempt is priced at this many generations...
    pub(crate) const GENERATIONS: usize = 100;
    /// ...and this many more for each variable that a full matrix could have. Less starts more
    /// attempts that the budget cuts short.
    pub(crate) const GENERATIONS_PER_VARIABLE: usize = 4;
    /// The budget that is left must pay for an attempt this many times over.
    pub(crate) const MARGIN: usize = 2;
}

/// Basin hopping.
pub(crate) mod hops {
    /// A descent is given up when, at its present pace, it would need more iterations than this to
    /// reach the best value. More follows longer valleys, most of them in vain.
    pub(crate) const HOPELESS_ITERATIONS: f64 = 300.0;
    /// One iteration can lower the pace to this share. Less gives up at the first slow one.
    pub(crate) const PACE_MEMORY: f64 = 0.5;
    /// A descent has caught up when it trails by this share of its first gain. Less spends more on
    /// finding the same minimum again.
    pub(crate) const CAUGHT_UP: f64 = 1e-9;
    /// The range of a kick, in powers of ten of each interval: from a nudge to a fresh start.
    pub(crate) const REACH_EXPONENTS: (f64, f64) = (-2.0, 0.0);
}

/// The search under noise.
pub(crate) mod noise {
    /// Differences under this share of the value are round-off, as from a sum in no fixed order.
    pub(crate) const ROUND_OFF: f64 = 1e-12;
    /// The evaluations that size up the noise, once there is some.
    pub(crate) const SAMPLES: usize = 8;
    /// The first step as a share of each interval: from a random point, from the user's, and from
    /// one that has been searched for. Longer steps rise above more noise, and undo more work.
    pub(crate) const COLD_STEP: f64 = 0.2;
    pub(crate) const WARM_STEP: f64 = 0.05;
    pub(crate) const LATE_STEP: f64 = 0.01;
    /// The shares of that step to try in turn, while none finds a slope.
    pub(crate) const FINER: [f64; 4] = [1.0, 0.1, 0.01, 0.001];
    /// Progress is judged between the halves of a window, each of this many generations. Longer
    /// ones see a weaker trend, and later.
    pub(crate) const HALF_WINDOW: usize = 30;
    /// The windows that a step size is given at first. Each round of all sizes doubles it.
    pub(crate) const PATIENCE: u64 = 5;
    /// The first population, in usual ones. Larger averages more noise out, in fewer generations.
    pub(crate) const FIRST_POPULATIONS: usize = 4;
    /// The first population leaves the budget this many generations...
    pub(crate) const FIRST_GENERATIONS: usize = 500;
    /// ...and a later one this many.
    pub(crate) const LATER_GENERATIONS: usize = 300;
    /// The centre only wanders if a window gains less than this share of its scatter...
    pub(crate) const WANDERING: f64 = 0.5;
    /// ...and then the population grows by one part in this many. Faster growth can overshoot.
    pub(crate) const GROWTH_PARTS: usize = 4;
    /// The weight of a new value in the centre's smoothed one. More reacts sooner, also to luck.
    pub(crate) const SMOOTHING: f64 = 0.2;
}
