"""Writes refugia.pot from the C sources, the .ui templates and the built-in models.

With --check it only tells whether the template is up to date.
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TEMPLATE = ROOT / "po" / "refugia.pot"
STRING = r'"(?:[^"\\\n]|\\.)*"'


def model_texts(model: Path) -> list[str]:
    """The quoted texts of a model file, with continued lines joined as the reader does."""
    runs = re.findall(rf"{STRING}(?:\n\s*{STRING})*", model.read_text(encoding="utf-8"))
    return [" ".join(part[1:-1] for part in re.findall(STRING, run)) for run in runs]


def extract() -> str:
    sources = sorted(str(path.relative_to(ROOT))
                     for pattern in ("src/*/*.c", "ui/*.ui") for path in ROOT.glob(pattern))
    with tempfile.TemporaryDirectory() as folder:
        models = Path(folder) / "models.c"
        models.write_text("".join(f'N_("{text}");\n'
                                  for model in sorted(ROOT.glob("data/models/*.model"))
                                  for text in model_texts(model)), encoding="utf-8")
        command = ["xgettext", "--from-code=UTF-8", "--keyword=_", "--keyword=N_", "--no-location",
                   "--no-wrap", "--add-comments=Translators", "--output=-", *sources, str(models)]
        output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    header = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'
    return header + output.decode().split("\n\n", 1)[1]


def main() -> int:
    template = extract()
    if "--check" not in sys.argv:
        TEMPLATE.write_text(template, encoding="utf-8")
    elif TEMPLATE.read_text(encoding="utf-8") != template:
        print("po/refugia.pot is out of date: run python3 po/update-template.py", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
