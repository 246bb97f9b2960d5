"""Writes refugia.pot from the sources, the desktop files, the built-in models and the manual.

With --check it only tells whether the template is up to date. With --merge it also brings each
language's catalogue into line with the template.
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TEMPLATE = ROOT / "po" / "refugia.pot"
SOURCES = ("src/**/*.c", "ui/*.ui", "data/desktop/*.desktop.in", "data/desktop/*.xml.in")
TRANSLATED_PAGES = ("tour.md", "exercises.md")  # of the others, only the titles
STRING = r'"(?:[^"\\\n]|\\.)*"'


def model_texts(model: Path) -> list[str]:
    """The quoted texts of a model file but its citation, joined as the reader joins them."""
    run = rf"{STRING}(?:\n\s*{STRING})*"
    text = re.sub(rf"^citation {run}", "", model.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return [" ".join(part[1:-1] for part in re.findall(STRING, found))
            for found in re.findall(run, text)]


def page_texts(page: Path) -> list[str]:
    """The blocks of a page, as src/app/help/markdown.c divides it."""
    blocks = re.split(r"\n\n+|\n(?=- |\d+\. )", page.read_text(encoding="utf-8").strip())
    texts = []
    for block in blocks if page.name in TRANSLATED_PAGES else blocks[:1]:
        if block.startswith("|"):
            texts += [cell.strip() for cell in re.split(r"\|", block) if cell.strip("- \n")]
        elif picture := re.fullmatch(r"!\[(.*)\]\(.*\)", block):
            texts.append(picture[1])
        elif not block.startswith("    "):
            texts.append(re.sub(r"\n *", " ", re.sub(r"^(#+|-|\d+\.) ", "", block)))
    return [text.replace("\\", "\\\\").replace('"', '\\"') for text in texts]


def in_context(context: str, texts: list[str]) -> str:
    return "".join(f'/* xgettext:no-c-format */\nC_("{context}", "{text}");\n' for text in texts)


def extract() -> str:
    sources = sorted(str(path.relative_to(ROOT)) for glob in SOURCES for path in ROOT.glob(glob))
    texts = [in_context("model", model_texts(model))
             for model in sorted(ROOT.glob("data/models/*.*"))]
    texts += [in_context("manual", page_texts(page)) for page in sorted(ROOT.glob("docs/*.md"))]
    with tempfile.TemporaryDirectory() as folder:
        as_source = Path(folder) / "texts.c"
        as_source.write_text("".join(texts), encoding="utf-8")
        keywords = [f"--keyword={name}" for name in ("_", "N_", "C_:1c,2", "NC_:1c,2")]
        command = ["xgettext", "--from-code=UTF-8", *keywords, "--no-location", "--no-wrap",
                   "--add-comments=Translators", "--output=-", *sources, str(as_source)]
        output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    header = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'
    return header + output.decode().split("\n\n", 1)[1]


def merge(catalogue: Path) -> None:
    subprocess.run(["msgmerge", "--quiet", "--no-wrap", "--update", "--backup=none", catalogue,
                    TEMPLATE], check=True)
    subprocess.run(["msgattrib", "--no-obsolete", "--no-wrap", "-o", catalogue, catalogue],
                   check=True)


def main() -> int:
    template = extract()
    if "--check" not in sys.argv:
        TEMPLATE.write_text(template, encoding="utf-8")
    elif TEMPLATE.read_text(encoding="utf-8") != template:
        print("po/refugia.pot is out of date: run python3 po/update-template.py", file=sys.stderr)
        return 1
    if "--merge" in sys.argv:
        for catalogue in TEMPLATE.parent.glob("*.po"):
            merge(catalogue)
    return 0


if __name__ == "__main__":
    sys.exit(main())
