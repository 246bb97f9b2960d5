"""The command pattern, and patterns in figures and studies."""
import json
import math
import unittest

from support import CliTest

MIMURA_MURRAY = """u' = u ((35 + 16 u - u^2) / 9 - v)
v' = v (u - 1 - 0.4 v)
u(0) = 5
v(0) = 10
diffusion u = 1
diffusion v = 18
"""
SMALL = "interference --size 40,20 --cells 32,16 --until 20"


class Patterns(CliTest):
    def write_equations(self, text):
        (self.folder / "own.txt").write_text(text, encoding="utf-8")
        return "own.txt"

    def test_steady_pattern(self):
        result = self.run_cli("pattern --size 2.5", self.write_equations(MIMURA_MURRAY))
        self.assertEqual(result.stderr, "")
        lines = result.stdout.splitlines()
        self.assertEqual(lines[0], "position,u,v")
        low, high = sorted(float(line.split(",")[1]) for line in (lines[1], lines[-1]))
        self.assertAlmostEqual(low, 2.619466, delta=1e-4)
        self.assertAlmostEqual(high, 6.943874, delta=1e-4)

    def test_rectangle_and_seed(self):
        rows = self.rows("pattern", SMALL)
        self.assertEqual(list(rows[0]), ["position1", "position2", "x", "y"])
        self.assertEqual([(row["position1"], row["position2"]) for row in (rows[1], rows[-1])],
                         [("1.875", "0.625"), ("39.375", "19.375")])
        self.assertEqual(self.rows("pattern --seed 1 --threads 1", SMALL), rows)
        self.assertNotEqual(self.rows("pattern --seed 2", SMALL), rows)

    def test_the_start_is_the_same_on_any_grid(self):
        coarse, fine = (self.rows("pattern interference --size 100 --times 0 --cells", str(cells))
                        for cells in (50, 150))
        for first, second in zip(coarse, fine[1::3], strict=True):
            self.assertAlmostEqual(float(first["x"]), float(second["x"]), delta=1e-15)
        spread = math.sqrt(sum((float(row["x"]) - 0.1) ** 2 for row in fine) / 150)
        self.assertAlmostEqual(spread, 0.001, delta=1e-12)

    def test_pure_diffusion(self):
        """The start does not depend on the duration, so a mode's decay can be measured."""
        model = self.write_equations("u' = 0\nu(0) = 2\ndiffusion u = 0.5\n")
        slopes = []
        for until in "30", "40":
            rows = self.rows("pattern --size 10 --until", until, model)
            cells = [float(row["u"]) for row in rows]
            self.assertAlmostEqual(sum(cells) / len(cells), 2, delta=1e-13)
            slopes.append(cells[0] - cells[-1])
        self.assertAlmostEqual(math.log(slopes[0] / slopes[1]) / 10, 0.005 * math.pi ** 2, places=4)

    def test_snapshots(self):
        rows = self.rows("pattern --times 0,7.5,20", SMALL)
        self.assertEqual([row["t"] for row in rows[::512]], ["0", "7.5", "20"])
        self.run_cli("plot --view pattern --each t=5,10,20 --editable-text -o a.svg", SMALL)
        svg = (self.folder / "a.svg").read_text("utf-8")
        self.assertEqual(svg.count("<image"), 6)
        self.assertIn("> = 10<", svg)
        self.run_cli("plot --view pattern -o a.pdf", SMALL)
        self.assertEqual(self.tool("pdfimages", "-list", "a.pdf").count(" rgb "), 2)

    def test_the_picture_shows_the_field(self):
        """The invaders' patch is at the left and at the bottom, in the scale's top colour."""
        self.run_cli("plot interference --scenario invasion --size 100 --cells 100 --until 20 "
                     "--hide profile --z y --zmin 0 --zmax 0.001 --dpi 50 -o a.png")
        colours = self.tool("convert", "a.png", "-format",
                            "%[hex:p{w*0.2,h*0.6}] %[hex:p{w*0.7,h*0.6}]", "info:")
        self.assertEqual([colour[:6] for colour in colours.split()], ["FDE725", "440154"])

    def test_a_study_keeps_the_domain(self):
        options = "--invaders y --seed 5 --disturbance 0.1"
        self.run_cli("save -o a.refugia", SMALL, options)
        self.assertEqual(json.loads((self.folder / "a.refugia").read_text("utf-8"))["domain"],
                         {"size": "40,20", "cells": "32,16", "invaders": "y"})
        self.assertEqual(self.rows("pattern a.refugia"), self.rows("pattern", SMALL, options))

    def test_warning_and_failure(self):
        self.assertIn("too coarse for the fastest mode",
                      self.run_cli("pattern interference --size 400 --cells 50 --until 1").stderr)
        model = self.write_equations("u' = u^2\nu(0) = 1\ndiffusion u = 1\ndomain 10 cells 8\n")
        result = self.run_cli("pattern", model, status=1)
        self.assertIn("grows without bound", result.stderr)
        self.assertEqual(result.stdout, "")
        self.run_cli("plot --view pattern -o a.csv", model, status=1)

    def test_remarks_come_first_and_once(self):
        """Its steps shrink so far that the budget cannot last."""
        model = self.write_equations("u' = -1e6 v\nv' = 1e6 u\nu(0) = 1\nv(0) = -1\n"
                                     "diffusion u = 1e-9\n")
        lines = self.run_cli("pattern --size 1 --cells 8 --disturbance 0", model,
                             status=1).stderr.splitlines()
        self.assertIn("This may take long", lines[-2])
        self.assertRegex(lines[-1], "stopped at t = .* allows only steps of")
        text = self.run_cli("pattern interference --size 400 --cells 50 --times 0,1").stderr
        self.assertEqual(text.count("too coarse"), 1)

    def test_spikes_that_outgrow_the_grid(self):
        """Segel and Levin's plankton, with Greek names in the statements."""
        model = self.write_equations(
            "V' = V + 0.5 V^2 - V E\nE' = V E - E^2\ndiffusion V = \\mu_1\n"
            "diffusion E = 2\\mu_{2}\n\\mu_1 = 0.05, \\mu_2 = 0.5, V(0) = 2, E(0) = 2\n")
        result = self.run_cli("pattern --size 4,4 --cells 32 --until 1000", model, status=1)
        self.assertIn("V has become sharper than the grid", result.stderr)

    def test_a_state_called_position(self):
        model = self.write_equations("position' = 0\nposition(0) = 1\ndiffusion position = 1\n")
        self.assertEqual(list(self.rows("pattern --size 1", model)[0]), ["position_", "position"])

    def test_two_coefficients_on_a_line(self):
        model = self.write_equations("x' = y\ny' = -x\ndiffusion x = 1, y = 2\n")
        self.assertIn("a line of its own", self.run_cli("pattern", model, status=2).stderr)

    def test_turing_curves_are_listed(self):
        text = self.run_cli("turing interference --vary D=5:30 --vary m=1.1:1.2").stdout
        self.assertRegex(text, r"Turing curves\n(.*\n)+\s*1 +Turing ")
        self.assertIn("No Turing–Hopf point was found", text)

    def test_refusals(self):
        for options, reason in [("--size 0", "positive"), ("--size 1,2,3", "two for a rectangle"),
                                ("--size 1 --cells 8,8", "one number of cells"),
                                ("--cells 3", "from 4"), ("--cells 4000,4000", "at most 2097152"),
                                ("--seed -1", "whole number"), ("--invaders z", "z"),
                                ("--times 2,1", "increasing"), ("--disturbance 2", "0 to 1")]:
            self.assertIn(reason, self.run_cli("pattern interference", options, status=2).stderr)
        self.assertIn("diffusion", self.run_cli("pattern refuge", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
