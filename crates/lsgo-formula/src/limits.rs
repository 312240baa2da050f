//! How large a formula may be.

/// Bytes of text.
pub(crate) const MAX_LENGTH: usize = 16 << 20;
/// Brackets, calls, signs and powers inside each other.
pub(crate) const MAX_NESTING: usize = 200;
/// Ranges inside each other. Each has a bit in a `u32`.
pub(crate) const MAX_RANGES: usize = 32;
/// Terms of all ranges together.
pub(crate) const MAX_TERMS: usize = 50_000_000;
/// Numbers, names and operations, each counted once for every term that it is part of.
pub(crate) const MAX_SYMBOLS: usize = 500_000_000;
