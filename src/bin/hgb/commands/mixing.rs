//! `hgb mixing`.

use std::path::{Path, PathBuf};

use hilbert_galton::analysis::{self, MixingOptions, MixingResult, Process, State};
use hilbert_galton::matrix::ChainKind;
use hilbert_galton::sweep::{self, MixingCurve, MixingCurves};
use hilbert_galton::table::Tabular;
use hilbert_galton::text::{number, short};
use hilbert_galton::{Result, Steps};

use crate::options::SourceOptions;
use crate::output::{Console, OutputOptions, TABLES_AND_NPY, layout};

#[derive(clap::Args)]
pub struct Options {
    /// The start [default: all balls in one bin, or the first state of a matrix]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    from: Option<String>,
    /// The times, as START:STOP:COUNT [default: until the distance falls to 1e-3; on the board, until its coupling bound does]
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    times: Option<Steps>,
    /// Take the largest distance over all starts at each time
    #[arg(long, conflicts_with = "from")]
    worst_start: bool,
    /// The distance that defines the mixing time [default: 0.25]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    epsilon: Option<f64>,
    /// One curve for each value, as in n=8,12,16 or x0=1:4:4
    #[arg(long, value_name = "NAME=RANGE")]
    vary: Option<String>,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    output: OutputOptions,
}

impl Options {
    fn asked(&self, from: Option<State>) -> MixingOptions {
        let mut asked = MixingOptions::default();
        asked.from = from;
        asked.times = self.times.clone();
        asked.worst_start = self.worst_start;
        asked.epsilon = self.epsilon;
        asked
    }
}

pub fn run(options: &Options, console: &Console) -> Result<()> {
    if options.vary.is_some() {
        return run_varied(options, console);
    }

    let mut files = options
        .output
        .check(TABLES_AND_NPY, &options.source.files())?;
    files.check_rows(options.times.as_ref().map_or(0, Steps::count))?;
    let (subject, from) =
        options
            .source
            .subject_and_state(Process::Balls, options.from.as_deref(), console)?;

    let answer = analysis::mixing(&subject, &options.asked(from))?;

    files.table(&answer, &answer.result)?;
    files.plot(|| answer.figure())?;
    console.conclude(&answer, files, || lines(&answer))
}

fn run_varied(options: &Options, console: &Console) -> Result<()> {
    let vary = options.vary.as_slice();
    let inputs = options.source.varied_files(vary)?;
    let inputs: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
    let mut files = options.output.check(TABLES_AND_NPY, &inputs)?;

    let mut request = options.source.varied(vary)?;
    let from = options.from.as_deref().map(|text| request.state(text));
    request.mixing = options.asked(from.transpose()?);
    request.progress = console.progress();
    let times = options.times.as_ref().map_or(0, Steps::count);
    files.check_rows(times.saturating_mul(request.count()?))?;
    let found = sweep::mixing_curves(request)?;

    let table = found.table();
    files.table_about(&found.described(&table.about), &table)?;
    files.plot(|| found.figure())?;
    let wrote = console.commit(files)?;
    console.remarks(&found.notes, &found.warnings);
    if console.json {
        return console.print_json(&found);
    }
    console.print_lines(varied_lines(&found).into_iter().chain(wrote))
}

fn varied_lines(found: &MixingCurves) -> Vec<String> {
    let row = |MixingCurve { varied, mixing, .. }: &MixingCurve| {
        let at_least = if mixing.lower_bound { "at least " } else { "" };
        vec![
            number(varied.1),
            mixing.start_in_words(),
            format!("{at_least}{}", short(mixing.mixing_time)),
            mixing.worst_mixing_time.map(short).unwrap_or_default(),
            mixing.method.to_owned(),
            short(mixing.error_bound),
        ]
    };
    let header = [
        &found.axis.name,
        "from",
        "mixing time",
        "from the worst start",
        "method",
        "error of a distance",
    ];

    let mut lines = vec!["Mixing times; --json, -o and --plot have the curves".to_owned()];
    lines.extend(layout::table(">", &header, found.curves.iter().map(row)));
    lines
}

fn lines(result: &MixingResult) -> Vec<String> {
    let (time, mode, scale_name) = match result.chain {
        ChainKind::Transition => ("step t", "(second modulus)^t", "timescale"),
        _ => ("time t", "exp(-gap t)", "relaxation time"),
    };
    let slowest_mode = result.slowest_mode();
    let mut curves = vec![
        (time, &result.times[..]),
        ("distance", &result.distance[..]),
    ];
    curves.extend(
        result
            .coupling_bound
            .as_deref()
            .map(|bound| ("coupling bound", bound)),
    );
    curves.extend(slowest_mode.as_deref().map(|values| (mode, values)));

    let mut lines = vec![format!(
        "Total variation distance from {} (method: {}, error at most {})",
        result.start_in_words(),
        result.method,
        short(result.error_bound)
    )];
    lines.extend(layout::curves(&curves));

    let scale = result
        .relaxation_time
        .or(result.discrete.and_then(|discrete| discrete.timescale));
    let level = if result.epsilon == 0.25 {
        "1/4".to_owned()
    } else {
        number(result.epsilon)
    };
    lines.push(format!(
        "Mixing time (to distance {level}) {}{} from {}, {scale_name} {}",
        if result.lower_bound { "at least " } else { "" },
        short(result.mixing_time),
        result.start_in_words(),
        scale.map_or("-".to_owned(), number)
    ));
    lines.push(
        match result.worst_mixing_time.zip(result.worst_start.as_ref()) {
            Some((time, start)) => format!("From the worst start, {start}, it is {}", short(time)),
            None if result.lower_bound => format!("The worst of those is {}", result.from),
            None => "Another start may take longer; --worst-start seeks it".to_owned(),
        },
    );
    lines
}
