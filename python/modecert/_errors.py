"""Exceptions and warnings. Each names the package as its module, which is where users find it."""

from __future__ import annotations

import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of modecert's exceptions."""

    __module__ = "modecert"


class InputError(Error, ValueError):
    """The input is not valid, a file cannot be read or written, or a stated limit is passed."""

    __module__ = "modecert"


class Rejected(Error):
    """A certificate or a signature is not accepted."""

    __module__ = "modecert"


class SolverError(Error, RuntimeError):
    """No proof was found, or a bug stopped the computation."""

    __module__ = "modecert"


class Note(UserWarning):
    """Something was changed or guessed in reading the input."""

    __module__ = "modecert"


class WideInterval(UserWarning):
    """An interval is proved, but wider than was asked."""

    __module__ = "modecert"


def warn(notes: Iterable[str], why_wide: str | None = None) -> None:
    """For a public function to call, so that the warnings point at the line which called that."""
    for note in notes:
        warnings.warn(note, Note, stacklevel=3)
    if why_wide is not None:
        warnings.warn(why_wide, WideInterval, stacklevel=3)
