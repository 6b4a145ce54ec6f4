//! Drafts, as the checker judges them.

mod blind;
mod extremes;
mod plans;
mod support;

use modecert_blas as _;
