"""What "meson install" puts in place is complete, and runs on its own.

With REFUGIA_PREFIX set, the installation there is tested instead of a new one.
"""
import os
import re
import unittest
from pathlib import Path

from driver import BUILD
from window_test import WindowTest

ROOT = Path(__file__).resolve().parents[2]
ID = re.search("application_id = '(.*)'", (ROOT / "meson.build").read_text("utf-8"))[1]
LANGUAGES = re.sub("#.*", "", (ROOT / "po" / "LINGUAS").read_text("utf-8")).split()
FILES = {
    "bin/refugia",
    "bin/refugia-cli",
    f"share/applications/{ID}.desktop",
    f"share/glib-2.0/schemas/{ID}.gschema.xml",
    f"share/icons/hicolor/scalable/apps/{ID}.svg",
    f"share/icons/hicolor/symbolic/apps/{ID}-symbolic.svg",
    "share/man/man1/refugia.1",
    "share/man/man1/refugia-cli.1",
    f"share/metainfo/{ID}.metainfo.xml",
    f"share/mime/packages/{ID}.xml",
    *(f"share/locale/{language}/LC_MESSAGES/refugia.mo" for language in LANGUAGES),
}
# Meson refreshes these only when it installs to the prefix itself.
CACHES = {
    "share/applications/mimeinfo.cache",
    "share/glib-2.0/schemas/gschemas.compiled",
    "share/icons/hicolor/icon-theme.cache",
    "share/mime/mime.cache",
}


class Install(WindowTest):
    def install(self):
        if "REFUGIA_PREFIX" in os.environ:
            return Path(os.environ["REFUGIA_PREFIX"]), FILES | CACHES
        self.shell(f"meson install --no-rebuild -C '{BUILD}' --destdir '{self.folder}/root'")
        return next(self.folder.glob("root/**/bin")).parent, FILES

    def test_installation(self):
        prefix, expected = self.install()
        self.assertEqual({name for name in expected if not (prefix / name).is_file()}, set())
        self.shell(f"glib-compile-schemas --strict --dry-run '{prefix}/share/glib-2.0/schemas'")
        programs = prefix / "bin"
        for program in programs.iterdir():
            self.assertNotIn(str(BUILD), self.shell(f"ldd '{program}'"))
        self.assertIn("0.2661439", self.shell(f"'{programs}/refugia-cli' analyze refuge"))
        app = self.launch(program=programs / "refugia")
        self.assertIn("0.0657", app.expect("settle"))
        self.assertEqual(app.quit(), 0)


if __name__ == "__main__":
    unittest.main()
