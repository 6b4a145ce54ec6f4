//! Three or more answers, in doubles. With M_a = V_a V_a†, a step replaces [V_1 … V_A] by the polar factor of
//! [W_1 V_1 … W_A V_A]. That is the fixed point of Ježek, Řeháček and Fiurášek (Phys. Rev. A 65, 060301), here with
//! Nesterov's momentum and restarts.

use super::Solved;
use modecert_linalg::decompose::{Eigen, eigen, eigenvalues, polar_factor, svd};
use modecert_linalg::matrix::{Mat, beside, cholesky, combine, inner, product, scaled, shifted};
use modecert_linalg::{largest, map};
use num_complex::Complex64;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// An answer starts with twice its share of the dimensions, and so many columns more, but with no more than its rank.
const SPARE_COLUMNS: usize = 8;
/// The steps from one test of the gap to the next, where its fall so far suggests no number in between.
const FEWEST_STEPS: usize = 10;
const FIRST_STEPS: usize = 25;
const MOST_STEPS: usize = 100;
/// The gap has stalled if it does not halve in so many steps. Columns are then added, up to so many times.
const STALL: usize = 200;
const STALLS: usize = 5;
/// Where a test finds more than this share of the last gap, any missing columns are added at once.
const STUCK: f64 = 0.99;
/// The steps of all solves together are the cube of the dimension over this, which take as long as interior points would.
/// But they are never fewer than the second.
const CUBE_PER_STEP: usize = 50;
const LEAST_ALLOWANCE: usize = 2000;
/// A direction is missing if the answer has less than this of it, and it gains at least this share of the most that any does.
const MISSING: f64 = 0.01;
const LEAST_GAIN: f64 = 0.1;
/// The length at which it is added, and that below which a column is dropped.
const NEW_LENGTH: f64 = 0.1;
const DEAD_LENGTH: f64 = 1e-8;
/// Above this ratio of its extreme eigenvalues, B B† gives the polar factor of B to 12 digits, in half the time of an SVD.
const WELL_CONDITIONED: f64 = 1e-4;
/// The least share of the mean reward that is worth taking from all of them, and the halvings that find the largest.
const LEAST_COMMON: f64 = 0.05;
const HALVINGS: usize = 9;
/// The negative eigenvalues that roundoff explains, as a share of the trace.
const ROUNDOFF: f64 = 1e-14;
/// From this dimension on, the answers repay sharing them among the cores.
const PARALLEL_ORDER: usize = 48;

/// The vectors of each answer. They are kept, so that a nearby price can start from them.
pub struct FixedPoint {
    vectors: Vec<Mat<f64>>,
    steps_left: usize,
}

/// How far the Hermitian part of Σ W_a M_a is from a witness.
struct Gap {
    centre: Mat<f64>,
    /// The largest eigenvalue of any W_a − Z, and the sum of the positive ones of all.
    highest: f64,
    total: f64,
}

impl Gap {
    fn by_identity(&self) -> f64 {
        self.highest * self.centre.nrows() as f64
    }

    fn size(&self) -> f64 {
        self.by_identity().min(self.total)
    }
}

impl FixedPoint {
    pub fn new(order: usize) -> Self {
        Self {
            vectors: Vec::new(),
            steps_left: (order.pow(3) / CUBE_PER_STEP).max(LEAST_ALLOWANCE),
        }
    }

    /// Whether it has taken all the steps that it is worth.
    pub fn is_spent(&self) -> bool {
        self.steps_left == 0
    }

    /// The best that it finds, which is within `wanted` unless it stalls. `refund` makes every reward semidefinite.
    pub fn solve(
        &mut self,
        mut rewards: Vec<Mat<f64>>,
        refund: &Mat<f64>,
        wanted: f64,
    ) -> Option<Solved<f64>> {
        rewards.iter_mut().for_each(|reward| *reward += refund);
        let common = common_part(&rewards);
        rewards.iter_mut().for_each(|reward| *reward -= &common);
        let game = Game {
            is_heavy: common.nrows() >= PARALLEL_ORDER,
            is_well_conditioned: true.into(),
            rewards,
        };
        let start = match self.vectors.is_empty() {
            true => game.first_vectors()?,
            false => game.with_missing(&self.vectors, &game.gap(&self.vectors)?)?,
        };
        let gap;
        (self.vectors, gap) = game.iterate(start, wanted, &mut self.steps_left)?;
        Some(Solved {
            vectors: self.vectors.clone(),
            witness: game.witness(gap)? + common - refund,
        })
    }
}

/// The largest multiple of their mean that all rewards hold. It decides nothing, and would only shorten the steps.
fn common_part(rewards: &[Mat<f64>]) -> Mat<f64> {
    let mean = combine(
        rewards
            .iter()
            .map(|reward| (1.0 / rewards.len() as f64, reward)),
    );
    let roundoff = ROUNDOFF * mean.trace().re;
    let is_held = |share: f64| {
        let rest = |reward| shifted(combine([(1.0, reward), (-share, &mean)]), |_| roundoff);
        rewards
            .iter()
            .all(|reward| cholesky(&rest(reward)).is_some())
    };
    if !is_held(LEAST_COMMON) {
        return mean.scale(0.0);
    }
    let (mut held, mut too_much) = (LEAST_COMMON, 1.0f64);
    for _ in 0..HALVINGS {
        let middle = held.midpoint(too_much);
        *(if is_held(middle) {
            &mut held
        } else {
            &mut too_much
        }) = middle;
    }
    mean.scale(held)
}

/// Semidefinite rewards W_a.
struct Game {
    rewards: Vec<Mat<f64>>,
    is_heavy: bool,
    /// Whether every B so far has been.
    is_well_conditioned: AtomicBool,
}

impl Game {
    /// W_a V_a.
    fn images(&self, vectors: &[Mat<f64>]) -> Vec<Mat<f64>> {
        map(
            self.rewards.iter().zip(vectors),
            self.is_heavy,
            |(reward, own)| product(reward, own),
        )
    }

    /// The square-root measurement of the leading eigenvectors.
    fn first_vectors(&self) -> Option<Vec<Mat<f64>>> {
        let order = self.rewards[0].nrows();
        let most = order.min(2 * order / self.rewards.len() + SPARE_COLUMNS);
        let leading = |reward: &Mat<f64>| {
            let (found, floor) = (eigen(reward).ok()?, ROUNDOFF * reward.trace().re);
            let rank = found
                .eigenvalues
                .iter()
                .filter(|&&value| value > floor)
                .count();
            let columns = rank.clamp(order.div_ceil(self.rewards.len()), most);
            Some(
                found
                    .eigenvectors
                    .columns(order - columns, columns)
                    .into_owned(),
            )
        };
        let leading: Option<Vec<_>> = map(&self.rewards, self.is_heavy, leading)
            .into_iter()
            .collect();
        self.polar(&self.images(&leading?))
    }

    /// The polar factor of the blocks side by side, cut into the same blocks.
    fn polar(&self, blocks: &[Mat<f64>]) -> Option<Vec<Mat<f64>>> {
        let (order, entries) = (
            blocks[0].nrows(),
            blocks
                .iter()
                .map(Mat::as_slice)
                .collect::<Vec<_>>()
                .concat(),
        );
        let all = Mat::from_vec(order, entries.len() / order, entries);
        let is_tame =
            |square: &Eigen| square.eigenvalues.min() > WELL_CONDITIONED * square.eigenvalues.max();
        let square = self
            .is_well_conditioned
            .load(Relaxed)
            .then(|| eigen(&product(&all, &all.adjoint())).ok());
        let square = square.flatten().filter(is_tame);
        self.is_well_conditioned.store(square.is_some(), Relaxed);
        let factor = if let Some(square) = square {
            let lengths = square.eigenvalues.map(|value| value.powf(-0.25));
            let half = scaled(&square.eigenvectors, |_, j| lengths[j]);
            product(&product(&half, &half.adjoint()), &all)
        } else {
            polar_factor(&all).ok()?
        };
        let mut first = 0;
        let cut = |block: &Mat<f64>| {
            first += block.ncols();
            factor
                .columns(first - block.ncols(), block.ncols())
                .into_owned()
        };
        Some(blocks.iter().map(cut).collect())
    }

    fn gap(&self, vectors: &[Mat<f64>]) -> Option<Gap> {
        let terms = map(
            self.images(vectors).into_iter().zip(vectors),
            self.is_heavy,
            |(image, own)| product(&image, &own.adjoint()),
        );
        let centre = combine(terms.iter().map(|term| (1.0, term))).hermitian_part();
        let spectra: Option<Vec<_>> = map(&self.rewards, self.is_heavy, |reward| {
            eigenvalues(&(reward - &centre)).ok()
        })
        .into_iter()
        .collect();
        let values = spectra?.concat();
        Some(Gap {
            centre,
            highest: largest(values.iter().copied()),
            total: values.iter().map(|value| value.max(0.0)).sum(),
        })
    }

    /// Z plus a multiple of the identity, or plus every (W_a − Z)₊, whichever is cheaper.
    fn witness(&self, gap: Gap) -> Option<Mat<f64>> {
        if gap.by_identity() <= gap.total {
            return Some(shifted(gap.centre, |_| gap.highest));
        }
        let positive_part = |reward: &Mat<f64>| {
            let mut spectrum = eigen(&(reward - &gap.centre)).ok()?;
            spectrum.eigenvalues.apply(|value| *value = value.max(0.0));
            Some(spectrum.recompose())
        };
        let parts = map(&self.rewards, self.is_heavy, positive_part);
        parts
            .into_iter()
            .try_fold(gap.centre.clone(), |sum, part| Some(sum + part?))
    }

    /// The vectors without their dead columns, and with the directions in which W_a − Z is positive and M_a is not.
    fn with_missing(&self, vectors: &[Mat<f64>], gap: &Gap) -> Option<Vec<Mat<f64>>> {
        let grown = |(reward, own): (&Mat<f64>, &Mat<f64>)| {
            let (gains, parts) = (eigen(&(reward - &gap.centre)).ok()?, svd(own).ok()?);
            let held = product(&own.adjoint(), &gains.eigenvectors);
            let is_missing = |&j: &usize| {
                gains.eigenvalues[j] > LEAST_GAIN * gap.highest
                    && held.column(j).norm_squared() < MISSING
            };
            let missing = Vec::from_iter((0..own.nrows()).filter(is_missing));
            let alive = parts
                .s
                .iter()
                .filter(|&&length| length > DEAD_LENGTH)
                .count()
                .max(1);
            let kept = scaled(&parts.u.columns(0, alive).into_owned(), |_, j| parts.s[j]);
            Some(beside(
                &kept,
                &gains
                    .eigenvectors
                    .select_columns(&missing)
                    .scale(NEW_LENGTH),
            ))
        };
        let grown: Option<Vec<_>> = map(self.rewards.iter().zip(vectors), self.is_heavy, grown)
            .into_iter()
            .collect();
        self.polar(&grown?)
    }

    /// The point with the least gap.
    fn iterate(
        &self,
        start: Vec<Mat<f64>>,
        wanted: f64,
        steps_left: &mut usize,
    ) -> Option<(Vec<Mat<f64>>, Gap)> {
        let mut best = (start.clone(), self.gap(&start)?);
        let mut motion = Motion::new(self, start);
        let (mut last, mut steps, mut taken) = (best.1.size(), FIRST_STEPS, 0);
        let (mut to_halve, mut halved_at, mut stalls) = (last, 0, 0);
        while best.1.size() > wanted && stalls <= STALLS && *steps_left > 0 {
            (0..steps).try_for_each(|_| motion.step(self))?;
            taken += steps;
            *steps_left = steps_left.saturating_sub(steps);
            let gap = self.gap(&motion.vectors)?;
            let size = gap.size();
            log::debug!("polar      step {taken:>6}  gap {size:>10.2e}");
            // At the rate of the last steps, so many more would do.
            let foreseen =
                steps as f64 * (size / wanted).ln() / (last / size).ln().max(f64::EPSILON);
            let is_stuck = (STUCK * last..last / STUCK).contains(&size);
            (last, steps) = (
                size,
                (foreseen as usize + 1).clamp(FEWEST_STEPS, MOST_STEPS),
            );
            let vectors = motion.vectors.clone();
            if size <= to_halve / 2.0 {
                (to_halve, halved_at) = (size, taken);
            } else if taken - halved_at >= STALL << stalls.min(2) {
                motion = Motion::new(self, self.with_missing(&vectors, &gap)?);
                (halved_at, stalls) = (taken, stalls + 1);
            } else if is_stuck {
                let grown = self.with_missing(&vectors, &gap)?;
                if grown
                    .iter()
                    .zip(&vectors)
                    .any(|(new, old)| new.ncols() > old.ncols())
                {
                    motion = Motion::new(self, grown);
                }
            }
            if size < best.1.size() {
                best = (vectors, gap);
            }
        }
        log::info!(
            "polar stopped at step {taken} with the gap {:.2e}",
            best.1.size()
        );
        Some(best)
    }
}

/// The last two points, with their images under the rewards.
struct Motion {
    vectors: Vec<Mat<f64>>,
    images: Vec<Mat<f64>>,
    earlier_images: Vec<Mat<f64>>,
    /// The steps since the momentum was last dropped.
    age: f64,
}

impl Motion {
    fn new(game: &Game, vectors: Vec<Mat<f64>>) -> Self {
        let images = game.images(&vectors);
        Self {
            vectors,
            earlier_images: images.clone(),
            images,
            age: 0.0,
        }
    }

    fn step(&mut self, game: &Game) -> Option<()> {
        let momentum = Complex64::from(self.age / (self.age + 3.0));
        let ahead = |(now, earlier): (&Mat<f64>, &Mat<f64>)| {
            now.zip_map(earlier, |now, earlier| now + (now - earlier) * momentum)
        };
        let ahead: Vec<Mat<f64>> = self
            .images
            .iter()
            .zip(&self.earlier_images)
            .map(ahead)
            .collect();
        let vectors = game.polar(&ahead)?;
        let images = game.images(&vectors);
        // The momentum is dropped once it points against the step.
        let against =
            |a: usize| inner(&(&ahead[a] - &images[a]), &(&vectors[a] - &self.vectors[a]));
        let has_overshot = (0..vectors.len()).map(against).sum::<f64>() > 0.0;
        self.age = if has_overshot { 0.0 } else { self.age + 1.0 };
        self.earlier_images = std::mem::replace(&mut self.images, images);
        self.vectors = vectors;
        Some(())
    }
}
