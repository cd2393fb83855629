//! Small operations on faer's dense matrices, each with its threads stated.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::svd::{ComputeSvdVectors, SvdParams, svd, svd_scratch};
use faer::{Accum, Mat, MatRef, Par, Spec};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::error::bail;
use crate::matrix::Components;
use crate::{Matrix, Result, memory};

/// Below this order, threads cost more than they gain.
const PARALLEL_ORDER: usize = 200;
/// How far Σσ² may be from the sum of the squares of the entries, relative to it.
const SINGULAR_VALUE_SUM: f64 = 1e-9;
/// Norms below this are lost to underflow when they are squared.
const SMALLEST_NORM: f64 = 1e-150;
/// How many reflections make a random rotation.
const REFLECTIONS: usize = 32;

/// The threads of the current rayon pool, for work on a matrix of this order.
pub(crate) fn threads_for(order: usize) -> Par {
    if order < PARALLEL_ORDER || rayon::current_num_threads() == 1 {
        Par::Seq
    } else {
        Par::rayon(0)
    }
}

/// Runs `work` on a thread of the pool. From outside it, each of faer's many small tasks would wake a thread.
pub(super) fn in_pool<T: Send>(threads: Par, work: impl FnOnce() -> T + Send) -> T {
    if threads == Par::Seq {
        work()
    } else {
        rayon::scope(|_| work())
    }
}

/// Refuses `work` unless this many dense `matrices` of this `order` fit, with the buffers of faer's products.
pub(super) fn require_memory(
    matrices: usize,
    order: usize,
    threads: Par,
    work: &str,
) -> Result<()> {
    let bytes = (matrices * size_of::<f64>()) as f64 * (order as f64).powi(2);
    memory::require_with_products(bytes, order, threads.degree(), work)
}

/// `matrix` over a power of two near its largest entry, and that power. Sums of squares then stay in range.
pub(super) fn scaled(matrix: &Matrix) -> (Mat<f64>, f64) {
    let unit = matrix.unit();
    let mut dense = Mat::zeros(matrix.order(), matrix.order());
    for (row, column, value) in matrix.nonzero_entries() {
        dense[(row, column)] = value / unit;
    }
    (dense, unit)
}

/// The rows and columns of `matrix` for the `members` of one of its `components`.
pub(super) fn diagonal_block(
    matrix: &Matrix,
    components: &Components,
    members: &[usize],
) -> Mat<f64> {
    let mut a = Mat::zeros(members.len(), members.len());
    for (place, &column) in members.iter().enumerate() {
        for (row, value) in matrix.column(column) {
            if components.of_index[row] == components.of_index[column] {
                a[(members.partition_point(|&member| member < row), place)] = value;
            }
        }
    }
    a
}

pub(super) fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>, threads: Par) -> Mat<f64> {
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    faer::linalg::matmul::matmul(&mut product, Accum::Replace, left, right, 1.0, threads);
    product
}

/// The singular values of the square `a`, descending.
pub(super) fn singular_values(a: MatRef<'_, f64>, threads: Par) -> Result<Vec<f64>> {
    decompose(a, None, threads)
}

/// The singular values of the square `a`, descending, and its right singular vectors.
pub(super) fn right_singular_vectors(
    a: MatRef<'_, f64>,
    threads: Par,
) -> Result<(Vec<f64>, Mat<f64>)> {
    let mut vectors = Mat::zeros(a.nrows(), a.nrows());
    let values = decompose(a, Some(&mut vectors), threads)?;
    Ok((values, vectors))
}

fn decompose(a: MatRef<'_, f64>, right: Option<&mut Mat<f64>>, threads: Par) -> Result<Vec<f64>> {
    let order = a.nrows();
    let wanted = match right {
        Some(_) => ComputeSvdVectors::Full,
        None => ComputeSvdVectors::No,
    };

    // From order 128 on, faer would divide and conquer. That loses small singular values, and has loops with no cap.
    let mut settings = Spec::<SvdParams, f64>::default();
    settings.recursion_threshold = usize::MAX;

    let scratch = svd_scratch::<f64>(
        order,
        order,
        ComputeSvdVectors::No,
        wanted,
        threads,
        settings,
    );
    let mut buffer = MemBuffer::new(scratch);
    let stack = MemStack::new(&mut buffer);
    let mut diagonal = Diag::<f64>::zeros(order);
    let right = right.map(Mat::as_mut);
    let status = in_pool(threads, || {
        svd(a, diagonal.as_mut(), None, right, threads, stack, settings)
    });

    let values = diagonal.column_vector();
    let norm = a.norm_l2();
    let adds_up = (values.norm_l2() - norm).abs() <= SINGULAR_VALUE_SUM * norm + SMALLEST_NORM;
    if status.is_err() || !adds_up {
        bail!(Failed, "a singular value decomposition did not converge");
    }
    Ok(values.iter().copied().collect())
}

/// The same endless sequence of 1 and −1 in every call.
pub(super) fn random_signs() -> impl Iterator<Item = f64> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    std::iter::repeat_with(move || if random.random() { 1.0 } else { -1.0 })
}

/// QᵀAQ, where Q is a product of seeded random reflections. O(order²).
pub(super) fn rotated(a: MatRef<'_, f64>, seed: u64) -> Mat<f64> {
    let order = a.nrows();
    let mut a = a.to_owned();
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    for _ in 0..order.min(REFLECTIONS) {
        let v: Vec<f64> = (0..order).map(|_| random.random_range(-1.0..1.0)).collect();
        reflect_both_sides(&mut a, &v);
    }
    a
}

/// A ← PAP, for P = I − 2vvᵀ/vᵀv.
fn reflect_both_sides(a: &mut Mat<f64>, v: &[f64]) {
    let factor = 2.0 / v.iter().map(|x| x * x).sum::<f64>();

    // From the left, and on the way form the image PAv.
    let mut image = vec![0.0; v.len()];
    for (j, &weight) in v.iter().enumerate() {
        let column = a.col_as_slice_mut(j);
        let along = factor * column.iter().zip(v).map(|(x, v)| x * v).sum::<f64>();
        for ((x, v), sum) in column.iter_mut().zip(v).zip(&mut image) {
            *x -= along * v;
            *sum += weight * *x;
        }
    }

    for (j, &weight) in v.iter().enumerate() {
        for (x, sum) in a.col_as_slice_mut(j).iter_mut().zip(&image) {
            *x -= factor * weight * sum;
        }
    }
}
