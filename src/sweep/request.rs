//! A sweep as a user asks for it, and the record of that in its answer and its checkpoint.

use std::collections::BTreeSet;

use serde::Serialize;

use super::{Axis, OptionalQuantity, Plan, Shard};
use crate::analysis::{
    MatrixFamily, MatrixSpec, MixingOptions, ModelSpec, Remark, State, VERSION, as_map,
};
use crate::error::bail;
use crate::floating::Staircase;
use crate::reading::{Reading, Skipped};
use crate::{Expression, Method, Model, Progress, Recipe, Result};

/// All that can be asked of a sweep. [`Run::new`](super::Run::new) checks it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The model, and the rates that are not varied.
    pub(crate) model: ModelSpec,
    /// A matrix whose parameters are varied, in place of the model.
    pub matrix: Option<MatrixSpec>,
    /// A family of them, in place of both. It must have a member for each n of the axes.
    pub family: Option<MatrixFamily>,
    /// Listed points, as an axis that changes slower than all others.
    pub points: Option<Reading<Axis>>,
    /// The axes. The first changes slowest.
    pub axes: Vec<Axis>,
    /// As in [`Plan::method`].
    pub method: Option<Method>,
    /// Whether each point lists its eigenvalues.
    pub eigenvalues: bool,
    /// Whether place k among those eigenvalues holds one branch along the last axis, in the order of its first point.
    pub track: bool,
    /// Whether each point says if the matrix is diagonalizable.
    pub diagonalizable: bool,
    /// Whether each point of a model has the speed of the front.
    pub front_speed: bool,
    /// What else each point has, by the names of its fields: `mixing_time`, `front_speed`.
    pub quantities: Vec<String>,
    /// The start and the distance of the quantity `mixing_time`. Only [`mixing_curves`](super::mixing_curves) uses its times.
    pub mixing: MixingOptions,
    /// How many eigenvalues the Krylov method finds. It asks for that method.
    pub eigenvalue_count: Option<usize>,
    /// The staircase's tolerance. Off the board, it asks for the verdict of that method.
    pub tolerance: Option<f64>,
    /// The seed of all random choices.
    pub seed: u64,
    /// The part of the points to compute.
    pub shard: Shard,
    /// Whether the points will be drawn.
    pub figure: bool,
    /// Where the work reports to.
    pub progress: Progress,
}

impl Request {
    /// A sweep of the gap of `model` along the `axes`.
    pub fn new(model: ModelSpec, axes: Vec<Axis>) -> Self {
        Self {
            model,
            matrix: None,
            family: None,
            points: None,
            axes,
            method: None,
            eigenvalues: false,
            track: false,
            diagonalizable: false,
            front_speed: false,
            quantities: Vec::new(),
            mixing: MixingOptions::default(),
            eigenvalue_count: None,
            tolerance: None,
            seed: 0,
            shard: Shard::default(),
            figure: false,
            progress: Progress::default(),
        }
    }

    /// A sweep of the gap of `matrix`, along `axes` in its parameters.
    pub fn of_matrix(matrix: MatrixSpec, axes: Vec<Axis>) -> Self {
        Self {
            matrix: Some(matrix),
            ..Self::new(ModelSpec::new(Recipe::default(), None), axes)
        }
    }

    /// A sweep of the gap of `family`, along `axes` in n and in its parameters.
    pub fn of_family(family: MatrixFamily, axes: Vec<Axis>) -> Self {
        Self {
            family: Some(family),
            ..Self::new(ModelSpec::new(Recipe::default(), None), axes)
        }
    }

    /// The parameters that a table of points may name, if it is not about a model.
    #[doc(hidden)]
    pub fn parameters(&self) -> Option<Vec<String>> {
        let matrices = self.matrices();
        let names = matrices
            .iter()
            .flat_map(|matrix| [matrix.parameters(), matrix.defaults.clone()].concat());
        (!matrices.is_empty()).then(|| BTreeSet::from_iter(names).into_iter().collect())
    }

    /// The matrices that it varies, if it is not about a model.
    fn matrices(&self) -> Vec<&MatrixSpec> {
        match &self.family {
            Some(family) => family.members.values().collect(),
            None => self.matrix.iter().collect(),
        }
    }

    /// The state that `text` names: a composition of the model, or a label of the matrix.
    #[doc(hidden)]
    pub fn state(&self, text: &str) -> Result<State> {
        match self.matrices().first() {
            Some(_) => Ok(State::Named(text.to_owned())),
            None => text.parse().map(State::Balls),
        }
    }

    /// The number of points in its shard. Fails past [`SWEEP_POINTS`](crate::limits::SWEEP_POINTS).
    pub fn count(&self) -> Result<u64> {
        let numbers = self
            .shard
            .numbers(super::plan::count_points(self.all_axes())?);
        Ok(numbers.end - numbers.start)
    }

    fn all_axes(&self) -> impl Iterator<Item = &Axis> {
        self.points
            .iter()
            .map(|reading| &reading.content)
            .chain(&self.axes)
    }

    pub(super) fn inputs(&self) -> Result<SweepInputs> {
        let axis_record = |axis: &Axis| AxisRecord {
            names: axis.names(),
            range: axis.range_text(),
            count: axis.count(),
        };
        let matrices = self.matrices();
        let swept = match matrices.last() {
            Some(largest) => Swept::Matrix {
                // For one matrix, this is its own checksum.
                matrix_crc32: matrices
                    .iter()
                    .fold(0, |sum: u32, matrix| sum.rotate_left(5) ^ matrix.checksum()),
                set: self
                    .family
                    .as_ref()
                    .map_or(&largest.values, |family| &family.values)
                    .clone(),
                recipe: largest.rates.as_ref().map(Recipe::to_string),
            },
            None => Swept::Model {
                model: self.model.model,
                n: self.model.n,
                recipe: self.model.recipe.to_string(),
            },
        };
        let of_matrix = matrices.last().map(|matrix| matrix.skipped.clone());
        let of_points = self.points.as_ref().map(|reading| reading.skipped.clone());

        Ok(SweepInputs {
            version: VERSION,
            matrix: match &self.family {
                Some(family) => family.name.clone(),
                None => self.matrix.as_ref().and_then(|matrix| matrix.file.clone()),
            },
            points_file: self
                .points
                .as_ref()
                .and_then(|reading| reading.source.clone()),
            skipped: of_matrix
                .into_iter()
                .chain(of_points)
                .reduce(|first, second| [first, second].concat()),
            settings: Settings {
                swept,
                axes: self.all_axes().map(axis_record).collect(),
                tolerance: self.tolerance,
                seed: self.seed,
                from: self.mixing.from.as_ref().map(ToString::to_string),
                worst_start: self.mixing.worst_start,
                epsilon: self.mixing.epsilon,
                track: self.track,
            },
        })
    }

    pub(super) fn notes(&self) -> Vec<Remark> {
        let of_points = self.points.iter().flat_map(Remark::of_reading);
        let of_matrices = self.matrices().into_iter().flat_map(|matrix| &matrix.notes);
        self.model
            .notes
            .iter()
            .chain(of_matrices)
            .cloned()
            .chain(of_points)
            .collect()
    }

    pub(super) fn into_plan(mut self) -> Result<Plan> {
        self.mixing.level()?;
        let has_mixing_options =
            self.mixing.from.is_some() || self.mixing.worst_start || self.mixing.epsilon.is_some();
        if has_mixing_options && !self.quantities.iter().any(|name| name == "mixing_time") {
            bail!(
                Input,
                "a start or a distance is for the mixing time, which was not asked for; give --mixing-time"
            );
        }
        self.quantities
            .extend(self.front_speed.then(|| "front_speed".to_owned()));
        let listed = self.points.map(|reading| reading.content);
        let axes = listed.into_iter().chain(self.axes);
        let axes = match self.family {
            Some(_) => axes.map(Axis::in_family).collect(),
            None => axes.collect(),
        };
        Ok(Plan {
            model: self.model.model,
            method: self.method,
            eigenvalues: self.eigenvalues,
            diagonalizable: self.diagonalizable,
            staircase: Staircase::new(self.tolerance, self.seed)?,
            progress: self.progress,
            optional: OptionalQuantity::named(&self.quantities)?,
            mixing: self.mixing,
            eigenvalue_count: self.eigenvalue_count,
            matrix: self.matrix,
            family: self.family,
            ..Plan::new(self.model.recipe, self.model.n, axes)
        })
    }
}

/// The `inputs` of a sweep's JSON.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct SweepInputs {
    version: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) matrix: Option<String>,
    points_file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    skipped: Option<Vec<Skipped>>,
    #[serde(flatten)]
    pub(crate) settings: Settings,
}

/// The inputs that the points depend on. They are keys of the checkpoint, so none may change its meaning.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Settings {
    #[serde(flatten)]
    pub(crate) swept: Swept,
    axes: Vec<AxisRecord>,
    tolerance: Option<f64>,
    seed: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    worst_start: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    epsilon: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    track: bool,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Swept {
    Model {
        model: Model,
        n: Option<usize>,
        recipe: String,
    },
    Matrix {
        #[serde(serialize_with = "as_map")]
        set: Vec<(String, Expression)>,
        #[serde(skip_serializing_if = "Option::is_none")]
        recipe: Option<String>,
        /// The checksum of the entries, once those values are set.
        matrix_crc32: u32,
    },
}

#[derive(Clone, Debug, Serialize)]
struct AxisRecord {
    names: Vec<String>,
    range: Option<String>,
    count: u64,
}
