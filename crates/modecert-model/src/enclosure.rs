//! Matrices known up to a radius: each true entry lies within `radius` units of the centre's.

use crate::matrix::ENTRY_WORK;
use crate::{Gaussian, Interval, Matrix, Rectangle, in_parallel};
use rug::{Assign, Integer};

/// The units that one operation adds to a radius. Rounding both parts of an entry down moves it by
/// less than 2, and rounding the radius itself down takes less than 1.
const ROUNDING: u32 = 3;

/// A fixed-point matrix with one error bound for all of its entries.
#[derive(Clone, Debug)]
pub struct Enclosure {
    /// The approximation.
    pub centre: Matrix,
    /// The bound on the modulus of each entry's error, in units of the centre's last place.
    pub radius: Integer,
}

impl Enclosure {
    /// The matrix with the given entries, row by row.
    pub fn from_rows(rows: &[Vec<Rectangle>], bits: u32) -> Self {
        let mut radius = Integer::new();
        let shape = (rows.len(), rows.first().map_or(0, Vec::len));
        Self {
            centre: Matrix::from_fn(shape, bits, |i, j| corner(&rows[i][j], bits, &mut radius)),
            radius,
        }
    }

    /// The Hermitian matrix with `entry(i, j)` for j ≤ i.
    pub fn hermitian(
        order: usize,
        bits: u32,
        mut entry: impl FnMut(usize, usize) -> Rectangle,
    ) -> Self {
        let mut radius = Integer::new();
        Self {
            centre: Matrix::hermitian(order, bits, |i, j| corner(&entry(i, j), bits, &mut radius)),
            radius,
        }
    }

    /// An exact matrix with `bits` fractional bits, which must be at least as many as it has.
    pub fn exact(a: &Matrix, bits: u32) -> Self {
        assert!(a.scale() <= bits, "an exact matrix would be rounded");
        let entry = |i, j| a[(i, j)].at_scale(a.scale(), bits);
        Self {
            centre: Matrix::from_fn(a.shape(), bits, entry),
            radius: Integer::new(),
        }
    }

    /// An exact matrix of any scale, with `bits` fractional bits.
    pub fn rounded(a: &Matrix, bits: u32) -> Self {
        let entry = |i, j| a[(i, j)].at_scale(a.scale(), bits);
        Self {
            centre: Matrix::from_fn(a.shape(), bits, entry),
            radius: ROUNDING.into(),
        }
    }

    /// C C† for an exact C of any scale, with `bits` fractional bits.
    pub fn outer_square(c: &Matrix, bits: u32) -> Self {
        let ((order, terms), rows) = (c.shape(), c.rows());
        let entry = |i: usize, j: usize| rows[i].dot(&rows[j]).rescaled(2 * c.scale(), bits);
        Self {
            centre: Matrix::hermitian_in_parallel(order, bits, terms, entry),
            radius: ROUNDING.into(),
        }
    }

    /// The same true matrix, with no more fractional bits than these.
    pub fn coarsened(&self, bits: u32) -> Self {
        let dropped = self.centre.scale().saturating_sub(bits);
        let mut coarse = Self::rounded(&self.centre, self.centre.scale() - dropped);
        coarse.radius += Integer::from(&self.radius >> dropped);
        coarse
    }

    /// The rows of at least one matrix, one below another. All have the same width and scale.
    pub fn stacked(parts: &[Self]) -> Self {
        let rows: Vec<&[Gaussian]> = parts
            .iter()
            .flat_map(|part| (0..part.order()).map(|i| part.centre.row(i)))
            .collect();
        let first = &parts[0].centre;
        Self {
            centre: Matrix::from_fn((rows.len(), first.shape().1), first.scale(), |i, j| {
                rows[i][j].clone()
            }),
            radius: parts
                .iter()
                .map(|part| &part.radius)
                .max()
                .cloned()
                .unwrap_or_default(),
        }
    }

    /// The matrix of all zeros.
    pub fn zeros(order: usize, bits: u32) -> Self {
        Self {
            centre: Matrix::hermitian(order, bits, |_, _| Gaussian::default()),
            radius: Integer::new(),
        }
    }

    /// The matrix of all ones.
    pub fn ones(order: usize, bits: u32) -> Self {
        let one = Gaussian::real(Integer::from(1) << bits);
        Self {
            centre: Matrix::hermitian(order, bits, |_, _| one.clone()),
            radius: Integer::new(),
        }
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.centre.shape().0
    }

    /// The matrix of this shape whose entries are made exactly from those of the centre, each with
    /// the error of at most one of them.
    fn rearranged(
        &self,
        shape: (usize, usize),
        entry: impl FnMut(usize, usize) -> Gaussian,
    ) -> Self {
        Self {
            centre: Matrix::from_fn(shape, self.centre.scale(), entry),
            radius: self.radius.clone(),
        }
    }

    /// The conjugate transpose.
    pub fn adjoint(&self) -> Self {
        Self {
            centre: self.centre.adjoint(),
            radius: self.radius.clone(),
        }
    }

    /// −self.
    pub fn negated(&self) -> Self {
        self.rearranged(self.centre.shape(), |i, j| self.centre[(i, j)].negated())
    }

    /// The rows and the columns that are listed.
    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Self {
        Self {
            centre: self.centre.select(rows, columns),
            radius: self.radius.clone(),
        }
    }

    /// The same places in both.
    pub fn block(&self, places: &[usize]) -> Self {
        self.select(places, places)
    }

    /// For a true matrix that is Hermitian, the enclosure whose centre is so too.
    pub fn hermitian_part(&self) -> Self {
        Self {
            centre: Matrix::hermitian(self.order(), self.centre.scale(), |i, j| {
                self.centre[(i, j)].clone()
            }),
            radius: self.radius.clone(),
        }
    }

    /// self · 2^exponent.
    pub fn magnified(&self, exponent: u32) -> Self {
        let entry = |i, j| self.centre[(i, j)].clone().rescaled(0, exponent);
        Self {
            centre: Matrix::from_fn(self.centre.shape(), self.centre.scale(), entry),
            radius: (&self.radius << exponent).into(),
        }
    }

    /// [[self, B], [B†, I]], for a Hermitian self and a B of the same scale.
    pub fn bordered(&self, border: &Self) -> Self {
        let ((rows, columns), bits) = (border.centre.shape(), self.centre.scale());
        let entry = |i: usize, j: usize| match (i < rows, j < rows) {
            (true, _) => self.centre[(i, j)].clone(),
            (false, true) => border.centre[(j, i - rows)].conj(),
            (false, false) => Gaussian::real(Integer::from(i == j) << bits),
        };
        Self {
            centre: Matrix::hermitian(rows + columns, bits, entry),
            radius: (&self.radius).max(&border.radius).clone(),
        }
    }

    /// self + diag(d), for a real d in units of the last place.
    pub fn plus_diagonal(&self, d: impl Fn(usize) -> Integer) -> Self {
        self.rearranged(self.centre.shape(), |i, j| {
            let mut entry = self.centre[(i, j)].clone();
            if i == j {
                entry.re += d(i);
            }
            entry
        })
    }

    /// A rectangle around one entry.
    pub fn entry(&self, i: usize, j: usize) -> Rectangle {
        let (z, bits) = (&self.centre[(i, j)], self.centre.scale());
        let part = |x| Interval::around(x, &self.radius, bits, bits);
        Rectangle {
            re: part(&z.re),
            im: part(&z.im),
        }
    }

    /// The entrywise product of two Hermitian matrices whose true entries have modulus at most 1.
    ///
    /// With errors a and b in the factors, that of the product is at most a + b + ab.
    pub fn entrywise(&self, other: &Self) -> Self {
        let bits = self.centre.scale();
        let product = |i, j| self.centre[(i, j)].times(&other.centre[(i, j)]);
        let both_errors = Integer::from(&self.radius * &other.radius) >> bits;
        Self {
            centre: Matrix::hermitian_in_parallel(self.order(), bits, 1, |i, j| {
                product(i, j).rescaled(2 * bits, bits)
            }),
            radius: both_errors + &self.radius + &other.radius + ROUNDING,
        }
    }

    /// The entrywise power, for n ≥ 1 and under the conditions of [`Enclosure::entrywise`].
    pub fn power(&self, n: u64) -> Self {
        (0..n.ilog2()).rev().fold(self.clone(), |x, bit| {
            let square = x.entrywise(&x);
            if n >> bit & 1 == 1 {
                square.entrywise(self)
            } else {
                square
            }
        })
    }

    /// self + weight · other, for Hermitian matrices, where the true entries of `other` have modulus
    /// at most 1.
    ///
    /// The centre takes the weight's lower end w. That leaves w times the error of `other`, and the
    /// width of the weight times a true entry.
    pub fn plus(mut self, weight: &Interval, other: &Self) -> Self {
        let bits = self.centre.scale();
        let (lo, hi) = weight.units(bits);
        let mut term = Integer::new();
        let mut add_weighted = |sum: &mut Integer, part: &Integer| {
            term.assign(part * &lo);
            term >>= bits;
            *sum += &term;
        };
        self.centre.update_hermitian(|sum, i, j| {
            add_weighted(&mut sum.re, &other.centre[(i, j)].re);
            add_weighted(&mut sum.im, &other.centre[(i, j)].im);
        });
        let from_other = (lo.clone().abs() * &other.radius) >> bits;
        let from_weight = hi - &lo;
        self.radius += from_other + from_weight + ROUNDING;
        self
    }

    /// self · self†, where the true entries have modulus at most 1.
    ///
    /// The product with the centre covers the error of the first factor. That of the second meets
    /// one true entry for each column.
    pub fn gram_of_rows(&self) -> Self {
        let mut gram = self.hermitian_times_adjoint(&self.centre);
        gram.radius += Integer::from(&self.radius * self.centre.shape().1);
        gram
    }

    /// Tr(self · other), for Hermitian matrices of one scale whose true entries have modulus at most 1.
    ///
    /// Each term has the error a + b + ab, as in [`Enclosure::entrywise`].
    pub fn trace_with(&self, other: &Self) -> Interval {
        let (bits, (a, b)) = (self.centre.scale(), (&self.radius, &other.radius));
        // Both are in units of 2^−2·bits.
        let centre = Gaussian::dot(self.centre.entries(), other.centre.entries()).re;
        let error_per_term = (Integer::from(a + b) << bits) + a * b;
        Interval::around(
            &centre,
            &(error_per_term * self.order().pow(2)),
            2 * bits,
            bits,
        )
    }

    /// self · B† for an exact B, at the scale of self.
    pub fn times_adjoint(&self, b: &Matrix) -> Self {
        let (shape, terms) = ((self.order(), b.shape().0), b.shape().1);
        let entry = self.product_entries(b);
        Self {
            centre: Matrix::from_fn_in_parallel(shape, self.centre.scale(), terms, entry),
            radius: self.product_radius(b),
        }
    }

    /// [`Enclosure::times_adjoint`] where the true product is Hermitian, from its lower triangle alone.
    pub fn hermitian_times_adjoint(&self, b: &Matrix) -> Self {
        let (order, terms) = b.shape();
        assert_eq!(self.order(), order, "a Hermitian product is square");
        let entry = self.product_entries(b);
        Self {
            centre: Matrix::hermitian_in_parallel(order, self.centre.scale(), terms, entry),
            radius: self.product_radius(b),
        }
    }

    /// The entries of centre · B†, rounded down to the scale of the centre.
    fn product_entries(&self, b: &Matrix) -> impl Fn(usize, usize) -> Gaussian + Sync {
        let (left, right, bits) = (self.centre.rows(), b.rows(), self.centre.scale());
        move |i, j| left[i].dot(&right[j]).rescaled(bits + b.scale(), bits)
    }

    /// The error of those entries: at most the radius times the 1-norm of a row of B, and the rounding.
    fn product_radius(&self, b: &Matrix) -> Integer {
        // In units of B's last place.
        let norm = |j| b.row(j).iter().map(Gaussian::modulus).sum::<Integer>();
        let norms = in_parallel(b.shape().0, b.entries().len() * ENTRY_WORK, norm);
        let largest_norm = norms.into_iter().max().unwrap_or_default();
        ((largest_norm * &self.radius) >> b.scale()) + ROUNDING
    }
}

/// The lower left corner of a rectangle in units of 2^−bits. Widens `radius` to reach the rest of it.
fn corner(z: &Rectangle, bits: u32, radius: &mut Integer) -> Gaussian {
    let ((re, re_hi), (im, im_hi)) = (z.re.units(bits), z.im.units(bits));
    *radius = (re_hi - &re + im_hi - &im).max(radius.clone());
    Gaussian { re, im }
}
