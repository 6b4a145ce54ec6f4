//! `modecert sweep`.

use super::{Status, args, notes, say, tell};
use crate::error::{Error, Result};
use crate::files::{self, has_extension};
use crate::input::key::Key;
use crate::input::problem_file::Written;
use crate::progress::Progress;
use crate::sweep::{Quantity, Range, Sweep, table};
use crate::{input, output};
use modecert_model::Fraction;
use std::path::{Path, PathBuf};

/// Every setting that stays fixed, and the quantity that does not.
fn plan(args: &mut args::Sweep) -> Result<(Written, Quantity, Range)> {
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
    let range = Range::parse(quantity.flag(), text)?;

    let mut written = problem.read()?;
    for (quantity, text) in &fixed {
        let value = input::fraction(quantity.flag(), text)?;
        quantity.set(written.overridden(quantity.key()), &value)?;
    }
    if quantity.key() == Key::Nbar {
        written.settings.require_free_energy("sweep")?;
    }
    // 1 is valid for every quantity, so a fault found here is not that of one point.
    quantity.set(
        written.overridden(quantity.key()),
        &Fraction::decimal(1.into(), 0),
    )?;
    written.job()?;
    Ok((written, *quantity, range))
}

fn certificate_name(point: usize) -> String {
    format!("point-{:04}.json", point + 1)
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
    let (Written { settings, .. }, quantity, range) = plan(&mut args)?;
    notes(settings.notes.all());
    prepare_outputs(&args, range.values.len(), &settings.files)?;

    let sweep = Sweep::run(&settings, quantity, range, &Progress::bar());
    tell_shortfalls(&sweep);
    let names = match &args.certificates {
        Some(folder) => write_certificates(&sweep, folder)?,
        None => Vec::new(),
    };
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    if args.json || has_extension(path, "json") {
        output::write(path, format!("{:#}\n", table::json(&sweep, &names)))?;
    } else {
        output::write(path, table::csv(&sweep, &names))?;
    }
    let (proved, points) = (sweep.proved().count(), sweep.points.len());
    if proved == 0 {
        return Ok(Status::BadInput);
    }
    if let Some(path) = &args.plot {
        let figure = sweep.figure();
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

/// Gives the name of each point's certificate, if it has one.
fn write_certificates(sweep: &Sweep, folder: &Path) -> Result<Vec<Option<String>>> {
    let mut names = vec![None; sweep.points.len()];
    for (point, (_, bound)) in sweep.points.iter().enumerate() {
        if let Ok(bound) = bound {
            let name = names[point].insert(certificate_name(point));
            output::write(&folder.join(name), bound.certificate())?;
        }
    }
    Ok(names)
}
