"""The notations of papers for pulses and diffusion, and what results must admit."""
import math
import re
import unittest

from support import CliTest

HELD = "held at 0"
DELAYED = "D^q N = -a N(t - tau)\nq = 0.7, a = 2, tau = 0.5, N(0) = 1"


class Caveats(CliTest):
    def write(self, text):
        (self.folder / "own.txt").write_text(text + "\n", encoding="utf-8")
        return "own.txt"

    def statements(self, text):
        return self.run_cli("convert", self.write(text)).stdout.splitlines()

    def test_pulses_and_laplacians_become_statements(self):
        for text, *lines in [
                (r"\dot N = r N \\ N(nT^+) = (1-p) N(nT)", "every T: N = (1 - p) N"),
                (r"\begin{cases} \dot x = -x, & t \neq nT \\ \dot y = -y \quad t \ne nT \\"
                 r"\Delta x(t) = -p x(t) \quad \Delta y = b, & t = nT, n = 1, 2, \ldots"
                 r"\end{cases}", "y' = -y", "every T: x = x - p x, y = y + b"),
                ("x' = x\ny' = -y\nx(nT^+) = p x(nT^-), y(nT^+) = y(nT) + x(nT), n = 0, 1, ...",
                 "every T from 0: x = p x, y = y + x"),
                (r"\dot x = x \\ x(t^{+}) = p x(t), t = k\tau, k \in \mathbb{N} \\ x(0^+) = 3",
                 "every tau: x = p x", "state x = 3 in [0, inf)"),
                (r"\frac{\partial u}{\partial t} = d_1 \Delta u + u - u v \\"
                 r"\frac{\partial v(x,t)}{\partial t} = u(x,t-\tau) - c \nabla^{2} u + \nabla^2 v",
                 "u' = u - u v", "v' = u(t - tau)", "diffusion u = d1", "diffusion v, u = -c",
                 "diffusion v = 1"),
                ("∂u/∂t = d Δu", "u' = 0", "diffusion u = d"),
                (r"\frac{\partial u}{\partial t} = u + D \frac{\partial^2 u}{\partial x^2}",
                 "u' = u", "diffusion u = D")]:
            with self.subTest(text):
                self.assertLessEqual(set(lines), set(self.statements(text)))

    def test_other_forms_are_refused_with_the_line_to_use(self):
        rate, partial = r"\dot x = x \\ ", r"\frac{\partial u}{\partial t} = "
        for text, advice in [(rate + r"\Delta x = -p x, t = n^2 T", "every T from T0: x = x +"),
                             (rate + r"\Delta x = -p x", "every T: x = x +"),
                             (rate + r"x(t_k^+) = p x(t_k)", "every T: x ="),
                             (rate + r"x(nT^+) = x(nT)/n", "every T: x ="),
                             (rate + r"t \neq nT", "every T: x ="),
                             (partial + r"\nabla \cdot (u \nabla u)", "diffusion x = d"),
                             (partial + r"d \Delta (u^2)", "diffusion x = d"),
                             (partial + r"-c \frac{\partial u}{\partial x}", "diffusion x = d"),
                             (partial + r"u \Delta u", "must be constant")]:
            with self.subTest(text):
                self.assertIn(advice, self.run_cli("convert", self.write(text), status=2).stderr)

    def test_jumps_tell_which_variables_are_populations(self):
        for value, population in [("-0.7 sin(2 pi t)", False), ("1.9 abs(sin(7 t)) - 1", False),
                                  ("x cos(t)", False), ("z", False), ("x - 2", True),
                                  ("x (1 - 0.1 y)", True), ("3 x (1 - x)", True), ("y", True)]:
            lines = self.statements("x' = 1\ny' = -y\nz' = -1\n"
                                    f"when x > 1: x = {value}\nx(0) = 0.5")
            self.assertEqual("state x = 0.5 in [0, inf)" in lines, population, value)

    def test_every_command_tells_of_an_overdraft(self):
        name = self.write("x' = 1 - x\ny' = x - k y\nevery 1: x = x - h\nk = 1, h = 2\n"
                          "x(0) = 1, y(0) = 1")
        for command, options in [("simulate", ""), ("lyapunov", "--until 200"),
                                 ("lyapunov", "--vary k=1:2:2 --until 200"),
                                 ("sweep", "--vary k=1:2:2"),
                                 ("chart", "--vary k=1:2:2 --vary h=0:2:2"),
                                 ("basins", "--vary x=1:2:2 --vary y=1:2:2"),
                                 ("plot", "-o own.svg"), ("plot", "--view poincare -o own.csv")]:
            result = self.run_cli(command, name, options)
            self.assertIn(HELD, result.stderr + result.stdout, command + options)
        self.assertNotIn(HELD, self.run_cli("sweep", name, "--vary h=0:0.1:2").stderr)

    def test_what_memory_makes_results_admit(self):
        for text, command, options, words in [
                ("D^q N = 18 N(t - 5) exp(-N(t - 5)) - 0.5 N\nq = 0.8, N(0) = 1000",
                 "simulate", "--until 2000", "unstable to oscillations"),
                ("D^q x = -x - 3 tanh(x(t - 5))\nq = 0.3, x(0) = 1",
                 "sweep", "--vary q=0.3:0.31:2", "extrapolated"),
                ("D^p S = R - 2 S I\nD^q I = 2 S I - I\nD^q R = I - R\np = 0.9, q = 0.7\n"
                 "S(0) = 0.9, I(0) = 0.1, R(0) = 0", "analyze", "", "R is back at its start, 0.1."),
                ("D^q x = x (1 - x(t - tau) - y)\nD^q y = y (2 x - 1)\nq = 0.95, tau = 1\n"
                 "x(0) = 1, y(0) = 1", "sweep", "--vary tau=1.6:1.7:2 --until 1",
                 "hopf: tau = 1.649336, x = 1, y = 0")]:
            result = self.run_cli(command, self.write(text), options)
            self.assertIn(words, result.stderr + result.stdout)

    def test_cycles_that_explode_do_not_flatten_the_diagram(self):
        name = self.write("x' = r x (1 - x(t - 1)/10)\nderivative ghf(0.8, 1, 0)\nr = 1, x(0) = 5")
        self.run_cli("plot", name, "--view sweep --vary r=0.5:4:8 --editable-text -o own.svg")
        ticks = re.findall(r">(\d+)<", (self.folder / "own.svg").read_text(encoding="utf-8"))
        self.assertTrue(10 < max(map(int, ticks)) <= 300, ticks)

    def test_a_ball_that_falls_through(self):
        name = self.write("h' = v\nv' = -2\nwhen h < 0: v = -e v\ne = 0, h(0) = 1, v(0) = 0")
        self.assertIn("t = 1 left its condition true",
                      self.run_cli("simulate", name, "--until 3").stderr)
        bouncing = self.run_cli("simulate", name, "--until 3.5 --set e=1")
        self.assertNotIn("condition", bouncing.stderr)

    def test_jumps_that_begin_to_grow(self):
        # A jump comes back times (1 - a) k, and k passes 5 at t = 200.
        name = self.write("{}^{CF}D^{a} x = 1 - k x(t - 0.01)\nk = 1 + t/50\na = 0.8, x(0) = 0.9")
        self.assertNotIn("tolerance", self.run_cli("simulate", name, "--until 150").stderr)
        told = re.search(r"From about t = (\d+)",
                         self.run_cli("simulate", name, "--until 201").stderr)
        self.assertAlmostEqual(float(told[1]), 200, delta=1)

    def test_the_chart_of_an_equilibrium_at_zero(self):
        name = self.write(DELAYED)
        rows = self.rows("chart", name, "--vary tau=0.3:0.9:3 --vary q=0.2:1:3")
        self.assertEqual(len(rows), 9)
        for row in rows:
            q = float(row["q"])
            stable = float(row["tau"]) < (math.pi - q * math.pi / 2) / 2**(1 / q)
            self.assertEqual((row["region"], row["on_axes"]),
                             ("no-coexistence", "stable" if stable else "unstable"))

    def test_no_warning_of_curves_that_are_not_shown(self):
        self.run_cli("plot", self.write(DELAYED),
                     "--view chart --vary tau=0.1:2:5 --vary q=0.2:1:5 -o own.pdf")
        text = self.tool("pdftotext", "own.pdf", "-")
        self.assertIn("unstable at 0", text)
        self.assertNotIn("missing", text)

    def test_a_crash_below_the_smallest_number(self):
        name = self.write("x(t+1) = x exp(r (1 - x))\nr = 2, x(0) = 0.1")
        self.assertIn("underflow", self.run_cli("sweep", name, "--vary r=1:19:2").stderr)
        self.assertNotIn("underflow", self.run_cli("sweep", name, "--vary r=-900:2:2").stderr)

    def test_words_on_memory(self):
        name = self.write("{}^{CF}D^{a} x = -k x(t - tau)\na = 0.8, k = 6, tau = 1, x(0) = 1")
        text = self.run_cli("analyze", name).stdout
        self.assertEqual(text.count("Without memory it would be"), 1)
        self.assertIn("narrower than 0.05", text)
        self.assertRegex(self.run_cli("analyze", name, "--set k=5").stdout, r"lim Re λ +0 ")

    def test_the_words_suit_the_model(self):
        plants = self.write("u' = 1.2 - u - u v^2\nv' = u v^2 - 0.45 v\ndiffusion u = 100\n"
                            "diffusion v = 1\nu(0) = 0.2, v(0) = 2")
        for model, words in ((plants, "u, which it uses up"), ("interference", "which checks it")):
            self.assertIn(words, " ".join(self.run_cli("turing", model).stdout.split()))
        self.assertIn("stable node", self.run_cli("analyze ricker --set r=0.5").stdout)
        self.assertIn(" stable, oscillating", self.run_cli("analyze ricker --set r=1.8").stdout)

    def test_cycles_at_the_order_one(self):
        rest = " = r N (1 - N(t - 1))\nr = 1, N(0) = 0.5, q = 1"
        found = [self.json("cycles", self.write(left + rest), "--vary r=1.7:1.8:2")
                 for left in ("N'", "D^q N")]
        periods = [[point["period"] for point in result["branches"][0]["points"]]
                   for result in found]
        self.assertAlmostEqual(periods[0][-1], periods[1][-1], 5)
        self.assertIn("fractional",
                      self.run_cli("cycles own.txt --vary q=0.9:1:2", status=2).stderr)

    def test_runs_that_grow_leave_the_axis_alone(self):
        self.run_cli("plot", self.write(DELAYED), "--view sweep --vary tau=0.7:0.84:4 -o own.pdf")
        self.assertNotIn("×10", self.tool("pdftotext", "own.pdf", "-"))

    def test_a_threshold_with_two_totals(self):
        name = self.write("f = -0.5 u - v + 0.3 p\ng = p - q + 0.3 u\nu' = -f\nv' = f\np' = -g\n"
                          "q' = g\ndiffusion u = 1\ndiffusion v = d\ndiffusion p = 1\n"
                          "diffusion q = 2\nd = 1")
        found, = self.json("turing", name, "--vary d=1:3")["events"]
        self.assertAlmostEqual(found["value"], 3 / 1.68, delta=2e-8)


if __name__ == "__main__":
    unittest.main()
