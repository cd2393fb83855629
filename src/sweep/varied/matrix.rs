//! A user's matrix whose parameters a sweep varies: its entries at a point, and what kind of chain it is.

use dashu_ratio::RBig;

use super::Varied;
use crate::analysis::{MatrixSpec, Subject};
use crate::error::{bail, quoted};
use crate::matrix::{ChainKind, ParametricMatrix};
use crate::sweep::place::Place;
use crate::sweep::{Axis, Plan};
use crate::{Matrix, Method, Result, structure};

/// So many points, evenly spread, tell what kind of chain the sweep is about.
const PROBES: u64 = 257;
/// Fewer do for a large matrix: together they have at most this many entries.
const PROBED_ENTRIES: usize = 1 << 22;

#[derive(Debug)]
pub(super) struct VariedMatrix {
    matrix: ParametricMatrix,
    /// For each parameter, its place among the varied values.
    places: Vec<usize>,
}

impl Varied for VariedMatrix {
    fn largest_order(&self) -> u64 {
        self.matrix.order() as u64
    }

    /// That of the first chain among some points. Fails if there is none, and nothing else is asked for.
    fn kind(&self, plan: &Plan) -> Result<Option<ChainKind>> {
        let count = plan.count()?;
        let matrix_at = |number: u64| {
            let place = Place {
                axes: &plan.axes,
                count,
                number,
            };
            self.at_place(place, &place.values())
        };
        let first = matrix_at(0)?;
        let probes = PROBES
            .min(3 + (PROBED_ENTRIES / first.nonzeros().max(1)) as u64)
            .min(count);
        let spread = |probe: u64| {
            (u128::from(probe) * u128::from(count - 1) / u128::from(probes.max(2) - 1)) as u64
        };

        // The ends go last: a matrix of zeros there is a generator, whatever the others are.
        for probe in (0..probes).map(|probe| (probe + probes / 2) % probes) {
            if let Some(chain) = matrix_at(spread(probe))?.chain()? {
                return Ok(Some(chain.kind));
            }
        }

        if !plan.eigenvalues && !plan.diagonalizable {
            let remedy = "no gap to sweep, though --eigenvalues works. At the first point";
            first.chains(None, None).map_err(|error| error.at(remedy))?;
        }
        Ok(None)
    }

    fn prepare(&mut self, _: &Plan, method: Method) -> Result<()> {
        match method {
            Method::Deflation => {
                {
                    // What deflation finds in general position, it finds everywhere.
                    structure::spectrum_of_matrix(&self.in_general_position()?).map(drop)
                }
            }
            Method::Formula => bail!(
                NotApplicable,
                "there are closed forms only for the hilbert-galton model; leave --method out"
            ),
            _ => Ok(()),
        }
    }

    fn subject(&self, plan: &Plan, place: Place<'_>) -> Result<Subject> {
        // A sweep goes on through matrices that are no chains.
        let matrix = self
            .matrix
            .exactly_at(&self.own(&place.exact_values()), false)?;
        Ok(Subject::matrix_at_point(
            matrix.with_progress(plan.progress.muted()),
        ))
    }

    fn why_no_chain(&self, place: Place<'_>) -> Option<String> {
        let matrix = self
            .matrix
            .exactly_at(&self.own(&place.exact_values()), true);
        let outcome = matrix.and_then(|matrix| matrix.chains(None, self.matrix.labels()));
        outcome.err().map(|error| error.to_string())
    }

    fn rounded(&self, plan: &Plan, place: Place<'_>, values: &[f64]) -> Result<Option<Subject>> {
        let matrix = self
            .at_place(place, values)?
            .with_progress(plan.progress.muted());
        Ok(Some(Subject::matrix_at_point(matrix)))
    }
}

impl VariedMatrix {
    /// Fails unless the `axes` vary each parameter that has no value, once.
    pub(super) fn new(spec: &MatrixSpec, axes: &[Axis]) -> Result<Self> {
        let mut varied = Vec::new();
        for name in axes.iter().flat_map(Axis::names) {
            let name = spec.free_parameter(&name)?;
            if varied.contains(&name) {
                bail!(Input, "{} is repeated; vary each name once", quoted(&name));
            }
            varied.push(name);
        }
        let Some(matrix) = spec.parametric().filter(|_| !varied.is_empty()) else {
            bail!(
                Input,
                "a sweep needs something to vary; give an axis such as a=0:2:5, or a file of points"
            );
        };

        let mut places = Vec::new();
        for name in matrix.parameters() {
            let Some(place) = varied.iter().position(|own| own == name) else {
                bail!(
                    Input,
                    "the parameter {} has no value; give --set {name}=VALUE, or vary it",
                    quoted(name)
                );
            };
            places.push(place);
        }
        Ok(Self {
            matrix: matrix.clone(),
            places,
        })
    }

    /// The value of each parameter, among the varied `values`.
    fn own<T: Clone>(&self, values: &[T]) -> Vec<T> {
        self.places
            .iter()
            .map(|&place| values[place].clone())
            .collect()
    }

    /// The matrix in floating point at a `place`, where the varied quantities have these `values`.
    fn at_place(&self, place: Place<'_>, values: &[f64]) -> Result<Matrix> {
        let own = self.places.iter().map(|&place| values[place]);
        self.matrix.at(own, || self.own(&place.exact_values()))
    }

    /// The matrix at values with no relation among them. Deflation does not apply if it has none there.
    fn in_general_position(&self) -> Result<Matrix> {
        let values: Vec<f64> = (1..=self.places.len())
            .map(|k| 2.0 + (k as f64).sin())
            .collect();
        let fractions = || {
            values
                .iter()
                .map(|&value| RBig::try_from(value).unwrap_or_default())
                .collect()
        };
        let matrix = self.matrix.at(values.iter().copied(), fractions);
        matrix.map_err(|error| crate::Error::NotApplicable(error.to_string()))
    }
}
