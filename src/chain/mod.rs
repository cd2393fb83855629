//! Laws, mixing and hitting of any finite Markov chain, from its moves alone. The diagonal of its matrix is ignored.

mod elimination;
mod evolution;
mod fractions;
mod hitting;
mod iteration;
mod law;
mod mixing;
mod moves;
mod squaring;
mod stepping;

pub(crate) use fractions::{exact_fates, exact_law};
pub(crate) use hitting::{Absorption, Fate};
pub(crate) use law::ChainLaw;
pub(crate) use mixing::mixing;
pub(crate) use moves::Moves;
