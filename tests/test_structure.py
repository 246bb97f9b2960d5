"""The shape of the sources: layers, no circles, and one place for each view and kind of model."""
import functools
import graphlib
import json
import os
import re
import subprocess
import unittest
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ROOT / "src"
BUILD = Path(os.environ["REFUGIA_BUILD"])

# What each folder may use besides itself.
ENGINE = {"base", "model", "solve", "analysis", "figure", "study", "view"}
LAYERS = {
    "base": set(),
    "model": {"base"},
    "solve": {"base", "model"},
    "analysis": {"base", "model", "solve"},
    "figure": {"base"},
    "study": {"base", "model", "solve", "analysis", "figure"},
    "view": ENGINE,
    "cli": ENGINE,
    "app": ENGINE,
}

# Files in which a view's id is another word: a statement, a command or a kind of layer.
HOMONYMS = {
    "threshold": ["model/text/reader.c", "view/phase.c"],
    "sweep": ["model/text/reader.c"],
    "chart": ["model/text/reader.c"],
    "pattern": ["cli/main.c"],
    "ensemble": ["cli/main.c"],
    "extinction": ["model/text/reader-scenarios.c", "view/chart-outcomes.c",
                   "view/words/report-printed.c", "analysis/cycles/branch.c",
                   "analysis/survey/outcomes.c"],
    "basins": ["study/roles.c"],
    "peaks": ["view/sweep-data.c"],
    "lyapunov": ["cli/main.c"],
}
# Views that draw another's results behind their own.
BACKDROPS = {"basins": ["view/phase.c", "view/phase-survey.c"]}
# A kind's own files outside the folders kinds/: its solver, and what writes its statement.
METHODS = {
    "memory": ["solve/fractional.c", "solve/memory.", "solve/field.", "solve/volterra.",
               "model/notation/translate.c"],
}

Graph = dict[str, set[str]]


def read_sources() -> dict[str, str]:
    """Each file's code without its comments, by its path under src/."""
    token = re.compile(r'"(?:\\.|[^"\\\n])*"|\'(?:\\.|[^\'\\\n])+\'|/\*.*?\*/', re.S)
    return {str(path.relative_to(SOURCES)):
            token.sub(lambda match: "" if match[0].startswith("/*") else match[0], path.read_text())
            for path in SOURCES.rglob("*.[ch]")}


CODE = read_sources()


def includes() -> Graph:
    return {name: set(re.findall(r'#include "(.+)"', code)) & CODE.keys()
            for name, code in CODE.items()}


@functools.cache
def calls() -> Graph:
    """For each C file, those whose functions or data its object file refers to."""
    objects = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        source = (BUILD / entry["file"]).resolve()
        if source.is_relative_to(SOURCES):
            objects[entry["output"]] = str(source.relative_to(SOURCES))
    listing = subprocess.run(["nm", "-A", "-P", "-g", *objects], cwd=BUILD, check=True,
                             capture_output=True, text=True).stdout
    symbols = [(objects[path.rstrip(":")], symbol, kind)
               for path, symbol, kind, *_ in map(str.split, listing.splitlines())]
    homes = {symbol: name for name, symbol, kind in symbols if kind in "TDRB"}
    graph: Graph = {name: set() for name in objects.values()}
    for name, symbol, kind in symbols:
        if kind == "U" and homes.get(symbol, name) != name:
            graph[name].add(homes[symbol])
    return graph


def circles(graph: Graph) -> list[str]:
    found = []
    rest = {name: set(used) for name, used in graph.items()}
    while True:
        try:
            graphlib.TopologicalSorter(rest).prepare()
            return found
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            found.append(" → ".join(circle))
            rest[circle[0]].discard(circle[1])


def mentions(pattern: str, but: Iterable[str]) -> list[str]:
    return sorted(f"{name}: {match[0]}" for name, code in CODE.items()
                  if not name.startswith(tuple(but)) for match in re.finditer(pattern, code))


class Structure(unittest.TestCase):
    maxDiff = None

    def check_graph(self, graph: Graph) -> None:
        self.assertGreater(sum(map(len, graph.values())), len(graph))
        self.assertEqual(circles(graph), [])
        self.assertEqual([f"{name} → {other}" for name, used in graph.items() for other in used
                          if other.split("/")[0] not in
                          LAYERS[name.split("/")[0]] | {name.split("/")[0]}], [])

    def test_includes(self) -> None:
        self.check_graph(includes())

    def test_calls(self) -> None:
        self.check_graph(calls())

    def test_study_solves_and_draws_nothing(self) -> None:
        graph = calls()
        used = {other for name in graph if name.startswith("study/") for other in graph[name]}
        self.assertIn("model/values.c", used)
        self.assertEqual([name for name in used
                          if name.startswith(("solve/", "analysis/", "figure/draw"))], [])

    def test_views_are_named_in_their_own_files(self) -> None:
        views = re.findall(r"VIEW\((\w+)\)", CODE["view/list.c"])
        self.assertGreater(len(views), 1)
        templates = "".join(path.read_text() for path in (ROOT / "ui").glob("*.ui"))
        for view in views:
            own = [f"view/{view}.c", f"view/{view}-", "view/list.c"]
            self.assertIn(f'.id = "{view}"', CODE[own[0]])
            self.assertEqual(mentions(rf"\brf_{view}_view\b", own), [])
            self.assertEqual(mentions(rf'("|::){view}"', own + HOMONYMS.get(view, [])), [])
            self.assertEqual(mentions(rf'"view/{view}-', own + BACKDROPS.get(view, [])), [])
            self.assertNotRegex(templates, rf"(>|::){view}<")

    def test_kinds_are_named_in_their_own_files(self) -> None:
        kinds = re.findall(r"KIND\((\w+), __VA_ARGS__\)", CODE["model/kinds/list.h"])
        self.assertIn("memory", kinds)
        folders = [f"{layer}/kinds/" for layer in LAYERS]
        for kind in kinds:
            own = [folder + kind for folder in folders] + METHODS.get(kind, [])
            tables = rf"\brf_{kind}_(kind|solver|criterion|search|words)\b"
            self.assertEqual(mentions(rf"{tables}|RF_KIND_{kind}\b|kinds/{kind}", own), [])
            if kind == "memory":
                self.assertEqual(mentions(r"RF_GHF_|rf_ghf_|rf_fractional_|>(ghf|fractional)",
                                          own), [])
        self.assertEqual(mentions(r"kind->number", folders), [])


if __name__ == "__main__":
    unittest.main()
