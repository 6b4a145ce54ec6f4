//! Drawing one series: its data, and its key in the legend.

use crate::colour::{self, Color};
use crate::geometry::{Point, Rect, circle};
use crate::scale::{FAR, Scale};
use crate::scene::{FRAME, Item, Pen};
use crate::{LineStyle, Marker, Series, Shape};

/// The length of a key in the legend: three dashes.
pub(crate) const KEY_WIDTH: f64 = 16.0;

const LINE_WIDTH: f64 = 1.1;
const BAND_OPACITY: f64 = 0.22;

/// The series on the scales `x` and `y`, clipped to the frame.
pub(crate) fn draw(series: &Series, x: Scale, y: Scale) -> Vec<Item> {
    let colour = colour::of_series(series.colour);
    let on_page = |across: f64, up: f64| (across * FRAME.right, (1.0 - up) * FRAME.bottom);
    let place = |&(a, b): &Point| Some(on_page(x.position(a)?, y.position(b)?));
    // Rounding must not cut up a curve that runs along the frame.
    let window = FRAME.grown(0.01);

    let line = |points: &[Point], style| {
        let pen = Pen {
            colour,
            width: LINE_WIDTH,
            style,
        };
        let mut items = Vec::new();
        for run in runs(points, place) {
            match run[..] {
                [point] if window.contains(point) => {
                    items.push(Item::solid(circle(point, LINE_WIDTH), colour))
                }
                _ => items.extend(
                    window
                        .clip_line(&run)
                        .into_iter()
                        .map(|points| Item::Stroke { points, pen }),
                ),
            }
        }
        items
    };

    match &series.shape {
        Shape::Line { points, style } => line(points, *style),
        Shape::Markers { points, marker } => {
            let shown = points
                .iter()
                .filter_map(place)
                .filter(|&point| window.contains(point));
            shown
                .flat_map(|point| symbol(*marker, point, colour))
                .collect()
        }
        Shape::Band {
            lower,
            upper,
            style,
        } => {
            // A bound of zero is still a bound: on a log axis it lies infinitely far down.
            let floored = |&(a, b): &Point| {
                Some(on_page(
                    x.position(a)?,
                    y.position(b).or((y.log && b <= 0.0).then_some(-FAR))?,
                ))
            };
            let mut items = shading(&runs(lower, floored), &runs(upper, floored), colour);
            items.extend(line(lower, *style));
            items.extend(line(upper, *style));
            items
        }
    }
}

/// The key of the series, from the point `(left, y)` rightward.
pub(crate) fn key(series: &Series, (left, y): Point) -> Vec<Item> {
    let colour = colour::of_series(series.colour);
    let line = |style| Item::Stroke {
        points: vec![(left, y), (left + KEY_WIDTH, y)],
        pen: Pen {
            colour,
            width: LINE_WIDTH,
            style,
        },
    };
    match series.shape {
        Shape::Line { style, .. } => vec![line(style)],
        Shape::Markers { marker, .. } => symbol(marker, (left + KEY_WIDTH / 2.0, y), colour),
        Shape::Band { style, .. } => {
            let points = Rect::new((left, y), KEY_WIDTH, 0.0).grown(LINE_WIDTH / 2.0);
            let points = Rect {
                top: y - 2.8,
                bottom: y + 2.8,
                ..points
            }
            .corners();
            vec![
                Item::Fill {
                    points,
                    colour,
                    opacity: BAND_OPACITY,
                },
                line(style),
            ]
        }
    }
}

/// The stretches of consecutive points that have a place.
fn runs(points: &[Point], place: impl Fn(&Point) -> Option<Point>) -> Vec<Vec<Point>> {
    let placed: Vec<_> = points.iter().map(place).collect();
    let runs = placed.split(Option::is_none).filter(|run| !run.is_empty());
    runs.map(|run| run.iter().flatten().copied().collect())
        .collect()
}

/// The area between each lower and each upper run, over the x that they share.
fn shading(lower: &[Vec<Point>], upper: &[Vec<Point>], colour: Color) -> Vec<Item> {
    let ends = |run: &[Point]| {
        run.first()
            .zip(run.last())
            .map_or((0.0, 0.0), |(first, last)| (first.0, last.0))
    };
    let mut items = Vec::new();
    for below in lower {
        for above in upper {
            let ((a, b), (c, d)) = (ends(below), ends(above));
            let left = a.min(b).max(c.min(d)).max(FRAME.left);
            let right = a.max(b).min(c.max(d)).min(FRAME.right);
            if left >= right {
                continue;
            }
            let mut polygon = above.clone();
            if (a < b) == (c < d) {
                polygon.reverse();
            }
            polygon.extend(below);
            let points = Rect {
                left,
                right,
                ..FRAME
            }
            .clip_polygon(polygon);
            if !points.is_empty() {
                items.push(Item::Fill {
                    points,
                    colour,
                    opacity: BAND_OPACITY,
                });
            }
        }
    }
    items
}

fn symbol(marker: Marker, (x, y): Point, colour: Color) -> Vec<Item> {
    let pen = Pen {
        colour,
        width: 0.8,
        style: LineStyle::Solid,
    };
    let square = Rect::new((x, y), 0.0, 0.0).grown(1.8).corners();
    match marker {
        Marker::Circle => vec![Item::outline(circle((x, y), 2.0), pen)],
        Marker::Square => vec![Item::outline(square, pen)],
        Marker::Cross => (0..2)
            .map(|i| Item::Stroke {
                points: vec![square[i], square[i + 2]],
                pen,
            })
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::bounds;

    const UNIT: Scale = Scale {
        log: false,
        low: 0.0,
        high: 1.0,
    };
    const DECADES: Scale = Scale {
        log: true,
        low: -2.0,
        high: 0.0,
    };

    fn drawn(shape: Shape, y: Scale) -> Vec<Item> {
        draw(
            &Series {
                label: None,
                colour: 0,
                shape,
            },
            UNIT,
            y,
        )
    }

    #[test]
    fn bad_points_break_a_line_and_a_lone_point_stays() {
        let ys = [0.1, 0.1, 0.0, 0.1, f64::NAN, 0.1, 0.1, f64::INFINITY];
        let points = (0..).map(|i| f64::from(i) / 8.0).zip(ys).collect();
        let items = drawn(
            Shape::Line {
                points,
                style: LineStyle::Solid,
            },
            DECADES,
        );
        assert!(matches!(
            items[..],
            [Item::Stroke { .. }, Item::Fill { .. }, Item::Stroke { .. }]
        ));
    }

    #[test]
    fn a_band_is_shaded_where_both_edges_exist_and_down_to_zero() {
        let (lower, upper) = (
            vec![(0.0, 0.0), (0.75, 0.0)],
            vec![(1.0, 0.1), (0.5, 0.1), (0.25, 0.1)],
        );
        let items = drawn(
            Shape::Band {
                lower,
                upper,
                style: LineStyle::Solid,
            },
            DECADES,
        );
        assert!(matches!(
            items[..],
            [Item::Fill { .. }, Item::Stroke { .. }]
        ));
        let area = bounds(Rect::new((100.0, 100.0), 0.0, 0.0), &items[..1]);
        assert_eq!(
            [area.left, area.right, area.top, area.bottom].map(f64::round),
            [49.0, 147.0, 72.0, 144.0]
        );
    }

    #[test]
    fn markers_off_the_axes_are_dropped() {
        let points = vec![(1.0, 1.0), (1.1, 0.5), (0.5, -1e308)];
        assert_eq!(
            drawn(
                Shape::Markers {
                    points,
                    marker: Marker::Square
                },
                UNIT
            )
            .len(),
            1
        );
    }
}
