"""The usual floating-point ways to the same numbers. They prove nothing.

Usage: peers.py METHOD MODES NBAR CUTOFF, where MODES is fourier:D or a CSV file of amplitudes.
Prints the value and the seconds from the overlaps to the value, which leaves out start-up and compilation.
"""

from __future__ import annotations

import json
import sys
import time
import warnings
from pathlib import Path
from typing import Any, Callable

import cvxpy as cp
import numpy as np
import qics

Array = Any


def overlaps(modes: str) -> Array:
    if modes.startswith("fourier:"):
        d = int(modes.partition(":")[2])
        rows = np.vstack([np.eye(d), np.fft.ifft(np.eye(d))])
    else:
        lines = Path(modes).read_text().replace("i", "j").splitlines()
        rows = np.array([[complex(cell) for cell in line.split(",")] for line in lines])
    rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    return rows.conj() @ rows.T


def paper(k: Array, nbar: float, cutoff: int) -> float:
    """The paper's relaxation for minimum error: one moment matrix of order N(N + 1), in CVXPY with Clarabel."""
    n, photons = len(k), np.arange(cutoff + 1)
    p = cp.Variable(cutoff + 1, nonneg=True)
    moments = cp.Variable((n * (n + 1), n * (n + 1)), hermitian=True)

    def block(a: int, b: int) -> Any:
        return moments[a * n : (a + 1) * n, b * n : (b + 1) * n]

    outcomes, gram, rest = range(1, n + 1), block(0, 0), 1 - cp.sum(p)
    rules = [moments >> 0, rest >= 0, photons @ p + (cutoff + 1) * rest <= nbar, cp.diag(gram) == 1]
    rules += [sum(block(a, a) for a in outcomes) == gram]
    rules += [block(0, a) == block(a, a) for a in outcomes]
    rules += [block(a, b) == 0 for a in outcomes for b in outcomes if a < b]
    for i in range(n):
        for j in range(i):
            rules.append(cp.abs(gram[i, j] - k[i, j] ** photons @ p) <= rest * abs(k[i, j]) ** (cutoff + 1))
    success = sum(cp.real(block(j + 1, j + 1)[j, j]) for j in range(n)) / n
    return float(cp.Problem(cp.Maximize(success), rules).solve(solver=cp.CLARABEL))


def cone(k: Array, nbar: float, cutoff: int) -> float:
    """Minimum error as one cone of order 2N, in CVXPY with Clarabel."""
    n = len(k)
    p, w, z = cp.Variable(cutoff + 1, nonneg=True), cp.Variable(n), cp.Variable((n, n), complex=True)
    gram = sum(p[m] * k**m for m in range(cutoff + 1))
    rules = [cp.bmat([[gram, z], [z.H, cp.diag(w)]]) >> 0, cp.sum(p) == 1, np.arange(cutoff + 1) @ p <= nbar]
    return float(cp.Problem(cp.Maximize(2 * cp.real(cp.trace(z)) - n * cp.sum(w)), rules).solve(solver=cp.CLARABEL))


def unambiguous(k: Array, nbar: float, cutoff: int) -> float:
    """The unambiguous task in QICS, with the variables (s, p) and a complex cone of order N."""
    n, count = len(k), len(k) + cutoff + 1
    matrices = [np.diag(row).astype(complex) for row in np.eye(n)] + [-(k**m) for m in range(cutoff + 1)]
    energy = np.concatenate([np.zeros(n), np.arange(cutoff + 1)])
    g = np.vstack([-np.eye(count), energy, np.hstack([qics.vectorize.mat_to_vec(a) for a in matrices])])
    h = np.zeros((len(g), 1))
    h[count] = nbar
    is_weight = np.concatenate([np.zeros(n), np.ones(cutoff + 1)])
    cones = [qics.cones.NonNegOrthant(count + 1), qics.cones.PosSemidefinite(n, iscomplex=True)]
    model = qics.Model(c=(is_weight - 1)[:, None] / n, A=is_weight[None], b=np.ones((1, 1)), G=g, h=h, cones=cones)
    return -float(qics.Solver(model, verbose=0).solve()["p_obj"])


def main() -> None:
    methods: dict[str, Callable[[Array, float, int], float]] = {"paper": paper, "cone": cone, "qics": unambiguous}
    name, modes, nbar, cutoff = sys.argv[1:]
    warnings.simplefilter("ignore")  # The table gives each peer's actual error.
    methods[name](np.array([[1, 0.5j], [-0.5j, 1]]), 1.0, 3)  # Compiles what the peer compiles on first use.
    k = overlaps(modes)
    start = time.perf_counter()
    value = methods[name](k, float(nbar), int(cutoff))
    print(json.dumps({"value": value, "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()
