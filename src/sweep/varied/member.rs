//! One matrix of a sweep, and its entries at a point.

use dashu_ratio::RBig;

use crate::analysis::MatrixSpec;
use crate::error::{bail, quoted};
use crate::matrix::{LabelledMatrix, ParametricMatrix};
use crate::sweep::place::Place;
use crate::{Error, Matrix, Result};

#[derive(Debug)]
pub(super) enum Member {
    /// It has no parameter that is varied.
    Fixed(Box<LabelledMatrix>),
    /// With the place of each parameter among the varied values.
    Varied(ParametricMatrix, Vec<usize>),
}

impl Member {
    /// Fails unless each parameter without a value is among the `varied` names.
    pub(super) fn new(spec: &MatrixSpec, varied: &[String]) -> Result<Self> {
        let spec = varied
            .iter()
            .fold(spec.clone(), |spec, name| spec.freeing(name));
        let Some(matrix) = spec
            .parametric()
            .filter(|matrix| !matrix.parameters().is_empty())
        else {
            let numbers = spec.matrix().clone().into_numbers()?;
            return Ok(Self::Fixed(Box::new(numbers)));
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
        Ok(Self::Varied(matrix.clone(), places))
    }

    pub(super) fn order(&self) -> usize {
        match self {
            Self::Fixed(given) => given.matrix.order(),
            Self::Varied(matrix, _) => matrix.order(),
        }
    }

    pub(super) fn labels(&self) -> Option<&[String]> {
        match self {
            Self::Fixed(given) => given.labels.as_deref(),
            Self::Varied(matrix, _) => matrix.labels(),
        }
    }

    /// Its `matrix` at some point, with its labels.
    pub(super) fn labelled(&self, matrix: Matrix) -> LabelledMatrix {
        match self {
            Self::Fixed(given) => LabelledMatrix {
                matrix,
                labels: given.labels.clone(),
                is_list_of_moves: given.is_list_of_moves,
            },
            Self::Varied(parametric, _) => parametric.labelled(matrix),
        }
    }

    /// Its exact entries at a `place`. If they `must_be_moves`, a negative rate is an error.
    pub(super) fn exactly(&self, place: Place<'_>, must_be_moves: bool) -> Result<Matrix> {
        match self {
            Self::Fixed(given) => Ok(given.matrix.clone()),
            Self::Varied(matrix, places) => {
                matrix.exactly_at(&fractions(place, places), must_be_moves)
            }
        }
    }

    /// The same in floating point, where the varied quantities have these `values`.
    pub(super) fn rounded(&self, place: Place<'_>, values: &[f64]) -> Result<Matrix> {
        match self {
            Self::Fixed(given) => Ok(given.matrix.clone()),
            Self::Varied(matrix, places) => matrix
                .at(places.iter().map(|&index| values[index]), || {
                    fractions(place, places)
                }),
        }
    }

    /// The same at values with no relation among them. Deflation does not apply if it has no entries there.
    pub(super) fn in_general_position(&self) -> Result<Matrix> {
        match self {
            Self::Fixed(given) => Ok(given.matrix.clone()),
            Self::Varied(matrix, _) => matrix
                .in_general_position()
                .map_err(|error| Error::NotApplicable(error.to_string())),
        }
    }
}

/// The varied values at a `place` that have these `indices`, as fractions.
fn fractions(place: Place<'_>, indices: &[usize]) -> Vec<RBig> {
    let values = place.exact_values();
    indices.iter().map(|&index| values[index].clone()).collect()
}
