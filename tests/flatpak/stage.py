"""stage.py COPY TARBALLS: copies the sources, and points the copy's manifest at the stand-ins.

Only the runtime's names and the libraries' sources change. TARBALLS is the folder of those.
"""
import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def copy_sources(copy):
    for old in copy.glob("*"):
        if old.name != "build-flatpak":  # which holds the libraries, already built
            shutil.rmtree(old) if old.is_dir() else old.unlink()
    names = subprocess.run(["git", "ls-files", "-coz", "--exclude-standard"], cwd=ROOT, check=True,
                           stdout=subprocess.PIPE, encoding="utf-8").stdout.split("\0")
    for name in names:
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)


def use_stand_ins(path, tarballs):
    manifest = json.loads(path.read_text(encoding="utf-8"))
    manifest.update({"runtime": "org.refugia.StandIn.Platform", "sdk": "org.refugia.StandIn.Sdk",
                     "runtime-version": "12"})
    for library in manifest["modules"][:-1]:
        tarball = tarballs / f"{library['name']}.tar.gz"
        source, = library["sources"]
        source.update(url=tarball.as_uri(), sha256=hashlib.sha256(tarball.read_bytes()).hexdigest())
    path.write_text(json.dumps(manifest, indent=2), encoding="utf-8")


if __name__ == "__main__":
    copy, tarballs = map(Path, sys.argv[1:])
    copy_sources(copy)
    use_stand_ins(next(copy.glob("flatpak/*.json")), tarballs)
