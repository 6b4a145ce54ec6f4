//! The best probe with an idler, with more sectors and columns until neither is missed.
//!
//! Each round solves a [`Cutoffs`], in which the numbers of lost photons that have no sector earn the ceiling. That
//! gives a [`Round`], which knows what the layout lacks. The search then moves to a larger layout, or ends.

use super::Idler;
use super::layout::{grid, is_slow, most_columns, program, work};
use super::scan::{Scan, scan};
use crate::method::core::Outlet;
use crate::method::ending::Ending;
use crate::method::proofs::{Proofs, line, lower, rational, saturated, upper};
use crate::program::Program;
use crate::setting::Case;
use crate::space::{Solution, Space};
use crate::{Error, budget};
use modecert_linalg::Real;
use modecert_model::certificate::{LowerProof, LowerRule, UpperRule};
use rug::Rational;
use std::collections::BTreeSet;
use std::marker::PhantomData;

/// The most times that the layout grows. Sectors grow by half, so only a creeping search for columns gets this far.
const ENLARGEMENTS: usize = 30;
/// The most multiplications in one step of the solver, which then takes about a second.
const WORK: usize = 1_500_000_000;
/// The same work from which the last round is offered before the next is solved, and the ratio from one offer to the next.
const FIRST_OFFER: usize = 20_000_000;
const OFFER_RATIO: usize = 4;
/// What a sector adds to that work, however small it is.
const SECTOR_WORK: usize = 200_000;
/// The first layout is for a mean of at most this, since a brighter probe often reaches the ceiling with less.
const FIRST_MEAN: f64 = 20.0;
/// The first sectors cover this many standard deviations of a Poisson probe, and as many photons for a faint one.
const FIRST_DEVIATIONS: f64 = 6.0;
/// The sectors that the first layout has however small the loss is.
const FEWEST_SECTORS: u64 = 4;
/// The sectors that are added on top of half as many again, so that a small layout also grows briskly.
const EXTRA_SECTORS: u64 = 2;
/// So many sectors, which leave less than this to further ones, grow by only a quarter.
const MANY_SECTORS: u64 = 60;
const LITTLE_UNEARNED: f64 = 1e-3;
/// The columns past the last sector and the mean that arrives. Without them, that sector would hold only vacuum.
const EXTRA_COLUMNS: u64 = 8;
/// With slow overlaps, the columns reach this many standard deviations past the last sector,
const LAST_DEVIATIONS: f64 = 4.0;
/// or at first as far as it takes the fastest overlap to turn by this.
const SLOW_RADIANS: f64 = 8.0;
/// Missed numbers lengthen the run only up to this turn. One that lies further out mostly shows that a witness is larger
/// than it need be, and a column of its own curbs that.
const FAR_RADIANS: f64 = 32.0;

/// What stays the same in every round.
struct Growth<'a, T, S> {
    space: &'a S,
    /// The heaviest loss of any mode.
    loss: Rational,
    case: &'a Case,
    nbar: Rational,
    /// How far the unbroken run of columns reaches past the last sector.
    beyond: u64,
    floats: PhantomData<T>,
}

/// A choice of sectors and columns.
struct Cutoffs<T: Real, S: Space<T>> {
    sectors: u64,
    photons: BTreeSet<u64>,
    program: Program<T, S::Gram>,
}

/// A layout that is solved.
struct Round<T: Real, S: Space<T>> {
    layout: Cutoffs<T, S>,
    solution: Solution<T, S::Dual>,
    /// What the probe is credited with for the losses that have no sector.
    unearned: T,
    lacks_sectors: bool,
    /// Absent at the ceiling, where the flat line is the bound and only the probe can still be missing.
    scan: Option<Scan>,
    /// The proof for a probe that does without that credit, once one has been sought.
    realised: Option<LowerProof>,
}

impl<T: Real, S: Space<T>> Round<T, S> {
    fn missed_photons(&self) -> &[u64] {
        self.scan.as_ref().map_or(&[], |scan| &scan.better)
    }

    /// How the search ends if nothing is lacking.
    fn completion(&self) -> Option<Ending> {
        let is_complete = !self.lacks_sectors && self.missed_photons().is_empty();
        is_complete.then_some(match &self.scan {
            None => Ending::Saturated,
            Some(scan) if scan.closed => Ending::NothingMissed,
            Some(_) => Ending::PastHorizon,
        })
    }

    /// Near the ceiling, weight drifts to columns that lose too many photons, though a probe can do without them.
    fn may_have_drifted(&self, gap: T) -> bool {
        self.scan.is_none()
            || (self.missed_photons().is_empty() && self.unearned * self.unearned < gap)
    }
}

pub fn solve<T: Real, S: Space<T>>(
    space: &S,
    case: &Case,
    idler: &Idler,
    outlet: Outlet,
) -> Result<Proofs, Error> {
    let ([least, eta], nbar) = (case.extremes(), case.nbar());
    let mean = nbar.to_f64().min(FIRST_MEAN);
    let growth = Growth {
        space,
        loss: Rational::from(1 - least),
        case,
        nbar,
        beyond: EXTRA_COLUMNS + (mean * eta.to_f64()) as u64,
        floats: PhantomData,
    };
    let mut layout = growth.first_layout(mean, idler.first_sectors);
    let (mut number, mut next_offer) = (0, FIRST_OFFER);
    let (round, ending) = loop {
        number += 1;
        let mut round = growth.solve(layout, number)?;
        if idler.is_outdone(&rational(round.solution.value())) {
            break (round, Ending::Outdone);
        }
        let next = growth.enlarge(&round, number);
        if round.lacks_sectors && (next.is_err() || round.may_have_drifted(space.accuracy().gap()))
        {
            growth.realise(&mut round)?;
        }
        match (round.completion(), next) {
            (Some(ending), _) | (None, Err(ending)) => break (round, ending),
            (None, Ok(larger)) => layout = larger,
        }
        let upcoming = work(space, &layout.program) + layout.sectors as usize * SECTOR_WORK;
        if upcoming > next_offer {
            next_offer = upcoming * OFFER_RATIO;
            if (outlet.offer)(growth.finish(&round, Ending::OutOfWork)) {
                break (round, Ending::Closed);
            }
        } else {
            (outlet.save)(&|| growth.finish(&round, Ending::OutOfWork));
        }
    };
    log::info!("idler stopped in round {number}: {ending}");
    Ok(growth.finish(&round, ending))
}

impl<T: Real, S: Space<T>> Growth<'_, T, S> {
    /// The run of columns that so many sectors need. With slow overlaps it is lengthened to `reach`, but not past the numbers
    /// that fill the last sector.
    fn run(&self, sectors: u64, reach: u64) -> BTreeSet<u64> {
        let least = sectors + self.beyond;
        if !is_slow(self.space) {
            return (0..=least).collect();
        }
        let loss = self.loss.to_f64();
        let filling =
            (sectors as f64 + LAST_DEVIATIONS * (sectors as f64 * (1.0 - loss)).sqrt()) / loss;
        let wanted = reach
            .max(2 * self.nbar.to_f64() as u64)
            .max(self.turning_by(SLOW_RADIANS));
        let last = wanted.min(filling as u64).max(least);
        grid(self.space, 1.0 - loss, last)
            .take(most_columns::<T>() + 1)
            .collect()
    }

    /// The photons that turn the fastest overlap by so much.
    fn turning_by(&self, radians: f64) -> u64 {
        (radians / self.space.pace()) as u64
    }

    fn layout(&self, sectors: u64, photons: BTreeSet<u64>) -> Cutoffs<T, S> {
        let program = program(self.space, self.case, sectors, &photons);
        Cutoffs {
            sectors,
            photons,
            program,
        }
    }

    fn first_layout(&self, mean: f64, least: u64) -> Cutoffs<T, S> {
        let sent = mean + FIRST_DEVIATIONS * mean.sqrt() + FIRST_DEVIATIONS;
        let sectors = (sent * self.loss.to_f64().sqrt()) as u64 + FEWEST_SECTORS;
        let sectors = sectors.max(least);
        self.layout(sectors, self.run(sectors, 0))
    }

    fn solve(&self, layout: Cutoffs<T, S>, number: usize) -> Result<Round<T, S>, Error> {
        let (space, accuracy) = (self.space, self.space.accuracy());
        let solution = space.solve(&layout.program)?;
        let columns = layout.program.columns.iter().zip(&solution.weights);
        let unearned: T = columns.map(|(column, &p)| column.bonus * p).sum();
        log::info!(
            "idler round {number}: {} sectors and {} photon numbers earn {:.12}, and leave {:.2e} to further sectors",
            layout.sectors,
            layout.photons.len(),
            solution.value().to_f64(),
            unearned.to_f64(),
        );
        let is_saturated =
            solution.value() + unearned >= space.ceiling() - accuracy.share(budget::SATURATION);
        let scan = (!is_saturated).then(|| {
            let level = solution.intercept(&layout.program);
            scan(space, &self.loss, &solution, level, &layout.photons)
        });
        Ok(Round {
            layout,
            solution,
            unearned,
            lacks_sectors: unearned > accuracy.share(budget::UNEARNED),
            scan,
            realised: None,
        })
    }

    /// The layout that has what this round lacks, or why there is none.
    fn enlarge(&self, round: &Round<T, S>, number: usize) -> Result<Cutoffs<T, S>, Ending> {
        if let Some(ending) = round.completion() {
            return Err(ending);
        }
        let (mut sectors, mut photons) = (round.layout.sectors, round.layout.photons.clone());
        if round.lacks_sectors {
            let most = (most_columns::<T>() as u64 - EXTRA_COLUMNS).saturating_sub(self.beyond);
            let is_near_end = sectors > MANY_SECTORS && round.unearned < T::of(LITTLE_UNEARNED);
            let wanted = sectors + EXTRA_SECTORS + sectors / if is_near_end { 4 } else { 2 };
            sectors = if sectors < most && !is_slow(self.space) {
                wanted.min(most)
            } else {
                wanted
            };
        }
        photons.extend(round.missed_photons());
        if number > ENLARGEMENTS {
            return Err(Ending::OutOfRounds);
        }
        // The run goes twice as far as any number has been missed. If that is too much, those numbers stand alone.
        let reach = photons
            .last()
            .map_or(0, |&m| 2 * m)
            .min(self.turning_by(FAR_RADIANS));
        let with_run = |reach| self.afford(sectors, &photons | &self.run(sectors, reach));
        let mut larger = match with_run(reach) {
            Err(_) if is_slow(self.space) => with_run(0),
            layout => layout,
        }?;
        larger.program.earlier = round.layout.program.as_earlier(&round.solution.weights);
        Ok(larger)
    }

    /// This layout, unless it passes a limit.
    fn afford(&self, sectors: u64, photons: BTreeSet<u64>) -> Result<Cutoffs<T, S>, Ending> {
        if photons.len() > most_columns::<T>() {
            return Err(Ending::OutOfColumns);
        }
        let layout = self.layout(sectors, photons);
        match work(self.space, &layout.program) > WORK {
            true => Err(Ending::OutOfWork),
            false => Ok(layout),
        }
    }

    /// Solves again without the columns that live on credit. If that costs little, no sector is lacking after all.
    fn realise(&self, round: &mut Round<T, S>) -> Result<(), Error> {
        let (space, accuracy) = (self.space, self.space.accuracy());
        let columns = round.layout.program.columns.iter();
        let kept = columns
            .filter(|column| column.bonus < accuracy.gap())
            .map(|column| column.costs[0])
            .collect();
        let real = program(space, self.case, round.layout.sectors, &kept);
        let reached = space.solve(&real)?;
        let shortfall = round.solution.value() + round.unearned - reached.value();
        round.lacks_sectors = shortfall > accuracy.share(budget::REALISATION);
        round.realised = Some(self.strategies(&real, &reached));
        Ok(())
    }

    fn strategies(
        &self,
        program: &Program<T, S::Gram>,
        solution: &Solution<T, S::Dual>,
    ) -> LowerProof {
        let accuracy = self.space.accuracy();
        let limits = std::slice::from_ref(&self.nbar);
        let probe = accuracy.probe(&program.costs(), &solution.weights, limits);
        let worthwhile = (0..)
            .zip(&solution.answers)
            .filter(|(_, answer)| answer.value > accuracy.share(budget::NEGLIGIBLE_LOSS_SECTOR))
            .map(|(lost, answer)| (lost, answer.strategy.clone()));
        lower(self.space, probe, LowerRule::Idler(worthwhile.collect()))
    }

    fn finish(&self, round: &Round<T, S>, ending: Ending) -> Proofs {
        let Round {
            layout,
            solution,
            scan,
            realised,
            unearned,
            ..
        } = round;
        let strategies = realised
            .clone()
            .unwrap_or_else(|| self.strategies(&layout.program, solution));
        let witnesses = match scan {
            None => saturated(self.space, 1, UpperRule::Idler(Vec::new())),
            Some(scan) => {
                let line = line(self.space, &solution.slopes, vec![0, scan.cutoff]);
                let witnesses = solution.answers.iter().map(|answer| answer.witness.clone());
                upper(self.space, line, UpperRule::Idler(witnesses.collect()))
            }
        };
        Proofs {
            is_truncated: !matches!(ending, Ending::Saturated | Ending::NothingMissed),
            ..Proofs::new(strategies, witnesses, solution.value() + *unearned)
        }
    }
}
