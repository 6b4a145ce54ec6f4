//! Writing a page as PDF, with the glyphs that it uses embedded.
//!
//! `svg2pdf` would do this from the SVG, but it orders a page's resources differently on each run.

use std::collections::BTreeMap;

use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::types::{
    CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap,
};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use subsetter::GlyphRemapper;

use crate::Error;
use crate::colour::Color;
use crate::font::Font;
use crate::geometry::Point;
use crate::scene::{Item, Page, Text};

const FONT: Name = Name(b"F");
const COMPRESSION_LEVEL: u8 = 6;
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

/// What the drawing refers to, and the file must therefore hold.
struct Resources {
    glyphs: GlyphRemapper,
    /// By the glyph's number in the subset.
    characters: BTreeMap<u16, char>,
    /// By the name of the graphics state.
    opacities: BTreeMap<String, f32>,
}

pub(crate) fn write(page: &Page, font: &Font) -> Result<Vec<u8>, Error> {
    let (content, used) = draw(page);
    let mut next = Ref::new(1);
    let [catalog, tree, leaf, stream] = [(); 4].map(|()| next.bump());
    let mut pdf = Pdf::new();
    pdf.set_version(1, 5);
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([leaf]).count(1);
    pdf.stream(stream, &compress_to_vec_zlib(&content, COMPRESSION_LEVEL))
        .filter(Filter::FlateDecode);
    let embedded = embed(&mut pdf, &mut next, font, &used)?;

    let mut writer = pdf.page(leaf);
    writer
        .parent(tree)
        .media_box(Rect::new(0.0, 0.0, page.width as f32, page.height as f32))
        .contents(stream);
    let mut resources = writer.resources();
    resources.fonts().pair(FONT, embedded);
    let mut states = resources.ext_g_states();
    for (name, &opacity) in &used.opacities {
        states
            .insert(Name(name.as_bytes()))
            .dict()
            .pair(Name(b"ca"), opacity);
    }
    states.finish();
    resources.finish();
    writer.finish();
    Ok(pdf.finish())
}

fn draw(page: &Page) -> (Vec<u8>, Resources) {
    let mut used = Resources {
        glyphs: GlyphRemapper::new(),
        characters: BTreeMap::new(),
        opacities: BTreeMap::new(),
    };
    let mut content = Content::new();
    // The scene's y runs downward, and PDF's upward.
    content.transform([1.0, 0.0, 0.0, -1.0, 0.0, page.height as f32]);
    content
        .set_line_cap(LineCapStyle::RoundCap)
        .set_line_join(LineJoinStyle::RoundJoin);
    for item in &page.items {
        content.save_state();
        match item {
            Item::Stroke { points, pen } => {
                let [r, g, b] = channels(pen.colour);
                content
                    .set_stroke_rgb(r, g, b)
                    .set_line_width(pen.width as f32);
                if let Some(dashes) = pen.dashes() {
                    content.set_dash_pattern(dashes.map(rounded), 0.0);
                }
                trace(&mut content, points).stroke();
            }
            Item::Fill {
                points,
                colour,
                opacity,
            } => {
                if *opacity < 1.0 {
                    let name = format!("Opacity{opacity}");
                    content.set_parameters(Name(name.as_bytes()));
                    used.opacities.insert(name, *opacity as f32);
                }
                let [r, g, b] = channels(*colour);
                trace(content.set_fill_rgb(r, g, b), points).fill_nonzero();
            }
            Item::Text(text) => show(&mut content, text, &mut used),
        }
        content.restore_state();
    }
    (content.finish().into_vec(), used)
}

fn rounded(length: f64) -> f32 {
    ((length * 100.0).round() / 100.0) as f32
}

fn channels(colour: Color) -> [f32; 3] {
    colour.as_array().map(|channel| f32::from(channel) / 255.0)
}

fn trace<'a>(content: &'a mut Content, points: &[Point]) -> &'a mut Content {
    for (index, &(x, y)) in points.iter().enumerate() {
        if index == 0 {
            content.move_to(rounded(x), rounded(y));
        } else {
            content.line_to(rounded(x), rounded(y));
        }
    }
    content
}

fn show(content: &mut Content, text: &Text, used: &mut Resources) {
    let [r, g, b] = channels(text.colour);
    content
        .set_fill_rgb(r, g, b)
        .begin_text()
        .set_font(FONT, 1.0);
    // Glyphs alone would not give back ligatures and accents to a reader who copies the text.
    content
        .begin_marked_content_with_properties(Name(b"Span"))
        .properties()
        .actual_text(TextStr(&text.run.text));
    let [a, b, c, d, ..] = text.matrix();
    for glyph in &text.run.glyphs {
        let id = used.glyphs.remap(glyph.id);
        used.characters.entry(id).or_insert(glyph.character);
        let (x, y) = text.on_page(glyph.x, glyph.y);
        content
            .set_text_matrix([a, b, c, d, x, y].map(rounded))
            .show(Str(&id.to_be_bytes()));
    }
    content.end_marked_content().end_text();
}

/// Writes the subset as a composite font, as in section 9.7 of ISO 32000-1.
fn embed(pdf: &mut Pdf, next: &mut Ref, font: &Font, used: &Resources) -> Result<Ref, Error> {
    let subset = subsetter::subset(font.data, 0, &used.glyphs)
        .map_err(|error| Error::Font(error.to_string()))?;
    let [composite, descendant, descriptor, to_unicode, file] = [(); 5].map(|()| next.bump());
    let name = subset_name(&used.glyphs);
    let name = Name(name.as_bytes());
    let thousandths = |units: f64| (1000.0 * font.ems(units)) as f32;

    pdf.type0_font(composite)
        .base_font(name)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(descendant)
        .to_unicode(to_unicode);

    let glyph_metrics = font.face.glyph_metrics();
    let advance = |id: u16| thousandths(glyph_metrics.h_advance(id.into()).into());
    pdf.cid_font(descendant)
        .subtype(CidFontType::Type2)
        .base_font(name)
        .system_info(IDENTITY)
        .font_descriptor(descriptor)
        .cid_to_gid_map_predefined(Name(b"Identity"))
        .widths()
        .consecutive(0, used.glyphs.remapped_gids().map(advance));

    let metrics = font.face.metrics();
    let bbox = metrics.bounds;
    let line = metrics
        .h_line()
        .ok_or_else(|| Error::Font("it has no line metrics".into()))?;
    let [left, bottom, right, top, ascent, descent] = [
        bbox.x_min,
        bbox.y_min,
        bbox.x_max,
        bbox.y_max,
        line.ascender,
        line.descender,
    ]
    .map(|units| thousandths(units.to_f64()));
    // The font records neither its cap height nor its stem; these are those of its H and its l.
    pdf.font_descriptor(descriptor)
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(left, bottom, right, top))
        .italic_angle(0.0)
        .ascent(ascent)
        .descent(descent)
        .cap_height(729.0)
        .stem_v(90.0)
        .font_file2(file);

    let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
    for (&id, &character) in &used.characters {
        map.pair(id, character);
    }
    pdf.cmap(to_unicode, &map.finish());
    pdf.stream(file, &compress_to_vec_zlib(&subset, COMPRESSION_LEVEL))
        .filter(Filter::FlateDecode)
        .pair(Name(b"Length1"), subset.len() as i32);
    Ok(composite)
}

/// Six letters that depend on the glyphs, so that two figures in one paper do not share a font by name.
fn subset_name(glyphs: &GlyphRemapper) -> String {
    let hash = glyphs.remapped_gids().fold(0_u64, |hash, id| {
        hash.wrapping_mul(1_000_003).wrapping_add(id.into())
    });
    let letters: String = (0..6)
        .map(|place| char::from(b'A' + (hash / 26_u64.pow(place) % 26) as u8))
        .collect();
    letters + "+DejaVuSans"
}
