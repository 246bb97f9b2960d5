"""Tries the Lyapunov exponents on the zoo, at random values, every second case in disguise.

At rest they must be the real parts of the family's own roots. On a stable cycle they must be 0 and
ln |multiplier| / period, with the multipliers that `cycles` finds by collocation. It takes the
arguments of zoo.py.
"""
import sys

import numpy as np

import judge
import spectrum
import zoo
from family import call
from program import Failed

REFUSALS = ("with memory", "sliding along", "do not converge")


def at_rest(family, values, exponents, errors):
    """The exponents of some stable equilibrium, or nothing if the zoo cannot tell."""
    rests = [rest for rest in family.rests(values) if rest.verdicts != (False,)]
    if family.continuum or family.model.delays or not all(rest.jacobians for rest in rests):
        return
    starts = np.array([values[name] for name in family.model.states])
    if not rests or (starts[family.model.populations] == 0).all():
        return
    for rest in rests:
        kept = spectrum.restricted(rest.jacobians, np.array(rest.present) | True,
                                   call(family.totals, values))
        roots = np.sort(np.linalg.eigvals(kept[0]).real)[::-1][:len(exponents)]
        if (abs(roots - exponents) <= errors + 1e-6 * abs(roots)).all():
            return
    yield judge.WRONG, "exponents at rest", f"{exponents} ± {errors}, not {roots}"


def on_cycle(family, values, program, exponents, errors):
    name = next((name for name in family.free_parameters() if values[name] > 0), None)
    if not name:
        return
    axis = program.axis(name, values[name], values[name] * 1.0001, 2)
    try:
        branches = program.json("cycles", *axis)["branches"]
    except Failed:
        return
    first = float(program.number(name, values[name]))
    expected = None
    for point in (point for branch in branches for point in branch["points"]):
        if not point["stable"] or abs(point["value"] / first - 1) > 1e-9:
            continue
        sizes = [abs(complex(*multiplier)) for multiplier in point["multipliers"]
                 for _ in range(1 + (multiplier[1] != 0))]
        sizes = np.array([1] * (not family.model.forced) + sizes)[:len(exponents)]
        sizes = sizes[sizes > 1e3 * point["multiplier_error"]]
        scale = program.disguise.time / point["period"]
        expected, count = np.log(sizes) * scale, len(sizes)
        doubt = 10 * point["multiplier_error"] / sizes * scale
        if (abs(expected - exponents[:count]) <= errors[:count] + doubt).all():
            return
    if expected is not None:
        yield judge.WRONG, "exponents on a cycle", f"{exponents} ± {errors}, not {expected}"


def lyapunov(family, values, program, random):
    try:
        result = program.json("lyapunov")
    except Failed as failure:
        if any(reason in str(failure) for reason in REFUSALS):
            return
        if "must be 0" in str(failure) or "too short" in str(failure):
            yield judge.NEAR, "", ""
            return
        raise
    exponents, errors = (np.array(result[key], float) * program.disguise.time
                         for key in ("exponents", "errors"))
    planar = len(family.model.states) < 3 and not family.model.delays and not family.model.forced
    if result["verdict"] == "undecided":
        yield judge.NEAR, "", ""
    elif any("−∞" in note for note in result["notes"]) and not family.model.delays:
        return
    elif result["verdict"] == "rest" and not family.model.forced:
        yield from at_rest(family, values, exponents, errors)
    elif result["verdict"] == "cycle":
        yield from on_cycle(family, values, program, exponents, errors)
    elif result["verdict"] in ("chaotic", "quasi-periodic") and (planar or family.period):
        yield judge.WRONG, "verdict", result["verdict"]


if __name__ == "__main__":
    judge.checks = lambda family: [lyapunov]
    sys.exit(zoo.main())
