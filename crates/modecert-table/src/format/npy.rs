//! NumPy's `.npy` format.
//!
//! The header of a plain array has three fixed keys. Reading just those keeps a general parser of
//! Python literals, and any allocation that a header asks for, away from a stranger's file.

use crate::array::packed::{Dtype, Packed, word};
use crate::array::{Array, Entries, Order, entry_count};
use crate::error::{Error, quoted};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(crate) fn damaged() -> Error {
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
    let order = match field(header, "'fortran_order'") {
        Some(value) if value.starts_with("True") => Order::Fortran,
        Some(value) if value.starts_with("False") => Order::C,
        _ => return Err(damaged()),
    };
    let sizes = shape(header).ok_or_else(damaged)?;
    let entries = match check_length(data, &sizes, &dtype) {
        Ok(()) => Entries::Packed(
            Packed {
                dtype,
                data: data.into(),
            },
            None,
        ),
        Err(fault) => Entries::Damaged(fault),
    };
    Ok(Array {
        sizes,
        order,
        entries,
    })
}

fn check_length(data: &[u8], sizes: &[usize], dtype: &Dtype) -> Result<(), Error> {
    let length = entry_count(sizes).and_then(|count| count.checked_mul(dtype.size));
    match length.and_then(|length| data.get(length..)) {
        Some([]) => Ok(()),
        Some(rest) if rest.starts_with(MAGIC) => {
            Err(Error::File("the .npy file holds several arrays".into()))
        }
        _ => Err(damaged()),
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
