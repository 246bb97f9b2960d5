"""The sliders, the plots and the pages, used with the pointer and the keyboard."""
import re
import unittest
from pathlib import Path

import pyatspi
from driver import wait_for, walk, xdotool
from window_test import WindowTest

M = "^Exact value of m,"
TAU2 = "^Exact value of τ₂"

PAPERS = ["refuge", "gestation", "allee", "fear", "fractional"]


class Window(WindowTest):
    def plot(self, app, name):
        return app.find(f"^{name}$", "image")

    def wait_for_description(self, plot, pattern):
        def search():
            plot.clearCache()
            return re.search(pattern, plot.description)
        return wait_for(search, f"“{pattern}” in “{plot.name}”")

    def wait_for_value(self, app, entry, low, high):
        wait_for(lambda: low <= float(app.text(entry)) <= high, f"{entry} in [{low}, {high}]")

    def test_every_model_follows_its_sliders(self):
        app = self.launch()
        for position, (slider, share, before, after) in enumerate((
                ("τ₂,", 0.7, "settle at x = 0.0657", "cycle with period 4"),
                ("τ,", 0.4, "settle at x = 0.0964", "cycle with period 2"),
                ("τ,", 0.6, "settle at x = 0.668", "All populations die out"),
                ("τ,", 0.25, "x = 7.62", "prey population dies out"),
                ("κ,", 0.3, "settle at x = 0.0493", r"settle at x = 0\.(0[6-9]|1)"))):
            app.choose_model(PAPERS[position])
            app.expect(before.replace(" = ", ".=."))
            self.assertEqual(app.has("^Threshold R₀$", "image"), position != 3)
            series = self.plot(app, "Time series")
            first = app.pixels(series)
            scale = app.find("^" + slider, "slider")
            # The plots follow before the button is released.
            app.drag(app.place(scale, 0.03), app.place(scale, share), release=False)
            app.expect(after.replace(" = ", ".=."))
            wait_for(lambda: app.pixels(series) != first, "a new picture")
            xdotool("mouseup", 1)
            app.press("^Undo$")
            app.expect(before.replace(" = ", ".=."))
        self.assertEqual(app.quit(), 0)

    def test_memory_comes_and_goes(self):
        app = self.launch()
        for keys, delay, added in ((["Down"], "1.36", True), (["Home"], "0.266", False)):
            app.open_menu("^Add memory, noise or space$", "^With Memory$")
            app.keys(*keys, "Return")
            app.expect(f"cycles begin at .*{delay}, not 0.266" if added
                       else f"critical delay.{delay}")
            self.assertEqual(app.has("^β,", "slider"), added)
        app.keys("alt+6")  # there are five pages
        self.assertTrue(app.has("^Phase portrait$", "image"))
        app.choose_model("hastings", "Down")
        app.find("^b₁,", "slider")

    def test_cycles_fill_in(self):
        app = self.launch(str(Path(__file__).parent.parent / "data/models/holling4.model"))
        self.wait_for_description(self.plot(app, "Phase portrait"), "unstable cycle")
        app.expect("An unstable cycle separates rest from an oscillation")
        app.keys("alt+2")
        app.expect("^Multipliers$")
        app.keys("alt+3")
        sweep = self.plot(app, "Bifurcation diagram")
        self.wait_for_description(sweep, "fold of cycles, 1.919")
        app.choose("Vertical axis", 2)
        self.wait_for_description(sweep, "period, from.*fold of cycles")

    def test_entries_marks_and_history(self):
        app = self.launch()
        app.enter(M, "0,3")
        wait_for(lambda: app.text(M) == "0.3", "the value to be taken")
        for text, reason in (("1", "0 ≤ m < 1"), ("many", "not a number")):
            app.enter(M, text)
            app.find(reason)
        app.enter(TAU2, "5e-12")
        self.assertEqual(app.text(M), "0.3")
        app.enter(TAU2, "20")
        app.expect("= 20 exceeds".replace(" ", "."))
        app.press("^Reset m,")
        app.press("^Go to τ₂ = 0.2661439")
        app.expect("cannot tell")
        self.assertTrue(app.text(TAU2).startswith("0.26614392"))
        app.keys("ctrl+z", "ctrl+z", "ctrl+z")
        self.wait_for_value(app, TAU2, 5e-12, 5e-12)
        app.keys("ctrl+shift+z")
        self.wait_for_value(app, TAU2, 20, 20)

    def test_special_cases(self):
        app = self.launch("fractional")
        app.expect("solution jumps")
        app.pick("^Special case: Derivative", "^Ordinary$")
        app.expect("cycle with period")
        self.assertEqual([app.text(f"^Exact value of {name},") for name in "αβ"], ["1", "1"])

    def test_plots_under_the_pointer(self):
        app = self.launch()
        phase = self.plot(app, "Phase portrait")
        self.wait_for_description(phase, "prey x, from")
        app.click(phase, 0.6, 0.6)
        app.expect("^Start 2 of 2$")
        first = float(app.text(r"^Exact value of x\(0\)"))
        app.drag(app.place(phase, 0.6, 0.6), app.place(phase, 0.4, 0.6))
        self.wait_for_value(app, r"^Exact value of x\(0\)", first / 3, first * 0.7)
        app.keys("Delete")
        app.expect("^Start 1 of 1$")

        series = self.plot(app, "Time series")
        app.click(series, button=4)
        self.wait_for_description(series, r"time t, from 1\d")
        app.expect(r"^t = .* x = .* y = ")
        app.drag(app.place(series, 0.7), app.place(series, 0.5))
        self.wait_for_description(series, r"time t, from [4-6]\d")
        app.keys("Home")
        self.wait_for_description(series, "time t, from 0 to 200")
        app.press("^Logarithmic axis")
        self.wait_for_description(series, r"population, from 0\.000\d+ to")

        threshold = self.plot(app, "Threshold R₀")
        self.wait_for_description(threshold, r"m\* = 0.9563")
        app.click(threshold, 0.55)
        self.wait_for_value(app, M, 0.4, 0.6)
        app.drag(app.place(threshold, 0.55), app.place(threshold, 0.99))
        app.expect("predator population dies out")
        app.press("^Enlarge: Threshold")
        wait_for(lambda: app.place(threshold, 1)[0] - app.place(threshold, 0)[0] > 1200, "room")

    def test_pages(self):
        app = self.launch()
        app.choose("Scenario", 3)
        app.expect("^4.24$")
        app.expect("^0.26614$")
        app.keys("alt+2")
        app.expect("^τ2 = 0.2661439$")
        app.pick("^Copy the tables", "LaTeX")
        app.find("Tables copied")
        self.assertIn(b"0.06573501, 0.3024944", app.clipboard())

        app.choose("Scenario", 6)
        sweep = self.plot(app, "Bifurcation diagram")
        self.wait_for_description(sweep, "stable cycle.*Hopf, 0.5751.*transcritical, 0.9563")
        app.click(sweep, 0.8)
        app.expect("settle at")
        app.keys("alt+4")
        chart = self.plot(app, "Stability chart")
        self.wait_for_description(chart, "unstable coexistence")
        app.click(chart, 0.3, 0.5)
        self.wait_for_value(app, M, 0.15, 0.3)
        self.wait_for_value(app, TAU2, 2, 4)
        app.keys("alt+5")
        app.choose_model("fear")
        self.wait_for_description(self.plot(app, "Basins of attraction"), r"\(0, 1\).*\(7.62, 3.15")

    def test_a_click_goes_to_a_special_point(self):
        self.shell("refugia-cli save bazykin --view chart --xmin 0.4 --xmax 0.5 --ymin 0.1"
                   " --ymax 0.24 --no-legend -o near.refugia")
        app = self.launch("near.refugia")
        chart = self.plot(app, "Stability chart")
        self.wait_for_description(chart, r"BT \(0.454, 0.175\)")

        def points_at_square():
            """Only the point's mark is so many dark pixels wide and high."""
            left, top = app.place(chart, 0, 0)
            right, bottom = app.place(chart, 1, 1)
            width = right - left
            pixels = app.pixels(chart)
            dark = bytes(red < 60 for red in pixels[::len(pixels) // width // (bottom - top)])
            if square := re.search(b"(?s)\x01{5}(.{%d}\x01{5}){4}" % (width - 5), dark):
                row, column = divmod(square.start(), width)
                xdotool("mousemove", left + column - 1, top + row, "sleep", 0.1)
            return square and app.has("Bogdanov–Takens$", "label")
        wait_for(points_at_square, "the mark")
        xdotool("click", 1)
        self.wait_for_value(app, "^Exact value of a,", 0.453624, 0.453625)
        self.wait_for_value(app, "^Exact value of d,", 0.175127, 0.175128)
        app.open_menu("^Menu: Stability chart$", "^Save Curves")
        app.keys("Up", "Return")
        self.assertIn(",bogdanov-takens,0.4536243",
                      app.save_as("^Save Data$", "curves.csv").read_text())

    def test_a_slow_survey_shows_what_it_has(self):
        """Each run of this chaotic ring takes its whole budget, and is costly."""
        ring = "".join(f"state x{i} = {1 + i / 50}\nx{i}' = (x{(i + 1) % 12} - x{(i - 2) % 12})"
                       f" * x{(i - 1) % 12} - x{i} + 8 + 0.01 sin(x{i})\n" for i in range(12))
        (self.folder / "ring.model").write_text("refugia model 1\nduration 5\n" + ring)
        self.shell("refugia-cli save ring.model --view basins -o ring.refugia")
        app = self.launch("ring.refugia", ready="Computing… [0-9]+%")
        self.wait_for_description(self.plot(app, "Basins of attraction"), "irregular")
        app.expect("Computing… [0-9]+%")
        self.assertEqual(app.quit(), 0)

    def test_a_forced_model_has_a_diagram(self):
        app = self.launch(Path(__file__).parent.parent / "data" / "models" / "measles.model")
        app.expect("repeat every 2 time units.* spans 2 periods")
        app.keys("alt+3")
        self.wait_for_description(self.plot(app, "Bifurcation diagram"), "once a period")
        self.assertFalse(app.has("^(Stability chart|Chart of outcomes)$", "image"))
        app.keys("alt+2")
        app.choose_model("pest")
        app.expect("^Pulsed pest control$")
        self.assertTrue(app.find("^Stability$", "page tab").getState().contains(
            pyatspi.STATE_SELECTED))

    def test_a_section_opens_beside_the_portrait(self):
        self.shell("refugia-cli save seasons --scenario unlocked -o a.refugia")
        app = self.launch("a.refugia")
        app.find("^Poincaré section$", "image")
        app.press("^Close: Poincaré section$")
        app.find("^Time series$", "image")

    def test_noise_has_a_page_and_a_seed(self):
        self.shell("refugia-cli save lotka --with noise --runs 40 --view ensemble -o a.refugia")
        app = self.launch("a.refugia", ready="No population dies out|has died out")
        app.expect("40 runs of seed 1")
        app.press("Draw another seed")
        app.expect("40 runs of seed 2")
        app.enter("^Runs$", "24")
        app.expect("24 runs of seed 2")

    def test_leaving_in_mid_run(self):
        self.shell("refugia-cli save refuge --set tau2=0.2661 --until 1e9 --view basins"
                   " -o long.refugia")
        app = self.launch("long.refugia")
        app.focus("long.refugia")
        app.choose_model("fear")
        app.expect("7.62")
        app.keys("ctrl+z")
        self.assertEqual(app.quit(), 0)

    def test_every_control_has_a_name(self):
        app = self.launch()
        app.keys("ctrl+e")
        app.find("^Preview of the figure$")
        controls = [node for node in walk(app.root)
                    if node.getRoleName() in ("push button", "slider", "text", "combo box",
                                              "check box")]
        self.assertGreater(len(controls), 100)
        self.assertEqual([(node.getRoleName(), node.parent.name) for node in controls
                          if re.match("(Gtk|Adw|Rf)[A-Z]|$", node.name)], [])


if __name__ == "__main__":
    unittest.main()
