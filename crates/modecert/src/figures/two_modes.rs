//! Figures 2 to 4: the dual LP, and the maps over the overlap of two modes.

use super::panels::{Panels, band, line, markers};
use crate::error::{Error, Result};
use crate::question::Question;
use crate::sweep::band::success;
use crate::sweep::{Quantity, bounds};
use modecert_model::{Scenario, Task};
use modecert_plot::{Axis, BLACK, GREY, LineStyle, Marker, Panel, Polar};
use std::f64::consts::PI;

/// The constraints x + n·y ≥ a_n for two modes of overlap 0.4, and the objective at n̄ = 1/2.
pub fn dual_lp(figure: &mut Panels) -> Result<()> {
    let question = Question::new("two:0.4", Scenario::Source, Task::MinError)?;
    let (left, right, top) = (0.4, 1.05, 0.6);
    let mut values = Vec::new();
    for n in 0..=3 {
        let bound = question.clone().probe(&format!("fock:{n}"))?.bound()?;
        figure.record("a_n", n, &bound);
        values.push(bound.ends().1.to_f64());
    }
    let (_, optimum) = figure
        .sweep("optimum", &question, Quantity::Energy, "0.5")?
        .points
        .remove(0);
    let optimum = optimum?;
    let dual = optimum
        .line()
        .ok_or_else(|| Error::Solver("the optimum has no line".into()))?;
    let (x, y) = (dual.intercept.value().to_f64(), dual.slope.value().to_f64());
    figure.record_value("intercept", 0.5, x, "dual solution");
    figure.record_value("slope", 0.5, y, "dual solution");

    let height = |n: usize, a: f64, x: f64| (a - x) / n as f64;
    let across = |n: usize, a: f64| [left, right].map(|x| (x, height(n, a, x))).to_vec();
    let floor = |x: f64| (1..=3).map(|n| height(n, values[n], x)).fold(0.0, f64::max);
    let xs = (0..=400).map(|i| values[0] + (right - values[0]) * f64::from(i) / 400.0);
    let mut series = vec![
        band(
            "feasible region",
            GREY,
            xs.map(|x| ((x, floor(x)), (x, 2.0 * top))).unzip(),
        ),
        line(
            "L₀",
            0,
            vec![(values[0], 0.0), (values[0], top)],
            LineStyle::Solid,
        ),
    ];
    series.extend(
        (1..)
            .zip(["L₁", "L₂", "L₃"])
            .map(|(n, name)| line(name, n, across(n, values[n]), LineStyle::Solid)),
    );
    // A value of a₁ that breaks the concavity condition gives a line that never touches the region.
    series.push(line(
        "L₁′, for a₁ = 0.68",
        1,
        across(1, 0.68),
        LineStyle::Dotted,
    ));
    series.push(line(
        "objective at n̄ = 0.5",
        BLACK,
        [left, right].map(|at| (at, y - 2.0 * (at - x))).to_vec(),
        LineStyle::Dashed,
    ));
    series.push(markers("optimum", BLACK, vec![(x, y)], Marker::Circle));
    let axes = (
        Axis::linear("intercept x").with_range(left, right),
        Axis::linear("slope y").with_range(0.0, top),
    );
    figure.chart(
        "two modes, k = 0.4, source scenario",
        axes.0,
        axes.1,
        series,
    );
    Ok(())
}

pub fn min_error(figure: &mut Panels) -> Result<()> {
    maps(figure, Task::MinError, 0.5)
}

pub fn unambiguous(figure: &mut Panels) -> Result<()> {
    maps(figure, Task::Unambiguous, 0.0)
}

/// Conjugate overlaps have the same optimum, so the lower half of each disc mirrors the upper.
fn maps(figure: &mut Panels, task: Task, blind: f64) -> Result<()> {
    let (rings, rays) = (figure.points(25, 2), figure.points(45, 3));
    let grid = || (0..=rings).flat_map(|ring| (0..=rays).map(move |ray| (ring, ray)));
    for nbar in ["0.5", "1"] {
        let at = |(ring, ray): &(usize, usize)| {
            let modes = format!("two:{ring}/{rings}*exp(i*pi*{ray}/{rays})");
            Ok(Question::new(&modes, Scenario::Channel, task)?
                .nbar(nbar)?
                .written
                .settings)
        };
        let mut values = vec![vec![0.0; 2 * rays]; rings + 1];
        for ((ring, ray), bound) in
            grid().zip(bounds(&grid().collect::<Vec<_>>(), at, figure.progress))
        {
            let bound = bound?;
            figure.record(
                &format!("modulus {}", ring as f64 / rings as f64),
                180 * ray / rays,
                &bound,
            );
            values[ring][ray] = bound.ends().1.to_f64();
            values[ring][(2 * rays - ray) % (2 * rays)] = values[ring][ray];
        }
        figure.panels.push(Panel::Polar(Polar {
            title: format!("overlap k, at n̄ = {nbar}"),
            radii: (0..=rings).map(|ring| ring as f64 / rings as f64).collect(),
            angles: (0..2 * rays)
                .map(|ray| PI * ray as f64 / rays as f64)
                .collect(),
            values,
            range: Some((blind, 1.0)),
            label: success(task).into(),
        }));
    }
    Ok(())
}
