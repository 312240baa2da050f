//! The largest of some changing numbers, in logarithmic time and without allocating.

#[derive(Default)]
pub(crate) struct Tournament {
    /// Entry k is the winner of entries 2k and 2k + 1. The second half are the players.
    tree: Vec<(usize, f64)>,
}

impl Tournament {
    pub(crate) fn new(scores: impl ExactSizeIterator<Item = f64>) -> Self {
        let mut tournament = Self { tree: vec![(0, f64::NEG_INFINITY); 2 * scores.len()] };
        scores.enumerate().for_each(|(player, score)| tournament.set(player, score));
        tournament
    }

    /// The player with the highest score, and that score.
    pub(crate) fn winner(&self) -> (usize, f64) {
        self.tree[1]
    }

    pub(crate) fn score(&self, player: usize) -> f64 {
        self.tree[self.tree.len() / 2 + player].1
    }

    pub(crate) fn set(&mut self, player: usize, score: f64) {
        let mut entry = self.tree.len() / 2 + player;
        self.tree[entry] = (player, score);
        while entry > 1 {
            entry /= 2;
            let (left, right) = (self.tree[2 * entry], self.tree[2 * entry + 1]);
            self.tree[entry] = if right.1 > left.1 { right } else { left };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_winner_follows_the_scores() {
        let mut tournament = Tournament::new([3.0, 9.0, 4.0, 1.0, 5.0].into_iter());
        assert_eq!(tournament.winner(), (1, 9.0));
        tournament.set(1, 0.0);
        assert_eq!(tournament.winner(), (4, 5.0));
        tournament.set(3, 6.0);
        assert_eq!(tournament.winner(), (3, 6.0));
        assert_eq!(Tournament::new([2.0].into_iter()).winner(), (0, 2.0));
    }
}
