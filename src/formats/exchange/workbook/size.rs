//! Holding a workbook to the limits on size and memory, before calamine unpacks it.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::sheet::damaged;
use crate::formats::read::text::check_size;
use crate::{Result, memory};

const WORK: &str = "the workbook";
/// About the memory that calamine takes for a byte of XML.
const BYTES_PER_BYTE: f64 = 4.0;
/// The same for a cell of an `.ods`: its value and its formula, as they are read, laid out and handed over.
const BYTES_PER_CELL: f64 = 170.0;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Refuses members that are too large together, or larger than the directory says.
pub(super) fn check_unpacked(archive: &mut Archive<'_>) -> Result<()> {
    let mut total: u64 = 0;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let size = member.size();
        total = total.saturating_add(size);
        check_size(total)?;
        memory::require(BYTES_PER_BYTE * total as f64, WORK)?;

        if io::copy(&mut member.take(size + 1), &mut io::sink()).map_err(damaged)? > size {
            return Err(damaged("a part is longer than the directory says"));
        }
    }
    Ok(())
}

/// Refuses an `.ods` whose rows and cells repeat past the memory at hand. `content` is the index of its XML.
pub(super) fn check_repeats(archive: &mut Archive<'_>, content: usize) -> Result<()> {
    let mut xml = String::new();
    let mut member = archive.by_index(content).map_err(damaged)?;
    member.read_to_string(&mut xml).map_err(damaged)?;
    let bytes: f64 = xml.split("</table:table>").map(table_bytes).sum();
    memory::require(bytes, WORK)
}

/// The memory for the table in `xml`: the rectangle up to its last filled row and column, and each copy of a text.
fn table_bytes(xml: &str) -> f64 {
    let mut height = 0.0;
    let mut width: f64 = 0.0;
    let mut texts = 0.0;

    let mut rows = 0.0;
    for row in xml.split("<table:table-row").skip(1) {
        let row_repeats = repeats(row, "number-rows-repeated");
        rows += row_repeats;

        let mut columns = 0.0;
        for cell in cells(row) {
            let cell_repeats = repeats(cell, "number-columns-repeated");
            columns += cell_repeats;
            if cell.contains("office:") || cell.contains("table:formula") {
                height = rows;
                width = width.max(columns);
                texts += row_repeats * cell_repeats * cell.len() as f64;
            }
        }
    }
    BYTES_PER_CELL * height * width + texts
}

/// The XML of each cell of a `row`, from its attributes on. A merged cell covers others, which count too.
fn cells(row: &str) -> impl Iterator<Item = &str> {
    let own = row.split("</table:table-row>").next().unwrap_or(row);
    own.split("<table:table-cell")
        .flat_map(|cell| cell.split("<table:covered-table-cell"))
        .skip(1)
}

/// The value of this `attribute` of the element whose rest is `xml`, or else 1.
fn repeats(xml: &str, attribute: &str) -> f64 {
    let tag = xml.split('<').next().unwrap_or(xml);
    let value = tag
        .split_once(attribute)
        .and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    value
        .and_then(|value| value.parse::<u64>().ok())
        .unwrap_or(1) as f64
}
