//! The choice of a method for the Jordan blocks and the verdict.
//!
//! The verdict is exact wherever the entries are. The staircase gives it only for a rounded matrix, past the limits
//! of the exact methods, or when it is asked for.

use super::{Effort, PassedOver, advised, first_that_applies, formula_rates, modular, not_for};
use crate::analysis::Subject;
use crate::error::bail;
use crate::floating::{self, Staircase};
use crate::modular::Structure;
use crate::{Error, Jordan, JordanBlocks, Method, Result, Spectrum, limits, structure, theory};

/// The methods in the order in which they are tried.
const IN_ORDER: &[Method] = &[Method::Sparse, Method::Modular, Method::Staircase];
/// The same where a tolerance is given, which asks for the staircase wherever the board's own route does not apply.
const WITH_TOLERANCE: &[Method] = &[Method::Sparse, Method::Staircase];
const EXACT: &[Method] = &[Method::Sparse, Method::Modular];

/// What is asked of the blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BlocksRoute {
    pub(super) requested: Option<Method>,
    pub(super) settings: Staircase,
    /// At a point of a sweep, the verdict is enough.
    pub(super) effort: Effort,
}

/// The blocks, and how they were come by.
pub(crate) struct FoundBlocks {
    pub(crate) structure: Jordan,
    /// Beside the staircase's answer, an exact one where that is cheap.
    pub(crate) second_opinion: Option<Jordan>,
    pub(crate) passed_over: Vec<PassedOver>,
}

impl From<Jordan> for FoundBlocks {
    fn from(structure: Jordan) -> Self {
        Self {
            structure,
            second_opinion: None,
            passed_over: Vec::new(),
        }
    }
}

impl BlocksRoute {
    pub(crate) fn new(method: Option<Method>, tolerance: Option<f64>, seed: u64) -> Result<Self> {
        Ok(Self {
            requested: method,
            settings: Staircase::new(tolerance, seed)?,
            effort: Effort::Alone,
        })
    }

    pub(crate) fn find(&self, subject: &Subject) -> Result<FoundBlocks> {
        let defaults = if self.settings.has_tolerance() {
            WITH_TOLERANCE
        } else {
            IN_ORDER
        };
        let attempt = |method| match (method, self.requested) {
            (Method::Modular, None) => self.modular_by_default(subject),
            _ => self.by_method(subject, method),
        };
        self.first_of(subject, defaults, attempt)
    }

    /// The blocks for a Jordan basis, which needs every eigenvalue from an exact method.
    pub(crate) fn find_exactly(&self, subject: &Subject) -> Result<FoundBlocks> {
        let is_rounded = self.requested.is_none() && !subject.is_as_written();
        if is_rounded || self.requested == Some(Method::Staircase) {
            bail!(
                Input,
                "a Jordan basis needs exact entries and an exact method; --method modular treats rounded entries as exact"
            );
        }

        let found = self.first_of(subject, EXACT, |method| self.by_method(subject, method))?;
        if !found.structure.complete {
            bail!(
                Limit,
                "the exact eigenvalues are past the limit of the modular method; leave the vectors out"
            );
        }
        Ok(found)
    }

    fn first_of(
        &self,
        subject: &Subject,
        defaults: &[Method],
        attempt: impl FnMut(Method) -> Result<FoundBlocks>,
    ) -> Result<FoundBlocks> {
        let (mut found, passed_over) = first_that_applies(self.requested, defaults, attempt)
            .map_err(|error| advised(error, || self.advice_on_failure(subject)))?;
        found.passed_over.splice(0..0, passed_over);
        Ok(found)
    }

    fn by_method(&self, subject: &Subject, method: Method) -> Result<FoundBlocks> {
        let seed = self.settings.seed();
        let structure = match (method, subject.model()) {
            (Method::Sparse, Some(model)) => structure::jordan(model)?,
            (Method::Sparse, None) => bail!(
                NotApplicable,
                "the sparse method needs the entries as sums of rates, which a file does not have; leave --method out"
            ),
            (Method::Modular, _) if self.effort == Effort::AtPoint => {
                modular::verdict(subject, seed)?
            }
            (Method::Modular, _) => modular::jordan(subject, seed, limits::MODULAR_WORK)?,
            (Method::Staircase, _) => {
                return Ok(FoundBlocks {
                    structure: self.staircase(subject)?,
                    second_opinion: self.second_opinion(subject)?,
                    passed_over: Vec::new(),
                });
            }
            (Method::Formula, _) => theory::jordan(formula_rates(subject)?),
            _ => return Err(not_for("Jordan blocks", method)),
        };
        Ok(structure.into())
    }

    /// The staircase on the whole matrix. Where that cannot decide, or is past its limit, the pattern may.
    fn staircase(&self, subject: &Subject) -> Result<Jordan> {
        if subject.given().is_none() {
            floating::check_staircase_order(subject.order())?;
        }
        let matrix = subject.stored()?;
        let threads = self.effort.threads(subject);
        let whole = floating::jordan_on(&matrix, self.settings, threads);
        if whole.as_ref().is_ok_and(|found| found.complete) {
            return whole;
        }
        match floating::jordan_by_pattern(&matrix, self.settings, threads) {
            Ok(Some(found)) => Ok(found),
            _ => whole,
        }
    }

    fn second_opinion(&self, subject: &Subject) -> Result<Option<Jordan>> {
        if let Some(board) = subject.closed_forms() {
            return structure::jordan(board).map(Some);
        }
        if !subject.is_as_written() {
            return Ok(None);
        }
        let look = |structure: &mut Structure<'_>| match self.effort {
            Effort::Alone => structure.within(limits::CHEAP_WORK).ok(),
            Effort::AtPoint => Some(structure.verdict()),
        };
        Ok(modular::glance(subject, self.settings.seed(), look).flatten())
    }

    /// The modular method where nobody has asked for it. It gives way for rounded entries, and past its limits.
    fn modular_by_default(&self, subject: &Subject) -> Result<FoundBlocks> {
        if !subject.is_as_written() {
            bail!(
                NotApplicable,
                "the entries look rounded, as some have more than 12 digits"
            );
        }
        // The long blocks of a model are beyond floating point, which is otherwise a quicker way to the values.
        let Some(given) = subject.given() else {
            return self.by_method(subject, Method::Modular);
        };
        let outcome =
            match self.effort == Effort::Alone && given.matrix.order() <= limits::STAIRCASE_ORDER {
                true => self.with_quick_values(subject),
                false => self.by_method(subject, Method::Modular),
            };
        outcome.map_err(|error| match error {
            Error::Limit(reason) => Error::NotApplicable(reason),
            other => other,
        })
    }

    /// The exact verdict. Where exact eigenvalues would take long, floating point lists them if it bears it out.
    fn with_quick_values(&self, subject: &Subject) -> Result<FoundBlocks> {
        let a = subject.integers()?;
        let mut structure = Structure::new(&a, self.settings.seed())?;
        let exact = structure.within(limits::UNASKED_WORK)?;
        if exact.complete {
            return Ok(exact.into());
        }
        if structure.is_simple() {
            let dense = floating::spectrum_of_matrix(&*subject.stored()?)?;
            return Ok(with_simple_eigenvalues(exact, dense).into());
        }

        let passed = |method: Method, reason: &str| {
            let reason = reason.to_owned();
            vec![PassedOver { method, reason }]
        };
        Ok(match self.staircase(subject) {
            Ok(nearby) if nearby.has_counts_of(&exact) => FoundBlocks {
                structure: nearby,
                second_opinion: Some(exact),
                passed_over: passed(Method::Modular, "the exact eigenvalues would take long"),
            },
            _ => FoundBlocks {
                passed_over: passed(
                    Method::Staircase,
                    "it does not find the blocks of the matrix itself",
                ),
                ..structure.within(limits::MODULAR_WORK)?.into()
            },
        })
    }

    /// A method that has not been tried, and is within its limits.
    fn advice_on_failure(&self, subject: &Subject) -> Option<&'static str> {
        let has_tried_modular = match self.requested {
            Some(method) => method == Method::Modular,
            None => subject.is_as_written() && !self.settings.has_tolerance(),
        };
        if let Some(board) = subject.closed_forms() {
            let is_open = self
                .requested
                .is_some_and(|method| method != Method::Sparse);
            (is_open && board.n() <= limits::EXACT_BALLS)
                .then_some("--method sparse is exact, and goes much further")
        } else if has_tried_modular {
            None
        } else {
            let is_open = subject.order() <= limits::ELIMINATION_ORDER as u64
                || modular::glance(subject, 0, |_| ()).is_some();
            is_open.then_some("--method modular is exact for the entries as written")
        }
    }
}

/// A `verdict` that all eigenvalues are simple, with the values of the `dense` solver.
fn with_simple_eigenvalues(verdict: Jordan, dense: Spectrum) -> Jordan {
    let mut eigenvalues = Vec::new();
    for mut eigenvalue in dense.eigenvalues {
        eigenvalue.radius = Some(None);
        eigenvalues.push(eigenvalue.with_blocks(JordanBlocks::from_weyr(&[1])));
    }
    Jordan {
        evidence: verdict.evidence,
        dense_evidence: dense.evidence,
        ..Jordan::decided(Method::Modular, eigenvalues)
    }
}
