//! Families of modes. Each one gives its overlaps k_ij = ⟨a_i|a_j⟩ as exact expressions.

mod coherent;
mod decimals;
mod devices;
mod dps;
mod fourier;
mod gaussian;
mod gram;
mod kets;
mod phases;
mod psk;
mod states;
mod vectors;

pub use coherent::Codebook;
pub use devices::{Device, Devices, Level, Lifts};
pub use gaussian::{Block, GaussianState, GaussianStates, Moments};
pub use kets::Kets;
pub use states::State;

use crate::number::Expr;
use crate::{Enclosure, Error, Exact, Interval, Number, limits};
use rug::{Integer, Rational};
use serde::{Deserialize, Serialize};
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};

/// The leading bits of an enclosed overlap that must be right.
const GOOD_BITS: u32 = 64;
/// The units by which [`Gaussian::modulus`](crate::Gaussian::modulus) may lie above a true modulus,
/// with one to spare.
const MODULUS_SLACK: u32 = 2;

/// The modes to be told apart, numbered from 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Modes {
    /// Two modes with this overlap.
    Two(Number),
    /// This many evenly spaced phases of one mode.
    Psk(u32),
    /// Any phases of one mode, in radians.
    Phases(Vec<Number>),
    /// d computational modes, then their d Fourier modes.
    Fourier(u32),
    /// The 2^ℓ differential-phase-shift modes.
    Dps(u32),
    /// The entries of K above its diagonal: row i holds k_ij for j > i.
    Gram(Vec<Vec<Number>>),
    /// One mode a row, as amplitudes that need not be normalised.
    Vectors(Vec<Vec<Number>>),
    /// Codewords of coherent states, each sent once.
    Coherent(Codebook),
    /// Pure or mixed states, each sent once.
    States(Vec<State>),
    /// Gaussian states, each sent once through loss and noise.
    Gaussian(GaussianStates),
    /// Lossless devices, whose input modes the probe chooses.
    Devices(Vec<Device>),
}

/// What makes two modes the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Likeness {
    /// k_ij = 1.
    Identical,
    /// |k_ij| = 1.
    UpToPhase,
}

impl Likeness {
    /// A receiver that counts photons first loses the phase of each mode (lemma 2).
    pub fn for_receiver(counts_photons: bool) -> Self {
        if counts_photons {
            Self::UpToPhase
        } else {
            Self::Identical
        }
    }
}

trait Family {
    /// The number of modes, or why there are no such modes.
    fn validate(&self) -> Result<Integer, Error>;

    /// Whether every |k_ij| is 1 by construction.
    fn differs_only_in_phase(&self) -> bool {
        false
    }

    /// k_ij for i < j.
    fn overlap(&self, i: usize, j: usize) -> Expr;

    /// K on the `chosen` modes. A family has few different overlaps, so each is enclosed once.
    fn enclose(&self, chosen: &[usize], bits: u32) -> Result<Enclosure, Error> {
        let (overlap, mut known) = (
            |i: usize, j: usize| any_overlap(self, chosen[i], chosen[j]),
            HashMap::new(),
        );
        for (i, j) in (0..chosen.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            if let Entry::Vacant(new) = known.entry(overlap(i, j)) {
                let value = new.key().enclose(bits);
                new.insert(value.map_err(|reason| {
                    Error::Problem(format!("an overlap has no value: {reason}"))
                })?);
            }
        }
        Ok(Enclosure::hermitian(chosen.len(), bits, |i, j| {
            known[&overlap(i, j)].clone()
        }))
    }
}

fn any_overlap<F: Family + ?Sized>(family: &F, i: usize, j: usize) -> Expr {
    match i.cmp(&j) {
        std::cmp::Ordering::Less => family.overlap(i, j),
        std::cmp::Ordering::Equal => Expr::ratio(1, 1),
        std::cmp::Ordering::Greater => Expr::Conj(family.overlap(j, i).into()),
    }
}

/// The weight Tr(P_χ G)/N of a Gram matrix in each eigenspace χ. Those left out are exactly 0.
pub type Masses = BTreeMap<usize, Interval>;

/// Eigenspaces that every Kⁿ shares, and whose projectors P_χ have a constant diagonal.
pub trait Symmetry: Send + Sync {
    /// The dimension of each eigenspace, over N.
    fn shares(&self, bits: u32) -> Vec<Interval>;

    /// The masses of K^to, given those of K^from, for from ≤ to. K⁰ has all its mass in eigenspace 0.
    fn advance(&self, masses: Masses, from: u64, to: u64, bits: u32) -> Masses;

    /// The masses of coherent states of this mean photon number, where they have a closed form.
    fn coherent(&self, _mean: &Rational, _bits: u32) -> Option<Masses> {
        None
    }

    /// The interval operations that advancing by `steps` photons takes.
    fn cost(&self, steps: u64) -> u64;

    /// A bound on Σ_j |k_0j|^m over all modes j, for every m ≥ n, and so on each eigenvalue of K^m.
    fn largest_eigenvalue(&self, n: u64, bits: u32) -> Interval;
}

impl Modes {
    fn family(&self) -> Box<dyn Family + '_> {
        match self {
            Self::Two(k) => Box::new(gram::Gram(vec![std::slice::from_ref(k)])),
            Self::Psk(count) => Box::new(psk::Psk(*count)),
            Self::Phases(phases) => Box::new(phases::Phases(phases)),
            Self::Fourier(d) => Box::new(fourier::Fourier(*d)),
            Self::Dps(length) => Box::new(dps::Dps(*length)),
            Self::Gram(rows) => Box::new(gram::Gram(rows.iter().map(Vec::as_slice).collect())),
            Self::Vectors(rows) => Box::new(vectors::Vectors(rows)),
            Self::Coherent(codebook) => Box::new(codebook),
            Self::States(states) => Box::new(states::States(states)),
            Self::Gaussian(states) => Box::new(states),
            Self::Devices(devices) => Box::new(Devices(devices)),
        }
    }

    /// The number of modes, or why there are no such modes. The other methods need valid modes.
    ///
    /// That an explicit K is positive semidefinite is left to the checker.
    pub fn validate(&self) -> Result<Integer, Error> {
        match self.family().validate()? {
            count if count >= 2 => Ok(count),
            _ => Err(Error::Problem("at least two modes are needed".into())),
        }
    }

    /// Whether K is given entry by entry, and so not positive semidefinite by construction.
    pub fn is_explicit(&self) -> bool {
        matches!(self, Self::Two(_) | Self::Gram(_))
    }

    /// Whether these are whole states, and not modes that a probe is sent through.
    pub fn are_sent_once(&self) -> bool {
        matches!(
            self,
            Self::Coherent(_) | Self::States(_) | Self::Gaussian(_)
        )
    }

    /// Whether they are pure, and known by their overlaps.
    pub fn have_overlaps(&self) -> bool {
        !matches!(self, Self::States(_) | Self::Gaussian(_))
    }

    /// The Gaussian states, if these are given as such.
    pub fn gaussian(&self) -> Option<&GaussianStates> {
        if let Self::Gaussian(states) = self {
            Some(states)
        } else {
            None
        }
    }

    /// The devices, if these are given as such.
    pub fn devices(&self) -> Option<Devices<'_>> {
        if let Self::Devices(devices) = self {
            Some(Devices(devices))
        } else {
            None
        }
    }

    /// The states, if these are given as kets or matrices.
    pub fn states(&self) -> Option<&[State]> {
        if let Self::States(states) = self {
            Some(states)
        } else {
            None
        }
    }

    /// The shared eigenspaces, for the families that have them.
    pub fn symmetry(&self) -> Option<Box<dyn Symmetry>> {
        match *self {
            Self::Psk(count) => Some(Box::new(psk::Psk(count))),
            Self::Dps(length) => Some(Box::new(dps::Dps(length))),
            _ => None,
        }
    }

    /// k_ij in closed form, where it has one. Adds the cost of finding it to `work`.
    pub fn exact(&self, i: usize, j: usize, work: &mut u64) -> Option<Exact> {
        any_overlap(&*self.family(), i, j).exact(work)
    }

    /// Whether k_ij shows modes i and j to be the same. Devices must be written alike.
    pub fn coincide(&self, i: usize, j: usize, likeness: Likeness, work: &mut u64) -> bool {
        if let Self::Devices(devices) = self {
            return devices[i] == devices[j];
        }
        let is_one = |x: Exact| x.rational().is_some_and(|x| x == 1);
        match likeness {
            Likeness::Identical => self.exact(i, j, work).is_some_and(is_one),
            Likeness::UpToPhase if self.family().differs_only_in_phase() => true,
            Likeness::UpToPhase => self
                .exact(i, j, work)
                .and_then(|k| k.norm())
                .is_some_and(is_one),
        }
    }

    /// Whether k_lj = k_li · k_ij is shown for every mode l. Modes that [coincide](Self::coincide)
    /// in a valid K always have this property, so only an explicit K is tested.
    pub fn rows_agree(&self, i: usize, j: usize, work: &mut u64) -> bool {
        if !self.is_explicit() {
            return true;
        }
        let (family, Some(phase)) = (self.family(), self.exact(i, j, work)) else {
            return false;
        };
        let no_phase = phase.rational().is_some_and(|phase| phase == 1);
        let count = if let Self::Gram(rows) = self {
            rows.len() + 1
        } else {
            2
        };
        (0..count).all(|l| {
            let (from, to) = (any_overlap(&*family, l, i), any_overlap(&*family, l, j));
            let mut difference = || {
                from.exact(work)?
                    .times(&phase)?
                    .negated()
                    .plus(&to.exact(work)?)
            };
            (no_phase && from == to) || difference().is_some_and(|x| x.is_zero())
        })
    }

    /// K on the `chosen` modes, with `bits` fractional bits of which at least 64 are right.
    pub fn enclose(&self, chosen: &[usize], bits: u32) -> Result<Enclosure, Error> {
        limits::at_most("the number of distinct modes", chosen.len(), limits::MODES)?;
        let k = keeps_good_bits(self.family().enclose(chosen, bits)?)?;
        // Every 2 × 2 block of a valid K asks for this.
        let most = (Integer::from(1) << bits) + &k.radius + MODULUS_SLACK;
        if self.is_explicit() && k.centre.entries().iter().any(|z| z.modulus() > most) {
            return Err(Error::Problem("an overlap has |k| above 1".into()));
        }
        Ok(k)
    }
}

fn keeps_good_bits(enclosure: Enclosure) -> Result<Enclosure, Error> {
    has_good_bits(&enclosure.radius, enclosure.centre.scale()).map(|()| enclosure)
}

fn has_good_bits(radius: &Integer, scale: u32) -> Result<(), Error> {
    if radius.significant_bits() + GOOD_BITS > scale {
        return Err(Error::Problem(
            "the states or the overlaps lose too many digits to cancellation".into(),
        ));
    }
    Ok(())
}
