"""Quick tests of verify.py that need no modecert binary. Run `python3 -m unittest` in this folder."""

from __future__ import annotations

import copy
import io
import json
import re
import tempfile
import unittest
from collections.abc import Callable
from contextlib import redirect_stdout
from decimal import Decimal
from fractions import Fraction
from itertools import permutations
from math import comb, factorial, prod
from pathlib import Path
from typing import Any
from unittest import mock

import verify
from verify import Refused, Rejected

ROOT = Path(__file__).resolve().parent.parent
PAGE = (ROOT / "docs" / "format.md").read_text(encoding="utf-8")
CORPUS = json.loads((ROOT / "tests" / "forgeries.json").read_text(encoding="utf-8"))
EXAMPLE: str = re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)[0]


def forge(forgery: dict[str, Any]) -> bytes:
    """Copy an honest certificate, apply `set` by JSON pointer, where null removes, and then `replace` once."""
    certificate = copy.deepcopy(CORPUS["honest"][forgery["of"]])
    for pointer, value in forgery.get("set", {}).items():
        *path, last = pointer.split("/")[1:]
        parent = certificate
        for step in path:
            parent = parent[int(step) if isinstance(parent, list) else step]
        key = int(last) if isinstance(parent, list) else last
        if value is None:
            del parent[key]
        else:
            parent[key] = copy.deepcopy(value)
    text = json.dumps(certificate, separators=(",", ":"), ensure_ascii=False)
    if "replace" in forgery:
        old, new = forgery["replace"]
        text = text.replace(old, new, 1)
    return text.encode()


class Numbers(unittest.TestCase):
    def setUp(self) -> None:
        verify.Work.start(128)

    def test_functions_match_known_digits(self) -> None:
        for text, digits in {
            "pi": "3.1415926535897932384626433832795028841972",
            "exp(1)": "2.7182818284590452353602874713526624977572",
            "sqrt(2)": "1.4142135623730950488016887242096980785697",
            "cos(1)": "0.5403023058681397174009366074429766037323",
            "sin(-1)": "-0.8414709848078965066525023216302989996226",
            "sin(1e22)": "-0.8522008497671888017727058937530293682618",
            "exp(-1000)*1e435": "5.0759588975494567652918094795743369193056",
        }.items():
            with self.subTest(text):
                x = verify.enclose(text).real()
                self.assertLessEqual(x.lo, x.hi)
                for end in x.lo, x.hi:
                    self.assertLess(abs(Fraction(end) - Fraction(digits)), Fraction(1, 10**39))

    def test_forms_and_enclosures_agree(self) -> None:
        for text, value in {
            "-2^2": "-4",
            "0^0": "1",
            " 1 - 2*-3 + .5e1/2^ -1 ": "17",
            "2i*3i": "-6",
            "cos(pi/3)": "1/2",
            "cos(1)^2 + sin(1)^2": "1",
            "exp(i*pi/5)^5": "-1",
            "sqrt(8)*sqrt(1/2)": "2",
            "1/(1 + sqrt(2)) - sqrt(2)": "-1",
        }.items():
            with self.subTest(text):
                self.assertEqual(verify.closed(text).rational(), Fraction(value))
                z = verify.enclose(text)
                self.assertTrue(z.re.lo <= Fraction(value) <= z.re.hi and z.im.lo <= 0 <= z.im.hi)

    def test_fractions(self) -> None:
        self.assertEqual(verify.fraction("-1.5e-1/.3", signed=True), Fraction(-1, 2))
        for text in "-1", "+1", " 1", "1\n", "1/0", "1/-1", "1/2/3", "(1)", "2^2", "1_0", 1:
            with self.subTest(text), self.assertRaises(Rejected):
                verify.fraction(text)

    def test_bad_numbers(self) -> None:
        for text in "", ".", "1e", "1_0", "\u0663", "1\n", "--1", "4/5i", "2 i", "2i^2", "(1", "1/0", "sqrt(-1)", "nan":
            with self.subTest(text), self.assertRaises(Rejected):
                verify.enclose(text)
        for text in "1e1001", "2^-1001", "0" * 1001, "(" * 17 + "1" + ")" * 17:
            with self.subTest(text), self.assertRaises(Refused):
                verify.enclose(text)


class Certificates(unittest.TestCase):
    def test_example(self) -> None:
        self.assertEqual(verify.check(EXAMPLE.encode()), "0.49 <= P <= 0.51")

    def test_broken_examples(self) -> None:
        for old, new in (
            ('"0.49"', '"0.4991"'),
            ('"0.51"', '"0.5049"'),
            ('"0.499", "0.499"', '"0.501", "0.501"'),
            ('"513 -512", "-512 513"', '"512 -513", "-513 512"'),
            ("[0, 1, 2, 3]", "[0]"),
            ('"two": "0.5"', '"two": "1 + 1e-200"'),
            ('"nbar": "1"', '"nbar": "0.99"'),
            ('"nbar": "1"', '"nbar": "1", "nbar": "1"'),
            ('"nbar": "1"', '"nbar": "1", "priors": null'),
            ('"version": 1', '"version": true'),
            ('"photons": 1', '"photons": 1.0'),
            ('"photons": 1', '"photons": NaN'),
            ('"best"', "[" * 10**5),
        ):
            with self.subTest(new[:40]), self.assertRaises(Rejected):
                verify.check(EXAMPLE.replace(old, new).encode())

    def test_proved_bounds_may_not_cross(self) -> None:
        for lower, upper in ("0.6", "0.5"), ("1.1", "2"), ("-2", "-1"):
            with self.subTest(lower), self.assertRaisesRegex(Rejected, "proof: the lower bound is above"):
                verify.need_ordered(Fraction(0), Decimal(lower), Fraction(upper), Fraction(1))

    def test_exit_codes_and_output(self) -> None:
        with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as output:
            self.assertEqual(verify.main([folder]), 2)
            Path(folder, "a.json").write_text(EXAMPLE)
            self.assertEqual(verify.main([folder]), 0)
            self.assertEqual(verify.main([folder, str(Path(folder, "missing\x1b[2J"))]), 2)
            Path(folder, "b.json").write_text(EXAMPLE.replace('"best"', '"best", "\\u001b\\ud800": 0'))
            self.assertEqual(verify.main([folder, str(Path(folder, "missing"))]), 1)
        self.assertTrue(all(line.isprintable() for line in output.getvalue().split("\n")))


class AssumedModes(unittest.TestCase):
    def test_honest_certificates_are_accepted_with_a_remark(self) -> None:
        for name in "assumed", "assumed twins":
            with self.subTest(name):
                self.assertIn("assuming that modes with these overlaps exist", verify.check(forge({"of": name})))

    def test_forgeries_are_rejected_for_the_rule_that_they_break(self) -> None:
        forgeries = {forgery["name"]: forgery for forgery in CORPUS["forgeries"]}
        no_measurement = "lower proof: the vectors are not shown to be a measurement"
        rows_differ = "lower proof: the rows of the assumed modes 0 and {} are not shown to agree"
        for name, reason in {
            "vectors of negative length": no_measurement,
            "vectors of negative length beside the trine": no_measurement,
            "twins whose rows differ": rows_differ.format(1),
            "twins whose rows differ by a phase in one place": rows_differ.format(3),
            "struck state among assumed modes": "lower proof: the chances are not shown to be feasible",
            "mirror for assumed modes": "upper proof: assumed modes cannot be mirrored",
            "claims that cross": "claim: the lower bound is above the upper bound",
        }.items():
            with self.subTest(name):
                with self.assertRaises(Rejected) as caught:
                    verify.check(forge(forgeries[name]))
                self.assertEqual(str(caught.exception), reason)

    def test_widening_takes_the_least_power_of_two(self) -> None:
        verify.Work.start(256)
        k = verify.Modes({"two": "1 + 3*2^-300"}).matrix([0, 1])  # Its least eigenvalue is -3 * 2^-300.
        self.assertEqual(verify.widened(k).error - k.error, 1 << (k.scale - 298))

    def test_entries_written_alike_agree_only_on_one_side_of_identical_modes(self) -> None:
        verify.Work.start(256)
        z = "i*exp(-1)"  # It has no closed form.
        for gram, i, j, agree in (
            ([["1", z], [z]], 0, 1, True),
            ([[z, z], ["1"]], 2, 1, True),
            ([[z, "1"], [z]], 0, 2, False),
            ([["-1", z], [z]], 0, 1, False),
        ):
            with self.subTest(gram):
                self.assertEqual(verify.Modes({"gram": gram}).rows_agree(i, j), agree)


class Corpus(unittest.TestCase):
    def test_honest_certificates_are_accepted(self) -> None:
        for name in CORPUS["honest"]:
            with self.subTest(name):
                verify.check(forge({"of": name}))

    def test_forgeries_of_later_versions_are_not_accepted(self) -> None:
        for forgery in CORPUS["forgeries"]:
            if CORPUS["honest"][forgery["of"]]["format"]["version"] > 1 and "reason" in forgery:
                with self.subTest(forgery["name"]), self.assertRaises((Rejected, Refused)):
                    verify.check(forge(forgery))


class Games(unittest.TestCase):
    def setUp(self) -> None:
        verify.Work.start(128)

    def test_forgeries_are_rejected_for_the_rule_that_they_break(self) -> None:
        forgeries = {forgery["name"]: forgery for forgery in CORPUS["forgeries"]}
        for name, reason in {
            "plain problem as version 2": "must be written as version 1",
            "witness of a plain task for labels": "cover every answer",
            "witness that leaves out the rest answer": "cover every answer",
            "penalty on the rest answer": "cover every answer",
            "bound cut off before the offset": "upper proof: it does not reach the claim",
            "cost past the depth taken from a later sector": "keep to the limit",
            "each forbidden state of a trine struck": "avoid its forbidden states",
            "forbidden state struck among assumed modes": "avoid its forbidden states",
            "drift paid for only some answers": "lower proof: it does not reach the claim",
            "barely indefinite state": "not positive semidefinite",
        }.items():
            with self.subTest(name), self.assertRaisesRegex(Rejected, reason):
                verify.check(forge(forgeries[name]))

    def test_false_alarms_are_priced_given_the_label(self) -> None:
        fields = {"labels": ["off", "on", "off"], "limit": {"false-alarm": "0.1"}}
        game = verify.read_game(fields, "min-error", [Fraction(1, 8), Fraction(1, 2), Fraction(3, 8)])
        prices = verify.Prices(game, Fraction(2))
        self.assertEqual(prices.columns, [(Fraction(1, 2), 0, Fraction(3, 2)), (0, 1, 0)])  # Rest repeats answer 0.
        self.assertEqual((prices.ceiling.hi, prices.offset), (3, Fraction(9, 5)))

    def test_a_group_inherits_what_is_forbidden(self) -> None:
        game = verify.read_game({"labels": list("aaab")}, "unambiguous", [Fraction(1, 4)] * 4).merged([[0, 1], [2, 3]])
        never = verify.Payoff(forbidden=True)
        self.assertEqual(game.payoffs, [[verify.Payoff(Fraction(1, 2)), never], [never, never]])

    def test_the_drift_is_measured_in_the_span_at_any_scale(self) -> None:
        for rarity in 0, 300:
            g = verify.Matrix(1, [1 << 200], [0], 200 + 2 * rarity)
            for part, small in (1023, True), (1024, False):
                with self.subTest(rarity=rarity, part=part):
                    self.assertEqual(verify.drift_is_small(g, verify.Matrix(1, [0], [part], 30 + rarity), 20), small)

    def test_only_exact_combinations_of_earlier_vectors_are_struck(self) -> None:
        rows = ["0 0 0", "1 i 0", "i -1 0", "1 sqrt(2) 0", "2 i 0", "1 0 1e-200", "1 2 3i"]
        self.assertEqual(verify.independent([verify.closed(z) for z in row.split()] for row in rows), [1, 3, 5])

    def test_kets_and_matrices_give_the_same_state(self) -> None:
        for written in {"kets": [["1", "i"], ["0", "sqrt(2)"]]}, {"matrix": [["2", "-2i"], ["6"]]}:
            with self.subTest(written):
                rho = verify.State(written).density()
                for part, quarters in zip(rho.re + rho.im, [1, 0, 0, 3, 0, -1, 1, 0]):
                    self.assertLessEqual(abs(part - (quarters << (rho.scale - 2))), rho.error)

    def test_codewords_have_the_overlaps_of_coherent_states(self) -> None:
        modes = verify.Modes(
            {"coherent": {"codewords": [["1", "2"], ["i", "2"], ["1", "2.0"]], "transmittance": "1/2"}}
        )
        k, expected = modes.matrix([0, 1]), verify.Matrix.of([[verify.enclose("exp((i - 1)/2)")]])
        self.assertLessEqual(
            abs(k.re[1] - expected.re[0]) + abs(k.im[1] - expected.im[0]), 2 * (k.error + expected.error)
        )
        self.assertEqual(modes.form(0, 2).rational(), 1)


class HeavyLoss(unittest.TestCase):
    def test_forgeries_are_rejected_for_the_rule_that_they_break(self) -> None:
        forgeries = {forgery["name"]: forgery for forgery in CORPUS["forgeries"]}
        for name, reason in {
            "smooth in version 1": "must be written as version 2",
            "smooth with no loss": "the key 'smooth' does not belong here",
            "chord with no bend": "the line is not shown to hold at 0 photons",
            "harsher loss as a milder one": "the milder transmittance is not between",
            "diluted with a drift for one witness": "a single witness has no drift",
            "diluted with modes grouped by phase": "modes 0 and 1 may differ",
            "blends with fewer witnesses than rungs": "neither one witness, nor one for each rung",
            "blends that grow too much": "the drift is too large for the cutoff",
            "blends that follow the phase with no drift": "within the drift of the next",
            "blends that follow the phase with no growth": "the line is not shown to hold",
            "bursts with a share above 1": "the share is above 1",
            "bursts over the limit": "keep to the limit",
        }.items():
            with self.subTest(name), self.assertRaisesRegex(Rejected, reason):
                verify.check(forge(forgeries[name]))

    def test_diluted_powers_are_averages_over_the_photons_that_arrive(self) -> None:
        verify.Work.start(128)
        k, eta = Fraction(-3, 5), Fraction(2, 7)
        problem = verify.Problem({**CORPUS["honest"]["diluted"]["problem"], "modes": {"two": str(k)}})
        groups = verify.Groups(problem, [[0], [1]], counted=False)
        diluted = groups.diluted(eta, [Fraction(0)] * 2)
        for m in range(8):
            mean = sum(comb(m, n) * eta**n * (1 - eta) ** (m - n) * k**n for n in range(m + 1))
            for power, exact in (diluted.power(m), mean), (groups.power(m), k**m):
                with self.subTest(m=m, exact=exact):
                    self.assertLessEqual(abs(power.re[1] - exact * (1 << power.scale)), power.error)
                    self.assertLess(power.error, 1 << 16)

    def test_forged_turns_and_falls_are_rejected_for_the_rule_that_they_break(self) -> None:
        forgeries = {forgery["name"]: forgery for forgery in CORPUS["forgeries"]}
        for name, reason in {
            "turns in version 2": "must be written as version 3",
            "falls in version 2": "must be written as version 3",
            "a turn for each mode in place of each group": "3 entries in place of 2",
            "turn below -4": "a turn is larger than 4",
            "turns the wrong way": "the line is not shown to hold",
            "a fall for each rung": "5 entries in place of 4",
            "falls with a drift": "several witnesses and no drift",
            "falls with one witness": "several witnesses and no drift",
            "last fall too small": "within the fall of the next",
            "negative falls": "is negative",
            "falls with no toll": "the line is not shown to hold",
            "falls with no toll for many arrivals": "the line is not shown to hold",
            "falls with no toll for the gap before": "the line is not shown to hold",
        }.items():
            with self.subTest(name), self.assertRaisesRegex(Rejected, reason):
                verify.check(forge(forgeries[name]))

    def test_the_toll_covers_the_falls_of_the_steps_down(self) -> None:
        verify.Work.start(128)
        eta, rungs, falls = Fraction(1, 10), [0, 9, 11, 19], [Fraction(5), Fraction(0), Fraction(1)]
        steps = [fall for fall, (a, b) in zip(falls, verify.neighbours(rungs)) for _ in range(a, b)]
        for toll, (a, b) in zip(verify.tolls(falls, rungs, eta, 1), verify.neighbours([*rungs, rungs[-1]])):
            for m in range(a, b + 1):
                mean = sum(comb(m, n) * eta**n * (1 - eta) ** (m - n) * sum(steps[m - n : m]) for n in range(m + 1))
                with self.subTest(gap=a, m=m):
                    self.assertGreaterEqual(toll.at(m).hi, mean)


class UnequalLoss(unittest.TestCase):
    def test_forgeries_fail_for_the_rule_that_they_break(self) -> None:
        forgeries = {forgery["name"]: forgery for forgery in CORPUS["forgeries"]}
        for name, (verdict, reason) in {
            "unequal loss with no light in version 2": (Rejected, "written as version 3"),
            "unequal loss for a source": (Rejected, "needs a channel and a loss"),
            "mode transmittances behind a total loss": (Rejected, "are all equal"),
            "modes of different transmittance in one group": (Rejected, "differ in transmittance"),
            "one witness for every loss under an unequal loss": (Rejected, 'upper proof: expected {"idler"'),
            "eigenspaces under an unequal loss": (Rejected, 'lower proof: expected {"groups"'),
            "idler sectors with no idler under an unequal loss": (Rejected, 'lower proof: expected {"counted"'),
            "counted rule under an equal loss": (Rejected, 'lower proof: expected {"mixed"'),
            "counted sector above the probe": (Rejected, "a sector has no term"),
            "counted cost over the limit": (Rejected, "keep to the limit"),
            "too many witnesses under an unequal loss": (Rejected, "more witnesses than photons to lose"),
            "tail of a loss that is still growing likelier": (Rejected, "the line is not shown to hold"),
            "tail of a coherence that is still growing": (Rejected, "the line is not shown to hold"),
            "state struck by the overlaps before an unequal loss": (Rejected, "avoid its forbidden states"),
            "state with no loss struck where none is lost": (Rejected, "avoid its forbidden states"),
            "drift paid with the length of the first state": (Rejected, "lower proof: it does not reach the claim"),
            "too many modes under an unequal loss": (Refused, "this game is 80"),
            "too many photons in a probe under an unequal loss": (Refused, "unequal loss is 1000000"),
        }.items():
            with self.subTest(name), self.assertRaisesRegex(verdict, reason):
                verify.check(forge(forgeries[name]))

    def test_sectors_have_the_gram_matrices_of_the_format(self) -> None:
        verify.Work.start(128)
        kept, lost = [Fraction(x, 5) for x in (0, 3, 4, 5)], [Fraction(x, 5) for x in (5, 4, 3, 0)]  # Amplitudes.
        k, m = Fraction(-1, 4), 3
        modes = {"gram": [[str(k)] * length for length in (3, 2, 1)]}
        fields = {"modes": modes, "mode_transmittance": [str(t**2) for t in kept]}
        problem = verify.Problem({**CORPUS["honest"]["unequal"]["problem"], **fields})
        groups = verify.UnequalGroups(problem, [[x] for x in range(4)], 128, Fraction(0))
        for gone, chances in enumerate(verify.binomials(m, groups.losses, m + 1)):
            g = groups.dimmed(m - gone, chances)
            for place, entry in enumerate(g.re):
                x, y = divmod(place, 4)
                t = kept[x] * kept[y] * (1 if x == y else k)
                exact = comb(m, gone) * (lost[x] * lost[y]) ** gone * t ** (m - gone)
                with self.subTest(lost=gone, x=x, y=y):
                    self.assertLessEqual(abs(entry - exact * (1 << g.scale)), g.error)
                    self.assertLess(g.error, 1 << 16)


class Version3(unittest.TestCase):
    def test_forgeries_fail_for_the_rule_that_they_break(self) -> None:
        forgeries = {forgery["name"]: forgery for forgery in CORPUS["forgeries"]}
        for name, (verdict, reason) in {
            "span witness that covers only the first ket of a state": (Rejected, "cover every answer"),
            "span witness that leaves out the rest answer": (Rejected, "cover every answer"),
            "span vectors that are no measurement": (Rejected, "not shown to be a measurement"),
            "nearly redundant ket struck in the span": (Rejected, "avoid its forbidden states"),
            "drift in the span not paid for": (Rejected, "lower proof: it does not reach the claim"),
            "cost in the span over the limit": (Rejected, "keep to the limit"),
            "matrix state in the span": (Rejected, "written as kets"),
            "span of one side in version 2": (Rejected, "written as version 3"),
            "65 kets in version 2": (Rejected, "written as version 3"),
            "16 modes as version 3": (Rejected, "written as version 1"),
            "too many modes in a game with weights and loss": (Refused, "this game is 80"),
            "too many states times answers": (Refused, "times answers is 262144"),
            "too many kets for the span": (Refused, "basis of kets is 512"),
            "too many dimensions for the basis of states": (Refused, "basis of states is 512"),
            "too many vectors to avoid": (Refused, "forbidden states of an answer is 2048"),
            "work past the cap for each byte": (Refused, "more work than a certificate of this size"),
        }.items():
            with self.subTest(name), self.assertRaisesRegex(verdict, reason):
                verify.check(forge(forgeries[name]))

    def test_what_version_3_allows_is_accepted(self) -> None:
        for forgery in CORPUS["forgeries"]:
            if "reason" not in forgery and b'"version":3' in (certificate := forge(forgery)):
                with self.subTest(forgery["name"]):
                    verify.check(certificate)

    def test_long_kets_get_no_density_matrix(self) -> None:
        with mock.patch.object(verify.State, "density", side_effect=AssertionError):
            verify.check(forge({"of": "span"}))

    def test_long_kets_must_be_few(self) -> None:
        ket = ["1"] * 513
        verify.read_states([{"kets": [ket] * 511}, {"kets": [ket]}])
        with self.assertRaisesRegex(Refused, "dimension of states"):
            verify.read_states([{"kets": [ket] * 512}, {"kets": [ket]}])

    def test_the_allowance_follows_the_problem(self) -> None:
        problem = CORPUS["honest"]["span of mixtures"]["problem"]
        verify.Work.start(128)
        multiplications = 2**2 * (1000 + 10 * 2 + 4 + 4 * 3 * (2 + 4)) + 4 * (2**2 + 2 * 4 + 4**2 // 6)
        self.assertEqual(verify.Problem(problem, 3).added_steps, verify.STEPS_PER_MULTIPLICATION * multiplications)
        self.assertEqual(verify.Problem(problem, 2).added_steps, 0)


def gaussians(state: dict[str, Any], **noise: str) -> verify.Gaussians:
    return verify.Gaussians({"states": [state], "transmittance": "1", "thermal": "0", "phase_noise": "0", **noise})


def centred(cov: list[list[str]]) -> dict[str, Any]:
    return {"moments": {"mean": ["0"] * len(cov), "cov": cov}}


class FockBlocks(unittest.TestCase):
    """Blocks against the closed forms of the textbooks, which use neither Q nor the recurrence."""

    def setUp(self) -> None:
        verify.Work.start(128)

    def assert_encloses(self, states: verify.Gaussians, cutoff: int, entry: Callable[[int, int], str]) -> None:
        """Each entry must lie within the block's own error of its closed form, and that error must be a few units."""
        (block,) = verify.fock_blocks(states, cutoff)
        self.assertLess(block.error, 16)
        with verify.Work.at(256):
            for place, (x, y) in enumerate(zip(block.re, block.im)):
                exact = verify.enclose(entry(*divmod(place, block.width))).times(verify.Real.of(1 << block.scale))
                distance = (exact + verify.Complex(verify.Real.of(-x), verify.Real.of(-y))).norm()
                self.assertLessEqual(distance.hi, block.error**2, divmod(place, block.width))

    def test_the_order_of_the_basis(self) -> None:
        for modes, order in (2, "00 10 01 20 11 02"), (3, "000 100 010 001 200 110 101 020 011 002"):
            self.assertEqual(["".join(map(str, m)) for m in verify.fock_states(modes, 2)], order.split())

    def test_a_bright_coherent_state_under_loss_and_phase_noise(self) -> None:
        def entry(m: int, n: int) -> str:
            return f"exp(-25 - ({m - n})^2/200) * (3+4i)^{m} * (3-4i)^{n} / sqrt({factorial(m) * factorial(n)})"

        self.assert_encloses(gaussians({"coherent": ["6+8i"]}, transmittance="1/4", phase_noise="0.1"), 40, entry)

    def test_a_coherent_state_of_two_modes(self) -> None:
        basis = verify.fock_states(2, 4)

        def entry(m: int, n: int) -> str:
            (a, b), (c, d) = basis[m], basis[n]
            root = f"sqrt({factorial(a) * factorial(b) * factorial(c) * factorial(d)})"
            return f"exp(-9/4) * (1+i)^{a} * (-i/2)^{b} * (1-i)^{c} * (i/2)^{d} / {root}"

        self.assert_encloses(gaussians({"coherent": ["1+i", "-i/2"]}), 4, entry)

    def test_a_thermal_state(self) -> None:
        for states in gaussians({"coherent": ["0"]}, thermal="2"), gaussians(centred([["5", "0"], ["5"]])):
            self.assert_encloses(states, 20, lambda m, n: f"2^{m}/3^{m + 1}" if m == n else "0")

    def test_a_displaced_thermal_state(self) -> None:
        def entry(m: int, n: int) -> str:
            """The Laguerre polynomial, written out, for the amplitude 1 + 2i and 1/2 thermal photon."""
            terms = (
                f"{comb(m, j) * comb(n, j) * factorial(j)}/3^{j} * ((2+4i)/3)^{m - j} * ((2-4i)/3)^{n - j}"
                for j in range(min(m, n) + 1)
            )
            return f"2/3 * exp(-10/3) * ({' + '.join(terms)}) / sqrt({factorial(m) * factorial(n)})"

        self.assert_encloses(gaussians({"coherent": ["1+2i"]}, thermal="1/2"), 10, entry)

    def test_squeezed_vacuum(self) -> None:
        def amplitude(m: int, phase: str) -> str:
            """For exp(r) = 2, where tanh r = 3/5 and cosh r = 5/4."""
            return "0" if m % 2 else f"sqrt(4/5 * {comb(m, m // 2)}) * ({phase} * 3/10)^{m // 2}"

        along_x, diagonal = centred([["1/4", "0"], ["4"]]), centred([["17/8", "15/8"], ["17/8"]])
        self.assert_encloses(gaussians(along_x), 20, lambda m, n: f"{amplitude(m, '-1')} * {amplitude(n, '-1')}")
        self.assert_encloses(gaussians(diagonal), 20, lambda m, n: f"{amplitude(m, 'i')} * {amplitude(n, '-i')}")

    def test_squeezed_vacuum_of_two_modes(self) -> None:
        basis = verify.fock_states(2, 6)

        def entry(m: int, n: int) -> str:
            (a, b), (c, d) = basis[m], basis[n]
            return f"8/9 / 3^{a + c}" if (a, c) == (b, d) else "0"

        cov = [["5/4", "0", "3/4", "0"], ["5/4", "0", "-3/4"], ["5/4", "0"], ["5/4"]]
        self.assert_encloses(gaussians(centred(cov)), 6, entry)

    def test_the_error_bound_covers_a_recurrence_that_is_given_no_more_bits(self) -> None:
        states = gaussians({"moments": {"mean": ["9", "-5"], "cov": [["3", "sqrt(2)"], ["1"]]}}, thermal="0.1")
        steps = verify.recurrence_steps(verify.fock_states(1, 50), verify.Work.bits)
        rough = verify.Recurrence(*states.arriving(states.states[0])).run(steps, 51, 50)
        gap = rough - verify.fock_blocks(states, 50)[0]
        self.assertTrue(1 << 20 < max(map(verify.modulus, gap.re, gap.im)) <= gap.error)

    def test_a_block_with_few_good_bits_is_rejected(self) -> None:
        edit = {"/problem/modes/gaussian/states/0/coherent": ["cos(1e1000*pi)"]}  # No added bit narrows it.
        with self.assertRaisesRegex(Rejected, "fewer than 64 good bits"):
            verify.check(forge({"of": "noisy codewords", "set": edit}))


class GaussianStates(unittest.TestCase):
    def test_forgeries_fail_for_the_rule_that_they_break(self) -> None:
        forgeries = {forgery["name"]: forgery for forgery in CORPUS["forgeries"]}
        for name, (verdict, reason) in {
            "tail added with no roots": (Rejected, "upper proof: it does not reach the claim"),
            "tail that leaves out the rest answer": (Rejected, "upper proof: it does not reach the claim"),
            "renormalised block for a strategy": (Rejected, "lower proof: it does not reach the claim"),
            "block witness that leaves out the rest answer": (Rejected, "cover every answer"),
            "less phase noise": (Rejected, "cover every answer"),
            "cost on a block over the limit": (Rejected, "keep to the limit"),
            "no false alarm allowed on Gaussian states": (Rejected, "no forbidden pair"),
            "covariance just below the uncertainty relation": (Rejected, "uncertainty relation"),
            "quiet covariance that noise would mend": (Rejected, "uncertainty relation"),
            "complex covariance": (Rejected, "must be real"),
            "Gaussian states in version 2": (Rejected, "written as version 3"),
            "too many Gaussian states": (Refused, "Gaussian states is 512"),
            "too many Gaussian modes": (Refused, "Gaussian state is 32"),
            "huge amplitude": (Refused, "a number of a Gaussian state"),
            "huge phase noise": (Refused, "phase noise is"),
            "Fock block of too many dimensions in two modes": (Refused, "Fock block is 512"),
            "too many entries in the blocks": (Refused, "Fock blocks is 4194304"),
            "too many bits in the recurrence": (Refused, "recurrence is 4096"),
        }.items():
            with self.subTest(name), self.assertRaisesRegex(verdict, reason):
                verify.check(forge(forgeries[name]))


class Devices(unittest.TestCase):
    def test_forgeries_fail_for_the_rule_that_they_break(self) -> None:
        forgeries = {forgery["name"]: forgery for forgery in CORPUS["forgeries"]}
        for name, (verdict, reason) in {
            "devices with no light in version 2": (Rejected, "written as version 3"),
            "devices with a total loss": (Rejected, "'loss' does not belong"),
            "device with dependent columns and no light": (Rejected, "not shown to be independent"),
            "devices grouped by their first column": (Rejected, "not written alike"),
            "devices with no light grouped by a phase": (Rejected, "not written alike"),
            "witness for the first input mode of devices": (Rejected, "only the ceiling"),
            "line that holds only on the diagonal of Gamma": (Rejected, "hold at 1 photons"),
            "transposed witness for devices": (Rejected, "hold at 1 photons"),
            "tail of devices that is not shown to fade": (Rejected, "hold at 4 photons"),
            "norm that bounds only the eigenvalues": (Rejected, "norm of groups 0 and 1"),
            "norms of three devices in another order": (Rejected, "norm of groups 1 and 2"),
            "state of weight 0 for devices that is 0": (Rejected, "a state of the probe is 0"),
            "device struck by the overlaps of the first columns": (Rejected, "avoid its forbidden states"),
            "Pauli devices with two photons by the staircase": (Rejected, "the best probe"),
            "Pauli devices with the rule source": (Rejected, 'lower proof: expected {"devices"'),
            "too many devices": (Refused, "devices is 80"),
            "probe for devices past the limit": (Refused, "devices is 1000000"),
            "too many Fock states at the cutoff for devices": (Refused, "photon number is 512"),
            "too many entries for devices at a high precision": (Refused, "devices is 2097152"),
            "work past the allowance for devices": (Refused, "more work than a certificate of this size"),
        }.items():
            with self.subTest(name), self.assertRaisesRegex(verdict, reason):
                verify.check(forge(forgeries[name]))

    def groups(self, precision: int, *devices: str) -> verify.DeviceGroups:
        """Two devices, each with commas between its columns."""
        verify.Work.start(precision)
        modes = {"devices": [[column.split() for column in device.split(",")] for device in devices]}
        problem = verify.Problem({**CORPUS["honest"]["devices"]["problem"], "modes": modes})
        return verify.DeviceGroups(problem, [[0], [1]], precision, Fraction(0))

    def test_gamma_holds_the_permanents(self) -> None:
        groups = self.groups(128, "1 0 0, 1 1 0, 1 1 1", "1 2i 2, 2 i -2, 2 -2i 1")
        thirds = [["1", "2", "2"], ["2i", "i", "-2i"], ["2", "-2", "1"]]
        for n, (gamma,) in enumerate(groups.gammas(3)):
            basis = [m for m in verify.fock_states(3, n) if sum(m) == n]
            self.assertLess(gamma.error, 1 << 16)
            for place, (x, y) in enumerate(zip(gamma.re, gamma.im)):
                m, k = (basis[index] for index in divmod(place, gamma.width))
                rows, columns = ([a for a in range(3) for _ in range(numbers[a])] for numbers in (m, k))
                terms = ("*".join(["1", *(thirds[a][b] for a, b in zip(rows, p))]) for p in permutations(columns))
                with self.subTest(m=m, k=k), verify.Work.at(256):
                    exact = verify.enclose(f"({'+'.join(terms)})/3^{n}/sqrt({prod(map(factorial, m + k))})")
                    scaled = exact.times(verify.Real.of(1 << gamma.scale))
                    distance = (scaled + verify.Complex(verify.Real.of(-x), verify.Real.of(-y))).norm()
                    self.assertLessEqual(distance.hi, gamma.error**2)

    def test_the_error_of_gamma_covers_many_photons(self) -> None:
        rough, fine = (list(self.groups(bits, "1 0, 0 1", "1 i, 1 2").gammas(40))[-1][0] for bits in (128, 256))
        gap = rough - fine.rescale(rough.scale)
        self.assertLessEqual(max(map(verify.modulus, gap.re, gap.im)), gap.error)
        self.assertLess(rough.error, 1 << (40 // 2 + 16))


if __name__ == "__main__":
    unittest.main()
