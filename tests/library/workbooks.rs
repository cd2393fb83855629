//! Workbooks, built here from the least XML that each format needs.

use hilbert_galton::formats::{self, ReadOptions, Reading};
use hilbert_galton::matrix::LabelledMatrix;
use hilbert_galton::{Error, Result};

use crate::archives::zip;
use crate::tables::with_file;
use crate::{assert_refused, of_rows};

/// A sheet's name, and its rows with bars between their cells.
type Sheet<'a> = (&'a str, &'a [&'a str]);

const WEATHER: Sheet<'static> = (
    "Weather",
    &[
        "A title, with a comma",
        "",
        "||rain|\"sun\"",
        "|\"sun\"|0.1|0.9",
        "|rain|2/3|1/3",
    ],
);
const NOTES: Sheet<'static> = ("Notes", &["From a textbook"]);
const COUNTS: Sheet<'static> = ("Counts", &["1|2", "3|4"]);

fn excel_sheet(rows: &[&str]) -> String {
    let mut xml = "<worksheet><sheetData>".to_owned();
    for (row, cells) in (1..).zip(rows) {
        xml += &format!("<row r='{row}'>");
        for (column, cell) in ('A'..).zip(cells.split('|')) {
            xml += &match cell {
                "" => String::new(),
                "#DIV/0!" => format!("<c r='{column}{row}' t='e'><v>{cell}</v></c>"),
                _ if cell.parse::<f64>().is_ok() => {
                    format!("<c r='{column}{row}'><v>{cell}</v></c>")
                }
                _ => format!("<c r='{column}{row}' t='inlineStr'><is><t>{cell}</t></is></c>"),
            };
        }
        xml += "</row>";
    }
    xml + "</sheetData></worksheet>"
}

/// The workbook with these names and XML of its sheets.
fn excel_of(sheets: &[(&str, String)]) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let paths: Vec<String> = (0..sheets.len())
        .map(|k| format!("xl/worksheets/{k}.xml"))
        .collect();
    let mut list = String::new();
    let mut links = String::new();
    let mut members = Vec::new();
    for (k, (name, xml)) in sheets.iter().enumerate() {
        list += &format!("<sheet name='{name}' r:id='s{k}'/>");
        links += &format!(
            "<Relationship Id='s{k}' Type='{TYPES}/worksheet' Target='worksheets/{k}.xml'/>"
        );
        members.push((paths[k].as_str(), xml.clone().into_bytes()));
    }

    let root =
        format!("<Relationship Id='w' Type='{TYPES}/officeDocument' Target='xl/workbook.xml'/>");
    let parts = [
        ("[Content_Types].xml", "<Types/>".to_owned()),
        (
            "_rels/.rels",
            format!("<Relationships>{root}</Relationships>"),
        ),
        (
            "xl/workbook.xml",
            format!("<workbook xmlns:r='{TYPES}'><sheets>{list}</sheets></workbook>"),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            format!("<Relationships>{links}</Relationships>"),
        ),
    ];
    members.extend(parts.map(|(name, xml)| (name, xml.into_bytes())));
    zip(&members)
}

fn excel(sheets: &[Sheet<'_>]) -> Vec<u8> {
    let with_xml = |&(name, rows)| (name, excel_sheet(rows));
    excel_of(&sheets.iter().map(with_xml).collect::<Vec<_>>())
}

fn open_document_content(sheets: &[Sheet<'_>]) -> String {
    let mut xml = "<office:document-content>".to_owned();
    for (name, rows) in sheets {
        xml += &format!("<table:table table:name='{name}'>");
        for cells in *rows {
            xml += "<table:table-row>";
            for cell in cells.split('|') {
                xml += &match cell {
                    "" => "<table:table-cell/>".to_owned(),
                    _ if cell.parse::<f64>().is_ok() => format!(
                        "<table:table-cell office:value-type='float' office:value='{cell}'/>"
                    ),
                    _ => format!(
                        "<table:table-cell office:value-type='string'><text:p>{cell}</text:p></table:table-cell>"
                    ),
                };
            }
            // A spreadsheet fills up its rows and its sheets so.
            xml += "<table:table-cell table:number-columns-repeated='16000'/></table:table-row>";
        }
        xml += "<table:table-row table:number-rows-repeated='1000000'><table:table-cell/></table:table-row></table:table>";
    }
    xml + "</office:document-content>"
}

fn open_document_of(content: &str) -> Vec<u8> {
    zip(&[
        (
            "mimetype",
            b"application/vnd.oasis.opendocument.spreadsheet".into(),
        ),
        ("META-INF/manifest.xml", b"<manifest:manifest/>".into()),
        ("content.xml", content.into()),
    ])
}

fn open_document(sheets: &[Sheet<'_>]) -> Vec<u8> {
    open_document_of(&open_document_content(sheets))
}

fn load(bytes: &[u8], sheet: Option<&str>) -> Result<Reading<LabelledMatrix>> {
    let mut options = ReadOptions::default();
    options.sheet = sheet.map(String::from);
    formats::load_matrix_from(bytes, &options)
}

#[test]
fn the_sheet_with_numbers_is_read_as_a_table() {
    for workbook in [excel, open_document] {
        let reading = load(&workbook(&[NOTES, WEATHER, ("Empty", &[])]), None).unwrap();
        let expected = of_rows([[0.9, 0.1], [1.0 / 3.0, 2.0 / 3.0]], 1.0);
        assert_eq!(reading.content.matrix, expected);
        assert_eq!(reading.content.labels.unwrap(), ["\"sun\"", "rain"]);
        assert_eq!(reading.sheet.unwrap(), "Weather");
        assert_eq!(reading.skipped[1].line, 3);

        let moves = workbook(&[("Moves", &["from|to|rate", "#1|b, c|2", "b, c|#1|3"])]);
        let expected = of_rows([[-2.0, 3.0], [2.0, -3.0]], 1.0);
        assert_eq!(load(&moves, None).unwrap().content.matrix, expected);

        let rates = workbook(&[("Rates", &["name|value", "x1|2", "x0|0.5"])]);
        let recipe = with_file(&rates, |path| formats::read_rates(path)).unwrap();
        assert_eq!(recipe.to_string(), "1/2,2");
    }
}

#[test]
fn of_several_sheets_one_must_be_named() {
    for workbook in [excel, open_document] {
        let bytes = workbook(&[WEATHER, NOTES, COUNTS]);
        assert_refused(load(&bytes, None), "'Weather', 'Counts'; give --sheet");
        assert_refused(
            load(&bytes, Some("Count")),
            "it has 'Weather', 'Notes', 'Counts'",
        );
        let counts = load(&bytes, Some("Counts")).unwrap().content.matrix;
        assert_eq!(counts, of_rows([[1.0, 2.0], [3.0, 4.0]], 1.0));
    }
    assert_refused(load(b"1,2\n3,4\n", Some("Counts")), "leave --sheet out");
}

#[test]
fn a_bad_cell_is_named_by_its_sheet_row_and_column() {
    let with = |row: &str| load(&excel(&[("P", &["", "1|2|3", row, "7|8|9"])]), None);
    assert_refused(
        with("4|#DIV/0!|6"),
        "sheet 'P': line 3, column 2: '#DIV/0!'",
    );
    assert_refused(with("4||6"), "line 3, column 2: the cell is empty");
}

#[test]
fn cells_that_repeat_past_all_memory_are_refused_unread() {
    let row = "<table:table-row table:number-rows-repeated='1000000'>\
        <table:table-cell table:number-columns-repeated='16000' office:value-type='float' office:value='1'/>\
        </table:table-row>";
    let bytes = open_document_of(&format!("<table:table table:name='a'>{row}</table:table>"));
    assert!(matches!(load(&bytes, None), Err(Error::Limit(_))));
}

#[test]
fn a_sheet_that_is_cut_short_is_refused_or_whole() {
    let whole = load(&excel(&[COUNTS]), None).unwrap().content.matrix;
    let sheet = excel_sheet(COUNTS.1);
    let content = open_document_content(&[COUNTS]);
    let cut_sheets = (0..sheet.len()).map(|end| excel_of(&[("a", sheet[..end].to_owned())]));
    let cut_contents = (0..content.len()).map(|end| open_document_of(&content[..end]));

    let mut refused = 0;
    for bytes in cut_sheets.chain(cut_contents) {
        match load(&bytes, None) {
            Ok(reading) => assert_eq!(reading.content.matrix, whole),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > sheet.len());
}
