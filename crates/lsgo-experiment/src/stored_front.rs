//! What is kept of a run's front.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

/// The version of a stored front.
pub(crate) const FORMAT: u64 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredFront {
    format: u64,
    /// Whether each objective is maximised.
    pub(crate) maximize: Vec<bool>,
    /// The objectives of each point, in their own signs.
    pub(crate) values: Vec<Vec<f64>>,
    /// The inverted generational distance, where the true front is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) igd: Option<f64>,
}

impl StoredFront {
    pub(crate) fn new(front: lsgo::Front, igd: Option<f64>) -> Self {
        Self { format: FORMAT, maximize: front.maximize, values: front.values, igd }
    }

    /// For `#[serde(deserialize_with)]`: a front whose points do not fit its objectives is damage.
    pub(crate) fn checked<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Self>, D::Error> {
        let front = Self::deserialize(from)?;
        let count = front.maximize.len();
        match count > 1 && front.values.iter().all(|point| point.len() == count) {
            true => Ok(Some(front)),
            false => Err(D::Error::custom("a point must have a value for each objective")),
        }
    }
}
