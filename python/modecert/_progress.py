"""A line of progress on standard error, shown once the work has taken a second."""

from __future__ import annotations

import sys
import time

PATIENCE_SECONDS = 1.0
#: Longer lines are cut, since one that wraps cannot be overwritten.
COLUMNS = 78


def is_watched() -> bool:
    """Whether standard error is a terminal or a notebook."""
    return sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)


class Progress:
    """The `watch` of a native call. With `show=None` it draws only where somebody watches."""

    def __init__(self, show: bool | None = None) -> None:
        self.show = show
        self.start = time.monotonic()
        self.line = ""

    def __enter__(self) -> Progress:
        return self

    def __call__(self, activity: str, done: int, total: int) -> None:
        seconds = time.monotonic() - self.start
        if seconds >= PATIENCE_SECONDS and (is_watched() if self.show is None else self.show):
            stage = f"{done} of {total}" if total else activity or "working"
            self.draw(f"modecert ({seconds:.0f} s): {stage}"[:COLUMNS])

    def __exit__(self, *exception: object) -> None:
        self.draw("")

    def draw(self, line: str) -> None:
        if line != self.line:
            print(f"\r{line:{len(self.line)}}", end="" if line else "\r", file=sys.stderr, flush=True)
            self.line = line
