//! Parameter sweeps: the gap, the eigenvalues and the Jordan verdict over a grid of rates, or of the
//! parameters of a user's matrix.
//!
//! Each point is a subject, and gets the answer of the single question. On the board, M_n is deflated once for each
//! n, in exact forms, and a point only evaluates those.
//!
//! ```
//! use hilbert_galton::sweep::{Plan, Sweep};
//!
//! let axes = vec!["x0=0:2:5".parse()?, "x1=0.01:100:3:log".parse()?];
//! let grid = Sweep::new(Plan::new("harmonic".parse()?, Some(12), axes))?.grid()?;
//! assert_eq!(grid.to_ndarray(|point| point.gap)[[4, 1]], 3.0);
//! # Ok::<(), hilbert_galton::Error>(())
//! ```

mod axis;
#[cfg(feature = "plot")]
pub(crate) mod branches;
mod checkpoint;
mod concerns;
mod evaluation;
mod exceptional;
mod grid;
mod line;
mod mixing;
mod optional;
mod place;
mod plan;
mod point;
mod preparation;
mod quantity;
mod request;
mod run;
mod shard;
mod track;
mod varied;

pub use axis::Axis;
pub(crate) use axis::Variable;
pub(crate) use checkpoint::{Partial, Start};
pub use grid::{Grid, GridAxis};
pub use mixing::{MixingCurve, MixingCurves, mixing_curves};
#[doc(hidden)]
pub use optional::OptionalQuantity;
pub use plan::Plan;
pub use point::Point;
pub use preparation::Sweep;
pub(crate) use quantity::Getter;
pub use quantity::Quantity;
pub use request::Request;
#[cfg(feature = "plot")]
pub(crate) use request::{SweepInputs, Swept};
pub use run::{Heading, Run};
pub use shard::Shard;
