//! Diagonal similarities D⁻¹AD that make the eigenvalues of an irreducible matrix better conditioned.

use faer::Mat;

/// Balancing stops after this many sweeps, settled or not.
const MAX_SWEEPS: usize = 16;
/// The largest exponent of one step of balancing, which keeps its factor finite.
const LARGEST_EXPONENT: f64 = 1000.0;
/// Detailed balance is of use if no cycle misses it by more than this, in logarithms. Rounded rates do miss it.
const LARGEST_IMBALANCE: f64 = 0.1;

/// Makes `a` symmetric or nearly so, if a diagonal similarity can. Else brings its rows and columns to like sizes.
pub(super) fn balance(a: &mut Mat<f64>) {
    if !try_symmetrize(a) {
        equalize_norms(a);
    }
}

/// Makes an irreducible `a` symmetric or nearly so if a diagonal similarity can, and says whether it did.
pub(super) fn try_symmetrize(a: &mut Mat<f64>) -> bool {
    let logarithms = detailed_balance(a);
    logarithms
        .map(|logarithms| symmetrize(a, &logarithms))
        .is_some()
}

/// ½·ln(a_ki/a_ik), which is ln(d_k/d_i) if D⁻¹AD is symmetric.
fn log_ratio(a: &Mat<f64>, i: usize, k: usize) -> f64 {
    0.5 * (a[(k, i)].abs().ln() - a[(i, k)].abs().ln())
}

/// The logarithms of D's diagonal, from a spanning tree. `None` unless all other edges agree with them.
///
/// For a chain, this is Kolmogorov's criterion of reversibility, and D² is its stationary law.
fn detailed_balance(a: &Mat<f64>) -> Option<Vec<f64>> {
    let order = a.nrows();
    let mut logarithms = vec![None; order];
    logarithms[0] = Some(0.0);

    let mut pending = std::collections::VecDeque::from([0]);
    while let Some(i) = pending.pop_front() {
        for k in (0..order).filter(|&k| k != i && a[(k, i)] != 0.0) {
            if a[(i, k)] == 0.0 || a[(i, k)].signum() != a[(k, i)].signum() {
                return None;
            }
            let expected = logarithms[i]? + log_ratio(a, i, k);
            match logarithms[k] {
                Some(known) if f64::abs(known - expected) > LARGEST_IMBALANCE => return None,
                Some(_) => {}
                None => {
                    logarithms[k] = Some(expected);
                    pending.push_back(k);
                }
            }
        }
    }
    logarithms.into_iter().collect()
}

/// The entries of D⁻¹AD are ±√(a_ik·a_ki), times what their edge misses. So D, which may overflow, is never formed.
fn symmetrize(a: &mut Mat<f64>, logarithms: &[f64]) {
    for i in 0..a.nrows() {
        for k in i + 1..a.nrows() {
            let below = a[(k, i)];
            if below == 0.0 || (below == a[(i, k)] && logarithms[k] == logarithms[i]) {
                continue;
            }
            let mean = (below.abs().sqrt() * a[(i, k)].abs().sqrt()).copysign(below);
            let miss = (logarithms[k] - logarithms[i] - log_ratio(a, i, k)).exp();
            a[(i, k)] = mean * miss;
            a[(k, i)] = mean / miss;
        }
    }
}

/// The balancing of Parlett and Reinsch (1969), by powers of two. Entries like 1e300 and 1e-300 then both count.
fn equalize_norms(a: &mut Mat<f64>) {
    for _ in 0..MAX_SWEEPS {
        let mut has_changed = false;
        for i in 0..a.nrows() {
            has_changed |= equalize_index(a, i);
        }
        if !has_changed {
            break;
        }
    }
}

/// Scales row and column `i` against each other, if their largest entries are far apart.
fn equalize_index(a: &mut Mat<f64>, i: usize) -> bool {
    let others = (0..a.nrows()).filter(|&j| j != i);
    let in_row = others
        .clone()
        .fold(0.0, |size, j| a[(i, j)].abs().max(size));
    let in_column = others
        .clone()
        .fold(0.0, |size, j| a[(j, i)].abs().max(size));

    let exponent = ((in_row.log2() - in_column.log2()) / 2.0).trunc();
    if !exponent.is_finite() || exponent.abs() < 2.0 {
        return false;
    }

    let factor = exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT).exp2();
    for j in others {
        a[(j, i)] *= factor;
        a[(i, j)] /= factor;
    }
    true
}

/// If ‖A − Aᵀ‖/2 in the Frobenius norm is at most `allowed`, replaces A by (A + Aᵀ)/2 and returns that distance.
pub(super) fn round_to_symmetric(a: &mut Mat<f64>, allowed: f64) -> Option<f64> {
    let order = a.nrows();
    let mut squares = 0.0;
    for j in 0..order {
        for i in 0..j {
            squares += 0.5 * (a[(i, j)] - a[(j, i)]).powi(2);
        }
        if squares > allowed * allowed {
            return None;
        }
    }

    for j in 0..order {
        for i in 0..j {
            let mean = 0.5 * (a[(i, j)] + a[(j, i)]);
            a[(i, j)] = mean;
            a[(j, i)] = mean;
        }
    }
    Some(squares.sqrt())
}
