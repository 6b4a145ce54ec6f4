//! Lemma 27: the entries ρ_ν = ⟨m|ρ|n⟩ of a Gaussian state, for ν = (m, n), follow from ρ_0 and
//!
//! √(ν_i + 1)·ρ_(ν+e_i) = b_i ρ_ν + Σ_j A_ij √ν_j ρ_(ν−e_j).
//!
//! Every fixed-point value here is in units of 2^−bits, unless it says otherwise.

use super::{Block, Moments};
use crate::{Enclosure, Error, Gaussian, Interval, Matrix, Rectangle};
use rug::Integer;
use std::mem::take;

/// Rounding both parts of an entry down moves it by less than this.
const ROUNDING: u32 = 2;

pub(super) struct Recurrence {
    /// Row i holds the A_ij, and then b_i.
    coefficients: Enclosure,
    /// ρ_0, as a matrix of order 1.
    first: Enclosure,
}

fn dot(a: &[Interval], b: &[Interval], bits: u32) -> Interval {
    a.iter()
        .zip(b)
        .fold(Interval::new(0, bits), |sum, (a, b)| &sum + &(a * b))
}

/// The lower triangular C with C Cᵀ = V + I. So uᵀQv is the dot product of C⁻¹u and C⁻¹v, for Q = (V + I)⁻¹.
struct Factor {
    /// The entries left of the diagonal.
    rows: Vec<Vec<Interval>>,
    /// The inverse of each entry on it.
    inverses: Vec<Interval>,
    bits: u32,
}

impl Factor {
    fn new(cov: &[Vec<Interval>], bits: u32) -> Option<Self> {
        let mut factor = Self {
            rows: Vec::new(),
            inverses: Vec::new(),
            bits,
        };
        for (i, entries) in cov.iter().enumerate() {
            let row = factor.solve(&entries[..i]);
            let pivot = &(&entries[i] + &Interval::new(1, bits)) - &dot(&row, &row, bits);
            // A true pivot is above 1, since V ≻ 0. Asking for half of that keeps every interval within range.
            if *pivot.times(2).lo() < 1 {
                return None;
            }
            factor.inverses.push(pivot.abs_sqrt().recip()?);
            factor.rows.push(row);
        }
        Some(factor)
    }

    /// C⁻¹u, for a u with an entry for each row so far.
    fn solve(&self, u: &[Interval]) -> Vec<Interval> {
        let mut solved = Vec::new();
        for (i, entry) in u.iter().enumerate() {
            let rest = entry - &dot(&self.rows[i], &solved, self.bits);
            solved.push(&rest * &self.inverses[i]);
        }
        solved
    }
}

impl Recurrence {
    /// A = [[0, I], [I, 0]] − LᵀQL, b = LᵀQμ and ρ_0 = 2^k √(det Q) exp(−μᵀQμ/2), where L = [I ⊗ (1, i)ᵀ, I ⊗ (1, −i)ᵀ].
    pub fn new(Moments { mean, cov }: &Moments, bits: u32) -> Result<Self, Error> {
        let (order, k) = (mean.len(), mean.len() / 2);
        let factor = Factor::new(cov, bits).ok_or_else(|| {
            Error::Problem("a covariance loses too many digits to cancellation".into())
        })?;
        let (dot, number) = (
            |a: &[_], b: &[_]| dot(a, b, bits),
            |is_one: bool| Interval::new(u8::from(is_one), bits),
        );

        // 1. Q and Qμ.
        let mean = factor.solve(mean);
        let axis = |a: usize| factor.solve(&Vec::from_iter((0..order).map(|b| number(a == b))));
        let axes: Vec<_> = (0..order).map(axis).collect();
        let q_row =
            |axis: &Vec<Interval>| Vec::from_iter(axes.iter().map(|other| dot(axis, other)));
        let q: Vec<_> = axes.iter().map(q_row).collect();

        // 2. A and b. Column i of L has 1 at the x of its mode, and at the p it has i or, from column k on, −i.
        let quadratures = |i: usize| (2 * (i % k), 2 * (i % k) + 1);
        let signed = |i: usize, value: Interval| if i < k { value } else { -value };
        let a = |i: usize, j: usize| {
            let ((x, p), (other_x, other_p)) = (quadratures(i), quadratures(j));
            let re = &q[x][other_x] - &signed(i, signed(j, q[p][other_p].clone()));
            let im = &signed(i, q[p][other_x].clone()) + &signed(j, q[x][other_p].clone());
            Rectangle {
                re: &number(i.abs_diff(j) == k) - &re,
                im: -im,
            }
        };
        let b = |i: usize| {
            let (x, p) = quadratures(i);
            Rectangle {
                re: dot(&axes[x], &mean),
                im: signed(i, dot(&axes[p], &mean)),
            }
        };
        let row = |i: usize| (0..order).map(|j| a(i, j)).chain([b(i)]).collect();

        // 3. ρ_0. Its exponent is not above 0, so it cannot overflow.
        let decay = (-dot(&mean, &mean).over(2)).min(&number(false)).exp();
        let first = factor
            .inverses
            .iter()
            .fold(decay.times(1 << k), |product, inverse| &product * inverse);
        Ok(Self {
            coefficients: Enclosure::from_rows(&Vec::from_iter((0..order).map(row)), bits),
            first: Enclosure::from_rows(&[vec![Rectangle::real(first)]], bits),
        })
    }

    fn bits(&self) -> u32 {
        self.first.centre.scale()
    }

    /// A bound on the error of every entry that [`Self::run`] finds.
    ///
    /// Let E_t bound it where the components of ν sum to at most t. A step to the sum t divides by the root of its largest
    /// component, which is at least t/2k. So E_t ≤ β·E_(t−1)/√⌈t/2k⌉ + γ·E_(t−2) + R, where β bounds every |b_i|, γ every
    /// Σ_j |A_ij|, and R what the step itself adds.
    pub fn radius(&self, block: &Block) -> Integer {
        let (Enclosure { centre, radius }, bits) = (&self.coefficients, self.bits());
        let (order, photons) = (centre.shape().0, block.photons());
        let size = |i: usize, j: usize| centre[(i, j)].modulus() + radius;
        let largest = |of_row: &dyn Fn(usize) -> Integer| {
            let most = (0..order).map(of_row).max().unwrap_or_default();
            Interval::around(&most, &Integer::ZERO, bits, bits)
        };
        let (gamma, beta) = (
            largest(&|i| (0..order).map(|j| size(i, j)).sum()),
            largest(&|i| size(i, order)),
        );

        // Each coefficient meets a true entry, whose modulus is at most 1. It errs by its radius, and by its own size
        // times the error of its roots: 1 for b_i, and at most 1 + M for an A_ij.
        let from_radii = radius.clone() * (order + 1) + ROUNDING;
        let step = &(&Interval::new(&from_radii, bits) + &beta) + &gamma.times(1 + photons);

        let mut last = Interval::new(&self.first.radius, bits);
        let mut earlier = last.clone();
        for sum in 1..=2 * photons {
            let shrinkage = Interval::new(1, bits)
                .over(sum.div_ceil(order as u64))
                .abs_sqrt();
            let carried = &(&(&beta * &shrinkage) * &last) + &(&gamma * &earlier);
            (last, earlier) = ((&carried + &step).max(&last), last);
        }
        last.units(0).1
    }

    /// The block, row by row. An entry needs only those of earlier rows and columns, or their conjugates.
    pub fn run(&self, block: &Block) -> Enclosure {
        let (order, bits) = (self.coefficients.order(), self.bits());
        // √n and 1/√(n + 1), each rounded down.
        let one_squared = Integer::from(1) << (2 * bits);
        let numbers = 0..=block.photons();
        let roots = Vec::from_iter(
            numbers
                .clone()
                .map(|n| Integer::from(&one_squared * n).sqrt()),
        );
        let inverse_roots =
            Vec::from_iter(numbers.map(|n| Integer::from(&one_squared / (n + 1)).sqrt()));

        let mut lower: Vec<Vec<Gaussian>> = vec![Vec::new(); block.order()];
        for entry @ [row, _] in (0..block.order()).flat_map(|m| (0..=m).map(move |n| [m, n])) {
            let i = (0..order)
                .max_by_key(|&i| block.component(entry, i))
                .unwrap_or(0);
            let Some(from) = block.lowered(entry, i) else {
                lower[row].push(self.first.centre[(0, 0)].clone());
                continue;
            };
            let term = |j: usize, [m, n]: [usize; 2]| match m >= n {
                true => self.coefficients.centre[(i, j)].times(&lower[m][n]),
                false => self.coefficients.centre[(i, j)].times(&lower[n][m].conj()),
            };
            // The right side, exactly, in units of 2^−3·bits.
            let mut sum = term(order, from).rescaled(2 * bits, 3 * bits);
            for (j, below) in (0..order).filter_map(|j| Some((j, block.lowered(from, j)?))) {
                let (Gaussian { re, im }, root) =
                    (term(j, below), &roots[block.component(from, j) as usize]);
                sum.re += &re * root;
                sum.im += &im * root;
            }
            let inverse_root = &inverse_roots[block.component(from, i) as usize];
            sum.re *= inverse_root;
            sum.im *= inverse_root;
            lower[row].push(sum.at_scale(4 * bits, bits));
        }
        Enclosure {
            centre: Matrix::hermitian(block.order(), bits, |m, n| take(&mut lower[m][n])),
            radius: self.radius(block),
        }
    }
}
