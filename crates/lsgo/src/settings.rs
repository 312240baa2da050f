//! Settings given by name.

use std::collections::BTreeMap;

/// Settings by name, as `--set KEY=VALUE` gives them. The catalogue checks them.
pub type Settings = BTreeMap<String, String>;
