"""Tries refugia-cli on families of models with known answers, at random values.

A case is one command at one draw. Every second case has the model in a disguise of other units,
order and names, which must change nothing. A case is right, wrong, or undecided by the program's
own word; the undecided ones near a bifurcation are counted apart. The exit status is 1 if any other
is undecided, or any is wrong.
"""
import argparse
import importlib
import multiprocessing
import sys
from collections import Counter, defaultdict
from pathlib import Path
from random import Random

import numpy as np

import judge
from family import FAMILIES
from notation import Disguise
from program import BUILD, Failed, Program
from spectrum import OutOfReach

RIGHT, UNJUDGED = "right", "unjudged"
GRADES = [RIGHT, judge.NEAR, UNJUDGED, judge.UNDECIDED, judge.WRONG]  # from best to worst
FAILING = GRADES[-2:]

np.seterr(all="ignore")
for subject in sorted((Path(__file__).parent / "families").glob("*.py")):
    importlib.import_module(f"families.{subject.stem}")


def try_case(case):
    """Its grade, its worst finding, and the command, which has a disguise only if that matters."""
    name, draw, check, disguised, options = case
    family, seed = FAMILIES[name], f"{name}-{options.seed}-{draw}"
    values = family.draw(Random(seed))
    disguise = Disguise(family.model, Random(f"disguise {seed}") if disguised else None)
    path = family.model.path
    if disguised:
        path = BUILD / "zoo" / f"{seed}-{check.__name__}.model"
        path.parent.mkdir(exist_ok=True)
        path.write_text(disguise.text(), encoding="utf-8")
    program, findings = Program(disguise, path, values, options.timeout), [(RIGHT, "", "")]
    try:
        findings.extend(check(family, values, program, Random(f"axes {seed}")))
    except Failed as failure:
        findings.append((judge.WRONG, "no result", failure))
    except OutOfReach:
        findings.append((UNJUDGED, "", ""))
    grade, kind, detail = max(findings, key=lambda finding: GRADES.index(finding[0]))
    if disguised and grade not in FAILING:
        path.unlink()
    if disguised and grade in FAILING:
        plain = try_case((name, draw, check, False, options))
        if GRADES.index(plain[1]) >= GRADES.index(grade):
            path.unlink()
            return plain
    return name, grade, f"{kind}: {seed}{', in disguise' * disguised}: {detail}", program.command


def cases(options):
    for name in options.families or FAMILIES:
        for draw in range(options.draws):
            for turn, check in enumerate(judge.checks(FAMILIES[name]), draw + len(name)):
                yield name, draw, check, turn % 2 == 1, options


def print_table(counts, extent=None):
    columns = [RIGHT, judge.UNDECIDED, judge.WRONG, judge.NEAR, UNJUDGED]
    print(f"{'':28}" + "".join(f"{column:>11}" for column in columns))
    for name, count in [*counts.items(), ("all", sum(counts.values(), Counter()))]:
        print(f"{name:28}" + "".join(f"{count[column]:11}" for column in columns))
    print(extent or f"{len(counts)} families", end=". ")
    print("Near: undecided near a bifurcation. "
          "Unjudged: the zoo itself has no answer.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("draws", nargs="?", type=int, default=20, help="for each family")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, metavar="NAME")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, help="processes; one for each core by default")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one command")
    options = parser.parse_args()
    counts = defaultdict(Counter)
    with multiprocessing.Pool(options.jobs) as pool:
        for name, grade, finding, command in pool.imap(try_case, cases(options)):
            counts[name][grade] += 1
            if grade in FAILING:
                print(f"{grade}: {finding}\n    {command}", flush=True)
    print_table(counts)
    return int(any(count[grade] for count in counts.values() for grade in FAILING))


if __name__ == "__main__":
    sys.exit(main())
