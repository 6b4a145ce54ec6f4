"""Quick tests of verify.py that need no modecert binary. Run `python3 -m unittest` in this folder."""

from __future__ import annotations

import io
import re
import tempfile
import unittest
from contextlib import redirect_stdout
from fractions import Fraction
from pathlib import Path

import verify
from verify import Refused, Rejected

PAGE = (Path(__file__).resolve().parent.parent / "docs" / "format.md").read_text(encoding="utf-8")
EXAMPLE: str = re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)[0]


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

    def test_exit_codes_and_output(self) -> None:
        with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as output:
            self.assertEqual(verify.main([folder]), 2)
            Path(folder, "a.json").write_text(EXAMPLE)
            self.assertEqual(verify.main([folder]), 0)
            self.assertEqual(verify.main([folder, str(Path(folder, "missing\x1b[2J"))]), 2)
            Path(folder, "b.json").write_text(EXAMPLE.replace('"best"', '"best", "\\u001b\\ud800": 0'))
            self.assertEqual(verify.main([folder, str(Path(folder, "missing"))]), 1)
        self.assertTrue(all(line.isprintable() for line in output.getvalue().split("\n")))


if __name__ == "__main__":
    unittest.main()
