//! The method of a sweep of a user's matrix, and its points.

use faer::Par;

use super::varied_matrix::VariedMatrix;
use super::{Point, Sweep};
use crate::analysis::Source;
use crate::analysis::routes::krylov;
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::{Matrix, Method, Result, Spectrum, floating, limits, structure};

/// So many points, evenly spread, tell what kind of chain the sweep is about.
const PROBES: u64 = 257;
/// Fewer do for a large matrix: together they have at most this many entries.
const PROBED_ENTRIES: usize = 1 << 22;

impl Sweep {
    /// Fails unless `method` serves the matrix at every point.
    pub(super) fn check_for_matrix(&self, varied: &VariedMatrix, method: Method) -> Result<()> {
        let order = varied.order() as u64;
        match method {
            Method::Deflation => drop(structure::spectrum_of_matrix(
                &varied.in_general_position()?,
            )?),
            Method::Dense => self.check_dense_size(order)?,
            Method::Modular => self.check_modular_size(order)?,
            Method::Krylov => {}
            _ => bail!(
                NotApplicable,
                "there are closed forms only for the hilbert-galton model; leave --method out"
            ),
        }
        if self.plan.diagonalizable && method == Method::Deflation {
            let remedy = "--method modular goes further";
            limits::check_order(order, limits::STAIRCASE_ORDER, "the staircase", remedy)?;
            self.check_dense_size(order)?;
        }
        Ok(())
    }

    /// The kind of the first chain among some points. Fails if there is none, and nothing else is asked for.
    pub(super) fn kind_of_chain(&self, varied: &VariedMatrix) -> Result<Option<ChainKind>> {
        let first = self.matrix_at(varied, 0)?;
        let probes = PROBES
            .min(3 + (PROBED_ENTRIES / first.nonzeros().max(1)) as u64)
            .min(self.count());
        let spread = |probe: u64| {
            (u128::from(probe) * u128::from(self.count() - 1) / u128::from(probes.max(2) - 1))
                as u64
        };

        // The ends go last: a matrix of zeros there is a generator, whatever the others are.
        for probe in (0..probes).map(|probe| (probe + probes / 2) % probes) {
            if let Some(chain) = self.matrix_at(varied, spread(probe))?.chain()? {
                return Ok(Some(chain.kind));
            }
        }

        if !self.plan.eigenvalues && !self.plan.diagonalizable {
            let remedy = "no gap to sweep, though --eigenvalues works. At the first point";
            first.chains(None, None).map_err(|error| error.at(remedy))?;
        }
        Ok(None)
    }

    fn matrix_at(&self, varied: &VariedMatrix, number: u64) -> Result<Matrix> {
        varied.at(&self.inputs(number), |place| {
            self.exact_input(number, place)
        })
    }

    /// Each point runs on one thread, but for the Krylov method, whose digits do not depend on them.
    pub(super) fn point_of_matrix(&self, varied: &VariedMatrix, number: u64) -> Result<Point> {
        let inputs = self.inputs(number);
        let exactly = || {
            let subject = varied.exactly_at(|place| self.exact_input(number, place));
            subject.map(|subject| subject.with_progress(self.plan.progress.muted()))
        };
        if self.method() == Method::Modular {
            return Point::by_primes(&self.plan, inputs, &exactly()?);
        }

        let mut matrix = varied
            .at(&inputs, |place| self.exact_input(number, place))?
            .with_progress(self.plan.progress.muted());
        let mut spectrum = self.spectrum_of(&matrix)?;

        // Only the entries as they were written tell whether their rounding explains a miss.
        if spectrum.chain.is_none()
            && matrix.near_miss(None)?.is_some()
            && let Ok(Source::Matrix(given)) = exactly().map(|subject| subject.source)
        {
            matrix = given.matrix;
            spectrum = self.spectrum_of(&matrix)?;
        }

        let mut point = Point::of_spectrum(&self.plan, inputs, &spectrum);
        if self.plan.diagonalizable {
            point.diagonalizable =
                floating::jordan_on(&matrix, self.plan.staircase, Par::Seq)?.diagonalizable;
        }
        Ok(point)
    }

    fn spectrum_of(&self, matrix: &Matrix) -> Result<Spectrum> {
        match self.method() {
            Method::Deflation => structure::spectrum_of_matrix(matrix),
            Method::Krylov => {
                let (spectrum, _) =
                    krylov::estimate(matrix, self.plan.krylov_count(), self.plan.staircase.seed())?;
                Ok(spectrum)
            }
            _ => floating::solve(matrix, true, Par::Seq),
        }
    }
}
