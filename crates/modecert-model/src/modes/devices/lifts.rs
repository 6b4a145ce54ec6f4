//! Lemma 33: Γ_n(A), the matrix of A = U_i†U_j on n photons, follows from Γ_0 = 1 and
//!
//! √k_b·Γ_n(A)_mk = Σ_a A_ab √m_a·Γ_(n−1)(A)_(m−e_a, k−e_b).
//!
//! Every fixed-point value here is in units of 2^−bits, unless it says otherwise.

use super::{Devices, Level};
use crate::modes::has_good_bits;
use crate::{Enclosure, Error, Gaussian, Matrix, in_parallel, limits};
use rug::Integer;
use rug::ops::DivRounding;

/// Rounding both parts of an entry down moves it by less than 2 units, and rounding a radius down takes less than 1.
const ROUNDING: u32 = 3;
/// The growth of an error from one level to the next is counted in units of 1 over this.
const GROWTH_UNIT: u32 = 16;

/// Γ_n(U_i†U_j) for every pair i < j of some devices, at one n.
pub struct Lifts {
    inputs: usize,
    /// See [`Devices::transfers`].
    transfers: Enclosure,
    pairs: Vec<(usize, usize)>,
    photons: u64,
    /// One for each pair.
    centres: Vec<Matrix>,
    /// The bound on the error of each entry.
    radius: Integer,
}

impl Lifts {
    /// At no photons.
    pub fn new(devices: Devices, chosen: &[usize], bits: u32) -> Result<Self, Error> {
        let pairs = Vec::from_iter(Self::pairs(chosen.len()));
        Ok(Self {
            inputs: devices.inputs(),
            transfers: devices.transfers(chosen, bits)?,
            centres: vec![Enclosure::ones(1, bits).centre; pairs.len()],
            pairs,
            photons: 0,
            radius: Integer::new(),
        })
    }

    /// The pairs i < j of so many devices, first by i.
    pub fn pairs(devices: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..devices).flat_map(move |i| (i + 1..devices).map(move |j| (i, j)))
    }

    /// The order of Γ_n, unless so many pairs pass a limit with it.
    pub fn order_of(inputs: usize, photons: u64, pairs: usize, bits: u32) -> Result<usize, Error> {
        let order = Level::order_of(inputs, photons)?;
        let entries = pairs * order * order * bits.div_ceil(limits::SHORT_PRECISION) as usize;
        limits::at_most(
            "the pairs of devices times the entries of a matrix on one photon number",
            entries,
            limits::LIFT_ENTRIES,
        )?;
        Ok(order)
    }

    /// A little more than √d, by which an error may grow from one level to the next, as a fraction.
    pub fn growth(inputs: usize) -> (u32, u32) {
        (
            (GROWTH_UNIT * GROWTH_UNIT * inputs as u32).isqrt() + 1,
            GROWTH_UNIT,
        )
    }

    /// n.
    pub fn photons(&self) -> u64 {
        self.photons
    }

    fn bits(&self) -> u32 {
        self.transfers.centre.scale()
    }

    /// The order of each Γ_n.
    pub fn order(&self) -> Result<usize, Error> {
        Self::order_of(self.inputs, self.photons, self.pairs.len(), self.bits())
    }

    /// U_i†U_j.
    pub fn transfer(&self, (i, j): (usize, usize)) -> Enclosure {
        let own = |device: usize| Vec::from_iter(device * self.inputs..(device + 1) * self.inputs);
        self.transfers.select(&own(i), &own(j))
    }

    /// Goes on to one photon more.
    pub fn raise(&mut self) -> Result<(), Error> {
        self.photons += 1;
        let (n, d, bits, order) = (self.photons, self.inputs, self.bits(), self.order()?);
        let level = Level::new(d, n)?;

        // 1. √t and 1/√t, rounded down, for each number t of photons in a mode. One mode holds all.
        let counts = if d == 1 { n..=n } else { 1..=n };
        let unit_squared = Integer::from(1) << (2 * bits);
        let roots = Vec::from_iter(
            counts
                .clone()
                .map(|t| Integer::from(&unit_squared * t).sqrt()),
        );
        let inverse_roots = Vec::from_iter(
            counts
                .clone()
                .map(|t| Integer::from(&unit_squared / t).sqrt()),
        );
        let count =
            |state: usize, mode: usize| (level.occupations[state][mode] - counts.start()) as usize;

        // 2. Each column is raised in its fullest mode b, so that k_b ≥ n/d. A state with photons has such a mode.
        let fullest = |k: usize| {
            level.lowered[k]
                .iter()
                .copied()
                .max_by_key(|&(b, _)| count(k, b))
        };
        let raised: Vec<(usize, usize)> = (0..order).filter_map(fullest).collect();

        // 3. The recurrence, in which an entry is summed exactly and rounded once.
        let lift = |pair: usize| {
            let (a, below) = (self.transfer(self.pairs[pair]).centre, &self.centres[pair]);
            let times_roots = |z: &Gaussian| {
                Vec::from_iter(roots.iter().map(|root| {
                    z.times(&Gaussian::real(root.clone()))
                        .rescaled(2 * bits, bits)
                }))
            };
            let coefficients = Vec::from_iter(a.entries().iter().map(times_roots));
            // The sum is in units of 2^−2·bits, and of 2^−3·bits once it is divided by the root.
            let mut sum = Gaussian::default();
            Matrix::from_fn((order, order), bits, |m, k| {
                let (b, k_below) = raised[k];
                sum.clear();
                for &(a, m_below) in &level.lowered[m] {
                    sum.add_product(
                        &coefficients[a * d + b][count(m, a)],
                        &below[(m_below, k_below)],
                    );
                }
                sum.re *= &inverse_roots[count(k, b)];
                sum.im *= &inverse_roots[count(k, b)];
                sum.at_scale(3 * bits, bits)
            })
        };
        self.centres = in_parallel(
            self.pairs.len(),
            self.pairs.len() * order * order * (d + 2),
            lift,
        );

        // 4. The error: that of the level below, of d coefficients, of the inverse root, and of the rounding.
        let (above, unit) = Self::growth(d);
        let of_coefficient = Integer::from(&self.transfers.radius * n) + ROUNDING;
        self.radius =
            Integer::from(&self.radius * above) / unit + of_coefficient * d + n + ROUNDING;
        has_good_bits(&self.radius, bits)
    }

    /// Σ_ij Y_ji Γ_n(U_i†U_j), for a Hermitian Y over the devices.
    pub fn weighted(&self, y: &Matrix) -> Result<Enclosure, Error> {
        // Terms, the trace and the error are in units of 2^−scale.
        let (bits, order) = (self.bits(), self.order()?);
        let scale = y.scale() + bits;
        let trace = (0..y.shape().0).map(|i| &y[(i, i)].re).sum::<Integer>() << bits;
        let entry = |m: usize, k: usize| {
            let (mut sum, mut mirrored) = (Gaussian::default(), Gaussian::default());
            for (&(i, j), lift) in self.pairs.iter().zip(&self.centres) {
                sum.add_product(&y[(j, i)], &lift[(m, k)]);
                mirrored.add_product(&y[(j, i)], &lift[(k, m)]);
            }
            sum.re += mirrored.re;
            sum.im -= mirrored.im;
            if m == k {
                sum.re += &trace;
            }
            sum.at_scale(scale, bits)
        };
        let moduli: Integer = self.pairs.iter().map(|&at| y[at].modulus()).sum();
        let error = moduli * &self.radius * 2;
        Ok(Enclosure {
            centre: Matrix::hermitian_in_parallel(order, bits, 2 * self.pairs.len(), entry),
            radius: (error >> y.scale()) + ROUNDING,
        })
    }

    /// The Gram matrix Tr(σ Γ_n(U_i†U_j)), for σ = VV†/Tr VV†. The moduli of σ sum to at most its order.
    pub fn gram(&self, vectors: &Matrix) -> Result<Enclosure, Error> {
        let (bits, order, rows) = (self.bits(), self.order()?, vectors.rows());
        if rows.len() != order {
            return Err(Error::Problem(format!(
                "a state of {} photons needs {order} rows, but has {}",
                self.photons,
                rows.len()
            )));
        }
        let square =
            Matrix::hermitian_in_parallel(order, 2 * vectors.scale(), vectors.shape().1, |m, k| {
                rows[m].dot(&rows[k])
            });
        let trace: Integer = (0..order).map(|m| &square[(m, m)].re).sum();
        if trace == 0 {
            return Err(Error::Problem("a state of the probe is 0".into()));
        }
        let devices = self.transfers.order() / self.inputs;
        let entry = |j: usize, i: usize| match self.pairs.binary_search(&(i, j)) {
            // This is the entry (j, i), and so the conjugate.
            Ok(pair) => {
                let Gaussian { re, im } =
                    Gaussian::dot(square.entries(), self.centres[pair].entries());
                Gaussian {
                    re: re.div_floor(&trace),
                    im: im.div_floor(&trace),
                }
            }
            Err(_) => Gaussian::real(Integer::from(1) << bits),
        };
        Ok(Enclosure {
            centre: Matrix::hermitian(devices, bits, entry),
            radius: Integer::from(&self.radius * order) + ROUNDING,
        })
    }
}
