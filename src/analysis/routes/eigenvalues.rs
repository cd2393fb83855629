//! The choice of a method for the eigenvalues and the gap.
//!
//! Deflation, the dense solver or the Krylov method answers first. Where that answer would come with a warning,
//! or fails, a matrix with exact entries gets the modular method's instead, if that is quick.

use super::{
    Effort, PassedOver, advised, check_dense_default, first_that_applies, formula_rates, krylov,
    modular, not_for,
};
use crate::analysis::Subject;
use crate::error::bail;
use crate::floating::{self, Ring};
use crate::matrix::Components;
use crate::{Board, Error, Method, Result, Spectrum, limits, structure, theory};

/// The methods in the order in which they are tried.
pub(super) const IN_ORDER: &[Method] = &[Method::Deflation, Method::Dense, Method::Krylov];
/// Up to this order the dense solver takes under a second. Past it, it is spared where it would only warn.
const SMALL_ORDER: u64 = 1 << 9;
/// Past this order it takes many seconds, and a gap alone comes from the Krylov method.
const QUICK_DENSE_ORDER: u64 = 1 << 11;
/// Past this order, the Krylov method is tried first for a gap alone.
const DENSE_GAP_ORDER: u64 = 1 << 8;
/// It may take this many operations for each order³, a fraction of the dense solver's time.
const KRYLOV_SHARE: f64 = 4.0;

/// What is asked of the eigenvalues.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EigenvalueRoute {
    /// The method that the user has asked for. No other is then tried.
    pub(super) requested: Option<Method>,
    /// The method that a sweep has settled on for all its points.
    pub(super) settled: Option<Method>,
    /// How many eigenvalues the Krylov method finds.
    pub(super) count: usize,
    pub(super) seed: u64,
    /// Whether doubts about the other eigenvalues are of no concern.
    pub(super) is_gap_alone: bool,
    /// The operations that the modular method may take when it is asked for.
    pub(super) modular_work: f64,
    pub(super) effort: Effort,
}

/// The eigenvalues, and how they were come by.
pub(crate) struct FoundEigenvalues {
    pub(crate) spectrum: Spectrum,
    /// For the dense solver on the board, how far its eigenvalues are from the exact ones.
    pub(crate) rings: Option<Vec<Ring>>,
    pub(crate) passed_over: Vec<PassedOver>,
}

impl From<Spectrum> for FoundEigenvalues {
    fn from(spectrum: Spectrum) -> Self {
        Self {
            spectrum,
            rings: None,
            passed_over: Vec::new(),
        }
    }
}

impl FoundEigenvalues {
    /// The exact eigenvalues in a Jordan structure of `subject` that is at hand, if it has them all.
    #[cfg(feature = "plot")]
    pub(crate) fn at_hand(subject: &Subject, jordan: &crate::Jordan) -> Result<Option<Self>> {
        if jordan.method != Method::Modular || !jordan.complete || jordan.dense_evidence.is_some() {
            return Ok(None);
        }
        let spectrum = modular::spectrum_from(jordan.clone(), subject, || None)?;
        Ok((!spectrum.has_doubtful_gap()).then(|| spectrum.into()))
    }

    /// A method that would remove the doubts about these eigenvalues of `subject`, and is within its limits.
    pub(crate) fn advice(&self, subject: &Subject) -> Option<&'static str> {
        exact_advice(subject, self.spectrum.method)
    }
}

impl EigenvalueRoute {
    /// For all eigenvalues. A `count` asks for the Krylov method.
    pub(crate) fn new(method: Option<Method>, count: Option<usize>, seed: u64) -> Result<Self> {
        let requested = match (method, count) {
            (_, None) => method,
            (None | Some(Method::Krylov), Some(_)) => Some(Method::Krylov),
            (Some(method), Some(_)) => bail!(
                Input,
                "the {method} method finds all eigenvalues; leave --count out"
            ),
        };
        Ok(Self {
            requested,
            count: count.unwrap_or(krylov::DEFAULT_COUNT),
            seed,
            is_gap_alone: false,
            ..Self::for_gap_alone()
        })
    }

    /// For a gap that stands beside another answer.
    pub(crate) fn for_gap_alone() -> Self {
        Self {
            requested: None,
            settled: None,
            count: krylov::DEFAULT_COUNT,
            seed: 0,
            is_gap_alone: true,
            modular_work: limits::MODULAR_WORK,
            effort: Effort::Alone,
        }
    }

    /// The same, with no fewer than `count` eigenvalues from the Krylov method.
    pub(crate) fn with_at_least(self, count: usize) -> Self {
        Self {
            count: self.count.max(count),
            ..self
        }
    }

    pub(crate) fn find(&self, subject: &Subject) -> Result<FoundEigenvalues> {
        let outcome = self.remedied(subject, self.first_answer(subject));
        match self.effort {
            Effort::Alone => {
                outcome.map_err(|error| advised(error, || self.advice_on_failure(subject)))
            }
            Effort::AtPoint => outcome,
        }
    }

    /// The answer of the first method that applies, whatever its doubts.
    pub(super) fn first_answer(&self, subject: &Subject) -> Result<FoundEigenvalues> {
        let defaults = match self.is_gap_alone && subject.order() > QUICK_DENSE_ORDER {
            true => &[Method::Deflation, Method::Krylov],
            false => IN_ORDER,
        };
        let attempt = |method| self.by_method(subject, method);
        let (mut found, passed_over) =
            first_that_applies(self.settled.or(self.requested), defaults, attempt)?;
        found.passed_over.splice(0..0, passed_over);
        Ok(found)
    }

    /// What is doubtful about that part of `spectrum` which was asked for.
    pub(super) fn doubt(&self, spectrum: &Spectrum) -> Option<&'static str> {
        let has_rounded_sums = spectrum
            .evidence
            .as_ref()
            .is_some_and(|evidence| evidence.largest_miss.is_some());
        if !self.is_gap_alone && spectrum.has_doubtful_eigenvalues() {
            Some("some eigenvalues are too ill-conditioned for it")
        } else if spectrum.has_doubtful_gap() && !has_rounded_sums {
            Some("it leaves the gap fewer than six digits")
        } else {
            None
        }
    }

    /// The modular method's answer in place of a `first` one that is in doubt or has failed, if that is quick.
    pub(super) fn remedied(
        &self,
        subject: &Subject,
        first: Result<FoundEigenvalues>,
    ) -> Result<FoundEigenvalues> {
        let (method, reason) = match &first {
            _ if self.requested.is_some() => return first,
            Ok(found) => match self.doubt(&found.spectrum) {
                Some(doubt) if found.spectrum.method != Method::Modular => {
                    (found.spectrum.method, doubt.to_owned())
                }
                _ => return first,
            },
            Err(Error::Failed(reason) | Error::NotApplicable(reason)) => {
                (self.last_tried(subject), reason.clone())
            }
            Err(_) => return first,
        };
        let Some(exact) = self.quick_exact(subject) else {
            return first;
        };

        let mut found = FoundEigenvalues::from(exact);
        found.passed_over = first.map(|first| first.passed_over).unwrap_or_default();
        found.passed_over.push(PassedOver { method, reason });
        Ok(found)
    }

    fn quick_exact(&self, subject: &Subject) -> Option<Spectrum> {
        let work = self.effort.remedy_work();
        subject
            .is_as_written()
            .then(|| modular::spectrum(subject, self.seed, work).ok())?
    }

    /// The method with which the first answer ends, unless deflation applies.
    fn last_tried(&self, subject: &Subject) -> Method {
        let largest_dense = if self.is_gap_alone {
            QUICK_DENSE_ORDER
        } else {
            limits::SOLVER_ORDER as u64
        };
        let by_order = if subject.order() <= largest_dense {
            Method::Dense
        } else {
            Method::Krylov
        };
        self.settled.or(self.requested).unwrap_or(by_order)
    }

    fn by_method(&self, subject: &Subject, method: Method) -> Result<FoundEigenvalues> {
        let spectrum = match (method, subject.model()) {
            (Method::Deflation, Some(model)) => structure::spectrum(model)?,
            (Method::Deflation, None) => structure::spectrum_of_matrix(&*subject.stored()?)?,
            (Method::Dense, _) => return self.dense(subject),
            (Method::Krylov, _) => {
                // A sweep keeps a doubtful gap, with its error, and goes on.
                krylov::spectrum(subject, self.count, self.seed, self.effort == Effort::Alone)?
            }
            (Method::Modular, _) => modular::spectrum(subject, self.seed, self.modular_work)?,
            (Method::Formula, _) => theory::spectrum(formula_rates(subject)?),
            _ => return Err(not_for("eigenvalues", method)),
        };
        Ok(spectrum.into())
    }

    fn dense(&self, subject: &Subject) -> Result<FoundEigenvalues> {
        check_dense_default(self.requested, subject.order())?;
        if let (Some(board), Effort::Alone) = (subject.closed_forms(), self.effort) {
            return dense_against_exact(board);
        }

        if self.requested.is_none()
            && self.is_gap_alone
            && self.count <= krylov::DEFAULT_COUNT
            && subject.order() > DENSE_GAP_ORDER
            && let budget = KRYLOV_SHARE * (subject.order() as f64).powi(3)
            && let Some(spectrum) = krylov::quick_gap(subject, self.seed, budget)
        {
            return Ok(spectrum.into());
        }

        let matrix = subject.stored()?;
        // The dense solver would take long, only to warn.
        if self.requested.is_none()
            && !self.is_gap_alone
            && subject.order() > SMALL_ORDER
            && Components::of(&matrix)?.count == 1
            && matrix.as_path().is_none()
            && modular::is_plainly_defective(subject, &matrix, self.seed)
            && let Some(exact) = self.quick_exact(subject)
        {
            let mut found = FoundEigenvalues::from(exact);
            found.passed_over.push(PassedOver {
                method: Method::Dense,
                reason: "the matrix is not diagonalizable, so some eigenvalues are too ill-conditioned for it".to_owned(),
            });
            return Ok(found);
        }

        let spectrum = floating::solve(&matrix, true, self.effort.threads(subject))?;
        Ok(spectrum.normalized_by(subject.total_rate()).into())
    }

    /// A method that has not been tried, and is within its limits.
    fn advice_on_failure(&self, subject: &Subject) -> Option<&'static str> {
        let tried = self.last_tried(subject);
        let order = subject.order();
        if self.requested.is_none() && subject.closed_forms().is_some() {
            None
        } else if let Some(advice) = exact_advice(subject, tried) {
            Some(advice)
        } else if tried != Method::Dense && order <= limits::SOLVER_ORDER as u64 {
            Some("--method dense finds all eigenvalues, with their errors")
        } else if tried != Method::Krylov && order <= limits::FILE_ORDER as u64 {
            Some("--method krylov seeks the slowest eigenvalues")
        } else {
            None
        }
    }
}

/// An exact method other than the one that was `tried`, if one is within its limits.
fn exact_advice(subject: &Subject, tried: Method) -> Option<&'static str> {
    if let Some(board) = subject.closed_forms() {
        let is_open = tried != Method::Deflation && board.n() <= limits::EXACT_BALLS;
        is_open.then_some("--method deflation is exact")
    } else if tried == Method::Modular || !modular::is_in_reach(subject) {
        None
    } else if subject.is_as_written() {
        Some("--method modular is exact, and takes longer")
    } else {
        Some("--method modular is exact for the entries as written")
    }
}

/// The dense solver on the board. The exact eigenvalues tell its errors, so it needs no condition numbers.
fn dense_against_exact(board: &Board) -> Result<FoundEigenvalues> {
    let mut spectrum = floating::quick_spectrum(board)?;
    let exact = structure::spectrum(board)?;
    let rings = floating::rings(&spectrum, &exact)?;

    if let Some(evidence) = &mut spectrum.evidence {
        evidence.ill_conditioned = Some(rings.iter().any(|ring| ring.ill_conditioned));
        // The exact gap has itself been rounded to an `f64`.
        let error = |(found, exact): (f64, f64)| (found - exact).abs() + f64::EPSILON * exact;
        evidence.gap_error = spectrum.gap.zip(exact.gap).map(error);
    }
    Ok(FoundEigenvalues {
        rings: Some(rings),
        ..spectrum.into()
    })
}
