//! Exact dot products in machine words, for rows that take part in many of them.
//!
//! With B = 2^LIMB_BITS, an integer is Σ_p x_p B^p, where each *limb* x_p has the sign of the
//! integer and |x_p| < B. The limbs p of all entries of a row are its *plane* p. So the dot product
//! of two rows is Σ_pq B^(p+q) times that of their planes p and q. Nothing is rounded.

use crate::Gaussian;
use rug::Integer;
use rug::integer::Order;
use std::borrow::Cow;
use std::ops::Range;

const LIMB_BYTES: usize = 7;
const LIMB_BITS: usize = 8 * LIMB_BYTES;
/// A row with a wider entry is left to GMP. It pays for each entry's own width, whereas planes make
/// all entries of a row cost as much as the widest.
const MOST_LIMBS: usize = 6;
/// A longer row is left to GMP, since its sums could overflow.
pub(crate) const LONGEST: usize = 2048;
/// A shorter row is left to GMP, since it would not repay the splitting.
const SHORTEST: usize = 12;

// No sum overflows. The coefficient of one power of B adds up at most MOST_LIMBS pairs of planes,
// each of at most LONGEST terms, and each part of a term is below 2B² in size. The sums within
// `Plane::dot` are below 4B² · LONGEST, which is no more than that.
const _: () = assert!(MOST_LIMBS >= 2);
const _: () = assert!((MOST_LIMBS * LONGEST * 2) as u128 <= 1 << (127 - 2 * LIMB_BITS));

/// A row of Gaussian integers that is prepared for dot products.
pub struct Row<'a> {
    entries: Cow<'a, [Gaussian]>,
    /// The entries outside these columns are 0.
    support: Range<usize>,
    /// The same entries in limbs, unless the row is left to GMP.
    planes: Option<Vec<Plane>>,
}

impl<'a> Row<'a> {
    /// The row of these entries.
    pub fn new(entries: &'a [Gaussian]) -> Self {
        let mut row = Self::with_capacity(entries.len());
        for (column, entry) in entries.iter().enumerate() {
            row.record(column, entry);
        }
        row.entries = entries.into();
        row
    }

    /// An empty row that is expected to grow to this length. The expectation affects only the speed.
    pub fn with_capacity(length: usize) -> Self {
        Self {
            entries: Vec::with_capacity(length).into(),
            support: 0..0,
            planes: (length >= SHORTEST).then(Vec::new),
        }
    }

    /// The entries.
    pub fn entries(&self) -> &[Gaussian] {
        &self.entries
    }

    /// Appends an entry.
    pub fn push(&mut self, entry: Gaussian) {
        self.record(self.entries.len(), &entry);
        self.entries.to_mut().push(entry);
    }

    /// Takes an entry into the support and the planes. Columns must come in rising order.
    fn record(&mut self, column: usize, entry: &Gaussian) {
        if entry.re.is_zero() && entry.im.is_zero() {
            return;
        }
        extend(&mut self.support, column);
        let Some(planes) = &mut self.planes else {
            return;
        };
        let count = limb_count(&entry.re).max(limb_count(&entry.im));
        if count > MOST_LIMBS || column >= LONGEST {
            self.planes = None;
            return;
        }
        planes.resize_with(count.max(planes.len()), Plane::default);
        let (re, im) = (limbs(&entry.re), limbs(&entry.im));
        for p in 0..count {
            planes[p].record(column, (re[p], im[p]));
        }
    }

    /// Σ a_k · conj(b_k) over the columns that both rows have: exactly [`Gaussian::dot`].
    pub fn dot(&self, other: &Row) -> Gaussian {
        let Some(shared) = intersection(&self.support, &other.support) else {
            return Gaussian::default();
        };
        let (Some(left), Some(right)) = (&self.planes, &other.planes) else {
            return Gaussian::dot(&self.entries[shared.clone()], &other.entries[shared]);
        };

        // 1. The coefficient of each power of B.
        let mut coefficients = [(0, 0); 2 * MOST_LIMBS - 1];
        for (p, a) in left.iter().enumerate() {
            for (q, b) in right.iter().enumerate() {
                let (re, im) = a.dot(b);
                coefficients[p + q].0 += re;
                coefficients[p + q].1 += im;
            }
        }

        // 2. Their sum, by Horner's rule.
        let powers = left.len() + right.len() - 1;
        let room = || Integer::with_capacity(powers * LIMB_BITS + i128::BITS as usize);
        let (mut re, mut im) = (room(), room());
        for coefficient in coefficients[..powers].iter().rev() {
            re = (re << LIMB_BITS) + coefficient.0;
            im = (im << LIMB_BITS) + coefficient.1;
        }
        Gaussian { re, im }
    }
}

/// One limb of each entry of a row.
#[derive(Default)]
struct Plane {
    /// The limbs outside these columns are 0.
    support: Range<usize>,
    /// The real and the imaginary limb in each column of the support.
    limbs: Vec<(i64, i64)>,
}

impl Plane {
    /// Sets the limbs of a column beyond the support so far.
    fn record(&mut self, column: usize, limbs: (i64, i64)) {
        extend(&mut self.support, column);
        self.limbs.resize(self.support.len() - 1, (0, 0));
        self.limbs.push(limbs);
    }

    /// The limbs of some columns of the support.
    fn at(&self, columns: &Range<usize>) -> &[(i64, i64)] {
        &self.limbs[columns.start - self.support.start..][..columns.len()]
    }

    /// Σ (a + ib)(c − id), with three multiplications a term: the real part is ac + bd, and the
    /// imaginary part is bc − ad = (a + b)(c − d) − ac + bd.
    // On its own, the loop keeps all three sums in registers.
    #[inline(never)]
    fn dot(&self, other: &Self) -> (i128, i128) {
        let Some(shared) = intersection(&self.support, &other.support) else {
            return (0, 0);
        };
        let times = |x: i64, y: i64| i128::from(x) * i128::from(y);
        let (mut ac, mut bd, mut mixed) = (0i128, 0i128, 0i128);
        // Nothing wraps, by the bound on the constants, and tests for it would slow the hottest loop.
        for (&(a, b), &(c, d)) in self.at(&shared).iter().zip(other.at(&shared)) {
            ac = ac.wrapping_add(times(a, c));
            bd = bd.wrapping_add(times(b, d));
            mixed = mixed.wrapping_add(times(a.wrapping_add(b), c.wrapping_sub(d)));
        }
        (ac + bd, mixed - ac + bd)
    }
}

fn limb_count(x: &Integer) -> usize {
    x.significant_digits::<u8>().div_ceil(LIMB_BYTES)
}

/// The limbs of an integer that has at most `MOST_LIMBS`, from the lowest.
fn limbs(x: &Integer) -> [i64; MOST_LIMBS] {
    let mut magnitude = [0u8; MOST_LIMBS * LIMB_BYTES];
    x.write_digits(&mut magnitude, Order::Lsf);
    let sign = if x.is_negative() { -1 } else { 1 };
    std::array::from_fn(|p| {
        let mut word = [0; 8];
        word[..LIMB_BYTES].copy_from_slice(&magnitude[p * LIMB_BYTES..][..LIMB_BYTES]);
        sign * i64::from_le_bytes(word)
    })
}

/// Widens a support to a column beyond it.
fn extend(support: &mut Range<usize>, column: usize) {
    if support.start == support.end {
        support.start = column;
    }
    support.end = column + 1;
}

/// The columns in both, if there are any.
fn intersection(a: &Range<usize>, b: &Range<usize>) -> Option<Range<usize>> {
    Some(a.start.max(b.start)..a.end.min(b.end)).filter(|shared| !shared.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    fn below(rng: &mut ChaCha8Rng, bound: usize) -> usize {
        rng.next_u32() as usize % bound
    }

    /// An integer of either sign and about this many bits at most, often at the edge of a limb.
    fn integer(rng: &mut ChaCha8Rng, bits: usize) -> Integer {
        let edge = Integer::from(1) << (LIMB_BITS * below(rng, bits / LIMB_BITS + 1));
        let magnitude = match below(rng, 6) {
            0 => Integer::new(),
            1 => edge - 1,
            2 => edge,
            _ => {
                let words: Vec<u64> = (0..=bits / 64).map(|_| rng.next_u64()).collect();
                Integer::from_digits(&words, Order::Lsf).keep_bits(bits as u32)
            }
        };
        magnitude * [1, -1][below(rng, 2)]
    }

    /// Entries of one width or of very uneven ones, often with zeros at both ends.
    fn entries(rng: &mut ChaCha8Rng) -> Vec<Gaussian> {
        let most = MOST_LIMBS * LIMB_BITS;
        let widths = [
            0,
            1,
            55,
            56,
            57,
            112,
            128,
            256,
            most - 1,
            most,
            most + 1,
            3400,
        ];
        let [usual, rare] = [(); 2].map(|()| widths[below(rng, widths.len())]);
        let length = below(rng, 60);
        let support = below(rng, 40).saturating_sub(20)..below(rng, 120);
        let entry = |column| {
            if !support.contains(&column) {
                return Gaussian::default();
            }
            let [re, im] = [(); 2].map(|()| {
                let bits = if below(rng, 30) == 0 { rare } else { usual };
                integer(rng, bits)
            });
            Gaussian { re, im }
        };
        (0..length).map(entry).collect()
    }

    #[test]
    fn products_are_those_of_gmp() {
        let (rng, mut in_limbs) = (&mut ChaCha8Rng::seed_from_u64(1), 0);
        for _ in 0..10_000 {
            let (a, b) = (entries(rng), entries(rng));
            let (left, right) = (Row::new(&a), Row::new(&b));
            assert_eq!(left.dot(&right), Gaussian::dot(&a, &b));
            in_limbs += usize::from(left.planes.is_some() && right.planes.is_some());
        }
        assert!((2_000..8_000).contains(&in_limbs));
    }

    #[test]
    fn a_growing_row_is_right_at_every_length() {
        let rng = &mut ChaCha8Rng::seed_from_u64(2);
        for _ in 0..500 {
            let (a, b) = (entries(rng), entries(rng));
            let (mut left, right) = (Row::with_capacity(below(rng, 60)), Row::new(&b));
            for (column, entry) in a.iter().enumerate() {
                assert_eq!(left.dot(&right), Gaussian::dot(&a[..column], &b));
                left.push(entry.clone());
            }
            assert_eq!(left.entries(), a);
        }
    }

    /// Every limb is B − 1 in size, under every choice of signs, at both limits and just past them.
    #[test]
    fn the_largest_sums_do_not_overflow() {
        for (length, count, is_split) in [
            (LONGEST, MOST_LIMBS, true),
            (LONGEST + 1, MOST_LIMBS, false),
            (LONGEST, MOST_LIMBS + 1, false),
        ] {
            let largest: Integer = (Integer::from(1) << (count * LIMB_BITS)) - 1;
            let rows = [(1, 1), (1, -1), (-1, 1), (-1, -1)].map(|(re, im)| {
                let (re, im) = (largest.clone() * re, largest.clone() * im);
                vec![Gaussian { re, im }; length]
            });
            for a in &rows {
                assert_eq!(Row::new(a).planes.is_some(), is_split);
                for b in &rows {
                    assert_eq!(Row::new(a).dot(&Row::new(b)), Gaussian::dot(a, b));
                }
            }
        }
    }
}
