//! Drawing a heat map over the unit disc, with its colour bar.

use std::f64::consts::TAU;

use crate::colour::{Color, NO_VALUE, PAPER, legible_on, viridis};
use crate::font::Font;
use crate::geometry::{Point, Rect, arc, around, circle};
use crate::scale::Scale;
use crate::scene::{
    Anchor, FRAME, Item, LARGE, Pen, RULE, SMALL, Text, bounds, shifted, upward_label,
};
use crate::{Error, LineStyle, Polar, ticks};

const RADIUS: f64 = 62.0;
const CENTRE: Point = (RADIUS, FRAME.bottom / 2.0 + 2.0);
const BAR: Rect = Rect::new((2.0 * RADIUS + 22.0, CENTRE.1 - RADIUS), 8.0, 2.0 * RADIUS);
const ANGLE_LABELS: [&str; 8] = ["0", "π/4", "π/2", "3π/4", "π", "5π/4", "3π/2", "7π/4"];
/// How far a sample may pass 1, or a full turn, by rounding.
const SLACK: f64 = 1e-9;

/// The cells of the map: `colours[i][j]` lies between edges `i` and `i + 1`, and `j` and `j + 1`.
struct Cells {
    radii: Vec<f64>,
    angles: Vec<f64>,
    colours: Vec<Vec<Color>>,
}

pub(crate) fn draw(polar: &Polar, panel: usize, font: &Font) -> Result<Vec<Item>, Error> {
    check_grid(polar).map_err(|reason| Error::Grid { panel, reason })?;
    let values = || polar.values.iter().flatten().copied();
    let scale = match polar.range {
        Some(range) => Scale::fixed(range, false, panel, "colour")?,
        None => Scale::fitted(values(), false, 0.0),
    };
    let cells = Cells::new(polar, scale);

    let mut items = cells.paint();
    items.extend(axes(&cells, font));
    // An excess too small to change the colour is not worth a pointed end.
    let positions = || values().filter_map(|value| scale.position(value));
    let passed = (
        positions().any(|p| p < -1e-3),
        positions().any(|p| p > 1.0 + 1e-3),
    );
    items.extend(colour_bar(scale, passed, &polar.label, font));
    Ok(items)
}

fn check_grid(
    Polar {
        radii,
        angles,
        values,
        ..
    }: &Polar,
) -> Result<(), String> {
    let increase = |samples: &[f64]| samples.len() >= 2 && samples.is_sorted_by(|a, b| a < b);
    if !increase(radii)
        || !radii
            .iter()
            .all(|radius| (0.0..=1.0 + SLACK).contains(radius))
    {
        return Err("a heat map needs two or more radii, increasing, from 0 to 1".into());
    }
    if !increase(angles) || !angles.iter().all(|angle| angle - angles[0] <= TAU + SLACK) {
        return Err(
            "a heat map needs two or more angles, increasing, in radians within one turn".into(),
        );
    }
    if values.len() != radii.len() {
        return Err(format!(
            "there are {} rows of values for {} radii",
            values.len(),
            radii.len()
        ));
    }
    match values
        .iter()
        .zip(1..)
        .find(|(row, _)| row.len() != angles.len())
    {
        Some((row, number)) => Err(format!(
            "row {number} has {} values for {} angles",
            row.len(),
            angles.len()
        )),
        None => Ok(()),
    }
}

impl Cells {
    /// `polar` must have passed [`check_grid`].
    fn new(polar: &Polar, scale: Scale) -> Self {
        let radii = edges(&polar.radii)
            .into_iter()
            .map(|radius| radius.clamp(0.0, 1.0))
            .collect();

        let (count, mut angles) = (polar.angles.len(), edges(&polar.angles));
        let gap = polar.angles[0] + TAU - polar.angles[count - 1];
        if polar
            .angles
            .windows(2)
            .any(|pair| gap <= 1.5 * (pair[1] - pair[0]))
        {
            angles[0] = polar.angles[0] - gap / 2.0;
            angles[count] = angles[0] + TAU;
        }

        let colour = |&value: &f64| scale.position(value).map_or(NO_VALUE, viridis);
        let colours = polar
            .values
            .iter()
            .map(|row| row.iter().map(colour).collect())
            .collect();
        Self {
            radii,
            angles,
            colours,
        }
    }

    /// Shapes that only abut show the page through their smoothed edges. So each cell also reaches
    /// under those painted after it: inward to the centre, and onward by one cell.
    fn paint(&self) -> Vec<Item> {
        let last = self.angles.len() - 1;
        let sector = |outer: f64, from: f64, to: f64, colour| {
            let mut points = arc(CENTRE, RADIUS * outer, from, to);
            points.extend(arc(CENTRE, RADIUS * self.radii[0], to, from));
            points.dedup();
            Item::solid(points, colour)
        };
        let mut items = Vec::new();
        for (row, &outer) in self.colours.iter().zip(&self.radii[1..]).rev() {
            if self.angles[last] - self.angles[0] >= TAU - SLACK {
                // The last cell has none after it, so its reach under the first is painted beforehand.
                items.push(sector(
                    outer,
                    self.angles[last - 1],
                    self.angles[1] + TAU,
                    row[last - 1],
                ));
            }
            for (j, &colour) in row.iter().enumerate() {
                items.push(sector(
                    outer,
                    self.angles[j],
                    self.angles[last.min(j + 2)],
                    colour,
                ));
            }
        }
        items
    }

    fn colour_at(&self, radius: f64, angle: f64) -> Option<Color> {
        let cell =
            |edges: &[f64], at: f64| edges.partition_point(|&edge| edge <= at).checked_sub(1);
        let angle = self.angles[0] + (angle - self.angles[0]).rem_euclid(TAU);
        self.colours
            .get(cell(&self.radii, radius)?)?
            .get(cell(&self.angles, angle)?)
            .copied()
    }
}

/// The midpoints of two or more samples, and half a step beyond each end.
fn edges(samples: &[f64]) -> Vec<f64> {
    let last = samples.len() - 1;
    let half_step = |i: usize| (samples[i + 1] - samples[i]) / 2.0;
    let mut edges = vec![samples[0] - half_step(0)];
    edges.extend((0..last).map(|i| samples[i] + half_step(i)));
    edges.push(samples[last] + half_step(last - 1));
    edges
}

fn axes(cells: &Cells, font: &Font) -> Vec<Item> {
    let mut items = vec![Item::outline(circle(CENTRE, RADIUS), RULE)];
    for (eighths, label) in (0..).zip(ANGLE_LABELS) {
        let angle = f64::from(eighths) * TAU / 8.0;
        items.push(Item::rule(
            around(CENTRE, RADIUS, angle),
            around(CENTRE, RADIUS + 2.5, angle),
        ));
        let (x, y) = around(CENTRE, RADIUS + 4.5, angle);
        let at = (
            x + angle.cos() * font.width(label, SMALL) / 2.0,
            y - angle.sin() * SMALL / 2.0,
        );
        items.push(Item::text(font, label, SMALL, at, Anchor::Middle));
    }

    // Each circle has a gap at the top for its number.
    let up = TAU / 4.0;
    for radius in [0.25, 0.5, 0.75] {
        let label = radius.to_string();
        let colour = legible_on(cells.colour_at(radius, up).unwrap_or(PAPER));
        let gap = ((font.width(&label, SMALL) / 2.0 + 1.5) / (RADIUS * radius)).asin();
        let points = arc(CENTRE, RADIUS * radius, up + gap, up + TAU - gap);
        items.push(Item::Stroke {
            points,
            pen: Pen {
                colour,
                width: 0.5,
                style: LineStyle::Dotted,
            },
        });
        let mut text = Text::new(
            font,
            &label,
            SMALL,
            around(CENTRE, RADIUS * radius, up),
            Anchor::Middle,
        );
        text.colour = colour;
        items.push(Item::Text(text));
    }
    let caption = (CENTRE.0, FRAME.bottom + 14.0);
    items.push(Item::text(
        font,
        "radius |k|, angle arg k",
        LARGE,
        caption,
        Anchor::Middle,
    ));
    items
}

/// `passed` tells whether data lie below and above the scale.
fn colour_bar(scale: Scale, passed: (bool, bool), label: &str, font: &Font) -> Vec<Item> {
    const STEPS: u32 = 128;
    let height = |position: f64| BAR.bottom + position * (BAR.top - BAR.bottom);
    let tip = |pointed: bool, y: f64| pointed.then_some(((BAR.left + BAR.right) / 2.0, y));
    let mut outline = vec![(BAR.left, BAR.top), (BAR.left, BAR.bottom)];
    outline.extend(tip(passed.0, BAR.bottom + 6.0));
    outline.extend([(BAR.right, BAR.bottom), (BAR.right, BAR.top)]);
    outline.extend(tip(passed.1, BAR.top - 6.0));

    // Each step reaches to the top, under the later ones, so that no seams show.
    let mut items = vec![Item::solid(outline.clone(), viridis(0.0))];
    for step in (1..STEPS).map(f64::from) {
        let above = Rect {
            bottom: height(step / f64::from(STEPS)),
            ..BAR.grown(10.0)
        };
        items.push(Item::solid(
            above.clip_polygon(outline.clone()),
            viridis(step / f64::from(STEPS - 1)),
        ));
    }
    items.push(Item::outline(outline, RULE));

    for tick in ticks::choose(scale, |_| 2.0 * SMALL / (BAR.bottom - BAR.top)) {
        if let Some(label) = tick.label {
            let y = height(tick.position);
            items.push(Item::rule((BAR.right, y), (BAR.right + 2.5, y)));
            items.push(Item::text(
                font,
                &label,
                SMALL,
                (BAR.right + 4.5, y),
                Anchor::Start,
            ));
        }
    }
    let left = bounds(BAR, &items).right + 3.5;
    items.extend(shifted(upward_label(font, label).0, (left, 0.0)));
    items
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(turns: &[f64]) -> Cells {
        let angles = turns.iter().map(|turn| turn * TAU).collect();
        let values = vec![vec![f64::NAN; turns.len()], turns.to_vec()];
        let polar = Polar {
            radii: vec![0.0, 1.0],
            angles,
            values,
            ..Polar::default()
        };
        Cells::new(
            &polar,
            Scale {
                log: false,
                low: 0.0,
                high: 1.0,
            },
        )
    }

    #[test]
    fn a_point_takes_the_nearest_sample_around_the_turn() {
        let cells = cells(&[0.0, 0.25, 0.5, 0.75]);
        let at = |radius, turn: f64| {
            cells
                .colour_at(radius, turn * TAU)
                .map(|colour| colour.as_tuple())
        };
        assert_eq!(at(0.9, 0.3), Some(viridis(0.25).as_tuple()));
        assert_eq!(at(0.9, 0.9), Some(viridis(0.0).as_tuple()));
        assert_eq!(at(0.4, 0.3), Some(NO_VALUE.as_tuple()));
    }

    #[test]
    fn half_a_turn_is_not_stretched_over_the_disc() {
        assert!(
            cells(&[0.0, 0.25, 0.5])
                .colour_at(0.9, 0.75 * TAU)
                .is_none()
        );
    }
}
