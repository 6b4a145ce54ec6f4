//! Rectangles, arcs and clipping, in points, with y downward.
//!
//! Data are clipped here because viewers mishandle coordinates far off the page.

use std::f64::consts::TAU;

pub(crate) type Point = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub const fn new((left, top): Point, width: f64, height: f64) -> Self {
        Self {
            left,
            top,
            right: left + width,
            bottom: top + height,
        }
    }

    pub fn grown(self, by: f64) -> Self {
        Self {
            left: self.left - by,
            top: self.top - by,
            right: self.right + by,
            bottom: self.bottom + by,
        }
    }

    pub fn including(self, (x, y): Point) -> Self {
        let Self {
            left,
            top,
            right,
            bottom,
        } = self;
        Self {
            left: left.min(x),
            top: top.min(y),
            right: right.max(x),
            bottom: bottom.max(y),
        }
    }

    pub fn corners(self) -> Vec<Point> {
        vec![
            (self.left, self.top),
            (self.right, self.top),
            (self.right, self.bottom),
            (self.left, self.bottom),
        ]
    }

    /// How far inside each of the four sides a point is; negative outside.
    fn depths(self, (x, y): Point) -> [f64; 4] {
        [x - self.left, self.right - x, y - self.top, self.bottom - y]
    }

    pub fn contains(self, point: Point) -> bool {
        self.depths(point).iter().all(|&depth| depth >= 0.0)
    }

    /// The pieces of a polyline that lie inside, by the method of Liang and Barsky.
    pub fn clip_line(self, line: &[Point]) -> Vec<Vec<Point>> {
        let mut pieces: Vec<Vec<Point>> = Vec::new();
        for (&a, &b) in line.iter().zip(line.iter().skip(1)) {
            let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
            for (from, to) in self.depths(a).into_iter().zip(self.depths(b)) {
                match (from < 0.0, to < 0.0) {
                    (true, true) => leave = -1.0,
                    (true, false) => enter = enter.max(from / (from - to)),
                    (false, true) => leave = leave.min(from / (from - to)),
                    (false, false) => {}
                }
            }
            if enter <= leave {
                match pieces.last_mut() {
                    Some(piece) if self.contains(a) => piece.push(between(a, b, leave)),
                    _ => pieces.push(vec![between(a, b, enter), between(a, b, leave)]),
                }
            }
        }
        pieces
    }

    /// The part of a polygon that lies inside, by the method of Sutherland and Hodgman.
    pub fn clip_polygon(self, mut polygon: Vec<Point>) -> Vec<Point> {
        for side in 0..4 {
            let mut kept = Vec::new();
            for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let (from, to) = (self.depths(a)[side], self.depths(b)[side]);
                if from >= 0.0 {
                    kept.push(a);
                }
                if (from >= 0.0) != (to >= 0.0) {
                    kept.push(between(a, b, from / (from - to)));
                }
            }
            polygon = kept;
        }
        polygon
    }
}

fn between(a: Point, b: Point, t: f64) -> Point {
    (a.0 + t * (b.0 - a.0), a.1 + t * (b.1 - a.1))
}

/// The point at `radius` from `centre`, with `angle` anticlockwise as seen on the page.
pub(crate) fn around(centre: Point, radius: f64, angle: f64) -> Point {
    (
        centre.0 + radius * angle.cos(),
        centre.1 - radius * angle.sin(),
    )
}

/// An arc as a polyline that strays from it by less than print can show.
pub(crate) fn arc(centre: Point, radius: f64, from: f64, to: f64) -> Vec<Point> {
    const TOLERANCE: f64 = 0.02;
    // A chord over the angle θ strays by rθ²/8.
    let steps = ((to - from).abs() * (radius / (8.0 * TOLERANCE)).sqrt())
        .ceil()
        .max(1.0);
    (0..=steps as u32)
        .map(|step| around(centre, radius, from + (to - from) * f64::from(step) / steps))
        .collect()
}

pub(crate) fn circle(centre: Point, radius: f64) -> Vec<Point> {
    arc(centre, radius, 0.0, TAU)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: Rect = Rect::new((0.0, 0.0), 4.0, 4.0);

    #[test]
    fn a_line_that_leaves_and_returns_is_two_pieces() {
        let pieces =
            SQUARE.clip_line(&[(-1.0, 1.0), (1.0, 1.0), (1.0, 7.0), (3.0, 1.0), (3.0, 0.0)]);
        assert_eq!(
            pieces,
            [
                [(0.0, 1.0), (1.0, 1.0), (1.0, 4.0)],
                [(2.0, 4.0), (3.0, 1.0), (3.0, 0.0)]
            ]
        );
    }

    #[test]
    fn a_line_past_a_corner_is_dropped() {
        assert!(SQUARE.clip_line(&[(-2.0, 1.0), (1.0, -2.0)]).is_empty());
    }

    #[test]
    fn a_polygon_around_the_rectangle_becomes_it() {
        let clipped = SQUARE.clip_polygon(SQUARE.grown(2.0).corners());
        assert_eq!(clipped.len(), 4);
        assert!(
            SQUARE
                .corners()
                .iter()
                .all(|corner| clipped.contains(corner))
        );
    }
}
