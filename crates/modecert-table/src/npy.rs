//! NumPy's `.npy` format.
//!
//! The header of a plain array has three fixed keys. Reading just those keeps a general parser of
//! Python literals, and any allocation that a header asks for, away from a stranger's file.

use crate::array::{Array, Entries};
use crate::error::{Error, quoted};
use crate::number::{from_parts, number};
use modecert_model::Number;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// The entries of a file, as it stores them.
pub(crate) struct Packed<'a> {
    dtype: Dtype,
    fortran: bool,
    data: &'a [u8],
}

fn damaged() -> Error {
    Error::File("the .npy file is damaged or cut short; save it again".into())
}

/// Reads the header, which follows [`MAGIC`].
pub(crate) fn open(bytes: &[u8]) -> Result<Array<'_>, Error> {
    let (header, data) = header(bytes).ok_or_else(damaged)?;
    let descr = field(header, "'descr'").ok_or_else(damaged)?;
    let descr = descr
        .strip_prefix('\'')
        .and_then(|rest| rest.split('\'').next())
        .unwrap_or("record");
    let dtype = Dtype::named(descr).ok_or_else(|| {
        Error::File(format!(
            "the .npy file has the dtype {}, which is not read; save `array.astype(complex)`",
            quoted(descr)
        ))
    })?;
    let fortran = match field(header, "'fortran_order'") {
        Some(value) if value.starts_with("True") => true,
        Some(value) if value.starts_with("False") => false,
        _ => return Err(damaged()),
    };
    let sizes = shape(header).ok_or_else(damaged)?;
    Ok(Array {
        sizes,
        entries: Entries::Packed(Packed {
            dtype,
            fortran,
            data,
        }),
    })
}

impl Packed<'_> {
    pub fn check_length(&self, entries: usize) -> Result<(), Error> {
        match self.data.get(entries * self.dtype.size..) {
            Some([]) => Ok(()),
            Some(rest) if rest.starts_with(MAGIC) => {
                Err(Error::File("the .npy file holds several arrays".into()))
            }
            _ => Err(damaged()),
        }
    }

    /// Whether the first axis runs fastest.
    pub fn is_fortran(&self) -> bool {
        self.fortran
    }

    pub fn entry(&self, place: usize) -> Result<Number, Error> {
        self.dtype
            .number(&self.data[place * self.dtype.size..][..self.dtype.size])
    }
}

fn header(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match bytes {
        [1, _, rest @ ..] => rest.split_at_checked(2)?,
        [2 | 3, _, rest @ ..] => rest.split_at_checked(4)?,
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(word(length, false).try_into().ok()?)?;
    Some((str::from_utf8(header).ok()?, data))
}

/// The header from the value of `key` on.
fn field<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    Some(
        header
            .split_once(key)?
            .1
            .trim_start()
            .strip_prefix(':')?
            .trim_start(),
    )
}

fn shape(header: &str) -> Option<Vec<usize>> {
    let (sizes, _) = field(header, "'shape'")?
        .strip_prefix('(')?
        .split_once(')')?;
    // Python 2 wrote `3L`, and NumPy allows 64 dimensions.
    let sizes = sizes
        .split(',')
        .take(65)
        .map(|size| size.trim().trim_end_matches('L'));
    sizes
        .filter(|size| !size.is_empty())
        .map(|size| size.parse().ok())
        .collect()
}

fn word(bytes: &[u8], big_endian: bool) -> u64 {
    let push = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
    if big_endian {
        bytes.iter().fold(0, push)
    } else {
        bytes.iter().rev().fold(0, push)
    }
}

struct Dtype {
    kind: u8,
    size: usize,
    big_endian: bool,
}

impl Dtype {
    fn named(descr: &str) -> Option<Self> {
        let [order @ (b'<' | b'>' | b'|'), kind, ..] = *descr.as_bytes() else {
            return None;
        };
        let size = descr.get(2..)?.parse().ok()?;
        matches!(
            (kind, size),
            (b'b', 1) | (b'i' | b'u', 1 | 2 | 4 | 8) | (b'f', 4 | 8) | (b'c', 8 | 16)
        )
        .then_some(Self {
            kind,
            size,
            big_endian: order == b'>',
        })
    }

    fn number(&self, bytes: &[u8]) -> Result<Number, Error> {
        let (re, im) = match self.kind {
            b'f' => (self.float(bytes), "+0".into()),
            b'c' => {
                let (re, im) = bytes.split_at(self.size / 2);
                (self.float(re), self.float(im))
            }
            _ => return number(&self.integer(bytes)),
        };
        match from_parts(&re, &im) {
            Some(number) => Ok(number),
            None if self.kind == b'f' => number(&re),
            None => number(&format!("{re}{im}*i")),
        }
    }

    fn integer(&self, bytes: &[u8]) -> String {
        match self.kind {
            b'i' => {
                let spare = 64 - 8 * self.size;
                ((word(bytes, self.big_endian) << spare).cast_signed() >> spare).to_string()
            }
            _ => word(bytes, self.big_endian).to_string(),
        }
    }

    /// The shortest decimal that rounds to the float, with its sign.
    fn float(&self, bytes: &[u8]) -> String {
        let bits = word(bytes, self.big_endian);
        let text = match bytes.len() {
            4 => format!("{:+e}", f32::from_bits(bits as u32)),
            _ => format!("{:+e}", f64::from_bits(bits)),
        };
        if text == "NaN" { "+nan".into() } else { text }
    }
}
