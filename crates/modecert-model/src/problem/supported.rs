//! From a statement to its setting and its light. A combination that has no rules is refused here, by name.

use super::setting::normal_form;
use super::{Light, Loss, Probe, Scenario, Setting, Statement};
use crate::{Error, Fault, Fraction, Part, limits};
use rug::{Integer, Rational};

/// The normal form of a statement about so many modes.
pub(super) fn setting_and_light(
    statement: &Statement,
    count: &Integer,
) -> Result<(Setting, Light), Fault> {
    if statement.modes.are_sent_once() {
        return sent_once(statement);
    }
    let setting = match &statement.mode_transmittance {
        _ if statement.modes.devices().is_some() => of_devices(statement)?,
        Some(factors) => unequal(statement, factors, count)?,
        None => setting_of(statement)?,
    };
    Ok(normal_form(setting, light_of(statement)?))
}

pub(super) fn distribution(part: Part, name: &str, values: &[Fraction]) -> Result<(), Fault> {
    for value in values {
        part.require(
            *value.value() >= 0,
            format_args!("the {name} must not be negative, but one is {value}"),
        )?;
    }
    let sum =
        Fraction::sum(values.iter().map(|value| value.value().clone())).map_err(part.blame())?;
    let shown = Fraction::from(sum.clone());
    part.require(
        sum == 1,
        format_args!("the {name} must sum to 1, but sum to {shown:.40}"),
    )
}

fn energy(part: Part, name: &str, value: &Fraction) -> Result<Rational, Fault> {
    part.require(
        *value.value() >= 0,
        format_args!("the energy {name} must not be negative, but is {value}"),
    )?;
    limits::at_most(name, value.value(), &limits::PHOTONS.into()).map_err(part.blame())?;
    Ok(value.value().clone())
}

fn missing(part: Part, what: &str) -> Fault {
    part.blame()(Error::Problem(format!("the {what} is missing")))
}

/// States that are sent once have the Gram matrix K¹, as one photon has in the channel scenario.
fn sent_once(statement: &Statement) -> Result<(Setting, Light), Fault> {
    let given = [
        (Part::Scenario, "scenario", statement.scenario.is_some()),
        (Part::Probe, "probe", statement.probe.is_some()),
        (Part::Nbar, "nbar", statement.nbar.is_some()),
        (
            Part::Transmittance,
            "transmittance",
            statement.loss.is_some(),
        ),
        (
            Part::ModeTransmittance,
            "mode-transmittance",
            statement.mode_transmittance.is_some(),
        ),
        (
            Part::ReferenceNbar,
            "reference-nbar",
            statement.reference_nbar.is_some(),
        ),
    ];
    for (part, name, is_given) in given {
        part.require(
            !is_given,
            format_args!("these states are sent once, as they are written, so they take no {name}"),
        )?;
    }
    Ok((Setting::Channel, Light::Fixed(vec![(1, 1.into())])))
}

fn light_of(statement: &Statement) -> Result<Light, Fault> {
    let refuse = |reason: &str| Err(Part::Nbar.blame()(Error::Problem(reason.into())));
    let Some(probe) = &statement.probe else {
        return Err(missing(Part::Probe, "probe"));
    };
    match (probe, &statement.nbar) {
        (Probe::Best, Some(nbar)) => Ok(Light::Best(energy(Part::Nbar, "nbar", nbar)?)),
        (Probe::Coherent, Some(nbar)) => Ok(Light::Coherent(energy(Part::Nbar, "nbar", nbar)?)),
        (Probe::Fock(photons), None) => {
            limits::at_most("a photon number", *photons, limits::PHOTONS)
                .map_err(Part::Probe.blame())?;
            Ok(Light::Fixed(vec![(*photons, 1.into())]))
        }
        (Probe::Weights(weights), None) => {
            distribution(Part::Probe, "probe's weights", weights)?;
            let weights = (0..).zip(weights.iter().map(|weight| weight.value().clone()));
            Ok(Light::Fixed(
                weights.filter(|(_, weight)| *weight > 0).collect(),
            ))
        }
        (_, None) => refuse("nbar, the mean photon number, is missing"),
        (_, Some(_)) => refuse("a fock or weights probe fixes its own energy: leave out nbar"),
    }
}

/// Devices are probed in one way only.
fn of_devices(statement: &Statement) -> Result<Setting, Fault> {
    let refusals = [
        (
            Part::Scenario,
            statement.scenario == Some(Scenario::Channel),
            "devices are not supported in the source scenario, since more photons can tell less of them. Use the channel \
             scenario, which bounds it from above",
        ),
        (
            Part::Probe,
            statement.probe == Some(Probe::Best),
            "devices take no fixed probe, which would have to name its modes. For a probe in one input mode, give what each \
             device makes of that mode as vectors:FILE",
        ),
        (
            Part::ModeTransmittance,
            statement.mode_transmittance.is_none(),
            "devices are lossless, and take no mode-transmittance. For a probe in one input mode, give what each device makes of \
             that mode as vectors:FILE",
        ),
        (
            Part::Transmittance,
            statement.loss.is_none(),
            "devices are lossless, and take no transmittance. Give the energy that arrives as nbar: the upper bound then holds \
             under any loss that is the same for every mode and device",
        ),
        (
            Part::ReferenceNbar,
            statement.reference_nbar.is_none(),
            "devices are not supported with a weak reference. Leave it out: the channel scenario bounds it from above",
        ),
    ];
    for (part, holds, reason) in refusals {
        part.require(holds, reason)?;
    }
    Ok(Setting::Devices)
}

/// The setting of a statement about so many modes that has a `factor` for each.
fn unequal(statement: &Statement, factors: &[Fraction], count: &Integer) -> Result<Setting, Fault> {
    let part = Part::ModeTransmittance;
    part.require(
        statement.scenario != Some(Scenario::Source),
        "a loss that differs between the modes is not supported in the source scenario; the channel scenario bounds it from above",
    )?;
    part.require(
        statement.reference_nbar.is_none(),
        "a loss that differs between the modes is not supported with a weak reference",
    )?;
    Loss::test_factors(factors, count)?;
    let (common, idler) = match setting_of(statement)? {
        Setting::Idler(eta) => (eta, true),
        Setting::Lossy(eta) => (eta, false),
        Setting::Channel
        | Setting::Source(_)
        | Setting::Reference(_)
        | Setting::Unequal { .. }
        | Setting::Devices => {
            return Err(missing(part, "loss that the mode-transmittance multiplies"));
        }
    };
    let transmittances: Vec<Rational> = factors
        .iter()
        .map(|factor| common.clone() * factor.value())
        .collect();
    part.require(
        transmittances.iter().any(|eta| *eta != transmittances[0]),
        "transmittances that are all equal are written as one",
    )?;
    Ok(Setting::Unequal {
        transmittances,
        idler,
    })
}

fn setting_of(statement: &Statement) -> Result<Setting, Fault> {
    let scenario = statement
        .scenario
        .ok_or_else(|| missing(Part::Scenario, "scenario (channel or source)"))?;
    let source = scenario == Scenario::Source;
    if let Some(reference) = &statement.reference_nbar {
        let part = Part::ReferenceNbar;
        part.require(
            !source,
            "a weak reference is not supported in the source scenario, which has no reference",
        )?;
        part.require(
            statement.loss.is_none(),
            "a weak reference together with a transmittance is not supported",
        )?;
        part.require(
            statement.probe == Some(Probe::Best),
            "a weak reference with a fixed probe is not supported",
        )?;
        return Ok(Setting::Reference(energy(
            part,
            "reference-nbar",
            reference,
        )?));
    }
    let Some(Loss {
        transmittance,
        idler,
    }) = &statement.loss
    else {
        return Ok(if source {
            Setting::Source(None)
        } else {
            Setting::Channel
        });
    };
    let eta = transmittance.value().clone();
    Part::Transmittance.require(
        (0..=1).contains(&eta),
        format_args!("the transmittance must lie in [0, 1], but is {transmittance}"),
    )?;
    Part::Idler.require(
        !(source && *idler),
        "an idler is not supported in the source scenario",
    )?;
    Ok(match (source, idler) {
        (true, _) => Setting::Source(Some(eta)),
        (_, true) => Setting::Idler(eta),
        _ => Setting::Lossy(eta),
    })
}
