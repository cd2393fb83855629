//! The rates of a board from a table or a JSON array.

use super::cell::counts_from;
use super::table::{Delimiter, Table};
use super::text::trim;
use crate::board::rate_index;
use crate::error::{bail, quoted};
use crate::reading::Reading;
use crate::sweep::Variable;
use crate::{Rational, Recipe, Result, limits};

pub(crate) fn parse(text: &str) -> Result<Reading<Recipe>> {
    if trim(text).starts_with('{') {
        bail!(
            Input,
            "a JSON object is not a list of rates; give an array such as [0.5, 1.25, 3]"
        );
    }
    // R prints a vector behind "[1] ".
    if let Some(array) = trim(text)
        .strip_prefix('[')
        .filter(|rest| !rest.starts_with("1] "))
    {
        return Ok(Reading::whole(json_array(array)?));
    }

    let mut table = rate_table(text)?;
    check_mixed_fractions(&mut table)?;
    if table.height() == 2 && table.width() > 2 && table.first_row_counts() {
        table.use_first_row_as_header();
    } else if table.width() == 2 && table.height() > 1 && !table.has_labels() && is_indexed(&table)
    {
        table.use_first_column_as_labels();
    }
    check_size(&table)?;
    check_first_row(&table)?;

    let mut values = Vec::new();
    for row in table.rows() {
        let row = row?;
        for index in 0..row.cells.len() {
            values.push(row.read(index, |cell| table.marks.exact(cell))?);
        }
    }

    let names = if table.width() == 1 {
        table.labels().unwrap_or_default()
    } else {
        column_names(&table).unwrap_or_default()
    };
    let recipe = match indices(&names)? {
        Some(indices) => Recipe::list(in_order(&indices, &values)?),
        None => {
            doubt_plain_order(&mut table, &names);
            Recipe::list(values)
        }
    };
    Ok(table.into_reading(recipe, &[]))
}

/// The rates in a JSON array, from after its `[`. They are read from their digits, so that 0.1 stays 1/10.
fn json_array(array: &str) -> Result<Recipe> {
    let Some(items) = array.strip_suffix(']') else {
        bail!(
            Input,
            "the JSON array does not end with ]; is the file whole?"
        )
    };
    let rate = |item: &str| trim(item).trim_matches('"').parse::<Rational>();
    let rates: Result<Vec<Rational>> = items.split(',').take(limits::BALLS + 2).map(rate).collect();
    Ok(Recipe::list(rates?))
}

/// Lines like 0,5 are either one column with decimal commas, or pairs of an index and a rate.
fn rate_table(text: &str) -> Result<Table<'_>> {
    let table = Table::parse(text, None);
    if !Table::may_be_one_column(text) {
        return table;
    }

    if let Ok(table) = table {
        let is_pairs = table.width() == 2 || table.width() == 1 && table.has_labels();
        if is_pairs && table.has_header() {
            return Ok(table);
        }
        if table.width() == 2 && is_indexed(&table) {
            bail!(
                Input,
                "the file can be read two ways, as rows of index,rate or as one column with decimal commas; add the header j,rate or use decimal points"
            );
        }
    }
    Table::parse(text, Some(Delimiter::SEMICOLON))
}

/// Whether the first column numbers the rows: from 0 in any order, or from 1 in order.
fn is_indexed(table: &Table<'_>) -> bool {
    let column = table.first_column();
    let mut numbers: Vec<Option<usize>> = column.iter().map(|cell| cell.parse().ok()).collect();
    numbers.sort();
    numbers.into_iter().eq((0..table.height()).map(Some)) || counts_from(1, &column)
}

/// Lines like `1 1/3` are either mixed fractions, or pairs of an index and a rate.
fn check_mixed_fractions(table: &mut Table<'_>) -> Result<()> {
    if table.height() > 1 && table.may_hold_mixed_fractions() {
        bail!(
            Input,
            "line {} can be read two ways, as two numbers or as a mixed fraction; write 1 1/3 as 4/3, or add the header j rate",
            table.first_line()
        );
    }
    doubt_mixed_fractions(table);
    Ok(())
}

pub(super) fn doubt_mixed_fractions(table: &mut Table<'_>) {
    if table.may_hold_mixed_fractions() {
        table.note("an integer and a fraction with a space between them were read as two numbers; for a mixed fraction such as 1 1/3, write 4/3".to_owned());
    }
}

fn check_size(table: &Table<'_>) -> Result<()> {
    if table.height().min(table.width()) > 1 {
        bail!(
            Input,
            "found {} rows of {} numbers; rates are one row, one column, or rows of name,value",
            table.height(),
            table.width()
        );
    }
    let count = table.height().max(table.width());
    limits::check_balls(count - 1, limits::BALLS, "every method", "give fewer rates")
}

/// Refuses a first row 0, 1, 2, … that may be a header.
pub(super) fn check_first_row(table: &Table<'_>) -> Result<()> {
    if table.may_be_from_pandas() {
        bail!(
            Input,
            "the first row can be read two ways, as rates or as the header that pandas gives unnamed columns; name the columns, or write 0.0"
        );
    }
    Ok(())
}

/// The header, or else a comment above the body that names a variable for each column.
pub(super) fn column_names(table: &Table<'_>) -> Option<Vec<String>> {
    table.header().or_else(|| {
        // It may start with a caption, such as `columns:`.
        let mut words = table.comment();
        let caption = words.iter().rposition(|word| word.ends_with(':'));
        words.drain(..caption.map_or(0, |last| last + 1));
        let names_variables = words.iter().all(|word| Variable::named(word).is_ok());
        (words.len() == table.width() && names_variables).then_some(words)
    })
}

/// The index of the rate that each name stands for, if the names are x0, x1, … or 0, 1, … in some order.
fn indices(names: &[String]) -> Result<Option<Vec<usize>>> {
    let are_numbers =
        names.iter().all(|name| name.parse::<usize>().is_ok()) && !counts_from(1, names);
    let index = |name: &String| {
        if are_numbers {
            name.parse().ok()
        } else {
            rate_index(name)
        }
    };
    if names.iter().all(|name| index(name).is_none()) {
        return Ok(decorated_indices(names));
    }

    if let Some(name) = names.iter().find(|name| index(name).is_none()) {
        bail!(
            Input,
            "{} is not the name of a rate; name them all x0, x1, and so on",
            quoted(name)
        );
    }
    let indices: Vec<usize> = names.iter().filter_map(index).collect();
    if indices.iter().copied().eq(1..=names.len()) {
        bail!(
            Input,
            "the names x1 to x{0} can be read two ways: x0 is missing, or they count from 1 and mean x0 to x{1}; name the rates from x0",
            names.len(),
            names.len() - 1
        );
    }
    Ok(Some(indices))
}

/// The same for names like `x2:`, `$x_2$` and `x(2)`, if x0 is among them. MATLAB would count from `x(1)`.
fn decorated_indices(names: &[String]) -> Option<Vec<usize>> {
    let index = |name: &String| rate_index(&name.replace(['$', ':', '=', '(', ')'], ""));
    let indices: Vec<usize> = names.iter().map(index).collect::<Option<_>>()?;
    indices.contains(&0).then_some(indices)
}

/// The `values`, sorted by their `indices`.
fn in_order(indices: &[usize], values: &[Rational]) -> Result<Vec<Rational>> {
    let rate = |j: usize| match indices.iter().position(|&index| index == j) {
        Some(at) => Ok(values[at].clone()),
        None => bail!(
            Input,
            "the rate x{j} is missing; name each of x0 to x{} once",
            indices.len() - 1
        ),
    };
    (0..indices.len()).map(rate).collect()
}

/// Notes what may be wrong where the rates are simply taken in the order of the file.
fn doubt_plain_order(table: &mut Table<'_>, names: &[String]) {
    let final_number = |name: &String| {
        let mut numbers = name.rsplit(|c: char| !c.is_ascii_digit());
        numbers.find_map(|digits| digits.parse::<usize>().ok())
    };
    let numbers: Option<Vec<usize>> = names.iter().map(final_number).collect();
    if numbers.is_some_and(|numbers| !numbers.is_sorted()) {
        table.note("the rates were taken in the order of the file, which is not that of the numbers in their names; name them x0, x1, and so on to sort them".to_owned());
    }

    if table.width() == 1 && !table.has_labels() && table.first_row_counts() {
        table.note(format!(
            "line {} was read as the rate x0 = 0, though it is also the header that pandas gives an unnamed series; write 0.0 to confirm that",
            table.first_line()
        ));
    }
    if table.may_start_with_title() {
        table.note(format!(
            "line {} was read as a name and a rate; if it is a title, put # before it",
            table.first_line()
        ));
    }
    if table.has_remarks() && table.height() == 1 {
        table.note(format!(
            "line {}: the text after the numbers was left out as a remark; if it is a rate, mend it",
            table.first_line()
        ));
    }
}
