//! Drafts, as the checker judges them.

mod extremes;
mod fallback;
mod support;
