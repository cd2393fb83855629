//! The pieces of the report's page. Every number is read from the JSON, and carries its place there.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;

use super::Illustration;
use crate::text;

/// Values under keys that end so are measures of error, and get four digits. Other numbers get twelve.
const ERROR_KEYS: [&str; 4] = ["error", "norm", "residual", "bound"];

pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// `-y_2` with a minus sign and a subscript, and `^3` as a superscript.
pub(super) fn typeset(formula: &str) -> String {
    let mut html = String::new();
    let mut closing_tag = "";
    for c in escape(formula).replace(" + ", "&nbsp;+&nbsp;").chars() {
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
    format!("<pre>{}</pre>", escape(&lines.join("\n")))
}

pub(super) fn paragraph(html: &str) -> String {
    format!("<p>{html}</p>\n")
}

/// Each of the `rows` is a run of cells. A heading with × in it is that of a list, which may wrap.
pub(super) fn table(header: &[&str], rows: &[String]) -> String {
    let heading = |name: &&str| {
        let class = if name.contains('×') {
            " class=\"list\""
        } else {
            ""
        };
        format!("<th{class}>{name}</th>")
    };
    let header: String = header.iter().map(heading).collect();
    let rows: String = rows.iter().map(|row| format!("<tr>{row}</tr>\n")).collect();
    format!("<div class=\"wide\"><table>\n<thead><tr>{header}</tr></thead>\n{rows}</table></div>\n")
}

/// The JSON of a report, and its figures.
pub(super) struct Page<'a> {
    pub json: Value,
    pub figures: &'a [Illustration],
}

impl Page<'_> {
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
            Value::String(text) => escape(text),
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

    /// A paragraph from a template for [`Self::fill`].
    pub fn paragraph(&self, template: &str) -> String {
        paragraph(&self.fill(template))
    }

    /// `item(pointer)` for each item of the list at `pointer`.
    pub fn each(&self, pointer: &str, item: impl Fn(&str) -> String) -> Vec<String> {
        let length = self.at(pointer).as_array().map_or(0, Vec::len);
        (0..length)
            .map(|index| item(&format!("{pointer}/{index}")))
            .collect()
    }

    /// A cell for each of these `keys` of the object at `pointer`.
    pub fn cells(&self, pointer: &str, keys: &[&str]) -> String {
        let cell = |key: &&str| format!("<td>{}</td>", self.value(&format!("{pointer}/{key}")));
        keys.iter().map(cell).collect()
    }

    /// A cell with the name of the eigenvalue at `pointer`.
    pub fn name_cell(&self, pointer: &str) -> String {
        let names = self.each(&format!("{pointer}/names"), |name| {
            self.text(name).to_owned()
        });
        let name = match &names[..] {
            [first, _, .., last] => format!("{first} = … = {last}"),
            names => names.join(" = "),
        };
        format!("<td>{}</td>", typeset(&name))
    }

    /// The figure of this `name` with its commands, or nothing if the report has none.
    pub fn figure(&self, name: &str, caption: &str) -> String {
        let Some(found) = self.figures.iter().find(|figure| figure.name == name) else {
            return String::new();
        };
        let caption = escape(caption);
        let data = BASE64_STANDARD.encode(found.figure.svg());
        let image = format!("<img alt=\"{caption}\" src=\"data:image/svg+xml;base64,{data}\">");
        let commands = commands(&found.commands);
        format!(
            "<figure id=\"{name}\">{image}\n<figcaption>{caption}{commands}</figcaption></figure>\n"
        )
    }
}
