//! Eigenvalues from the dense solver, with their evidence.
//!
//! Sorted by the strongly connected components of its graph, a matrix is block triangular. So each
//! diagonal block is solved alone, and a block of order 1 is an exact eigenvalue. A path is tridiagonal.

mod irreducible;
pub(super) mod rings;
pub(super) mod sensitivity;
mod tridiagonal;

use faer::Par;

use super::dense::{diagonal_block, require_memory, threads_for};
use super::eigenvalues::irreducible::Block;
use super::eigenvalues::tridiagonal::Tridiagonal;
use crate::answer::{Contours, Distances, TRUSTED_ERROR};
use crate::error::bail;
use crate::matrix::{self, Basis, ClosedClasses, Components, Matrix};
use crate::rational::nearest;
use crate::{Board, Eigenvalue, Method, Result, Spectrum, SpectrumEvidence, limits};

/// The dense matrices that a solve holds at once: the block, a rotated copy, its Schur form, and small change.
pub(super) const SOLVER_MATRICES: usize = 4;
/// Up to this order, a path gains nothing from a solver of its own.
const SHORT_PATH: usize = 64;
/// The first line to try lies this many first-order errors from the eigenvalue. A pair counts twice.
const FIRST_ORDER_MARGIN: f64 = 4.0;

/// The eigenvalues of M_n from the dense solver, as [`spectrum_of_matrix`], with the normalized gap.
pub fn spectrum(board: &Board) -> Result<Spectrum> {
    spectrum_on(board, true, threads_for(board.order() as usize))
}

/// As [`spectrum`], in less time: no residual, no condition numbers and no error of the gap.
///
/// For the board, [`rings`](crate::floating::rings()) then gives the true errors.
pub fn quick_spectrum(board: &Board) -> Result<Spectrum> {
    spectrum_on(board, false, threads_for(board.order() as usize))
}

/// The eigenvalues as the dense solver returns them, one entry each, with their condition.
///
/// O(order³) time and 32·order² bytes. Fails past [`limits::SOLVER_ORDER`], and if the solver's
/// answer does not pass the checks on traces and residuals.
pub fn spectrum_of_matrix(matrix: &Matrix) -> Result<Spectrum> {
    solve(matrix, true, threads_for(matrix.order()))
}

pub(crate) fn check_solver_order(order: u64) -> Result<()> {
    let remedy = "use a smaller matrix, or another method";
    limits::check_order(order, limits::SOLVER_ORDER, "the dense solver", remedy)
}

fn spectrum_on(board: &Board, with_accuracy: bool, threads: Par) -> Result<Spectrum> {
    check_solver_order(board.order())?;
    let matrix = matrix::assemble(board, Basis::States)?;
    let spectrum = solve(&matrix, with_accuracy, threads)?;
    Ok(spectrum.normalized_by(Some(nearest(&board.rates().total()))))
}

pub(crate) fn solve(matrix: &Matrix, with_accuracy: bool, threads: Par) -> Result<Spectrum> {
    check_solver_order(matrix.order() as u64)?;

    let components = Components::of(matrix)?;
    let chain = matrix.chain()?;
    let misses = matrix.misses(chain)?;
    let blocks = solve_blocks(
        matrix,
        &components,
        with_accuracy.then_some(&misses),
        threads,
    )?;

    let mut eigenvalues = Vec::with_capacity(matrix.order());
    for (block, index) in places(&blocks) {
        let value = block.value(index);
        if !value.is_finite() {
            bail!(
                Limit,
                "an eigenvalue is past the range of f64, 1.8e308; rescale the matrix"
            );
        }
        eigenvalues.push(Eigenvalue::approximate(value.re, value.im, 1));
    }

    let evidence = evidence(&blocks, with_accuracy).with_misses(&misses);
    let kind = chain.map(|chain| chain.kind);
    let spectrum = Spectrum::approximate(Method::Dense, eigenvalues, kind, evidence);
    let Some(chain) = chain else {
        return Ok(spectrum);
    };

    let classes = ClosedClasses::of(matrix, &components, chain.direction);
    let spectrum = spectrum.with_classes(&classes, matrix)?;
    if with_accuracy && spectrum.gap_error().is_none() {
        let error = gap_error(&blocks, matrix, Contours::of(chain.kind));
        return Ok(spectrum.with_gap_error(error));
    }
    Ok(spectrum)
}

/// With `misses`, by which each diagonal entry may be off, the blocks come with their accuracy.
fn solve_blocks(
    matrix: &Matrix,
    components: &Components,
    misses: Option<&Vec<f64>>,
    threads: Par,
) -> Result<Vec<Block>> {
    let stage = matrix.progress.stage("dense eigenvalues", matrix.order());
    let mut blocks = Vec::with_capacity(components.count);

    for members in components.members() {
        let miss = misses.map(|misses| members.iter().fold(0.0, |miss, &i| misses[i].max(miss)));
        if let [index] = members[..] {
            blocks.push(Block::of_entry(
                matrix.get(index, index),
                miss.unwrap_or(0.0),
            ));
            continue;
        }

        if members.len() > SHORT_PATH
            && let Some(path) = Tridiagonal::of(&*matrix.restricted_to(&members)?)
        {
            blocks.push(Block::of_path(&path, miss, &|count| stage.advance(count))?);
            continue;
        }

        require_memory(SOLVER_MATRICES, members.len(), threads, "the dense solver")?;
        let a = diagonal_block(matrix, components, &members);
        let threads = if threads == Par::Seq {
            threads
        } else {
            threads_for(members.len())
        };
        blocks.push(Block::solve(a, miss, threads, &|count| {
            stage.advance(count)
        })?);
    }
    Ok(blocks)
}

/// Each eigenvalue, as its block and its index there.
fn places(blocks: &[Block]) -> impl Iterator<Item = (&Block, usize)> {
    blocks
        .iter()
        .flat_map(|block| (0..block.eigenvalues.values.len()).map(move |index| (block, index)))
}

fn evidence(blocks: &[Block], with_accuracy: bool) -> SpectrumEvidence {
    let accuracies = || blocks.iter().filter_map(|block| block.accuracy.as_ref());
    let trace_errors = blocks.iter().map(|block| block.eigenvalues.trace_error);
    let residual = accuracies()
        .map(|accuracy| accuracy.residual)
        .fold(0.0, f64::max);
    let conditions = accuracies().flat_map(|accuracy| accuracy.conditions.iter().copied());
    let condition = conditions.fold(1.0, f64::max).min(f64::MAX);

    SpectrumEvidence {
        trace_error: Some(trace_errors.fold(0.0, f64::max)),
        residual: with_accuracy.then_some(residual),
        largest_condition: with_accuracy.then_some(condition),
        ill_conditioned: with_accuracy.then_some(condition * f64::EPSILON > TRUSTED_ERROR),
        ..SpectrumEvidence::default()
    }
}

/// A bound on the error in the level of a chain's second eigenvalue, counted from the highest level.
fn gap_error(blocks: &[Block], matrix: &Matrix, contours: Contours) -> Option<f64> {
    let mut from_the_top: Vec<(&Block, usize)> = places(blocks).collect();
    let level_of = |&(block, index): &(&Block, usize)| contours.level(block.value(index));
    from_the_top.sort_by(|a, b| level_of(b).total_cmp(&level_of(a)));

    let &(block, index) = from_the_top.get(1)?;
    let perturbation = block.perturbation()?;
    let condition = block.accuracy.as_ref()?.conditions[index];
    let level = level_of(&(block, index));
    let distances = Distances {
        least: perturbation,
        likely: FIRST_ORDER_MARGIN * condition * perturbation,
        most: level.abs() + matrix.norm_bound(),
    };
    let is_clear = |level: f64| {
        blocks
            .iter()
            .all(|block| block.is_contour_clear(contours, level))
    };
    Some(contours.level_error(level, &distances, is_clear))
}
