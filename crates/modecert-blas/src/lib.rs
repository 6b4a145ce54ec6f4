//! The eight BLAS and LAPACK routines that Clarabel calls, over faer, so that no system library is needed.
//!
//! Nothing here is called from Rust. `use modecert_blas as _;` links the symbols `dgemm_`, `dsyrk_`, `dsyr2k_`,
//! `dpotrf_`, `dpotrs_`, `dsyevr_`, `dgesdd_` and `dgesvd_`. Each takes every option of its reference
//! routine, since it stands in for that throughout the program, and runs on one thread.
//!
//! # Safety
//!
//! The caller keeps to the routine's Fortran interface, with 32-bit integers: every pointer is valid for the sizes
//! that are stated beside it, and no output overlaps another argument.
#![allow(unsafe_code, reason = "the interface is Fortran's")]

mod cholesky;
mod fortran;
mod products;
mod spectra;
