"""Editing the equations, and opening XPPAUT's files."""
import unittest

from driver import wait_for, xdotool
from window_test import WindowTest


class Editor(WindowTest):
    def test_a_term_is_added_and_the_model_is_kept(self):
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
        app.press("^Add Parameter “hunt”$")
        app.find("^hunt", "slider")
        app.expect("settles? at x.=.0.75")
        app.press("^Save Model$")
        wait_for(lambda: list(self.folder.glob("**/refugia/models/*.model")), "the saved model")
        app.find("Saved among the models")
        app.choose("Model", 0)
        app.expect("settle at x.=.0.0657")
        app.choose("Model", 9)
        app.expect("settles? at x.=.0.75")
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
