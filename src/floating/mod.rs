//! The floating-point route: dense eigenvalues, the staircase, and pseudospectra.
//!
//! The eigenvalues and the staircase know nothing of the board, so they serve any matrix and are an
//! independent witness. Their verdicts are about a matrix within the tolerance of the given one.
//! They use the threads of the current rayon pool, and the last digits depend on how many there are.
//!
//! ```
//! use hilbert_galton::{Matrix, floating};
//!
//! let rows = [[3.0, 1.0], [-1.0, 1.0]];
//! let matrix = Matrix::from_fn(2, |row, column| rows[row][column])?;
//! let jordan = floating::jordan_of_matrix(&matrix, floating::Staircase::default())?;
//! assert_eq!(jordan.diagonalizable, Some(false));
//! # Ok::<(), hilbert_galton::Error>(())
//! ```

mod balance;
mod chains;
mod dense;
mod eigenvalues;
pub(crate) mod follower;
mod jordan;
pub(crate) mod krylov;
mod pseudospectrum;
mod resolvent;
mod schur;
mod search;

pub(crate) use chains::{ChainFinder, condition};
pub(crate) use dense::threads_for;
pub use eigenvalues::rings::{Ring, rings};
pub(crate) use eigenvalues::{check_solver_order, solve};
pub use eigenvalues::{quick_spectrum, spectrum, spectrum_of_matrix};
pub(crate) use jordan::pattern::jordan_by_pattern;
pub use jordan::{Staircase, jordan, jordan_of_matrix};
pub(crate) use jordan::{check_staircase_order, jordan_on};
pub use pseudospectrum::window::Window;
pub use pseudospectrum::{Pseudospectrum, pseudospectrum, pseudospectrum_of_matrix};
pub(crate) use search::search;
