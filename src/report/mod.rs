//! The whole analysis of one subject, as data, as a web page and as a folder of files.
//!
//! ```
//! use hilbert_galton::analysis::Subject;
//! use hilbert_galton::report::Report;
//! use hilbert_galton::{Board, Rates};
//!
//! let report = Report::new(&Subject::from(Board::new(Rates::parse("harmonic", 4)?)), 0)?;
//! assert_eq!(report.spectrum.as_ref().unwrap().spectrum.gap, Some(1.5));
//! assert!(report.html().contains("not diagonalizable"));
//! # Ok::<(), hilbert_galton::Error>(())
//! ```

mod commands;
mod curves;
mod exceptional;
mod floating;
mod folder;
mod html;
mod page;
mod parts;
mod sections;

use serde::Serialize;

pub use folder::Folder;
pub use parts::{AtSize, ClosedForms, FloatingSection, Illustration, LawSection, LeftOut};

use crate::analysis::{
    Answer, BlocksResult, ExceptionalResult, JordanResult, MixingResult, SpectrumResult, Subject,
    SymbolicSpectrum,
};
use crate::error::bail;
use crate::{Board, Result, limits};

/// The sections of a report. One that the subject does not admit is `None`, with its reason in `left_out`.
///
/// Its JSON has more, such as the curves of the gap.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The f/g blocks. `None` for a single state, and off the board.
    pub blocks: Option<BlocksResult>,
    /// The eigenvalues and the gap.
    pub spectrum: Option<SpectrumResult>,
    /// Off the board, the eigenvalues that are linear in the parameters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formulas: Option<AtSize<SymbolicSpectrum>>,
    /// The Jordan blocks.
    pub jordan: Option<JordanResult>,
    /// For a matrix with parameters: the special values of each of the first, while the others stay.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exceptional: Option<Vec<ExceptionalResult>>,
    /// On the board, whether the closed forms agree with the eigenvalues and the blocks.
    pub closed_forms: Option<ClosedForms>,
    /// The gap as one rate varies.
    gap_curves: Option<parts::GapCurves>,
    /// What floating point makes of a small board.
    pub floating: Option<FloatingSection>,
    /// The stationary law.
    pub stationary: Option<AtSize<LawSection>>,
    /// The approach to it.
    pub mixing: Option<AtSize<MixingResult>>,
    /// The figures.
    pub figures: Vec<Illustration>,
    /// Each section that does not apply, and why.
    pub left_out: Vec<LeftOut>,
    /// The command that makes this report.
    #[serde(skip)]
    command: String,
}

impl Report {
    /// Computes every section. Fails if a computed result differs from its closed form.
    ///
    /// The sections on floating point and on probability use a smaller board where they would take long.
    pub fn new(subject: &Subject, seed: u64) -> Result<Answer<Self>> {
        Self::check(subject)?;
        sections::report(subject, seed)
    }

    /// Refuses a subject that can have no report, before any work.
    pub fn check(subject: &Subject) -> Result<()> {
        let n = subject.model().map_or(0, Board::n);
        if n > limits::SPARSE_BALLS {
            bail!(
                Limit,
                "n = {n} is past the limit of a report, n = {}; spectrum and jordan go further",
                limits::SPARSE_BALLS
            );
        }
        Ok(())
    }
}

impl Answer<Report> {
    /// One web page with all the sections and figures. It needs no network and no script.
    pub fn html(&self) -> String {
        page::html(self)
    }
}
