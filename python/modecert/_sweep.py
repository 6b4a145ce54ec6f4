"""One problem at many values of one quantity."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Union

from . import _native
from ._bound import Bound, loud
from ._errors import InputError, warn
from ._numbers import Number, is_list, spell, spell_list
from ._progress import Progress
from ._request import Method, Subject, request

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.axes import Axes
    from numpy.typing import NDArray
    from pandas import DataFrame
    from typing_extensions import Unpack

#: One value, or many: an array, a list, or a range such as "0.001:10:log:50".
Values = Union[Number, Iterable[Number], None]


class Ranges(Method, total=False):
    """The settings of a sweep. Exactly one of these has many values."""

    nbar: Values
    per_pulse: Values
    transmittance: Values
    thermal: Values
    phase_noise: Values
    reference_nbar: Values
    overlap: Values
    max_error: Values
    inconclusive: Values
    false_alarm: Values


QUANTITIES = [keyword for keyword in Ranges.__annotations__ if keyword not in Method.__annotations__]


class Sweep:
    """Proved bounds at each value. Indexing it gives the `Bound` of a point, or None where that failed."""

    #: The keyword that was swept, such as "nbar".
    quantity: str
    #: Its values.
    values: NDArray[np.float64]
    #: The bounds as floats, rounded outward. They are NaN at a point that failed.
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    #: The same for 1 - P, as a row (lower, upper) for each point.
    failure: NDArray[np.float64]
    #: Rows of (value, lower, upper) that hold between the points too. There are none for a sweep of the overlap.
    band: NDArray[np.float64]
    #: For each point, its bound, and the reason if it has none.
    bounds: list[Bound | None]
    errors: list[str | None]
    #: What was changed or guessed in reading the problem.
    notes: list[str]

    def __init__(self, quantity: str, found: _native.Sweep) -> None:
        import numpy as np

        self.quantity = quantity
        self.values = np.array([float(Fraction(value)) for value, _, _ in found["points"]])
        self.bounds = [None if bound is None else Bound(bound) for _, bound, _ in found["points"]]
        self.errors = [error for _, _, error in found["points"]]
        self.lower, self.upper = np.array([bound.interval if bound else (math.nan, math.nan) for bound in self]).T
        self.failure = np.array([bound.failure if bound else (math.nan, math.nan) for bound in self])
        self.band, self._failure_band = (
            np.array([(x, low, high) for (x, low), (_, high) in zip(*edges)]).reshape(-1, 3)
            for edges in (found["band"], found["failure_band"])
        )
        self.notes = list(dict.fromkeys(note for bound in self if bound for note in bound.notes))
        self._labels, self._is_logarithmic, self._caveats = found["labels"], found["is_logarithmic"], found["caveats"]

    def __len__(self) -> int:
        return len(self.bounds)

    def __getitem__(self, point: int) -> Bound | None:
        return self.bounds[point]

    def __iter__(self) -> Iterator[Bound | None]:
        return iter(self.bounds)

    def __repr__(self) -> str:
        proved = sum(bound is not None for bound in self)
        return f"<modecert.Sweep of {self.quantity}: {proved} of {len(self)} points proved>"

    def plot(self, ax: Axes | None = None, *, failure: bool = False, **style: Any) -> Axes:
        """Draw the points and the proved band on matplotlib axes, by default the current ones, and give those.

        With `failure`, draw 1 - P on a logarithmic axis. `style`, such as a `label` or a `color`, goes to `Axes.plot`.
        """
        from ._plot import draw

        return draw(self, ax, failure, style)

    def to_frame(self) -> DataFrame:
        """A pandas frame with a row for each point: its value, `lower`, `upper`, `status` and `note`."""
        import pandas as pd

        statuses = ["failed" if bound is None else "wide" if bound.why_wide else "proved" for bound in self]
        reasons = [bound.why_wide if bound else error for bound, error in zip(self, self.errors)]
        notes = [" | ".join(filter(None, [reason, *self._caveats])) for reason in reasons]
        columns = {"lower": self.lower, "upper": self.upper, "status": statuses, "note": notes}
        return pd.DataFrame({self.quantity: self.values, **columns})

    def _shortfall(self) -> str | None:
        """One warning for all the points that failed or are wide."""
        reasons = (bound.why_wide if bound else error for bound, error in zip(self, self.errors))
        short = [(value, reason) for value, reason in zip(self.values, reasons) if reason]
        if not short:
            return None
        value, reason = short[0]
        return f"{len(short)} of {len(self)} points are wide or failed; at {self.quantity} = {value:g}: {reason}"


def has_many(value: object) -> bool:
    return ":" in value or "," in value if isinstance(value, str) else is_list(value)


def sweep(modes: Subject, *, progress: bool | None = None, **settings: Unpack[Ranges]) -> Sweep:
    """Prove a bound at each value of one quantity, on all cores.

    The keywords are those of `bound`, and two more: `per_pulse`, the energy in each pulse of "dps:L", and `overlap`,
    with "two" as the modes. Exactly one of them is an array, a list or a range such as "0.001:10:log:50".
    A point that fails gives a warning, and loses no other.
    """
    given: dict[str, Any] = {keyword: value for keyword, value in settings.items() if value is not None}
    swept = [keyword for keyword in QUANTITIES if has_many(given.get(keyword))]
    if len(swept) != 1:
        raise InputError(f"give many values to exactly one of {', '.join(QUANTITIES)}")
    if "nbar" in given and "per_pulse" in given:
        raise InputError("nbar and per_pulse are both given, but each sets the energy")
    if "overlap" in given and isinstance(modes, str) and modes == "two":
        modes = "two:0"
    quantity, flag = swept[0], swept[0].replace("_", "-")
    values = spell_list(given.pop(quantity), quantity)
    fixed = [(key.replace("_", "-"), spell(given.pop(key), key)) for key in ("per_pulse", "overlap") if key in given]
    asked = request(modes, given)
    asked.quantities = fixed
    with Progress(progress) as watch:
        result = Sweep(quantity, _native.sweep(asked, flag, values, watch))
    if all(result.errors):
        raise InputError(f"{quantity} {result.values[0]:g}: {result.errors[0]}")
    warn(loud(result.notes, result), result._shortfall())
    return result
