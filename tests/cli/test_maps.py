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

    def test_linear_growth_is_no_failure(self):
        leslie = self.write("x(t+1) = f y\ny(t+1) = p x + 0.5 y\nf = 1; p = 0.25")
        sweep = self.json("sweep", leslie, "--vary f=1:3:2")
        self.assertAlmostEqual(sweep["events"][0]["value"], 2)
        self.assertIn("linear", " ".join(sweep["notes"]))
        bent = self.json("sweep", self.write("x(t+1) = r x / (1 + x); r = 2", "bent.txt"),
                         "--vary r=0.5:2:2")
        self.assertEqual(bent["events"][0]["kind"], "transcritical")
        self.assertNotIn("linear", " ".join(bent["notes"]))
        told = self.run_cli("chart", leslie, "--show outcomes --vary f=1:4:2 --vary p=0.2:0.3:2")
        self.assertIn("without bound: 2 of 4", told.stderr)
        self.assertNotIn("could not finish", told.stderr)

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

    def test_starts_indices_and_leads(self):
        for text, expected in (
                ("x_{n+1} = x_n^n + 1\nn = 2\nx_0 = 1", [1, 2, 5]),
                ("x(k+1) = x(k)/k\nparameter k = 2\nx(0) = 8", [8, 4, 2]),
                ("x_n = n x_{n-1}\nn = 3, x_0 = 1", [1, 3, 9]),
                ("x_n = n x_{n-1}\nx_0 = 1", [1, 1, 2]),
                ("x_{n+1} = x_n + x_{n-1}\nx_0 = 2, x_1 = 1", [1, 3, 4]),
                ("x_{n+2} = x_{n+1} + x_n + n\nx_0 = 2, x_1 = 1", [1, 3, 5]),
                ("x(t+2) = x(t+1) + x\nx(0) = 2\nx(1) = 1", [1, 3, 4]),
                ("x_{n+1} = x_n + x_{n-1}\nx_{-1} = 5, x_0 = 1", [1, 6, 7]),
                ("x_{n+1} = x_{n-2}\nx_{-2} = 3\nx_{-1} = 2\nx_0 = 1", [1, 3, 2]),
                ("x_{n+1} = n x_n\nx_1 = 4", [4, 4, 8]),
                ("x_{n+1} = x_n + x_1\nx_1 = 3, x_0 = 1", [1, 4, 7]),
                ("y_{n+1} = 2 y_n\nx_n = y_{n-1} + x_{n-1}\ny_0 = 1, x_0 = 0", [0, 1, 3]),
                ("y_{n+1} = 2 y_n\nx_n = y_{n-1}\ny_0 = 1, x_0 = 7", [7, 1, 2])):
            with self.subTest(text):
                rows = self.rows("simulate", self.write(text), "--until 2")
                self.assertEqual([float(row["x"]) for row in rows], expected)
        for text, said in (("x_{n+1} = x_n/2\nx_0 = 1, x_1 = 3", "only one start"),
                           ("x_{n+1} = x_{n-2}\nx_0 = 1, x_2 = 3", "generation 1 is missing"),
                           ("x(t+2) = h\nh = x/2", "which generation"),
                           ("x' = -x\nx(1) = 2", "such as x(0)"),
                           ("dx/ds = -s x\ns = 2", "that is the time")):
            self.assertIn(said, self.run_cli("simulate", self.write(text), status=2).stderr)

    def test_a_run_comes_back_from_any_trough(self):
        level = 8 * (1 - 200) + math.log(200)
        for _ in range(197):
            level += 8 * (1 - math.exp(level))
        for formula in ("x exp(8 (1 - x))", "min(x, 500) exp(8 (1 - x))"):
            name = self.write(f"x(t + 1) = {formula}\nx(0) = 200")
            rows = self.rows("simulate", name, "--until 198")
            self.assertEqual(float(rows[50]["x"]), 0)
            self.assertAlmostEqual(math.log(float(rows[198]["x"])), level, 9)

    def test_a_trough_is_no_extinction(self):
        name = self.write("x(t + 1) = x exp(r (1 - x/K))\nr = 8, K = 1, x(0) = 0.5")
        result = self.json("lyapunov", name)
        self.assertEqual(result["verdict"], "chaotic")
        self.assertAlmostEqual(result["exponents"][0], 0.103, delta=0.006)  # by iterating ln x
        self.assertEqual([row["outcome"] for row in self.rows("sweep", name, "--vary r=-3:19:3")],
                         ["rest", "irregular", "unsettled"])
        for command, options, status in (
                ("lyapunov", "--set r=19", 1), ("sweep", "--vary r=19:20:2", 0),
                ("basins", "--set r=19 --vary x=2:3:2", 0),
                ("plot", "--view sweep --vary r=19:20:2 -o own.svg", 0),
                ("chart", "--show outcomes --vary r=19:20:2 --vary K=1:2:2", 0)):
            self.assertIn("underflow", self.run_cli(command, name, options, status=status).stderr)

    def test_nor_is_it_a_rest_for_a_variable_of_any_sign(self):
        name = self.write_model("x(t + 1) = x exp(r (1 - x))\nstate x = 0.5\nparameter r = 8\n")
        self.assertEqual({row["outcome"] for row in self.rows("sweep", name, "--vary r=6:9:4")},
                         {"irregular"})

    def test_ever_wider_swings_have_no_attractor(self):
        rows = self.rows("basins nicholson-bailey --vary H=6.25:100:16 --vary P=3.75:7.5:2")
        self.assertEqual({row["attractor"] for row in rows}, {"undecided"})
        rows = self.rows("sweep nicholson-bailey --set a=0.2 --vary r=0.1:0.6:4")
        self.assertLessEqual({row["outcome"] for row in rows}, {"unsettled", "failed"})

    def test_only_unchecked_swings_have_no_bound(self):
        grid = "basins nicholson-bailey --vary H=10:100:4 --vary P=5:50:3"
        self.assertIn("without bound: 12 of 12", self.run_cli(grid).stderr)
        self.assertNotIn("without bound", self.run_cli(grid, "--set b=1e-7").stderr)

    def test_a_rest_by_rounding_is_told(self):
        tent = self.write("x(t+1) = 2 min(x, 1 - x); x(0) = 0.2137")
        self.assertIn("generation 53 only", self.run_cli("simulate", tent, "--until 60").stderr)
        self.assertEqual(self.run_cli("simulate", tent, "--until 50").stderr, "")
        steps = self.write("x(t+1) = x + (t < 30); x(0) = 1")
        self.assertEqual(self.run_cli("simulate", steps, "--until 50").stderr, "")
        self.assertEqual(self.run_cli("simulate ricker --set r=1 --until 99").stderr, "")

    def test_a_tiny_factor_is_not_zero(self):
        """The flour beetle's 3-cycle. The exponents add up to the mean of ln |det J|."""
        beetle = self.write("L(t+1) = 6.598 A exp(-0.01209 L - 0.01155 A); P(t+1) = 0.7945 L\n"
                            "A(t+1) = P exp(-A) + 0.04 A; L(0) = 250; P(0) = 5; A(0) = 100")
        cycle = [(float(row["L"]), float(row["A"]))
                 for row in self.rows("simulate", beetle, "--until 1000")[-3:]]
        exact = sum(math.log(abs(0.7945 * 6.598 * (1 - 0.01155 * adults)))
                    - 1.01155 * adults - 0.01209 * larvae for larvae, adults in cycle) / 3
        self.assertAlmostEqual(sum(self.json("lyapunov", beetle)["exponents"]), exact, places=5)
        rest = self.write("x(t+1) = 40 + x exp(-x); y(t+1) = 0.5 y + 1; x(0) = 1; y(0) = 1")
        self.assertAlmostEqual(self.json("lyapunov", rest)["exponents"][1], math.log(39) - 40, 3)

    def test_basins_of_one_variable(self):
        for past in ("x", "x(t - 1)"):
            name = self.write(f"x(t + 1) = 2.5 {past}^2/(1 + {past}^2)\nx(0) = 1")
            rows = self.rows("basins", name, "--vary x=0.29:0.69:5")
            self.assertEqual([round(float(row["x_max"]), 6) for row in rows], [0, 0, 0, 2, 2])
        self.run_cli("plot", name, "--view basins --editable-text -o own.svg")
        self.assertIn("(2)", (self.folder / "own.svg").read_text(encoding="utf-8"))

    def test_events_are_told_apart(self):
        def events(formula, span):
            name = self.write(f"x(t + 1) = {formula}\nr = 1, x(0) = 0.1")
            return self.run_cli("sweep", name, f"--vary r={span}:2").stderr

        self.assertNotIn("transcritical", events("r min(x, 1 - x)", "0.5:1.2"))
        self.assertIn("transcritical", events("min(r x (1 - x), 0.1)", "0.5:1.2"))
        self.assertIn("period-doubling: r = 2, x = -1", events("r x - x^3", "0:2.1"))
        self.assertEqual(events("mod(x + r - sin(2 pi x)/(4 pi), 1)", "0.335:0.342")
                         .count("period = 3\n"), 2)

    def test_a_long_lag_gives_its_reason(self):
        name = self.write("x(t + 1) = x exp(0.004 (1 - x(t - 300)))\nx(0) = 0.5")
        self.assertIn("256 multipliers", self.json("analyze", name)["notes"][0])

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
