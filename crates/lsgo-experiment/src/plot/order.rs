//! An order of a group's variables that shows its inner structure.

/// Reorders each block so that variables that interact are close, by the method of Cuthill and
/// McKee (1969). Overlapping subgroups then show as a chain of squares, not as scattered dots.
pub(super) fn untangle(blocks: &mut [Vec<usize>], mut neighbours: Vec<Vec<u32>>) {
    let degrees: Vec<usize> = neighbours.iter().map(Vec::len).collect();
    for list in &mut neighbours {
        list.sort_unstable_by_key(|&variable| (degrees[variable as usize], variable));
    }
    let mut waiting = vec![false; neighbours.len()];
    // The first sweep ends at a far edge of the block, which is where the second starts.
    for _ in 0..2 {
        for block in &mut *blocks {
            block.reverse();
            *block = breadth_first(block, &neighbours, &mut waiting);
        }
    }
}

fn breadth_first(block: &[usize], neighbours: &[Vec<u32>], waiting: &mut [bool]) -> Vec<usize> {
    block.iter().for_each(|&variable| waiting[variable] = true);
    let mut take = |variable: &usize| std::mem::take(&mut waiting[*variable]);
    let (mut order, mut visited) = (Vec::with_capacity(block.len()), 0);
    for &start in block {
        order.extend(Some(start).filter(&mut take));
        while let Some(&variable) = order.get(visited) {
            order.extend(neighbours[variable].iter().map(|&next| next as usize).filter(&mut take));
            visited += 1;
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shuffled_chain_is_laid_out_straight() {
        // The chain is 2-0-4-1-3, and 5 belongs to no block.
        let neighbours = vec![vec![2, 4], vec![4, 3], vec![0], vec![1], vec![0, 1, 5], vec![4]];
        let mut blocks = [vec![0, 1, 2, 3, 4]];
        untangle(&mut blocks, neighbours);
        assert_eq!(blocks, [[3, 1, 4, 0, 2]]);
    }
}
