"""Every language has a complete catalogue, whose translations are safe to show."""
import gettext
import re
import sys
import tempfile
import unittest
from pathlib import Path

from built import ROOT, run

PO = ROOT / "po"
CATALOGUES = sorted(PO.glob("*.po"))
MARKUP = r"</?\w[^<>]*>|&#?\w+;|\*\*|`[^`]*`|\$[^$]*\$"
LINK_TARGET = r"\]\(([^)]*)\)"
MNEMONIC = r"_\w"


def compiled(catalogue):
    """The messages of a catalogue by their originals, with the header under the empty string."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "messages.mo"
        run("msgfmt", "--output-file", path, catalogue)
        with path.open("rb") as file:
            # The gettext module has no public way to list the messages.
            return gettext.GNUTranslations(file)._catalog


class Catalogues(unittest.TestCase):
    def assert_translations_keep(self, feature):
        for catalogue in CATALOGUES:
            for key, translation in compiled(catalogue).items():
                # A plural form is keyed by (singular, index), and a context ends in U+0004.
                original = (key[0] if isinstance(key, tuple) else key).split("\x04")[-1]
                if original:
                    with self.subTest(catalogue.name, original=original):
                        self.assertEqual(feature(translation), feature(original))

    def test_the_template_is_up_to_date(self):
        run(sys.executable, PO / "update-template.py", "--check")

    def test_the_listed_languages_are_those_with_a_catalogue(self):
        listed = re.sub(r"#.*", "", (PO / "LINGUAS").read_text("utf-8")).split()
        self.assertTrue(listed)
        self.assertCountEqual(listed, [catalogue.stem for catalogue in CATALOGUES])

    def test_nothing_is_missing_fuzzy_or_untranslated(self):
        for catalogue in CATALOGUES:
            with self.subTest(catalogue.name):
                run("msgcmp", "--no-fuzzy-matching", catalogue, PO / "refugia.pot")

    def test_format_strings_and_headers_are_sound(self):
        for catalogue in CATALOGUES:
            with self.subTest(catalogue.name):
                self.assertEqual(run("msgfmt", "--check", "--output-file=/dev/null", catalogue), "")

    def test_markup_is_kept(self):
        self.assert_translations_keep(lambda text: sorted(re.findall(MARKUP, text)))

    def test_link_targets_are_kept(self):
        self.assert_translations_keep(lambda text: sorted(re.findall(LINK_TARGET, text)))

    def test_mnemonics_are_kept(self):
        self.assert_translations_keep(lambda text: len(re.findall(MNEMONIC, text)))

    def test_the_header_says_machine_translated(self):
        for catalogue in CATALOGUES:
            with self.subTest(catalogue.name):
                comment = catalogue.read_text("utf-8").partition('msgid ""')[0]
                self.assertIn("machine-translated", comment.lower())
                header = compiled(catalogue)[""]
                for field in "Last-Translator", "Language-Team":
                    self.assertRegex(header, rf"(?im)^{field}: .*machine-translated")


if __name__ == "__main__":
    unittest.main()
