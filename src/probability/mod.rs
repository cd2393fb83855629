//! The board as a random process: stationary laws, coupling, exact samples, paths and mixing.
//!
//! The chain Y on compositions takes the rates x_0 … x_{n−1}. The chains Z on bins and X on
//! triangular arrays have one bin for each rate after x_0.
//!
//! ```
//! use hilbert_galton::{Board, Rates, probability};
//!
//! let board = Board::new(Rates::parse("2,3,5,7,11", 5)?);
//! let state = "2,3".parse()?;
//! assert_eq!(probability::exact_probability(&board, state)?.to_string(), "111/625");
//! assert!(probability::law(&board)?.residual < 1e-14);
//! # Ok::<(), hilbert_galton::Error>(())
//! ```

mod bins;
mod coupling;
mod coupling_time;
mod inflow;
mod law;
mod marginals;
mod mixing;
mod moves;
mod partition_function;
mod ratios;
mod sample;
mod simulate;
mod state;
mod symbolic;
mod triangular_stretch;
mod uniformized;

pub use bins::{array_weight, bin_marginals};
pub use coupling::{Coupling, couple};
pub use coupling_time::{CouplingMean, CouplingTail, coupling_mean, coupling_tail};
pub(crate) use law::most_likely;
pub use law::{Law, exact_law, law};
pub use marginals::Marginals;
pub(crate) use mixing::mixing_curve;
pub use mixing::{Mixing, mixing};
pub use partition_function::{PartitionFunction, partition_function};
pub use sample::sample;
pub use simulate::{Event, Path, Process, Simulation};
pub use state::{bins_probability, exact_bins_probability, exact_probability, probability};
pub(crate) use symbolic::{common_denominator, symbolic_law};

use crate::error::bail;
use crate::{Board, Model, Result};

/// Refuses a board whose chain is not Y, or has no unique stationary law.
fn check_ergodic(board: &Board) -> Result<()> {
    check_model(board)?;
    if board.n() > 1 && board.rates().y()[1].is_zero() {
        bail!(
            Input,
            "with x0 = x1 = 0 the first bin never changes, so there is no unique stationary law; make x0 or x1 positive"
        );
    }
    Ok(())
}

fn check_model(board: &Board) -> Result<()> {
    if board.model() != Model::HilbertGalton {
        bail!(
            Input,
            "this is known only for the hilbert-galton model; leave the model out"
        );
    }
    Ok(())
}
