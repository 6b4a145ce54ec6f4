//! A problem as one sentence, which an inequality on P completes.

use super::style::{LISTED, Style};
use crate::input::words::counted;
use modecert_model::{
    Fraction, GaussianState, GaussianStates, Labels, Limit, Loss, Modes, Number, Probe, Problem,
    Scenario, State, StatedTask, Statement,
};

const IN_CERTIFICATE: &str = "listed in the certificate";
const DECLINED: &str = ", where a declined shot counts as a failure";

fn modes(problem: &Problem, style: Style) -> String {
    let count = problem.count();
    let listed = |what: &str| format!("{count} modes with the {what} listed in the certificate");
    match &problem.statement().modes {
        Modes::Two(k) => format!("two modes with overlap {}", style.number(k)),
        Modes::Psk(_) => format!("{count} evenly spaced phases of one mode"),
        Modes::Phases(phases) => style.list(phases).map_or_else(
            || listed("phases"),
            |list| format!("one mode at the phases {list}"),
        ),
        Modes::Fourier(d) => format!("{d} computational and {d} Fourier modes"),
        Modes::Dps(length) => {
            let count = if *length > 10 {
                style.number(format!("2^{length}"))
            } else {
                count.to_string()
            };
            format!(
                "the {count} differential-phase-shift modes of {} pulses",
                length + 1
            )
        }
        Modes::Gram(rows) => style.rows(rows).map_or_else(
            || listed("overlaps"),
            |rows| {
                format!(
                    "{count} modes whose overlap matrix has, above its diagonal, the rows {rows}"
                )
            },
        ),
        Modes::Vectors(rows) => style.rows(rows).map_or_else(
            || listed("amplitudes"),
            |rows| format!("{count} modes along the vectors {rows}"),
        ),
        Modes::Coherent(codebook) => {
            codewords(&codebook.codewords, style) + &sent_once(&codebook.transmittance, &[], style)
        }
        Modes::States(states) => self::states(states, style),
        Modes::Gaussian(states) => gaussian(states, style),
        Modes::Devices(devices) => format!(
            "the {count} lossless devices {IN_CERTIFICATE}, each with {} and its columns made orthonormal in order",
            counted(devices[0].len(), "input mode")
        ),
    }
}

fn codewords(rows: &[Vec<Number>], style: Style) -> String {
    let amplitudes = style.rows(rows).unwrap_or(IN_CERTIFICATE.into());
    format!(
        "{} codewords of coherent states with the amplitudes {amplitudes}",
        rows.len()
    )
}

/// The way of one of those, or of a Gaussian state, through a loss and then through any `noises`.
fn sent_once(transmittance: &Fraction, noises: &[String], style: Style) -> String {
    let loss = (*transmittance.value() != 1)
        .then(|| format!("a transmittance of {}", style.number(transmittance)));
    let stages: Vec<String> = loss.into_iter().chain(noises.iter().cloned()).collect();
    let (through, pause) = match (stages.is_empty(), noises.is_empty()) {
        (true, _) => ("", ""),
        (false, true) => (" through ", ""),
        (false, false) => (", through ", ","),
    };
    format!(
        ", of which one is sent once{through}{}{pause} to a receiver with a classical phase reference",
        stages.join(" and then ")
    )
}

/// The amplitudes of Gaussian states that are all written as coherent ones.
fn amplitudes(states: &GaussianStates) -> Option<Vec<Vec<Number>>> {
    let codeword = |state: &GaussianState| match state {
        GaussianState::Coherent(amplitudes) => Some(amplitudes.clone()),
        GaussianState::Moments { .. } => None,
    };
    states.states.iter().map(codeword).collect()
}

fn gaussian(states: &GaussianStates, style: Style) -> String {
    let (count, modes) = (states.states.len(), counted(states.modes(), "mode"));
    let sent = match amplitudes(states) {
        Some(rows) => codewords(&rows, style),
        None => format!("the {count} Gaussian states of {modes} {IN_CERTIFICATE}"),
    };
    let GaussianStates {
        thermal,
        phase_noise,
        ..
    } = states;
    let noises = [
        (*thermal.value() > 0).then(|| {
            format!(
                "thermal noise that adds {} photons to each mode",
                style.number(thermal)
            )
        }),
        (*phase_noise.value() > 0).then(|| {
            format!(
                "a normal random phase of standard deviation {} rad that is common to all modes",
                style.number(phase_noise)
            )
        }),
    ];
    sent + &sent_once(
        &states.transmittance,
        &Vec::from_iter(noises.into_iter().flatten()),
        style,
    )
}

fn states(states: &[State], style: Style) -> String {
    let ket = |state: &State| match state {
        State::Kets(kets) if kets.len() == 1 => Some(kets[0].clone()),
        _ => None,
    };
    let kets: Option<Vec<_>> = states.iter().map(ket).collect();
    let count = states.len();
    match kets.and_then(|kets| style.rows(&kets)) {
        Some(kets) => {
            format!("{count} pure states along the vectors {kets}, of which one is sent once")
        }
        None => format!(
            "the {count} states of dimension {} {IN_CERTIFICATE}, each scaled to trace 1, of which one is sent once",
            states[0].dimension()
        ),
    }
}

/// The labels, with the number of different ones, since two may look alike.
fn labels(words: &[String], style: Style) -> String {
    let different = Labels::new(Some(words), words.len()).map_or(0, |labels| labels.names.len());
    let list = match words.len() <= LISTED {
        true => words
            .iter()
            .map(|word| style.label(word))
            .collect::<Vec<_>>()
            .join(", "),
        false => IN_CERTIFICATE.into(),
    };
    format!(" and the labels {list} ({different} different ones)")
}

fn priors(statement: &Statement, style: Style) -> String {
    match &statement.priors {
        None => "equal priors".into(),
        Some(priors) => format!(
            "the priors {}",
            style.list(priors).as_deref().unwrap_or(IN_CERTIFICATE)
        ),
    }
}

/// What the receiver holds beside the light, and what lies in front of it.
fn scenario(statement: &Statement, style: Style) -> String {
    let reference = match (statement.scenario, &statement.reference_nbar) {
        (Some(Scenario::Source), _) => "the source scenario (no phase reference)".into(),
        (Some(Scenario::Channel) | None, None) => {
            "the channel scenario (a classical phase reference)".into()
        }
        (Some(Scenario::Channel) | None, Some(limit)) => format!(
            "the channel scenario whose only phase reference is a beam of mean photon number at most {}",
            style.number(limit)
        ),
    };
    let Some(Loss {
        transmittance,
        idler,
    }) = &statement.loss
    else {
        return reference;
    };
    let idler = match (statement.scenario, idler) {
        (Some(Scenario::Source), _) => "",
        (Some(Scenario::Channel) | None, true) => " with a lossless idler",
        (Some(Scenario::Channel) | None, false) => " with no idler",
    };
    let common = style.number(transmittance);
    let Some(factors) = &statement.mode_transmittance else {
        return format!("{reference}, behind a transmittance of {common}{idler}");
    };
    let times = match *transmittance.value() == 1 {
        true => ",".into(),
        false => format!(", each times {common},"),
    };
    let factors = style.list(factors).unwrap_or(IN_CERTIFICATE.into());
    format!("{reference}, where the modes have the transmittances {factors}{times}{idler}")
}

fn probe(statement: &Statement, style: Style) -> String {
    let nbar = statement
        .nbar
        .as_ref()
        .map(|nbar| style.number(nbar))
        .unwrap_or_default();
    let has_idler = statement.loss.as_ref().is_some_and(|loss| loss.idler);
    match &statement.probe {
        Some(Probe::Coherent) => format!("the coherent probe with mean photon number {nbar}"),
        Some(Probe::Fock(photons)) => format!("the probe with photon number {photons}"),
        Some(Probe::Weights(weights)) => format!(
            "the probe whose photon numbers from 0 up have the weights {}{}",
            style.list(weights).as_deref().unwrap_or(IN_CERTIFICATE),
            match statement.scenario {
                Some(Scenario::Source) => "",
                Some(Scenario::Channel) | None if has_idler =>
                    ", entangled with the idler in photon number",
                Some(Scenario::Channel) | None => " and equal phases",
            },
        ),
        Some(Probe::Best) | None if statement.modes.devices().is_some() => format!(
            "the best probe in any state of the input modes and a lossless idler, used once, with a mean total photon number of at most {nbar} in the input modes"
        ),
        Some(Probe::Best) | None => format!(
            "the best probe that occupies one fixed input mode with mean photon number at most {nbar}{}",
            match &statement.reference_nbar {
                Some(_) => ", and may be entangled with the reference beam",
                None if has_idler => ", and may be entangled with the idler",
                None => "",
            }
        ),
    }
}

/// What is sent, in one word.
fn sent(statement: &Statement) -> &'static str {
    match &statement.modes {
        Modes::Gaussian(states) if amplitudes(states).is_some() => "codeword",
        Modes::States(_) | Modes::Gaussian(_) => "state",
        Modes::Coherent(_) => "codeword",
        Modes::Devices(_) => "device",
        Modes::Two(_)
        | Modes::Psk(_)
        | Modes::Phases(_)
        | Modes::Fourier(_)
        | Modes::Dps(_)
        | Modes::Gram(_)
        | Modes::Vectors(_) => "mode",
    }
}

/// Where a mistake is forbidden, the words that keep a reader from leaving out what is never sent.
fn even_if_idle(statement: &Statement, mistake: &str) -> String {
    let has_idle = statement
        .priors
        .iter()
        .flatten()
        .any(|prior| *prior.value() == 0);
    if has_idle {
        format!(
            ", where even a {} of prior 0 must never {mistake}",
            sent(statement)
        )
    } else {
        String::new()
    }
}

/// What the limit asks of the receiver.
fn limit(statement: &Statement, style: Style) -> String {
    match &statement.limit {
        Some(Limit::MaxError(error)) if *error.value() == 0 => {
            format!(
                ", for a receiver that may decline but is never wrong{DECLINED}{}",
                even_if_idle(statement, "get a wrong answer")
            )
        }
        Some(Limit::MaxError(error)) => {
            format!(
                ", for a receiver that may decline and is wrong in a share of at most {} of all shots{DECLINED}",
                style.number(error)
            )
        }
        Some(Limit::Inconclusive(share)) => format!(
            ", for a receiver that declines in a share of at least {} of all shots{DECLINED}",
            style.number(share)
        ),
        Some(Limit::FalseAlarm(_)) | None => String::new(),
    }
}

/// What P is the chance of, in the detection of the second of two labels.
fn detection(problem: &Problem, rate: &Fraction, style: Style) -> String {
    let statement = problem.statement();
    let name = |place: usize| match &statement.labels {
        Some(words) => {
            let names = Labels::new(Some(words), words.len())
                .map(|labels| labels.names)
                .unwrap_or_default();
            format!(
                "the label {}",
                names
                    .get(place)
                    .map(|name| style.label(name))
                    .unwrap_or_default()
            )
        }
        None => format!("the {} {}", ["first", "second"][place], sent(statement)),
    };
    let (first, second) = (name(0), name(1));
    let idle = if *rate.value() == 0 {
        even_if_idle(statement, "raise a false alarm")
    } else {
        String::new()
    };
    format!(
        "of naming {second} in one shot when that was sent, for a receiver that names it with a chance of at most {} when {first} was sent{idle}",
        style.number(rate)
    )
}

/// What P is.
fn optimum(problem: &Problem, style: Style) -> String {
    let (statement, p) = (problem.statement(), style.pick("P", "$P$"));
    let asked = if statement.labels.is_some() {
        "label"
    } else {
        sent(statement)
    };
    let of = match (&statement.task, &statement.limit) {
        (StatedTask::Rewards(rows), _) => {
            let table = style.rows(rows).map_or(IN_CERTIFICATE.into(), |rows| {
                format!("{rows}, a row for each {asked} and a column for each answer")
            });
            return format!("the best mean reward {p} in one shot, for the rewards {table},");
        }
        (_, Some(Limit::FalseAlarm(rate))) => detection(problem, rate, style),
        (StatedTask::Unambiguous, _) => {
            format!(
                "of identifying the {asked} unambiguously in one shot{}",
                even_if_idle(
                    statement,
                    if statement.labels.is_some() {
                        "get a wrong label"
                    } else {
                        "be mistaken for another"
                    }
                )
            )
        }
        (StatedTask::Exclude, _) => format!(
            "of naming in one shot a {asked} that was not sent{}",
            limit(statement, style)
        ),
        (StatedTask::MinError, _) => format!(
            "of guessing the {asked} in one shot{}",
            limit(statement, style)
        ),
    };
    // A clause that a comma has opened is closed by one.
    format!(
        "the best chance {p} {of}{}",
        if of.contains(',') { "," } else { "" }
    )
}

pub fn sentence(problem: &Problem, style: Style) -> String {
    let statement = problem.statement();
    let labels = statement
        .labels
        .as_ref()
        .map(|words| labels(words, style))
        .unwrap_or_default();
    let light = match statement.modes.are_sent_once() {
        true => String::new(),
        false => format!(
            ", in {}, and for {}",
            scenario(statement, style),
            probe(statement, style)
        ),
    };
    format!(
        "For {}, with {}{labels}{light}, {} satisfies",
        modes(problem, style),
        priors(statement, style),
        optimum(problem, style)
    )
}
