//! `cargo xtask gauntlet --fronts`.

use anyhow::{Result, ensure};
use lsgo_gauntlet::Seeds;
use lsgo_gauntlet::fronts::{COUNT, Features, Instance, Scores, Trial};

use crate::{Arguments, root};

/// The problems of `--quick`: enough to notice the loss of a main mechanism.
const QUICK: usize = 60;

impl Arguments {
    /// Scores `auto` on the problems with these `levels`.
    pub(crate) fn fronts(&self, levels: &str) -> Result<()> {
        ensure!(self.seeds != Seeds::Choices, "--fronts has only `tuning` and `reporting` seeds");
        if let Some(index) = self.problem {
            self.repeat_front(index);
            return Ok(());
        }
        let path = root().join(format!("data/gauntlet/fronts-{}.txt", self.seeds.name()));
        let (indices, conditions) = (self.front_indices(levels)?, self.conditions());
        if self.record {
            ensure!(levels.is_empty(), "--record runs all problems");
            let scores = Scores::run(self.seeds, &indices, None, &conditions)?;
            print!("{}", scores.report(&scores));
            scores.complaints(&scores).iter().for_each(|fault| println!("{fault}"));
            return self.save.iter().chain([&path]).try_for_each(|path| scores.write(path));
        }
        let before = Scores::read(self.against.as_ref().unwrap_or(&path), self.seeds)?;
        let known = (!self.rivals).then_some(&before);
        let scores = Scores::run(self.seeds, &indices, known, &conditions)?;
        print!("{}", scores.report(&before));
        self.save.iter().try_for_each(|path| scores.write(path))?;
        let complaints = scores.complaints(&before).join("\n  ");
        ensure!(complaints.is_empty(), "faults, or losses beyond scatter:\n  {complaints}");
        Ok(())
    }

    fn front_indices(&self, levels: &str) -> Result<Vec<usize>> {
        let wanted = Features::parse(levels)?;
        // Levels that no problem has must end somewhere.
        let end = if self.count.is_some() { 100 * COUNT } else { COUNT };
        let kept = (0..end).filter(|&i| Instance::features(self.seeds, i).includes(&wanted));
        let count = self.count.unwrap_or(if self.quick { QUICK } else { end });
        let indices: Vec<usize> = kept.take(count).collect();
        ensure!(!indices.is_empty(), "no problem is left to run");
        Ok(indices)
    }

    fn repeat_front(&self, index: usize) {
        let problem = Instance::new(self.seeds, index);
        println!("{}", problem.features);
        for algorithm in ["auto", "nsga2"] {
            let trial = Trial::run(&problem, algorithm, &self.conditions());
            let efforts = trial.efforts.iter().map(|(what, count)| format!("{what} {count}"));
            let notes = efforts.chain(trial.fault.clone()).collect::<Vec<_>>().join(", ");
            println!("{algorithm:<6} {:.1e} in {:.2} s; {notes}", trial.distance, trial.seconds);
        }
    }
}
