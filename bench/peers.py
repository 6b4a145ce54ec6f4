"""The usual floating-point ways to the same numbers. They prove nothing.

Usage: peers.py METHOD MODES NBAR CUTOFF, where MODES is fourier:D or a CSV file of amplitudes;
or peers.py METHOD STATES.npy TASK for density matrices; or peers.py METHOD PHASE NBAR OTHER CUTOFF for two phases;
or peers.py reading ETA ETA NBAR CUTOFF; or peers.py devices FILE LABELS NBAR CUTOFF.
Prints the value and the seconds from the overlaps to the value, which leaves out start-up and compilation.
"""

from __future__ import annotations

import itertools
import json
import math
import sys
import time
import warnings
from pathlib import Path
from typing import Any, Callable

import cvxpy as cp
import numpy as np
import qics
import scipy.sparse
import scipy.stats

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


def bit(k: Array, nbar: float, cutoff: int) -> float:
    """The bit of modes that are labelled 0, 1, 0, 1, …, with one cone for each answer, in CVXPY with Clarabel."""
    n, k = len(k), k.real
    p, zero = cp.Variable(cutoff + 1, nonneg=True), cp.Variable((n, n), symmetric=True)
    one = sum(p[m] * k**m for m in range(cutoff + 1)) - zero
    rules = [zero >> 0, one >> 0, cp.sum(p) == 1, np.arange(cutoff + 1) @ p <= nbar]
    success = (cp.sum(cp.diag(zero)[::2]) + cp.sum(cp.diag(one)[1::2])) / n
    return float(cp.Problem(cp.Maximize(success), rules).solve(solver=cp.CLARABEL))


def states_in_qics(states: Array, task: str) -> float:
    """The least Tr Z with Z above each answer's weighted states, in QICS, with d² real variables."""
    n, d = len(states), len(states[0])
    sign = 1 if task == "min-error" else -1
    expand = qics.vectorize.eye(d, iscomplex=True, compact=(True, False))
    g = scipy.sparse.vstack([scipy.sparse.csr_matrix(-expand)] * n, format="csr")
    h = np.vstack([qics.vectorize.mat_to_vec(-sign * state / n) for state in states])
    c = qics.vectorize.mat_to_vec(np.eye(d, dtype=complex), compact=True)
    model = qics.Model(c=c, G=g, h=h, cones=[qics.cones.PosSemidefinite(d, iscomplex=True) for _ in states])
    return float(qics.Solver(model, verbose=0).solve()["p_obj"]) + (sign < 0)


def states_in_toqito(states: Array, task: str) -> float:
    if task == "min-error":
        from toqito.state_opt import state_distinguishability

        return float(state_distinguishability(list(states))[0])
    from toqito.state_opt import state_exclusion

    return 1 - float(state_exclusion(list(states))[0])


def noisy(amplitudes: list[complex], thermal: float, levels: int) -> float:
    """Displaced thermal states, which are built on twice the levels so that the cut does not bend them."""
    import qutip

    noise = qutip.thermal_dm(2 * levels, thermal)
    shifts = [qutip.displace(2 * levels, alpha) for alpha in amplitudes]
    states = np.array([(shift * noise * shift.dag()).full()[:levels, :levels] for shift in shifts])
    return states_in_qics(states, "min-error")


def idler(phase: float, nbar: float, transmittance: float, cutoff: int) -> float:
    """Two phases, unambiguous, behind a loss with an idler: a second-order cone for each number of lost photons."""
    sent = np.arange(cutoff + 1)
    arrived = np.maximum(sent - sent[:, None], 0)
    ways = np.array([[math.comb(m, lost) for m in range(cutoff + 1)] for lost in range(cutoff + 1)], dtype=float)
    chances = ways * transmittance**arrived * (1 - transmittance) ** sent[:, None]
    p = cp.Variable(cutoff + 1, nonneg=True)
    overlaps = cp.vstack([(chances * part(phase * arrived)) @ p for part in (np.cos, np.sin)])
    problem = cp.Problem(cp.Maximize(1 - cp.sum(cp.norm(overlaps, axis=0))), [cp.sum(p) == 1, sent @ p <= nbar])
    return float(problem.solve(solver=cp.CLARABEL))


def reference(phase: float, nbar: float, reference_nbar: float, cutoff: int) -> float:
    """Two phases, minimum error, with a weak reference: a second-order cone for each total number of photons."""
    totals, signal = np.tril_indices(cutoff + 1)
    belongs = totals == np.arange(cutoff + 1)[:, None]
    p, gains = cp.Variable(len(signal), nonneg=True), cp.Variable(cutoff + 1)
    parts = cp.vstack([gains, *((belongs * part(phase * signal)) @ p for part in (np.cos, np.sin))])
    rules = [cp.sum(p) == 1, signal @ p <= nbar, (totals - signal) @ p <= reference_nbar, cp.SOC(belongs @ p, parts)]
    return float(cp.Problem(cp.Maximize((1 + cp.sum(gains)) / 2), rules).solve(solver=cp.CLARABEL))


def reading(first: float, second: float, nbar: float, cutoff: int) -> float:
    """Two transmittances, minimum error, with an idler: a second-order cone for each number of lost photons."""
    sent = np.arange(cutoff + 1)
    a, b = (scipy.stats.binom.pmf(sent[:, None], sent, 1 - eta) for eta in (first, second))
    p, gains = cp.Variable(cutoff + 1, nonneg=True), cp.Variable(cutoff + 1)
    rules = [cp.sum(p) == 1, sent @ p <= nbar, cp.SOC((a + b) / 2 @ p, cp.vstack([gains, np.sqrt(a * b) @ p]))]
    return float(cp.Problem(cp.Maximize((1 + cp.sum(gains)) / 2), rules).solve(solver=cp.CLARABEL))


def lifts(a: Array, cutoff: int) -> list[Array]:
    """The matrices of A on 0 to `cutoff` photons."""
    d = len(a)
    levels: list[Array] = [np.ones((1, 1))]
    below: list[tuple[int, ...]] = [()]
    for n in range(1, cutoff + 1):
        states = list(itertools.combinations_with_replacement(range(d), n))
        raising = np.zeros((d, len(states), len(below)))
        for mode, (place, state) in itertools.product(range(d), enumerate(below)):
            raising[mode, states.index(tuple(sorted((*state, mode)))), place] = math.sqrt(state.count(mode) + 1)
        levels.append(sum(a[i, j] * raising[i] @ levels[-1] @ raising[j].T for i in range(d) for j in range(d)) / n)
        below = states
    return levels


def devices(transfers: Array, labels: list[int], nbar: float, cutoff: int) -> float:
    """Minimum error, over the blocks of the probe and the Gram matrix that each answer takes."""
    count, answers = len(transfers), range(max(labels) + 1)
    blocks = [cp.Variable(lift.shape, hermitian=True) for lift in lifts(np.eye(transfers.shape[2]), cutoff)]
    shares = [cp.Variable((count, count), hermitian=True) for _ in answers]
    weights, gram = cp.hstack([cp.real(cp.trace(block)) for block in blocks]), sum(shares[1:], shares[0])
    rules = [cp.sum(weights) == 1, np.arange(cutoff + 1) @ weights <= nbar, cp.real(cp.diag(gram)) == 1]
    for i, j in itertools.combinations(range(count), 2):
        terms = zip(lifts(transfers[i].conj().T @ transfers[j], cutoff), blocks)
        rules.append(gram[i, j] == sum(cp.sum(cp.multiply(lift.T, block)) for lift, block in terms))
    hits = sum(cp.real(shares[label][x, x]) for x, label in enumerate(labels))
    problem = cp.Problem(cp.Maximize(hits / count), rules + [matrix >> 0 for matrix in blocks + shares])
    return float(problem.solve(solver=cp.CLARABEL))


def prepare(name: str, arguments: list[str]) -> Callable[[], float]:
    """The timed call. A small problem first compiles what the peer compiles on first use."""
    for_states = {"qics-states": states_in_qics, "toqito": states_in_toqito}
    if name in for_states:
        states, task = np.load(arguments[0]), arguments[1]
        for_states[name](np.array([[[0.6, 0.1j], [-0.1j, 0.4]], [[0.3, 0], [0, 0.7]]]), task)
        return lambda: for_states[name](states, task)
    if name == "noise":
        amplitudes = [complex(line.replace("i", "j")) for line in Path(arguments[0]).read_text().split()]
        noisy([1, -1], 0.1, 3)
        return lambda: noisy(amplitudes, float(arguments[1]), int(arguments[2]))
    if name == "devices":
        transfers = np.array(json.loads(Path(arguments[0]).read_text().replace("i", "j"))).astype(complex)
        devices(np.array([np.eye(2), np.diag([1, 1j])]), [0, 1], 0.5, 1)
        labels = list(map(int, arguments[1].split(",")))
        return lambda: devices(transfers, labels, float(arguments[2]), int(arguments[3]))
    for_phases = {"idler": idler, "reference": reference, "reading": reading}
    if name in for_phases:
        phase, nbar, other = map(float, arguments[:3])
        for_phases[name](1.0, 0.5, 0.5, 3)
        return lambda: for_phases[name](phase, nbar, other, int(arguments[3]))
    method = {"paper": paper, "cone": cone, "qics": unambiguous, "bit": bit}[name]
    method(np.array([[1, 0.5j], [-0.5j, 1]]), 1.0, 3)
    k = overlaps(arguments[0])
    return lambda: method(k, float(arguments[1]), int(arguments[2]))


def main() -> None:
    warnings.simplefilter("ignore")  # The table gives each peer's actual error.
    solve = prepare(sys.argv[1], sys.argv[2:])
    start = time.perf_counter()
    value = solve()
    print(json.dumps({"value": value, "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()
