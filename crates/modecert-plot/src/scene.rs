//! Paths and text on a page: what the panels draw and the two formats write.

use crate::LineStyle;
use crate::colour::{Color, INK};
use crate::font::{Font, Run};
use crate::geometry::{Point, Rect};

/// The data area of every panel, in the panel's own coordinates.
pub(crate) const FRAME: Rect = Rect::new((0.0, 0.0), 196.0, 144.0);
/// The type size of titles and of the labels of axes.
pub(crate) const LARGE: f64 = 8.0;
/// The type size of ticks and legends.
pub(crate) const SMALL: f64 = 7.0;
/// The distance between baselines, in ems.
pub(crate) const LEADING: f64 = 1.3;
/// The stroke of frames and ticks.
pub(crate) const RULE: Pen = Pen {
    colour: INK,
    width: 0.5,
    style: LineStyle::Solid,
};

/// Half the height of a digit, in ems: text is placed by this midline.
const MIDLINE: f64 = 0.36;

pub(crate) struct Page {
    pub width: f64,
    pub height: f64,
    pub items: Vec<Item>,
}

pub(crate) enum Item {
    /// A polyline with round caps and joins, so that a loop needs no closing.
    Stroke {
        points: Vec<Point>,
        pen: Pen,
    },
    Fill {
        points: Vec<Point>,
        colour: Color,
        opacity: f64,
    },
    Text(Text),
}

#[derive(Clone, Copy)]
pub(crate) struct Pen {
    pub colour: Color,
    pub width: f64,
    pub style: LineStyle,
}

impl Pen {
    /// The lengths on and off, before the round caps lengthen each dash.
    pub fn dashes(self) -> Option<[f64; 2]> {
        match self.style {
            LineStyle::Solid => None,
            LineStyle::Dashed => Some([3.4, 2.9]),
            LineStyle::Dotted => Some([0.1, 2.2]),
        }
    }
}

pub(crate) struct Text {
    pub run: Run,
    pub size: f64,
    pub colour: Color,
    /// The start of the baseline.
    origin: Point,
    /// The unit vector along the baseline.
    direction: Point,
}

/// Which part of a text stands at the given point.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads upward.
    Upward,
}

impl Text {
    pub fn new(font: &Font, text: &str, size: f64, at: Point, anchor: Anchor) -> Self {
        let (share, direction) = match anchor {
            Anchor::Start => (0.0, (1.0, 0.0)),
            Anchor::Middle => (0.5, (1.0, 0.0)),
            Anchor::End => (1.0, (1.0, 0.0)),
            Anchor::Upward => (0.5, (0.0, -1.0)),
        };
        let mut text = Self {
            run: font.set(text),
            size,
            colour: INK,
            origin: at,
            direction,
        };
        text.origin = text.on_page(-share * text.run.width, -MIDLINE);
        text
    }

    /// The affine map, in the order of SVG and PDF, from the ems of the run to the page.
    pub fn matrix(&self) -> [f64; 6] {
        let (cos, sin) = (self.size * self.direction.0, self.size * self.direction.1);
        [cos, sin, sin, -cos, self.origin.0, self.origin.1]
    }

    pub fn on_page(&self, x: f64, y: f64) -> Point {
        let [a, b, c, d, e, f] = self.matrix();
        (a * x + c * y + e, b * x + d * y + f)
    }
}

impl Item {
    pub fn text(font: &Font, text: &str, size: f64, at: Point, anchor: Anchor) -> Self {
        Self::Text(Text::new(font, text, size, at, anchor))
    }

    pub fn rule(from: Point, to: Point) -> Self {
        Self::Stroke {
            points: vec![from, to],
            pen: RULE,
        }
    }

    pub fn outline(mut points: Vec<Point>, pen: Pen) -> Self {
        points.extend(points.first().copied());
        Self::Stroke { points, pen }
    }

    pub fn solid(points: Vec<Point>, colour: Color) -> Self {
        Self::Fill {
            points,
            colour,
            opacity: 1.0,
        }
    }

    pub fn shift(&mut self, (dx, dy): Point) {
        let points = match self {
            Self::Stroke { points, .. } | Self::Fill { points, .. } => points.as_mut_slice(),
            Self::Text(text) => std::slice::from_mut(&mut text.origin),
        };
        for point in points {
            *point = (point.0 + dx, point.1 + dy);
        }
    }
}

/// The least rectangle around `start` and `items`.
pub(crate) fn bounds(start: Rect, items: &[Item]) -> Rect {
    items.iter().fold(start, |rect, item| match item {
        Item::Stroke { points, .. } | Item::Fill { points, .. } => {
            points.iter().copied().fold(rect, Rect::including)
        }
        Item::Text(text) => rect
            .including(text.on_page(0.0, -0.24))
            .including(text.on_page(text.run.width, 0.93)),
    })
}

/// The label of a vertical axis, wrapped to the frame's height, with its left edge at x = 0; and its width.
pub(crate) fn upward_label(font: &Font, label: &str) -> (Vec<Item>, f64) {
    let mut items = Vec::new();
    let mut width = 0.0;
    for line in font.wrap(label, LARGE, FRAME.bottom + LARGE) {
        let at = (width + LARGE * LEADING / 2.0, FRAME.bottom / 2.0);
        items.push(Item::text(font, &line, LARGE, at, Anchor::Upward));
        width += LARGE * LEADING;
    }
    (items, width)
}

pub(crate) fn shifted(items: Vec<Item>, by: Point) -> impl Iterator<Item = Item> {
    items.into_iter().map(move |mut item| {
        item.shift(by);
        item
    })
}
