//! Drawing a chart: its frame, axes, series and legend.

use crate::font::Font;
use crate::geometry::Point;
use crate::scale::{Scale, is_shown};
use crate::scene::{
    Anchor, FRAME, Item, LARGE, LEADING, RULE, SMALL, bounds, shifted, upward_label,
};
use crate::ticks::{self, Tick};
use crate::{Chart, Error, Shape, legend, series};

/// Between the frame, the numbers and the label of an axis.
const GAP: f64 = 3.5;
/// The share of a fitted axis left free at each end.
const MARGIN: f64 = 0.04;

pub(crate) fn draw(chart: &Chart, panel: usize, font: &Font) -> Result<Vec<Item>, Error> {
    let (x, y) = scales(chart, panel)?;
    let data: Vec<_> = chart
        .series
        .iter()
        .flat_map(|one| series::draw(one, x, y))
        .collect();

    let mut items = vec![Item::outline(FRAME.corners(), RULE)];
    items.extend(x_axis(x, &chart.x.label, font));
    items.extend(y_axis(y, &chart.y.label, font));
    let below = bounds(FRAME, &items).bottom + GAP;
    items.extend(legend::draw(&chart.series, &data, below, font));
    // Data go last, so that the frame does not hide a probability of 0 or 1.
    items.extend(data);
    Ok(items)
}

fn scales(chart: &Chart, panel: usize) -> Result<(Scale, Scale), Error> {
    let points = || chart.series.iter().flat_map(|series| points(&series.shape));
    let x = match chart.x.range {
        Some(range) => Scale::fixed(range, chart.x.log, panel, "x")?,
        None => {
            // Curves run from side to side, but a marker should not sit on the frame.
            let marked = |shape: &Shape| matches!(shape, Shape::Markers { points, .. } if !points.is_empty());
            let margin = if chart.series.iter().any(|series| marked(&series.shape)) {
                MARGIN
            } else {
                0.0
            };
            Scale::fitted(points().map(|point| point.0), chart.x.log, margin)
        }
    };
    let y = match chart.y.range {
        Some(range) => Scale::fixed(range, chart.y.log, panel, "y")?,
        None => {
            let shown = points().filter(|point| x.position(point.0).is_some_and(is_shown));
            Scale::fitted(shown.map(|point| point.1), chart.y.log, MARGIN)
        }
    };
    Ok((x, y))
}

fn points(shape: &Shape) -> impl Iterator<Item = &Point> {
    match shape {
        Shape::Line { points, .. } | Shape::Markers { points, .. } => points.iter().chain(&[]),
        Shape::Band { lower, upper, .. } => lower.iter().chain(&upper[..]),
    }
}

fn length(tick: &Tick) -> f64 {
    if tick.label.is_some() { 3.5 } else { 1.8 }
}

fn x_axis(scale: Scale, label: &str, font: &Font) -> Vec<Item> {
    let mut items = Vec::new();
    let mut y = FRAME.bottom + GAP + SMALL / 2.0 + 1.0;
    for tick in ticks::choose(scale, |label| {
        (font.width(label, SMALL) + SMALL) / FRAME.right
    }) {
        let x = tick.position * FRAME.right;
        items.push(Item::rule(
            (x, FRAME.bottom),
            (x, FRAME.bottom - length(&tick)),
        ));
        items.push(Item::rule((x, FRAME.top), (x, FRAME.top + length(&tick))));
        items.extend(
            tick.label
                .map(|label| Item::text(font, &label, SMALL, (x, y), Anchor::Middle)),
        );
    }
    y += 1.5;
    for line in font.wrap(label, LARGE, FRAME.right) {
        y += LARGE * LEADING;
        items.push(Item::text(
            font,
            &line,
            LARGE,
            (FRAME.right / 2.0, y),
            Anchor::Middle,
        ));
    }
    items
}

fn y_axis(scale: Scale, label: &str, font: &Font) -> Vec<Item> {
    let mut items = Vec::new();
    for tick in ticks::choose(scale, |_| 2.0 * SMALL / FRAME.bottom) {
        let y = (1.0 - tick.position) * FRAME.bottom;
        items.push(Item::rule((FRAME.left, y), (FRAME.left + length(&tick), y)));
        items.push(Item::rule(
            (FRAME.right, y),
            (FRAME.right - length(&tick), y),
        ));
        items.extend(
            tick.label
                .map(|label| Item::text(font, &label, SMALL, (-GAP, y), Anchor::End)),
        );
    }
    let (label, width) = upward_label(font, label);
    let left = bounds(FRAME, &items).left - GAP - width;
    items.extend(shifted(label, (left, 0.0)));
    items
}
