"""Gives each family of the zoo diffusion at random, and judges `refugia-cli turing` by its own
Jacobians and its own count of roots.

Some species stay put, and some cases have cross-diffusion. Every second case is in other units of
time, density and length. Doubts are counted by their reason. The exit status is 1 if any case is
wrong.
"""
import argparse
import multiprocessing
import sys
from collections import Counter
from random import Random

import numpy as np

from notation import Disguise
from program import BUILD, Failed, Program
from spectrum import OutOfReach, unstable_roots
from zoo import FAMILIES

ACCURACY = 1e-7
# A growth rate below this share of the Jacobian's largest eigenvalue could be rounding.
ROUNDING = 1e-9


def draw_diffusion(size, random):
    own = np.array([10 ** random.uniform(-2, 2) * (random.random() > 0.12) for _ in range(size)])
    matrix = np.diag(own)
    if size > 1 and random.random() < 0.5:
        i, j = random.sample(range(size), 2)
        factor = random.choice([-1, 1]) * 10 ** random.uniform(-1, 1.5)
        matrix[i, j] = factor * own[i] * (own[j] > 0)
    return matrix


def statements(disguise, diffusion, area):
    """The first variable's own diffusion is multiplied by the parameter `spread`."""
    states, lines = disguise.model.states, ["parameter spread = 1"]
    for (i, j), value in np.ndenumerate(diffusion):
        units = area / disguise.time * disguise.scale[states[i]] / disguise.scale[states[j]]
        if value or i == j:
            lines.append(f"diffusion {disguise.name[states[i]]}, {disguise.name[states[j]]} = "
                         f"{float(value * units)!r}{' spread' * (i == j == 0)}")
    return "\n".join(lines) + "\n"


class Waves:
    def __init__(self, jacobians, diffusion, spread=1):
        self.jacobians, self.diffusion = jacobians, diffusion.copy()
        self.diffusion[0, 0] *= spread
        self.delayed = any(lag > 0 and a.any() for lag, a in jacobians.items())
        self.rate = max(abs(np.linalg.eigvals(sum(abs(a) for a in jacobians.values())))) or 1
        own = np.diag(self.diffusion)[np.diag(self.diffusion) > 0] if diffusion.any() else [1]
        self.grid = np.sqrt(self.rate * np.geomspace(1e-4 / max(own), 10 / min(own),
                                                     25 if self.delayed else 600))

    def exceed(self, ks, rate):
        """For each k, whether a root lies right of the rate."""
        present = self.jacobians[0] - np.multiply.outer(np.square(ks), self.diffusion)
        if not self.delayed:
            return np.linalg.eigvals(present).real.max(axis=1) > rate
        past = {lag: a * np.exp(-rate * lag) for lag, a in self.jacobians.items()}
        return np.array([unstable_roots({**past, 0: a - rate * np.eye(len(a))}) > 0
                         for a in present])

    def reachable(self):
        """The count of roots needs too many samples for short waves with a delay."""
        most = 300 / max(self.jacobians) / abs(self.diffusion).max() if self.delayed else np.inf
        return self.grid[self.grid ** 2 < most]


def judge_dispersion(found, waves, length, time):
    bands = [(low * length, np.inf if high is None else high * length)
             for low, high in (band["band"] for band in found["bands"])]
    grid, noise = waves.reachable(), ROUNDING * waves.rate
    inside = np.array([any(low < k < high for low, high in bands) for k in grid], bool)
    if waves.exceed(grid[~inside], noise).any() or not waves.exceed(grid[inside], -noise).all():
        yield f"bands {bands}"
    for low, high in bands:
        for edge, side in (low, 1), (high, -1):
            ks = edge * (1 + ACCURACY * np.array([side, -side]))
            if 0 < edge < grid[-1] and (not waves.exceed(ks[:1], -1e-14 * waves.rate)
                                        or waves.exceed(ks[1:], 1e-14 * waves.rate)):
                yield f"edge {edge}"
    k, rate = found["fastest"]["k"], found["fastest"]["rate"]
    if rate is not None and rate * time * max(waves.jacobians) > -3:
        rate, slack = rate * time, ACCURACY * abs(rate * time) + noise
        near = [] if k is None else k * length * np.array([0.99, 0.999, 1.001, 1.01])
        if waves.exceed(np.append(grid, near), rate + slack).any():
            yield f"a mode is faster than {rate}"
        if k is not None and not waves.exceed([k * length], rate - slack):
            yield f"the mode {k * length} is slower than {rate}"


def judge_thresholds(events, jacobians, diffusion, length):
    def waves(spread):
        return Waves(jacobians, diffusion, spread)

    for event in events:
        side = 1 if event["grows"] == "above" else -1
        if event["k"] and [bool(waves(event["value"] * (1 + sign * ACCURACY))
                                .exceed([event["k"] * length], 0))
                           for sign in (side, -side)] != [True, False]:
            yield f"threshold {event}"
    for spread in np.geomspace(1.1e-3, 0.9e3, 5):
        here = waves(spread)
        nearest = min(events, key=lambda event: abs(event["value"] - spread), default=None)
        if here.delayed or not nearest:
            continue
        grows = (spread > nearest["value"]) == (nearest["grows"] == "above")
        if not grows and here.exceed(here.grid, ROUNDING * here.rate).any():
            yield f"waves grow at {spread}"
    # Where a species stays put, a band may begin beyond the grid.
    if not events and not waves(1).delayed and np.diag(diffusion).all():
        ends = [end.exceed(end.grid, ROUNDING * end.rate).any() for end in map(waves, (1e-3, 1e3))]
        if ends[0] != ends[1]:
            yield "a threshold is missing"


def try_case(case):
    name, draw, options = case
    family, seed = FAMILIES[name], f"{name}-{options.seed}-{draw}"
    random = Random(f"diffusion {seed}")
    values, diffusion = family.draw(Random(seed)), draw_diffusion(len(family.model.states), random)
    disguise = Disguise(family.model, random if (draw + len(name)) % 2 else None)
    length = 10 ** random.uniform(-9, 9) if disguise.time != 1 else 1
    path = BUILD / "zoo" / f"{seed}-turing.model"
    path.parent.mkdir(exist_ok=True)
    path.write_text(disguise.text() + statements(disguise, diffusion, length ** 2), "utf-8")
    program, faults, seen = Program(disguise, path, values, options.timeout), [], Counter(cases=1)
    try:
        result = program.json("turing", "--vary", "spread=1e-3:1e3")
        for rest in family.rests(values):
            def at_rest(item):
                return np.allclose(program.state(item["state"]), rest.state, rtol=1e-6, atol=0)

            if not rest.jacobians or not all(np.isfinite(a).all() for a in rest.jacobians.values()):
                continue
            for found in filter(at_rest, result["equilibria"]):
                seen[found.get("doubt", found["outlook"])] += 1
                if "doubt" in found:
                    continue
                faults += judge_dispersion(found, Waves(rest.jacobians, diffusion), length,
                                           disguise.time)
                if found["stable_when_mixed"]:
                    events = list(filter(at_rest, result["events"]))
                    seen["thresholds"] += len(events)
                    faults += judge_thresholds(events, rest.jacobians, diffusion, length)
    except Failed as failure:
        faults.append(str(failure))
    except OutOfReach:
        seen["unjudged"] += 1
    if not faults:
        path.unlink()
    return seen + Counter(wrong=bool(faults)), faults and f"{faults[0]}\n    {program.command}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("draws", nargs="?", type=int, default=4, help="for each family")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, metavar="NAME")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, help="processes; one for each core by default")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one command")
    options = parser.parse_args()
    cases = [(name, draw, options) for name in options.families or FAMILIES
             if not FAMILIES[name].model.forced and not FAMILIES[name].model.orders
             and not FAMILIES[name].model.jumps
             for draw in range(options.draws)]
    counts = Counter()
    with multiprocessing.Pool(options.jobs) as pool:
        for seen, fault in pool.imap(try_case, cases):
            counts += seen
            if fault:
                print(fault, flush=True)
    print(", ".join(f"{name}: {count}" for name, count in sorted(counts.items())))
    return int(counts["wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main())
