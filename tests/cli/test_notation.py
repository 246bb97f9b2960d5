"""Equations without a header, and what commands do about values that they lack."""
import math
import unittest

from support import CliTest

LOGISTIC = r"\frac{dN}{dt} = rN\left(1 - \frac{N}{K}\right), \quad K = 2, \quad N(0) = 0.5"


class Notation(CliTest):
    def setUp(self):
        super().setUp()
        (self.folder / "a.tex").write_text(LOGISTIC)

    def assert_logistic(self, *arguments):
        for row in self.rows("simulate", *arguments, "--until 3 --samples 4"):
            exact = 2 / (1 + 3 * math.exp(-1.5 * float(row["t"])))
            self.assertAlmostEqual(float(row["N"]), exact, 5)

    def test_a_missing_value_is_refused_by_name(self):
        self.assertIn("no value: r.", self.run_cli("analyze a.tex", status=2).stderr)
        self.run_cli("plot a.tex --view series --vary r=1:2:3 -o a.png", status=2)

    def test_set_or_vary_supplies_it(self):
        self.assert_logistic("a.tex --set r=1.5")
        self.assertEqual(self.run_cli("analyze a.tex --set r=1").stderr, "")
        self.run_cli("sweep a.tex --vary r=1:2:3")

    def test_convert_writes_format_1(self):
        self.assertIn("r = 1", self.run_cli("convert a.tex").stderr)
        self.run_cli("convert a.tex --set r=1.5 -o a.model")
        text = (self.folder / "a.model").read_text()
        self.assertTrue(text.startswith("refugia model 1\n"))
        self.assertNotIn("placeholder", text)
        self.assert_logistic("a.model")

    def test_a_study_holds_format_1(self):
        self.run_cli("save a.tex --set r=1.5 -o a.refugia")
        self.assertIn("refugia model 1", (self.folder / "a.refugia").read_text())
        self.assert_logistic("a.refugia")

    def test_the_least_of_many_is_exported_in_pairs(self):
        (self.folder / "b.txt").write_text("x' = min(5, 4, 2, 3) - max(1, 0, x), x(0) = 1")
        self.run_cli("convert b.txt -o b.ode")
        self.assertIn("min(5,min(4,min(2,3)))", (self.folder / "b.ode").read_text())
        for name in "b.txt", "b.ode":
            last = self.rows("simulate", name, "--until 1")[-1]
            self.assertAlmostEqual(float(last["x"]), 2 - math.exp(-1), 5)

    def test_an_error_points_into_the_file(self):
        (self.folder / "b.txt").write_text("r = 1\ndx/dt = 1 - rx")
        self.assertIn("b.txt:2:13:", self.run_cli("analyze b.txt", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
