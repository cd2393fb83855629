//! The largest inputs that each method takes. Later releases may raise them, and never lower them.
//!
//! Within these limits, work that does not fit the memory at hand is refused too.

use crate::Result;
use crate::error::bail;

/// Balls in any call: a state is a word of n − 1 bits.
pub const BALLS: usize = 64;
/// Balls for deflation and the sparse staircase, which visit all 2^(n−1) states.
pub const EXACT_BALLS: usize = 30;
/// Balls for a stored sparse matrix, whose indices have 32 bits.
pub const SPARSE_BALLS: usize = 28;
/// Balls for the whole stationary law.
pub const LAW_BALLS: usize = 28;
/// Balls for a Jordan chain, a mixing curve or a pseudospectrum, which hold many dense vectors.
pub const VECTOR_BALLS: usize = 24;
/// Balls for the modular method. A matrix from a file may have the same order.
pub const MODULAR_BALLS: usize = 22;
/// Order up to which the modular method finds all blocks. Past it, it finds the minimal polynomial alone.
pub const ELIMINATION_ORDER: usize = 1 << 12;
/// Operations for one stage of the modular method. That is about a minute.
pub(crate) const MODULAR_WORK: f64 = 1.5e11;
/// Operations for the exact special points of a parameter: a few minutes.
pub(crate) const SPECIAL_POINTS_WORK: f64 = 4e11;
/// The same for a search for them in floating point.
pub(crate) const SEARCH_WORK: f64 = 6e11;
/// Balls for either, off the board.
pub(crate) const VARIED_BALLS: usize = 12;
/// Operations for exact eigenvalues in place of doubtful ones: about ten seconds.
pub(crate) const REMEDY_WORK: f64 = 2.5e10;
/// The same at one point of a sweep: about a second.
pub(crate) const POINT_WORK: f64 = 2.5e9;
/// Operations for exact eigenvalues that nobody has asked for: some seconds.
pub(crate) const UNASKED_WORK: f64 = 1.2e10;
/// Operations for a second opinion, or for advice: under a second.
pub(crate) const CHEAP_WORK: f64 = 1e9;
/// Moves times states, for the board's mixing curve: some minutes.
pub(crate) const BOARD_MIXING_WORK: f64 = 5e10;
/// Moves times entries, for that of any other chain: some minutes.
pub(crate) const MIXING_WORK: f64 = 3e10;
/// The same for the curves from all starts, past which only some are tried: some tens of seconds.
pub(crate) const WORST_START_WORK: f64 = 1.5e10;
/// For the board's law in fractions: the cap on exact work, in terms times squared machine words. That is about a minute.
pub(crate) const BOARD_FRACTION_WORK: f64 = 2e10;
/// For the law of the coupling time: the cap on moves times the states (e, z).
pub(crate) const COUPLING_WORK: f64 = 1e10;
/// For an iterated law: the cap on sweeps times entries. That is about a minute.
pub(crate) const ITERATION_WORK: f64 = 3e10;
/// For any chain's law in fractions: the cap on operations, each counted as the square of its words. That is about a minute.
pub(crate) const FRACTION_WORK: f64 = 1e10;
/// Operations for one sparse elimination, and for all those of one search for eigenvalues: about a minute.
pub(crate) const SPARSE_ELIMINATION_WORK: f64 = 2e11;
/// Bits in the common denominator of a matrix for the modular method.
pub(crate) const DENOMINATOR_BITS: usize = 1 << 17;
/// Order for a whole Jordan basis.
pub(crate) const BASIS_ORDER: usize = 1 << 12;
/// Balls for a matrix of symbolic entries.
pub const SYMBOLIC_BALLS: usize = 10;
/// Balls for a stationary law of rational functions.
pub(crate) const SYMBOLIC_LAW_BALLS: usize = 8;
/// Order of a matrix read from a file.
pub const FILE_ORDER: usize = 1 << (SPARSE_BALLS - 1);
/// States of a rule, unless it is given another limit. That may be up to [`FILE_ORDER`].
pub const RULE_STATES: usize = 1 << 22;
/// Order of a matrix stored or written densely.
pub const DENSE_ORDER: usize = 1 << 14;
/// Order for the dense eigenvalue solver.
pub const SOLVER_ORDER: usize = 1 << 13;
/// Order for the floating-point staircase, and for a pseudospectrum through the Schur form.
pub const STAIRCASE_ORDER: usize = 1 << 11;
/// Eigenvalues that the Krylov method may be asked for.
pub(crate) const KRYLOV_COUNT: usize = 100;
/// Products with the matrix in one run of the Krylov method. A large matrix gets fewer.
pub(crate) const KRYLOV_PRODUCTS: u64 = 30_000;
/// Order of a matrix in LaTeX.
pub const LATEX_ORDER: usize = 64;
/// Rows of a table in LaTeX. It may have a twentieth as many columns.
pub const LATEX_ROWS: usize = 2048;
/// Mixing curves that are computed together.
pub const MIXING_CURVES: u64 = 256;
/// Points in a sweep, or values in a range.
pub const SWEEP_POINTS: u64 = 10_000_000_000;
/// Sizes of a family of matrices in one sweep.
pub(crate) const FAMILY_MEMBERS: usize = 10_000;
/// Order of a matrix whose eigenvalues are followed along a sweep.
pub(crate) const BRANCHES: usize = 1 << 10;
/// Steps of its own that following them takes between two points.
pub(crate) const BRANCH_STEPS: usize = 1 << 10;
/// Eigenvalues at all points of a page with a slider. They make about 6 MB.
#[cfg(feature = "plot")]
pub(crate) const PAGE_EIGENVALUES: u64 = 100_000;
/// Points in the grid of a pseudospectrum, and times on a curve.
pub const GRID_POINTS: usize = 4_000_000;
/// Exact draws in one call.
pub const SAMPLES: usize = 1_000_000_000;
/// Moves that a simulation is expected to draw.
pub const EVENTS: u64 = 1_000_000_000;
/// Terms in the recurrence for the probability of one state.
pub const STATE_TERMS: u64 = 1 << 26;
/// Bytes in an input file, or in one array of a compressed file.
pub const FILE_BYTES: u64 = 1 << 35;
/// Characters in one exact number.
pub const DIGITS: usize = 1000;
/// Characters in one entry with parameters.
pub(crate) const EXPRESSION_LENGTH: usize = 10_000;
/// Brackets inside one another.
pub(crate) const NESTING: usize = 32;
/// Parameters of one matrix.
pub(crate) const PARAMETERS: usize = 1000;
/// Bits in the exact value of a formula, or of a part of one.
pub(crate) const VALUE_BITS: usize = 1 << 17;
/// Bits in a number that a formula works out from its digits alone.
pub(crate) const COEFFICIENT_BITS: usize = 1 << 14;
/// Terms in one entry, when it is expanded as a polynomial.
pub(crate) const EXPANDED_TERMS: usize = 10_000;
/// Absolute value of a whole exponent in a formula, and of the s of the family `power:s`.
pub const POWER: usize = 1000;

/// Refuses `work` if its `bytes` do not fit the memory at hand, for a caller that is about to collect results.
pub fn check_memory(bytes: f64, work: &str) -> Result<()> {
    crate::memory::require(bytes, work)
}

/// Refuses `n` balls if that is more than `limit`, the most that `work` takes.
pub(crate) fn check_balls(n: usize, limit: usize, work: &str, remedy: &str) -> Result<()> {
    if n > limit {
        bail!(
            Limit,
            "n = {n} is past the limit of {work}, n = {limit}; {remedy}"
        );
    }
    Ok(())
}

/// Refuses brackets that are `depth` deep if that is past [`NESTING`].
pub(crate) fn check_nesting(depth: usize) -> Result<()> {
    if depth > NESTING {
        bail!(
            Limit,
            "the nesting of brackets is past the limit of {NESTING}; write it with fewer"
        );
    }
    Ok(())
}

/// Refuses a matrix of the given order if that is more than `limit`, the most that `work` takes.
pub(crate) fn check_order(order: u64, limit: usize, work: &str, remedy: &str) -> Result<()> {
    if order > limit as u64 {
        bail!(
            Limit,
            "order {order} is past the limit of {work}, order {limit}; {remedy}"
        );
    }
    Ok(())
}
