"""Runs refugia-cli as a script would."""
import csv
import io
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["REFUGIA_BUILD"])
CLI = BUILD / "src" / "refugia-cli"
DATA = Path(__file__).resolve().parent.parent / "data"


class CliTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_cli(self, *arguments, status=0, env=None, **options):
        """A string argument with spaces is split, unless it is in a list."""
        words = [str(word) for argument in arguments
                 for word in (argument.split() if isinstance(argument, str) else argument)]
        options.setdefault("stdout", subprocess.PIPE)
        result = subprocess.run([CLI, *words], cwd=self.folder, stderr=subprocess.PIPE,
                                encoding="utf-8", env={**os.environ, **(env or {})}, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def rows(self, *arguments, **options):
        return list(csv.DictReader(io.StringIO(self.run_cli(*arguments, **options).stdout)))

    def json(self, *arguments):
        return json.loads(self.run_cli(*arguments, "--json").stdout, parse_constant=self.fail)

    def tool(self, *command):
        return subprocess.run(command, cwd=self.folder, check=True, stdout=subprocess.PIPE,
                              encoding="utf-8").stdout

    def write_model(self, text, name="own.model"):
        (self.folder / name).write_text("refugia model 1\n" + text, encoding="utf-8")
        return name
