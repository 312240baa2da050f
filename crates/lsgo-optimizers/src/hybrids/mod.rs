//! Whole algorithms that take turns between a population and local searches.

mod ma_sw_chains;
mod mos;
mod shade_ils;
mod stage;

pub use ma_sw_chains::MaSwChains;
pub use mos::Mos;
pub use shade_ils::ShadeIls;
