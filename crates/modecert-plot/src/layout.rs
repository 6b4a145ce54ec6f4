//! Titling the panels and arranging them on the page.

use crate::font::Font;
use crate::geometry::Rect;
use crate::scene::{Anchor, FRAME, Item, LARGE, LEADING, Page, SMALL, bounds, shifted};
use crate::{Error, Figure, Panel, chart, polar};

const PAGE_MARGIN: f64 = 3.0;
const PANEL_GAP: f64 = 10.0;

/// Lines up the frames, and gives each row and column the room that its labels need.
pub(crate) fn page(figure: &Figure, font: &Font) -> Result<Page, Error> {
    let columns = figure.columns.min(figure.panels.len());
    if columns == 0 {
        return Err(Error::Empty);
    }
    let mut panels = Vec::new();
    for (index, panel) in figure.panels.iter().enumerate() {
        let (mut items, title) = match panel {
            Panel::Chart(chart) => (chart::draw(chart, index + 1, font)?, &chart.title),
            Panel::Polar(polar) => (polar::draw(polar, index + 1, font)?, &polar.title),
        };
        items.extend(heading(
            (figure.panels.len() > 1).then(|| tag(index)),
            title,
            font,
        ));
        panels.push(items);
    }

    let extents: Vec<Rect> = panels.iter().map(|items| bounds(FRAME, items)).collect();
    let column = |first| union(extents.iter().skip(first).step_by(columns));
    let (xs, width) = offsets((0..columns).map(column).map(|rect| (rect.left, rect.right)));
    let (ys, height) = offsets(
        extents
            .chunks(columns)
            .map(union)
            .map(|rect| (rect.top, rect.bottom)),
    );

    let places = ys.iter().flat_map(|&y| xs.iter().map(move |&x| (x, y)));
    let mut items: Vec<Item> = panels
        .into_iter()
        .zip(places)
        .flat_map(|(items, place)| shifted(items, place))
        .collect();
    let (caption, depth) = caption(&figure.caption, width - 2.0 * PAGE_MARGIN, font);
    items.extend(shifted(caption, (PAGE_MARGIN, height)));
    Ok(Page {
        width,
        height: (height + depth).ceil(),
        items,
    })
}

/// The paragraphs as lines of this width, and the height that they take.
fn caption(paragraphs: &[String], width: f64, font: &Font) -> (Vec<Item>, f64) {
    let lines = paragraphs
        .iter()
        .flat_map(|paragraph| font.wrap(paragraph, SMALL, width));
    let place = |row: usize| (0.0, SMALL * LEADING * (row as f64 + 0.5));
    let items: Vec<Item> = lines
        .enumerate()
        .map(|(row, line)| Item::text(font, &line, SMALL, place(row), Anchor::Start))
        .collect();
    let depth = SMALL * LEADING * items.len() as f64;
    (items, depth)
}

fn union<'a>(rects: impl IntoIterator<Item = &'a Rect>) -> Rect {
    rects
        .into_iter()
        .flat_map(|rect| rect.corners())
        .fold(FRAME, Rect::including)
}

/// The shifts that lay intervals end to end, and the whole length.
fn offsets(intervals: impl Iterator<Item = (f64, f64)>) -> (Vec<f64>, f64) {
    let mut shifts = Vec::new();
    let mut next = PAGE_MARGIN;
    for (start, end) in intervals {
        shifts.push(next - start);
        next += end - start + PANEL_GAP;
    }
    (shifts, (next - PANEL_GAP + PAGE_MARGIN).ceil())
}

/// The tag and the title, flush left above the frame.
fn heading(tag: Option<String>, title: &str, font: &Font) -> Vec<Item> {
    let indent = tag
        .as_ref()
        .map_or(0.0, |tag| font.width(tag, LARGE) + LARGE / 2.0);
    let lines = font.wrap(title, LARGE, FRAME.right - indent);
    let mut y = -LARGE - LARGE * LEADING * lines.len().saturating_sub(1) as f64;
    let mut items =
        Vec::from_iter(tag.map(|tag| Item::text(font, &tag, LARGE, (0.0, y), Anchor::Start)));
    for line in lines {
        items.push(Item::text(font, &line, LARGE, (indent, y), Anchor::Start));
        y += LARGE * LEADING;
    }
    items
}

/// (a) to (z), then (aa), (bb) and so on.
fn tag(index: usize) -> String {
    let letter = char::from(b'a' + (index % 26) as u8);
    format!("({})", letter.to_string().repeat(index / 26 + 1))
}
