"""The least energy that reaches a target."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from . import _native
from ._bound import Bound, loud
from ._errors import InputError, warn
from ._numbers import Number, spell
from ._progress import Progress
from ._request import Settings, Subject, request
from ._verified import as_html, fraction

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Energy:
    """What is proved about the least mean photon number that reaches a target. `float()` of it is the midpoint."""

    #: No smaller energy reaches the target. None if no energy at all does.
    lower: Fraction | None
    #: An energy that reaches the target, if one was found.
    upper: Fraction | None
    #: Whether any energy does, if that is proved either way.
    reachable: bool | None
    #: The proofs of the two ends. A lower end of 0 needs none.
    too_little: Bound | None = field(repr=False)
    enough: Bound | None = field(repr=False)
    #: Why the ends are more than 1e-6 apart, if they are.
    why_wide: str | None
    notes: list[str]
    theorem: str = field(repr=False)

    def __float__(self) -> float:
        if self.lower is None or self.upper is None:
            return float("inf" if self.reachable is False else "nan")
        return float((self.lower + self.upper) / 2)

    def __str__(self) -> str:
        return self.theorem

    def _repr_html_(self) -> str:
        return as_html(self.theorem.split("\n\n"))


def energy(modes: Subject, *, target: Number, progress: bool | None = None, **settings: Unpack[Settings]) -> Energy:
    """Prove the least mean photon number at which the optimum reaches `target`.

    The other keywords are those of `bound`, less `nbar`.
    """
    if settings.get("nbar") is not None:
        raise InputError("nbar is what energy() finds, so it cannot be given")
    asked = request(modes, settings)
    with Progress(progress) as watch:
        found = _native.energy(asked, spell(target, "target"), watch)
    result = Energy(
        lower=fraction(found["lower"]),
        upper=fraction(found["upper"]),
        reachable=found["reachable"],
        too_little=None if found["too_little"] is None else Bound(found["too_little"]),
        enough=None if found["enough"] is None else Bound(found["enough"]),
        why_wide=found["why_wide"],
        notes=found["notes"],
        theorem=found["theorem"],
    )
    warn(loud(result.notes, [result.too_little, result.enough]), result.why_wide)
    return result
