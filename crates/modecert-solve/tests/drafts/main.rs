//! Drafts, as the checker judges them.

mod extremes;
mod fallback;
mod support;

use modecert_blas as _;
