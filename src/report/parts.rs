//! The parts of a report that are no answer of their own.

use serde::Serialize;

use crate::analysis::{Answer, JordanResult, Remark, States, StationarySummary, Subject};
use crate::floating::Ring;
use crate::plot::Figure;
use crate::sweep::{Grid, Point};
use crate::{Board, Error, Method, Result};

/// Whether the closed forms agree with what was computed from the matrix.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ClosedForms {
    /// With the eigenvalues.
    pub(crate) spectrum_agrees: bool,
    /// With the Jordan blocks.
    pub(crate) jordan_agrees: bool,
}

/// The gap as each of some rates varies, and the others stay.
#[derive(Clone, Debug, Serialize)]
pub(super) struct GapCurves {
    /// The method of the sweeps.
    pub method: Method,
    /// One curve for each rate.
    pub curves: Vec<GapCurve>,
}

/// The gap as one rate varies.
#[derive(Clone, Debug, Serialize)]
pub(super) struct GapCurve {
    /// The name of the rate.
    pub rate: String,
    /// Its values.
    pub values: Vec<f64>,
    /// The gap at each.
    pub gap: Vec<Option<f64>>,
    /// The normalized gap at each.
    pub normalized_gap: Vec<Option<f64>>,
    /// For a transition matrix, the absolute gap at each.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub absolute_gap: Option<Vec<Option<f64>>>,
}

impl GapCurve {
    fn of(grid: &Grid) -> Self {
        let axis = &grid.axes()[0];
        let at_each =
            |quantity: fn(&Point) -> Option<f64>| grid.points().iter().map(quantity).collect();
        let is_discrete = grid.points().iter().any(|point| point.discrete.is_some());
        Self {
            rate: axis.name.clone(),
            values: axis.values.clone(),
            gap: at_each(|point| point.gap),
            normalized_gap: at_each(|point| point.normalized_gap),
            absolute_gap: is_discrete.then(|| at_each(|point| point.discrete?.absolute_gap)),
        }
    }
}

/// The stationary law.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LawSection {
    /// How it was found, and what it says of single bins.
    #[serde(flatten)]
    pub summary: StationarySummary,
    /// For a matrix: its states, or the likeliest if they are very many.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub states: Option<States>,
}

/// The floating-point route on a small board, held against the exact one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FloatingSection {
    /// The number of balls.
    pub n: usize,
    /// The gap that the dense solver gives.
    pub(crate) dense_gap: Option<f64>,
    /// Its largest error in an eigenvalue.
    pub largest_error: f64,
    /// Its errors at each exact eigenvalue.
    pub(crate) rings: Vec<Ring>,
    /// The staircase's answer.
    pub jordan: JordanResult,
    /// The exact one.
    pub(crate) exact_jordan: Option<JordanResult>,
    /// The command that repeats the staircase.
    pub(crate) command: String,
}

/// A section that may be about a smaller model than the rest.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AtSize<T> {
    /// Its number of balls. `None` for a matrix.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub n: Option<usize>,
    /// Its contents.
    #[serde(flatten)]
    pub section: T,
}

/// A figure of the report.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Illustration {
    /// The name of its files.
    pub name: &'static str,
    /// The commands that draw it, or its curves.
    pub(crate) commands: Vec<String>,
    /// The figure.
    #[serde(skip)]
    pub figure: Figure,
}

/// A section that does not apply.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// Its key in the JSON.
    pub section: &'static str,
    /// Why not.
    pub reason: String,
}

/// A section with its figures.
pub(super) struct Illustrated<T> {
    pub section: T,
    pub figures: Vec<Illustration>,
    pub warnings: Vec<Remark>,
    pub notes: Vec<Remark>,
}

impl<T> Illustrated<T> {
    pub fn new(section: T, figures: Vec<Illustration>) -> Self {
        Self {
            section,
            figures,
            warnings: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn of_answer(answer: Answer<T>, figures: Vec<Illustration>) -> Self {
        Self {
            section: answer.result,
            figures,
            warnings: answer.warnings,
            notes: answer.notes,
        }
    }

    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Illustrated<U> {
        Illustrated {
            section: convert(self.section),
            figures: self.figures,
            warnings: self.warnings,
            notes: self.notes,
        }
    }

    /// With the number of balls of the `subject` that it is about.
    pub fn about(self, subject: &Subject) -> Illustrated<AtSize<T>> {
        let n = subject.model().map(Board::n);
        self.map(|section| AtSize { n, section })
    }
}

impl Illustrated<GapCurves> {
    pub fn of_curves(method: Method, grids: &[Grid], figure: Illustration) -> Self {
        let curves = grids.iter().map(GapCurve::of).collect();
        let mut section = Self::new(GapCurves { method, curves }, vec![figure]);
        if grids
            .iter()
            .flat_map(Grid::points)
            .any(|point| point.has_doubtful_gap)
        {
            let message = "some points on the curves of the gap have fewer than six digits; their commands give the errors";
            section.warnings.push(Remark::new("doubtful_gap", message));
        }
        section
    }
}

/// The figures of the sections so far, and the sections that are left out.
#[derive(Default)]
pub(super) struct Contents {
    pub figures: Vec<Illustration>,
    pub left_out: Vec<LeftOut>,
    pub warnings: Vec<Remark>,
    pub notes: Vec<Remark>,
    /// Whether a method that fails only costs its section. On the board, where all is known, it is a fault.
    pub tolerates_failure: bool,
}

impl Contents {
    fn keep<T>(&mut self, illustrated: Illustrated<T>) -> T {
        self.figures.extend(illustrated.figures);
        for (kept, new) in [
            (&mut self.warnings, illustrated.warnings),
            (&mut self.notes, illustrated.notes),
        ] {
            for remark in new {
                if !kept.contains(&remark) {
                    kept.push(remark);
                }
            }
        }
        illustrated.section
    }

    /// Adds a section, or the reason why these inputs do not admit it.
    pub fn add<T>(
        &mut self,
        section: &'static str,
        outcome: Result<Illustrated<T>>,
    ) -> Result<Option<T>> {
        let reason = match outcome {
            Err(Error::Input(reason) | Error::Limit(reason)) => reason,
            Err(Error::Failed(reason) | Error::NotApplicable(reason)) if self.tolerates_failure => {
                reason
            }
            outcome => return Ok(Some(self.keep(outcome?))),
        };
        self.left_out.push(LeftOut { section, reason });
        Ok(None)
    }

    /// The same for a section that only some subjects have at all.
    pub fn if_any<T>(
        &mut self,
        section: &'static str,
        outcome: Option<Result<Illustrated<T>>>,
    ) -> Result<Option<T>> {
        outcome.map_or(Ok(None), |outcome| self.add(section, outcome))
    }
}
