"""From keywords to the flags of the command."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypedDict, Union

from . import _native
from ._errors import InputError
from ._modes import Modes, Rewards
from ._numbers import Number, PathLike, is_list, items, path, spell, spell_list

if TYPE_CHECKING:
    from ._arrays import Entries

#: A family such as "fourier:3", the path of a problem file, or modes from an array.
Subject = Union[Modes, PathLike]
#: A list of weights is written out in full, so its photon numbers are held to this.
MOST_PHOTONS = 1_000_000


class Method(TypedDict, total=False):
    """The settings that no sweep varies."""

    columns: bool | None
    scenario: str | None
    task: str | Rewards | None
    labels: str | Iterable[object] | None
    priors: str | Iterable[Number] | None
    probe: str | Iterable[Number] | Mapping[int, Number] | None
    mode_transmittance: str | Iterable[Number] | None
    idler: bool | None
    digits: int | None
    time_limit: float | None
    engine: str | None
    max_photons: int | None


class Settings(Method, total=False):
    """The settings of one problem. `None` leaves a setting out."""

    nbar: Number | None
    transmittance: Number | None
    thermal: Number | None
    phase_noise: Number | None
    reference_nbar: Number | None
    max_error: Number | None
    inconclusive: Number | None
    false_alarm: Number | None


@dataclass
class Request:
    """A question in the command's syntax, for the native module to read."""

    modes: str | _native.Modes
    columns: bool = False
    flags: list[tuple[str, str]] = field(default_factory=list)
    #: Fixed values of what only a sweep can set.
    quantities: list[tuple[str, str]] = field(default_factory=list)
    labels: list[str] | None = None
    rewards: Entries | None = None

    def set(self, keyword: str, value: Any) -> None:
        flag = keyword.replace("_", "-")
        if flag == "task" and isinstance(value, Rewards):
            self.rewards = value.entries
        elif flag == "labels" and not isinstance(value, str):
            self.labels = [text(str(label), flag) for label in items(value, flag)]
        else:
            self.flags.append((flag, text(spell_flag(keyword, value), keyword)))


def request(modes: Subject, settings: Mapping[str, object]) -> Request:
    columns = bool(settings.get("columns"))
    asked = Request(subject(modes._turned() if columns and isinstance(modes, Modes) else modes), columns)
    for keyword, value in settings.items():
        if value is not None and keyword != "columns":
            asked.set(keyword, value)
    return asked


def subject(modes: object) -> str | _native.Modes:
    if isinstance(modes, Modes):
        return modes._read
    if isinstance(modes, str) and ":" in modes:
        return text(modes, "modes")
    if isinstance(modes, (str, os.PathLike)):
        return text(str(path(modes, "modes")), "modes")
    raise InputError(
        'the modes are a string such as "fourier:3", a problem file, or an array that gram(), vectors(), states(), '
        f"coherent() or gaussian() has read, not {type(modes).__name__}"
    )


def text(string: str, what: str) -> str:
    try:
        string.encode()
    except UnicodeEncodeError:
        raise InputError(f"{what}: the text is not valid Unicode") from None
    return string


def spell_flag(keyword: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if keyword == "idler":
        return {"1": "true", "0": "false"}.get(spell(value, keyword), repr(value))
    if keyword in ("priors", "mode_transmittance"):
        return spell_list(value, keyword)
    if keyword == "probe" and is_list(value):
        return "weights:" + spell_list(by_photons(value) if isinstance(value, Mapping) else value, keyword)
    if keyword == "task":
        raise InputError('the task is a word such as "min-error", or a table that rewards() has read')
    if is_list(value):
        raise InputError(f"{keyword}: one value is needed here; sweep() takes many")
    return spell(value, keyword)


def by_photons(weights: Mapping[Any, Number]) -> list[Number]:
    if not all(hasattr(photons, "__index__") and 0 <= photons <= MOST_PHOTONS for photons in weights):
        raise InputError(f"probe: the keys of the weights are photon numbers, from 0 to {MOST_PHOTONS}")
    return [weights.get(photons, 0) for photons in range(max(weights, default=0) + 1)]
