//! Workbooks, `.xlsx` and `.ods`. calamine reads a sheet, and it goes on to the table reader as text.

mod sheet;
mod size;

use std::io::Cursor;

use calamine::{Data, Ods, Reader, Xlsx, XlsxError};
use zip::ZipArchive;

use crate::Result;
use crate::error::{bail, quoted};
use crate::formats::read::text::ZIP_MAGIC;
use sheet::{Sheet, damaged};

/// The member by which each kind is known.
const EXCEL_MEMBER: &str = "[Content_Types].xml";
const OPEN_DOCUMENT_MEMBER: &str = "content.xml";

/// The sheet that was read.
pub(crate) struct Table {
    pub(crate) name: String,
    /// A line for each of its rows, with tabs between the cells.
    pub(crate) text: String,
}

/// Which sheet to read.
#[derive(Clone, Copy)]
pub(crate) enum Choice<'a> {
    Named(&'a str),
    /// The one with numbers. The user is told this `remedy` if there are several.
    WithNumbers {
        remedy: &'a str,
    },
}

/// The chosen sheet, or `None` if `bytes` are no workbook.
pub(crate) fn table(bytes: &[u8], choice: Choice<'_>) -> Result<Option<Table>> {
    let archive = bytes
        .starts_with(ZIP_MAGIC)
        .then(|| ZipArchive::new(Cursor::new(bytes)));
    let Some(Ok(mut archive)) = archive else {
        return Ok(None);
    };

    let mut sheets = if archive.index_for_name(EXCEL_MEMBER).is_some() {
        size::check_unpacked(&mut archive)?;
        excel_sheets(bytes, choice)?
    } else if let Some(content) = archive.index_for_name(OPEN_DOCUMENT_MEMBER) {
        size::check_unpacked(&mut archive)?;
        size::check_repeats(&mut archive, content)?;
        open_document_sheets(bytes, choice)?
    } else {
        return Ok(None);
    };

    sheets.retain(|sheet| !sheet.text.is_empty());
    // A matrix of parameters has no number at all.
    if sheets.iter().any(|sheet| sheet.has_numbers) {
        sheets.retain(|sheet| sheet.has_numbers);
    }
    if let (Choice::WithNumbers { remedy }, [_, _, ..]) = (choice, &sheets[..]) {
        let names = listed(sheets.iter().map(|sheet| &sheet.name));
        bail!(
            Input,
            "the workbook has several sheets that could be meant: {names}; {remedy}"
        );
    }
    match sheets.pop() {
        Some(Sheet { name, text, .. }) => Ok(Some(Table { name, text })),
        None => bail!(
            Input,
            "the sheet is empty; if it has formulas, open it in a spreadsheet and save their values"
        ),
    }
}

/// Those among the `names` of all sheets that have to be read.
fn wanted(names: Vec<String>, choice: Choice<'_>) -> Result<Vec<String>> {
    match choice {
        Choice::WithNumbers { .. } => Ok(names),
        Choice::Named(name) if names.iter().any(|own| own == name) => Ok(vec![name.to_owned()]),
        Choice::Named(name) => bail!(
            Input,
            "the workbook has no sheet {}; it has {}",
            quoted(name),
            listed(names.iter())
        ),
    }
}

fn listed<'a>(mut names: impl Iterator<Item = &'a String>) -> String {
    const LISTED_SHEETS: usize = 20;
    let mut shown: Vec<String> = names
        .by_ref()
        .take(LISTED_SHEETS)
        .map(|name| quoted(name))
        .collect();
    shown.extend(names.next().map(|_| "...".to_owned()));
    shown.join(", ")
}

/// Cell by cell, as one cell in a far corner would make the whole rectangle huge.
fn excel_sheets(bytes: &[u8], choice: Choice<'_>) -> Result<Vec<Sheet>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = Vec::new();
    for name in wanted(workbook.sheet_names(), choice)? {
        let mut cells = match workbook.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            outcome => outcome.map_err(damaged)?,
        };
        let mut sheet = Sheet::new(name);
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            sheet.push(
                row as usize,
                column as usize,
                &Data::from(cell.get_value().clone()),
            )?;
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn open_document_sheets(bytes: &[u8], choice: Choice<'_>) -> Result<Vec<Sheet>> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = Vec::new();
    for name in wanted(workbook.sheet_names(), choice)? {
        let range = workbook.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut sheet = Sheet::new(name);
        for (row, column, value) in range.used_cells() {
            sheet.push(top as usize + row, left as usize + column, value)?;
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}
