//! The cycle of cooperative coevolution (Potter and De Jong, 1994), in the form of DECC (Yang, Tang
//! and Yao, 2008): one population, whose columns each visit evaluates afresh in the context.
//!
//! Unlike in the authors' code, those evaluations count.

use lsgo_core::{Evaluator, Rng, Stop};
use lsgo_grouping::{Cycle, Partition, Regrouper};
use lsgo_optimizers::Optimizer;

use crate::members::Members;
use crate::visitors::{Stay, Visitors, visit};
use crate::weighting::{WEIGHTED_POINTS, reweigh};
use crate::{Options, RoundRobin, Schedule, VisitLength};

/// One run of a grouping, an optimiser and a schedule.
///
/// It starts from the evaluator's context if that has a value, and otherwise from the best of some
/// random points. Groups that are too large for the optimiser's memory are cut.
pub struct Coevolver<'a> {
    groups: Partition,
    regrouper: Option<Box<dyn Regrouper + 'a>>,
    visitors: Visitors<'a>,
    schedule: Box<dyn Schedule + 'a>,
    options: Options,
    /// Empty unless the optimiser has a population.
    members: Members,
    started: bool,
}

impl<'a> Coevolver<'a> {
    /// Visits the same `groups` in every cycle.
    pub fn grouped(groups: Partition, optimizer: &'a dyn Fn() -> Box<dyn Optimizer>) -> Self {
        Self {
            groups,
            regrouper: None,
            visitors: Visitors::new(optimizer),
            schedule: Box::new(RoundRobin::default()),
            options: Options::default(),
            members: Members::default(),
            started: false,
        }
    }

    /// Visits new groups in every cycle. An optimiser without a population starts afresh for each.
    pub fn regrouped(
        regrouper: Box<dyn Regrouper + 'a>,
        optimizer: &'a dyn Fn() -> Box<dyn Optimizer>,
    ) -> Self {
        Self { regrouper: Some(regrouper), ..Self::grouped(Partition::new(), optimizer) }
    }

    /// Replaces [`RoundRobin`].
    pub fn with_schedule(self, schedule: Box<dyn Schedule + 'a>) -> Self {
        Self { schedule, ..self }
    }

    /// Replaces the default options.
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// The groups of the last cycle.
    pub fn groups(&self) -> &Partition {
        &self.groups
    }

    /// Runs until the evaluator stops it. One fixed group gets one endless visit, unless the options
    /// say otherwise.
    pub fn run(&mut self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Stop {
        self.cut_to_fit();
        let lone = self.regrouper.is_none() && self.groups.len() == 1;
        if lone && !self.options.revisit_lone_group && !self.started {
            if self.visitors.population_size.is_none()
                && let Err(stop) = self.start(evaluator, rng)
            {
                return stop;
            }
            return self.visitors.of(0).run(&mut evaluator.subproblem(self.groups.group(0)), rng);
        }
        loop {
            if let Err(stop) = self.cycle(evaluator, rng) {
                return stop;
            }
        }
    }

    /// Regroups, makes the schedule's visits, and ends as the options say.
    pub fn cycle(&mut self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let first = !std::mem::replace(&mut self.started, true);
        if first {
            self.start(evaluator, rng)?;
        }
        let new_groups = first || self.regrouper.is_some();
        if new_groups {
            self.regroup(evaluator, rng);
        }
        if self.groups.is_empty() {
            return Err(Stop::Finished);
        }
        let began = evaluator.evaluations();
        self.schedule.begin(self.groups.len(), new_groups, rng);
        while let Some(group) = self.schedule.next() {
            let variables = self.groups.group(group);
            let terms = (self.stay(variables.len(), evaluator), self.options.handover);
            let optimizer = self.visitors.of(group);
            let gain = visit(optimizer, variables, &mut self.members, terms, evaluator, rng)?;
            self.schedule.record(group, gain);
        }
        if evaluator.evaluations() == began {
            return Err(Stop::Finished);
        }
        self.finish_cycle(evaluator, rng)
    }

    fn start(&mut self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if let Some(size) = self.visitors.population_size {
            self.members = Members::new(size, evaluator, rng);
            self.members.evaluate(evaluator)?;
        } else if !evaluator.context_value().is_finite() {
            let mut point = vec![0.0; evaluator.dimension()];
            evaluator.bounds().sample(rng, &mut point);
            evaluator.set_context(&point, f64::INFINITY);
            evaluator.evaluate_context()?;
        }
        Ok(())
    }

    fn regroup(&mut self, evaluator: &Evaluator<'_>, rng: &mut Rng) {
        if let Some(regrouper) = &mut self.regrouper {
            let (dimension, value) = (evaluator.dimension(), evaluator.context_value());
            regrouper.regroup(
                &Cycle::new(dimension, self.members.rows(), value),
                rng,
                &mut self.groups,
            );
            self.visitors.regrouped();
        }
        self.cut_to_fit();
    }

    /// Keeps the matrices of all groups together within what one group of the largest size needs.
    fn cut_to_fit(&mut self) {
        let Some(room) = self.visitors.max_dimension.map(|size| size.saturating_pow(2)) else {
            return;
        };
        if self.groups.iter().map(|group| group.len().pow(2)).sum::<usize>() > room {
            let whole = std::mem::take(&mut self.groups);
            let size = (room / whole.variables().len()).max(1);
            whole.iter().flat_map(|group| group.chunks(size)).for_each(|g| self.groups.push(g));
        }
    }

    fn stay(&self, group_size: usize, evaluator: &Evaluator<'_>) -> Stay {
        match self.options.visit_length {
            VisitLength::Generations(generations) => Stay::Generations(generations),
            VisitLength::GroupSize => Stay::Generations(group_size),
            VisitLength::Cycles(cycles) => {
                let searches =
                    self.groups.len() + WEIGHTED_POINTS * usize::from(self.options.weighting);
                Stay::Evaluations(evaluator.budget() / cycles.max(1) as u64 / searches as u64)
            }
        }
    }

    fn finish_cycle(&mut self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let Some(size) = self.visitors.population_size else {
            return Ok(());
        };
        if self.options.evaluate_members || self.options.weighting {
            self.members.evaluate(evaluator)?;
        }
        if self.options.weighting {
            let generations = match self.stay(self.groups.len(), evaluator) {
                Stay::Generations(generations) => generations,
                Stay::Evaluations(evaluations) => (evaluations as usize / size).saturating_sub(1),
            };
            reweigh(&mut self.members, &self.groups, generations.max(1), evaluator, rng)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Function, Groups, Problem};
    use lsgo_grouping::{Blocks, Order, Sizes};
    use lsgo_optimizers::{Cmaes, De};

    use super::*;
    use crate::Handover;

    fn sphere(dimension: usize) -> impl Problem {
        let bounds = Bounds::uniform(dimension, -5.0, 5.0).unwrap();
        Function::new(bounds, |x| x.iter().map(|x| (x - 1.0).powi(2)).sum())
    }

    fn de() -> Box<dyn Optimizer> {
        Box::new(De::new(10))
    }

    fn in_fours(options: Options) -> Coevolver<'static> {
        let regrouper = Blocks::new(Order::Random, Sizes::fixed(4));
        Coevolver::regrouped(Box::new(regrouper), &de).with_options(options)
    }

    #[test]
    fn a_cycle_costs_its_entries_its_generations_and_its_ending() {
        let two = Options { visit_length: VisitLength::Generations(2), ..Options::default() };
        let lasting = |visit_length| Options { visit_length, ..two };
        // Groups of 4, 4 and 2, and 10 members.
        for (options, cost) in [
            (two, 3 * 30),
            (Options { evaluate_members: true, ..two }, 3 * 30 + 10),
            (Options { weighting: true, ..two }, 3 * 30 + 10 + 3 * 30),
            (lasting(VisitLength::GroupSize), 50 + 50 + 30),
            (lasting(VisitLength::Cycles(5)), 3000 / 5),
            (Options { weighting: true, ..lasting(VisitLength::Cycles(5)) }, 3000 / 5 + 10),
        ] {
            let problem = sphere(10);
            let mut evaluator = Evaluator::new(&problem, 3000);
            in_fours(options).cycle(&mut evaluator, &mut Rng::new(1)).unwrap();
            assert_eq!(evaluator.evaluations(), 10 + cost, "{options:?}");
            assert_eq!(problem.value(evaluator.context()).unwrap(), evaluator.best_value());
        }
    }

    #[test]
    fn only_an_unconditional_handover_leaves_a_lucky_value() {
        for (handover, moves) in [(Handover::IfBetter, false), (Handover::Always, true)] {
            let problem = sphere(10);
            let mut evaluator = Evaluator::new(&problem, 10_000);
            evaluator.set_context(&[5.0; 10], -1.0);
            let options = Options { handover, ..Options::default() };
            in_fours(options).cycle(&mut evaluator, &mut Rng::new(1)).unwrap();
            assert_eq!(evaluator.context() != [5.0; 10], moves);
        }
    }

    #[test]
    fn separable_variables_come_last_and_groups_are_cut_to_fit() {
        let groups = Groups::new(5, vec![vec![3, 1]]).unwrap();
        assert!(Partition::of(&groups, None).iter().eq([&[1, 3][..], &[0, 2, 4]]));
        assert!(Partition::of(&groups, Some(2)).iter().eq([&[1, 3][..], &[0, 2], &[4]]));

        let huge = Partition::of(&Groups::new(100_000, Vec::new()).unwrap(), None);
        let mut coevolver = Coevolver::grouped(huge, &|| Box::new(Cmaes::full()));
        coevolver.cut_to_fit();
        assert!(coevolver.groups().iter().all(|group| group.len() == 250));
    }

    #[test]
    fn a_lone_group_is_visited_again_only_on_request() {
        struct Counted<'c>(&'c std::cell::Cell<usize>, RoundRobin);
        impl Schedule for Counted<'_> {
            fn begin(&mut self, groups: usize, new: bool, rng: &mut Rng) {
                self.0.set(self.0.get() + 1);
                self.1.begin(groups, new, rng);
            }
            fn next(&mut self) -> Option<usize> {
                self.1.next()
            }
        }
        // The first population costs 10, and a visit 30.
        for (revisit_lone_group, expected) in [(false, 0), (true, 3)] {
            let (problem, cycles) = (sphere(4), std::cell::Cell::new(0));
            let visit_length = VisitLength::Generations(2);
            Coevolver::grouped(Partition::of(&Groups::new(4, Vec::new()).unwrap(), None), &de)
                .with_options(Options { visit_length, revisit_lone_group, ..Options::default() })
                .with_schedule(Box::new(Counted(&cycles, RoundRobin::default())))
                .run(&mut Evaluator::new(&problem, 95), &mut Rng::new(1));
            assert_eq!(cycles.get(), expected);
        }
    }

    #[test]
    fn a_schedule_that_visits_nothing_ends_the_run() {
        struct Idle;
        impl Schedule for Idle {
            fn begin(&mut self, _: usize, _: bool, _: &mut Rng) {}
            fn next(&mut self) -> Option<usize> {
                None
            }
        }
        let problem = sphere(10);
        let mut coevolver = in_fours(Options::default()).with_schedule(Box::new(Idle));
        let stop = coevolver.run(&mut Evaluator::new(&problem, 100), &mut Rng::new(1));
        assert!(matches!(stop, Stop::Finished));
    }
}
