"""Exports and studies, through the real dialogs."""
import json
import unittest

from driver import wait_for
from window_test import WindowTest

TAU2 = "^Exact value of τ₂"


class Files(WindowTest):
    def open_export(self, app):
        app.focus("Refugia$")
        app.keys("ctrl+e")
        app.focus("^Export Figure$")

    def test_panels(self):
        app = self.launch()
        app.pick("^Menu: Phase portrait$", "^Add to Figure$")
        app.find(r"Added as panel \(a\)")
        app.enter(TAU2, "3")
        self.open_export(app)
        app.keys("alt+p", "alt+v")
        app.enter("^Values for the panels$", "0.05, 4.3")
        app.click(app.find(r"^\(b\) Phase portrait$", "label"))
        app.keys("ctrl+d")
        app.enter("^Value in the panel$", "1")
        app.click(app.find(r"^\(c\) Phase portrait$", "label"))
        app.keys("alt+Up", "Delete", "ctrl+z", "alt+m")
        app.find("Command copied")
        self.assertEqual(app.clipboard().decode(), "refugia-cli plot refuge " + "".join(
            f"--view phase --panel-set tau2={tau} " for tau in (0.05, 1, 4.3))
            + "--columns 2 -o refuge-figure.png")

    def test_export(self):
        app = self.launch(ADW_DEBUG_COLOR_SCHEME="prefer-dark")
        app.enter(TAU2, "0.05")
        app.press("^Pin the curves")
        app.enter(TAU2, "4.3")
        self.open_export(app)
        app.choose("Journal", 2)
        app.expect(r"^183 × \d+ mm, 3242 × ")
        app.enter("^Resolution", "5")
        app.expect("cannot be 5")
        app.enter("^Resolution", "200")
        app.keys("alt+p")
        app.pick("^Add( a panel)?$", "^Phase portrait$")
        app.expect(r"^\(b\) Phase portrait$")
        app.find("^Title$", "text").queryEditableText().setTextContents("<b> & 'x' $\\tau$")
        app.press("Copy Command")
        app.find("Command copied")
        command = app.clipboard().decode()
        app.press("Copy Caption")
        app.find("Caption copied")
        self.assertIn("τ₂ = 4.3", app.clipboard().decode())
        app.press("Copy Image")
        app.find("Image copied")
        copied = app.clipboard("image/png")
        app.press("Save…")
        figure = app.save_as("^Save Figure$", "figure.png")
        app.find("Saved “figure.png”")
        self.assertEqual(self.shell("identify -format '%w %[fx:p{0,0}]' figure.png"), "1441 1")
        self.assertEqual(figure.read_bytes(), copied)
        self.shell(command)
        self.assertEqual(figure.read_bytes(), (self.folder / "refuge-figure.png").read_bytes())

        self.open_export(app)
        app.expect("1441 × ")
        app.keys("alt+g")
        app.choose("Format", 1)
        app.press("Save Data")
        data = app.save_as("^Save Data$", "data.csv")
        self.assertTrue(data.read_text().startswith("curve,t,x,y\nstart-1,0,0.3,0.2\n"))
        app.focus("^Export Figure$")
        app.press("Save…")
        app.save_as("^Save Figure$", "figure.svg")
        self.shell("rsvg-convert figure.svg -o check.png")
        app.kill()

        self.shell("rm -r state")
        app = self.launch("figure.svg")
        app.expect("cycle with period 49.2")

    def test_remarks_on_a_foreign_file(self):
        (self.folder / "lag.ode").write_text("x'=-delay(x,1)\nx(0)=1\n<b> & more\n")
        app = self.launch("lag.ode")
        app.expect("“<b> & more” is passed over")
        app.expect("XPPAUT would ignore its delays")

    def test_studies(self):
        app = self.launch()
        app.enter(TAU2, "4.3")
        app.keys("ctrl+s")
        study = app.save_as("^Save Study$", "class.refugia")
        self.assertEqual(json.loads(study.read_text())["values"]["tau2"], 4.3)
        app.find("Study saved")
        app.focus("^class.refugia")
        app.enter(TAU2, "1.25")
        state = self.folder / "state" / "refugia" / "last-state.ini"
        wait_for(lambda: any('"tau2": 1.25' in draft.read_text()
                             for draft in state.parent.glob("drafts/*.ini")), "the draft")
        app.kill()

        app = self.launch()
        self.assertEqual(app.text(TAU2), "1.25")
        (self.folder / "cut.refugia").write_text(study.read_text()[:900])
        self.shell("refugia cut.refugia")
        app.expect("cut.refugia: The study ends too early")
        app.press("_?Close Close")
        self.assertEqual(app.text(TAU2), "1.25")

        app.focus("^• class.refugia")
        app.keys("ctrl+s", "ctrl+q")
        self.assertEqual(app.process.wait(60), 0)
        self.assertEqual(json.loads(study.read_text())["values"]["tau2"], 1.25)

        state.write_text("[State]\nstudy={")
        app = self.launch()
        app.expect("has been kept as")
        self.assertEqual(state.with_suffix(".ini.unreadable").read_text(), "[State]\nstudy={")


if __name__ == "__main__":
    unittest.main()
