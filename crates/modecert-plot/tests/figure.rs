//! Whole figures, through the public interface.

use std::f64::consts::TAU;

use modecert_plot::{Axis, Chart, Error, Figure, LineStyle, Panel, Polar, Series, Shape};

fn chart(x: Axis, y: Axis, points: &[(f64, f64)]) -> Panel {
    let shape = Shape::Band {
        lower: points.to_vec(),
        upper: points.to_vec(),
        style: LineStyle::Solid,
    };
    Panel::Chart(Chart {
        x,
        y,
        series: vec![Series {
            label: None,
            colour: 0,
            shape,
        }],
        ..Chart::default()
    })
}

fn titled(title: &str) -> Panel {
    Panel::Chart(Chart {
        title: title.into(),
        ..Chart::default()
    })
}

fn disc() -> Polar {
    let angles = vec![0.0, TAU / 3.0, 2.0 * TAU / 3.0];
    Polar {
        radii: vec![0.0, 1.0],
        angles,
        values: vec![vec![0.0; 3], vec![0.2, f64::NAN, 1.0]],
        ..Polar::default()
    }
}

fn svg(panel: Panel) -> Result<String, Error> {
    Figure {
        caption: Vec::new(),
        panels: vec![panel],
        columns: 1,
    }
    .to_svg()
}

/// The values of every attribute `name`.
fn attributes<'a>(svg: &'a str, name: &str) -> Vec<&'a str> {
    let pieces: Vec<_> = svg.split(&format!(" {name}=\"")).skip(1).collect();
    pieces
        .into_iter()
        .map(|rest| rest.split('"').next().unwrap())
        .collect()
}

#[test]
fn the_same_figure_gives_the_same_bytes() {
    let curve = chart(
        Axis::log("n̄"),
        Axis::linear("t²"),
        &[(0.1, 0.2), (10.0, 0.9)],
    );
    let figure = Figure {
        caption: Vec::new(),
        panels: vec![curve, Panel::Polar(disc())],
        columns: 2,
    };
    assert_eq!(figure.to_svg().unwrap(), figure.to_svg().unwrap());
    let pdf = figure.to_pdf().unwrap();
    assert_eq!(pdf, figure.to_pdf().unwrap());
    assert!(
        String::from_utf8_lossy(&pdf).contains("/FontFile2"),
        "the font is embedded"
    );
    assert!(
        pdf.len() < 30_000,
        "and only as a subset: {} bytes",
        pdf.len()
    );
}

#[test]
fn only_several_panels_are_tagged() {
    let several = Figure {
        caption: Vec::new(),
        panels: vec![titled(""); 3],
        columns: usize::MAX,
    }
    .to_svg()
    .unwrap();
    let tags: Vec<_> = attributes(&several, "aria-label")
        .into_iter()
        .filter(|text| text.starts_with('('))
        .collect();
    assert_eq!(tags, ["(a)", "(b)", "(c)"]);
    assert!(!svg(titled("")).unwrap().contains("(a)"));
}

#[test]
fn the_font_has_the_symbols_of_the_field() {
    let missing = "id=\"glyph0\"";
    assert!(
        !svg(titled("n̄ t² ℓ μ |k| 10⁻³ ⟨ψ⟩ √η ≤ ≈ − × π θ p₀ ∞"))
            .unwrap()
            .contains(missing)
    );
    assert!(svg(titled("光")).unwrap().contains(missing));
}

#[test]
fn labels_stay_text() {
    let svg = svg(titled("<b>\"&\x1b\0\u{ffff}x")).unwrap();
    assert!(attributes(&svg, "aria-label").contains(&"&lt;b&gt;&quot;&amp;   x"));
    assert!(!svg.contains(|c: char| c.is_control() && c != '\n'));
}

#[test]
fn a_band_of_no_width_is_still_a_line() {
    let svg = svg(chart(
        Axis::default(),
        Axis::default(),
        &[(0.0, 0.0), (1.0, 1.0)],
    ))
    .unwrap();
    assert!(attributes(&svg, "stroke").contains(&"#0072b2"));
}

#[test]
fn a_bad_range_is_refused_with_its_place() {
    for (axis, expected) in [
        (
            Axis::log("").with_range(0.0, 1.0),
            "from 0.0 to 1.0 must be finite and positive on a log axis",
        ),
        (
            Axis::linear("").with_range(f64::NAN, 1.0),
            "from NaN to 1.0 must be finite",
        ),
        (
            Axis::linear("").with_range(2.0, 1.0),
            "from 2.0 to 1.0 must increase",
        ),
        (
            Axis::linear("").with_range(0.0, 1e308),
            "from 0.0 to 1e308 must lie within ±1e300",
        ),
        (
            Axis::linear("").with_range(0.0, 1e-320),
            "from 0.0 to 1e-320 is too narrow to draw",
        ),
    ] {
        let figure = Figure {
            caption: Vec::new(),
            panels: vec![titled(""), chart(Axis::default(), axis, &[])],
            columns: 1,
        };
        assert_eq!(
            figure.to_pdf().unwrap_err().to_string(),
            format!("panel 2: the y range {expected}")
        );
    }
    assert_eq!(
        Figure {
            caption: Vec::new(),
            panels: Vec::new(),
            columns: 1
        }
        .to_svg(),
        Err(Error::Empty)
    );
    assert_eq!(
        Figure {
            caption: Vec::new(),
            panels: vec![titled("")],
            columns: 0
        }
        .to_svg(),
        Err(Error::Empty)
    );
}

#[test]
fn a_bad_grid_is_refused_with_its_reason() {
    for (polar, expected) in [
        (Polar::default(), "two or more radii"),
        (
            Polar {
                radii: vec![0.0, 2.0],
                ..disc()
            },
            "from 0 to 1",
        ),
        (
            Polar {
                angles: vec![0.0, 120.0, 240.0],
                ..disc()
            },
            "in radians",
        ),
        (
            Polar {
                angles: vec![f64::NEG_INFINITY, 0.0, 1.0],
                ..disc()
            },
            "in radians",
        ),
        (
            Polar {
                values: Vec::new(),
                ..disc()
            },
            "0 rows of values for 2 radii",
        ),
        (
            Polar {
                values: vec![vec![0.0; 3], vec![0.0; 2]],
                ..disc()
            },
            "row 2 has 2 values for 3 angles",
        ),
        (
            Polar {
                range: Some((1.0, 1.0)),
                ..disc()
            },
            "colour range",
        ),
    ] {
        let message = svg(Panel::Polar(polar)).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn extreme_data_stay_on_the_page() {
    let (near_one, nearer_one) = (1.0 + 3e-12, 1.0 + f64::EPSILON);
    let values = [
        f64::NAN,
        f64::MIN,
        0.0,
        5e-324,
        1e-323,
        1e-299,
        1.0,
        nearer_one,
        near_one,
        1e308,
        f64::MAX,
    ];
    for (index, &a) in values.iter().enumerate() {
        for &b in &values[index..] {
            let points = [(a, b), (b, a)];
            let panels = vec![
                chart(Axis::log(""), Axis::linear(""), &points),
                chart(Axis::linear(""), Axis::log(""), &points),
                chart(
                    Axis::linear("").with_range(0.0, 1.0),
                    Axis::log("").with_range(0.1, 2.0),
                    &points,
                ),
            ];
            let svg = Figure {
                caption: Vec::new(),
                panels,
                columns: 2,
            }
            .to_svg()
            .unwrap();
            for number in attributes(&svg, "points")
                .iter()
                .flat_map(|list| list.split([' ', ',']))
            {
                assert!(
                    (0.0..1000.0).contains(&number.parse::<f64>().unwrap()),
                    "{a:e}, {b:e}: {number}"
                );
            }
        }
    }
}
