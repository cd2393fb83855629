//! The exact route: f/g blocks, deflation, and Jordan structure from the triangular form.
//!
//! Everything here reads the columns of a matrix, checks on them what it relies on, and returns
//! [`Error::NotApplicable`](crate::Error::NotApplicable) where a check fails. Nothing here knows
//! the closed forms.
//!
//! ```
//! use hilbert_galton::{Board, Rates, structure};
//!
//! // A zero rate merges eigenvalues, and here leaves no Jordan block.
//! let board = Board::new(Rates::parse("1,0,1", 3)?);
//! assert_eq!(structure::spectrum(&board)?.gap, Some(1.0));
//! assert_eq!(structure::jordan(&board)?.diagonalizable, Some(true));
//! # Ok::<(), hilbert_galton::Error>(())
//! ```

mod blocks;
mod bundled_steps;
mod decimals;
mod deflation;
mod group;
mod jordan;
mod jordan_chain;
mod merging;
mod pattern;
mod pivots;
mod rational_chains;
mod reduction;
mod spectrum;
mod stored;
#[cfg(test)]
mod tests;
mod witness;

pub use blocks::{Blocks, blocks, blocks_of_matrix, fg_form};
pub use jordan::jordan;
pub(crate) use jordan::{eigenvalues_with_forms, verdict_for_pattern};
pub(crate) use jordan_chain::eigenvectors;
pub use jordan_chain::{Chain, chain};
pub use pattern::{Patterns, patterns};
pub(crate) use rational_chains::TriangularForm;
pub(crate) use spectrum::eigenvalue_forms;
pub use spectrum::spectrum;
pub use stored::spectrum_of_matrix;
pub use witness::{Witness, witness};
