//! Matching the names of a matrix's columns with those of its rows.

use std::collections::{HashMap, HashSet};

use super::cell::are_placeholders;
use crate::error::{bail, quoted};
use crate::reading::Reading;
use crate::{Matrix, Result};

pub(super) fn are_distinct<S: AsRef<str>>(names: &[S]) -> bool {
    let mut seen = HashSet::new();
    names.iter().all(|name| seen.insert(name.as_ref()))
}

/// Whether the two lists hold the same names equally often.
pub(super) fn are_same_set<S: AsRef<str>>(first: &[S], second: &[S]) -> bool {
    fn sorted<S: AsRef<str>>(names: &[S]) -> Vec<&str> {
        let mut names: Vec<&str> = names.iter().map(S::as_ref).collect();
        names.sort_unstable();
        names
    }
    first.len() == second.len() && sorted(first) == sorted(second)
}

/// For each of the `columns`, the index of the row with its name, if that pairs them all off.
fn pairing(rows: &[String], columns: &[String]) -> Option<Vec<usize>> {
    let mut unpaired: HashMap<&String, usize> = rows.iter().zip(0..).collect();
    columns.iter().map(|name| unpaired.remove(name)).collect()
}

/// The forms in which names are compared, from the strictest on. The first that pairs them all off decides.
const FORMS: [fn(&str) -> String; 4] = [str::to_owned, bare, folded, essence];

/// `name` without a first word "from" or "to", and without the `.0` that pandas gives a whole number.
fn bare(name: &str) -> String {
    let is_direction = |word: &str| {
        ["from", "to"]
            .iter()
            .any(|own| own.eq_ignore_ascii_case(word))
    };
    let state = match name.split_once(|c: char| c.is_whitespace() || "_.:".contains(c)) {
        Some((word, rest)) if is_direction(word) && !rest.trim().is_empty() => rest.trim(),
        _ => name,
    };
    let whole = state
        .strip_suffix(".0")
        .filter(|whole| whole.parse::<i64>().is_ok());
    whole.unwrap_or(state).to_owned()
}

/// The [`bare`] name in lower case, with no spaces and one kind of minus. `A+` and `A-` still differ.
fn folded(name: &str) -> String {
    let lower = bare(name).to_lowercase().replace(['−', '–'], "-");
    lower
        .split(|c: char| c.is_whitespace() || c == '_')
        .collect()
}

/// The [`folded`] name without the punctuation that R turns into points, and without its X before a digit.
fn essence(name: &str) -> String {
    let name = name.to_lowercase();
    let name = name
        .strip_prefix("from-")
        .or(name.strip_prefix("to-"))
        .unwrap_or(&name);
    let letters: String = folded(name).split(|c: char| !c.is_alphanumeric()).collect();
    match letters.strip_prefix('x') {
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => rest.to_owned(),
        _ => letters,
    }
}

/// Whether two names of one [`essence`] still are two states, as `A+` and `A-` or `1.5` and `15` are.
///
/// A point may be what R has left of a sign.
fn clash(first: &str, second: &str) -> bool {
    let (first, second) = (folded(first), folded(second));
    if let (Ok(first), Ok(second)) = (first.parse::<f64>(), second.parse::<f64>()) {
        return first.total_cmp(&second).is_ne();
    }
    let signs = |name: &str| {
        let ends = [name.chars().next(), name.chars().next_back()];
        ends.map(|end| end.filter(|end| matches!(end, '+' | '-')))
    };
    signs(&first) != signs(&second) && !first.contains('.') && !second.contains('.')
}

fn in_form<S: AsRef<str>>(form: fn(&str) -> String, names: &[S]) -> Vec<String> {
    names.iter().map(|name| form(name.as_ref())).collect()
}

/// Whether some name stands in both lists, however it is spelled.
pub(super) fn share_a_name<S: AsRef<str>>(first: &[S], second: &[S]) -> bool {
    let names: HashSet<String> = in_form(essence, first).into_iter().collect();
    in_form(essence, second)
        .iter()
        .any(|name| !name.is_empty() && names.contains(name))
}

/// For each of the `columns` of a square table, the place that puts it in the order of the `rows` with those labels.
///
/// Labels that differ only in their spelling are matched, with a note. If the two sides have different
/// labels, the columns stay. That fails if some label stands on both sides, in different places.
///
/// ```
/// let labels = |names: [&str; 2]| names.map(String::from);
/// let rows = labels(["from A+", "from A-"]);
/// let places = hilbert_galton::formats::match_labels(&rows, &labels(["to A-", "to A+"]))?;
/// assert_eq!(places.content, [1, 0]);
/// # Ok::<(), hilbert_galton::Error>(())
/// ```
pub fn match_labels(rows: &[String], columns: &[String]) -> Result<Reading<Vec<usize>>> {
    Matrix::check_shape(rows.len() as u64, columns.len() as u64)?;
    let mut reading = Reading::whole((0..columns.len()).collect());
    if rows == columns {
        return Ok(reading);
    }

    for (looseness, form) in FORMS.into_iter().enumerate() {
        let own_rows = in_form(form, rows);
        let own_columns = in_form(form, columns);
        let is_sound = |places: &Vec<usize>| {
            let mut pairs = columns.iter().zip(places);
            !pairs.any(|(column, &row)| clash(column, &rows[row]))
        };
        if let Some(places) = pairing(&own_rows, &own_columns) {
            if !is_sound(&places) {
                break;
            }
            if looseness > 0 && places != reading.content {
                reading.notes.push("the columns were put in the order of the rows, whose labels are the same but for their spelling".to_owned());
            }
            reading.content = places;
            return Ok(reading);
        }
        if own_rows != own_columns && are_same_set(&own_rows, &own_columns) {
            bail!(
                Input,
                "the rows and the columns have the same labels in different orders, and some label twice; sort them alike"
            );
        }
    }
    check_none_is_misplaced(rows, columns)?;
    Ok(reading)
}

/// Refuses sides with different labels, if a label that they share stands in different places.
fn check_none_is_misplaced(rows: &[String], columns: &[String]) -> Result<()> {
    // Each column is tied to a row by the strictest form in which it has one.
    let mut partners: Vec<Option<usize>> = vec![None; columns.len()];
    for form in FORMS {
        let own_rows = in_form(form, rows);
        let row_of: HashMap<&String, usize> = own_rows.iter().zip(0..).collect();
        for (place, name) in in_form(form, columns).iter().enumerate() {
            if partners[place].is_none() && !name.is_empty() {
                let is_in_place = *name == own_rows[place];
                let row = is_in_place.then_some(place).or(row_of.get(name).copied());
                partners[place] = row.filter(|&row| !clash(&rows[row], &columns[place]));
            }
        }
    }

    // A side that only counts may meet numbers of the other by chance, as 0, 1, 2 meets 1, 2, 3.
    let is_counted = are_placeholders(rows) || are_placeholders(columns);
    if is_counted && partners.iter().flatten().is_sorted() {
        return Ok(());
    }
    let is_misplaced = |&place: &usize| partners[place].is_some_and(|row| row != place);
    let Some(misplaced) = (0..columns.len()).find(is_misplaced) else {
        return Ok(());
    };

    let paired_rows: HashSet<usize> = partners.iter().flatten().copied().collect();
    bail!(
        Input,
        "the column {} is not in the place of its row, and the labels do not pair off: the rows have {} alone, and the columns {}; spell them alike",
        quoted(&columns[misplaced]),
        listed(rows, |row| !paired_rows.contains(&row)),
        listed(columns, |column| partners[column].is_none())
    )
}

/// The first few of the `names` whose index `is_odd`.
fn listed(names: &[String], is_odd: impl Fn(usize) -> bool) -> String {
    const LISTED_NAMES: usize = 5;
    let mut odd = (0..names.len()).filter(|&at| is_odd(at));
    let mut shown: Vec<String> = odd
        .by_ref()
        .take(LISTED_NAMES)
        .map(|at| quoted(&names[at]))
        .collect();
    if odd.next().is_some() {
        shown.push("...".to_owned());
    }
    if shown.is_empty() {
        "none".to_owned()
    } else {
        shown.join(", ")
    }
}

/// Two of the distinct `names` that differ only as two typings of one name do.
pub(super) fn lookalikes<S: AsRef<str>>(names: &[S]) -> Option<[&str; 2]> {
    let mut seen = HashMap::with_capacity(names.len());
    names.iter().map(S::as_ref).find_map(|name| {
        seen.insert(outline(name), name)
            .map(|earlier| [earlier, name])
    })
}

/// `name` in lower case and ordinary width, with no spaces or final point, and `?` for an accented letter.
fn outline(name: &str) -> String {
    const FULL_WIDTH_SHIFT: u32 = 'Ａ' as u32 - 'A' as u32;
    let mut outline = String::new();
    for c in name
        .trim_end_matches('.')
        .chars()
        .flat_map(char::to_lowercase)
    {
        match c {
            '！'..='～' => outline.extend(char::from_u32(c as u32 - FULL_WIDTH_SHIFT)),
            'à'..='ž' => outline.push('?'),
            // An accent may also follow its letter as a character of its own.
            '\u{300}'..='\u{36f}' => {
                outline.pop();
                outline.push('?');
            }
            _ if c.is_whitespace() => {}
            _ => outline.push(c),
        }
    }
    outline
}

/// The names of the states: those of the rows, unless only the columns have telling ones.
pub(super) fn state_names(
    rows: Option<Vec<String>>,
    columns: Option<Vec<String>>,
) -> Option<Vec<String>> {
    let are_usable =
        |names: &Vec<String>| are_distinct(names) && names.iter().all(|name| !name.is_empty());
    let rows = rows.filter(are_usable);
    let columns = columns.filter(are_usable);

    match (rows, columns) {
        (Some(rows), Some(columns)) if are_placeholders(&rows) && !are_placeholders(&columns) => {
            Some(columns)
        }
        (Some(rows), _) => Some(rows),
        (None, columns) => columns,
    }
}
