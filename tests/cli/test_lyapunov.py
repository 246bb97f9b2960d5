"""The command lyapunov, and the curve of the largest exponent."""
import csv
import unittest

from support import CliTest

# A focus with the roots a ± i, and for a > 0 a circle that attracts at the rate 2 a.
HOPF = """x' = x (a - x^2 - y^2) - y
y' = y (a - x^2 - y^2) + x
state x = 0.5
state y = 0
parameter a = 1 slider -1 to 1
scenario both "Both"
  view sweep(exponent, no cycles)
"""


class Lyapunov(CliTest):
    def check(self, result, exact, verdict):
        self.assertEqual(result["verdict"], verdict)
        self.assertEqual(len(result["exponents"]), len(exact))
        for found, error, value in zip(result["exponents"], result["errors"], exact):
            self.assertLessEqual(abs(found - value), error)
            self.assertLess(error, 1e-3)

    def test_hastings(self):
        result = self.json("lyapunov hastings")
        self.assertEqual((result["verdict"], len(result["exponents"])), ("chaotic", 3))
        self.assertAlmostEqual(result["exponents"][0], 0.0068, delta=result["errors"][0] + 2e-4)
        self.assertLess(result["errors"][0], 0.05 * result["exponents"][0])
        self.assertLess(abs(result["exponents"][1]), result["errors"][1])

    def test_count_and_table(self):
        model = self.write_model(HOPF)
        self.check(self.json("lyapunov", model), [0, -2], "cycle")
        self.check(self.json("lyapunov", model, "--count 1 --set a=-0.5"), [-0.5], "rest")
        self.assertRegex(self.run_cli("lyapunov", model).stdout, "(?s)2 +−2.*settles on a cycle")

    def test_a_run_that_leaves_an_unstable_cycle(self):
        """Equal rivals in seasons, until rounding may let one win."""
        model = self.write_model("""good = (mod(t, 10) >= 4)
x' = good x (1 - x - 1.5 y) - 0.3 (1 - good) x
y' = good y (1 - y - 1.5 x) - 0.3 (1 - good) y
state x = 0.1 in [0, inf)
state y = 0.1 in [0, inf)
""")
        largest = self.json("lyapunov", model)["exponents"][0]
        # On the cycle itself it is 0.48 (1.5 − 1)/(1.5 + 1), and after it 0.48 (1 − 1.5).
        self.assertLess(min(abs(largest - 0.096), abs(largest + 0.24)), 1e-4)

    def test_vary(self):
        points = self.json("lyapunov", self.write_model(HOPF), "--vary a=-1:1:4")["points"]
        for point in points:
            a = point["value"]
            self.check(point, *(([a, a], "rest") if a < 0 else ([0, -2 * a], "cycle")))
        self.assertEqual(len(points), 4)

    def test_curves_as_data(self):
        model = self.write_model(HOPF)
        self.run_cli("plot", model, "--view lyapunov --vary a=-1:1:4 -o own.csv")
        self.run_cli("plot", model, "--scenario both --vary a=-1:1:4 -o strip.csv")
        own, strip = (list(csv.DictReader((self.folder / name).read_text().splitlines()))
                      for name in ("own.csv", "strip.csv"))
        self.assertEqual([round(float(row["exponent1"]), 4) for row in own], [-1, -0.3333, 0, 0])
        self.assertEqual([(row["curve"], row["exponent"]) for row in strip if row["error"]],
                         [("exponent-" + row["verdict"], row["exponent1"]) for row in own])

    def test_sweep_with_the_exponent(self):
        model, options = self.write_model(HOPF), "--vary a=-1:1:2 --show exponent"
        rows = list(csv.DictReader(self.run_cli("sweep", model, options).stdout.splitlines()))
        for points in rows, self.json("sweep", model, options)["points"]:
            self.assertEqual([(point["verdict"], round(float(point["exponent"]), 4))
                              for point in points], [("rest", -1), ("cycle", 0)])

    def test_a_late_change(self):
        model = self.write_model("x' = x (1 - x) - 0.5 (t > 20000) x\nstate x = 0.5 in [0, inf)\n")
        self.check(self.json("lyapunov", model), [-0.5], "rest")
        self.assertRegex(self.run_cli("lyapunov", model, "--until 1000").stdout,
                         "go on changing until about t = 20000")

    def test_minus_infinity(self):
        model = self.write_model("x' = -x\nevery 3: x = 5\nstate x = 1\n")
        result = self.json("lyapunov", model)
        self.assertEqual((result["exponents"], result["period"]), (["-Infinity"], 3))
        self.assertRegex(self.run_cli("lyapunov", model).stdout, "1 +−∞")
        self.run_cli("lyapunov", model, "-o reset.csv")
        self.assertIn("1,-Inf,0", (self.folder / "reset.csv").read_text())

    def test_cycles_are_named(self):
        doubled = self.write_model("x' = 0\nevery 3: x = 3.2 x (1 - x)\nstate x = 0.3\n")
        self.assertIn("subharmonic: its period is 6 ", self.run_cli("lyapunov", doubled).stdout)
        self.assertIn("neither attracts nor repels", self.run_cli("lyapunov lotka").stdout)

    def test_refusals(self):
        for arguments, status, words in [
                ("fractional", 2, "memory"), ("fractional --vary beta=0.5:0.9:3", 2, "memory"),
                ("hastings --count 4", 2, "from 1 to 3"), ("hastings --count 0", 2, "from 1 to 3"),
                (self.write_model("x' = x^2\nstate x = 1\n"), 1, "without bound")]:
            self.assertIn(words, self.run_cli("lyapunov", arguments, status=status).stderr)


if __name__ == "__main__":
    unittest.main()
