//! Figures in one theme, as SVG, PNG or PDF. Each function costs milliseconds, whatever n is.
//!
//! ```
//! use hilbert_galton::{Board, Rates, plot, structure};
//!
//! let spectrum = structure::spectrum(&Board::new(Rates::parse("harmonic", 8)?))?;
//! let figure = plot::spectrum(&spectrum)?;
//! assert!(figure.svg().contains("multiplicity") && figure.to_pdf()?.starts_with(b"%PDF"));
//! # Ok::<(), hilbert_galton::Error>(())
//! ```

mod answers;
mod balls;
mod branches;
mod canvas;
mod cells;
mod contours;
mod coupling;
mod curves;
mod gap;
mod jordan;
mod law;
mod mixing;
mod mixing_curves;
mod modes;
mod panels;
mod path;
mod pattern;
mod plane;
mod pseudospectrum;
mod rings;
mod slider;
mod spectra;
mod spectrum;
mod stationary;
mod sweep;
mod title;
mod verdicts;

pub use canvas::{Figure, Limits, PageSize, Style};
pub use coupling::coupling;
pub use gap::gap;
pub(crate) use gap::gap_by_parameter;
pub use jordan::jordan;
pub use mixing::mixing;
pub use panels::sweep;
pub use path::path;
pub use pattern::patterns;
pub use pseudospectrum::pseudospectrum;
pub use rings::rings;
pub use spectrum::spectrum;
pub use stationary::marginals;
