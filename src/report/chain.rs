//! The report on a user's matrix or on the infinite-bin model: the sections that apply.

use super::Report;
use super::case::Case;
use super::sections::{AtSize, Contents, GapCurves, Illustrated, Illustration};
use super::sizes::Sizes;
use crate::analysis::routes::modular;
use crate::analysis::{
    self, JordanResult, MatrixSpec, Source, SpectrumResult, Subject, SymbolicSpectrum,
};
use crate::error::bail;
use crate::matrix::{ChainKind, Pencil};
use crate::sweep::{Axis, Grid, Plan, Sweep};
use crate::{Method, Progress, Rational, Recipe, Result, Steps, plot};

/// The largest order of the sections that solve many eigenproblems: formulas, and curves of the gap.
const SMALL_ORDER: u64 = 1 << 8;
/// The largest n of a model in those sections.
const SMALL_BALLS: usize = 8;
/// The largest n of a model in the sections on probability.
const PROBABILITY_BALLS: usize = 16;
/// How many parameters get a curve of the gap.
const VARIED_PARAMETERS: usize = 4;
/// A rate goes from its value over this factor to its value times it.
const RATE_SPAN: i64 = 100;
const CURVE_POINTS: u64 = 41;

pub(super) fn report(subject: &Subject, seed: u64) -> Result<(Report, Contents)> {
    let sizes = match &subject.source {
        Source::Model(board) => Some(Sizes::new(board, subject)),
        Source::Matrix(_) => None,
    };
    let whole = match &sizes {
        Some(sizes) => {
            let (_, case) = sizes.at_most(usize::MAX)?;
            case
        }
        None => Case::of_matrix(subject),
    };

    let mut contents = Contents {
        tolerates_failure: true,
        notes: subject.notes.clone(),
        ..Contents::default()
    };
    let jordan = contents.optional("jordan", whole.jordan(seed))?;
    let spectrum = contents.optional("spectrum", spectrum(&whole, jordan.as_ref(), seed))?;
    let mut report = Report::new_empty(&whole);

    if let Some(sizes) = &sizes {
        let (board, small) = sizes.at_most(SMALL_BALLS)?;
        let gap = spectrum.as_ref().and_then(|section| section.spectrum.gap);
        let pencil = Pencil::of_model(&board, |_| true)?;
        let formulas = formulas(&pencil, seed, subject.progress())
            .map(|section| section.at_size(Some(board.n())));
        report.formulas = contents.optional("formulas", formulas)?;
        report.gap_curves =
            contents.optional("gap_curves", super::board::gap_curves(&board, &small, gap))?;
        report.stationary = contents.optional(
            "stationary",
            sizes.at_size(PROBABILITY_BALLS, Case::stationary),
        )?;
        report.mixing =
            contents.optional("mixing", sizes.at_size(PROBABILITY_BALLS, Case::mixing))?;
    } else {
        let known = spectrum.as_ref().map(|section| &section.spectrum);
        let kind = known.and_then(|spectrum| spectrum.chain);
        report.formulas = contents.optional("formulas", formulas_of_matrix(subject, seed))?;
        report.gap_curves = contents.optional("gap_curves", gap_curves(subject, kind))?;
        report.stationary = contents.optional(
            "stationary",
            whole.stationary().map(|section| section.at_size(None)),
        )?;
        report.mixing = contents.optional(
            "mixing",
            whole
                .mixing_beside(known)
                .map(|section| section.at_size(None)),
        )?;
    }

    report.spectrum = spectrum;
    report.jordan = jordan;
    Ok((report, contents))
}

/// The exact eigenvalues, if the Jordan structure has them. Else those of the first quick method that applies.
fn spectrum(
    case: &Case,
    jordan: Option<&JordanResult>,
    seed: u64,
) -> Result<Illustrated<SpectrumResult>> {
    let is_certified = |jordan: &&JordanResult| {
        let found = &jordan.structure;
        found.method == Method::Modular && found.complete && found.dense_evidence.is_none()
    };
    let answer = match jordan.filter(is_certified) {
        Some(jordan) => {
            let found = modular::spectrum_from(jordan.structure.clone(), &case.subject)?;
            analysis::questions::spectrum::with_remarks(&case.subject, SpectrumResult::new(found))?
        }
        None => analysis::questions::spectrum::quick_spectrum(&case.subject, seed)?,
    };

    let command = format!("spectrum --method {}", answer.spectrum.method);
    let figure = case.illustration("eigenvalues", &command, answer.figure()?);
    Ok(Illustrated::of_answer(answer, vec![figure]))
}

fn formulas(
    pencil: &Pencil,
    seed: u64,
    progress: &Progress,
) -> Result<Illustrated<SymbolicSpectrum>> {
    let section = analysis::questions::symbolic::of_pencil(pencil, seed, &progress.muted())?;
    Ok(Illustrated::new(section, Vec::new()))
}

/// The matrix with its parameters, if it has some and is small.
fn small_spec<'a>(subject: &'a Subject, command: &str) -> Result<&'a MatrixSpec> {
    match &subject.spec {
        None => bail!(Input, "the matrix has no parameters"),
        Some(_) if subject.order() > SMALL_ORDER => {
            bail!(
                Limit,
                "past order {SMALL_ORDER} this takes long; hgb {command} goes further"
            )
        }
        Some(spec) => Ok(spec),
    }
}

fn formulas_of_matrix(
    subject: &Subject,
    seed: u64,
) -> Result<Illustrated<AtSize<SymbolicSpectrum>>> {
    let pencil = small_spec(subject, "spectrum --symbolic")?
        .keeping(|_| false)
        .pencil()?;
    Ok(formulas(&pencil, seed, subject.progress())?.at_size(None))
}

/// The gap as each of the first parameters varies, and the others keep their values.
fn gap_curves(subject: &Subject, kind: Option<ChainKind>) -> Result<Illustrated<GapCurves>> {
    let spec = small_spec(subject, "sweep")?;
    let Some(kind) = kind else {
        bail!(Input, "there is no gap");
    };

    let mut grids: Vec<Grid> = Vec::new();
    let mut commands = Vec::new();
    let mut method = Method::Dense;
    for (name, value) in spec.values.iter().take(VARIED_PARAMETERS) {
        let steps = range(value, kind)?;
        let others = spec.keeping(|own| own != name);
        let options = Case::options_of(subject, &others.values);
        commands.push(format!(
            "hgb sweep {options} --vary {name}={steps} --plot gap-{name}.svg"
        ));

        let mut plan = Plan::new(
            Recipe::default(),
            None,
            vec![Axis::parameter_range(name, steps)?],
        );
        plan.matrix = Some(others);
        plan.progress = subject.progress().muted();
        let sweep = Sweep::new(plan)?;
        method = sweep.method();
        grids.push(sweep.grid()?);
    }

    let figure = Illustration {
        name: "gap",
        commands,
        figure: plot::gap_by_parameter(&grids)?,
    };
    Ok(Illustrated::of_curves(method, &grids, figure))
}

/// Decades on both sides of a positive rate. Anything else goes from 0 to 1, or to twice its value.
fn range(Rational(value): &Rational, kind: ChainKind) -> Result<Steps> {
    let span = Rational::from(RATE_SPAN).0;
    let rounded = crate::rational::nearest(value);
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
