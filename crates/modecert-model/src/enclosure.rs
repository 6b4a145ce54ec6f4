//! Matrices known up to a radius: each true entry lies within `radius` units of the centre's.

use crate::{Gaussian, Interval, Matrix, Rectangle};
use rug::Integer;
use std::slice::from_ref;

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

    /// The matrix of all ones.
    pub fn ones(order: usize, bits: u32) -> Self {
        let one = Gaussian::real(Integer::from(1) << bits);
        Self {
            centre: Matrix::hermitian(order, bits, |_, _| one.clone()),
            radius: Integer::new(),
        }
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
    /// With errors a and b in the factors, that of the product is at most a + b + ab, plus the rounding.
    pub fn entrywise(&self, other: &Self) -> Self {
        let (order, bits) = (self.centre.shape().0, self.centre.scale());
        let entry = |i, j| {
            Gaussian::dot(
                from_ref(&self.centre[(i, j)]),
                from_ref(&other.centre[(j, i)]),
            )
        };
        Self {
            centre: Matrix::hermitian(order, bits, |i, j| entry(i, j).rescaled(2 * bits, bits)),
            radius: (Integer::from(&self.radius * &other.radius) >> bits)
                + &self.radius
                + &other.radius
                + 3,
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

    /// self + weight · other, for Hermitian matrices, a weight in [0, 1] and true entries of `other` at most 1.
    pub fn plus(&self, weight: &Interval, other: &Self) -> Self {
        let (order, bits) = (self.centre.shape().0, self.centre.scale());
        let (lo, hi) = weight.units(bits);
        let part = |a: &Integer, b: &Integer| (Integer::from(b * &lo) >> bits) + a;
        let entry = |a: &Gaussian, b: &Gaussian| Gaussian {
            re: part(&a.re, &b.re),
            im: part(&a.im, &b.im),
        };
        Self {
            centre: Matrix::hermitian(order, bits, |i, j| {
                entry(&self.centre[(i, j)], &other.centre[(i, j)])
            }),
            radius: ((lo.clone().abs() * &other.radius) >> bits) + (hi - &lo) + &self.radius + 3,
        }
    }

    /// self · B† for an exact B. An entry's error is at most the radius times the 1-norm of a row of B.
    pub fn times_adjoint(&self, b: &Matrix) -> Self {
        let bits = self.centre.scale();
        let entry =
            |i, j| Gaussian::dot(self.centre.row(i), b.row(j)).rescaled(bits + b.scale(), bits);
        let norm = |j| b.row(j).iter().map(Gaussian::modulus).sum::<Integer>();
        let largest = (0..b.shape().0).map(norm).max().unwrap_or_default();
        Self {
            centre: Matrix::from_fn((self.centre.shape().0, b.shape().0), bits, entry),
            radius: ((largest * &self.radius) >> b.scale()) + 3,
        }
    }
}

/// The lower left corner of a rectangle in units of 2^−bits. Widens `radius` to reach the rest of it.
fn corner(z: &Rectangle, bits: u32, radius: &mut Integer) -> Gaussian {
    let ((re, re_hi), (im, im_hi)) = (z.re.units(bits), z.im.units(bits));
    *radius = (re_hi - &re + im_hi - &im).max(radius.clone());
    Gaussian { re, im }
}
