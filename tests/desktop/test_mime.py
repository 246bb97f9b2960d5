"""A file manager tells our files from other people's."""
import shutil
import tempfile
import unittest
from pathlib import Path

from built import CLI, DESKTOP, ID, ROOT, run

STUDY, MODEL, ODE = "application/x-refugia-study", "text/x-refugia-model", "text/x-xppaut-ode"


class Mime(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        packages = self.folder / "mime" / "packages"
        packages.mkdir(parents=True)
        shutil.copy(DESKTOP / f"{ID}.xml", packages)
        self.assertEqual(run("update-mime-database", packages.parent, PKGSYSTEM_ENABLE_FSYNC="0",
                             XDG_DATA_HOME=folder.name), "")

    def type_of(self, path):
        return run("gio", "info", "--attributes=standard::content-type", path, GIO_USE_VFS="local",
                   XDG_DATA_HOME=str(self.folder), XDG_DATA_DIRS="/usr/share").split()[-1]

    def type_of_bytes(self, name, content):
        (self.folder / name).write_bytes(content)
        return self.type_of(self.folder / name)

    def test_the_projects_own_files(self):
        for pattern, kind in ("*.refugia", STUDY), ("*.model", MODEL), ("*.ode", ODE):
            paths = [*(ROOT / "data").rglob(pattern), *(ROOT / "tests" / "data").glob(pattern)]
            self.assertEqual({self.type_of(path) for path in paths}, {kind})

    def test_files_without_an_extension(self):
        self.assertEqual(self.type_of_bytes("study", run(CLI, "save", "fear").encode()), STUDY)
        self.assertEqual(self.type_of_bytes("model", run(CLI, "convert", "fear").encode()), MODEL)

    def test_models_from_other_editors(self):
        model = (ROOT / "data" / "models" / "fear.model").read_bytes()
        for start in b"\xef\xbb\xbf", b"# Week 3\r\n\r\n":
            self.assertEqual(self.type_of_bytes("mine.model", start + model), MODEL)

    def test_other_peoples_files_are_left_alone(self):
        for name, content, kind in [
            ("svm.model", b"svm_type c_svc\nkernel_type rbf\n", "text/plain"),
            ("tokens.model", bytes(range(256)), "application/octet-stream"),
            ("notes", b"Try the refugia model with a delay.\n", "text/plain"),
            ("data.json", b'{"values": []}\n', "application/json"),
        ]:
            self.assertEqual(self.type_of_bytes(name, content), kind, name)


if __name__ == "__main__":
    unittest.main()
