"""Where the sources and the built files are."""
import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["REFUGIA_BUILD"])
DESKTOP = BUILD / "data" / "desktop"
CLI = BUILD / "src" / "refugia-cli"
CONFIG = dict(re.findall(r'#define (\w+) "(.*)"', (BUILD / "config.h").read_text("utf-8")))
ID = CONFIG["APPLICATION_ID"]


def run(*command, **variables):
    """All that a command prints, which must succeed."""
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            encoding="utf-8", env={**os.environ, **variables})
    assert result.returncode == 0, result.stdout
    return result.stdout
