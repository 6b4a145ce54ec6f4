"""Python's numbers and paths in the command's syntax, with their exact values."""

from __future__ import annotations

import math
import numbers
import os
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, SupportsComplex, SupportsFloat, Union

from ._errors import InputError

#: An int, a Fraction, a float, a complex, a number of NumPy, SymPy or mpmath, or a string such as "sqrt(3)/2".
Number = Union[int, float, complex, Fraction, Decimal, str, SupportsFloat, SupportsComplex]
PathLike = Union[str, "os.PathLike[str]"]


def is_from(value: object, package: str) -> bool:
    """Whether a package defines the value's class. This imports nothing."""
    return any(kind.__module__.partition(".")[0] == package for kind in type(value).__mro__)


def spell(value: Any, what: str) -> str:
    """A float becomes the shortest decimal that prints it at its own precision. Anything else stays exact."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, int):
        return spell_integer(value, what)
    if is_from(value, "sympy"):
        return spell_expression(value, what)
    if is_from(value, "mpmath") and hasattr(value, "_mpf_"):
        return spell_mpf(value)
    if isinstance(value, numbers.Rational):
        numerator, denominator = (spell_integer(int(part), what) for part in (value.numerator, value.denominator))
        return numerator if denominator == "1" else f"{numerator}/{denominator}"
    if is_from(value, "numpy") and value.shape == ():
        return spell_scalar(value[()], what)
    if isinstance(value, (numbers.Real, Decimal)):
        return str(value)
    if isinstance(value, numbers.Complex):
        return join(spell(value.real, what), spell(value.imag, what))
    raise InputError(f"{what}: a number is needed, not {type(value).__name__}")


def spell_integer(value: int, what: str) -> str:
    try:
        return str(int(value))
    except ValueError:
        raise InputError(f"{what}: a limit is passed: the number has too many digits") from None


def spell_scalar(value: Any, what: str) -> str:
    """A scalar of NumPy. Its `str` follows the print options, and so may lose digits."""
    import numpy as np

    if isinstance(value, float) or not isinstance(value, np.generic):
        return spell(value, what)
    if isinstance(value, np.floating):
        return np.format_float_scientific(value, trim="-")
    if isinstance(value, np.complexfloating):
        return join(spell_scalar(value.real, what), spell_scalar(value.imag, what))
    return spell(value.item(), what)


def spell_expression(value: Any, what: str) -> str:
    """A number of SymPy. A Float of a double's precision counts as that double."""
    import sympy

    if not getattr(value, "is_number", False):
        raise InputError(f"{what}: a number is needed, not the expression {str(value)[:60]!r}")
    doubles = {x: repr(float(x)) for x in value.atoms(sympy.Float) if x == sympy.Float(float(x))}
    return doubles.get(value) or str(value.xreplace({x: sympy.Rational(text) for x, text in doubles.items()}))


def spell_mpf(value: Any) -> str:
    """A real number of mpmath. Its `str` has only the digits that are set now, which may be fewer than it holds."""
    import mpmath

    bits = max(int(value._mpf_[3]), mpmath.mp.prec)
    if bits <= sys.float_info.mant_dig and float(value) == value:
        return repr(float(value))
    return str(mpmath.nstr(value, int((bits - 1) * math.log10(2))))


def join(real: str, imaginary: str) -> str:
    return f"{real}{'' if imaginary.startswith('-') else '+'}{imaginary}*i"


def is_list(value: object) -> bool:
    """Whether the value holds numbers, rather than being one."""
    is_scalar = isinstance(value, (str, bytes)) or getattr(value, "shape", None) == ()
    return not is_scalar and hasattr(value, "__iter__")


def items(values: Any, what: str) -> list[Any]:
    if isinstance(values, (set, frozenset, dict)) or not is_list(values):
        raise InputError(f"{what}: a list or an array is needed, not {type(values).__name__}")
    # The items of a pandas Series would otherwise be widened to doubles.
    return list(values.to_numpy() if is_from(values, "pandas") else values)


def spell_list(values: Any, what: str) -> str:
    return values if isinstance(values, str) else ",".join(spell(value, what) for value in items(values, what))


def path(value: Any, what: str) -> Path:
    if not isinstance(value, (str, os.PathLike)):
        raise InputError(f"{what}: a path is needed, not {type(value).__name__}")
    return Path(os.path.expanduser(value))
