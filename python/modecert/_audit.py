"""Audits of numerical claims."""

from __future__ import annotations

import html
from collections.abc import Iterator
from dataclasses import dataclass, field

from . import _native
from ._bound import Bound, loud
from ._errors import warn
from ._numbers import PathLike, path
from ._progress import Progress


@dataclass(frozen=True)
class Finding:
    """A claim with its verdict."""

    label: str
    source: str
    #: A formula in the optimum P, and the other problem's optimum Q.
    claim: str
    #: "PROVED", "REFUTED" or "UNDECIDED".
    verdict: str
    #: A claim with no `expect` is expected to hold.
    as_expected: bool
    #: The bound on P, then that on Q.
    evidence: list[Bound]


@dataclass(frozen=True)
class Audit:
    """The findings in the order of the file. It is true if every verdict is the expected one."""

    findings: list[Finding]
    notes: list[str]
    text: str = field(repr=False)
    markdown: str = field(repr=False)

    def __bool__(self) -> bool:
        return all(finding.as_expected for finding in self)

    def __len__(self) -> int:
        return len(self.findings)

    def __getitem__(self, claim: int) -> Finding:
        return self.findings[claim]

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.text)}</pre>"


def audit(
    claims: PathLike, *, evidence: PathLike | None = None, time_limit: float | None = None, progress: bool | None = None
) -> Audit:
    """Prove or refute each claim in a claims file.

    The certificates come with the findings. They are also written into the folder `evidence`, if that is given.
    Each claim gets at most `time_limit` seconds.
    """
    folder = None if evidence is None else path(evidence, "evidence")
    with Progress(progress) as watch:
        found = _native.audit(path(claims, "the claims"), folder, time_limit, watch)
    findings = [
        Finding(
            it["label"], it["source"], it["claim"], it["verdict"], it["as_expected"], list(map(Bound, it["evidence"]))
        )
        for it in found["findings"]
    ]
    warn(loud(found["notes"], (bound for finding in findings for bound in finding.evidence)))
    return Audit(findings, found["notes"], found["text"], found["markdown"])
