//! Drafts, as the checker judges them.

mod fallback;
mod support;
