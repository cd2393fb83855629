//! What is asked of the mixing of a chain, and what is found, on the board and on any other.

use crate::Steps;

/// Where the chain starts. A state is its index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Starts {
    One(usize),
    /// In all states, or in as many as the limit of work allows.
    Worst,
}

pub(crate) struct MixingQuestion<'a> {
    pub(crate) starts: Starts,
    /// By default some that span the fall.
    pub(crate) times: Option<&'a Steps>,
    /// The distance that defines the mixing time.
    pub(crate) level: f64,
    /// Whether nothing but that time is wanted.
    pub(crate) is_time_alone: bool,
}

/// The start that mixes last of all.
#[derive(Clone, Copy)]
pub(crate) struct WorstStart {
    pub(crate) start: usize,
    pub(crate) mixing_time: f64,
}

/// How a chain approaches its stationary law.
pub(crate) struct MixingCurve {
    /// `squaring`, `uniformization` or `steps`.
    pub(crate) method: &'static str,
    /// The start, or the one that mixes last.
    pub(crate) from: usize,
    /// How many starts were followed.
    pub(crate) starts: usize,
    pub(crate) times: Vec<f64>,
    pub(crate) distance: Vec<f64>,
    pub(crate) coupling_bound: Option<Vec<f64>>,
    pub(crate) mixing_time: f64,
    /// If it was asked for or is cheap, and all starts were tried.
    pub(crate) worst: Option<WorstStart>,
    pub(crate) error_bound: f64,
}
