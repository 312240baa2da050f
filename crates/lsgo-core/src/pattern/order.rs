//! The blocks of a pattern, each in the reversed order of Cuthill and McKee (1969).

use super::Pattern;

/// A variable or an output is a *hub* if it has this many times the usual number of entries...
const HUB_RATIO: usize = 8;
/// ...and more than this. A walk through a hub would reach everything at once, in no useful order.
const HUB_FLOOR: usize = 16;
/// The far end of a walk is the one with the fewest readers among its last so many variables.
const FAR_END: usize = 64;

pub(super) fn blocks(pattern: &Pattern, readers: &Pattern) -> Vec<Vec<usize>> {
    let mut everything = Walk::new(pattern, readers, [usize::MAX; 2]);
    let limits = [hub_limit(pattern), hub_limit(readers)];
    let (mut outward, mut back) =
        (Walk::new(pattern, readers, limits), Walk::new(pattern, readers, limits));
    let (mut blocks, mut piece) = (Vec::new(), Vec::new());
    for first in (0..pattern.dimension()).filter(|&variable| !readers.reads(variable).is_empty()) {
        let mut members = Vec::new();
        everything.visit(first, &mut members);
        let mut block = Vec::with_capacity(members.len());
        for &member in &members {
            // The first walk only finds a far end, from which the second one starts.
            piece.clear();
            outward.visit(member, &mut piece);
            let far = piece.iter().rev().take(FAR_END);
            if let Some(&end) = far.min_by_key(|&&variable| readers.reads(variable).len()) {
                let start = block.len();
                back.visit(end, &mut block);
                block[start..].reverse();
            }
        }
        block.extend(members.iter().filter(|&&member| !back.seen_variables[member]));
        blocks.extend((!block.is_empty()).then_some(block));
    }
    blocks
}

fn hub_limit(pattern: &Pattern) -> usize {
    let sizes = (0..pattern.outputs()).map(|output| pattern.reads(output).len());
    let mut sizes: Vec<_> = sizes.filter(|&size| size > 0).collect();
    let middle = sizes.len() / 2;
    let usual = if sizes.is_empty() { 0 } else { *sizes.select_nth_unstable(middle).1 };
    HUB_FLOOR.max(HUB_RATIO * usual)
}

/// A breadth-first walk that passes each variable and each output once.
struct Walk<'p> {
    pattern: &'p Pattern,
    readers: &'p Pattern,
    /// The most entries of an output, and of a variable, that it goes through.
    limits: [usize; 2],
    seen_variables: Vec<bool>,
    seen_outputs: Vec<bool>,
}

impl<'p> Walk<'p> {
    fn new(pattern: &'p Pattern, readers: &'p Pattern, limits: [usize; 2]) -> Self {
        let (seen_variables, seen_outputs) =
            (vec![false; pattern.dimension()], vec![false; pattern.outputs()]);
        Self { pattern, readers, limits, seen_variables, seen_outputs }
    }

    /// Appends the new variables that can be reached from `first`.
    fn visit(&mut self, first: usize, order: &mut Vec<usize>) {
        let (pattern, readers, mut next) = (self.pattern, self.readers, order.len());
        self.reach(first, order);
        while let Some(&variable) = order.get(next) {
            let known = order.len();
            for output in readers.variables(variable) {
                let is_new = !std::mem::replace(&mut self.seen_outputs[output], true);
                if is_new && pattern.reads(output).len() <= self.limits[0] {
                    pattern.variables(output).for_each(|other| self.reach(other, order));
                }
            }
            order[known..].sort_by_key(|&other| readers.reads(other).len());
            next += 1;
        }
    }

    fn reach(&mut self, variable: usize, order: &mut Vec<usize>) {
        if !self.seen_variables[variable] && self.readers.reads(variable).len() <= self.limits[1] {
            self.seen_variables[variable] = true;
            order.push(variable);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hub_joins_its_readers_and_comes_last() {
        let pairs = (1..=20).map(|pair| vec![0, pair, pair + 20]);
        let blocks = Pattern::new(43, pairs.chain([vec![42], vec![]])).blocks();
        assert_eq!((&blocks[0][..4], blocks[0][40]), (&[1, 21, 2, 22][..], 0));
        assert_eq!(blocks[1..], [[42]]);
    }
}
