"""Maps: their notations, their commands, and their figures."""
import cmath
import math
import re
import unittest
from pathlib import Path

from support import CliTest

SOURCES = Path(__file__).resolve().parents[2] / "src"


class Maps(CliTest):
    def write(self, text, name="own.txt"):
        (self.folder / name).write_text(text + "\n", encoding="utf-8")
        return name

    def equations(self, name):
        return re.findall(r"(?m)^\w+\(t \+ 1\) = .*", self.run_cli("convert", name).stdout)

    def test_notations(self):
        for text in ("x(t + 1) = r x (1 - x(t - 1))", "x_{n+1} = rx_n(1-x_{n-1})",
                     "x(n+1) = r*x(n)*(1 - x(n-1))", "x[k+1] = r x[k] (1 - x[k-1])",
                     "xₙ₊₁ = r xₙ (1 − xₙ₋₁)", "x_t = r x_{t-1} (1 - x_{t-2})",
                     r"\[ x_{t + 1} = r x_{t} \left(1 - x_{t-1}\right) \]"):
            with self.subTest(text):
                self.assertEqual(self.equations(self.write(text)),
                                 ["x(t + 1) = r x (1 - x(t - 1))"])

    def test_latex_is_read_back(self):
        name = self.write("N1(t + 1) = lambda N1 exp(-P(t - 2))\nP(t + 1) = N1(t + 1) + P")
        latex = self.run_cli("models", name, "--latex --set lambda=2").stdout
        self.assertIn(r"N_{1,t + 1} &= \lambda N_{1,t} \exp(-P_{t - 2})", latex)
        self.assertEqual(self.equations(self.write(latex, "own.tex")), self.equations(name))

    def test_rows_and_lags(self):
        name = self.write("F_{n+1} = F_n + F_{n-k}\nG_{n+1} = F_{n+1} + n\nF_0 = 1\nG_0 = 0\nk = 1")
        rows = self.rows("simulate", name, "--until 5.5")
        self.assertEqual([(row["t"], row["F"], row["G"]) for row in rows],
                         [("0", "1", "0"), ("1", "2", "2"), ("2", "3", "4"), ("3", "5", "7"),
                          ("4", "8", "11"), ("5", "13", "17")])
        self.assertEqual([row["t"] for row in self.rows("simulate", name, "--until 9 --samples 3")],
                         ["0", "5", "9"])
        self.assertIn("whole number",
                      self.run_cli("simulate", name, "--set k=1.5", status=2).stderr)

    def test_a_variable_that_leaps_below_zero_is_no_population(self):
        rows = self.rows("simulate", self.write("x_{n+1} = 1 - 1.4 x_n^2 + y_n\n"
                                                "y_{n+1} = 0.3 x_n\nx_0 = 0\ny_0 = 0"), "--until 2")
        self.assertAlmostEqual(float(rows[2]["x"]), -0.4)

    def test_early_ends(self):
        for formula, said in (("x^2", "generation 10 the equation of x overflows"),
                              ("1/(x - 1)", "generation 2 the equation of x has no finite"),
                              ("x (2 - x) - x", "generation 1 the population x would be negative")):
            name = self.write_model(f"x(t + 1) = {formula}\nstate x = 2 in [0, inf)\n")
            self.assertIn(said, self.run_cli("simulate", name, status=1).stderr)

    def test_refusals(self):
        for line, said in (("y' = -y", "both a map"), ("derivative caputo(0.5)", "fractional"),
                           ("diffusion x = 1", "diffusion"), ("every 2: x = x/2", "with a map"),
                           ("y(t + 2) = y", "next generation")):
            name = self.write_model(f"x(t + 1) = x/2\nstate x = 1\n{line}\n")
            self.assertIn(said, self.run_cli("simulate", name, status=2).stderr)
        for command in ("cycles", "curves"):
            self.assertIn("map", self.run_cli(command, "nicholson-bailey", status=2).stderr)

    def test_multipliers(self):
        origin, inside = self.json("analyze nicholson-bailey")["equilibria"]
        growth = math.exp(0.7)
        self.assertAlmostEqual(origin["roots"][0][0], growth)
        determinant = 0.7 * growth / (growth - 1)
        half = (1 + 0.7 / (growth - 1)) / 2
        self.assertAlmostEqual(complex(*inside["roots"][0]),
                               half + cmath.sqrt(half ** 2 - determinant))
        self.assertIs(inside["stable"], False)
        self.assertIsNone(self.json("analyze ricker --set r=2")["equilibria"][1]["stable"])

    def test_sweep(self):
        result = self.json("sweep ricker --vary r=1.5:2.6:3")
        self.assertEqual([(e["kind"], e["period"], round(e["value"], 6)) for e in result["events"]],
                         [("period-doubling", 1, 2), ("period-doubling", 2, 2.526468)])
        self.assertEqual([point["period"] for point in result["points"]], [None, 2, 4])

    def test_xppaut(self):
        for text in ("x(t+1)=x/2+t\ninit x=1", "x'=x/2+t\ninit x=1\n@ meth=discrete"):
            self.assertEqual([row["x"] for row in
                              self.rows("simulate", self.write(text, "own.ode"), "--until 3")],
                             ["1", "0.5", "1.25", "2.625"])
        name = self.write("x(t+1) = x exp(0.7 (1 - x(t - 2)))\ny(t+1) = x(t + 1) y\nx(0) = 0.5")
        self.run_cli("convert", name, "-o written.ode")
        self.tool("timeout", "20", "xppaut", "written.ode", "-silent")
        theirs = (self.folder / "output.dat").read_text().splitlines()
        for ours, line in zip(self.rows("simulate", name), theirs, strict=True):
            for mine, other in zip(ours.values(), line.split(), strict=True):
                self.assertAlmostEqual(float(mine), float(other), delta=1e-6 * abs(float(other)))

    def test_figures(self):
        for view, word in (("phase", "next generation"), ("series", "generation"),
                           ("spectrum", "multipliers"), ("sweep", "period doubling")):
            self.run_cli("plot ricker --editable-text -o own.svg --view", view)
            self.assertIn(word, (self.folder / "own.svg").read_text(encoding="utf-8"))

    def test_every_reworded_text_is_in_use(self):
        def joined(path):
            return re.sub(r'"\s+"', "", path.read_text(encoding="utf-8"))

        own = SOURCES / "view" / "kinds" / "map-phrases.c"
        others = "".join(joined(path) for path in SOURCES.rglob("*.c") if path != own)
        texts = re.findall(r'\{N_\(\s*("[^"]*")', joined(own))
        self.assertGreater(len(texts), 20)
        self.assertEqual([text for text in texts if text not in others], [])


if __name__ == "__main__":
    unittest.main()
