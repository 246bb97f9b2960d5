"""What "meson install" puts in place runs on its own."""
import unittest

from driver import BUILD
from window_test import WindowTest


class Install(WindowTest):
    def test_installed_programs(self):
        self.shell(f"meson install --no-rebuild -C '{BUILD}' --destdir '{self.folder}/root'")
        programs = next(self.folder.glob("root/**/bin"))
        for program in programs.iterdir():
            self.assertNotIn(str(BUILD), self.shell(f"ldd '{program}'"))
        self.assertIn("0.2661439", self.shell(f"'{programs}/refugia-cli' analyze refuge"))
        app = self.launch(program=programs / "refugia")
        self.assertIn("0.0657", app.expect("settle"))
        self.assertEqual(app.quit(), 0)


if __name__ == "__main__":
    unittest.main()
