//! The section with the gap as each of some parameters varies, and the others keep their values.

use std::borrow::Cow;

use super::commands;
use super::parts::{GapCurves, Illustrated, Illustration};
use crate::analysis::Subject;
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::rational::nearest;
use crate::sweep::{Axis, Grid, Plan, Sweep};
use crate::{Board, Rational, Recipe, Result, Spectrum, Steps, plot};

/// The largest n of a model in the sections that solve many eigenproblems: formulas, and these curves.
const SMALL_BALLS: usize = 8;
/// The largest order of a matrix in those sections.
const SMALL_ORDER: u64 = 1 << 8;
/// How many rates of a model get a curve.
const VARIED_RATES: usize = 3;
/// How many parameters of a matrix do.
pub(super) const VARIED_PARAMETERS: usize = 4;
/// The decades that a rate goes through, on either side.
const DECADES: i32 = 2;
const CURVE_POINTS: u64 = 41;

/// The subject at a size for many eigenproblems. Fails if it has no parameters, or is too large for `hgb command`.
pub(super) fn small<'a>(subject: &'a Subject, command: &str) -> Result<Cow<'a, Subject>> {
    let small = subject.with_balls_at_most(SMALL_BALLS)?;
    if small.model().is_none() && small.spec.is_none() {
        bail!(Input, "the matrix has no parameters");
    }
    if small.order() > SMALL_ORDER {
        bail!(
            Limit,
            "past order {SMALL_ORDER} this takes long; hgb {command} goes further"
        );
    }
    Ok(small)
}

pub(super) fn section(
    subject: &Subject,
    spectrum: Option<&Spectrum>,
) -> Result<Illustrated<GapCurves>> {
    let subject = match subject.closed_forms() {
        Some(_) => Cow::Borrowed(subject),
        None => small(subject, "sweep")?,
    };
    let curves = match subject.model() {
        Some(model) => by_rates(model, spectrum.and_then(|spectrum| spectrum.gap))?,
        None => by_parameters(&subject, spectrum.and_then(|spectrum| spectrum.chain))?,
    };

    if curves.is_empty() {
        bail!(Input, "no parameter has a number for its value");
    }

    let command = |(sweep, range): &(Sweep, String)| {
        let name = &sweep.names()[0];
        let options = commands::options_without(&subject, Some(name));
        format!("hgb sweep {options} --vary {name}={range} --plot gap-{name}.svg")
    };
    let grids: Vec<Grid> = curves
        .iter()
        .map(|(sweep, _)| sweep.grid())
        .collect::<Result<_>>()?;
    let figure = Illustration {
        name: "gap",
        commands: curves.iter().map(command).collect(),
        figure: match subject.total_rate() {
            Some(_) => plot::gap(&grids)?,
            None => plot::gap_by_parameter(&grids)?,
        },
    };
    Ok(Illustrated::of_curves(curves[0].0.method(), &grids, figure))
}

/// The sweeps of the first rates about the present `gap`, each with its range.
fn by_rates(model: &Board, gap: Option<f64>) -> Result<Vec<(Sweep, String)>> {
    let decade = match gap {
        Some(gap) if gap > 0.0 => gap.log10().floor().clamp(-300.0, 300.0) as i32,
        _ => 0,
    };
    let range = format!(
        "1e{}:1e{}:{CURVE_POINTS}:log",
        decade - DECADES,
        decade + DECADES
    );
    let axes =
        |j: usize| Ok::<_, crate::Error>(vec![Axis::range(&format!("x{j}"), range.parse()?)?]);

    let mut plan = Plan::new(
        Recipe::list(model.rates().values()),
        Some(model.n()),
        axes(0)?,
    );
    plan.model = model.model();
    plan.progress = model.progress.muted();

    // All curves share the deflation of the first.
    let first = Sweep::new(plan)?;
    let along = |j: usize| Ok((first.along(axes(j)?)?, range.clone()));
    (0..model.n().min(VARIED_RATES)).map(along).collect()
}

/// The same for the first parameters of a matrix, which is a chain of this `kind`.
fn by_parameters(subject: &Subject, kind: Option<ChainKind>) -> Result<Vec<(Sweep, String)>> {
    let Some((spec, kind)) = subject.spec.as_ref().zip(kind) else {
        bail!(Input, "there is no gap");
    };
    let along = |(name, value): (&str, Rational)| {
        let steps = range(&value, kind)?;
        let mut plan = Plan::new(
            Recipe::default(),
            None,
            vec![Axis::parameter_range(name, steps.clone())?],
        );
        plan.matrix = Some(spec.keeping(|own| own != name));
        plan.progress = subject.progress().muted();
        Ok((Sweep::new(plan)?, steps.to_string()))
    };
    spec.numbers().take(VARIED_PARAMETERS).map(along).collect()
}

/// Decades on both sides of a positive rate. Anything else goes from 0 to 1, or to twice its value.
fn range(Rational(value): &Rational, kind: ChainKind) -> Result<Steps> {
    let span = Rational::from(10_i64.pow(DECADES.unsigned_abs())).0;
    let rounded = nearest(value);
    if kind == ChainKind::Generator && rounded > 0.0 {
        return Steps::logarithmic(
            Rational(value / &span),
            Rational(value * &span),
            CURVE_POINTS,
        );
    }

    let stop = if (0.0..=1.0).contains(&rounded) {
        Rational::from(1)
    } else {
        Rational(value + value)
    };
    Steps::linear(Rational::from(0), stop, CURVE_POINTS)
}
