//! Times the library calls that no command runs alone. `benches/run.py` sets them beside their peers.
//!
//! `cargo bench --bench kernels -- [N] [JOB...]` prints a JSON line for each job. Memory is fresh only
//! for the first job of a process, so compare jobs from separate processes.

#[expect(dead_code, reason = "one of the examples is timed")]
#[path = "../examples/rules/families.rs"]
mod families;

use std::fs::File;
use std::hint::black_box;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use hilbert_galton::formats::{self, MatrixFormat};
use hilbert_galton::matrix::{self, Basis};
use hilbert_galton::{Board, Error, Matrix, Rates, Result};
use rayon::prelude::*;

const JOBS: [&str; 6] = [
    "assemble",
    "fill",
    "fill-huge-pages",
    "write-mtx",
    "read-mtx",
    "rule",
];
const HUGE_PAGE: usize = 2 << 20;

fn main() -> Result<()> {
    let mut n = None;
    let mut jobs = Vec::new();
    // Cargo passes flags of its own.
    for word in std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
    {
        match word.parse::<usize>() {
            Ok(number) => n = n.or(Some(number)),
            Err(_) => jobs.push(word),
        }
    }
    let n = n.unwrap_or(20);
    if jobs.is_empty() {
        jobs.extend(JOBS.map(String::from));
    }

    let board = Board::new(Rates::parse("uniform", n)?);
    // Starts the threads, which is no part of any job.
    rayon::broadcast(|_| ());

    for job in &jobs {
        let seconds = run(job, &board)?;
        println!(
            "{}",
            serde_json::json!({"job": job, "n": n, "seconds": seconds})
        );
    }
    Ok(())
}

/// The seconds that `job` takes, without what it needs beforehand.
fn run(job: &str, board: &Board) -> Result<f64> {
    let assemble = || matrix::assemble(board, Basis::States);
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("m.mtx");

    match job {
        "assemble" => seconds(assemble),
        "fill" | "fill-huge-pages" => {
            let huge_pages = job == "fill-huge-pages";
            let order = board.order() as usize;
            let entries = (board.n() + 3) * order / 2;
            seconds(|| {
                let column_starts = fill(order, 1u32, huge_pages);
                let rows = fill(entries, 1u32, huge_pages);
                let values = fill(entries, 1.0f64, huge_pages);
                Ok((column_starts, rows, values))
            })
        }
        "write-mtx" => {
            let matrix = assemble()?;
            seconds(|| write(&matrix, &path))
        }
        "read-mtx" => {
            let matrix = assemble()?;
            write(&matrix, &path)?;
            seconds(|| formats::read_matrix(&path))
        }
        "rule" => seconds(|| families::exclusion(board.n())),
        _ => {
            let choices = JOBS.join(", ");
            Err(Error::Input(format!(
                "{job} is not a job; choose from {choices}"
            )))
        }
    }
}

/// The time of `work`, without that of dropping its result.
fn seconds<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    let _result = black_box(work()?);
    Ok(start.elapsed().as_secs_f64())
}

fn write(matrix: &Matrix, path: &Path) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    formats::write_matrix(&mut out, matrix, MatrixFormat::MatrixMarket, None, &"")?;
    Ok(out.flush()?)
}

/// Fresh memory, written once by all threads: the least that assembly into as many bytes could cost.
fn fill<T: Copy + Default + Send + Sync>(length: usize, value: T, huge_pages: bool) -> Vec<T> {
    let mut buffer = vec![T::default(); length];
    if huge_pages {
        ask_for_huge_pages(&mut buffer);
    }
    buffer
        .par_chunks_mut(HUGE_PAGE / size_of::<T>())
        .for_each(|chunk| chunk.fill(value));
    buffer
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_huge_pages<T>(buffer: &mut [T]) {
    let skipped = buffer.as_ptr().align_offset(HUGE_PAGE);
    if let Some(aligned) = buffer.get_mut(skipped..) {
        let bytes = size_of_val(aligned) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range is page-aligned and borrowed exclusively, and this advice changes no contents.
        let _ = unsafe {
            rustix::mm::madvise(
                aligned.as_mut_ptr().cast(),
                bytes,
                rustix::mm::Advice::LinuxHugepage,
            )
        };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages<T>(_buffer: &mut [T]) {}
