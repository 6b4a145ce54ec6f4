"""Certificates that the checker has accepted."""

from __future__ import annotations

import html
import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._errors import InputError, warn
from ._numbers import PathLike, path
from ._progress import Progress

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Line(NamedTuple):
    """P ≤ intercept + slope·n̄ + reference_slope·n̄_ref, at every energy."""

    intercept: Fraction
    slope: Fraction
    reference_slope: Fraction | None


class ProbeState(NamedTuple):
    """One term √weight·|state⟩|k⟩ of a probe, whose idler states |k⟩ are orthonormal.

    `amplitudes` has the state, as {photons in each input mode: amplitude}, and `photons` is their total.
    """

    photons: int
    weight: float
    amplitudes: dict[tuple[int, ...], complex]


class Signer(NamedTuple):
    """Who signed a certificate. `principals` is None without a list of allowed signers: then anyone could have."""

    fingerprint: str
    principals: list[str] | None


def outward(value: Fraction, towards: float) -> float:
    """The nearest float that does not lie on the other side of the value."""
    nearest = float(value)
    is_inside = nearest != value and (nearest < value) == (towards > 0)
    return math.nextafter(nearest, towards) if is_inside else nearest


class Verified:
    """A certificate whose claim the checker has accepted. `float()` of it is the midpoint of the interval."""

    #: The optimum is at least this.
    lower: Fraction
    #: The optimum is at most this.
    upper: Fraction
    #: Both as floats, rounded outward.
    interval: tuple[float, float]
    #: The text of the certificate file.
    certificate: str
    #: Whether the bounds rest on the assumption that an irrational, singular K is positive semidefinite.
    assumes_valid_modes: bool
    #: The signature beside the file that was verified, if there was one.
    signer: Signer | None

    def __init__(self, proof: _native.Proof, signer: Signer | None = None) -> None:
        lower, upper, self.interval = proof.ends()
        self.lower, self.upper = Fraction(lower), Fraction(upper)
        self.certificate = proof.certificate()
        self.assumes_valid_modes = proof.assumes_valid_modes()
        self.signer = signer
        self._written = f"{lower} ≤ P ≤ {upper}"
        self._checked: _native.Proof | None = proof

    @property
    def _proof(self) -> _native.Proof:
        """A pickle holds only the text, which is checked again when the proof is first needed."""
        if self._checked is None:
            with Progress() as watch:
                self._checked = _native.verify(self.certificate.encode(), watch)
        return self._checked

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_checked": None}

    @property
    def failure(self) -> tuple[float, float]:
        """The bounds on 1 - P as floats, rounded outward. They keep their digits however near 1 the optimum is."""
        return outward(1 - self.upper, -math.inf), outward(1 - self.lower, math.inf)

    @property
    def theorem(self) -> str:
        """The problem and its bounds, in words."""
        return self._proof.theorem()

    @property
    def latex(self) -> str:
        """The theorem as a paragraph of LaTeX that needs no package, and names the certificate by its hash."""
        return self._proof.latex()

    @property
    def weights(self) -> dict[int | tuple[int, int], float]:
        """{photons: weight} for the probe of the lower bound, or nothing if the problem fixes the probe.

        With a weak reference, each key is (photons in the signal, photons in the reference).
        """
        return {n if reference is None else (n, reference): weight for n, reference, weight in self._proof.weights()}

    @property
    def probe(self) -> list[ProbeState] | None:
        """The states and weights of the best probe of the lower bound, for `devices` and for a lossless channel."""
        states = self._proof.probe()
        if states is None:
            return None
        return [ProbeState(n, weight, {tuple(fock): z for fock, z in terms}) for n, weight, terms in states]

    @property
    def line(self) -> Line | None:
        """The upper bound at every other energy, if the proof gives one."""
        line = self._proof.line()
        return None if line is None else Line(Fraction(line[0]), Fraction(line[1]), fraction(line[2]))

    @cached_property
    def answers(self) -> list[str] | None:
        """The name of each column of `chances`: the labels, or numbers from 0, and "decline" if the receiver may."""
        return self._proof.answers()

    @cached_property
    def chances(self) -> NDArray[np.float64] | None:
        """p(a|x) for the receiver of the lower bound, with a row for each mode. None beyond 10,000 entries."""
        import numpy as np

        with Progress() as watch:
            table = self._proof.chances(watch)
        return None if table is None else np.array(table)

    @cached_property
    def measurement(self) -> NDArray[np.complex128] | None:
        """The operators of that receiver, as an array (answers, d, d), for `states` with d ≤ 512 or in `fock_basis`."""
        import numpy as np

        with Progress() as watch:
            operators = self._proof.measurement(watch)
        return None if operators is None else np.array(operators)

    @property
    def fock_basis(self) -> list[tuple[int, ...]] | None:
        """For noisy or Gaussian light, the photons in each mode, for each row of the `measurement`."""
        basis = self._proof.fock_basis()
        return None if basis is None else list(map(tuple, basis))

    @property
    def mean_photons(self) -> list[float]:
        """For noisy or Gaussian light, the mean photon number with which each state is sent. Otherwise empty."""
        return self._proof.mean_photons()

    def save(self, file: PathLike) -> Path:
        """Write the certificate, whole or not at all, and give its path."""
        target = path(file, "save")
        outdated = self._proof.save(target)
        warn([] if outdated is None else [outdated])
        return target

    def __float__(self) -> float:
        return float((self.lower + self.upper) / 2)

    def __format__(self, spec: str) -> str:
        return format(float(self), spec) if spec else str(self)

    def __eq__(self, other: object) -> bool:
        return self.certificate == other.certificate if isinstance(other, Verified) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.certificate)

    def __repr__(self) -> str:
        assumption = ", if K is valid" if self.assumes_valid_modes else ""
        return f"<modecert.{type(self).__name__} {self._written}{assumption}>"

    def __str__(self) -> str:
        return self.theorem

    def _repr_html_(self) -> str:
        return as_html(str(self).split("\n\n"))


def fraction(text: str | None) -> Fraction | None:
    return None if text is None else Fraction(text)


def as_html(paragraphs: Iterable[str]) -> str:
    """An indented paragraph is a formula. The classes keep a notebook from reading a label as mathematics."""

    def block(paragraph: str) -> str:
        style = ' style="margin-left: 2em; font-weight: bold"' if paragraph.startswith(" ") else ""
        return f"<p{style}>{html.escape(paragraph.strip())}</p>"

    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(map(block, paragraphs))}</div>'


def verify(certificate: PathLike | bytes, *, allowed_signers: PathLike | None = None) -> Verified:
    """Check a certificate in exact arithmetic, or raise `Rejected`.

    `certificate` is the path of a file, or its contents as bytes or text. A signature beside a file is checked too.
    Given `allowed_signers`, a list in OpenSSH's format, a signature by one of its keys is required.
    """
    if isinstance(certificate, str) and certificate.lstrip().startswith("{"):
        certificate = certificate.encode(errors="replace")
    signers = None if allowed_signers is None else path(allowed_signers, "allowed_signers")
    with Progress() as watch:
        if isinstance(certificate, (bytes, bytearray, memoryview)):
            if signers is not None:
                raise InputError("allowed_signers needs the path of a certificate, whose signature is beside it")
            return Verified(_native.verify(bytes(certificate), watch))
        inspected = _native.inspect(path(certificate, "the certificate"), signers, watch)
    warn(inspected["notes"])
    return Verified(inspected["proof"], None if inspected["signer"] is None else Signer(*inspected["signer"]))
