"""The package as a guest in a process: threads, forks, signals and panics."""

import io
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import modecert as mc
import pytest
from conftest import assert_proves, python
from modecert import _native, _progress

#: Minutes of work, which every test that starts it interrupts.
LONG = {"scenario": "channel", "task": "min-error", "nbar": "0.1:2:lin:200", "digits": 150}


@pytest.mark.skipif(sys.platform != "linux", reason="reads the state of the process from /proc")
def test_importing_changes_nothing():
    script = """
import os, sys
def state():
    keys = ("SigIgn", "SigCgt", "SigBlk", "Threads", "Cpus_allowed")
    return [line for line in open("/proc/self/status") if line.startswith(keys)], dict(os.environ)
before = state()
import modecert
print(state() == before, "numpy" in sys.modules)
"""
    assert python("-c", script).split() == ["True", "False"]


def test_threads_get_their_own_results():
    energies = [step / 20 for step in range(1, 17)]
    with ThreadPoolExecutor(8) as pool:
        results = pool.map(
            lambda nbar: mc.bound("two:0.4", scenario="channel", task="unambiguous", nbar=nbar), energies
        )
    for nbar, result in zip(energies, results):
        assert_proves(result, 0.6 * nbar)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_children_work_after_the_parent_has(folder, method):
    script = f"""
import multiprocessing, modecert as mc
def prove(overlap):
    return mc.sweep(mc.gram([[1, overlap], [overlap, 1]]), scenario="channel", task="unambiguous", nbar=[0.1, 0.5])
if __name__ == "__main__":
    prove(0.1)[0].chances
    with multiprocessing.get_context("{method}").Pool(2) as pool:
        print(*(f"{{sweep[1]:.6f}}" for sweep in pool.map(prove, [0.2, 0.4])))
"""
    (folder / "script.py").write_text(script)
    assert python("script.py").split() == ["0.400000", "0.300000"]


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.is_drawn = threading.Event()

    def isatty(self):
        return True

    def flush(self):
        self.is_drawn.set()


def test_long_work_shows_progress_frees_the_gil_and_stops_on_ctrl_c(monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(_progress, "PATIENCE_SECONDS", 0.2)
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(
        target=lambda: terminal.is_drawn.wait() and signal.raise_signal(signal.SIGINT), daemon=True
    ).start()
    with pytest.raises(KeyboardInterrupt):
        mc.sweep("fourier:8", **LONG)
    signal.signal(signal.SIGINT, earlier)
    assert "of 200" in terminal.getvalue() and terminal.getvalue().endswith(" \r")
    assert_proves(mc.bound("two:0.6", task="min-error", probe="fock:1"), 0.9)


def test_a_panic_is_an_exception():
    with pytest.raises(mc.SolverError, match=r"internal error.*a bug"):
        _native.panic("a bug", _progress.Progress())


def test_the_command_keeps_its_exit_codes():
    command = [sys.executable, "-m", "modecert"]
    assert python(*command[1:], "--version").split() == ["modecert", mc.__version__]
    assert subprocess.run([*command, "bound", "two:2"], capture_output=True).returncode == 2
    flags = [f"--{flag}={value}" for flag, value in LONG.items()]
    with subprocess.Popen(
        [*command, "sweep", "fourier:8", "-v", *flags],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert b"interrupted" in process.stderr.read()
    assert process.returncode == 130
