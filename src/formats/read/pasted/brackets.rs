//! A matrix in brackets, after a prompt, an assignment or the name of a type.
//!
//! Its rows are either in brackets of their own, `[[1, 2], [3, 4]]`, or parted by semicolons and line
//! breaks, `[1 2; 3 4]`. Or each line is a row in brackets, with none around them all.

use super::rows::Rows;
use super::split::{self, Group, Line, PROMPTS};
use super::unreadable::not_evaluated;
use super::vectors;
use crate::Result;
use crate::error::{bail, quoted};
use crate::formats::read::text::trim;

/// The calls and the element types that leave the entries as they are, in lower case and without modules.
const CONSTRUCTORS: [&str; 25] = [
    "array",
    "asarray",
    "matrix",
    "asmatrix",
    "mat",
    "tensor",
    "dataframe",
    "csr_array",
    "csr_matrix",
    "csc_array",
    "csc_matrix",
    "immutablematrix",
    "immutabledensematrix",
    "mutabledensematrix",
    "matrixform",
    "sym",
    "sparse",
    "any",
    "real",
    "int",
    "int64",
    "float32",
    "float64",
    "bigfloat",
    "rational",
];
/// The further arguments of those that never change an entry.
const IDLE_KEYWORDS: [&str; 3] = ["copy", "device", "requires_grad"];
/// What Sage puts before the rows, where that changes no entry.
const RINGS: [&str; 5] = ["ZZ", "QQ", "RR", "RDF", "SR"];
/// The tall brackets and the bars of SymPy's pretty printer.
const TALL_OPENERS: [char; 3] = ['⎡', '⎢', '⎣'];
const TALL_CLOSERS: [char; 3] = ['⎤', '⎥', '⎦'];
const FRACTION_BARS: [&str; 2] = ["─", "---"];

/// The matrix in brackets that starts in the line `first` of `text`, if one does.
pub(super) fn find(text: &str, first: &Line<'_>) -> Result<Option<Rows>> {
    let start = without_assignment(first.text);
    let (name, call) = split::name(start);
    let opens = call.starts_with(['[', '{']) || call.starts_with(TALL_OPENERS);
    let is_call = !name.is_empty() && call.starts_with('(');
    if !opens && !is_call || is_in_table(text, first, start) {
        return Ok(None);
    }

    let lines = split::lines_from(text, first)?;
    let mut source = start.to_owned();
    for line in &lines[1..] {
        source.push('\n');
        source.push_str(without_continuation(line.text, first.text));
    }
    let source = source.replace(TALL_OPENERS, "[").replace(TALL_CLOSERS, "]");

    let is_row = |line: &str| line.starts_with('[') && line.ends_with(']');
    let is_stack = lines.len() > 1
        && source
            .lines()
            .all(|line| is_row(line) && !line.contains(';'))
        && split::group(&source)?.inside.lines().count() <= 1;
    if is_stack {
        if FRACTION_BARS.iter().any(|bar| source.contains(bar)) {
            bail!(
                Input,
                "the fractions are drawn on three lines; paste what SymPy's print shows, and not pprint"
            );
        }
        let mut rows = nested_rows(&source)?;
        rows.retain(|row| !row.is_empty());
        return Ok(Some(rows.into()));
    }
    value(&source).map(Some)
}

/// `line` without the prompt with which Python or R goes on, if the statement's `first` line has theirs.
fn without_continuation<'a>(line: &'a str, first: &str) -> &'a str {
    const CONTINUATIONS: [(&str, &str); 4] = [
        (">>>", "..."),
        ("In [", "...:"),
        ("sage:", "....:"),
        ("> ", "+ "),
    ];
    CONTINUATIONS
        .iter()
        .filter(|(prompt, _)| first.starts_with(prompt))
        .find_map(|(_, continuation)| line.strip_prefix(continuation))
        .filter(|rest| !rest.starts_with(','))
        .map_or(line, str::trim_start)
}

/// `line` without a prompt such as `Out[3]=`, and without `name =` or `name <-`.
fn without_assignment(line: &str) -> &str {
    let mut rest = line;
    if let Some(after) = PROMPTS.iter().find_map(|prompt| line.strip_prefix(prompt)) {
        rest = after;
    } else if ["In[", "In [", "Out["]
        .iter()
        .any(|start| line.starts_with(start))
        && let Some((_, after)) = line.split_once([':', '='])
    {
        rest = after.trim_start_matches('=');
    }

    let rest = rest.trim_start();
    let after_name = rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_. ".contains(c));
    let value = ["=", "<-", ":="]
        .iter()
        .find_map(|sign| after_name.strip_prefix(sign));
    value.unwrap_or(rest).trim_start()
}

/// Whether the bracket in `start`, which ends the line `first`, belongs to a table's title or labels.
///
/// Titles such as `Q = [q_ij]` and labels such as `[0,5)` close in their line, with more below or beside them.
fn is_in_table(text: &str, first: &Line<'_>, start: &str) -> bool {
    let count = |brackets: [char; 6]| start.matches(brackets).count();
    let is_closed = count(['(', '[', '{', '⎡', '⎢', '⎣']) <= count([')', ']', '}', '⎤', '⎥', '⎦']);
    if !is_closed || start.contains("[[") || start.contains("{{") {
        return false;
    }

    let (name, call) = split::name(start);
    let is_r_call = vectors::is_constructor(name) && call.contains("c(");
    if !name.is_empty() && !is_r_call && !call.contains(['[', '{', '\'', '"']) {
        return true;
    }

    let is_statement = start.len() < first.text.len() || is_r_call;
    let Some(last) = split::lines(text)
        .last()
        .filter(|last| last.number > first.number)
    else {
        // The last row of a table may have its label in brackets.
        let has_lines_above = split::lines(text).any(|line| line.number < first.number);
        return has_lines_above && !is_statement && !ends_in_bracket(start);
    };
    let is_matrix = is_r_call || start.contains(';') && ends_in_bracket(start) && is_statement;
    let may_be_matrix = ends_in_bracket(last.text) && (is_statement || ends_in_bracket(start));
    !is_matrix && !may_be_matrix
}

fn ends_in_bracket(line: &str) -> bool {
    let line = without_terminator(line);
    line.ends_with([')', ']', '}']) || line.ends_with(TALL_CLOSERS)
}

/// `text` without what may end a statement and changes nothing.
fn without_terminator(text: &str) -> &str {
    let text = text.trim_end_matches([';', ' ', '\n']);
    match text.strip_suffix("MatrixForm").map(str::trim_end) {
        Some(start) => start.strip_suffix("//").unwrap_or(text).trim_end(),
        None => text,
    }
}

/// The matrix that all of `source` is. Each call strips a pair of brackets, whose nesting is bounded.
fn value(source: &str) -> Result<Rows> {
    if let Some(string) = split::unquoted(source) {
        return Ok(flat_rows(string.trim_matches(['[', ']']))?.into());
    }

    let (name, mut call) = split::name(source);
    // Julia's element types may have a parameter, as in `Rational{Int64}[1 2; 3 4]`.
    if !name.is_empty() && call.starts_with('{') {
        call = split::group(call)?.after;
    }
    if !call.starts_with(['(', '[', '{']) {
        return Err(not_evaluated(source));
    }

    let Group { inside, after } = split::group(call)?;
    let after = trim(without_terminator(after)).trim_start_matches([';', '\n', ' ']);
    if !after.is_empty() {
        bail!(
            Input,
            "{} follows the matrix; nothing is evaluated, so paste one matrix alone, with its entries as they should be",
            quoted(after)
        );
    }

    let kind = name.rsplit('.').next().unwrap_or(name).to_lowercase();
    if vectors::is_constructor(name) && call.starts_with('(') && inside.contains("c(") {
        return vectors::rows(name, inside);
    }
    if !name.is_empty() && !CONSTRUCTORS.contains(&kind.as_str()) {
        return Err(not_evaluated(name));
    }
    if !name.is_empty() && call.starts_with('(') || kind == "matrixform" {
        return value(main_argument(inside)?);
    }
    Ok(rows_inside(trim(inside))?.into())
}

/// The matrix among the `arguments` of a constructor, if the others change no entry.
fn main_argument(arguments: &str) -> Result<&str> {
    if split::unquoted(trim(arguments)).is_some_and(|string| !string.contains('=')) {
        return Ok(trim(arguments));
    }

    let mut arguments = split::items(arguments)
        .into_iter()
        .skip_while(|argument| RINGS.contains(argument));
    let matrix = arguments.next().unwrap_or("[]");
    match arguments.find(|argument| !is_idle(argument, matrix)) {
        Some(argument) => Err(not_evaluated(argument)),
        None => Ok(matrix),
    }
}

/// Whether this further `argument` leaves the entries of `matrix` as they are written.
fn is_idle(argument: &str, matrix: &str) -> bool {
    let (keyword, value) = split::keyword(argument);
    let value = value.to_lowercase();
    match keyword {
        // Maple's `shape=symmetric` fills in entries.
        "shape" => value.starts_with('('),
        "dtype" if value.contains("int") => !matrix.contains(['.', '/']),
        "dtype" => !value.contains("bool"),
        "" => value.contains("float") || value == "object",
        _ => IDLE_KEYWORDS.contains(&keyword),
    }
}

/// The rows inside the outermost brackets.
fn rows_inside(inside: &str) -> Result<Vec<Vec<String>>> {
    if inside.starts_with('"') && inside.contains(':') {
        bail!(
            Input,
            "this is a JSON object; give only its array of rows, such as [[1, 2], [3, 4]]"
        );
    }

    // Python's rows may be tuples, while MATLAB's first entry may be `(a + b)/2`.
    let is_tuple = |item: &str| item.starts_with('(') && item.contains(',');
    let has_tuples = split::pieces(inside, b",; \n")
        .into_iter()
        .next()
        .is_some_and(is_tuple);
    if inside.starts_with(['[', '{']) || has_tuples {
        nested_rows(inside)
    } else {
        flat_rows(inside)
    }
}

/// Rows that are each in brackets. Commas part their entries, or in a text without commas, spaces do.
fn nested_rows(text: &str) -> Result<Vec<Vec<String>>> {
    let has_commas = text.contains(',');
    let mut rows = Vec::new();
    let mut rest = text;

    while !rest.is_empty() {
        let row = rows.len() + 1;
        if !rest.starts_with(['[', '{', '(']) {
            bail!(
                Input,
                "row {row} starts with {}, and not with a bracket as row 1 does; mend it",
                quoted(rest)
            );
        }
        let Group { inside, after } = split::group(rest)?;
        if trim(inside).starts_with(['[', '{']) || inside.contains(';') {
            bail!(
                Input,
                "row {row} holds an array of its own; paste one matrix, with two dimensions and no blocks"
            );
        }

        rest = after.trim_start_matches([',', ';', ' ', '\t', '\n']);
        let separator = &after[..after.len() - rest.len()];
        if has_commas && !rest.is_empty() && !separator.contains([',', ';', '\n']) {
            bail!(
                Input,
                "the brackets can be read two ways, as rows or as Julia's columns; put commas between rows"
            );
        }

        rows.push(if has_commas {
            split::items(inside).into_iter().map(String::from).collect()
        } else {
            split::words(inside)
        });
    }
    Ok(rows)
}

/// Rows that end at a semicolon or a line break. Commas and spaces both part their entries.
fn flat_rows(text: &str) -> Result<Vec<Vec<String>>> {
    if text.contains(";;") {
        bail!(
            Input,
            "';;' can be read two ways, as the end of a row or of one of Julia's columns; write one semicolon between rows"
        );
    }

    let mut joined = String::with_capacity(text.len());
    for line in text.lines() {
        let start = split::continued(line);
        joined.push_str(start.unwrap_or(line));
        joined.push(if start.is_some() { ' ' } else { '\n' });
    }

    let entries = |item: &str| {
        if item.is_empty() {
            vec![String::new()]
        } else {
            split::words(item)
        }
    };
    Ok(split::pieces(&joined, b";\n")
        .into_iter()
        .filter(|row| !row.is_empty())
        .map(|row| split::items(row).into_iter().flat_map(entries).collect())
        .collect())
}
