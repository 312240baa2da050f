//! A seeded mutation fuzzer. No input may panic or hang, and what is accepted must make sense.
//!
//! The tests take a short run. For a long one:
//!
//! ```text
//! LSGO_FUZZ_CASES=500000 cargo test -p lsgo-tests fuzz
//! ```

mod formulas;
mod readers;

use std::panic::{RefUnwindSafe, catch_unwind};

use lsgo_core::Rng;

/// Gives `check` mutants of the `samples`. Those that it accepts are mutated further.
fn fuzz(samples: &[&str], words: &[&str], check: impl Fn(&[u8]) -> bool + RefUnwindSafe) {
    let cases = std::env::var("LSGO_FUZZ_CASES").map_or(2000, |cases| cases.parse().unwrap());
    let mut pool: Vec<Vec<u8>> = samples.iter().map(|&sample| sample.into()).collect();
    let (mut rng, mut accepted) = (Rng::new(1), 0);
    for case in 0..cases {
        let mut input = pool[rng.below(pool.len())].clone();
        for _ in 0..=rng.below(3) {
            let donor = &pool[rng.below(pool.len())];
            mutate(&mut input, donor, words, &mut rng);
        }
        let Ok(is_accepted) = catch_unwind(|| check(&input)) else {
            panic!("case {case} failed: b\"{}\"", input.escape_ascii());
        };
        if is_accepted && input.len() < 400 {
            accepted += 1;
            pool.push(input);
            if pool.len() > 4 * samples.len() {
                pool.swap_remove(samples.len() + rng.below(3 * samples.len()));
            }
        }
    }
    assert!(accepted > cases / 50, "only {accepted} mutants got past the first checks");
}

fn mutate(input: &mut Vec<u8>, donor: &[u8], words: &[&str], rng: &mut Rng) {
    let mut stretch = |length: usize, longest: usize| {
        let start = rng.below(length + 1);
        start..start + rng.below((length - start).min(longest) + 1)
    };
    let (gone, borrowed) = (stretch(input.len(), 3), stretch(donor.len(), 30));
    let new = match rng.below(8) {
        0 => Vec::new(),
        1 => vec![rng.below(256) as u8],
        2 => vec![b'0' + rng.below(10) as u8],
        3 => donor[borrowed].repeat(1 + rng.below(3)),
        _ => words[rng.below(words.len())].into(),
    };
    input.splice(gone, new);
}
