//! A model of your own, as a rule: a function from a state to its moves.
//!
//! This is the open exclusion process on `n` sites, whose state has one bit for each site:
//!
//! ```
//! use hilbert_galton::analysis::{self, SpectrumOptions};
//! use hilbert_galton::rule::{Moves, Rule};
//!
//! let n = 4;
//! let exclusion = Rule::new(0_u32, |&state: &u32, moves: &mut Moves<u32>| {
//!     if state & 1 == 0 {
//!         moves.push(state | 1, "alpha");
//!     }
//!     for site in (0..n - 1).filter(|site| state >> site & 0b11 == 0b01) {
//!         moves.push(state ^ 0b11 << site, 1);
//!     }
//!     if state >> (n - 1) == 1 {
//!         moves.push(state ^ 1 << (n - 1), "beta");
//!     }
//! });
//!
//! let chain = exclusion.explore()?;
//! assert_eq!(chain.states.len(), 16);
//! let subject = chain.matrix.set("alpha", 2.into())?.set("beta", 1.into())?.subject()?;
//! let gap = analysis::spectrum(&subject, &SpectrumOptions::default())?.spectrum.gap;
//! assert!((gap.unwrap() - 0.540097853997399).abs() < 1e-12);
//! # Ok::<(), hilbert_galton::Error>(())
//! ```
//!
//! For a sweep over n, collect the matrices in a [`MatrixFamily`](crate::analysis::MatrixFamily).

mod exploration;
mod list;
mod moves;

pub use exploration::{Explored, Rule};
#[doc(hidden)]
pub use list::{KnownRate, MoveList};
pub use moves::{Moves, Rate};
