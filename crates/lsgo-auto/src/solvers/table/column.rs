//! What the values of one discrete variable do to the outputs.

use std::collections::BTreeMap;

use lsgo_numerics::vector::add_scaled;

/// Two steps are the same if they differ by less than this share.
const SAME: f64 = 1e-9;

/// A change of the total, and then of each constraint.
pub(super) type Effect = Vec<f64>;

pub(super) struct Column {
    pub(super) variable: usize,
    pub(super) is_category: bool,
    /// Its least and its largest value.
    pub(super) ends: (i64, i64),
    /// Each known value's effect, counted from any one. The others have moved since some were measured.
    known: BTreeMap<i64, Effect>,
    /// The effect of any step upwards, if two have had the same.
    slope: Option<Effect>,
    /// Whether its moves have been measured since the others last moved.
    pub(super) is_fresh: bool,
}

impl Column {
    pub(super) fn new(variable: usize, is_category: bool, ends: (i64, i64)) -> Self {
        Self { variable, is_category, ends, known: BTreeMap::new(), slope: None, is_fresh: false }
    }

    /// The most steps between two of its values.
    pub(super) fn span(&self) -> i64 {
        if self.is_category { 1 } else { self.ends.1 - self.ends.0 }
    }

    /// The values one step away, within the bounds.
    pub(super) fn neighbours(&self, value: i64) -> impl Iterator<Item = i64> + use<> {
        let ends = self.ends;
        [value - 1, value + 1].into_iter().filter(move |next| (ends.0..=ends.1).contains(next))
    }

    /// Whether it has nothing to say of some move `from` a value.
    pub(super) fn has_gap(&self, from: i64) -> bool {
        let is_known = |value| self.known.contains_key(&value);
        self.slope.is_none()
            && !(is_known(from) && (self.is_category || self.neighbours(from).all(is_known)))
    }

    /// The moves `from` a value whose effects are known.
    pub(super) fn moves(&self, from: i64) -> Vec<(i64, Effect)> {
        let with_effect = |to: i64| Some((to, self.effect(from, to)?));
        match self.is_category {
            true => self
                .known
                .keys()
                .copied()
                .filter(|&to| to != from)
                .filter_map(with_effect)
                .collect(),
            false => self.neighbours(from).filter_map(with_effect).collect(),
        }
    }

    fn effect(&self, from: i64, to: i64) -> Option<Effect> {
        match &self.slope {
            Some(slope) => Some(slope.iter().map(|slope| slope * (to - from) as f64).collect()),
            None => Some(
                std::iter::zip(self.known.get(&to)?, self.known.get(&from)?)
                    .map(|(a, b)| a - b)
                    .collect(),
            ),
        }
    }

    /// Takes in a measured move. The values of an integer that lie beyond it keep their steps.
    pub(super) fn record(&mut self, from: i64, to: i64, mut effect: Effect) {
        debug_assert!(from != to && effect.iter().all(|change| change.is_finite()));
        if !self.known.contains_key(&from) {
            self.known = BTreeMap::from([(from, vec![0.0; effect.len()])]);
        }
        add_scaled(&mut effect, 1.0, &self.known[&from]);
        if let Some(mut shift) = self.known.insert(to, effect).filter(|_| !self.is_category) {
            add_scaled(&mut shift, -1.0, &self.known[&to]);
            let beyond = self.known.iter_mut().filter(|(value, _)| (*value - to) * (to - from) > 0);
            beyond.for_each(|(_, known)| add_scaled(known, -1.0, &shift));
        }
        self.slope = None;
        let first = from.min(to);
        let steps = [first - 1, first, first + 1]
            .map(|low| self.effect(low, low + 1).filter(|_| !self.is_category));
        let are_same =
            |a: &Effect, b: &Effect| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= SAME * a.abs());
        if let [below, Some(step), above] = steps {
            let mut others = below.iter().chain(&above).peekable();
            self.slope = (others.peek().is_some() && others.all(|other| are_same(&step, other)))
                .then_some(step);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_steps_are_extended_and_others_are_only_remembered() {
        let mut column = Column::new(0, false, (0, 9));
        column.record(5, 6, vec![2.0]);
        assert!(column.has_gap(5));
        column.record(5, 4, vec![-2.0]);
        assert_eq!(column.moves(9), [(8, vec![-2.0])]);
        column.record(5, 4, vec![-1.0]);
        assert_eq!((column.moves(9), column.moves(6)), (vec![], vec![(5, vec![-2.0])]));
    }

    #[test]
    fn any_category_is_one_move_from_any_other() {
        let mut column = Column::new(0, true, (0, 2));
        column.record(1, 0, vec![-1.0]);
        column.record(1, 2, vec![1.0]);
        assert_eq!(column.moves(0), [(1, vec![1.0]), (2, vec![2.0])]);
    }
}
