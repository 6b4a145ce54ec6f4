from collections.abc import Callable
from pathlib import Path
from typing import TypedDict, final, type_check_only

from typing_extensions import TypeAlias

from ._request import Request

__all__ = [
    "VERSION",
    "Modes",
    "Proof",
    "audit",
    "bound",
    "energy",
    "inspect",
    "panic",
    "run_command",
    "sign",
    "sweep",
    "verify",
]

_Watch: TypeAlias = Callable[[str, int, int], None]
_Entries: TypeAlias = tuple[tuple[int, ...], list[str]]
_Edge: TypeAlias = list[tuple[float, float]]

VERSION: str

@final
class Modes:
    def __new__(cls, family: str, entries: _Entries | list[_Entries], watch: _Watch) -> Modes: ...
    @staticmethod
    def gaussian(means: _Entries, covs: _Entries, hbar: str, order: str | None, watch: _Watch) -> Modes: ...

@final
class Proof:
    def ends(self) -> tuple[str, str, tuple[float, float]]: ...
    def certificate(self) -> str: ...
    def assumes_valid_modes(self) -> bool: ...
    def theorem(self) -> str: ...
    def latex(self) -> str: ...
    def weights(self) -> list[tuple[int, int | None, float]]: ...
    def line(self) -> tuple[str, str, str | None] | None: ...
    def mean_photons(self) -> list[float]: ...
    def probe(self) -> list[tuple[int, float, list[tuple[list[int], complex]]]] | None: ...
    def fock_basis(self) -> list[list[int]] | None: ...
    def answers(self) -> list[str] | None: ...
    def chances(self, watch: _Watch) -> list[list[float]] | None: ...
    def measurement(self, watch: _Watch) -> list[list[list[complex]]] | None: ...
    def save(self, path: Path) -> str | None: ...

@type_check_only
class Found(TypedDict):
    proof: Proof
    why_wide: str | None
    notes: list[str]
    warnings: list[str]
    answers: list[str] | None
    baseline: Proof | None

@type_check_only
class Sweep(TypedDict):
    points: list[tuple[str, Found | None, str | None]]
    band: tuple[_Edge, _Edge]
    failure_band: tuple[_Edge, _Edge]
    labels: tuple[str, str]
    is_logarithmic: bool
    caveats: list[str]

@type_check_only
class Energy(TypedDict):
    lower: str | None
    upper: str | None
    reachable: bool | None
    too_little: Found | None
    enough: Found | None
    why_wide: str | None
    notes: list[str]
    theorem: str

@type_check_only
class Finding(TypedDict):
    label: str
    source: str
    claim: str
    verdict: str
    as_expected: bool
    evidence: list[Found]

@type_check_only
class Audit(TypedDict):
    findings: list[Finding]
    notes: list[str]
    text: str
    markdown: str

@type_check_only
class Inspected(TypedDict):
    proof: Proof
    signer: tuple[str, list[str] | None] | None
    notes: list[str]

def bound(request: Request, watch: _Watch) -> Found: ...
def sweep(request: Request, quantity: str, range: str, watch: _Watch) -> Sweep: ...
def energy(request: Request, target: str, watch: _Watch) -> Energy: ...
def verify(certificate: bytes, watch: _Watch) -> Proof: ...
def inspect(path: Path, allowed_signers: Path | None, watch: _Watch) -> Inspected: ...
def sign(
    paths: list[Path], key: Path, passphrase: Callable[[Path], str], watch: _Watch
) -> tuple[list[Path], str, str]: ...
def audit(path: Path, evidence: Path | None, time_limit: float | None, watch: _Watch) -> Audit: ...
def run_command(words: list[str]) -> int: ...
def panic(message: str, watch: _Watch) -> None: ...
