//! Walks through an XML document without building a tree.

use crate::error::Error;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

/// Far deeper than any part of a workbook.
const DEPTH: usize = 64;

pub(crate) fn damaged() -> Error {
    Error::File("the .xlsx file is damaged; save it again".into())
}

/// Names come without their namespace.
pub(crate) enum Step<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    /// An element ends, with the text since the last tag.
    Close(&'a str, &'a str),
}

pub(crate) fn walk(
    bytes: &[u8],
    mut visit: impl FnMut(Step) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut reader = Reader::from_str(str::from_utf8(bytes).map_err(|_| damaged())?);
    reader.config_mut().expand_empty_elements = true;
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        match reader.read_event().map_err(|_| damaged())? {
            Event::Start(tag) if depth < DEPTH => {
                depth += 1;
                text.clear();
                visit(Step::Open(tag.local_name().as_ref(), &tag))?;
            }
            Event::End(tag) if depth > 0 => {
                depth -= 1;
                visit(Step::Close(tag.local_name().as_ref(), &text))?;
                text.clear();
            }
            Event::Text(part) => text.push_str(&part.xml10_content()),
            Event::CData(part) => text.push_str(&part.xml10_content()),
            Event::GeneralRef(name) => {
                let entity = format!("&{};", name.xml10_content());
                text.push_str(&escape::unescape(&entity).map_err(|_| damaged())?);
            }
            Event::Eof if depth == 0 => return Ok(()),
            Event::Start(_) | Event::End(_) | Event::Eof => return Err(damaged()),
            _ => {}
        }
    }
}

pub(crate) fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let mut valid = attributes.with_checks(false).map_while(Result::ok);
    let found = valid.find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}
