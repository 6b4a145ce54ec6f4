"""The stubs, the example and the manual's code, against the package."""

import doctest
import os
import re
import subprocess
import sys

import modecert as mc
import pytest
from conftest import ROOT, helstrom, python


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.M | re.S)
    assert found
    return found


def test_the_stubs_match_the_module(folder, monkeypatch):
    (folder / "mypy.ini").write_text("[mypy]\nignore_missing_imports = True\n")
    monkeypatch.setenv("MYPY_CACHE_DIR", str(ROOT / "target/stubtest"))
    assert "Success" in python("-m", "mypy.stubtest", "--mypy-config-file", "mypy.ini", "modecert._native")


def test_every_public_name_has_a_docstring():
    assert all(getattr(mc, name).__doc__ for name in mc.__all__)
    assert doctest.testmod(mc) == (0, 4)


def test_the_example_ends_in_a_plot_and_a_signed_certificate(folder, key):
    python(ROOT / "examples/array_to_signature.py", key)
    assert (folder / "trojan-horse.pdf").read_bytes().startswith(b"%PDF")
    assert mc.verify("trojan-horse.json").signer is not None


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_in_the_manual_runs(folder, key, page):
    (folder / "claims.toml").write_text(blocks("docs/audit.md", "toml")[0])
    (folder / "page.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    python("page.py")
    assert mc.verify("f3.json").lower > 0.8


@pytest.mark.parametrize("page, value", [("docs/noise.md", None), ("docs/devices.md", 0.4)])
def test_the_python_on_other_light_runs(page, value):
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert 0 < names["r"].lower <= (value or names["r"].upper) <= names["r"].upper < names["r"].lower + 1e-9


def test_the_tutorial_prints_and_draws_what_it_says(folder, key):
    (folder / "page.py").write_text("\n".join(blocks("docs/tutorial.md", "python")), encoding="utf-8")
    printed, page = python("page.py"), (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    figures = [float(number) for number in re.findall(r"\d+\.\d+(?:e-?\d+)?", printed)]
    for number in re.findall(r"\d+\.\d+(?:e-?\d+)?", "".join(blocks("docs/tutorial.md", "text"))):
        assert any(abs(figure - float(number)) < 1e-8 for figure in figures), number
    for start, places in [("any probe", 4), ("best probe in H", 4), ("best", 1), ("coherent", 0)]:
        value = re.search(rf"^{start} (\d\S*)$", printed, re.M)[1]
        assert f" {float(value):.{places}f}" in page, start
    assert all((folder / picture).exists() for picture in re.findall(r"\((tutorial-\w+\.svg)\)", page))
    assert mc.verify("trojan.json").signer is not None


def test_the_matlab_in_the_manual_runs_in_octave(folder, monkeypatch):
    (folder / "modecert").write_text(f'#!/bin/sh\nexec "{sys.executable}" -m modecert "$@"\n')
    (folder / "modecert").chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    (folder / "page.m").write_text(blocks("docs/scripting.md", "matlab")[0] + "fprintf('%.12f ', bounds);")
    printed = subprocess.run(
        ["octave-cli", "--no-history", "page.m"], capture_output=True, text=True, check=True
    ).stdout
    lower, upper = map(float, printed.split()[-2:])
    assert lower <= helstrom(0.6) <= upper
