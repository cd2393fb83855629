//! σ_min(zI − A) on a grid: one triangular form, and then inverse Lanczos at each point (Lui, 1997).

mod lanczos;
pub(super) mod window;

use faer::{Par, c64};
use ndarray::Array2;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::dense::{require_memory, scaled};
use super::eigenvalues::SOLVER_MATRICES;
use super::pseudospectrum::lanczos::{Lanczos, MOST_STEPS, Workspace};
use super::pseudospectrum::window::{Scales, Window};
use super::resolvent::lanes::{LANES, Lanes};
use super::resolvent::{Resolvent, SparseForm};
use super::schur::Schur;
use crate::error::bail;
use crate::matrix::{self, Basis, Matrix, unit_of};
use crate::{Board, Model, Progress, Result, limits, memory};

/// Where |z| is this many times ‖A‖, σ_min is |z| to within the inverse of that.
const FAR: f64 = 1e8;
/// A value is good to 1 % if it is this many times what rounding may have changed it by.
const NOISE_MARGIN: f64 = 100.0;

/// σ_min(zI − A) on a grid, to 1 % wherever it is above [`Self::noise_floor`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pseudospectrum {
    /// `triangular` for the board's sparse form, or `schur`.
    pub method: &'static str,
    /// The real parts.
    pub re: Vec<f64>,
    /// The imaginary parts.
    pub im: Vec<f64>,
    /// The diagonal of the triangular form, as (re, im).
    pub eigenvalues: Vec<(f64, f64)>,
    /// A hundred times what rounding may have changed σ_min by. Smaller values only say "small".
    pub noise_floor: f64,
    pub(crate) sigma_min: Array2<f64>,
}

impl Pseudospectrum {
    /// The values, with a row for each imaginary part.
    pub fn to_ndarray(&self) -> Array2<f64> {
        self.sigma_min.clone()
    }
}

/// The pseudospectrum of M_n. The board goes through its sparse triangular form, and another model
/// through [`pseudospectrum_of_matrix`].
///
/// On the board, eight points cost some twenty passes over the entries, and a thread holds 512 bytes
/// for each state. Fails past [`limits::VECTOR_BALLS`] or [`limits::GRID_POINTS`].
pub fn pseudospectrum(board: &Board, window: &Window) -> Result<Pseudospectrum> {
    window.check()?;
    if board.model() != Model::HilbertGalton {
        check_schur_order(board.order())?;
        return pseudospectrum_of_matrix(&matrix::assemble(board, Basis::States)?, window);
    }
    limits::check_balls(
        board.n(),
        limits::VECTOR_BALLS,
        "a pseudospectrum",
        "choose a smaller n",
    )?;
    require_workspaces(board.order() as usize)?;

    let t = matrix::assemble(board, Basis::Triangular)?;
    let unit = t.unit();
    let work = 16 * t.nonzeros();
    let form = SparseForm::new(&t, unit)?;
    drop(t);

    let spectral_radius = form
        .eigenvalues()
        .iter()
        .map(|value| value.norm())
        .fold(0.0, f64::max);
    let norm = 2.0 * spectral_radius;
    let scales = Scales {
        unit,
        norm,
        rounding: f64::EPSILON * norm,
        work,
    };
    evaluate("triangular", &form, &scales, window, &board.progress)
}

/// The pseudospectrum of any matrix, through its Schur form.
///
/// O(order³) once, and O(order²) for each point. Fails past [`limits::STAIRCASE_ORDER`].
pub fn pseudospectrum_of_matrix(matrix: &Matrix, window: &Window) -> Result<Pseudospectrum> {
    let order = matrix.order();
    window.check()?;
    check_schur_order(order as u64)?;
    require_memory(SOLVER_MATRICES, order, Par::Seq, "the Schur form")?;

    // On one thread, so that the values do not depend on how many there are.
    let stage = matrix.progress.stage("Schur form", order);
    let (a, unit) = scaled(matrix);
    let form = Schur::new(a.as_ref(), Par::Seq, &|count| stage.advance(count))?;
    drop(stage);

    let line_sum = |i: usize| a.col(i).norm_l1().max(a.row(i).norm_l1());
    let norm = (0..order).map(line_sum).fold(0.0, f64::max);
    let scales = Scales {
        unit,
        norm,
        rounding: form.backward_error.max(f64::EPSILON * norm),
        work: order * order,
    };
    evaluate("schur", &form, &scales, window, &matrix.progress)
}

fn check_schur_order(order: u64) -> Result<()> {
    let remedy = "only the board's sparse triangular form goes further";
    limits::check_order(order, limits::STAIRCASE_ORDER, "the Schur form", remedy)
}

fn require_workspaces(order: usize) -> Result<()> {
    let bytes_of_a_state = 4 * size_of::<Lanes>() * rayon::current_num_threads() + 200;
    memory::require(bytes_of_a_state as f64 * order as f64, "the pseudospectrum")
}

fn evaluate(
    method: &'static str,
    form: &impl Resolvent,
    scales: &Scales,
    window: &Window,
    progress: &Progress,
) -> Result<Pseudospectrum> {
    let (re, im) = window.axes(form, scales)?;
    memory::require(64.0 * (re.len() * im.len()) as f64, "the grid")?;

    // A is real, so the lower half plane mirrors the upper.
    let mut heights: Vec<f64> = im.iter().map(|im| im.abs()).collect();
    heights.sort_by(f64::total_cmp);
    heights.dedup();
    let points: Vec<c64> = heights
        .iter()
        .flat_map(|&im| re.iter().map(move |&re| c64::new(re, im)))
        .collect();
    let values = smallest_singular_values(form, scales, &points, window.seed, progress)?;

    let row = |i: usize| heights.partition_point(|&height| height < im[i].abs());
    let sigma_min =
        Array2::from_shape_fn((im.len(), re.len()), |(i, j)| values[row(i) * re.len() + j]);
    let eigenvalues = form.eigenvalues().iter().map(|value| value * scales.unit);
    Ok(Pseudospectrum {
        method,
        sigma_min,
        eigenvalues: eigenvalues.map(|value| (value.re, value.im)).collect(),
        noise_floor: NOISE_MARGIN * scales.rounding * scales.unit,
        re,
        im,
    })
}

fn random_unit_vector(order: usize, seed: u64) -> Vec<c64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut part = || random.random_range(-1.0..1.0);
    let mut vector: Vec<c64> = (0..order).map(|_| c64::new(part(), part())).collect();

    let length = vector.iter().map(c64::norm_sqr).sum::<f64>().sqrt();
    for entry in &mut vector {
        *entry /= length;
    }
    vector
}

fn smallest_singular_values(
    form: &impl Resolvent,
    scales: &Scales,
    points: &[c64],
    seed: u64,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let start = random_unit_vector(form.order(), seed);
    let stage = progress.stage("pseudospectrum", points.len());
    let is_far = |z: &c64| z.norm() / scales.unit >= FAR * scales.norm;
    // A lane with no point, or with a far one, runs at this point, where it converges at once.
    let idle_point = c64::from(FAR * unit_of(scales.norm));

    let batch = |workspace: &mut Workspace, (values, points): (&mut [f64], &[c64])| {
        let point_of = |lane: usize| match points.get(lane) {
            Some(z) if !is_far(z) => z / scales.unit,
            _ => idle_point,
        };
        let found = pulp::Arch::new().dispatch(Lanczos {
            resolvent: form,
            points: std::array::from_fn(point_of),
            start: &start,
            workspace,
        });

        for ((value, z), sigma) in values.iter_mut().zip(points).zip(found) {
            *value = match sigma {
                _ if is_far(z) => z.norm().min(f64::MAX),
                Some(sigma) => sigma * scales.unit,
                None => bail!(
                    Failed,
                    "Lanczos did not converge in {MOST_STEPS} steps at z = {z}; try another seed"
                ),
            };
        }
        stage.advance(points.len());
        Ok(())
    };

    let mut values = vec![0.0; points.len()];
    values
        .par_chunks_mut(LANES)
        .zip(points.par_chunks(LANES))
        .panic_fuse()
        .try_for_each_init(|| Workspace::new(form.order()), batch)?;
    Ok(values)
}
