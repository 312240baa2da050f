//! The fixed widths of sums, and the order in which their lanes are added.

/// The numbers in a cache line, and the lanes of a sum over a block.
pub(crate) const LINE: usize = 8;
/// The lanes of a reduction over all variables, where more chains hide the adder's latency.
pub(crate) const WIDE: usize = 32;

/// Adds the upper half to the lower until one number is left.
#[inline(always)]
pub(super) fn add_lanes<const LANES: usize>(mut lanes: [f64; LANES]) -> f64 {
    for half in [16, 8] {
        for lane in 0..if half < LANES { half } else { 0 } {
            lanes[lane] += lanes[lane + half];
        }
    }
    ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6]))
        + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))
}
