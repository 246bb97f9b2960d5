"""Compares every example of Debian's xppaut package with `xppaut -silent`, and prints the counts.

Each file is run by XPPAUT with its own equations but a much finer step, so that what is compared is
how the file is read and not XPPAUT's default accuracy.
"""
import csv
import io
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from support import CLI

ROWS = 20
STEPS = 200_000
AGREEMENT = 2e-3
WIENER = r"(?im)^w\w*\s+(\w+)\s*$"
IS_MAP = r"(?im)^@.*meth\w*=d|^\w+\(t\+1\)\s*="


def run_xppaut(text, total, steps):
    """Rows of t, the states and the aux quantities. A map takes a step for each generation."""
    method = "discrete" if re.search(IS_MAP, text) else "rungekutta"
    options = (f"@ total={total!r},dt={total / steps!r},nout={steps // ROWS},njmp={steps // ROWS},"
               f"meth={method},trans=0,transient=0,maxstor=1000,bound=1e30,bounds=1e30,range=0\n")
    body = re.split(r"(?im)^\s*d(?:[a-z]*|one\b[^=\n]*)\s*$", text)[0]
    # With -silent, each "set" would be a run of its own. "only" would drop columns.
    body = re.sub(r"(?im)^(set|only) .*$", "", body.replace("\\\n", " "))
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "run.ode").write_text(options + body + "\n" + options + "done\n", "latin-1")
        subprocess.run(["timeout", "20", "xppaut", "run.ode", "-silent"], cwd=folder,
                       stdin=subprocess.DEVNULL, capture_output=True)
        output = Path(folder) / "output.dat"
        lines = output.read_text().splitlines() if output.exists() else []
    return [[float(word) for word in line.split()] for line in lines]


def disagreement(path, total, steps=STEPS, text=None):
    """The largest difference in any column, as a share of that column's size."""
    result = subprocess.run([CLI, "simulate", path, "--until", repr(total), "--samples",
                             str(ROWS + 1), "--tolerance", "1e-10"], capture_output=True, text=True)
    ours = list(csv.reader(io.StringIO(result.stdout)))[1:]
    theirs = run_xppaut(text or path.read_text("latin-1"), total, steps)[:ROWS + 1]
    if result.returncode != 0 or len(theirs) != len(ours) or len(theirs[0]) != len(ours[0]):
        return float("inf")
    worst = 0.0
    for mine, other in zip(zip(*ours), zip(*theirs)):
        size = max(map(abs, other)) + 1e-6
        worst = max([worst] + [abs(float(a) - b) / size for a, b in zip(mine, other) if a])
    return worst


def disagreement_with_noise(path, converted, total):
    """Random numbers cannot be compared, so every white noise is held at 0, and then at 1."""
    worst = 0.0
    for level in (0, 1):
        text = re.sub(r"(?m)^noise .*$", "", converted)
        for name, strength in re.findall(r"(?m)^noise (\w+) = (.*)$", converted):
            text = re.sub(rf"(?m)^{name}' = .*$", rf"\g<0> + {level}*({strength})", text)
        theirs = re.sub(WIENER, rf"par \1={level}", path.read_text("latin-1"))
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "held.model").write_text(text)
            worst = max(worst, disagreement(Path(folder) / "held.model", total, text=theirs))
    return worst


def judge(path):
    result = subprocess.run([CLI, "convert", path], capture_output=True, text=True)
    if result.returncode != 0:
        reason = re.fullmatch(r"refugia-cli: .*\.ode:\d+:\d+: (.*)\n", result.stderr)
        if result.returncode != 2 or not reason:
            return "FAILED: " + result.stderr
        return "refused: " + re.sub(r" \(“.*”\)", "", reason[1])
    total = float(re.search(r"(?m)^duration (.*)$", result.stdout)[1])
    # Chaos, and steps too coarse for a stiff file, leave only an early part to compare.
    for share in (1, 0.1, 0.01, 0.001):
        generations = ROWS * max(1, int(total * share) // ROWS)
        if (disagreement(path, generations, generations) if "(t + 1) =" in result.stdout
                else disagreement_with_noise(path, result.stdout, total * share)
                if "\nnoise " in result.stdout else disagreement(path, total * share)) < AGREEMENT:
            return f"agrees over {100 * share:g}% of its duration"
    return "FAILED: disagrees"


def main():
    listing = subprocess.run(["dpkg", "-L", "xppaut"], check=True, capture_output=True, text=True)
    counts = Counter()
    for name in sorted(line for line in listing.stdout.splitlines() if line.endswith(".ode")):
        verdict = judge(Path(name))
        counts[verdict] += 1
        print(f"{Path(name).name}: {verdict}", flush=True)
    for verdict, count in sorted(counts.items()):
        print(count, verdict)
    return any(verdict.startswith("FAILED") for verdict in counts)


if __name__ == "__main__":
    sys.exit(main())
