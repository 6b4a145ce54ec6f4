//! Numbers mean what they spell, and every enclosure contains its value.

use modecert_model::{
    Enclosure, Error, Fraction, Gaussian, Interval, Matrix, Modes, Number, Rectangle,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::ops::Pow;
use rug::{Integer, Rational};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn contains(interval: &Interval, value: &Rational) -> bool {
    interval.lo() <= value && value <= interval.hi()
}

fn random_rational(rng: &mut ChaCha8Rng) -> Rational {
    (
        rng.random_range(-1_000_000..=1_000_000i32),
        rng.random_range(1..1000i32),
    )
        .into()
}

#[test]
fn identities_are_seen_in_closed_form_and_enclosed() {
    let cases = [
        ("0.1+0.2", "3/10"),
        ("1e-3*2E+2", "1/5"),
        ("-2^2", "-4"),
        ("2^-2 + -1", "-3/4"),
        ("1/2/4", "1/8"),
        ("0^0", "1"),
        ("(0.3-0.8i)*(0.3+0.8i)", "73/100"),
        ("(sqrt(3)/2)^2", "3/4"),
        ("sqrt(8)/sqrt(2)", "2"),
        ("sqrt(6)*sqrt(10)*sqrt(15)", "30"),
        ("1+exp(2*pi*i/3)+exp(4pi*i/3)", "0"),
        ("exp(i*pi/7)^7", "-1"),
        ("exp(0.3i)*exp(-0.3i)", "1"),
        ("1/(1+sqrt(2))-sqrt(2)", "-1"),
        ("(1+i)/(1-i)*i", "-1"),
        ("cos(pi/8)^2+sin(pi/8)^2", "1"),
        ("sin(pi/6)", "1/2"),
    ];
    for (text, value) in cases {
        let value: Rational = value.parse().unwrap();
        assert_eq!(
            number(text).exact().and_then(|x| x.rational()),
            Some(value.clone()),
            "{text}"
        );
        let z = number(text).enclose(128).unwrap();
        assert!(
            contains(&z.re, &value) && contains(&z.im, Rational::ZERO),
            "{text}"
        );
        let (lo, hi) = z.re.ends();
        assert!(hi - lo < Rational::from(1) >> 110, "{text}");
    }
}

#[test]
fn irrational_numbers_are_not_taken_for_rationals() {
    for text in [
        "sqrt(2)",
        "pi",
        "exp(1)",
        "exp(i)",
        "i",
        "cos(1)",
        "1+1e-900*sqrt(2)",
        "sqrt(2+sqrt(2))",
    ] {
        assert_eq!(
            number(text).exact().and_then(|x| x.rational()),
            None,
            "{text}"
        );
    }
}

#[test]
fn enclosures_agree_with_published_digits() {
    let cases = [
        ("pi", "3.14159265358979323846264338327950288419716939937510"),
        (
            "exp(1)",
            "2.71828182845904523536028747135266249775724709369995",
        ),
        (
            "sqrt(2)",
            "1.41421356237309504880168872420969807856967187537694",
        ),
        (
            "sin(1)",
            "0.84147098480789650665250232163029899962256306079837",
        ),
    ];
    for (text, digits) in cases {
        let (lo, hi) = number(text).enclose(256).unwrap().re.ends();
        let truncated = digits.parse::<Fraction>().unwrap().value().clone();
        assert!(
            truncated < lo && hi < truncated + Rational::from(10).pow(-50),
            "{text}"
        );
    }
}

#[test]
fn bad_numbers_are_refused_with_the_reason() {
    let cases = [
        ("", "expected a number"),
        ("1 2", "at character 3"),
        ("4/5i", "as in 4/(5i)"),
        ("(1", "expected `)`"),
        ("1e", "whole exponent"),
        ("nan", "expected a number"),
        ("1e1001", "exponent must be at most 1000"),
        ("1/0", "divides by zero"),
        ("sqrt(-1)", "not negative"),
        ("cos(i)", "real argument"),
        ("exp(exp(100))", "too large"),
        ("(9^999)^999", "too large"),
    ];
    for (text, reason) in cases {
        let error = text
            .parse::<Number>()
            .and_then(|x| x.enclose(128))
            .unwrap_err()
            .to_string();
        assert!(error.contains(reason), "{text}: {error}");
    }
    let deep = format!("{}1{}", "(".repeat(17), ")".repeat(17));
    for text in [deep, "1".repeat(1001)] {
        assert!(matches!(text.parse::<Number>(), Err(Error::Limit { .. })));
    }
}

#[test]
fn a_fraction_is_a_decimal_or_a_quotient_and_reads_back() {
    for text in ["1+1", "0.25 ", "+1", "1/0", "1/-2", "sqrt(4)", "1/2/3"] {
        assert!(text.parse::<Fraction>().is_err(), "{text}");
    }
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..2000 {
        let value = random_rational(&mut rng);
        assert_eq!(
            Fraction::from(value.clone())
                .to_string()
                .parse::<Fraction>()
                .unwrap()
                .value(),
            &value
        );
    }
    assert_eq!(Fraction::decimal((-5).into(), 3).to_string(), "-0.005");
}

#[test]
fn interval_operations_contain_the_exact_result() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..5000 {
        // Few bits, so that a rounding in the wrong direction shows.
        let (a, b, bits) = (
            random_rational(&mut rng),
            random_rational(&mut rng),
            rng.random_range(4..40),
        );
        let (x, y) = (Interval::new(&a, bits), Interval::new(&b, bits));
        assert!(contains(&(&x + &y), &(a.clone() + &b)) && contains(&(&x - &y), &(a.clone() - &b)));
        assert!(contains(&(&(&x - &y) * &y), &((a.clone() - &b) * &b)));
        assert!(
            contains(&x.abs_pow(3), &a.clone().abs().pow(3u32))
                && contains(&x.times(7).over(3), &(a.clone() * 7 / 3))
        );
        assert!(contains(&(&x * &x).abs_sqrt(), &a.clone().abs()));
        assert!(contains(&x.min(&y), (&a).min(&b)) && contains(&x.max(&y), (&a).max(&b)));
        assert!(
            x.recip()
                .is_none_or(|inverse| contains(&inverse, &a.clone().recip()))
        );
        let (coarse, fine) = (x.over(1000).cis(), Interval::new(&a, 200).over(1000).cis());
        assert!(contains(&coarse.re, &fine.re.ends().0) && contains(&coarse.im, &fine.im.ends().0));
    }
}

/// Whether an entry lies within the radius of the exact value.
fn holds(enclosure: &Enclosure, at: (usize, usize), (re, im): (Rational, Rational)) -> bool {
    let (z, scale) = (&enclosure.centre[at], enclosure.centre.scale());
    ((re << scale) - &z.re).square() + ((im << scale) - &z.im).square()
        <= enclosure.radius.clone().square()
}

#[test]
fn matrix_operations_contain_the_exact_result() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..1000 {
        let bits = rng.random_range(12..40);
        let mut part = || Rational::from((rng.random_range(-700..=700), 997));
        let (re, im, weight) = (part(), part(), part().abs());
        let entry = |i, j| match i == j {
            true => Rectangle::real(Interval::new(1, bits)),
            false => Rectangle {
                re: Interval::new(&re, bits),
                im: Interval::new(&im, bits),
            },
        };
        let (k, n) = (
            Enclosure::hermitian(2, bits, entry),
            rng.random_range(1..40),
        );
        let step = |(a, b): (Rational, Rational), _| {
            (a.clone() * &re - b.clone() * &im, a * &im + b * &re)
        };
        let (a, b) = (0..n).fold((1.into(), 0.into()), step);
        assert!(holds(&k.power(n), (1, 0), (a.clone(), b.clone())));
        let sum = k.clone().plus(&Interval::new(&weight, bits), &k.power(n));
        assert!(holds(&sum, (1, 0), (a * &weight + &re, b * &weight + &im)));

        // Row 1 of K, which is (k, 1), against the conjugate of (c·i, d)/8.
        let (c, d): (i32, i32) = (rng.random_range(-99..99), rng.random_range(-99..99));
        let row = [
            Gaussian {
                re: Integer::new(),
                im: c.into(),
            },
            Gaussian::real(d.into()),
        ];
        let product = k.times_adjoint(&Matrix::from_fn((1, 2), 3, |_, j| row[j].clone()));
        assert!(holds(
            &product,
            (1, 0),
            ((im.clone() * c + d) / 8, -re.clone() * c / 8)
        ));
    }
}

/// Shapes from empty to large enough for threads, against one plain dot product for each entry.
#[test]
fn matrix_products_are_the_plain_ones() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let mut matrix = |shape, scale: u32| {
        let mut part = || Integer::from(rng.random::<i128>()) >> rng.random_range(0..128u32);
        Matrix::from_fn(shape, scale, |_, _| Gaussian {
            re: part(),
            im: part(),
        })
    };
    for (rows, columns, terms) in [(0, 0, 0), (0, 3, 20), (3, 3, 0), (2, 5, 3), (130, 130, 90)] {
        let (a, b) = (matrix((rows, terms), 128), matrix((columns, terms), 50));
        let plain = Matrix::from_fn((rows, columns), 128, |i, j| {
            Gaussian::dot(a.row(i), b.row(j)).rescaled(178, 128)
        });
        let a = Enclosure::rounded(&a, 128);
        let product = a.times_adjoint(&b);
        assert_eq!(product.centre, plain);
        if rows == columns {
            let half = a.hermitian_times_adjoint(&b);
            assert_eq!(half.centre, product.hermitian_part().centre);
            assert_eq!(half.radius, product.radius);
        }
    }
}

#[test]
fn families_have_the_overlaps_of_their_amplitudes() {
    let vectors = |rows: &[&str]| {
        Modes::Vectors(
            rows.iter()
                .map(|row| row.split(',').map(number).collect())
                .collect(),
        )
    };
    let (w, w2) = ("exp(2*pi*i/3)", "exp(4*pi*i/3)");
    let cases = [
        (
            Modes::Fourier(3),
            vectors(&[
                "1,0,0",
                "0,1,0",
                "0,0,1",
                "1,1,1",
                &format!("1,{w},{w2}"),
                &format!("1,{w2},{w}"),
            ]),
        ),
        (
            Modes::Dps(2),
            vectors(&["1,1,1", "1,1,-1", "1,-1,-1", "1,-1,1"]),
        ),
        (Modes::Psk(4), vectors(&["1", "i", "-1", "-i"])),
        (
            Modes::Phases(vec![number("0"), number("1"), number("pi/3")]),
            vectors(&["1", "exp(i)", "exp(i*pi/3)"]),
        ),
        (Modes::Two(number("0.6i")), vectors(&["1,0", "3i,4"])),
    ];
    for (family, amplitudes) in cases {
        let all: Vec<usize> = (0..family.validate().unwrap().to_usize().unwrap()).collect();
        let (a, b) = (
            family.enclose(&all, 128).unwrap(),
            amplitudes.enclose(&all, 128).unwrap(),
        );
        for (x, y) in a.centre.entries().iter().zip(b.centre.entries()) {
            let distance = Gaussian {
                re: x.re.clone() - &y.re,
                im: x.im.clone() - &y.im,
            }
            .modulus();
            assert!(distance <= a.radius.clone() + &b.radius + 1, "{family:?}");
        }
    }
}

#[test]
fn random_expressions_never_panic_and_their_two_readings_agree() {
    let tokens = [
        "1", "2", "3", "0", ".5", "e", "i", "pi", "+", "-", "*", "/", "^", "(", ")", ")", "sqrt(",
        "exp(", "cos(", " ", "é",
    ];
    let (mut rng, mut compared) = (ChaCha8Rng::seed_from_u64(4), 0);
    for _ in 0..200_000 {
        let text: String = (0..rng.random_range(1..10))
            .map(|_| tokens[rng.random_range(0..tokens.len())])
            .collect();
        let Ok(number) = text.parse::<Number>() else {
            continue;
        };
        if let (Ok(z), Some(value)) = (
            number.enclose(128),
            number.exact().and_then(|x| x.rational()),
        ) {
            assert!(
                contains(&z.re, &value) && contains(&z.im, Rational::ZERO),
                "{text}"
            );
            compared += 1;
        }
    }
    assert!(compared > 5000);
}
