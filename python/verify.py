#!/usr/bin/env python3
"""Check modecert certificates: proved bounds on how well optical modes can be told apart.

    python3 verify.py PATH...

A PATH is a certificate, or a folder whose *.json files are certificates. Each gets one line:

    PATH: proved: LOWER <= P <= UPPER     P is the optimum of the problem that the certificate states
    PATH: REJECTED: reason                the file is malformed, or its proof does not show its claim
    PATH: NOT CHECKED: reason             the file is unreadable, or passes a limit

The exit code is 1 if any is rejected, else 2 if any is not checked, else 0. Signatures are not checked.

This file needs only Python 3.9 or later, and shares no code with modecert. It follows modecert's docs/format.md, whose
names it uses; the lemmas are those of docs/soundness.md. It computes with integers, fractions, and decimal intervals
that are rounded outwards, and never with machine floats.
"""

from __future__ import annotations

import json
import re
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal, Overflow
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate, combinations, combinations_with_replacement
from math import ceil, comb, floor, isqrt, lcm
from operator import add, mul, sub
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, Union

# The section "Limits" of the format: the sizes past which a certificate is refused.
MAX_BYTES = 64 << 20
MAX_COMMAS = 10**6
MAX_NESTING = 16
MAX_NUMBER_BYTES = 1000
MAX_EXPONENT = 1000
MAX_BITS = 16384  # In a common denominator, and in a closed form.
MAX_MODES = 512
MAX_ORDER = {"psk": 16384, "fourier": 256, "dps": 255}
MAX_CODEWORD_ENERGY = 10**15
MAX_GAME_MODES = 512
MAX_PROBED_GAME_MODES = 80  # Where the probe is best, or has weights and meets a loss, or the loss is unequal.
MAX_STATES = 4096
MAX_PAYOFFS = 1 << 18  # The modes or states in a game, times its answers.
MAX_ANSWERS = 128
MAX_LABEL_BYTES = 64
MAX_DIMENSION = 512
MAX_KET_LENGTH = 1 << 16  # The dimension, if all states are kets and have at most MAX_KETS together.
MAX_KETS = 512
MAX_GAUSSIAN_STATES = 512
MAX_GAUSSIAN_MODES = 32
MAX_GAUSSIAN_NUMBER = 10**15  # Each part of a number of a Gaussian state, in size, and each of the two noises.
MAX_BLOCK_ENTRIES = 1 << 22  # In the Fock blocks of all states together.
BITS_PER_BLOCK_ENTRY = 384  # There an entry counts once for each this many bits of the precision.
MAX_RECURRENCE_BITS = 4096
MAX_DEVICES = 80
MAX_DEVICE_COLUMNS = 8
MAX_DEVICE_ENTRIES = 1 << 21  # In the Gamma_n of all pairs of groups together, counted like those of Fock blocks.
MAX_ROWS = 2048
MAX_SCALE = 2048
MAX_PRECISION = 2048
MAX_PHOTONS = 10**15
MAX_TERMS = 10**6

# The other constants of the format.
COUNT_BITS = 64
SHORT_COUNT_BITS = 32  # For a precision, a scale, a drift or the size of a family.
MIN_PRECISION = 128
MIN_GOOD_BITS = 64  # What overlaps, states and blocks must keep at the stated precision.
MAX_MAGNITUDE_BITS = 8192
MAX_FORM_TERMS = 32
MAX_FORM_PAIRS = 128
MOMENTS_PRECISION = 128  # At which a mean and a covariance must be shown to be real.
MAX_DEVICE_BITS = 256  # In an integer of a probe's state, and in the whole parts of a witness and a line.
COLUMNS_PRECISION = 128  # At which the columns of a device must be shown to be independent.
VALIDITY_PRECISION = 256
VALIDITY_SHIFT = Fraction(1, 2**170)  # No eigenvalue of an assumed K is further below 0.
FAST_CURVATURE = 7  # An entry of a witness is fast if its c_ij is larger.
CHORD_DIVISOR = 8  # A term leaves its chord by at most c_ij over this (lemmas 9 and 24).
DRIFT_FACTOR = 4  # Moving vectors by d changes a chance by at most this times d (lemma 20).
MAX_GROWTH = 64  # The exponent of F(M) in the diluted rule.
MAX_TURN = 4  # The size of a turn in that rule.
ABOVE_E = Fraction(272, 100)  # What stands for e in its toll.
VERSION_2_GAME_MODES = 80  # More modes or states in a game need version 3.
VERSION_2_DIMENSION = 64  # So do more dimensions,
VERSION_2_KETS = 64  # and more kets in one state.
SMALL_SIZE = 16  # With no more modes, states or dimensions than this, version 3 is not a free choice.
WORK_PER_ENTRY = 1000  # The allowance of version 3 has this many multiplications for each entry of a matrix,
SPARE_PRODUCTS = 8  # this many products of matrices besides one for each answer,
PASSES_PER_ANSWER = 4  # and for each answer this many passes over a matrix for each state and each ket.
DEVICE_WORK = 2 * 10**8  # Devices add this many multiplications, whatever the size of the file.

# The choices of this checker.
SPARE_BITS = 64  # Added to the stated precision, to cover rounding that differs from the prover's.
RECURRENCE_SPARE_BITS = 8  # Added to the bits that the recurrence of a Fock block is expected to lose.
OVERLAP_SLACK = Fraction(1, 2**254)  # How far |k|^2 may pass 1 before it is rejected at sight.
BASE_STEPS = 15 * 10**6
STEPS_PER_BYTE = 600
VERSION_2_ALLOWANCE = 4  # Versions 2 and 3 get this many times the steps: games repeat tests for every answer.
STEPS_PER_MULTIPLICATION = 4  # For the further multiplications that are allowed in version 3.
MOST_ADDED_PER_BYTE = 10_000  # There are at most this many of them for each byte of the file.
STEP_BITS = 500  # A product of numbers of this length costs one step more.
CACHED_ENTRIES = 10**6  # In the powers of K that are kept.


class Rejected(Exception):
    """The certificate breaks a rule."""


class Refused(Exception):
    """The certificate passes a limit, so it is neither accepted nor rejected."""


def need(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def limit(size: int | Fraction | Decimal, most: int, what: str) -> None:
    if size > most:
        raise Refused(f"the limit on {what} is {most}")


# Enclosures

DOWN = Context(rounding=ROUND_FLOOR, Emin=MIN_EMIN, Emax=MAX_EMAX)
UP = Context(rounding=ROUND_CEILING, Emin=MIN_EMIN, Emax=MAX_EMAX)


class Work:
    """The working precision, and the work that is left, in steps of about half a microsecond."""

    bits = left = 0

    @classmethod
    def start(cls, precision: int, steps: int = BASE_STEPS) -> None:
        cls.bits, cls.left = precision + SPARE_BITS, steps
        DOWN.prec = UP.prec = cls.bits // 3

    @classmethod
    @contextmanager
    def at(cls, precision: int) -> Iterator[None]:
        """Work at another precision for a while, on the same allowance."""
        before = cls.bits - SPARE_BITS
        cls.start(precision, cls.left)
        try:
            yield
        finally:
            cls.start(before, cls.left)

    @classmethod
    def spend(cls, steps: int, bits: int = 0) -> None:
        """Pay for multiplications of numbers with the working precision, or with `bits` if that is more."""
        cls.left -= steps * (1 + max(bits, cls.bits) ** 2 // STEP_BITS**2)
        if cls.left < 0:
            raise Refused("the check takes more work than a certificate of this size may demand")


class Real:
    """An interval. It rounds only through DOWN and UP, since Decimal's own operators round to the nearest."""

    __slots__ = ("hi", "lo")

    def __init__(self, lo: Decimal, hi: Decimal) -> None:
        self.lo, self.hi = lo, hi

    @staticmethod
    def of(x: int | Fraction) -> Real:
        return Real.ratio(x.numerator, x.denominator)

    @staticmethod
    def ratio(top: int, bottom: int, error: int = 0) -> Real:
        """Enclose (top +- error)/bottom, for bottom > 0."""
        Work.spend(8, max(top.bit_length(), bottom.bit_length()))
        return Real(DOWN.divide(top - error, bottom), UP.divide(top + error, bottom))

    def __add__(self, other: Real) -> Real:
        Work.spend(2)
        return Real(DOWN.add(self.lo, other.lo), UP.add(self.hi, other.hi))

    def __neg__(self) -> Real:
        return Real(self.hi.copy_negate(), self.lo.copy_negate())

    def __sub__(self, other: Real) -> Real:
        return self + -other

    def __mul__(self, other: Real) -> Real:
        Work.spend(4)
        if self.lo >= 0 and other.lo >= 0:
            return Real(DOWN.multiply(self.lo, other.lo), UP.multiply(self.hi, other.hi))
        Work.spend(8)
        corners = [(a, b) for a in (self.lo, self.hi) for b in (other.lo, other.hi)]
        return Real(min(DOWN.multiply(a, b) for a, b in corners), max(UP.multiply(a, b) for a, b in corners))

    def inverse(self) -> Real:
        need(self.lo > 0 or self.hi < 0, "a divisor may be 0")
        Work.spend(8)
        return Real(DOWN.divide(1, self.hi), UP.divide(1, self.lo))

    def size(self) -> Decimal:
        return max(self.lo.copy_abs(), self.hi.copy_abs())

    def at_least_zero(self) -> Real:
        """A narrower enclosure of a value that cannot be negative."""
        return Real(max(self.lo, ZERO.lo), self.hi)

    def square(self) -> Real:
        return (self * self).at_least_zero()

    def sqrt(self) -> Real:
        need(self.lo >= 0, "the argument of sqrt may be negative")
        Work.spend(80)
        # Decimal rounds sqrt and exp to the nearest in every context, so an inexact result needs one step outwards.
        lo, hi = DOWN.sqrt(self.lo), UP.sqrt(self.hi)
        return Real(
            lo if UP.multiply(lo, lo) <= self.lo else DOWN.next_minus(lo),
            hi if DOWN.multiply(hi, hi) >= self.hi else UP.next_plus(hi),
        )

    def exp(self) -> Real:
        Work.spend(2 * Work.bits)
        if not self.size():
            return ONE
        return Real(DOWN.next_minus(DOWN.exp(self.lo)), UP.next_plus(UP.exp(self.hi))).at_least_zero()

    def fixed(self, scale: int) -> tuple[int, int]:
        """An integer and an error that enclose self * 2^scale."""
        scaled = self * Real.of(1 << scale)
        lo, hi = int(DOWN.to_integral_value(scaled.lo)), int(UP.to_integral_value(scaled.hi))
        return lo, hi - lo


ZERO = Real(Decimal(0), Decimal(0))
ONE = Real(Decimal(1), Decimal(1))


def total(terms: Iterable[Real]) -> Real:
    return sum(terms, ZERO)


@lru_cache
def pi(bits: int) -> Real:
    """Machin's formula. Each term is rounded by less than a unit, and the terms left out add up to less than two."""
    one, terms = 1 << (bits + 32), bits // 4 + 8
    parts = (
        (-1) ** k * c * one // ((2 * k + 1) * x ** (2 * k + 1)) for c, x in ((16, 5), (-4, 239)) for k in range(terms)
    )
    return Real.ratio(sum(parts), one, 2 * terms + 2)


def cis(x: Real) -> Complex:
    """Enclose cos x + i sin x by Taylor's series, whose remainder is no larger than the first term left out."""
    turn = pi(Work.bits) * Real.of(2)
    turns = DOWN.to_integral_value(DOWN.add(DOWN.divide(x.lo, turn.lo), Decimal("0.5")))
    x -= turn * Real(turns, turns)
    if x.size() > 4:
        return Complex(Real.ratio(0, 1, 1), Real.ratio(0, 1, 1))
    sums, term, n = [ZERO] * 4, ONE, 0
    while n < 2 or term.size() > x.size().scaleb(-UP.prec, UP):
        sums[n % 4] += term
        n += 1
        term *= x * Real.ratio(1, n)
    rest = Real(term.size().copy_negate(), term.size())
    return Complex(sums[0] - sums[2] + rest, sums[1] - sums[3] + rest)


class Complex:
    """A rectangle in the complex plane."""

    LARGEST = Decimal(1 << MAX_MAGNITUDE_BITS)

    def __init__(self, real: Real, imag: Real = ZERO) -> None:
        need(max(real.size(), imag.size()) <= self.LARGEST, f"a number passes 2^{MAX_MAGNITUDE_BITS}")
        self.re, self.im = real, imag

    @staticmethod
    def of(x: int | Fraction) -> Complex:
        return Complex(Real.of(x))

    @staticmethod
    def constant(name: str) -> Complex:
        return Complex(ZERO, ONE) if name == "i" else Complex(pi(Work.bits))

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.re + other.re, self.im + other.im)

    def __neg__(self) -> Complex:
        return Complex(-self.re, -self.im)

    def __mul__(self, other: Complex) -> Complex:
        return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def conjugate(self) -> Complex:
        return Complex(self.re, -self.im)

    def norm(self) -> Real:
        return self.re.square() + self.im.square()

    def times(self, x: Real) -> Complex:
        return Complex(self.re * x, self.im * x)

    def inverse(self) -> Complex:
        return self.conjugate().times(self.norm().inverse())

    def real(self) -> Real:
        need(not self.im.size(), "a number that must be real is not shown to be")
        return self.re

    def apply(self, function: str) -> Complex:
        if function == "exp":
            return cis(self.im).times(self.re.exp())
        if function == "sqrt":
            return Complex(self.real().sqrt())
        point = cis(self.real())
        return Complex(point.re if function == "cos" else point.im)


# Closed forms


class NoForm(Exception):
    """A value has no closed form."""


class Term(NamedTuple):
    """c sqrt(r) pi^k exp(i (pi theta + phi))."""

    c: Fraction
    r: int = 1
    k: int = 0
    theta: Fraction = Fraction(0)
    phi: Fraction = Fraction(0)

    def bits(self) -> int:
        return sum(x.numerator.bit_length() + x.denominator.bit_length() for x in self)


HALF = Fraction(1, 2)


class Form:
    """A sum of terms. Only identities rewrite it, so a form that reduces to a rational equals it (lemma 4)."""

    def __init__(self, terms: Iterable[Term]) -> None:
        merged: list[Term] = []
        for term in terms:
            Work.spend(40 + 4 * len(merged), term.bits() // 4)
            turns, theta = divmod(term.theta, 1)
            c, r = -term.c if turns % 2 else term.c, term.r
            if isqrt(r) ** 2 == r:
                c, r = c * isqrt(r), 1
            for at, old in enumerate(merged):
                if old[2:] == (term.k, theta, term.phi) and (root := isqrt(r * old.r)) ** 2 == r * old.r:
                    merged[at] = old._replace(c=old.c + c * root / old.r)
                    break
            else:
                merged.append(Term(c, r, term.k, theta, term.phi))
        self.terms = [term for term in merged if term.c]
        if len(self.terms) > MAX_FORM_TERMS or sum(term.bits() for term in self.terms) > MAX_BITS:
            raise NoForm

    @staticmethod
    def of(x: int | Fraction) -> Form:
        return Form([Term(Fraction(x))])

    @staticmethod
    def constant(name: str) -> Form:
        return Form([Term(Fraction(1), theta=HALF) if name == "i" else Term(Fraction(1), k=1)])

    def __add__(self, other: Form) -> Form:
        return Form(self.terms + other.terms)

    def __neg__(self) -> Form:
        return Form(t._replace(c=-t.c) for t in self.terms)

    def __mul__(self, other: Form) -> Form:
        if len(self.terms) * len(other.terms) > MAX_FORM_PAIRS:
            raise NoForm
        products = []
        for a in self.terms:
            for b in other.terms:
                r = lcm(a.r, b.r) ** 2 // (a.r * b.r)  # Their common factor leaves the root.
                products.append(Term(a.c * b.c * isqrt(a.r * b.r // r), r, a.k + b.k, a.theta + b.theta, a.phi + b.phi))
        return Form(products)

    def conjugate(self) -> Form:
        return Form(t._replace(theta=-t.theta, phi=-t.phi) for t in self.terms)

    def norm(self) -> Form:
        return self * self.conjugate()

    def inverse(self) -> Form:
        if len(self.terms) == 1:
            c, r, k, theta, phi = self.terms[0]
            return Form([Term(1 / (c * r), r, -k, -theta, -phi)])
        if self.terms:
            *rest, last = self.terms
            for factor in self.conjugate(), Form([*rest, last._replace(c=-last.c)]):
                if len((product := self * factor).terms) < len(self.terms):
                    return factor * product.inverse()
        raise NoForm

    def rational(self) -> Fraction | None:
        if any(term != Term(term.c) for term in self.terms):
            return None
        return self.terms[0].c if self.terms else Fraction(0)

    def apply(self, function: str) -> Form:
        if function == "sqrt":
            x = self.rational()
            if x is None or x < 0:
                raise NoForm
            return Form([Term(Fraction(1, x.denominator), x.numerator * x.denominator)])
        if function != "exp":
            point = (Form.constant("i") * self).apply("exp")
            half = point * closed("1/2" if function == "cos" else "-i/2")
            return half + half.conjugate()
        if any(t.r != 1 or t.k not in (0, 1) or t.theta != HALF or t.phi for t in self.terms):
            raise NoForm
        phi, theta = (sum((t.c for t in self.terms if t.k == k), Fraction(0)) for k in (0, 1))
        if (12 * theta).denominator != 1:
            return Form([Term(Fraction(1), theta=theta, phi=phi)])
        root = closed("(sqrt(6) + sqrt(2))/4 + i*(sqrt(6) - sqrt(2))/4")
        return power(root, int(12 * theta) % 24, Form.of(1)) * Form([Term(Fraction(1), phi=phi)])


def eliminate(rows: list[list[Form]], entries: str = "the overlaps") -> Iterator[Form]:
    """Yield the pivots of a Hermitian matrix, given by its lower triangle (lemma 4)."""
    indefinite = f"{entries} are not positive semidefinite"
    for j, row in enumerate(rows):
        pivot, below = row[j], [i for i in range(j + 1, len(rows)) if rows[i][j].terms]
        need((pivot.rational() or 0) >= 0, indefinite)
        if not pivot.terms:
            for i in below:
                need(not rows[i][j].norm().rational(), indefinite)
        if below:
            factor = -pivot.inverse()
            column = {i: rows[i][j].conjugate() * factor for i in below}
            for at, i in enumerate(below):
                for k in below[: at + 1]:
                    rows[i][k] += rows[i][j] * column[k]
        yield pivot


def sum_of_products(a: Iterable[Form], b: Iterable[Form]) -> Form:
    return Form([term for x, y in zip(a, b) if x.terms and y.terms for term in (x * y).terms])


def independent(vectors: Iterable[list[Form]]) -> list[int]:
    """The places of the vectors that are not shown to be combinations of earlier ones (lemma 4).

    This eliminates their Gram matrix row by row, and so spares the columns of what may be thousands of redundant ones.
    """
    places: list[int] = []
    pivots: list[Form] = []
    kept: list[tuple[list[Form], list[Form]]] = []
    for place, ket in enumerate(vectors):
        Work.spend(len(ket) * (len(kept) + 1))
        bra = [z.conjugate() for z in ket]
        row: list[Form] = []
        for earlier, factors in kept:
            row.append(sum_of_products(bra, earlier) + sum_of_products(row, factors))
        factors = [-z.conjugate() * pivot.inverse() if z.terms else z for z, pivot in zip(row, pivots)]
        pivot = sum_of_products(bra, ket) + sum_of_products(row, factors)
        if pivot.terms:
            places.append(place)
            pivots.append(pivot)
            kept.append((ket, factors))
    return places


# Numbers

Ring = TypeVar("Ring", Real, Complex, Form)
Value = TypeVar("Value", Complex, Form)
DECIMAL = r"([0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?"
TOKEN = re.compile(
    rf" *(?:{DECIMAL}(?P<unit>i|pi)?|\^ *(?P<power>[+-]?[0-9]+)|(?P<word>(?:sqrt|exp|cos|sin)?\(|pi|[i)*/+-]|\Z))"
)


def power(base: Ring, n: int, one: Ring) -> Ring:
    if n < 2:
        return base if n else one
    half = power(base, n // 2, one)
    return half * half * base if n % 2 else half * half


def exponent(text: str) -> int:
    limit(abs(int(text)), MAX_EXPONENT, "an exponent")
    return int(text)


def decimal(digits: str, tens: str | None) -> Fraction:
    return Fraction(digits) * Fraction(10) ** exponent(tens or "0")


def evaluate(text: str, kind: type[Value]) -> Value:
    """Read a number, as an enclosure or as a closed form."""
    limit(len(text.encode(errors="replace")), MAX_NUMBER_BYTES, "bytes in a number")
    malformed = f"{text[:40]!r} is not a number"
    tokens: list[re.Match[str]] = []
    while not tokens or tokens[0]["word"] != "":
        token = TOKEN.match(text, tokens[0].end() if tokens else 0)
        if token is None:
            raise Rejected(malformed)
        tokens.insert(0, token)

    def take(*words: str) -> str | None:
        return tokens.pop()["word"] if tokens[-1]["word"] in words else None

    def read_sum(depth: int) -> Value:
        limit(depth, MAX_NESTING, "nested brackets")
        value = read_product(depth)
        while take("+") or tokens[-1]["word"] == "-":
            value += read_product(depth)
        return value

    def read_product(depth: int) -> Value:
        value = read_factor(depth)
        while operator := take("*", "/"):
            value *= read_factor(depth, divisor=True).inverse() if operator == "/" else read_factor(depth)
        return value

    def read_factor(depth: int, divisor: bool = False) -> Value:
        sign, token = take("+", "-"), tokens[-1]
        if name := take("i", "pi"):
            value = kind.constant(name)
        elif bracket := take("(", "sqrt(", "exp(", "cos(", "sin("):
            value = read_sum(depth + 1)
            need(take(")"), malformed)
            value = value if bracket == "(" else value.apply(bracket[:-1])
        else:
            need(tokens.pop()[1] and not (divisor and token["unit"]), malformed)
            value = kind.of(decimal(token[1], token[2]))
        if token["unit"]:
            value *= kind.constant(token["unit"])
        elif tokens[-1]["power"]:
            n = exponent(tokens.pop()["power"])
            value = power(value.inverse() if n < 0 else value, abs(n), kind.of(1))
        return -value if sign == "-" else value

    result = read_sum(0)
    need(len(tokens) == 1, malformed)
    return result


def enclose(text: object) -> Complex:
    return evaluate(string(text), Complex)


@lru_cache(maxsize=4096)
def closed(text: str) -> Form:
    return evaluate(text, Form)


def fraction(value: object, signed: bool = False) -> Fraction:
    text = string(value)
    limit(len(text.encode(errors="replace")), MAX_NUMBER_BYTES, "bytes in a number")
    match = re.fullmatch(f"(-?){DECIMAL}(?:/{DECIMAL})?", text)
    if match is None:
        raise Rejected(f"{text[:40]!r} is not a fraction")
    top, bottom = decimal(match[2], match[3]), decimal(match[4] or "1", match[5])
    need(bottom, f"{text[:40]!r} divides by 0")
    need(signed or not (match[1] and top), f"{text[:40]!r} is negative")
    return -top / bottom if match[1] else top / bottom


def proportion(value: object, what: str) -> Fraction:
    x = fraction(value)
    need(x <= 1, f"{what} is above 1")
    return x


def exact_sum(terms: Iterable[Fraction]) -> Fraction:
    """A sum whose denominator may grow with every term, so that it must be paid for."""
    result = Fraction(0)
    for term in filter(None, terms):
        result += term
        Work.spend(4, result.denominator.bit_length())
    return result


def distribution(texts: object, what: str) -> list[Fraction]:
    weights, denominator = [fraction(text) for text in array(texts)], 1
    for weight in weights:
        denominator = lcm(denominator, weight.denominator)
        limit(denominator.bit_length(), MAX_BITS, f"bits in the common denominator of {what}")
        Work.spend(4, denominator.bit_length())
    need(sum(weights) == 1, f"{what} do not sum to 1")
    return weights


# Strict JSON


def load(data: bytes) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        need(len(dict(pairs)) == len(pairs), "a key is repeated")
        return dict(pairs)

    def integer(text: str) -> int:
        need(re.fullmatch("[0-9]{1,20}", text), f"{text[:40]} is not a count")
        return int(text)

    limit(len(data), MAX_BYTES, "bytes in a file")
    limit(data.count(b","), MAX_COMMAS, "commas in a file")
    try:
        text = data.decode("utf-8")
        return json.loads(
            text, object_pairs_hook=unique, parse_int=integer, parse_float=integer, parse_constant=integer
        )
    except (ValueError, RecursionError) as error:
        raise Rejected(f"not a certificate in JSON: {error}") from None


def record(value: Any, required: str, optional: str = "") -> dict[str, Any]:
    need(isinstance(value, dict), f"expected an object with the keys: {required}")
    for key in required.split():
        need(key in value, f"the key {key!r} is missing")
    for key in value:
        need(key in f"{required} {optional}".split(), f"the key {key[:40]!r} does not belong here")
    return dict(value)


def choice(value: object, bare: str, keyed: str) -> tuple[str, Any]:
    if isinstance(value, str) and value in bare.split():
        return value, None
    if isinstance(value, dict) and len(value) == 1 and next(iter(value)) in keyed.split():
        return next(iter(value.items()))
    raise Rejected(
        "expected " + " or ".join([f'"{k}"' for k in bare.split()] + [f'{{"{k}": ...}}' for k in keyed.split()])
    )


def array(value: Any, length: int | None = None) -> list[Any]:
    need(isinstance(value, list), "expected a list")
    need(length in (None, len(value)), f"a list has {len(value)} entries in place of {length}")
    return list(value)


def string(value: object) -> str:
    need(isinstance(value, str), "expected a string")
    return str(value)


def table(value: object, what: str, most_rows: int, most_columns: int, least_columns: int = 1) -> list[list[str]]:
    """At least one row of strings, all of one length."""
    rows = [[string(text) for text in array(row)] for row in array(value)]
    need(len(set(map(len, rows))) == 1 and len(rows[0]) >= least_columns, f"{what} are empty or ragged")
    limit(len(rows), most_rows, f"rows of {what}")
    limit(len(rows[0]), most_columns, f"columns of {what}")
    return rows


def count(value: Any, bits: int = COUNT_BITS) -> int:
    need(type(value) is int and value < 1 << bits, "expected a count")  # isinstance would let true and false pass.
    return int(value)


def photons(value: object) -> int:
    limit(count(value), MAX_PHOTONS, "a photon number")
    return count(value)


def neighbours(items: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    return zip(items, items[1:])


def rising(items: Sequence[Any], what: str) -> None:
    need(all(a < b for a, b in neighbours(items)), f"{what} do not rise strictly")


def sectors(value: object) -> dict[int, Any]:
    pairs = [array(pair, 2) for pair in array(value)]
    rising([photons(n) for n, _ in pairs], "the sectors")
    return dict(pairs)


# Matrices


def dot(a: Iterable[int], b: Iterable[int]) -> int:
    return sum(map(mul, a, b))


def modulus(x: int, y: int) -> int:
    """An upper bound on |x + iy|."""
    return isqrt(x * x + y * y - 1) + 1 if x or y else 0


class Matrix(NamedTuple):
    """Each entry lies within `error` of re + i im, in units of 2^-scale. The entries are listed row by row."""

    width: int
    re: list[int]
    im: list[int]
    scale: int
    error: int = 0

    @staticmethod
    def read(value: object) -> Matrix:
        fields, parts, shapes = record(value, "scale re im"), [], set()
        limit(count(fields["scale"], SHORT_COUNT_BITS), MAX_SCALE, "the scale of a matrix")
        for rows in array(fields["re"]), array(fields["im"]):
            part = []
            for row in map(string, rows):
                shapes.add((len(rows), row.count(" ") + 1))
                limit(max(len(rows), row.count(" ") + 1), MAX_ROWS, "rows or columns")
                for word in row.split(" "):
                    limit(len(word), MAX_NUMBER_BYTES, "characters in an integer")
                    need(re.fullmatch("0|-?[1-9][0-9]*", word), "a row of a matrix is malformed")
                    part.append(int(word))
            parts.append(part)
        need(len(shapes) == 1 and all(parts), "a matrix is empty or ragged")
        return Matrix(shapes.pop()[1], parts[0], parts[1], fields["scale"])

    @staticmethod
    def of(rows: list[list[Complex]]) -> Matrix:
        fixed = cache(lambda x: x.fixed(Work.bits))  # Families repeat a few entries many times.
        real, imag = [fixed(z.re) for row in rows for z in row], [fixed(z.im) for row in rows for z in row]
        error = max(a[1] + b[1] for a, b in zip(real, imag))
        return Matrix(len(rows[0]), [x for x, _ in real], [y for y, _ in imag], Work.bits, error)

    @staticmethod
    def zero(order: int, scale: int) -> Matrix:
        return Matrix(order, [0] * order**2, [0] * order**2, scale)

    def pick(self, width: int, places: Sequence[int]) -> Matrix:
        return self._replace(width=width, re=[self.re[p] for p in places], im=[self.im[p] for p in places])

    @staticmethod
    def stack(blocks: Sequence[Matrix]) -> Matrix:
        """Matrices of one width and scale, one below the other."""
        real, imag = [x for b in blocks for x in b.re], [y for b in blocks for y in b.im]
        return Matrix(blocks[0].width, real, imag, blocks[0].scale, max(b.error for b in blocks))

    def block(self, rows: Iterable[int], columns: Sequence[int]) -> Matrix:
        return self.pick(len(columns), [i * self.width + j for i in rows for j in columns])

    def doubled(self, times: int) -> Matrix:
        """The matrix times 2^times, exactly."""
        fine = self.rescale(max(self.scale, times))
        return fine._replace(scale=fine.scale - times)

    def adjoint(self) -> Matrix:
        flipped = self.pick(self.height(), [p for j in range(self.width) for p in range(j, len(self.re), self.width)])
        return flipped._replace(im=[-y for y in flipped.im])

    def height(self) -> int:
        return len(self.re) // self.width

    def rows(self) -> list[tuple[list[int], list[int]]]:
        return [(self.re[p : p + self.width], self.im[p : p + self.width]) for p in range(0, len(self.re), self.width)]

    def diagonal(self) -> list[int]:
        """The real parts on the diagonal of a square matrix."""
        return self.re[:: self.width + 1]

    def size(self) -> int:
        return max(map(abs, self.re)) + max(map(abs, self.im))

    def norm(self, place: int) -> Real:
        """The squared modulus of an entry."""
        return total(Real.ratio(part[place], 1 << self.scale, self.error).square() for part in (self.re, self.im))

    def squared_length(self) -> Real:
        """The sum of the squared moduli of all entries."""
        parts = self.re + self.im
        Work.spend(len(parts), self.size().bit_length())
        error = self.error * (2 * sum(map(abs, parts)) + len(self.re) * self.error)
        return Real.ratio(dot(parts, parts), 1 << (2 * self.scale), error).at_least_zero()

    def rescale(self, scale: int) -> Matrix:
        up, down = max(0, scale - self.scale), max(0, self.scale - scale)
        real, imag = [x << up >> down for x in self.re], [y << up >> down for y in self.im]
        return Matrix(self.width, real, imag, scale, (self.error << up >> down) + (3 if down else 0))

    def __matmul__(self, other: Matrix) -> Matrix:
        a, b = self.size(), other.size()
        Work.spend((len(self.re) + 8 * self.height()) * other.width, isqrt(a.bit_length() * b.bit_length()))
        rows, columns = (
            self.rows(),
            [(other.re[j :: other.width], other.im[j :: other.width]) for j in range(other.width)],
        )
        real = [dot(x, u) - dot(y, v) for x, y in rows for u, v in columns]
        imag = [dot(x, v) + dot(y, u) for x, y in rows for u, v in columns]
        error = self.width * (a * other.error + b * self.error + self.error * other.error)
        return Matrix(other.width, real, imag, self.scale + other.scale, error)

    def entrywise(self, other: Matrix) -> Matrix:
        """The entrywise product of two matrices of one scale, whose exact entries have a modulus of at most 1."""
        Work.spend(2 * len(self.re) + 12)
        real = [(x * u - y * v) >> self.scale for x, y, u, v in zip(self.re, self.im, other.re, other.im)]
        imag = [(x * v + y * u) >> self.scale for x, y, u, v in zip(self.re, self.im, other.re, other.im)]
        error = self.error + other.error + (self.error * other.error >> self.scale) + 3
        return Matrix(self.width, real, imag, self.scale, error)

    def plus_diagonal(self, diagonal: Iterable[Fraction]) -> Matrix:
        real = list(self.re)
        for j, x in enumerate(diagonal):
            real[j * (self.width + 1)] += (x.numerator << self.scale) // x.denominator
        return self._replace(re=real, error=self.error + 1)

    def times(self, x: Fraction) -> Matrix:
        """The matrix times x >= 0, at the same scale."""
        top, bottom = x.numerator, x.denominator
        Work.spend(2 * len(self.re) + 8, max(top, bottom, self.size()).bit_length())
        real, imag = [a * top // bottom for a in self.re], [b * top // bottom for b in self.im]
        return self._replace(re=real, im=imag, error=self.error * top // bottom + 3)

    def times_entry(self, other: Matrix, place: int) -> Matrix:
        """The matrix times one entry of another, which has no error."""
        u, v = other.re[place], other.im[place]
        Work.spend(2 * len(self.re) + 8, modulus(u, v).bit_length())
        real, imag = (
            [x * u - y * v for x, y in zip(self.re, self.im)],
            [x * v + y * u for x, y in zip(self.re, self.im)],
        )
        return Matrix(self.width, real, imag, self.scale + other.scale, self.error * modulus(u, v))

    def __sub__(self, other: Matrix) -> Matrix:
        """The difference of two matrices of one shape and scale."""
        real, imag = list(map(sub, self.re, other.re)), list(map(sub, self.im, other.im))
        return self._replace(re=real, im=imag, error=self.error + other.error)

    def is_positive(self, borders: Sequence[tuple[int, Fraction]] = ()) -> bool:
        """Show that a Hermitian A is positive definite, and that (A^-1)_jj < x for each border (j, x) (lemma 3)."""
        n, scale, size = self.width, self.scale, self.size()
        Work.spend((n + 3 * len(borders)) * n * (n + 30) // 6, size.bit_length())
        shift = (n + 1) * (self.error + 2 * (isqrt(size >> scale) + 1))
        factor: list[tuple[list[int], list[int], int]] = []

        def solve(real: list[int], imag: list[int], diagonal: int) -> tuple[list[int], list[int], int]:
            """The next row of the Cholesky factor, and its pivot, which is 0 if there is none."""
            xs: list[int] = []
            ys: list[int] = []
            rest = (diagonal - shift) << scale
            for a, b, (us, vs, pivot) in zip(real, imag, factor):
                x = ((a << scale) - dot(xs, us) - dot(ys, vs)) // pivot
                y = ((b << scale) - dot(ys, us) + dot(xs, vs)) // pivot
                xs.append(x)
                ys.append(y)
                rest -= x * x + y * y
                if rest <= 0:
                    break
            return xs, ys, isqrt(max(rest, 0))

        for j, (real, imag) in enumerate(self.rows()):
            factor.append(solve(real, imag, real[j]))
            if not factor[-1][2]:
                return False
        return all(
            solve([int(i == j) << scale for i in range(n)], [0] * n, (x.numerator << scale) // x.denominator)[2]
            for j, x in borders
        )


def weighted_sum(n: int, terms: Iterable[tuple[Real, Matrix]], scale: int) -> Matrix:
    """Add up matrices of order n and the working scale, whose exact entries have a modulus of at most 1."""
    real, imag, error = [0] * n**2, [0] * n**2, 0
    for weight, term in terms:
        Work.spend(n**2)
        w, slack = weight.fixed(scale)
        real, imag = [a + w * x for a, x in zip(real, term.re)], [b + w * y for b, y in zip(imag, term.im)]
        error += abs(w) * term.error + (slack << Work.bits)
    return Matrix(n, real, imag, scale + Work.bits, error).rescale(scale)


def need_good_bits(m: Matrix, entries: str) -> None:
    need(m.error < 1 << (m.scale - SPARE_BITS - MIN_GOOD_BITS), f"{entries} keep fewer than {MIN_GOOD_BITS} good bits")


def read_hermitian(value: object, order: int, precision: int) -> Matrix:
    """The matrix of a witness."""
    y = Matrix.read(value)
    need(y.width == order and y == y.adjoint(), f"a witness is not a Hermitian matrix of order {order}")
    need(y.scale <= precision, "the scale of a witness is larger than the precision")
    return y


def widened(k: Matrix) -> Matrix:
    """Add to the error of K the least power of two that is shown to lift it to a positive definite matrix (lemma 5)."""

    def lifts(bits: int) -> bool:
        return k.plus_diagonal([Fraction(1 << bits, 1 << k.scale)] * k.width).is_positive()

    too_few, enough = -1, k.scale  # A shift of 1 is enough, since K + VALIDITY_SHIFT I is positive definite.
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if lifts(middle) else (middle, enough)
    return k._replace(error=k.error + (1 << enough))


def need_measurement(c: Matrix, gc: Matrix) -> None:
    """Lemma 13: the columns of C extend to a measurement if I - C* G C is positive definite."""
    m = (c.adjoint() @ gc).rescale(Work.bits)
    rest = m._replace(re=[-x for x in m.re], im=[-y for y in m.im]).plus_diagonal([Fraction(1)] * m.width)
    need(rest.is_positive(), "the vectors are not shown to be a measurement")


# The problem


class State:
    """A density matrix, written as kets or as its upper triangle, and not yet divided by its trace (lemma 21)."""

    def __init__(self, value: object) -> None:
        self.kind, data = choice(value, "", "kets matrix")
        if self.kind == "kets":
            self.rows = table(data, "the kets", MAX_KETS, MAX_KET_LENGTH)
        else:
            limit(len(array(data)), MAX_DIMENSION, "the dimension of a state")
            self.rows = [[string(text) for text in array(row, len(data) - i)] for i, row in enumerate(data)]
            need(self.rows, "the matrix is empty")
        self.dimension = len(self.rows[0])
        self.kets = len(self.rows) if self.kind == "kets" else 0

    def need_valid(self) -> None:
        if self.kind == "kets":
            self.trace(self.spanning(cache(enclose)))
        elif not self.density().is_positive():
            triangle = [column[: j + 1] for j, column in enumerate(self.spanning(closed))]  # That of the transpose.
            pivots = eliminate(triangle, "the entries")
            need(all(p.rational() is not None for p in pivots), "it is not shown to be positive semidefinite")

    def spanning(self, read: Callable[[str], Value]) -> list[list[Value]]:
        """The kets, or the columns of the matrix."""
        rows, span = [[read(text) for text in row] for row in self.rows], range(self.dimension)
        if self.kind == "kets":
            return rows
        return [[rows[i][j - i] if i <= j else rows[j][i - j].conjugate() for i in span] for j in span]

    def trace(self, vectors: list[list[Complex]]) -> Real:
        if self.kind == "kets":
            trace = total(z.norm() for ket in vectors for z in ket)
        else:
            trace = total(column[j].real() for j, column in enumerate(vectors))
        need(trace.lo > 0, "the trace is not shown to be above 0")
        return trace

    def bras(self) -> Matrix:
        """A row for the conjugate of each spanning vector, once the state is scaled to the trace 1."""
        vectors = self.spanning(cache(enclose))
        trace = self.trace(vectors)
        factor = (trace.sqrt() if self.kind == "kets" else trace).inverse()
        return Matrix.of([[z.conjugate().times(factor) for z in vector] for vector in vectors])

    def density(self) -> Matrix:
        bras = self.bras()
        # The conjugates of the columns of a Hermitian matrix are its rows.
        return (bras.adjoint() @ bras).rescale(Work.bits) if self.kind == "kets" else bras


def read_states(value: object) -> list[State]:
    limit(len(array(value)), MAX_STATES, "states")
    states = []
    for x, data in enumerate(array(value)):
        with checking(f"state {x}"):
            states.append(State(data))
    need(len({state.dimension for state in states}) <= 1, "the states differ in dimension")
    if not all(state.kets for state in states) or sum(state.kets for state in states) > MAX_KETS:
        limit(states[0].dimension, MAX_DIMENSION, f"the dimension of states that are not {MAX_KETS} kets or fewer")
    return states


class Uncertainty(State):
    """The matrix V + i Omega, which is positive semidefinite exactly if a state with the covariance V exists."""

    def spanning(self, read: Callable[[str], Value]) -> list[list[Value]]:
        columns = super().spanning(read)
        for x in range(0, self.dimension, 2):
            columns[x + 1][x] += read("i")
            columns[x][x + 1] += read("-i")
        return columns


class GaussianState:
    """A Gaussian state as it is sent. `mean` holds its amplitudes if it is coherent, and `cov` the triangle of V."""

    def __init__(self, value: object) -> None:
        kind, data = choice(value, "", "coherent moments")
        self.coherent = kind == "coherent"
        fields = {"mean": data, "cov": []} if self.coherent else record(data, "mean cov")
        self.mean = [string(text) for text in array(fields["mean"])]
        self.modes, odd = divmod(len(self.mean), 1 if self.coherent else 2)
        need(self.modes and not odd, "it has no mode, or its mean has an odd length")
        limit(self.modes, MAX_GAUSSIAN_MODES, "modes in a Gaussian state")
        order = 0 if self.coherent else len(self.mean)
        rows = array(fields["cov"], order)
        self.cov = [[string(text) for text in array(row, order - i)] for i, row in enumerate(rows)]

    def need_valid(self) -> None:
        with Work.at(MOMENTS_PRECISION):
            numbers = [enclose(text) for text in dict.fromkeys(text for row in [self.mean, *self.cov] for text in row)]
        for z in numbers:
            # The limit is on the whole enclosure, since that is what the error of the recurrence grows with.
            for part in (z.re, z.im) if self.coherent else (z.real(),):
                limit(part.size(), MAX_GAUSSIAN_NUMBER, "a number of a Gaussian state")
        if not self.coherent:
            with checking("the uncertainty relation"):
                Uncertainty({"matrix": self.cov}).need_valid()

    def moments(self) -> tuple[list[Real], list[list[Real]]]:
        """The mean and the whole covariance. `need_valid` has shown that the imaginary parts left out here are 0."""
        read, span = cache(enclose), range(2 * self.modes)
        if self.coherent:
            mean = [part + part for z in map(read, self.mean) for part in (z.re, z.im)]
            return mean, [[ONE if i == j else ZERO for j in span] for i in span]
        cov = [[read(self.cov[min(i, j)][abs(i - j)]).re for j in span] for i in span]
        return [read(text).re for text in self.mean], cov


class Gaussians:
    """Gaussian states of `modes` modes each, and the loss and the noises that they meet."""

    def __init__(self, value: object) -> None:
        fields = record(value, "states transmittance thermal phase_noise")
        self.eta = proportion(fields["transmittance"], "the transmittance")
        self.thermal, self.phase_noise = fraction(fields["thermal"]), fraction(fields["phase_noise"])
        limit(max(self.thermal, self.phase_noise), MAX_GAUSSIAN_NUMBER, "thermal noise and phase noise")
        limit(len(array(fields["states"])), MAX_GAUSSIAN_STATES, "Gaussian states")
        self.states: list[GaussianState] = []
        for x, data in enumerate(fields["states"]):
            with checking(f"state {x}"):
                self.states.append(GaussianState(data))
        need(len({state.modes for state in self.states}) <= 1, "the states differ in their number of modes")
        self.modes = self.states[0].modes if self.states else 0

    def arriving(self, state: GaussianState) -> tuple[list[Real], list[list[Real]]]:
        """The mean and the covariance of a state as it arrives, before the phase noise."""
        mean, cov = state.moments()
        eta, noise = Real.of(self.eta), Real.of(1 - self.eta + 2 * self.thermal)
        cov = [[eta * v if v.size() else ZERO for v in row] for row in cov]
        for j, row in enumerate(cov):
            row[j] += noise
        root = eta.sqrt()
        return [root * x for x in mean], cov


def read_devices(value: object) -> list[list[list[str]]]:
    """The columns of each device, as they are written."""
    limit(len(array(value)), MAX_DEVICES, "devices")
    devices = []
    for x, data in enumerate(array(value)):
        with checking(f"device {x}"):
            limit(len(array(data)), MAX_DEVICE_COLUMNS, "the columns of a device")
            columns = [[string(text) for text in array(column)] for column in data]
            need(columns and all(columns), "it has no column, or an empty one")
            limit(max(map(len, columns)), MAX_MODES, "the length of a column")
        devices.append(columns)
    need(len({(len(device), len(column)) for device in devices for column in device}) <= 1, "the shapes differ")
    return devices


def orthonormal(columns: list[list[str]]) -> list[list[Complex]]:
    """The columns of a device after Gram-Schmidt."""
    units: list[list[Complex]] = []
    read = cache(enclose)
    for b, texts in enumerate(columns):
        column = [read(text) for text in texts]
        for unit in units:
            part = -sum((u.conjugate() * z for u, z in zip(unit, column)), Complex(ZERO))
            column = [z + part * u for u, z in zip(unit, column)]
        norm = total(z.norm() for z in column)
        need(norm.lo > 0, f"column {b} is not shown to be independent of the earlier ones")
        factor = norm.sqrt().inverse()
        units.append([z.times(factor) for z in column])
    return units


class Modes:
    """A family of modes. `rows` holds the numbers of an explicit K, or each mode's phase or amplitudes.

    Codewords are the family "coherent". The families "states" and "gaussian" have no K, only `states` or `gaussians`.
    Devices are the family "vectors" of their first columns, and `devices` holds them whole.
    """

    def __init__(self, value: object) -> None:
        families = "two gram psk phases fourier dps vectors coherent states gaussian devices"
        self.family, data = choice(value, "", families)
        self.devices = read_devices(data) if self.family == "devices" else []
        if self.family == "devices":
            self.family, data = "vectors", [columns[0] for columns in self.devices]
        self.rows: list[list[Any]] = []
        self.states: list[State] = []
        self.gaussians = Gaussians(data) if self.family == "gaussian" else None
        self.have_overlaps = self.family not in ("states", "gaussian")
        self.sent_once = self.family == "coherent" or not self.have_overlaps
        if self.gaussians:
            self.n = len(self.gaussians.states)
        elif self.family == "states":
            self.states = read_states(data)
            self.n = len(self.states)
        elif self.family == "coherent":
            fields = record(data, "codewords transmittance")
            self.rows = table(fields["codewords"], "the codewords", MAX_MODES, MAX_MODES, least_columns=0)
            self.n, self.eta = len(self.rows), proportion(fields["transmittance"], "the transmittance")
        elif self.family in MAX_ORDER:
            self.order = count(data, SHORT_COUNT_BITS)
            limit(self.order, MAX_ORDER[self.family], f"the size of {self.family}")
            self.n = {"psk": self.order, "fourier": 2 * self.order, "dps": 1 << self.order}[self.family]
        else:
            data = [[data]] if self.family == "two" else array(data)
            self.n = len(data) + (self.family in ("two", "gram"))
            limit(self.n, MAX_MODES, "modes")
            for i, row in enumerate(data):
                length = len(array(data[0])) if self.family == "vectors" else self.n - 1 - i
                self.rows.append([row] if self.family == "phases" else array(row, length))
                limit(length, MAX_MODES, "amplitudes in a mode")
        need(self.n >= 2, "there are fewer than two modes")
        self.dimension = self.states[0].dimension if self.states else 0
        for i, row in enumerate(self.rows):
            if self.family in ("phases", "vectors"):
                self.amplitudes(i)
            elif self.family == "coherent":
                limit(total(enclose(text).norm() for text in row).lo, MAX_CODEWORD_ENERGY, "photons in a codeword")
            else:
                for text in row:
                    need(enclose(text).norm().lo <= 1 + OVERLAP_SLACK, f"the overlap {text[:40]!r} is larger than 1")

    def amplitudes(self, i: int) -> list[Complex]:
        row = [enclose(text) for text in self.rows[i]]
        if self.family == "phases":
            return [cis(row[0].real())]
        norm = total(z.norm() for z in row)
        need(norm.lo > 0, f"mode {i} may be zero")
        factor = norm.sqrt().inverse()
        return [z.times(factor) for z in row]

    def text(self, i: int, j: int) -> str:
        """k_ij for i <= j, in the families that have no amplitudes."""
        if i == j:
            return "1"
        if self.family == "psk":
            return f"exp(2i*pi*{j - i}/{self.n})"
        if self.family == "fourier":
            d = self.order
            return f"exp(2i*pi*{i * j % d}/{d})/sqrt({d})" if i < d <= j else "0"
        if self.family == "dps":
            w = sum(bin((i ^ j) >> b).count("1") % 2 for b in range(self.order))
            return f"1 - 2*{w}/{self.order + 1}"
        return str(self.rows[i][j - i - 1])

    def form(self, i: int, j: int) -> Form:
        if self.family not in ("phases", "vectors", "coherent"):
            return closed(self.text(i, j)) if i <= j else closed(self.text(j, i)).conjugate()
        if self.rows[i] == self.rows[j] or (self.family == "coherent" and not self.eta):
            return Form.of(1)
        u, v = ([closed(text) for text in self.rows[k]] for k in (i, j))
        if self.family == "phases":
            return (Form.constant("i") * (v[0] + -u[0])).apply("exp")
        uv, uu, vv = (sum((x.conjugate() * y for x, y in zip(a, b)), Form([])) for a, b in ((u, v), (u, u), (v, v)))
        if self.family == "coherent":
            return (Form.of(self.eta) * (uv + Form.of(-HALF) * (uu + vv))).apply("exp")
        return uv * (uu * vv).apply("sqrt").inverse()

    def matrix(self, chosen: Sequence[int]) -> Matrix:
        if self.family in ("phases", "vectors"):
            bras = Matrix.of([[z.conjugate() for z in self.amplitudes(i)] for i in chosen])
            k = (bras @ bras.adjoint()).rescale(Work.bits)
        elif self.family == "coherent":
            k = self.codeword_overlaps([self.rows[i] or ["0"] for i in chosen])  # No amplitudes mean the vacuum.
        else:
            Work.spend(20 * len(chosen) ** 2)
            entry = cache(lambda text, flip: enclose(text).conjugate() if flip else enclose(text))
            k = Matrix.of([[entry(self.text(min(i, j), max(i, j)), i > j) for j in chosen] for i in chosen])
        need_good_bits(k, "the overlaps")
        return k

    def codeword_overlaps(self, rows: list[list[str]]) -> Matrix:
        bras = Matrix.of([[enclose(text).conjugate() for text in row] for row in rows])
        inner, eta, n = bras @ bras.adjoint(), Real.of(self.eta), len(rows)
        energies, one, same = inner.diagonal(), 1 << inner.scale, Complex(ONE)

        @cache
        def overlap(squared_distance: int, phase: int) -> Complex:
            if phase < 0:
                return overlap(squared_distance, -phase).conjugate()
            decay = Real.ratio(-squared_distance, 2 * one, 4 * inner.error)
            return Complex(decay, Real.ratio(phase, one, inner.error)).times(eta).apply("exp")

        def entry(i: int, j: int) -> Complex:
            if rows[i] == rows[j] or not self.eta:
                return same
            return overlap(energies[i] + energies[j] - 2 * inner.re[i * n + j], inner.im[i * n + j])

        return Matrix.of([[entry(i, j) for j in range(n)] for i in range(n)])

    def rows_agree(self, i: int, j: int) -> bool:
        """Whether k_lj = k_li k_ij is shown for every mode l of an explicit K (lemma 5)."""
        phase = self.form(i, j)
        identical = phase.rational() == 1

        def written_alike(mode: int) -> bool:
            if mode < min(i, j):
                return self.text(mode, i) == self.text(mode, j)
            return mode > max(i, j) and self.text(i, mode) == self.text(j, mode)

        def agree_at(mode: int) -> bool:
            if identical and written_alike(mode):
                return True
            return not (self.form(mode, j) + -(self.form(mode, i) * phase)).terms

        try:
            return all(map(agree_at, range(self.n)))
        except NoForm:
            return False

    def differ_only_in_phase(self) -> bool:
        if self.family in ("psk", "phases"):
            return True
        return all(self.form(0, j).norm().rational() == 1 for j in range(1, self.n))

    def are_assumed(self) -> bool:
        """Reject an indefinite K, and tell whether its validity stays open (lemma 5)."""
        if self.family not in ("two", "gram"):
            return False
        k = self.matrix(range(self.n))
        if k.is_positive():
            return False
        need(k.plus_diagonal([VALIDITY_SHIFT] * self.n).is_positive(), "the overlaps are not positive semidefinite")
        rational = False
        try:
            rows = [[self.form(i, j) for j in range(i + 1)] for i in range(self.n)]
            rational = all(t in (Term(t.c), Term(t.c, theta=HALF)) for row in rows for z in row for t in z.terms)
            return None in [pivot.rational() for pivot in eliminate(rows)]
        except NoForm:
            if rational:
                raise Refused(f"eliminating the overlaps takes more than {MAX_BITS} bits") from None
            return True


class Payoff(NamedTuple):
    """W and C for one mode and one answer, and whether the pair is forbidden."""

    reward: Fraction = Fraction(0)
    cost: Fraction = Fraction(0)
    forbidden: bool = False


class Game:
    """The payoffs by mode and answer, without the rest answer. The budget is 0 unless the game has a limit."""

    def __init__(self, payoffs: list[list[Payoff]], budget: Fraction) -> None:
        self.payoffs, self.budget, self.answers = payoffs, budget, len(payoffs[0])
        self.forbids = any(pair.forbidden for row in payoffs for pair in row)

    def merged(self, groups: list[list[int]]) -> Game:
        """The game on groups of identical modes (lemma 17)."""

        def merge(pairs: Sequence[Payoff]) -> Payoff:
            if any(pair.forbidden for pair in pairs):
                return Payoff(forbidden=True)
            return Payoff(exact_sum(pair.reward for pair in pairs), exact_sum(pair.cost for pair in pairs))

        return Game([list(map(merge, zip(*(self.payoffs[x] for x in group)))) for group in groups], self.budget)


def read_labels(fields: dict[str, Any], modes: int) -> list[int]:
    """The label of each mode, numbered in the order of first appearance."""
    if "labels" not in fields:
        return list(range(modes))
    texts = [string(text) for text in array(fields["labels"], modes)]
    for text in texts:
        need(text and not re.search("[\ud800-\udfff]", text), "a label is empty, or is not Unicode")
        limit(len(text.encode()), MAX_LABEL_BYTES, "bytes in a label")
    distinct = {text: label for label, text in enumerate(dict.fromkeys(texts))}
    need(len(distinct) >= 2, "there are fewer than two labels")
    return [distinct[text] for text in texts]


def read_reward_table(value: object, priors: list[Fraction]) -> Game:
    rows = table(array(value, len(priors)), "the rewards", MAX_STATES, MAX_ANSWERS)
    limit(len(rows) * len(rows[0]), MAX_PAYOFFS, "modes or states times answers")
    payoffs = [[Payoff(q * proportion(text, "a reward")) for text in row] for q, row in zip(priors, rows)]
    return Game(payoffs, Fraction(0))


def read_limit(fields: dict[str, Any], task: str) -> tuple[str | None, Fraction]:
    """The kind of limit, and its budget."""
    if "limit" not in fields:
        return "max-error" if task == "unambiguous" else None, Fraction(0)
    need(task != "unambiguous", "the unambiguous task takes no limit")
    kind, text = choice(fields["limit"], "", "max-error inconclusive false-alarm")
    need(kind != "false-alarm" or task == "min-error", "a false alarm goes with minimum error only")
    level = proportion(text, "the limit")
    return kind, 1 - level if kind == "inconclusive" else level


def given_the_label(priors: list[Fraction], labels: list[int]) -> list[Fraction]:
    """The priors of a test with false alarms."""
    need(max(labels) == 1, "a false alarm needs exactly two labels")
    totals = [sum(q for q, label in zip(priors, labels) if label == wanted) for wanted in (0, 1)]
    need(all(totals), "a false alarm needs a prior above 0 for each label")
    return [q / totals[label] for q, label in zip(priors, labels)]


def read_game(fields: dict[str, Any], task: str, priors: list[Fraction]) -> Game:
    if task == "rewards":
        need("labels" not in fields and "limit" not in fields, "rewards take no labels and no limit")
        return read_reward_table(fields["task"]["rewards"], priors)
    labels = read_labels(fields, len(priors))
    limit(len(labels) * (max(labels) + 1), MAX_PAYOFFS, "modes or states times answers")
    kind, budget = read_limit(fields, task)
    if kind == "false-alarm":
        priors = given_the_label(priors, labels)

    def payoff(q: Fraction, label: int, answer: int) -> Payoff:
        right = answer != label if task == "exclude" else answer == label
        if kind == "false-alarm":
            right, counted = (label, answer) == (1, 1), (label, answer) == (0, 1)
        else:
            counted = kind == "inconclusive" or (kind == "max-error" and not right)
        return Payoff(forbidden=True) if counted and not budget else Payoff(q * right, q * counted)

    return Game([[payoff(q, label, a) for a in range(max(labels) + 1)] for q, label in zip(priors, labels)], budget)


def most_in_game(fields: dict[str, Any], modes: Modes) -> int:
    """The limit on the modes or states in a game. It goes by the problem as it is written, not by its normal form."""
    probe = fields.get("probe")
    weights_under_loss = isinstance(probe, dict) and "weights" in probe and "loss" in fields
    if probe == "best" or weights_under_loss or "mode_transmittance" in fields:
        return MAX_PROBED_GAME_MODES
    return MAX_STATES if modes.states else MAX_GAME_MODES


def least_version(fields: dict[str, Any], modes: Modes, is_game: bool) -> int:
    """The lowest version in which everything in this problem exists."""
    if modes.gaussians or modes.devices or "mode_transmittance" in fields:
        return 3
    many_kets = any(state.kets > VERSION_2_KETS for state in modes.states)
    if (is_game and modes.n > VERSION_2_GAME_MODES) or modes.dimension > VERSION_2_DIMENSION or many_kets:
        return 3
    return 2 if is_game or modes.sent_once else 1


def added_steps(modes: Modes, answers: int) -> int:
    """The further work that is allowed in version 3, before it is capped by the size of the file."""
    if modes.gaussians:
        n = MAX_DIMENSION  # Each side chooses its own block, so the problem does not tell the dimension.
    else:
        n = min(modes.dimension, MAX_DIMENSION) if modes.states else min(modes.n, MAX_MODES)
    m = min(max(answers, 1) * n, MAX_ROWS)
    spanning, kets = sum(len(state.rows) for state in modes.states), sum(state.kets for state in modes.states)
    passes = PASSES_PER_ANSWER * (answers + 1) * ((0 if modes.have_overlaps else modes.n) + kets)
    per_entry = WORK_PER_ENTRY + (answers + SPARE_PRODUCTS) * n + spanning + passes
    return STEPS_PER_MULTIPLICATION * (n**2 * per_entry + m * (n**2 + n * m + m**2 // 6))


class Problem:
    """A problem in normal form (lemma 1). `nbar` is the mean of coherent light, and `weights` those of fixed light.

    `game` is None if the problem is plain, and `budget` is 0 unless it is a game that has a limit. `added_steps`
    is 0 unless the certificate is written as version 3. In the unequal setting `eta` is 1, and `transmittances` holds
    the whole of each mode's; in every other it is empty. `device_steps` is what devices add to the allowance.
    """

    def __init__(self, value: object, written_version: int = 1) -> None:
        fields = record(
            value, "modes task", "priors labels limit scenario probe nbar loss mode_transmittance reference_nbar"
        )
        self.modes = modes = Modes(fields["modes"])
        self.priors = distribution(array(fields["priors"], modes.n), "the priors") if "priors" in fields else None
        task = choice(fields["task"], "min-error unambiguous exclude", "rewards")[0]
        self.min_error = task == "min-error"
        self.game: Game | None = None
        self.transmittances: list[Fraction] = []
        has_key_of_game = any(key in fields for key in ("labels", "limit", "mode_transmittance"))
        if task in ("exclude", "rewards") or has_key_of_game or modes.devices or not modes.have_overlaps:
            limit(modes.n, most_in_game(fields, modes), "modes in this game")
            self.game = read_game(fields, task, self.priors or [Fraction(1, modes.n)] * modes.n)
            need(not (modes.gaussians and self.game.forbids), "a game on Gaussian states may have no forbidden pair")
        self.version = least_version(fields, modes, self.game is not None)
        self.small = max(modes.n, modes.dimension) <= SMALL_SIZE
        self.added_steps = added_steps(modes, self.game.answers if self.game else 0) if written_version == 3 else 0
        self.device_steps = STEPS_PER_MULTIPLICATION * DEVICE_WORK if modes.devices else 0
        Work.left += self.added_steps + self.device_steps  # For showing that the modes or states are valid.
        if modes.sent_once:
            record(fields, "modes task", "priors labels limit")
            self.setting, self.light, self.weights = "channel", "fixed", {1: Fraction(1)}
            self.nbar, self.reference, self.eta = Fraction(0), Fraction(0), Fraction(1)
        else:
            self.read_light(record(fields, "scenario probe", " ".join(fields)))
        states: Sequence[State | GaussianState] = modes.gaussians.states if modes.gaussians else modes.states
        for x, state in enumerate(states):
            with checking(f"state {x}"):
                state.need_valid()
        for x, columns in enumerate(modes.devices):
            with checking(f"device {x}"), Work.at(COLUMNS_PRECISION):
                orthonormal(columns)
        self.assumed = modes.are_assumed()
        self.budget = self.game.budget if self.game else Fraction(0)

    def read_light(self, fields: dict[str, Any]) -> None:
        self.setting = choice(fields["scenario"], "channel source", "")[0]
        self.light, data = choice(fields["probe"], "best coherent", "fock weights")
        if self.modes.devices:
            need((self.setting, self.light) == ("channel", "best"), "devices need a channel and the best probe")
            record(fields, "modes task scenario probe", "priors labels limit nbar")
        need(("nbar" in fields) == (self.light in ("best", "coherent")), "nbar goes with best and coherent probes only")
        self.nbar, self.reference = fraction(fields.get("nbar", "0")), fraction(fields.get("reference_nbar", "0"))
        limit(max(self.nbar, self.reference), MAX_PHOTONS, "a mean photon number")
        self.eta, idler = self.read_loss(fields.get("loss", {"transmittance": "1", "idler": False}))
        if "reference_nbar" in fields:
            need(
                (self.setting, self.light) == ("channel", "best") and "loss" not in fields,
                "reference_nbar is misplaced",
            )
        transmittances = self.read_transmittances(fields) if "mode_transmittance" in fields else []
        self.weights = {}
        if self.light == "fock":
            self.light, self.weights = "fixed", {photons(data): Fraction(1)}
        elif self.light == "weights":
            self.light, self.weights = "fixed", {n: p for n, p in enumerate(distribution(data, "the weights")) if p}
        self.has_idler = idler or len(self.weights) == 1  # A Fock probe tells the photons lost by itself.
        self.normalise(fields, transmittances)

    def read_loss(self, value: object) -> tuple[Fraction, bool]:
        """The transmittance, and whether there is an idler."""
        loss = record(value, "transmittance idler")
        eta, idler = proportion(loss["transmittance"], "the transmittance"), loss["idler"]
        allowed = idler is False or (idler is True and self.setting == "channel")
        need(allowed, "idler must be false, or true in a channel")
        return eta, idler

    def read_transmittances(self, fields: dict[str, Any]) -> list[Fraction]:
        need(self.setting == "channel" and "loss" in fields, "mode_transmittance needs a channel and a loss")
        factors = array(fields["mode_transmittance"], self.modes.n)
        transmittances = [self.eta * proportion(text, "the transmittance of a mode") for text in factors]
        need(len(set(transmittances)) > 1, "the transmittances of the modes are all equal")
        return transmittances

    def normalise(self, fields: dict[str, Any], transmittances: list[Fraction]) -> None:
        """Apply the first line of the table of normal forms that fits."""
        if self.eta == 0 or ("nbar" in fields and self.nbar == 0):
            self.setting, self.light, self.weights, self.eta = "source", "fixed", {0: Fraction(1)}, Fraction(1)
        elif self.modes.devices:
            self.setting = "devices"
        elif transmittances:
            self.setting, self.transmittances, self.eta = "unequal", transmittances, Fraction(1)
        elif "reference_nbar" in fields:
            self.setting = "reference" if self.reference else "source"
        elif self.light == "coherent":
            self.nbar, self.eta = self.eta * self.nbar, Fraction(1)
        elif len(self.weights) == 1:
            self.setting = "source"
        elif self.setting == "channel" and self.eta < 1:
            self.setting = "idler" if self.has_idler else "lossy"


# Bases


class Gram(NamedTuple):
    """The sum of weight * K^n over the terms, or with a mean, the Gram matrix of coherent states."""

    terms: dict[int, Real]
    mean: Fraction | None = None


def pure(n: int) -> Gram:
    return Gram({n: ONE})


def light(problem: Problem, weights: dict[int, Fraction]) -> Gram:
    return Gram({n: Real.of(p) for n, p in weights.items()}, problem.nbar if problem.light == "coherent" else None)


def poisson(mean: Fraction, terms: int) -> Iterator[Real]:
    limit(terms, MAX_TERMS, "terms in a sum")
    m = Real.of(mean)
    weight = (-m).exp()
    for n in range(terms):
        yield weight
        weight *= m * Real.ratio(1, n + 1)


def binomial(m: int, p: Fraction, terms: int) -> Iterator[Real]:
    """B(k | m, p) for k < terms and k <= m, where 0 <= p <= 1."""
    limit(min(terms, m + 1), MAX_TERMS, "terms in a sum")
    return binomial_terms(m, p, terms)


def binomial_terms(m: int, p: Fraction, terms: int) -> Iterator[Real]:
    if p == 1:
        yield from (Real.of(int(k == m)) for k in range(min(terms, m + 1)))
        return
    weight, odds = power(Real.of(1 - p), m, ONE), Real.of(p / (1 - p))
    for k in range(min(terms, m + 1)):
        yield weight
        weight *= odds * Real.ratio(m - k, k + 1)


class Witness(NamedTuple):
    earn: Callable[[Gram], Real]
    tail: Callable[[int], Real]
    between: Callable[[int, int], list[Real]] | None = None


class Score(NamedTuple):
    """What a strategy earns, and what it counts against the limit of a game."""

    value: Real
    cost: Real = ZERO


def read_groups(value: object, modes: int) -> list[list[int]]:
    groups = [[count(i) for i in array(group)] for group in array(value)]
    members = sorted(i for group in groups for i in group)
    need(all(groups) and len(members) == modes, "the groups do not hold each mode once")
    need(members == list(range(modes)), "the groups do not hold each mode once")
    limit(len(groups), MAX_MODES, "groups")
    return groups


def need_twins(problem: Problem, groups: list[list[int]], counted: bool) -> None:
    """The modes of a group must be identical, or differ by a phase if photons are counted (lemmas 2 and 5)."""
    modes = problem.modes
    if counted and modes.family in ("psk", "phases"):
        return
    for first, *others in groups:
        for other in others:
            pair = f"modes {first} and {other}"
            if modes.devices:
                need(modes.devices[first] == modes.devices[other], f"the devices of {pair} are not written alike")
            k = modes.form(first, other)
            need((k.norm() if counted else k).rational() == 1, f"{pair} may differ")
            if etas := problem.transmittances:
                need(etas[first] == etas[other], f"{pair} differ in transmittance")
            if problem.assumed:
                need(modes.rows_agree(first, other), f"the rows of the assumed {pair} are not shown to agree")


def outer(amplitudes: list[Complex]) -> Matrix:
    """The matrix of the conj(a_x) a_y, at the working scale."""
    row = Matrix.of([amplitudes])
    return (row.adjoint() @ row).rescale(Work.bits)


def gram_scale(weights: Iterable[Real]) -> int:
    """A rare sector has tiny weights and a large C, so the scale follows the weights as far as any C can."""
    return Work.bits + min(max(0, -4 * total(weights).hi.adjusted()), MAX_MAGNITUDE_BITS)


def redundant(groups: list[int], overlap: Callable[[int, int], Form], powers: Collection[int]) -> set[int]:
    """The groups whose states are combinations of the earlier ones, in each of these powers of the overlaps."""

    def entry(i: int, j: int) -> Form:
        k = overlap(i, j) if any(powers) else Form([])
        return sum((power(k, m, Form.of(1)) for m in powers), Form([]))

    block = [[entry(i, j) for j in groups if j <= i] for i in groups]
    return {j for j, pivot in zip(groups, eliminate(block)) if not pivot.terms}


class Groups:
    """Explicit matrices, with one row for each group of identical modes (lemma 2)."""

    def __init__(self, problem: Problem, value: object, counted: bool) -> None:
        self.modes = modes = problem.modes
        self.min_error, self.assumed = problem.min_error, problem.assumed
        self.members = groups = read_groups(value, modes.n)
        need_twins(problem, groups, counted)
        priors = problem.priors or [Fraction(1, modes.n)] * modes.n
        self.q = [max(priors[i] for i in g) if self.min_error or len(g) == 1 else Fraction(0) for g in groups]
        self.ceiling, self.offset = Real.of(sum(self.q)), Fraction(0)
        self.firsts, self.n = [group[0] for group in groups], len(groups)
        k = modes.matrix(self.firsts)
        self.set_overlaps(widened(k) if self.assumed else k)

    def set_overlaps(self, k: Matrix) -> None:
        self.k = k
        self.power = lru_cache(maxsize=8 + CACHED_ENTRIES // (self.n**2 + 10))(self.compute_power)

    def form(self, i: int, j: int) -> Form:
        return self.modes.form(self.firsts[i], self.firsts[j])

    def diluted(self, eta: Fraction, turns: list[Fraction]) -> Groups:
        """The same groups with the overlaps Z - eta (Z - K), which are valid for 0 <= eta <= 1 (lemma 23)."""
        z, groups = outer([cis(Real.of(turn)) for turn in turns]), copy(self)
        groups.set_overlaps(z - (z - self.k).times(eta))
        return groups

    def compute_power(self, n: int) -> Matrix:
        if n < 2:
            return self.k if n else Matrix(self.n, [1 << Work.bits] * self.n**2, [0] * self.n**2, Work.bits)
        if n % 2:
            return self.power(n - 1).entrywise(self.k)
        half = self.power(n // 2)
        return half.entrywise(half)

    def gram(self, g: Gram) -> Matrix:
        if g.mean is not None:
            return self.coherent_gram(Real.of(g.mean))
        if list(g.terms.values()) == [ONE]:
            return self.power(*g.terms)
        return self.weighted_gram(g)

    def coherent_gram(self, mean: Real) -> Matrix:
        """exp(mean (K - 1)), entry by entry."""
        k, one = self.k, 1 << Work.bits

        @cache
        def exp(x: int, y: int) -> Complex:
            return Complex(Real.ratio(x - one, one, k.error), Real.ratio(y, one, k.error)).times(mean).apply("exp")

        return Matrix.of([[exp(x, y) if y >= 0 else exp(x, -y).conjugate() for x, y in zip(*r)] for r in k.rows()])

    def weighted_gram(self, g: Gram) -> Matrix:
        scale = gram_scale(g.terms.values())
        return weighted_sum(self.n, ((weight, self.power(m)) for m, weight in g.terms.items()), scale)

    def witness(self, value: object, precision: int) -> Witness:
        bounds = self.matrix_witness(choice(value, "", "matrix")[1], precision)
        return Witness(bounds.earn, bounds.tail, bounds.between)

    def matrix_witness(self, value: object, precision: int) -> MatrixWitness:
        y = read_hermitian(value, self.n, precision)
        self.need_feasible(y)
        return MatrixWitness(self, y)

    def need_feasible(self, y: Matrix) -> None:
        """Lemma 6: Y must be positive definite and cover the priors."""
        if not self.min_error:
            need(all(x >= q * (1 << y.scale) for x, q in zip(y.diagonal(), self.q)), "a witness is below a prior")
        borders = [(j, 1 / q) for j, q in enumerate(self.q) if q and self.min_error]
        need(y.rescale(Work.bits).is_positive(borders), "a witness is not shown to be feasible")

    def score(self, strategy: object, g: Gram) -> Score:
        data, n = choice(strategy, "", "vectors" if self.min_error else "recognise")[1], self.n
        if not self.min_error:
            return Score(self.recognise(record(data, "chances dependent"), g))
        c = Matrix.read(data)
        need(c.width == c.height() == n, f"the vectors are not a square matrix of order {n}")
        gc = self.gram(g) @ c
        need_measurement(c, gc)
        return Score(total(Real.of(q) * gc.norm(j * (n + 1)) for j, q in enumerate(self.q)))

    def recognise(self, fields: dict[str, Any], g: Gram) -> Real:
        """Lemma 14."""
        chances = [fraction(text) for text in array(fields["chances"], self.n)]
        dependent = [count(j) for j in array(fields["dependent"])]
        rising(dependent, "the dependent groups")
        need(all(j < self.n and not chances[j] for j in dependent), "a dependent group must have the chance 0")
        need(g.mean is None or not dependent, "coherent states have no dependent groups")
        if not any(chances):
            return ZERO
        struck = set() if self.assumed else redundant(dependent, self.form, g.terms)
        kept = [j for j in range(self.n) if j not in struck]
        rest = self.gram(g).plus_diagonal(-s for s in chances).block(kept, kept)
        need(rest.is_positive(), "the chances are not shown to be feasible")
        return total(Real.of(q * s) for q, s in zip(self.q, chances))

    def mixed(self, value: object, problem: Problem, weights: dict[int, Fraction]) -> Score:
        """Lemma 16."""
        fields, n = record(value, "phases vectors outcomes"), self.n
        phases, c = [fraction(text, signed=True) for text in array(fields["phases"])], Matrix.read(fields["vectors"])
        outcomes, levels = [count(j) for j in array(fields["outcomes"], c.width)], len(phases)
        need(problem.light == "best" or not any(phases), "a fixed probe has no phases")
        need(max(weights) < levels and c.height() == n * levels, "the phases do not fit the probe and the vectors")
        gc = self.direct_sum_times(c, levels)
        need_measurement(c, gc)
        return self.score_mixed(arriving_amplitudes(weights, phases, problem.eta), gc, outcomes)

    def score_mixed(self, arriving: Matrix, gc: Matrix, outcomes: list[int]) -> Score:
        need(max(outcomes) < self.n, "an outcome names no group")
        places = [(m * self.n + j) * gc.width + a for m in range(arriving.width) for a, j in enumerate(outcomes)]
        seen = arriving @ gc.pick(gc.width, places)
        columns = [total(map(seen.norm, range(a, len(seen.re), gc.width))) for a in range(gc.width)]
        return Score(total(Real.of(self.q[j]) * column for j, column in zip(outcomes, columns)))

    def direct_sum_times(self, c: Matrix, levels: int) -> Matrix:
        """Gamma C, where Gamma is the direct sum of K^m over m < levels."""
        step = self.n * c.width
        blocks = [self.power(m) @ c.pick(c.width, range(m * step, (m + 1) * step)) for m in range(levels)]
        return Matrix.stack(blocks)


def arriving_amplitudes(weights: dict[int, Fraction], phases: list[Fraction], eta: Fraction) -> Matrix:
    """The conjugate amplitudes of a probe after loss, with a row for the photons lost and a column for those left."""
    levels = len(phases)
    Work.spend(2 * levels**2)
    arriving = [[Complex(ZERO)] * levels for _ in phases]
    for m, p in weights.items():
        amplitude = cis(Real.of(-phases[m])).times(Real.of(p).sqrt())
        for lost, chance in enumerate(binomial(m, 1 - eta, levels)):
            arriving[lost][m - lost] = amplitude.times(chance.sqrt())
    return Matrix.of(arriving)


class MatrixWitness:
    """What a feasible Y lets the states of the groups earn (lemma 9). A place is an index into a matrix's entries."""

    def __init__(self, groups: Groups, y: Matrix) -> None:
        self.groups, self.y, self.n = groups, y, groups.n
        self.one = 1 << Work.bits
        self.whole = CHORD_DIVISOR * self.one**2  # The factor w_ij = 1, in the units of `off_diagonal`.
        fine = y.rescale(y.scale + Work.bits)  # Moduli are rounded up to whole units.
        below_diagonal = (i * self.n + j for i in range(self.n) for j in range(i))
        self.moduli = {p: modulus(fine.re[p], fine.im[p]) for p in below_diagonal}
        self.moduli_scale = fine.scale
        self.weight, self.bits = sum(map(abs, y.re + y.im)), y.size().bit_length()
        self.trace = Real.ratio(sum(y.diagonal()), 1 << y.scale)

    def earn(self, g: Gram) -> Real:
        return self.trace_with(self.y, self.groups.gram(g))

    def tail(self, m: int) -> Real:
        return self.trace + self.off_diagonal(m, lambda _: self.whole)

    def between(self, a: int, b: int) -> list[Real]:
        k, one = self.groups.k, self.one
        curvatures = [((b - a) * (modulus(one - x, y) + k.error)) ** 2 for x, y in zip(k.re, k.im)]
        fast = {p for p in self.moduli if curvatures[p] > FAST_CURVATURE * one**2}
        rise = self.off_diagonal(a, lambda p: self.whole if p in fast else curvatures[p])
        slow = self.without(fast)
        return [self.trace_with(slow, self.groups.power(m)) + rise for m in (a, b)]

    def trace_with(self, part: Matrix, g: Matrix) -> Real:
        """Tr(part G), where `part` is Y, or Y with 0 for some entries."""
        Work.spend(self.n**2 // 2 + 8, self.bits)
        trace = dot(part.re, g.re) + dot(part.im, g.im)
        return Real.ratio(trace, 1 << (part.scale + g.scale), self.weight * g.error)

    def off_diagonal(self, m: int, factor: Callable[[int], int]) -> Real:
        """An upper bound on the sum over i != j of |Y_ij| |k_ij|^m factor(place)/whole."""
        Work.spend(6 * self.n**2, self.bits)
        km = self.groups.power(m)
        half = sum(size * (modulus(km.re[p], km.im[p]) + km.error) * factor(p) for p, size in self.moduli.items())
        return Real.ratio(2 * half, self.whole * self.one << self.moduli_scale)

    def without(self, places: set[int]) -> Matrix:
        """Y with 0 at these places, and at their mirror images."""
        gone = places | {p % self.n * self.n + p // self.n for p in places}
        real, imag = ([0 if p in gone else x for p, x in enumerate(part)] for part in (self.y.re, self.y.im))
        return self.y._replace(re=real, im=imag)


def excess(terms: list[Fraction]) -> int:
    """The sign of sum(terms) - 1. The exact sum can be very long, so it only settles what an enclosure leaves open."""
    rough = total(map(Real.of, terms))
    if not rough.lo <= 1 <= rough.hi:
        return 1 if rough.lo > 1 else -1
    exact = exact_sum(terms) - 1
    return (exact > 0) - (exact < 0)


class Eigenspaces:
    """A Gram matrix as the masses of its eigenspaces, of which those left out are 0 (lemma 7)."""

    def __init__(self, problem: Problem, precision: int) -> None:
        modes, self.min_error, self.precision, self.ceiling = problem.modes, problem.min_error, precision, ONE
        need(modes.family in ("psk", "dps"), "eigenspaces are for psk and dps only")
        need(len(set(problem.priors or [])) <= 1, "eigenspaces need equal priors")
        self.offset = Fraction(0)
        self.psk = modes.family == "psk"
        self.order = order = modes.order
        sizes = [1] * order if self.psk else [comb(order, chi) for chi in range(order + 1)]
        self.shares = [Fraction(size, modes.n) for size in sizes]
        self.f = [Real.of(share) for share in self.shares]
        self.known = {0: [ONE] + [ZERO] * order}

    def overlaps(self, n: int) -> list[Real]:
        """The distinct entries of K^n for dps, by w."""
        return [power(Real.ratio(self.order + 1 - 2 * w, self.order + 1), n, ONE) for w in range(self.order + 1)]

    def far_dps_masses(self, n: int) -> list[Real]:
        """The masses of K^n from its eigenvalues, which spares the recurrence up to 10^15 steps.

        They are the sums over w of k_w^n times the coefficient of z^w in (1 - z)^chi (1 + z)^(order - chi). For a
        large n, nothing cancels in them.
        """
        size = self.order + 1
        Work.spend(2 * size**2)
        centres, errors = zip(*(k.fixed(Work.bits + size) for k in self.overlaps(n)))
        row, masses = [comb(self.order, w) for w in range(size)], []
        for f in self.f:
            masses.append(f * Real.ratio(dot(row, centres), 1 << (Work.bits + size), dot(map(abs, row), errors)))
            old, row = row, [1]
            for w in range(1, size):
                row.append(old[w] - old[w - 1] - row[-1])
        return masses

    def dps_masses(self, n: int) -> list[Real]:
        size, known = self.order + 1, self.known
        if n not in known and n - 1 not in known and n > 8 * size:
            known[n] = self.far_dps_masses(n)
        start = next(m for m in range(n, -1, -1) if m in known)
        if start < n:
            chance = [Real.ratio(k, size) for k in range(size + 1)]
            for m in range(start, n):
                mu = [*known[m], ZERO]
                known[m + 1] = [
                    chance[1] * mu[chi] + chance[size - chi] * mu[chi - 1] + chance[chi + 1] * mu[chi + 1]
                    for chi in range(size)
                ]
        return known[n]

    def masses(self, g: Gram) -> dict[int, Real]:
        if g.mean is None:
            return self.weighted_masses(g.terms.items())
        return self.coherent_psk_masses(g.mean) if self.psk else self.coherent_dps_masses(g.mean)

    def weighted_masses(self, terms: Iterable[tuple[int, Real]]) -> dict[int, Real]:
        masses: dict[int, Real] = {}
        for n, weight in terms:
            for chi, mass in [(n % self.order, ONE)] if self.psk else enumerate(self.dps_masses(n)):
                masses[chi] = masses.get(chi, ZERO) + weight * mass
        return masses

    def coherent_dps_masses(self, mean: Fraction) -> dict[int, Real]:
        """The whole series has a closed form: the pulses hold independent Poisson numbers of photons."""
        even = (ONE + Real.of(-2 * mean / (self.order + 1)).exp()) * Real.of(HALF)
        odd, order = (ONE - even).at_least_zero(), self.order
        chances = (power(odd, chi, ONE) * power(even, order - chi, ONE) for chi in range(order + 1))
        return {chi: Real.of(comb(order, chi)) * chance for chi, chance in enumerate(chances)}

    def coherent_psk_masses(self, mean: Fraction) -> dict[int, Real]:
        """The series is cut off, and any mass may hold the weight that is left."""
        masses = self.weighted_masses(enumerate(poisson(mean, 3 * ceil(mean) + self.precision)))
        left = Real(ZERO.lo, (ONE - total(masses.values())).hi)
        return {chi: masses.get(chi, ZERO) + left for chi in range(len(self.f))}

    def witness(self, value: object, _precision: int) -> Witness:
        exact = [fraction(text) for text in array(choice(value, "", "spectrum")[1], len(self.f))]
        if self.min_error:
            need(all(exact) and excess([f / u for f, u in zip(self.shares, exact)]) <= 0, "a spectrum is not feasible")
        else:
            need(excess([f * u for f, u in zip(self.shares, exact)]) >= 0, "a spectrum is not feasible")
        u, largest = [Real.of(x) for x in exact], Real.of(max(exact))
        mean = total(map(mul, self.f, u))

        def tail(n: int) -> Real:
            if self.psk:
                return largest  # No u exceeds N times their mean.
            sizes = [Real(k.size(), k.size()) for k in self.overlaps(n)]
            row_sum = total(Real.of(comb(self.order, w)) * size for w, size in enumerate(sizes))
            return min(largest, row_sum * mean, key=lambda x: x.hi)

        return Witness(lambda g: total(u[chi] * mu for chi, mu in self.masses(g).items()), tail)

    def score(self, strategy: object, g: Gram) -> Score:
        choice(strategy, "symmetric", "")
        return Score(self.symmetric(g))

    def symmetric(self, g: Gram) -> Real:
        masses = self.masses(g)
        if self.min_error:
            return total((self.f[chi] * mu).sqrt() for chi, mu in masses.items()).square()
        if len(masses) < len(self.f):
            return ZERO
        return min((mu * Real.of(1 / self.shares[chi]) for chi, mu in masses.items()), key=lambda x: x.lo)


# Games in groups, the basis of states, and the span of kets


class Prices:
    """A game whose limit is priced in by a multiplier (lemma 18).

    `columns` holds W' for each answer and the rest answer, with None where it is forbidden. Equal columns appear once.
    `best` holds w_x, the most that any of them pays for x.
    """

    def __init__(self, game: Game, multiplier: Fraction) -> None:
        dearest = [max(pair.cost for pair in row) for row in game.payoffs]
        rows = [
            [None if pair.forbidden else pair.reward + multiplier * (c - pair.cost) for pair in [*row, Payoff()]]
            for row, c in zip(game.payoffs, dearest)
        ]
        self.columns: list[tuple[Fraction | None, ...]] = list(dict.fromkeys(zip(*rows)))
        self.best = [max(w for w in row if w is not None) for row in rows]
        self.ceiling = Real.of(exact_sum(self.best))
        self.offset = multiplier * (exact_sum(dearest) - game.budget)


def columns_by_answer(game: Game, outcomes: list[int]) -> dict[int, list[int]]:
    need(max(outcomes) < game.answers, "an outcome names no answer")
    columns: dict[int, list[int]] = {}
    for column, answer in enumerate(outcomes):
        columns.setdefault(answer, []).append(column)
    return columns


def tally(game: Game, answers: Iterable[int], chance: Callable[[int, int], Real]) -> Score:
    """The value and the cost of giving these answers, where chance(x, a) is p(a|x) (lemma 19)."""
    value = cost = ZERO
    for a in answers:
        for x, row in enumerate(game.payoffs):
            if row[a].reward or row[a].cost:
                p = chance(x, a)
                value, cost = value + Real.of(row[a].reward) * p, cost + Real.of(row[a].cost) * p
    return Score(value, cost)


class Answers:
    """A strategy of a game: the vectors, the columns of each answer, and the drift."""

    def __init__(self, value: object, game: Game, rows: int, precision: int) -> None:
        fields = record(choice(value, "", "answers")[1], "vectors outcomes" + " drift" * game.forbids)
        self.game, self.vectors = game, Matrix.read(fields["vectors"])
        need(self.vectors.height() == rows, f"the vectors do not have {rows} rows")
        self.columns = columns_by_answer(game, [count(a) for a in array(fields["outcomes"], self.vectors.width)])
        self.drift = count(fields.get("drift", 0), SHORT_COUNT_BITS)
        need(self.drift <= precision, "the drift is larger than the precision")

    def score(
        self,
        chance: Callable[[int, int], Real],
        avoids: Callable[[list[int], list[int]], bool],
        weight: Callable[[int], Real] = lambda _x: ONE,
    ) -> Score:
        """Lemma 20. avoids(forbidden, columns) is the test of one answer, and weight(x) is G_xx."""
        moved = 0
        for a, columns in self.columns.items():
            if forbidden := [x for x, row in enumerate(self.game.payoffs) if row[a].forbidden]:
                need(avoids(forbidden, columns), f"answer {a} is not shown to avoid its forbidden states")
                moved += 1
        value, cost = tally(self.game, self.columns, chance)
        if moved:
            best = (max(pair.reward for pair in row) for row in self.game.payoffs)
            stake = total(weight(x) * Real.of(reward) for x, reward in enumerate(best))
            value -= Real.ratio(DRIFT_FACTOR * moved, 1 << self.drift) * stake
        return Score(value, cost)


def drift_is_small(g: Matrix, v: Matrix, drift: int) -> bool:
    """Whether [[G, 2^drift V], [2^drift V*, I]] is shown to be positive definite."""
    lift = max(0, g.scale - g.size().bit_length()) // 2  # A congruence, which brings the G of a rare sector near 1.
    g, v = g.doubled(2 * lift).rescale(Work.bits), v.doubled(lift + drift).rescale(Work.bits)
    real: list[int] = []
    imag: list[int] = []
    for (g_re, g_im), (v_re, v_im) in zip(g.rows(), v.rows()):
        real += g_re + v_re
        imag += g_im + v_im
    for j, (v_re, v_im) in enumerate(v.adjoint().rows()):
        real += v_re + [int(i == j) << Work.bits for i in range(v.width)]
        imag += v_im + [0] * v.width
    return Matrix(g.width + v.width, real, imag, Work.bits, max(g.error, v.error)).is_positive()


def need_cover(y: Matrix, columns: Iterable[Sequence[Fraction | None]]) -> None:
    """Lemma 17: Y must cover each column of W', where its answer is not forbidden."""
    fine = y.rescale(Work.bits)
    for column in columns:
        if allowed := {x: w for x, w in enumerate(column) if w is not None}:
            rest = fine.block(allowed, list(allowed)).plus_diagonal(-w for w in allowed.values())
            need(rest.is_positive(), "a witness is not shown to cover every answer")


class GameGroups(Groups):
    """Groups, with the witnesses and strategies of a game."""

    def __init__(self, problem: Problem, value: object, counted: bool, precision: int, multiplier: Fraction) -> None:
        super().__init__(problem, value, counted)
        assert problem.game is not None
        self.game, self.precision = problem.game.merged(self.members), precision
        self.prices = Prices(self.game, multiplier)
        self.ceiling, self.offset = self.prices.ceiling, self.prices.offset

    def need_feasible(self, y: Matrix) -> None:
        need_cover(y, self.prices.columns)

    def score(self, strategy: object, g: Gram) -> Score:
        def struck(forbidden: list[int]) -> set[int]:
            return set() if self.assumed or g.mean is not None else redundant(forbidden, self.form, g.terms)

        return Score(ZERO) if strategy == "rest" else self.play(strategy, self.gram(g), struck)

    def play(self, strategy: object, gram: Matrix, struck: Callable[[list[int]], set[int]]) -> Score:
        """The score of answers on a Gram matrix. struck(forbidden) tells which of those groups are redundant."""
        answers, diagonal = Answers(strategy, self.game, self.n, self.precision), gram.diagonal()
        gc = gram @ answers.vectors
        need_measurement(answers.vectors, gc)

        def passes(rows: list[int], columns: list[int]) -> bool:
            return not rows or drift_is_small(gram.block(rows, rows), gc.block(rows, columns), answers.drift)

        def avoids(forbidden: list[int], columns: list[int]) -> bool:
            return passes(forbidden, columns) or passes(sorted(set(forbidden) - struck(forbidden)), columns)

        def weight(x: int) -> Real:
            return Real.ratio(diagonal[x], 1 << gram.scale, gram.error)

        return answers.score(lambda x, a: gc.block([x], answers.columns[a]).squared_length(), avoids, weight)

    def score_mixed(self, arriving: Matrix, gc: Matrix, outcomes: list[int]) -> Score:
        columns = columns_by_answer(self.game, outcomes)

        def chance(x: int, a: int) -> Real:
            return (arriving @ gc.block(range(x, gc.height(), self.n), columns[a])).squared_length()

        return tally(self.game, columns, chance)


def scaled_bra(ket: list[Complex]) -> list[Complex]:
    """The conjugate of a vector, times a positive number that brings its largest entry near 1."""
    largest = max(max(z.re.size(), z.im.size()) for z in ket)
    factor = UP.divide(1, largest or 1)
    return [z.conjugate().times(Real(factor, factor)) for z in ket]


class States:
    """The basis of states (lemma 21). They are sent once, so a Gram matrix says nothing here."""

    def __init__(self, problem: Problem, densities: list[Matrix], precision: int, multiplier: Fraction) -> None:
        assert problem.game is not None
        self.game, self.states, self.precision = problem.game, problem.modes.states, precision
        self.dimension, self.densities = densities[0].width, densities
        for rho in self.densities:
            need_good_bits(rho, "the states")
        self.prices = Prices(self.game, multiplier)
        self.ceiling, self.offset = self.prices.ceiling, self.prices.offset
        self.bras = cache(lambda x: [scaled_bra(ket) for ket in self.states[x].spanning(cache(enclose))])

    def witness(self, value: object, precision: int) -> Witness:
        kind, data = choice(value, "", "matrix penalised")
        fields = record(data, "matrix penalty") if kind == "penalised" else {"matrix": data, "penalty": "0"}
        z, penalty = read_hermitian(fields["matrix"], self.dimension, precision), fraction(fields["penalty"])
        fine = z.rescale(Work.bits)
        for column in self.prices.columns:
            weights = [penalty if w is None else -w for w in column]
            terms = ((Real.of(w), rho) for w, rho in zip(weights, self.densities) if w)
            m = weighted_sum(self.dimension, terms, Work.bits)
            rest = m._replace(re=list(map(add, m.re, fine.re)), im=list(map(add, m.im, fine.im)))  # Z has no error.
            need(rest.is_positive(), "a witness is not shown to cover every answer")
        worth = Real.ratio(sum(z.diagonal()), 1 << z.scale)
        return Witness(lambda _g: worth, lambda _n: worth)

    def score(self, strategy: object, _g: Gram) -> Score:
        if strategy == "rest":
            return Score(ZERO)
        answers, span = Answers(strategy, self.game, self.dimension, self.precision), range(self.dimension)
        c = answers.vectors
        need_measurement(c.adjoint(), c.adjoint())
        effects = {a: (own := c.block(span, columns)) @ own.adjoint() for a, columns in answers.columns.items()}
        sizes = {a: sum(map(abs, m.re + m.im)) for a, m in effects.items()}

        def chance(x: int, a: int) -> Real:
            rho, m = self.densities[x], effects[a]
            Work.spend(self.dimension**2 // 2 + 8, sizes[a].bit_length())
            trace = dot(rho.re, m.re) + dot(rho.im, m.im)
            return Real.ratio(trace, 1 << (rho.scale + m.scale), sizes[a] * rho.error)

        def avoids(forbidden: list[int], columns: list[int]) -> bool:
            return self.avoids(forbidden, c.block(span, columns), answers.drift)

        return answers.score(chance, avoids)

    def avoids(self, forbidden: list[int], vectors: Matrix, drift: int) -> bool:
        """The test of one answer."""

        def passes(bras: list[list[Complex]]) -> bool:
            if len(bras) > self.dimension:
                return False
            s = Matrix.of(bras)
            return drift_is_small(s @ s.adjoint(), s @ vectors, drift)

        if len(self.states) > VERSION_2_GAME_MODES or self.dimension > VERSION_2_DIMENSION:
            avoided = sum(len(self.states[x].rows) for x in forbidden)
            limit(avoided, MAX_ROWS, "the vectors that span the forbidden states of an answer")
        bras = [bra for x in forbidden for bra in self.bras(x)]
        if passes(bras):
            return True
        kept = independent(ket for x in forbidden for ket in self.states[x].spanning(closed))
        return passes([bras[place] for place in kept])


class Kets:
    """The span of kets (lemma 26). No matrix here has the order of the dimension of the states."""

    def __init__(self, problem: Problem, precision: int, multiplier: Fraction) -> None:
        assert problem.game is not None
        self.game, self.states, self.precision = problem.game, problem.modes.states, precision
        need(all(state.kets for state in self.states), "the basis of kets needs states that are written as kets")
        self.owners = [x for x, state in enumerate(self.states) for _ in state.rows]
        limit(len(self.owners), MAX_KETS, "all kets together in the basis of kets")
        self.members = [
            range(bisect_left(self.owners, x), bisect_right(self.owners, x)) for x in range(len(self.states))
        ]
        bras = Matrix.stack([state.bras() for state in self.states])
        self.g = (bras @ bras.adjoint()).rescale(Work.bits)
        need_good_bits(self.g, "the states")
        self.prices = Prices(self.game, multiplier)
        self.ceiling, self.offset = self.prices.ceiling, self.prices.offset
        self.forms = cache(lambda x: self.states[x].spanning(closed))

    def witness(self, value: object, precision: int) -> Witness:
        y, g = read_hermitian(choice(value, "", "matrix")[1], len(self.owners), precision), self.g
        need_cover(y, ([column[x] for x in self.owners] for column in self.prices.columns))
        trace = dot(y.re, g.re) + dot(y.im, g.im)
        worth = Real.ratio(trace, 1 << (y.scale + g.scale), sum(map(abs, y.re + y.im)) * g.error)
        return Witness(lambda _g: worth, lambda _n: worth)

    def score(self, strategy: object, _g: Gram) -> Score:
        """The kets of a state share its payoffs, and their G_tt add up to 1, so they are scored together."""
        if strategy == "rest":
            return Score(ZERO)
        answers = Answers(strategy, self.game, len(self.owners), self.precision)
        gc = self.g @ answers.vectors
        need_measurement(answers.vectors, gc)

        def passes(rows: list[int], columns: list[int]) -> bool:
            return drift_is_small(self.g.block(rows, rows), gc.block(rows, columns), answers.drift)

        def avoids(forbidden: list[int], columns: list[int]) -> bool:
            rows = [t for x in forbidden for t in self.members[x]]
            if passes(rows, columns):
                return True
            kept = independent(ket for x in forbidden for ket in self.forms(x))
            return passes([rows[place] for place in kept], columns)

        return answers.score(lambda x, a: gc.block(self.members[x], answers.columns[a]).squared_length(), avoids)


# A loss that differs between the modes


class Sector(NamedTuple):
    """What one outcome of a count leaves: chances[n][x] is the chance of it and of n photons, in group x.

    Its Gram matrix is the sum over n of sqrt(chances[n][x] chances[n][y]) k_xy^n. The groups in `dark` have the state
    0, and the others have every dependence that the same powers of `overlap` share.
    """

    chances: dict[int, list[Real]]
    dark: set[int]
    overlap: Callable[[int, int], Form]


class UnequalGroups(GameGroups):
    """Groups that each have their own transmittance (lemmas 30 and 31)."""

    def __init__(self, problem: Problem, value: object, precision: int, multiplier: Fraction) -> None:
        super().__init__(problem, value, False, precision, multiplier)
        self.etas = [problem.transmittances[first] for first in self.firsts]
        self.losses = [1 - eta for eta in self.etas]

    def dimmed(self, n: int, chances: Iterable[Real]) -> Matrix:
        """The entries sqrt(u_x u_y) k_xy^n, for chances u. With those of losing l of l + n photons, this is G_lm."""
        return outer([Complex(u.sqrt()) for u in chances]).entrywise(self.power(n))

    def dimmed_form(self, i: int, j: int) -> Form:
        """An entry of T."""
        return Form.of(self.etas[i] * self.etas[j]).apply("sqrt") * self.form(i, j)

    def coherent_gram(self, mean: Real) -> Matrix:
        """H(mean)."""
        etas, one = [Real.of(eta) for eta in self.etas], 1 << Work.bits
        t, halves = self.dimmed(1, etas), [eta * Real.of(HALF) for eta in etas]

        @cache
        def entry(x: int, y: int) -> Complex:
            if x >= y:
                return Complex(ONE) if x == y else entry(y, x).conjugate()
            real, imag = (Real.ratio(part[x * self.n + y], one, t.error) for part in (t.re, t.im))
            return Complex(real - halves[x] - halves[y], imag).times(mean).apply("exp")

        return Matrix.of([[entry(x, y) for y in range(self.n)] for x in range(self.n)])

    def gain(self, witness: MatrixWitness, n: int, chances: Sequence[Real]) -> Real:
        """Tr(Delta_l G_lm), where n = m - l, and `chances` are those of losing l."""
        ceiling = total(Real.of(w) * chance for w, chance in zip(self.prices.best, chances))
        return witness.trace_with(witness.y, self.dimmed(n, chances)) - ceiling

    def tail_gain(self, witness: MatrixWitness, lost: int, m: int, chances: Sequence[Real]) -> Real:
        """A bound on that gain for m photons and for every larger number."""
        g, y = self.dimmed(m - lost, chances), witness.y

        def beta(place: int) -> Real:
            return g.norm(place).sqrt() if self.never_rises(place, lost, m) else ONE

        excesses = (Fraction(entry, 1 << y.scale) - w for entry, w in zip(y.diagonal(), self.prices.best))
        diagonal = total(Real.of(d) * beta(x * (self.n + 1)) for x, d in enumerate(excesses) if d > 0)
        half = total(Real.ratio(size, 1 << witness.moduli_scale) * beta(p) for p, size in witness.moduli.items())
        return diagonal + half + half

    def never_rises(self, place: int, lost: int, m: int) -> bool:
        """Whether an entry of G_lm is shown not to rise in modulus from m on. Where |k_xy| = 1, ties are exact."""
        first, second = (self.etas[x] for x in divmod(place, self.n))
        if not lost or 1 in (first, second):
            return True
        squared_overlap = Fraction(min(self.k.norm(place).hi, ONE.hi))
        Work.spend(30, (first * second).denominator.bit_length())
        return first * second * squared_overlap <= (1 - Fraction(lost, m + 1)) ** 2

    def score_sector(self, strategy: object, sector: Sector) -> Score:
        def struck(forbidden: list[int]) -> set[int]:
            if not self.assumed:
                with suppress(NoForm):
                    lit = [x for x in forbidden if x not in sector.dark]
                    return sector.dark | redundant(lit, sector.overlap, sector.chances)
            return sector.dark

        return Score(ZERO) if strategy == "rest" else self.play(strategy, self.sector_gram(sector), struck)

    def sector_gram(self, sector: Sector) -> Matrix:
        """Each term is enclosed relative to its largest chance, so that a rare sector keeps its bits."""
        peaks = {n: Real(peak, peak) for n, row in sector.chances.items() if (peak := max(u.hi for u in row))}
        terms = ((peak, self.dimmed(n, [u * peak.inverse() for u in sector.chances[n]])) for n, peak in peaks.items())
        return weighted_sum(self.n, terms, gram_scale(peaks.values()))


def binomials(m: int, shares: list[Fraction], terms: int) -> Iterator[tuple[Real, ...]]:
    """For each k of `binomial`, the B(k | m, p) of all these p. Here the limit is on m, and is the caller's."""
    return zip(*(binomial_terms(m, p, terms) for p in shares))


# A Fock block


def swept(mean: list[Real], cov: list[list[Real]]) -> tuple[list[list[Real]], Real]:
    """[[-Q, Q mu], [mu' Q, -mu' Q mu]] and det Q, for Q = (V + I)^-1.

    This is Gauss-Jordan elimination of [[V + I, mu], [mu', 0]], in the form that keeps the matrix symmetric.
    """
    rows = [[*row, x] for row, x in zip(cov, mean)] + [[*mean, ZERO]]
    determinant = ONE
    for j, row in enumerate(rows[:-1]):
        Work.spend(2 * len(row))
        # The 1 of I is added only now, as no earlier step reads it. No pivot of V + I is below 1, since V is positive.
        inverse = (ONE + row[j].at_least_zero()).inverse()
        scaled = {i: x * inverse for i, x in enumerate(row) if i != j and x.size()}
        for i, factor in scaled.items():
            for other in scaled:
                if other <= i:
                    rows[i][other] = rows[other][i] = rows[i][other] - factor * row[other]
        for i, factor in scaled.items():
            rows[i][j] = row[i] = factor
        row[j] = -inverse
        determinant *= inverse
    return rows, determinant


class Step(NamedTuple):
    """How the entry (m, n) of a block follows from earlier ones, by raising the component i of their index.

    Each term is a column of [A, b], a weight, and the place of the earlier entry. The weight is sqrt(u_j/(u_i + 1)),
    or sqrt(1/(u_i + 1)) for b, rounded down to units of 2^-scale. It is at most 1, since i is the largest component.
    """

    m: int
    n: int
    i: int
    terms: list[tuple[int, int, int]]


def fock_states(modes: int, cutoff: int) -> list[tuple[int, ...]]:
    """The photon numbers of the block, by rising total, and then in falling lexicographic order."""
    placings = (p for size in range(cutoff + 1) for p in combinations_with_replacement(range(modes), size))
    return [tuple(map(placing.count, range(modes))) for placing in placings]


def recurrence_steps(basis: list[tuple[int, ...]], scale: int) -> list[Step]:
    """The steps to the lower triangle of a block, which serve every state. Each needs earlier ones or their mirrors."""
    d, k, places = len(basis), len(basis[0]), {numbers: place for place, numbers in enumerate(basis)}
    Work.spend(d**2 * (k + 4), scale)
    fewer = [{j: places[(*m[:j], m[j] - 1, *m[j + 1 :])] for j in range(k) if m[j]} for m in basis]
    root = cache(lambda top, bottom: isqrt((top << 2 * scale) // bottom))

    def lowered(m: int, n: int, j: int) -> tuple[int, int]:
        return (fewer[m][j], n) if j < k else (m, fewer[n][j - k])

    def step(m: int, n: int) -> Step:
        u = [*basis[m], *basis[n]]
        largest = max(u)
        i = u.index(largest)
        u[i] -= 1
        row, column = lowered(m, n, i)
        terms = [(2 * k, root(1, largest), row * d + column)]
        for j, number in enumerate(u):
            if number:
                above, before = lowered(row, column, j)
                terms.append((j, root(number, largest), above * d + before))
        return Step(m, n, i, terms)

    return [step(m, n) for m in range(1, d) for n in range(m + 1)]


class Recurrence:
    """The recurrence for one state (lemma 27): `first` is R_0, and `factors` is [A, b], both at the working scale."""

    def __init__(self, mean: list[Real], cov: list[list[Real]]) -> None:
        self.order = order = len(mean)
        rows, determinant = swept(mean, cov)
        decay = -(-rows[order][order]).at_least_zero() * Real.of(HALF)
        self.first = Matrix.of([[Complex(Real.of(1 << order // 2) * determinant.sqrt() * decay.exp())]])
        Work.spend(8 * order**2)
        inverse = Matrix.of([[Complex(x) for x in row] for row in rows[:order]])
        parts = [part for part, _ in inverse.rows()]  # The rows of [-Q, Q mu].
        columns = [(x, sign) for sign in (1, -1) for x in range(0, order, 2)]  # Of L: 1 in row x, and sign * i below.
        real: list[int] = []
        imag: list[int] = []
        for x, s in columns:
            upper, lower = parts[x], parts[x + 1]
            for y, t in columns:
                exchange = int(x == y and s != t) << Work.bits  # The entry of X.
                real.append(exchange + upper[y] - s * t * lower[y + 1])
                imag.append(t * upper[y + 1] + s * lower[y])
            real.append(upper[order])
            imag.append(s * lower[order])
        self.factors = Matrix(order + 1, real, imag, Work.bits, 4 * inverse.error)  # Each sums at most four entries.

    def error(self, cutoff: int) -> int:
        """A bound on the error of every entry that `run` gives, in units of the working scale.

        A term c w R is computed from rounded values c', w' and R'. As |R| <= 1 and w' <= w <= 1, it is off by at most
        |c'| w |R' - R| + |c'| |w' - w| + |c' - c|, where |w' - w| is below a unit. The largest component of an index
        with the sum t is at least t/2k, which bounds the weight of b. Rounding the sum costs less than two units.
        """
        scale = self.factors.scale
        Work.spend(4 * len(self.factors.re) + 16 * cutoff)
        moduli = [list(map(modulus, *row)) for row in self.factors.rows()]
        alpha, beta = max(sum(row[:-1]) for row in moduli), max(row[-1] for row in moduli)  # In units of 2^-scale.
        rounding = 2 + 2  # For the sum, and for the two shifts here, which round down.
        fresh = ((alpha + beta) >> scale) + self.factors.width * self.factors.error + rounding
        older, error = 0, self.first.error  # Bounds for all indices whose sum is at most t - 2, and t - 1.
        for t in range(1, 2 * cutoff + 1):
            root = isqrt(ceil(Fraction(t, self.order)) << 2 * scale)
            carried = ((beta * error << scale) // root + 1 + alpha * older) >> scale
            older, error = error, max(error, carried + fresh)
            limit(error.bit_length(), MAX_RECURRENCE_BITS, "bits in the recurrence")
        return error

    def run(self, steps: list[Step], dimension: int, cutoff: int) -> Matrix:
        """The matrix of the R_(m, n). It is Hermitian, so that each step gives two entries."""
        scale, factors = self.factors.scale, self.factors.rows()
        real, imag = [0] * dimension**2, [0] * dimension**2
        real[0] = self.first.re[0]
        Work.spend(2 * sum(len(step.terms) + 1 for step in steps))
        for m, n, i, terms in steps:
            c_re, c_im = factors[i]
            x = y = 0  # In units of 2^(-3 scale).
            for j, weight, place in terms:
                x += weight * (c_re[j] * real[place] - c_im[j] * imag[place])
                y += weight * (c_re[j] * imag[place] + c_im[j] * real[place])
            x, y = x >> 2 * scale, 0 if m == n else y >> 2 * scale
            real[m * dimension + n], imag[m * dimension + n] = x, y
            real[n * dimension + m], imag[n * dimension + m] = x, -y
        return Matrix(dimension, real, imag, scale, self.error(cutoff))


def dephasing(basis: list[tuple[int, ...]], deviation: Fraction) -> Matrix:
    """What the phase noise multiplies each entry of a block by."""
    totals = [sum(numbers) for numbers in basis]
    by_gap = Matrix.of([[Complex(Real.of(-((deviation * gap) ** 2) / 2).exp()) for gap in range(totals[-1] + 1)]])
    return by_gap.pick(len(basis), [abs(m - n) for m in totals for n in totals])


def counted_entries(order: int) -> int:
    """The entries of a square matrix as the limits count them, at the stated precision."""
    return order**2 * -(-(Work.bits - SPARE_BITS) // BITS_PER_BLOCK_ENTRY)


def fock_blocks(gaussians: Gaussians, cutoff: int) -> list[Matrix]:
    """The blocks of the states as they arrive, at the working scale."""
    dimension, scale = comb(cutoff + gaussians.modes, gaussians.modes), Work.bits
    limit(dimension, MAX_DIMENSION, "the dimension of a Fock block")
    limit(len(gaussians.states) * counted_entries(dimension), MAX_BLOCK_ENTRIES, "the entries of all Fock blocks")
    basis = fock_states(gaussians.modes, cutoff)

    def recurrences() -> Iterator[Recurrence]:
        return (Recurrence(*gaussians.arriving(state)) for state in gaussians.states)

    # In units, the error hardly depends on the scale. So its bound at this one tells how many bits to add.
    extra = max(recurrence.error(cutoff) for recurrence in recurrences()).bit_length() + RECURRENCE_SPARE_BITS
    precision = scale - SPARE_BITS + extra
    limit(precision, MAX_RECURRENCE_BITS, "bits in the recurrence")
    with Work.at(precision):
        steps = recurrence_steps(basis, Work.bits)
        blocks = [recurrence.run(steps, dimension, cutoff).rescale(scale) for recurrence in recurrences()]
    if not gaussians.phase_noise:
        return blocks
    factors = dephasing(basis, gaussians.phase_noise)
    return [block.entrywise(factors) for block in blocks]


class FockBlock(States):
    """Gaussian states, cut off at a total of photons. A strategy sees only their blocks, as if those were states."""

    def witness(self, value: object, precision: int) -> Witness:
        """Lemma 28. The roots pay for the coherences between the block and what it leaves out."""
        choice(value, "", "matrix")  # No pair is forbidden, so there is no penalty.
        inside = super().witness(value, precision).earn(pure(1))
        traces = (Real.ratio(sum(rho.diagonal()), 1 << rho.scale, rho.width * rho.error) for rho in self.densities)
        outside = total(Real.of(w) * (ONE - trace).at_least_zero() for w, trace in zip(self.prices.best, traces))
        worth = (inside.sqrt() + outside.sqrt()).square()
        return Witness(lambda _g: worth, lambda _n: worth)


# Devices


class Level:
    """The Fock states of n photons in d modes, in falling lexicographic order.

    `fewer` lists, for each state m, a triple (m_a, a, the place of m - e_a in the level below) for every m_a > 0.
    """

    def __init__(self, states: list[tuple[int, ...]], fewer: list[list[tuple[int, int, int]]]) -> None:
        self.states, self.fewer = states, fewer
        self.root = cache(lambda top, bottom: isqrt((top << 2 * Work.bits) // bottom))

    def above(self) -> Level:
        """The level of one photon more."""
        fewer: dict[tuple[int, ...], list[tuple[int, int, int]]] = {}
        for place, m in enumerate(self.states):
            for a, number in enumerate(m):
                fewer.setdefault((*m[:a], number + 1, *m[a + 1 :]), []).append((number + 1, a, place))
        states = sorted(fewer, reverse=True)
        return Level(states, [fewer[m] for m in states])

    def gamma(self, overlap: Matrix, below: Matrix) -> Matrix:
        """Gamma_n(A) from Gamma_(n-1)(A), both at the working scale (lemma 33).

        A term A_ab w R has the weight w = sqrt(m_a/k_b), which is rounded down by less than a unit. With the largest
        k_b, the squares of an entry's weights sum to at most d. A column of A has a length of at most 1, so if A is
        known to within r, the rounded A_ab w sum in modulus to at most sqrt(d) + d r. As |R| <= 1, their own errors add
        at most d (r + 1) units.
        """
        d, scale, root = overlap.width, overlap.scale, self.root
        columns = [(overlap.re[b::d], overlap.im[b::d]) for b in range(d)]
        sources = [(k, *columns[b], place) for k, b, place in map(max, self.fewer)]
        earlier, real, imag = below.rows(), [], []
        for fewer in self.fewer:
            terms = [(m, a, *earlier[place]) for m, a, place in fewer]
            for k, a_re, a_im, place in sources:
                x = y = 0  # In units of 2^(-3 scale).
                for m, a, r_re, r_im in terms:
                    weight = root(m, k)
                    x += weight * (a_re[a] * r_re[place] - a_im[a] * r_im[place])
                    y += weight * (a_re[a] * r_im[place] + a_im[a] * r_re[place])
                real.append(x >> 2 * scale)
                imag.append(y >> 2 * scale)
        growth = root(d, 1) + 1 + d * overlap.error
        rounding = 2 + 1  # For the entry, and for the shift here, which rounds down.
        error = (growth * below.error >> scale) + d * (overlap.error + 1) + rounding
        return Matrix(len(self.states), real, imag, scale, error)


def limit_device_bits(integers: Iterable[int]) -> None:
    limit(max(map(int.bit_length, integers)), MAX_DEVICE_BITS, "the bits of a number for devices")


class DeviceGroups(GameGroups):
    """Groups of devices (lemmas 33 to 35). `overlaps` holds A_ij for each of the `pairs` i < j."""

    def __init__(self, problem: Problem, value: object, precision: int, multiplier: Fraction) -> None:
        super().__init__(problem, value, False, precision, multiplier)
        self.inputs, self.pairs = len(self.modes.devices[0]), list(combinations(range(self.n), 2))
        devices = [orthonormal(self.modes.devices[first]) for first in self.firsts]
        adjoints = [Matrix.of([[z.conjugate() for z in column] for column in device]) for device in devices]
        self.overlaps = [(adjoints[i] @ adjoints[j].adjoint()).rescale(Work.bits) for i, j in self.pairs]
        for overlap in self.overlaps:
            need_good_bits(overlap, "the overlaps")

    def dimension(self, n: int) -> int:
        """D_n."""
        return comb(n + self.inputs - 1, n)

    def gammas(self, cutoff: int) -> Iterator[list[Matrix]]:
        """For each n up to the cutoff, the Gamma_n(A_ij) of all pairs. All of them are paid for before the first."""
        limit(cutoff, MAX_TERMS, "a photon number for devices")
        limit(self.dimension(cutoff), MAX_DIMENSION, "the Fock states of one photon number")
        entries = len(self.pairs) * counted_entries(self.dimension(cutoff))
        limit(entries, MAX_DEVICE_ENTRIES, "the entries for all pairs of devices")
        # The states of n + 1 photons have d D_n terms together, and each column takes all of them.
        terms = sum(self.inputs * self.dimension(n) * self.dimension(n + 1) for n in range(cutoff))
        Work.spend(len(self.pairs) * 2 * terms + 20 * (len(self.pairs) + 1) * cutoff)
        level, gammas = Level([(0,) * self.inputs], []), [Matrix(1, [1 << Work.bits], [0], Work.bits)] * len(self.pairs)
        yield gammas
        for _ in range(cutoff):
            level = level.above()
            gammas = list(map(level.gamma, self.overlaps, gammas))
            for gamma in gammas:
                need_good_bits(gamma, "the matrices on many photons")
            yield gammas

    def room(self, y: Matrix, n: int, gammas: list[Matrix], height: Fraction) -> Matrix:
        """height I - sum of Y_ji Gamma_n(A_ij). The term of (j, i) is the adjoint of that of (i, j)."""
        order = self.dimension(n)
        room = Matrix.zero(order, Work.bits + y.scale)
        for (i, j), gamma in zip(self.pairs, gammas):
            term = gamma.times_entry(y, j * self.n + i)
            room = room - term - term.adjoint()
        return room.rescale(Work.bits).plus_diagonal([height - Fraction(sum(y.diagonal()), 1 << y.scale)] * order)

    def read_norms(self, value: object) -> list[Fraction]:
        """A bound on the norm of each A_ij."""
        norms = [proportion(text, "a norm") for text in array(value, len(self.pairs))]
        for (i, j), a, s in zip(self.pairs, self.overlaps, norms):
            if s < 1:
                rest = Matrix.zero(self.inputs, Work.bits) - (a @ a.adjoint()).rescale(Work.bits)
                shown = rest.plus_diagonal([s**2] * self.inputs).is_positive()
                need(shown, f"the norm of groups {i} and {j} is not shown to be large enough")
        return norms

    def tail(self, witness: MatrixWitness, norms: list[Fraction], n: int) -> Real:
        """A bound on what n photons or more earn."""
        moduli = (Real.ratio(witness.moduli[j * self.n + i], 1 << witness.moduli_scale) for i, j in self.pairs)
        half = total(size * power(Real.of(s), n, ONE) for size, s in zip(moduli, norms))
        return witness.trace + half + half

    def state_gram(self, v: Matrix, gammas: list[Matrix]) -> Matrix:
        """The entries Tr(V* Gamma_n(A_ij) V)/Tr(V* V)."""
        limit_device_bits(v.re + v.im)
        rho = v @ v.adjoint()
        trace, weight = sum(rho.diagonal()) << Work.bits, sum(map(abs, rho.re + rho.im))
        need(trace, "a state of the probe is 0")
        rows = [[Complex(ONE)] * self.n for _ in range(self.n)]
        for (i, j), gamma in zip(self.pairs, gammas):
            Work.spend(len(rho.re), weight.bit_length())
            parts = dot(gamma.re, rho.re) + dot(gamma.im, rho.im), dot(gamma.im, rho.re) - dot(gamma.re, rho.im)
            rows[i][j] = Complex(*(Real.ratio(part, trace, weight * gamma.error) for part in parts))
            rows[j][i] = rows[i][j].conjugate()
        return Matrix.of(rows)

    def probe_gram(self, weights: dict[int, Fraction], value: object) -> Matrix:
        """G, for a probe with these weights and one state for each."""
        states, terms = dict(zip(weights, map(Matrix.read, array(value, len(weights))))), []
        for n, gammas in enumerate(self.gammas(max(weights))):
            if n in states:
                need(states[n].height() == self.dimension(n), f"the state of {n} photons has the wrong number of rows")
                terms.append((Real.of(weights[n]), self.state_gram(states[n], gammas)))
        return weighted_sum(self.n, terms, Work.bits)


# What the two proofs share

Basis = Union[Groups, Eigenspaces, States, Kets]


def open_side(problem: Problem, side: dict[str, Any], rule: str, steps: int) -> Basis:
    precision = count(side["precision"], SHORT_COUNT_BITS)
    limit(precision, MAX_PRECISION, "the precision")
    need(precision >= MIN_PRECISION, f"the precision is below {MIN_PRECISION}")
    Work.start(precision, steps)
    multiplier = fraction(side.get("multiplier", "0"))
    if gaussians := problem.modes.gaussians:
        cutoff = count(choice(side["basis"], "", "fock")[1])
        return FockBlock(problem, fock_blocks(gaussians, cutoff), precision, multiplier)
    if problem.modes.family == "states":
        if choice(side["basis"], "states kets", "")[0] == "kets":
            return Kets(problem, precision, multiplier)
        limit(problem.modes.dimension, MAX_DIMENSION, "the dimension in the basis of states")
        return States(problem, [state.density() for state in problem.modes.states], precision, multiplier)
    if problem.setting == "unequal":
        return UnequalGroups(problem, choice(side["basis"], "", "groups")[1], precision, multiplier)
    if problem.setting == "devices":
        return DeviceGroups(problem, choice(side["basis"], "", "groups")[1], precision, multiplier)
    if problem.game:
        return GameGroups(problem, choice(side["basis"], "", "groups")[1], rule == "source", precision, multiplier)
    kind, groups = choice(side["basis"], "eigenspaces", "groups")
    return Groups(problem, groups, rule == "source") if kind == "groups" else Eigenspaces(problem, precision)


def average(weights: Iterable[Real], a: Callable[[int], Real], rest: Real) -> Real:
    """The mean of a(n), where the weight that is left out earns `rest` (lemma 10)."""
    return rest + total(weight * (a(n) - rest) for n, weight in enumerate(weights))


def expectation(weights: dict[int, Fraction], value: Callable[[int], Real]) -> Real:
    return total(Real.of(p) * value(m) for m, p in weights.items())


def read_source(value: object, may_be_smooth: bool = False) -> tuple[int, dict[int, Any], bool]:
    """The depth and the sectors of a source rule, and whether it is smooth."""
    fields = record(value, "sectors depth", "smooth" * may_be_smooth)
    need(fields.get("smooth", True) is True, "smooth must be true, or left out")
    return count(fields["depth"]), sectors(fields["sectors"]), "smooth" in fields


# The upper proof. Only the upper ends of its intervals count.


class Line:
    """The bound x + y n + z r on what n photons earn, with r more in the reference (lemma 8)."""

    def __init__(self, value: object, problem: Problem, offset: Fraction) -> None:
        self.offset = offset
        fields = record(value, "intercept slope rungs" + " reference_slope" * (problem.setting == "reference"))
        self.x, self.y, self.z = (fraction(fields.get(key, "0")) for key in ("intercept", "slope", "reference_slope"))
        self.bound = self.x + self.y * problem.nbar + self.z * problem.reference
        self.rungs = [photons(n) for n in array(fields["rungs"])]
        need(self.rungs[:1] == [0], "the rungs do not start at 0")
        rising(self.rungs, "the rungs")
        self.cutoff = self.rungs[-1]

    def height(self, n: int, r: int = 0) -> Fraction:
        """The most that may be earned there, before the offset is taken off."""
        height = self.x + self.y * n + self.z * r + self.offset
        Work.spend(30, max(height.numerator, height.denominator).bit_length())
        return height

    def holds(self, g: Real, n: int, r: int = 0) -> bool:
        return g.hi <= self.height(n, r)

    def test(self, g: Real, n: int, r: int = 0) -> None:
        need(self.holds(g, n, r), f"the line is not shown to hold at {n} photons")

    def ladder(self, witness: Witness, least: int = 0) -> None:
        """Lemmas 9 and 12."""
        for n in self.rungs:
            self.test(witness.earn(pure(n)), n, max(0, least - n))
        for a, b in neighbours(self.rungs):
            if b > a + 1:
                near, far = witness.between(a, b) if witness.between else [witness.tail(a)] * 2
                self.test(near, a, max(0, least - b))
                self.test(far, b, max(0, least - b))
        self.test(witness.tail(self.cutoff + 1), self.cutoff + 1)


def read_turns(fields: dict[str, Any], groups: int) -> list[Fraction]:
    turns = [fraction(text, signed=True) for text in array(fields.get("turns", ["0"] * groups), groups)]
    need(max(map(abs, turns)) <= MAX_TURN, f"a turn is larger than {MAX_TURN}")
    return turns


class Toll(NamedTuple):
    """What the falls of the witnesses can add to the earnings of m photons, in one gap (lemma 23)."""

    slope: Fraction
    far: Real  # For the chance that more photons arrive than the gap before is wide.

    def at(self, m: int | Fraction) -> Real:
        return Real.of(self.slope * m) + self.far


def tolls(falls: list[Fraction], rungs: list[int], eta: Fraction, groups: int) -> Iterator[Toll]:
    """The toll of each gap, and then the one past the cutoff."""
    yield Toll(groups * falls[0] * eta, ZERO)
    falls, ends = [*falls, Fraction(0)], [*rungs[1:], rungs[-1]]
    steepest = list(accumulate(falls, max))
    for i in range(1, len(falls)):
        width, mean, far = rungs[i] - rungs[i - 1], eta * ends[i], ZERO
        if steepest[i]:
            chance = power(Real.of(min(Fraction(1), ABOVE_E * mean / width)), width, ONE)
            far = Real.of(groups * steepest[i] * mean) * chance
        yield Toll(groups * max(falls[i], falls[i - 1]) * eta, far)


class UpperProof:
    """The rules of the upper proof, one method each. There is a line exactly if the light is best."""

    def __init__(self, problem: Problem, basis: Basis, side: dict[str, Any]) -> None:
        self.problem, self.basis, self.precision = problem, basis, side["precision"]
        self.line = Line(side["line"], problem, basis.offset) if "line" in side else None

    def less_offset(self, earned: Real) -> Decimal:
        """The bound for light that is not best (lemma 18)."""
        return (earned - Real.of(self.basis.offset)).hi

    def witness(self, value: object) -> Witness:
        if value == "ceiling":
            return Witness(lambda _g: self.basis.ceiling, lambda _n: self.basis.ceiling)
        return self.basis.witness(value, self.precision)

    def channel(self, data: object) -> Fraction | Decimal:
        """Lemma 9, and under loss the end of lemma 11. K says nothing of the later columns of a device."""
        need(self.problem.setting != "devices" or data == "ceiling", "for devices, this rule takes only the ceiling")
        witness, line = self.witness(data), self.line
        if line is None:
            return self.less_offset(witness.earn(light(self.problem, self.problem.weights)))
        line.y /= self.problem.eta
        line.ladder(witness)
        return line.bound

    def source(self, data: object) -> Fraction | Decimal:
        """Lemmas 10 and 24."""
        problem, line, c = self.problem, self.line, self.basis.ceiling
        depth, given, smooth = read_source(data, may_be_smooth=line is not None and problem.eta < 1)
        steps, values = list(given), [self.witness(w).earn(pure(s)) for s, w in given.items()] + [c]

        def a(n: int) -> Real:
            return values[bisect_left(steps, n)]

        def v(m: int) -> Real:
            return a(m) if problem.eta == 1 else average(binomial(m, problem.eta, depth), a, a(m))

        if problem.light == "coherent":
            return self.less_offset(average(poisson(problem.nbar, depth), a, c))
        if line is None:
            return self.less_offset(expectation(problem.weights, v))
        earned, bend = {m: v(m) for m in line.rungs}, c * Real.of(problem.eta**2 / CHORD_DIVISOR)
        line.test(earned[0], 0)
        for near, far in neighbours(line.rungs):
            if smooth and not line.holds(earned[far], near + 1):
                for m in near, far:
                    line.test(earned[m] + bend * Real.of((far - near) ** 2), m)
            else:
                line.test(earned[far], near + 1)
        line.test(c, line.cutoff + 1)
        return line.bound

    def idler(self, data: object) -> Fraction | Decimal:
        if isinstance(self.basis, UnequalGroups):
            return self.count_unequal_losses(data, self.basis)
        return self.count_losses(data, self.problem.eta)

    def milder(self, data: object) -> Fraction | Decimal:
        """Lemma 22."""
        assert self.line is not None  # The rule needs best light.
        fields = record(data, "transmittance sectors")
        eta = fraction(fields["transmittance"])
        need(self.problem.eta < eta < 1, "the milder transmittance is not between that of the problem and 1")
        self.line.y *= eta / self.problem.eta
        return self.count_losses(fields["sectors"], eta)

    def count_losses(self, data: object, eta: Fraction) -> Fraction | Decimal:
        """Lemma 11."""
        cutoff = self.idler_cutoff(data)
        witnesses = [self.witness(w) for w in array(data)]

        def g(m: int) -> Real:
            losses = binomial(m, 1 - eta, len(witnesses))
            return average(losses, lambda lost: witnesses[lost].earn(pure(m - lost)), self.basis.ceiling)

        return self.idler_bound(g, lambda: self.idler_tail(witnesses, cutoff, 1 - eta))

    def count_unequal_losses(self, data: object, groups: UnequalGroups) -> Fraction | Decimal:
        """Lemma 30. The witness "ceiling" gains nothing, and so is left out."""
        cutoff, given = self.idler_cutoff(data), array(data)
        matrices = {lost: choice(w, "", "matrix")[1] for lost, w in enumerate(given) if w != "ceiling"}
        witnesses = {lost: groups.matrix_witness(y, self.precision) for lost, y in matrices.items()}

        def losses(m: int) -> Iterator[tuple[int, Sequence[Real]]]:
            return (
                (lost, row) for lost, row in enumerate(binomials(m, groups.losses, len(given))) if lost in witnesses
            )

        def g(m: int) -> Real:
            return groups.ceiling + total(groups.gain(witnesses[lost], m - lost, row) for lost, row in losses(m))

        def tail() -> Real:
            m = cutoff + 1
            return groups.ceiling + total(groups.tail_gain(witnesses[lost], lost, m, row) for lost, row in losses(m))

        return self.idler_bound(g, tail)

    def idler_cutoff(self, witnesses: object) -> int:
        cutoff = self.line.cutoff if self.line else max(self.problem.weights)
        limit(cutoff, MAX_TERMS, "the cutoff with an idler")
        need(len(array(witnesses)) <= cutoff + 2, "there are more witnesses than photons to lose")
        return cutoff

    def idler_bound(self, g: Callable[[int], Real], tail: Callable[[], Real]) -> Fraction | Decimal:
        """The bound, if m photons earn at most g(m), and any number past the cutoff at most tail()."""
        line = self.line
        if line is None:
            return self.less_offset(expectation(self.problem.weights, g))
        for m in range(line.cutoff + 1):
            line.test(g(m), m)
        line.test(tail(), line.cutoff + 1)
        return line.bound

    def idler_tail(self, witnesses: list[Witness], cutoff: int, loss: Fraction) -> Real:
        """A bound on g_m for every m past the cutoff."""
        tail = c = self.basis.ceiling
        for lost, chance in enumerate(binomial(cutoff + 1, loss, len(witnesses))):
            gain = witnesses[lost].tail(cutoff + 1 - lost) - c
            if gain.hi > 0:
                tail += gain * (chance if (cutoff + 2) * loss >= lost else ONE)
        return tail

    def diluted(self, data: object) -> Fraction:
        """Lemma 23."""
        line, eta = self.line, self.problem.eta
        assert line is not None  # The rule needs best light.
        if not isinstance(self.basis, Groups):
            raise Rejected("the diluted rule needs groups")
        fields = record(data, "witnesses drift", "turns falls")
        given, drift = array(fields["witnesses"]), proportion(fields["drift"], "the drift")
        turns = read_turns(fields, self.basis.n)
        need("falls" not in fields or (len(given) > 1 and not drift), "falls need several witnesses and no drift")
        groups = self.basis.diluted(eta * (1 + drift) / (1 + eta * drift), turns)
        if len(given) == 1:
            need(not drift, "a single witness has no drift")
            line.ladder(groups.witness({"matrix": given[0]}, self.precision))
            return line.bound
        need(len(given) == len(line.rungs), "there is neither one witness, nor one for each rung")
        need(eta * drift * line.cutoff <= MAX_GROWTH, "the drift is too large for the cutoff")
        witnesses, rate = [groups.matrix_witness(y, self.precision) for y in given], Real.of(eta * drift)

        def growth(m: int) -> Real:
            return (rate * Real.of(m)).exp()

        gaps = list(neighbours(line.rungs))
        falls = [fraction(text) for text in array(fields.get("falls", ["0"] * len(gaps)), len(gaps))]
        *within, beyond = tolls(falls, line.rungs, eta, groups.n)
        for (a, b), (near, far), fall, toll in zip(gaps, neighbours(witnesses), falls, within):
            room = far.y.rescale(Work.bits).times(1 + drift * (b - a)) - near.y.rescale(Work.bits)
            need(
                room.plus_diagonal([fall * (b - a)] * groups.n).is_positive(),
                f"the witness at {a} photons is not shown to be within the {'fall' if fall else 'drift'} of the next",
            )
            (first, second), (third, last), factor = near.between(a, b), far.between(a, b), growth(b)
            for g, m in (first, a), ((second + third) * Real.of(HALF), Fraction(a + b, 2)), (last, b):
                line.test(factor * g + toll.at(m), floor(m))
        line.test(growth(line.cutoff) * witnesses[-1].tail(line.cutoff) + beyond.at(line.cutoff), line.cutoff + 1)
        return line.bound

    def reference(self, data: object) -> Fraction:
        """Lemma 12."""
        line = self.line
        assert line is not None  # The reference setting has best light.
        fields = record(data, "sectors shared mirrored")
        need(isinstance(fields["mirrored"], bool), "mirrored is not true or false")
        if fields["mirrored"]:
            need(not self.problem.assumed, "assumed modes cannot be mirrored")
            need(self.problem.modes.differ_only_in_phase(), "the modes may differ in more than phase")
            line.y, line.z = line.z, line.y
        for both, own in enumerate(map(self.witness, array(fields["sectors"]))):
            for n in range(both + 1):
                line.test(own.earn(pure(n)), n, both - n)
        line.ladder(self.witness(fields["shared"]), len(fields["sectors"]))
        return line.bound

    def devices(self, data: object) -> Fraction:
        """Lemma 34."""
        line, groups, fields = self.line, self.basis, record(data, "witness norms")
        assert line is not None and isinstance(groups, DeviceGroups)  # The rule needs the setting of devices.
        witness, norms = groups.matrix_witness(fields["witness"], self.precision), groups.read_norms(fields["norms"])
        limit_device_bits(abs(part) >> witness.y.scale for part in witness.y.re + witness.y.im)
        limit_device_bits(map(int, (line.x, line.y, line.offset)))
        for n, gammas in enumerate(groups.gammas(line.cutoff)):
            room = groups.room(witness.y, n, gammas, line.height(n))
            need(room.is_positive(), f"the line is not shown to hold at {n} photons")
        line.test(groups.tail(witness, norms, line.cutoff + 1), line.cutoff + 1)
        return line.bound


def upper_rules(problem: Problem) -> str:
    """The rules that fit the problem."""
    if problem.setting == "unequal":
        return "channel" if problem.light == "coherent" else "idler"
    if problem.setting in ("idler", "lossy"):
        return "idler channel milder diluted" if problem.light == "best" else "idler"
    return "devices channel" if problem.setting == "devices" else problem.setting


def upper_bound(problem: Problem, value: object, steps: int) -> Fraction | Decimal:
    side = record(
        value, "precision basis rule" + " line" * (problem.light == "best") + " multiplier" * (problem.budget > 0)
    )
    rule, data = choice(side["rule"], "", upper_rules(problem))
    proof = UpperProof(problem, open_side(problem, side, rule, steps), side)
    rules = {
        "channel": proof.channel,
        "source": proof.source,
        "idler": proof.idler,
        "milder": proof.milder,
        "diluted": proof.diluted,
        "reference": proof.reference,
        "devices": proof.devices,
    }
    return rules[rule](data)


# The lower proof. Only the lower ends of its intervals count.


def read_probe(problem: Problem, value: object) -> dict[tuple[int, int], Fraction]:
    """The weights of a state within the energy limits, by photons in the signal and in the reference (lemma 15)."""
    entries = [record(entry, "photons weight", "reference") for entry in array(value)]
    pairs = [(photons(entry["photons"]), photons(entry.get("reference", 0))) for entry in entries]
    rising(pairs, "the photon numbers of the probe")
    probe = dict(zip(pairs, distribution([entry["weight"] for entry in entries], "the weights")))
    need(sum(p * n for (n, _), p in probe.items()) <= problem.nbar, "the probe has too many photons")
    need(sum(p * r for (_, r), p in probe.items()) <= problem.reference, "the reference has too many photons")
    return probe


def add_scores(scores: list[Score]) -> Score:
    return Score(total(score.value for score in scores), total(score.cost for score in scores))


class LowerProof:
    """The rules of the lower proof, one method each. `weights` adds up the probe over the reference."""

    def __init__(self, problem: Problem, basis: Basis, probe: dict[tuple[int, int], Fraction]) -> None:
        self.problem, self.basis, self.probe = problem, basis, probe
        self.weights: dict[int, Fraction] = {}
        for (n, _), p in probe.items():
            self.weights[n] = self.weights.get(n, 0) + p

    def channel(self, data: object) -> Score:
        return self.basis.score(data, light(self.problem, self.weights))

    def coherent(self, data: object) -> Score:
        return self.basis.score(data, Gram({}, self.problem.eta * self.problem.nbar))

    def bursts(self, data: object) -> Score:
        """Lemma 25."""
        fields = record(data, "share strategy")
        share = proportion(fields["share"], "the share")
        need(share, "the share is 0")
        mean = self.problem.eta * self.problem.nbar / share
        limit(mean, MAX_PHOTONS, "a mean photon number")
        value, cost = self.basis.score(fields["strategy"], Gram({}, mean))
        return Score(Real.of(share) * value, Real.of(share) * cost)

    def mixed(self, data: object) -> Score:
        if not isinstance(self.basis, Groups):
            raise Rejected("the mixed rule needs groups")
        return self.basis.mixed(data, self.problem, self.weights)

    def source(self, data: object) -> Score:
        """Lemma 10."""
        depth, given, _ = read_source(data)
        scores = [Score(ZERO)] + [self.basis.score(strategy, pure(s)) for s, strategy in given.items()]
        value = self.after_counting(list(given), [score.value for score in scores], depth)
        if not self.problem.budget:
            return Score(value)
        return Score(value, self.after_counting(list(given), [score.cost for score in scores], depth))

    def after_counting(self, steps: list[int], values: list[Real], depth: int) -> Real:
        """The mean of a value or a cost, which is values[0] below the first step. Both describe one receiver."""
        problem = self.problem

        def a(n: int) -> Real:
            return values[bisect_right(steps, n)]

        def v(m: int) -> Real:
            return a(m) if problem.eta == 1 else average(binomial(m, problem.eta, depth), a, a(min(m, depth)))

        if problem.light == "coherent":
            return average(poisson(problem.nbar, depth), a, a(depth))
        return expectation(self.weights, v)

    def idler(self, data: object) -> Score:
        """Lemma 11: a sector for each number of photons lost."""
        if isinstance(self.basis, UnequalGroups):
            return self.unequal_idler(data, self.basis)
        given = sectors(data)
        terms: dict[int, dict[int, Real]] = {s: {} for s in given}
        deepest = max(given, default=0)
        need(deepest <= max(self.weights), "a sector has no term")
        for m, p in self.weights.items():
            weight = Real.of(p)
            for lost, chance in enumerate(binomial(m, 1 - self.problem.eta, deepest + 1)):
                if lost in terms:
                    terms[lost][m - lost] = weight * chance
        return self.add_sectors(given, terms)

    def reference(self, data: object) -> Score:
        """Lemma 12: a sector for each total of photons in the signal and the reference."""
        given = sectors(data)
        terms: dict[int, dict[int, Real]] = {s: {} for s in given}
        for (n, r), p in self.probe.items():
            if n + r in terms:
                terms[n + r][n] = Real.of(p)
        return self.add_sectors(given, terms)

    def add_sectors(self, strategies: dict[int, Any], terms: dict[int, dict[int, Real]]) -> Score:
        """Lemma 15: the values of orthogonal sectors add."""
        need(all(terms.values()), "a sector has no term")
        return add_scores([self.basis.score(strategy, Gram(terms[s])) for s, strategy in strategies.items()])

    def unequal_idler(self, data: object, groups: UnequalGroups) -> Score:
        """Lemma 31: a sector for each number of photons lost."""
        given, scores = sectors(data), []
        for lost, chances in self.chances_by_count(given, groups.losses).items():
            dark = {x for x, eta in enumerate(groups.etas) if lost and eta == 1}
            sector = Sector({m - lost: row for m, row in chances.items()}, dark, groups.dimmed_form)
            scores.append(groups.score_sector(given[lost], sector))
        return add_scores(scores)

    def counted(self, data: object) -> Score:
        """Lemma 31: a sector for each number of photons that arrive."""
        groups, given, scores = self.basis, sectors(data), []
        assert isinstance(groups, UnequalGroups)  # The rule needs the unequal setting.
        for n, chances in self.chances_by_count(given, groups.etas).items():
            u = [total(column) for column in zip(*chances.values())]
            dark = {x for x, chance in enumerate(u) if not chance.hi}
            scores.append(groups.score_sector(given[n], Sector({n: u}, dark, groups.form)))
        return add_scores(scores)

    def chances_by_count(self, counts: Collection[int], shares: list[Fraction]) -> dict[int, dict[int, list[Real]]]:
        """For each of the counts k, and each m >= k of the probe, the p_m B(k | m, share) of all these shares."""
        deepest = max(counts, default=0)
        limit(max(self.weights), MAX_TERMS, "a photon number of the probe under an unequal loss")
        need(deepest <= max(self.weights), "a sector has no term")
        chances: dict[int, dict[int, list[Real]]] = {k: {} for k in counts}
        for m, p in self.weights.items():
            weight = Real.of(p)
            for k, row in enumerate(binomials(m, shares, deepest + 1)):
                if k in chances:
                    chances[k][m] = [weight * chance for chance in row]
        return chances

    def devices(self, data: object) -> Score:
        """Lemma 35. No group is redundant."""
        groups, fields = self.basis, record(data, "states strategy")
        assert isinstance(groups, DeviceGroups)  # The rule needs the setting of devices.
        gram, strategy = groups.probe_gram(self.weights, fields["states"]), fields["strategy"]
        return Score(ZERO) if strategy == "rest" else groups.play(strategy, gram, lambda _forbidden: set())


def lower_rules(problem: Problem) -> str:
    """The rules that fit the problem."""
    if problem.setting == "unequal":
        best, idler = problem.light == "best", problem.has_idler
        sectored = "counted" + " idler" * idler + " coherent" * best + " bursts" * (best and idler)
        return "channel" if problem.light == "coherent" else sectored
    under_loss = "source coherent" if problem.light == "best" else "source"
    if problem.setting == "idler":
        return f"idler {under_loss}" + " bursts" * (problem.light == "best")
    if problem.setting == "lossy":
        may_err = not problem.game.forbids if problem.game else problem.min_error
        return f"mixed {under_loss}" if may_err else under_loss
    return problem.setting


def lower_bound(problem: Problem, value: object, steps: int) -> Decimal:
    side = record(value, "precision basis probe rule")
    rule, data = choice(side["rule"], "", lower_rules(problem))
    basis = open_side(problem, side, rule, steps)
    if problem.light == "best" and rule not in ("coherent", "bursts"):
        probe = read_probe(problem, side["probe"])
    else:
        need(side["probe"] == [], "this proof takes no probe")
        probe = {(n, 0): p for n, p in problem.weights.items()}
    proof = LowerProof(problem, basis, probe)
    rules = {
        "channel": proof.channel,
        "coherent": proof.coherent,
        "bursts": proof.bursts,
        "mixed": proof.mixed,
        "source": proof.source,
        "idler": proof.idler,
        "counted": proof.counted,
        "reference": proof.reference,
        "devices": proof.devices,
    }
    score = rules[rule](data)
    need(not problem.budget or score.cost.hi <= problem.budget, "the cost is not shown to keep to the limit")
    return score.value.lo


# Verdicts


@contextmanager
def checking(part: str) -> Iterator[None]:
    """Name the part of the certificate in the reason for a failure."""
    try:
        yield
    except NoForm:
        raise Rejected(f"{part}: an equality is not shown, for want of a closed form") from None
    except Overflow:
        raise Rejected(f"{part}: a number passes 2^{MAX_MAGNITUDE_BITS}") from None
    except (Rejected, Refused) as error:
        raise type(error)(f"{part}: {error}") from None


def need_ordered(lower: Fraction, proved_lower: Decimal, proved_upper: Fraction | Decimal, upper: Fraction) -> None:
    """Compare the claims and the bounds. This comes last, so that a false proof is rejected for the rule it breaks."""
    least, most = max(proved_lower, ZERO.lo), proved_upper if proved_upper < 1 else ONE.hi
    need(least <= most, "proof: the lower bound is above the upper bound")
    need(lower <= upper, "claim: the lower bound is above the upper bound")
    need(least >= lower, "lower proof: it does not reach the claim")
    need(most <= upper, "upper proof: it does not reach the claim")


def side_version(side: object) -> int:
    """The lowest version that has the basis and the rule of a side. A malformed side is rejected when it is checked."""
    fields = side if isinstance(side, dict) else {}
    rule = fields["rule"] if isinstance(fields.get("rule"), dict) else {}

    def has_key(name: str, key: str) -> bool:
        return isinstance(rule.get(name), dict) and key in rule[name]

    turns_or_falls = has_key("diluted", "turns") or has_key("diluted", "falls")
    if fields.get("basis") == "kets" or "counted" in rule or "devices" in rule or turns_or_falls:
        return 3
    return 2 if has_key("source", "smooth") or any(name in rule for name in ("milder", "diluted", "bursts")) else 1


def need_version(version: int, problem: Problem, sides: Sequence[object]) -> None:
    """The section "Versions": a certificate has the lowest one in which everything in it exists, with one choice."""
    due = max(problem.version, *map(side_version, sides))
    chosen = version == 3 and not problem.small
    need(version == due or chosen, f"this problem and proof must be written as version {due}")


def check(data: bytes) -> str:
    """The statement that a certificate proves. Raises Rejected or Refused if there is none."""
    closed.cache_clear()  # The work that a file is charged must not depend on the files before it.
    fields = record(load(data), "format problem claim proof")
    header = record(fields["format"], "name version")
    version = count(header["version"])
    need(header["name"] == "modecert" and version in (1, 2, 3), "the format is not modecert, version 1, 2 or 3")
    steps = (BASE_STEPS + STEPS_PER_BYTE * len(data)) * (VERSION_2_ALLOWANCE if version > 1 else 1)
    Work.start(VALIDITY_PRECISION, steps)
    claim, proof = record(fields["claim"], "lower upper"), record(fields["proof"], "lower upper")
    with checking("claim"):
        lower, upper = fraction(claim["lower"], signed=True), fraction(claim["upper"], signed=True)
    with checking("problem"):
        problem = Problem(fields["problem"], version)
    need_version(version, problem, list(proof.values()))
    steps += problem.device_steps + min(problem.added_steps, STEPS_PER_MULTIPLICATION * MOST_ADDED_PER_BYTE * len(data))
    with checking("lower proof"):
        proved_lower = lower_bound(problem, proof["lower"], steps)
    with checking("upper proof"):
        proved_upper = upper_bound(problem, proof["upper"], steps)
    need_ordered(lower, proved_lower, proved_upper, upper)
    remark = " (assuming that modes with these overlaps exist)" if problem.assumed else ""
    return f"{claim['lower']} <= P <= {claim['upper']}{remark}"


def verdicts(path: Path, named: bool = True) -> Iterator[tuple[int, str]]:
    """The exit code and the line for a certificate, or for each one in a folder that the user has named."""
    try:
        if named and path.is_dir():
            files = sorted(file for file in path.iterdir() if file.suffix == ".json")
            if not files:
                raise Refused("the folder holds no *.json file")
            for file in files:
                yield from verdicts(file, named=False)
        elif named or path.is_file():
            with path.open("rb") as stream:
                yield 0, f"{path}: proved: {check(stream.read(MAX_BYTES + 1))}"
        else:
            raise Refused("not a regular file")
    except Rejected as error:
        yield 1, f"{path}: REJECTED: {error}"
    except (Refused, OSError) as error:
        yield 2, f"{path}: NOT CHECKED: {getattr(error, 'strerror', None) or error}"
    except Exception as error:  # Running out of memory, or a fault in this file, says nothing about the proof.
        yield 2, f"{path}: NOT CHECKED: the checker failed with {error!r}"


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__, file=sys.stdout if arguments else sys.stderr)
        return 0 if arguments else 2
    codes, encoding = set(), sys.stdout.encoding or "ascii"
    for argument in arguments:
        for code, line in verdicts(Path(argument)):
            safe = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)
            print(safe.encode(encoding, "backslashreplace").decode(encoding), flush=True)
            codes.add(code)
    return 1 if 1 in codes else max(codes)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except (KeyboardInterrupt, BrokenPipeError):
        sys.exit(2)
