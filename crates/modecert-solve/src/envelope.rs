//! The linear programme of the source scenario, whose solution is the upper concave envelope of its points.

use modecert_linalg::Real;

/// Over h steps, a curve leaves its chord by at most its second difference times h² over this.
pub const CHORD_DIVISOR: f64 = 8.0;

/// The envelope at one mean photon number.
pub struct Chord<T> {
    /// The places of the points to mix. They are the same where more energy would not help.
    pub ends: (usize, usize),
    pub slope: T,
    pub value: T,
}

/// The best mixture, of mean at most `nbar`, of points (photons, value) that start at 0 photons and rise.
pub fn chord<T: Real>(points: &[(u64, T)], nbar: T) -> Chord<T> {
    let slope = |a: usize, b: usize| {
        (points[b].1 - points[a].1) / T::of((points[b].0 - points[a].0) as f64)
    };
    let mut hull = vec![0];
    for next in 1..points.len() {
        if points[next].1 > points[hull[hull.len() - 1]].1 {
            while matches!(hull[..], [.., a, b] if slope(a, b) < slope(b, next)) {
                hull.pop();
            }
            hull.push(next);
        }
    }
    let photons = |i: usize| T::of(points[i].0 as f64);
    let at = hull.partition_point(|&i| photons(i) <= nbar).max(1);
    let left = hull[at - 1];
    let (right, slope) = hull
        .get(at)
        .map_or((left, T::zero()), |&right| (right, slope(left, right)));
    Chord {
        ends: (left, right),
        slope,
        value: points[left].1 + slope * (nbar - photons(left)),
    }
}

/// Points in the order of their photon numbers, with only the highest at each.
pub fn highest<T: Real>(mut points: Vec<(u64, T)>) -> Vec<(u64, T)> {
    points.sort_by_key(|(photons, _)| *photons);
    let top = |same: &[(u64, T)]| {
        (
            same[0].0,
            same.iter().map(|point| point.1).fold(same[0].1, T::max),
        )
    };
    points.chunk_by(|a, b| a.0 == b.0).map(top).collect()
}
