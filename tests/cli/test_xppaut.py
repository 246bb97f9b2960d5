"""XPPAUT's files, read and written, against exact solutions and against XPPAUT itself."""
import math
import random
import subprocess
import unittest

from support import CLI, DATA, CliTest
from xppaut_examples import disagreement

DIALECT = DATA / "dialect.ode"


class Xppaut(CliTest):
    def write(self, text):
        (self.folder / "own.ode").write_text(text, encoding="utf-8")
        return "own.ode"

    def last(self, text, *arguments):
        row = self.rows("simulate", self.write(text), "--tolerance 1e-10", *arguments)[-1]
        return {name: float(value) for name, value in row.items()}

    def test_the_whole_dialect_agrees_with_xppaut(self):
        self.assertLess(disagreement(DIALECT, 4), 1e-4)

    def test_precedence_and_functions(self):
        for formula, value in (("2^3^2", 64), ("2**3**2", 64), ("-2^2", -4), ("2*3<4", 2),
                               ("heav(0)", 1), ("log(exp(2))", 2), ("mod(-1,3)", 2),
                               ("if(0)then(1/0)else(5)", 5), ("8/4/2", 1),
                               ("A*b+c\np a=2;b=3, c=4", 10), ("besseli(0,1)", 1.26606588)):
            with self.subTest(formula):
                self.assertAlmostEqual(self.last(f"x'=0\naux y={formula}\n")["y"], value)

    def test_random_formulas_mean_the_same_or_are_refused(self):
        choose = random.Random(1).choice

        def formula(depth):
            pattern = choose(["{}" + operator + "{}" for operator in "+-*/^<>&|"] +
                             ["({})", "(-{})", "not({})", "heav({})", "max({},{})",
                              "if({})then({})else({})"]) if depth else choose("ax23")
            return pattern.format(*(formula(depth - 1) for _ in range(pattern.count("{}"))))

        compared = 0
        for _ in range(60):
            text = f"par a=1.7\nx'=0\ninit x=0.3\naux y={formula(3)}\n@ total=1,dt=1,bound=1e30\n"
            ours = subprocess.run([CLI, "simulate", self.folder / self.write(text)], text=True,
                                  capture_output=True)
            self.assertIn(ours.returncode, (0, 2), ours.stderr)
            value = ours.stdout.strip().split(",")[-1]
            if value and abs(float(value)) < 1e9:
                self.tool("xppaut", "own.ode", "-silent")
                theirs = float((self.folder / "output.dat").read_text().split()[-1])
                self.assertAlmostEqual(float(value), theirs, None, text, 1e-6 * (1 + abs(theirs)))
                compared += 1
        self.assertGreater(compared, 35)

    def test_delays_and_histories(self):
        text = "par tau=1\nx'=-delay(x,tau)\n@ delay=1\n"
        held = text + "x(0)=1\n"
        self.assertAlmostEqual(self.last(held, "--set tau=0 --until 1")["x"], 0.36787944, 8)
        early, late = (self.last(held, f"--set tau=0.01 --until {time}")["x"] for time in (5, 6))
        self.assertAlmostEqual(math.log(late / early), -1.0101527, 7)
        self.assertAlmostEqual(self.last(text + "init x=1\n", "--until 3")["x"], -0.5, 8)
        self.assertAlmostEqual(self.last(held, "--set tau=50 --until 60")["x"], -9, 7)

    def test_what_is_not_supported_is_refused_by_name_and_line(self):
        for line, cause in (("y(t+1)=y", "maps"), ("@ meth=discrete", "maps"),
                            ("wiener w", "noise"), ("markov z 2", "Markov"),
                            ("table f f.tab", "tables"), ("y(t)=int{exp(-t)#y}", "integral"),
                            ("global 1 x-1 {x=0}", "events"), ("0=x-1", "algebraic"),
                            ("y'=ran(1)", "noise"), ("y'=delay(x,x)", "delay must be constant"),
                            ("par a=1/2", "plain number"), ("y[1..100000]'=0", "1000 elements"),
                            ("y[1..70]'=0", "64 variables"), ("y'=x*not(x)", "misreads"),
                            ("v" + "é" * 50 + " y=1", "integral"),
                            ("y'=" + "(" * 900 + "1" + ")" * 900, "nest")):
            with self.subTest(line[:30]):
                name = self.write(f"x'=-x\n\n{line}\ndone\n")
                message = self.run_cli("simulate", name, status=2).stderr
                self.assertRegex(message, rf"own\.ode:3:\d+: .*{cause}")

    def test_files_as_people_save_them(self):
        clean = self.run_cli("simulate", [DIALECT]).stdout
        text = DIALECT.read_text("utf-8")
        for encoding, ending in (("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("latin-1", "\r"),
                                 ("utf-8", " \t\n")):
            with self.subTest(encoding):
                (self.folder / "saved.ode").write_bytes(text.replace("\n", ending).encode(encoding))
                self.assertEqual(self.run_cli("simulate saved.ode").stdout, clean)

    def test_conversion_changes_nothing(self):
        self.run_cli("convert", [DIALECT], "-o own.model")
        for model in ("own.model", [DATA / "format-1-functions.model"]):
            self.assertEqual(self.run_cli("simulate", model).stdout,
                             self.run_cli("simulate", [DIALECT]).stdout)

    def test_every_command_opens_them(self):
        name = self.write("par r=1,tau=1\nx'=r*x*(1-delay(x,tau))\nx(0)=0.5\n")
        self.assertIn("1.570796", self.run_cli("analyze", name).stdout)
        self.assertIn("1.570796", self.run_cli("sweep", name, "--vary tau=1:2:5 "
                                               "--json").stdout)
        self.run_cli("plot", name, "-o own.svg")
        self.assertIn("<svg", (self.folder / "own.svg").read_text())

    def test_xppaut_runs_exported_models_to_the_same_trajectory(self):
        for model in ("refuge --set tau1=0.5 --set tau2=1", "gestation --set tau=2", "allee",
                      "fear", "lotka", "rosenzweig", "hutchinson", "hastings", [DIALECT]):
            with self.subTest(model):
                self.run_cli("convert", model, "--until 4 -o out.ode")
                ours = self.rows("simulate", model, "--until 4 --samples 21")
                self.tool("xppaut", "out.ode", "-silent")
                output = self.folder / "output.dat"
                theirs = [list(map(float, line.split()))
                          for line in output.read_text().splitlines()[::100]]
                output.unlink()
                self.assertEqual(len(theirs), 21)
                for mine, other in zip(ours, theirs):
                    self.assertEqual(len(mine), len(other))
                    for a, b in zip(map(float, mine.values()), other):
                        self.assertAlmostEqual(a, b, delta=1e-4 * (1 + abs(b)))

    def test_what_xppaut_would_get_wrong_is_not_exported(self):
        for model, cause in (("fractional", "fractional"),
                             (self.write_model("state x = 1\nx' = besseli(0, x)"), "besseli")):
            self.assertIn(cause, self.run_cli("convert", model, "-o f.ode", status=2).stderr)
            self.assertFalse((self.folder / "f.ode").exists())


if __name__ == "__main__":
    unittest.main()
