"""Anything that converts to an array, as a shape and its entries in the command's syntax.

This is imported on first use, because importing NumPy starts threads and takes longer than most proofs.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ._errors import InputError
from ._numbers import is_from, is_list, spell

Entries = tuple[tuple[int, ...], list[str]]
#: More axes than any input has. It ends the descent into a list that holds itself.
MOST_AXES = 4
#: How the objects of QuTiP and the sparse matrices of SciPy give their entries.
TO_ARRAY = ("full", "toarray")
#: The attributes by which QuTiP marks a map on states, or a matrix that it has stacked into a vector, and the way out.
QUTIP_NON_STATES = {
    "issuper": ("super", "apply it to a state, and give what comes out"),
    "isoperket": ("operator-ket", "give the matrix, with qutip.vector_to_operator()"),
    "isoperbra": ("operator-bra", "give the matrix, with qutip.vector_to_operator() of its .dag()"),
}
#: Qiskit's classes of channels.
QISKIT_CHANNELS = {"Chi", "Choi", "Kraus", "PTM", "QuantumChannel", "Stinespring", "SuperOp"}


def states(value: Any, what: str) -> Entries | list[Entries]:
    """As `entries`, but a list may hold kets beside density matrices, and is then given item by item."""
    value = dense(value, what)
    if not is_list(value) or (isinstance(value, np.ndarray) and (value.dtype != object or value.ndim > 1)):
        return entries(value, what)
    parts = [entries(part, what, 1) for part in value]
    shapes = {shape for shape, _ in parts}
    d = max((size for shape in shapes for size in shape), default=0)
    is_mixed = len(shapes) > 1 and shapes <= {(d,), (d, 1), (d, d)}
    return parts if is_mixed else stacked(parts, what)


def entries(value: Any, what: str, axes: int = 0) -> Entries:
    """Lists are taken apart here, since NumPy would give their items one type, and so round some of them."""
    if axes > MOST_AXES:
        raise InputError(f"{what}: the lists are nested too deeply")
    value = dense(value, what)
    if isinstance(value, np.ndarray):
        flat = value.ravel()
        if value.dtype != object or not any(map(has_parts, flat)):
            is_lossless = value.dtype in (np.float64, np.complex128) or value.dtype.kind in "biu"
            return value.shape, [spell(item, what) for item in (flat.tolist() if is_lossless else flat)]
    if not is_list(value):
        return (), [spell(value, what)]
    parts = [entries(part, what, axes + 1) for part in value]
    return stacked(parts, what)


def has_parts(value: object) -> bool:
    return is_list(value) or any(hasattr(value, method) for method in TO_ARRAY)


def stacked(parts: list[Entries], what: str) -> Entries:
    first = parts[0][0] if parts else ()
    for place, (shape, _) in enumerate(parts):
        if shape != first:
            raise InputError(f"{what}: all items need one shape, but item 0 has {first} and item {place} has {shape}")
    return (len(parts), *first), [entry for _, part in parts for entry in part]


def refuse_maps(value: object, what: str) -> None:
    """Their entries would pass for those of a ket or a density matrix."""
    stated = getattr(value, "type", None)
    for attribute, (kind, advice) in QUTIP_NON_STATES.items():
        if getattr(value, attribute, False) is True or (isinstance(stated, str) and stated == kind):
            raise InputError(f"{what}: a Qobj of the type {kind} is no state; {advice}")
    if any(kind.__name__ in QISKIT_CHANNELS for kind in type(value).__mro__):
        raise InputError(
            f"{what}: a {type(value).__name__} is a channel, not a state; give its output, from state.evolve()"
        )


def dense(value: Any, what: str) -> Any:
    """An ndarray, if the value stands for one."""
    if isinstance(value, (int, float, complex, str)):
        return value
    if isinstance(value, (set, frozenset, dict)):
        raise InputError(f"{what}: a list or an array is needed, not {type(value).__name__}")
    if np.ma.is_masked(value):
        raise InputError(f"{what}: some entries are masked")
    if getattr(value, "isbra", False) is True:
        raise InputError(f"{what}: a bra is given, whose entries are conjugated; give its ket, with .dag()")
    refuse_maps(value, what)
    # Through NumPy, the entries of mpmath would be rounded to doubles.
    if is_from(value, "mpmath") and hasattr(value, "tolist"):
        return value.tolist()
    for method in TO_ARRAY:
        if callable(getattr(value, method, None)):
            return np.asarray(getattr(value, method)())
    if hasattr(value, "__array__") or hasattr(value, "__array_interface__") or isinstance(value, memoryview):
        return np.asarray(value)
    return value.tolist() if hasattr(value, "tolist") else value
