//! The distance of a chain from its stationary law through time, by Jensen's uniformization (1953).
//!
//! With P = I + M/Λ, e^{tM} is the Poisson(Λt) mixture of the powers of P. Time is counted in mean moves, Λt, and goes
//! in stretches. One set of powers P^k·δ, where δ is the law at a stretch's start minus π, serves every time within it.

mod crossing;
mod deviation;
mod mixing;
mod poisson;
mod starts;
mod stretch;

pub(crate) use crossing::crossing;
pub(crate) use deviation::{Curve, Deviation, Question, follow};
pub(crate) use mixing::{MixingCurve, MixingQuestion, Starts, WorstStart};
pub(crate) use poisson::{Poisson, TAIL};
pub(crate) use starts::{slowest, starts_to_try, worst_of};
pub(crate) use stretch::{DrawnMove, STRETCH_MOVES, Stretch, initial_deviation, stretch_error};

/// The distance that defines the mixing time, unless another is given.
pub(crate) const MIXING_THRESHOLD: f64 = 0.25;
/// The products of the first stretch, which every curve takes.
pub(crate) const SHORTEST_CURVE: f64 = 3.0 * STRETCH_MOVES;
