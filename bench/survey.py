"""How often modecert is tight on the ground of real experiments: heavy loss, small phases, many photons.

Each problem is seeded, gets a time limit, and must end in a certificate that `verify` accepts. The first ones
have plain tasks, and the others are games. A second table says which method gave each bound.
"""

import argparse
import json
import math
import random
import shlex
import subprocess
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

PLAIN_PROBLEMS = 300
GAMES = 120
SECONDS = 10
WIDTHS = (1e-3, 1e-6, 1e-9)
#: The transmittance is spread evenly in the logarithm of its odds, from 1e-9 to 0.9999.
LOG_ODDS = (-9, 4)
ARRIVING = (0.01, 30)
PHASES = (0.01, math.pi)
MODES = (2, 8)
#: The chance that a limit states, and the mean photon number of a weak reference.
LIMITS = (1e-4, 0.3)
REFERENCE = (0.1, 10)
GAME_SETTINGS = ("channel", "source", "idler", "loss, no idler", "weak reference", "codewords")
#: The rows of the table for an idler, each with the transmittance at which it ends.
BANDS = ((1e-6, "t² below 10⁻⁶"), (0.02, "t² from 10⁻⁶ to 0.02"), (1, "t² above 0.02"))


@dataclass
class Outcome:
    row: str
    width: float
    seconds: float
    #: The methods that gave the lower and the upper bound.
    methods: tuple[str, str]


def log_uniform(rng: random.Random, ends: tuple[float, float]) -> float:
    return math.exp(rng.uniform(math.log(ends[0]), math.log(ends[1])))


def modes(rng: random.Random, has_phase: bool, folder: Path) -> tuple[str, int]:
    """A third each: a named family, random vectors, and modes that lie small angles apart. Also gives their number."""
    count, kind = rng.randint(*MODES), rng.randrange(3)
    if kind == 0:
        half, pulses = max(2, count // 2), count.bit_length() - 1
        named = [(f"fourier:{half}", 2 * half), (f"dps:{pulses}", 2**pulses)]
        return rng.choice([*named, (f"psk:{count}", count)] if has_phase else named)
    if kind == 1:
        size = rng.randint(2, 4)
        rows = [[f"{rng.randint(1, 9)}{rng.randint(-9, 9):+}i" for _ in range(size)] for _ in range(count)]
    else:
        step = log_uniform(rng, (PHASES[0], PHASES[1] * 2 / count if count > 2 else PHASES[1]))
        angles = [f"{index * step * rng.uniform(1, 1.1):.4f}" for index in range(count)]
        if has_phase:
            return f"phases:{','.join(angles)}", count
        # A source has no phase, so there the angles turn a polarisation.
        rows = [[f"cos({angle})", f"sin({angle})"] for angle in angles]
    (folder / "modes.csv").write_text("\n".join(map(",".join, rows)))
    return f"vectors:{folder / 'modes.csv'}", count


def loss(rng: random.Random) -> tuple[float, list[str]]:
    """A transmittance, and the flags for it and for the energy that is sent."""
    transmittance = 1 / (1 + 10 ** -rng.uniform(*LOG_ODDS))
    nbar = log_uniform(rng, ARRIVING) / transmittance
    return transmittance, ["--nbar", f"{nbar:.3g}", "--transmittance", f"{transmittance:.5g}"]


def plain_problem(seed: int, folder: Path) -> tuple[str, list[str]]:
    """Its row of the table, and its arguments."""
    rng = random.Random(seed)
    has_idler, task = seed % 2 == 0, rng.choice(["min-error", "unambiguous"])
    transmittance, flags = loss(rng)
    problem = [modes(rng, has_idler, folder)[0], "--task", task, *flags, "--scenario"]
    if not has_idler:
        return "source", [*problem, "source"]
    band = next(name for end, name in BANDS if transmittance < end)
    return f"idler, {band}", [*problem, "channel", "--idler"]


def game_task(rng: random.Random, count: int) -> list[str]:
    labels, chance = ",".join(str(mode % 2) for mode in range(count)), f"{log_uniform(rng, LIMITS):.2g}"
    return rng.choice(
        [
            ["--task", "min-error", "--labels", labels],
            ["--task", "unambiguous", "--labels", labels],
            ["--task", "exclude"],
            ["--task", "min-error", "--max-error", chance],
            ["--task", "min-error", "--inconclusive", chance],
            ["--task", "min-error", "--labels", labels, "--false-alarm", chance],
        ]
    )


def game_problem(seed: int, folder: Path) -> tuple[str, list[str]]:
    """Its row of the table, and its arguments."""
    rng, setting = random.Random(seed), GAME_SETTINGS[seed % len(GAME_SETTINGS)]
    if setting == "codewords":
        count, size = rng.randint(*MODES), math.sqrt(log_uniform(rng, ARRIVING) / 2)
        words = (f"{rng.gauss(0, size):.3f}{rng.gauss(0, size):+.3f}i" for _ in range(count))
        (folder / "words.csv").write_text("\n".join(words))
        return f"games, {setting}", [f"coherent:{folder / 'words.csv'}", *game_task(rng, count)]
    family, count = modes(rng, setting != "source", folder)
    lossless, (_, lossy) = ["--nbar", f"{log_uniform(rng, ARRIVING):.3g}"], loss(rng)
    flags = {
        "channel": ["channel", *lossless],
        "source": ["source", *lossy],
        "idler": ["channel", *lossy, "--idler"],
        "loss, no idler": ["channel", *lossy],
        "weak reference": ["channel", *lossless, "--reference-nbar", f"{log_uniform(rng, REFERENCE):.2g}"],
    }
    return f"games, {setting}", [family, *game_task(rng, count), "--scenario", *flags[setting]]


def prove(binary: str, seed: int, folder: Path) -> Outcome:
    row, problem = plain_problem(seed, folder) if seed < PLAIN_PROBLEMS else game_problem(seed, folder)
    certificate = str(folder / "certificate.json")
    start = time.perf_counter()
    command = [binary, "bound", *problem, "--time-limit", str(SECONDS), "--json", "-o", certificate]
    done = subprocess.run(command, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode not in (0, 3):
        raise SystemExit(f"problem {seed} has no certificate: {shlex.join(command)}\n{done.stderr}")
    subprocess.run([binary, "verify", certificate], check=True, stdout=subprocess.DEVNULL)

    result = json.loads(done.stdout)
    width, (lower, upper) = float(result["width"]), (result["methods"][side]["name"] for side in ("lower", "upper"))
    if width > WIDTHS[-1]:
        print(f"{seed:4} {seconds:5.1f} s  {width:.0e}  {lower}/{upper}  {shlex.join(problem)}", flush=True)
    return Outcome(row, width, seconds, (lower, upper))


def print_widths(rows: dict[str, list[Outcome]]) -> None:
    print(f"\n| problems | count | {' | '.join(f'within {width:.0e}' for width in WIDTHS)} | longest |")
    print("|---" * (len(WIDTHS) + 3) + "|")
    for name, outcomes in sorted(rows.items()):
        shares = (f"{sum(outcome.width <= width for outcome in outcomes) / len(outcomes):.0%}" for width in WIDTHS)
        print(f"| {name} | {len(outcomes)} | {' | '.join(shares)} | {max(it.seconds for it in outcomes):.1f} s |")


def print_methods(outcomes: list[Outcome]) -> None:
    lower, upper = (Counter(outcome.methods[side] for outcome in outcomes) for side in (0, 1))
    print("\n| method | lower bounds | upper bounds |\n|---|---|---|")
    for name, _ in (lower + upper).most_common():
        print(f"| {name} | {lower[name]} | {upper[name]} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("seeds", nargs="*", type=int, help="the problems to run [default: all]")
    options = parser.parse_args()
    rows = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for seed in options.seeds or range(PLAIN_PROBLEMS + GAMES):
            outcome = prove(options.binary, seed, Path(folder))
            rows[outcome.row].append(outcome)
            rows["all plain tasks" if seed < PLAIN_PROBLEMS else "all games"].append(outcome)
    print_widths(rows)
    print_methods(rows["all plain tasks"] + rows["all games"])


if __name__ == "__main__":
    main()
