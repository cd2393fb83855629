//! R's matrices, which are made of vectors: `matrix(c(…), …)`, `rbind(c(…), …)` and `cbind(c(…), …)`.

use super::rows::Rows;
use super::split;
use super::unreadable::not_evaluated;
use crate::Result;
use crate::error::{bail, quoted};

/// The arguments of `matrix`, in their order.
const MATRIX_ARGUMENTS: [&str; 5] = ["data", "nrow", "ncol", "byrow", "dimnames"];

pub(super) fn is_constructor(name: &str) -> bool {
    ["matrix", "rbind", "cbind"].contains(&name)
}

/// The rows of the constructor `name` with these `arguments`.
pub(super) fn rows(name: &str, arguments: &str) -> Result<Rows> {
    let arguments = split::items(arguments);
    if name == "matrix" {
        return matrix(&arguments);
    }

    let mut names = Vec::new();
    let mut vectors = Vec::new();
    for argument in arguments {
        let (name, value) = split::keyword(argument);
        names.push(name.to_owned());
        vectors.push(vector(value)?);
    }

    let is_square = vectors.iter().all(|vector| vector.len() == vectors.len());
    if name == "cbind" && !is_square {
        bail!(
            Input,
            "the {0} columns do not have {0} entries each; the matrix must be square",
            vectors.len()
        );
    }
    Ok(Rows {
        cells: if name == "cbind" {
            transposed(vectors)
        } else {
            vectors
        },
        row_names: names.iter().all(|name| !name.is_empty()).then_some(names),
        column_names: None,
    })
}

/// The arguments in `call`, if that is all one call of `function`.
fn arguments_of<'a>(function: &str, call: &'a str) -> Option<Vec<&'a str>> {
    let brackets = call
        .strip_prefix(function)
        .filter(|rest| rest.starts_with('('))?;
    let group = split::group(brackets).ok()?;
    group.after.is_empty().then(|| split::items(group.inside))
}

fn vector(call: &str) -> Result<Vec<String>> {
    let items = arguments_of("c", call).ok_or_else(|| not_evaluated(call))?;
    Ok(items
        .into_iter()
        .map(without_integer_mark)
        .map(String::from)
        .collect())
}

/// R writes the integer 2 as `2L`.
fn without_integer_mark(entry: &str) -> &str {
    let digits = entry.strip_suffix('L');
    digits
        .filter(|digits| digits.parse::<i64>().is_ok())
        .unwrap_or(entry)
}

fn transposed(columns: Vec<Vec<String>>) -> Vec<Vec<String>> {
    let mut rows = vec![Vec::new(); columns.len()];
    for column in columns {
        for (row, entry) in rows.iter_mut().zip(column) {
            row.push(entry);
        }
    }
    rows
}

/// The value of each of the [`MATRIX_ARGUMENTS`]. As in R, those with a name go first, and the rest in order.
fn matched<'a>(arguments: &[&'a str]) -> Result<[Option<&'a str>; 5]> {
    let mut arguments: Vec<(&str, &str)> =
        arguments.iter().map(|text| split::keyword(text)).collect();
    arguments.sort_by_key(|(keyword, _)| keyword.is_empty());

    let mut values = [None; 5];
    for (keyword, value) in arguments {
        let fits = |&at: &usize| values[at].is_none() && MATRIX_ARGUMENTS[at].starts_with(keyword);
        let Some(at) = (0..values.len()).find(fits) else {
            return Err(not_evaluated(value));
        };
        values[at] = Some(value);
    }
    Ok(values)
}

fn matrix(arguments: &[&str]) -> Result<Rows> {
    let [data, height, width, by_rows, names] = matched(arguments)?;
    let entries = vector(data.unwrap_or(""))?;

    // R would repeat the entries until they fill the shape, and make one column if it is given none.
    let order = entries.len().isqrt();
    let lengths: Vec<&str> = [height, width].into_iter().flatten().collect();
    for length in &lengths {
        let length: usize = without_integer_mark(length)
            .parse()
            .map_err(|_| not_evaluated(length))?;
        if length != order || order * order != entries.len() || order == 0 {
            bail!(
                Input,
                "{} entries in rows or columns of {length} make no square matrix; it must be square, with each entry written",
                entries.len()
            );
        }
    }
    if lengths.is_empty() {
        bail!(Input, "the call gives the matrix no shape; add nrow");
    }

    let lines: Vec<Vec<String>> = entries.chunks(order).map(<[String]>::to_vec).collect();
    let cells = match by_rows {
        Some("TRUE" | "T") => lines,
        Some("FALSE" | "F") | None => transposed(lines),
        Some(other) => bail!(Input, "byrow is {}; write TRUE or FALSE", quoted(other)),
    };

    let sides = names
        .and_then(|names| arguments_of("list", names))
        .unwrap_or_default();
    Ok(Rows {
        cells,
        row_names: sides.first().and_then(|side| strings(side)),
        column_names: sides.get(1).and_then(|side| strings(side)),
    })
}

/// The names on one `side` of `dimnames`, if they are written out there.
fn strings(side: &str) -> Option<Vec<String>> {
    let (_, call) = split::keyword(side);
    arguments_of("c", call)?
        .into_iter()
        .map(|item| split::unquoted(item).map(String::from))
        .collect()
}
