"""Three dimensions, stacked axes and the transient, by pointer and by keys."""
import re
import unittest

from driver import wait_for, xdotool
from window_test import WindowTest


class Framing(WindowTest):
    def shows(self, plot, pattern):
        def search():
            plot.clearCache()
            return re.search(pattern, plot.description)
        return wait_for(search, pattern)

    def test_turning_and_strips(self):
        app = self.launch("hastings")
        portrait, series = app.find("^Phase portrait$", "image"), app.find("^Time series$", "image")
        app.press("^Three dimensions$")
        self.shows(portrait, "azimuth of −55° and an elevation of 22°")
        x, y = app.place(portrait)
        app.drag((x, y), (x + 50, y + 25))
        self.shows(portrait, "azimuth of −75° and an elevation of 32°")
        app.keys("Left", "Left", "Up")
        self.shows(portrait, "azimuth of −65° and an elevation of 27°")

        app.press("^Stacked axes$")
        strips = r"Up: (prey.*?)\. Below: (predator.*?)\. Below: (top.*?)\. "
        before = self.shows(series, strips).groups()
        xdotool("mousemove", *app.place(series, 0.5, 0.45), "sleep", 0.1, "click", 4)
        wait_for(lambda: self.shows(series, strips)[2] != before[1], "the middle strip to zoom")
        self.assertEqual(self.shows(series, strips).groups()[::2], before[::2])
        app.click(series, 0.5, 0.45)
        app.keys("Next", "Up")
        wait_for(lambda: self.shows(series, strips)[3] != before[2], "the lowest strip to pan")

    def test_the_exponent_zooms_with_the_diagram(self):
        self.shell("refugia-cli save rosenzweig --view sweep --show exponent -o own.refugia")
        app = self.launch("own.refugia")
        diagram = app.find("^Bifurcation diagram$", "image")
        axes = r"Across: (.*?)\. Up: (.*?)\. Below: λ1, from −"
        before = self.shows(diagram, axes)[1]
        xdotool("mousemove", *app.place(diagram, 0.2, 0.75))
        app.expect("λ1 = .*±.* (rest|cycle)$")
        xdotool("click", 4)
        wait_for(lambda: self.shows(diagram, axes)[1] != before, "the shared axis to zoom")

    def test_a_map_has_a_cobweb(self):
        app = self.launch("ricker")
        self.shows(app.find("^Cobweb$", "image"), "next generation")
        app.expect("The generations settle at")


if __name__ == "__main__":
    unittest.main()
