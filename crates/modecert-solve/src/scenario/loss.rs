//! The lossy channel: which of its methods to try, and in what order.
//!
//! A sector for each number of lost photons is exact, but needs more of them the heavier the loss is. Diluted overlaps
//! need none, and are the tighter the heavier it is.

use super::envelope::chord;
use super::{channel, idler};
use crate::effort::is_wide;
use crate::program::Space;
use crate::{Draft, Error, Judge};
use modecert_linalg::Real;
use modecert_model::certificate::{LowerProof, UpperProof};
use modecert_model::{Fraction, Light, Problem, Setting};
use rug::Rational;
use std::cell::OnceCell;

/// Below this transmittance the sectors are many, and it pays to estimate how many.
const STRONG_LOSS: f64 = 0.1;
/// Below this one the diluted overlaps are tried first.
const HEAVY_LOSS: f64 = 0.02;
/// And below this one their blend is tighter than the bound of a milder loss, unless that is heavy too.
const EXTREME_LOSS: f64 = 1e-4;
/// The sectors that take a second or two, times the number of modes, and the most that are set out on.
const SECTORS: (f64, f64) = (2000.0, 500.0);
/// Wide floats get this many times fewer.
const WIDE_DIVISOR: f64 = 4.0;
/// A milder loss is tried with this share of them first, which is often enough.
const FIRST_SHARE: f64 = 0.25;
/// The sectors start this many times as far out as coherent light suggests.
const REACH_SURPLUS: f64 = 1.15;
/// Coherent light counts as saturated within this share of the ceiling.
const NEAR_CEILING: f64 = 0.05;
/// The most times that its energy is doubled in search of that.
const DOUBLINGS: u32 = 48;
/// The decimal places of a milder transmittance, after its first digit.
const MILDER_PLACES: usize = 2;

/// A method that takes a transmittance and an energy.
type AtLoss<'a, R> = &'a dyn Fn(&Rational, &Rational) -> Result<R, Error>;

/// The drafts that this scenario asks of others, which depend on the kind of space.
pub struct Helpers<'a> {
    /// The best probe of the channel scenario at a given energy.
    pub lossless: &'a dyn Fn(&Rational) -> Result<Draft, Error>,
    /// The strategies of a receiver that counts photons behind a given loss.
    pub counting: &'a dyn Fn(&Rational) -> Result<Vec<LowerProof>, Error>,
    /// One witness on the diluted overlaps, and a blend of many.
    pub diluted: AtLoss<'a, Vec<UpperProof>>,
    pub blended: AtLoss<'a, Draft>,
    /// Whether those two give anything.
    pub can_dilute: bool,
    /// Absent under a limit, where one draft must hold both sides at one price.
    pub judge: Option<Judge<'a>>,
}

impl Helpers<'_> {
    /// None of them gives anything.
    pub const NONE: Self = Self {
        lossless: &|_| Ok(Draft::default()),
        counting: &|_| Ok(Vec::new()),
        diluted: &|_, _| Ok(Vec::new()),
        blended: &|_, _| Ok(Draft::default()),
        can_dilute: false,
        judge: None,
    };
}

pub fn draft<T: Real, S: Space<T>>(
    space: &S,
    problem: &Problem,
    eta: &Rational,
    helpers: &Helpers,
) -> Result<Draft, Error> {
    let has_idler = matches!(problem.setting(), Setting::Idler(_));
    match problem.light() {
        Light::Fixed(weights) => {
            let mut draft = idler::fixed(space, eta, weights)?;
            if !has_idler {
                draft.lower = (helpers.counting)(eta)?;
            }
            Ok(draft)
        }
        Light::Best(nbar) | Light::Coherent(nbar) => {
            let arriving = Rational::from(nbar * eta);
            Loss {
                space,
                eta,
                nbar,
                arriving,
                has_idler,
                helpers,
                is_settled: OnceCell::new(),
            }
            .best()
        }
    }
}

struct Loss<'a, S> {
    space: &'a S,
    eta: &'a Rational,
    nbar: &'a Rational,
    arriving: Rational,
    has_idler: bool,
    helpers: &'a Helpers<'a>,
    /// Whether the quick bounds were narrow enough, once they have been offered.
    is_settled: OnceCell<bool>,
}

impl<S> Loss<'_, S> {
    fn best<T: Real>(&self) -> Result<Draft, Error>
    where
        S: Space<T>,
    {
        let Some(judge) = self.helpers.judge else {
            let mut draft = idler::best(self.space, self.eta, self.nbar, 0, &|_| false)?;
            if draft.truncated {
                draft.upper.extend(self.lossless()?);
            }
            return Ok(draft);
        };
        let is_heavy = *self.eta < HEAVY_LOSS;
        if is_heavy && self.offer_quick_bounds(judge) {
            return Ok(Draft::default());
        }

        // The exact method, or else the same for as much of the loss as it can take.
        let reach = if *self.eta < STRONG_LOSS {
            self.reach()?
        } else {
            0.0
        };
        let most = SECTORS.1 / if is_wide::<T>() { WIDE_DIVISOR } else { 1.0 };
        let quick = most * (SECTORS.0 / SECTORS.1 / self.space.size().isqrt() as f64).min(1.0);
        if is_heavy && mildest(reach, quick) > *self.eta {
            let is_closed = self.offer_milder(reach, quick, judge)?;
            if is_closed || mildest(reach, most) > *self.eta {
                return Ok(Draft {
                    truncated: !is_closed,
                    ..Draft::default()
                });
            }
        }
        let first = first_sectors(reach, self.eta).min(quick as u64);
        let meanwhile = |draft| judge(self.usable(draft)) || self.offer_quick_bounds(judge);
        let mut draft = self.usable(idler::best(
            self.space, self.eta, self.nbar, first, &meanwhile,
        )?);

        if draft.truncated {
            draft.upper.extend(self.lossless()?);
            if !judge(draft.clone()) {
                self.offer_quick_bounds(judge);
            }
            (draft.lower, draft.upper) = Default::default();
        } else if !self.has_idler && self.is_settled.get().is_none() {
            draft.lower.extend((self.helpers.counting)(self.eta)?);
            draft
                .lower
                .push(channel::coherent_under_loss(self.space, &self.arriving)?);
        }
        Ok(draft)
    }

    /// With no idler, the probe that is best with one is only a start for the heuristic.
    fn usable(&self, mut draft: Draft) -> Draft {
        if !self.has_idler {
            draft.assisted = draft
                .lower
                .pop()
                .map(|proof| proof.probe)
                .unwrap_or_default();
        }
        draft
    }

    fn lossless(&self) -> Result<Vec<UpperProof>, Error> {
        let proofs = (self.helpers.lossless)(&self.arriving)?.upper.into_iter();
        Ok(proofs
            .map(|proof| idler::behind_loss(proof, self.eta))
            .collect())
    }

    /// Offers what needs no sector for each number of lost photons, the first time. Says if that was enough.
    /// A method that fails leaves the others to be tried.
    fn offer_quick_bounds<T: Real>(&self, judge: Judge) -> bool
    where
        S: Space<T>,
    {
        let single = || {
            let mut upper = (self.helpers.diluted)(self.eta, self.nbar)?;
            if upper.is_empty() {
                upper = self.lossless()?;
            }
            Ok(Draft {
                upper,
                ..Draft::default()
            })
        };
        let coherent = || {
            let lower = vec![channel::coherent_under_loss(self.space, &self.arriving)?];
            Ok(Draft {
                lower,
                ..Draft::default()
            })
        };
        let blended = || {
            let mut draft = (self.helpers.blended)(self.eta, self.nbar)?;
            draft.lower.retain(|_| self.has_idler);
            Ok(draft)
        };
        let counting = || {
            Ok(Draft {
                lower: (self.helpers.counting)(self.eta)?,
                ..Draft::default()
            })
        };
        let methods: [&dyn Fn() -> Result<Draft, Error>; 4] =
            [&coherent, &single, &counting, &blended];
        let useful = if *self.eta < HEAVY_LOSS {
            &methods[..]
        } else {
            &methods[..3]
        };
        *self
            .is_settled
            .get_or_init(|| useful.iter().any(|method| method().is_ok_and(judge)))
    }

    /// The energy, as it arrives, at which the line will pass the ceiling. The sectors must reach that far, and coherent
    /// light shows about where it is.
    fn reach<T: Real>(&self) -> Result<f64, Error>
    where
        S: Space<T>,
    {
        let (space, mean) = (self.space, self.arriving.to_f64());
        let value =
            |mean: Rational| Ok::<_, Error>(space.solve_fixed(space.coherent(&mean))?.value);
        // Energies are counted in halves of the one that arrives.
        let mut points = vec![(0, value(Rational::new())?)];
        for halves in (0..DOUBLINGS).map(|doubling| 1 << doubling) {
            points.push((halves, value(Rational::from(&self.arriving * halves) / 2)?));
            if halves > 2
                && points[points.len() - 1].1 > space.ceiling() * T::of(1.0 - NEAR_CEILING)
            {
                break;
            }
        }
        let line = chord(&points, T::of(2.0));
        Ok(mean
            * (1.0
                + ((space.ceiling() - line.value) / line.slope)
                    .to_f64()
                    .max(0.0)
                    / 2.0))
    }

    /// Offers the bounds of milder losses, at the energy that the rest of the loss leaves. Says if one was enough.
    fn offer_milder<T: Real>(&self, reach: f64, sectors: f64, judge: Judge) -> Result<bool, Error>
    where
        S: Space<T>,
    {
        let has_blend = *self.eta < EXTREME_LOSS && self.helpers.can_dilute;
        let too_mild = if has_blend { 2.0 * HEAVY_LOSS } else { 1.0 };
        for milder in [FIRST_SHARE, 1.0].map(|share| mildest(reach, sectors * share)) {
            let offer = |draft: Draft| {
                let upper = draft
                    .upper
                    .into_iter()
                    .map(|proof| idler::as_milder(proof, self.eta, &milder));
                judge(Draft {
                    upper: upper.collect(),
                    ..Draft::default()
                })
            };
            if milder < too_mild {
                log::info!("bounding by the milder loss {:.2e}", milder.to_f64());
                let nbar = Rational::from(&self.arriving / &milder);
                if offer(idler::best(
                    self.space,
                    &milder,
                    &nbar,
                    first_sectors(reach, &milder),
                    &offer,
                )?) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// The least transmittance at which so many sectors reach this energy, as a short decimal.
fn mildest(reach: f64, sectors: f64) -> Rational {
    let text = format!("{:.MILDER_PLACES$e}", reach / (reach + sectors));
    text.parse::<Fraction>()
        .map_or(1.into(), |eta| eta.value().clone())
}

/// The sectors that reach this energy behind a loss.
fn first_sectors(reach: f64, eta: &Rational) -> u64 {
    (REACH_SURPLUS * reach * (1.0 / eta.to_f64() - 1.0)) as u64
}
