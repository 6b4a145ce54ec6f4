"""One proved interval."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _native
from ._errors import warn
from ._progress import Progress
from ._request import Settings, Subject, request
from ._verified import Verified

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Bound(Verified):
    """A proved interval around the optimum of a problem, with its certificate."""

    #: What was changed or guessed in reading the problem.
    notes: list[str]
    #: Why the interval is wider than was asked, if it is. It is proved all the same.
    why_wide: str | None
    #: Where `mode_transmittance` is given, and its values differ, what coherent light of the same energy earns.
    baseline: Verified | None = None

    def __init__(self, found: _native.Found) -> None:
        super().__init__(found["proof"])
        self.notes, self.why_wide, self.answers = found["notes"], found["why_wide"], found["answers"]
        self._slight = set(found["notes"]) - set(found["warnings"])
        self.baseline = None if found["baseline"] is None else Verified(found["baseline"])

    def __str__(self) -> str:
        wide = [] if self.why_wide is None else [f"The interval is wide: {self.why_wide}."]
        beside = (
            [] if self.baseline is None else [f"Coherent light of the same energy earns {float(self.baseline):.6g}."]
        )
        return "\n\n".join([self.theorem, *beside, *wide, *(f"Note: {note}." for note in self.notes)])


def loud(notes: Iterable[str], bounds: Iterable[Bound | None]) -> list[str]:
    """The notes, less those that cannot matter to any of the bounds that have them."""
    proved = [bound for bound in bounds if bound is not None]

    def is_slight(note: str) -> bool:
        return {note in bound._slight for bound in proved if note in bound.notes} == {True}

    return [note for note in notes if not is_slight(note)]


def bound(modes: Subject, *, progress: bool | None = None, **settings: Unpack[Settings]) -> Bound:
    """Solve a problem, and prove an interval around its optimum.

    A number is an int, a Fraction, a SymPy number, a string such as "1/3", or a float, which means the shortest
    decimal that prints it. Bad input raises `InputError`. A wide interval is also a warning, and so is
    each note, except one on a change near 1e-16 that cannot matter.

    Parameters
    ----------
    modes
        "two:K", "psk:N", "phases:0,pi/3", "fourier:D" or "dps:L"; what `gram`, `vectors`, `states`, `coherent` or
        `gaussian` has read; a file, as in "gram:k.csv"; or the path of a problem file, which the keywords override.
    columns
        Whether the file or the array holds one mode or state a column.
    scenario
        "channel" if the receiver shares a phase reference with the light, and "source" if not.
    task
        "min-error", "unambiguous", "exclude", "rewards:FILE", or a table that `rewards` has read.
    nbar
        The limit on the mean photon number, or the mean of a coherent probe.
    labels
        One for each mode. The task is then about the label, such as the key bit.
    priors
        One for each mode. They are equal by default.
    probe
        "best" (the default), "coherent", "fock:M", or photon-number weights as a list or a dict.
    max_error, inconclusive, false_alarm
        At most one limit: on wrong answers, on declining, or on taking the first of two labels for the second.
    transmittance, idler
        The share of the power that arrives, and whether the probe may be entangled with an idler.
    mode_transmittance
        A transmittance for each mode, in the channel scenario. `transmittance` multiplies them all.
    thermal, phase_noise
        For `coherent` and `gaussian` states: the noise photons that are added to each mode after the loss, and the
        standard deviation in radians of a random phase that is common to all modes.
    reference_nbar
        The mean photon number of a weak reference beam, in place of a classical one.
    digits
        Ask for upper - lower ≤ 10**-digits. The default is 9.
    time_limit
        Stop after so many seconds, with the best interval that is proved so far. In a sweep, each point has this long.
    engine, max_photons
        "clarabel" for the general solver alone; a cutoff for the search under loss with no idler.
    progress
        Whether long work shows a line of progress. By default it does on a terminal and in a notebook.
    """
    asked = request(modes, settings)
    with Progress(progress) as watch:
        result = Bound(_native.bound(asked, watch))
    warn(loud(result.notes, [result]), result.why_wide)
    return result
