//! The front door: one function for each question, about a model or a matrix.
//!
//! Each picks the method, holds one route against another where that is cheap, and returns an [`Answer`]
//! whose `Serialize` is the JSON of the command of the same name.
//!
//! ```
//! use hilbert_galton::analysis::{self, JordanOptions, Subject};
//! use hilbert_galton::{Board, Rates};
//!
//! let subject = Subject::from(Board::new(Rates::parse("harmonic", 6)?));
//! let answer = analysis::jordan(&subject, &JordanOptions::default())?;
//! assert_eq!(answer.structure.diagonalizable, Some(false));
//! for warning in &answer.warnings {
//!     eprintln!("{warning}");
//! }
//! # Ok::<(), hilbert_galton::Error>(())
//! ```

mod answer;
pub(crate) mod questions;
pub(crate) mod routes;
mod subject;

pub use answer::{Answer, Remark};
pub use questions::basis::JordanBasis;
pub use questions::blocks::{BlocksOptions, BlocksResult, blocks};
pub use questions::coupling::{CouplingOptions, CouplingResult, MovesResult, couple, couple_moves};
pub use questions::exceptional::{ExceptionalOptions, ExceptionalResult, exceptional};
pub use questions::gradient::GapGradient;
pub use questions::hitting::{HittingOptions, HittingResult, StateHitting, hitting};
pub use questions::jordan::{JordanOptions, JordanResult, SecondOpinion, jordan};
pub use questions::mixing::{MixingOptions, MixingResult, mixing};
pub use questions::modes::{Mode, Modes};
pub use questions::moves::{Move, StateMoves, moves};
pub use questions::polynomial::{
    CharacteristicPolynomial, PolynomialFactor, characteristic_polynomial, symbolic_polynomial,
};
pub use questions::pseudospectrum::{PseudospectrumResult, PseudospectrumSummary, pseudospectrum};
pub use questions::sample::{SampleResult, SampleSummary, sample};
pub use questions::simulation::{
    Occupation, SimulationOptions, SimulationResult, SimulationSummary, simulate,
};
pub use questions::spectrum::{SpectrumOptions, SpectrumResult, spectrum};
pub use questions::states::{Formula, StateProbability, States};
pub use questions::stationary::{
    StationaryOptions, StationaryResult, StationarySummary, stationary,
};
pub use questions::symbolic::{
    LinearEigenvalue, OtherEigenvalues, SymbolicEvidence, SymbolicJordan, SymbolicSpectrum,
    symbolic_jordan, symbolic_spectrum, symbolic_spectrum_of_matrix,
};
pub use questions::symbolic_law::{
    DenominatorFactor, StateFormula, SymbolicLaw, SymbolicLawSummary, symbolic_law,
};
pub use questions::verify::{Verification, verify};
pub use questions::view::{MatrixOptions, MatrixView, matrix, patterns};
pub use routes::{PassedOver, PointsEvidence};
pub use subject::Subject;
pub use subject::family::MatrixFamily;
#[cfg(feature = "plot")]
pub(crate) use subject::inputs::Given;
pub use subject::inputs::Inputs;
pub(crate) use subject::inputs::{VERSION, as_map};
pub use subject::matrix_spec::MatrixSpec;
pub use subject::model_spec::ModelSpec;
pub use subject::spec::Spec;
pub use subject::state::{Process, State};

/// The JSON of an answer leaves out a matrix of a larger order, and so a longer list that went to a file.
pub const LONGEST_LISTED: u64 = 4096;
