"""The linear analysis of diffusion, against closed forms and NumPy's eigenvalues."""
import math
import unittest

import numpy as np
from scipy.optimize import brentq

from support import CliTest

MIMURA = ("u' = u ((35 + 16 u - u^2)/9 - v); v' = v (u - 1 - 0.4 v); u(0) = 5; v(0) = 10; d = 18; "
          "diffusion u = 1; diffusion v = d")
BRUSSELATOR = ("u' = a - (b + 1) u + u^2 v; v' = b u - u^2 v; u(0) = 2; v(0) = 2; a = 2; b = 4; "
               "d = 8; diffusion u = 1; diffusion v = d")


def linear(jacobian, diffusion):
    lines = []
    for i, row in enumerate(jacobian):
        lines += [f"x{i}' = " + " + ".join(f"({float(a)!r}) x{j}" for j, a in enumerate(row)),
                  f"state x{i} = 0"]
        lines += [f"diffusion x{i}, x{j} = {float(d)!r}" for j, d in enumerate(diffusion[i]) if d]
    return "; ".join(["refugia model 1", *lines])


def growth(jacobian, diffusion, k):
    return np.linalg.eigvals(jacobian - np.multiply.outer(np.square(k), diffusion)).real.max(-1)


class Turing(CliTest):
    def model(self, text):
        (self.folder / "own.txt").write_text(text.replace("; ", "\n") + "\n", encoding="utf-8")
        return "own.txt"

    def turing(self, text, *options):
        result = self.json("turing", self.model(text), *options)
        return result["equilibria"][-1], result.get("events")

    def assert_near(self, found, expected, share=1e-9):
        np.testing.assert_allclose(found, expected, rtol=share)

    def test_mimura_murray_in_any_units(self):
        (a, b), (c, e) = (10 / 3, -5), (10, -4)
        det = a * e - b * c
        threshold = ((math.sqrt(det) + math.sqrt(-b * c)) / a) ** 2
        self.assertAlmostEqual(threshold, 15.50713955, 7)
        for time, size, length in (1, 1, 1), (1e-9, 1e7, 1e-8), (1e8, 1e-9, 1e6):
            point, (event,) = self.turing(
                f"u' = {time} u ((35 + 16 u - u^2)/9 - {size} v); "
                f"v' = {time} v (u - 1 - 0.4*{size} v); u(0) = 5; v(0) = {10 / size}; d = 18; "
                f"diffusion u = {time * length ** 2}; diffusion v = {time * length ** 2} d",
                "--vary d=0:1e5")
            self.assertEqual((point["outlook"], event["kind"], event["grows"]),
                             ("turing", "turing", "above"))
            self.assert_near(np.array(point["band"]) * length,
                             np.sqrt(sorted(np.roots([18, -(18 * a + e), det]))))
            self.assert_near(point["fastest"]["rate"], 4 / 17 * time)
            self.assert_near(point["fastest"]["k"] * length, 1.19640, 1e-6)
            self.assert_near([event["value"], event["k"] * length],
                             [threshold, (det / threshold) ** 0.25])
        self.assertIsNone(self.turing(MIMURA, "--set d=15.507139")[0]["band"])
        self.assertIsNotNone(self.turing(MIMURA, "--set d=15.50714")[0]["band"])

    def test_modes_that_fit(self):
        def fitting(size):
            return [mode["half_waves"] for mode in self.turing(MIMURA, "--size", size)[0]["modes"]]
        self.assertEqual(fitting("2.5"), [[1]])
        self.assertEqual(fitting("6,4"), [[2, 0], [2, 1]])
        self.assertIn("none of them fits", self.run_cli("turing own.txt --size 2").stdout)

    def test_brusselator(self):
        """The Turing curve is b = (1 + a/√d)², and the Hopf curve b = 1 + a²."""
        _, (event,) = self.turing(BRUSSELATOR, "--vary b=0.5:12")
        self.assert_near(event["value"], (1 + 2 / math.sqrt(8)) ** 2)
        self.assertEqual(self.turing(BRUSSELATOR, "--set d=2 --vary b=0.5:12")[1], [])
        result = self.json("turing own.txt --vary d=1:12 --vary b=1:8")
        (point,), (curve,) = result["points"], result["curves"]
        self.assert_near(point["values"], [(2 / (math.sqrt(5) - 1)) ** 2, 5])
        d, b = np.array(curve["points"]).T
        self.assert_near(b, (1 + 2 / np.sqrt(d)) ** 2, 1e-7)
        self.assertEqual([(row["region"][:6], row["pattern"]) for row in
                          self.rows("chart own.txt --vary d=1:9:2 --vary b=4:6:2")],
                         [("stable", "none"), ("unstab", "none"),
                          ("stable", "turing"), ("unstab", "turing-hopf")])
        self.assert_near(self.json("sweep own.txt --vary b=1:4:2")["pattern_events"][0]["value"],
                         event["value"])

    def test_curves_has_them_too(self):
        model, ranges = self.model(BRUSSELATOR), "--vary d=1:12 --vary b=1:8"
        result = self.json("curves", model, ranges)
        self.assertEqual([curve["kind"] for curve in result["curves"]], ["hopf"])
        self.assert_near(result["turing"]["points"][0]["values"][1], 5)
        self.run_cli("curves", model, ranges, "-o curves.csv")
        rows = [line.split(",") for line in (self.folder / "curves.csv").read_text().splitlines()]
        d, b = np.array([row[2:4] for row in rows if row[1] == "turing"], float).T
        self.assert_near(b, (1 + 2 / np.sqrt(d)) ** 2, 1e-7)

    def test_curves_of_two_equilibria_cross(self):
        """In Mori's wave pinning, long waves grow where 10 ∂f/∂u = 0.1 ∂f/∂v."""
        result = self.json("turing", self.model(
            "u' = v (0.067 + g u^2/(1 + u^2)) - d u; v' = d u - v (0.067 + g u^2/(1 + u^2)); "
            "g = 0.9; d = 1; u(0) = 0.6; v(0) = 2; diffusion u = 0.1; diffusion v = 10"),
            "--vary g=0.5:2 --vary d=0.5:2")
        (curve,) = result["curves"]
        (g, d), (u, v) = np.array(curve["points"]).T, np.array(curve["states"]).T
        self.assert_near(2 * v * g * u / (1 + u * u) ** 2 - d,
                         0.01 * (0.067 + g * u * u / (1 + u * u)), 1e-3)
        passing = np.flatnonzero((g[1:] - 1.3) * (g[:-1] - 1.3) < 0)
        self.assert_near(sorted(d[i] + (1.3 - g[i]) * (d[i + 1] - d[i]) / (g[i + 1] - g[i])
                                for i in passing), [1.237451, 1.349035], 1e-4)
        self.assertEqual((g[0], g[-1], result["exhaustive"]), (2, 2, True))

    def test_branch_between_the_seeds(self):
        """Van de Koppel's mussels live only for 1 < U < 1.5, and for f < 136."""
        text = ("A' = (U - A) f - A M; M' = 0.02 A M - 3 M/(150 + M); f = 100; A(0) = 1; M(0) = 9; "
                "diffusion A = 100; diffusion M = 0.0005; U = ")
        for own, vary, expected in [("3", "U=0:100", [1.056874, 1.346473]),
                                    ("1.1", "f=0:100000", [84.55684, 132.0024]),
                                    ("1.1", "f=0:100000 --set f=500", [84.55684, 132.0024])]:
            _, events = self.turing(text + own, "--vary", vary)
            self.assert_near([event["value"] for event in events], expected, 1e-6)

    def test_narrow_oscillatory_band(self):
        """Two damped oscillations drive each other only where their frequencies meet."""
        turn, one = np.array([[0, -1], [1, 0]]), np.eye(2)
        jacobian = np.block([[turn - 0.002 * one, 0.004 * one],
                             [0.004 * one, 2.3 * turn - 0.002 * one]])
        diffusion = np.block([[1e-4 * one - turn, 0 * one], [0 * one, 1e-4 * one]])
        edges = [brentq(lambda k: growth(jacobian, diffusion, k), math.sqrt(1.3), end, xtol=1e-14)
                 for end in (1, 1.3)]
        text = linear(jacobian, diffusion)
        self.assert_near(self.turing(text)[0]["band"], edges)
        delayed = text.replace("(-0.002) x0", "(-0.002) x0(t - 1e-6)", 1)
        self.assert_near(self.turing(delayed)[0]["band"], edges, 1e-6)

    def test_only_the_uniform_oscillation_fits(self):
        words = self.run_cli("turing --set b=5.1 --size 0.5", self.model(BRUSSELATOR)).stdout
        self.assertIn("Only uniform disturbances grow", words)
        self.assertNotIn("compete", words)
        self.assertIn("compete", self.run_cli("turing own.txt --set b=5.1 --size 20").stdout)

    def test_window_within_one_step(self):
        _, events = self.turing(MIMURA.replace("v = d", "v = 15.5072 - (d - 3)^2")
                                .replace("d = 18", "d = 1"), "--vary d=0.01:6.9")
        self.assert_near([abs(event["value"] - 3) for event in events],
                         [math.sqrt(15.5072 - 15.5071395472)] * 2, 1e-5)

    def test_cross_diffusion(self):
        _, (event,) = self.turing(
            "x' = x (1 - x - y); y' = y (2 x - 1); c = 3; x(0) = 1; y(0) = 1; diffusion x = 1; "
            "diffusion y = 1; diffusion y, x = c", "--vary c=-10:20")
        self.assert_near([event["value"], event["k"]], [1 + math.sqrt(8), 0.5 ** 0.25])

    def test_conserved_total(self):
        """The longest waves grow first, beyond the ratio of the diagonal entries."""
        point, (event,) = self.turing(
            "u' = v - u/(1 + u^2); v' = u/(1 + u^2) - v; u(0) = 2; v(0) = 0.4; d = 100; "
            "diffusion u = 1; diffusion v = d", "--vary d=0.5:200")
        self.assert_near(point["band"], [0, math.sqrt(0.11)])
        self.assert_near([event["value"], event["k"]], [25 / 3, 0], 1e-8)

    def test_species_that_stay_put(self):
        point, (event,) = self.turing("u' = a u - v; v' = 3 u - 2 v; a = 0.5; u(0) = 0; v(0) = 0; "
                                      "diffusion v = 1", "--vary a=-1:1.4")
        self.assertEqual((point["band"][1], point["fastest"]["k"]), (None, None))
        self.assert_near([point["band"][0], point["fastest"]["rate"]], [2, 0.5])
        self.assertEqual((event["value"], event["k"]), (0, None))
        self.model("u' = -u - v; v' = 3 u - 2 v; u(0) = 0; v(0) = 0; diffusion u, v = -1")
        self.assertIn("without bound", self.run_cli("turing own.txt").stdout)

    def test_delay(self):
        """λ + 1 + k² = −4 exp(−λτ) has a root iω where ω² = 16 − (1 + k²)² and cos ωτ fits."""
        def critical_delay(k):
            return math.acos(-(1 + k * k) / 4) / math.sqrt(16 - (1 + k * k) ** 2)
        point, _ = self.turing("x' = -x - 4 x(t - 2); x(0) = 0; diffusion x = 1")
        self.assertEqual(point["outlook"], "unstable")
        self.assert_near(point["band"], [0, brentq(lambda k: critical_delay(k) - 2, 0, 1.73)])
        # A delay changes the rates, but not where a wave stands still.
        point, (event,) = self.turing(MIMURA.replace("0.4 v)", "0.4 v(t - 0.02))"), "--vary d=1:40")
        self.assert_near([event["value"], event["k"]], [15.50713955, 1.24003783], 1e-8)
        k, rate = point["fastest"]["k"], point["fastest"]["rate"]
        self.assert_near((rate - 10 / 3 + k * k) * (rate + 4 * math.exp(-0.02 * rate) + 18 * k * k),
                         -50)

    def test_crowded_roots_of_short_waves(self):
        """They lie far to the left, where they need not be found."""
        point, events = self.turing(
            "S' = -1.7 S I(t - 6) + 0.23 I; I' = 1.7 S I(t - 6) - 0.23 I; S(0) = 2; I(0) = 0.2; "
            "d = 2; diffusion I = d", "--vary d=1:3")
        self.assertEqual((point["outlook"], point.get("doubt"), events), ("stable", None, []))

    def test_cross_diffusion_without_a_derivative(self):
        result = self.json("turing", self.model(
            "x' = x (1 - x) - x y/(y^0.6 + x); y' = 0.5 x y/(y^0.6 + x) - 0.2 y; x(0) = 1; "
            "y(0) = 1; diffusion x = 5; diffusion y = 1; diffusion y, x = -1"))
        self.assertEqual([point.get("doubt") for point in result["equilibria"]
                          if point["state"] == [1, 0]], ["no-derivative"])

    def test_wave_instability(self):
        jacobian = np.array([[0.9, 1, 1], [-2.9, -1, 0], [1, 0, -1]])
        text = linear(jacobian, np.diag([0.1, 0.1, 0])) + "; parameter d = 10; diffusion x2 = d"
        point, (event,) = self.turing(text, "--vary d=0:100")
        self.assertEqual((point["outlook"], event["kind"]), ("wave", "wave"))
        diffusion = np.diag([0.1, 0.1, event["value"]])
        roots = np.linalg.eigvals(jacobian - event["k"] ** 2 * diffusion)
        self.assertLess(min(abs(roots - 1j * event["omega"])), 1e-10)
        self.assertLess(max(growth(jacobian, diffusion, np.linspace(0, 3, 3000))), 1e-10)

    def test_random_systems(self):
        """Two weakly coupled pairs, each of which may have a band, and dense matrices."""
        random, grid, counts = np.random.default_rng(17), np.geomspace(1e-3, 1e3, 1500), set()
        for case in range(24):
            jacobian = random.normal(size=(4, 4)) * (0.05 if case % 2 else 1)
            if case % 2:
                jacobian += np.kron(np.eye(2), [[1, -2], [2, -2]])
                diffusion = np.diag([1, 15, 1e-3, 0.015] * 10 ** random.uniform(-0.3, 0.3, 4))
            else:
                jacobian -= (growth(jacobian, np.eye(4), 0) + 0.02) * np.eye(4)
                diffusion = np.diag(10 ** random.uniform(-2, 2, 4))
                diffusion[0, 1] = random.normal()
            point, _ = self.turing(linear(jacobian, diffusion))
            rates = growth(jacobian, diffusion, grid)
            edges = [brentq(lambda k: growth(jacobian, diffusion, k), *grid[i:i + 2], xtol=1e-15)
                     for i in np.flatnonzero(rates[1:] * rates[:-1] < 0)]
            self.assert_near([k for band in point["bands"] for k in band["band"] if k], edges)
            self.assertLessEqual(max(rates), point["fastest"]["rate"] + 1e-12)
            self.assert_near(growth(jacobian, diffusion, point["fastest"]["k"]),
                             point["fastest"]["rate"])
            counts.add(len(point["bands"]))
        self.assertEqual(counts, {0, 1, 2})

    def test_view_and_equations(self):
        self.run_cli("plot", self.model(MIMURA), "--view dispersion -o rates.csv")
        k, rate, _ = np.loadtxt(self.folder / "rates.csv", delimiter=",", skiprows=1).T
        np.testing.assert_allclose(
            rate, growth(np.array([[10 / 3, -5], [10, -4]]), np.diag([1, 18]), k), atol=1e-9)
        self.assertIn(r"+ d \nabla^2 v", self.run_cli("models own.txt --latex").stdout)
        self.assertIn("well-mixed", self.run_cli("analyze own.txt").stderr)
        self.assertIn("no diffusion", self.run_cli("convert own.txt -o a.ode", status=2).stderr)

    def test_refusals(self):
        base = "x' = -x; y' = -y; x(0) = 1; y(0) = 1; "
        for lines, reason in [
                ("diffusion x = -1", "cannot be negative"),
                ("diffusion x = 1 + y", "must be constant"),
                ("diffusion x = t", "must be constant"),
                ("diffusion z = 1", "not a state variable"),
                ("diffusion x = 1; diffusion x, x = 2", "already given"),
                ("diffusion x = 1; diffusion y = 1; diffusion x, y = 2; diffusion y, x = 2",
                 "not damped"),
                ("diffusion x, y = 1; diffusion y, x = -1", "not damped"),
                ("diffusion x = 1; derivative caputo(0.9)", "derivative and diffusion"),
                ("z' = ∇²(z^2)", "diffusion x = d"),
                (r"\dot z = \nabla z", "diffusion x = d"),
                ("diffusion = 2", "has no diffusion")]:
            with self.subTest(lines):
                self.assertIn(reason, self.run_cli("turing", self.model(base + lines),
                                                   status=2).stderr)
        self.assertIn("not as diffusion", self.run_cli("convert", self.model("x' = d Δx")).stderr)


if __name__ == "__main__":
    unittest.main()
