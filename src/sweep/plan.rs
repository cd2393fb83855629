//! What a sweep is to compute, and whether that makes sense.

use std::collections::BTreeSet;

use dashu_ratio::RBig;

use super::optional::OptionalQuantity;
use super::{Axis, Variable};
use crate::analysis::{MatrixFamily, MatrixSpec, MixingOptions};
use crate::error::bail;
use crate::floating::Staircase;
use crate::{Board, Method, Model, Progress, Rates, Rational, Recipe, Result, limits};

/// The description of a sweep. Start from [`Plan::new`], and set the other fields as needed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The rates that are not varied.
    pub recipe: Recipe,
    /// The number of balls. It may be left out if it is varied, if the recipe is a list, or if listed
    /// points give all of x0, x1, ….
    pub n: Option<usize>,
    /// The axes. The first changes slowest.
    pub axes: Vec<Axis>,
    /// The model.
    pub model: Model,
    /// Deflation, dense (with the verdict of the floating-point staircase), Krylov, modular or formula.
    /// `None` gives each point the answer of the single question.
    pub method: Option<Method>,
    /// Whether each point lists its eigenvalues.
    pub eigenvalues: bool,
    /// Whether each point says if M_n is diagonalizable.
    pub diagonalizable: bool,
    /// The settings of the staircase. A tolerance asks for its verdict, off the board.
    pub staircase: Staircase,
    /// Where the work reports to.
    pub progress: Progress,
    /// What else each point has.
    pub(crate) optional: Vec<&'static OptionalQuantity>,
    /// The start and the distance of the mixing time.
    pub(crate) mixing: MixingOptions,
    /// How many eigenvalues the Krylov method finds. It asks for that method.
    pub(crate) eigenvalue_count: Option<usize>,
    /// A matrix whose parameters the axes vary, in place of the model and its rates.
    pub(crate) matrix: Option<MatrixSpec>,
    /// The same for a family of them.
    pub(crate) family: Option<MatrixFamily>,
}

impl Plan {
    /// A sweep of the gap of the Hilbert-Galton board.
    pub fn new(recipe: Recipe, n: Option<usize>, axes: Vec<Axis>) -> Self {
        Self {
            recipe,
            n,
            axes,
            model: Model::default(),
            method: None,
            eigenvalues: false,
            diagonalizable: false,
            staircase: Staircase::default(),
            progress: Progress::default(),
            optional: Vec::new(),
            mixing: MixingOptions::default(),
            eigenvalue_count: None,
            matrix: None,
            family: None,
        }
    }

    /// The number of points. Fails past [`limits::SWEEP_POINTS`].
    pub fn count(&self) -> Result<u64> {
        count_points(self.axes.iter())
    }

    /// Each variable with its axis, and its place in that axis.
    fn variables(&self) -> impl Iterator<Item = (Variable, &Axis, usize)> {
        self.axes.iter().flat_map(|axis| {
            axis.variables
                .iter()
                .enumerate()
                .map(move |(column, &variable)| (variable, axis, column))
        })
    }

    /// The variables in order. Fails unless there is one, and each can be varied.
    pub(super) fn check_names(&self) -> Result<Vec<Variable>> {
        let parameter = self.recipe.family().and_then(|family| family.parameter());

        let mut seen = Vec::new();
        for (variable, ..) in self.variables() {
            if seen.contains(&variable) {
                bail!(Input, "{variable} is repeated; vary each name once");
            }
            match variable {
                Variable::Rate(j) if self.recipe.is_set(j) => {
                    bail!(
                        Input,
                        "{variable} is both set and varied; do one of the two"
                    )
                }
                Variable::Balls if self.n.is_some() => {
                    bail!(Input, "n is both given and varied; do one of the two")
                }
                Variable::Parameter(name) if parameter != Some(name) => {
                    bail!(
                        Input,
                        "these rates have no parameter {name}; q belongs to geometric, s to power, and p to binomial"
                    )
                }
                Variable::Free | Variable::Size => bail!(
                    Input,
                    "a model has no free parameters; vary its rates, or give a matrix"
                ),
                _ => seen.push(variable),
            }
        }

        if seen.is_empty() {
            bail!(
                Input,
                "a sweep needs something to vary; give an axis such as x0=0:2:5, or a file of points"
            );
        }
        Ok(seen)
    }

    /// Every n that occurs.
    pub(super) fn sizes(&self) -> Result<BTreeSet<usize>> {
        for (variable, axis, column) in self.variables() {
            if variable == Variable::Balls {
                return Ok(axis.extremes(column).map(|n| n as usize).collect());
            }
        }

        let listed_in_points = self
            .axes
            .iter()
            .find(|axis| axis.lists_rate_vectors())
            .map(|axis| axis.variables.len());
        match self.n.or(self.recipe.listed()).or(listed_in_points) {
            Some(n) => Ok([n].into()),
            None => bail!(
                Input,
                "the number of balls is missing; give n, vary it, or list the rates"
            ),
        }
    }

    /// Whether listed points give the values of x_j.
    fn lists_rate(&self, j: usize) -> bool {
        self.variables()
            .any(|(variable, axis, _)| variable == Variable::Rate(j) && axis.is_table())
    }

    /// The recipe that the variables change. Points that list x_0 … x_n stand for a whole list, which may hold an x_n.
    fn recipe_for(&self, n: usize) -> Recipe {
        if (0..=n).all(|j| self.lists_rate(j)) {
            Recipe::list(vec![Rational::from(0); n + 1])
        } else {
            self.recipe.clone()
        }
    }

    /// The model at one point. Many points run at once, so it reports no progress.
    pub(super) fn board(&self, rates: Rates) -> Board {
        Board::new(rates)
            .with_model(self.model)
            .with_progress(self.progress.muted())
    }

    /// The exact rates for `n` where the variables have these `values`.
    pub(super) fn exact_rates(&self, n: usize, values: Vec<RBig>) -> Result<Rates> {
        let mut recipe = self.recipe_for(n);
        for ((variable, ..), value) in self.variables().zip(values) {
            match variable {
                Variable::Rate(j) => {
                    recipe.overrides.insert(j, value);
                }
                Variable::Parameter(_) => recipe.set_parameter(value),
                Variable::Balls | Variable::Size | Variable::Free => {}
            }
        }
        let (values, rounded) = recipe.values(n)?;
        Rates::possibly_zero(n, values, rounded)
    }

    /// The rates for `n` at one corner of the sweep. Checks all corners at which a rate is largest.
    pub(super) fn corner(&self, n: usize) -> Result<Rates> {
        let mut recipe = self.recipe_for(n);
        let mut parameter_range = None;
        for (variable, axis, column) in self.variables() {
            let end = |pick: fn(f64, f64) -> f64| {
                let value = axis.extremes(column).reduce(pick).unwrap_or(0.0);
                RBig::try_from(value).unwrap_or_default()
            };
            match variable {
                Variable::Rate(j) => {
                    recipe.overrides.insert(j, end(f64::max));
                }
                Variable::Parameter(_) => parameter_range = Some((end(f64::min), end(f64::max))),
                Variable::Balls | Variable::Size | Variable::Free => {}
            }
        }

        let checked_rates = |recipe: &Recipe| {
            let (values, rounded) = recipe.values(n)?;
            Rates::possibly_zero(n, values, rounded)
        };
        let Some((least, greatest)) = parameter_range else {
            return checked_rates(&recipe);
        };

        recipe.set_parameter(least);
        let corner = checked_rates(&recipe)?;
        recipe.set_parameter(greatest);
        checked_rates(&recipe)?;
        Ok(corner)
    }
}

pub(super) fn count_points<'a>(axes: impl Iterator<Item = &'a Axis>) -> Result<u64> {
    let count: f64 = axes.map(|axis| axis.count() as f64).product();
    if count > limits::SWEEP_POINTS as f64 {
        bail!(
            Limit,
            "{count:e} points are past the limit of a sweep, {}; give smaller counts",
            limits::SWEEP_POINTS
        );
    }
    Ok(count as u64)
}
