//! The built-in font, and setting text in it.

use harfrust::{Buffer, ClusterLevel, ShapeOptions, ShaperFont};
use skrifa::{DrawMemory, PathSink, ScalerFont};

use crate::Error;

pub(crate) struct Font {
    pub data: &'static [u8],
    pub face: skrifa::Font,
}

/// A line of text, set. Lengths are in ems, with y upward from the baseline.
pub(crate) struct Run {
    pub text: String,
    pub glyphs: Vec<Glyph>,
    pub width: f64,
}

pub(crate) struct Glyph {
    pub id: u16,
    /// The first character that the glyph stands for.
    pub character: char,
    pub x: f64,
    pub y: f64,
}

impl Font {
    pub fn load() -> Result<Self, Error> {
        let data = dejavu::sans::regular();
        let face =
            skrifa::Font::new(data, 0).ok_or_else(|| Error::Font("it does not parse".into()))?;
        Ok(Self { data, face })
    }

    /// Converts from the font's own units.
    pub fn ems(&self, units: impl Into<f64>) -> f64 {
        units.into() / f64::from(self.face.units_per_em())
    }

    /// Draws a glyph in the font's own units. A space draws nothing.
    pub fn draw(&self, id: u16, path: &mut impl PathSink) -> Result<(), Error> {
        let scaler = ScalerFont::unhinted(self.face.clone(), None);
        if let Some(outline) = scaler.outline(id.into()) {
            outline
                .draw(DrawMemory::Scratch, path)
                .map_err(|error| Error::Font(error.to_string()))?;
        }
        Ok(())
    }

    /// Sets `text` with kerning and with its accents in place. What XML forbids becomes a space.
    pub fn set(&self, text: &str) -> Run {
        let text = text.replace(
            |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
            " ",
        );
        let shaped = self.shape(&text);

        let mut glyphs = Vec::new();
        let mut width = 0.0;
        for (info, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            glyphs.push(Glyph {
                id: u16::try_from(info.glyph_id).unwrap_or(0),
                character: text
                    .get(info.cluster as usize..)
                    .and_then(|s| s.chars().next())
                    .unwrap_or(' '),
                x: width + self.ems(position.x_offset),
                y: self.ems(position.y_offset),
            });
            width += self.ems(position.x_advance);
        }
        Run {
            text,
            glyphs,
            width,
        }
    }

    fn shape(&self, text: &str) -> Buffer {
        let mut buffer = Buffer::new();
        buffer.push_str(text);
        buffer.set_cluster_level(ClusterLevel::Characters);
        buffer.guess_segment_properties();
        harfrust::shape(
            &ShaperFont::new(&self.face),
            &mut buffer,
            ShapeOptions::new(),
        )
        .expect("the buffer is new and has a direction, and the font is OpenType");
        buffer
    }

    pub fn width(&self, text: &str, size: f64) -> f64 {
        self.set(text).width * size
    }

    /// Breaks `text` at spaces into lines within `width`. A longer word keeps a line to itself.
    pub fn wrap(&self, text: &str, size: f64, width: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_ascii_whitespace() {
            match lines.last_mut() {
                Some(line) if self.width(&format!("{line} {word}"), size) <= width => {
                    line.extend([" ", word])
                }
                _ => lines.push(word.to_owned()),
            }
        }
        lines
    }
}
