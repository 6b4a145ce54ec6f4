"""Losses that differ, and devices, from arrays."""

import itertools
import math
import pickle

import modecert as mc
import numpy as np
import pytest
from conftest import helstrom

PAULIS = [np.eye(2), [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], np.diag([1, -1])]


def test_a_transmittance_for_each_mode_may_be_any_list():
    value = helstrom(math.exp(-((1 - math.sqrt(0.5)) ** 2)))
    for etas in [[0.5, 1], np.array([0.5, 1]), "1/2,1"]:
        r = mc.bound(
            "phases:0,0", mode_transmittance=etas, scenario="channel", task="min-error", probe="coherent", nbar=2
        )
        assert float(r) == pytest.approx(value, abs=1e-9)
    best = mc.bound("phases:0,0", mode_transmittance=[0.5, 1], scenario="channel", task="min-error", idler=True, nbar=2)
    assert float(pickle.loads(pickle.dumps(best)).baseline) == pytest.approx(value, abs=1e-9)
    assert f"same energy earns {value:.6g}" in str(best)
    with pytest.raises(mc.InputError, match="there are 2 modes, but 3"):
        mc.bound("phases:0,0", mode_transmittance=[0, 0.5, 1], scenario="channel", task="min-error", nbar=2)


def test_the_probe_earns_the_bound():
    first, second = np.eye(2), np.diag([np.exp(2j), np.exp(-2.5j)]) @ np.array([[0.6, -0.8], [0.8, 0.6]])
    r = mc.bound(mc.devices([first, second]), task="min-error", nbar=0.2)

    # The overlap of the two outputs, from the permanents of the second device.
    def entry(out, into):
        rows, columns = np.repeat([0, 1], out), np.repeat([0, 1], into)
        orders = itertools.permutations(columns)
        permanent = sum(math.prod(second[a, b] for a, b in zip(rows, order)) for order in orders)
        return permanent / math.sqrt(math.prod(map(math.factorial, (*out, *into))))

    def mean(state):
        return sum(a.conjugate() * entry(m, k) * b for m, a in state.items() for k, b in state.items())

    overlap = sum(term.weight * mean(term.amplitudes) for term in r.probe)
    assert helstrom(abs(overlap)) == pytest.approx(float(r), abs=1e-8)
    assert sum(term.weight * term.photons for term in r.probe) == pytest.approx(0.2, abs=1e-8)
    assert pickle.loads(pickle.dumps(r)).probe == r.probe == mc.verify(r.certificate).probe


def test_one_input_mode_has_a_probe_too():
    r = mc.bound(mc.devices([[[1], [0]], [[0], [1]]]), task="unambiguous", nbar=0.25)
    assert sum(term.weight * term.photons for term in r.probe) == pytest.approx(0.25, abs=1e-6)
    assert all(term.amplitudes == {(term.photons,): 1} for term in r.probe)


def test_what_devices_refuse():
    with pytest.raises(mc.InputError, match="device 2: column 2 keeps the share"):
        mc.devices([np.eye(2), np.diag([1, 0.5])])
    with pytest.raises(mc.InputError, match=r"mc\.vectors\(\)"):
        mc.bound(mc.devices(PAULIS), task="min-error", probe="coherent", nbar=1)
