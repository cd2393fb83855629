//! Cutting lines and pictures at the frame. Points here are places: the panel is [0, 1]².

use super::geometry::Point;

/// How far outside an axis a point may lie and still be drawn, as a share of the axis.
const EDGE_TOLERANCE: f64 = 1e-4;

pub(super) fn is_inside(point: Point) -> bool {
    let is_on_axis = |place: f64| (-EDGE_TOLERANCE..=1.0 + EDGE_TOLERANCE).contains(&place);
    is_on_axis(point.x) && is_on_axis(point.y)
}

pub(super) fn has_place(point: &Point) -> bool {
    point.x.is_finite() && point.y.is_finite()
}

/// The part of a segment that lies in the panel, if there is one.
pub(super) fn segment(ends: [Point; 2]) -> Option<[Point; 2]> {
    if !ends.iter().all(has_place) {
        return None;
    }
    let transposed = |ends: [Point; 2]| ends.map(|end| Point::new(end.y, end.x));
    let ends = between_the_sides(ends)?;
    between_the_sides(transposed(ends)).map(transposed)
}

/// The part of a segment that has x from 0 to 1.
fn between_the_sides([a, b]: [Point; 2]) -> Option<[Point; 2]> {
    if a.x.max(b.x) < -EDGE_TOLERANCE || a.x.min(b.x) > 1.0 + EDGE_TOLERANCE {
        return None;
    }

    // Measuring from the nearer end keeps the digits where the other is very far out.
    let (near, far) = if a.x.abs() < b.x.abs() {
        (a, b)
    } else {
        (b, a)
    };
    let cut = |end: Point| {
        let x = end.x.clamp(-EDGE_TOLERANCE, 1.0 + EDGE_TOLERANCE);
        if x == end.x {
            return end;
        }
        let share = (x - near.x) / (far.x - near.x);
        Point::new(x, near.y + share * (far.y - near.y))
    };
    Some([cut(a), cut(b)]).filter(|ends| ends.iter().all(has_place))
}

/// The pieces of a line that lie in the panel. It also breaks at points that have no place.
pub(super) fn line(points: &[Point]) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for run in points.split(|point| !has_place(point)) {
        if let [only] = *run
            && is_inside(only)
        {
            pieces.push(vec![only]);
        }

        let mut is_open = false;
        for pair in run.windows(2) {
            let part = segment([pair[0], pair[1]]);
            match (part, pieces.last_mut()) {
                (Some([_, end]), Some(piece)) if is_open => piece.push(end),
                (Some(ends), _) => pieces.push(ends.to_vec()),
                (None, _) => {}
            }
            is_open = part.is_some() && is_inside(pair[1]);
        }
    }
    pieces
}

/// The part of the rectangle between two corners that lies in the panel, if there is one.
pub(super) fn rectangle(corners: [Point; 2]) -> Option<[Point; 2]> {
    if corners.into_iter().all(is_inside) {
        return Some(corners);
    }
    let [a, b] = corners.map(|at| Point::new(at.x.clamp(0.0, 1.0), at.y.clamp(0.0, 1.0)));
    (corners.iter().all(has_place) && a.x != b.x && a.y != b.y).then_some([a, b])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(points: &[(f64, f64)]) -> Vec<Vec<(f64, f64)>> {
        let points: Vec<Point> = points.iter().map(|&(x, y)| Point::new(x, y)).collect();
        let round = |place: f64| (100.0 * place).round() / 100.0;
        let rounded =
            |piece: Vec<Point>| piece.iter().map(|at| (round(at.x), round(at.y))).collect();
        line(&points).into_iter().map(rounded).collect()
    }

    #[test]
    fn a_line_runs_to_the_frame_and_comes_back() {
        assert_eq!(
            pieces(&[(0.0, 0.5), (0.2, 1.5), (0.4, 0.5), (0.6, 0.5)]),
            [
                vec![(0.0, 0.5), (0.1, 1.0)],
                vec![(0.3, 1.0), (0.4, 0.5), (0.6, 0.5)]
            ]
        );
    }

    #[test]
    fn a_line_with_both_ends_outside_may_cross_or_miss() {
        assert_eq!(
            pieces(&[(-1.0, 0.0), (3.0, 1.0)]),
            [[(0.0, 0.25), (1.0, 0.5)]]
        );
        assert_eq!(
            pieces(&[(1e300, 1e300), (0.0, 0.0)]),
            [[(1.0, 1.0), (0.0, 0.0)]]
        );
        assert!(pieces(&[(-1.0, 0.5), (0.5, 2.0)]).is_empty());
    }
}
