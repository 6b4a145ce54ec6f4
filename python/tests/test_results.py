"""What each function gives back, against closed forms."""

import hashlib
import math
import pickle
import subprocess
from fractions import Fraction

import modecert as mc
import numpy as np
import pytest
from conftest import ONCE, ROOT, TWO, assert_proves, helstrom, python
from matplotlib.figure import Figure

UNAMBIGUOUS = {"scenario": "channel", "task": "unambiguous"}


def test_a_bound_describes_its_proof():
    result = mc.bound("two:0.4", **TWO)
    assert_proves(result, helstrom(0.7))
    assert isinstance(result.lower, Fraction) and result.lower < float(result) < result.upper
    assert result.interval[0] <= result.lower and result.upper <= result.interval[1]
    assert [result.weights[0], result.weights[1], sum(result.weights.values())] == pytest.approx([0.5, 0.5, 1])
    assert result.chances.trace() / 2 == pytest.approx(float(result), abs=1e-9)
    assert result.line.intercept + result.line.slope / 4 >= helstrom(0.85)
    assert hashlib.sha256(result.certificate.encode()).hexdigest() in result.latex
    assert (result.notes, result.why_wide, result.measurement) == ([], None, None)
    assert f"{result:.3f}" == "0.857" and "0.857" in repr(result) and str(result) == result.theorem


def test_the_measurement_earns_the_lower_bound():
    states = np.array([[[0.9, 0], [0, 0.1]], [[0.5, 0.3j], [-0.3j, 0.5]]])
    result = mc.bound(mc.states(states), task="min-error", priors=[0.3, 0.7])
    assert_proves(result, 0.5 + np.abs(np.linalg.eigvalsh(0.3 * states[0] - 0.7 * states[1])).sum() / 2)
    assert np.allclose(result.measurement.sum(axis=0), np.eye(2))
    assert np.einsum("a,aij,aji", [0.3, 0.7], result.measurement, states) == pytest.approx(float(result), abs=1e-9)


def test_a_wide_interval_warns_and_still_holds():
    with pytest.warns(mc.WideInterval, match="different problems"):
        result = mc.bound("two:0.4", **TWO, transmittance=0.5)
    assert helstrom(math.exp(-0.15)) <= result.lower <= result.upper <= helstrom(0.85) + 1e-9
    assert result.why_wide in str(result)


def test_a_label_stays_text_in_a_notebook():
    shown = mc.bound("psk:3", **TWO, labels=["<b>", "<b>", "x"])._repr_html_()
    assert "&lt;b&gt;" in shown and "<b>" not in shown


def test_verify_takes_a_path_or_the_contents(folder):
    result = mc.bound("two:0.4", **TWO)
    saved = result.save("two.json")
    for certificate in "two.json", "~/two.json", saved, result.certificate, saved.read_bytes():
        assert mc.verify(certificate).upper == result.upper
    with pytest.raises(mc.Rejected, match="the bounds cross"):
        mc.verify(result.certificate.replace('"upper": "0.85', '"upper": "0.84'))
    assert "0.857" in python("-m", "modecert.checker.verify", saved)


def test_a_sweep_holds_the_curve_at_and_between_its_points():
    energies = np.geomspace(1e-3, 0.9, 8)
    sweep = mc.sweep("two:0.4", **{**TWO, "nbar": energies})
    assert np.array_equal(sweep.values, energies) and len(sweep) == 8
    for values, lower, upper in (sweep.values, sweep.lower, sweep.upper), sweep.band.T:
        curve = np.array([helstrom(1 - 0.6 * nbar) for nbar in values])
        assert np.all(lower <= curve) and np.all(curve <= upper)
    frame = sweep.to_frame()
    assert list(frame) == ["nbar", "lower", "upper", "status", "note"] and set(frame.status) == {"proved"}
    ax = sweep.plot(Figure().subplots(), label="best", c="red")
    assert (ax.get_xscale(), ax.get_ylabel()) == ("log", "guessing probability")
    assert np.array_equal(ax.lines[0].get_ydata(), sweep.lower) and len(ax.collections) == 1


def test_a_sweep_takes_every_quantity_and_survives_a_bad_point():
    overlaps = mc.sweep("two", **ONCE, overlap="0:0.6:lin:3")
    assert overlaps.lower == pytest.approx([1, helstrom(0.3), 0.9]) and overlaps.band.size == 0
    assert mc.sweep("dps:1", **UNAMBIGUOUS, per_pulse=[0.1])[0] == mc.bound("dps:1", **UNAMBIGUOUS, nbar=0.2)
    with pytest.warns(mc.WideInterval, match="1 of 2 points"):
        sweep = mc.sweep("two", **UNAMBIGUOUS, overlap=0.4, nbar=[0.5, -1])
    assert_proves(sweep[0], 0.3)
    assert sweep[1] is None and np.isnan(sweep.upper[1]) and "nbar" in sweep.errors[1]


def test_notes_travel_with_a_plot_and_a_frame():
    with pytest.warns(mc.Note):
        sweep = mc.sweep("psk:3", **UNAMBIGUOUS, nbar=[0.1, 0.2], priors=[0.333] * 3)
    ax = sweep.plot(sweep.plot(Figure().subplots()))
    assert ["scaled to sum" in text.get_text() for text in ax.texts] == [True]
    assert sweep.to_frame().note.str.contains("scaled to sum").all()


def test_a_tiny_error_rate_keeps_its_digits_in_floats_and_in_a_plot():
    sweep = mc.sweep("psk:2", scenario="channel", probe="coherent", task="min-error", nbar=[8, 9, 10], digits=22)
    rate = math.exp(-40) / 4
    lower, upper = sweep[2].failure
    assert rate * 0.999 < lower <= upper < rate * 1.001
    assert Fraction(lower) <= 1 - sweep[2].upper and 1 - sweep[2].lower <= Fraction(upper)
    ax = sweep.plot(Figure().subplots(), failure=True)
    assert ax.get_yscale() == "log" and ax.lines[0].get_ydata()[2] == upper
    assert rate * 0.999 < ax.collections[0].get_paths()[0].vertices[:, 1].min() < rate * 1.001


def test_energy_brackets_the_closed_form():
    least = mc.energy("two:0.4", **UNAMBIGUOUS, target=0.3)
    assert least.lower <= Fraction(1, 2) <= least.upper <= least.lower + Fraction(1, 10**6)
    assert least.enough.lower >= 0.3 and least.reachable
    never = mc.energy("two:1", **UNAMBIGUOUS, target=0.3)
    assert (never.reachable, never.upper, float(never)) == (False, None, math.inf)


def test_an_audit_writes_evidence_only_where_asked(folder):
    claims = ROOT / "tests/released/v2/claims.toml"
    audit = mc.audit(claims)
    assert audit and [finding.verdict for finding in audit] == ["PROVED"] * 3
    assert not claims.with_name("claims-evidence").exists()
    assert mc.audit(claims, evidence="proofs")[2].evidence == [mc.verify("proofs/claim-03.json")]
    (folder / "c.toml").write_text(
        '[[claim]]\nlabel = "too high"\nat-least = 0.91\n'
        'problem = {modes = "two:0.6", task = "min-error", probe = "fock:1"}'
    )
    refuted = mc.audit("c.toml")
    assert not refuted and refuted[0].verdict == "REFUTED"


def test_a_signature_is_checked_against_the_allowed_signers(folder, key):
    mc.bound("two:0.4", **TWO).save("two.json")
    signed = mc.sign("two.json", key=key)
    assert mc.verify("two.json").signer == (signed.fingerprint, None)
    (folder / "allowed").write_text(signed.allowed_signers_line.replace("YOUR-NAME", "lab"))
    assert mc.verify("two.json", allowed_signers="allowed").signer.principals == ["lab"]
    with pytest.warns(mc.Note, match="signs an earlier certificate"):
        mc.bound("two:0.5", **TWO).save("two.json")
    with pytest.raises(mc.Rejected, match="signature"):
        mc.verify("two.json")


def test_an_encrypted_key_needs_its_passphrase(folder):
    subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-a", "1", "-N", "open sesame", "-f", "key"], check=True)
    saved = mc.bound("two:0.4", **TWO).save("two.json")
    for wrong in None, "guess":
        with pytest.raises(mc.InputError, match="passphrase"):
            mc.sign(saved, key="key", passphrase=wrong)
    assert [file.name for file in mc.sign([saved], key="key", passphrase="open sesame").files] == ["two.json.sig"]


def test_everything_pickles():
    def again(value):
        return pickle.loads(pickle.dumps(value))

    modes = again(mc.states([[1, 0], [0.6, 0.8]]))
    result = mc.bound(modes, task=again(mc.rewards(np.eye(2))))
    copy = again(result)
    assert (copy, copy.lower, copy.theorem) == (result, result.lower, result.theorem)
    assert np.array_equal(copy.measurement, result.measurement)
    assert_proves(again(mc.sweep("two:0.4", **UNAMBIGUOUS, nbar=[0.5]))[0], 0.3)
    for value in mc.energy("two:0.4", **UNAMBIGUOUS, target=0.3), mc.audit(ROOT / "tests/released/v2/claims.toml"):
        assert again(value) == value
    assert isinstance(again(mc.InputError("bad")), mc.InputError)


def test_a_time_limit_gives_a_wide_interval():
    with pytest.warns(mc.WideInterval, match="time limit"):
        result = mc.bound("two:0.4", **TWO, time_limit=1e-9)
    assert result.lower <= helstrom(0.7) <= result.upper
    assert not mc.audit(ROOT / "tests/released/v2/claims.toml", time_limit=1e-9)
