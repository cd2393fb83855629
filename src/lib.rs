//! The spectrum of the Hilbert-Galton board, a Markov chain on the compositions of n.
//!
//! Its generator M_n has Jordan blocks of size up to n − 1, so general eigensolvers scatter its
//! eigenvalues. This crate applies exact similarities instead, and checks each on the matrix.
//! The model is that of A. Ayyer and S. Ramassamy, *The Hilbert-Galton board*, ALEA 15 (2018), 755–774.
//!
//! ```
//! use hilbert_galton::{Board, Rates, structure};
//!
//! let board = Board::new(Rates::parse("harmonic", 12)?);
//! let spectrum = structure::spectrum(&board)?;
//! assert_eq!(spectrum.gap, Some(1.5));
//!
//! let jordan = structure::jordan(&board)?;
//! assert_eq!(jordan.diagonalizable, Some(false));
//! assert_eq!(jordan.eigenvalues[1].index(), 11);
//! # Ok::<(), hilbert_galton::Error>(())
//! ```
//!
//! # Where to look
//!
//! | For | See |
//! | --- | --- |
//! | Any question about a model or a matrix, as `hgb` answers it | [`analysis`] |
//! | Rates, states and models | [`Rates`], [`Recipe`], [`Composition`], [`Board`] |
//! | M_n itself, sparse or dense | [`matrix`] |
//! | Exact eigenvalues and Jordan blocks | [`structure`] |
//! | The same for any rational matrix | [`modular`] |
//! | The same in floating point, for any matrix; pseudospectra | [`floating`] |
//! | Stationary laws, coupling, samples, paths and mixing | [`probability`] |
//! | Closed forms, and checks of the paper | [`theory`] |
//! | A model of your own, as a rule from a state to its moves | [`rule`] |
//! | Grids of rates | [`sweep`] |
//! | Reading and writing; replacing a file safely | [`formats`], [`files`] |
//! | Figures, and the report | `plot` and `report`, with the feature `plot` |
//!
//! # Conventions
//!
//! - The rates are x_0 … x_{n−1}, and y_j = x_0 + … + x_j. They are exact: `0.1` is 1/10.
//! - Entry (row, column) of M_n is the rate from the column's state to the row's. Columns sum to zero.
//! - States are in the paper's L/R tree order, which is lexicographic. Ranks and indices count from 0.
//! - Work runs on the current rayon pool, and is sized against [`limits`] and the free memory first.
//!
//! # Features
//!
//! `plot` adds the figures, and `cli`, the default, adds the command `hgb` as well. With
//! `default-features = false` the crate has neither.

pub mod analysis;
mod answer;
mod board;
mod chain;
mod elimination;
mod error;
pub mod files;
pub mod floating;
pub mod formats;
mod formula;
pub mod limits;
pub mod matrix;
mod memory;
pub mod modular;
#[cfg(feature = "plot")]
pub mod plot;
pub mod probability;
mod progress;
mod rational;
mod reading;
#[cfg(feature = "plot")]
pub mod report;
pub mod rule;
mod simd;
mod steps;
pub mod structure;
pub mod sweep;
mod symbolic;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub mod text;
pub mod theory;
mod uniformization;
mod wide;

pub use answer::{
    DiscreteGap, Eigenvalue, Jordan, JordanBlocks, JordanEvidence, Meeting, Method, Outline,
    PointKind, RankDecision, Root, SpecialPoint, Spectrum, SpectrumEvidence,
};
pub use board::{Bins, Board, Composition, Model, Rates, Recipe, TriangularArray};
pub use error::{Error, Result};
pub use formula::Expression;
pub use matrix::Matrix;
pub use progress::Progress;
pub use rational::Rational;
pub use steps::Steps;
pub use {faer, nalgebra, ndarray};
