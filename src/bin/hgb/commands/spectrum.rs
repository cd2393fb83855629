//! `hgb spectrum`.

use hilbert_galton::analysis::{self, GapGradient, Mode, SpectrumOptions, SpectrumResult};
use hilbert_galton::table::shown;
use hilbert_galton::text::{number, short};
use hilbert_galton::{Method, Model, Result, Spectrum, SpectrumEvidence};

use crate::options::{SourceOptions, methods, models};
use crate::output::{Console, OutputOptions, TABLES_AND_NPY, layout};

#[derive(clap::Args)]
pub struct Options {
    /// How to find the eigenvalues [default: the first of deflation, dense and krylov that applies. If its result is in doubt, modular]
    #[arg(long, value_parser = methods(&["deflation", "dense", "krylov", "modular", "formula"]))]
    method: Option<Method>,
    /// Find only K eigenvalues, by the Krylov method: the rightmost, or for a transition matrix those of largest modulus [default: 6]
    #[arg(long, value_name = "K")]
    count: Option<usize>,
    /// Also give the K slowest modes with their timescales; -o then writes their right and left vectors by state
    #[arg(long, value_name = "K", conflicts_with = "symbolic")]
    modes: Option<usize>,
    /// Also give the derivative of the gap in each rate or parameter
    #[arg(long, conflicts_with_all = ["symbolic", "polynomial"])]
    gradient: bool,
    /// Also give the spectrum of this model at the same rates; --plot draws both on the same axes
    #[arg(long, value_name = "MODEL", value_parser = models(), conflicts_with_all = ["symbolic", "polynomial"])]
    compare: Option<Model>,
    /// Find the eigenvalues that are linear in the rates or parameters, as formulas
    #[arg(long, conflicts_with_all = ["method", "count", "plot"])]
    symbolic: bool,
    /// Find the characteristic polynomial, exactly. With --symbolic, in the rates or parameters
    #[arg(long, conflicts_with_all = ["method", "count", "modes", "plot"])]
    polynomial: bool,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub fn run(options: &Options, seed: u64, console: &Console) -> Result<()> {
    if options.polynomial {
        return super::formulas::polynomial(
            &options.source,
            options.symbolic,
            &options.output,
            seed,
            console,
        );
    }
    if options.symbolic {
        return super::formulas::eigenvalues(&options.source, &options.output, seed, console);
    }

    let mut files = options
        .output
        .check(TABLES_AND_NPY, &options.source.files())?;
    let subject = options.source.subject(console)?;
    if options.method == Some(Method::Dense) || options.modes.is_some() {
        files.check_rows(subject.order())?;
    }

    let mut asked = SpectrumOptions::default();
    asked.method = options.method;
    asked.count = options.count;
    asked.modes = options.modes;
    asked.gradient = options.gradient;
    asked.compare = options.compare;
    asked.seed = seed;
    let answer = analysis::spectrum(&subject, &asked)?;

    match &answer.modes {
        Some(modes) => files.table(&answer, modes)?,
        None => files.json_or_table(&answer)?,
    }
    files.plot(|| answer.figure())?;
    console.conclude(&answer, files, || lines(&answer))
}

fn lines(result: &SpectrumResult) -> Vec<String> {
    let spectrum = &result.spectrum;
    let (first, last) = if result.rings.is_some() {
        (8, 2)
    } else {
        (56, 7)
    };
    let roots = spectrum.roots.as_deref().unwrap_or_default();

    let mut title = format!("Eigenvalues (method: {})", spectrum.method);
    if !roots.is_empty() {
        title += "; each is listed once, as finding the multiplicities would take long";
    } else if !spectrum.complete {
        title += "; only the slowest modes, and --count finds more";
    }
    if spectrum.eigenvalues.len() + roots.len() > first + last + 1 {
        title += "; --json and -o list them all";
    }

    let mut lines = vec![title];
    lines.extend(layout::listing(
        &spectrum.eigenvalues,
        &shown::eigenvalues(),
        first,
        last,
    ));
    lines.extend(layout::listing(roots, &shown::roots(), first, last));
    if let Some(rings) = &result.rings {
        lines.push("Against the exact eigenvalues:".to_owned());
        lines.extend(layout::listing(rings, &shown::rings(), rings.len(), 0));
    }
    if let Some(modes) = &result.modes {
        lines.push("Slowest modes; -o writes their vectors:".to_owned());
        lines.extend(mode_lines(&modes.modes));
    }
    if spectrum.chain.is_some() || result.decay_rate.is_none() {
        lines.push(gap_line(spectrum));
    }
    lines.extend(result.decay_rate.map(decay_line));
    lines.extend(result.gradient.iter().flat_map(gradient_lines));
    lines.extend(
        spectrum
            .evidence
            .as_ref()
            .map(|evidence| evidence_line(evidence, spectrum.method)),
    );
    if let Some(other) = &result.compared {
        lines.extend([String::new(), other.inputs.to_string()]);
        lines.extend(self::lines(other));
    }
    lines
}

fn gradient_lines(gradient: &GapGradient) -> Vec<String> {
    let error = gradient
        .error
        .map(|error| format!(", estimated error {}", short(error)));
    let title = format!(
        "Derivatives of the gap (method: {}{})",
        gradient.method,
        error.unwrap_or_default()
    );
    let row = |(name, slope): &(String, Option<f64>)| {
        vec![name.clone(), slope.map_or("none".to_owned(), number)]
    };

    let mut lines = vec![title];
    lines.extend(layout::table(
        "<>",
        &["in", "derivative"],
        gradient.derivatives.iter().map(row),
    ));
    lines
}

fn mode_lines(modes: &[Mode]) -> Vec<String> {
    let row = |(index, mode): (usize, &Mode)| {
        let timescale = |time: Option<f64>| time.map_or("infinite".to_owned(), number);
        vec![
            (index + 1).to_string(),
            number(mode.re),
            if mode.im == 0.0 {
                String::new()
            } else {
                number(mode.im)
            },
            mode.timescale.map(timescale).unwrap_or_default(),
            short(mode.residual),
        ]
    };
    let header = [
        "mode",
        "real part",
        "imaginary part",
        "timescale",
        "residual",
    ];
    layout::table(">", &header, modes.iter().enumerate().map(row))
}

fn decay_line(rate: f64) -> String {
    format!(
        "Decay rate {}: the chance of not yet being absorbed falls as exp(-rate t)",
        number(rate)
    )
}

pub fn gap_line(spectrum: &Spectrum) -> String {
    if let Some(discrete) = &spectrum.discrete
        && let Some((modulus, gap)) = discrete.second_modulus.zip(discrete.absolute_gap)
    {
        return format!(
            "Transition matrix: second modulus {}, absolute gap {}, timescale {}, {}",
            number(modulus),
            number(gap),
            discrete.timescale.map_or("infinite".to_owned(), number),
            discrete
                .period
                .map_or("several closed classes".to_owned(), |period| format!(
                    "period {period}"
                ))
        );
    }

    let Some(gap) = spectrum.gap else {
        let order: u64 = spectrum
            .eigenvalues
            .iter()
            .map(|eigenvalue| eigenvalue.multiplicity)
            .sum();
        return match order {
            1 if spectrum.complete => "No gap: there is only one eigenvalue.".to_owned(),
            _ => "No gap: that needs a chain, with no negative move, and rows or columns that sum to 0 or to 1.".to_owned(),
        };
    };

    let mut line = format!("Gap {}", number(gap));
    if let Some(normalized) = spectrum.normalized_gap {
        line += &format!(", normalized gap {}", number(normalized));
    }
    let time = spectrum
        .relaxation_time
        .map_or("infinite".to_owned(), number);
    format!("{line}, relaxation time {time}")
}

fn evidence_line(evidence: &SpectrumEvidence, method: Method) -> String {
    let gap_error = match method {
        Method::Dense | Method::Krylov => "estimated error of the gap",
        _ => "error of the gap",
    };
    let measures = [
        ("largest entry taken for zero", evidence.largest_dropped),
        ("values merged within", evidence.resolution),
        ("error of an eigenvalue", evidence.eigenvalue_error),
        ("error of the traces", evidence.trace_error),
        ("residual", evidence.residual),
        ("largest condition number", evidence.largest_condition),
        ("chance of a wrong answer", evidence.failure_bound),
        (gap_error, evidence.gap_error),
    ];
    let parts: Vec<String> = measures
        .into_iter()
        .filter_map(|(name, value)| Some(format!("{name} {}", short(value?))))
        .collect();
    format!("Evidence: {}", parts.join(", "))
}
