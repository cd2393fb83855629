//! A model or a matrix as a function of one parameter.

use dashu_ratio::RBig;

use super::inputs::Given;
use super::spec::Spec;
use super::{MatrixSpec, ModelSpec};
use crate::analysis::{Answer, Subject};
use crate::board::{Family, rate_index};
use crate::error::{bail, quoted};
use crate::matrix::{Direction, Interval, ParametricMatrix, PolynomialMatrix};
use crate::rational::binomial;
use crate::{Board, Error, Rates, Rational, Result, limits};

/// A subject for each value of one parameter.
pub(crate) struct Variation<'a> {
    /// The name of the parameter.
    pub(crate) parameter: String,
    source: Source<'a>,
    /// The subject at some value that it admits.
    example: Subject,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    /// A model, one of whose rates varies.
    Rate(&'a ModelSpec),
    /// A model, and the family of rates whose parameter varies.
    Family(&'a ModelSpec, Family),
    Matrix(&'a MatrixSpec, &'a ParametricMatrix),
}

impl<'a> Variation<'a> {
    /// The parameter with this `name`, or else the one that has no value. It should admit some value in `range`.
    pub(crate) fn new(spec: &'a Spec, name: Option<&str>, range: &Interval) -> Result<Self> {
        let (source, parameter) = match spec {
            Spec::Model(model) => of_model(model, name)?,
            Spec::Matrix(matrix) => of_matrix(matrix, name)?,
        };
        let at = |value: &RBig| subject_at(source, &parameter, value);
        if !matches!(source, Source::Matrix(..)) {
            for end in range.low.iter().chain(&range.high) {
                at(end)?;
            }
        }

        // The rates of a model are positive at 1/2. A list of moves may need a value at which none is negative.
        let mut values = vec![RBig::ONE / RBig::from(2)];
        if let Some((low, high)) = range.low.as_ref().zip(range.high.as_ref()) {
            values.extend([(low + high) / RBig::from(2), low.clone(), high.clone()]);
        }
        if let Source::Matrix(matrix, _) = source
            && let Ok(polynomials) = matrix.polynomials()
        {
            let Interval { low, high } = polynomials.domain(matrix.by).hull;
            values.extend(low.into_iter().chain(high));
        }
        values.extend([0, 1, 2, -1].map(RBig::from));

        let example = at(&values[0])
            .or_else(|error| values.iter().find_map(|value| at(value).ok()).ok_or(error))?;
        Ok(Self {
            parameter,
            source,
            example,
        })
    }

    pub(crate) fn order(&self) -> u64 {
        self.example.order()
    }

    pub(crate) fn subject_at(&self, value: &RBig) -> Result<Subject> {
        subject_at(self.source, &self.parameter, value)
    }

    /// On the board: the subject where no rate vanishes that depends on the parameter, and the values where one does.
    pub(crate) fn board_and_zeros(&self) -> Option<(&Subject, Vec<RBig>)> {
        self.example.closed_forms()?;
        self.range_of_model()?;
        let zeros = match self.source {
            Source::Family(_, Family::Binomial) => vec![RBig::ZERO, RBig::ONE],
            Source::Family(_, Family::Power) => Vec::new(),
            _ => vec![RBig::ZERO],
        };
        Some((&self.example, zeros))
    }

    /// The values that the parameter of a model may take. `None` for a matrix, and where rates are tied to others.
    pub(crate) fn range_of_model(&self) -> Option<Interval> {
        let (low, high) = match self.source {
            Source::Matrix(..) => return None,
            Source::Rate(model) | Source::Family(model, _) if model.recipe.has_ties() => {
                return None;
            }
            Source::Family(_, Family::Power) => (None, None),
            Source::Family(_, Family::Binomial) => (Some(RBig::ZERO), Some(RBig::ONE)),
            _ => (Some(RBig::ZERO), None),
        };
        Some(Interval { low, high })
    }

    /// The direction of a matrix's chain, if the user has told it.
    pub(crate) fn by(&self) -> Option<Direction> {
        self.example.by
    }

    /// Whether its numbers are exact: those of a model, or integers, fractions and short decimals.
    pub(crate) fn is_as_written(&self) -> bool {
        let has_rounded_rates = |board: &Board| board.rates().is_rounded();
        self.example.is_as_written() && !self.example.model().is_some_and(has_rounded_rates)
    }

    /// Its matrix, with no other parameter left.
    pub(crate) fn matrix(&self) -> Result<ParametricMatrix> {
        let (model, family) = match self.source {
            Source::Matrix(_, matrix) => return Ok(matrix.clone()),
            Source::Rate(model) => (model, None),
            Source::Family(model, family) => (model, Some(family)),
        };
        let board = self.example.model_for("--vary")?;
        let work = "special points by primes or by a search";
        limits::check_balls(board.n(), limits::VARIED_BALLS, work, "choose a smaller n")?;

        let recipe = &model.recipe;
        let value_of = |name: &str| match (recipe.ties.get(name), rate_index(name), family) {
            (Some(tie), ..) => Ok(tie.clone()),
            (_, Some(j @ 1..), Some(family)) if !recipe.is_set(j) => {
                rate_of_family(family, board.n(), j).parse()
            }
            (_, Some(j), _) => {
                Ok(Rational(board.rates().x().get(j).cloned().unwrap_or_default()).into())
            }
            (_, None, _) => {
                let value = recipe.parameter().and_then(|(_, value)| value.cloned());
                Ok(Rational(value.unwrap_or_default()).into())
            }
        };

        // Each round sets a parameter, and values do not go in a circle.
        let mut matrix = ParametricMatrix::of_model(board)?;
        while let Some(name) = (matrix
            .parameters()
            .iter()
            .find(|name| **name != self.parameter))
        .cloned()
        {
            matrix = matrix.set_to(&name, value_of(&name)?)?;
        }
        Ok(matrix)
    }

    /// Its entries as polynomials in the parameter, which may cancel in all of them.
    pub(crate) fn polynomials(&self) -> Result<PolynomialMatrix> {
        match self.matrix()?.polynomials() {
            Ok(polynomials) => Ok(PolynomialMatrix {
                parameters: vec![self.parameter.clone()],
                ..polynomials
            }),
            Err(Error::Input(reason)) => Err(Error::NotApplicable(reason)),
            Err(error) => Err(error),
        }
    }

    /// The `result`, with a record that gives the parameter no value.
    pub(crate) fn answer<T>(&self, result: T) -> Answer<T> {
        let mut answer = self.example.answer(result);
        match &mut answer.inputs.given {
            Given::Matrix(given) => given.set.retain(|(name, _)| *name != self.parameter),
            Given::Model(given) => given.rates.clear(),
        }
        answer
    }
}

/// x_j for j ≥ 1, as a formula in the parameter of a `family` that has one.
fn rate_of_family(family: Family, n: usize, j: usize) -> String {
    match family {
        Family::Geometric => format!("q^{j}"),
        Family::Binomial => format!("{}*p^{}*(1-p)^{}", binomial(n - 2, j - 1), j - 1, n - 1 - j),
        _ => format!("exp(-s*log({}))", j + 1),
    }
}

fn subject_at(source: Source<'_>, parameter: &str, value: &RBig) -> Result<Subject> {
    let (model, recipe) = match source {
        Source::Matrix(matrix, _) => {
            return matrix
                .clone()
                .set(parameter, Rational(value.clone()))?
                .subject();
        }
        Source::Rate(model) => {
            let recipe = model.recipe.clone();
            (model, recipe.set(parameter, Rational(value.clone()))?)
        }
        Source::Family(model, _) => {
            let mut recipe = model.recipe.clone();
            recipe.set_parameter(value.clone());
            (model, recipe)
        }
    };

    let Some(n) = model.n.or(recipe.listed()) else {
        bail!(
            Input,
            "the number of balls is missing; give -n N, or list the rates as in --rates 1,2,3"
        );
    };
    let (values, rounded) = recipe.values(n)?;
    let board = Board::new(Rates::possibly_zero(n, values, rounded)?).with_model(model.model);
    Ok(model.describing(board, false))
}

fn of_model<'a>(model: &'a ModelSpec, name: Option<&str>) -> Result<(Source<'a>, String)> {
    if let Some(j) = name.and_then(rate_index) {
        if model.recipe.is_set(j) {
            bail!(Input, "x{j} is both set and varied; do one of the two");
        }
        return Ok((Source::Rate(model), format!("x{j}")));
    }

    let family = model.recipe.family();
    match (family.zip(family.and_then(Family::parameter)), name) {
        (Some((family, own)), _)
            if name.is_none_or(|name| own.eq_ignore_ascii_case(name.trim())) =>
        {
            Ok((Source::Family(model, family), own.to_owned()))
        }
        (_, Some(name)) => bail!(
            Input,
            "{} cannot be varied; vary a rate (x0, x1, ...), or the q of geometric, the s of power or the p of binomial",
            quoted(name)
        ),
        (_, None) => bail!(
            Input,
            "every rate has a value; name the one to vary, as in --vary x0=0:10"
        ),
    }
}

/// Fails unless the parameter with this `name`, or the first, is the only one that has no value.
fn of_matrix<'a>(spec: &'a MatrixSpec, name: Option<&str>) -> Result<(Source<'a>, String)> {
    let free = spec.parameters();
    let named = name.map(|name| spec.free_parameter(name)).transpose()?;
    let Some((matrix, parameter)) = spec.parametric().zip(named.or(free.first().cloned())) else {
        bail!(
            Input,
            "the matrix has no parameter without a value, so nothing can vary; write a name in its entries, or leave one parameter unset"
        );
    };
    if let Some(other) = free.iter().find(|own| **own != parameter) {
        bail!(
            Input,
            "both {} and {} have no value, and only one can vary; give --set {other}=VALUE",
            quoted(&parameter),
            quoted(other)
        );
    }
    Ok((Source::Matrix(spec, matrix), parameter))
}
