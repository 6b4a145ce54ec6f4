//! How many sectors an idler needs: one for each number of lost photons, and the more the heavier the loss is.

use super::context::{AnySpace, Context, in_space};
use crate::effort::is_wide;
use crate::envelope::chord;
use crate::error::Error;
use crate::round::short_decimal;
use crate::space::Space;
use modecert_linalg::Real;
use rug::Rational;

/// The sectors that take a second or two: at most so many, and so many divided by the number of modes.
const QUICK: (f64, f64) = (500.0, 2000.0);
/// The same for the most that are set out on in doubles, which take up to ten seconds. It is never below the first.
const MOST: (f64, f64) = (1500.0, 12_000.0);
/// Wide floats get this many times fewer.
const WIDE_DIVISOR: f64 = 4.0;
/// The sectors start this many times as far out as coherent light suggests.
const REACH_SURPLUS: f64 = 1.15;
/// Coherent light counts as saturated within this share of the ceiling.
const NEAR_CEILING: f64 = 0.05;
/// The most times that its energy is doubled in search of that.
const DOUBLINGS: u32 = 48;
/// The decimal places of a milder transmittance, after its first digit.
const MILDER_PLACES: usize = 2;

/// The sectors that a problem needs, beside those that can be afforded.
pub struct Reach {
    /// The energy, as it arrives, up to which they must reach.
    energy: f64,
    /// The sectors that take a second or two, and the most that are set out on.
    pub quick: f64,
    pub most: f64,
}

impl Reach {
    /// Under a limit, the space is left at the best price that is known.
    pub fn new<T: Real, W: Real>(
        context: &mut Context,
        space: &mut AnySpace<T, W>,
    ) -> Result<Self, Error> {
        space.charge(context.leads.price());
        let energy = match context.leads.reach {
            Some(energy) => energy,
            None => in_space!(&*space, space => saturation(space, &context.case.arriving())?),
        };
        context.leads.reach = Some(energy);
        let order = in_space!(&*space, space => space.size()).isqrt() as f64;
        let [quick, most] = [QUICK, MOST].map(|(sectors, shared)| sectors.min(shared / order));
        let (quick, most) = match is_wide::<T>() {
            true => (quick / WIDE_DIVISOR, QUICK.0 / WIDE_DIVISOR),
            false => (quick, most.max(QUICK.0)),
        };
        Ok(Self {
            energy,
            quick,
            most,
        })
    }

    /// The least transmittance at which so many sectors suffice, as a short decimal.
    pub fn mildest(&self, sectors: f64) -> Rational {
        short_decimal(self.energy / (self.energy + sectors), MILDER_PLACES)
            .map_or(1.into(), |eta| eta.value().clone())
    }

    /// The sectors to start with behind a loss.
    pub fn sectors(&self, eta: &Rational) -> u64 {
        (REACH_SURPLUS * self.energy * (1.0 / eta.to_f64() - 1.0)) as u64
    }
}

/// The energy at which the line will pass the ceiling. Coherent light shows about where that is.
fn saturation<T: Real>(space: &impl Space<T>, arriving: &Rational) -> Result<f64, Error> {
    let value = |mean: Rational| Ok::<_, Error>(space.solve_fixed(space.coherent(&mean))?.value);
    // Energies are counted in halves of the one that arrives.
    let mut points = vec![(0, value(Rational::new())?)];
    for halves in (0..DOUBLINGS).map(|doubling| 1 << doubling) {
        let earned = value(Rational::from(arriving * halves) / 2)?;
        points.push((halves, earned));
        if halves > 2 && earned > space.ceiling() * T::of(1.0 - NEAR_CEILING) {
            break;
        }
    }
    let line = chord(&points, T::of(2.0));
    let halves_left = ((space.ceiling() - line.value) / line.slope)
        .to_f64()
        .max(0.0);
    Ok(arriving.to_f64() * (1.0 + halves_left / 2.0))
}
