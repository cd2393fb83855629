//! `hgb hitting`.

use hilbert_galton::analysis::{self, HittingOptions, HittingResult, Process, StateHitting};
use hilbert_galton::matrix::ChainKind;
use hilbert_galton::text::{number, short};
use hilbert_galton::{Error, Rational, Result, Steps};

use crate::options::SourceOptions;
use crate::output::{Console, OutputOptions, TABLES_AND_NPY, layout};

/// The most targets that get a column on the screen.
const SHOWN_TARGETS: usize = 8;

#[derive(clap::Args)]
pub struct Options {
    /// A target. Repeatable [default: each closed class]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    to: Vec<String>,
    /// One start [default: every state]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    from: Option<String>,
    /// Also give the chance of having arrived by these times, as START:STOP:COUNT
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    times: Option<Steps>,
    /// Give fractions too
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub fn run(options: &Options, console: &Console) -> Result<()> {
    if options.output.plot.is_some() {
        return Err(Error::Input(
            "hitting has no figure; leave --plot out".to_owned(),
        ));
    }
    let source = &options.source;
    let mut files = options.output.check(TABLES_AND_NPY, &source.files())?;
    let any_state = options.from.as_ref().or(options.to.first());
    let (subject, _) =
        source.subject_and_state(Process::Balls, any_state.map(String::as_str), console)?;

    let mut asked = HittingOptions::default();
    asked.to = options
        .to
        .iter()
        .map(|text| subject.state(text))
        .collect::<Result<_>>()?;
    asked.from = options
        .from
        .as_ref()
        .map(|text| subject.state(text))
        .transpose()?;
    asked.times = options.times.clone();
    asked.exact = options.exact;
    let answer = analysis::hitting(&subject, &asked)?;

    files.json_or_table(&answer)?;
    console.conclude(&answer, files, || lines(&answer))
}

fn lines(result: &HittingResult) -> Vec<String> {
    let (time, mean) = match result.chain {
        ChainKind::Transition => ("step t", "mean steps"),
        _ => ("time t", "mean time"),
    };
    let mut header = vec!["from".to_owned()];
    for (target, &size) in result
        .targets
        .iter()
        .zip(&result.target_sizes)
        .take(SHOWN_TARGETS)
    {
        header.push(match size {
            1 => format!("to {target}"),
            _ => format!("to the class of {target}"),
        });
    }
    header.push(mean.to_owned());

    let mut title = format!(
        "The chance of reaching each target first (method: {})",
        result.method
    );
    if result.targets.len() > SHOWN_TARGETS {
        title += &format!("; --json and -o list all {}", result.targets.len());
    }
    let mut lines = vec![title];
    lines.extend(layout::table(
        "<>",
        &header,
        layout::abridged(&result.states, 24, 7, row),
    ));

    if let Some((times, reached)) = result.times.as_ref().zip(result.reached.as_ref()) {
        let error = result.error_bound.map(short).unwrap_or_default();
        lines.push(format!(
            "The chance of having reached one (error at most {error})"
        ));
        lines.extend(layout::curves(&[(time, times), ("reached", reached)]));
    }
    lines
}

fn row(own: &StateHitting) -> Vec<String> {
    let (chances, mean_time): (Vec<String>, _) = match &own.exact_probabilities {
        Some(exact) => (
            exact.iter().map(Rational::to_string).collect(),
            own.exact_mean_time.as_ref().map(Rational::to_string),
        ),
        None => (
            own.probabilities.iter().copied().map(number).collect(),
            own.mean_time.map(number),
        ),
    };
    let mut cells = vec![own.state.to_string()];
    cells.extend(chances.into_iter().take(SHOWN_TARGETS));
    cells.push(mean_time.unwrap_or("infinite".to_owned()));
    cells
}
