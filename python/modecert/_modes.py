"""Modes, states and rewards from arrays."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import InputError
from ._progress import Progress

if TYPE_CHECKING:
    from ._arrays import Entries


class Modes:
    """Modes or states that have been read and tested, as `gram`, `vectors`, `states` and `coherent` give them."""

    def __init__(self, family: str, entries: Entries | list[Entries], columns: bool = False) -> None:
        self._family, self._entries, self._columns = family, entries, columns
        with Progress() as watch:
            self._read = _native.Modes(family, transposed(entries, family) if columns else entries, watch)

    def _turned(self) -> Modes:
        """The same array, read by its columns."""
        return self if self._columns else Modes(self._family, self._entries, columns=True)

    def __reduce__(self) -> tuple[type[Modes], tuple[str, Entries | list[Entries], bool]]:
        return Modes, (self._family, self._entries, self._columns)

    def __repr__(self) -> str:
        if isinstance(self._entries, list):
            return f"<modecert.{self._family} of {len(self._entries)} kets and matrices>"
        return f"<modecert.{self._family} of the shape {self._entries[0]}>"


def transposed(entries: Entries | list[Entries], family: str) -> Entries:
    if family == "gram" or isinstance(entries, list) or len(entries[0]) != 2:
        raise InputError("columns is for a 2-D array of vectors, kets or codewords")
    (height, width), flat = entries
    return (width, height), [entry for column in range(width) for entry in flat[column::width]]


@dataclass(frozen=True)
class Rewards:
    """A task that is given by its table, as `rewards` gives it."""

    entries: Entries = field(repr=False)


def gram(overlaps: Any) -> Modes:
    """The modes whose overlaps are this Hermitian matrix, with ones on its diagonal.

    A matrix that is valid only up to rounding is moved to nearby modes, and each result then has a note that says so.
    """
    from ._arrays import entries

    return Modes("gram", entries(overlaps, "gram"))


def vectors(amplitudes: Any, *, columns: bool = False) -> Modes:
    """One mode a row, or with `columns` a column, as amplitudes in any orthonormal basis. Each is normalised."""
    from ._arrays import entries

    return Modes("vectors", entries(amplitudes, "vectors"), columns)


def states(kets_or_matrices: Any, *, columns: bool = False) -> Modes:
    """States of which one is sent once: kets, one a row, or a list of kets and density matrices.

    They take no `scenario`, `nbar` or `probe`. The objects of QuTiP and Qiskit count as their arrays.
    """
    from . import _arrays

    return Modes("states", _arrays.states(kets_or_matrices, "states"), columns)


def coherent(alphas: Any, *, columns: bool = False) -> Modes:
    """Coherent-state codewords, one a row, of which one is sent once. A 1-D array is one amplitude for each state.

    They take a `transmittance`, but no `scenario`, `nbar` or `probe`.
    """
    from ._arrays import entries

    return Modes("coherent", entries(alphas, "coherent"), columns)


def rewards(table: Any) -> Rewards:
    """A `task` with a row for each mode and a column for each answer, from 0 to 1. The optimum is the mean reward."""
    from ._arrays import entries

    return Rewards(entries(table, "rewards"))
