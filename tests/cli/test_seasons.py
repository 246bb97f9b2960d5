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
        self.assertIn("Falling through", drawn("seasons --view poincare --plane x=0.3 --falling"))
        self.assertIn("does not pass", drawn("seasons --view poincare --plane x=3"))
        self.assertIn("comes to rest", drawn("rosenzweig --view peaks"))
        for plane in "q", "x=", "x=y":
            self.run_cli("plot seasons --view poincare -o a.svg --plane", plane, status=2)


if __name__ == "__main__":
    unittest.main()
