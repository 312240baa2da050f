//! Where the kernels' inputs come from.

use std::ops::Range;

use crate::definition::Part;

/// The variable of a slot that is padding, and the slot of a variable that has none.
pub(super) const NONE: u32 = u32::MAX;

/// The slots that are gathered in one turn of the loop.
pub(super) const RUN: usize = 4;

/// A list of places that each hold a shifted variable, or zero as padding.
#[derive(Default)]
pub(super) struct Slots {
    pub(super) variables: Vec<u32>,
    pub(super) shifts: Vec<f64>,
}

impl Slots {
    pub(super) fn len(&self) -> usize {
        self.variables.len()
    }

    /// Adds `length` slots, and puts each variable of `part` in its `place` among them.
    pub(super) fn append(&mut self, part: &Part, length: usize, place: impl Fn(usize) -> usize) {
        let start = self.len();
        self.variables.resize(start + length, NONE);
        self.shifts.resize(start + length, 0.0);
        for (index, (&variable, &shift)) in part.variables.iter().zip(&part.shift).enumerate() {
            self.variables[start + place(index)] = variable as u32;
            self.shifts[start + place(index)] = shift;
        }
    }

    /// Writes what some `slots` hold at `point`. They are taken in whole [`RUN`]s.
    #[inline]
    pub(super) fn gather(&self, slots: Range<usize>, point: &[f64], shifted: &mut [f64]) {
        let variables = self.variables[slots.clone()].as_chunks::<RUN>().0;
        let sources = variables.iter().zip(self.shifts[slots].as_chunks::<RUN>().0);
        for (z, (variables, shifts)) in shifted.as_chunks_mut::<RUN>().0.iter_mut().zip(sources) {
            let coordinates = variables.map(|i| point.get(i as usize).copied().unwrap_or(0.0));
            *z = std::array::from_fn(|lane| coordinates[lane] - shifts[lane]);
        }
    }
}

/// Writes `coordinates` less `shifts`, as far as the shortest of the three goes.
#[inline]
pub(super) fn subtract(coordinates: &[f64], shifts: &[f64], shifted: &mut [f64]) {
    lsgo_core::vectorised(
        #[inline(always)]
        || {
            for ((z, x), shift) in shifted.iter_mut().zip(coordinates).zip(shifts) {
                *z = x - shift;
            }
        },
    );
}
