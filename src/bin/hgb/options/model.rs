//! The options that give a model: n, the rates and the chain.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hilbert_galton::analysis::{ModelSpec, Process, State, Subject};
use hilbert_galton::{Error, Expression, Model, Recipe, Result, formats, limits};

use crate::output::Console;

#[derive(Args)]
#[command(next_help_heading = "The board")]
pub struct ModelOptions {
    /// The number of balls [default: the length of the listed rates]
    #[arg(short, value_name = "N", allow_negative_numbers = true, value_parser = balls)]
    pub n: Option<usize>,
    /// x0,x1,... exactly (0.1 is 1/10), or a family: uniform, geometric:q, harmonic, power:s, binomial:p [default: uniform]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    rates: Option<String>,
    /// Read the rates from one row, one column, name,value rows or a JSON array
    #[arg(long, value_name = "FILE", conflicts_with = "rates")]
    rates_file: Option<PathBuf>,
    /// Override one rate, as in x3=0, or give a parameter of the matrix its value, as in a=1/3 or b=1-a. Repeatable
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// The chain
    #[arg(long, default_value = "hilbert-galton", value_parser = models())]
    model: Model,
}

fn balls(text: &str) -> std::result::Result<usize, String> {
    text.parse()
        .map_err(|_| format!("n is a whole number of balls, from 1 to {}", limits::BALLS))
}

pub fn models() -> impl TypedValueParser<Value = Model> {
    PossibleValuesParser::new(Model::ALL.iter().map(|model| model.name()))
        .try_map(|name| name.parse::<Model>())
}

impl ModelOptions {
    /// The files that are read.
    pub fn files(&self) -> Vec<&Path> {
        self.rates_file.as_deref().into_iter().collect()
    }

    /// The name and the value of each `--set`.
    pub fn settings(&self) -> Result<Vec<(&str, Expression)>> {
        let mut settings = Vec::new();
        for setting in &self.set {
            let Some((name, value)) = setting.split_once('=') else {
                return Err(Error::Input(format!(
                    "--set: {setting:?} is not NAME=VALUE; write it like x3=0"
                )));
            };
            let value = value.parse().map_err(|error: Error| error.at("--set"))?;
            settings.push((name, value));
        }
        Ok(settings)
    }

    pub fn is_board(&self) -> bool {
        self.model == Model::HilbertGalton
    }

    /// The rates, if some were given.
    pub fn given_rates(&self) -> Result<Option<Recipe>> {
        let are_given = self.rates.is_some() || self.rates_file.is_some();
        are_given.then(|| Ok(self.with_rates()?.recipe)).transpose()
    }

    fn with_rates(&self) -> Result<ModelSpec> {
        Ok(match (&self.rates, &self.rates_file) {
            (Some(text), _) => ModelSpec::new(
                text.parse().map_err(|error: Error| error.at("--rates"))?,
                None,
            ),
            (_, Some(path)) => ModelSpec::from(formats::load_rates(path)?),
            _ => ModelSpec::new(Recipe::default(), None),
        })
    }

    pub fn spec(&self) -> Result<ModelSpec> {
        let mut spec = self.with_rates()?;
        spec.n = self.n;
        spec.model = self.model;

        for (name, value) in self.settings()? {
            spec.recipe = spec
                .recipe
                .set_to(name, value)
                .map_err(|error| error.at("--set"))?;
        }
        Ok(spec)
    }

    /// The model, for questions about the chain Y. Without `-n` or a list of rates, n is `default_n`.
    pub fn subject(&self, default_n: Option<usize>, console: &Console) -> Result<Subject> {
        let subject = self.spec()?.subject(Process::Balls, default_n)?;
        Ok(subject.with_progress(console.progress()))
    }

    /// The model for questions about `process`, and the state that `text` names, which may also give n.
    pub fn subject_and_state(
        &self,
        process: Process,
        text: Option<&str>,
        console: &Console,
    ) -> Result<(Subject, Option<State>)> {
        let state = text.map(|text| State::parse(text, process)).transpose()?;
        let subject = self
            .spec()?
            .subject(process, state.as_ref().and_then(State::size))?;
        Ok((subject.with_progress(console.progress()), state))
    }
}
