//! A matrix in one of LaTeX's environments, with or without labels.

use super::math;
use super::rows::Rows;
use super::split::{self, Line};
use crate::Result;
use crate::error::{bail, quoted};
use crate::formats::read::cell::{are_counts, is_plainly_entry};
use crate::formats::read::labels::are_same_set;
use crate::formats::read::number::is_numeric;
use crate::formats::read::text::trim;
use crate::matrix::Origin;

const BEGIN: &str = "\\begin{";
/// The environments that take a specification of their columns.
const ARRAYS: [&str; 2] = ["array", "tabular"];
const RULES: [&str; 4] = ["\\hline", "\\toprule", "\\midrule", "\\bottomrule"];
/// What may stand between a matrix and the ends of its formula.
const DECORATIONS: [&str; 9] = [
    "\\nonumber",
    "\\notag",
    "\\left",
    "\\right",
    "\\displaystyle",
    "\\quad",
    "\\,",
    "\\;",
    "\\!",
];

/// The matrix whose environment begins in the line `first` of `text`, if one does.
pub(super) fn find(text: &str, first: &Line<'_>) -> Result<Option<Rows>> {
    if environment(first.text).is_none() {
        return Ok(None);
    }
    // A factor may stand in a line above.
    let top = Line {
        number: 1,
        text: "",
    };
    let lines: Vec<&str> = split::lines_from(text, &top)?
        .iter()
        .map(|line| line.text)
        .collect();
    let source = lines.join("\n");
    let Some((start, name)) = environment(&source) else {
        return Ok(None);
    };

    let rest = &source[start + BEGIN.len() + name.len() + 1..];
    let Some((mut body, after)) = rest.split_once(&format!("\\end{{{name}}}")) else {
        bail!(
            Input,
            "the environment {} never ends; is the text whole?",
            quoted(name)
        );
    };
    if environment(rest).is_some() {
        bail!(Input, "the text holds several matrices; keep one");
    }
    let is_in_float = name == "tabular" && source[..start].contains("\\begin{table");
    if !is_in_float {
        check_surroundings(&source[..start], after)?;
    }

    body = body.trim_start();
    if body.starts_with('[') && (name.ends_with('*') || ARRAYS.contains(&name)) {
        body = split::group(body)?.after.trim_start();
    }
    if body.starts_with('{') && ARRAYS.contains(&name) {
        body = split::group(body)?.after;
    }
    rows(body, name).map(Some)
}

/// Where the first environment for a matrix begins, and its name.
fn environment(text: &str) -> Option<(usize, &str)> {
    text.match_indices(BEGIN).find_map(|(start, _)| {
        let rest = &text[start + BEGIN.len()..];
        let after = rest.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '*');
        let name = &rest[..rest.len() - after.len()];
        let is_matrix = name.trim_end_matches('*').ends_with("matrix") || ARRAYS.contains(&name);
        (is_matrix && after.starts_with('}')).then_some((start, name))
    })
}

/// Refuses a factor, a power or anything else in the formula that would change the matrix.
fn check_surroundings(before: &str, after: &str) -> Result<()> {
    let mut before = before;
    for mark in ["=", "$", "\\[", "\\("] {
        before = before.rsplit(mark).next().unwrap_or(before);
    }
    if let Some((_, rest)) = before.rsplit_once(BEGIN) {
        before = rest
            .split_once('}')
            .map_or(rest, |(_, after_name)| after_name);
    }

    let mut after = after;
    for mark in ["$", "\\]", "\\)", "\\end{", "\\label", "\\tag", "\\caption"] {
        after = after.split(mark).next().unwrap_or(after);
    }

    for side in [before, after] {
        let mut rest = side.to_owned();
        for decoration in DECORATIONS {
            rest = rest.replace(decoration, "");
        }
        let is_idle = |c: char| c.is_whitespace() || "()[]{}.,;&\\".contains(c);
        if !rest.chars().all(is_idle) {
            bail!(
                Input,
                "{} stands beside the matrix; nothing is evaluated, so paste the matrix alone, with its entries as they should be",
                quoted(trim(side))
            );
        }
    }
    Ok(())
}

fn rows(body: &str, environment: &str) -> Result<Rows> {
    // The private character keeps an ampersand in a label from parting two cells.
    const AMPERSAND: &str = "\u{e000}";
    let mut body = body
        .replace("\\\\", "\0")
        .replace("\\cr", "\0")
        .replace("\\&", AMPERSAND);
    for rule in RULES {
        body = body.replace(rule, "");
    }

    let mut grid: Vec<Vec<&str>> = body
        .split('\0')
        .map(without_spacing)
        .filter(|row| !row.is_empty())
        .map(|row| row.split('&').map(trim).collect())
        .collect();

    // pandas gives the name of its index a row of its own, below the header.
    let is_name = |row: &Vec<&str>| row[1..].iter().all(|cell| cell.is_empty());
    if environment == "tabular"
        && grid.len() > 2
        && grid.len() == grid[0].len() + 1
        && is_name(&grid[1])
    {
        grid.remove(1);
    }

    let mut rows = Rows::default();
    if let [header, rest @ ..] = &grid[..]
        && !rest.is_empty()
    {
        let label = |cell: &str| math::label(&cell.replace(AMPERSAND, "&"));
        let column_names: Vec<String> = header[1..].iter().map(|cell| label(cell)).collect();
        let row_names: Vec<String> = rest.iter().map(|row| label(row[0])).collect();
        if are_labels(header[0], &column_names, &row_names, environment) {
            rows.column_names = Some(column_names);
            rows.row_names = Some(row_names);
            grid = rest.iter().map(|row| row[1..].to_vec()).collect();
        }
    }

    for (row, cells) in (1..).zip(grid) {
        let entry = |(column, cell)| {
            math::entry(cell).map_err(|error| error.at(Origin::Row { row, column }))
        };
        rows.cells
            .push((1..).zip(cells).map(entry).collect::<Result<_>>()?);
    }
    Ok(rows)
}

/// Whether the first row and column are labels. An empty `corner` may also be a zero that was left blank.
fn are_labels(corner: &str, columns: &[String], rows: &[String], environment: &str) -> bool {
    let are_alike = are_same_set(columns, rows);
    if !corner.is_empty() {
        return environment == "tabular"
            && are_alike
            && columns.len() > 1
            && !is_plainly_entry(corner);
    }

    let look_like_data =
        |names: &[String]| names.iter().all(|name| is_numeric(name)) && !are_counts(names);
    let has_data = look_like_data(columns) || look_like_data(rows);
    if ARRAYS.contains(&environment) {
        are_alike || !has_data
    } else {
        are_alike && !has_data && columns.len() > 1
    }
}

/// `row`, trimmed, without the `[2pt]` that belongs to the line break before it.
fn without_spacing(row: &str) -> &str {
    let spacing = row.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    match spacing {
        Some((length, rest)) if length.ends_with(char::is_alphabetic) => trim(rest),
        _ => trim(row),
    }
}
