//! SciPy's sparse `.npz` format: a zip of `.npy` arrays.

use std::io::{Cursor, Read, Write};

use bytemuck::cast_slice;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::npy::{Array, Kind, header};
use crate::error::{bail, quoted};
use crate::formats::read::text::check_size;
use crate::matrix::Coordinates;
use crate::{Error, Matrix, Result, memory};

/// Deflate shrinks nothing by more than this factor, so a larger size in the directory is a lie.
const BEST_COMPRESSION: u64 = 1100;
/// The bytes from which an array needs the 64-bit extension of zip.
const LARGE_MEMBER: usize = 1 << 31;

/// Writes what `scipy.sparse.load_npz` reads as a `csc_array`, with `about` as one more array.
pub(crate) fn write(
    out: &mut dyn Write,
    matrix: &Matrix,
    columns: usize,
    about: &str,
) -> std::io::Result<()> {
    let mut archive = ZipWriter::new_stream(out);
    let mut add = |name: &str, element: &str, shape: &[u64], data: &[u8]| {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .large_file(data.len() >= LARGE_MEMBER);
        archive.start_file(format!("{name}.npy"), options)?;
        archive.write_all(&header(element, shape, false))?;
        archive.write_all(data)
    };

    let byte_order = if cfg!(target_endian = "big") {
        '>'
    } else {
        '<'
    };
    let float64 = format!("{byte_order}f8");
    let int32 = format!("{byte_order}i4");
    let int64 = format!("{byte_order}i8");
    let order = matrix.order() as u64;
    let entries = matrix.nonzeros() as u64;

    add("data", &float64, &[entries], cast_slice(&matrix.values))?;
    add("indices", &int32, &[entries], cast_slice(&matrix.rows))?;
    let offsets = &matrix.offsets[..=columns];
    add(
        "indptr",
        &int32,
        &[offsets.len() as u64],
        cast_slice(offsets),
    )?;
    add("shape", &int64, &[2], cast_slice(&[order, columns as u64]))?;
    add("format", "|S3", &[], b"csc")?;
    add("_is_array", "|b1", &[], &[1])?;
    add(
        "inputs",
        &format!("|S{}", about.len()),
        &[],
        about.as_bytes(),
    )?;

    archive.finish()?;
    Ok(())
}

/// An `.npz` file that is being read, and its `size` in bytes.
struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    size: u64,
}

/// The row and the column of each entry.
#[derive(Default)]
struct Places {
    rows: Vec<u32>,
    columns: Vec<u32>,
}

/// The entries of a layout that does not list them one by one.
#[derive(Default)]
struct Selection {
    places: Places,
    /// The index of each among the elements of the array `data`.
    elements: Vec<usize>,
}

impl Selection {
    fn push(&mut self, row: usize, column: usize, element: usize) {
        self.places.rows.push(row as u32);
        self.places.columns.push(column as u32);
        self.elements.push(element);
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Input(format!(
        "this is no whole .npz file or workbook ({cause}); save it again, a sparse matrix with scipy.sparse.save_npz"
    ))
}

impl Archive<'_> {
    fn has(&self, name: &str) -> bool {
        self.zip.index_for_name(&format!("{name}.npy")).is_some()
    }

    fn member(&mut self, name: &str) -> Result<Vec<u8>> {
        let index = self
            .zip
            .index_for_name(&format!("{name}.npy"))
            .ok_or_else(|| damaged(format_args!("it has no array '{name}'")))?;
        self.member_at(index)
    }

    fn member_at(&mut self, index: usize) -> Result<Vec<u8>> {
        let mut member = self.zip.by_index(index).map_err(damaged)?;
        if member.size() / BEST_COMPRESSION > self.size {
            return Err(damaged("an array is larger than the file can hold"));
        }
        check_size(member.size())?;

        let mut bytes = memory::zeroed(member.size() as usize, "unpacking the file")?;
        member.read_exact(&mut bytes).map_err(damaged)?;
        // Reading at the end is what checks the checksum.
        if member.read(&mut [0]).map_err(damaged)? > 0 {
            return Err(damaged("an array is longer than the directory says"));
        }
        Ok(bytes)
    }

    /// Refuses a zip that is not one matrix, and says what it is.
    fn check_contents(&self) -> Result<()> {
        const LISTED_ARRAYS: usize = 8;
        let members: Vec<String> = (0..self.zip.len())
            .filter_map(|index| Some(self.zip.name_for_index(index)?.ok()?.into_owned()))
            .collect();
        let arrays: Vec<String> = members
            .iter()
            .filter_map(|name| name.strip_suffix(".npy"))
            .map(quoted)
            .take(LISTED_ARRAYS)
            .collect();
        if arrays.is_empty() {
            bail!(
                Input,
                "this is a zip archive with no NumPy array; unpack it first"
            );
        }
        if arrays.len() > 1 && !self.has("format") {
            bail!(
                Input,
                "the file holds several arrays, such as {}; save the matrix alone, with numpy.save",
                arrays.join(", ")
            );
        }
        Ok(())
    }

    /// The name of the sparse layout, such as `csc`.
    fn layout(&mut self) -> Result<String> {
        let bytes = self.member("format")?;
        let letters = Array::parse(&bytes)?.data.iter().take(256);
        Ok(letters
            .filter(|&&byte| byte != 0)
            .map(|&byte| byte as char)
            .collect())
    }

    /// The array `name`, as whole numbers below `bound`.
    fn indices(&mut self, name: &str, bound: u64) -> Result<Vec<u32>> {
        let bytes = self.member(name)?;
        let array = Array::parse(&bytes)?;
        indices_in(&array, array.len(), name, bound)
    }

    /// The line of each entry in a compressed layout, and its index within that line, below `bound`.
    ///
    /// `data` has `room` for so many entries. As in SciPy, what follows the last offset is spare, and may hold anything.
    fn compressed(&mut self, lines: u64, bound: u64, room: usize) -> Result<(Vec<u32>, Vec<u32>)> {
        let lines = self.expanded_offsets(lines, room)?;
        let bytes = self.member("indices")?;
        let array = Array::parse(&bytes)?;
        if array.len() != room {
            return Err(damaged("its arrays differ in length"));
        }
        let indices = indices_in(&array, lines.len(), "indices", bound)?;
        Ok((lines, indices))
    }

    /// The line of each of at most so many `entries`, from the offsets at which the lines start.
    fn expanded_offsets(&mut self, order: u64, entries: usize) -> Result<Vec<u32>> {
        let offsets = self.indices("indptr", entries as u64 + 1)?;
        if offsets.len() as u64 != order + 1 || offsets[0] != 0 || !offsets.is_sorted() {
            return Err(damaged("'indptr' does not rise from 0 over the order"));
        }

        let mut lines = Vec::with_capacity(entries);
        for (line, &end) in (0..).zip(&offsets[1..]) {
            lines.resize(end as usize, line);
        }
        Ok(lines)
    }

    fn places(&mut self, layout: &str, order: u64, entries: usize) -> Result<Places> {
        let places = match layout {
            "csc" => {
                let (columns, rows) = self.compressed(order, order, entries)?;
                return Ok(Places { rows, columns });
            }
            "csr" => {
                let (rows, columns) = self.compressed(order, order, entries)?;
                return Ok(Places { rows, columns });
            }
            "coo" if self.has("coords") => self.coords(order)?,
            "coo" => Places {
                rows: self.indices("row", order)?,
                columns: self.indices("col", order)?,
            },
            _ => bail!(
                Input,
                "the sparse layout {} is not supported; convert the matrix with tocsc()",
                quoted(layout)
            ),
        };
        if places.rows.len() != entries || places.columns.len() != entries {
            return Err(damaged("its arrays differ in length"));
        }
        Ok(places)
    }

    /// The layout dia: element (k, j) of `data` is in column j, `offsets[k]` places above the diagonal.
    fn diagonals(&mut self, order: usize, data: &Array<'_>) -> Result<Selection> {
        let bytes = self.member("offsets")?;
        let offsets = Array::parse(&bytes)?;
        let length = match data.shape[..] {
            [count, length] if count == offsets.len() as u64 && offsets.holds_integers() => length,
            _ => return Err(damaged("'offsets' does not fit 'data'")),
        };

        let mut selection = Selection::default();
        for diagonal in 0..offsets.len() {
            for column in 0..order.min(length as usize) {
                let row = column as f64 - offsets.get(diagonal);
                if (0.0..order as f64).contains(&row) {
                    selection.push(row as usize, column, data.position([diagonal, column]));
                }
            }
        }
        Ok(selection)
    }

    /// The layout bsr, which is csr with a dense block for each entry.
    fn blocks(&mut self, order: usize, data: &Array<'_>) -> Result<Selection> {
        let divides = |length: u64| (order as u64).is_multiple_of(length);
        let [count, height, width] = match data.shape[..] {
            [count, height, width] if divides(height) && divides(width) => {
                [count, height, width].map(|length| length as usize)
            }
            _ => return Err(damaged("its blocks do not tile the matrix")),
        };
        let (block_rows, block_columns) =
            self.compressed((order / height) as u64, (order / width) as u64, count)?;

        let mut selection = Selection::default();
        for block in 0..block_rows.len() {
            let top = block_rows[block] as usize * height;
            let left = block_columns[block] as usize * width;
            for row in 0..height {
                for column in 0..width {
                    let element = data.position([block, row, column]);
                    selection.push(top + row, left + column, element);
                }
            }
        }
        Ok(selection)
    }

    /// The array `coords`, whose first row holds the rows of the entries, and its second their columns.
    fn coords(&mut self, order: u64) -> Result<Places> {
        let bytes = self.member("coords")?;
        let array = Array::parse(&bytes)?;
        if !matches!(array.shape[..], [2, _]) {
            return Err(damaged("'coords' has not two rows"));
        }

        let mut indices = indices_in(&array, array.len(), "coords", order)?;
        if array.by_columns {
            let (rows, columns) = indices
                .chunks_exact(2)
                .map(|pair| (pair[0], pair[1]))
                .unzip();
            return Ok(Places { rows, columns });
        }
        let columns = indices.split_off(indices.len() / 2);
        Ok(Places {
            rows: indices,
            columns,
        })
    }
}

/// The first `count` elements of the array `name` in the order of the file, as whole numbers below `bound`.
fn indices_in(array: &Array<'_>, count: usize, name: &str, bound: u64) -> Result<Vec<u32>> {
    memory::require(8.0 * count as f64, "the indices of the file")?;
    let valid = 0.0..bound.min(1 << 32) as f64;
    let index = |at: usize| {
        let value = array.get(at);
        if value.fract() == 0.0 && valid.contains(&value) {
            Ok(value as u32)
        } else {
            Err(damaged(format_args!(
                "'{name}' holds {value}, which is no index below {bound}"
            )))
        }
    };
    (0..count).map(index).collect()
}

/// Reads a sparse matrix in the layouts csc, csr, coo, dia and bsr, or the one dense array of the file.
pub(crate) fn parse(bytes: &[u8]) -> Result<Matrix> {
    let mut archive = Archive {
        zip: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?,
        size: bytes.len() as u64,
    };
    archive.check_contents()?;
    if archive.zip.len() == 1 {
        return Array::parse(&archive.member_at(0)?)?.into_matrix();
    }

    let layout = archive.layout()?;
    let [height, width] = archive.indices("shape", u64::MAX)?[..] else {
        return Err(damaged("its shape has not two dimensions"));
    };
    Matrix::check_shape(height.into(), width.into())?;

    let data = archive.member("data")?;
    let data = Array::parse(&data)?;
    memory::require(48.0 * data.len() as f64, "the entries of the file")?;
    let selection = match layout.as_str() {
        "dia" => Some(archive.diagonals(height as usize, &data)?),
        "bsr" => Some(archive.blocks(height as usize, &data)?),
        _ => None,
    };
    let (Places { rows, columns }, elements) = match selection {
        Some(Selection { places, elements }) => (places, Some(elements)),
        None => (archive.places(&layout, height.into(), data.len())?, None),
    };

    let count = rows.len();
    let element = |at: usize| elements.as_ref().map_or(at, |elements| elements[at]);

    let entries = if data.holds_integers() {
        let mut entries = Coordinates::zeroed(count)?;
        for at in 0..count {
            entries.set(at, rows[at], columns[at], data.integer(element(at)))?;
        }
        entries
    } else {
        let values = (0..count).map(|at| data.entry(element(at))).collect();
        Coordinates {
            columns,
            rows,
            values,
            ..Coordinates::default()
        }
    };

    let mut matrix = entries.into_matrix(height as usize)?;
    if data.kind == Kind::Boolean {
        // The sum of truth values is their "or".
        matrix.values.fill(1.0);
    }
    Ok(data.with_precision(matrix))
}
