use modecert_table::number;

#[test]
fn spellings_become_tidy_strict_numbers() {
    for (text, strict) in [
        (
            "(5.000000000000000000e-01-2.500000000000000000e-01j)",
            "0.5-0.25i",
        ),
        ("5.773502691896258421e-01", "0.5773502691896258421"),
        ("1.0 + 0.0im", "1"),
        ("-0.-0.j", "0"),
        ("0+-0.25i", "-0.25i"),
        ("-1j", "-i"),
        ("1.20E+03", "1200"),
        ("1.50e-300", "1.5e-300"),
        ("−.5", "-0.5"),
        ("1.0f-2", "0.01"),
        ("1-1e-9", "1-1e-9"),
        ("0.5`16.*^-3 - 2.5*^-1*I", "0.0005-0.25i"),
        ("1/Sqrt[2]", "1/sqrt(2)"),
        ("(1 + I)/Sqrt[2]", "(1+i)/sqrt(2)"),
        ("-(1+i)", "-(1+i)"),
        ("1-(2-i)", "1-(2-i)"),
        ("1/(2*3)", "1/(2*3)"),
        ("1/(2i)", "1/(2i)"),
        ("1/-2", "-1/2"),
        ("1/2 I", "1/2*i"),
        ("1//2 - 1//4*im", "1/2-1/4*i"),
        ("E^((I/3)*Pi)", "exp(i/3*pi)"),
        ("1/2 E^(2 I Pi/3)", "1/2*exp(2i*pi/3)"),
        ("0.9e^(iπ/3)", "0.9*exp(i*pi/3)"),
        ("-(-1)^(1/3)", "-exp(i*pi*1/3)"),
        ("np.exp(2j*np.pi/3)", "exp(2i*pi/3)"),
        ("2**-1", "2^-1"),
        ("2**-0.5", "1/sqrt(2)"),
        ("-2^2", "-2^2"),
        ("(-2)^2", "(-2)^2"),
        ("(2i)^2", "(2i)^2"),
        ("√3/2", "sqrt(3)/2"),
        ("sqrt(-1)", "i"),
        ("complex(0.5, -0.25)", "0.5-0.25i"),
        ("np.complex128(1+2j)", "1+2i"),
        ("cis(π/3)", "exp(i*pi/3)"),
    ] {
        assert_eq!(
            number(text).map(|number| number.to_string()),
            Ok(strict.into()),
            "{text}"
        );
    }
}

#[test]
fn doubtful_spellings_are_refused_with_the_reason() {
    for (text, reason) in [
        ("4/5i", "disagree"),
        ("1/2pi", "disagree"),
        ("1/2 im", "disagree"),
        ("1//2im", "disagree"),
        ("2^3^2", "disagree"),
        ("2j**2", "disagree"),
        ("e^2i", "disagree"),
        ("√2i", "disagree"),
        ("0,5", "with a point"),
        ("1e", "needs an exponent"),
        ("0.5 0.25", "expected an operator"),
        ("0.5 -0.25", "two numbers"),
        ("0.53(2)", "expected an operator"),
        ("0.5+-0.01", "uncertainty"),
        ("2024-01-02", "date"),
        ("50%", "percentage"),
        ("2^0.3", "exponent must be whole"),
        ("NaN", "not finite"),
        ("1/0", "divides by zero"),
        ("sqrt(-2)", "not negative"),
        ("1e99999999999999", "limit"),
        ("", "expected a number"),
        ("\x1b[2J", "\\u{1b}"),
        (&"(".repeat(900), "limit"),
        (&"1".repeat(1001), "limit"),
    ] {
        let message = number(text).expect_err(text).to_string();
        assert!(
            message.contains(reason) && !message.contains('\x1b'),
            "{text}: {message}"
        );
    }
}
