//! Files in and out. `docs/files.md` says what each format holds, and what the readers accept.
//!
//! Readers go by a file's contents. Its name counts only where it ends in `.mtx` or `.tra`. Writers take any [`std::io::Write`].
//!
//! ```
//! use hilbert_galton::formats::{self, MatrixFormat};
//! use hilbert_galton::{Board, Rates, matrix};
//!
//! let m = matrix::assemble(&Board::new(Rates::parse("harmonic", 5)?), matrix::Basis::States)?;
//! let mut bytes = Vec::new();
//! formats::write_matrix(&mut bytes, &m, MatrixFormat::MatrixMarket, None, &"harmonic, n = 5")?;
//! assert_eq!(formats::parse_matrix(&bytes)?, m);
//! # Ok::<(), hilbert_galton::Error>(())
//! ```

mod exchange;
mod guard;
mod read;
mod write;

use std::io::Read;
use std::path::Path;

use crate::matrix::{LabelledMatrix, UserMatrix};
pub use crate::reading::{ReadOptions, Reading, Skipped, SkippedKind};
#[doc(hidden)]
pub use exchange::snapshot::{restore, snapshot};
pub use read::from_cells::matrix_from_cells;
pub(crate) use read::from_cells::value_of;
#[doc(hidden)]
pub use read::labels::match_labels;
pub use write::basis::write_basis;
pub use write::latex::{write_polynomial, write_symbolic};
pub use write::law::{write_law_formulas, write_symbolic_law};
pub use write::matrix::{MatrixFormat, write_matrix};
pub use write::moves::write_moves;
pub use write::sweep_file::SweepFile;
pub use write::sweep_table::SweepTable;
pub use write::table::{Cell, Column, TableFormat, TableWriter};
pub use write::view::write_view;

use exchange::workbook::{self, Choice};
use exchange::{market, market_header, npy, npz};
use read::{matrix_table, pasted, points, rates, text, transitions};

use crate::error::{bail, quoted};
use crate::sweep::Axis;
use crate::{Error, Matrix, Recipe, Result};

/// Reads a real square matrix from a Matrix Market, `.npy`, `.npz`, `.tra` or table file, a workbook, a list of moves, or
/// text as MATLAB, NumPy, R, LaTeX and their like write it.
///
/// Linear in the file's size, and the whole file is in memory meanwhile.
pub fn read_matrix(path: impl AsRef<Path>) -> Result<Matrix> {
    Ok(load_matrix(path, &ReadOptions::default())?.content.matrix)
}

/// As [`read_matrix`], from a file's contents.
pub fn parse_matrix(bytes: &[u8]) -> Result<Matrix> {
    let reading = matrix_in(&text::unpack(bytes)?, "", &ReadOptions::default())?;
    Ok(reading.content.into_numbers()?.matrix)
}

/// As [`read_matrix`], with the labels, what was left out, and the close calls.
pub fn load_matrix(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Reading<LabelledMatrix>> {
    let path = path.as_ref();
    load_user_matrix(path, options)?
        .try_map(UserMatrix::into_numbers)
        .map_err(|error| error.at(path.display()))
}

/// As [`load_matrix`], for a file whose entries may be formulas in named parameters.
pub fn load_user_matrix(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Reading<UserMatrix>> {
    let path = path.as_ref();
    let name = path.to_string_lossy().to_lowercase();
    read(path, |bytes| matrix_in(bytes, &name, options))
}

/// As [`load_matrix`], from a stream such as standard input, or from bytes.
///
/// ```
/// use hilbert_galton::formats::{self, ReadOptions};
///
/// let moves = "from,to,rate\nup,down,1/3\ndown,up,2\n";
/// let chain = formats::load_matrix_from(moves.as_bytes(), &ReadOptions::default())?.content;
/// assert_eq!(chain.labels.unwrap(), ["up", "down"]);
/// assert_eq!(chain.matrix.get(1, 1), -2.0);
/// # Ok::<(), hilbert_galton::Error>(())
/// ```
pub fn load_matrix_from(
    stream: impl Read,
    options: &ReadOptions,
) -> Result<Reading<LabelledMatrix>> {
    load_user_matrix_from(stream, options)?.try_map(UserMatrix::into_numbers)
}

/// As [`load_user_matrix`], from a stream such as standard input, or from bytes.
pub fn load_user_matrix_from(
    mut stream: impl Read,
    options: &ReadOptions,
) -> Result<Reading<UserMatrix>> {
    let mut bytes = Vec::new();
    text::read_rest(&mut stream, &mut bytes)?;
    matrix_in(&text::unpack(&bytes)?, "", options)
}

/// Reads exact rates from one row, one column, `name,value` rows or a JSON array. Linear in the file's size.
pub fn read_rates(path: impl AsRef<Path>) -> Result<Recipe> {
    Ok(load_rates(path)?.content)
}

/// As [`read_rates`], with what was left out, and the close calls.
pub fn load_rates(path: impl AsRef<Path>) -> Result<Reading<Recipe>> {
    read(path.as_ref(), |bytes| in_table(bytes, rates::parse))
}

/// Reads the points of a sweep, one in each row. Without a header the columns are x0, x1, ….
///
/// Linear in the file's size. The axis keeps 8 bytes for each value.
pub fn read_points(path: impl AsRef<Path>) -> Result<Axis> {
    Ok(load_points(path)?.content)
}

/// As [`read_points`], with what was left out, and the close calls.
pub fn load_points(path: impl AsRef<Path>) -> Result<Reading<Axis>> {
    read(path.as_ref(), |bytes| {
        in_table(bytes, |text| points::parse(text, None))
    })
}

/// As [`load_points`], for a table whose header names some of these `parameters` of a matrix.
pub fn load_parameter_points(
    path: impl AsRef<Path>,
    parameters: &[String],
) -> Result<Reading<Axis>> {
    read(path.as_ref(), |bytes| {
        in_table(bytes, |text| points::parse(text, Some(parameters)))
    })
}

/// The matrix in `bytes`, from a file whose `name` is given in lower case, or is empty.
fn matrix_in(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Reading<UserMatrix>> {
    let reading = matrix_as_written(bytes, name.trim_end_matches(".gz"), options)?;
    if options.normalize {
        reading.normalized(options.by)
    } else {
        Ok(reading)
    }
}

/// The start of `bytes` shows their format.
fn matrix_as_written(
    bytes: &[u8],
    name: &str,
    options: &ReadOptions,
) -> Result<Reading<UserMatrix>> {
    let choice = match &options.sheet {
        Some(name) => Choice::Named(name),
        None => Choice::WithNumbers {
            remedy: "give --sheet NAME",
        },
    };
    if let Some(table) = workbook::table(bytes, choice)? {
        in_sheet(table, |text| matrix_table::parse(text, options))
    } else if options.sheet.is_some() {
        bail!(
            Input,
            "only a workbook has sheets, and this file is not one; leave --sheet out"
        )
    } else if bytes.starts_with(npy::MAGIC) {
        Ok(of_numbers(npy::Array::parse(bytes)?.into_matrix()?))
    } else if bytes.starts_with(text::ZIP_MAGIC) {
        Ok(of_numbers(npz::parse(bytes)?))
    } else {
        matrix_in_text(&text::decode(bytes)?, name, options)
    }
}

fn matrix_in_text(text: &str, name: &str, options: &ReadOptions) -> Result<Reading<UserMatrix>> {
    // Without their first lines, these two could pass for tables with three columns. So their names count too.
    if name.ends_with(".mtx") || market_header::has_banner(text) {
        return Ok(of_numbers(market::parse(text)?));
    }
    if name.ends_with(".tra") || transitions::is_declared(text)? {
        return transitions::parse(text);
    }
    match pasted::parse(text, options) {
        Err(Error::Input(_)) if transitions::is_counted(text) => transitions::parse(text),
        outcome => outcome,
    }
}

/// The text in `bytes`, or the one sheet with numbers of a workbook, through `parse`.
fn in_table<T>(bytes: &[u8], parse: impl FnOnce(&str) -> Result<Reading<T>>) -> Result<Reading<T>> {
    let remedy = "save the one that is meant alone";
    match workbook::table(bytes, Choice::WithNumbers { remedy })? {
        Some(table) => in_sheet(table, parse),
        None => parse(&text::decode(bytes)?),
    }
}

/// A sheet through `parse`, with its name added to the reading or to an error.
fn in_sheet<T>(
    table: workbook::Table,
    parse: impl FnOnce(&str) -> Result<Reading<T>>,
) -> Result<Reading<T>> {
    let place = format!("sheet {}", quoted(&table.name));
    let mut reading = parse(&table.text).map_err(|error| error.at(place))?;
    reading.sheet = Some(table.name);
    Ok(reading)
}

fn of_numbers(matrix: Matrix) -> Reading<UserMatrix> {
    Reading::whole(UserMatrix::Numbers(matrix.into()))
}

/// The file at `path`, unpacked if it is gzip, through `parse`, with the path added to an error.
fn read<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<Reading<T>>) -> Result<Reading<T>> {
    let mut reading = text::read_bytes(path)
        .and_then(|bytes| parse(&text::unpack(&bytes)?))
        .map_err(|error| error.at(path.display()))?;
    reading.source = Some(path.display().to_string());
    Ok(reading)
}
