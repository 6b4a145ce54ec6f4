//! The legend, and finding it a place that covers no data.

use crate::Series;
use crate::font::Font;
use crate::geometry::{Point, Rect};
use crate::scene::{Anchor, FRAME, Item, LEADING, SMALL};
use crate::series::{self, KEY_WIDTH};

const ROW: f64 = SMALL * LEADING;
/// From the start of a key to the start of its text.
const INDENT: f64 = KEY_WIDTH + 4.0;
const COLUMN_GAP: f64 = 9.0;
/// Keeps the legend clear of the ticks.
const INSET: f64 = 7.0;
/// Keeps the legend clear of the data. It exceeds the half-width of any stroke.
const CLEARANCE: f64 = 3.5;
/// Places in the frame, as shares of the free width and height, best first.
const PLACES: [Point; 8] = [
    (1.0, 0.0),
    (0.0, 0.0),
    (1.0, 1.0),
    (0.0, 1.0),
    (1.0, 0.5),
    (0.0, 0.5),
    (0.5, 0.0),
    (0.5, 1.0),
];

struct Entry<'a> {
    series: &'a Series,
    lines: Vec<String>,
    width: f64,
}

impl<'a> Entry<'a> {
    /// `None` for a series whose label is missing or blank.
    fn new(series: &'a Series, font: &Font) -> Option<Self> {
        let lines = font.wrap(series.label.as_ref()?, SMALL, FRAME.right - INDENT);
        let width = lines
            .iter()
            .map(|line| INDENT + font.width(line, SMALL))
            .reduce(f64::max)?;
        Some(Self {
            series,
            lines,
            width,
        })
    }
}

/// The legend, in the frame if `data` leave room, and otherwise from the height `below` downward.
pub(crate) fn draw(series: &[Series], data: &[Item], below: f64, font: &Font) -> Vec<Item> {
    let entries: Vec<_> = series
        .iter()
        .filter_map(|series| Entry::new(series, font))
        .collect();
    let in_columns = |count: usize| -> Vec<_> {
        entries
            .chunks(entries.len().div_ceil(count).max(1))
            .collect()
    };

    let inside = (1..=2)
        .map(in_columns)
        .find_map(|columns| Some((free_place(size(&columns), data)?, columns)));
    let ((mut x, top), columns) = inside.unwrap_or_else(|| {
        let mut widest_first = (2..=4).rev().map(in_columns);
        let columns = widest_first
            .find(|columns| size(columns).0 <= FRAME.right)
            .unwrap_or_else(|| in_columns(1));
        (((FRAME.right - size(&columns).0) / 2.0, below), columns)
    });

    let mut items = Vec::new();
    for column in columns {
        let mut y = top + ROW / 2.0;
        for entry in column {
            items.extend(series::key(entry.series, (x, y)));
            for line in &entry.lines {
                items.push(Item::text(
                    font,
                    line,
                    SMALL,
                    (x + INDENT, y),
                    Anchor::Start,
                ));
                y += ROW;
            }
        }
        x += size(&[column]).0 + COLUMN_GAP;
    }
    items
}

fn size(columns: &[&[Entry]]) -> (f64, f64) {
    columns
        .iter()
        .fold((-COLUMN_GAP, 0.0), |(width, height), column| {
            let widest = column.iter().map(|entry| entry.width).fold(0.0, f64::max);
            let rows: usize = column.iter().map(|entry| entry.lines.len()).sum();
            (
                width + COLUMN_GAP + widest,
                f64::max(height, rows as f64 * ROW),
            )
        })
}

/// The top left corner of the first place where a box of this size touches nothing.
fn free_place((width, height): (f64, f64), data: &[Item]) -> Option<Point> {
    let (spare_x, spare_y) = (
        FRAME.right - 2.0 * INSET - width,
        FRAME.bottom - 2.0 * INSET - height,
    );
    if spare_x < 0.0 || spare_y < 0.0 {
        return None;
    }
    PLACES
        .into_iter()
        .map(|(x, y)| (INSET + x * spare_x, INSET + y * spare_y))
        .find(|&corner| {
            let area = Rect::new(corner, width, height).grown(CLEARANCE);
            !data.iter().any(|item| touches(item, area))
        })
}

fn touches(item: &Item, area: Rect) -> bool {
    match item {
        Item::Stroke { points, .. } => !area.clip_line(points).is_empty(),
        Item::Fill { points, .. } => {
            // Clipping a polygon that only bends around the rectangle leaves a sliver of no area.
            let part = area.clip_polygon(points.clone());
            let edges = part.iter().zip(part.iter().cycle().skip(1));
            edges.map(|(a, b)| a.0 * b.1 - a.1 * b.0).sum::<f64>().abs() > 1e-3
        }
        Item::Text(_) => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::colour::INK;
    use crate::scene::bounds;
    use crate::{Marker, Shape};

    /// The rectangle around a legend of `count` entries.
    fn placed(count: usize, data: &[Item]) -> Rect {
        let shape = Shape::Markers {
            points: Vec::new(),
            marker: Marker::Cross,
        };
        let series = vec![
            Series {
                label: Some("ℓ = 3".into()),
                colour: 0,
                shape
            };
            count
        ];
        let items = draw(&series, data, 170.0, &Font::load().unwrap());
        let Item::Stroke { points, .. } = &items[0] else {
            panic!("a key comes first")
        };
        bounds(Rect::new(points[0], 0.0, 0.0), &items)
    }

    #[test]
    fn the_legend_avoids_a_segment_whose_ends_are_far_from_it() {
        let data = [Item::rule((0.0, 15.0), (FRAME.right, 15.0))];
        let area = placed(10, &data);
        assert!(area.top > 15.0 && area.bottom < FRAME.bottom, "{area:?}");
    }

    #[test]
    fn the_legend_leaves_a_full_frame() {
        let area = placed(10, &[Item::solid(FRAME.corners(), INK)]);
        assert!(
            area.top >= 169.0 && area.left >= 0.0 && area.right <= FRAME.right,
            "{area:?}"
        );
    }
}
