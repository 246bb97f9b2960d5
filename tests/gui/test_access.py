"""The help, the preferences, the languages, and use without a pointer or a wide screen."""
import re
import unittest

import pyatspi
from driver import wait_for, walk, window_named, xdotool
from window_test import WindowTest


class Access(WindowTest):
    def locale(self, name):
        self.shell(f"localedef -i {name} -f UTF-8 ./{name}.UTF-8")
        return {"LOCPATH": str(self.folder), "LC_ALL": f"{name}.UTF-8"}

    def width(self, title):
        return int(re.search(r"WIDTH=(\d+)",
                             xdotool("getwindowgeometry", "--shell", window_named(title)))[1])

    def assert_fits(self, app, title):
        """GTK widens a window again at once if its contents need more."""
        for width in 1050, 900:
            xdotool("windowsize", window_named(title), width, 700, "sleep", 1)
        self.assertEqual(self.width(title), 900)
        frame = next(node for node in app.root if re.search(title, node.name))
        self.assertLessEqual(frame.queryComponent().getExtents(pyatspi.WINDOW_COORDS).width, 900)

    def test_help(self):
        """Broken markup on any page is a warning, which ends the application."""
        app = self.launch("fear")
        app.keys("F1")
        app.focus("^Help$")
        app.expect("^Find the delay at which cycles begin$")
        app.click(app.find("^A first tour$", "list item"))
        app.keys(*["Down"] * 19)
        app.expect("^Data flows one way")
        app.keys("Home", "Down")  # the exercises, which have scrolled out of sight
        app.click(app.find("^Open the study on the delay", "label"), 0.15)
        wait_for(lambda: app.has("^Exact value of τ, gestation"), "the exercise's model")
        self.assertEqual(app.quit(), 0)

    def test_about_and_shortcuts(self):
        app = self.launch()
        app.keys("ctrl+question")
        app.expect("^Move the marker or the start$")
        app.focus("^Keyboard shortcuts$")
        app.keys("Escape")
        app.focus("Refugia$")
        app.pick("^Main menu$", "bout Refugia")
        papers = app.expect("(?s)doi:.*doi:")
        for part in "cmbn/7652", "mmc2023.03.668", "mmc2024.01.166", "jmcs/9357", "Iraqi J. Sci.":
            self.assertIn(part, papers)

    def test_preferences_are_kept(self):
        note = "^On its nullcline"
        app = self.launch(GSETTINGS_BACKEND="keyfile")
        app.expect(note)
        app.pick("^Main menu$", "Show Expla", "check menu item")
        xdotool("windowsize", "--sync", window_named("Refugia$"), 1100, 640, "sleep", 0.5)
        self.assertEqual(app.quit(), 0)
        app = self.launch(GSETTINGS_BACKEND="keyfile")
        self.assertEqual(self.width("Refugia$"), 1100)
        self.assertFalse(app.has(note))

    def test_keyboard_alone(self):
        app = self.launch()

        def tab_to(node):
            for _ in range(200):
                app.keys("Tab")
                node.clearCache()
                if node.getState().contains(pyatspi.STATE_FOCUSED):
                    return
            self.fail(f"Tab never reaches “{node.name}”")

        tab_to(app.find("^τ₂,", "slider"))
        app.keys("Page_Up", "Page_Up")
        wait_for(lambda: float(app.text("^Exact value of τ₂")) > 0.5, "a longer delay")
        app.expect("cycle with period")
        app.keys("F9")
        tab_to(app.find("^Phase portrait$", "image"))
        app.keys("Insert", "F9")
        app.expect("^Start 2 of 2$")
        tab_to(app.find("^Threshold R₀$", "image"))
        app.keys(*["shift+Right"] * 3)
        wait_for(lambda: float(app.text("^Exact value of m,")) > 0.1, "more refuge")

    def test_french(self):
        self.shell("refugia-cli save refuge --set m=0.25 -o expected.refugia")
        app = self.launch(ready="x.=.0,0657", **self.locale("fr_FR"))
        entry = "^Valeur exacte de m,"
        self.assertEqual(app.text(entry), "0,1")
        app.enter(entry, "0,25")
        app.keys("ctrl+s")
        saved = app.save_as("^Enregistrer", "saved.refugia")
        self.assertEqual(saved.read_bytes(), (self.folder / "expected.refugia").read_bytes())
        app.focus("Refugia$")
        self.assert_fits(app, "Refugia$")
        app.keys("F1")
        app.focus("^Aide$")
        page = app.find("0,2661.*Hopf", "label").parent
        self.assertEqual([node.name for node in walk(page) if "anglais" in node.name], [])

    def test_spanish_in_a_narrow_window(self):
        app = self.launch("hastings", ready="Lyapunov.*±", **self.locale("es_ES"))
        self.assert_fits(app, "Refugia$")
        app.keys("ctrl+e")
        app.focus("^Exportar")
        self.assert_fits(app, "^Exportar")

    def test_right_to_left(self):
        app = self.launch(GTK_DEBUG="invert-text-dir")
        threshold = app.find("^Threshold R₀$", "image")
        self.assertLess(app.place(threshold)[0], app.place(app.find("^m,", "slider"))[0])
        wait_for(lambda: threshold.clearCache() or threshold.description, "the plot")
        app.click(threshold, 0.85)
        wait_for(lambda: float(app.text("^Exact value of m,")) > 0.7, "m to grow to the right")


if __name__ == "__main__":
    unittest.main()
