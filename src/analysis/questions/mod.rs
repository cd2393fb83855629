//! One file for each question: its options, its result and its remarks.

pub(super) mod basis;
pub(super) mod blocks;
pub(crate) mod chain_law;
pub(super) mod coupling;
pub(crate) mod exceptional;
pub(super) mod gradient;
pub(super) mod hitting;
pub(super) mod jordan;
pub(crate) mod mixing;
pub(super) mod modes;
pub(super) mod moves;
pub(super) mod polynomial;
pub(super) mod pseudospectrum;
pub(super) mod sample;
pub(super) mod simulation;
pub(crate) mod spectrum;
pub(super) mod states;
pub(super) mod stationary;
pub(crate) mod symbolic;
pub(super) mod symbolic_law;
mod verdict;
pub(super) mod verify;
pub(super) mod view;
