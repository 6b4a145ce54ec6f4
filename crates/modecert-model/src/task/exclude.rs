//! Name a label that was not sent.

use super::{Labels, Table};

pub(super) fn table(labels: &Labels) -> Table {
    labels.table(|sent, named| sent != named)
}
