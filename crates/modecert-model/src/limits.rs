//! Limits on input, set above real use, so that a small file cannot demand huge work.

use crate::Error;

/// Bytes in a file.
pub const FILE_BYTES: usize = 64 << 20;
/// Commas in a certificate, which bounds its number of JSON values.
pub const COMMAS: usize = 1_000_000;
/// Characters in one number.
pub const NUMBER_LENGTH: usize = 1000;
/// Size of a decimal exponent, or of the exponent after `^`.
pub const EXPONENT: u32 = 1000;
/// Depth of brackets and functions in a number.
pub const NESTING: usize = 16;
/// Bits in an exact intermediate value.
pub const EXACT_BITS: u32 = 16_384;
/// Modes, or components of a mode, that are treated one by one.
pub const MODES: usize = 512;
/// Rows or columns of a matrix in a proof.
pub const MATRIX_ORDER: usize = 2048;
/// Modes in a game whose probe is free, or is mixed by a loss. Up to version 2, the modes or states in any game.
pub const GAME_MODES: usize = 80;
/// States.
pub const STATES: usize = 4096;
/// The modes or states in a game, times its answers.
pub const PAIRS: usize = MODES * MODES;
/// Columns in a table of rewards.
pub const ANSWERS: usize = 128;
/// The dimension of states in their own basis or of a Fock block, the kets in one, and all kets together on their span.
pub const DIMENSION: usize = 512;
/// The dimension of states, and the kets in one, up to version 2.
pub const SMALL_DIMENSION: usize = 64;
/// The length of kets that are checked on their span.
pub const KET_LENGTH: usize = 65_536;
/// Modes in a Gaussian state.
pub const GAUSSIAN_MODES: usize = 32;
/// The entries in the blocks of all Gaussian states together.
pub const BLOCK_ENTRIES: usize = 1 << 22;
/// Bits at which those blocks are found.
pub const BLOCK_PRECISION: u32 = 2 * PRECISION;
/// Input modes of a device.
pub const INPUT_MODES: usize = 8;
/// The entries in the matrices of all pairs of devices on one photon number.
pub const LIFT_ENTRIES: usize = 1 << 21;
/// For devices, the bits in an integer of the probe, and in the whole part of the witness and of the line.
pub const DEVICE_BITS: u32 = 256;
/// An entry or an operation counts once for each this many bits of precision.
pub const SHORT_PRECISION: u32 = 384;
/// Bytes in a label.
pub const LABEL_LENGTH: usize = 64;
/// N in `psk:N`.
pub const PSK: u32 = 16_384;
/// ℓ in `dps:ℓ`.
pub const DPS: u32 = 255;
/// Any photon number or mean photon number.
pub const PHOTONS: u64 = 1_000_000_000_000_000;
/// Photon numbers that one binomial or Poisson sum, or the rule for an idler, runs over.
pub const TERMS: u64 = 1_000_000;
/// Bits of working precision in a proof.
pub const PRECISION: u32 = 2048;

/// The fewest bits that a proof may state.
pub const LEAST_PRECISION: u32 = 128;

/// Refuses a `value` above its `limit`.
pub fn at_most<T: PartialOrd + ToString>(what: &str, value: T, limit: T) -> Result<(), Error> {
    if value <= limit {
        Ok(())
    } else {
        Err(Error::Limit {
            what: what.into(),
            limit: limit.to_string(),
        })
    }
}
