"""No work is lost: drafts, the user's own models, and windows."""
import json
import shutil
import unittest
from pathlib import Path

from driver import wait_for, xdotool
from window_test import WindowTest

DATA = Path(__file__).parent.parent / "data"
EDITOR = "^Text of the model$"
LOGISTIC = "N' = r N (1 - N/K)\nr = 1, K = 3"
NAME = 'Hares <b> & "lynx"/1'


class Documents(WindowTest):
    def wait_for_draft(self, text):
        wait_for(lambda: any(text in path.read_text() for path in
                             self.folder.glob("state/refugia/drafts/*.ini")), f"a draft of {text}")

    def wait_for_text(self, app, text):
        wait_for(lambda: app.text(EDITOR) == text, f"“{text}” in the editor")

    def models(self):
        return sorted(path.name for path in self.folder.glob("data/refugia/models/*.model"))

    def give_name(self, app, name):
        app.find("^Name$", "text").queryEditableText().setTextContents(name)
        app.answer("^_?(Save|Rename)( Save| Rename)?$")
        app.focus(" – Refugia$")

    def test_drafts_are_kept(self):
        app = self.launch("hutchinson")
        app.keys("ctrl+m")
        app.find(EDITOR)
        app.keys("ctrl+Home", *["Down"] * 4, "End")
        xdotool("type", "--", " - x / 4")
        app.expect("at x.=.0.75")
        app.keys("ctrl+n")
        app.expect("at x.=.2, y.=.1")
        broken = LOGISTIC + " + ("
        app.paste(broken)
        app.find("outdated")
        app.choose_model("prey refuge")
        app.expect("0.0657")
        app.choose_model("N draft")
        self.wait_for_text(app, broken)
        app.click(app.find(EDITOR), 0.9, 0.9)
        app.keys("ctrl+End")
        xdotool("type", "killed")
        self.wait_for_draft("(killed")
        app.kill()

        app = self.launch()
        self.wait_for_text(app, broken + "killed")
        app.find("outdated")
        app.keys("ctrl+shift+n")
        app.focus("^[^•]* – Refugia$")
        app.focus("^• .* – Refugia$")
        app.click(app.find(EDITOR), 0.9, 0.9)
        app.keys("ctrl+End", "q", "ctrl+q")
        self.assertEqual(app.process.wait(60), 0)

        app = self.launch()
        wait_for(lambda: app.root.clearCache() or app.root.childCount == 2, "both windows")
        app.focus("^[^•]* – Refugia$")
        app.keys("ctrl+w")
        wait_for(lambda: app.root.clearCache() or app.root.childCount == 1, "one window")
        app.focus("^• ")
        self.wait_for_text(app, broken + "killedq")
        app.act("win.discard")
        app.answer("Discard")
        app.focus("^Model of x, y – ")
        app.choose_model("copy draft")
        app.expect("at x.=.0.75")
        app.expect("^• Draft$")

    def test_own_models(self):
        app = self.launch()
        app.keys("ctrl+n")
        app.find(EDITOR)
        app.paste(LOGISTIC)
        app.enter("^Exact value of K", "7")
        app.press("^Save Model…$")
        self.give_name(app, NAME)
        app.focus(f"^{NAME} – ")
        self.assertEqual(self.models(), ["hares-b-lynx-1.model"])
        self.assertIn("parameter K = 7",
                      (self.folder / "data/refugia/models" / self.models()[0]).read_text())

        # A second model is typed over the first, whose title is left standing.
        app.click(app.find(EDITOR), 0.9, 0.9)
        app.keys("ctrl+Home", "Down", "ctrl+shift+End")
        app.paste("P' = 5 - P")
        app.expect("at P.=.5")
        app.press("^Save Model…$")
        self.assertEqual(app.text("^Name$"), NAME + " 2")
        self.give_name(app, "Inflow")
        app.act("win.duplicate-model")
        app.focus(r"^Inflow \(copy\) – ")
        app.act("win.rename-model")
        self.give_name(app, "Spare")
        app.focus("^Spare – ")
        self.assertEqual(self.models(), ["hares-b-lynx-1.model", "inflow.model", "spare.model"])
        app.act("win.delete-model")
        app.answer("Delete")
        wait_for(lambda: len(self.models()) == 2, "the model to go")
        self.assertEqual(app.quit(), 0)

        shutil.rmtree(self.folder / "state")
        app = self.launch()
        app.choose_model("hares")
        app.expect("at N.=.7")
        app.keys("ctrl+m")
        self.assertIn(LOGISTIC, app.text(EDITOR))

    def test_a_study_is_not_overwritten_by_another_model(self):
        self.shell("refugia-cli save hutchinson -o paper.refugia")
        paper = self.folder / "paper.refugia"
        before = paper.read_text()
        app = self.launch("paper.refugia")
        app.expect("^paper.refugia$")
        app.keys("ctrl+m")
        app.find(EDITOR)
        app.keys("ctrl+a")
        app.paste(LOGISTIC)
        app.expect("^• paper.refugia$")
        app.expect("at N.=.3")
        app.keys("ctrl+s")
        app.expect("holds other equations")
        app.answer("Cancel")
        app.focus("paper.refugia")
        app.choose_model("prey refuge")
        app.expect("0.0657")
        app.keys("ctrl+s")
        other = app.save_as("^Save Study$", "other.refugia")
        self.assertEqual(json.loads(other.read_text())["model"]["id"], "refuge")
        self.assertEqual(paper.read_text(), before)
        app.focus("^other.refugia")
        self.shell("refugia paper.refugia")
        app.focus("^paper.refugia")
        app.focus("^other.refugia")

    def test_the_first_release_and_a_disk_that_refuses(self):
        study = (DATA / "format-1.refugia").read_text()
        state = self.folder / "state" / "refugia"
        state.mkdir(parents=True)
        (state / "last-state.ini").write_text(
            "[State]\nstudy=" + study.replace("\\", "\\\\").replace("\n", "\\n"))
        (state / "drafts").write_text("A file stands where the folder belongs.")
        models = self.folder / "data" / "refugia" / "models"
        models.mkdir(parents=True)
        (models / "old.model").write_text("refugia model 1\nstate z = 1\nz' = 6 - z\n")
        app = self.launch()
        app.expect("could not be written: Not a directory")
        app.answer("_?Close Close")
        app.focus("^• ")
        app.choose_model("old")
        app.expect("at z.=.6")
        app.keys("ctrl+q")
        app.expect("will be lost")
        app.answer("Cancel")
        (state / "drafts").unlink()
        self.assertEqual(app.quit(), 0)
        self.wait_for_draft('"id": "%s"' % json.loads(study)["model"]["id"])


if __name__ == "__main__":
    unittest.main()
