//! The methods, one a file. Each solves a case that bounds the problem, and hands its proofs to the sink.
//!
//! Four of them are exact for their settings, and have a [`core`] that others use on another case.

mod blend;
mod blind;
mod bursts;
mod channel;
mod coherent;
mod context;
mod core;
mod counting;
mod devices;
mod diluted;
mod ending;
mod faint;
mod heuristic;
mod idler;
mod limit;
mod lossless;
mod milder;
mod polar;
mod proofs;
mod reach;
mod reference;
mod source;
mod states;
mod turns;

pub(crate) use context::Context;
pub use context::{Found, Leads, Outcome, Sides};
pub(crate) use idler::SectorCount;

use crate::error::Error;
use modecert_linalg::Real;

/// What the plan tells the methods that see only as they start how large they would be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thresholds {
    pub sectors: SectorCount,
    /// The transmittance from which a milder loss is not worth a try.
    pub mildest: f64,
    /// Whether devices are tested on few photon numbers only.
    pub is_glance: bool,
}

/// One way to a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The best answer that needs no look at the light, and the ceiling.
    Blind,
    /// The vacuum, where so little arrives that it is as good as the best probe.
    Faint,
    /// The coherent probe.
    Coherent,
    /// The best probe with no loss, at the energy that arrives.
    Lossless,
    /// Exact in the channel scenario.
    Channel,
    /// Exact in the source scenario.
    Source,
    /// Exact with an idler: a sector for each number of lost photons.
    Idler,
    /// Exact with a weak reference.
    Reference,
    /// Exact for devices.
    Devices,
    /// Exact for states that are sent once.
    States,
    /// The same on the span of their kets.
    Span,
    /// Exact for a game on states or on fixed light with no forbidden pair, at d³ operations a step.
    Polar,
    /// A receiver that counts the photons behind a loss.
    Counting,
    /// One witness on the overlaps (1 − η) + ηK.
    Diluted,
    /// Witnesses on those overlaps that change with the number of lost photons.
    Blend,
    /// One witness that each lost photon turns.
    Turned,
    /// A blend that turns, and pays for each fall of its witnesses where that happens.
    Sliding,
    /// Coherent pulses in some shots, and vacuum in the others.
    Bursts,
    /// The idler's sectors at a milder loss.
    Milder,
    /// A search for a probe under loss with no idler.
    Heuristic,
}

impl Method {
    /// Its name in traces and reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Blind => "blind",
            Self::Faint => "faint",
            Self::Coherent => "coherent",
            Self::Lossless => "lossless",
            Self::Channel => "channel",
            Self::Source => "source",
            Self::Idler => "idler",
            Self::Reference => "reference",
            Self::Devices => "devices",
            Self::States => "states",
            Self::Span => "span",
            Self::Polar => "polar",
            Self::Counting => "counting",
            Self::Diluted => "diluted",
            Self::Blend => "blend",
            Self::Turned => "turned",
            Self::Sliding => "sliding",
            Self::Bursts => "bursts",
            Self::Milder => "milder",
            Self::Heuristic => "heuristic",
        }
    }

    /// Whether its two sides meet, given room and precision enough.
    pub fn is_exact(self) -> bool {
        matches!(
            self,
            Self::Channel
                | Self::Source
                | Self::Idler
                | Self::Reference
                | Self::Devices
                | Self::States
                | Self::Span
                | Self::Polar
        )
    }

    pub(crate) fn run<T: Real, W: Real>(
        self,
        context: &mut Context,
        thresholds: Thresholds,
    ) -> Result<Outcome, Error> {
        match self {
            Self::Blind => blind::run(context),
            Self::Faint => faint::run::<T, W>(context),
            Self::Coherent => coherent::run::<T, W>(context),
            Self::Lossless => lossless::run::<T, W>(context),
            Self::Channel => channel::run::<T, W>(context),
            Self::Source => source::run::<T, W>(context),
            Self::Idler => idler::run::<T, W>(context, thresholds.sectors),
            Self::Reference => reference::run::<T, W>(context),
            Self::States | Self::Span => states::run::<T, W>(context),
            Self::Devices => devices::run::<T, W>(context, thresholds.is_glance),
            Self::Polar => polar::run::<T, W>(context),
            Self::Counting => counting::run::<T, W>(context),
            Self::Diluted | Self::Turned => diluted::run::<T, W>(context, self == Self::Turned),
            Self::Blend | Self::Sliding => blend::run::<T, W>(context, self == Self::Sliding),
            Self::Bursts => bursts::run::<T, W>(context),
            Self::Milder => milder::run::<T, W>(context, thresholds.mildest),
            Self::Heuristic => heuristic::run(context),
        }
    }
}
