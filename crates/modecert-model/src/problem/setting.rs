//! What is sent and what the receiver gets, in the normal form that proofs address.

use rug::Rational;

/// What the receiver gets, in normal form. A transmittance η that all modes share lies strictly between 0 and 1.
#[derive(Clone, Debug, PartialEq)]
pub enum Setting {
    /// The pure probe.
    Channel,
    /// A mixture of photon numbers, behind a loss η if there is one.
    Source(Option<Rational>),
    /// The probe behind a loss η, and an idler.
    Idler(Rational),
    /// The probe behind a loss η, alone.
    Lossy(Rational),
    /// The probe and a reference beam with this limit, above 0, on its mean photon number.
    Reference(Rational),
    /// The probe behind a loss that differs between the modes.
    Unequal {
        /// η_x, from 0 to 1.
        transmittances: Vec<Rational>,
        /// Whether the receiver has an idler, or would gain nothing from one.
        idler: bool,
    },
    /// A probe in all input modes of the devices, and an idler.
    Devices,
}

impl Setting {
    /// η, where all modes have one loss.
    pub fn transmittance(&self) -> Option<&Rational> {
        match self {
            Self::Source(Some(eta)) | Self::Idler(eta) | Self::Lossy(eta) => Some(eta),
            Self::Channel
            | Self::Source(None)
            | Self::Reference(_)
            | Self::Unequal { .. }
            | Self::Devices => None,
        }
    }

    /// Each mode's η, where they differ.
    pub fn transmittances(&self) -> Option<&[Rational]> {
        if let Self::Unequal { transmittances, .. } = self {
            Some(transmittances)
        } else {
            None
        }
    }

    /// Whether the optimum is a mean over the photon numbers that are sent, as in the source scenario.
    pub fn is_source(&self) -> bool {
        match self {
            Self::Source(_) => true,
            Self::Channel
            | Self::Idler(_)
            | Self::Lossy(_)
            | Self::Reference(_)
            | Self::Unequal { .. }
            | Self::Devices => false,
        }
    }

    /// Whether the two sides of a proof bound different problems, so that no precision closes the gap.
    pub fn has_two_problems(&self) -> bool {
        match self {
            Self::Lossy(_) => true,
            Self::Unequal { idler, .. } => !idler,
            Self::Channel
            | Self::Source(_)
            | Self::Idler(_)
            | Self::Reference(_)
            | Self::Devices => false,
        }
    }
}

/// What is sent, in normal form.
#[derive(Clone, Debug, PartialEq)]
pub enum Light {
    /// The best probe under this limit, above 0, on the mean photon number.
    Best(Rational),
    /// A coherent state of this mean, above 0. A loss that all modes share has been taken from it.
    Coherent(Rational),
    /// Positive weights on increasing photon numbers.
    Fixed(Vec<(u64, Rational)>),
}

impl Light {
    /// The weights of fixed light. Other light has none.
    pub fn weights(&self) -> &[(u64, Rational)] {
        if let Self::Fixed(weights) = self {
            weights
        } else {
            &[]
        }
    }
}

/// Rewrites the problems that are another problem in disguise (lemma 1).
pub(super) fn normal_form(setting: Setting, light: Light) -> (Setting, Light) {
    let eta = setting.transmittance().unwrap_or(Rational::ONE).clone();
    let lossless = if matches!(setting, Setting::Source(_)) {
        Setting::Source(None)
    } else {
        Setting::Channel
    };
    match (setting, light) {
        (_, light)
            if eta == 0 || matches!(&light, Light::Best(n) | Light::Coherent(n) if *n == 0) =>
        {
            (Setting::Source(None), Light::Fixed(vec![(0, 1.into())]))
        }
        (Setting::Reference(limit), light) if limit == 0 => (Setting::Source(None), light),
        (setting @ (Setting::Reference(_) | Setting::Devices), light) => (setting, light),
        (
            Setting::Unequal {
                transmittances,
                idler,
            },
            light,
        ) => {
            // A coherent probe is entangled with nothing, and a Fock probe tells by itself how many photons were lost.
            let idler = idler || matches!(light, Light::Coherent(_)) || light.weights().len() == 1;
            (
                Setting::Unequal {
                    transmittances,
                    idler,
                },
                light,
            )
        }
        (
            setting @ (Setting::Channel
            | Setting::Source(_)
            | Setting::Idler(_)
            | Setting::Lossy(_)),
            light,
        ) => match light {
            Light::Coherent(mean) => (lossless, Light::Coherent(mean * eta)),
            Light::Fixed(one) if one.len() == 1 => {
                (Setting::Source((eta < 1).then_some(eta)), Light::Fixed(one))
            }
            Light::Best(_) | Light::Fixed(_) => (if eta == 1 { lossless } else { setting }, light),
        },
    }
}
