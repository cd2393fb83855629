//! The special points along a sweep's one axis, which its grid steps over.

use super::{Plan, Variable};
use crate::analysis::questions::exceptional::within;
use crate::analysis::{ExceptionalOptions, ExceptionalResult, ModelSpec, Remark, Spec};
use crate::{Error, Rational, Result, limits};

/// For a sweep of the verdict: the points, where they take seconds, and a note unless they are all.
pub(super) fn special_points(plan: &Plan) -> Result<(Option<ExceptionalResult>, Option<Remark>)> {
    let is_real = |variable: &Variable| !matches!(variable, Variable::Balls | Variable::Size);
    let mut ranges = plan
        .axes
        .iter()
        .filter(|axis| axis.variables.len() == 1 && axis.count() > 1);
    let Some(axis) = ranges.find(|axis| axis.variables.iter().all(is_real)) else {
        return Ok((None, None));
    };
    let note = |reason: &str| {
        let message = format!(
            "the grid can step over values at which the verdict differs, and {reason}; hgb exceptional looks for them"
        );
        Some(Remark::new("between_points", message))
    };
    if plan.axes.len() > 1 {
        return Ok((None, note("they are listed only for one axis")));
    }

    // Where n is not varied, a family has one member.
    let member = || {
        plan.family
            .clone()?
            .into_members()
            .next()
            .map(|(_, member)| member)
    };
    let spec = match plan.matrix.clone().or_else(member) {
        Some(matrix) => Spec::Matrix(matrix),
        None => {
            let mut model = ModelSpec::new(plan.recipe.clone(), plan.n);
            model.model = plan.model;
            Spec::Model(model)
        }
    };
    // A range has its extremes at its ends, and a list anywhere.
    let stride = axis.steps().map_or(1, |_| axis.count() - 1);
    let indices = (0..axis.count()).step_by(stride as usize);
    let values = indices.map(|index| Rational(axis.exact_value(index, 0)));
    let options = ExceptionalOptions {
        parameter: axis.names().pop(),
        range: values.clone().min().zip(values.max()),
        seed: plan.staircase.seed(),
        progress: plan.progress.muted(),
        ..ExceptionalOptions::default()
    };

    match within(&spec, &options, Some(limits::UNASKED_WORK)) {
        Ok(answer) if answer.complete => Ok((Some(answer.result), None)),
        Ok(answer) => Ok((Some(answer.result), note("a search may have missed some"))),
        Err(Error::Limit(_)) => Ok((None, note("they would take long to find"))),
        Err(error @ Error::Io(_)) => Err(error),
        Err(error) => Ok((None, note(&format!("they were not found ({error})")))),
    }
}

/// A sweep of the eigenvalues of `spec` over the range of the points that were `found`.
#[cfg(feature = "plot")]
pub(super) fn request_through(spec: &Spec, found: &ExceptionalResult) -> Result<super::Request> {
    use super::{Axis, Request};

    const POINTS: u64 = 129;
    /// An open end lies this share of the points' spread past the last of them.
    const MARGIN: f64 = 0.25;

    let values = found.points.iter().map(|point| point.value);
    let known = values.chain(found.start).chain(found.stop);
    let least = known.clone().reduce(f64::min).unwrap_or(0.0);
    let greatest = known.reduce(f64::max).unwrap_or(0.0);
    let margin = match least < greatest {
        true => MARGIN * (greatest - least),
        false => least.abs().max(1.0),
    };
    let [start, stop] = [
        found.start.unwrap_or(least - margin),
        found.stop.unwrap_or(greatest + margin),
    ]
    .map(|end| Rational(crate::rational::shortest_decimal(end)));
    let count = if start == stop { 1 } else { POINTS };
    let steps = crate::Steps::linear(start, stop, count)?;

    let mut request = match spec {
        Spec::Model(model) => {
            Request::new(model.clone(), vec![Axis::range(&found.parameter, steps)?])
        }
        Spec::Matrix(matrix) => Request::of_matrix(
            matrix.clone(),
            vec![Axis::parameter_range(&found.parameter, steps)?],
        ),
    };
    request.eigenvalues = true;
    request.figure = true;
    Ok(request)
}
