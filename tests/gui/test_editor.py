"""Editing the equations, and opening XPPAUT's files."""
import unittest

from driver import xdotool
from window_test import WindowTest


class Editor(WindowTest):
    def test_a_term_is_added(self):
        app = self.launch("hutchinson")
        app.expect("settles? at x.=.1")
        app.click(app.find("^Edit equations$"))
        app.find("^Text of the model$")
        app.keys("ctrl+Home", *["Down"] * 4, "End")
        xdotool("type", "--", " - tua")
        app.find("Did you mean “tau”.*outdated")
        app.expect("settles? at x.=.1")
        app.keys(*["BackSpace"] * 3)
        xdotool("type", "--", "hunt x / 4")
        app.press("^Make “hunt” a Parameter$")
        app.find("^hunt", "slider")
        app.expect("settles? at x.=.0.75")

        app.keys("ctrl+n")
        app.expect("at x.=.2, y.=.1")
        app.paste(r"\frac{dN}{dt} = rN\left(1 - \frac{N}{K}\right), \quad r = 2, \quad N(0) = 3")
        app.expect("at N.=.1")
        app.expect("^no value yet$")
        app.enter("^Exact value of K", "4")
        app.expect("at N.=.4")
        self.assertFalse(app.has("^no value yet$"))
        app.act("win.copy-parameters")
        app.find("Parameters copied")
        self.assertRegex(app.clipboard().decode(), r"\$K\$.*4")

        app.keys("ctrl+n")
        app.expect("at x.=.2, y.=.1")
        app.paste("x' = rx (1 - x_tau)")
        app.press("^Write “r x”$")
        app.press(r"^Write “x\(t - tau\)”$")
        app.expect("at x.=.1")
        self.assertEqual(app.text("^Text of the model$"), "x' = r x (1 - x(t - tau))")
        self.assertEqual(app.quit(), 0)

    def test_an_ode_file_opens(self):
        (self.folder / "own.ode").write_text("par cap=3\nx'=x*(1-x/cap)\ninit x=1\n@ total=40\n")
        app = self.launch(self.folder / "own.ode")
        app.expect("at x.=.3")
        app.enter("^Exact value of cap", "5")
        app.expect("at x.=.5")
        self.assertEqual(app.quit(), 0)


if __name__ == "__main__":
    unittest.main()
