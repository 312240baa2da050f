//! The Pareto front of several objectives: keeping it, thinning it and measuring it.
//!
//! Inside this module all objectives are minimised, and the values of many points lie end to end.

mod archive;
mod hypervolume;
mod igd;
mod thinning;

pub use archive::Archive;
pub use hypervolume::hypervolume;
pub use igd::igd;
use thinning::Scale;

/// The most objectives of one problem.
pub const MAX_OBJECTIVES: usize = 10;

/// The most points that a run can report of its front.
pub const MAX_FRONT_SIZE: usize = 1000;

/// The trade-offs that a run has found: feasible points, all evaluated, of which none is as good as
/// another in every objective. Values are in each objective's own sign.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Front {
    /// The points, evenly spread, from the best to the worst in the first objective. There are none
    /// if no point was feasible.
    pub x: Vec<Vec<f64>>,
    /// The objectives at each of them.
    pub values: Vec<Vec<f64>>,
    /// The volume that they dominate, up to the `reference`. It is an estimate above three objectives.
    pub hypervolume: f64,
    /// Each objective's worst value on the front, and a tenth of its range further.
    pub reference: Vec<f64>,
    /// Which point is nearest to the best of every objective, each as a share of its range.
    pub compromise: Option<usize>,
    /// Whether each objective is maximised.
    pub maximize: Vec<bool>,
    /// The whole row of the compromise.
    #[doc(hidden)]
    pub outputs: Vec<f64>,
}

impl Archive {
    /// At most `size` of its points, for the user.
    pub fn front(&self, size: usize) -> Front {
        let maximize = self.signs().iter().map(|&sign| sign < 0.0).collect();
        if self.is_empty() {
            return Front { maximize, ..Front::default() };
        }
        let (count, (members, scale)) = (self.objectives(), self.core());
        let picks = thinning::spread(&scale.of_all(&self.gather(&members)), count, size);
        let mut members: Vec<usize> = picks.into_iter().map(|pick| members[pick]).collect();
        members.sort_by(|&a, &b| self.values(a)[0].total_cmp(&self.values(b)[0]));
        let distance = |place: &usize| scale.of(self.values(members[*place])).map(|u| u * u).sum();
        let compromise =
            (0..members.len()).min_by(|a, b| f64::total_cmp(&distance(a), &distance(b)));
        Front {
            x: members.iter().map(|&member| self.point(member).to_vec()).collect(),
            values: members.iter().map(|&member| self.signed(self.values(member))).collect(),
            hypervolume: hypervolume(&self.gather(&members), &scale.reference()),
            reference: self.signed(&scale.reference()),
            outputs: compromise.map_or(Vec::new(), |place| self.row(members[place]).to_vec()),
            compromise,
            maximize,
        }
    }

    /// The members that are no outliers, and the ranges of their objectives. It must not be empty.
    pub fn core(&self) -> (Vec<usize>, Scale) {
        thinning::core(self.all_values(), self.objectives())
    }
}
