//! The exact route on any rational matrix: invariant factors modulo random primes, and then certified roots.
//!
//! It knows nothing of the board, so there it is a third witness. An answer is about the matrix as written. It is
//! proved, or wrong with a chance of at most its [`failure_bound`](crate::JordanEvidence::failure_bound).
//!
//! ```
//! use hilbert_galton::{Board, Model, Rates, modular};
//!
//! let board = Board::new(Rates::parse("uniform", 7)?).with_model(Model::InfiniteBin);
//! let jordan = modular::jordan(&board, 0)?;
//! assert_eq!(jordan.largest_block, Some(12));
//! assert_eq!(jordan.eigenvalues.len(), 26);
//! # Ok::<(), hilbert_galton::Error>(())
//! ```

mod chains;
pub(crate) mod chance;
pub(crate) mod field;
mod field_roots;
pub(crate) mod groups;
pub(crate) mod integers;
pub(crate) mod invariant_factors;
mod jordan;
pub(crate) mod lifting;
pub(crate) mod operator;
pub(crate) mod polynomial;
pub(crate) mod recurrence;
pub(crate) mod roots;
mod survey;
#[cfg(test)]
mod tests;
pub(crate) mod wiedemann;

pub(crate) use chains::chains;
pub(crate) use integers::IntegerMatrix;
pub(crate) use jordan::Structure;
pub(crate) use survey::Scope;

use crate::{Board, Jordan, Matrix, Result, limits};

/// The Jordan structure of M_n at its exact rates, as [`jordan_of_matrix`]. Fails past [`limits::MODULAR_BALLS`].
pub fn jordan(board: &Board, seed: u64) -> Result<Jordan> {
    Structure::new(&IntegerMatrix::of_board(board)?, seed)?.within(limits::MODULAR_WORK)
}

/// The Jordan structure of the matrix whose entries are [`Matrix::exact_entries`].
///
/// O(order³) up to [`limits::ELIMINATION_ORDER`]. Past that order, or where the eigenvalues would take more than
/// about a minute, they are not listed, and the answer is not [`complete`](Jordan::complete). Past that
/// order it has the [`roots`](Jordan::roots) of the minimal polynomial, if they take seconds. Fails where
/// even the minimal polynomial takes more. The primes are drawn from `seed` and the entries.
pub fn jordan_of_matrix(matrix: &Matrix, seed: u64) -> Result<Jordan> {
    Structure::new(&IntegerMatrix::of_matrix(matrix)?, seed)?.within(limits::MODULAR_WORK)
}
