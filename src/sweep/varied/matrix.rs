//! A user's matrix whose parameters a sweep varies: its entries at a point, and what kind of chain it is.

use std::cell::LazyCell;

use dashu_ratio::RBig;

use super::Varied;
use crate::analysis::{MatrixSpec, Subject};
use crate::error::{bail, quoted};
use crate::matrix::{ChainKind, Pencil, Term};
use crate::rational::nearest;
use crate::sweep::place::Place;
use crate::sweep::{Axis, Plan};
use crate::{Matrix, Method, Rational, Result, structure};

/// An entry that is smaller than this share of its terms has lost digits, and is summed again in fractions.
const CANCELLATION: f64 = 0.125;
/// So many points, evenly spread, tell what kind of chain the sweep is about.
const PROBES: u64 = 257;
/// Fewer do for a large matrix: together they have at most this many entries.
const PROBED_ENTRIES: usize = 1 << 22;

#[derive(Debug)]
pub(super) struct VariedMatrix {
    spec: MatrixSpec,
    pencil: Pencil,
    /// The coefficient of each term, rounded.
    coefficients: Vec<f64>,
    /// For each parameter, its place among the varied values.
    places: Vec<usize>,
}

impl Varied for VariedMatrix {
    fn largest_order(&self) -> u64 {
        self.pencil.order as u64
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
                structure::spectrum_of_matrix(&self.in_general_position()?).map(drop)
            }
            Method::Formula => bail!(
                NotApplicable,
                "there are closed forms only for the hilbert-galton model; leave --method out"
            ),
            _ => Ok(()),
        }
    }

    fn subject(&self, plan: &Plan, place: Place<'_>) -> Result<Subject> {
        let values = place.exact_values();
        let mut spec = self.spec.clone();
        for (name, &index) in self.pencil.parameters.iter().zip(&self.places) {
            spec = spec.set(name, Rational(values[index].clone()))?;
        }

        // A list of moves refuses a negative rate, where a sweep goes on through matrices that are no chains.
        let subject = match spec.subject() {
            Err(crate::Error::Input(_)) => {
                Subject::matrix_at_point(self.at_place(place, &place.values())?)
            }
            outcome => outcome?,
        };
        Ok(subject.with_progress(plan.progress.muted()))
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
        if varied.is_empty() {
            bail!(
                Input,
                "a sweep needs something to vary; give an axis such as a=0:2:5, or a file of points"
            );
        }

        let pencil = spec.pencil()?;
        let mut places = Vec::new();
        for name in &pencil.parameters {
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
            spec: spec.clone(),
            coefficients: pencil
                .terms
                .iter()
                .map(|term| nearest(&term.coefficient))
                .collect(),
            pencil,
            places,
        })
    }

    fn at_place(&self, place: Place<'_>, values: &[f64]) -> Result<Matrix> {
        let exact = LazyCell::new(|| place.exact_values());
        self.at(values, |index| exact[index].clone())
    }

    /// The matrix where the varied quantities have these `values`, whose fractions `exact(place)` gives.
    fn at(&self, values: &[f64], exact: impl Fn(usize) -> RBig) -> Result<Matrix> {
        let place_of = |term: &Term| term.parameter.map(|index| self.places[index]);
        let mut coefficients = self.coefficients.iter();

        let entry = |terms: &[Term]| {
            let mut sum = 0.0;
            let mut size = 0.0;
            for (term, coefficient) in terms.iter().zip(&mut coefficients) {
                let product = coefficient * place_of(term).map_or(1.0, |place| values[place]);
                sum += product;
                size += product.abs();
            }

            if f64::abs(sum) < CANCELLATION * size {
                let product =
                    |term: &Term| &term.coefficient * place_of(term).map_or(RBig::ONE, &exact);
                sum = nearest(
                    &terms
                        .iter()
                        .map(product)
                        .fold(RBig::ZERO, |sum, term| sum + term),
                );
            }
            (terms[0].row as usize, terms[0].column as usize, sum)
        };
        Matrix::from_entries(self.pencil.order, self.pencil.entries().map(entry))
    }

    /// The matrix at values with no linear relation among them. What deflation finds there, it finds everywhere.
    fn in_general_position(&self) -> Result<Matrix> {
        let values: Vec<f64> = (1..=self.places.len())
            .map(|k| 2.0 + (k as f64).sin())
            .collect();
        self.at(&values, |place| {
            RBig::try_from(values[place]).unwrap_or_default()
        })
    }
}
