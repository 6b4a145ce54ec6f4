//! The palette and the colour map.

pub(crate) use colorous::Color;

/// The [`Series::colour`](crate::Series::colour) for a neutral grey.
pub const GREY: usize = usize::MAX;
/// The [`Series::colour`](crate::Series::colour) for black.
pub const BLACK: usize = usize::MAX - 1;

pub(crate) const INK: Color = rgb(0x000000);
pub(crate) const PAPER: Color = rgb(0xffffff);
pub(crate) const NO_VALUE: Color = rgb(0xd9d9d9);

/// Okabe and Ito's colours, less the yellow, which a thin line on white cannot carry.
const PALETTE: [u32; 6] = [0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9];

const fn rgb(hex: u32) -> Color {
    let [_, r, g, b] = hex.to_be_bytes();
    Color { r, g, b }
}

pub(crate) fn of_series(index: usize) -> Color {
    match index {
        GREY => rgb(0x707070),
        BLACK => INK,
        _ => rgb(PALETTE[index % PALETTE.len()]),
    }
}

pub(crate) fn viridis(fraction: f64) -> Color {
    colorous::VIRIDIS.eval_continuous(fraction.clamp(0.0, 1.0))
}

/// Black or white, whichever reads better on `ground`.
pub(crate) fn legible_on(ground: Color) -> Color {
    let luma =
        0.299 * f64::from(ground.r) + 0.587 * f64::from(ground.g) + 0.114 * f64::from(ground.b);
    if luma > 125.0 { INK } else { PAPER }
}
