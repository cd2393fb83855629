//! Eigenvalues that are followed along a sweep, against branches in closed form.

use approx::assert_abs_diff_eq;
use hilbert_galton::analysis::ModelSpec;
use hilbert_galton::sweep::{Axis, Point, Request, Run};
use hilbert_galton::{Recipe, Result};

use crate::agreement::read;
use crate::assert_refused;

pub fn of_matrix(matrix: &str, axes: &[&str]) -> Request {
    let axes = axes.iter().map(|axis| Axis::parse_parameter(axis).unwrap());
    Request::of_matrix(read(matrix), axes.collect())
}

pub fn of_board(n: Option<usize>, axis: &str) -> Request {
    let model = ModelSpec::new(Recipe::default(), n);
    Request::new(model, vec![axis.parse().unwrap()])
}

fn tracked(mut request: Request) -> Result<Vec<Point>> {
    request.eigenvalues = true;
    request.track = true;
    let mut run = Run::new(request)?;
    let mut points = Vec::new();
    while run.done() < run.count() {
        points.extend(run.next_points()?);
    }
    assert!(
        run.warnings()
            .iter()
            .all(|warning| warning.kind != "guessed_branches")
    );
    Ok(points)
}

/// The real parts must be the `branches` at the value of the last variable.
fn assert_branches<const N: usize>(request: Request, branches: impl Fn(f64) -> [f64; N]) {
    for point in tracked(request).unwrap() {
        let found: Vec<f64> = point.eigenvalues.iter().map(|&(re, _, _)| re).collect();
        let wanted = branches(*point.inputs.last().unwrap());
        assert_abs_diff_eq!(found[..], wanted[..], epsilon = 1e-9);
    }
}

#[test]
fn a_near_miss_is_told_from_a_crossing_on_any_grid() {
    for count in [2, 3, 4, 7, 50] {
        let axis = format!("t=0:1:{count}");
        let crossing = of_matrix("[[t^2, 1], [0, 1/2 - t^3]]", &[&axis]);
        assert_branches(crossing, |t| [0.5 - t.powi(3), t * t]);
        let on_the_grid = of_matrix("[[t, 1], [0, 1 - t]]", &[&axis]);
        assert_branches(on_the_grid, |t| [1.0 - t, t]);

        for coupling in [1e-1, 1e-3, 1e-6] {
            let matrix = format!("[[t, {coupling}], [{coupling}, 7/10 - t]]");
            assert_branches(of_matrix(&matrix, &[&axis]), |t| {
                let half = (t - 0.35).hypot(coupling);
                [0.35 + half, 0.35 - half]
            });
        }
    }
}

#[test]
fn a_branch_passes_a_fork_and_a_double_eigenvalue() {
    let matrix = "[[0,1,0,0,0], [t,0,0,0,0], [0,0,3*t-1,0,0], [0,0,0,1/2,0], [0,0,0,0,1/2]]";
    for axis in ["t=-1:2:4", "t=-1:2:9", "t=-1:2:100"] {
        assert_branches(of_matrix(matrix, &[axis]), |t| {
            let root = t.max(0.0).sqrt();
            [0.5, 0.5, root, -root, 3.0 * t - 1.0]
        });
    }
}

#[test]
fn each_line_starts_afresh_and_steps_may_be_geometric() {
    let request = of_matrix("[[t, s], [0, 1/t]]", &["s=1:2:3", "t=0.01:30:4:log"]);
    assert_branches(request, |t| [1.0 / t, t]);
}

#[test]
fn forms_that_merge_keep_their_own_multiplicities() {
    let points = tracked(of_board(Some(4), "x2=0:1:2")).unwrap();
    for point in points {
        let multiplicities: Vec<u64> = point.eigenvalues.iter().map(|&(_, _, own)| own).collect();
        assert_eq!(multiplicities, [1, 3, 3, 1]);
    }
}

#[test]
fn what_has_no_branches_is_refused() {
    assert_refused(tracked(of_board(None, "n=2:4")), "from one n to the next");

    let mut request = of_board(Some(6), "x0=1:2:3");
    request.eigenvalue_count = Some(3);
    assert_refused(tracked(request), "finds only some");
}
