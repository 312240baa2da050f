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

/// The evolution strategy before a large problem's first gradient.
pub(crate) mod slide {
    /// With fewer variables, gradients are cheap enough.
    pub(crate) const LEAST_VARIABLES: usize = 150;
    /// Its first step, as a share of each interval. Longer is sooner down a wall, and scatters the
    /// weak variables more.
    pub(crate) const STEP: f64 = 0.02;
    /// It takes at most this many evaluations a variable, one part in this many of the budget, and
    /// this many coordinates. More leaves BFGS a gentler slope, and less time on it.
    pub(crate) const LENGTH: u64 = 10;
    pub(crate) const BUDGET_PARTS: u64 = 20;
    pub(crate) const WORK: u64 = 10_000_000;
    /// It is judged after this many generations, and whenever they have doubled. Sooner is less sure.
    pub(crate) const FIRST_VERDICT: usize = 8;
    /// It goes on if their second half gained under this share of the first, or over this share of
    /// the value. A wider range spends more where it does not pay.
    pub(crate) const SLOWING: f64 = 0.5;
    pub(crate) const STEEP: f64 = 0.25;
}

/// The first descent. Lengths are evaluations for each variable.
pub(crate) mod opening {
    /// One solver has a group to itself this long, unless it converges. Longer finishes more
    /// valleys undisturbed, and stays longer with a solver that only creeps.
    pub(crate) const LENGTH: f64 = 100.0;
    /// A part counts as at least this many variables for each worker, so that its descent has rounds.
    pub(crate) const PER_WORKER: usize = 2;
    /// The same length on rugged terrain, from the user's start point.
    pub(crate) const LENGTH_IF_RUGGED: f64 = 50.0;
    /// There is none from this error on, as a share of the value, and no quadratic model.
    pub(crate) const MOST_ERROR: f64 = 1e-4;
    /// A descent is finished after a turn that gains under this many margins of the value, until the
    /// error has fallen to this share. Less comes back later, and less often in vain.
    pub(crate) const FINISHED: f64 = 10.0;
    pub(crate) const REOPENING: f64 = 0.1;
    /// A small problem descends this long before its error is measured. Longer wastes more on noise.
    pub(crate) const UNMEASURED: u64 = 20;
    /// It is measured again after this many evaluations. More learns from an unseen error for longer.
    pub(crate) const CHECK_GAP: u64 = 500;
    /// A larger one descends for this many evaluations over its workers before it is probed, within
    /// this range of lengths. Longer suits a short run, and puts off what groups gain, which grows with n.
    pub(crate) const UNPROBED: u64 = 4000;
    pub(crate) const UNPROBED_RANGE: (u64, u64) = (5, 20);
}

/// The look along a line that tells rugged terrain from smooth.
pub(crate) mod terrain {
    /// It comes after this many evaluations a variable and this many more, from our start point and
    /// from the user's. Sooner cuts a vain descent shorter, and delays a sound one.
    pub(crate) const COLD_WAIT: (f64, f64) = (3.0, 40.0);
    pub(crate) const WARM_WAIT: (f64, f64) = (20.0, 60.0);
    /// The line moves each variable about this share of its interval. Longer sees wider ripples.
    pub(crate) const REACH: f64 = 0.1;
    /// Its steps each way, up to this many variables, and at the most. More see finer ripples.
    pub(crate) const STEPS: f64 = 12.0;
    pub(crate) const STEPS_UP_TO: f64 = 20.0;
    pub(crate) const MOST_STEPS: f64 = 84.0;
    /// The terrain is rugged if this many steps fall again. One may be a bent valley.
    pub(crate) const FALLS: usize = 2;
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
    /// The same for imprecise values, whose error hides groups until it has shrunk.
    pub(crate) const SHRUNK_IF_IMPRECISE: f64 = 0.03;
    /// A repeat needs this many times its least cost left, since running out merges all that is open.
    pub(crate) const MARGIN: u64 = 4;
    /// For the same reason, a time limit must leave this many times what the last probe took.
    pub(crate) const TIME_MARGIN: u32 = 12;
    /// An error over this share of the value may hide whole blocks from the probes. The groups of up
    /// to this many variables, and the separable ones, are then also searched together.
    pub(crate) const HIDING: f64 = 1e-4;
    pub(crate) const FRAGMENT: usize = 10;
    /// That pool is renewed when it would shrink to this share. Sooner forgets what it has learnt.
    pub(crate) const POOL_SHRUNK: f64 = 0.7;
    /// About how many variables a window onto a chain has. Smaller ones have cheaper gradients, but
    /// more of their variables are held back by their fixed ends.
    pub(crate) const WINDOW: usize = 16;
    /// A shorter chain gets no windows, since its own gradient is cheap enough.
    pub(crate) const LEAST_CHAIN: usize = 65;
    /// A window of two blocks has at most one part in this many of its group. Larger ones save little,
    /// and the probes also find a few thick layers in a maximum, which is no chain.
    pub(crate) const BLOCK_WINDOW_PARTS: usize = 4;
    /// A chain that a probe has cut into more pieces is not put in order again, at their square.
    pub(crate) const MOST_PIECES: usize = 200;
}

/// The choice of a part.
pub(crate) mod schedule {
    /// While any part still gains, exploring gets at most this many evaluations for each of
    /// descent's. Without that, a large constant in the objective would make every gain look too
    /// small to chase. More leaves a creeping descent sooner, and finishes a sound one later.
    pub(crate) const EXPLORING_PER_DESCENT: f64 = 0.5;
    /// It gets less until the run has spent this many evaluations a variable, since a short run can
    /// finish a descent but not a restart.
    pub(crate) const GROWN_UP: f64 = 300.0;
    /// Beside windows it takes this many times longer, since a front must travel the whole chain.
    pub(crate) const CHAINS_SLOWER: f64 = 10.0;
    /// On rugged terrain it gets this many, since descents there creep for ever.
    pub(crate) const EXPLORING_IF_RUGGED: f64 = 12.0;
    /// Unfinished groups get this many evaluations for each of the bidders'. More learns their valleys
    /// sooner, also those of groups that weigh nothing.
    pub(crate) const ROTA_SHARE: f64 = 0.5;
    /// The share of a window's gain that its neighbours then bid. More follows a moving front
    /// sooner, and wastes more turns behind it.
    pub(crate) const NEIGHBOUR_SHARE: f64 = 0.5;
    /// A window bids its group's gain times its share of that move, times this. More finds a front
    /// sooner, and wakes more windows of a stiff chain in vain.
    pub(crate) const MOVED_SHARE: f64 = 3.0;
    /// The front is the last window that gained this share of its part of the value...
    pub(crate) const FRONT_GAIN: f64 = 0.01;
    /// ...and it and its neighbours each bid to explore like this share of all the chain's windows. More
    /// frees a front sooner, and leaves less for defects elsewhere.
    pub(crate) const FRONT_FAVOUR: f64 = 0.25;
    /// Windows pass a change along a stiff chain only slowly, so their group gets this much of their
    /// evaluations again, at the least and at the most...
    pub(crate) const GROUP_SHARE: (f64, f64) = (0.05, 1.0);
    /// ...and in between the budget over this many times the square of its size, for BFGS needs about
    /// that square to learn its shape. Less favours stiff chains over those with a moving front.
    pub(crate) const GROUP_LEARNING: f64 = 20.0;
    /// A part is counted on for this many points at a time for each of its variables, between its
    /// gradients and its line searches. Less fills a batch more surely, with turns that pay less.
    pub(crate) const POINTS_AT_A_TIME: f64 = 0.15;
    /// A part may take room in a batch from the best bidder if it bids this share as much.
    pub(crate) const COMPANION_BID: f64 = 0.03;
    /// A stale bid to explore still wins if this share of it is left. More is fairer, and slower.
    pub(crate) const STALE_BID: f64 = 0.5;
}

/// Saving time where evaluations promise little.
pub(crate) mod thrift {
    /// A run that has made fewer evaluations takes too little time to save any.
    pub(crate) const LONG_RUN: u64 = 100_000;
    /// A value counts as 0 if a move by this share of each interval, about one rounding...
    pub(crate) const NUDGE: f64 = f64::EPSILON / 4.0;
    /// ...adds this many times as much. Less idles sooner, before the last digits are right.
    pub(crate) const RISE: f64 = 6.0;
    /// It must also have stayed within this factor...
    pub(crate) const REST_FACTOR: f64 = 2.0;
    /// ...while the count grew by one part in this many. Sooner leaves its last digits unpolished.
    pub(crate) const REST_PARTS: u64 = 4;
    /// A descent goes on even then if as many evaluations again would gain this share of the value.
    pub(crate) const WORTH_POLISHING: f64 = 0.1;
    /// Computing this many variables takes about as long as the rest of an evaluation.
    pub(crate) const VARIABLES_PER_WORK: f64 = 10.0;
    /// On a part of more variables than this, a sample of CMA-ES takes a hundred times as long as a
    /// move of one variable...
    pub(crate) const LARGE_PART: usize = 300;
    /// ...so each restart in a row that loses makes it this many times rarer. More saves time, and
    /// delays the larger population that might have won.
    pub(crate) const LOSS_SURCHARGE: f64 = 8.0;
}

/// What a part bids for a turn, in gain per evaluation.
pub(crate) mod bids {
    /// A turn that gains less than this share of the bid is a miss. Higher drops a part sooner,
    /// also when another of its solvers would have gained.
    pub(crate) const MISS: f64 = 0.25;
    /// What a turn may have gained unseen, in errors of a value, if its part has all the variables.
    /// More looks again sooner at parts that lie under the error, mostly in vain.
    pub(crate) const UNSEEN_ERRORS: f64 = 3.0;
    /// The chance, roughly, that an attempt finds a better basin. More explores sooner.
    pub(crate) const CHANCE: f64 = 0.3;
    /// Before any restart, a better basin is guessed to gain this share of what the part has
    /// gained...
    pub(crate) const PRIZE_OF_GAINED: f64 = 0.3;
    /// ...but at most this many times its share of the value by size. More favours heavy parts,
    /// also those that are solved.
    pub(crate) const MOST_FAIR_SHARES: f64 = 10.0;
    /// No prize is under this share of the value, so that a run that starts in a minimum explores
    /// rather than look for gains under the round-off.
    pub(crate) const LEAST_PRIZE: f64 = 1e-12;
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
    /// Conjugate differences get this many turns in one, since they cost twice as much and lose a
    /// step's lesson whenever another solver has moved the point.
    pub(crate) const CONJUGATE_TURNS: u64 = 3;
    /// Steps of whole variables get this many, to try them all before their gain is judged.
    pub(crate) const STEPS_TURNS: u64 = 6;
    /// In a shared batch BFGS gets this many, since a turn ends with rounds that few points share. A
    /// window does not, as its front moves on.
    pub(crate) const BATCH_TURNS: u64 = 3;
    /// A turn takes at most one part in this many of the budget, so that a short run has several.
    pub(crate) const BUDGET_PARTS: u64 = 20;
    /// The local CMA-ES waits this many evaluations a variable, for cheaper solvers often suffice.
    pub(crate) const CMAES_WAIT: usize = 60;
    /// The same for the scans.
    pub(crate) const SCAN_WAIT: usize = 20;
    /// When a window explores, the others wait until scans and hops have had this many evaluations.
    /// More mends a simple defect more surely, and puts off the restarts that a wide one needs.
    pub(crate) const MENDING_WAIT: f64 = 500.0;
    /// The calls at a new best point that take the luck out of a random value. More are surer.
    pub(crate) const CONFIRMATIONS: usize = 4;
    /// A gain of this many errors is too large for luck to matter.
    pub(crate) const BEYOND_LUCK: f64 = 30.0;
    /// Under random errors, conjugate differences average twice the calls after a turn that gained
    /// under this many errors of their mean, and half after one that gained over this many...
    pub(crate) const SAMPLING_GAINS: (f64, f64) = (0.3, 10.0);
    /// ...as long as the budget leaves this many gradients of the whole problem. Fewer sees smaller
    /// gains, in fewer steps.
    pub(crate) const LEAST_GRADIENTS: u64 = 50;
    /// The least share by which a turn is charged, which bounds the wait for the next.
    pub(crate) const LEAST_SHARE: f64 = 0.01;
    /// On rugged terrain, descents keep this much of their shares. Less finishes a restart sooner, and
    /// polishes its result later.
    pub(crate) const DESCENTS_IF_RUGGED: f64 = 0.1;
    /// A restart there that needs the rest of the budget has this share, and so do scans that still find
    /// valleys. More wastes less on points that they will overtake, and delays solvers that suit better.
    pub(crate) const URGENT: f64 = 6.0;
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
    /// The same for the one with conjugate differences, whose evaluations move all variables.
    pub(crate) const DENSE_CONJUGATE: usize = 1000;
    /// On exact values it is only a second chance, and not worth its time on more than this many.
    pub(crate) const CONJUGATE_IF_EXACT: usize = 300;
    /// The most entries in the dense matrices of all parts together.
    pub(crate) const BFGS_ENTRIES: usize = 30_000_000;
    /// The most coordinates in the steps that all BFGS together remember...
    pub(crate) const PAIR_ENTRIES: usize = 10_000_000;
    /// ...though each limited one remembers from this few steps to this many...
    pub(crate) const PAIRS: (usize, usize) = (5, 30);
    /// ...and a dense one this many a variable, before its old curvatures begin to fade...
    pub(crate) const FIRST_PAIRS_PER_VARIABLE: usize = 2;
    /// ...but at most this many. More take longer to apply than the matrix that they become.
    pub(crate) const MOST_FIRST_PAIRS: usize = 320;
    /// The most variables of a CMA-ES with a full matrix.
    pub(crate) const FULL_CMAES: usize = 300;
    /// The most entries in those matrices of all parts together.
    pub(crate) const CMAES_ENTRIES: usize = 10_000_000;
    /// The largest problem in which a local CMA-ES without one keeps some directions.
    pub(crate) const LIMITED_CMAES: usize = 100_000;
    /// The largest problem whose parts keep a hop's buffers for the next.
    pub(crate) const KEEPING_BUFFERS: usize = 300;
    /// CMA-ES is slowed down once for every so many variables of a part.
    pub(crate) const VARIABLES_PER_SLOWDOWN: u64 = 1000;
    /// The most coordinates in the generations of all parts together.
    pub(crate) const GENERATION_ENTRIES: usize = 4_000_000;
    /// Among more parts than this, each frees its coordinate search's buffers after a turn.
    pub(crate) const MANY_PARTS: usize = 1000;
    /// The largest population.
    pub(crate) const POPULATION: usize = 4096;
}

/// The solvers that descend from the best point.
pub(crate) mod local {
    /// From this error on, as a share of the value, differences go along conjugate directions. They
    /// cost twice as much as those along the axes, and bear an error that is larger by the condition.
    pub(crate) const CONJUGATE_FROM: f64 = 1e-14;
    /// Up to this error the axes go first, and hand over when they fail, or when a turn gains under
    /// this many errors, as it does once the error times the condition shows...
    pub(crate) const SLIGHT: f64 = 1e-9;
    pub(crate) const AXES_GAIN: f64 = 1e7;
    /// ...until the error has fallen to this share. Sooner forgets more of what either has learnt.
    pub(crate) const RETRY_AXES: f64 = 0.1;
    /// They also join in on exact values after a turn that gains under that many round-offs, or once
    /// BFGS has spent this many times the square of the part's size, which is far more than a mild
    /// valley takes. Sooner costs the mild ones more.
    pub(crate) const CREEPING: u64 = 20;
    /// CMA-ES has converged when its values spread over this many errors. Less lets it drift.
    pub(crate) const DROWNED: f64 = 2.0;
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

/// Scans of separable variables that keep what they have seen.
pub(crate) mod traces {
    /// A turn has this many. More is surer that no lower valley is left, and polishes later.
    pub(crate) const IN_TURN: usize = 12;
    /// They end after this many that found none. More finds narrower ones, and takes time on smooth parts.
    pub(crate) const IN_VAIN: usize = 36;
    /// A part gets this many, unless it has more than this many variables. More find narrower valleys,
    /// and take longer to choose among. At these limits they keep 20 MB.
    pub(crate) const IN_ALL: usize = 120;
    pub(crate) const MOST_VARIABLES: usize = 10_000;
}

/// The quadratic model.
pub(crate) mod model {
    /// The most variables of a part. On more, BFGS needs fewer evaluations.
    pub(crate) const MOST_VARIABLES: usize = 16;
    /// Its first step as a share of each interval, from our start point and from the user's. Longer
    /// passes over more ripples, and sees less of the valley that the start lies in.
    pub(crate) const COLD_STEP: f64 = 0.1;
    pub(crate) const WARM_STEP: f64 = 0.01;
    /// It hands over to conjugate differences after a turn that gains under this many errors. More
    /// leaves them a longer way on which to learn, at several times the model's cost...
    pub(crate) const LEAST_GAIN: f64 = 1e5;
    /// ...so the budget must leave this many times the part's size times the problem's.
    pub(crate) const LEARNING: usize = 15;
    /// A part may spend this many evaluations a variable on it, over the cube of its size times that
    /// of the problem. That keeps its time to about two seconds a run...
    pub(crate) const WORK: f64 = 2e7;
    /// ...and fewer than the first number are not worth beginning, nor more than the second needed.
    pub(crate) const ALLOWANCE: (f64, f64) = (100.0, 400.0);
}

/// CMA-ES over a part's whole box.
pub(crate) mod restarts {
    /// The first population, in usual ones. Larger sees a trend under more ripples, and costs more.
    pub(crate) const FIRST_POPULATIONS: usize = 4;
    /// The same on smooth terrain, where a population has only the error to see through.
    pub(crate) const FIRST_IF_SMOOTH: usize = 2;
    /// Each later one is this many times the last. Faster reaches a large one sooner, in fewer attempts.
    pub(crate) const GROWTH: usize = 2;
    /// On smooth terrain, from this error on, as a share of the value, every other attempt starts at
    /// the best point with this step. Longer rises above more noise, and undoes more work.
    pub(crate) const HEAVY_ERROR: f64 = 1e-4;
    pub(crate) const NEAR_STEP: f64 = 0.02;
    /// How far from the centre the attempts start in turn, and their first steps, as shares of each
    /// interval. Wider sees more of the box, and loses more samples to its walls.
    pub(crate) const STARTS: [(f64, f64); 2] = [(0.05, 0.14), (0.2, 0.2)];
    /// An attempt has settled when its values spread over less than this share of their distance
    /// from the best value. More ends it sooner, also some that would have won...
    pub(crate) const SETTLED: f64 = 2e-3;
    /// ...unless they still spread over this share of their widest, as on a plateau.
    pub(crate) const NARROWED: f64 = 0.05;
    /// One that is in front goes on to this share, for ripples may continue at finer scales.
    pub(crate) const SETTLED_IN_FRONT: f64 = 1e-10;
    /// It is given up after this many generations without a lower median...
    pub(crate) const PATIENCE: usize = 100;
    /// ...and one more for each variable, up to this many. More crosses wider plateaus.
    pub(crate) const MOST_EXTRA_PATIENCE: usize = 200;
    /// An attempt is priced at this many generations...
    pub(crate) const GENERATIONS: usize = 100;
    /// ...and this many more for each variable that a full matrix could have. Less starts more
    /// attempts that the budget cuts short.
    pub(crate) const GENERATIONS_PER_VARIABLE: usize = 4;
    /// An attempt is the last unless the budget can pay this many times over for it and the next.
    pub(crate) const MARGIN: f64 = 1.5;
    /// The budget always leaves a population this share of those generations. Less keeps it large for
    /// longer, which sees more of a trend, and may end before it has converged.
    pub(crate) const CLOSING: f64 = 0.6;
    /// If that allows at most this many usual populations, there is no time for the whole box, and an
    /// attempt starts at the best point with this step. Longer sees more of the trend, and gets less far.
    pub(crate) const CRAMPED: usize = 2;
    pub(crate) const CRAMPED_STEP: f64 = 0.05;
}

/// Basin hopping.
pub(crate) mod hops {
    /// When a descent is given up.
    pub(crate) struct Patience {
        /// The most that it may need, at its present pace, to reach the best value. More follows
        /// longer valleys, most of them in vain.
        pub(crate) iterations: f64,
        /// One iteration can lower the pace to this share. Less gives up at the first slow one.
        pub(crate) memory: f64,
    }
    pub(crate) const PATIENCE: Patience = Patience { iterations: 300.0, memory: 0.5 };
    /// On smooth terrain the pace says more.
    pub(crate) const PATIENCE_IF_SMOOTH: Patience = Patience { iterations: 30.0, memory: 0.2 };
    /// There this share of the hops start from random points.
    pub(crate) const FRESH: f64 = 0.95;
    /// Their share is multiplied by this over the square of the part's size, as the price of a descent
    /// grows about so, within this range. More finds narrow basins sooner, and leaves less for a trend
    /// that restarts would follow.
    pub(crate) const SMOOTH_WORK: f64 = 15_000.0;
    pub(crate) const SMOOTH_FACTORS: (f64, f64) = (5.0, 150.0);
    /// A descent has caught up when it trails by this share of its first gain. Less spends more on
    /// finding the same minimum again.
    pub(crate) const CAUGHT_UP: f64 = 1e-9;
    /// The range of a kick, in powers of ten of each interval: from a nudge to a fresh start.
    pub(crate) const REACH_EXPONENTS: (f64, f64) = (-2.0, 0.0);
}

/// Steps of whole variables.
pub(crate) mod steps {
    /// The other variables are fitted while this many iterations like the last could change the
    /// verdict on a step. More overlooks fewer gains, at a higher price for each step.
    pub(crate) const PATIENCE: f64 = 3.0;
}

/// The search for heavy noise.
pub(crate) mod averaging {
    /// It takes none of the exploring while the error is under this share of the value...
    pub(crate) const LIGHT: f64 = 1e-8;
    /// ...and, from this share on, all that it earns. In between that grows with the logarithm's square.
    pub(crate) const HEAVY: f64 = 1e-2;
    /// The least and the most that it can earn. A wider range is slower to turn round.
    pub(crate) const SHARES: (f64, f64) = (0.1, 0.9);
    /// The weight of the old share after a window. Less follows a change sooner, and chance too.
    pub(crate) const SHARE_MEMORY: f64 = 0.7;
    /// The errors that it and the parts are each taken to have gained unseen in a window. More keeps
    /// the shares even for longer...
    pub(crate) const UNSEEN: f64 = 0.3;
    /// ...and this is its own once it has settled. More polishes a floor, and delays the parts' restarts.
    pub(crate) const UNSEEN_IF_SETTLED: f64 = 0.03;
    /// A sample takes the centre's place if it is this many errors lower. Fewer are mere luck.
    pub(crate) const BEYOND_LUCK: f64 = 5.0;
    /// The first step as a share of each interval, from a random point and from the user's. Longer
    /// steps rise above more noise, and undo more work.
    pub(crate) const COLD_STEP: f64 = 0.2;
    pub(crate) const WARM_STEP: f64 = 0.05;
    /// The shares of that step that attempts take in turn.
    pub(crate) const FINER: [f64; 4] = [1.0, 0.1, 0.01, 0.001];
    /// Progress is judged between the halves of a window, each of this many generations. Longer
    /// ones see a weaker trend, and later.
    pub(crate) const HALF_WINDOW: usize = 30;
    /// The generations between two comparisons of its centre with the context...
    pub(crate) const TURN_IN_GENERATIONS: usize = 30;
    /// ...and the calls at each for one. More tell closer points apart, and cost more.
    pub(crate) const COMPARISONS: usize = 16;
    /// A difference is plain at this many times its error.
    pub(crate) const SIGNIFICANT: f64 = 3.0;
    /// The windows that an attempt may spend in vain. Each round of all steps doubles it.
    pub(crate) const PATIENCE: u64 = 5;
    /// The first population, in usual ones. Larger averages more noise out, in fewer generations.
    pub(crate) const FIRST_POPULATIONS: usize = 4;
    /// The first population leaves the budget this many generations...
    pub(crate) const FIRST_GENERATIONS: usize = 500;
    /// ...and a later one this many.
    pub(crate) const LATER_GENERATIONS: usize = 300;
    /// The median only wanders if a window gains less than this share of its scatter...
    pub(crate) const WANDERING: f64 = 0.5;
    /// ...and then the population grows by one part in this many. Faster growth can overshoot.
    pub(crate) const GROWTH_PARTS: usize = 4;
}

/// Measuring the error of the values. Lengths are shares of each interval.
pub(crate) mod precision {
    /// An error under this share of the value is round-off: not looked for on lines, nor reported.
    pub(crate) const ROUND_OFF: f64 = 1e-12;
    /// Nor is a scatter that so many roundings of the point explain. More overlooks real errors on
    /// steep slopes, where they matter least.
    pub(crate) const ROUNDINGS_OF_POINT: f64 = 1000.0;
    /// A fixed error under this share of the run's first value comes from exact terms that cancel.
    pub(crate) const CANCELLATION: f64 = 2e-15;
    /// With a smaller budget only repeats are tried, for lines would take too much of it.
    pub(crate) const LEAST_BUDGET: u64 = 300;
    /// Points are remembered with up to this many variables, or this many evaluations.
    pub(crate) const REMEMBERING: (usize, u64) = (300, 200_000);
    /// The calls at one point that size up a random error, and the points on a line. More are surer.
    pub(crate) const REPEATS: usize = 12;
    pub(crate) const POINTS: usize = 8;
    /// The most variables that a line moves, which bounds its cost.
    pub(crate) const MOVED: usize = 2000;
    /// The first line. A longer one would take ripples that can be solved for an error.
    pub(crate) const FIRST_LENGTH: f64 = 1e-6;
    /// Each further line is this many times shorter, down to this length.
    pub(crate) const SHORTER: f64 = 100.0;
    pub(crate) const SHORTEST: f64 = 1e-13;
    /// Two scatters agree within this factor. More also takes some kinks for errors.
    pub(crate) const AGREEMENT: f64 = 4.0;
    /// Where values stand still, a step is sought at lengths that grow by this ratio up to this one,
    /// and the line then has this many times the step's distance.
    pub(crate) const LADDER_RATIO: f64 = 4.0;
    pub(crate) const LONGEST: f64 = 0.02;
    pub(crate) const LINE_IN_STEPS: f64 = 8.0;
    /// A measurement within this factor confirms the model, and moves it by this share of the way.
    pub(crate) const CONFIRMING: f64 = 2.5;
    pub(crate) const NEW_WEIGHT: f64 = 0.3;
    /// What lies above this share of the value is taken to be absolute.
    pub(crate) const MOST_RELATIVE: f64 = 0.2;
    /// It measures again when the value has fallen by this factor, and by as much more for each
    /// confirmation up to this. Less follows the error more closely, and costs more...
    pub(crate) const FALL: f64 = 4.0;
    pub(crate) const MOST_FALL: f64 = 256.0;
    /// ...though the search first gets this many times the cost of the last measurement.
    pub(crate) const PAUSE_IN_COSTS: u64 = 10;
}

/// Cutting down a box that is far too wide.
pub(crate) mod region {
    /// An interval is cut if it is this many times a variable's scale: its size, or the distance
    /// that doubles the value if that is more. Less also cuts honest boxes.
    pub(crate) const TOO_WIDE: f64 = 100.0;
    /// A scale is sought from this share of 1, or of a narrower interval, up to this many times the
    /// variable's size or 1. A wider range suits stranger units, and costs more rounds.
    pub(crate) const NEAR: f64 = 1e-9;
    pub(crate) const FAR: f64 = 1e4;
    /// The region reaches this many scales to either side. More sees more basins, in coarser steps.
    pub(crate) const REACH_IN_SCALES: f64 = 10.0;
    /// From this many suspects on, they are first tried together.
    pub(crate) const JOINT_TEST_FROM: usize = 2;
    /// A variable within this share of a cut end widens its reach by this factor. The solvers then
    /// start afresh, so less does that more often.
    pub(crate) const EDGE: f64 = 0.05;
    pub(crate) const GROWTH: f64 = 10.0;
    /// How many times further the global searches look in every other attempt.
    pub(crate) const ZOOMS: [f64; 2] = [30.0, 1e6];
}
