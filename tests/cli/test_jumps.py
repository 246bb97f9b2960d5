"""Harvests and releases from the command line, and against XPPAUT."""
import math
import unittest

from support import CliTest
from xppaut_examples import disagreement

LOGISTIC = "x' = r x (1 - x/K)\nr = 1\nK = 10\nx(0) = 1\n"


class Jumps(CliTest):
    def write(self, text, name="own.txt"):
        (self.folder / name).write_text(text + "\n", encoding="utf-8")
        return name

    def test_a_sweep_doubts_a_symmetric_cycle(self):
        """Strong competitors coexist only from equal starts."""
        name = self.write("x' = x (1 - x - a y)\ny' = y (1 - y - a x)\na = 2\n"
                          "every 1: x = 0.8 x, y = 0.8 y\nx(0) = 0.3, y(0) = 0.3")
        for start, doubted in (0.3, True), (0.4, False):
            notes = self.run_cli("sweep", name, f"--vary a=1.5:2:2 --set y={start}").stderr
            self.assertEqual("may be unstable: 2 of 2" in notes, doubted)

    def test_a_threshold_in_the_data_of_a_portrait(self):
        name = self.write("x' = x (1 - y)\ny' = y (x - 1)\nx(0) = 0.5, y(0) = 1\n"
                          "when x > 1.2: x = 0.5 x")
        self.run_cli("plot", name, "--view phase -o a.csv")
        rows = [line.split(",") for line in (self.folder / "a.csv").read_text().splitlines()]
        column = rows[0].index("x")
        places = [float(row[column]) for row in rows if row[0].startswith("threshold-")]
        self.assertAlmostEqual(min(places), 1.2, 5)
        self.assertAlmostEqual(max(places), 1.2, 5)

    def test_a_harvest_among_plain_equations(self):
        name = self.write(LOGISTIC + "every T from 0: x = (1 - p) x")
        rows = self.rows("simulate", name, "--set T=0.7 --set p=0.3 --until 70 --samples 101")
        self.assertAlmostEqual(float(rows[0]["x"]), 0.7, 12)
        low = 10 * (0.7 * math.exp(0.7) - 1) / math.expm1(0.7)
        for row in rows[-9:]:
            self.assertAlmostEqual(float(row["x"]), low, 6)
        for point in self.json("sweep", name, "--set T=0.7 --vary p=0.3:0.6:2")["points"]:
            survives = point["value"] == 0.3
            self.assertEqual(point["outcome"], "cycle" if survives else "rest")
            self.assertAlmostEqual(point["min"][0], low * survives, 4)
            self.assertAlmostEqual(point["max"][0], low * survives / 0.7, 4)
        for period, cause in (("0", "must be positive"), ("1e-9", "ten million")):
            result = self.run_cli("simulate", name, f"--set p=0.3 --set T={period}", status=2)
            self.assertIn(cause, result.stderr)

    def test_what_the_rates_alone_cannot_say(self):
        name = self.write(LOGISTIC + "when x > 5: x = x/2")
        result = self.json("analyze", name)
        self.assertEqual([point["stable"] for point in result["equilibria"]], [False, True])
        self.assertIsNone(result["r0"])
        self.assertIn("jumps", self.run_cli("cycles", name, "--vary r=1:2:3", status=2).stderr)
        self.assertIn("holds at the start", self.run_cli("simulate", name, "--set x=6").stderr)

    def test_a_bouncing_ball_stops(self):
        name = self.write("y' = v\nv' = -2\nwhen y < 0: v = -e v\ny(0) = 1\nv(0) = 0\ne = 0.5")
        self.assertIn("t = 3: the events pile up", self.run_cli("simulate", name, status=1).stderr)

    def test_the_pest_dies_out_below_the_critical_period(self):
        critical = (1.5 / 0.6 + math.log(2)) / 2
        below, above = self.json("sweep pest", f"--vary T={critical - 0.01}:{critical + 0.01}:2")[
            "points"]
        self.assertEqual((below["outcome"], below["max"][0]), ("cycle", 0))
        self.assertAlmostEqual(below["max"][1], 1.5 / -math.expm1(-0.6 * below["value"]), 4)
        self.assertEqual(above["outcome"], "cycle")
        self.assertGreater(above["min"][0], 1e-3)

    def test_latex_reads_back(self):
        name = self.write(LOGISTIC + "y' = -y\ny(0) = 1\nevery 2/r from 1: x = x/2, y = y + x\n"
                          "every 3: y = 2 y\nwhen x > K/2 and y >= 0.1: x = x - y(t - 1)/10")
        self.write(self.run_cli("models", name, "--latex").stdout, "back.tex")
        self.assertEqual(self.rows("simulate back.tex"), self.rows("simulate", name))

    def test_events_are_read_as_xppaut_reads_them(self):
        for text in ("x'=1+y\ny'=-y\nglobal 1 {x - .9} {x=x/4;y=y+x}",
                     "x'=-x\ny'=x\nsum2=x+y\ninit x=1\nglobal -1 x-.4 {x=sum2;y=x-y}"):
            self.assertLess(disagreement(self.folder / self.write(text, "own.ode"), 4, 8000), 2e-3)
        name = self.write("x'=a\npar a=1\nglobal 1 x-1 {a=-2*a}", "own.ode")
        self.assertAlmostEqual(float(self.rows("simulate", name, "--until 3")[-1]["x"]), -3)

    def test_xppaut_runs_the_jumps_that_are_written(self):
        name = self.write("x' = x (1 - y)\ny' = -y\nx(0) = 1\ny(0) = 0.5\n"
                          "every 0.4 from 0: x = x/2 + y, y = x/3\nevery 1.2: x = 1.5 x\n"
                          "when x > 1.1 and y < 2: y = y + 0.1")
        self.run_cli("convert", name, "--until 4 -o out.ode")
        self.tool("xppaut", "out.ode", "-silent")
        theirs = (self.folder / "output.dat").read_text().splitlines()[100::100]
        ours = self.rows("simulate", name, "--until 4 --samples 21")[1:]
        for mine, other in zip(ours, theirs, strict=True):
            for a, b in zip(mine.values(), other.split()):
                self.assertAlmostEqual(float(a), float(b), delta=1e-4)
        self.assertIn("every 0.4 from 0: ", self.run_cli("convert out.ode").stdout)
        back = self.rows("simulate out.ode --until 4 --samples 21")[1:]
        for mine, other in zip(ours, back, strict=True):
            self.assertAlmostEqual(float(mine["x"]), float(other["x"]), 6)


if __name__ == "__main__":
    unittest.main()
