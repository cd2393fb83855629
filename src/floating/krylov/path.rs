//! The slowest eigenvalues of a chain on a path, by bisection, in linear time.
//!
//! Elimination along the path factors the symmetric form of −A as LDLᵀ, with no subtraction. These factors fix
//! every eigenvalue to a small relative error, and the stationary qd transform counts those below a point
//! without losing that (Fernando and Parlett, 1994). So a gap of 1e-100 has its digits.

use faer::c64;

use super::blocks::Block;
use super::request::{Extremal, Request, Wanted};
use crate::matrix::{Convention, Direction, unit_of};

/// What each state adds to the relative error of an eigenvalue: the roundings of its rates, factors and counts.
const STATE_ROUNDING: f64 = 16.0 * f64::EPSILON;
/// What underflow may add to an error, relative to the largest rate.
const UNDERFLOW: f64 = 1e-290;
/// No eigenvalue is further from the top than this, in units of the largest rate.
const DEEPEST: f64 = 16.0;

/// One state's part of LDLᵀ.
struct Link {
    /// d_i.
    pivot: f64,
    /// d_i·l_i².
    coupling: f64,
}

/// The wanted eigenvalues of a `block` of `chain`, whose states lie along `path`.
pub(super) fn solve(
    block: &Block<'_>,
    chain: Convention,
    path: &[usize],
    request: &Request,
) -> Extremal {
    let order = path.len();
    let unit = unit_of(
        block
            .losses
            .iter()
            .copied()
            .fold(block.matrix.unit(), f64::max),
    );
    let links = links(block, chain.direction, path, unit);

    let mut ranks: Vec<usize> = (0..request.count).collect();
    if request.wanted == Wanted::LargestModulus {
        ranks.extend(order - request.count..order);
    }
    let depths = bisect(&links, &ranks);

    let top = chain.kind.line_sum();
    let values: Vec<c64> = depths
        .iter()
        .map(|depth| (top - depth * unit).into())
        .collect();
    let mut found = Extremal::empty();
    for index in request
        .wanted
        .ranking(&values)
        .into_iter()
        .take(request.count)
    {
        let of_depth = (STATE_ROUNDING * order as f64 * depths[index] + UNDERFLOW) * unit;
        let of_value = f64::EPSILON * top + request.wanted.tie_width(values[index]);
        found.push(values[index], of_depth + of_value + block.miss);
    }
    found
}

fn links(block: &Block<'_>, direction: Direction, path: &[usize], unit: f64) -> Vec<Link> {
    let rate = |source: usize, target: usize| match direction {
        Direction::Columns => block.matrix.get(target, source) / unit,
        Direction::Rows => block.matrix.get(source, target) / unit,
    };

    // The rate at which a state is lost by way of those before it.
    let mut lost_behind = 0.0;
    let mut links = Vec::with_capacity(path.len());
    for (place, &state) in path.iter().enumerate() {
        let next = path.get(place + 1);
        let ahead = next.map_or(0.0, |&next| rate(state, next));
        let back = next.map_or(0.0, |&next| rate(next, state));

        let loss = block.losses[state] / unit + lost_behind;
        let pivot = ahead + loss;
        let divisor = pivot.max(f64::MIN_POSITIVE);
        lost_behind = back * (loss / divisor);
        links.push(Link {
            pivot,
            coupling: back * (ahead / divisor),
        });
    }
    links
}

/// The eigenvalues of LDLᵀ with these `ranks`, from the smallest on. Each round fixes one bit of all of them.
fn bisect(links: &[Link], ranks: &[usize]) -> Vec<f64> {
    let mut lows = vec![0; ranks.len()];
    let mut highs = vec![DEEPEST.to_bits(); ranks.len()];
    for _ in 0..u64::BITS {
        let middle =
            |(&low, &high): (&u64, &u64)| f64::from_bits(low.midpoint(high)).max(UNDERFLOW);
        let middles: Vec<f64> = lows.iter().zip(&highs).map(middle).collect();
        for (index, count) in counts_below(links, &middles).into_iter().enumerate() {
            let end = if count > ranks[index] {
                &mut highs
            } else {
                &mut lows
            };
            end[index] = middles[index].to_bits();
        }
    }
    lows.into_iter().map(f64::from_bits).collect()
}

/// How many eigenvalues lie below each of the `points`.
fn counts_below(links: &[Link], points: &[f64]) -> Vec<usize> {
    let mut counts = vec![0; points.len()];
    let mut offsets: Vec<f64> = points.iter().map(|point| -point).collect();
    for link in links {
        for ((count, offset), point) in counts.iter_mut().zip(&mut offsets).zip(points) {
            let pivot = link.pivot + *offset;
            *count += usize::from(pivot < 0.0);

            // After a pivot of 0 both are infinite.
            let ratio = *offset / pivot;
            *offset = link.coupling * if ratio.is_nan() { 1.0 } else { ratio } - point;
        }
    }
    counts
}
