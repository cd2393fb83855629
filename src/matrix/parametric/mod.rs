//! A matrix whose entries are formulas in named parameters.

pub(super) mod domain;
mod evaluation;
mod expansion;
pub(super) mod layout;
mod of_model;
pub(super) mod polynomial;
mod spelling;
pub(super) mod user;

use std::sync::Arc;

use crate::error::{bail, quoted};
use crate::formula::{Settings, canonical_name, compare_names};
use crate::matrix::LabelledMatrix;
use crate::{Error, Expression, Matrix, Rational, Result};
use layout::Layout;
use user::UserMatrix;

/// The most names that a message lists.
const LISTED_NAMES: usize = 20;

/// A matrix whose entries are [expressions](Expression) in parameters. Its copies share the entries.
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
    written: Arc<AsWritten>,
    settings: Settings,
    /// Those without a value.
    parameters: Vec<String>,
}

/// All that no setting changes.
#[derive(Debug)]
struct AsWritten {
    layout: Layout,
    labels: Option<Vec<String>>,
    /// The names in its entries.
    parameters: Vec<String>,
    /// The file was a list of moves, so the chain runs by columns.
    is_list_of_moves: bool,
    /// Why the first row and column are not labels, for an error about a formula there.
    reason: Option<String>,
}

impl ParametricMatrix {
    pub(crate) fn new(
        layout: Layout,
        labels: Option<Vec<String>>,
        is_list_of_moves: bool,
        reason: Option<String>,
    ) -> Self {
        let settings = Settings::default();
        let parameters =
            settings.free_among(layout.cells().flat_map(|cell| cell.formula.parameters()));
        Self {
            written: Arc::new(AsWritten {
                layout,
                labels,
                parameters: parameters.clone(),
                is_list_of_moves,
                reason,
            }),
            settings,
            parameters,
        }
    }

    /// As numbers, if it has no parameter.
    pub(crate) fn into_user_matrix(self) -> Result<UserMatrix> {
        match self.parameters.is_empty() {
            true => Ok(UserMatrix::Numbers(self.into_numbers()?)),
            false => Ok(UserMatrix::Parametric(self)),
        }
    }

    /// The parameters that have no value yet, sorted with `x2` before `x10`. The name `x_0` is `x0` here.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// The number of rows, and of columns.
    pub fn order(&self) -> usize {
        self.written.layout.order()
    }

    /// A name for each state, no two alike, if the file has them.
    pub fn labels(&self) -> Option<&[String]> {
        self.written.labels.as_deref()
    }

    pub(crate) fn is_list_of_moves(&self) -> bool {
        self.written.is_list_of_moves
    }

    /// Substitutes `value` for the parameter `name`, which then no longer is one.
    pub fn set(self, name: &str, value: &Rational) -> Result<Self> {
        self.set_to(name, value.clone().into())
    }

    /// The same for a `value` that may name other parameters, but not in a circle.
    pub fn set_to(mut self, name: &str, value: Expression) -> Result<Self> {
        let canonical = canonical_name(name);
        if !self.parameters.contains(&canonical) {
            return Err(self.unknown(name));
        }
        self.settings.insert(canonical, value)?;
        Ok(self.with_free_parameters())
    }

    /// The same matrix with no value for the parameter `name`.
    pub(crate) fn freed(mut self, name: &str) -> Self {
        self.settings.remove(name);
        self.with_free_parameters()
    }

    fn with_free_parameters(mut self) -> Self {
        self.parameters = self
            .settings
            .free_among(self.written.parameters.iter().map(String::as_str));
        self
    }

    /// The error for a `name` that is not among the parameters.
    pub(crate) fn unknown(&self, name: &str) -> Error {
        if self.settings.get(&canonical_name(name)).is_some() {
            return Error::Input(format!(
                "the parameter {} has a value already; give it only one",
                quoted(name)
            ));
        }

        let mut names: Vec<&str> = self
            .written
            .parameters
            .iter()
            .chain(&self.parameters)
            .map(String::as_str)
            .collect();
        names.sort_by(|first, second| compare_names(first, second));
        names.dedup();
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
    /// Fails for a parameter without a value, for an entry that is not finite, and for a negative rate in a list of
    /// moves. The message says where that stands in the file.
    pub fn into_numbers(self) -> Result<LabelledMatrix> {
        self.check_all_are_set()?;
        Ok(self.labelled(self.exactly_at(&[], true)?))
    }

    /// Its `matrix` at some values, with its labels.
    pub(crate) fn labelled(&self, matrix: Matrix) -> LabelledMatrix {
        LabelledMatrix {
            matrix,
            labels: self.written.labels.clone(),
            is_list_of_moves: self.written.is_list_of_moves,
        }
    }

    fn check_all_are_set(&self) -> Result<()> {
        for cell in self
            .written
            .layout
            .cells()
            .take_while(|_| !self.parameters.is_empty())
        {
            let of_name = |name| self.settings.free_among([name]).into_iter().next();
            let Some(name) = cell.formula.parameters().into_iter().find_map(of_name) else {
                continue;
            };

            let reason = match &self.written.reason {
                Some(reason) if cell.may_be_label => format!(" ({reason})"),
                _ => String::new(),
            };
            let others = self.parameters.iter().filter(|&other| *other != name);
            let missing: Vec<&String> = [&name].into_iter().chain(others).collect();
            bail!(
                Input,
                "{}: {}: {}{reason}",
                cell.place,
                quoted(&cell.text),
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

#[cfg(test)]
mod tests {
    use crate::formats::{ReadOptions, load_user_matrix_from};
    use crate::matrix::UserMatrix;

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
}
