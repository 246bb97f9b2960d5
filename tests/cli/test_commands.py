"""The command line's contract: names, columns, keys and exit statuses."""
import json
import math
import os
import re
import resource
import shlex
import unittest

from support import DATA, CliTest


class Commands(CliTest):
    def test_models(self):
        ids = [line.split()[0] for line in self.run_cli("models").stdout.splitlines()]
        self.assertEqual(ids, ["refuge", "gestation", "allee", "fear", "fractional", "lotka",
                               "rosenzweig", "hutchinson", "hastings"])
        self.run_cli("models fear --text -o copy.model")
        self.assertEqual(self.rows("simulate copy.model"), self.rows("simulate fear"))

    def test_reference_trajectories(self):
        for case in json.loads((DATA / "reference-cases.json").read_text())["trajectories"]:
            settings = [f"--set={name}={value}" for name, value in case["set"].items()]
            rows = self.rows("simulate --samples 6 --tolerance 1e-10", case["model"], settings,
                             f"--until {case['until']}")
            expected = [[0, case["set"]["x"], case["set"]["y"]], *case["rows"]]
            self.assertEqual((list(rows[0]), len(rows)), (["t", "x", "y"], 6))
            for row, values in zip(rows, expected):
                for text, value in zip(row.values(), values):
                    self.assertAlmostEqual(float(text), value, delta=1e-5 * value + 1e-12)

    def test_outputs_and_history(self):
        model = self.write_model("state x = 1\nhistory x = 0\nx' = -x(t - 1)\n"
                                 "output past = x(t - 2)")
        rows = self.rows("simulate", model, "--until 3 --samples 4")
        self.assertEqual([float(row["past"]) for row in rows], [0, 0, 1, 1])
        self.assertAlmostEqual(float(rows[3]["x"]), -0.5, places=13)

    def test_a_failed_run_keeps_its_rows(self):
        model = self.write_model("state x = 1\nx' = x^2")
        result = self.run_cli("simulate", model, "--until 3 --samples 5", status=1)
        self.assertEqual([line.split(",")[0] for line in result.stdout.split()], ["t", "0", "0.75"])
        self.assertIn("t = 1: x grows without bound", result.stderr)
        self.assertIn("budget", self.run_cli("simulate fear --max-steps 20", status=1).stderr)
        self.run_cli("plot", model, "--view series -o part.png", status=1)
        self.assertIn("PNG", self.tool("identify", "part.png"))

    def test_analyze(self):
        result = self.json("analyze refuge --scenario fig3")
        self.assertAlmostEqual(result["r0"], 7.785467, places=6)
        self.assertEqual([point["stable"] for point in result["equilibria"]], [False] * 3)
        point = result["equilibria"][2]
        self.assertAlmostEqual(point["state"][1], 0.30249443894, places=10)
        self.assertAlmostEqual(point["roots"][0][1], 0.22366326053, places=10)
        crossing = point["critical_delays"][0]
        self.assertEqual((crossing["delay"], crossing["direction"]), ("tau2", 1))
        for key, value in {"value": 0.26614393, "omega": 0.35675858, "l1": -0.84478416}.items():
            self.assertAlmostEqual(crossing[key], value, places=7)
        self.assertIsNone(self.json("analyze fear")["r0"])
        origin = self.json("analyze gestation --set alpha0=0 --set alpha3=0")["equilibria"][0]
        self.assertEqual((origin["state"], origin["stable"]), ([0, 0], None))
        self.assertRegex(self.run_cli("analyze refuge --scenario fig3").stdout,
                         r"critical τ2 +4\.24 +0\.26614 +≠")
        for model in ("refuge --scenario fig2", "fractional"):
            latex = self.run_cli("analyze --latex", model).stdout
            self.assertIn(r"\begin{tabular}", latex)
            self.assertTrue(latex.replace("–", "").isascii())

    def test_sweep(self):
        forward = self.json("sweep refuge --set tau2=4.3 --vary m=0.1:0.98:3")
        backward = self.json("sweep refuge --set tau2=4.3 --set m=0.7 --vary m=0.98:0.1:5")
        self.assertEqual([(event["kind"], round(event["value"], 7)) for event in forward["events"]],
                         [("hopf", 0.5751219), ("transcritical", 0.9563319)])
        self.assertEqual(forward["branches"], backward["branches"])
        self.assertEqual(forward["points"], backward["points"][::-2])
        cycle, _, rest = forward["points"]
        self.assertAlmostEqual(cycle["period"], 49.20102, places=4)
        self.assertAlmostEqual(cycle["min"][0], 2.430137e-6, places=11)
        self.assertEqual((rest["period"], rest["min"], rest["max"]), (None, [1, 0], [1, 0]))
        rows = self.rows("sweep allee --vary A=0.5:1.5:3")
        self.assertEqual([row["outcome"] for row in rows], ["rest", "invalid", "invalid"])

    def test_chart_and_basins(self):
        chart = "chart refuge --vary tau1=0:2:3 --vary tau2=0.1:0.3:3"
        rows = self.rows(chart, "--threads 1")
        self.assertEqual(list(rows[0])[:4], ["tau1", "tau2", "equilibria", "stable"])
        self.assertEqual("".join(row["stable"] for row in rows), "110110000")
        self.assertEqual(rows, self.rows(chart, "--threads 5"))
        rows = self.rows("basins fear --vary x=7:12:2 --vary y=3:5:3")
        self.assertEqual(list(rows[0])[:3], ["x", "y", "attractor"])
        self.assertEqual([row["attractor"] == rows[0]["attractor"] for row in rows],
                         [True, False, False] * 2)

    def test_data_of_views(self):
        def data(arguments):
            self.run_cli("plot", arguments, "-o data.csv")
            return [line.split(",") for line in (self.folder / "data.csv").read_text().split()]

        threshold = data("refuge --view threshold")
        self.assertEqual(threshold[0], ["m", "R0"])
        for m, r0 in ((float(m), float(r0)) for m, r0 in threshold[1:]):
            self.assertTrue(math.isclose(r0, 25 * (1 - m) / (1 + 2.1 * (1 - m))))
        series = data("fractional --view series")
        self.assertEqual(series[:2], [["curve", "t", "x", "y"], ["start-1", "0", "0.3", "0.2"]])
        self.assertAlmostEqual(float(series[2][2]), 0.30249950493, places=10)
        for view, curve in (("phase", "nullcline-x-1"), ("sweep --vary k0=4:16:3", "fold")):
            self.assertIn(curve, [row[0] for row in data(f"fear --view {view}")])

    def test_bad_input(self):
        broken = self.write_model("state x = 1\nx' = -x(t - tua)\nparameter tau = 1")
        for arguments, cause in (
                ("simulat refuge", "“simulate”"),
                ("simulate", "one model"),
                ("simulate refuje", "“refuge”"),
                ("simulate missing.model", "missing.model: No such file"),
                (f"simulate {broken}", "own.model:3:13: Unknown name “tua”. Did you mean “tau”?"),
                ("simulate refuge --set m=1", "0 ≤ m < 1"),
                ("simulate refuge --set tau3=1", "Did you mean “tau1”?"),
                ("simulate refuge --set m=0,3", "not a number"),
                ("simulate refuge --set m=nan", "not a number"),
                ("simulate refuge --set m", "NAME=VALUE"),
                ("simulate refuge --set x=-1", "x ≥ 0"),
                ("simulate allee --set A=2", "below the carrying capacity"),
                ("simulate refuge --until 0", "duration"),
                ("simulate refuge --samples 1e12", "--samples"),
                ("simulate refuge --tolerance 0", "tolerance"),
                ("simulate refuge --threads 0", "--threads"),
                ("simulate refuge --scenario fig9", "fig9"),
                ("simulate refuge --json", "--json"),
                ("sweep refuge --vary m=0:1:5", "0 ≤ m < 1"),
                ("sweep refuge --vary m=0:0.5", "FROM:TO:COUNT"),
                ("sweep refuge --vary m=0:0.5:99999", "at most 10001"),
                ("chart refuge --vary m=0:0.5:5", "twice"),
                ("chart refuge --vary m=0:0.5:5 --vary m=0:0.5:5", "different"),
                ("basins fear --vary x=0:1:9999 --vary y=0:1:9999", "at most 1000000"),
                ("plot refuge --view phase", "-o"),
                ("plot refuge --view fase -o a.png", "“phase”"),
                ("plot fear --view threshold -o a.png", "no R0"),
                ("plot refuge --view phase -o a.jpg", ".png"),
                ("plot refuge --view phase --width 1000 --dpi 4000 -o a.png", "limits"),
                ("plot refuge --view phase --width 20 --font-size 30 -o a.png", "no room")):
            with self.subTest(arguments):
                result = self.run_cli(arguments, status=2)
                self.assertIn(cause, result.stderr)
                self.assertEqual(result.stdout, "")
        self.assertEqual(os.listdir(self.folder), [broken])

    def test_a_failed_write_keeps_the_old_file(self):
        def fill_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        (self.folder / "old.refugia").write_text("precious")
        result = self.run_cli("save refuge -o old.refugia", status=1, preexec_fn=fill_disk)
        self.assertIn("old.refugia", result.stderr)
        self.assertEqual((self.folder / "old.refugia").read_text(), "precious")
        self.assertEqual(os.listdir(self.folder), ["old.refugia"])
        self.run_cli("simulate refuge -o nowhere/a.csv", status=1)
        with open("/dev/full", "w") as full:
            self.run_cli("simulate refuge", status=1, stdout=full)
        (self.folder / "link.csv").symlink_to("old.refugia")
        self.run_cli("simulate refuge -o link.csv")
        self.assertTrue((self.folder / "old.refugia").read_text().startswith("t,x,y\n"))

    def test_decimal_comma_locale(self):
        self.tool("localedef", "-i", "fr_FR", "-f", "UTF-8", "./fr_FR.UTF-8")
        french = {"LOCPATH": str(self.folder), "LC_ALL": "fr_FR.UTF-8"}
        self.assertIn("1,5", self.run_cli("simulate refuge --set m=1.5", status=2,
                                          env=french).stderr)
        for command in ("simulate refuge --set m=0.25", "analyze fear --json", "save allee",
                        ["simulate", DATA / "dialect.ode"], ["convert", DATA / "dialect.ode"]):
            self.assertEqual(self.run_cli(command, env=french).stdout, self.run_cli(command).stdout)
        self.run_cli("plot refuge --view phase --editable-text -o a.svg", env=french)
        self.run_cli("plot refuge --view phase --editable-text -o b.svg")
        self.assertEqual((self.folder / "a.svg").read_bytes(), (self.folder / "b.svg").read_bytes())

    def test_documented_values(self):
        """Each row of the page on the papers names a command that prints its computed values."""
        page = (DATA.parent.parent / "docs" / "papers.md").read_text(encoding="utf-8")
        rows = re.findall(r"^\|.*\|(.*)\| `(.*)` \|$", page, re.MULTILINE)
        self.assertGreater(len(rows), 15)
        for computed, command in rows:
            result = self.run_cli(shlex.split(command))
            for value in re.findall(r"\*\*(.*?)\*\*", computed):
                self.assertIn(value, result.stdout + result.stderr, command)


if __name__ == "__main__":
    unittest.main()
