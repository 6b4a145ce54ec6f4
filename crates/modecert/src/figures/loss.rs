//! Figure 10, Table I and the proved band: two modes behind a lossy channel, with one photon on average.

use super::panels::{self, Panels, key, line, markers};
use crate::error::Result;
use crate::question::Question;
use crate::report::findings;
use crate::sweep::band::success;
use crate::sweep::{Quantity, Sweep};
use modecert_model::{Scenario, Task};
use modecert_plot::{Axis, GREY, LineStyle, Marker};

const OVERLAPS: [&str; 3] = ["0", "0.4", "0.8"];
/// The lossy rows of Table I.
const TABLE: &str = "0.9,0.5,0.2";

fn question(overlap: &str) -> Result<Question> {
    Question::new(&format!("two:{overlap}"), Scenario::Channel, Task::MinError)?.nbar("1")
}

fn transmittance() -> Axis {
    Axis::linear(Quantity::Transmittance.label())
}

fn probability() -> Axis {
    Axis::linear(success(Task::MinError)).with_range(0.5, 1.01)
}

/// The points crowd towards 0, where each curve rises as a square root.
fn over_loss(figure: &mut Panels, series: &str, question: &Question) -> Result<Sweep> {
    let steps = figure.points(20, 2);
    let near_zero = (1..=figure.points(6, 0)).map(|i| format!(",{}", (i * i) as f64 / 1000.0));
    let even = (1..=steps).map(|i| format!(",{}", i as f64 / steps as f64));
    figure.sweep(
        series,
        question,
        Quantity::Transmittance,
        &format!("0{}", near_zero.chain(even).collect::<String>()),
    )
}

pub fn baselines(figure: &mut Panels) -> Result<()> {
    let mut series = Vec::new();
    for (colour, overlap) in OVERLAPS.into_iter().enumerate() {
        let label = format!("k = {overlap}");
        for (probe, style) in [
            ("best", LineStyle::Solid),
            ("coherent", LineStyle::Dotted),
            ("fock:1", LineStyle::Dashed),
        ] {
            let curve = over_loss(
                figure,
                &format!("{label}, {probe}"),
                &question(overlap)?.probe(probe)?,
            )?;
            series.push(line(
                if probe == "best" { &label } else { "" },
                colour,
                curve.edges().0,
                style,
            ));
        }
    }
    let table = figure.sweep(
        "k = 0.4, Table I",
        &question("0.4")?,
        Quantity::Transmittance,
        TABLE,
    )?;
    series.extend([
        key("best probe found", LineStyle::Solid),
        key("coherent", LineStyle::Dotted),
        key("Fock", LineStyle::Dashed),
    ]);
    series.push(markers("Table I", 1, table.edges().0, Marker::Circle));
    figure.chart("two modes, n̄ = 1", transmittance(), probability(), series);
    Ok(())
}

/// The weights of the best probes of at most five photons, beside those of the coherent state.
pub fn weights(figure: &mut Panels) -> Result<()> {
    let mut question = question("0.4")?;
    question.written.settings.options.max_photons = Some(5);
    let table = figure.sweep(
        "guessing probability",
        &question,
        Quantity::Transmittance,
        &format!("1,{TABLE}"),
    )?;
    let mut series = Vec::new();
    for (colour, (transmittance, bound)) in table.proved().enumerate() {
        let weight = |n| {
            findings::weights(bound)
                .iter()
                .find(|w| w.photons == n)
                .map_or(0.0, |w| w.weight.value().to_f64())
        };
        let (label, points) = (
            format!("t² = {transmittance}"),
            (0..=5).map(|n| (n as f64, weight(n))).collect::<Vec<_>>(),
        );
        points
            .iter()
            .for_each(|&(n, weight)| figure.record_value(&label, n, weight, "weight of the probe"));
        series.extend([
            line(&label, colour, points.clone(), LineStyle::Solid),
            markers("", colour, points, Marker::Circle),
        ]);
    }
    let poisson: Vec<_> = (0..=5)
        .map(|n| {
            (
                f64::from(n),
                (-1f64).exp() / (1..=n).map(f64::from).product::<f64>(),
            )
        })
        .collect();
    poisson
        .iter()
        .for_each(|&(n, weight)| figure.record_value("coherent", n, weight, "closed form"));
    series.push(line("coherent", GREY, poisson, LineStyle::Dashed));
    figure.chart(
        "best probes, k = 0.4, n̄ = 1",
        Axis::linear("photon number n"),
        Axis::linear("weight"),
        series,
    );
    Ok(())
}

/// The band is too thin to see as more than a curve, so a second panel shows its width.
pub fn band(figure: &mut Panels) -> Result<()> {
    let (mut bands, mut widths) = (Vec::new(), Vec::new());
    for (colour, overlap) in OVERLAPS.into_iter().enumerate() {
        let label = format!("k = {overlap}");
        let (lower, upper) = over_loss(figure, &label, &question(overlap)?)?.edges();
        let inner = lower
            .iter()
            .zip(&upper)
            .filter(|(low, _)| 0.0 < low.0 && low.0 < 1.0);
        widths.push(line(
            &label,
            colour,
            inner.map(|(low, high)| (low.0, high.1 - low.1)).collect(),
            LineStyle::Solid,
        ));
        bands.push(panels::band(&label, colour, (lower, upper)));
    }
    figure.chart(
        "the proved band, two modes, n̄ = 1",
        transmittance(),
        probability(),
        bands,
    );
    figure.chart(
        "its width",
        transmittance(),
        Axis::log("upper − lower bound"),
        widths,
    );
    Ok(())
}
