//! Complex matrices in binary fixed point. Every operation here is exact unless it says that it rounds.

use crate::{Error, Row, in_parallel, limits};
use rug::{Assign, Integer};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::fmt::Write;
use std::mem::take;
use std::ops::Index;

/// What it costs to make or split one entry, in the multiplications that [`in_parallel`] counts.
pub(crate) const ENTRY_WORK: usize = 40;

/// A complex number with integer parts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gaussian {
    /// The real part.
    pub re: Integer,
    /// The imaginary part.
    pub im: Integer,
}

impl Gaussian {
    /// A real number.
    pub fn real(re: Integer) -> Self {
        Self {
            re,
            im: Integer::new(),
        }
    }

    /// The complex conjugate.
    pub fn conj(&self) -> Self {
        Self {
            re: self.re.clone(),
            im: (-&self.im).into(),
        }
    }

    /// −self.
    pub fn negated(&self) -> Self {
        Self {
            re: (-&self.re).into(),
            im: (-&self.im).into(),
        }
    }

    /// An integer that is at least the modulus, and at most 1 above it.
    pub fn modulus(&self) -> Integer {
        (Integer::from(self.re.square_ref()) + self.im.square_ref()).sqrt() + 1
    }

    /// Moves from one scale to another. A coarser one rounds each part down, so the error is below 2 units.
    pub fn rescaled(self, from: u32, to: u32) -> Self {
        let shift = to as i32 - from as i32;
        Self {
            re: self.re << shift,
            im: self.im << shift,
        }
    }

    /// The same, into integers that take no more memory than they need.
    pub(crate) fn at_scale(&self, from: u32, to: u32) -> Self {
        let shift = to as i32 - from as i32;
        Self {
            re: (&self.re << shift).into(),
            im: (&self.im << shift).into(),
        }
    }

    /// self · other.
    pub fn times(&self, other: &Self) -> Self {
        let (a, b, c, d) = (&self.re, &self.im, &other.re, &other.im);
        Self {
            re: Integer::from(a * c) - b * d,
            im: Integer::from(a * d) + b * c,
        }
    }

    /// Makes it 0, and keeps its memory.
    pub(crate) fn clear(&mut self) {
        self.re.assign(0);
        self.im.assign(0);
    }

    /// Adds a · b.
    pub(crate) fn add_product(&mut self, a: &Self, b: &Self) {
        self.re += &a.re * &b.re;
        self.re -= &a.im * &b.im;
        self.im += &a.re * &b.im;
        self.im += &a.im * &b.re;
    }

    /// Σ a_k · conj(b_k).
    pub fn dot(a: &[Self], b: &[Self]) -> Self {
        let mut sum = Self::default();
        for (a, b) in a.iter().zip(b) {
            sum.re += &a.re * &b.re;
            sum.re += &a.im * &b.im;
            sum.im += &a.im * &b.re;
            sum.im -= &a.re * &b.im;
        }
        sum
    }
}

/// A matrix whose entries are Gaussian integers times 2^−scale.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Rows", into = "Rows")]
pub struct Matrix {
    scale: u32,
    shape: (usize, usize),
    entries: Vec<Gaussian>,
}

impl Matrix {
    /// The matrix of the given (rows, columns) with `entry(i, j)` in row i and column j.
    pub fn from_fn(
        shape: (usize, usize),
        scale: u32,
        mut entry: impl FnMut(usize, usize) -> Gaussian,
    ) -> Self {
        Self {
            scale,
            shape,
            entries: (0..shape.0 * shape.1)
                .map(|k| entry(k / shape.1, k % shape.1))
                .collect(),
        }
    }

    /// The Hermitian matrix with `entry(i, j)` for j ≤ i, of which the diagonal keeps the real part.
    pub fn hermitian(
        order: usize,
        scale: u32,
        mut entry: impl FnMut(usize, usize) -> Gaussian,
    ) -> Self {
        let mut entries = vec![Gaussian::default(); order * order];
        for i in 0..order {
            for j in 0..i {
                entries[i * order + j] = entry(i, j);
                entries[j * order + i] = entries[i * order + j].conj();
            }
            entries[i * order + i].re = entry(i, i).re;
        }
        Self {
            scale,
            shape: (order, order),
            entries,
        }
    }

    /// [`Matrix::from_fn`] on several threads, for entries of `terms` multiplications each.
    pub(crate) fn from_fn_in_parallel(
        shape: (usize, usize),
        scale: u32,
        terms: usize,
        entry: impl Fn(usize, usize) -> Gaussian + Sync,
    ) -> Self {
        let work = shape.0 * shape.1 * (terms + ENTRY_WORK);
        let row = |i| (0..shape.1).map(|j| entry(i, j)).collect::<Vec<_>>();
        let mut rows = in_parallel(shape.0, work, row);
        Self::from_fn(shape, scale, |i, j| take(&mut rows[i][j]))
    }

    /// [`Matrix::hermitian`] on several threads, for entries of `terms` multiplications each.
    pub(crate) fn hermitian_in_parallel(
        order: usize,
        scale: u32,
        terms: usize,
        entry: impl Fn(usize, usize) -> Gaussian + Sync,
    ) -> Self {
        let work = order * order / 2 * (terms + ENTRY_WORK);
        let lower_row = |i| (0..=i).map(|j| entry(i, j)).collect::<Vec<_>>();
        let mut lower = in_parallel(order, work, lower_row);
        Self::from_fn((order, order), scale, |i, j| match i.cmp(&j) {
            // Rows come in order, so row j is still whole.
            Ordering::Less => lower[j][i].conj(),
            Ordering::Equal => Gaussian::real(take(&mut lower[i][i].re)),
            Ordering::Greater => take(&mut lower[i][j]),
        })
    }

    /// [`Matrix::hermitian`] in the storage of a square matrix: `update` changes each entry with j ≤ i.
    pub(crate) fn update_hermitian(&mut self, mut update: impl FnMut(&mut Gaussian, usize, usize)) {
        let order = self.shape.0;
        assert_eq!(order, self.shape.1, "a Hermitian matrix is square");
        for i in 0..order {
            let (above, row) = self.entries.split_at_mut(i * order);
            for j in 0..i {
                update(&mut row[j], i, j);
                let mirror = &mut above[j * order + i];
                mirror.re.assign(&row[j].re);
                mirror.im.assign(-&row[j].im);
            }
            update(&mut row[i], i, i);
            row[i].im.assign(0);
        }
    }

    /// The number of fractional bits.
    pub fn scale(&self) -> u32 {
        self.scale
    }

    /// (rows, columns).
    pub fn shape(&self) -> (usize, usize) {
        self.shape
    }

    /// All entries, row by row.
    pub fn entries(&self) -> &[Gaussian] {
        &self.entries
    }

    /// One row.
    pub fn row(&self, i: usize) -> &[Gaussian] {
        &self.entries[i * self.shape.1..(i + 1) * self.shape.1]
    }

    /// Each row, prepared for dot products.
    pub fn rows(&self) -> Vec<Row<'_>> {
        let work = self.entries.len() * ENTRY_WORK;
        in_parallel(self.shape.0, work, |i| Row::new(self.row(i)))
    }

    /// Refuses a matrix that no certificate may hold.
    pub fn within_limits(&self) -> Result<(), Error> {
        within_limits(self.scale, self.shape)
    }

    /// The rows and the columns that are listed.
    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Self {
        Self::from_fn((rows.len(), columns.len()), self.scale, |i, j| {
            self[(rows[i], columns[j])].clone()
        })
    }

    /// The conjugate transpose.
    pub fn adjoint(&self) -> Self {
        Self::from_fn((self.shape.1, self.shape.0), self.scale, |i, j| {
            self[(j, i)].conj()
        })
    }
}

fn within_limits(scale: u32, (rows, columns): (usize, usize)) -> Result<(), Error> {
    limits::at_most("the scale of a matrix", scale, limits::PRECISION)?;
    limits::at_most(
        "the rows or columns of a matrix",
        rows.max(columns),
        limits::MATRIX_ORDER,
    )
}

impl Index<(usize, usize)> for Matrix {
    type Output = Gaussian;
    fn index(&self, (i, j): (usize, usize)) -> &Gaussian {
        &self.row(i)[j]
    }
}

/// A matrix as a certificate writes it: each row is a string of integers with single spaces between them.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Rows {
    scale: u32,
    re: Vec<String>,
    im: Vec<String>,
}

impl From<Matrix> for Rows {
    fn from(matrix: Matrix) -> Self {
        let part = |pick: fn(&Gaussian) -> &Integer| {
            let row = |i| spaced(matrix.row(i).iter().map(pick));
            (0..matrix.shape.0).map(row).collect()
        };
        Self {
            scale: matrix.scale,
            re: part(|z| &z.re),
            im: part(|z| &z.im),
        }
    }
}

fn spaced<'a>(integers: impl Iterator<Item = &'a Integer>) -> String {
    let mut text = String::new();
    for integer in integers {
        match integer.to_i64() {
            Some(word) => write!(text, "{word} "),
            None => write!(text, "{integer} "),
        }
        .expect("a string takes any text");
    }
    text.pop();
    text
}

impl TryFrom<Rows> for Matrix {
    type Error = Error;
    fn try_from(rows: Rows) -> Result<Self, Error> {
        rows.read().inspect_err(Error::note_for_reader)
    }
}

impl Rows {
    fn read(self) -> Result<Matrix, Error> {
        let Self { scale, re, im } = self;
        let width = |row: &String| row.split(' ').count();
        let shape = (re.len(), re.first().map_or(0, width));
        within_limits(scale, shape)?;
        if im.len() != re.len() || re.iter().chain(&im).any(|row| width(row) != shape.1) {
            return Err(Error::Problem(
                "the rows of a matrix differ in length or number".into(),
            ));
        }
        let integer = |text: &str| {
            limits::at_most(
                "the characters in a number",
                text.len(),
                limits::NUMBER_LENGTH,
            )?;
            let word = text.parse::<i64>().map(Integer::from);
            word.or_else(|_| text.parse()).map_err(|_| Error::Number {
                text: text.into(),
                reason: "an integer is needed".into(),
            })
        };
        let pairs = re
            .iter()
            .zip(&im)
            .flat_map(|(re, im)| re.split(' ').zip(im.split(' ')));
        let entries = pairs.map(|(re, im)| {
            Ok(Gaussian {
                re: integer(re)?,
                im: integer(im)?,
            })
        });
        Ok(Matrix {
            scale,
            shape,
            entries: entries.collect::<Result<_, Error>>()?,
        })
    }
}
