//! The values of one parameter at which eigenvalues meet or a Jordan block breaks, and the verdict for all values.

use serde::Serialize;

use crate::analysis::routes::{FoundPoints, PassedOver, PointsEvidence, PointsRoute};
use crate::analysis::subject::variation::Variation;
use crate::analysis::{Answer, Spec};
use crate::error::{bail, quoted};
use crate::matrix::{Domain, Interval};
use crate::rational::nearest;
use crate::{Method, Outline, PointKind, Progress, Rational, Result, SpecialPoint, text};

/// The most values that the verdict names.
const VALUES_NAMED: usize = 6;

/// Which parameter to vary, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExceptionalOptions {
    /// A rate, a family's parameter or a parameter of the matrix. By default, the one that has no value.
    pub parameter: Option<String>,
    /// Its two ends, which are included. By default the real line, and for a chain where no move is negative.
    pub range: Option<(Rational, Rational)>,
    /// The points in the grid of a search in floating point. By default 65.
    pub count: Option<usize>,
    /// `sparse`, `modular` or `dense`, which is the search. By default, the first that applies.
    pub method: Option<Method>,
    /// The seed of all random choices.
    pub seed: u64,
    /// Where the work reports to.
    pub progress: Progress,
}

impl ExceptionalOptions {
    /// Takes the parameter, and its range and count if they are there, from `NAME[=START:STOP[:COUNT]]`.
    pub fn vary(&mut self, text: &str) -> Result<()> {
        let (name, range) = match text.split_once('=') {
            Some((name, range)) => (name, range.split(':').collect()),
            None => (text, Vec::new()),
        };
        self.parameter = Some(name.trim().to_owned());

        let count = range.get(2).map(|count| count.trim().parse());
        (self.range, self.count) = match (&range[..], count) {
            ([], _) => (None, None),
            ([start, stop], _) => (Some((start.parse()?, stop.parse()?)), None),
            ([start, stop, _], Some(Ok(count))) => {
                (Some((start.parse()?, stop.parse()?)), Some(count))
            }
            _ => bail!(
                Input,
                "{} is not NAME=START:STOP or NAME=START:STOP:COUNT; write it like x0=0:10",
                quoted(text)
            ),
        };
        Ok(())
    }
}

/// The result of [`exceptional`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExceptionalResult {
    /// How the points were found.
    pub method: Method,
    /// The name of the parameter.
    pub parameter: String,
    /// The least value that was considered, if there is one.
    pub start: Option<f64>,
    /// The greatest.
    pub stop: Option<f64>,
    /// The structure at all values but the `points`.
    pub generic: Outline,
    /// The special points, ascending.
    pub points: Vec<SpecialPoint>,
    /// Whether those are all. After a search in floating point they may not be.
    pub complete: bool,
    /// Where the matrix is diagonalizable, in one sentence.
    pub verdict: String,
    /// How far to trust this.
    pub evidence: PointsEvidence,
    /// The methods that were tried first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub passed_over: Vec<PassedOver>,
}

/// Every real value of one parameter at which the Jordan structure is not the generic one.
///
/// It is exact for entries that are polynomials, if that takes a few minutes at most, which it does to about 60
/// distinct eigenvalues. On the board it costs two or three calls of [`jordan`](super::jordan::jordan). Otherwise it is
/// a search in floating point, which is not `complete`.
///
/// ```
/// use hilbert_galton::analysis::{self, ExceptionalOptions, MatrixSpec};
/// use hilbert_galton::formats::{self, ReadOptions};
///
/// let cycle = "from,to,rate\nA,B,1\nB,C,2\nC,A,r\n";
/// let cycle = MatrixSpec::from(formats::load_user_matrix_from(cycle.as_bytes(), &ReadOptions::default())?);
/// let answer = analysis::exceptional(&cycle.into(), &ExceptionalOptions::default())?;
/// assert_eq!(answer.verdict, "Diagonalizable for all r ≥ 0 but 0.171572875254 and 5.82842712475.");
/// # Ok::<(), hilbert_galton::Error>(())
/// ```
pub fn exceptional(spec: &Spec, options: &ExceptionalOptions) -> Result<Answer<ExceptionalResult>> {
    within(spec, options, None)
}

/// The same. With `unasked_work`, it fails with a limit where it would take more operations.
pub(crate) fn within(
    spec: &Spec,
    options: &ExceptionalOptions,
    unasked_work: Option<f64>,
) -> Result<Answer<ExceptionalResult>> {
    if let Some(count @ ..2) = options.count {
        bail!(
            Input,
            "a search cannot have a grid of {count}; give a count of at least 2"
        );
    }
    let range = options.range.as_ref().map(|(start, stop)| Interval {
        low: Some(start.min(stop).0.clone()),
        high: Some(start.max(stop).0.clone()),
    });
    let variation = Variation::new(
        spec,
        options.parameter.as_deref(),
        &range.clone().unwrap_or_default(),
    )?;
    let route = PointsRoute {
        requested: options.method,
        range,
        grid_points: options.count,
        unasked_work,
        seed: options.seed,
        progress: &options.progress,
    };
    let (found, passed_over) = route.find(&variation)?;

    let mut answer = variation.answer(ExceptionalResult {
        method: found.method,
        verdict: verdict(&found, &variation.parameter),
        parameter: variation.parameter.clone(),
        start: found.domain.hull.low.as_ref().map(nearest),
        stop: found.domain.hull.high.as_ref().map(nearest),
        generic: found.generic,
        points: found.points,
        complete: found.method != Method::Dense,
        evidence: found.evidence,
        passed_over,
    });
    add_remarks(&mut answer);
    Ok(answer)
}

fn add_remarks(answer: &mut Answer<ExceptionalResult>) {
    if let Some(passed) = answer.passed_over.last() {
        let message = format!("this is a search in floating point, as {}", passed.reason);
        answer.note("search", message);
    }
    if let Some(count @ 1..) = answer.evidence.ill_conditioned {
        let message = format!(
            "{count} eigenvalues are too ill-conditioned to follow, so the search does not see where they meet"
        );
        answer.warn("ill_conditioned", message);
    }
    if let Some(count @ 1..) = answer.evidence.unexamined {
        let message = format!(
            "{count} close pairs of eigenvalues were not examined, as they were past the limit of the search. They are those with the lowest real parts; give a shorter range"
        );
        answer.warn("unexamined", message);
    }
}

fn verdict(found: &FoundPoints, parameter: &str) -> String {
    let scope = scope(&found.domain, parameter);
    let values_where = |is_chosen: &dyn Fn(&SpecialPoint) -> bool| {
        listed(
            &found
                .points
                .iter()
                .filter(|point| is_chosen(point))
                .collect::<Vec<_>>(),
        )
    };

    if found.method == Method::Dense {
        let opening = match found.generic.diagonalizable {
            Some(false) => "Not diagonalizable in general, and a",
            _ => "A",
        };
        let finding = match values_where(&|point| point.kind == PointKind::JordanBlock) {
            Some(values) => format!("a Jordan block at {values}; it may have missed others"),
            None => "no value at which a Jordan block forms; it may have missed some".to_owned(),
        };
        return format!("{opening} search of {scope} finds {finding}.");
    }

    let rule = match found.generic.diagonalizable {
        Some(true) => "Diagonalizable for all",
        _ => "Not diagonalizable for any",
    };
    match values_where(&|point| point.outline.diagonalizable != found.generic.diagonalizable) {
        Some(values) => format!("{rule} {scope} but {values}."),
        None => format!("{rule} {scope}."),
    }
}

/// Such as `r ≥ 0`.
fn scope(domain: &Domain, parameter: &str) -> String {
    let [low, high] = [&domain.hull.low, &domain.hull.high]
        .map(|end| end.as_ref().map(|end| text::number(nearest(end))));
    let hull = match (low, high) {
        (Some(low), Some(high)) => format!("{parameter} from {low} to {high}"),
        (Some(low), None) => format!("{parameter} ≥ {low}"),
        (None, Some(high)) => format!("{parameter} ≤ {high}"),
        (None, None) => format!("real {parameter}"),
    };
    match domain.conditions.is_empty() {
        true => hull,
        false => format!("{hull} with no negative move"),
    }
}

/// `1/2, 1 and 2.5`, or how many they are. `None` if there are none.
fn listed(points: &[&SpecialPoint]) -> Option<String> {
    let mut values: Vec<String> = points
        .iter()
        .map(|point| text::special_value(point, 12))
        .collect();
    if values.len() > VALUES_NAMED || values.windows(2).any(|pair| pair[0] == pair[1]) {
        return Some(format!("{} values", values.len()));
    }
    let last = values.pop()?;
    Some(match values.is_empty() {
        true => last,
        false => format!("{} and {last}", values.join(", ")),
    })
}
