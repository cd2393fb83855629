//! The pieces of the report's page. Every number is read from the JSON, and carries its place there.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;

use super::Report;
use crate::analysis::Answer;
use crate::table::shown::Shown;
use crate::text::{self, escape_html};

/// Values under keys that end so are measures of error, and get four digits. Other numbers get twelve.
const ERROR_KEYS: [&str; 4] = ["error", "norm", "residual", "bound"];
/// A table shows at most so many rows. The JSON has them all.
const MOST_ROWS: usize = 40;

/// `-y_2` with a minus sign and a subscript, and `^3` as a superscript.
pub(super) fn typeset(formula: &str) -> String {
    let mut html = String::new();
    let mut closing_tag = "";
    for c in escape_html(formula).replace(" + ", "&nbsp;+&nbsp;").chars() {
        if !c.is_ascii_digit() {
            html += std::mem::take(&mut closing_tag);
        }
        match c {
            '_' => {
                html += "<sub>";
                closing_tag = "</sub>";
            }
            '^' => {
                html += "<sup>";
                closing_tag = "</sup>";
            }
            '-' => html.push('−'),
            _ => html.push(c),
        }
    }
    html + closing_tag
}

pub(super) fn commands(lines: &[String]) -> String {
    format!("<pre>{}</pre>", escape_html(&lines.join("\n")))
}

pub(super) fn paragraph(html: &str) -> String {
    format!("<p>{html}</p>\n")
}

/// The `header` and each of the `rows` are runs of cells.
pub(super) fn table(header: &str, rows: &[String]) -> String {
    let rows: String = rows.iter().map(|row| format!("<tr>{row}</tr>\n")).collect();
    format!("<div class=\"wide\"><table>\n<thead><tr>{header}</tr></thead>\n{rows}</table></div>\n")
}

/// A report, and its JSON.
pub(super) struct Page<'a> {
    pub report: &'a Answer<Report>,
    json: Value,
}

impl<'a> Page<'a> {
    pub fn of(report: &'a Answer<Report>) -> Self {
        let json = serde_json::to_value(report).unwrap_or_default();
        Self { report, json }
    }

    pub fn at(&self, pointer: &str) -> &Value {
        self.json.pointer(pointer).unwrap_or(&Value::Null)
    }

    pub fn has(&self, pointer: &str) -> bool {
        !self.at(pointer).is_null()
    }

    pub fn text(&self, pointer: &str) -> &str {
        self.at(pointer).as_str().unwrap_or_default()
    }

    /// The value at `pointer`, marked with that place.
    pub fn value(&self, pointer: &str) -> String {
        let is_error = ERROR_KEYS.iter().any(|key| pointer.ends_with(key));
        let shown = match self.at(pointer) {
            Value::Number(number) => match (number.as_u64(), number.as_f64().unwrap_or(0.0)) {
                (Some(count), _) => text::count(count),
                (None, value) if is_error => text::short(value).replace('-', "−"),
                (None, value) => text::number(value).replace('-', "−"),
            },
            Value::String(text) => escape_html(text),
            Value::Bool(flag) => text::yes_or_no(Some(*flag)).to_owned(),
            _ => "–".to_owned(),
        };
        format!("<span data-json=\"{pointer}\">{shown}</span>")
    }

    /// `template`, with the value in place of each `{/pointer}`.
    pub fn fill(&self, template: &str) -> String {
        let mut parts = template.split('{');
        let mut html = parts.next().unwrap_or_default().to_owned();
        for (pointer, rest) in parts.filter_map(|part| part.split_once('}')) {
            html += &self.value(pointer);
            html += rest;
        }
        html
    }

    /// A paragraph of those templates for [`Self::fill`] whose values the report has.
    pub fn paragraph(&self, sentences: &[&str]) -> String {
        let applies = |sentence: &&&str| {
            let mut pointers = sentence
                .split('{')
                .skip(1)
                .filter_map(|part| part.split_once('}'));
            !sentence.is_empty() && pointers.all(|(pointer, _)| self.has(pointer))
        };
        let filled: Vec<String> = sentences
            .iter()
            .filter(applies)
            .map(|sentence| self.fill(sentence))
            .collect();
        if filled.is_empty() {
            String::new()
        } else {
            paragraph(&filled.join(" "))
        }
    }

    /// `item(pointer)` for each item of the list at `pointer`.
    pub fn each(&self, pointer: &str, item: impl Fn(&str) -> String) -> Vec<String> {
        let length = self.at(pointer).as_array().map_or(0, Vec::len);
        (0..length)
            .map(|index| item(&format!("{pointer}/{index}")))
            .collect()
    }

    /// The Jordan blocks at `pointer`, each as size:count.
    fn block_sizes(&self, pointer: &str) -> String {
        let blocks = |blocks: &str| self.fill(&format!("{{{blocks}/size}}:{{{blocks}/count}}"));
        self.each(pointer, blocks).join(" ")
    }

    /// A table of the first `items`, which are the list at `pointer`. A column with nothing in it is left out.
    pub fn listing<T>(&self, pointer: &str, items: &[T], columns: &[Shown<T>]) -> String {
        let first = &items[..items.len().min(MOST_ROWS)];
        let is_filled = |column: &&Shown<T>| first.iter().any(|item| !column.text(item).is_empty());
        let columns: Vec<&Shown<T>> = columns.iter().filter(is_filled).collect();
        if columns.is_empty() {
            return String::new();
        }

        let class = |column: &Shown<T>| {
            if column.is_list {
                " class=\"list\""
            } else {
                ""
            }
        };
        let row = |(index, item): (usize, &T)| -> String {
            let cell = |column: &&Shown<T>| {
                let contents = match column.key(item) {
                    Some("blocks") => self.block_sizes(&format!("{pointer}/{index}/blocks")),
                    Some(key) => self.value(&format!("{pointer}/{index}/{key}")),
                    None => typeset(&column.text(item)),
                };
                format!("<td{}>{contents}</td>", class(column))
            };
            columns.iter().map(cell).collect()
        };
        let heading = |column: &&Shown<T>| format!("<th{}>{}</th>", class(column), column.heading);
        let header: String = columns.iter().map(heading).collect();

        let mut html = table(
            &header,
            &first.iter().enumerate().map(row).collect::<Vec<_>>(),
        );
        if first.len() < items.len() {
            html += &paragraph("These are the first rows. The file report.json has more.");
        }
        html
    }

    /// The figure of this `name` with its commands, or nothing if the report has none.
    pub fn figure(&self, name: &str, caption: &str) -> String {
        let Some(found) = self
            .report
            .figures
            .iter()
            .find(|figure| figure.name == name)
        else {
            return String::new();
        };
        let caption = escape_html(caption);
        let data = BASE64_STANDARD.encode(found.figure.svg());
        let image = format!("<img alt=\"{caption}\" src=\"data:image/svg+xml;base64,{data}\">");
        let commands = commands(&found.commands);
        format!(
            "<figure id=\"{name}\">{image}\n<figcaption>{caption}{commands}</figcaption></figure>\n"
        )
    }
}
