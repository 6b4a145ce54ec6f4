//! Quantum reading: the least error in telling two transmittances apart, for the best probe and for coherent light.

use super::panels::{Panels, line};
use crate::error::Result;
use crate::question::Question;
use crate::report;
use crate::sweep::Quantity;
use modecert_model::{Scenario, Task};
use modecert_plot::{Axis, LineStyle};

/// The two transmittances of a cell, the highest energy, and digits enough to draw its least error.
const CELLS: [(&str, u32, u32); 2] = [("0.85,1", 30, 6), ("0.5,0.9", 20, 6)];

pub fn error_rates(figure: &mut Panels) -> Result<()> {
    for (transmittances, energy, digits) in CELLS {
        let range = format!("0:{energy}:lin:{}", figure.points(41, 3));
        let cell = Question::new("phases:0,0", Scenario::Channel, Task::MinError)?;
        let cell = cell
            .mode_transmittance(transmittances)?
            .idler()
            .digits(digits)?;
        let mut series = Vec::new();
        let probes = [
            ("best", "best probe, with an idler", LineStyle::Solid),
            ("coherent", "coherent light", LineStyle::Dashed),
        ];
        for (colour, (probe, label, style)) in probes.into_iter().enumerate() {
            let curve =
                figure.sweep(probe, &cell.clone().probe(probe)?, Quantity::Energy, &range)?;
            let errors = curve.proved().map(|(nbar, bound)| {
                (
                    nbar.value().to_f64(),
                    report::failure(bound.ends()).0.value().to_f64(),
                )
            });
            series.push(line(label, colour, errors.collect(), style));
        }
        figure.chart(
            &format!(
                "a cell of transmittance {}",
                transmittances.replace(',', " or ")
            ),
            Axis::linear("mean photon number of the probe"),
            Axis::log("least error rate"),
            series,
        );
    }
    Ok(())
}
