//! Where the ticks of an axis stand, and what they say.

use crate::scale::{Scale, is_shown};

pub(crate) struct Tick {
    /// From 0 to 1 along the axis.
    pub position: f64,
    /// `None` for a minor tick.
    pub label: Option<String>,
}

/// The densest ticks whose labels stay apart; `room` is the share of the axis that a label needs.
pub(crate) fn choose(scale: Scale, room: impl Fn(&str) -> f64) -> Vec<Tick> {
    let mut best = Vec::new();
    for most in (2..=8).rev() {
        let mut ticks = if scale.log {
            logarithmic(scale, most)
        } else {
            linear(scale, scale.low, scale.high, most)
        };
        ticks.retain(|tick| is_shown(tick.position));
        let labels: Vec<_> = ticks
            .iter()
            .filter_map(|tick| Some((tick.position, room(tick.label.as_ref()?))))
            .collect();
        // One label alone gives no scale, so crowding is the lesser fault.
        if labels.len() < 2 && !best.is_empty() {
            break;
        }
        best = ticks;
        if labels
            .windows(2)
            .all(|pair| pair[1].0 - pair[0].0 >= (pair[0].1 + pair[1].1) / 2.0)
        {
            break;
        }
    }
    best
}

/// Multiples of 1, 2 or 5 times a power of ten, which cut `low..high` into at most `most` steps.
fn linear(scale: Scale, low: f64, high: f64, most: i32) -> Vec<Tick> {
    let least_step = (high - low) / f64::from(most) * (1.0 - 1e-9);
    if !least_step.is_normal() {
        return Vec::new();
    }
    // Values are counted in units of 10^exponent, so that labels are made from integers and are exact.
    let exponent = least_step.log10().floor() as i32 - 1;
    let unit = 10_f64.powf(f64::from(exponent));
    let steps = [(10, 2), (20, 5), (50, 10)];
    let (major, minor) = steps
        .into_iter()
        .find(|&(major, _)| major as f64 * unit >= least_step)
        .unwrap_or((100, 20));
    let zeros = if major == 100 { 2 } else { 1 };
    let scientific = !(2e-3..1e5).contains(&low.abs().max(high.abs()));

    let index = |value: f64| (value / unit / minor as f64).round() as i64;
    let tick = |count: i64| {
        let label = || {
            number(
                count / 10_i64.pow(zeros),
                exponent + zeros as i32,
                scientific,
            )
        };
        Some(Tick {
            position: scale.position(count as f64 * unit)?,
            label: (count % major == 0).then(label),
        })
    };
    (index(low)..=index(high))
        .filter_map(|index| tick(index * minor))
        .collect()
}

/// Powers of ten; over a short range also their multiples, and within one decade linear ticks.
fn logarithmic(scale: Scale, most: i32) -> Vec<Tick> {
    let decades = scale.high - scale.low;
    if decades < 1.0 - 1e-9 {
        return linear(scale, 10_f64.powf(scale.low), 10_f64.powf(scale.high), most);
    }
    let strides = [1, 2, 5, 10, 20, 50, 100, 200];
    let stride = strides
        .into_iter()
        .find(|stride| f64::from(stride * most) >= decades)
        .unwrap_or(500);
    let minor_stride = if stride <= 10 { 1 } else { stride / 5 };
    let short = decades < 2.0 - 1e-9;

    let mut ticks = Vec::new();
    for exponent in
        (scale.low.floor() as i32..=scale.high.ceil() as i32).filter(|e| e % minor_stride == 0)
    {
        for digit in 1..=if stride == 1 { 9 } else { 1 } {
            let label = if short {
                let scientific = scale.low < -3.0 || scale.high > 4.0;
                matches!(digit, 1 | 2 | 5).then(|| number(digit.into(), exponent, scientific))
            } else {
                (digit == 1 && exponent % stride == 0).then(|| power_of_ten(exponent))
            };
            let position =
                scale.position_of_coordinate(f64::from(exponent) + f64::from(digit).log10());
            ticks.push(Tick { position, label });
        }
    }
    ticks
}

/// Writes `count`·10^`exponent` exactly.
fn number(count: i64, exponent: i32, scientific: bool) -> String {
    let sign = if count < 0 { "−" } else { "" };
    let digits = count.unsigned_abs().to_string();
    let places = exponent.unsigned_abs() as usize;
    if count == 0 && (scientific || exponent >= 0) {
        digits
    } else if scientific {
        let power = power_of_ten(exponent + digits.len() as i32 - 1);
        match digits.trim_end_matches('0').split_at(1) {
            (first, "") => format!("{sign}{first}×{power}"),
            (first, rest) => format!("{sign}{first}.{rest}×{power}"),
        }
    } else if exponent >= 0 {
        format!("{sign}{digits}{}", "0".repeat(places))
    } else {
        let padded = format!("{digits:0>width$}", width = places + 1);
        let (whole, fraction) = padded.split_at(padded.len() - places);
        format!("{sign}{whole}.{fraction}")
    }
}

fn power_of_ten(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    "10".chars()
        .chain(exponent.to_string().chars().map(raised))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(range: (f64, f64), log: bool, room: f64) -> String {
        let ticks = choose(Scale::fixed(range, log, 1, "x").unwrap(), |_| room);
        ticks
            .into_iter()
            .filter_map(|tick| tick.label)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn linear_labels_are_round_and_exact() {
        assert_eq!(labels((0.0, 1.0), false, 0.1), "0.0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(labels((-30.0, 110.0), false, 0.2), "0 50 100");
        assert_eq!(
            labels((-0.3, 0.3), false, 0.1),
            "−0.3 −0.2 −0.1 0.0 0.1 0.2 0.3"
        );
        assert_eq!(
            labels((0.0, 1.5e-9), false, 0.3),
            "0 5×10⁻¹⁰ 1×10⁻⁹ 1.5×10⁻⁹"
        );
        assert_eq!(
            labels((0.999_999_998, 1.0), false, 0.4),
            "0.999999998 0.999999999 1.000000000"
        );
    }

    #[test]
    fn logarithmic_labels_suit_the_range() {
        assert_eq!(labels((1e-3, 10.0), true, 0.1), "10⁻³ 10⁻² 10⁻¹ 10⁰ 10¹");
        assert_eq!(
            labels((1e-40, 1.0), true, 0.2),
            "10⁻⁴⁰ 10⁻³⁰ 10⁻²⁰ 10⁻¹⁰ 10⁰"
        );
        assert_eq!(labels((0.2, 8.0), true, 0.1), "0.2 0.5 1 2 5");
        assert_eq!(labels((0.5, 1.0), true, 0.1), "0.5 0.6 0.7 0.8 0.9 1.0");
    }
}
