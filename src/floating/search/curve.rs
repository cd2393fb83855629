//! The matrices A(t) as the search looks at them: all eigenvalues with their errors, or one cluster closely.

use faer::{Mat, Par, c64};

use crate::floating::balance::balance;
use crate::floating::dense::{product, scaled};
use crate::floating::eigenvalues::sensitivity::condition_numbers;
use crate::floating::follower::Sample;
use crate::floating::schur::Schur;
use crate::matrix::unit_of;
use crate::{Matrix, Progress, Result};

/// An eigenvalue with a larger condition number is left alone. One that rounding has split off a Jordan block
/// has about 1e8 or more.
const LARGEST_CONDITION: f64 = 1e6;
/// The rounding of the entries as they are computed and balanced, relative to the Frobenius norm.
const ENTRY_ROUNDING: f64 = 8.0 * f64::EPSILON;

pub(super) struct Curve<'a> {
    matrix_at: &'a (dyn Fn(f64) -> Result<Matrix> + Sync),
    progress: Progress,
}

/// The factor by which one diagonal similarity multiplies each entry, or NaN where that is not known.
pub(super) struct Balancing(Mat<f64>);

/// The Schur form of A(t) over `unit`.
pub(super) struct Form {
    schur: Schur,
    unit: f64,
    /// It is exact for a matrix this near, in the units of A.
    perturbation: f64,
}

impl<'a> Curve<'a> {
    pub fn new(matrix_at: &'a (dyn Fn(f64) -> Result<Matrix> + Sync), progress: &Progress) -> Self {
        Self {
            matrix_at,
            progress: progress.muted(),
        }
    }

    fn dense(&self, t: f64) -> Result<(Mat<f64>, f64)> {
        self.progress.report("search", 0, 0);
        Ok(scaled(&(self.matrix_at)(t)?))
    }

    pub fn sample(&self, t: f64) -> Result<Sample> {
        let (mut a, unit) = self.dense(t)?;
        balance(&mut a);
        let form = Form::new(a, unit)?;

        let error = |condition: f64| match condition <= LARGEST_CONDITION {
            true => condition * form.perturbation,
            false => f64::INFINITY,
        };
        let conditions = condition_numbers(&form.schur, Par::Seq);
        Ok(Sample {
            t,
            values: form.values(),
            errors: conditions.into_iter().map(error).collect(),
            about: (),
        })
    }

    /// The balancing of A(t), to be kept nearby. Balanced afresh, [0 1; ε 0] would look like a crossing.
    pub fn balancing(&self, t: f64) -> Result<Balancing> {
        let (a, _) = self.dense(t)?;
        let mut balanced = a.clone();
        balance(&mut balanced);
        let factor = |i, k| {
            if i == k {
                1.0
            } else {
                balanced[(i, k)] / a[(i, k)]
            }
        };
        Ok(Balancing(Mat::from_fn(a.nrows(), a.ncols(), factor)))
    }

    /// `None` if A(t) has an entry of which the `balancing` knows nothing.
    pub fn form(&self, t: f64, Balancing(factors): &Balancing) -> Result<Option<Form>> {
        let (a, unit) = self.dense(t)?;
        let entry = |i, k| {
            if a[(i, k)] == 0.0 {
                0.0
            } else {
                a[(i, k)] * factors[(i, k)]
            }
        };
        let balanced = Mat::from_fn(a.nrows(), a.ncols(), entry);
        (balanced.is_all_finite())
            .then(|| Form::new(balanced, unit))
            .transpose()
    }
}

impl Form {
    fn new(mut a: Mat<f64>, unit: f64) -> Result<Self> {
        let own_unit = unit_of(a.norm_max());
        for entry in a.col_iter_mut().flat_map(|column| column.iter_mut()) {
            *entry /= own_unit;
        }
        let schur = Schur::new(a.as_ref(), Par::Seq, &|_| ())?;
        let unit = unit * own_unit;
        Ok(Self {
            perturbation: unit * (schur.backward_error + ENTRY_ROUNDING * a.norm_l2()),
            schur,
            unit,
        })
    }

    pub fn values(&self) -> Vec<c64> {
        let values = self.schur.eigenvalues.values.iter();
        values.map(|value| value * self.unit).collect()
    }

    /// About ‖B − μ‖, for the block B of the eigenvalues `members`, whose `mean` is μ.
    ///
    /// That is as small as their distances at a crossing, and stays large in a Jordan block.
    pub fn coupling(&self, members: &[usize], mean: c64) -> Option<f64> {
        let mut block = self.schur.block_of(members)?;
        let mean = mean / self.unit;
        for i in 0..block.nrows() {
            block[(i, i)] -= mean.re;
        }
        if block.nrows() < 2 * members.len() {
            return Some(self.unit * block.norm_l2());
        }

        // The real block has the conjugates too, which the factor B − μ̄ takes out.
        let mut both = product(block.as_ref(), block.as_ref(), Par::Seq);
        for i in 0..both.nrows() {
            both[(i, i)] += mean.im * mean.im;
        }
        Some(self.unit * both.norm_l2() / block.norm_l2().max(f64::MIN_POSITIVE))
    }
}

pub(super) fn count_ill_conditioned(sample: &Sample) -> usize {
    sample
        .errors
        .iter()
        .filter(|error| error.is_infinite())
        .count()
}

/// The eigenvalues that are ill-conditioned, or cannot be told from another.
pub(super) fn unresolved(sample: &Sample) -> Vec<c64> {
    let order = sample.values.len();
    let is_followed = |i: usize| sample.errors[i].is_finite();
    let has_twin =
        |i: usize| (0..order).any(|k| k != i && is_followed(k) && !sample.tells_apart(i, k));
    let places = (0..order).filter(|&i| !is_followed(i) || has_twin(i));
    places.map(|i| sample.values[i]).collect()
}

/// The places of the `values`, from the nearest to `centre` on.
pub(super) fn by_distance(values: &[c64], centre: c64) -> Vec<usize> {
    let distance = |place: usize| (values[place] - centre).norm();
    let mut places: Vec<usize> = (0..values.len()).collect();
    places.sort_by(|&i, &k| distance(i).total_cmp(&distance(k)));
    places
}
