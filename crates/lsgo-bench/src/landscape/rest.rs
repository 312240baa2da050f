//! The variables outside the blocks. Each has its own terms, which are computed one by one.

use lsgo_core::terms::ExactSum;
use pulp::Arch;

use super::slots::{NONE, Slots, subtract};
use crate::definition::{Base, Definition};
use crate::kernels::{
    Aligned, CHANNELS, Inputs, Kernel, LINE, PACK, WIDE, largest, prefix_place, prefix_squares,
    rosenbrock_terms,
};

pub(super) struct Rest {
    pub(super) kernel: Kernel,
    /// The number of variables.
    pub(super) size: usize,
    pub(super) slots: Slots,
    /// For each variable of the problem.
    pub(super) slot_of: Vec<u32>,
    /// The kernel's constants for each slot.
    pub(super) constants: [Aligned; 2],
    /// Whether slot i holds variable i, for all variables.
    in_order: bool,
}

impl Rest {
    pub(super) fn new(definition: &Definition, arch: Arch) -> Self {
        let part = &definition.rest;
        let size = part.variables.len();
        // With no variables, any base is a sum of no terms.
        let base = if size == 0 { Base::Sphere } else { part.base };
        let kernel = Kernel { base, transforms: definition.transforms, arch };
        let place = |i| if base == Base::Schwefel { prefix_place(i, size, WIDE) } else { i };
        let mut slots = Slots::default();
        slots.append(part, size.next_multiple_of(PACK), place);
        let mut slot_of = vec![NONE; definition.dimension];
        let mut constants = [(); 2].map(|()| Aligned::zeros(slots.len()));
        for (index, &variable) in part.variables.iter().enumerate() {
            let slot = place(index);
            slot_of[variable] = slot as u32;
            [constants[0][slot], constants[1][slot]] = kernel.constants(index, size);
        }
        let in_order = (0..).zip(&slot_of).all(|(variable, &slot)| variable == slot);
        Self { kernel, size, slots, slot_of, constants, in_order }
    }

    /// Whether the terms go straight into the problem's sum, rather than into one value first.
    #[inline]
    pub(super) fn is_additive(&self) -> bool {
        self.kernel.channels() == 1 && !self.is_scanned()
    }

    /// Whether the value takes a [`scan`](Self::scan) of all terms, rather than their sums.
    #[inline]
    pub(super) fn is_scanned(&self) -> bool {
        matches!(self.kernel.base, Base::Schwefel | Base::Largest)
    }

    pub(super) fn scan(&self, terms: &[f64]) -> f64 {
        match self.kernel.base {
            Base::Schwefel => prefix_squares(self.kernel.arch, terms),
            _ => largest(terms),
        }
    }

    /// The slot before, in a chain that closes into a ring.
    #[inline]
    pub(super) fn before(&self, slot: usize) -> usize {
        if slot == 0 { self.size - 1 } else { slot - 1 }
    }

    #[inline]
    pub(super) fn after(&self, slot: usize) -> usize {
        if slot + 1 == self.size { 0 } else { slot + 1 }
    }
}

/// All terms of the rest at one point.
pub(super) struct RestTerms {
    /// The slots' numbers after one spare line, which ends with the last variable's to close the ring.
    ring: Aligned,
    pub(super) terms: [Aligned; CHANNELS],
}

impl RestTerms {
    pub(super) fn new(rest: &Rest) -> Self {
        let length = |channel| if channel < rest.kernel.channels() { rest.slots.len() } else { 0 };
        let terms = std::array::from_fn(|channel| Aligned::zeros(length(channel)));
        Self { ring: Aligned::zeros(LINE + rest.slots.len()), terms }
    }

    /// What each slot holds.
    #[inline]
    pub(super) fn shifted(&mut self) -> &mut [f64] {
        &mut self.ring[LINE..]
    }

    /// Computes the terms, and perhaps not what the slots hold.
    pub(super) fn compute_terms(&mut self, rest: &Rest, point: &[f64]) {
        let is_rosenbrock = matches!(rest.kernel.base, Base::Rosenbrock | Base::CentredRosenbrock);
        if is_rosenbrock && rest.in_order && rest.size > PACK {
            rosenbrock_terms(rest.kernel, point, &rest.slots.shifts, &mut self.terms[0]);
        } else {
            self.compute(rest, point);
        }
    }

    pub(super) fn compute(&mut self, rest: &Rest, point: &[f64]) {
        if rest.size == 0 {
            return;
        }
        if rest.in_order {
            subtract(point, &rest.slots.shifts, self.shifted());
        } else {
            rest.slots.gather(0..rest.slots.len(), point, self.shifted());
        }
        self.ring[LINE - 1] = self.ring[LINE + rest.size - 1];
        let inputs = Inputs {
            z: &self.ring[LINE..],
            previous: &self.ring[LINE - 1..],
            constants: [&rest.constants[0], &rest.constants[1]],
        };
        rest.kernel.terms(inputs, self.terms.each_mut().map(|terms| &mut terms[..]));
    }

    /// The value of a rest that is not additive.
    pub(super) fn value(&self, rest: &Rest) -> f64 {
        if rest.is_scanned() {
            return rest.scan(&self.terms[0]);
        }
        rest.kernel.finish(self.terms.each_ref().map(|terms| ExactSum::of(terms)), rest.size)
    }
}
