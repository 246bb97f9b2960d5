"""The sliders' marks, Play, the size of text, and the layout with the editor open."""
import re
import unittest
from pathlib import Path

import pyatspi
from driver import wait_for
from window_test import WindowTest

K = "^Exact value of K,"


def extents(node):
    return node.queryComponent().getExtents(pyatspi.WINDOW_COORDS)


class Lecture(WindowTest):
    def test_marks_and_sweep(self):
        app = self.launch("rosenzweig")
        self.assertIn("Supercritical Hopf", app.find("^Go to K = 3$").description)
        self.assertFalse(app.has("^Scenario$", "combo box"))
        app.enter("^Exact value of a,", "2")
        app.press("^Go to K = 1.5$")
        wait_for(lambda: app.text(K) == "1.5", "the Hopf point")
        self.assertFalse(app.has("^Go to K = 3$"))
        # It is found beforehand, as a search can outlast the sweep.
        value = app.find(K, "text").queryText()
        app.open_menu("^What to play$", "^Sweep a Slider$")
        app.keys("Down", "Return")
        wait_for(lambda: float(value.getText(0, value.characterCount)) > 1.7, "the sweep")
        app.keys("F5")
        app.find("^Sweep K$")
        self.assertLess(float(app.text(K)), 6)
        app.press("^Undo$")
        wait_for(lambda: app.text(K) == "1.5", "the value before the sweep")
        self.assertEqual(app.quit(), 0)

    def test_turing_threshold(self):
        (self.folder / "own.txt").write_text(
            "u' = 2 - 5 u + u^2 v\nv' = 4 u - u^2 v\nu(0) = 2\nv(0) = 2\nd = 2\n"
            "diffusion u = 1\ndiffusion v = d\n", encoding="utf-8")
        app = self.launch("own.txt")
        app.expect("well-mixed model")
        self.assertIn("Turing threshold", app.find("^Go to d = 4$").description)
        app.keys("alt+5")
        app.expect("would have to diffuse 4 times as fast")

    def test_the_tours_own_model(self):
        tour = (Path(__file__).parents[2] / "docs" / "tour.md").read_text(encoding="utf-8")
        app = self.launch()
        app.keys("ctrl+n")
        app.find("^Text of the model$")
        app.paste("\n".join(re.findall(r"(?m)^    (.+)$", tour)))
        app.expect("^no value yet$")
        self.assertIn("Hopf", app.find("^Go to K = 3$").description)
        self.assertIn("Transcritical", app.find("^Go to K = 1$").description)

    def test_a_pattern_is_steered(self):
        (self.folder / "own.txt").write_text(
            "u' = u (K - u)\nK = 1\nu(0) = 1\ndiffusion u = 1\ndomain 10 cells 15\nduration 400\n",
            encoding="utf-8")
        app = self.launch("own.txt")
        app.keys("alt+4")
        plot = app.find("^Pattern$", "image")

        def shows(pattern):
            wait_for(lambda: plot.clearCache() or re.search(pattern, plot.description), pattern)
        shows(r"t = [1-9]")
        app.click(plot, 0.5, 0.3)
        app.keys("r", "space")
        app.find("^Let the pattern go on$")
        app.click(plot, 0.5, 0.3)
        shows(r"Below: u, from \S+ to (1\.[6-9]|2)")
        app.enter("^Exact value of K", "3")
        app.press("^Let the pattern go on$")
        shows(r"In colour: u, from \S+ to 3")
        self.assertEqual(app.quit(), 0)

    def test_play_and_sizes(self):
        app = self.launch()
        series = app.find("^Time series$", "image")
        portrait = app.find("^Phase portrait$", "image")
        app.find("^Play", "push button")
        app.keys("F5")
        app.find("^Pause$")
        for plot in series, portrait:
            first = app.pixels(plot)
            wait_for(lambda: app.pixels(plot) != first, "the point to move")
        width = extents(series).width
        app.keys("ctrl+m")
        wait_for(lambda: extents(series).width < width, "the plots to stand in a row")
        self.assertGreater(min(extents(series).width, extents(series).height), 250)
        title = app.find("^Time series$", "label")
        width = extents(title).width
        app.keys("ctrl+m", "ctrl+plus", "ctrl+plus")
        wait_for(lambda: extents(title).width > 1.15 * width, "larger text")
        app.keys("ctrl+0")
        wait_for(lambda: extents(title).width == width, "the normal size")
        self.assertEqual(app.quit(), 0)


if __name__ == "__main__":
    unittest.main()
