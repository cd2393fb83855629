//! Tables and matrices as aligned lines of text.

use hilbert_galton::table::shown::Shown;
use hilbert_galton::text;

/// What stands before each column of a table.
const GUTTER: &str = "  ";
/// The most points of a curve that are printed.
const CURVE_ROWS: usize = 21;

/// Lines of aligned columns. `layout` has `<` or `>` for each column, and its last holds for any more.
/// A column whose cells are all empty is left out.
pub fn table(
    layout: &str,
    header: &[impl AsRef<str>],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> Vec<String> {
    let header: Vec<String> = header.iter().map(|name| name.as_ref().to_owned()).collect();
    let rows: Vec<Vec<String>> = rows.into_iter().collect();

    let mut columns = Vec::new();
    for (index, name) in header.iter().enumerate() {
        let cells = rows.iter().filter_map(|row| row.get(index));
        let widest_cell = cells.map(|cell| cell.chars().count()).max().unwrap_or(0);
        if widest_cell > 0 {
            let alignment = layout.as_bytes()[index.min(layout.len() - 1)];
            columns.push(ShownColumn {
                index,
                width: widest_cell.max(name.chars().count()),
                is_left_aligned: alignment == b'<',
            });
        }
    }

    std::iter::once(&header)
        .chain(&rows)
        .map(|row| aligned(row, &columns))
        .collect()
}

/// The `first` and the `last` of the `items`, in these `columns`. No lines if there is no item.
pub fn listing<T>(items: &[T], columns: &[Shown<T>], first: usize, last: usize) -> Vec<String> {
    if items.is_empty() {
        return Vec::new();
    }
    let layout: String = columns
        .iter()
        .map(|column| if column.is_left_aligned { '<' } else { '>' })
        .collect();
    let header: Vec<&str> = columns.iter().map(|column| column.heading).collect();
    let row = |item: &T| columns.iter().map(|column| column.text(item)).collect();
    table(&layout, &header, abridged(items, first, last, row))
}

/// A column of a table that has something in it.
struct ShownColumn {
    index: usize,
    width: usize,
    is_left_aligned: bool,
}

/// One row of a table as a line.
fn aligned(row: &[String], columns: &[ShownColumn]) -> String {
    let mut line = String::new();
    for column in columns {
        let text = row.get(column.index).map_or("", String::as_str);
        let width = column.width;
        line += &if column.is_left_aligned {
            format!("{GUTTER}{text:<width$}")
        } else {
            format!("{GUTTER}{text:>width$}")
        };
    }
    line.trim_end().to_owned()
}

/// The rows for the first and last of `items`, with a row of dots for any between.
pub fn abridged<T>(
    items: &[T],
    first: usize,
    last: usize,
    row: impl Fn(&T) -> Vec<String>,
) -> Vec<Vec<String>> {
    if items.len() <= first + last + 1 {
        return items.iter().map(row).collect();
    }

    let dots = row(&items[first])
        .iter()
        .map(|cell| if cell.is_empty() { "" } else { "..." })
        .map(String::from)
        .collect();

    let mut rows: Vec<Vec<String>> = items[..first].iter().map(&row).collect();
    rows.push(dots);
    rows.extend(items[items.len() - last..].iter().map(&row));
    rows
}

/// Evenly spread rows of these named lists of numbers, which have one length.
pub fn curves(curves: &[(&str, &[f64])]) -> Vec<String> {
    let header: Vec<&str> = curves.iter().map(|&(name, _)| name).collect();
    let length = curves.first().map_or(0, |(_, values)| values.len());
    let row = |at: usize| {
        curves
            .iter()
            .map(|(_, values)| text::short(values[at]))
            .collect()
    };
    let stride = length.div_ceil(CURVE_ROWS).max(1);
    table(">", &header, (0..length).step_by(stride).map(row))
}

/// A square matrix with labelled rows and columns. If `ruled`, lines part its four blocks.
pub fn matrix(
    labels: &[String],
    ruled: bool,
    entry: impl Fn(usize, usize) -> String,
) -> Vec<String> {
    let order = labels.len();
    let half = order / 2;
    let labelled = |label: &str, mut cells: Vec<String>| {
        if ruled {
            cells.insert(half, "|".to_owned());
        }
        cells.insert(0, label.to_owned());
        cells
    };

    let header = labelled("", labels.to_vec());
    let rows = (0..order).map(|row| {
        let cells = (0..order).map(|column| entry(row, column)).collect();
        labelled(&labels[row], cells)
    });

    let mut lines = table("<>", &header, rows);
    if ruled {
        let rule = horizontal_rule(&lines[0]);
        lines.insert(1 + half, rule);
    }
    lines
}

/// A rule as long as `line`, which crosses the vertical rule in it.
fn horizontal_rule(line: &str) -> String {
    let strokes: String = line
        .chars()
        .skip(GUTTER.len())
        .map(|above| if above == '|' { '+' } else { '-' })
        .collect();
    format!("{GUTTER}{strokes}")
}
