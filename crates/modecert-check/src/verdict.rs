//! From two proofs to a verdict. Only this module can construct a proved bound.

use crate::budget::{Budget, allowance, within};
use crate::dense::Dense;
use crate::rejection::{Rejection, Result, require};
use crate::spectrum::Spectrum;
use crate::validity::{Validity, check_modes};
use crate::{lower, mixed, upper};
use modecert_model::certificate::{
    Basis, Claim, LowerProof, LowerRule, Proof, UpperProof, UpperRule,
};
use modecert_model::{Certificate, Fraction, Interval, Light, Problem, Setting, limits};
use rug::ops::Pow;
use rug::{Integer, Rational};

/// One side of a proof that has passed, with the bound that it gives.
#[derive(Clone, Debug)]
pub struct Proved<'p, P> {
    problem: &'p Problem,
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
    let (problem, proof, allowance) = (
        &certificate.problem,
        &certificate.proof,
        allowance(file.len()),
    );
    let validity = check_modes(problem)?;
    let (lower, upper) = std::thread::scope(|scope| {
        let lower = scope.spawn(|| check_lower(problem, proof.lower.clone(), allowance));
        let upper = check_upper(problem, proof.upper.clone(), None, allowance);
        (
            lower
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            upper,
        )
    });
    decide(validity, lower?, upper?, certificate.claim.clone())
}

/// Checks the proof of a lower bound.
pub fn prove_lower(problem: &Problem, proof: LowerProof) -> Result<Proved<'_, LowerProof>> {
    check_lower(problem, proof, allowance(limits::FILE_BYTES))
}

/// Checks the proof of an upper bound, after moving its line to the lowest intercept of `places` decimals.
pub fn prove_upper(
    problem: &Problem,
    proof: UpperProof,
    places: u32,
) -> Result<Proved<'_, UpperProof>> {
    check_upper(problem, proof, Some(places), allowance(limits::FILE_BYTES))
}

/// The verdict on the strongest claim of `places` decimals, and the file on which [`verify`] repeats it.
pub fn certify(
    lower: Proved<LowerProof>,
    upper: Proved<UpperProof>,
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
    let verdict = decide(check_modes(lower.problem)?, lower, upper, claim)?;
    let file = verdict.certificate.to_json();
    Certificate::within_limits(file.as_bytes())?;
    within(work, allowance(file.len()))?;
    Ok((verdict, file))
}

/// The units of 10^−places just above a value, with a margin for checkers that round differently.
fn above(value: &Rational, places: u32) -> Integer {
    (value.clone() * Integer::from(10).pow(places) + Rational::from((1, 100)))
        .ceil()
        .into_numer_denom()
        .0
}

fn budget(precision: u32, allowance: u64) -> Result<Budget> {
    limits::at_most("the precision", precision, limits::PRECISION)?;
    require(
        precision >= 128,
        Rejection::Malformed("the precision must be at least 128 bits"),
    )?;
    Ok(Budget::new(allowance, precision))
}

fn check_lower(
    problem: &Problem,
    proof: LowerProof,
    allowance: u64,
) -> Result<Proved<'_, LowerProof>> {
    let budget = budget(proof.precision, allowance)?;
    let counts_photons = matches!(proof.rule, LowerRule::Source { .. });
    let lower::Outcome { value, sectors } = match &proof.basis {
        Basis::Eigenspaces => lower::evaluate(&Spectrum::new(problem, &budget)?, problem, &proof)?,
        Basis::Groups(groups) => match Dense::new(problem, groups, counts_photons, &budget)? {
            space if matches!(proof.rule, LowerRule::Mixed { .. }) => lower::Outcome {
                value: mixed::evaluate(&space, problem, &proof)?,
                sectors: Vec::new(),
            },
            space => lower::evaluate(&space, problem, &proof)?,
        },
    };
    Ok(Proved {
        problem,
        proof,
        bound: value.ends().0.max(Rational::new()),
        sectors,
        work: budget.spent(),
    })
}

fn check_upper(
    problem: &Problem,
    mut proof: UpperProof,
    places: Option<u32>,
    allowance: u64,
) -> Result<Proved<'_, UpperProof>> {
    let budget = budget(proof.precision, allowance)?;
    let counts_photons = matches!(proof.rule, UpperRule::Source { .. });
    let upper::Outcome {
        value,
        binding,
        sectors,
    } = match &proof.basis {
        Basis::Eigenspaces => upper::evaluate(&Spectrum::new(problem, &budget)?, problem, &proof)?,
        Basis::Groups(groups) => upper::evaluate(
            &Dense::new(problem, groups, counts_photons, &budget)?,
            problem,
            &proof,
        )?,
    };
    let mut bound = value.ends().1;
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

fn decide(
    validity: Validity,
    lower: Proved<LowerProof>,
    upper: Proved<UpperProof>,
    claim: Claim,
) -> Result<Verdict> {
    let too_strong = |side, claimed: &Fraction, proved: &Rational| {
        let proved = Fraction::decimal(
            (proved.clone() * Integer::from(10).pow(15))
                .round()
                .into_numer_denom()
                .0,
            15,
        );
        Rejection::ClaimTooStrong {
            side,
            claimed: claimed.to_string(),
            proved: format!("about {proved}"),
        }
    };
    require(
        *claim.lower.value() <= lower.bound,
        too_strong("lower", &claim.lower, &lower.bound),
    )?;
    require(
        *claim.upper.value() >= upper.bound,
        too_strong("upper", &claim.upper, &upper.bound),
    )?;
    let fock = lower.sectors.iter().filter_map(|(photons, low)| {
        let (_, high) = &upper.sectors[upper
            .sectors
            .binary_search_by_key(photons, |(n, _)| *n)
            .ok()?];
        Some(FockValue {
            photons: *photons,
            lower: low.ends().0.max(Rational::new()),
            upper: high.ends().1.min(1.into()),
        })
    });
    let (fock, proof) = (
        fock.collect(),
        Proof {
            lower: lower.proof,
            upper: upper.proof,
        },
    );
    Ok(Verdict {
        certificate: Certificate::new(lower.problem.clone(), claim, proof),
        validity,
        fock,
    })
}
