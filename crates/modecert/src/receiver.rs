//! The receiver of a lower bound, as a user sees it.

use modecert_check::Verdict;
use modecert_model::certificate::{Basis, LowerProof};
use modecert_model::{Labels, Limit, Problem, StatedTask};
use nalgebra::DMatrix;
use num_complex::Complex64;

/// The most entries in a table of chances.
const ENTRIES: usize = 10_000;
/// The name of the answer that says nothing.
const DECLINE: &str = "decline";

/// The receiver that earns a lower bound. Its figures are floats that describe the proof.
#[derive(Clone, Copy, Debug)]
pub struct Receiver<'a> {
    verdict: &'a Verdict,
    labels: Option<&'a [String]>,
}

impl<'a> Receiver<'a> {
    pub(crate) fn new(verdict: &'a Verdict, labels: Option<&'a [String]>) -> Self {
        Self { verdict, labels }
    }

    fn problem(&self) -> &'a Problem {
        &self.verdict.certificate().problem
    }

    fn proof(&self) -> &'a LowerProof {
        &self.verdict.certificate().proof.lower
    }

    fn may_decline(&self) -> bool {
        let statement = self.problem().statement();
        statement.task == StatedTask::Unambiguous
            || matches!(
                statement.limit,
                Some(Limit::MaxError(_) | Limit::Inconclusive(_))
            )
    }

    /// The answer that takes what the proof's measurement leaves over, out of so many with their
    /// own vectors. It is to decline where that is allowed. Otherwise it is the first, which costs nothing.
    fn rest(&self, own: usize) -> usize {
        if self.may_decline() { own } else { 0 }
    }

    /// The numbers of modes and of answers, if a table of them is small enough to be listed.
    pub(crate) fn shape(&self) -> Option<(usize, usize)> {
        let modes = self.problem().count().to_usize()?;
        let own = self
            .problem()
            .game()
            .map_or(modes, |game| game.answers.len());
        let answers = own.checked_add(self.may_decline().into())?;
        (modes.checked_mul(answers)? <= ENTRIES).then_some((modes, answers))
    }

    /// The name of each answer: the labels, or numbers from 0, and last `decline` if the receiver may.
    ///
    /// `None` where a table of modes and answers would have more than 10,000 entries.
    pub fn answers(&self) -> Option<Vec<String>> {
        let (modes, answers) = self.shape()?;
        let named = match self.labels {
            Some(words) => Labels::new(Some(words), modes),
            None => Labels::new(None, answers - usize::from(self.may_decline())),
        };
        let mut names = named.ok()?.names;
        if self.may_decline() {
            let mut name = DECLINE.to_owned();
            while names.contains(&name) {
                name = format!("({name})");
            }
            names.push(name);
        }
        Some(names)
    }

    /// p(a|x), with a row for each mode and in it the chance of each of the [answers](Self::answers).
    pub fn chances(&self) -> Option<Vec<Vec<f64>>> {
        let (modes, answers) = self.shape()?;
        let table = modecert_solve::chances(self.problem(), self.proof()).ok()?;
        let is_allowed = |x: usize, a: usize| {
            self.problem()
                .game()
                .is_none_or(|game| game.answers[a].allowed[x])
        };
        let row = |x: usize| {
            let chance = |a: usize| {
                if is_allowed(x, a) {
                    table[(x, a)].clamp(0.0, 1.0)
                } else {
                    0.0
                }
            };
            let mut row: Vec<f64> = (0..table.ncols()).map(chance).collect();
            let left_over = (1.0 - row.iter().sum::<f64>()).max(0.0);
            row.resize(answers, 0.0);
            row[self.rest(table.ncols())] += left_over;
            row
        };
        Some((0..modes).map(row).collect())
    }

    /// For Gaussian states and noisy codewords, the photons in each mode, for each row of the
    /// [measurement](Self::measurement). On all other Fock states the receiver declines if it may, and else gives the
    /// first answer.
    pub fn fock_basis(&self) -> Option<Vec<Vec<u64>>> {
        let (states, Basis::Fock(photons)) = (
            self.problem().statement().modes.gaussian()?,
            &self.proof().basis,
        ) else {
            return None;
        };
        Some(states.block(*photons).ok()?.occupations().into())
    }

    /// For `states:` of at most 512 dimensions, or in the [Fock basis](Self::fock_basis), the operator of each answer,
    /// as its rows. They sum to the identity.
    pub fn measurement(&self) -> Option<Vec<Vec<Vec<Complex64>>>> {
        let mut operators = modecert_solve::measurement(self.problem(), self.proof())?;
        let (own, order) = (operators.len(), operators[0].nrows());
        let left_over = operators
            .iter()
            .fold(DMatrix::identity(order, order), |rest, operator| {
                rest - operator
            });
        operators.resize(
            own + usize::from(self.may_decline()),
            DMatrix::zeros(order, order),
        );
        operators[self.rest(own)] += left_over;
        let rows = |operator: &DMatrix<Complex64>| {
            operator
                .row_iter()
                .map(|row| row.iter().copied().collect())
                .collect()
        };
        Some(operators.iter().map(rows).collect())
    }
}
