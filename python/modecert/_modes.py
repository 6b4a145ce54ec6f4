"""Modes, states and rewards from arrays."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import InputError
from ._numbers import Number, spell
from ._progress import Progress

if TYPE_CHECKING:
    from ._arrays import Entries

COLUMNS_ARE_FOR_TABLES = "columns is for a 2-D array of vectors, kets or codewords"


class Modes:
    """Modes or states that have been read and tested, as `gram`, `states` and their like give them."""

    def __init__(self, family: str, entries: Entries | list[Entries], columns: bool = False) -> None:
        self._family, self._entries, self._columns = family, entries, columns
        with Progress() as watch:
            self._read = _native.Modes(family, transposed(entries, family) if columns else entries, watch)

    def _turned(self) -> Modes:
        """The same array, read by its columns."""
        return self if self._columns else Modes(self._family, self._entries, columns=True)

    def __reduce__(self) -> tuple[type[Modes], tuple[Any, ...]]:
        return Modes, (self._family, self._entries, self._columns)

    def __repr__(self) -> str:
        if isinstance(self._entries, list):
            return f"<modecert.{self._family} of {len(self._entries)} kets and matrices>"
        return f"<modecert.{self._family} of the shape {self._entries[0]}>"


class GaussianModes(Modes):
    """The same, as `gaussian` gives them."""

    def __init__(self, means: Entries, covs: Entries, hbar: str, order: str | None) -> None:
        self._given = means, covs, hbar, order
        with Progress() as watch:
            self._read = _native.Modes.gaussian(means, covs, hbar, order, watch)

    def _turned(self) -> Modes:
        raise InputError(COLUMNS_ARE_FOR_TABLES)

    def __reduce__(self) -> tuple[type[Modes], tuple[Any, ...]]:
        return GaussianModes, self._given

    def __repr__(self) -> str:
        (shape, _), _, hbar, _ = self._given
        return f"<modecert.gaussian with means of the shape {shape} and hbar = {hbar}>"


def transposed(entries: Entries | list[Entries], family: str) -> Entries:
    if family == "gram" or isinstance(entries, list) or len(entries[0]) != 2:
        raise InputError(COLUMNS_ARE_FOR_TABLES)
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

    They take `transmittance`, `thermal` and `phase_noise`, but no `scenario`, `nbar` or `probe`.
    """
    from ._arrays import entries

    return Modes("coherent", entries(alphas, "coherent"), columns)


def gaussian(means: Any, covs: Any, *, hbar: Number, order: str | None = None) -> Modes:
    """Gaussian states of k modes, of which one is sent once. They take the same settings as `coherent` states.

    Parameters
    ----------
    means, covs
        Arrays of the shapes (N, 2k) and (N, 2k, 2k). A single covariance stands for all.
    hbar
        The vacuum has the covariance hbar/2 times the identity. The Walrus and Strawberry Fields have hbar=2.
    order
        "xpxp" for x1, p1, x2, p2, ..., or "xxpp" for x1, x2, ..., p1, p2, ..., as those two have it.
        One mode needs none.
    """
    from ._arrays import entries

    if not (order is None or (isinstance(order, str) and order.isascii())):
        raise InputError('the order is "xpxp" or "xxpp"')
    return GaussianModes(entries(means, "means"), entries(covs, "covs"), spell(hbar, "hbar"), order)


def devices(transfer_matrices: Any) -> Modes:
    """Lossless devices, as an array (N, outputs, inputs): each has the image of one input mode in each column.

    The probe is any state of the input modes and an idler, with at most `nbar` photons in all of them. The result's
    `probe` gives the best one.
    """
    from ._arrays import entries

    return Modes("devices", entries(transfer_matrices, "devices"))


def rewards(table: Any) -> Rewards:
    """A `task` with a row for each mode and a column for each answer, from 0 to 1. The optimum is the mean reward."""
    from ._arrays import entries

    return Rewards(entries(table, "rewards"))
