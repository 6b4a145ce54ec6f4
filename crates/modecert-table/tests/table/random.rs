//! Seeded properties. `MODECERT_FUZZ_ROUNDS` makes the mutation tests run longer.

use crate::accepted::FILES;
use crate::{npy, outcome, placed, saved, stacks, workbook};
use modecert_model::Number;
use modecert_table::{Layout, Shape, number, read, read_named, read_stack, read_stack_named};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// How a program writes a matrix: the text before it, between entries, between rows and after it.
struct Style {
    frame: [&'static str; 4],
    entry: fn(f64, char, f64) -> String,
}

const STYLES: &[Style] = &[
    Style {
        frame: ["# K\n ", "  ", "\n ", "\n"],
        entry: |re, sign, im| format!("({re:.18e}{sign}{im:.18e}j)"),
    },
    Style {
        frame: ["[[", "\n  ", "]\n [", "]]"],
        entry: |re, sign, im| format!("{re:<12?}{sign}{im:?}j "),
    },
    Style {
        frame: ["array([[", ", ", "],\n [", "]])"],
        entry: |re, sign, im| format!("{re:?} {sign}{im}j"),
    },
    Style {
        frame: ["", ",", "\r\n", "\r\n"],
        entry: |re, sign, im| format!("{re}{sign}{im}i"),
    },
    Style {
        frame: ["K =\n\n ", "   ", "\n ", "\n"],
        entry: |re, sign, im| format!("{re:.4} {sign} {im:.4}i"),
    },
    Style {
        frame: ["[", " ", "; ", "];"],
        entry: |re, sign, im| format!("{re}{sign}{im}i"),
    },
    Style {
        frame: ["{{", ", ", "},\n {", "}}"],
        entry: |re, sign, im| format!("{re:e} {sign} {im}` I").replace('e', "*^"),
    },
    Style {
        frame: ["", "\t", "\r", ""],
        entry: |re, sign, im| format!("{re:?} {sign} {im:?}im"),
    },
    Style {
        frame: ["Moden;;\n;\n;", ";", ";;\n;", ";;\n"],
        entry: |re, sign, im| format!("{re:.4}{sign}{im}i").replace('.', ","),
    },
];

type Matrix = Vec<Vec<(f64, f64)>>;

/// Sixteenths, which floats and four decimals both hold exactly.
fn matrix(rng: &mut ChaCha8Rng) -> Matrix {
    let (height, width) = (rng.random_range(2..6), rng.random_range(2..6));
    let mut part = || f64::from(rng.random_range(-40..=40)) / 16.0;
    (0..height)
        .map(|_| (0..width).map(|_| (part(), part())).collect())
        .collect()
}

fn cells(matrix: &Matrix, entry: fn(f64, char, f64) -> String) -> Vec<Vec<String>> {
    let cell = |&(re, im): &(f64, f64)| entry(re, if im < 0.0 { '-' } else { '+' }, im.abs());
    matrix
        .iter()
        .map(|row| row.iter().map(cell).collect())
        .collect()
}

fn framed(cells: &[Vec<String>], [open, between, next, close]: [&str; 4]) -> String {
    format!(
        "{open}{}{close}",
        cells
            .iter()
            .map(|row| row.join(between))
            .collect::<Vec<_>>()
            .join(next)
    )
}

fn assert_reads_as(file: &str, matrix: &Matrix) {
    let table =
        read(file.as_bytes(), Shape::Rows).unwrap_or_else(|error| panic!("{file}\n{error}"));
    let value = |number: &Number| {
        let value = number.enclose(64).unwrap();
        (value.re.lo().to_f64(), value.im.lo().to_f64())
    };
    let values: Matrix = table
        .rows
        .iter()
        .map(|row| row.iter().map(value).collect())
        .collect();
    assert_eq!(&values, matrix, "{file}");
}

#[test]
fn matrices_come_back_from_every_style() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..100 {
        let matrix = matrix(&mut rng);
        for style in STYLES {
            assert_reads_as(&framed(&cells(&matrix, style.entry), style.frame), &matrix);
        }
        let (header, index) = (rng.random_bool(0.5), rng.random_bool(0.5));
        let mut cells = cells(&matrix, |re, sign, im| format!("({re}{sign}{im}j)"));
        if index {
            cells
                .iter_mut()
                .enumerate()
                .for_each(|(r, row)| row.insert(0, r.to_string()));
        }
        if header {
            let names = (0..matrix[0].len()).map(|c| c.to_string());
            cells.insert(
                0,
                index.then(String::new).into_iter().chain(names).collect(),
            );
        }
        assert_reads_as(&framed(&cells, ["", ",", "\n", "\n"]), &matrix);
    }
}

#[test]
fn one_spoilt_entry_is_always_reported() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..300 {
        let matrix = matrix(&mut rng);
        for style in STYLES {
            let mut cells = cells(&matrix, style.entry);
            let (r, c) = (
                rng.random_range(0..cells.len()),
                rng.random_range(0..cells[0].len()),
            );
            let typos = ["x", "oops", "nan", "O.5", "1..5", "?", "1e", "#VALUE!"];
            cells[r][c] = typos[rng.random_range(0..typos.len())].into();
            let file = framed(&cells, style.frame);
            let outcome = outcome(&file, Shape::Rows);
            assert!(
                outcome.starts_with("error: ") && outcome.contains("line "),
                "{file}\n{outcome}"
            );
        }
    }
}

fn rounds() -> usize {
    std::env::var("MODECERT_FUZZ_ROUNDS").map_or(10_000, |rounds| rounds.parse().unwrap())
}

fn mutated(rng: &mut ChaCha8Rng, seed: &[u8]) -> Vec<u8> {
    const PIECES: &str = "[ ] { } ( ) , ; \n \r \t \" ' # % - + * / ^ // . ... \\ = : | 0 1 9 e i j pi I E \
        e999 e-999 ^999 ^-999 sqrt( exp( cos( sin( √ − × \u{a0} \0 ` array( sep=";
    let pieces: Vec<_> = PIECES.split(' ').chain([" "]).collect();
    let mut bytes = seed.to_vec();
    for _ in 0..rng.random_range(1..5) {
        let at = rng.random_range(0..=bytes.len());
        let end = bytes.len().min(at + rng.random_range(0..12));
        let (end, new) = match rng.random_range(0..8) {
            0 => (at, vec![rng.random()]),
            1 => (at, bytes[at..end].repeat(rng.random_range(1..4))),
            2 => (end, vec![]),
            3 => (rng.random_range(at..=bytes.len()), vec![]),
            _ => (at, pieces[rng.random_range(0..pieces.len())].into()),
        };
        bytes.splice(at..end, new);
    }
    bytes
}

#[test]
fn mutated_files_give_a_rectangle_or_a_printable_message() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let mut seeds: Vec<Vec<u8>> = FILES.iter().map(|file| file.as_bytes().into()).collect();
    seeds.push(npy::file("<c8", true, "(2, 2)", &[63; 32]));
    for seed in seeds.iter().cycle().take(rounds()) {
        let shape = if rng.random() {
            Shape::Square
        } else {
            Shape::Rows
        };
        match read(&mutated(&mut rng, seed), shape) {
            Ok(table) => assert!(
                table
                    .rows
                    .iter()
                    .all(|row| row.len() == table.rows[0].len())
            ),
            Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
        }
    }
}

#[test]
fn translation_keeps_the_value_of_a_strict_number() {
    let seeds = [
        "0.3-0.8i",
        "-sqrt(3)/2",
        "0.9*exp(i*pi/3)",
        "1/(2-i)^-3",
        "1-(2e-3--cos(1))*-4/(5i)",
        "sin(2pi)^2",
    ];
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let mut compared = 0;
    for seed in seeds.iter().cycle().take(rounds()) {
        let text = String::from_utf8_lossy(&mutated(&mut rng, seed.as_bytes())).into_owned();
        let tolerant = number(&text);
        let Ok(strict) = text.parse::<Number>() else {
            continue;
        };
        let (exact, value) = (strict.exact(), strict.enclose(128));
        let (Ok(tolerant), Ok(value)) = (tolerant, value) else {
            continue;
        };
        let other = tolerant.enclose(128).unwrap();
        for (a, b) in [(&value.re, &other.re), (&value.im, &other.im)] {
            assert!(
                a.lo() <= b.hi() && b.lo() <= a.hi(),
                "{text} became {tolerant}"
            );
        }
        if let Some(exact) = exact.and_then(|exact| exact.rational()) {
            assert!(
                *other.re.lo() <= exact && exact <= *other.re.hi(),
                "{text} is not {exact}"
            );
        }
        compared += 1;
    }
    assert!(compared > rounds() / 50);
}

/// The cells of a few square matrices of one size.
fn stack_cells(rng: &mut ChaCha8Rng, style: &Style) -> Vec<Vec<Vec<String>>> {
    let (count, order) = (rng.random_range(2..5), rng.random_range(2..5));
    let mut part = || f64::from(rng.random_range(-40..=40)) / 16.0;
    let mut square = || {
        (0..order)
            .map(|_| (0..order).map(|_| (part(), part())).collect())
            .collect()
    };
    (0..count).map(|_| cells(&square(), style.entry)).collect()
}

#[test]
fn stacks_come_back_and_one_spoilt_entry_is_reported() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for style in STYLES.iter().cycle().take(1000) {
        let mut cells = stack_cells(&mut rng, style);
        let texts = |cells: &[Vec<Vec<String>>]| -> Vec<String> {
            cells
                .iter()
                .map(|matrix| framed(matrix, style.frame))
                .collect()
        };
        let alone = |text: &String| read(text.as_bytes(), Shape::Rows).unwrap().rows;
        let expected = Layout::Matrices(texts(&cells).iter().map(alone).collect());
        let file = texts(&cells).join("\n\n\n");
        let layout = read_stack(file.as_bytes()).map(|stack| stack.layout);
        assert_eq!(layout, Ok(expected), "{file}");

        let order = cells[0].len();
        let [m, r, c] = [cells.len(), order, order].map(|size| rng.random_range(0..size));
        let typos = ["x", "oops", "nan", "O.5", "1..5", "?", "1e", "#VALUE!"];
        cells[m][r][c] = typos[rng.random_range(0..typos.len())].into();
        let file = texts(&cells).join("\n\n\n");
        let outcome = stacks::stack(&file);
        assert!(outcome.starts_with("error: "), "{file}\n{outcome}");
    }
}

#[test]
fn mutated_stacks_give_one_size_or_a_printable_message() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    let files = stacks::FILES.iter().chain(FILES).chain(placed::FILES);
    let mut seeds: Vec<Vec<u8>> = files.map(|file| file.as_bytes().into()).collect();
    seeds.push(npy::file("<c8", true, "(2, 2, 2)", &[63; 64]));
    for seed in seeds.iter().cycle().take(rounds()) {
        let bytes = mutated(&mut rng, seed);
        if let Ok(table) = read(&bytes, Shape::RowsOrList) {
            assert!(
                table
                    .rows
                    .iter()
                    .all(|row| row.len() == table.rows[0].len())
            );
        }
        match read_stack(&bytes).map(|stack| stack.layout) {
            Ok(Layout::Table(rows) | Layout::Vectors(rows)) => {
                assert!(rows.iter().all(|row| row.len() == rows[0].len()));
            }
            Ok(Layout::Matrices(all)) => {
                let d = all[0][0].len();
                assert!(all.iter().all(|item| item.len() == d || item.len() == 1));
                assert!(all.iter().flatten().all(|row| row.len() == d));
            }
            Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
        }
    }
}

/// Overwrites a few bytes, which keeps the offsets of a binary file and so reaches its insides.
fn overwritten(rng: &mut ChaCha8Rng, seed: &[u8]) -> Vec<u8> {
    let mut bytes = seed.to_vec();
    for _ in 0..rng.random_range(1..4) {
        let values = [0, 1, 2, 5, 14, 0x7f, 0xff, b'9', rng.random()];
        bytes[rng.random_range(0..seed.len())] = values[rng.random_range(0..values.len())];
    }
    bytes
}

#[test]
fn damaged_variables_give_a_rectangle_or_a_printable_message() {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let seeds = ["many-v6.mat", "many-v7.mat", "many.txt", "many.npz"].map(saved::sample);
    let names = [
        "K",
        "S",
        "D",
        "Z",
        "rho",
        "pages",
        "kets",
        "rhos",
        "mixed",
        "record.K",
        "record.inner.kets",
    ];
    for seed in seeds.iter().cycle().take(rounds()) {
        let damage = if rng.random_bool(0.8) {
            overwritten
        } else {
            mutated
        };
        let (bytes, name) = (
            damage(&mut rng, seed),
            Some(names[rng.random_range(0..names.len())]),
        );
        match read_named(&bytes, name, Shape::Rows) {
            Ok(table) => assert!(
                table
                    .rows
                    .iter()
                    .all(|row| row.len() == table.rows[0].len())
            ),
            Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
        }
        if let Err(error) = read_stack_named(&bytes, name) {
            assert!(!error.to_string().contains(char::is_control), "{error:?}");
        }
    }
}

#[test]
fn damage_under_a_checksum_never_changes_a_number() {
    let mut rng = ChaCha8Rng::seed_from_u64(8);
    let seeds = ["one.mat", "one.npz", "pandas.xlsx"].map(saved::sample);
    let intact = outcome(&seeds[0], Shape::Square);
    for seed in seeds.iter().cycle().take(rounds() / 10) {
        let outcome = outcome(overwritten(&mut rng, seed), Shape::Square);
        assert!(
            outcome == intact || outcome.starts_with("error: "),
            "{outcome}"
        );
    }
}

#[test]
fn mutated_xml_gives_a_table_or_a_printable_message() {
    let mut rng = ChaCha8Rng::seed_from_u64(9);
    for (index, part) in workbook::PARTS
        .iter()
        .enumerate()
        .cycle()
        .take(rounds() / 10)
    {
        let damage = if rng.random() { overwritten } else { mutated };
        let outcome = outcome(
            workbook::with_part(index, &damage(&mut rng, part.as_bytes())),
            Shape::Rows,
        );
        assert!(!outcome.contains(char::is_control), "{outcome:?}");
    }
}
