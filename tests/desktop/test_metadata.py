"""The desktop file, the AppStream metadata and the icons."""
import configparser
import re
import subprocess
import unittest
from xml.etree import ElementTree

from built import CONFIG, DESKTOP, ID, ROOT, run

LAUNCHER = DESKTOP / f"{ID}.desktop"
METAINFO = DESKTOP / f"{ID}.metainfo.xml"
MIME = DESKTOP / f"{ID}.xml"
ICONS = ROOT / "data" / "desktop" / "icons"
LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def launcher():
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(LAUNCHER, encoding="utf-8")
    return parser["Desktop Entry"]


class Metadata(unittest.TestCase):
    def test_desktop_file_is_valid(self):
        self.assertEqual(run("desktop-file-validate", LAUNCHER), "")

    def test_metainfo_is_valid_but_for_the_homepage(self):
        result = subprocess.run(["appstreamcli", "validate", "--no-net", "--no-color", METAINFO],
                                stdout=subprocess.PIPE, encoding="utf-8")
        faults = set(re.findall(r"^\s*[EW]: \S+ (\S+)", result.stdout, re.MULTILINE))
        self.assertLessEqual(faults, {"url-homepage-missing"}, result.stdout)
        self.assertTrue(result.returncode == 0 or faults, result.stdout)

    def test_the_files_agree(self):
        component = ElementTree.parse(METAINFO)
        self.assertEqual(component.findtext("id"), ID)
        self.assertEqual(component.findtext("launchable"), LAUNCHER.name)
        self.assertEqual(component.find("releases/release").get("version"),
                         CONFIG["PACKAGE_VERSION"])
        self.assertTrue((ICONS / f"{launcher()['Icon']}.svg").is_file())
        types = {kind.get("type") for kind in ElementTree.parse(MIME).getroot()}
        self.assertEqual(set(launcher()["MimeType"].split(";")[:-1]), types)
        self.assertEqual({kind.text for kind in component.iter("mediatype")}, types)

    def test_every_language_is_merged(self):
        languages = set(re.sub("#.*", "", (ROOT / "po" / "LINGUAS").read_text("utf-8")).split())
        self.assertEqual(set(re.findall(r"^Comment\[(.*?)\]", LAUNCHER.read_text("utf-8"),
                                        re.MULTILINE)), languages)
        for path, tag in (METAINFO, "summary"), (MIME, "{*}mime-type/{*}comment"):
            merged = {text.get(LANG) for text in ElementTree.parse(path).iterfind(tag)}
            self.assertEqual(merged, languages | {None}, path.name)

    def test_symbolic_icon_can_be_recoloured(self):
        """GTK recolours fills only."""
        icon = ElementTree.parse(ICONS / f"{ID}-symbolic.svg").getroot()
        self.assertEqual(icon.get("viewBox"), "0 0 16 16")
        self.assertEqual({shape.tag.split("}")[1] for shape in icon}, {"path"})
        self.assertNotIn(b"stroke", ElementTree.tostring(icon))


if __name__ == "__main__":
    unittest.main()
