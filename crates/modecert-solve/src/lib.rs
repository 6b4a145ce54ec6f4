//! Floating-point solvers that draft proofs for modecert.
