"""Noisy codewords and Gaussian states, from arrays."""

import math
import pickle

import modecert as mc
import numpy as np
import pytest


def helstrom(overlap):
    return (1 + math.sqrt(1 - overlap**2)) / 2


def test_noise_on_codewords_is_a_wider_covariance():
    noisy = mc.bound(mc.coherent([1, -1]), task="min-error", thermal=0.1, phase_noise=0.3)
    wider = mc.bound(mc.gaussian([[2, 0], [-2, 0]], 1.2 * np.eye(2), hbar=2), task="min-error", phase_noise=0.3)
    assert noisy.lower <= wider.upper and wider.lower <= noisy.upper
    assert noisy.mean_photons == [1, 1] and wider.mean_photons == pytest.approx([1.1, 1.1])
    assert noisy.fock_basis == [(n,) for n in range(noisy.measurement.shape[1])]


def test_squeezed_states_have_their_closed_form():
    states = mc.gaussian([[0.5, 0], [-0.5, 0]], [np.diag([0.125, 2])] * 2, hbar=1)
    result = mc.bound(pickle.loads(pickle.dumps(states)), task="min-error")
    assert result.interval[0] <= helstrom(math.exp(-1)) <= result.interval[1]


def test_a_sweep_ranges_over_either_noise():
    for noise in ("thermal", "phase_noise"):
        curve = mc.sweep(mc.coherent([1, -1]), task="min-error", **{noise: [0, 0.1, 0.2]})
        assert curve.lower[0] <= helstrom(math.exp(-2)) <= curve.upper[0]
        assert (curve.upper[1:] < curve.lower[:-1]).all() and len(curve.band) > 0


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mc.gaussian(np.zeros((2, 2)), np.eye(2) / 2, hbar=2), "hbar = 1"),
        (lambda: mc.gaussian(np.zeros((2, 4)), np.eye(4), hbar=2), "the order is missing"),
        (lambda: mc.gaussian(np.zeros((2, 4)), np.eye(2), hbar=2), r"need \(2, 4, 4\)"),
        (lambda: mc.gaussian(np.zeros(2), np.eye(2), hbar=2), "one state a row"),
        (lambda: mc.bound(mc.coherent([1, -1]), task="unambiguous", thermal=0.1), "max_error=1e-6"),
        (lambda: mc.bound("psk:2", task="min-error", probe="fock:1", phase_noise=1), "phase_noise is supported only"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(mc.InputError, match=words):
        call()
