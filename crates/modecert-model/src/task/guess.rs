//! Name the label that was sent.

use super::{Labels, Table};

pub(super) fn table(labels: &Labels) -> Table {
    labels.table(|sent, named| sent == named)
}
