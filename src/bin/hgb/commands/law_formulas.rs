//! `hgb stationary --symbolic`, for a matrix or a model other than the board.

use hilbert_galton::analysis::{self, StateFormula, SymbolicLaw};
use hilbert_galton::formats::{self, TableFormat};
use hilbert_galton::{Error, Result, text};

use crate::options::SourceOptions;
use crate::output::{Console, OutputOptions, TABLES};

/// A formula of more characters is printed only in part.
const LONGEST_PRINTED: usize = 1000;
/// The characters that are then printed, at most.
const SHOWN_START: usize = 200;

pub fn run(
    source: &SourceOptions,
    state: Option<&str>,
    output: &OutputOptions,
    console: &Console,
) -> Result<()> {
    let mut files = output.check(TABLES, &source.files())?;
    if files.has_plot() {
        let message = "formulas have no figure; leave --plot or --symbolic out";
        return Err(Error::Input(message.to_owned()));
    }

    let mut spec = source.spec()?;
    let state = state.map(|text| spec.state(text)).transpose()?;
    let answer = analysis::symbolic_law(&spec, state.as_ref(), &console.progress())?;

    if files.table_format() == Some(TableFormat::Latex) {
        let about = answer.with(serde_json::json!({
 "method": answer.summary.method, "evidence": answer.summary.evidence }));
        files.write(&about, |out| {
            formats::write_law_formulas(out, &answer, &about)
        })?;
    } else {
        files.json_or_table(&answer)?;
    }
    console.conclude(&answer, files, || lines(&answer))
}

fn lines(law: &SymbolicLaw) -> Vec<String> {
    let summary = &law.summary;
    let parameters = match &summary.parameters[..] {
        [] => String::new(),
        names => format!(" in {}", names.join(", ")),
    };
    let mut lines = vec![format!(
        "Stationary law{parameters} (method: {}, wrong with a chance of at most {})",
        summary.method,
        text::short(summary.evidence.failure_bound)
    )];

    let has_several = summary.closed_classes > 1;
    if has_several {
        lines.push(format!(
            "The chain has {} closed classes, each with its own law.",
            summary.closed_classes
        ));
    }
    lines.extend(law.states.iter().map(|own| state_line(own, has_several)));

    lines.push(format!(
        "Common denominator: {}",
        abridged(&summary.short_denominator)
    ));
    for factor in &summary.factors {
        if let Some(name) = &factor.name {
            lines.push(format!("  {name} = {}", abridged(&factor.expression)));
        }
    }
    lines
}

fn state_line(entry: &StateFormula, has_several: bool) -> String {
    let class = match entry.class {
        None => "  (transient)".to_owned(),
        Some(class) if has_several => format!("  (class {class})"),
        Some(_) => String::new(),
    };
    let formula = abridged(&entry.formula.short_expression);
    match entry.state.to_string() {
        name if name.starts_with('(') => format!("  pi{name} = {formula}{class}"),
        name => format!("  pi({name}) = {formula}{class}"),
    }
}

/// A long formula is cut after a term.
fn abridged(formula: &str) -> String {
    if formula.len() <= LONGEST_PRINTED {
        return formula.to_owned();
    }
    let start: String = formula.chars().take(SHOWN_START).collect();
    let start = start
        .rsplit_once(' ')
        .map_or(&start[..], |(start, _)| start);
    format!(
        "{start} ... ({} characters; -o writes them all)",
        text::count(formula.chars().count() as u64)
    )
}
