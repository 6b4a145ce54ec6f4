//! Draws every kind of panel, from made-up curves, to judge a change by eye.
//!
//! `cargo run -p modecert-plot --example gallery -- DIR` writes `gallery.svg` and `gallery.pdf` in `DIR`.

use std::f64::consts::TAU;
use std::path::PathBuf;

use modecert_plot::LineStyle::{Dashed, Dotted, Solid};
use modecert_plot::{Axis, BLACK, Chart, Figure, GREY, Marker, Panel, Polar, Series, Shape};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let directory = PathBuf::from(
        std::env::args_os()
            .nth(1)
            .ok_or("name a directory to write in")?,
    );
    let panels = vec![
        lines(),
        bands(),
        crowded(),
        narrow(),
        disc(72, None),
        disc(37, Some((0.6, 0.9))),
    ];
    let figure = Figure {
        caption: Vec::new(),
        panels,
        columns: 2,
    };
    std::fs::write(directory.join("gallery.svg"), figure.to_svg()?)?;
    std::fs::write(directory.join("gallery.pdf"), figure.to_pdf()?)?;
    Ok(())
}

fn sample(count: u32, x: impl Fn(f64) -> f64, y: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    (0..=count)
        .map(|i| x(f64::from(i) / f64::from(count)))
        .map(|x| (x, y(x)))
        .collect()
}

fn series(label: &str, colour: usize, shape: Shape) -> Series {
    Series {
        label: Some(label.into()),
        colour,
        shape,
    }
}

fn chart(title: &str, x: Axis, y: Axis, series: Vec<Series>) -> Panel {
    Panel::Chart(Chart {
        title: title.into(),
        x,
        y,
        series,
    })
}

fn lines() -> Panel {
    let mut all = Vec::new();
    for (colour, rate) in [0.3, 1.0, 3.0].into_iter().enumerate() {
        let curve = |rate: f64| {
            sample(
                80,
                |t| 10_f64.powf(4.0 * t - 3.0),
                |n| 1.0 - 0.75 * (-rate * n).exp(),
            )
        };
        all.push(series(
            &format!("ℓ = {}", colour + 1),
            colour,
            Shape::Line {
                points: curve(rate),
                style: Solid,
            },
        ));
        all.push(series(
            "",
            colour,
            Shape::Line {
                points: curve(1.6 * rate),
                style: Dashed,
            },
        ));
    }
    all.push(series(
        "source",
        GREY,
        Shape::Line {
            points: Vec::new(),
            style: Solid,
        },
    ));
    all.push(series(
        "channel",
        GREY,
        Shape::Line {
            points: Vec::new(),
            style: Dashed,
        },
    ));
    chart(
        "lines",
        Axis::log("mean photon number n̄"),
        Axis::linear("success probability"),
        all,
    )
}

fn bands() -> Panel {
    let edge = |count, rate: f64| sample(count, |t| 30.0 * t, |n| (-rate * n).exp());
    let thin = Shape::Band {
        lower: edge(50, 0.5 + 1e-9),
        upper: edge(31, 0.5),
        style: Dashed,
    };
    let wide = Shape::Band {
        lower: edge(50, 4.0),
        upper: edge(7, 2.5),
        style: Solid,
    };
    let marks = |rate, marker| Shape::Markers {
        points: edge(10, rate),
        marker,
    };
    let all = vec![
        series("t² = 0.5", 0, thin),
        series("t² = 1", 1, wide),
        series("μ = 10⁻³", 2, marks(1.0, Marker::Circle)),
        series("|k| = 0.4", 3, marks(1.5, Marker::Square)),
        series("Fock", BLACK, marks(2.0, Marker::Cross)),
    ];
    chart(
        "bands and markers",
        Axis::linear("n̄"),
        Axis::log("error at n̄").with_range(1e-40, 1.0),
        all,
    )
}

fn crowded() -> Panel {
    let wave = |i: usize| {
        let points = sample(200, |t| 10.0 * t, |x| (x + 0.3 * i as f64).sin());
        series(
            &format!("N = {}", i + 2),
            i,
            Shape::Line {
                points,
                style: if i < 6 { Solid } else { Dotted },
            },
        )
    };
    let title = "ten clipped curves, which leave no room for a legend, under a long title";
    chart(
        title,
        Axis::linear("θ"),
        Axis::linear("Re k").with_range(-0.9, 0.9),
        (0..10).map(wave).collect(),
    )
}

fn narrow() -> Panel {
    let points = sample(
        40,
        |t| 0.2 + 7.0 * t,
        |x| {
            if (2.0..3.0).contains(&x) {
                f64::NAN
            } else {
                2e-9 / x
            }
        },
    );
    let y = Axis::linear("upper − lower, in a label too long for a single line");
    chart(
        "",
        Axis::log("n̄"),
        y,
        vec![series(
            "a broken line",
            4,
            Shape::Line {
                points,
                style: Solid,
            },
        )],
    )
}

fn disc(angles: u32, range: Option<(f64, f64)>) -> Panel {
    let radii: Vec<_> = (0..=20).map(|i| f64::from(i) / 20.0).collect();
    let angles: Vec<_> = (0..angles).map(|j| f64::from(j) * TAU / 72.0).collect();
    let value =
        |r: f64, angle: f64| 0.5 + 0.5 * (1.0 - (r * angle.cos() - 1.0).exp().powi(2)).sqrt();
    let values = radii
        .iter()
        .map(|&r| angles.iter().map(|&angle| value(r, angle)).collect())
        .collect();
    Panel::Polar(Polar {
        title: "n̄ = 1".into(),
        radii,
        angles,
        values,
        range,
        label: "success probability".into(),
    })
}
