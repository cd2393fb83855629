//! The choice of a method for the special values of a parameter: the board's forms, the exact one, or a search.

use dashu_ratio::RBig;
use serde::Serialize;

use super::{PassedOver, first_that_applies, not_for};
use crate::analysis::subject::variation::Variation;
use crate::error::bail;
use crate::matrix::{Domain, Interval};
use crate::rational::nearest;
use crate::{
    Board, Error, Jordan, Meeting, Method, Outline, Progress, Result, SpecialPoint, floating,
    limits, structure, symbolic,
};

const IN_ORDER: &[Method] = &[Method::Sparse, Method::Modular, Method::Dense];
/// The points in the grid of a search, unless they are given.
const GRID_POINTS: usize = 65;
/// The operations of the sparse staircase for each entry of M_n.
const WORK_PER_ENTRY: f64 = 30.0;

/// What is asked of the special points.
pub(crate) struct PointsRoute<'a> {
    pub(crate) requested: Option<Method>,
    /// By default, wherever the parameter may be.
    pub(crate) range: Option<Interval>,
    pub(crate) grid_points: Option<usize>,
    /// Where they come unasked with another answer, the operations that they may take. No search then stands in
    /// for an exact method that would take longer.
    pub(crate) unasked_work: Option<f64>,
    pub(crate) seed: u64,
    pub(crate) progress: &'a Progress,
}

/// The special points, and how they were come by.
pub(crate) struct FoundPoints {
    pub(crate) method: Method,
    pub(crate) domain: Domain,
    pub(crate) generic: Outline,
    pub(crate) points: Vec<SpecialPoint>,
    pub(crate) evidence: PointsEvidence,
}

/// What the special points rest on. On the board they are proved, and it is empty.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct PointsEvidence {
    /// The most that the chance can be that random primes have misled. After a search, that is about `generic`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure_bound: Option<f64>,
    /// At how many values a search has followed the eigenvalues.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<usize>,
    /// How many eigenvalues it has left alone as ill-conditioned, at a typical value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ill_conditioned: Option<usize>,
    /// How many close pairs it has not examined, for the limit on its work.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unexamined: Option<usize>,
}

impl PointsRoute<'_> {
    pub(crate) fn find(&self, variation: &Variation<'_>) -> Result<(FoundPoints, Vec<PassedOver>)> {
        let is_board = variation.board_and_zeros().is_some();
        let defaults = &IN_ORDER[usize::from(!is_board)..];
        first_that_applies(self.requested, defaults, |method| match method {
            Method::Sparse => self.by_forms(variation),
            Method::Modular => self.exactly(variation).map_err(|error| match error {
                Error::Limit(reason) if self.may_search() => Error::NotApplicable(reason),
                other => other,
            }),
            Method::Dense => self.by_search(variation),
            _ => Err(not_for("special points", method)),
        })
    }

    fn may_search(&self) -> bool {
        self.requested.is_none() && self.unasked_work.is_none()
    }

    /// The range that was asked for, or else that of a model, or else the `default`.
    fn domain(&self, variation: &Variation<'_>, default: impl FnOnce() -> Domain) -> Domain {
        let range = self.range.clone().or_else(|| variation.range_of_model());
        range.map_or_else(default, |hull| Domain {
            hull,
            conditions: Vec::new(),
        })
    }

    /// The blocks of the board depend only on which rates are 0. So one run serves for all other values.
    fn by_forms(&self, variation: &Variation<'_>) -> Result<FoundPoints> {
        let Some((example, zeros)) = variation.board_and_zeros() else {
            bail!(
                NotApplicable,
                "the sparse method is for the hilbert-galton model only, with no rate tied to another; leave --method out"
            );
        };
        let board = example.board_for("the sparse method")?;
        let work = WORK_PER_ENTRY * board.n() as f64 * board.order() as f64;
        if self.unasked_work.is_some_and(|allowed| work > allowed) {
            bail!(Limit, "at n = {} the special points take long", board.n());
        }

        let structure_of =
            |board: &Board| structure::jordan(&board.clone().with_progress(self.progress.clone()));
        let generic = structure_of(board)?;
        let domain = self.domain(variation, Domain::default);

        let mut points = Vec::new();
        for zero in zeros.iter().filter(|zero| domain.hull.contains(zero)) {
            let there = structure_of(variation.subject_at(zero)?.board_for("the sparse method")?)?;
            if outline(&there) != outline(&generic) {
                let point = SpecialPoint::between(zero, zero, outline(&there), outline(&generic));
                points.push(point.with_meetings(Some(merged_forms(&there, &generic))));
            }
        }
        Ok(FoundPoints {
            method: Method::Sparse,
            domain,
            generic: outline(&generic),
            points,
            evidence: PointsEvidence::default(),
        })
    }

    fn exactly(&self, variation: &Variation<'_>) -> Result<FoundPoints> {
        let matrix = variation.polynomials()?;
        if self.requested.is_none() && !variation.is_as_written() {
            bail!(
                NotApplicable,
                "the entries look rounded, as some have more than 12 digits"
            );
        }

        let domain = self.domain(variation, || matrix.domain(variation.by()));
        let budget = self.unasked_work.unwrap_or(limits::SPECIAL_POINTS_WORK);
        let mut found =
            symbolic::exact_points(&matrix, &domain.hull, budget, self.seed, self.progress)?;
        found.points.retain(|point| {
            let exactly = |value: f64| RBig::try_from(value).unwrap_or_default();
            match &point.exact {
                Some(exact) => domain.admits(&exact.0, &RBig::ZERO),
                None => domain.admits(&exactly(point.value), &exactly(point.error)),
            }
        });

        Ok(FoundPoints {
            method: Method::Modular,
            domain,
            generic: found.generic,
            points: found.points,
            evidence: PointsEvidence {
                failure_bound: Some(found.failure_bound),
                ..PointsEvidence::default()
            },
        })
    }

    fn by_search(&self, variation: &Variation<'_>) -> Result<FoundPoints> {
        let work = "a search in floating point";
        limits::check_order(
            variation.order(),
            limits::STAIRCASE_ORDER,
            work,
            "use a smaller matrix",
        )?;

        let polynomials = variation.polynomials().ok();
        let domain = self.domain(variation, || {
            let domain = polynomials
                .as_ref()
                .map(|matrix| matrix.domain(variation.by()));
            domain
                .filter(|domain| domain.conditions.is_empty())
                .unwrap_or_default()
        });
        let ends = domain.hull.low.as_ref().zip(domain.hull.high.as_ref());
        let ends = ends.map(|(low, high)| (nearest(low), nearest(high)));
        let Some(ends) = ends.filter(|(low, high)| low < high) else {
            bail!(
                Input,
                "{work} needs a range with two ends; give --vary {}=START:STOP",
                variation.parameter
            );
        };

        let matrix = variation.matrix()?;
        let found = floating::search(
            &|t| matrix.at([t], || vec![RBig::try_from(t).unwrap_or_default()]),
            variation.order() as usize,
            ends,
            self.grid_points.unwrap_or(GRID_POINTS),
            self.unasked_work.unwrap_or(limits::SEARCH_WORK),
            self.progress,
        )?;

        // Where floating point sees multiple eigenvalues everywhere, one prime can still tell what they are.
        let exact = polynomials
            .filter(|_| found.generic.diagonalizable.is_none() && variation.is_as_written())
            .map(|matrix| symbolic::generic_outline(&matrix, self.seed, self.progress))
            .transpose()?;
        Ok(FoundPoints {
            method: Method::Dense,
            domain,
            generic: exact.map_or(found.generic, |(outline, _)| outline),
            points: found.points,
            evidence: PointsEvidence {
                failure_bound: exact.map(|(_, failure_bound)| failure_bound),
                samples: Some(found.samples),
                ill_conditioned: Some(found.ill_conditioned),
                unexamined: Some(found.unexamined),
            },
        })
    }
}

fn outline(structure: &Jordan) -> Outline {
    Outline {
        diagonalizable: structure.diagonalizable,
        distinct_eigenvalues: structure.distinct_eigenvalues,
        minimal_polynomial_degree: structure.minimal_polynomial_degree,
    }
}

/// The eigenvalues `there` that have the names of several `generic` ones.
fn merged_forms(there: &Jordan, generic: &Jordan) -> Vec<Meeting> {
    let mut meetings = Vec::new();
    for eigenvalue in &there.eigenvalues {
        let names = generic
            .eigenvalues
            .iter()
            .filter_map(|own| own.names.first());
        let branches = names.filter(|name| eigenvalue.names.contains(name)).count();
        if branches > 1 {
            meetings.push(Meeting {
                exact: eigenvalue.exact.clone(),
                ..Meeting::new(eigenvalue.re, 0.0, branches)
            });
        }
    }
    meetings
}
