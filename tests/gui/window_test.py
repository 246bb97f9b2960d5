import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from driver import BUILD, App


class WindowTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def launch(self, *arguments, **options):
        app = App(self.folder, *arguments, **options)
        self.addCleanup(app.kill)
        app.focus("Refugia$")
        return app

    def shell(self, command):
        """With refugia-cli on the path."""
        path = f"{BUILD / 'src'}:{os.environ['PATH']}"
        return subprocess.run(command, shell=True, check=True, cwd=self.folder, encoding="utf-8",
                              env={**os.environ, "PATH": path}, stdout=subprocess.PIPE).stdout
