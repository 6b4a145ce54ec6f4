//! A game with a limit, around any core.
//!
//! Two solves take turns. The core bounds the game from above at one price of its
//! costs, and names the photon numbers that are worth sending at that price. One program over all
//! that have been named then keeps to the limit exactly, which gives the lower bound and the next price.

use super::core::{Core, Outlet};
use super::proofs::{Proofs, lower, rational, upper};
use crate::budget;
use crate::error::Error;
use crate::setting::{self, Arrivals, Case, Overflow, Sorting, strategies};
use crate::space::Space;
use crate::space::game::GameSpace;
use modecert_linalg::Real;
use modecert_model::Fraction;
use modecert_model::certificate::{LowerProof, LowerRule, Strategy, UpperProof, UpperRule};
use rug::Rational;
use std::collections::BTreeSet;

/// The most turns. Each names new photon numbers, and two or three are usual.
const ROUNDS: usize = 12;

/// A strategy that keeps to the limit.
struct Kept {
    proof: LowerProof,
    value: Rational,
    /// What a little more budget would earn, for each unit.
    price: Fraction,
    /// The bound at that price, if the solve has given one that covers all that may be sent.
    upper: Option<UpperProof>,
}

/// Solves a case under the limit of the space's game, starting at a `price`. What the core has on the way goes to
/// `witnesses`, since its strategies pass the limit.
pub fn solve<T: Real, W: Real>(
    space: &mut GameSpace<T, W>,
    core: &impl Core,
    case: &Case,
    price: Fraction,
    [outlet, witnesses]: [Outlet; 2],
) -> Result<Proofs, Error> {
    let tolerance = rational::<T>(space.accuracy().share(budget::LIMIT_GAP));
    // One Gram matrix needs nothing to be named, so its price is found at once.
    let (mut named, mut best) = if case.has_one_gram() {
        (Named::new(Sorting::Nothing), None)
    } else {
        let first = relax(space, core, case, price, witnesses)?;
        let mut named = Named::new(Sorting::of(&first.lower.rule));
        named.absorb(&first.lower, space.accuracy().share(budget::UNNAMED_WEIGHT));
        (named, Some(first))
    };
    let mut kept = named.solve(space, case)?;
    if let Some(upper) = kept.upper.take() {
        return Ok(Proofs {
            lower: kept.proof,
            upper,
            value: kept.value,
            is_truncated: false,
        });
    }
    let (mut price, mut round) = (kept.price.clone(), 0);
    let paired = |relaxed: &Proofs, kept: &Kept| Proofs {
        lower: kept.proof.clone(),
        value: kept.value.clone(),
        ..relaxed.clone()
    };
    let is_closed =
        |relaxed: &Proofs, kept: &Kept| Rational::from(&relaxed.value - &kept.value) <= tolerance;
    loop {
        round += 1;
        if let Some(best) = &best {
            if is_closed(best, &kept) || round > ROUNDS {
                return Ok(paired(best, &kept));
            }
            (outlet.save)(&|| paired(best, &kept));
        }
        let relaxed = relax(space, core, case, price.clone(), witnesses)?;
        let has_grown = named.absorb(
            &relaxed.lower,
            space.accuracy().share(budget::UNNAMED_WEIGHT),
        );
        let lowest = best
            .take()
            .filter(|best| best.value <= relaxed.value)
            .unwrap_or(relaxed);
        log::info!(
            "limit: round {round} at the price {price} leaves the gap {:.2e}",
            Rational::from(&lowest.value - &kept.value).to_f64()
        );
        if is_closed(&lowest, &kept) || !has_grown {
            return Ok(paired(&lowest, &kept));
        }
        let next = named.solve(space, case)?;
        (best, price) = (Some(lowest), next.price.clone());
        if next.value > kept.value {
            kept = next;
        }
    }
}

/// Solves the game with no limit in which the costs have this price. Its value, Σ (W − λC)·p + λb, is a bound from above.
fn relax<T: Real, W: Real>(
    space: &mut GameSpace<T, W>,
    core: &impl Core,
    case: &Case,
    price: Fraction,
    outlet: Outlet,
) -> Result<Proofs, Error> {
    space.set_price(price.value());
    let unspent = Rational::from(price.value() * space.budget().unwrap_or(Rational::ZERO));
    let priced = |mut proofs: Proofs| {
        proofs.upper.multiplier = Some(price.clone());
        proofs.value += &unspent;
        proofs
    };
    let priced_outlet = Outlet {
        offer: &|proofs| (outlet.offer)(priced(proofs)),
        save: &|proofs| (outlet.save)(&|| priced(proofs())),
    };
    core.solve(&*space, case, priced_outlet).map(priced)
}

/// The photon numbers and the sectors that have been named so far.
struct Named {
    sorting: Sorting,
    /// Photons in the signal and in the reference.
    columns: BTreeSet<[u64; 2]>,
    sectors: BTreeSet<u64>,
}

impl Named {
    fn new(sorting: Sorting) -> Self {
        Self {
            sorting,
            columns: BTreeSet::from([[0, 0]]),
            sectors: BTreeSet::from([0]),
        }
    }

    /// Takes in what a proof uses, down to weights of this size, and says if anything was new.
    fn absorb(&mut self, proof: &LowerProof, least_weight: f64) -> bool {
        let before = (self.columns.len(), self.sectors.len(), self.sorting);
        let used = proof
            .probe
            .iter()
            .filter(|w| *w.weight.value() > least_weight);
        self.columns
            .extend(used.map(|w| [w.photons, w.reference.unwrap_or(0)]));
        match (&mut self.sorting, Sorting::of(&proof.rule)) {
            (Sorting::Received { depth }, Sorting::Received { depth: other }) => {
                *depth = other.max(*depth)
            }
            // A total that earns nothing at this price may still be the best use of the budget.
            (Sorting::Total, _) => self.sectors.extend(self.columns.iter().map(|[n, r]| n + r)),
            (Sorting::Nothing | Sorting::Received { .. } | Sorting::Lost | Sorting::Counted, _) => {
            }
        }
        self.sectors.extend(
            strategies(&proof.rule)
                .into_iter()
                .map(|(sector, _)| sector),
        );
        before != (self.columns.len(), self.sectors.len(), self.sorting)
    }

    /// The best strategies on these photon numbers and sectors.
    fn solve<T: Real, W: Real>(&self, space: &GameSpace<T, W>, case: &Case) -> Result<Kept, Error> {
        let (accuracy, sectors) = (
            space.accuracy(),
            Vec::from_iter(self.sectors.iter().copied()),
        );
        let floor = accuracy.margin::<T>() * accuracy.margin();
        let arrivals = Arrivals {
            case,
            sorting: self.sorting,
            sectors: &sectors,
            floor,
        };
        let (program, numbers) = setting::program(
            space,
            &arrivals,
            self.columns.iter().copied(),
            Overflow::Wasted,
        );
        let costs = program.costs();
        let limited =
            space.solve_limited(program, matches!(self.sorting, Sorting::Received { .. }))?;
        let probe = match case.is_free() {
            true => accuracy.probe(&costs, &limited.weights, &case.energy_limits()),
            false => Vec::new(),
        };
        let mut sectors: Vec<(u64, Strategy)> =
            numbers.into_iter().zip(limited.strategies).collect();
        let rule = match self.sorting {
            Sorting::Nothing => LowerRule::Channel(sectors.swap_remove(0).1),
            Sorting::Received { depth } => LowerRule::Source { sectors, depth },
            Sorting::Lost => LowerRule::Idler(sectors),
            Sorting::Counted => LowerRule::Counted(sectors),
            Sorting::Total => LowerRule::Reference(sectors),
        };
        let is_whole = self.sorting == Sorting::Nothing && !case.is_free();
        let priced = |(witness, price)| UpperProof {
            multiplier: Some(price),
            ..upper(space, None, UpperRule::Channel(witness))
        };
        Ok(Kept {
            upper: limited.witness.filter(|_| is_whole).map(priced),
            proof: lower(space, probe, rule),
            value: rational(limited.value),
            price: accuracy.decimal(limited.price),
        })
    }
}
