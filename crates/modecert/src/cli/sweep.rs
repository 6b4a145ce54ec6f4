//! `modecert sweep`.

use super::{Status, args, emit, notes, tell};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::question::Question;
use crate::sweep::{Quantity, Range, Sweep};
use crate::{files, input, report};
use modecert_model::{Fraction, Probe};
use serde_json::{Value, json};
use std::path::Path;

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// The question with every setting that stays fixed, and the quantity that does not.
fn plan(args: &mut args::Sweep) -> Result<(Question, Quantity, Range)> {
    if let Some(range) = args
        .problem
        .modes
        .strip_prefix("two:")
        .filter(|overlap| Range::is_range(overlap))
    {
        args.overlap = Some(range.into());
    }
    if args.overlap.is_some() && args.problem.modes.split(':').next() == Some("two") {
        args.problem.modes = "two:0".into();
    }
    let given = [
        (Quantity::Energy, args.nbar.take()),
        (Quantity::EnergyPerPulse, args.per_pulse.take()),
        (Quantity::Transmittance, args.problem.transmittance.take()),
        (Quantity::Reference, args.problem.reference_nbar.take()),
        (Quantity::Overlap, args.overlap.take()),
    ];
    let given = given
        .into_iter()
        .filter_map(|(quantity, text)| Some((quantity, text?)));
    let (ranges, fixed): (Vec<_>, Vec<_>) = given.partition(|(_, text)| Range::is_range(text));
    let [(quantity, text)] = &ranges[..] else {
        let flags = "--nbar, --per-pulse, --transmittance, --reference-nbar and --overlap";
        return Err(Error::input(format!(
            "give a range such as 0.001:10:log:50 to exactly one of {flags}"
        )));
    };
    let range = Range::parse(quantity.names().0, text)?;
    let question = args.problem.question(&|question| {
        for (quantity, text) in &fixed {
            quantity.set(question, &input::fraction(quantity.names().0, text)?)?;
        }
        if matches!(quantity, Quantity::Energy | Quantity::EnergyPerPulse)
            && !matches!(question.probe, Probe::Best | Probe::Coherent)
        {
            return Err(Error::input(
                "a fock or weights probe fixes its own energy, so there is none to sweep",
            ));
        }
        // 1 is valid for every quantity, so a fault found here is not that of one point.
        quantity.set(question, &Fraction::decimal(1.into(), 0))
    })?;
    Ok((question, *quantity, range))
}

pub fn run(mut args: args::Sweep) -> Result<Status> {
    let (question, quantity, range) = plan(&mut args)?;
    notes(&question.notes);
    args.output
        .iter()
        .chain(&args.plot)
        .try_for_each(|path| files::check_output(path, &question.files))?;
    if args
        .plot
        .as_ref()
        .is_some_and(|path| !has_extension(path, "svg") && !has_extension(path, "pdf"))
    {
        return Err(Error::input(
            "the name of the plot must end in .svg or .pdf",
        ));
    }
    if args.plot.is_some() && args.plot == args.output {
        return Err(Error::input(
            "the table and the plot need two different files",
        ));
    }
    args.certificates
        .iter()
        .try_for_each(|folder| files::make_folder(folder))?;

    let sweep = Sweep::run(&question, quantity, range, &Progress::bar());
    let mut names = vec![None; sweep.points.len()];
    for (i, (value, bound)) in sweep.points.iter().enumerate() {
        let place = format!("{} {value}", quantity.names().0);
        match bound {
            Ok(bound) => {
                if let Some(folder) = &args.certificates {
                    let name = names[i].insert(format!("point-{:04}.json", i + 1));
                    files::write(&folder.join(name), bound.certificate())?;
                }
                bound
                    .why_undecided()
                    .inspect(|reason| tell("undecided", format_args!("{place}: {reason}")));
            }
            Err(error) => tell("error", error.clone().at(place)),
        }
    }
    let records = sweep.records(&names);
    let as_json = args.json
        || args
            .output
            .as_ref()
            .is_some_and(|path| has_extension(path, "json"));
    let table = if as_json {
        format!("{:#}\n", json!({ "points": records })).into_bytes()
    } else {
        csv(&records)
    };
    match &args.output {
        Some(path) => files::write(path, table)?,
        None => emit(&table)?,
    }
    let proved = sweep.proved().count();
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
        files::write(path, bytes.map_err(Error::input)?)?;
    }
    let narrow = sweep
        .proved()
        .filter(|(_, bound)| bound.why_undecided().is_none())
        .count();
    if let Some(path) = &args.output {
        super::say(format_args!(
            "{proved} of {} points proved: {}",
            records.len(),
            files::name(path)
        ))?;
    }
    Ok(if narrow == records.len() {
        Status::Proved
    } else {
        Status::Undecided
    })
}

fn csv(records: &[Value]) -> Vec<u8> {
    let objects = records.iter().filter_map(Value::as_object);
    let header = objects
        .clone()
        .take(1)
        .map(|record| record.keys().cloned().collect());
    let rows = objects.map(|record| {
        record
            .values()
            .map(|value| value.as_str().unwrap_or_default().to_owned())
            .collect()
    });
    report::csv(&header.chain(rows).collect::<Vec<_>>())
}
