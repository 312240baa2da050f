//! Decompositions that many runs share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use lsgo_core::{Evaluator, Groups, Receipt, Stop};

/// Remembers the decompositions of **one problem** that do not depend on the seed, so that an
/// experiment computes each once. Every run is still charged for the evaluations, and ends with
/// the same bits as it would without the cache.
#[derive(Debug, Default)]
pub struct GroupingCache {
    /// By the method and its settings. A method has several if budgets or milestones differ.
    known: Mutex<HashMap<String, Arc<Mutex<Vec<Paid>>>>>,
}

type Paid = (Groups, Receipt);

impl GroupingCache {
    /// An empty cache.
    pub fn new() -> Self {
        Self::default()
    }

    /// Charges `evaluator` for what is known under `key`, or else calls `decompose`.
    pub(crate) fn groups(
        &self,
        key: &str,
        evaluator: &mut Evaluator<'_>,
        decompose: impl FnOnce(&mut Evaluator<'_>) -> Result<Groups, Stop>,
    ) -> Result<Groups, Stop> {
        if evaluator.evaluations() > 0 || evaluator.receipt().is_none() {
            return decompose(evaluator);
        }
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(known.entry(key.to_owned()).or_default());
        drop(known);
        // Held during the work: a second run had better wait for it than repeat it.
        let mut paid = slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((groups, _)) = paid.iter().find(|(_, receipt)| evaluator.charge(receipt)) {
            return Ok(groups.clone());
        }
        let groups = decompose(evaluator)?;
        paid.extend(evaluator.receipt().map(|receipt| (groups.clone(), receipt)));
        Ok(groups)
    }
}
