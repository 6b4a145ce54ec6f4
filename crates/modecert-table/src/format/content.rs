//! What a format gives, before it is read as a matrix or as states.

use crate::array::Array;
use crate::matrix::Matrix;
use crate::text::sheet::Sheet;
use std::borrow::Cow;

/// What a file or one of its variables holds.
pub(crate) enum Content<'a> {
    Text(Cow<'a, str>),
    Sheet(Sheet),
    Array(Array<'a>),
    /// At least one matrix, as [`gather`](crate::list::gather) gives them.
    List(Vec<Matrix>),
}

/// The content, and its name if the file gives it one.
pub(crate) type Opened<'a> = (Content<'a>, Option<String>);
