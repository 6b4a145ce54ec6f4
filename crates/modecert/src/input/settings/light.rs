//! The settings on what is sent and on what lies in its way, as a statement has them.

use super::Inputs;
use super::key::{Fault, Key};
use modecert_model::{
    Codebook, Fraction, GaussianState, GaussianStates, Loss, Modes, Probe, Scenario, Statement,
};
use rug::{Integer, Rational};

impl Inputs {
    /// Adds what is sent, and what lies in its way.
    pub(super) fn add_light(
        &self,
        statement: &mut Statement,
        count: &Integer,
    ) -> Result<(), Fault> {
        statement.scenario = self.scenario;
        statement.probe = self.probe.clone();
        statement.reference_nbar = self.reference_nbar.clone();
        self.add_noise(&mut statement.modes)?;
        if statement.modes.are_sent_once() {
            if self.idler {
                return Err(Key::Idler.fault(
                    "these states are sent once, as they are written, so they take no idler",
                ));
            }
            statement.nbar = self.nbar.clone();
            statement.mode_transmittance = self.mode_transmittance.clone();
            match (&mut statement.modes, self.loss()?) {
                (
                    Modes::Coherent(Codebook { transmittance, .. })
                    | Modes::Gaussian(GaussianStates { transmittance, .. }),
                    Some(loss),
                ) => *transmittance = loss.transmittance,
                (_, loss) => statement.loss = loss,
            }
            return Ok(());
        }
        if statement.modes.devices().is_some() {
            // They have one scenario and one probe, and an idler is implied. The problem refuses all else.
            statement.scenario.get_or_insert(Scenario::Channel);
            statement.probe.get_or_insert(Probe::Best);
            statement.loss = self.transmittance.clone().map(|transmittance| Loss {
                transmittance,
                idler: true,
            });
            (statement.nbar, statement.mode_transmittance) =
                (self.nbar.clone(), self.mode_transmittance.clone());
            return Ok(());
        }
        statement.loss = self.loss()?;
        self.add_mode_transmittance(statement, count)?;
        statement.nbar = self.stated_nbar()?;
        // A Fock state has no phase, so both scenarios have the same optimum.
        if let Probe::Fock(_) = statement.probe.get_or_insert(Probe::Best) {
            let needs_channel = self.idler
                || self.reference_nbar.is_some()
                || statement.mode_transmittance.is_some();
            statement.scenario.get_or_insert(if needs_channel {
                Scenario::Channel
            } else {
                Scenario::Source
            });
        }
        Ok(())
    }

    /// Transmittances that come out equal are stated as one, which has more rules and an older format.
    fn add_mode_transmittance(
        &self,
        statement: &mut Statement,
        count: &Integer,
    ) -> Result<(), Fault> {
        let Some(factors) = &self.mode_transmittance else {
            return Ok(());
        };
        Loss::test_factors(factors, count).map_err(|fault| Key::ModeTransmittance.fault(fault))?;
        let loss = statement.loss.get_or_insert(Loss {
            transmittance: Rational::from(1).into(),
            idler: self.idler,
        });
        let (common, first) = (loss.transmittance.value(), &factors[0]);
        let are_equal = factors.iter().all(|factor| factor.value() == first.value());
        match (are_equal || *common == 0, &self.transmittance) {
            (false, _) => statement.mode_transmittance = Some(factors.clone()),
            (true, None) => loss.transmittance = first.clone(),
            // One that is out of range is left for the problem to refuse.
            (true, Some(_)) if !(0..=1).contains(common) => {}
            (true, Some(_)) => loss.transmittance = Rational::from(common * first.value()).into(),
        }
        Ok(())
    }

    /// Codewords that meet noise become Gaussian states.
    fn add_noise(&self, modes: &mut Modes) -> Result<(), Fault> {
        let given = [
            (Key::Thermal, &self.thermal),
            (Key::PhaseNoise, &self.phase_noise),
        ];
        for (key, noise) in given
            .into_iter()
            .filter_map(|(key, noise)| Some((key, noise.as_ref()?)))
        {
            let name = key.name();
            if *noise.value() < 0 {
                return Err(key.fault(format_args!("{name} must not be negative, but is {noise}")));
            }
            if let (Modes::Coherent(codebook), true) = (&*modes, *noise.value() > 0) {
                let states = codebook
                    .codewords
                    .iter()
                    .cloned()
                    .map(GaussianState::Coherent);
                *modes = Modes::Gaussian(GaussianStates::new(states.collect()));
            }
            match modes {
                Modes::Gaussian(states) if key == Key::Thermal => states.thermal = noise.clone(),
                Modes::Gaussian(states) => states.phase_noise = noise.clone(),
                Modes::Coherent(_) => {}
                _ => {
                    return Err(key.fault(format_args!(
                        "{name} is supported only for coherent:FILE and gaussian:FILE, whose light is known in full"
                    )));
                }
            }
        }
        Ok(())
    }

    fn loss(&self) -> Result<Option<Loss>, Fault> {
        if self.idler && self.transmittance.is_none() && self.mode_transmittance.is_none() {
            return Err(
                Key::Idler.fault("an idler matters only under loss: give a transmittance too")
            );
        }
        Ok(self.transmittance.clone().map(|transmittance| Loss {
            transmittance,
            idler: self.idler,
        }))
    }

    /// A probe that fixes its own energy states none, but must keep to an `nbar` that is given.
    fn stated_nbar(&self) -> Result<Option<Fraction>, Fault> {
        let own = match &self.probe {
            Some(Probe::Fock(photons)) => Rational::from(*photons),
            Some(Probe::Weights(weights)) => {
                let moments = (0u64..).zip(weights).map(|(n, p)| p.value().clone() * n);
                Fraction::sum(moments).map_err(|error| Key::Probe.fault(error))?
            }
            Some(Probe::Best | Probe::Coherent) | None => return Ok(self.nbar.clone()),
        };
        match &self.nbar {
            Some(nbar) if own > *nbar.value() => {
                let own = Fraction::from(own);
                Err(Key::Probe.fault(format_args!(
                    "the probe's mean photon number {own} is above nbar = {nbar}"
                )))
            }
            _ => Ok(None),
        }
    }
}
