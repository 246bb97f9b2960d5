"""Tries refugia-cli on maps from the literature, at random values.

Iterates, fixed points and multipliers are compared with the zoo's own reading of each model. Every
bifurcation of a sweep must be one by that reading, those known by formula must be there, and every
rest or cycle must be where a long run ends. Every second case is in a disguise.
"""
import argparse
import multiprocessing
import sys
from collections import Counter
from pathlib import Path
from random import Random

import numpy as np

from family import Family, X, call, positive_roots, zeros
from notation import Disguise, Model
from program import BUILD, Failed, Program

MAPS = {}
DOUBLING, CROSSING = "period-doubling", "transcritical"
GENERATIONS, LONG_RUN = 12, 3000


def family(varied, events=lambda: [], totals=0, **within):
    """`events` gives the (kind, period, value) that a sweep over the parameter `varied` has."""
    def declare(function):
        name = function.__name__.replace("_", "-")
        model = Model(Path(__file__).resolve().parent / "maps" / f"{name}.model")
        MAPS[name] = Family(model, function, 0.2, within), varied, events, totals
        return function
    return declare


@family("r", lambda: [(CROSSING, 1, 1), (DOUBLING, 1, 3), (DOUBLING, 2, 1 + 6 ** 0.5),
                      ("fold", 3, 1 + 8 ** 0.5)], r=(0.5, 3.99), x=(0.05, 0.95))
def logistic(r):
    return [0, 1 - 1 / r]


@family("R", lambda: [(CROSSING, 1, 1)], R=(0.3, 9))
def beverton_holt(R, M):
    return [0, (R - 1) * M]


@family("R", lambda b: [(CROSSING, 1, 1), (DOUBLING, 1, (1 - 2 / b) ** -b)], R=(0.5, 60), b=(3, 8))
def hassell(R, a, b):
    return [0, (R ** (1 / b) - 1) / a]


@family("r", lambda theta: [(DOUBLING, 1, 2 / theta), (DOUBLING, 2, 2.526467725 / theta)],
        r=(0.3, 1.6), x=(1, 9))
def theta_ricker(K):
    return [0, K]


@family("r", lambda A: [("fold", 1, 2 * A ** 0.5)], r=(1, 5))
def allee(r, A):
    return [0, *positive_roots(X ** 2 - r * X + A)]


@family("r", lambda: [("pitchfork", 1, 1), (DOUBLING, 1, -1), (DOUBLING, 1, 2),
                      (DOUBLING, 2, 5 ** 0.5)], r=(-1.5, 2.5))
def cubic(r):
    return [0, np.sqrt(r - 1), -np.sqrt(r - 1)]


@family("r", lambda k: [("torus", 1, 2 * np.cos(k * np.pi / (2 * k + 1)))], r=(0.1, 0.9), k=2)
def delayed_ricker():
    return [0, 1]


@family("p", lambda s: [(CROSSING, 1, 1 - s)], p=(0.1, 20), k=3)
def clark(s, p):
    return [0, np.log(p / (1 - s))]


@family("a", lambda b: [(DOUBLING, 1, 3 * (1 - b) ** 2 / 4),
                        (DOUBLING, 2, (1 - b) ** 2 + (1 + b) ** 2 / 4)], a=(0.1, 1.1))
def henon(a, b):
    return [(x, b * x) for x in (a * X ** 2 + (1 - b) * X - 1).roots()]


@family("a", lambda b: [(CROSSING, 1, 1 / (1 - b)), ("torus", 1, 1 / (1 - 2 * b))],
        a=(1.1, 3.2), b=(0.26, 0.34), x=(0.2, 0.4), y=(0.1, 0.4))
def maynard_smith(a, b):
    return [(0, 0), (1 - 1 / a, 0), (b, a * (1 - b) - 1)]


@family("m", lambda: [("torus", 1, 1)], m=(0.3, 1.3))
def negative_binomial(R, a, c, m):
    parasitoid = m * (R ** (1 / m) - 1) / a
    return [(0, 0), (parasitoid / c / (1 - 1 / R), parasitoid)]


@family("c", lambda b, p, q: [(CROSSING, 1, 1 + q * (b - 1)), (CROSSING, 1, 1 + (b - 1) / p)],
        c=(1.1, 6))
def leslie_gower(b, c, p, q):
    return [(0, 0), (b - 1, 0), (0, c - 1), np.linalg.solve([[1, p], [q, 1]], [b - 1, c - 1])]


@family("w", w=(0.02, 0.97))
def flour_beetle(b, e, f, c, s, w):
    def larvae(A):
        return (1 - w) * A * np.exp(c * A) / s

    adults = zeros(lambda A: np.log(b * A / larvae(A)) - e * A - f * larvae(A), 1e-3, 2e3)
    return [(0, 0, 0), *((larvae(A), s * larvae(A), A) for A in adults)]


@family("b", lambda g, S, **start: [(CROSSING, 1, g / (S + start["I"]))], totals=1, b=(0.1, 3))
def sis(b, g, S, **start):
    total = S + start["I"]
    sick = zeros(lambda i: -(total - i) * np.expm1(-b * i) / i - g, 1e-9, total)
    return [(total, 0), *((total - i, i) for i in sick)]


def run(model, values, start, count):
    states = [np.array(start, float)]
    for now in range(count):
        states.append(model.evaluate(values, states[now],
                                     lambda i, lag: states[max(now - int(lag), 0)][i])[0])
    return np.array(states)


def multipliers(model, values, states):
    """Of the product along the states, with each earlier generation as further variables."""
    product, n = 1, len(model.states)
    for state in states:
        jacobians = model.jacobians(values, state)
        matrix = np.eye(n * (1 + int(max(jacobians))), k=-n)
        for lag, jacobian in jacobians.items():
            matrix[:n, int(lag) * n:int(lag) * n + n] = jacobian
        product = np.dot(matrix, product)
    return np.linalg.eigvals(product)


def check_iterates(name, values, program):
    model = MAPS[name][0].model
    exact = run(model, values, [values[x] for x in model.states], GENERATIONS)
    if np.isfinite(exact).all() and (exact[:, model.populations] >= 0).all():
        if not np.allclose(program.simulate(GENERATIONS), exact[-1], 1e-6,
                           1e-12 * abs(exact).max()):
            yield "other iterates"


def check_fixed_points(name, values, program):
    kind, _, _, totals = MAPS[name]
    result, exact = program.analyze(), [rest.state for rest in kind.states(values)]
    if len(result["equilibria"]) != len(exact):
        yield f"{len(result['equilibria'])} fixed points, not {len(exact)}"
    for found in result["equilibria"]:
        if not any(np.allclose(found["state"], state, 1e-8, 1e-12) for state in exact):
            yield f"no fixed point is at {found['state']}"
        own = sorted(multipliers(kind.model, values, [found["state"]]), key=lambda z: abs(z - 1))
        sizes = sorted((abs(z) for z in own[totals:] if z.imag >= 0), reverse=True)
        listed = np.abs(found["roots"])
        if (not np.allclose(listed, sizes[:len(listed)], 1e-7, 1e-9) or max(sizes[len(listed):],
                                                                            default=0) > 1e-9
                or found["stable"] != (sizes[0] < 1)):
            yield f"multipliers {found['roots']}, not {own}"


def check_event(model, values, event, state):
    if model.delays and event["period"] > 1:
        return
    states = run(model, values, state, event["period"])
    if not np.allclose(states[-1], state, 1e-5, 1e-7 * abs(states).max()):
        yield f"no cycle at {event}"
    own = multipliers(model, values, states[:-1])
    edge = {DOUBLING: -1, "torus": np.exp(1j * event.get("omega", 0))}.get(event["kind"], 1)
    if abs(own - edge).min() > (2e-2 if edge == 1 else 1e-4):
        yield f"multipliers {own} at {event}"


def check_sweep(name, values, program):
    kind, varied, known, _ = MAPS[name]
    model, (low, high) = kind.model, kind.limits(varied)
    result = program.sweep(varied, low, high, 4)
    for event in result["events"]:
        yield from check_event(model, {**values, varied: event["value"]}, event,
                               program.state(event["state"]))
    for what, period, value in call(known, values):
        if low < value < high and not any(
                (event["kind"], event["period"]) == (what, period)
                and abs(event["value"] - value) < 1e-7 * (high - low)
                for event in result["events"]):
            yield f"no {what} of period {period} at {value}"
    for point in result["points"]:
        if point["outcome"] not in ("rest", "cycle"):
            continue
        period = int(point["period"] or 1)
        states = run(model, {**values, varied: point["value"]}, [values[x] for x in model.states],
                     LONG_RUN)
        last, error = states[-period:], 1e-9 * abs(states).max()
        if np.allclose(states[-1], states[-1 - period * (1 + 60 // period)], 1e-9, error) and not (
                np.allclose([last.min(0), last.max(0)], [point["min"], point["max"]], 1e-5, error)):
            yield f"the run ends at {last}, not at {point}"


def try_case(case):
    name, draw, turn, options = case
    check = (check_iterates, check_fixed_points, check_sweep)[turn]
    kind, seed = MAPS[name][0], f"{name}-{options.seed}-{draw}"
    disguise = Disguise(kind.model, Random(seed) if (draw + turn) % 2 else None)
    path = BUILD / "zoo" / f"{seed}-{turn}.model"
    path.parent.mkdir(exist_ok=True)
    path.write_text(disguise.text(), encoding="utf-8")
    values = kind.draw(Random(seed))
    program = Program(disguise, path, values, options.timeout)
    try:
        findings = list(check(name, values, program))
    except Failed as failure:
        findings = [str(failure)]
    if not findings:
        path.unlink()
    return findings and f"{seed}: {findings[0]}\n    {program.command}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("draws", nargs="?", type=int, default=10, help="for each family")
    parser.add_argument("--families", nargs="+", choices=MAPS, metavar="NAME")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, help="processes; one for each core by default")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one command")
    options = parser.parse_args()
    cases = [(name, draw, turn, options) for name in options.families or MAPS
             for draw in range(options.draws) for turn in range(3)]
    counts = Counter()
    with multiprocessing.Pool(options.jobs) as pool:
        for finding in pool.imap(try_case, cases):
            counts["wrong" if finding else "right"] += 1
            if finding:
                print(finding, flush=True)
    print(f"{counts['right']} right, {counts['wrong']} wrong")
    return int(counts["wrong"] > 0)


np.seterr(all="ignore")
if __name__ == "__main__":
    sys.exit(main())
