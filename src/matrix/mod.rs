//! The generator M_n as columns on demand and as a stored matrix, in three bases.
//!
//! ```
//! use hilbert_galton::{Board, Rates, matrix};
//!
//! let board = Board::new(Rates::parse("1,2,3", 3)?);
//! let m = matrix::assemble(&board, matrix::Basis::States)?;
//! assert_eq!(m.column(0).collect::<Vec<_>>(), [(0, -5.0), (1, 3.0), (2, 2.0)]);
//! assert_eq!(m.to_nalgebra()?.trace(), -12.0);
//! # Ok::<(), hilbert_galton::Error>(())
//! ```

mod columns;
mod exact_vector;
pub(crate) mod generator;
mod markov;
mod parametric;
mod stored;
mod written;

pub(crate) use columns::{Columns, Entry, Scalar};
pub(crate) use exact_vector::{ExactVector, add_multiple};
pub(crate) use generator::Generator;
pub use generator::basis::{Basis, assemble, column, symbolic};
pub(crate) use generator::bundle::Bundles;
pub(crate) use generator::fg::{FgColumns, tiles};
pub(crate) use generator::triangular::Triangular;
pub(crate) use markov::Convention;
pub(crate) use markov::classes::ClosedClasses;
pub use markov::{ChainKind, Direction};
pub use parametric::ParametricMatrix;
pub(crate) use parametric::domain::{Domain, Interval};
pub(crate) use parametric::layout::{LayoutBuilder, Summand};
pub(crate) use parametric::polynomial::{
    Monomial, Multivariate, PolynomialEntry, PolynomialMatrix,
};
pub use parametric::user::UserMatrix;
pub(crate) use parametric::user::{Origin, UserEntries, Value, WrittenFormula};
pub(crate) use stored::coordinates::{Coordinates, Correction, Triplet};
pub(crate) use stored::graph::Components;
pub use stored::labelled::LabelledMatrix;
pub use stored::sparse::Matrix;
pub(crate) use stored::sparse::unit_of;
pub(crate) use written::spelling::{Number, Spelling};
