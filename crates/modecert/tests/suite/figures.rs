//! The data of the figures on their coarse grids: pinned, and held against what must be true of them.

use crate::support::*;
use insta::assert_snapshot;
use std::collections::BTreeMap;

/// Points (x, lower, upper) by panel and series.
type Curves = BTreeMap<(String, String), Vec<(f64, f64, f64)>>;

fn figure(name: &str) -> Curves {
    let folder = Folder::new();
    folder
        .run(&format!("figures --out out --coarse --only {name}"))
        .exits(0);
    assert!(folder.read(&format!("out/{name}.svg")).contains("<svg"));
    assert!(
        std::fs::read(folder.path(&format!("out/{name}.pdf")))
            .unwrap()
            .starts_with(b"%PDF")
    );
    let (table, mut curves) = (folder.read(&format!("out/{name}.csv")), Curves::new());
    assert_snapshot!(name, stable(&table));
    for row in csv::Reader::from_reader(table.as_bytes())
        .records()
        .map(Result::unwrap)
        .filter(|row| &row[5] == "proved")
    {
        let number = |i: usize| row[i].parse::<f64>().unwrap();
        curves
            .entry((row[0].into(), row[1].into()))
            .or_default()
            .push((number(2), number(3), number(4)));
    }
    curves
}

fn curve<'a>(curves: &'a Curves, panel: &str, series: &str) -> &'a [(f64, f64, f64)] {
    &curves[&(panel.into(), series.into())]
}

#[track_caller]
fn assert_follows(points: &[(f64, f64, f64)], value: impl Fn(f64) -> f64) {
    points.iter().for_each(|&(x, lower, upper)| {
        assert!(
            lower - 1e-12 <= value(x) && value(x) <= upper + 1e-12 && upper - lower <= 1e-9,
            "at {x}"
        )
    });
}

#[track_caller]
fn assert_above(higher: &[(f64, f64, f64)], lower: &[(f64, f64, f64)]) {
    assert!(higher.len() == lower.len() && higher.iter().zip(lower).all(|(a, b)| a.2 >= b.1));
}

/// Every curve rises and is concave, the channel is above the source, and minimum error is above unambiguous.
fn assert_orderly(curves: &Curves) {
    for ((panel, series), points) in curves {
        assert!(points.is_sorted_by(|a, b| a.1 <= b.2), "{series}");
        for [a, b, c] in points.array_windows() {
            assert!(
                b.2 + 1e-12 >= a.1 + (c.1 - a.1) * (b.0 - a.0) / (c.0 - a.0),
                "{series}"
            );
        }
        assert_above(
            points,
            curve(curves, panel, &series.replace("channel", "source")),
        );
        assert_above(points, curve(curves, "b", series));
    }
}

#[test]
fn two_modes() {
    assert_follows(curve(&figure("fig2-dual-lp"), "a", "a_n"), |n| {
        helstrom(0.4f64.powf(n))
    });
    let (guess, recognise) = (
        figure("fig3-two-modes-min-error"),
        figure("fig4-two-modes-unambiguous"),
    );
    assert_follows(&curve(&recognise, "a", "modulus 0.5")[..1], |_| 0.25);
    assert_follows(&curve(&recognise, "a", "modulus 1")[3..], |_| 1.0);
    for (key, points) in &guess {
        points
            .iter()
            .zip(&recognise[key])
            .for_each(|(g, r)| assert!(g.2 >= helstrom(1.0 - r.1) && g.1 <= helstrom(1.0 - r.2)));
    }
}

#[test]
fn phases() {
    let curves = figure("fig5-phases");
    assert_orderly(&curves);
    for count in [2.0, 3.0, 4.0, 6.0, 8.0] {
        assert_follows(curve(&curves, "b", &format!("N = {count}")), |nbar| {
            (2.0 * nbar / (count - 1.0)).min(1.0)
        });
    }
}

#[test]
fn fourier_modes() {
    assert_orderly(&figure("fig6-fourier"));
    let curves = figure("fig7-fock-states");
    for d in 2..=5 {
        let [best, fock] =
            ["best", "Fock"].map(|probe| curve(&curves, "a", &format!("d = {d}, {probe}")));
        assert_above(best, fock);
        assert_follows(&fock[1..2], |_| 0.5);
        assert_eq!(best[1].1 > fock[1].2, d > 2);
    }
}

#[test]
fn differential_phase_shift() {
    let short = figure("fig8-dps");
    assert_follows(curve(&short, "b", "ℓ = 1, source"), |mu| {
        (2.0 * mu).min(1.0)
    });
    for curves in [short, figure("dps-long")] {
        assert_orderly(&curves);
        for ((_, series), points) in curves.iter().filter(|((panel, _), _)| panel == "b") {
            assert_above(
                points,
                curve(&curves, "b", &series.replace("source", "channel")),
            );
        }
    }
}

#[test]
fn loss() {
    let (curves, band) = (figure("fig10-loss"), figure("loss-band"));
    for k in [0.0, 0.4, 0.8] {
        let [best, coherent, fock] = ["best", "coherent", "fock:1"]
            .map(|probe| curve(&curves, "a", &format!("k = {k}, {probe}")));
        assert_follows(coherent, |eta| helstrom((-eta * (1.0 - k)).exp()));
        assert_follows(fock, |eta| 0.5 * (1.0 - eta) + eta * helstrom(k));
        assert!((0..best.len()).all(|i| best[i].1 + 1e-9 >= coherent[i].1.max(fock[i].1)));
        assert!(
            curve(&band, "a", &format!("k = {k}"))
                .iter()
                .all(|point| point.2 - point.1 < 1e-3)
        );
    }
    assert_follows(
        &curve(&figure("table1-weights"), "a", "guessing probability")[..1],
        |_| helstrom(0.4),
    );
}

#[test]
fn weak_reference() {
    let curves = figure("weak-reference");
    assert_orderly(&curves);
    for ((panel, series), points) in curves
        .iter()
        .filter(|((_, series), _)| !series.contains("classical"))
    {
        assert_above(
            curve(&curves, panel, &format!("{series}, classical reference")),
            &points[points.len() - 1..],
        );
    }
    assert_follows(&curve(&curves, "a", "psk:4")[..1], |_| 0.25);
}

#[test]
fn trojan_horse() {
    let curves = figure("trojan-horse");
    for panel in ["a", "b"] {
        let series = |name: &str| curve(&curves, panel, name);
        assert_above(series("channel, best"), series("channel, coherent"));
        assert_above(series("source, best"), series("source, coherent"));
        assert_above(series("channel, best"), series("source, best"));
        assert_above(series("devices"), series("channel, best"));
    }
    // Below one photon, the best source mixes the vacuum with single photons.
    assert_follows(&curve(&curves, "a", "source, best")[..2], |nbar| {
        0.5 + nbar * (helstrom(0.5f64.sqrt()) - 0.5)
    });
}

#[test]
fn reading() {
    let curves = figure("reading");
    for (panel, [a, b]) in [("a", [0.85f64, 1.0]), ("b", [0.5, 0.9])] {
        let steady = curve(&curves, panel, "coherent");
        for &(nbar, lower, upper) in steady {
            let value = helstrom((-nbar * (a.sqrt() - b.sqrt()).powi(2) / 2.0).exp());
            assert!(lower <= value && value <= upper);
        }
        assert_above(curve(&curves, panel, "best"), steady);
    }
}

#[test]
fn noise() {
    let curves = figure("noise");
    assert_follows(curve(&curves, "a", "no noise"), |nbar| {
        helstrom((-2.0 * nbar).exp())
    });
    for panel in ["a", "b"] {
        for pair in ["no noise", "N = 0.01", "N = 0.1", "N = 0.5"].windows(2) {
            assert_above(
                curve(&curves, panel, pair[0]),
                curve(&curves, panel, pair[1]),
            );
        }
    }
}
