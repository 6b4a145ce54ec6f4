import math
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TWO = {"scenario": "channel", "task": "min-error", "nbar": 0.5}
ONCE = {"task": "min-error", "probe": "fock:1"}


def helstrom(overlap, priors=(0.5, 0.5)):
    return (1 + math.sqrt(1 - 4 * priors[0] * priors[1] * abs(overlap) ** 2)) / 2


def assert_proves(result, value):
    assert result.lower - 1e-15 <= value <= result.upper + 1e-15
    assert result.upper - result.lower <= 1e-9


def python(*arguments):
    """Run a new interpreter, which must succeed, and give its output."""
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test has an empty folder as its home and its working directory, and no agent or screen."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.delenv("SSH_AUTH_SOCK", raising=False)
    return tmp_path


@pytest.fixture
def key(folder):
    (folder / ".ssh").mkdir()
    subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", ".ssh/id_ed25519"], check=True)
    return "~/.ssh/id_ed25519"
