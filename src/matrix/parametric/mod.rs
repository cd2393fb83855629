//! A matrix that is linear in named parameters: A(p) = A_0 + Σ p_k A_k, with rational coefficients.

pub(super) mod formula;
pub(super) mod pencil;
pub(super) mod polynomial;
pub(super) mod user;

use std::collections::HashMap;

use dashu_ratio::RBig;

use super::parametric::formula::{canonical_name, compare_names};
use super::parametric::user::{Slot, UserEntries};
use super::{LabelledMatrix, Number};
use crate::error::{bail, quoted};
use crate::rational::{self, nearest};
use crate::{Error, Rational, Result, limits, memory};

/// The most names that a message lists.
const LISTED_NAMES: usize = 20;

/// One entry of A_0 or of an A_k.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) row: u32,
    pub(crate) column: u32,
    /// An index into [`ParametricMatrix::parameters`], or `None` for the constant.
    pub(crate) parameter: Option<usize>,
    pub(crate) coefficient: RBig,
}

/// The matrix A(p) = A_0 + Σ p_k A_k, whose coefficients are exact.
///
/// ```
/// use hilbert_galton::formats::{self, ReadOptions};
/// use hilbert_galton::matrix::UserMatrix;
///
/// let moves = "from,to,rate\nup,down,2*fail\ndown,up,1\n";
/// let reading = formats::load_user_matrix_from(moves.as_bytes(), &ReadOptions::default())?;
/// let UserMatrix::Parametric(chain) = reading.content else { unreachable!() };
/// assert_eq!(chain.parameters(), ["fail"]);
///
/// let numbers = chain.set("fail", &"1/4".parse()?)?.into_numbers()?;
/// assert_eq!(numbers.matrix.get(0, 0), -0.5);
/// # Ok::<(), hilbert_galton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ParametricMatrix {
    order: usize,
    labels: Option<Vec<String>>,
    parameters: Vec<String>,
    /// The file was a list of moves, so the chain runs by columns.
    pub(crate) is_list_of_moves: bool,
    /// Sorted by column, row and parameter, with no duplicates and no zeros.
    pub(crate) terms: Vec<Term>,
    /// The entries as they were written, which the terms do not tell.
    entries: Box<UserEntries>,
    /// The parameters that have been set.
    values: HashMap<String, RBig>,
}

impl ParametricMatrix {
    pub(super) fn new(
        entries: UserEntries,
        order: usize,
        labels: Option<Vec<String>>,
        is_list_of_moves: bool,
    ) -> Result<Self> {
        let mut parameters: Vec<String> = entries.parameters.iter().cloned().collect();
        parameters.sort_by(|first, second| compare_names(first, second));
        Ok(Self {
            order,
            labels,
            terms: tidy(terms_of(&entries, order, &parameters)?)?,
            parameters,
            is_list_of_moves,
            entries: Box::new(entries),
            values: HashMap::new(),
        })
    }

    /// The parameters that have no value yet, sorted with `x2` before `x10`. The name `x_0` is `x0` here.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// The number of rows, and of columns.
    pub fn order(&self) -> usize {
        self.order
    }

    /// A name for each state, no two alike, if the file has them.
    pub fn labels(&self) -> Option<&[String]> {
        self.labels.as_deref()
    }

    /// Substitutes `value` for the parameter `name`, which then no longer is one. Linear in the entries.
    pub fn set(mut self, name: &str, value: &Rational) -> Result<Self> {
        let canonical = canonical_name(name);
        let Some(index) = self.parameters.iter().position(|own| *own == canonical) else {
            return Err(self.unknown(name));
        };

        for term in &mut self.terms {
            match term.parameter {
                Some(own) if own == index => {
                    term.parameter = None;
                    term.coefficient *= &value.0;
                }
                Some(own) if own > index => term.parameter = Some(own - 1),
                _ => {}
            }
        }
        self.terms = tidy(self.terms)?;
        self.parameters.remove(index);
        self.values.insert(canonical, value.0.clone());
        Ok(self)
    }

    /// The error for a `name` that is not among the parameters.
    pub(crate) fn unknown(&self, name: &str) -> Error {
        if self.values.contains_key(&canonical_name(name)) {
            return Error::Input(format!(
                "the parameter {} has a value already; give it only one",
                quoted(name)
            ));
        }

        let mut names: Vec<&str> = self.entries.parameters.iter().map(String::as_str).collect();
        names.sort_by(|first, second| compare_names(first, second));
        if names.len() > LISTED_NAMES {
            names.truncate(LISTED_NAMES);
            names.push("...");
        }
        Error::Input(format!(
            "the matrix has no parameter {}; it has {}",
            quoted(name),
            names.join(", ")
        ))
    }

    /// The matrix of exact numbers, once every parameter is [`set`](Self::set).
    ///
    /// Fails for a parameter without a value, and for a negative rate in a list of moves. The message
    /// says where that stands in the file.
    pub fn into_numbers(mut self) -> Result<LabelledMatrix> {
        self.check_all_are_set()?;
        self.terms = Vec::new();

        let mut numbers = self.entries.numbers;
        let mut roundings = Vec::new();
        let mut is_rounded = false;
        for slot in &self.entries.slots {
            let row = numbers.rows[slot.at];
            let column = numbers.columns[slot.at];
            let (number, rounding) =
                evaluate(slot, &self.values).map_err(|error| error.at(slot.written.origin))?;

            numbers.set(slot.at, row, column, number)?;
            is_rounded |= slot.written.formula.is_rounded;
            if rounding > 0.0 {
                roundings.push(((column, row), rounding));
            }
        }

        let mut matrix = numbers.into_matrix(self.order)?;
        matrix.written.has_rounded_sum |= is_rounded;
        for (place, rounding) in roundings {
            matrix.written.keep_rounding(self.order, place, rounding)?;
        }
        Ok(LabelledMatrix {
            matrix,
            labels: self.labels,
            is_list_of_moves: self.is_list_of_moves,
        })
    }

    fn check_all_are_set(&self) -> Result<()> {
        for Slot { at, written, .. } in &self.entries.slots {
            let mut names = written.formula.parameters();
            let Some(name) = names.find(|name| !self.values.contains_key(*name)) else {
                continue;
            };

            let numbers = &self.entries.numbers;
            let may_be_label = numbers.rows[*at] == 0 || numbers.columns[*at] == 0;
            let reason = match &self.entries.reason {
                Some(reason) if may_be_label => format!(" ({reason})"),
                _ => String::new(),
            };
            let others = self.parameters.iter().filter(|other| *other != name);
            let missing: Vec<&String> = [name].into_iter().chain(others).collect();
            bail!(
                Input,
                "{}: {}: {}{reason}",
                written.origin,
                quoted(&written.text),
                without_values(&missing)
            );
        }
        Ok(())
    }
}

/// That the parameters with these `names`, one at least, have no values, and the remedy.
fn without_values(names: &[&String]) -> String {
    let listed = &names[..names.len().min(LISTED_NAMES)];
    let mut others: Vec<String> = listed[1..].iter().map(|name| quoted(name)).collect();
    if names.len() > listed.len() {
        others.push(format!("and {} more", names.len() - listed.len()));
    }
    let also = match others.len() {
        0 => String::new(),
        1 => format!(", nor has {}", others[0]),
        _ => format!(", nor have {}", others.join(", ")),
    };

    let settings: Vec<String> = listed
        .iter()
        .map(|name| format!("--set {name}=VALUE"))
        .collect();
    format!(
        "the parameter {} has no value{also}; give {}",
        quoted(names[0]),
        settings.join(" ")
    )
}

/// The terms of all `entries`, in any order and with duplicates.
fn terms_of(entries: &UserEntries, order: usize, parameters: &[String]) -> Result<Vec<Term>> {
    const WORK: &str = "the terms of the matrix";
    memory::require(18.0 * entries.numbers.len() as f64, WORK)?;
    let constants = entries.numbers.clone().into_matrix(order)?;

    let summands = |slot: &Slot| slot.written.formula.summands.len();
    let count = constants.nonzeros() + entries.slots.iter().map(summands).sum::<usize>();
    memory::require(2.0 * (count * size_of::<Term>()) as f64, WORK)?;

    let mut terms = Vec::with_capacity(count);
    for (row, column, Rational(coefficient)) in constants.exact_entries() {
        terms.push(Term {
            row: row as u32,
            column: column as u32,
            parameter: None,
            coefficient,
        });
    }

    let index_of: HashMap<&String, usize> = parameters.iter().zip(0..).collect();
    for slot in &entries.slots {
        for summand in &slot.written.formula.summands {
            terms.push(Term {
                row: entries.numbers.rows[slot.at],
                column: entries.numbers.columns[slot.at],
                parameter: summand.parameter.as_ref().map(|name| index_of[name]),
                coefficient: summand.coefficient.clone(),
            });
        }
    }
    Ok(terms)
}

/// Sorts the `terms`, sums duplicates and drops zeros.
fn tidy(mut terms: Vec<Term>) -> Result<Vec<Term>> {
    let key = |term: &Term| (term.column, term.row, term.parameter);
    terms.sort_by_key(key);

    let mut sums: Vec<Term> = Vec::with_capacity(terms.len());
    for term in terms {
        let Some(sum) = sums.last_mut().filter(|sum| key(sum) == key(&term)) else {
            sums.push(term);
            continue;
        };
        sum.coefficient += term.coefficient;
        if rational::bits(&sum.coefficient) > limits::COEFFICIENT_BITS {
            bail!(
                Limit,
                "the entry ({}, {}) is past the limit of {} bits in a coefficient; write decimals for its fractions",
                sum.row + 1,
                sum.column + 1,
                limits::COEFFICIENT_BITS
            );
        }
    }
    sums.retain(|sum| !sum.coefficient.is_zero());
    Ok(sums)
}

/// The value of a formula whose parameters are all among the `values`, and the rounding of its decimals.
fn evaluate(slot: &Slot, values: &HashMap<String, RBig>) -> Result<(Number, f64)> {
    let mut total = RBig::ZERO;
    let mut rounding = 0.0;
    for summand in &slot.written.formula.summands {
        let one = RBig::ONE;
        let value = summand
            .parameter
            .as_ref()
            .map_or(&one, |name| &values[name]);
        total += &summand.coefficient * value;
        rounding += summand.rounding * nearest(value).abs();
    }

    let number = Number::exact(&total);
    let text = &slot.written.text;
    if !total.is_zero() && !number.value.is_normal() {
        return Err(rational::out_of_range(text));
    }
    if slot.is_move && number.value < 0.0 {
        bail!(
            Input,
            "{} is negative, at {}; the rate or probability of a move is 0 or more",
            quoted(text),
            crate::text::rounded(number.value, 6)
        );
    }
    Ok((number, rounding))
}

#[cfg(test)]
mod tests {
    use crate::formats::{ReadOptions, load_user_matrix_from};
    use crate::matrix::{ParametricMatrix, UserMatrix};

    fn terms(matrix: &ParametricMatrix) -> Vec<String> {
        let describe = |term: &super::Term| {
            let name = term
                .parameter
                .map_or("", |index| &matrix.parameters()[index]);
            format!("{},{}: {}{name}", term.row, term.column, term.coefficient)
        };
        matrix.terms.iter().map(describe).collect()
    }

    #[test]
    fn the_numbers_remember_how_the_file_was_written() {
        let numbers = |text: &str| {
            let reading = load_user_matrix_from(text.as_bytes(), &ReadOptions::default());
            match reading.unwrap().content {
                UserMatrix::Parametric(matrix) => {
                    let matrix = matrix.set("a", &"1/3".parse().unwrap()).unwrap();
                    matrix.into_numbers().unwrap()
                }
                UserMatrix::Numbers(numbers) => numbers,
            }
        };

        for text in ["from,to,rate\n1,2,2a\n2,1,2.5\n", "from,to,rate\n1,2,3\n"] {
            let list = numbers(text);
            assert!(
                list.is_list_of_moves && list.matrix.is_as_written(),
                "{text}"
            );
        }

        let table = numbers("0.3333333333333333*a,0\n0,1\n");
        assert!(!table.is_list_of_moves && !table.matrix.is_as_written());
    }

    #[test]
    fn terms_stay_sorted_and_summed() {
        let moves = "from,to,rate\n1,2,b + 1\n2,1,0.5\n1,2,2a - b\n2,1,c\n";
        let reading = load_user_matrix_from(moves.as_bytes(), &ReadOptions::default()).unwrap();
        let UserMatrix::Parametric(matrix) = reading.content else {
            panic!("it has parameters");
        };
        assert_eq!(
            terms(&matrix).join("; "),
            "0,0: -1; 0,0: -2a; 1,0: 1; 1,0: 2a; 0,1: 1/2; 0,1: 1c; 1,1: -1/2; 1,1: -1c"
        );

        let matrix = matrix.set("a", &"-1/2".parse().unwrap()).unwrap();
        assert_eq!(
            terms(&matrix).join("; "),
            "0,1: 1/2; 0,1: 1c; 1,1: -1/2; 1,1: -1c"
        );
    }
}
