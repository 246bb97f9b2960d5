"""Forced models, the chart of outcomes, sections and peaks, on the command line."""
import json
import unittest

from support import DATA, CliTest

MEASLES = DATA / "models" / "measles.model"
ROSSLER = ("x' = -y - z\ny' = x + a y\nz' = 0.2 + z (x - c)\n"
           "state x = 1\nstate y = 1\nstate z = 0.1\nparameter a = 0.2\nparameter c = 4\n")


class Seasons(CliTest):
    def test_measles(self):
        points = self.json("sweep", [MEASLES], "--vary b1=0.04:0.26:3")["points"]
        self.assertEqual([(point["period"], point["subharmonic"], len(set(point["samples"])))
                          for point in points], [(1, 1, 1), (2, 2, 2), (4, 4, 4)])

    def test_a_period_can_be_given(self):
        model = self.folder / "fading.txt"
        equations = "x' = exp(-t) + a sin(2 pi t) - x\na = 1\nx(0) = 0\n"
        model.write_text(equations)
        result = self.run_cli("sweep", [model], "--vary a=1:2:2 --until 100")
        self.assertIn("period 365", result.stderr)
        model.write_text(equations + "period 1\ntime in years\n")
        points = self.json("sweep", [model], "--vary a=1:2:2")["points"]
        self.assertEqual([point["subharmonic"] for point in points], [1, 1])
        self.assertIn("with period", self.run_cli("models", [model], "--latex").stdout)

    def test_phases_share_a_basin(self):
        rows = self.rows("basins seasons --scenario rivals --vary x=0.35:0.9:5",
                         "--vary y=0.05:0.41:5")
        self.assertEqual(sorted(period for _, period in
                                {(row["attractor"], row["period"]) for row in rows}), ["1", "2"])

    def test_an_unstable_cycle_is_no_attractor(self):
        """Equal competitors that each hurt the other more coexist only on the diagonal."""
        model = self.write_model(
            "good = (mod(t, 10) >= 4)\nx' = good x (1 - x - 1.5 y) - 0.3 (1 - good) x\n"
            "y' = good y (1 - y - 1.5 x) - 0.3 (1 - good) y\n"
            "state x = 0.5 in [0, inf)\nstate y = 0.3 in [0, inf)\n")
        rows = self.rows("basins", model, "--vary x=0.1:0.5:2 --vary y=0.1:0.5:2")
        self.assertEqual([row["attractor"] == "unstable-cycle" for row in rows],
                         [True, False, False, True])

    def test_a_seasonal_threshold_gives_a_torus(self):
        """From one harvest to the next is an invertible map of the circle. At r = 2 it turns
        by so nearly 41/52 that this may stay undecided."""
        model = self.write_model(
            "N' = r N (1 - N/100)\nwhen N > 60 (1 + 0.1 sin(2 pi t)): N = 0.4 N\n"
            "state N = 10 in [0, inf)\nparameter r = 2\n")
        points = self.json("sweep", model, "--vary r=1.5:3:4")["points"]
        self.assertEqual([points[k]["quasi_periodic"] for k in (0, 2, 3)], [False, True, True])

    def test_a_value_without_a_period(self):
        model = self.write_model("x' = cos(w t) - x\nstate x = 0\nparameter w = 1\n")
        self.assertIn("can be read: 1 of 3", self.run_cli("sweep", model, "--vary w=-1:1:3").stderr)

    def test_outcomes_beside_regions(self):
        """The predators persist for K > 1, and cycle for K > 3."""
        command = "chart rosenzweig --vary K=0.5:4.5:3 --vary r=1:2:2"
        rows = self.rows(command, "--show outcomes")
        self.assertEqual([(row["outcome"], row["peaks"], row["extinct"]) for row in rows[::2]],
                         [("extinction", "", "y"), ("rest", "", ""), ("cycle", "1", "")])
        self.assertEqual([dict(list(row.items())[:5]) for row in rows], self.rows(command))

    def test_rossler_doubles(self):
        """The cascade as in Strogatz, Nonlinear Dynamics and Chaos."""
        model = self.write_model(ROSSLER)
        rows = self.rows("chart", model, "--vary c=2.5:5:6 --vary a=0.2:0.2001:2 --show outcomes")
        self.assertEqual([rows[2 * k]["peaks"] for k in (0, 2, 3)], ["1", "2", "4"])
        self.assertEqual(rows[10]["outcome"], "chaotic")

    def test_a_forced_chart(self):
        rows = self.rows("chart seasons --vary epsilon=0.07:0.25:2 --vary b=0.3:0.45:2")
        self.assertEqual([(row["region"], row["outcome"], row["subharmonic"]) for row in rows],
                         [("", "quasi-periodic", ""), ("", "locked", "1"), ("", "locked", "2"),
                          ("", "locked", "1")])

    def test_older_studies_keep_their_chart(self):
        self.run_cli("save rosenzweig --view chart --show outcomes -o a.refugia")
        self.run_cli("save a.refugia -o b.refugia")
        study = json.loads((self.folder / "b.refugia").read_text())
        self.assertEqual(study["views"]["chart"].pop("show"), ["outcomes"])
        (self.folder / "old.refugia").write_text(json.dumps(study))
        self.run_cli("save old.refugia -o b.refugia")
        study = json.loads((self.folder / "b.refugia").read_text())
        self.assertIn("outcomes", study["views"]["chart"]["hide"])

    def test_sections(self):
        def drawn(*arguments):
            self.run_cli("plot", *arguments, "--editable-text -o a.svg")
            return (self.folder / "a.svg").read_text(encoding="utf-8")

        self.assertIn("Sampled every year", drawn("seasons --view poincare"))
        self.assertIn("chaotic", drawn("hastings --view poincare"))
        self.assertIn("quasi-periodic", drawn("seasons --scenario unlocked"))
        self.assertIn("Falling through", drawn("seasons --view poincare --plane x=0.3 --falling"))
        self.assertIn("does not pass", drawn("seasons --view poincare --plane x=3"))
        self.assertIn("comes to rest", drawn("rosenzweig --view peaks"))
        for plane in "q", "x=", "x=y":
            self.run_cli("plot seasons --view poincare -o a.svg --plane", plane, status=2)


if __name__ == "__main__":
    unittest.main()
