//! One function for each question of `analysis`.

use hilbert_galton::analysis::{
    self, BlocksOptions, CouplingOptions, ExceptionalOptions, HittingOptions, JordanBasis,
    JordanOptions, MatrixOptions, MixingOptions, Process, SimulationOptions, SpectrumOptions,
    StationaryOptions,
};
use hilbert_galton::floating::Window;
use hilbert_galton::sweep::Run;
use hilbert_galton::table::Tabular;
use hilbert_galton::{Result, limits, plot};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::reply::Reply;
use crate::subject::{Spec, Subject, unknown_kind};
use crate::worker::{exception, parsed, run};

#[pyfunction]
pub fn matrix(py: Python<'_>, subject: &Subject, basis: String, symbolic: bool) -> PyResult<Reply> {
    subject.ask(py, move |subject| {
        let mut options = MatrixOptions::default();
        options.basis = basis.parse()?;
        options.symbolic = symbolic;
        let answer = analysis::matrix(subject, &options)?;

        let mut reply = Reply::of(&answer.with(serde_json::Map::new()))?;
        reply.defer("symbols", &answer.symbols)?;
        let (offsets, rows, values) = answer.result.numbers.into_csc();
        reply.array("indptr", offsets);
        reply.array("indices", rows);
        reply.array("data", values);
        Ok(reply)
    })
}

#[pyfunction]
pub fn blocks(py: Python<'_>, subject: &Subject, symbolic: bool) -> PyResult<Reply> {
    subject.ask(py, move |subject| {
        let mut options = BlocksOptions::default();
        options.symbolic = symbolic;
        let answer = analysis::blocks(subject, &options)?;

        let subject = subject.clone();
        Ok(Reply::of(&answer)?.drawn_by(move || {
            plot::patterns(&analysis::patterns(&subject)?)?.about(&answer.inputs)
        }))
    })
}

#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "one for each option")]
pub fn spectrum(
    py: Python<'_>,
    subject: &Subject,
    method: Option<String>,
    count: Option<usize>,
    modes: Option<usize>,
    compare: Option<String>,
    gradient: bool,
    seed: u64,
) -> PyResult<Reply> {
    subject.ask(py, move |subject| {
        let mut options = SpectrumOptions::default();
        options.method = parsed("method", method)?;
        options.count = count;
        options.modes = modes;
        options.compare = parsed("compare", compare)?;
        options.gradient = gradient;
        options.seed = seed;
        let answer = analysis::spectrum(subject, &options)?;

        let mut reply = Reply::of(&answer)?;
        if let Some(found) = &answer.modes {
            let vectors = found
                .modes
                .iter()
                .flat_map(|mode| [&mode.right, &mode.left]);
            let parts = vectors.flatten().flat_map(|entry| [entry.re, entry.im]);
            limits::check_memory(
                32.0 * (found.modes.len() * found.labels.len()) as f64,
                "the modes",
            )?;
            reply.array("_modes", parts.collect::<Vec<f64>>());
            reply.defer("labels", &found.labels)?;
        }
        Ok(reply.drawn_by(move || answer.figure()))
    })
}

#[pyfunction]
pub fn symbolic_spectrum(py: Python<'_>, subject: &Subject, seed: u64) -> PyResult<Reply> {
    let subject = subject.clone();
    run(py, move |progress| {
        Reply::of(&match subject.spec()? {
            Spec::Model(model) => analysis::symbolic_spectrum(&model, seed, &progress)?,
            Spec::Matrix(matrix) => {
                analysis::symbolic_spectrum_of_matrix(&matrix, seed, &progress)?
            }
            _ => return Err(unknown_kind()),
        })
    })
}

#[pyfunction]
pub fn characteristic_polynomial(
    py: Python<'_>,
    subject: &Subject,
    symbolic: bool,
    seed: u64,
) -> PyResult<Reply> {
    if !symbolic {
        return subject.ask(py, move |subject| {
            Reply::of(&analysis::characteristic_polynomial(subject, seed)?)
        });
    }
    let subject = subject.clone();
    run(py, move |progress| {
        Reply::of(&analysis::symbolic_polynomial(
            &subject.spec()?,
            seed,
            &progress,
        )?)
    })
}

#[pyfunction]
pub fn symbolic_jordan(py: Python<'_>, subject: &Subject, seed: u64) -> PyResult<Reply> {
    let subject = subject.clone();
    run(py, move |progress| {
        Reply::of(&analysis::symbolic_jordan(
            &subject.spec()?,
            seed,
            &progress,
        )?)
    })
}

#[pyfunction]
pub fn exceptional(
    py: Python<'_>,
    subject: &Subject,
    vary: Option<String>,
    method: Option<String>,
    seed: u64,
) -> PyResult<Reply> {
    let subject = subject.clone();
    run(py, move |progress| {
        let mut options = ExceptionalOptions::default();
        if let Some(vary) = &vary {
            options.vary(vary)?;
        }
        options.method = parsed("method", method)?;
        options.seed = seed;
        options.progress = progress;
        let spec = subject.spec()?;
        let answer = analysis::exceptional(&spec, &options)?;
        let reply = Reply::of(&answer)?;
        Ok(reply.drawn_by(move || Run::through(&spec, &answer, Default::default())?.figure()))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct JordanArguments {
    method: Option<String>,
    tolerance: Option<f64>,
    seed: u64,
    chain: Option<usize>,
    witness: bool,
    vectors: bool,
    complete: bool,
}

#[pyfunction]
pub fn jordan(py: Python<'_>, subject: &Subject, arguments: JordanArguments) -> PyResult<Reply> {
    subject.ask(py, move |subject| {
        let mut options = JordanOptions::default();
        options.method = parsed("method", arguments.method)?;
        options.tolerance = arguments.tolerance;
        options.seed = arguments.seed;
        options.chain = arguments.chain;
        options.witness = arguments.witness;
        options.vectors = arguments.vectors;
        options.complete = arguments.complete;
        let mut answer = analysis::jordan(subject, &options)?;

        let mut reply = Reply::of(&answer)?;
        if let Some(chain) = answer.result.chain.take() {
            let entries: usize = chain.vectors.iter().map(Vec::len).sum();
            limits::check_memory(8.0 * entries as f64, "the chain")?;
            reply.array("_chain", chain.vectors.concat());
        }
        if let Some(basis) = answer.result.vectors.take() {
            add_basis(&mut reply, &basis)?;
        }
        Ok(reply.drawn_by(move || answer.figure()))
    })
}

/// Its columns one after the other, with real and imaginary parts in turn if it has both, and their nonzero entries as fractions.
fn add_basis(reply: &mut Reply, basis: &JordanBasis) -> Result<()> {
    let order = basis.labels().len();
    let parts = if basis.is_complex() { 2 } else { 1 };
    let mut columns = vec![0.0; parts * order * basis.count];
    let mut exact = Vec::new();
    for index in 0..basis.count {
        for (row, value) in basis.complex_column(index) {
            let at = parts * (index * order + row);
            columns[at..at + parts].copy_from_slice(&[value.re, value.im][..parts]);
        }
        exact.push(basis.exact_column(index).collect::<Vec<_>>());
    }

    reply.array("_basis", columns);
    reply.defer("basis", &exact)?;
    reply.defer("labels", &basis.labels())
}

#[pyfunction]
pub fn pseudospectrum(
    py: Python<'_>,
    subject: &Subject,
    re: Option<String>,
    im: Option<String>,
    seed: u64,
) -> PyResult<Reply> {
    subject.ask(py, move |subject| {
        let mut window = Window::default();
        window.re = parsed("re", re)?;
        window.im = parsed("im", im)?;
        window.seed = seed;
        let answer = analysis::pseudospectrum(subject, &window)?;

        let mut reply = Reply::of(&answer.with(&answer.summary))?;
        let sigma_min: Vec<f64> = answer.grid.to_ndarray().into_iter().collect();
        reply.array("re", answer.grid.re.clone());
        reply.array("im", answer.grid.im.clone());
        reply.array("sigma_min", sigma_min);
        let reply = reply.with_table(&answer.table())?;
        Ok(reply.drawn_by(move || answer.figure()))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct StationaryArguments {
    process: String,
    state: Option<String>,
    exact: bool,
    symbolic: bool,
    /// Whether to leave the states out, as they are the compositions in order.
    by_rank: bool,
}

#[pyfunction]
pub fn stationary(
    py: Python<'_>,
    subject: &Subject,
    arguments: StationaryArguments,
) -> PyResult<Reply> {
    let process = arguments.process.parse().map_err(exception)?;
    subject.ask_about(py, process, arguments.state, move |subject, state| {
        let mut options = StationaryOptions::default();
        options.process = process;
        options.state = state;
        options.exact = arguments.exact;
        options.symbolic = arguments.symbolic;
        let answer = analysis::stationary(subject, &options)?;

        let mut reply = Reply::of(&answer.with(&answer.summary))?;
        limits::check_memory(8.0 * answer.states.count() as f64, "the law")?;
        let probabilities = answer.states.iter().map(|state| state.probability);
        reply.array("probabilities", probabilities.collect::<Vec<f64>>());
        reply.defer("complete", &answer.complete)?;
        if !arguments.by_rank {
            reply.defer("states", &answer.states)?;
        }
        Ok(reply.drawn_by(move || answer.figure()))
    })
}

#[pyfunction]
pub fn mixing(
    py: Python<'_>,
    subject: &Subject,
    start: Option<String>,
    times: Option<String>,
    worst_start: bool,
    epsilon: Option<f64>,
) -> PyResult<Reply> {
    subject.ask_about(py, Process::Balls, start, move |subject, start| {
        let mut options = MixingOptions::default();
        options.from = start;
        options.times = parsed("times", times)?;
        options.worst_start = worst_start;
        options.epsilon = epsilon;
        let answer = analysis::mixing(subject, &options)?;
        let reply = Reply::of(&answer)?.with_table(&answer.table())?;
        Ok(reply.drawn_by(move || answer.figure()))
    })
}

#[pyfunction]
pub fn hitting(
    py: Python<'_>,
    subject: &Subject,
    to: Vec<String>,
    start: Option<String>,
    times: Option<String>,
    exact: bool,
) -> PyResult<Reply> {
    let any_state = start.as_ref().or(to.first()).cloned();
    subject.ask_about(py, Process::Balls, any_state, move |subject, _| {
        let mut options = HittingOptions::default();
        options.to = to
            .iter()
            .map(|text| subject.state(text))
            .collect::<Result<_>>()?;
        options.from = start.map(|text| subject.state(&text)).transpose()?;
        options.times = parsed("times", times)?;
        options.exact = exact;
        Reply::of(&analysis::hitting(subject, &options)?)
    })
}

/// Each draw as its rank, and as a row of n bins, of which the last may be empty.
#[pyfunction]
pub fn sample(py: Python<'_>, subject: &Subject, count: usize, seed: u64) -> PyResult<Reply> {
    subject.ask(py, move |subject| {
        let n = subject.order().ilog2() as usize + 1;
        let bytes_per_draw = 24 + 2 * n;
        let count_in_limit = count.min(limits::SAMPLES);
        limits::check_memory(count_in_limit as f64 * bytes_per_draw as f64, "the samples")?;
        let answer = analysis::sample(subject, count, seed)?;
        let samples = answer.samples.as_deref().unwrap_or_default();

        let mut bins = vec![0; samples.len() * n];
        bins.par_chunks_mut(n).zip(samples).for_each(|(row, draw)| {
            for (bin, balls) in row.iter_mut().zip(draw.parts()) {
                *bin = balls as i16;
            }
        });
        let ranks: Vec<u64> = samples.iter().map(|draw| draw.rank()).collect();

        let mut reply = Reply::of(&answer.with(&answer.summary))?;
        reply.array("samples", bins);
        reply.array("ranks", ranks);
        Ok(reply)
    })
}

#[pyfunction]
pub fn simulate(
    py: Python<'_>,
    subject: &Subject,
    process: String,
    start: Option<String>,
    time: f64,
    seed: u64,
) -> PyResult<Reply> {
    let process = process.parse().map_err(exception)?;
    subject.ask_about(py, process, start, move |subject, start| {
        let mut options = SimulationOptions::default();
        options.process = process;
        options.from = start;
        options.time = time;
        options.seed = seed;
        let answer = analysis::simulate(subject, &options)?;
        Ok(Reply::of(&answer)?.drawn_by(move || answer.figure()))
    })
}

#[pyfunction]
pub fn moves(py: Python<'_>, subject: &Subject, start: Option<String>) -> PyResult<Reply> {
    subject.ask_about(py, Process::Balls, start, |subject, start| {
        let answer = analysis::moves(subject, start.as_ref())?;
        Ok(Reply::of(&answer)?.drawn_by(move || answer.figure()))
    })
}

#[pyfunction]
pub fn couple(py: Python<'_>, subject: &Subject, times: Option<String>) -> PyResult<Reply> {
    subject.ask(py, move |subject| {
        let mut options = CouplingOptions::default();
        options.times = parsed("times", times)?;
        let answer = analysis::couple(subject, &options)?;
        let reply = Reply::of(&answer)?.with_table(&answer.table())?;
        Ok(reply.drawn_by(move || answer.figure()))
    })
}

#[pyfunction]
pub fn couple_moves(py: Python<'_>, subject: &Subject, bins: Vec<usize>) -> PyResult<Reply> {
    subject.ask(py, move |subject| {
        Reply::of(&analysis::couple_moves(subject, &bins)?)
    })
}

#[pyfunction]
pub fn verify(py: Python<'_>, subject: &Subject, seed: u64) -> PyResult<Reply> {
    subject.ask(py, move |subject| {
        Reply::of(&analysis::verify(subject, seed)?)
    })
}
