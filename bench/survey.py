"""How often modecert is tight on the ground of real experiments: heavy loss, small phases, many photons.

Each problem is seeded, gets a time limit, and must end in a certificate that `verify` accepts.
"""

import argparse
import json
import math
import random
import shlex
import subprocess
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

PROBLEMS = 300
SECONDS = 10
WIDTHS = (1e-3, 1e-6, 1e-9)
#: The transmittance is spread evenly in the logarithm of its odds, from 1e-9 to 0.9999.
LOG_ODDS = (-9, 4)
ARRIVING = (0.01, 30)
PHASES = (0.01, math.pi)
MODES = (2, 8)
#: The rows of the table for an idler, each with the transmittance at which it ends.
BANDS = ((1e-6, "t² below 10⁻⁶"), (0.02, "t² from 10⁻⁶ to 0.02"), (1, "t² above 0.02"))


@dataclass
class Outcome:
    row: str
    width: float
    seconds: float


def log_uniform(rng: random.Random, ends: tuple[float, float]) -> float:
    return math.exp(rng.uniform(math.log(ends[0]), math.log(ends[1])))


def modes(rng: random.Random, has_idler: bool, folder: Path) -> str:
    """A third each: a named family, random vectors, and modes that lie small angles apart."""
    count, kind = rng.randint(*MODES), rng.randrange(3)
    if kind == 0:
        named = [f"fourier:{max(2, count // 2)}", f"dps:{count.bit_length() - 1}"]
        return rng.choice([*named, f"psk:{count}"] if has_idler else named)
    if kind == 1:
        size = rng.randint(2, 4)
        rows = [[f"{rng.randint(1, 9)}{rng.randint(-9, 9):+}i" for _ in range(size)] for _ in range(count)]
    else:
        step = log_uniform(rng, (PHASES[0], PHASES[1] * 2 / count if count > 2 else PHASES[1]))
        angles = [f"{index * step * rng.uniform(1, 1.1):.4f}" for index in range(count)]
        if has_idler:
            return f"phases:{','.join(angles)}"
        # A source has no phase, so there the angles turn a polarisation.
        rows = [[f"cos({angle})", f"sin({angle})"] for angle in angles]
    (folder / "modes.csv").write_text("\n".join(map(",".join, rows)))
    return f"vectors:{folder / 'modes.csv'}"


def prove(binary: str, seed: int, folder: Path) -> Outcome:
    rng = random.Random(seed)
    has_idler, task = seed % 2 == 0, rng.choice(["min-error", "unambiguous"])
    transmittance = 1 / (1 + 10 ** -rng.uniform(*LOG_ODDS))
    nbar = log_uniform(rng, ARRIVING) / transmittance
    problem = [modes(rng, has_idler, folder), "--task", task, "--nbar", f"{nbar:.3g}"]
    problem += ["--transmittance", f"{transmittance:.5g}", "--scenario", "channel" if has_idler else "source"]
    problem += ["--idler"] * has_idler
    certificate = str(folder / "certificate.json")

    start = time.perf_counter()
    command = [binary, "bound", *problem, "--time-limit", str(SECONDS), "--json", "-o", certificate]
    done = subprocess.run(command, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode not in (0, 3):
        raise SystemExit(f"problem {seed} has no certificate: {shlex.join(command)}\n{done.stderr}")
    subprocess.run([binary, "verify", certificate], check=True, stdout=subprocess.DEVNULL)

    width = float(json.loads(done.stdout)["width"])
    if done.returncode:
        print(f"{seed:4} {seconds:5.1f} s  {width:.0e}  {shlex.join(problem)}", flush=True)
    band = next(name for end, name in BANDS if transmittance < end)
    return Outcome(f"idler, {band}" if has_idler else "source", width, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("seeds", nargs="*", type=int, help=f"the problems to run [default: the first {PROBLEMS}]")
    options = parser.parse_args()
    rows = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for seed in options.seeds or range(PROBLEMS):
            outcome = prove(options.binary, seed, Path(folder))
            rows[outcome.row].append(outcome)
    print(f"\n| problems | count | {' | '.join(f'within {width:.0e}' for width in WIDTHS)} | longest |")
    print("|---" * (len(WIDTHS) + 3) + "|")
    everything = [outcome for outcomes in rows.values() for outcome in outcomes]
    for name, outcomes in [*sorted(rows.items()), ("all", everything)]:
        shares = (f"{sum(outcome.width <= width for outcome in outcomes) / len(outcomes):.0%}" for width in WIDTHS)
        print(f"| {name} | {len(outcomes)} | {' | '.join(shares)} | {max(it.seconds for it in outcomes):.1f} s |")


if __name__ == "__main__":
    main()
