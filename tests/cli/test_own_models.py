"""Models unlike the papers': of any size, forced, or beyond what can be analysed."""
import math
import unittest

from support import CliTest


class OwnModels(CliTest):
    def test_fifty_variables(self):
        """A chain of decays, whose solution is Poisson's distribution."""
        name = self.write_model("state x0 = 1\nx0' = -x0\n" + "".join(
            f"state x{i} = 0\nx{i}' = x{i - 1} - x{i}\n" for i in range(1, 50)))
        row = self.rows("simulate", name, "--until 30")[-1]
        for i in (10, 30, 49):
            exact = math.exp(-30) * 30 ** i / math.factorial(i)
            self.assertAlmostEqual(float(row[f"x{i}"]) / exact, 1, 5)
        self.assertIn("stable node", self.run_cli("analyze", name).stdout)

    def test_forced_with_a_history(self):
        """x = cos t, which goes negative."""
        name = self.write_model("state x = 1\nhistory x = cos(t)\nx' = x(t - pi/2) - 2 sin(t)")
        for row in self.rows("simulate", name, "--until 5 --samples 11"):
            self.assertAlmostEqual(float(row["x"]), math.cos(float(row["t"])), 6)
        self.assertIn("depend on the time", self.run_cli("analyze", name, status=2).stderr)

    def test_portraits_of_one_variable(self):
        line = self.write_model("state x = 0.4\nx' = x (1 - x) (x - 0.3)")
        for model, label in ((line, "′"), ("hutchinson", "τ")):
            self.run_cli("plot", model, "--view phase --editable-text -o one.svg")
            self.assertIn(label, (self.folder / "one.svg").read_text())

    def test_no_verdict_without_a_derivative(self):
        for rate in ("-lgamma(x + 1) - x", "-abs(x) / 2 - x"):
            text = self.run_cli("analyze", self.write_model(f"state x = 1\nx' = {rate}")).stdout
            self.assertNotRegex(text, "stable (node|focus)")
            self.assertRegex(text, "undecided|may be more")

    def test_closed_orbits_around_a_centre_are_no_attractors(self):
        text = self.run_cli("basins lotka --vary x=1.5:4:6 --vary y=0.5:3:6").stdout
        self.assertEqual(text.count("undecided"), 36)

    def test_the_classics_have_their_known_thresholds(self):
        self.assertIn("τ = 1.570796", self.run_cli("analyze hutchinson").stdout)
        # K = (b + c h) / (a h (b − c h))
        self.assertIn("undecided", self.run_cli("analyze rosenzweig --set K=3").stdout)
        self.assertIn("unstable focus", self.run_cli("analyze rosenzweig --set K=3.001").stdout)


if __name__ == "__main__":
    unittest.main()
