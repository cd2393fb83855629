//! `hgb stationary`.

use hilbert_galton::analysis::{
    self, Answer, LONGEST_LISTED, Process, StateProbability, StationaryOptions, StationaryResult,
};
use hilbert_galton::formats::{self, TableFormat};
use hilbert_galton::probability::{Marginals, PartitionFunction};
use hilbert_galton::table::shown;
use hilbert_galton::text::{number, short};
use hilbert_galton::{Error, Result};

use super::law_formulas;
use crate::options::{SourceOptions, processes};
use crate::output::{Console, Files, OutputOptions, TABLES_AND_NPY, layout};

/// A law with more states than this prints only its likeliest.
const PRINTED: u64 = 32;
const LIKELIEST: usize = 10;

#[derive(clap::Args)]
pub struct Options {
    /// The chain
    #[arg(long, default_value = "balls", value_parser = processes())]
    process: Process,
    /// One state: its parts (2,3), the first bins (0,4), an array's rows (1;0,1), or its label in a matrix
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    state: Option<String>,
    /// Also give exact fractions
    #[arg(long)]
    exact: bool,
    /// Give the probabilities as rational functions of the rates or the parameters
    #[arg(long)]
    symbolic: bool,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub fn run(options: &Options, console: &Console) -> Result<()> {
    if options.symbolic && options.process == Process::Balls && !options.source.is_board() {
        let state = options.state.as_deref();
        return law_formulas::run(&options.source, state, &options.output, console);
    }

    let mut files = options
        .output
        .check(TABLES_AND_NPY, &options.source.files())?;
    let (subject, state) =
        options
            .source
            .subject_and_state(options.process, options.state.as_deref(), console)?;
    if state.is_none() && files.data().is_some() {
        if options.process != Process::Balls {
            let message = "this chain has infinitely many states to write; name one with --state";
            return Err(Error::Input(message.to_owned()));
        }
        files.check_rows(subject.order())?;
    }

    let mut asked = StationaryOptions::default();
    asked.process = options.process;
    asked.state = state;
    asked.exact = options.exact;
    asked.symbolic = options.symbolic;
    asked.marginals = files.has_plot();
    let mut answer = analysis::stationary(&subject, &asked)?;

    export(&answer, options, &mut files)?;
    files.plot(|| answer.figure())?;

    let most_shown = match (console.json, files.data()) {
        (false, _) => PRINTED,
        (true, Some(_)) => LONGEST_LISTED,
        (true, None) => u64::MAX,
    };
    if answer.states.count() as u64 > most_shown {
        answer.result.keep_likeliest(LIKELIEST);
    }
    console.conclude(&answer, files, || lines(&answer, options))
}

fn export(answer: &Answer<StationaryResult>, options: &Options, files: &mut Files) -> Result<()> {
    let about = answer.with(&answer.summary);
    if options.symbolic && files.table_format() == Some(TableFormat::Latex) {
        return files.write(&about, |out| {
            formats::write_symbolic_law(out, &answer.states, &about)
        });
    }

    files.table(answer, &answer.result)
}

fn formula_lines(result: &StationaryResult) -> Vec<String> {
    let line = |entry: StateProbability| {
        Some(format!(
            "  pi{} = {}",
            entry.state, entry.formula?.short_expression
        ))
    };
    let mut lines = vec![format!(
        "Stationary law, with yk = x0 + ... + xk (method: {})",
        result.summary.method
    )];
    lines.extend(result.states.iter().filter_map(line));
    let denominator = result.summary.denominator.iter();
    lines.extend(denominator.map(|product| format!("Common denominator: {product}")));
    lines
}

fn lines(result: &StationaryResult, options: &Options) -> Vec<String> {
    if options.symbolic {
        return formula_lines(result);
    }

    let summary = &result.summary;
    let has_several = summary.closed_classes > Some(1);
    let mut lines = vec![title(result)];
    if let Some(classes) = summary.closed_classes.filter(|_| has_several) {
        lines.push(format!(
            "The chain has {classes} closed classes, each with its own law."
        ));
    }
    let states: Vec<StateProbability> = result.states.iter().collect();
    lines.extend(layout::listing(
        &states,
        &shown::states(has_several),
        states.len(),
        0,
    ));
    if let Some(marginals) = summary
        .marginals
        .as_ref()
        .filter(|_| options.state.is_none())
    {
        lines.extend(marginal_lines(marginals));
    }
    if let Some(speed) = summary.front_speed {
        lines.push(format!(
            "Speed of the front, in new bins per unit of time: {}",
            number(speed)
        ));
    }
    if let Some(partition) = &summary.partition_function {
        lines.push(partition_line(partition, options.exact));
    }
    lines
}

fn title(result: &StationaryResult) -> String {
    let method = result.summary.method;
    let Some(residual) = result.summary.residual else {
        return match result.states.count() {
            0 => format!(
                "Single bins at stationarity (method: {method}); --state gives the probability of a state"
            ),
            _ => format!("Stationary probability (method: {method})"),
        };
    };

    let mut title = format!(
        "Stationary law (method: {method}, residual |M pi| = {})",
        short(residual)
    );
    if result.complete == Some(false) {
        title += ". The likeliest states; -o writes them all";
    }
    title
}

fn marginal_lines(marginals: &Marginals) -> Vec<String> {
    let shown = |value: Option<&f64>| value.map(|&value| number(value)).unwrap_or_default();
    let row = |k: usize| {
        vec![
            k.to_string(),
            shown(
                k.checked_sub(1)
                    .and_then(|bin| marginals.expected_balls.get(bin)),
            ),
            shown(marginals.first_bin.get(k)),
            shown(marginals.bin_count.get(k)),
        ]
    };

    // Only Z, which has no law of the number of bins, can have an empty first bin.
    let first = usize::from(!marginals.bin_count.is_empty());
    let header = ["k", "E[balls in bin k]", "P(first bin has k)", "P(k bins)"];
    layout::table(
        ">",
        &header,
        (first..=marginals.expected_balls.len()).map(row),
    )
}

fn partition_line(partition: &PartitionFunction, exact: bool) -> String {
    let factors: Vec<String> = (1..)
        .zip(&partition.exponents)
        .map(|(k, exponent)| format!("y_{k}^{exponent}"))
        .collect();
    let product = match &factors[..] {
        [] => String::new(),
        [first, second, _, .., _, last] => format!("{first} {second} ... {last} = "),
        all => format!("{} = ", all.join(" ")),
    };

    let value = match (&partition.exact, partition.value) {
        (Some(fraction), _) if exact => fraction.to_string(),
        (_, Some(value)) => number(value),
        _ => format!("10^{}", number(partition.log10)),
    };
    format!("Partition function, by the paper's formula: {product}{value}")
}
