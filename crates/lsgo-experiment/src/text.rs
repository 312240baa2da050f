//! Numbers and users' text, made fit to show.

/// `text` without line breaks and other control characters, which no table or picture can hold.
pub(crate) fn one_line(text: &str) -> String {
    let unfit =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
    text.trim().replace(unfit, " ")
}

/// `text` with plain spaces for those that only look like one, and without what cannot be seen.
pub(crate) fn plainly_spaced(text: &str) -> String {
    let is_unseen = |c: &char| matches!(c, '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}');
    text.chars()
        .filter(|c| !is_unseen(c))
        .map(|c| if c.is_whitespace() { ' ' } else { c })
        .collect()
}

/// At most `width` characters of `text`, the last an ellipsis if some are left out.
pub(crate) fn shortened(text: &str, width: usize) -> String {
    match text.chars().nth(width) {
        Some(_) => text.chars().take(width - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// `1 run`, `2 runs`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `value` to some significant decimal `digits`.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// The shorter of `1500` and `1.5e3`. Either reads back to the same bits.
pub(crate) fn exact(value: f64) -> String {
    std::cmp::min_by_key(value.to_string(), format!("{value:e}"), String::len)
}

/// A name for a file that says `text` as far as any system allows.
pub(crate) fn file_name(text: &str) -> String {
    let fit = |c: char| if c.is_alphanumeric() || c == '-' { c } else { '_' };
    text.chars().take(50).map(fit).collect()
}

/// Sixteen digits that stand for `text`. Stores hold them, so they never change.
pub(crate) fn fingerprint(text: &str) -> String {
    format!("{:016x}", text.bytes().map(u64::from).fold(0, lsgo::mix))
}

/// What is left of a name without its case, its width, a final stop, its kind of dash, its
/// repeated spaces, the way in which its accents are encoded, and the script of a letter that two share.
pub(crate) fn look(name: &str) -> String {
    /// Cyrillic and Greek letters, and the Latin ones that they look like in one case or the other.
    const TWINS: [&str; 2] = ["авекмнорстухіαβεζηικμνορτυχ", "abekmhopctyxiabezhikmnoptyx"];

    let mut look = String::new();
    for c in name.trim_end_matches('.').chars().flat_map(char::to_lowercase) {
        match c {
            '\u{300}'..='\u{36f}' => {
                look.pop();
                look.push('?');
            }
            'à'..='ɏ' => look.push('?'),
            '！'..='～' => {
                look.extend(char::from_u32(u32::from(c) - u32::from('！') + u32::from('!')))
            }
            '\u{2010}'..='\u{2015}' | '\u{2212}' => look.push('-'),
            '\u{200c}'..='\u{200f}' => {}
            ' ' if look.ends_with(' ') => {}
            _ => look.push(
                TWINS[0]
                    .chars()
                    .zip(TWINS[1].chars())
                    .find(|twin| twin.0 == c)
                    .map_or(c, |twin| twin.1),
            ),
        }
    }
    look
}
