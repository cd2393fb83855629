//! One run of the Krylov–Schur iteration, on B or on Bᵀ.
//!
//! It keeps BV = VH + vbᵀ, where V and v are orthonormal. Arnoldi steps extend V. A restart brings H
//! to Schur form with the wanted Ritz values first, and drops the other end.

use faer::{ColMut, Mat, c64};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::basis::{Basis, add_product};
use super::operator::{LinearMap, Side};
use super::request::Request;
use crate::error::bail;
use crate::floating::dense::product;
use crate::floating::schur::SchurVectors;
use crate::progress::Stage;
use crate::{Matrix, Result, limits};

/// The steps of progress that one run reports.
pub(super) const PROGRESS_STEPS: usize = 1000;

/// The first basis has two vectors for each wanted eigenvalue, and this many more.
const SPARE_VECTORS: usize = 18;
/// A basis may grow to this many vectors, or to twice its first size.
const GROWN_VECTORS: usize = 96;
/// A basis does not grow past this many bytes.
const GROWN_BYTES: usize = 320 << 20;
/// After so many restarts, the basis grows by half. A crowded spectrum needs a long one.
const GROWTH_PERIOD: usize = 20;
/// The operations for one run, which set its cap on products. That is about a minute.
const RUN_OPERATIONS: f64 = 2e11;
/// The cap on products is at least this, however large the matrix.
const LEAST_CAP: u64 = 2000;

/// A Schur vector has converged at this residual, relative to the distance between the first two keys.
const GAP_RESIDUAL: f64 = 1e-13;
/// It has also converged at this residual relative to ‖B‖, below which rounding allows no gain.
const ROUNDING_RESIDUAL: f64 = 2.0 * f64::EPSILON;
/// So many blocks of unconverged Ritz values must lie behind the wanted ones by more than their residuals.
///
/// Otherwise an isolated eigenvalue, which converges early, could pass for one in a crowd that is ahead of it.
const GUARDS: usize = 2;
/// The cap on draws of a random vector outside the basis.
const MAX_DRAWS: usize = 8;

/// The sizes of the basis, and the cap.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    /// How many eigenvalues must converge.
    pub sought: usize,
    pub first_basis: usize,
    pub largest_basis: usize,
    /// A run ends at the first restart after so many products.
    pub products: u64,
}

impl Sizes {
    pub fn of(matrix: &Matrix, sought: usize) -> Self {
        let order = matrix.order();
        let first_basis = order.min(2 * sought + SPARE_VECTORS);
        let affordable = GROWN_BYTES / (size_of::<f64>() * order);
        let grown = GROWN_VECTORS.max(2 * first_basis).min(affordable);
        let largest_basis = grown.clamp(first_basis, order);

        let step = step_operations(matrix, largest_basis);
        Self {
            sought,
            first_basis,
            largest_basis,
            products: ((RUN_OPERATIONS / step) as u64).clamp(LEAST_CAP, limits::KRYLOV_PRODUCTS),
        }
    }

    /// With no more products than a `budget` of operations pays for.
    pub fn within(self, matrix: &Matrix, budget: Option<f64>) -> Self {
        let step = step_operations(matrix, self.largest_basis);
        let affordable = budget.map_or(u64::MAX, |budget| (budget / step) as u64);
        Self {
            products: self.products.min(affordable),
            ..self
        }
    }

    /// The memory for one run.
    pub fn bytes(&self, order: usize) -> f64 {
        8.0 * Basis::stride(order) as f64 * (self.largest_basis + 2) as f64
    }
}

/// The operations of one Arnoldi step with so many `vectors` in the basis.
fn step_operations(matrix: &Matrix, vectors: usize) -> f64 {
    2.0 * matrix.nonzeros() as f64 + 6.0 * matrix.order() as f64 * vectors as f64
}

/// The norm of each column of BX − XT, where X is the start of `basis`.
pub(super) fn residuals(map: &dyn LinearMap, side: Side, basis: &Basis, t: &Mat<f64>) -> Vec<f64> {
    let x = basis.leading(t.ncols());
    let mut image = vec![0.0; map.order()];
    let residual = |column: usize| {
        map.apply(side, basis.vector(column), &mut image);
        let mut defect = ColMut::from_slice_mut(&mut image);
        add_product(defect.as_mut(), x, t.col(column), -1.0);
        defect.norm_l2()
    };
    (0..t.ncols()).map(residual).collect()
}

/// What a run leaves: BX = XT + R, for orthonormal X and T in real Schur form.
pub(super) struct PartialSchur {
    /// Its leading vectors are X.
    pub basis: Basis,
    pub t: Mat<f64>,
    /// The eigenvalues of T, in the order of its diagonal.
    pub values: Vec<c64>,
    /// The norm of each column of R, from products with B.
    pub residuals: Vec<f64>,
    /// The key that unconverged Ritz values might reach. Only the values ahead of it have settled.
    pub frontier: f64,
    /// An estimate of ‖B‖ from below.
    pub norm: f64,
    pub products: u64,
    pub converged: bool,
}

/// How far the Ritz values of one restart have come.
struct Standing {
    /// The leading Schur vectors that are wanted, or have converged.
    front: usize,
    /// As in [`PartialSchur`].
    frontier: f64,
    converged: bool,
    /// The share of their digits that the wanted vectors have.
    share: f64,
}

pub(super) struct Iteration<'a> {
    operator: &'a dyn LinearMap,
    side: Side,
    request: &'a Request,
    sizes: Sizes,
    random: ChaCha8Rng,
    /// V, and then v.
    basis: Basis,
    /// H, and below it bᵀ.
    h: Mat<f64>,
    /// The number of vectors in V.
    size: usize,
    norm: f64,
    products: u64,
}

impl<'a> Iteration<'a> {
    pub fn new(
        operator: &'a dyn LinearMap,
        side: Side,
        request: &'a Request,
        sizes: Sizes,
    ) -> Result<Self> {
        let mut random = ChaCha8Rng::seed_from_u64(request.seed);
        random.set_stream(side as u64);
        Ok(Self {
            operator,
            side,
            request,
            sizes,
            random,
            basis: Basis::new(operator.order(), sizes.largest_basis + 1)?,
            h: Mat::zeros(sizes.largest_basis + 1, sizes.largest_basis),
            size: 0,
            norm: 1.0,
            products: 0,
        })
    }

    /// Iterates to convergence or to the cap. A `known` unit eigenvector becomes the first of the basis.
    pub fn run(mut self, known: Option<&[f64]>, stage: &Stage<'_>) -> Result<PartialSchur> {
        if let Some(vector) = known {
            self.basis.vector_mut(0).copy_from_slice(vector);
            self.step();
            self.h[(1, 0)] = 0.0;
        }
        self.draw()?;

        let mut full_size = self.sizes.first_basis;
        let mut restarts = 0;
        let mut reported = 0;

        // Each round makes at least one product, so the cap ends the loop.
        loop {
            self.extend(full_size)?;
            let mut form = SchurVectors::new(self.h.submatrix(0, 0, self.size, self.size))?;
            form.sort_by(|value| self.request.wanted.key(value));
            let last_row = self.h.submatrix(self.size, 0, 1, self.size);
            let b = product(last_row, form.q(), faer::Par::Seq);

            let standing = self.standing(&form, &b);
            let spent = self.products as f64 / self.sizes.products as f64;
            let done = (standing.share.max(spent).min(1.0) * PROGRESS_STEPS as f64) as usize;
            stage.advance(done.saturating_sub(reported));
            reported = reported.max(done);

            if standing.converged || self.products >= self.sizes.products {
                self.truncate(&form, &b, standing.front);
                return Ok(self.finish(&standing));
            }

            // Keep the front and half of the rest, and split no pair.
            let mut kept = standing.front.midpoint(self.size).min(self.size - 2);
            if form.t()[(kept, kept - 1)] != 0.0 {
                kept += 1;
            }
            self.truncate(&form, &b, kept);

            restarts += 1;
            if restarts % GROWTH_PERIOD == 0 {
                full_size = self.sizes.largest_basis.min(full_size + full_size / 2);
            }
        }
    }

    /// Makes v a random unit vector that is orthogonal to V, unless V spans all.
    fn draw(&mut self) -> Result<()> {
        if self.size == self.operator.order() {
            return Ok(());
        }
        for _ in 0..MAX_DRAWS {
            for entry in self.basis.vector_mut(self.size) {
                *entry = self.random.random::<f64>() - 0.5;
            }
            if self.basis.orthonormalize(self.size).length > 0.0 {
                return Ok(());
            }
        }
        bail!(
            Failed,
            "the Krylov method found no new direction; try another seed"
        )
    }

    /// One Arnoldi step: v joins V, and the new part of Bv becomes v.
    fn step(&mut self) {
        let column = self.size;
        let (v, image) = self.basis.vector_and_next(column);
        self.operator.apply(self.side, v, image);
        self.products += 1;
        self.size += 1;

        let split = self.basis.orthonormalize(self.size);
        let above = self.h.col_mut(column);
        above
            .subrows_mut(0, self.size)
            .copy_from(&split.coefficients);
        if self.size < self.operator.order() {
            self.h[(self.size, column)] = split.length;
        }
        self.norm = self.norm.max(self.h.col(column).norm_l2());
    }

    /// Takes steps until V has `size` vectors. Where V is invariant, a random vector carries on.
    fn extend(&mut self, size: usize) -> Result<()> {
        while self.size < size {
            self.step();
            if self.h[(self.size, self.size - 1)] == 0.0 {
                self.draw()?;
            }
        }
        Ok(())
    }

    /// Judges the sorted `form` of H. The row `b` holds the residual of each Schur vector.
    fn standing(&self, form: &SchurVectors, b: &Mat<f64>) -> Standing {
        let wanted = self.request.wanted;
        let values = form.eigenvalues();
        let key = |index: usize| wanted.key(values[index]);
        let ranking = wanted.ranking(&values);
        let chosen = &ranking[..self.sizes.sought.min(self.size)];

        let gap = chosen
            .get(1)
            .map_or(0.0, |&second| key(chosen[0]) - key(second));
        let tolerance = (GAP_RESIDUAL * gap).max(ROUNDING_RESIDUAL * self.norm);
        let residual = |start: usize, count: usize| b.subcols(start, count).norm_l2();

        let mut front = 0;
        let mut frontier = f64::NEG_INFINITY;
        let mut unconverged = 0;
        let mut largest_residual = tolerance;
        for block in form.blocks() {
            let own = residual(block.start, block.len());
            let is_chosen = chosen.contains(&block.start);

            // An eigenvector draws on all Schur vectors before its own, so it cannot converge before them.
            if own > tolerance || unconverged > 0 {
                unconverged += 1;
                if unconverged <= GUARDS || is_chosen {
                    frontier = frontier.max(key(block.start) + own);
                }
            }
            if is_chosen {
                largest_residual = largest_residual.max(own);
            }
            if is_chosen || unconverged == 0 {
                front = block.end;
            }
        }

        Standing {
            front,
            frontier,
            converged: chosen.iter().all(|&index| key(index) > frontier),
            share: (largest_residual / self.norm).ln() / (tolerance / self.norm).ln(),
        }
    }

    /// Keeps the first `kept` Schur vectors: V ← VQ, H ← T and bᵀ ← `b`, each cut to that size.
    fn truncate(&mut self, form: &SchurVectors, b: &Mat<f64>, kept: usize) {
        self.basis.rotate(form.q().subcols(0, kept));
        self.basis.copy(self.size, kept);
        self.size = kept;

        self.h.fill(0.0);
        let t = form.t().submatrix(0, 0, kept, kept);
        self.h.submatrix_mut(0, 0, kept, kept).copy_from(t);
        self.h
            .submatrix_mut(kept, 0, 1, kept)
            .copy_from(b.subcols(0, kept));
    }

    /// Measures the residuals anew, since b knows nothing of the rounding on the way.
    fn finish(self, standing: &Standing) -> PartialSchur {
        let t = self.h.submatrix(0, 0, self.size, self.size).to_owned();
        let residuals = residuals(self.operator, self.side, &self.basis, &t);
        PartialSchur {
            values: SchurVectors::of_triangular(t.as_ref()).eigenvalues(),
            t,
            residuals,
            frontier: standing.frontier,
            norm: self.norm,
            products: self.products + self.size as u64,
            converged: standing.converged,
            basis: self.basis,
        }
    }
}
