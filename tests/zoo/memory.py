"""Gives the zoo's models memory: beside their delays, or with other orders for each variable.

Verdicts, roots, critical values and diagrams are judged by a count of our own, and the verdicts
inside also by a run from beside the equilibrium. Grades and exit status are as in zoo.py.
"""
import argparse
import multiprocessing
import sys
from collections import Counter, defaultdict
from random import Random

import numpy as np

import memory_spectrum as spectrum
from family import FAMILIES, call
from judge import ACCURACY, UNDECIDED, WRONG, followed, same_state, span
from notation import Disguise
from program import BUILD, Failed, Program
from spectrum import OutOfReach
from zoo import FAILING, GRADES, RIGHT, UNJUDGED, print_table

PROBES = 6  # along a delay or an order
LOWEST_ORDER = 0.3  # that is probed
NUDGE = 1e-4  # of a start from the equilibrium, relative to it
LONGEST_RUN = 300  # in units of the longest delay, or of the fastest process


class Case:
    """A family at drawn values. The orders are parameters too: mA0, mB0, mK0, mA1 and so on."""

    def __init__(self, name, seed, disguised, timeout):
        self.family, random = FAMILIES[name], Random(seed)
        model, self.model, self.random = self.family.model, self.family.model, random
        self.values = self.family.draw(random)
        disguise = Disguise(model, random if disguised else None)
        disguise.time = 1
        disguise.scale.update(dict.fromkeys(model.delays, 1))
        self.rows = [0 if model.delays and random.random() < 0.5 else i
                     for i in range(len(model.states))]
        self.weighted, instant = random.random() < 0.2, random.random() < 0.5
        text = disguise.text()
        for row in set(self.rows):
            drawn = {f"mA{row}": random.uniform(0.6, 1) if instant else 1,
                     f"mB{row}": random.uniform(0.5, 1) if random.random() < 0.85 else 1,
                     f"mK{row}": 10 ** random.uniform(-3, -1) * self.weighted}
            for order, value in drawn.items():
                self.values[order] = float(f"{value:.4g}")
                disguise.name[order], disguise.scale[order] = order, 1
                text += f"parameter {order} = {self.values[order]}\n"
            states = [disguise.name[x] for x, own in zip(model.states, self.rows) if own == row]
            text += f"derivative {', '.join(states)} ghf({', '.join(drawn)})\n"
        path = BUILD / "zoo" / f"memory-{seed}.model"
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
        self.program = Program(disguise, path, self.values, timeout)

    def orders(self, values):
        return np.array([[values[f"m{letter}{row}"] for letter in "ABK"] for row in self.rows])

    def linearised(self, state, name=None, value=None):
        """At another value of one delay or order. Under a weight it cannot be followed."""
        values = {**self.values, name: value} if name else self.values
        if name and self.weighted:
            raise OutOfReach
        if name in self.model.delays:
            rests = [rest for rest in self.family.states(self.values)
                     if same_state(self.family, state, rest.state)]
            moved = rests and followed(self.family, self.values, rests[0], name, value)
            if not moved:
                raise OutOfReach
            state = moved.state
        return finite(self.model.jacobians(values, state)), self.orders(values)


def finite(jacobians):
    if not all(np.isfinite(a).all() for a in jacobians.values()):
        raise OutOfReach
    return jacobians


def verdicts(system):
    """The right values of `stable`."""
    eigenvalues = spectrum.at_once(*system)[0]
    if any(e.imag == 0 and e.real > 1 for e in eigenvalues) or spectrum.unstable_roots(*system):
        return (False,)
    return (True, None) if any(eigenvalues.real > 0.9) else (True,)


def roots(case, found):
    system = case.linearised(found["state"])
    where = f"at {found['state']}"
    for root in found["roots"]:
        # Beside a branch point other than 0, the digits of a root do not tell where it is.
        if (spectrum.residual(*system, root) > 1e-6
                and min(abs(root + system[1][:, 2])) > 1e-6 * abs(root)):
            yield WRONG, "phantom root", f"{root} {where}"
    jumps = any(e.imag == 0 and e.real > 1 for e in spectrum.at_once(*system)[0])
    if jumps != found["jumps_away"]:
        yield WRONG, "jump", where
    count = spectrum.unstable_roots(*system)
    listed = sum(1 + (root.imag > 0) for root in found["roots"] if root.real > 0)
    if (count == np.inf) != found["infinitely_many_unstable"]:
        yield WRONG, "infinitely many roots or not", where
    elif count < np.inf and not count == listed == found["unstable_roots"]:
        yield (WRONG if found["roots"] else UNDECIDED, "unstable roots",
               f"{listed} and {found['unstable_roots']}, not {count}, {where}")
    if found["stable"] not in verdicts(system):
        yield UNDECIDED if found["stable"] is None else WRONG, "verdict", where


def stable_intervals(case, found, name):
    intervals = found["stable_intervals"][name]
    if intervals is None:
        if verdicts(case.linearised(found["state"])) != (True, None):
            yield UNDECIDED, "stable intervals", f"{name} at {found['state']}"
        return
    low, high = found["critical_search"][case.program.disguise.name[name]]["range"]
    ends = [end for interval in intervals for end in interval if low < end < (high or np.inf)]
    first, last = ((0, 1.7 * max([2 * case.values[name], *ends])) if name in case.model.delays
                   else (LOWEST_ORDER, 1))
    probes = [*(first + (last - first) * (np.arange(PROBES) + 0.5) / PROBES),
              *(end * (1 + side * ACCURACY) for end in ends[:3] for side in (-1, 1))]
    for probe in (probe for probe in probes if max(first, low) < probe < min(last, high or last)):
        try:
            right = verdicts(case.linearised(found["state"], name, probe))
        except OutOfReach:
            continue
        if any(low <= probe <= high for low, high in intervals) not in right and None not in right:
            yield WRONG, "stable intervals", f"{intervals} at {found['state']}: {name}={probe}"


def critical_delay(case, found, name, value, omega, direction):
    before, at, after = (case.linearised(found["state"], name, value * (1 + side * ACCURACY))
                         for side in (-1, 0, 1))
    if (spectrum.residual(*at, 1j * omega) > ACCURACY or direction != np.sign(
            spectrum.unstable_roots(*after) - spectrum.unstable_roots(*before))):
        yield WRONG, "phantom critical delay", f"{name}={value} at {found['state']}"


def run_linearised(case, state, until):
    """Under a weight a run does not stay at a rest state on which it starts, as the memory is still
    empty. So the equations of its relative disturbances are run instead. Gives their sizes."""
    (jacobians, orders), lines = case.linearised(state), ["refugia model 1"]
    for i, size in enumerate(state):
        terms = [f"({entry * state[j] / size:.17g}) v{j}" + f"(t - {delay:.17g})" * bool(delay)
                 for delay, matrix in jacobians.items() for j, entry in enumerate(matrix[i])]
        lines += [f"state v{i} = {NUDGE * np.cos(1 + 2.0 * i):.17g}",
                  f"v{i}' = {' + '.join(terms)}",
                  f"derivative v{i} ghf({', '.join(map(str, orders[i]))})"]
    path = case.program.path.with_suffix(".linear.model")
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    rows = Program(None, path, {}, case.program.timeout).rows(
        "simulate", "--samples", "200", "--until", f"{until:.6g}")
    path.unlink()
    return np.array([max(abs(float(row[f"v{i}"])) for i in range(len(state))) for row in rows])


def run_whole(case, state, until):
    """The relative distances of a run from the equilibrium that it starts beside."""
    program, disguise = case.program, case.program.disguise
    starts = state * (1 + NUDGE * np.cos(1 + 2.0 * np.arange(len(state))))
    beside = Program(disguise, program.path,
                     {**case.values, **dict(zip(case.model.states, starts))}, program.timeout)
    try:
        rows = beside.rows("simulate", "--samples", "200", "--until", f"{until:.6g}")
    finally:
        program.command = beside.command
    return np.array([abs(program.state([float(row[disguise.name[x]]) for x in disguise.order])
                         / state - 1).max() for row in rows])


def run_beside(case, found):
    """A stable equilibrium must draw the run in, and an unstable root must carry it off."""
    state = found["state"]
    jacobians, orders = case.linearised(state)
    fastest = max(abs(np.linalg.eigvals(sum(abs(a) for a in jacobians.values()))))
    unit = min(max(jacobians) or np.inf, 10 * fastest ** (-1 / orders[:, 1].min()))
    growth = max([root.real for root in found["roots"]], default=-np.inf)
    until = 12 / growth if growth > 0 else max(5 / -growth, 30 * unit, 10 * max(jacobians))
    if not 0 < until < LONGEST_RUN * unit or found["jumps_away"] or not state.all():
        raise OutOfReach
    try:
        distances = (run_linearised if case.weighted else run_whole)(case, state, until)
    except Failed as failure:
        if found["stable"] or "exit status 1" not in str(failure):
            raise
        return
    early, late = distances[:50].max(), distances[-50:].max()
    # A process slower than the run may still be carrying it outwards a little.
    slowest = min(abs(np.linalg.eigvals(sum(jacobians.values()))))
    allowed = 1.01 if slowest * until ** orders[:, 1].min() > 1 else 2
    if late > allowed * early if found["stable"] else distances.max() < 30 * NUDGE:
        yield WRONG, "run beside it", f"from {early:.3g} to {late:.3g}, at {state}"


def diagram(case):
    """Along one parameter, the branches' verdicts and the Hopf points."""
    program, model = case.program, case.model
    name = case.random.choice(case.family.free_parameters() + 2 * ["mB0"])
    low, high = (0.5, 1) if name == "mB0" else span(case.family, case.values, name)
    result = program.json("sweep", *program.axis(name, low, high, 2), "--until", "1e-9")

    def system(item):
        values = {**case.values, name: item["value"] / program.disguise.scale[name]}
        return finite(model.jacobians(values, program.state(item["state"]))), case.orders(values)

    marks = [event["value"] for event in result["events"]]
    for event in result["events"]:
        if (event["kind"] == "hopf"
                and spectrum.residual(*system(event), 1j * event["omega"]) > 10 * ACCURACY):
            yield WRONG, "phantom Hopf point", f"{name}={event['value']}"
    if any("does not change as" in note for note in result["notes"]):
        yield UNDECIDED, "diagram", result["notes"]
    for branch in (branch for branch in result["branches"] if branch["interior"]):
        points = branch["points"]
        for before, point in zip(points, points[1:]):
            if (None not in (before["stable"], point["stable"]) and result["exhaustive"]
                    and before["stable"] != point["stable"]
                    and not np.isclose(marks, point["value"], ACCURACY, 0).any()):
                yield WRONG, "missing event", f"{name}={point['value']}"
        for point in points[1:-1][::1 + len(points) // PROBES]:
            if (not np.isclose(marks, point["value"], 1e-3, 0).any()
                    and point["stable"] not in verdicts(system(point))):
                yield WRONG, "verdict on a branch", f"{name}={point['value']}"


def checks(case, runs):
    result = case.program.analyze()
    for found in result["equilibria"]:
        if found["sliding"] or found["type"] == "no-jacobian" or result["conserved"]:
            continue
        yield "roots", roots(case, found)
        for name in found["stable_intervals"] if found["interior"] or found["stable"] else ():
            yield "intervals", stable_intervals(case, found, name)
        for crossing in found["critical_delays"][:3]:
            yield "crossings", critical_delay(case, found, *crossing)
        if runs and found["interior"] and found["stable"] is not None:
            yield "weighted runs" if case.weighted else "runs", run_beside(case, found)
    if not result["conserved"]:
        yield "diagrams", diagram(case)


def try_case(arguments):
    """For each check, its kind, its grade, its worst finding and the command."""
    name, draw, options = arguments
    seed = f"{name}-{options.seed}-{draw}"
    case, results = Case(name, seed, (draw + len(name)) % 2 == 1, options.timeout), []
    try:
        for kind, check in checks(case, not options.no_runs):
            findings, command = [(RIGHT, "", "")], case.program.command
            try:
                findings.extend(check)
            except OutOfReach:
                findings.append((UNJUDGED, "", ""))
            grade, what, detail = max(findings, key=lambda finding: GRADES.index(finding[0]))
            results.append((kind, grade, f"{what}: {seed}: {detail}", case.program.command))
            case.program.command = command
    except Failed as failure:
        results.append(("results", WRONG, f"no result: {seed}: {failure}", case.program.command))
    if not any(grade in FAILING for _, grade, *_ in results):
        case.program.path.unlink()
    return results


def takes_memory(family):
    """Where the rates are smooth and the equilibria isolated, at any orders."""
    model = family.model
    return (not (model.orders or model.forced or family.continuum
                 or len(call(family.totals, model.defaults))
                 or model.evaluate(model.defaults, [model.defaults[x] for x in model.states])[1])
            and (model.delays or len(model.states) > 1))


def main():
    suitable = [name for name, family in FAMILIES.items() if takes_memory(family)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("draws", nargs="?", type=int, default=5, help="for each family")
    parser.add_argument("--families", nargs="+", choices=suitable, metavar="NAME")
    parser.add_argument("--delayed", action="store_true", help="only the families with delays")
    parser.add_argument("--no-runs", action="store_true")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, help="processes; one for each core by default")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one command")
    options = parser.parse_args()
    cases = [(name, draw, options) for name in options.families or suitable
             for draw in range(options.draws) if FAMILIES[name].model.delays or not options.delayed]
    counts = defaultdict(Counter)
    with multiprocessing.Pool(options.jobs) as pool:
        for results in pool.imap(try_case, cases):
            for kind, grade, finding, command in results:
                counts[kind][grade] += 1
                if grade in FAILING:
                    print(f"{grade}: {finding}\n    {command}", flush=True)
    print_table(counts, f"{len(cases)} models")
    return int(any(count[grade] for count in counts.values() for grade in FAILING))


if __name__ == "__main__":
    sys.exit(main())
