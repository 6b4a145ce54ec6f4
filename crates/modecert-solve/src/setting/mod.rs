//! The sectors of each setting, and what arrives in them. The solver builds its programs from these, and the receiver
//! its table of chances.

mod arrivals;
mod sectors;

pub use arrivals::{Arrivals, Content, Part, Sorting, strategies, vectors};
pub use sectors::{Overflow, program};

use modecert_model::{Light, Problem, Setting};
use rug::Rational;

/// What is sent, and what lies in its way. A method may solve another case than the problem's, which bounds that.
#[derive(Clone, Debug)]
pub struct Case {
    pub setting: Setting,
    pub light: Light,
}

impl Case {
    pub fn of(problem: &Problem) -> Self {
        Self {
            setting: problem.setting().clone(),
            light: problem.light().clone(),
        }
    }

    /// The best probe of this energy, with no loss.
    pub fn lossless(nbar: Rational) -> Self {
        Self {
            setting: Setting::Channel,
            light: Light::Best(nbar),
        }
    }

    /// η, which is 1 with no loss, and where the losses differ: the space then applies them.
    pub fn transmittance(&self) -> &Rational {
        self.setting.transmittance().unwrap_or(Rational::ONE)
    }

    /// The least and the greatest transmittance of any mode.
    pub fn extremes(&self) -> [&Rational; 2] {
        let all = || self.setting.transmittances().unwrap_or_default().iter();
        [all().min(), all().max()].map(|eta| eta.unwrap_or(self.transmittance()))
    }

    /// The mean photon number that is sent, or that may be.
    pub fn nbar(&self) -> Rational {
        match &self.light {
            Light::Best(nbar) | Light::Coherent(nbar) => nbar.clone(),
            Light::Fixed(weights) => weights.iter().map(|(n, p)| Rational::from(p * *n)).sum(),
        }
    }

    /// The same of what arrives.
    pub fn arriving(&self) -> Rational {
        self.nbar() * self.transmittance()
    }

    pub fn is_free(&self) -> bool {
        match self.light {
            Light::Best(_) => true,
            Light::Coherent(_) | Light::Fixed(_) => false,
        }
    }

    /// Whether the light is fixed, and leaves pure states.
    pub fn has_one_gram(&self) -> bool {
        match (&self.setting, &self.light) {
            (Setting::Channel, _) => !self.is_free(),
            (Setting::Unequal { .. }, light) => matches!(light, Light::Coherent(_)),
            (
                Setting::Source(_)
                | Setting::Idler(_)
                | Setting::Lossy(_)
                | Setting::Reference(_)
                | Setting::Devices,
                _,
            ) => false,
        }
    }

    /// The limits on the mean photon numbers of a free probe: in the signal, and in any reference.
    pub fn energy_limits(&self) -> Vec<Rational> {
        let reference = match &self.setting {
            Setting::Reference(limit) => Some(limit.clone()),
            Setting::Channel
            | Setting::Source(_)
            | Setting::Idler(_)
            | Setting::Lossy(_)
            | Setting::Unequal { .. }
            | Setting::Devices => None,
        };
        let limits = [self.nbar()].into_iter().chain(reference);
        limits.filter(|_| self.is_free()).collect()
    }

    /// Whether the receiver sees no phase between photon numbers.
    pub fn counts_photons(&self) -> bool {
        self.setting.is_source()
    }
}
