//! The Hilbert-Galton board.

mod answer;
mod board;
mod error;
pub mod floating;
pub mod formats;
pub mod limits;
pub mod matrix;
mod memory;
pub mod probability;
mod progress;
mod rational;
mod steps;
pub mod structure;
pub mod sweep;
pub mod theory;

pub use answer::{Eigenvalue, Jordan, JordanBlocks, JordanEvidence, Method, RankDecision, Spectrum, SpectrumEvidence};
pub use board::{Bins, Board, Composition, Model, Rates, Recipe, TriangularArray};
pub use error::{Error, Result};
pub use matrix::Matrix;
pub use progress::Progress;
pub use rational::Rational;
pub use steps::Steps;
pub use {faer, nalgebra, ndarray};
