//! MATLAB's `.mat` format, versions 5 to 7.
//!
//! A file is a sequence of tagged elements. No size in it is trusted before the bytes are there.

use super::content::{Content, Opened};
use super::named::{MOST_PARTS, Named, choose_field, choose_toward, require_one_struct};
use super::zip;
use crate::array::packed::{Dtype, Packed, word};
use crate::array::{Array, Entries, entry_count};
use crate::error::{Error, at_most, check_size, not_numeric};
use crate::list;
use crate::matrix::Shape;
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit as inflate;
use modecert_model::limits::FILE_BYTES;

const HEADER: usize = 128;
const TAG: usize = 8;
/// Enough of a variable to hold its sizes and its name.
const HEAD: usize = 1024;
const MOST_AXES: usize = 64;

// Types of elements.
const MATRIX: usize = 14;
const COMPRESSED: usize = 15;

// Classes of arrays, and the flags beside them.
const CELL: usize = 1;
const STRUCT: usize = 2;
const CHAR: usize = 4;
const SPARSE: usize = 5;
const DOUBLE: usize = 6;
const UINT64: usize = 15;
const OPAQUE: usize = 17;
const LOGICAL: usize = 0x200;
const COMPLEX: usize = 0x800;

fn damaged() -> Error {
    Error::File("the .mat file is damaged or cut short; save it again".into())
}

/// Whether a file of version 5 to 7 is big-endian.
fn byte_order(bytes: &[u8]) -> Option<bool> {
    match bytes.get(HEADER - 4..HEADER)? {
        b"\x00\x01IM" => Some(false),
        b"\x01\x00MI" => Some(true),
        _ => None,
    }
}

/// Version 4 has no signature, but starts with a type, two sizes, a flag and the length of a name.
fn is_version_4(bytes: &[u8]) -> bool {
    bytes.len() > 20
        && [false, true].into_iter().any(|big_endian| {
            let field = |index: usize| word(&bytes[4 * index..][..4], big_endian);
            field(0) % 1000 <= 52
                && field(0) < 2000
                && field(3) <= 1
                && (2..=64).contains(&field(4))
        })
}

pub(crate) fn is_mat(bytes: &[u8]) -> bool {
    let is_titled = bytes.starts_with(b"MATLAB 5.0 MAT") || bytes.starts_with(b"MATLAB 7.3 MAT");
    is_titled
        || is_version_4(bytes)
        || (byte_order(bytes).is_some() && !bytes.starts_with(super::npy::MAGIC))
}

pub(crate) fn open(bytes: &[u8], wanted: Option<&str>) -> Result<Opened<'static>, Error> {
    let big_endian = byte_order(bytes).ok_or_else(|| other_version(bytes))?;
    let mut file = Elements {
        rest: &bytes[HEADER..],
        big_endian,
    };
    let mut variables = Vec::new();
    while !file.rest.is_empty() {
        let (kind, data) = file.next()?;
        let head;
        let rest = match kind {
            MATRIX => data,
            COMPRESSED => {
                head = inflate(data, HEAD).unwrap_or_else(|error| error.output);
                head.get(TAG..).ok_or_else(damaged)?
            }
            _ => return Err(damaged()),
        };
        let Variable { name, sizes, .. } = Variable::open(Elements { rest, big_endian })?;
        variables.push(Named {
            name,
            sizes,
            value: (kind, data),
        });
        at_most("the variables in a file", variables.len(), MOST_PARTS)?;
    }
    // MATLAB keeps the insides of objects in a variable without a name.
    variables.retain(|variable| !variable.name.is_empty());
    // Only the variable that is chosen is unpacked.
    let Named { name, sizes, value } = choose_toward(variables, wanted, "variable")?;
    let unpacked;
    let value = match value {
        (COMPRESSED, data) => {
            unpacked = inflate(data, FILE_BYTES)
                .map_err(|error| zip::unpacking_fault(&error, damaged()))?;
            unpacked.get(TAG..).ok_or_else(damaged)?
        }
        (_, data) => data,
    };
    let variable = |rest| Variable::field(Elements { rest, big_endian });
    let chosen = choose_field(vec![Named { name, sizes, value }], wanted, |&bytes| {
        variable(bytes)?.fields()
    })?;
    Ok((
        variable(chosen.value)?.content()?,
        Some(chosen.shown_name()),
    ))
}

fn other_version(bytes: &[u8]) -> Error {
    let version = if bytes.starts_with(b"MATLAB 7.3") {
        "7.3"
    } else if is_version_4(bytes) {
        "4"
    } else {
        return damaged();
    };
    Error::File(format!(
        "the file is a .mat file of version {version}, which is not read; save it with -v7, as in save('K.mat', 'K', '-v7')"
    ))
}

struct Elements<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Elements<'a> {
    /// The type and the data of the next element.
    fn next(&mut self) -> Result<(usize, &'a [u8]), Error> {
        let (tag, rest) = self.rest.split_at_checked(TAG).ok_or_else(damaged)?;
        let [kind, length] =
            [&tag[..4], &tag[4..]].map(|half| word(half, self.big_endian) as usize);
        // Up to four bytes may stand in the tag itself, with their count above the type.
        if kind >> 16 != 0 {
            self.rest = rest;
            return Ok((
                kind & 0xffff,
                tag[4..].get(..kind >> 16).ok_or_else(damaged)?,
            ));
        }
        let data = rest.get(..length).ok_or_else(damaged)?;
        let padded = if kind == COMPRESSED {
            length
        } else {
            length.next_multiple_of(TAG)
        };
        self.rest = rest.get(padded..).unwrap_or_default();
        Ok((kind, data))
    }

    /// The next element as 32-bit words, of which at most `most` are read.
    fn words(&mut self, most: usize) -> Result<Vec<usize>, Error> {
        let words = self.next()?.1.chunks_exact(4).take(most);
        Ok(words
            .map(|bytes| word(bytes, self.big_endian) as usize)
            .collect())
    }

    /// MATLAB stores doubles as integers where it can, so the type is that of the element.
    fn numbers(&mut self) -> Result<Packed<'static>, Error> {
        let (kind, data) = self.next()?;
        let (kind, size) = match kind {
            1 => (b'i', 1),
            2 => (b'u', 1),
            3 => (b'i', 2),
            4 => (b'u', 2),
            5 => (b'i', 4),
            6 => (b'u', 4),
            7 => (b'f', 4),
            9 => (b'f', 8),
            12 => (b'i', 8),
            13 => (b'u', 8),
            _ => return Err(damaged()),
        };
        let dtype = Dtype {
            kind,
            size,
            big_endian: self.big_endian,
        };
        Ok(Packed {
            dtype,
            data: data.to_vec().into(),
        })
    }
}

struct Variable<'a> {
    class: usize,
    is_complex: bool,
    is_logical: bool,
    sizes: Vec<usize>,
    name: String,
    body: Elements<'a>,
}

impl<'a> Variable<'a> {
    fn open(mut body: Elements<'a>) -> Result<Self, Error> {
        let flags = *body.words(1)?.first().ok_or_else(damaged)?;
        let class = flags & 0xff;
        let sizes = if class == OPAQUE {
            Vec::new()
        } else {
            body.words(MOST_AXES)?
        };
        let name = String::from_utf8_lossy(body.next()?.1).into();
        Ok(Self {
            class,
            is_complex: flags & COMPLEX != 0,
            is_logical: flags & LOGICAL != 0,
            sizes,
            name,
            body,
        })
    }

    /// A field that was never set has no bytes at all.
    fn field(body: Elements<'a>) -> Result<Self, Error> {
        match body.rest {
            [] => Err(not_numeric("an empty array")),
            _ => Self::open(body),
        }
    }

    /// The fields, each with its bytes, if this is a struct.
    fn fields(mut self) -> Result<Option<Vec<Named<&'a [u8]>>>, Error> {
        if self.class != STRUCT {
            return Ok(None);
        }
        require_one_struct(&self.sizes)?;
        // The names come first, each padded with zeros to one length.
        let length = self.body.words(1)?.first().copied().ok_or_else(damaged)?;
        let names = self.body.next()?.1.chunks(length.max(1));
        at_most("the fields of a struct", names.len(), MOST_PARTS)?;
        let big_endian = self.body.big_endian;
        let field = |padded: &[u8]| {
            let (MATRIX, rest) = self.body.next()? else {
                return Err(damaged());
            };
            let name = padded.split(|&byte| byte == 0).next().unwrap_or_default();
            let field = Variable::open(Elements { rest, big_endian });
            Ok(Named {
                name: String::from_utf8_lossy(name).into(),
                sizes: field.map(|field| field.sizes).unwrap_or_default(),
                value: rest,
            })
        };
        names.map(field).collect::<Result<_, _>>().map(Some)
    }

    fn content(mut self) -> Result<Content<'static>, Error> {
        if self.class != CELL {
            return self.array().map(Content::Array);
        }
        let big_endian = self.body.big_endian;
        let item = |_| match self.body.next()? {
            (MATRIX, []) => Ok(Vec::new()),
            (MATRIX, rest) => Variable::open(Elements { rest, big_endian })?
                .array()?
                .matrix(Shape::Square),
            _ => Err(damaged()),
        };
        list::gather(list::cell_count(&self.sizes)?, item).map(Content::List)
    }

    fn array(self) -> Result<Array<'static>, Error> {
        match self.class {
            DOUBLE..=UINT64 if self.is_logical => self.dense().map_err(|_| {
    Error::File("the logical array is damaged, as Octave writes a sparse one; save full(double(K))".into())
}),
DOUBLE..=UINT64 => self.dense(),
            SPARSE => self.sparse(),
            CELL => Err(not_numeric("a cell array inside another")),
            STRUCT => Err(not_numeric("a struct inside a cell array")),
            CHAR => Err(not_numeric("text")),
            _ => Err(not_numeric("an object, such as a table, a string or a sym")),
        }
    }

    fn parts(&mut self) -> Result<(Packed<'static>, Option<Packed<'static>>), Error> {
        let re = self.body.numbers()?;
        let im = self.is_complex.then(|| self.body.numbers()).transpose()?;
        // Imaginary parts whose flag is lost must not be dropped.
        if !self.body.rest.is_empty() {
            return Err(damaged());
        }
        Ok((re, im))
    }

    fn dense(mut self) -> Result<Array<'static>, Error> {
        let (re, im) = self.parts()?;
        let count = entry_count(&self.sizes);
        let is_whole = |part: &Packed| count.is_some() && part.count() == count;
        if !is_whole(&re) || !im.iter().all(is_whole) {
            return Err(damaged());
        }
        Ok(Array::paged(self.sizes, Entries::Packed(re, im)))
    }

    /// The entries are stored by columns, each with its row.
    fn sparse(mut self) -> Result<Array<'static>, Error> {
        let [height, width] = self.sizes[..] else {
            return Err(damaged());
        };
        check_size(height, width)?;
        let rows = self.body.words(height * width)?;
        let stored = rows.len();
        let starts = self.body.words(width + 1)?;
        if starts.len() != width + 1
            || starts[0] != 0
            || !starts.is_sorted()
            || starts[width] > rows.len()
        {
            return Err(damaged());
        }
        let mut places = Vec::new();
        for (column, ends) in starts.windows(2).enumerate() {
            let rows = &rows[ends[0]..ends[1]];
            if rows.iter().any(|&row| row >= height) {
                return Err(damaged());
            }
            places.extend(rows.iter().map(|row| column * height + row));
        }
        let spread = |part: Packed| part.spread(&places, height * width).ok_or_else(damaged);
        let (mut re, im) = self.parts()?;
        // MATLAB tags the entries of a logical array as doubles, but writes one byte for each.
        if self.is_logical && [places.len(), stored].contains(&re.data.len()) {
            (re.dtype.kind, re.dtype.size) = (b'u', 1);
        }
        let entries = Entries::Packed(spread(re)?, im.map(spread).transpose()?);
        Ok(Array::paged(self.sizes, entries))
    }
}
