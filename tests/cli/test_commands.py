"""The command line's contract: names, columns, keys and exit statuses."""
import base64
import ctypes
import json
import math
import os
import re
import resource
import shlex
import stat
import subprocess
import unittest

from support import DATA, CliTest


def fill_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))


def obey_permissions():
    """Takes from root the power to override permissions and to give files away."""
    drop_capability, change_owner, override_permissions = 24, 0, 1
    for capability in (change_owner, override_permissions):
        ctypes.CDLL(None).prctl(drop_capability, capability, 0, 0, 0)


class Commands(CliTest):
    def test_models(self):
        ids = [line.split()[0] for line in self.run_cli("models").stdout.splitlines()]
        self.assertEqual(ids, ["refuge", "gestation", "allee", "fear", "fractional", "lotka",
                               "rosenzweig", "hutchinson", "hastings", "bazykin", "defence",
                               "seasons", "pest", "ricker", "nicholson-bailey", "interference"])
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
        self.assertEqual(result["reproduction"]["written"], "equal")
        self.assertAlmostEqual(result["reproduction"]["elasticities"]["K"], 1 / 2.89, places=9)
        self.assertEqual(self.json("analyze hastings")["reproduction"]["group"], ["z"])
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
        self.assertEqual(data("refuge --view elasticity")[0], ["parameter", "value", "elasticity"])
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


class Saving(CliTest):
    COMMAND = "simulate refuge --samples 99"

    def setUp(self):
        super().setUp()
        self.table = self.run_cli(self.COMMAND).stdout
        self.old = self.folder / "old.csv"
        self.old.write_text("precious")

    def save(self, name, **options):
        return self.run_cli(self.COMMAND, "-o", [name], **options)

    def test_descriptors_are_added_to(self):
        (self.folder / "link").symlink_to("/dev/stdout")
        for name in ("/dev/stdout", "/dev/fd/{}", "/proc/self/fd/{}", "/proc/thread-self/fd/{}",
                     f"/proc/{os.getpid()}/fd/{{}}", "link"):
            with self.subTest(name), open(self.old, "a") as log:
                before = self.old.read_text()
                self.save(name.format(log.fileno()), stdout=log, pass_fds=[log.fileno()])
                self.assertEqual(self.old.read_text(), before + self.table)
        with open(self.old, "wb", buffering=0) as log:
            log.write(b"before")
            self.save("/dev/stdout", stdout=log)
            log.write(b"after")
        self.assertEqual(self.old.read_text(), f"before{self.table}after")
        self.assertEqual(self.save("/dev/stderr").stderr, self.table)
        with open(self.old) as source:
            self.save("/dev/stdin", stdin=source, status=1)
        self.assertEqual(self.old.read_text(), f"before{self.table}after")

    def test_pipes_and_devices_stay_what_they_are(self):
        os.mkfifo(self.folder / "pipe")
        with open(os.open(self.folder / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
            self.save("pipe")
            self.assertEqual(pipe.read(), self.table)
        self.assertTrue((self.folder / "pipe").is_fifo())
        self.assertIn("No space left", self.save("/dev/full", status=1).stderr)
        for name in (".", "old.csv/", "new/", ""):
            self.save(name, status=1)
        self.assertEqual(sorted(os.listdir(self.folder)), ["old.csv", "pipe"])

    def test_links_stay_links(self):
        (self.folder / "a" / "b").mkdir(parents=True)
        (self.folder / "dangling").symlink_to("target.csv")
        (self.folder / "deep").symlink_to("a/b")
        os.link(self.old, self.folder / "hard.csv")
        for name, reached in (("dangling", "target.csv"), ("hard.csv", "old.csv"),
                              ("deep/../up.csv", "a/up.csv")):
            self.save(name)
            self.assertEqual((self.folder / reached).read_text(), self.table)
        self.assertTrue((self.folder / "dangling").is_symlink())

    def test_a_failed_write_changes_nothing_behind_a_link(self):
        (self.folder / "dangling").symlink_to("target.csv")
        (self.folder / "soft.csv").symlink_to("old.csv")
        for name in ("new.csv", "dangling", "soft.csv"):
            self.save(name, status=1, preexec_fn=fill_disk)
        self.assertEqual(sorted(os.listdir(self.folder)), ["dangling", "old.csv", "soft.csv"])
        self.assertEqual(self.old.read_text(), "precious")
        os.link(self.old, self.folder / "hard.csv")
        for contents in ("precious", "precious" * 500):
            self.old.write_text(contents)
            self.assertNotIn("lost", self.save("hard.csv", status=1, preexec_fn=fill_disk).stderr)
            self.assertEqual(self.old.read_text(), contents)

    @unittest.skipUnless(os.geteuid() == 0, "only root can give a file away")
    def test_owner_and_mode_are_kept(self):
        os.chown(self.old, 1234, 4321)
        self.old.chmod(0o606)
        for restriction in (None, obey_permissions):
            self.old.write_text("precious")
            self.save("old.csv", preexec_fn=restriction)
            now = self.old.stat()
            self.assertEqual((now.st_uid, now.st_gid, stat.S_IMODE(now.st_mode)),
                             (1234, 4321, 0o606))
            self.assertEqual(self.old.read_text(), self.table)

    def test_permissions_are_those_of_the_file(self):
        self.old.chmod(0o444)
        if subprocess.run(["test", "-w", self.old], preexec_fn=obey_permissions).returncode == 0:
            self.skipTest("permissions do not bind this user")
        self.assertIn("denied", self.save("old.csv", status=1, preexec_fn=obey_permissions).stderr)
        self.old.chmod(0o644)
        self.folder.chmod(0o555)
        self.addCleanup(self.folder.chmod, 0o755)
        self.save("new.csv", status=1, preexec_fn=obey_permissions)
        self.save("old.csv", status=1, preexec_fn=lambda: (obey_permissions(), fill_disk()))
        self.assertEqual(self.old.read_text(), "precious")
        self.save("old.csv", preexec_fn=obey_permissions)
        self.assertEqual(self.old.read_text(), self.table)

    def test_a_study_in_a_figure_is_read_as_strictly(self):
        study = self.run_cli("save refuge --until 200").stdout
        for text, cause in ((study.replace('"duration": 200', '"duration": 0200'), "0200"),
                            ('{"a": /* " */' + "[" * 200_000, "Comments")):
            encoded = base64.b64encode(text.encode()).decode()
            for name in ("figure.svg", "figure.png"):
                (self.folder / name).write_text(f"<metadata>refugia-study:{encoded};</metadata>")
                self.assertIn(cause, self.run_cli("simulate", name, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
