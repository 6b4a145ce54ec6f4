//! What a Trojan-horse probe in one fixed input mode learns of a BB84 bit, against the energy that comes back.

use super::panels::{Panels, key, line};
use crate::error::Result;
use crate::question::Question;
use crate::sweep::Quantity;
use crate::sweep::band::success;
use modecert_model::{Scenario, Task};
use modecert_plot::{Axis, LineStyle};

const SCENARIOS: [(Scenario, &str, &str); 2] = [
    (Scenario::Channel, "channel", "with a phase reference"),
    (Scenario::Source, "source", "phase-randomised"),
];

pub fn bit(figure: &mut Panels) -> Result<()> {
    let range = format!("0:3:lin:{}", figure.points(121, 5));
    for (task, title, blind) in [
        (Task::MinError, "the bit, guessed; input mode fixed", 0.5),
        (
            Task::Unambiguous,
            "the bit, for certain; input mode fixed",
            0.0,
        ),
    ] {
        let mut series = Vec::new();
        for (colour, (scenario, name, label)) in SCENARIOS.into_iter().enumerate() {
            for (probe, label, style) in [
                ("best", label, LineStyle::Solid),
                ("coherent", "", LineStyle::Dashed),
            ] {
                let question = Question::new("fourier:2", scenario, task)?
                    .labels([0, 1, 0, 1])
                    .probe(probe)?;
                let curve = figure.sweep(
                    &format!("{name}, {probe}"),
                    &question,
                    Quantity::Energy,
                    &range,
                )?;
                series.push(line(label, colour, curve.edges().1, style));
            }
        }
        series.extend([
            key("best probe in that mode", LineStyle::Solid),
            key("coherent probe in that mode", LineStyle::Dashed),
        ]);
        let axes = (
            Axis::linear("mean photon number that returns"),
            Axis::linear(success(task)).with_range(blind, 1.0),
        );
        figure.chart(title, axes.0, axes.1, series);
    }
    Ok(())
}
