"""The Flatpak asks for nothing more than a window needs."""
import json
import re
import unittest

from built import ID, ROOT

MANIFEST = json.loads((ROOT / "flatpak" / f"{ID}.json").read_text("utf-8"))
MODULES = {module["name"]: module for module in MANIFEST["modules"]}


class Manifest(unittest.TestCase):
    def test_id(self):
        self.assertEqual(MANIFEST["id"], ID)

    def test_permissions(self):
        self.assertCountEqual(MANIFEST["finish-args"], [
            "--socket=wayland", "--socket=fallback-x11", "--share=ipc", "--device=dri"])
        self.assertNotIn("build-args", json.dumps(MANIFEST))

    def test_translations_travel_in_a_bundle(self):
        self.assertIs(MANIFEST["separate-locales"], False)

    def test_a_newer_compiler_may_warn(self):
        self.assertIn("-Dwerror=false", MODULES["refugia"]["config-opts"])

    def test_download_is_pinned(self):
        for name in "gsl", "fftw":
            source, = MODULES[name]["sources"]
            self.assertRegex(source["url"], "^https://")
            self.assertRegex(source["sha256"], "^[0-9a-f]{64}$")

    def test_build_folders_are_not_copied_in(self):
        folders = set(re.findall(r"\bconfigure (build[\w-]*)", (ROOT / "run").read_text("utf-8")))
        self.assertIn("build", folders)
        self.assertLessEqual(folders, set(MODULES["refugia"]["sources"][0]["skip"]))


if __name__ == "__main__":
    unittest.main()
