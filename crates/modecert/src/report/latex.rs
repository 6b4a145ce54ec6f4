//! Numbers and words as LaTeX.

/// Digits in a row, after which a line may break.
const DIGITS_PER_PIECE: usize = 24;

/// An expression as LaTeX mathematics.
pub fn number(text: &str) -> String {
    const WORDS: [(&str, &str, &str); 7] = [
        ("sqrt(", r"\sqrt{", "}"),
        ("exp(", r"\exp(", ")"),
        ("cos(", r"\cos(", ")"),
        ("sin(", r"\sin(", ")"),
        ("(", "(", ")"),
        ("pi", r"\pi ", ""),
        ("*", r"\cdot ", ""),
    ];
    let (mut latex, mut closers, mut rest) = (String::new(), Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let mut length = 1;
        if let Some((word, opener, closer)) = WORDS.iter().find(|(word, ..)| rest.starts_with(word))
        {
            latex += opener;
            closers.extend(Some(*closer).filter(|closer| !closer.is_empty()));
            length = word.len();
        } else if matches!(first, '^' | 'e' | 'E') {
            let signed = rest[1..].trim_start_matches([' ', '+', '-']);
            length = rest.len()
                - signed
                    .trim_start_matches(|c: char| c.is_ascii_digit())
                    .len();
            latex += &format!(
                "{}^{{{}}}",
                if first == '^' { "" } else { r"{\times}10" },
                &rest[1..length]
            );
            // As a divisor or a base, a decimal with an exponent is one number.
            if first != '^' {
                let start = latex[..latex.rfind(r"{\times}").unwrap_or(0)]
                    .trim_end_matches(|c: char| c.is_ascii_digit() || c == '.')
                    .len();
                if latex[..start]
                    .trim_end_matches([' ', '+', '-'])
                    .ends_with('/')
                    || rest[length..].trim_start().starts_with('^')
                {
                    latex.insert(start, '(');
                    latex.push(')');
                }
            }
        } else {
            latex += if first == ')' {
                closers.pop().unwrap_or(")")
            } else {
                &rest[..1]
            };
        }
        rest = &rest[length..];
    }
    latex
}

/// The same, where a long run of digits may break across lines, so that none of it leaves the page.
pub fn breakable_number(text: &str) -> String {
    let (mut latex, mut run) = (String::new(), 0);
    for character in number(text).chars() {
        run = if character.is_ascii_digit() {
            run + 1
        } else {
            0
        };
        if run > DIGITS_PER_PIECE {
            latex += r"\allowbreak ";
            run = 1;
        }
        latex.push(character);
    }
    latex
}

/// Any text in typewriter type, which needs no package. What that font lacks is named by its code.
pub fn verbatim(text: &str) -> String {
    let set = |character: char| match character {
        _ if character.is_ascii_alphanumeric() => character.to_string(),
        ' ' => r"\ ".into(),
        _ if character.is_ascii_graphic() => format!(r"\symbol{{{}}}{{}}", u32::from(character)),
        _ => format!("[U+{:04X}]", u32::from(character)),
    };
    format!(r"\texttt{{{}}}", text.chars().map(set).collect::<String>())
}
