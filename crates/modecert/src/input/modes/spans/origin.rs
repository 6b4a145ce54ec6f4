//! What is known of the support of a state, given its rounding.

use modecert_linalg::matrix::Mat;

/// How well the rank of a state is known.
#[derive(Clone, Debug)]
pub enum Rank {
    /// Its entries are exact, or its support is the same whatever their last digits are.
    Exact,
    /// The same as written, but rounding could have given it eigenvalues as small as it has.
    Faint,
    /// Its spectrum has a clear gap, and its support is known up to rounding.
    Numerical {
        /// The norm of what rounding may have added to the ket or the matrix.
        noise: f64,
        /// The density matrix before its repair. `None` for a ket.
        measured: Option<Mat<f64>>,
    },
    /// Its eigenvalues fall steadily into the noise, where the repair has cut them off.
    Unclear,
}

/// How a state, or a mode, came from what was written.
#[derive(Clone, Debug)]
pub struct Origin {
    pub rank: Rank,
    /// Whether a repair has taken eigenvalues for 0.
    pub is_lowered: bool,
}
