//! A seeded mutation fuzzer for the journal's reader. `LSGO_FUZZ_CASES` asks for a longer run.

use std::fs;

use lsgo_core::Rng;

use crate::journal::{ALL, Desk, FIXTURE, unbroken};
use crate::support::{cube, essence};

const WORDS: &[&str] = &[
    "0",
    "1",
    "5",
    "39",
    "40",
    "41",
    "18446744073709551615",
    "-1",
    "1e308",
    "-1e308",
    "NaN",
    "inf",
    "-inf",
    "",
    "value",
    "best",
    "restart",
    "budget",
    "run",
    "{}",
    "[[[[",
    "é",
];

/// Changes bytes, which the checksums should catch.
fn damage(rng: &mut Rng) -> Vec<u8> {
    let mut bytes = FIXTURE.as_bytes().to_vec();
    for _ in 0..=rng.below(4) {
        let start = rng.below(bytes.len() + 1);
        let end = bytes.len().min(start + rng.below(30));
        let patch = match rng.below(4) {
            0 => vec![],
            1 => vec![0; rng.below(2000)],
            2 => vec![rng.bits() as u8],
            _ => WORDS[rng.below(WORDS.len())].into(),
        };
        bytes.splice(start..end, patch);
    }
    bytes
}

/// Changes words and lines, and then makes the checksums right.
fn forge(rng: &mut Rng) -> String {
    let mut lines: Vec<Vec<&str>> =
        FIXTURE.lines().skip(1).map(|line| line.split(' ').collect()).collect();
    lines.iter_mut().for_each(|words| words.truncate(words.len() - 1));
    for _ in 0..=rng.below(5) {
        let (line, other) = (rng.below(lines.len()), 1 + rng.below(lines.len() - 1));
        let (place, word) = (rng.below(lines[line].len()), WORDS[rng.below(WORDS.len())]);
        match rng.below(5) {
            0 => lines.insert(other, lines[line].clone()),
            1 => lines.insert(other, vec!["restart", word, WORDS[rng.below(13)], "1", "0", "-4"]),
            2 => lines.insert(other, vec!["budget", word]),
            3 => lines[line].insert(place, word),
            _ => lines[line][place] = word,
        }
    }
    lines.iter().fold("lsgo-journal 1\n".to_owned(), |text, words| text + &sealed(&words.join(" ")))
}

/// A line with its checksum, as docs/formats.md defines it.
fn sealed(line: &str) -> String {
    let step = |sum: u32, byte| (sum ^ u32::from(byte)).wrapping_mul(16_777_619);
    format!("{line} {:08x}\n", line.bytes().fold(2_166_136_261, step))
}

/// Checks what must hold whatever the journal says, and returns the result unless it was refused.
fn survives(desk: &Desk, journal: &[u8]) -> Option<String> {
    fs::write(&desk.path, journal).unwrap();
    let shown = String::from_utf8_lossy(journal);
    let result = desk.try_run(ALL, |run| run);
    let after = fs::read(&desk.path).unwrap();
    assert!(after.starts_with(journal), "{shown}");
    let Ok((outcome, calls)) = result else {
        assert_eq!(after.len(), journal.len(), "{shown}");
        return None;
    };
    assert!(matches!(outcome.stop.name(), "budget" | "unbounded"), "{}\n{shown}", outcome.stop);
    assert!(calls <= 40 && outcome.evaluations <= 40, "{}\n{shown}", outcome.evaluations);
    assert!(cube(3).check(&outcome.best_point).is_ok(), "{shown}");
    Some(essence(&outcome))
}

#[test]
fn damage_never_changes_the_result_and_forgery_never_breaks_the_rules() {
    let cases = std::env::var("LSGO_FUZZ_CASES").map_or(200, |cases| cases.parse().unwrap());
    let (desk, expected) = (Desk::new(), unbroken());
    for seed in 0..cases {
        let rng = &mut Rng::new(seed);
        assert!(survives(&desk, &damage(rng)).is_none_or(|found| found == expected), "seed {seed}");
        survives(&desk, forge(rng).as_bytes());
    }
}
