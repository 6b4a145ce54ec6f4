//! What a Trojan-horse probe learns of a BB84 bit, against the energy that comes back.

use super::panels::{Panels, line};
use crate::error::Result;
use crate::question::Question;
use crate::sweep::Quantity;
use crate::sweep::band::success;
use crate::{Array, Family};
use modecert_model::{Scenario, Task};
use modecert_plot::{Axis, LineStyle};

/// The angles by which the four devices turn the polarisation, and the bit of each.
const ANGLES: [&str; 4] = ["0", "pi/2", "pi/4", "-pi/4"];
const BITS: [u8; 4] = [0, 1, 0, 1];
/// Enough to draw a curve.
const DIGITS: u32 = 7;

pub fn bit(figure: &mut Panels) -> Result<()> {
    let range = format!("0:3:lin:{}", figure.points(121, 5));
    let rotator = |a| {
        [
            format!("cos({a})"),
            format!("-sin({a})"),
            format!("sin({a})"),
            format!("cos({a})"),
        ]
    };
    let rotators = Question::of(
        Family::Devices,
        &Array::new(&[ANGLES.len(), 2, 2], ANGLES.into_iter().flat_map(rotator)),
    )?;
    for (task, name, title, blind) in [
        (Task::MinError, "min-error", "the bit, guessed", 0.5),
        (
            Task::Unambiguous,
            "unambiguous",
            "the bit, for certain",
            0.0,
        ),
    ] {
        let in_h = |scenario, probe| Question::new("fourier:2", scenario, task)?.probe(probe);
        let curves = [
            (
                "devices",
                "best probe, any polarisation",
                2,
                LineStyle::Solid,
                rotators.clone().task(name)?.digits(DIGITS)?,
            ),
            (
                "channel, best",
                "best probe in H",
                0,
                LineStyle::Solid,
                in_h(Scenario::Channel, "best")?,
            ),
            (
                "channel, coherent",
                "coherent light in H",
                0,
                LineStyle::Dashed,
                in_h(Scenario::Channel, "coherent")?,
            ),
            (
                "source, best",
                "best in H, phase-randomised",
                1,
                LineStyle::Solid,
                in_h(Scenario::Source, "best")?,
            ),
            (
                "source, coherent",
                "coherent in H, phase-randomised",
                1,
                LineStyle::Dashed,
                in_h(Scenario::Source, "coherent")?,
            ),
        ];
        let mut series = Vec::new();
        for (name, label, colour, style, question) in curves {
            let curve = figure.sweep(name, &question.labels(BITS), Quantity::Energy, &range)?;
            series.push(line(label, colour, curve.edges().1, style));
        }
        let axes = (
            Axis::linear("mean photon number that returns"),
            Axis::linear(success(task)).with_range(blind, 1.0),
        );
        figure.chart(title, axes.0, axes.1, series);
    }
    Ok(())
}
