//! From two proofs to a verdict. Only this module can construct a proved bound.

use crate::budget::{Budget, Pace, allowance, within};
use crate::rejection::{Rejection, Result, require};
use crate::validity::{ValidProblem, Validity};
use crate::{basis, cost, lower, upper};
use modecert_model::certificate::{Claim, LowerProof, Proof, UpperProof};
use modecert_model::{Certificate, Fraction, Interval, Light, Problem, Setting, limits};
use rug::ops::Pow;
use rug::{Integer, Rational};
use std::panic::resume_unwind;

/// A claim is written this share of its last place clear of what is proved, for checkers that round
/// differently.
const CLEARANCE: (u32, u32) = (1, 100);
/// What the dimensions may add to the allowance, for each byte. A family such as `psk:512` states its size for free, but a
/// proof that needs the work has matrices of that size, and stays far below this.
const MOST_PER_BYTE: u64 = 10_000;
/// The decimals of a bound in a rejection.
const SHOWN_PLACES: u32 = 15;

/// One side of a proof that has passed, with the bound that it gives.
#[derive(Clone, Debug)]
pub struct Proved<'p, P> {
    problem: &'p ValidProblem,
    proof: P,
    bound: Rational,
    sectors: Vec<(u64, Interval)>,
    work: u64,
}

impl<P> Proved<'_, P> {
    /// The bound on the optimum.
    pub fn bound(&self) -> &Rational {
        &self.bound
    }
}

/// Proved bounds on what exactly this many received photons earn.
#[derive(Clone, Debug, PartialEq)]
pub struct FockValue {
    /// The photon number.
    pub photons: u64,
    /// The lower bound.
    pub lower: Rational,
    /// The upper bound.
    pub upper: Rational,
}

/// A certificate whose claim is proved.
#[derive(Clone, Debug)]
pub struct Verdict {
    certificate: Certificate,
    validity: Validity,
    fock: Vec<FockValue>,
}

impl Verdict {
    /// The certificate.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// Whether the claim rests on the assumption that the modes exist.
    pub fn validity(&self) -> Validity {
        self.validity
    }

    /// In the source scenario, the photon numbers whose value is proved on both sides.
    pub fn fock_values(&self) -> &[FockValue] {
        &self.fock
    }
}

/// Decides the certificate in `file`.
pub fn verify(file: &[u8]) -> Result<Verdict> {
    let certificate = Certificate::from_json(file)?;
    let (allowance, is_sized) = (
        allowance_of(&certificate, file.len()),
        certificate.is_sized(),
    );
    let Certificate {
        problem,
        claim,
        proof,
        ..
    } = certificate;
    let problem = &ValidProblem::new(problem)?;
    let (lower, upper) = std::thread::scope(|scope| {
        let lower = scope.spawn(|| check_lower(problem, proof.lower, allowance, |_| ()));
        let upper = check_upper(problem, proof.upper, None, allowance, |_| ());
        (
            lower.join().unwrap_or_else(|panic| resume_unwind(panic)),
            upper,
        )
    });
    let mut verdict = decide(lower?, upper?, claim)?;
    if is_sized {
        verdict.certificate.make_sized();
    }
    Ok(verdict)
}

/// The work that each side of a certificate of so many bytes may take.
fn allowance_of(certificate: &Certificate, bytes: usize) -> u64 {
    let most = if certificate.is_sized() {
        MOST_PER_BYTE * bytes as u64
    } else {
        0
    };
    allowance(bytes)
        + cost::for_dimensions(&certificate.problem).min(most)
        + for_devices(&certificate.problem)
}

fn for_devices(problem: &Problem) -> u64 {
    problem
        .statement()
        .modes
        .devices()
        .map_or(0, |_| cost::FOR_DEVICES)
}

/// The most that any certificate about a problem may take.
fn greatest_allowance(problem: &ValidProblem) -> u64 {
    allowance(limits::FILE_BYTES) + cost::for_dimensions(problem) + for_devices(problem)
}

/// Checks the proof of a lower bound.
pub fn prove_lower(problem: &ValidProblem, proof: LowerProof) -> Result<Proved<'_, LowerProof>> {
    prove_lower_paced(problem, proof, |_| ())
}

/// The same, for a caller that may run out of time.
pub fn prove_lower_paced(
    problem: &ValidProblem,
    proof: LowerProof,
    pace: Pace,
) -> Result<Proved<'_, LowerProof>> {
    check_lower(problem, proof, greatest_allowance(problem), pace)
}

/// Checks the proof of an upper bound, after moving its line to the lowest intercept of `places` decimals.
pub fn prove_upper(
    problem: &ValidProblem,
    proof: UpperProof,
    places: u32,
) -> Result<Proved<'_, UpperProof>> {
    prove_upper_paced(problem, proof, places, |_| ())
}

/// The same, for a caller that may run out of time.
pub fn prove_upper_paced(
    problem: &ValidProblem,
    proof: UpperProof,
    places: u32,
    pace: Pace,
) -> Result<Proved<'_, UpperProof>> {
    check_upper(
        problem,
        proof,
        Some(places),
        greatest_allowance(problem),
        pace,
    )
}

/// The verdict on the strongest claim of `places` decimals, and the file on which [`verify`] repeats it.
pub fn certify(
    lower: &Proved<LowerProof>,
    upper: &Proved<UpperProof>,
    places: u32,
) -> Result<(Verdict, String)> {
    require(
        std::ptr::eq(lower.problem, upper.problem),
        Rejection::Malformed("the sides are for two problems"),
    )?;
    let one = Integer::from(10).pow(places);
    let claim = Claim {
        lower: Fraction::decimal(
            (-above(&-lower.bound.clone(), places)).max(Integer::new()),
            places,
        ),
        upper: Fraction::decimal(above(&upper.bound, places).min(one), places),
    };
    let work = lower.work.max(upper.work);
    let mut verdict = decide(lower.clone(), upper.clone(), claim)?;
    let mut file = verdict.certificate.to_json();
    if work > allowance_of(&verdict.certificate, file.len()) {
        verdict.certificate.make_sized();
        file = verdict.certificate.to_json();
    }
    Certificate::within_limits(file.as_bytes())?;
    let longest_number = file
        .as_bytes()
        .split(|byte| matches!(byte, b'"' | b' '))
        .map(<[u8]>::len)
        .max()
        .unwrap_or(0);
    limits::at_most(
        "the characters in a number",
        longest_number,
        limits::NUMBER_LENGTH,
    )?;
    within(work, allowance_of(&verdict.certificate, file.len()))?;
    Ok((verdict, file))
}

/// The units of 10^−places just above a value, with its clearance.
fn above(value: &Rational, places: u32) -> Integer {
    (value.clone() * Integer::from(10).pow(places) + Rational::from(CLEARANCE))
        .ceil()
        .into_numer_denom()
        .0
}

fn budget(precision: u32, allowance: u64) -> Result<Budget> {
    limits::at_most("the precision", precision, limits::PRECISION)?;
    require(
        precision >= limits::LEAST_PRECISION,
        Rejection::Malformed("the precision must be at least 128 bits"),
    )?;
    Ok(Budget::new(allowance, precision))
}

fn check_lower(
    problem: &ValidProblem,
    proof: LowerProof,
    allowance: u64,
    pace: Pace,
) -> Result<Proved<'_, LowerProof>> {
    let budget = budget(proof.precision, allowance)?.paced(pace);
    let lower::Outcome { score, sectors } = basis::lower(problem, &proof, &budget)?;
    // Lemma 19: the strategies of all sectors together keep to the limit.
    if let Some(limit) = limit(problem) {
        require(score.cost.hi() <= limit, Rejection::OverLimit)?;
    }
    let bound = score.value.ends().0.max(Rational::new());
    Ok(Proved {
        problem,
        proof,
        bound,
        sectors,
        work: budget.spent(),
    })
}

/// b, in a game that has a limit.
fn limit(problem: &ValidProblem) -> Option<&Rational> {
    problem.game()?.budget.as_ref()
}

fn check_upper(
    problem: &ValidProblem,
    mut proof: UpperProof,
    places: Option<u32>,
    allowance: u64,
    pace: Pace,
) -> Result<Proved<'_, UpperProof>> {
    let budget = budget(proof.precision, allowance)?.paced(pace);
    require(
        proof.multiplier.is_some() == limit(problem).is_some(),
        Rejection::Malformed("a multiplier goes with a limit, and only with one"),
    )?;
    let price = proof
        .multiplier
        .as_ref()
        .map_or(Rational::ZERO, Fraction::value);
    require(*price >= 0, Rejection::Negative("the multiplier"))?;
    let (
        upper::Outcome {
            value,
            binding,
            sectors,
        },
        offset,
    ) = basis::upper(problem, &proof, price, &budget)?;

    let mut bound = value.ends().1 - offset;
    if let (Some(line), Light::Best(nbar)) = (&mut proof.line, problem.light()) {
        if let Some(places) = places {
            line.intercept = Fraction::decimal(above(&bound, places), places);
        }
        // Lemma 8: the line lies above every earning, so its value at the mean photon numbers is a bound.
        require(
            *line.intercept.value() >= bound,
            Rejection::LineTooLow(binding),
        )?;
        bound = line.slope.value().clone() * nbar + line.intercept.value();
        if let (Some(slope), Setting::Reference(limit)) = (&line.reference_slope, problem.setting())
        {
            bound += slope.value().clone() * limit;
        }
    }
    Ok(Proved {
        problem,
        proof,
        bound: bound.min(1.into()),
        sectors,
        work: budget.spent(),
    })
}

fn decide(lower: Proved<LowerProof>, upper: Proved<UpperProof>, claim: Claim) -> Result<Verdict> {
    // No sound pair of proofs crosses. These tests stand even if some rule were wrong.
    let crossed = |lower: String, upper: String| Rejection::Crossed { lower, upper };
    require(
        lower.bound <= upper.bound,
        crossed(about(&lower.bound), about(&upper.bound)),
    )?;
    require(
        claim.lower.value() <= claim.upper.value(),
        crossed(claim.lower.to_string(), claim.upper.to_string()),
    )?;
    require(
        *claim.lower.value() <= lower.bound,
        too_strong("lower", &claim.lower, &lower.bound),
    )?;
    require(
        *claim.upper.value() >= upper.bound,
        too_strong("upper", &claim.upper, &upper.bound),
    )?;
    let problem = lower.problem;
    // Under a limit the sectors share a budget, so a single one has no value of its own.
    let fock = match limit(problem) {
        Some(_) => Vec::new(),
        None => fock_values(&lower.sectors, &upper.sectors),
    };
    let proof = Proof {
        lower: lower.proof,
        upper: upper.proof,
    };
    Ok(Verdict {
        certificate: Certificate::new((**problem).clone(), claim, proof),
        validity: problem.validity(),
        fock,
    })
}

fn too_strong(side: &'static str, claimed: &Fraction, proved: &Rational) -> Rejection {
    Rejection::ClaimTooStrong {
        side,
        claimed: claimed.to_string(),
        proved: about(proved),
    }
}

/// A bound as a rejection shows it.
fn about(bound: &Rational) -> String {
    let units = (bound.clone() * Integer::from(10).pow(SHOWN_PLACES)).round();
    format!(
        "about {}",
        Fraction::decimal(units.into_numer_denom().0, SHOWN_PLACES)
    )
}

/// The photon numbers that are sectors of both sides. Each list rises.
fn fock_values(lower: &[(u64, Interval)], upper: &[(u64, Interval)]) -> Vec<FockValue> {
    let value = |(photons, low): &(u64, Interval)| {
        let place = upper.binary_search_by_key(photons, |(n, _)| *n).ok()?;
        Some(FockValue {
            photons: *photons,
            lower: low.ends().0.max(Rational::new()),
            upper: upper[place].1.ends().1.min(1.into()),
        })
    };
    lower.iter().filter_map(value).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No rule gives such bounds, so they are set by hand. A claim between them passes every other test.
    #[test]
    fn proofs_that_cross_establish_nothing() {
        let page = include_str!("../../../docs/format.md");
        let example = page.split("```").nth(1).unwrap().trim_start_matches("json");
        let Certificate {
            problem,
            proof,
            mut claim,
            ..
        } = Certificate::from_json(example.as_bytes()).unwrap();
        let problem = ValidProblem::new(problem).unwrap();
        let mut lower = prove_lower(&problem, proof.lower).unwrap();
        let upper = prove_upper(&problem, proof.upper, 9).unwrap();
        lower.bound = Rational::from((3, 4));
        claim.lower = claim.upper.clone();
        assert!(matches!(
            decide(lower, upper, claim),
            Err(Rejection::Crossed { .. })
        ));
    }
}
