//! Earn the rewards of a table, which has a row for each mode and a column for each answer.

use super::{Labels, Table};
use crate::{Fault, Fraction, Part, Statement, limits};

pub(super) fn table(
    rows: &[Vec<Fraction>],
    statement: &Statement,
    labels: &Labels,
) -> Result<Table, Fault> {
    Part::Labels.require(
        statement.labels.is_none(),
        "a table of rewards says what each answer earns, so it takes no labels",
    )?;
    Part::Limit.require(
        statement.limit.is_none(),
        "a table of rewards has no right or wrong answers, so it takes no limit",
    )?;
    let (modes, found) = (labels.of_modes.len(), rows.len());
    Part::Task.require(
        found == modes,
        format_args!("there are {modes} modes, but {found} rows of rewards"),
    )?;
    let answers = rows[0].len();
    limits::at_most("the number of answers", answers, limits::ANSWERS)
        .map_err(Part::Task.blame())?;
    Part::Task.require(
        answers > 0 && rows.iter().all(|row| row.len() == answers),
        "the rows of the rewards must have one length, which is not 0",
    )?;
    for (x, row) in (1..).zip(rows) {
        for (a, reward) in (1..).zip(row) {
            Part::Task.require(
                (0..=1).contains(reward.value()),
                format_args!(
                    "a reward must lie in [0, 1], but row {x}, column {a} holds {reward:.60}"
                ),
            )?;
        }
    }
    let column = |a: usize| rows.iter().map(|row| row[a].value().clone()).collect();
    Ok((0..answers).map(column).collect())
}
