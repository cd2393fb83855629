//! The commands, one in each file.

mod blocks;
mod completions;
mod couple;
mod exceptional;
mod formulas;
mod hitting;
mod jordan;
mod law_formulas;
mod matrix;
mod mixing;
mod moves;
mod pseudospectrum;
mod report;
mod sample;
mod simulate;
mod spectrum;
mod stationary;
mod sweep;
mod verify;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};
use hilbert_galton::Result;

use crate::output::Console;

/// The spectrum and Jordan structure of the Hilbert-Galton board, exactly
#[derive(Parser)]
#[command(
    name = "hgb",
    version,
    max_term_width = 100,
    after_help = "Example:\n  hgb report -n 20"
)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print exactly one JSON object
    #[arg(long, global = true, help_heading = "Every command")]
    pub json: bool,
    /// Use K threads [default: one for each core]
    #[arg(long, global = true, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Every command")]
    pub threads: Option<u16>,
    /// The seed of all random choices
    #[arg(
        long,
        global = true,
        value_name = "S",
        default_value_t = 0,
        help_heading = "Every command"
    )]
    seed: u64,
    /// Show no progress and no notes; warnings and errors stay
    #[arg(long, short, global = true, help_heading = "Every command")]
    pub quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Blocks, spectrum, Jordan structure and figures, into one folder
    #[command(after_help = "Example:\n  hgb report -n 20 --rates harmonic -o harmonic")]
    Report(report::Options),
    /// The moves out of one state, as balls and bins
    #[command(after_help = "Example:\n  hgb moves --from 2,3,1 --plot moves.svg")]
    Moves(moves::Options),
    /// Show or export the generator M_n (.mtx, .npz, .npy, .csv, .tex)
    #[command(
        after_help = "Examples:\n  hgb matrix -n 3 --symbolic\n  hgb matrix -n 12 --rates harmonic -o m.mtx"
    )]
    Matrix(matrix::Options),
    /// Change to the f/g basis, and measure the four blocks
    #[command(after_help = "Example:\n  hgb blocks -n 4 --symbolic")]
    Blocks(blocks::Options),
    /// Every eigenvalue with its multiplicity, and the gap
    #[command(
        after_help = "Examples:\n  hgb spectrum -n 20 --rates harmonic\n  hgb spectrum -n 9 --method dense --plot rings.pdf"
    )]
    Spectrum(spectrum::Options),
    /// The Jordan blocks, and whether the matrix is diagonalizable
    #[command(
        after_help = "Examples:\n  hgb jordan -n 20 --witness\n  hgb jordan -n 6 --method staircase\n  hgb jordan -n 10 --model infinite-bin"
    )]
    Jordan(jordan::Options),
    /// The values of a parameter at which eigenvalues meet, and where the matrix is diagonalizable
    #[command(
        after_help = "Examples:\n  hgb exceptional --model infinite-bin -n 5 --vary x0=0:10\n  hgb exceptional -n 12 --rates geometric"
    )]
    Exceptional(exceptional::Options),
    /// The gap, the eigenvalues or the verdict over a grid of rates or parameters
    #[command(
        after_help = "Examples:\n  hgb sweep -n 20 --vary x0=0:2:50 --vary x1=0.01:100:50:log -o gap.csv\n  hgb sweep -n 12 --rates geometric --vary q=0:2:101 --plot gap.pdf"
    )]
    Sweep(sweep::Options),
    /// The smallest singular value of zI - M on a grid
    #[command(
        after_help = "Example:\n  hgb pseudospectrum -n 10 --re=-11:1:60 --im=-3:3:31 --plot contours.svg"
    )]
    Pseudospectrum(pseudospectrum::Options),
    /// The stationary law: where the chain spends its time
    #[command(
        after_help = "Examples:\n  hgb stationary -n 12 --plot law.svg\n  hgb stationary --rates 2,3,5,7,11 --state 2,3 --exact"
    )]
    Stationary(stationary::Options),
    /// The grand coupling time: of given moves, or its mean and law
    #[command(
        after_help = "Examples:\n  hgb couple -n 3 --moves 1,2,0,1\n  hgb couple -n 20 --plot coupling.svg"
    )]
    Couple(couple::Options),
    /// Exact draws from the stationary law, by coupling from the past
    #[command(after_help = "Example:\n  hgb sample -n 64 --count 1000 --seed 7 -o samples.csv")]
    Sample(sample::Options),
    /// A path of Y, Z or X in continuous time
    #[command(
        after_help = "Example:\n  hgb simulate --process bins -n 12 --rates binomial:1/2 --plot bins.png"
    )]
    Simulate(simulate::Options),
    /// The distance to stationarity through time, and the mixing time
    #[command(after_help = "Example:\n  hgb mixing -n 14 --plot mixing.pdf")]
    Mixing(mixing::Options),
    /// Which target a chain reaches first, in what mean time, and the chance by time t
    #[command(after_help = "Example:\n  hgb hitting -n 5 --to 1,1,1,1,1 --from 5 --times 0:20:11")]
    #[command(mut_arg("plot", |plot| plot.hide(true)))]
    Hitting(hitting::Options),
    /// Check every result of the paper at the given rates
    #[command(after_help = "Example:\n  hgb verify -n 8 --rates harmonic")]
    Verify(verify::Options),
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  hgb completions bash > hgb.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Cli {
    pub fn run(&self, console: &Console) -> Result<()> {
        match &self.command {
            Command::Report(options) => report::run(options, self.seed, console),
            Command::Moves(options) => moves::run(options, console),
            Command::Matrix(options) => matrix::run(options, console),
            Command::Blocks(options) => blocks::run(options, console),
            Command::Spectrum(options) => spectrum::run(options, self.seed, console),
            Command::Jordan(options) => jordan::run(options, self.seed, console),
            Command::Exceptional(options) => exceptional::run(options, self.seed, console),
            Command::Sweep(options) => sweep::run(options, self.seed, console),
            Command::Pseudospectrum(options) => pseudospectrum::run(options, self.seed, console),
            Command::Stationary(options) => stationary::run(options, console),
            Command::Couple(options) => couple::run(options, console),
            Command::Sample(options) => sample::run(options, self.seed, console),
            Command::Simulate(options) => simulate::run(options, self.seed, console),
            Command::Mixing(options) => mixing::run(options, console),
            Command::Hitting(options) => hitting::run(options, console),
            Command::Verify(options) => verify::run(options, self.seed, console),
            Command::Completions { shell } => completions::run(*shell, Self::command(), console),
        }
    }
}

/// Adds to the `error` for `hgb spectrum FILE` that a file follows `--matrix`, if the command has that option.
pub fn with_tip_on_files(mut error: clap::Error) -> clap::Error {
    let Some(ContextValue::String(stray)) = error.get(ContextKind::InvalidArg) else {
        return error;
    };
    let is_option = stray.starts_with('-') && stray != "-";
    if error.kind() != ErrorKind::UnknownArgument || is_option {
        return error;
    }

    let cli = Cli::command();
    let mut words = std::env::args_os().skip(1);
    let Some(command) = words.find_map(|word| cli.find_subcommand(word)) else {
        return error;
    };
    let takes_matrix = command
        .get_arguments()
        .any(|option| option.get_long() == Some("matrix"));
    let has_matrix = words.any(|word| word.to_string_lossy().starts_with("--matrix"));

    if takes_matrix && !has_matrix {
        let tip = "a file is given with '--matrix FILE'";
        error.insert(
            ContextKind::Suggested,
            ContextValue::StyledStrs(vec![tip.into()]),
        );
    }
    error
}
