//! The search under one pattern: Newton's method and the plain search take turns.

use lsgo_core::{Evaluator, Findings, Rng, Stop};

use super::archive::Archive;
use super::blocks::Blocks;
use super::newton::Newton;
use super::precision::Precision;
use super::side_by_side::SideBySide;
use super::tuning::turns::{HEAD_START, IDLE_LEAD, LEAD, NOISY, PARTS, POLISH, SHORTEST};
use crate::settings::Auto;

pub(super) struct Campaign<'b> {
    pub(super) archive: Archive<'b>,
    /// `None` where differences would not pay.
    newton: Option<Newton<'b>>,
    plain: SideBySide<'b>,
    /// Of Newton's method, and of the plain search.
    accounts: [Account; 2],
    /// The evaluations by which Newton's first descent may be ahead.
    head_start: u64,
}

/// What one of the two has had, and made of it.
#[derive(Clone, Copy, Default)]
struct Account {
    /// Its evaluations, each weighted by how little it deserved them. The lower goes next.
    charged: u64,
    /// Its gain for an evaluation, in its last turn.
    rate: f64,
}

impl<'b> Campaign<'b> {
    /// `None` if the outputs offer nothing that their total does not.
    pub(super) fn new(
        auto: Auto,
        blocks: &'b Blocks,
        archive: Archive<'b>,
        precision: Precision,
        budget: u64,
    ) -> Option<Self> {
        let newton = (precision.jitter < NOISY)
            .then(|| Newton::new(blocks, &archive, precision.error))
            .flatten()
            .filter(|newton| newton.least_cost() < budget);
        let accounts = [Account::default(); 2];
        let head_start = newton.as_ref().map_or(0, |newton| HEAD_START * newton.cost());
        let plain = SideBySide::new(auto, blocks);
        (newton.is_some() || blocks.count() > 1).then_some(Self {
            archive,
            newton,
            plain,
            accounts,
            head_start,
        })
    }

    /// Whether Newton's method has ended its descent in every block, or takes no part.
    pub(super) fn has_settled(&self) -> bool {
        self.newton.as_ref().is_none_or(Newton::has_settled)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.plain.is_finished()
    }

    pub(super) fn take_turn(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let (began, archive) = (evaluator.evaluations(), &mut self.archive);
        let (length, before) = ((began / PARTS).max(SHORTEST), archive.values.clone());
        let is_newtons = self.newton.is_some()
            && self.accounts[0].charged <= self.accounts[1].charged + self.head_start;
        if is_newtons && let Some(newton) = &mut self.newton {
            findings
                .book("Newton steps", evaluator, |e| newton.take_turn(length, archive, e, rng))?;
        } else {
            let improved = findings.book("blocks side by side", evaluator, |e| {
                self.plain.take_turn(length, archive, e, rng)
            })?;
            self.newton.iter_mut().for_each(|newton| newton.adopt(&improved, archive));
        }
        let has_settled = self.newton.as_ref().is_none_or(Newton::has_settled);
        if has_settled && std::mem::take(&mut self.head_start) > 0 {
            // The contest begins now, with the plain search.
            self.accounts = [Account { charged: 1, rate: 0.0 }, Account::default()];
            return Ok(());
        }
        let gains =
            before.iter().zip(&archive.values).filter(|&(old, new)| old - new > POLISH * old.abs());
        let gain: f64 = gains.map(|(old, new)| old - new).sum();
        charge(
            &mut self.accounts,
            usize::from(!is_newtons),
            has_settled,
            gain,
            (evaluator.evaluations() - began).max(1),
        );
        Ok(())
    }
}

/// Books the turn that `accounts[own]` has just had.
fn charge(accounts: &mut [Account; 2], own: usize, has_settled: bool, gain: f64, evaluations: u64) {
    let (rate, rival) = (gain / evaluations as f64, accounts[1 - own].rate);
    let weight = if rate < rival && (own == 0 || !has_settled) {
        LEAD
    } else if rate == 0.0 && own == 0 {
        IDLE_LEAD
    } else {
        1
    };
    accounts[own] = Account { charged: accounts[own].charged + weight * evaluations, rate };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_slower_of_the_two_pays_more_for_its_turns() {
        let mut accounts = [Account::default(); 2];
        charge(&mut accounts, 0, true, 0.0, 10);
        charge(&mut accounts, 1, true, 0.0, 10);
        assert_eq!(accounts.map(|account| account.charged), [30, 10]);
        charge(&mut accounts, 0, false, 5.0, 10);
        charge(&mut accounts, 1, false, 4.0, 10);
        assert_eq!(accounts.map(|account| account.charged), [40, 80]);
        charge(&mut accounts, 1, true, 4.0, 10);
        assert_eq!(accounts[1].charged, 90);
    }
}
