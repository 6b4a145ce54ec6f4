"""Numbers and arrays keep their exact values on the way in, and bad ones are refused by name."""

import json
import pickle
from decimal import Decimal
from fractions import Fraction

import modecert as mc
import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from conftest import ONCE, TWO, assert_proves, helstrom, python


def problem(result):
    return json.loads(result.certificate)["problem"]


class Qobj:
    """All that is used of a QuTiP object."""

    def __init__(self, matrix):
        self.matrix = np.array(matrix, dtype=complex)
        self.isbra = len(self.matrix) == 1

    def full(self):
        return self.matrix


class Statevector:
    """All that is used of a Qiskit object."""

    def __init__(self, data):
        self.data = data

    def __array__(self, dtype=None, copy=None):
        return np.array(self.data, dtype=complex)


@pytest.mark.parametrize(
    ("number", "exact"),
    [
        (0.1, "1/10"),
        (np.float64(0.1), "1/10"),
        (np.float32(0.1), "1/10"),
        (np.float16(0.1), "1/10"),
        (np.longdouble("0.1"), "1/10"),
        (np.array(0.1, dtype=np.float32), "1/10"),
        (1e-7, "1e-7"),
        (2, "2"),
        (np.uint8(2), "2"),
        (Fraction(1, 3), "1/3"),
        (Decimal("0.25"), "1/4"),
        ("2/3", "2/3"),
        (sympy.Rational(1, 3), "1/3"),
        (sympy.Float(0.1), "1/10"),
        (sympy.Float(1 / 3), "0.3333333333333333"),
        (sympy.Float("0.1234567890123456789", 30), "0.1234567890123456789"),
    ],
)
def test_a_number_means_its_exact_value(number, exact):
    with np.printoptions(legacy="1.13"):
        result = mc.bound("two:0.4", **{**TWO, "nbar": number})
    assert Fraction(problem(result)["nbar"]) == Fraction(exact)


ROWS = [[1, 0], [3, 4]]


@pytest.mark.parametrize(
    "array",
    [
        *(
            np.array(ROWS, dtype=dtype)
            for dtype in ["i1", "u8", ">i4", "f2", "f4", ">f8", "g", "c8", "c16", "G", "O", "U"]
        ),
        np.asfortranarray(ROWS),
        np.array([[4, 9, 3], [0, 9, 1]])[::-1, ::-2],
        memoryview(np.array(ROWS)),
        np.ma.array(ROWS),
        ROWS,
        tuple(map(tuple, ROWS)),
        [np.array(row) for row in ROWS],
        [[True, False], [Fraction(3), "4"]],
        pd.DataFrame(ROWS),
        sympy.Matrix(ROWS),
        [sympy.Matrix(row) for row in ROWS],
        Qobj(ROWS),
        [Qobj([[1], [0]]), Qobj([[3], [4]])],
        [Statevector(row) for row in ROWS],
    ],
)
def test_every_kind_of_array_gives_the_same_certificate(array):
    result = mc.bound(mc.vectors(array), **ONCE)
    assert_proves(result, 0.9)
    assert result == mc.bound(mc.vectors(ROWS), **ONCE)


@pytest.mark.parametrize("dtype", [np.complex64, np.complex128])
def test_an_array_gives_the_certificate_of_its_file(dtype):
    array = (np.random.default_rng(1).normal(size=(3, 2, 2)) @ [1, 1j]).astype(dtype)
    np.save("v.npy", array)
    command = "bound vectors:v.npy --scenario channel --task min-error --nbar 0.5 -o -"
    assert mc.bound(mc.vectors(array), **TWO).certificate == python("-m", "modecert", *command.split())


def test_symbolic_overlaps_stay_exact():
    k = sympy.exp(sympy.I * sympy.pi / 3) / sympy.sqrt(2)
    result = mc.bound(mc.gram(sympy.Matrix([[1, k], [k.conjugate(), 1]])), **ONCE, digits=30)
    assert result.lower < (2 + sympy.sqrt(2)) / 4 < result.upper


def test_states_are_kets_or_matrices_from_any_source():
    kets = [[1, 0], [0.6, 0.8j]]
    matrices = [[[1, 0], [0, 0]], [[0.36, -0.48j], [0.48j, 0.64]]]
    columns = [Qobj(np.transpose([ket])) for ket in kets]
    for states in kets, matrices, np.array(matrices), columns, list(map(Qobj, matrices)), list(map(Statevector, kets)):
        assert_proves(mc.bound(mc.states(states), task="min-error", priors=[0.3, 0.7]), helstrom(0.6, (0.3, 0.7)))


def test_a_flat_list_is_one_amplitude_for_each_coherent_state():
    for alphas in [0.5, -0.5], np.array([[0.5j], [-0.5j]]), [[0.3, 0.4], [-0.3, -0.4]]:
        assert_proves(mc.bound(mc.coherent(alphas), task="min-error"), helstrom(np.exp(-0.5)))


def test_rewards_labels_and_probes_are_python_values():
    assert_proves(mc.bound("two:0.6", task=mc.rewards(np.eye(2) / 2), probe="fock:1"), 0.45)
    assert mc.bound("two:0.6", **ONCE, labels=["a, b", "c"]).answers == ["a, b", "c"]
    for probe in [0.5, 0.5], {0: Fraction(1, 2), 1: 0.5}, "weights:0.5,0.5":
        assert_proves(mc.bound("two:0.6", task="min-error", scenario="channel", probe=probe), helstrom(0.8))
    assert problem(mc.bound("two:0.6", **TWO, transmittance=0.5, idler=np.True_))["loss"]["idler"]


def test_keywords_override_a_problem_file(folder):
    (folder / "p.toml").write_text('modes = "two:0.4"\nscenario = "channel"\ntask = "unambiguous"\nnbar = 1')
    assert_proves(mc.bound(folder / "p.toml", nbar=None), 0.6)
    assert_proves(mc.bound("~/p.toml", nbar=0.5), 0.3)


def test_a_note_is_a_warning_at_the_callers_line():
    with pytest.warns(mc.Note, match="scaled to sum to 1") as caught:
        result = mc.bound("psk:3", **TWO, priors=[0.333] * 3)
    assert [(warning.filename, str(warning.message)) for warning in caught] == [(__file__, *result.notes)]


def endless():
    nest = []
    nest.append(nest)
    return nest


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mc.bound("two:2", **TWO), "at most 1"),
        (lambda: mc.bound("two:0.4", task="min-error", nbar=1), "the scenario .* is missing"),
        (lambda: mc.bound("two:0.4", **TWO, transmitance=1), "did you mean `transmittance`"),
        (lambda: mc.bound("two:0.4", **TWO, transmittance=[0.1, 0.2]), "sweep"),
        (lambda: mc.bound("two:0.4", **TWO, transmittance=float("nan")), "transmittance"),
        (lambda: mc.bound("two:0.4", **TWO, transmittance=sympy.Symbol("e")), "not the expression"),
        (lambda: mc.bound("two:0.4", **TWO, transmittance=10**5000), "limit"),
        (lambda: mc.bound("two:0.4", **TWO, labels={0, 1}), "a list or an array is needed"),
        (lambda: mc.bound("two:0.4", **TWO, labels="\ud800,a"), "not valid Unicode"),
        (lambda: mc.bound("two:0.4", **TWO, probe={-1: 1}), "photon numbers"),
        (lambda: mc.bound(np.eye(2), **TWO), "gram"),
        (lambda: mc.gram([[1, 2], [2, 1]]), "row 1, column 2"),
        (lambda: mc.gram([[1, np.inf], [0, 1]]), "row 1, column 2"),
        (lambda: mc.gram([[1, None], [0, 1]]), "a number is needed, not NoneType"),
        (lambda: mc.gram([]), "2 dimensions"),
        (lambda: mc.gram(endless()), "nested too deeply"),
        (lambda: mc.gram(np.ma.array(np.eye(2), mask=np.eye(2))), "masked"),
        (lambda: mc.vectors([[1, 0], [1]]), r"item 1 has \(1,\)"),
        (lambda: mc.states([Qobj([[1, 1j]]), Qobj([[1, 0]])]), "a bra"),
        (lambda: mc.sweep("two:0.4", **TWO), "exactly one of"),
        (lambda: mc.sweep("two:0.4", **{**TWO, "nbar": [-1, -2]}), "nbar -1"),
        (lambda: mc.energy("two:0.4", **TWO, target=0.9), "cannot be given"),
        (lambda: mc.verify("missing.json"), "cannot read missing.json"),
        (lambda: mc.verify(3), "a path is needed"),
    ],
)
def test_bad_input_is_a_value_error_that_names_the_cause(call, message):
    with pytest.raises(mc.InputError, match=message) as caught:
        call()
    assert isinstance(caught.value, ValueError)


def test_columns_are_read_where_asked_and_noted_where_likely():
    trine = np.array([[1, -0.5, -0.5], [0, 0.75**0.5, -(0.75**0.5)]])
    np.savez("saved.npz", V=trine, p=[1, 2])
    with pytest.warns(mc.Note, match="only the columns have unit length"):
        assert_proves(mc.bound(mc.vectors(trine), **ONCE), 1)
    assert_proves(mc.bound(mc.vectors(trine, columns=True), **ONCE), 2 / 3)
    for modes in mc.vectors(trine), "vectors:saved.npz:V":
        assert_proves(mc.bound(modes, **ONCE, columns=True), 2 / 3)


def pure(ket):
    return np.outer(ket, np.conj(ket))


def turned(angle):
    return np.array([np.cos(angle), np.exp(0.7j) * np.sin(angle)])


def test_a_change_in_the_last_digits_warns_only_where_it_can_matter():
    states = mc.states([pure(turned(0.3)), pure(turned(1.1))])
    assert mc.bound("psk:3", **TWO, priors=[1 / 3] * 3).notes
    assert mc.bound(states, task="min-error").notes
    assert mc.sweep(states, task="min-error", max_error=[0.01, 0.1]).notes
    with pytest.warns(mc.Note, match="moved to rank 1"):
        mc.bound(states, task="min-error", digits=20)
    with pytest.warns(mc.Note, match=r'decides the answer.*task="min-error", max_error=1e-6'):
        assert mc.bound(states, task="unambiguous").upper == pytest.approx(1 - np.cos(0.8))
    with pytest.warns(mc.Note, match="decides the answer"):
        mc.sweep(states, task="min-error", max_error=[0.1, 0])


def test_a_ket_may_stand_beside_a_density_matrix():
    for ket in [1, 0], np.array([[1], [0]]), Qobj([[1], [0]]):
        states = mc.states([ket, Qobj(np.diag([0.2, 0.8]))])
        assert_proves(mc.bound(pickle.loads(pickle.dumps(states)), task="min-error"), 0.9)
    with pytest.raises(mc.InputError, match="one shape"):
        mc.states([[1, 0, 0], np.eye(2) / 2])


@pytest.mark.parametrize("kind", ["super", "operator-ket", "operator-bra"])
def test_qutips_maps_are_no_states(kind):
    item = Qobj(np.eye(4) / 4)
    item.type = kind
    with pytest.raises(mc.InputError, match=f"the type {kind} is no state"):
        mc.states([np.eye(4) / 4, item])


@pytest.mark.parametrize("name", ["Choi", "SuperOp", "PTM"])
def test_qiskits_channels_are_no_states(name):
    channel = type(name, (Statevector,), {})(np.eye(4) / 4)
    with pytest.raises(mc.InputError, match=f"a {name} is a channel"):
        mc.states([channel, channel])


def test_a_matrix_of_mpmath_keeps_its_digits():
    class Converting(mpmath.matrix):
        """From version 1.4 on, a matrix offers NumPy its entries as doubles."""

        def __array__(self, dtype=None, copy=None):
            return np.array(self.tolist(), dtype=float)

    with mpmath.workdps(50):
        k = mpmath.mpc(0, 1) / mpmath.sqrt(2)
        gram = Converting([[1, k], [-k, 1]])
    result = mc.bound(mc.gram(gram), **ONCE, digits=40)
    assert result.lower < (2 + sympy.sqrt(2)) / 4 < result.upper


def test_the_advice_on_a_negative_eigenvalue_works():
    rho = np.array([[0.5, 0.505], [0.505, 0.5]])
    with pytest.raises(mc.InputError, match="tomography") as caught:
        mc.states([rho, np.eye(2) / 2])
    names = {"numpy": np, "rho": rho}
    exec(str(caught.value).partition(", with ")[2].replace(" and ", "\n"), names)
    with pytest.warns(mc.Note, match="scaled to the trace 1"):
        assert_proves(mc.bound(mc.states([names["rho"], np.eye(2) / 2]), task="min-error"), 0.75)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mc.bound("two:0.4", **ONCE, max_error=2), "max_error must lie"),
        (lambda: mc.bound("two:0.4", **ONCE, max_error=[0, 1]), "max_error: one value"),
        (lambda: mc.bound("two:0.4", **ONCE, max_photons=3), "max_photons is supported only"),
        (lambda: mc.bound("two:0.4", **ONCE, time_limit=0), "time_limit needs"),
        (lambda: mc.bound("two:0.4", task="--max-error"), "`--max-error`"),
        (lambda: mc.bound("states:max-error.npy"), "max-error.npy"),
        (lambda: mc.sweep("two:0.4", **ONCE, max_error="0:x:lin:3"), "max_error: "),
        (lambda: mc.bound(mc.states(np.eye(300)), task="min-error"), 'mc.vectors() with probe="fock:1"'),
        (lambda: mc.vectors(np.ones((2, 2, 2))), "read by mc.states()"),
        (lambda: mc.vectors([[1, 0.6], [0, 0.8], [0, 0]]), "give columns=True"),
    ],
)
def test_messages_name_keywords_and_leave_the_users_text(call, words):
    with pytest.raises(mc.InputError) as caught:
        call()
    assert words in str(caught.value)
