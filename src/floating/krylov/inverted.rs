//! The slowest eigenvalues of a chain by shift and invert.
//!
//! The iteration on the inverse of σI − B finds the eigenvalues nearest to the top. They need not be the slowest, so
//! complex shifts then search the strip in which a slower one could lie. Last, B itself is projected on the vectors
//! that were found, and the errors come from its residuals, as they do after products.

use faer::c64;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::blocks::Block;
use super::inverse::Inverse;
use super::inverse_iteration::{self, OFFSET, solve_scaled};
use super::iteration::{Iteration, PROGRESS_STEPS, Sizes};
use super::operator::{LinearMap, Operator, Side};
use super::probe::{self, Neighbourhood};
use super::projection::projection;
use super::request::{Extremal, Request, Wanted};
use super::strip::{Disc, Strip};
use super::{estimate, products};
use crate::elimination::{Fronts, Ordering};
use crate::{Error, Result, limits};

/// The rim lies this far outside the eigenvalues of B. That is well above rounding, and below any gap with six digits.
const MARGIN: f64 = 1e-12;
/// The cap on solves in one run.
const MAX_SOLVES: u64 = 1000;
/// The cap on complex shifts for one depth.
const MAX_SHIFTS: usize = 24;
/// A complex shift costs about so many real eliminations.
const SHIFT_COST: f64 = 4.0;
/// A probe goes on until its radius is this multiple of the depth that it must cover.
const USEFUL_RADIUS: f64 = 1.5;
/// Up to this skewness the right vectors serve as the left ones.
const SYMMETRIC: f64 = 4.0 * f64::EPSILON;
/// An imaginary part below this, relative to the distance from the shift, is that of a real eigenvalue.
const REAL: f64 = 1e-9;

/// Real vectors on both sides, which span invariant subspaces of the same eigenvalues.
#[derive(Default)]
struct Spans {
    right: Vec<Vec<f64>>,
    left: Vec<Vec<f64>>,
}

/// The search for the wanted eigenvalues of one block.
struct Search<'a> {
    operator: &'a Operator<'a>,
    fronts: &'a Fronts,
    request: &'a Request,
    strip: Strip,
    random: ChaCha8Rng,
    /// The eigenvalues about the top.
    near: Vec<c64>,
    /// Those from complex shifts, without their conjugates.
    far: Vec<c64>,
    solves: u64,
}

/// The wanted eigenvalues of a `block` of a chain whose lines sum to `top`.
///
/// `None` if the factors do not fit the memory, or too few eigenvalues settle.
pub(super) fn solve(
    block: &Block<'_>,
    top: f64,
    ordering: Ordering,
    request: &Request,
) -> Result<Option<Extremal>> {
    match Fronts::new(&block.matrix, ordering)
        .and_then(|fronts| search(block, top, &fronts, request))
    {
        Err(Error::Limit(_) | Error::Failed(_)) => Ok(None),
        outcome => outcome,
    }
}

fn search(
    block: &Block<'_>,
    top: f64,
    fronts: &Fronts,
    request: &Request,
) -> Result<Option<Extremal>> {
    let matrix = &*block.matrix;
    let operator = Operator::new(matrix, block.miss)?;
    let top = top / operator.unit + MARGIN + 2.0 * operator.input_error;
    let diagonal = (0..matrix.order()).map(|state| matrix.get(state, state) / operator.unit);
    let mut search = Search {
        operator: &operator,
        fronts,
        request,
        strip: Strip {
            wanted: request.wanted,
            top,
            fastest: top - diagonal.fold(top, f64::min),
            skewness: operator.skewness(),
            discs: Vec::new(),
        },
        random: ChaCha8Rng::seed_from_u64(request.seed),
        near: Vec::new(),
        far: Vec::new(),
        solves: 0,
    };

    let mut spans = search.about_the_top(!block.is_transient())?;
    if search.near.len() < request.count {
        return Ok(None);
    }
    // The first eigenvalue is the nearest to the top, by Perron and Frobenius.
    if request.count > 1 {
        search.cover(request.count - 1)?;
        search.cover(1)?;
        search.add_far_vectors(&mut spans)?;
    }

    let frontier = search.frontier();
    let project = |side, vectors| projection(&operator, side, vectors, request.wanted, frontier);
    let (right, left) = rayon::join(
        || project(Side::Right, spans.right),
        || project(Side::Left, spans.left),
    );
    let found = estimate::extremal(&operator, &right?, &left?, request)?;
    Ok(
        (found.eigenvalues.len() >= request.count).then_some(Extremal {
            solves: search.solves,
            ..found
        }),
    )
}

impl Search<'_> {
    /// Finds the eigenvalues nearest to the top, and their vectors. A block that `is_closed` has one at the top itself.
    fn about_the_top(&mut self, is_closed: bool) -> Result<Spans> {
        let matrix = self.operator.pattern;
        let mut sizes =
            Sizes::of(matrix, self.request.count.max(2)).within(matrix, self.request.budget);
        sizes.products = sizes.products.min(MAX_SOLVES);

        let factors = self.operator.factors(self.fronts, self.strip.top)?;
        products::require_memory(matrix, sizes)?;
        let inverse = Inverse::new(factors, matrix.order(), is_closed, &mut self.random);

        let stage = matrix
            .progress
            .stage("shift and invert", 2 * PROGRESS_STEPS);
        let nearest = Request {
            wanted: Wanted::LargestModulus,
            ..*self.request
        };
        let run = |side| -> Result<_> {
            let run = Iteration::new(&inverse, side, &nearest, sizes)?.run(None, &stage)?;
            Ok(inverse.settled(side, &run))
        };
        let (right, left) = if self.strip.skewness <= SYMMETRIC {
            (run(Side::Right)?, None)
        } else {
            let (right, left) = rayon::join(|| run(Side::Right), || run(Side::Left));
            (right?, Some(left?))
        };

        self.solves += right.solves + left.as_ref().map_or(0, |left| left.solves);
        self.near = right
            .offsets
            .iter()
            .map(|offset| self.strip.top - offset)
            .collect();
        self.strip.discs.push(Disc {
            place: 0.0,
            radius: right.radius,
        });
        Ok(Spans {
            left: left.map_or_else(|| right.vectors.clone(), |left| left.vectors),
            right: right.vectors,
        })
    }

    /// The depths of the known eigenvalues and of some `more`, with their conjugates, ascending.
    fn depths(&self, more: &[c64]) -> Vec<f64> {
        let with_conjugate =
            |value: &c64| std::iter::repeat_n(*value, 1 + usize::from(value.im != 0.0));
        let far = self.far.iter().chain(more).flat_map(with_conjugate);
        let all = self.near.iter().copied().chain(far);
        let mut depths: Vec<f64> = all.map(|value| self.strip.depth(value)).collect();
        depths.sort_by(f64::total_cmp);
        depths
    }

    /// The eigenvalues in what was `seen` about `shift` that no earlier disc holds, without their conjugates.
    fn news(&self, shift: c64, seen: &Neighbourhood) -> Vec<c64> {
        let straightened =
            |&value: &c64| match value.im.abs() <= REAL * (value - shift).norm() + OFFSET {
                true => c64::from(value.re),
                false => value,
            };
        let values = seen.values.iter().map(straightened);
        values
            .filter(|&value| value.im >= 0.0 && !self.strip.has_searched(value))
            .collect()
    }

    /// Searches until no eigenvalue can hide ahead of the one of this `rank`, or to the cap.
    fn cover(&mut self, rank: usize) -> Result<()> {
        let work = self
            .request
            .budget
            .unwrap_or(limits::SPARSE_ELIMINATION_WORK);
        let affordable = (work / (SHIFT_COST * self.fronts.operations)) as usize;

        for _ in 0..MAX_SHIFTS.min(affordable) {
            let Some(place) = self.strip.next_place(self.depths(&[])[rank]) else {
                break;
            };
            let shift = self.strip.point(place);
            let factors = self.operator.factors(self.fronts, shift)?;
            let mut random = ChaCha8Rng::from_rng(&mut self.random);
            let depth = |seen: &Neighbourhood| self.depths(&self.news(shift, seen))[rank];
            let is_enough = |seen: &Neighbourhood| seen.radius > USEFUL_RADIUS * depth(seen);
            let seen = probe::around(
                shift,
                &factors,
                self.operator.order(),
                &mut random,
                is_enough,
            )?;

            let is_stuck = seen.radius <= depth(&seen);
            self.far.extend(self.news(shift, &seen));
            self.solves += seen.solves;
            self.strip.discs.push(Disc {
                place,
                radius: seen.radius,
            });
            if is_stuck {
                break;
            }
        }
        Ok(())
    }

    /// Adds the vectors of those wanted eigenvalues that the complex shifts have found.
    fn add_far_vectors(&mut self, spans: &mut Spans) -> Result<()> {
        let deepest = self.depths(&[])[self.request.count - 1];
        for &value in self
            .far
            .iter()
            .filter(|&&value| self.strip.depth(value) <= deepest)
        {
            let factors = self.operator.factors(self.fronts, value + OFFSET)?;
            for (side, span) in [
                (Side::Right, &mut spans.right),
                (Side::Left, &mut spans.left),
            ] {
                let solve = |x: &mut [c64]| solve_scaled(&factors, side, x);
                let vector = inverse_iteration::eigenvector(
                    self.operator,
                    side,
                    value,
                    &mut self.random,
                    solve,
                );
                span.push(vector.iter().map(|entry| entry.re).collect());
                if value.im != 0.0 {
                    span.push(vector.iter().map(|entry| entry.im).collect());
                }
            }
        }
        Ok(())
    }

    /// The key behind which an eigenvalue may have been overlooked.
    fn frontier(&self) -> f64 {
        let depths = self.depths(&[]);
        let is_open = |&rank: &usize| self.strip.next_place(depths[rank]).is_some();
        match (1..self.request.count).find(is_open) {
            Some(rank) => self.strip.top - depths[rank - 1].midpoint(depths[rank]),
            None => f64::NEG_INFINITY,
        }
    }
}
