//! Numbers as binary files store them.

use crate::error::Error;
use crate::number::{from_parts, number};
use modecert_model::Number;
use std::borrow::Cow;

/// Numbers of one type, one after another.
pub(crate) struct Packed<'a> {
    pub dtype: Dtype,
    pub data: Cow<'a, [u8]>,
}

impl Packed<'_> {
    /// `None` if the last number is cut short.
    pub fn count(&self) -> Option<usize> {
        self.data
            .len()
            .is_multiple_of(self.dtype.size)
            .then(|| self.data.len() / self.dtype.size)
    }

    pub fn entry(&self, place: usize) -> Result<Number, Error> {
        self.dtype
            .number(&self.data[place * self.dtype.size..][..self.dtype.size])
    }

    pub fn into_owned(self) -> Packed<'static> {
        Packed {
            dtype: self.dtype,
            data: self.data.into_owned().into(),
        }
    }

    /// These numbers at `places` among `count` zeros. `None` if there are too few, or a place is repeated.
    pub fn spread(self, places: &[usize], count: usize) -> Option<Packed<'static>> {
        let size = self.dtype.size;
        let (mut data, mut is_set) = (vec![0; count * size], vec![false; count]);
        let mut numbers = self.data.chunks_exact(size);
        for &place in places {
            if std::mem::replace(&mut is_set[place], true) {
                return None;
            }
            data[place * size..][..size].copy_from_slice(numbers.next()?);
        }
        Some(Packed {
            dtype: self.dtype,
            data: data.into(),
        })
    }
}

pub(crate) fn word(bytes: &[u8], big_endian: bool) -> u64 {
    let push = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
    if big_endian {
        bytes.iter().fold(0, push)
    } else {
        bytes.iter().rev().fold(0, push)
    }
}

pub(crate) struct Dtype {
    /// NumPy's letter: `b`, `i`, `u`, `f` or `c`.
    pub kind: u8,
    pub size: usize,
    pub big_endian: bool,
}

impl Dtype {
    pub fn named(descr: &str) -> Option<Self> {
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
