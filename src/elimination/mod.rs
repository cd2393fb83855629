//! Sparse Gaussian elimination in the form of Grassmann, Taksar and Heyman (1985).
//!
//! A matrix D − N is given by N, the rates of the moves off its diagonal, and by its column sums, the losses.
//! Taking a state out makes the moves through it direct, and its pivot is the sum of all that leaves it.
//! For a chain nothing is ever subtracted, so each result keeps its relative accuracy (O'Cinneide, 1993).
//!
//! There is no pivoting, so the order of the states is free, and is chosen to keep the factors sparse. That is
//! stable for zI − A, if A is a chain and z lies outside its Gershgorin discs.

mod factors;
mod fronts;
mod ordering;
mod positive;

pub(crate) use factors::{Factors, Number};
pub(crate) use fronts::Fronts;
pub(crate) use ordering::Ordering;
pub(crate) use positive::PositiveFactors;

const WORK: &str = "the sparse elimination";
