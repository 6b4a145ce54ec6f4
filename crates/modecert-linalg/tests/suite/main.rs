//! Each kernel against the identity that defines it, on seeded matrices.

mod decompose;
mod kernels;
mod support;
