//! The embedded font, DejaVu Sans: how wide a text is, and the part of the font that a figure uses.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId, RawFace, Tag};

pub(super) const FAMILY: &str = "DejaVu Sans";

static FACE: LazyLock<Option<Face<'static>>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).ok());

/// The width, in ems, that stands in for a character which the font lacks.
const MISSING_WIDTH: f64 = 0.6;

/// `character` as a figure shows it. XML forbids most control characters, and has no use for the others.
pub(super) fn visible(character: char) -> char {
    match character {
        '\t' | '\n' | '\r' => ' ',
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// Whether the font has no glyph for `character`.
pub(super) fn lacks(character: char) -> bool {
    advance(character).is_none()
}

/// The width of `text` at this font `size`.
pub(super) fn width(text: &str, size: f64) -> f64 {
    let ems: f64 = text
        .chars()
        .map(|character| advance(visible(character)).unwrap_or(MISSING_WIDTH))
        .sum();
    size * ems
}

/// `text` in lines that are at most `room` wide. They break between words, or inside one that is too long.
pub(super) fn wrap(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for character in text.chars().map(visible) {
        line.push(character);
        if width(line.trim_end(), size) > room && line.len() > character.len_utf8() {
            let last = line.len() - character.len_utf8();
            let rest = line.split_off(line.rfind(' ').map_or(last, |space| space + 1));
            lines.push(line.trim_end().to_owned());
            line = rest;
        }
    }
    lines.extend((!line.is_empty()).then_some(line));
    lines
}

/// The width of one character, in ems.
fn advance(character: char) -> Option<f64> {
    let face = FACE.as_ref()?;
    let units = face.glyph_hor_advance(face.glyph_index(character)?)?;
    Some(f64::from(units) / f64::from(face.units_per_em()))
}

/// A TrueType font with just these characters, some 10 kB.
///
/// `subsetter` is made for PDF, and leaves out two tables that browsers need. They are put back here.
pub(super) fn subset(characters: &BTreeSet<char>) -> Option<Vec<u8>> {
    let face = FACE.as_ref()?;

    let mut remapper = subsetter::GlyphRemapper::new();
    let mut glyphs = BTreeMap::new();
    for &character in characters {
        if let Some(GlyphId(glyph)) = face.glyph_index(character) {
            glyphs.insert(character, remapper.remap(glyph));
        }
    }

    let outlines = subsetter::subset(dejavu::sans::regular(), 0, &remapper).ok()?;
    let raw = RawFace::parse(&outlines, 0).ok()?;
    let mut tables: BTreeMap<Tag, &[u8]> = raw
        .table_records
        .into_iter()
        .filter_map(|record| Some((record.tag, raw.table(record.tag)?)))
        .collect();

    let cmap = character_map(&glyphs);
    let metrics_tag = Tag::from_bytes(b"OS/2");
    tables.insert(Tag::from_bytes(b"cmap"), &cmap);
    tables.insert(metrics_tag, face.raw_face().table(metrics_tag)?);
    Some(assemble(&tables))
}

/// The `cmap` table: one map, for Windows and all of Unicode, with a group for each character.
fn character_map(glyphs: &BTreeMap<char, u16>) -> Vec<u8> {
    let groups = glyphs.len() as u32;
    let mut words = vec![
        halves(0, 1),     // version, number of maps
        halves(3, 10),    // platform, encoding
        12,               // offset of the map
        halves(12, 0),    // its format, reserved
        16 + 12 * groups, // its length
        0,                // its language
        groups,
    ];
    for (&character, &glyph) in glyphs {
        let code = u32::from(character);
        words.extend([code, code, u32::from(glyph)]);
    }
    words.into_iter().flat_map(u32::to_be_bytes).collect()
}

/// Two fields of 16 bits as one word.
fn halves(first: u32, second: u32) -> u32 {
    (first << 16) | second
}

/// The file of a font with these tables: a directory, and then the tables at multiples of four bytes.
fn assemble(tables: &BTreeMap<Tag, &[u8]>) -> Vec<u8> {
    const HEADER_BYTES: u32 = 12;
    const RECORD_BYTES: u32 = 16;

    // The header has the version, and the format's hints for a binary search of the records.
    let count = tables.len() as u32;
    let entry_selector = count.ilog2();
    let search_range = RECORD_BYTES << entry_selector;
    let range_shift = RECORD_BYTES * count - search_range;
    let mut directory = vec![
        halves(1, 0),
        halves(count, search_range),
        halves(entry_selector, range_shift),
    ];

    let mut body = Vec::new();
    for (tag, table) in tables {
        let start = body.len();
        body.extend_from_slice(table);
        body.resize(body.len().next_multiple_of(4), 0);

        let offset = HEADER_BYTES + RECORD_BYTES * count + start as u32;
        directory.extend([
            tag.as_u32(),
            checksum(&body[start..]),
            offset,
            table.len() as u32,
        ]);
    }
    directory
        .into_iter()
        .flat_map(u32::to_be_bytes)
        .chain(body)
        .collect()
}

fn checksum(padded_table: &[u8]) -> u32 {
    let (words, _) = padded_table.as_chunks::<4>();
    words
        .iter()
        .copied()
        .map(u32::from_be_bytes)
        .fold(0, u32::wrapping_add)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subset_is_a_font_with_its_characters_and_no_others() {
        let bytes = subset(&"−y₂σ".chars().collect()).unwrap();
        let face = Face::parse(&bytes, 0).unwrap();

        for character in "−y₂σ".chars() {
            let glyph = face.glyph_index(character).unwrap();
            assert!(face.glyph_bounding_box(glyph).is_some());
        }
        assert_eq!(face.glyph_index('z'), None);
    }
}
