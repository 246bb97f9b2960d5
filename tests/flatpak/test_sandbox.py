"""The installed bundle, used as a student would. tests/flatpak/run prepares it."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from driver import BUILD, wait_for
from sandbox import ID, SandboxedApp

TAU2 = "^Exact value of τ₂"
LINGUAS = Path(__file__).resolve().parents[2] / "po" / "LINGUAS"


class Sandbox(unittest.TestCase):
    def setUp(self):
        # Not under /tmp, which a sandbox replaces whatever its permissions.
        folder = tempfile.TemporaryDirectory(dir="/var/tmp")
        self.addCleanup(folder.cleanup)
        self.home = Path(folder.name)

    def run_inside(self, command, *arguments, options=(), **variables):
        return subprocess.run(["flatpak", "run", *options, f"--command={command}", ID, *arguments],
                              cwd=self.home, capture_output=True, encoding="utf-8",
                              env={**os.environ, "HOME": str(self.home), **variables})

    def launch(self, *arguments):
        app = SandboxedApp(self.home, *arguments)
        self.addCleanup(app.kill)
        app.focus("Refugia$")
        return app

    def screenshot(self, name):
        subprocess.run(["import", "-window", "root", BUILD / f"{name}.png"], check=True)

    def export(self, app, path):
        app.keys("ctrl+e")
        app.focus("^Export Figure$")
        app.press("Save…")
        app.answer_portal("^Save Figure$", path)
        figure = Path.home() / path  # where the portal's dialog opens by itself
        wait_for(lambda: figure.exists() and figure.stat().st_size, figure)
        wait_for(lambda: not app.has("^Export Figure$"), "the export dialog to close")

    def saved_files(self):
        return sorted(path.name for path in self.home.iterdir() if path.is_file())

    def test_command_line_in_both_installations(self):
        for installation in "teacher", "student":
            result = self.run_inside("refugia-cli", "analyze", "refuge",
                                     FLATPAK_USER_DIR=str(BUILD / installation))
            self.assertIn("0.2661439", result.stdout, result.stderr)

    def test_home_is_out_of_reach_until_granted(self):
        model = self.home / "mine.model"
        model.write_text(self.run_inside("refugia-cli", "convert", "fear").stdout)
        refused = self.run_inside("refugia-cli", "models", model)
        self.assertEqual(refused.returncode, 2)
        self.assertIn("No such file", refused.stderr)
        granted = self.run_inside("refugia-cli", "plot", model.name, "-o", "figure.pdf",
                                  options=[f"--filesystem={self.home}"])
        self.assertEqual(granted.returncode, 0, granted.stderr)
        self.assertEqual((self.home / "figure.pdf").read_bytes()[:5], b"%PDF-")

    def test_typefaces_for_journals(self):
        for font, embedded in ("Arial", "Arial|LiberationSans"), ("Times", "Times|LiberationSerif"):
            self.run_inside("refugia-cli", "plot", "fear", "--font", font, "-o", f"{font}.pdf",
                            "--title", r"$\tau_2 - x\prime$", options=[f"--filesystem={self.home}"])
            listed = subprocess.check_output(["pdffonts", self.home / f"{font}.pdf"], text=True)
            self.assertGreater(len(listed.splitlines()), 3)
            for line in listed.splitlines()[2:]:
                self.assertRegex(line, f"({embedded}).* yes yes ")

    def test_no_network(self):
        devices = self.run_inside("cat", "/proc/net/dev").stdout.splitlines()[2:]
        self.assertIn("lo", [line.split(":")[0].strip() for line in devices])
        inside = self.run_inside("readlink", "/proc/self/ns/net").stdout.strip()
        self.assertRegex(inside, "^net:")
        self.assertNotEqual(inside, os.readlink("/proc/self/ns/net"))

    def test_contents(self):
        installation = Path(os.environ["FLATPAK_USER_DIR"])
        files = installation / "app" / ID / "current" / "active" / "files"
        self.assertCountEqual(os.listdir(files / "bin"), ["refugia", "refugia-cli"])
        self.assertEqual([path for name in ("*gsl*", "*fftw*", "*.h", "*.a")
                          for path in files.rglob(name)], [])
        for name in (f"applications/{ID}.desktop", f"icons/hicolor/scalable/apps/{ID}.svg",
                     f"mime/packages/{ID}.xml"):
            self.assertTrue((installation / "exports" / "share" / name).is_file(), name)
        self.assertCountEqual(
            [path.parts[-3] for path in files.glob("share/locale/*/LC_MESSAGES/refugia.mo")],
            [word for line in LINGUAS.read_text().splitlines()
             for word in line.split("#")[0].split()])

    def test_slider_and_figure(self):
        app = self.launch()
        app.expect("settle at x.=.0.0657")
        scale = app.find("^τ₂,", "slider")
        app.drag(app.place(scale, 0.03), app.place(scale, 0.7))
        app.expect("cycle with period 4")
        self.screenshot("window")
        figure = self.home / "figure.png"
        self.export(app, figure)
        kind, colours = subprocess.check_output(["identify", "-format", "%m %k", figure]).split()
        self.assertEqual(kind, b"PNG")
        self.assertGreater(int(colours), 100)
        self.assertEqual(app.quit(), 0)

        # As a file manager opens it. The figure carries its study; the last state must not help.
        next(self.home.glob(f".var/app/{ID}/.local/state/refugia/last-state.ini")).unlink()
        self.launch("@@", figure, "@@").expect("cycle with period 4")

    def test_study_is_saved_and_saved_over(self):
        study = self.home / "class.refugia"

        def holds(value):
            wait_for(lambda: study.exists() and study.stat().st_size
                     and json.loads(study.read_text())["values"]["tau2"] == value,
                     f"τ₂ = {value} in the study")

        app = self.launch()
        app.enter(TAU2, "4.3")
        app.keys("ctrl+s")
        app.answer_portal("^Save Study$", study)
        holds(4.3)
        app.focus("^class.refugia")
        app.enter(TAU2, "1.25")
        app.keys("ctrl+s")
        holds(1.25)
        self.assertEqual(app.quit(), 0)

        app = self.launch()
        self.assertEqual(app.text(TAU2), "1.25")
        app.enter(TAU2, "2.5")
        app.keys("ctrl+s")
        holds(2.5)
        self.assertEqual([path.name for path in self.home.glob("*class*")], [study.name])

    def test_names_without_an_extension(self):
        """The portal lends only the name that was typed, so nothing may be added to it."""
        app = self.launch()
        app.enter(TAU2, "4.3")
        app.keys("ctrl+s")
        app.answer_portal("^Save Study$", self.home / "lesson")
        app.focus("^lesson .*Refugia$")
        self.assertEqual(json.loads((self.home / "lesson").read_text())["values"]["tau2"], 4.3)
        self.export(app, self.home / "figure")
        self.assertEqual((self.home / "figure").read_bytes()[:4], b"\x89PNG")
        self.assertEqual(self.saved_files(), ["figure", "lesson"])

    def test_second_dialog_opens_in_a_real_folder(self):
        """The first file's folder, as the sandbox sees it, is one that takes no other file."""
        app = self.launch()
        app.keys("ctrl+s")
        app.answer_portal("^Save Study$", self.home / "class.refugia")
        app.focus("^class.refugia")
        self.export(app, Path("figure.png"))
        self.assertEqual((Path.home() / "figure.png").read_bytes()[:4], b"\x89PNG")


if __name__ == "__main__":
    unittest.main()
