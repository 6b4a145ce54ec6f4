//! The least error rate of two constellations against their energy, under thermal noise and phase noise.

use super::panels::{Panels, line};
use crate::error::Result;
use crate::question::Question;
use crate::{Array, Family, report, sweep};
use modecert_model::Fraction;
use modecert_plot::{Axis, LineStyle};
use rug::Rational;

/// A constellation at its highest energy. A loss gives the lower ones.
struct Constellation {
    name: &'static str,
    amplitudes: Vec<String>,
    energy: usize,
    /// Enough digits to draw its least error rate.
    digits: u32,
    /// Pairs of the thermal photons and the phase noise.
    noises: [(&'static str, &'static str); 5],
}

pub fn error_rates(figure: &mut Panels) -> Result<()> {
    let levels = [-3, -1, 1, 3];
    let constellations = [
        Constellation {
            name: "BPSK",
            amplitudes: vec!["2".into(), "-2".into()],
            energy: 4,
            digits: 10,
            noises: [
                ("0", "0"),
                ("0.01", "0"),
                ("0.1", "0"),
                ("0.5", "0"),
                ("0", "0.3"),
            ],
        },
        Constellation {
            name: "16-QAM",
            amplitudes: levels
                .iter()
                .flat_map(|re| levels.map(|im| format!("{re}{im:+}i")))
                .collect(),
            energy: 10,
            digits: 4,
            noises: [
                ("0", "0"),
                ("0.01", "0"),
                ("0.1", "0"),
                ("0.5", "0"),
                ("0", "0.15"),
            ],
        },
    ];
    constellations
        .iter()
        .try_for_each(|constellation| panel(figure, constellation))
}

fn panel(figure: &mut Panels, constellation: &Constellation) -> Result<()> {
    let Constellation {
        name,
        amplitudes,
        energy,
        digits,
        noises,
    } = constellation;
    let steps = figure.points(20, 2);
    let shares: Vec<Fraction> = (0..=steps)
        .map(|step| Rational::from((step, steps)).into())
        .collect();
    let sent = Question::of(
        Family::Coherent,
        &Array::new(&[amplitudes.len()], amplitudes),
    )?;
    let sent = sent.task("min-error")?.digits(*digits)?;
    let mut series = Vec::new();
    for (colour, &(thermal, sigma)) in noises.iter().enumerate() {
        let (label, style) = match (thermal, sigma) {
            ("0", "0") => ("no noise".into(), LineStyle::Solid),
            (_, "0") => (format!("N = {thermal}"), LineStyle::Solid),
            _ => (format!("σ = {sigma}"), LineStyle::Dashed),
        };
        let noisy = sent.clone().thermal(thermal)?.phase_noise(sigma)?;
        let at = |share: &Fraction| {
            Ok(noisy
                .clone()
                .transmittance(&share.to_string())?
                .written
                .settings)
        };
        let mut points = Vec::new();
        for (share, bound) in shares
            .iter()
            .zip(sweep::bounds(&shares, at, figure.progress))
        {
            let (nbar, bound) = (
                Fraction::from(Rational::from(share.value() * *energy)),
                bound?,
            );
            figure.record(&label, &nbar, &bound);
            points.push((
                nbar.value().to_f64(),
                report::failure(bound.ends()).0.value().to_f64(),
            ));
        }
        series.push(line(&label, colour, points, style));
    }
    figure.chart(
        name,
        Axis::linear("mean photon number of the signal"),
        Axis::log("least symbol error rate"),
        series,
    );
    Ok(())
}
