//! What a sweep varies: something that gives a subject at each point.

mod matrix;
mod member;
mod model;
mod point_rates;
mod spacings;

use std::fmt::Debug;

pub(super) use model::VariedModel;

use super::Plan;
use super::place::Place;
use crate::analysis::Subject;
use crate::matrix::ChainKind;
use crate::{Method, Result};
use matrix::VariedMatrix;

/// A family of subjects, along the axes of a plan.
pub(super) trait Varied: Debug + Send + Sync {
    /// The order of its largest matrix.
    fn largest_order(&self) -> u64;

    /// What kind of chain its points are, if they are chains.
    fn kind(&self, plan: &Plan) -> Result<Option<ChainKind>>;

    /// Does the work for `method` that all points share. Fails unless that serves them all.
    fn prepare(&mut self, plan: &Plan, method: Method) -> Result<()>;

    /// The subject at a point, with exact entries.
    fn subject(&self, plan: &Plan, place: Place<'_>) -> Result<Subject>;

    /// The same in floating point, where the varied quantities have these `values`, if that is much cheaper.
    fn rounded(&self, _plan: &Plan, _place: Place<'_>, _values: &[f64]) -> Result<Option<Subject>> {
        Ok(None)
    }

    /// Why the matrix at a point is no chain.
    fn why_no_chain(&self, _place: Place<'_>) -> Option<String> {
        None
    }

    /// Its model, if it has rates, and perhaps eigenvalues that are forms in them.
    fn model(&self) -> Option<&VariedModel> {
        None
    }
}

/// What the `plan` varies, with what an `earlier` sweep of the same thing has prepared.
pub(super) fn of_plan(plan: &Plan, earlier: Option<&dyn Varied>) -> Result<Box<dyn Varied>> {
    Ok(match (&plan.family, &plan.matrix) {
        (Some(family), _) => Box::new(VariedMatrix::of_family(family, &plan.axes)?),
        (None, Some(spec)) => Box::new(VariedMatrix::new(spec, &plan.axes)?),
        (None, None) => Box::new(VariedModel::new(plan, earlier.and_then(Varied::model))?),
    })
}
