//! The computed figures of Primaatmaja, Ho and Scarani, Phys. Rev. A 103, 052410 (2021), and some of our own.

mod curves;
mod loss;
mod noise;
mod panels;
mod reading;
mod trojan;
mod two_modes;

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::{files, output, report};
use modecert_plot::Figure;
use panels::Panels;
use std::path::Path;

type Draw = fn(&mut Panels) -> Result<()>;

/// Each figure's name, which is that of its files, and how it is drawn.
pub const ALL: [(&str, Draw); 15] = [
    ("fig2-dual-lp", two_modes::dual_lp),
    ("fig3-two-modes-min-error", two_modes::min_error),
    ("fig4-two-modes-unambiguous", two_modes::unambiguous),
    ("fig5-phases", curves::phases),
    ("fig6-fourier", curves::fourier),
    ("fig7-fock-states", curves::fock_states),
    ("fig8-dps", curves::dps),
    ("fig10-loss", loss::baselines),
    ("table1-weights", loss::weights),
    ("dps-long", curves::dps_long),
    ("loss-band", loss::band),
    ("weak-reference", curves::weak_reference),
    ("trojan-horse", trojan::bit),
    ("noise", noise::error_rates),
    ("reading", reading::error_rates),
];

/// Writes the figures named in `only`, or all, and gives a line about each.
pub fn write(
    folder: &Path,
    only: &[String],
    coarse: bool,
    progress: &Progress,
) -> Result<Vec<String>> {
    output::make_folder(folder)?;
    let mut written = Vec::new();
    for (name, draw) in ALL
        .into_iter()
        .filter(|(name, _)| only.is_empty() || only.iter().any(|wanted| wanted == name))
    {
        progress.doing(name);
        let mut drawn = Panels::new(coarse, progress);
        draw(&mut drawn).map_err(|error| error.at(name))?;
        let figure = Figure {
            columns: drawn.panels.len().min(2),
            panels: drawn.panels,
            caption: Vec::new(),
        };
        let path = folder.join(name);
        output::write(&path.with_extension("csv"), report::csv(&drawn.rows))?;
        output::write(
            &path.with_extension("svg"),
            figure.to_svg().map_err(Error::input)?,
        )?;
        output::write(
            &path.with_extension("pdf"),
            figure.to_pdf().map_err(Error::input)?,
        )?;
        written.push(format!("{}.{{svg,pdf,csv}}", files::name(&path)));
    }
    Ok(written)
}
