//! Where an eigenvalue of a chain can hide that is slower than those found, and how much of that is searched.
//!
//! The depth of an eigenvalue is its distance from the rim: the imaginary axis for a generator, and the unit circle
//! for a transition matrix. Those up to some depth lie in a strip along the rim, which the theorems of Gershgorin and
//! Bendixson cut short. A place on the rim is a height or an angle. By symmetry, only those from 0 on count.

use std::f64::consts::PI;
use std::ops::Range;

use faer::c64;

use super::request::Wanted;

/// Away from all eigenvalues, a disc about this multiple of a place still reaches back to it.
const STRIDE: f64 = 4.0;

/// A disc about a place on the rim, in which all eigenvalues are known.
#[derive(Clone, Copy)]
pub(super) struct Disc {
    pub place: f64,
    pub radius: f64,
}

pub(super) struct Strip {
    pub wanted: Wanted,
    /// Where the rim meets the real axis, a little to the right of all eigenvalues.
    pub top: f64,
    /// The largest distance of a diagonal entry from the top. All eigenvalues lie in the disc of this radius that touches it.
    pub fastest: f64,
    /// No imaginary part is larger.
    pub skewness: f64,
    pub discs: Vec<Disc>,
}

impl Strip {
    /// The point of the rim at this `place`.
    pub fn point(&self, place: f64) -> c64 {
        match self.wanted {
            Wanted::Rightmost => c64::new(self.top, place),
            Wanted::LargestModulus => c64::from_polar(self.top, place),
        }
    }

    pub fn depth(&self, value: c64) -> f64 {
        (self.top - self.wanted.key(value)).max(0.0)
    }

    /// Whether `value`, in the upper half plane, lies in a disc.
    pub fn has_searched(&self, value: c64) -> bool {
        let holds = |disc: &Disc| (value - self.point(disc.place)).norm() <= disc.radius;
        self.discs.iter().any(holds)
    }

    /// Where to look next for eigenvalues up to this `depth`. `None` if the discs cover their strip.
    pub fn next_place(&self, depth: f64) -> Option<f64> {
        let covered: Vec<Range<f64>> = self
            .discs
            .iter()
            .filter_map(|disc| self.covered_by(disc, depth))
            .collect();
        self.open_places(depth).into_iter().find_map(|open| {
            let mut start = open.start;
            while let Some(span) = covered.iter().find(|span| span.contains(&start)) {
                start = span.end;
            }
            let starts = covered.iter().map(|span| span.start);
            let end = starts
                .filter(|&later| later > start)
                .fold(open.end, f64::min);
            (start <= open.end).then(|| start.midpoint(end).min(STRIDE * start.max(depth)))
        })
    }

    /// The places at which `disc` covers the strip to this `depth`.
    fn covered_by(&self, disc: &Disc, depth: f64) -> Option<Range<f64>> {
        let chord = (disc.radius > depth).then(|| (disc.radius.powi(2) - depth.powi(2)).sqrt())?;
        let half = match self.wanted {
            Wanted::Rightmost => chord,
            Wanted::LargestModulus => 2.0 * (0.5 * chord / self.top).min(1.0).asin(),
        };
        Some(disc.place - half..disc.place + half)
    }

    /// The places, ends included, at which the strip of this `depth` can hold an eigenvalue.
    fn open_places(&self, depth: f64) -> Vec<Range<f64>> {
        if self.wanted == Wanted::Rightmost {
            let height = (2.0 * self.fastest * depth).sqrt().min(self.skewness);
            return Vec::from([0.0..height]);
        }

        // By the law of cosines in Gershgorin's disc, 4·centre·|λ|·sin²(angle/2) ≤ 2·fastest·depth.
        let centre = (self.top - self.fastest).max(0.0);
        let modulus = (self.top - depth).max(0.0);
        let sine = (0.5 * self.fastest * depth / (centre * modulus)).sqrt();
        let reaches_around = modulus + centre <= self.fastest;
        let widest = if sine < 1.0 && !reaches_around {
            2.0 * sine.asin()
        } else {
            PI
        };

        let off_axis = if self.skewness < modulus {
            (self.skewness / modulus).asin()
        } else {
            PI
        };
        let mut places = Vec::from([0.0..widest.min(off_axis)]);
        if off_axis < PI && PI - off_axis <= widest {
            places.push(PI - off_axis..widest);
        }
        places
    }
}
