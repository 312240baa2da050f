//! Bad input.

/// The most names that an error lists.
const MOST_LISTED: usize = 20;

/// Why a run could not start. Nothing has been evaluated. The `lsgo` crate calls it `Error`.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// The bounds, the start point or the groups do not fit.
    #[error(transparent)]
    Problem(#[from] crate::Error),
    /// A name or a setting is wrong.
    #[error("{0}")]
    Invalid(String),
    /// The algorithm cannot do this task; the message says what it needs, or what can.
    #[error("{0}")]
    Refused(String),
}

impl InputError {
    /// The error for a `name` that is none of the `known` names of a `kind`. It offers the one that
    /// was probably meant, or else lists them.
    pub fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known = Vec::from_iter(known);
        let hint = match meant(name, &known) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if known.is_empty() => "there are none".to_owned(),
            None => {
                let more = if known.len() > MOST_LISTED { ", …" } else { "" };
                format!("choose from {}{more}", known[..known.len().min(MOST_LISTED)].join(", "))
            }
        };
        Self::Invalid(format!("unknown {kind} `{}`; {hint}", name.escape_debug()))
    }
}

/// The known name that is a slip of the hand away, or else the nearest that ends in the same word.
fn meant<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let name = name.chars().take(100).collect::<String>().to_lowercase();
    let distance = |known: &&str| strsim::damerau_levenshtein(&known.to_lowercase(), &name);
    let ends_alike = |known: &&str| {
        let [ours, theirs] = [&*name, known].map(|text| text.rsplit(['-', '_', '/']).next());
        ours == theirs
    };
    let slip = known.iter().copied().min_by_key(distance);
    let slip = slip.filter(|known| distance(known) <= name.len().div_ceil(4));
    slip.or_else(|| known.iter().copied().filter(ends_alike).min_by_key(distance))
}
