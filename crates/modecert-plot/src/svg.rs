//! Writing a page as SVG. Text is drawn as outlines, because many viewers ignore embedded fonts.

use std::collections::BTreeSet;

use skrifa::PathSink;

use crate::Error;
use crate::font::Font;
use crate::geometry::Point;
use crate::scene::{Item, Page, Text};

pub(crate) fn write(page: &Page, font: &Font) -> Result<String, Error> {
    let Page {
        width,
        height,
        items,
    } = page;
    let mut glyphs = BTreeSet::new();
    let mut body = String::new();
    for item in items {
        body += &match item {
            Item::Stroke { points, pen } => {
                let dashes = pen
                    .dashes()
                    .map(|[on, off]| format!(r#" stroke-dasharray="{on} {off}""#));
                let (points, dashes) = (list(points), dashes.unwrap_or_default());
                let (colour, width) = (pen.colour, pen.width);
                format!(
                    r##"<polyline points="{points}" stroke="#{colour:x}" stroke-width="{width}"{dashes}/>"##
                )
            }
            Item::Fill {
                points,
                colour,
                opacity,
            } => {
                let opacity = if *opacity < 1.0 {
                    format!(r#" fill-opacity="{opacity}""#)
                } else {
                    String::new()
                };
                format!(
                    r##"<polygon points="{}" fill="#{colour:x}"{opacity}/>"##,
                    list(points)
                )
            }
            Item::Text(text) => {
                glyphs.extend(text.run.glyphs.iter().map(|glyph| glyph.id));
                text_group(text, font)
            }
        };
        body.push('\n');
    }
    let outlines = glyphs
        .into_iter()
        .map(|id| outline(id, font))
        .collect::<Result<String, _>>()?;
    Ok(format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}">
<defs>
{outlines}</defs>
<rect width="{width}" height="{height}" fill="#ffffff"/>
<g fill="none" stroke-linecap="round" stroke-linejoin="round">
{body}</g>
</svg>
"##
    ))
}

/// Rounds to a hundredth of a point. Adding zero turns −0 into 0.
fn rounded(length: f64) -> f64 {
    (length * 100.0).round() / 100.0 + 0.0
}

fn list(points: &[Point]) -> String {
    points
        .iter()
        .map(|&(x, y)| format!("{},{}", rounded(x), rounded(y)))
        .collect::<Vec<_>>()
        .join(" ")
}

/// The glyphs of a text, with its words kept for searches and screen readers.
fn text_group(text: &Text, font: &Font) -> String {
    let unit = font.ems(1);
    let [a, b, c, d, x, y] = text.matrix();
    let [a, b, c, d] = [a, b, c, d].map(|entry| entry * unit + 0.0);
    let (x, y, colour) = (rounded(x), rounded(y), text.colour);
    let words = text
        .run
        .text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;");
    let mut group = format!(
        r##"<g role="img" aria-label="{words}" fill="#{colour:x}" transform="matrix({a} {b} {c} {d} {x} {y})">"##
    );
    for glyph in &text.run.glyphs {
        let (id, x, y) = (glyph.id, rounded(glyph.x / unit), rounded(glyph.y / unit));
        group += &format!(r##"<use xlink:href="#glyph{id}" x="{x}" y="{y}"/>"##);
    }
    group + "</g>"
}

fn outline(id: u16, font: &Font) -> Result<String, Error> {
    let mut path = PathData(String::new());
    font.draw(id, &mut path)?;
    Ok(format!("<path id=\"glyph{id}\" d=\"{}\"/>\n", path.0))
}

struct PathData(String);

impl PathSink for PathData {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0 += &format!("M{x} {y}");
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0 += &format!("L{x} {y}");
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0 += &format!("Q{x1} {y1} {x} {y}");
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0 += &format!("C{x1} {y1} {x2} {y2} {x} {y}");
    }

    fn close(&mut self) {
        self.0.push('Z');
    }
}
