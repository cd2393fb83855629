//! Matching the names of a matrix's columns with those of its rows.

use std::collections::{HashMap, HashSet};

use super::cell::are_placeholders;
use crate::Result;
use crate::error::{bail, quoted};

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

/// `name` without what differs between a header and a label for the same state: the case, the
/// punctuation that R turns into points, its X before a digit, and a first word "from" or "to".
fn essence(name: &str) -> String {
    let name = name.to_lowercase();
    let mut words: Vec<&str> = name.split(|c: char| !c.is_alphanumeric()).collect();
    if let ["from" | "to", _, ..] = words[..] {
        words.remove(0);
    }
    let joined = words.concat();
    match joined.strip_prefix('x') {
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => rest.to_owned(),
        _ => joined,
    }
}

/// The place of each column, so that columns come in the order of the rows with their names.
///
/// Where the names do not pair off, the columns stay, and a note tells if that looks wrong.
pub(super) fn column_places(
    rows: &[String],
    columns: &[String],
    notes: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let unmoved: Vec<usize> = (0..columns.len()).collect();
    if rows == columns {
        return Ok(unmoved);
    }
    if let Some(places) = pairing(rows, columns) {
        return Ok(places);
    }
    if are_same_set(rows, columns) {
        bail!(
            Input,
            "the rows and the columns have the same labels in different orders, and some label twice; sort them alike"
        );
    }

    let row_essences: Vec<String> = rows.iter().map(|name| essence(name)).collect();
    let column_essences: Vec<String> = columns.iter().map(|name| essence(name)).collect();
    if let Some(places) = pairing(&row_essences, &column_essences) {
        if places != unmoved {
            notes.push("the columns were put in the order of the rows, whose labels are the same but for their spelling".to_owned());
        }
        return Ok(places);
    }

    let row_names: HashSet<&String> = rows.iter().collect();
    let is_misplaced = |at: &usize| columns[*at] != rows[*at] && row_names.contains(&columns[*at]);
    if let Some(at) = (0..columns.len()).find(is_misplaced)
        && !are_placeholders(columns)
    {
        notes.push(format!(
            "the column {} is not in the place of the row of that name; the columns were left as they are, because other labels differ",
            quoted(&columns[at])
        ));
    }
    Ok(unmoved)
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
