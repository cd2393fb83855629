//! The route of every point of a sweep. It is that of the single question, with the first method settled once.

use super::eigenvalues::IN_ORDER;
use super::{
    BlocksRoute, Effort, EigenvalueRoute, FoundBlocks, check_dense_default, first_that_applies,
};
use crate::analysis::Subject;
use crate::floating::{self, Staircase};
use crate::{Error, Method, Result, Spectrum, limits, memory};

/// The bytes for each entry of the matrix that the dense eigensolver holds at one point.
const SOLVER_BYTES_PER_ENTRY: u64 = 32;
/// The same for the floating-point staircase.
const STAIRCASE_BYTES_PER_ENTRY: u64 = 200;

/// What a sweep asks at each point, and how large it is.
pub(crate) struct SweepQuestion {
    pub(crate) method: Option<Method>,
    /// How many eigenvalues the Krylov method finds. It asks for that method.
    pub(crate) count: Option<usize>,
    pub(crate) staircase: Staircase,
    pub(crate) eigenvalues: bool,
    pub(crate) diagonalizable: bool,
    pub(crate) largest_order: u64,
    pub(crate) points: u64,
}

/// How the points of a sweep get their answers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PointRoute {
    /// The method that answers first, at every point.
    pub(crate) method: Method,
    eigenvalues: EigenvalueRoute,
    blocks: BlocksRoute,
    /// Whether a verdict is worth having where the eigenvalues are past their limit.
    may_lack_eigenvalues: bool,
}

impl PointRoute {
    /// Settles on the first method that serves all points. `prepare` does the work for it that they share.
    pub(crate) fn choose(
        question: &SweepQuestion,
        mut prepare: impl FnMut(Method) -> Result<()>,
    ) -> Result<Self> {
        // A sweep has one option for the methods of both questions.
        let (for_eigenvalues, for_blocks) = match question.method {
            Some(Method::Sparse) => (Some(Method::Deflation), None),
            Some(Method::Dense | Method::Staircase) => {
                (Some(Method::Dense), Some(Method::Staircase))
            }
            Some(Method::Modular | Method::Formula) => (question.method, question.method),
            other => (other, None),
        };
        let mut eigenvalues =
            EigenvalueRoute::new(for_eigenvalues, question.count, question.staircase.seed())?;
        let attempt = |method| {
            check_size(question, method)?;
            prepare(method).map(|()| method)
        };
        let (method, _) = first_that_applies(eigenvalues.requested, IN_ORDER, attempt)?;

        eigenvalues.settled = Some(method);
        eigenvalues.is_gap_alone = !question.eigenvalues;
        eigenvalues.effort = Effort::AtPoint;
        let may_lack_eigenvalues =
            method == Method::Modular && question.diagonalizable && !question.eigenvalues;
        if may_lack_eigenvalues && question.largest_order > limits::ELIMINATION_ORDER as u64 {
            eigenvalues.modular_work = limits::POINT_WORK;
        }

        Ok(Self {
            method,
            eigenvalues,
            blocks: BlocksRoute {
                requested: for_blocks,
                settings: question.staircase,
                effort: Effort::AtPoint,
            },
            may_lack_eigenvalues,
        })
    }

    /// The most eigenvalues that a point of this `order` lists.
    pub(crate) fn eigenvalue_count(&self, order: usize) -> usize {
        match self.method {
            // One more may complete a conjugate pair.
            Method::Krylov => order.min(self.eigenvalues.count.saturating_add(1)),
            _ => order,
        }
    }

    /// Whether points must wait for each other. The Krylov method has two threads of its own, and needs much memory.
    pub(crate) fn is_serial(&self) -> bool {
        self.method == Method::Krylov
    }

    /// The spectrum at a point. `None` where only the verdict is within the limits.
    ///
    /// A matrix in floating point is far cheaper to make than the `exact` one. If such a `rounded` one is at hand,
    /// the exact one is made only where the first answer leaves something open.
    pub(crate) fn spectrum<'a>(
        &self,
        rounded: Option<&Subject>,
        exact: impl FnOnce() -> Result<&'a Subject>,
    ) -> Result<Option<Spectrum>> {
        let route = &self.eigenvalues;
        let outcome = match rounded.filter(|_| self.method != Method::Modular) {
            None => route.find(exact()?),
            Some(rounded) => {
                let first = route.first_answer(rounded);
                let spectrum = first.as_ref().ok().map(|found| &found.spectrum);

                // Only the entries as they were written tell whether their rounding explains a miss of a chain's sum.
                let is_unchained = spectrum.is_some_and(|spectrum| spectrum.chain.is_none());
                let may_be_chain = is_unchained && rounded.stored()?.near_miss(None)?.is_some();
                let is_doubtful = spectrum.is_none_or(|spectrum| route.doubt(spectrum).is_some());
                if may_be_chain || (is_doubtful && self.method == Method::Deflation) {
                    route.find(exact()?)
                } else if is_doubtful {
                    route.remedied(exact()?, first)
                } else {
                    first
                }
            }
        };

        match outcome {
            Err(Error::Limit(_)) if self.may_lack_eigenvalues => Ok(None),
            outcome => Ok(Some(outcome?.spectrum)),
        }
    }

    /// The verdict at a point, with no eigenvalues unless its method has them anyway.
    pub(crate) fn verdict(&self, exact: &Subject) -> Result<FoundBlocks> {
        self.blocks.find(exact)
    }
}

/// Fails if the largest point is past the limits of `method`.
fn check_size(question: &SweepQuestion, method: Method) -> Result<()> {
    let order = question.largest_order;
    match method {
        Method::Dense => check_dense_size(question),
        Method::Krylov => limits::check_order(
            order,
            limits::FILE_ORDER,
            "a stored matrix",
            "use a smaller case",
        ),
        Method::Modular if question.eigenvalues => {
            let remedy = "the gap and the verdict alone go further";
            limits::check_order(
                order,
                limits::ELIMINATION_ORDER,
                "exact eigenvalues",
                remedy,
            )
        }
        Method::Modular => {
            let largest = 1 << (limits::MODULAR_BALLS - 1);
            limits::check_order(order, largest, "the modular method", "use a smaller case")
        }
        _ => Ok(()),
    }
}

/// Fails unless every thread can hold a dense matrix and its workspace at the same time.
fn check_dense_size(question: &SweepQuestion) -> Result<()> {
    let order = question.largest_order;
    let asks_for_staircase = question.method.is_some() || question.staircase.has_tolerance();
    let bytes_per_entry = if question.diagonalizable && asks_for_staircase {
        floating::check_staircase_order(order)?;
        STAIRCASE_BYTES_PER_ENTRY
    } else {
        check_dense_default(question.method, order)?;
        SOLVER_BYTES_PER_ENTRY
    };

    // Left to ask alone, points that start at once would each find room for their products, and not all get it.
    let points_at_once = question.points.min(rayon::current_num_threads() as u64);
    let bytes = points_at_once * bytes_per_entry * order * order;
    memory::require_with_products(
        bytes as f64,
        order as usize,
        points_at_once as usize,
        "a dense sweep on these threads",
    )
}
