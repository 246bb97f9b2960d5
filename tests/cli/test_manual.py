"""The manual's links lead somewhere, and the exercises have the answers that it gives."""
import json
import math
import re
import unittest

from support import DATA, CliTest

ROOT = DATA.parent.parent
DOCS = ROOT / "docs"


def anchors(page):
    headings = re.findall("^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub("[^a-z0-9-]", "", heading.lower().replace(" ", "-")) for heading in headings}


class Manual(CliTest):
    def assert_answer(self, text):
        self.assertIn(text, (DOCS / "exercises.md").read_text("utf-8").split("## Answers")[1])

    def events(self, study, axis):
        found = self.json("sweep", [DOCS / "exercises" / study], "--vary", axis)["events"]
        return [event["value"] for event in found if event["changes_stability"]]

    def test_links(self):
        links = [(page, link) for page in [ROOT / "README.md", *DOCS.glob("*.md")]
                 for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8"))]
        self.assertGreater(len(links), 40)
        for page, link in links:
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            self.assertTrue(target.is_file(), f"{page.name}: {link}")
            if anchor:
                self.assertIn(anchor, anchors(target), page.name)

    def test_help_holds_the_whole_manual(self):
        resources = (ROOT / "ui" / "ui.gresource.xml.in").read_text("utf-8")
        contents = (ROOT / "src" / "app" / "help" / "help.c").read_text("utf-8")
        for path in DOCS.rglob("*.*"):
            self.assertIn(str(path.relative_to(DOCS)), resources)
            self.assertTrue(path.suffix != ".md" or f'"{path.name}"' in contents, path.name)

    def test_exercises_use_the_built_in_models(self):
        """Otherwise the window would list each as a further model."""
        for name in "refuge", "delay", "two-fates", "tipping", "patterns":
            model = json.loads((DOCS / "exercises" / f"{name}.refugia").read_text("utf-8"))["model"]
            self.assertEqual("\n".join(model["text"]),
                             self.run_cli("models --text", model["id"]).stdout)

    def test_refuge(self):
        rows = self.rows("simulate --samples 20001", [DOCS / "exercises" / "refuge.refugia"])
        self.assert_answer(f"{min(float(row['x']) for row in rows):.1e}".replace("e-0", "e-"))
        hopf, extinction = self.events("refuge.refugia", "m=0:0.99:3")
        self.assert_answer(f"m = {hopf:.4f}, and R₀ = 1 at m = {extinction:.4f}")

    def test_delay(self):
        def crossing(*options):
            analysis = self.json("analyze", [DOCS / "exercises" / "delay.refugia"], *options)
            return analysis["equilibria"][-1]["critical_delays"][0]
        first = crossing()
        self.assert_answer(f"τ = {first['value']:.4f} with ω = {first['omega']:.4f}")
        self.assert_answer(f"period of {2 * math.pi / first['omega']:.2f}")
        self.assert_answer(f"delay is {crossing('--set d=0.5')['value']:.4f}")

    def test_two_fates(self):
        study = [DOCS / "exercises" / "two-fates.refugia"]
        ends = [float(self.rows("simulate --set", f"y={y}", study)[-1]["y"]) for y in (1, 2)]
        self.assertGreater(ends[0], 1.9)
        self.assertLess(ends[1], 1e-6)
        self.assert_answer(f"A = {self.events('two-fates.refugia', 'A=0.1:0.3:3')[0]:.4f}")

    def test_patterns(self):
        study = [DOCS / "exercises" / "patterns.refugia"]
        found = self.json("turing --vary D=1:30", study)
        waves = found["equilibria"][-1]
        self.assert_answer(f"above D = {found['events'][0]['value']:.3f}")
        self.assert_answer(f"wavelength is {waves['fastest']['wavelength']:.1f}")
        self.assert_answer(f"length of {math.pi / waves['band'][1]:.2f}")
        rows = self.rows("pattern --scenario invasion --times 200,300 --tolerance 1e-3", study)
        early, late = (max(float(row["position"]) for row in rows
                           if row["t"] == time and float(row["y"]) > 0.1)
                       for time in ("200", "300"))
        speed = 2 * math.sqrt(2 / 1.3 - 0.7)
        self.assertAlmostEqual((late - early) / 100, speed, delta=0.02)
        self.assert_answer(f"speed of {speed:.2f}")

    def test_tipping(self):
        study = [DOCS / "exercises" / "tipping.refugia"]
        hopf, lower, upper = self.events("tipping.refugia", "d=0.2:0.6:2")
        self.assert_answer(f"folds at d = {lower:.4f} and d = {upper:.4f}, and cycles below\n"
                           f"   d = {hopf:.4f}")

        def prey_after(d, x, y):
            end = self.rows(f"simulate --until 2000 --set d={d} --set x={x} --set y={y}", study)[-1]
            return float(end["x"])
        self.assertGreater(prey_after(lower + 0.01, 83, 4.4), 40)
        self.assertLess(prey_after(lower - 0.01, 83, 4.4), 5)
        self.assertLess(prey_after(upper - 0.01, 5, 2.4), 10)
        self.assertGreater(prey_after(upper + 0.01, 5, 2.4), 40)
        points = self.json("curves --vary a=0:1 --vary d=0:3", study)["points"]
        first = {point["kind"]: point["values"] for point in reversed(points)}
        self.assert_answer("a = {:.4f} and d = {:.4f}".format(*first["bogdanov-takens"]))
        self.assert_answer(f"cusp at\n   a = {first['cusp'][0]:.4f}")


if __name__ == "__main__":
    unittest.main()
