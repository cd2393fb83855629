//! What a sweep says about its points as a whole: which to distrust, and which took another method.

use super::{Point, Sweep};
use crate::Method;
use crate::analysis::Remark;
use crate::text;

/// Something that may hold at a point.
#[derive(Debug)]
struct Concern {
    kind: &'static str,
    is_warning: bool,
    applies_to: fn(&Point) -> bool,
    /// What it is, given the first such point.
    message: fn(&Point, &Sweep) -> String,
}

const CONCERNS: &[Concern] = &[
    Concern {
        kind: "doubtful_gap",
        is_warning: true,
        applies_to: |point| point.has_doubtful_gap,
        message: |_, _| {
            "some gaps are too ill-conditioned to trust; see the column 'gap_error'".to_owned()
        },
    },
    Concern {
        kind: "ill_conditioned",
        is_warning: true,
        applies_to: |point| point.has_doubtful_eigenvalues,
        message: |_, _| {
            "some eigenvalues are too ill-conditioned to trust; hgb spectrum at such a point says more".to_owned()
        },
    },
    Concern {
        kind: "guessed_branches",
        is_warning: true,
        applies_to: |point| point.has_guessed_branches,
        message: |_, _| {
            "some branches could not be followed from one point to the next, and may have changed places; give more points".to_owned()
        },
    },
    Concern {
        kind: "nearby_matrix",
        is_warning: true,
        applies_to: |point| point.agrees_with_exact == Some(false),
        message: |_, _| {
            "some verdicts hold for a nearby matrix, not for M; leave --method and --tolerance out"
                .to_owned()
        },
    },
    Concern {
        kind: "undecided",
        is_warning: true,
        applies_to: |point| point.undecided_because.is_some(),
        message: |point, _| {
            format!(
                "some verdicts are undecided: {}",
                point.undecided_because.as_deref().unwrap_or_default()
            )
        },
    },
    Concern {
        kind: "no_chain",
        is_warning: true,
        applies_to: |point| point.no_chain_at.is_some(),
        message: |point, sweep| {
            let reason = point
                .no_chain_at
                .and_then(|number| sweep.varied.why_no_chain(sweep.place(number)));
            let reason = reason.as_deref().unwrap_or("the matrix is no Markov chain");
            format!("some points have no gap, as {reason}")
        },
    },
    Concern {
        kind: "no_mixing_time",
        is_warning: true,
        applies_to: |point| point.no_mixing_because.is_some(),
        message: |point, _| {
            let reason = point.no_mixing_because.as_deref().unwrap_or_default();
            format!("some points have no mixing time: {reason}")
        },
    },
    Concern {
        kind: "doubtful_decay_rate",
        is_warning: true,
        applies_to: |point| point.has_doubtful_decay_rate,
        message: |_, _| {
            "some decay rates have too few digits, or are left out; hgb spectrum at such a point says more".to_owned()
        },
    },
    Concern {
        kind: "lower_bound",
        is_warning: true,
        applies_to: |point| point.has_tried_some_starts,
        message: |_, _| {
            "some mixing times are lower bounds, as trying all starts would take too long"
                .to_owned()
        },
    },
    Concern {
        kind: "cheaper_method",
        is_warning: false,
        applies_to: |point| point.other_method == Some(Method::Krylov),
        message: |_, _| {
            "the gap is from the Krylov method, which is cheaper, at the points where that is accurate enough"
                .to_owned()
        },
    },
    Concern {
        kind: "other_method",
        is_warning: false,
        applies_to: |point| point.other_method == Some(Method::Modular),
        message: |_, _| {
            "where floating point was in doubt, the eigenvalues are exact, by the modular method"
                .to_owned()
        },
    },
    Concern {
        kind: "nearby_matrix",
        is_warning: false,
        applies_to: |point| point.is_about_nearby_matrix && point.agrees_with_exact.is_none(),
        message: |_, _| {
            "some verdicts come from the staircase, so they hold for a matrix within its tolerance of this one".to_owned()
        },
    },
];

/// The concerns of the points so far.
#[derive(Debug)]
pub(super) struct Concerns {
    /// Each concern that may arise, with the first point at which it has.
    first_points: Vec<(&'static Concern, Option<Point>)>,
}

impl Concerns {
    pub(super) fn new(sweep: &Sweep) -> Self {
        let is_expected = |concern: &Concern| concern.kind == "no_chain" && sweep.kind.is_none();
        let concerns = CONCERNS.iter().filter(|concern| !is_expected(concern));
        Self {
            first_points: concerns.map(|concern| (concern, None)).collect(),
        }
    }

    pub(super) fn notice(&mut self, points: &[Point]) {
        for (concern, first) in &mut self.first_points {
            if first.is_none() {
                *first = points
                    .iter()
                    .find(|point| (concern.applies_to)(point))
                    .cloned();
            }
        }
    }

    pub(super) fn warnings(&self, sweep: &Sweep) -> Vec<Remark> {
        self.remarks(sweep, true)
    }

    pub(super) fn notes(&self, sweep: &Sweep) -> Vec<Remark> {
        self.remarks(sweep, false)
    }

    fn remarks(&self, sweep: &Sweep, is_warning: bool) -> Vec<Remark> {
        let remark = |(concern, first): &(&Concern, Option<Point>)| {
            let point = first
                .as_ref()
                .filter(|_| concern.is_warning == is_warning)?;
            let assignment =
                |(name, &value): (&String, &f64)| format!("{name} = {}", text::number(value));
            let place: Vec<String> = sweep
                .names()
                .iter()
                .zip(&point.inputs)
                .map(assignment)
                .collect();
            let message = format!(
                "{} (first at {})",
                (concern.message)(point, sweep),
                place.join(", ")
            );
            Some(Remark::new(concern.kind, message))
        };
        self.first_points.iter().filter_map(remark).collect()
    }
}
