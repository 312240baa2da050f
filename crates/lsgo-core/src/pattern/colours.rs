//! Greedy colouring, in an order that is best for a band.

use std::collections::HashSet;

use super::Pattern;

/// Colouring looks at each pair of an output's variables. Past this many pairs, some seconds'
/// work, there would be thousands of colours anyway, and each variable gets its own.
const MOST_PAIRS: usize = 2_000_000_000;
const NONE: usize = usize::MAX;

pub(super) fn colours(pattern: &Pattern) -> Vec<Vec<usize>> {
    let mut seen = HashSet::new();
    let is_first: Vec<_> = (0..pattern.outputs()).map(|o| seen.insert(pattern.reads(o))).collect();
    let distinct = pattern.only(|output| is_first[output]);
    let readers = distinct.readers();
    let order = super::order::blocks(&distinct, &readers).into_iter().flatten();
    let pairs: usize = (0..distinct.outputs()).map(|o| distinct.reads(o).len().pow(2)).sum();
    if pairs > MOST_PAIRS {
        return order.map(|variable| vec![variable]).collect();
    }

    let mut colour_of = vec![NONE; pattern.dimension()];
    // For each colour, the last variable that could not take it.
    let mut barred = Vec::new();
    for variable in order {
        for other in readers.variables(variable).flat_map(|output| distinct.variables(output)) {
            if colour_of[other] != NONE {
                barred[colour_of[other]] = variable;
            }
        }
        colour_of[variable] =
            barred.iter().position(|&last| last != variable).unwrap_or_else(|| {
                barred.push(NONE);
                barred.len() - 1
            });
    }
    let mut colours = vec![Vec::new(); barred.len()];
    for (variable, &colour) in colour_of.iter().enumerate().filter(|(_, colour)| **colour != NONE) {
        colours[colour].push(variable);
    }
    colours
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rng;

    #[test]
    fn a_shuffled_band_takes_as_many_colours_as_it_is_wide() {
        let mut order = Vec::from_iter(0..200);
        Rng::new(1).shuffle(&mut order);
        for width in 1..=6 {
            let pattern = Pattern::new(200, order.windows(width).map(<[_]>::to_vec));
            assert_eq!(pattern.colours().len(), width);
        }
    }

    #[test]
    fn no_output_reads_two_variables_of_a_colour() {
        let rng = &mut Rng::new(2);
        let pattern = Pattern::new(60, (0..80).map(|_| [0; 4].map(|_| rng.below(50))));
        let colours = pattern.colours();
        for output in 0..80 {
            let shared =
                |colour: &Vec<_>| pattern.variables(output).filter(|v| colour.contains(v)).count();
            assert_eq!(colours.iter().map(shared).max(), Some(1));
            assert_eq!(colours.iter().map(shared).sum::<usize>(), pattern.reads(output).len());
        }
    }
}
