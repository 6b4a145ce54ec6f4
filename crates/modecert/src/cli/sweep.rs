//! `modecert sweep`.

use super::{Status, args, notes, say, showing, tell};
use crate::error::{Error, Result};
use crate::files::{self, has_extension};
use crate::sweep::{Range, certificate_name};
use crate::{Quantity, Question, Sweep, output};
use std::path::{Path, PathBuf};

/// Every setting that stays fixed, and the quantity that does not, with its range.
fn plan(args: &mut args::Sweep) -> Result<(Question, Quantity, String)> {
    let problem = &mut args.problem;
    if let Some(range) = problem
        .modes
        .strip_prefix("two:")
        .filter(|overlap| Range::is_range(overlap))
    {
        args.overlap = Some(range.into());
    }
    if args.overlap.is_some() && problem.modes.split(':').next() == Some("two") {
        problem.modes = "two:0".into();
    }
    let given = [
        (Quantity::Energy, args.nbar.take()),
        (Quantity::EnergyPerPulse, args.per_pulse.take()),
        (Quantity::Transmittance, problem.transmittance.take()),
        (Quantity::Thermal, problem.thermal.take()),
        (Quantity::PhaseNoise, problem.phase_noise.take()),
        (Quantity::Reference, problem.reference_nbar.take()),
        (Quantity::Overlap, args.overlap.take()),
        (Quantity::MaxError, problem.max_error.take()),
        (Quantity::Inconclusive, problem.inconclusive.take()),
        (Quantity::FalseAlarm, problem.false_alarm.take()),
    ];
    let flags = given
        .each_ref()
        .map(|(quantity, _)| quantity.flag())
        .join(", ");
    let given = given
        .into_iter()
        .filter_map(|(quantity, text)| Some((quantity, text?)));
    let (ranges, fixed): (Vec<_>, Vec<_>) = given.partition(|(_, text)| Range::is_range(text));
    let [(quantity, text)] = &ranges[..] else {
        return Err(Error::input(format!(
            "give a range such as 0.001:10:log:50 to exactly one of {flags}"
        )));
    };
    let fix =
        |question: Question, (quantity, value): &(Quantity, String)| question.at(*quantity, value);
    let question = fixed.iter().try_fold(problem.question()?, fix)?;
    Ok((question, *quantity, text.clone()))
}

/// Makes sure that every result can be written, before the long work.
fn prepare_outputs(args: &args::Sweep, points: usize, inputs: &[PathBuf]) -> Result<()> {
    if args
        .plot
        .as_ref()
        .is_some_and(|path| !has_extension(path, "svg") && !has_extension(path, "pdf"))
    {
        return Err(Error::input(
            "the name of the plot must end in .svg or .pdf",
        ));
    }
    let mut outputs: Vec<PathBuf> = args.output.iter().chain(&args.plot).cloned().collect();
    if let Some(folder) = &args.certificates {
        output::make_folder(folder)?;
        outputs.extend((0..points).map(|point| folder.join(certificate_name(point))));
    }
    output::check(&outputs, inputs)
}

pub fn run(mut args: args::Sweep) -> Result<Status> {
    let (question, quantity, range) = plan(&mut args)?;
    let range = Range::parse(quantity.flag(), &range)?;
    let points = range.values.len();
    let told = quantity.check(&question.written)?.notes;
    notes(&told);
    prepare_outputs(&args, points, &question.written.settings.files)?;

    let mut sweep =
        showing(|progress| Sweep::run(&question.written.settings, quantity, range, progress))?;
    let mut later = sweep.notes();
    later.retain(|note| !told.contains(note));
    notes(&later);
    tell_shortfalls(&sweep);
    if let Some(folder) = &args.certificates {
        sweep.save_certificates(folder)?;
    }
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    if args.json || has_extension(path, "json") {
        output::write(path, sweep.json() + "\n")?;
    } else {
        output::write(path, sweep.csv())?;
    }
    let proved = sweep.proved().count();
    if proved == 0 {
        return Ok(Status::BadInput);
    }
    if let Some(path) = &args.plot {
        let figure = if args.failure {
            sweep.failure_figure()
        } else {
            sweep.figure()
        };
        let bytes = if has_extension(path, "pdf") {
            figure.to_pdf()
        } else {
            figure.to_svg().map(String::into_bytes)
        };
        output::write(path, bytes.map_err(Error::input)?)?;
    }
    if !output::is_dash(path) {
        say(format_args!(
            "{proved} of {points} points proved: {}",
            files::name(path)
        ))?;
    }
    let narrow = sweep
        .proved()
        .filter(|(_, bound)| bound.why_undecided().is_none())
        .count();
    Ok(if narrow == points {
        Status::Proved
    } else {
        Status::Undecided
    })
}

fn tell_shortfalls(sweep: &Sweep) {
    for (value, bound) in &sweep.points {
        let place = format!("{} {value}", sweep.quantity.flag());
        match bound.as_ref().map(|bound| bound.why_undecided()) {
            Ok(None) => {}
            Ok(Some(reason)) => tell("undecided", format_args!("{place}: {reason}")),
            Err(error) => tell("error", error.clone().at(place)),
        }
    }
}
