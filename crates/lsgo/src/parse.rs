//! Counts and durations as people type them. The command line and plans share these forms.

use std::time::Duration;

use crate::Error;

/// Up to here, a floating-point number holds every whole number.
const MAX_EXACT: f64 = (1_u64 << 53) as f64;

/// A whole number such as `3000000`, `3e6`, `3_000_000` or `3,000,000`.
pub fn count(text: &str) -> Result<u64, Error> {
    let text = text.trim();
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let thousands = text.split(',').skip(1).all(|part| part.len() == 3 && digits(part));
    let plain = text.replace(|c| c == '_' || (c == ',' && thousands), "");
    let whole = |number: &f64| number.fract() == 0.0 && (0.0..=MAX_EXACT).contains(number);
    let scientific = || plain.parse().ok().filter(whole).map(|number| number as u64);
    let count = plain.parse().ok().or_else(scientific);
    count.ok_or_else(|| invalid(text, "a whole number, such as 5000 or 3e6"))
}

/// A [`count`] of evaluations, or one for each of the `dimension` variables, such as `5000n`.
pub fn budget(text: &str, dimension: usize) -> Result<u64, Error> {
    let (number, factor) =
        text.trim().strip_suffix('n').map_or((text, 1), |each| (each, dimension));
    let budget = count(number).ok().and_then(|count| count.checked_mul(factor as u64));
    budget.ok_or_else(|| invalid(text, "a budget, such as 3e6, or 5000n for 5000 a variable"))
}

/// A time above zero such as `30s`, `250ms`, `10m`, `1.5h`, `2d` or `1h30m`. A bare number is
/// seconds.
pub fn duration(text: &str) -> Result<Duration, Error> {
    let seconds = text.trim().parse().ok().or_else(|| sum_of_spans(text.trim()));
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let duration = duration.filter(|duration| !duration.is_zero());
    duration.ok_or_else(|| invalid(text, "a time above zero, such as 30s, 10m or 1h30m"))
}

fn sum_of_spans(mut text: &str) -> Option<f64> {
    let in_number = |c: char| c.is_ascii_digit() || c == '.';
    let mut seconds = 0.0;
    while !text.is_empty() {
        let (number, rest) = text.split_at(text.find(|c| !in_number(c))?);
        let (unit, rest) = rest.split_at(rest.find(in_number).unwrap_or(rest.len()));
        let unit = match unit.trim() {
            "ms" => 1e-3,
            "s" | "sec" | "second" | "seconds" => 1.0,
            "m" | "min" | "minute" | "minutes" => 60.0,
            "h" | "hour" | "hours" => 3600.0,
            "d" | "day" | "days" => 86_400.0,
            _ => return None,
        };
        seconds += unit * number.parse::<f64>().ok()?;
        text = rest;
    }
    Some(seconds)
}

fn invalid(text: &str, wanted: &str) -> Error {
    Error::Invalid(format!("`{}` is not {wanted}", text.escape_debug()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_whole_and_unambiguous() {
        for text in ["3000000", "3e6", " 3.0E+6", "3_000_000", "3,000,000", "0.3e7"] {
            assert_eq!(count(text).unwrap(), 3_000_000, "{text}");
        }
        assert_eq!(count("18446744073709551615").unwrap(), u64::MAX);
        for text in ["", "-1", "1.5", "1,5", "1,500e3", "1e30", "nan", "inf", "3M"] {
            assert!(count(text).is_err(), "{text}");
        }
        assert_eq!(budget("5e3n", 100).unwrap(), 500_000);
        assert!(budget("9e15n", 1_000_000).is_err());
    }

    #[test]
    fn durations_take_units() {
        for (text, seconds) in
            [("30", 30.0), ("250ms", 0.25), ("10 min", 600.0), ("1.5h", 5400.0), ("1h30m", 5400.0)]
        {
            assert_eq!(duration(text).unwrap().as_secs_f64(), seconds, "{text}");
        }
        for text in ["", "0", "0s", "-1s", "m", "1h30", "10x", "1e400", "nan", "1:30"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }
}
