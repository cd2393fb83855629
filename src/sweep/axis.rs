//! What a sweep varies.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use dashu_ratio::RBig;

use crate::board::rate_index;
use crate::error::{bail, quoted};
use crate::formula::canonical_name;
use crate::rational::shortest_decimal;
use crate::{Error, Rates, Rational, Result, Steps, limits};

/// The most values of a range that are computed ahead and kept.
const MAX_TABULATED: u64 = 1 << 16;

/// A quantity that a sweep can vary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    Rate(usize),
    Balls,
    /// The parameter of a family, by its name.
    Parameter(&'static str),
    /// The n of a family of matrices.
    Size,
    /// A parameter of a user's matrix. Its axis has the name.
    Free,
}

impl Variable {
    pub(crate) fn named(name: &str) -> Result<Self> {
        if let Some(j) = rate_index(name) {
            return Ok(Self::Rate(j));
        }

        let is_named = |known: &str| known.eq_ignore_ascii_case(name.trim());
        if let Some(parameter) = ["q", "s", "p"].into_iter().find(|known| is_named(known)) {
            return Ok(Self::Parameter(parameter));
        }
        if is_named("n") {
            return Ok(Self::Balls);
        }
        bail!(
            Input,
            "{} cannot be varied; vary a rate (x0, x1, ...), n, or the family's parameter (q, s or p)",
            quoted(name)
        )
    }

    fn check(self, value: f64) -> Result<()> {
        match self {
            _ if !value.is_finite() => bail!(Input, "{self} = {value} is not a finite number"),
            Self::Rate(_) if value < 0.0 => {
                bail!(
                    Input,
                    "the rate {self} = {value:?} is negative; rates must be 0 or more"
                )
            }
            Self::Balls if value < 0.0 || value.fract() != 0.0 => {
                bail!(Input, "n = {value:?} is not a whole number of balls")
            }
            Self::Balls => Rates::check_n(value as usize),
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rate(j) => write!(formatter, "x{j}"),
            Self::Balls | Self::Size => formatter.write_str("n"),
            Self::Parameter(name) => formatter.write_str(name),
            Self::Free => formatter.write_str("a parameter"),
        }
    }
}

/// One dimension of a sweep: a range of one variable, or a list of points in several.
///
/// A variable is a rate (`x0`, `x1`, …), `n`, or a family's parameter (`q`, `s`, `p`). An axis parses
/// from `x0=0:2:5`, `q=0.01:1:9:log`, `n=2:20` or `x0=0.1,1/2,2`. The parameters of a matrix may have any names, and
/// have constructors of their own.
#[derive(Clone, Debug)]
pub struct Axis {
    pub(super) variables: Vec<Variable>,
    names: Vec<String>,
    values: Values,
    /// The fractions that listed values stand for, or nothing for their shortest decimals.
    fractions: Vec<Rational>,
    /// Whether its values were typed as a range that is a list.
    is_typed_list: bool,
}

#[derive(Clone, Debug)]
enum Values {
    /// Steps, and a table of them if they are few. Large fractions and powers are slow to evaluate.
    Range { steps: Steps, table: Vec<f64> },
    /// One row of values after the other.
    Rows(Vec<f64>),
}

impl Axis {
    /// The variable `name` over `steps`.
    pub fn range(name: &str, steps: Steps) -> Result<Self> {
        let variable = Variable::named(name)?;
        Self::over(variable, variable.to_string(), steps)
    }

    /// The parameter `name` of a matrix over `steps`.
    pub(crate) fn parameter_range(name: &str, steps: Steps) -> Result<Self> {
        Self::over(Variable::Free, canonical_name(name), steps)
    }

    /// The same from `NAME=START:STOP:COUNT[:log]`, from a list, or from `n=START:STOP`.
    pub fn parse_parameter(text: &str) -> Result<Self> {
        let (name, range) = name_and_range(text)?;
        let name = canonical_name(name);
        let axis = match range.split(':').count() {
            1 => Self::typed_list(Variable::Free, name.clone(), range),
            2 if name == "n" => {
                consecutive_sizes(range).and_then(|steps| Self::parameter_range(&name, steps))
            }
            _ => range
                .parse()
                .and_then(|steps| Self::parameter_range(&name, steps)),
        };
        axis.map_err(|error| error.at(quoted(&name)))
    }

    /// The exact values in a `list` such as `0.1,1/2,2`.
    fn typed_list(variable: Variable, name: String, list: &str) -> Result<Self> {
        let fractions: Result<Vec<Rational>> = list.split(',').map(str::parse).collect();
        let fractions =
            fractions.map_err(|error| error.at("a range is START:STOP:COUNT, or a list"))?;
        let values = fractions.iter().map(Rational::to_f64).collect();
        Ok(Self {
            fractions,
            is_typed_list: true,
            ..Self::listing(vec![variable], vec![name], values)?
        })
    }

    /// Its range as text, unless it is a table of points.
    pub(super) fn range_text(&self) -> Option<String> {
        let listed: Vec<String> = self
            .fractions
            .iter()
            .take_while(|_| self.is_typed_list)
            .map(Rational::to_string)
            .collect();
        self.steps()
            .map(Steps::to_string)
            .or(self.is_typed_list.then(|| listed.join(",")))
    }

    /// Whether it is a table of points, which may stand for a whole list of rates.
    pub(super) fn is_table(&self) -> bool {
        self.steps().is_none() && !self.is_typed_list
    }

    fn over(variable: Variable, name: String, steps: Steps) -> Result<Self> {
        let count = steps.count();

        // A range is monotone, so its ends settle all but whether each n is a whole number.
        variable.check(steps.value(0))?;
        if variable == Variable::Balls {
            for index in 1..count.min(MAX_TABULATED) {
                variable.check(steps.value(index))?;
            }
        }
        variable.check(steps.value(count - 1))?;

        let table = if count <= MAX_TABULATED {
            steps.values()?
        } else {
            Vec::new()
        };
        if variable == Variable::Balls && table.is_empty() {
            bail!(Input, "n has at most 64 values; write n=START:STOP");
        }

        Ok(Self {
            variables: vec![variable],
            names: vec![name],
            values: Values::Range { steps, table },
            fractions: Vec::new(),
            is_typed_list: false,
        })
    }

    /// Listed points. `values` holds one value for each of the `names`, point after point.
    pub fn points(names: &[impl AsRef<str>], values: Vec<f64>) -> Result<Self> {
        let variables = names
            .iter()
            .map(|name| Variable::named(name.as_ref()))
            .collect::<Result<Vec<_>>>()?;
        let names = variables.iter().map(Variable::to_string).collect();
        Self::listing(variables, names, values)
    }

    /// The same in parameters of a matrix.
    pub fn parameter_points(names: &[impl AsRef<str>], values: Vec<f64>) -> Result<Self> {
        let names: Vec<String> = names
            .iter()
            .map(|name| canonical_name(name.as_ref()))
            .collect();
        Self::listing(vec![Variable::Free; names.len()], names, values)
    }

    pub(super) fn listing(
        variables: Vec<Variable>,
        names: Vec<String>,
        values: Vec<f64>,
    ) -> Result<Self> {
        if values.is_empty() || !values.len().is_multiple_of(variables.len()) {
            bail!(
                Input,
                "{} values cannot be divided into points of {} variables each",
                values.len(),
                variables.len()
            );
        }

        for (point, row) in (1..).zip(values.chunks(variables.len())) {
            for (variable, &value) in variables.iter().zip(row) {
                variable
                    .check(value)
                    .map_err(|error| error.at(format_args!("point {point}")))?;
            }
        }

        Ok(Self {
            variables,
            names,
            values: Values::Rows(values),
            fractions: Vec::new(),
            is_typed_list: false,
        })
    }

    /// Has listed values stand for these `fractions` under the exact methods. Each must round to its value.
    pub fn exactly(self, fractions: Vec<Rational>) -> Result<Self> {
        let rounded = fractions.iter().map(Rational::to_f64);
        match &self.values {
            Values::Rows(values) if rounded.eq(values.iter().copied()) => {
                Ok(Self { fractions, ..self })
            }
            _ => bail!(
                Input,
                "the fractions do not round to the listed values; give one for each"
            ),
        }
    }

    /// The values of n along it, ascending, or none if it has no such variable. Fails unless they are whole numbers.
    pub fn sizes(&self) -> Result<Vec<usize>> {
        let Some(column) = self.names.iter().position(|name| name == "n") else {
            return Ok(Vec::new());
        };
        let mut sizes = BTreeSet::new();
        for index in 0..self.count() {
            let n = self.value(index, column);
            if n < 0.0 || n.fract() != 0.0 || n > f64::from(u32::MAX) {
                bail!(
                    Input,
                    "n = {n:?} is no size; give whole numbers, as in n=2:14"
                );
            }
            sizes.insert(n as usize);
            if sizes.len() > limits::FAMILY_MEMBERS
                || index >= MAX_TABULATED && self.steps().is_some()
            {
                bail!(
                    Limit,
                    "the number of sizes is past the limit of a family, {}; give fewer values of n",
                    limits::FAMILY_MEMBERS
                );
            }
        }
        Ok(sizes.into_iter().collect())
    }

    /// The same axis, with its n as the size of a family.
    pub(super) fn in_family(mut self) -> Self {
        for (variable, _) in self
            .variables
            .iter_mut()
            .zip(&self.names)
            .filter(|(_, name)| *name == "n")
        {
            *variable = Variable::Size;
        }
        self
    }

    /// The names of its variables.
    pub fn names(&self) -> Vec<String> {
        self.names.clone()
    }

    /// How many points lie along it.
    pub fn count(&self) -> u64 {
        match &self.values {
            Values::Range { steps, .. } => steps.count(),
            Values::Rows(values) => (values.len() / self.variables.len()) as u64,
        }
    }

    /// The steps, or `None` for listed points.
    pub fn steps(&self) -> Option<&Steps> {
        match &self.values {
            Values::Range { steps, .. } => Some(steps),
            Values::Rows(_) => None,
        }
    }

    /// Whether it lists points in exactly the rates x_0, x_1, …, in any order.
    pub(super) fn lists_rate_vectors(&self) -> bool {
        let has_rate = |j| self.variables.contains(&Variable::Rate(j));
        self.is_table() && (0..self.variables.len()).all(has_rate)
    }

    /// The value of its variable number `column` at point `index`.
    pub(super) fn value(&self, index: u64, column: usize) -> f64 {
        let value = match &self.values {
            Values::Range { steps, table } => match table.get(index as usize) {
                Some(&tabulated) => tabulated,
                None => steps.value(index),
            },
            Values::Rows(values) => values[index as usize * self.variables.len() + column],
        };
        // Adding 0 turns −0 into 0.
        value + 0.0
    }

    /// The same as a fraction. By default, a listed value stands for its shortest decimal.
    pub(super) fn exact_value(&self, index: u64, column: usize) -> RBig {
        match self.steps() {
            Some(steps) => steps.exact_value(index),
            None if self.fractions.is_empty() => shortest_decimal(self.value(index, column)),
            None => {
                let Rational(fraction) =
                    &self.fractions[index as usize * self.variables.len() + column];
                fraction.clone()
            }
        }
    }

    /// Values of variable number `column` among which are its least and its greatest. For n, all of them.
    pub(super) fn extremes(&self, column: usize) -> impl Iterator<Item = f64> + '_ {
        let stride = match &self.values {
            Values::Range { table, .. } if table.is_empty() => self.count() - 1,
            _ => 1,
        };
        (0..self.count())
            .step_by(stride as usize)
            .map(move |index| self.value(index, column))
    }
}

impl FromStr for Axis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, range) = name_and_range(text)?;
        let variable = Variable::named(name)?;
        if !range.contains(':') {
            return Self::typed_list(variable, variable.to_string(), range)
                .map_err(|error| error.at(variable));
        }
        let has_count = range.split(':').count() > 2;
        let steps = if variable == Variable::Balls && !has_count {
            consecutive_sizes(range)?
        } else {
            range.parse::<Steps>().map_err(|error| error.at(variable))?
        };
        Self::range(name, steps)
    }
}

fn name_and_range(text: &str) -> Result<(&str, &str)> {
    match text.split_once('=') {
        Some(parts) => Ok(parts),
        None => bail!(
            Input,
            "{} is not NAME=RANGE; write it like x0=0:2:5 or n=2:20",
            quoted(text)
        ),
    }
}

/// Every n from START to STOP, for `START:STOP`.
fn consecutive_sizes(range: &str) -> Result<Steps> {
    let ends: Vec<Option<u32>> = range
        .split(':')
        .map(|end| end.trim().parse().ok())
        .collect();
    let [Some(start), Some(stop)] = ends[..] else {
        bail!(
            Input,
            "{} is not a range of n; write whole numbers, as in n=2:20",
            quoted(range)
        );
    };

    let count = u64::from(start.abs_diff(stop)) + 1;
    Steps::linear(i64::from(start).into(), i64::from(stop).into(), count)
}
