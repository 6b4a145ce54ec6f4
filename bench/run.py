"""Times modecert beside its peers, and against the number of modes. Prints the tables of docs/performance.md.

Usage: run.py BINARY [--no-peers]. The peers are installed from PyPI into a folder that is removed afterwards.
"""

from __future__ import annotations

import argparse
import cmath
import json
import math
import operator
import random
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

TASKS = ("min-error", "unambiguous")
STATE_TASKS = ("min-error", "exclude")
PEERS = ("clarabel", "cvxpy", "numpy", "qics", "qutip", "toqito")
# The number of density matrices, and their dimension.
STATES = ((8, 16), (16, 32), (8, 64))
# Those that are too large for the peers.
LARGE_STATES = ((8, 128), (2, 256), (2, 512))
# The thermal photons on a constellation, and the fewest Fock levels at which 16-QAM then has nine digits.
THERMAL = 0.1
QAM_LEVELS = 32
# Two transmittances, the energy, the digits, and the peer's cutoff.
READING = ((0.5, 1, 1, 9, 10), (0.5, 0.9, 1, 9, 10), (0.85, 1, 30, 9, 60), (0.5, 0.6, 100, 6, 220))
# The modes, and the orthogonal modes that they are spread over.
SIZES = {4: 2, 8: 3, 16: 4, 32: 6, 64: 8, 128: 12, 256: 16, 512: 24}

# Problems of real experiments, in the channel scenario and for minimum error unless they say otherwise.
EXPERIMENTS = (
    "fourier:2 --nbar 100 --transmittance 0.001 --idler",
    "fourier:2 --nbar 1e6 --transmittance 1e-7 --scenario source",
    "phases:0,0.1 --nbar 1e7 --transmittance 1e-7 --idler --digits 6",
    "phases:0,0.01 --nbar 1000 --transmittance 0.9 --idler --digits 6",
    "phases:0,1e-4,pi --nbar 1",
    "dps:31 --nbar 10 --transmittance 0.5 --idler",
    "psk:16 --nbar 10 --transmittance 0.8",
    "fourier:8 --nbar 1 --transmittance 0.8",
)


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return duration(self.seconds)


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def ratio(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.1f}" if value >= 0.1 else f"{value:.2f}"


def measure(command: list[str]) -> Measurement:
    """The median wall time of the whole process, over 3 to 21 runs, and its peak memory in one more."""
    times: list[float] = []
    while len(times) < 3 or (sum(times) < 2 and len(times) < 21):
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True)
        times.append(time.perf_counter() - start)
        if done.returncode:
            raise SystemExit(f"{' '.join(command)}\n{done.stderr}")
    return Measurement(statistics.median(times), peak_megabytes(command), done.stdout)


def peak_megabytes(command: list[str]) -> float:
    """Linux's high-water mark of the process, polled until it ends. It is 0 where there is no such figure."""
    peak = 0.0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        while child.poll() is None:
            try:
                fields = Path(f"/proc/{child.pid}/status").read_text().split()
                peak = int(fields[fields.index("VmHWM:") + 1]) / 1024
            except (OSError, ValueError):
                pass
            time.sleep(0.001)
    return peak


class Bench:
    def __init__(self, binary: str, folder: Path) -> None:
        self.binary, self.folder, self.certificate = binary, folder, folder / "certificate.json"
        self.python = str(folder / "peers/bin/python")

    def modes(self, count: int) -> str:
        """A file of seeded random modes, whose amplitudes have whole parts from -9 to 9."""
        draw, path = random.Random(count).randint, self.folder / f"random{count}.csv"
        rows = [",".join(f"{draw(-9, 9)}{draw(-9, 9):+}i" for _ in range(SIZES[count])) for _ in range(count)]
        path.write_text("\n".join(rows))
        return str(path)

    def states(self, count: int, d: int) -> str:
        """A .npy file of seeded random density matrices of full rank: AA†/Tr AA†, for a Gaussian A."""
        draw, path = random.Random(d).gauss, self.folder / f"states{d}.npy"
        header = str({"descr": "<c16", "fortran_order": False, "shape": (count, d, d)}).ljust(117) + "\n"
        data = b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header.encode()
        for _ in range(count):
            a = [[complex(draw(0, 1), draw(0, 1)) for _ in range(d)] for _ in range(d)]
            trace = sum(abs(z) ** 2 for row in a for z in row)
            conjugates = [[z.conjugate() for z in row] for row in a]
            entries = [sum(map(operator.mul, left, right)) / trace for left in a for right in conjugates]
            data += b"".join(struct.pack("<dd", z.real, z.imag) for z in entries)
        path.write_bytes(data)
        return str(path)

    def qam(self, side: int, energy: float | None = None) -> str:
        """A square constellation with this mean photon number, or else one whose neighbours lie 0.8 apart."""
        unit = 0.4 if energy is None else math.sqrt(1.5 * energy / (side * side - 1))
        levels, path = [unit * level for level in range(1 - side, side, 2)], self.folder / f"qam{side}.csv"
        path.write_text("\n".join(f"{re:.12g}{im:+.12g}i" for re in levels for im in levels))
        return str(path)

    def devices(self) -> list[tuple[str, str, str, float, int]]:
        """Each case's name, file, labels and energy, and the peer's cutoff: two above that of the best probe."""

        def turn(degrees: float, axis: int) -> list[list[complex]]:
            c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
            along, across = [(0, -s), (0, 1j * s), (1j * s, 0)][axis]
            return [[c + along, across], [-across.conjugate(), c - along]]

        def tritter(step: int) -> list[list[complex]]:
            return [
                [cmath.rect(3**-0.5, 2 * math.pi * a * b / 3 + step * (a + b * b)) for b in range(3)] for a in range(3)
            ]

        cases = [
            ("the BB84 rotators", [turn(angle, 0) for angle in (0, 90, 45, -45)], "0,1,0,1", 0.4, 5),
            ("turns of 15° about three axes", [turn(0, 0), *(turn(15, axis) for axis in range(3))], "0,1,2,3", 3, 11),
            ("four tritters", [tritter(step) for step in range(4)], "0,1,2,3", 0.2, 3),
        ]
        found = []
        for number, (name, matrices, labels, nbar, cutoff) in enumerate(cases):
            path = self.folder / f"devices{number}.json"
            spelt = [[[f"{z.real!r}{z.imag:+}i" for z in map(complex, row)] for row in matrix] for matrix in matrices]
            path.write_text(json.dumps(spelt))
            found.append((f"{name}, n̄ = {nbar}", str(path), labels, nbar, cutoff))
        return found

    def read(self, first: float, second: float, nbar: float, digits: int) -> Measurement:
        flags = ["--mode-transmittance", f"{first},{second}", "--idler", "--digits", str(digits)]
        return self.bound("phases:0,0", "min-error", nbar, "channel", *flags)

    def prove(self, modes: str, task: str, *flags: str) -> Measurement:
        return measure([self.binary, "bound", modes, "--task", task, *flags, "--json", "-o", str(self.certificate)])

    def bound(self, modes: str, task: str, nbar: float, scenario: str = "channel", *flags: str) -> Measurement:
        return self.prove(modes, task, "--scenario", scenario, "--nbar", str(nbar), *flags)

    def verify(self) -> Measurement:
        return measure([self.binary, "verify", str(self.certificate)])

    def compare(self, case: str, peer: str, arguments: list[object], ours: Measurement) -> None:
        command = [self.python, str(Path(__file__).with_name("peers.py")), *map(str, arguments)]
        runs = [json.loads(subprocess.check_output(command).splitlines()[-1]) for _ in range(3)]
        seconds = statistics.median(run["seconds"] for run in runs)
        error = f"{abs(runs[0]['value'] - float(json.loads(ours.output)['upper'])):.0e}"
        row(case, peer, duration(seconds), error, ours, ratio(seconds / ours.seconds))

    def peers(self) -> None:
        subprocess.run([sys.executable, "-m", "venv", self.folder / "peers"], check=True)
        subprocess.run([self.python, "-m", "pip", "install", "--quiet", *PEERS], check=True)
        table("case", "peer", "its time", "its error", "modecert", "ratio")
        cases = [
            ("`fourier:3`", "fourier:3", "min-error", 1, "paper", 50, "the paper's SDP, CVXPY + Clarabel"),
            ("16 modes", self.modes(16), "min-error", 1.5, "cone", 14, "one cone of order 2N, CVXPY + Clarabel"),
            ("64 modes", self.modes(64), "unambiguous", 1.5, "qics", 14, "QICS"),
        ]
        for name, modes, task, nbar, method, cutoff, peer in cases:
            ours = self.bound(modes if method == "paper" else f"vectors:{modes}", task, nbar)
            self.compare(
                f"{name}, {task}, n̄ = {nbar}", f"{peer}, {cutoff} photons", [method, modes, nbar, cutoff], ours
            )
        ours = self.bound("fourier:2", "min-error", 0.4, "channel", "--labels", "0,1,0,1")
        self.compare("the BB84 bit, n̄ = 0.4", "CVXPY + Clarabel, 30 photons", ["bit", "fourier:2", 0.4, 30], ours)
        ours = self.bound("two:exp(i*pi/20)", "unambiguous", 5, "channel", "--transmittance", "0.8", "--idler")
        socp = "an SOCP, CVXPY + Clarabel"
        self.compare(
            "the phase π/20, t² = 0.8, idler", f"{socp}, 100 photons", ["idler", math.pi / 20, 5, 0.8, 100], ours
        )
        ours = self.bound("phases:0,0.1", "min-error", 5, "channel", "--reference-nbar", "5")
        self.compare("the phase 0.1, weak reference", f"{socp}, 40 photons", ["reference", 0.1, 5, 5, 40], ours)
        for (count, d), methods in zip(STATES, (["qics-states", "toqito"], ["qics-states"], ["qics-states"])):
            for task in STATE_TASKS:
                path = self.states(count, d)
                ours = self.prove(f"states:{path}", task)
                for method in methods:
                    peer = "toqito" if method == "toqito" else "QICS"
                    self.compare(f"{count} states of dimension {d}, {task}", peer, [method, path, task], ours)
        path = self.qam(4, 4)
        ours = self.prove(f"coherent:{path}", "min-error", "--thermal", str(THERMAL))
        peer = f"QuTiP + QICS, {QAM_LEVELS} levels"
        self.compare(f"16-QAM, n̄ = 4, N = {THERMAL}", peer, ["noise", path, THERMAL, QAM_LEVELS], ours)
        for first, second, nbar, digits, cutoff in READING:
            case, ours = f"reading {first} against {second}, n̄ = {nbar}", self.read(first, second, nbar, digits)
            self.compare(case, f"{socp}, {cutoff} photons", ["reading", first, second, nbar, cutoff], ours)
        for name, path, labels, energy, cutoff in self.devices():
            ours = self.bound(f"devices:{path}", "min-error", energy, "channel", "--labels", labels, "--digits", "7")
            peer = f"an SDP over the blocks, CVXPY + Clarabel, {cutoff} photons"
            self.compare(name, peer, ["devices", path, labels, energy, cutoff], ours)
        versions = subprocess.check_output([self.python, "-m", "pip", "freeze"], text=True).split()
        print("\n" + ", ".join(version for version in versions if version.partition("=")[0] in PEERS))

    def games(self) -> None:
        table("problem", "task", "`bound`", "memory", "`verify`", "certificate")
        for count, d in STATES:
            for task in STATE_TASKS:
                self.report(
                    f"{count} states of dimension {d}", task, self.prove(f"states:{self.states(count, d)}", task)
                )
        for count, d in LARGE_STATES:
            self.report(
                f"{count} states of dimension {d}",
                "min-error",
                self.prove(f"states:{self.states(count, d)}", "min-error"),
            )
        self.report("64-QAM", "min-error", self.prove(f"coherent:{self.qam(8)}", "min-error"))
        for count in (8, 16):
            self.report(
                f"{count} modes, channel, n̄ = 0.5",
                "exclude",
                self.bound(f"vectors:{self.modes(count)}", "exclude", 0.5),
            )

    def noise(self) -> None:
        table("problem", "task", "`bound`", "memory", "`verify`", "certificate")
        bpsk = self.folder / "bpsk.csv"
        bpsk.write_text("1\n-1\n")
        cases = {"BPSK, n̄ = 1": str(bpsk), "16-QAM, n̄ = 4": self.qam(4, 4), "64-QAM, n̄ = 10": self.qam(8, 10)}
        for name, path in cases.items():
            bound = self.prove(f"coherent:{path}", "min-error", "--thermal", str(THERMAL))
            self.report(f"{name}, N = {THERMAL}", "min-error", bound)

    def reading_and_devices(self) -> None:
        table("problem", "digits", "`bound`", "memory", "`verify`", "certificate")
        for first, second, nbar, digits, _ in READING:
            self.report(
                f"reading {first} against {second}, n̄ = {nbar}", str(digits), self.read(first, second, nbar, digits)
            )
        for name, path, labels, energy, _ in self.devices():
            self.report(name, "9", self.bound(f"devices:{path}", "min-error", energy, "channel", "--labels", labels))

    def growth(self) -> None:
        table("N", "task", "`bound`", "memory", "`verify`", "certificate")
        for count in SIZES:
            for task in TASKS:
                self.report(count, task, self.bound(f"vectors:{self.modes(count)}", task, 1.5))

    def families(self) -> None:
        table("problem", "task", "`bound`", "memory", "`verify`", "certificate")
        cases = [
            ("fourier:5", "channel", 1),
            ("fourier:5", "source", 1),
            ("psk:1024", "channel", 20),
            ("dps:127", "channel", 128),
            ("dps:127", "source", 128),
        ]
        for modes, scenario, nbar in cases:
            for task in TASKS:
                self.report(f"`{modes}`, {scenario}, n̄ = {nbar}", task, self.bound(modes, task, nbar, scenario))

    def experiments(self) -> None:
        table("problem", "width", "`bound`", "memory", "`verify`", "certificate")
        for problem in EXPERIMENTS:
            modes, *flags = problem.split()
            bound = self.prove(
                modes, "min-error", *flags, *([] if "--scenario" in flags else ["--scenario", "channel"])
            )
            self.report(f"`{problem}`", json.loads(bound.output)["width"], bound)

    def report(self, name: object, task: str, bound: Measurement) -> None:
        size = f"{self.certificate.stat().st_size / 1000:.0f} kB"
        row(name, task, bound, f"{bound.megabytes:.0f} MB", self.verify(), size)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    print("|---" * len(headings) + "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--no-peers", action="store_true", help="time modecert alone")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.binary, Path(folder))
        if not options.no_peers:
            bench.peers()
        bench.growth()
        bench.families()
        bench.games()
        bench.noise()
        bench.reading_and_devices()
        bench.experiments()


if __name__ == "__main__":
    main()
