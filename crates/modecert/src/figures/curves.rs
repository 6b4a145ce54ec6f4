//! Figures 5 to 8, and the new ones on long DPS trains and on a weak reference: curves over an energy.

use super::panels::{Panels, key, line, markers};
use crate::error::Result;
use crate::question::Question;
use crate::sweep::Quantity;
use crate::sweep::band::success;
use modecert_model::{Scenario, Task};
use modecert_plot::{Axis, GREY, LineStyle, Marker};

const TASKS: [(Task, &str); 2] = [
    (Task::MinError, "minimum error"),
    (Task::Unambiguous, "unambiguous"),
];

fn probability(task: Task) -> Axis {
    Axis::linear(success(task)).with_range(0.0, 1.02)
}

/// The optimum of Nair et al. for N evenly spaced phases: weights p_n ∝ 1/(x + n)², for n < N. Gives (n̄, P).
fn analytic(count: u32, x: f64) -> (f64, f64) {
    let roots = || (0..count).map(|n| (f64::from(n), 1.0 / (x + f64::from(n))));
    let norm: f64 = roots().map(|(_, root)| root * root).sum();
    let mean = roots().map(|(n, root)| n * root * root).sum::<f64>() / norm;
    (
        mean,
        roots().map(|(_, root)| root).sum::<f64>().powi(2) / norm / f64::from(count),
    )
}

pub fn phases(figure: &mut Panels) -> Result<()> {
    let range = format!("0:4:lin:{}", figure.points(161, 5));
    for (task, title) in TASKS {
        let mut series = Vec::new();
        for (colour, count) in [2, 3, 4, 6, 8].into_iter().enumerate() {
            let (label, question) = (
                format!("N = {count}"),
                Question::new(&format!("psk:{count}"), Scenario::Channel, task)?,
            );
            series.push(line(
                &label,
                colour,
                figure
                    .sweep(&label, &question, Quantity::Energy, &range)?
                    .edges()
                    .1,
                LineStyle::Solid,
            ));
            if task == Task::MinError {
                let points = [0.3, 0.7, 1.5, 3.0, 7.0, 30.0].map(|x| analytic(count, x));
                points.iter().for_each(|(nbar, value)| {
                    figure.record_value(&label, format!("{nbar:.12}"), *value, "closed form")
                });
                series.push(markers("", colour, points.to_vec(), Marker::Circle));
            }
        }
        series.extend(
            (task == Task::MinError)
                .then(|| markers("closed form", GREY, Vec::new(), Marker::Circle)),
        );
        figure.chart(
            title,
            Axis::linear(Quantity::Energy.label()),
            probability(task),
            series,
        );
    }
    Ok(())
}

/// For each task a panel with a family's sizes in both scenarios.
fn both_scenarios(
    figure: &mut Panels,
    family: &str,
    symbol: &str,
    sizes: &[u32],
    quantity: Quantity,
    range: &str,
) -> Result<()> {
    for (task, title) in TASKS {
        let (mut series, mut axis) = (Vec::new(), Axis::linear(""));
        for (colour, size) in sizes.iter().enumerate() {
            let (modes, label) = (format!("{family}:{size}"), format!("{symbol} = {size}"));
            let source = figure.sweep(
                &format!("{label}, source"),
                &Question::new(&modes, Scenario::Source, task)?,
                quantity,
                range,
            )?;
            let channel = figure.sweep(
                &format!("{label}, channel"),
                &Question::new(&modes, Scenario::Channel, task)?,
                quantity,
                range,
            )?;
            series.push(line(&label, colour, source.edges().1, LineStyle::Solid));
            // Where the two scenarios agree, dashes would vanish under the line.
            series.push(match (family, task) {
                ("dps", Task::Unambiguous) => markers(
                    "",
                    colour,
                    channel.edges().1.into_iter().step_by(4).collect(),
                    Marker::Circle,
                ),
                _ => line("", colour, channel.edges().1, LineStyle::Dashed),
            });
            axis = source.axis();
        }
        series.push(key("source", LineStyle::Solid));
        series.push(match (family, task) {
            ("dps", Task::Unambiguous) => markers("channel", GREY, Vec::new(), Marker::Circle),
            _ => key("channel", LineStyle::Dashed),
        });
        figure.chart(title, axis, probability(task), series);
    }
    Ok(())
}

pub fn fourier(figure: &mut Panels) -> Result<()> {
    both_scenarios(
        figure,
        "fourier",
        "d",
        &[2, 3, 4, 5],
        Quantity::Energy,
        &format!("0.001:10:log:{}", figure.points(81, 5)),
    )
}

pub fn dps(figure: &mut Panels) -> Result<()> {
    both_scenarios(
        figure,
        "dps",
        "ℓ",
        &[1, 2, 3],
        Quantity::EnergyPerPulse,
        &format!("0:1.5:lin:{}", figure.points(73, 4)),
    )
}

pub fn dps_long(figure: &mut Panels) -> Result<()> {
    both_scenarios(
        figure,
        "dps",
        "ℓ",
        &[7, 15, 31, 127],
        Quantity::EnergyPerPulse,
        &format!("0:4:lin:{}", figure.points(33, 3)),
    )
}

pub fn fock_states(figure: &mut Panels) -> Result<()> {
    let (mut series, range) = (Vec::new(), format!("0:5:lin:{}", figure.points(21, 6)));
    for (colour, d) in (2..=5).enumerate() {
        let (label, question) = (
            format!("d = {d}"),
            Question::new(&format!("fourier:{d}"), Scenario::Source, Task::MinError)?,
        );
        let best = figure.sweep(
            &format!("{label}, best"),
            &question,
            Quantity::Energy,
            &range,
        )?;
        let mut points = Vec::new();
        for n in 0..=5 {
            let bound = question.clone().probe(&format!("fock:{n}"))?.bound()?;
            figure.record(&format!("{label}, Fock"), n, &bound);
            points.push((f64::from(n), bound.ends().1.to_f64()));
        }
        series.extend([
            line(&label, colour, best.edges().1, LineStyle::Solid),
            markers("", colour, points, Marker::Circle),
        ]);
    }
    series.extend([
        key("best mixture", LineStyle::Solid),
        markers("Fock state", GREY, Vec::new(), Marker::Circle),
    ]);
    figure.chart(
        "Fourier modes, source scenario",
        Axis::linear(Quantity::Energy.label()),
        probability(Task::MinError),
        series,
    );
    Ok(())
}

pub fn weak_reference(figure: &mut Panels) -> Result<()> {
    let (most, range) = (3.0, format!("0:3:lin:{}", figure.points(61, 4)));
    for (task, title) in TASKS {
        let mut series = Vec::new();
        for (colour, modes) in ["two:-0.4", "psk:3", "psk:4", "fourier:2"]
            .into_iter()
            .enumerate()
        {
            let question = Question::new(modes, Scenario::Channel, task)?.nbar("1")?;
            let curve = figure.sweep(modes, &question, Quantity::Reference, &range)?;
            let classical = question.bound()?;
            figure.record(&format!("{modes}, classical reference"), "inf", &classical);
            series.push(line(modes, colour, curve.edges().1, LineStyle::Solid));
            series.push(line(
                "",
                colour,
                [0.0, most]
                    .map(|x| (x, classical.ends().1.to_f64()))
                    .to_vec(),
                LineStyle::Dotted,
            ));
        }
        series.push(key("classical reference", LineStyle::Dotted));
        figure.chart(
            &format!("{title}, n̄ = 1"),
            Axis::linear(Quantity::Reference.label()),
            probability(task),
            series,
        );
    }
    Ok(())
}
