//! A sweep, collected into one array for each quantity.

use std::collections::BTreeMap;
use std::path::PathBuf;

use hilbert_galton::analysis::MatrixFamily;
use hilbert_galton::formats::{self, Reading};
use hilbert_galton::sweep::{Axis, OptionalQuantity, Point, Quantity, Request, Run};
use hilbert_galton::table::Tabular;
use hilbert_galton::{Error, Progress, Rational, Result, limits};
use pyo3::prelude::*;
use serde_json::json;

use crate::figure::Drawing;
use crate::reply::Reply;
use crate::subject::{GivenRates, Spec, Subject, unknown_kind};
use crate::worker::{exception, parsed, run};

/// The most axes that a figure shows.
const DRAWN_AXES: usize = 2;

#[derive(FromPyObject)]
pub enum GivenAxis {
    /// `NAME=RANGE`.
    Range(String),
    /// Names, and their values point after point, as the bytes of a float64 array.
    Floats(Vec<String>, Vec<u8>),
    /// The same as exact texts.
    Exact(Vec<String>, Vec<String>),
    File(PathBuf),
}

impl GivenAxis {
    /// The axis in the `parameters` of a matrix, or else in the variables of a model.
    fn read(self, parameters: Option<&[String]>) -> Result<Reading<Axis>> {
        let listing = |names: &[String], values| match parameters {
            Some(_) => Axis::parameter_points(names, values),
            None => Axis::points(names, values),
        };

        let axis = match (self, parameters) {
            (Self::File(path), Some(parameters)) => {
                return formats::load_parameter_points(path, parameters);
            }
            (Self::File(path), None) => return formats::load_points(path),
            (Self::Range(text), Some(_)) => Axis::parse_parameter(&text)?,
            (Self::Range(text), None) => text.parse()?,
            (Self::Floats(names, bytes), _) => {
                let (words, _) = bytes.as_chunks();
                listing(
                    &names,
                    words.iter().copied().map(f64::from_ne_bytes).collect(),
                )?
            }
            (Self::Exact(names, texts), _) => {
                let fractions: Result<Vec<Rational>> =
                    texts.iter().map(|text| text.parse()).collect();
                let fractions = fractions.map_err(|error| error.at(names.join(", ")))?;
                listing(&names, fractions.iter().map(Rational::to_f64).collect())?
                    .exactly(fractions)?
            }
        };
        Ok(Reading::whole(axis))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SweepArguments {
    points: Option<GivenAxis>,
    axes: Vec<GivenAxis>,
    method: Option<String>,
    eigenvalues: bool,
    track: bool,
    diagonalizable: bool,
    quantities: Vec<String>,
    start: Option<String>,
    worst_start: bool,
    epsilon: Option<f64>,
    count: Option<usize>,
    tolerance: Option<f64>,
    seed: u64,
}

/// The names of what a sweep computes on request.
#[pyfunction]
pub fn quantities() -> Vec<&'static str> {
    OptionalQuantity::ALL
        .iter()
        .map(|quantity| quantity.name)
        .collect()
}

#[pyfunction]
pub fn sweep(py: Python<'_>, subject: Swept, arguments: SweepArguments) -> PyResult<Reply> {
    run(py, move |progress| {
        let request = subject.request()?;
        evaluate(request, arguments, &progress)
    })
}

/// The sizes that an axis gives to a family.
#[pyfunction]
pub fn sizes(axis: GivenAxis) -> PyResult<Vec<usize>> {
    let axis = axis.read(Some(&[])).map_err(exception)?;
    axis.content.sizes().map_err(exception)
}

#[pyfunction]
pub fn mixing_curves(
    py: Python<'_>,
    subject: Swept,
    axis: GivenAxis,
    start: Option<String>,
    times: Option<String>,
    worst_start: bool,
    epsilon: Option<f64>,
) -> PyResult<Reply> {
    run(py, move |progress| {
        let mut request = subject.request()?;
        let axis = axis.read(request.parameters().as_deref())?;
        request.axes.push(axis.content);
        request.mixing.from = start.map(|text| request.state(&text)).transpose()?;
        request.mixing.times = parsed("times", times)?;
        request.mixing.worst_start = worst_start;
        request.mixing.epsilon = epsilon;
        request.progress = progress.clone();

        let found = hilbert_galton::sweep::mixing_curves(request)?;
        let heading = format!("Mixing curves over {}", found.axis.name);
        let reply = Reply::new(heading, &found)?.with_table(&found.table())?;
        Ok(reply.drawn_by(move || found.figure()))
    })
}

/// What is swept.
#[derive(FromPyObject)]
pub enum Swept {
    One(Py<Subject>),
    /// The members by their sizes, their rates, and the values of their parameters.
    Family(
        BTreeMap<usize, Py<Subject>>,
        Option<GivenRates>,
        Vec<(String, String)>,
    ),
}

impl Swept {
    /// The request that has no axis yet.
    fn request(self) -> Result<Request> {
        let (members, rates, settings) = match self {
            Self::One(subject) => {
                return Ok(match subject.get().clone().spec()? {
                    Spec::Model(model) => Request::new(model, Vec::new()),
                    Spec::Matrix(matrix) => Request::of_matrix(matrix, Vec::new()),
                    _ => return Err(unknown_kind()),
                });
            }
            Self::Family(members, rates, settings) => (members, rates, settings),
        };

        let member = |n: usize| members[&n].get().clone().matrix();
        let mut family = MatrixFamily::new(None, members.keys().copied(), member)?;
        if let Some(rates) = rates {
            family = family.with_rates(&rates.read()?.recipe)?;
        }
        for (name, text) in settings {
            family = family.set_to(&name, text.parse().map_err(|error: Error| error.at(&name))?)?;
        }
        Ok(Request::of_family(family, Vec::new()))
    }
}

fn evaluate(mut request: Request, arguments: SweepArguments, progress: &Progress) -> Result<Reply> {
    let parameters = request.parameters();
    request.points = arguments
        .points
        .map(|points| points.read(parameters.as_deref()))
        .transpose()?;
    for axis in arguments.axes {
        request.axes.push(axis.read(parameters.as_deref())?.content);
    }
    let listed = request.points.iter().map(|reading| &reading.content);
    let shape: Vec<u64> = listed.chain(&request.axes).map(Axis::count).collect();

    request.method = parsed("method", arguments.method)?;
    request.eigenvalues = arguments.eigenvalues;
    request.track = arguments.track;
    request.diagonalizable = arguments.diagonalizable;
    request.quantities = arguments.quantities;
    request.mixing.from = arguments
        .start
        .map(|text| request.state(&text))
        .transpose()?;
    request.mixing.worst_start = arguments.worst_start;
    request.mixing.epsilon = arguments.epsilon;
    request.eigenvalue_count = arguments.count;
    request.tolerance = arguments.tolerance;
    request.seed = arguments.seed;
    request.figure = shape.len() <= DRAWN_AXES;
    request.progress = progress.clone();

    let mut run = Run::new(request)?;
    let mut columns = Columns::for_run(&run)?;
    while run.done() < run.count() {
        progress.report("sweep", run.done(), run.count());
        for point in run.next_points()? {
            columns.push(&point);
        }
    }

    let mut contents = json!(run.heading());
    contents["warnings"] = json!(run.warnings());
    contents["notes"] = json!([run.notes(), &run.notes_on_points()].concat());
    contents["shape"] = json!(shape);
    contents["_names"] = json!(run.sweep().names());
    contents["_quantities"] = columns.quantities.iter().map(Quantity::name).collect();

    let mut reply = Reply::new(String::new(), &contents)?;
    reply.defer("remarks", &columns.remarks)?;
    columns.add_to(&mut reply);
    reply.drawing = Some(Drawing::of_sweep(run));
    Ok(reply)
}

/// The points so far. Each array has one row for each, with NaN for what is missing.
struct Columns {
    quantities: Vec<Quantity>,
    eigenvalue_count: usize,
    inputs: Vec<f64>,
    /// One array for each quantity.
    results: Vec<Vec<f64>>,
    /// Real and imaginary parts in turn.
    eigenvalues: Vec<f64>,
    multiplicities: Vec<u64>,
    /// The keys that only some points have: the number of the point, the key and its text.
    remarks: Vec<(usize, &'static str, String)>,
    count: usize,
}

impl Columns {
    fn for_run(run: &Run) -> Result<Self> {
        let quantities = run.sweep().quantities();
        let input_count = run.sweep().names().len();
        let eigenvalue_count = run.sweep().eigenvalue_count();
        let numbers_per_point = input_count + quantities.len() + 3 * eigenvalue_count;
        let bytes = 8.0 * run.count() as f64 * numbers_per_point as f64;
        limits::check_memory(bytes, "holding the sweep's results")?;

        let count = run.count() as usize;
        let results = quantities.iter().map(|_| reserved(count));
        Ok(Self {
            inputs: reserved(count * input_count)?,
            results: results.collect::<Result<_>>()?,
            eigenvalues: reserved(2 * count * eigenvalue_count)?,
            multiplicities: reserved(count * eigenvalue_count)?,
            quantities,
            eigenvalue_count,
            remarks: Vec::new(),
            count: 0,
        })
    }

    fn push(&mut self, point: &Point) {
        self.remarks
            .extend(point.remarks().map(|(key, text)| (self.count, key, text)));
        self.count += 1;
        self.inputs.extend(&point.inputs);
        for (values, quantity) in self.results.iter_mut().zip(&self.quantities) {
            values.push(quantity.value(point).unwrap_or(f64::NAN));
        }

        let padding = std::iter::repeat(&(f64::NAN, f64::NAN, 0));
        let padded = point.eigenvalues.iter().chain(padding);
        for &(re, im, multiplicity) in padded.take(self.eigenvalue_count) {
            self.eigenvalues.extend([re, im]);
            self.multiplicities.push(multiplicity);
        }
    }

    fn add_to(self, reply: &mut Reply) {
        reply.array("_varied", self.inputs);
        for (values, quantity) in self.results.into_iter().zip(self.quantities) {
            reply.array(quantity.name(), values);
        }
        if self.eigenvalue_count > 0 {
            reply.array("eigenvalues", self.eigenvalues);
            reply.array("multiplicities", self.multiplicities);
        }
    }
}

/// An empty vector with room for `length` elements. A refusal by the system is an error, not an abort.
fn reserved<T>(length: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    match vector.try_reserve_exact(length) {
        Ok(()) => Ok(vector),
        Err(error) => Err(Error::Limit(format!(
            "the sweep's results do not fit the memory ({error}); vary fewer values"
        ))),
    }
}
