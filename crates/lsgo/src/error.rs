//! Bad input.

/// Why a run could not start. Nothing has been evaluated.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bounds, the start point or the groups do not fit.
    #[error(transparent)]
    Problem(#[from] lsgo_core::Error),
    /// A name or a setting is wrong.
    #[error("{0}")]
    Invalid(String),
    /// The algorithm cannot do this task; the message says what it needs, or what can.
    #[error("{0}")]
    Refused(String),
}

impl Error {
    /// The error for a `name` that is none of the `known` names of a `kind`, with the nearest.
    pub fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let lower = name.chars().take(100).collect::<String>().to_lowercase();
        let hint = match known.into_iter().min_by_key(|k| strsim::damerau_levenshtein(k, &lower)) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => "there are none".to_owned(),
        };
        Self::Invalid(format!("unknown {kind} `{}`; {hint}", name.escape_debug()))
    }
}
