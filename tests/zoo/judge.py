"""Compares the program's answers with a family's. Each check yields what it finds amiss.

A value that the program gives for a bifurcation is right if the family's own answer changes within
ACCURACY of it, in the way that it names. Between those values, on a grid, nothing may change.
"""
from collections import Counter

import numpy as np
from scipy.integrate import solve_ivp

import spectrum
from family import call, zeros
from notation import Disguise
from program import Program

WRONG, UNDECIDED, NEAR = "wrong", "undecided", "near"
ACCURACY = 1e-6  # of a state or a parameter, relative to itself
RUN_ACCURACY = 1e-4  # of the end of a run, relative to itself
CYCLE_ACCURACY = 2e-3  # of a period or a peak, relative to itself
REST_ACCURACY = 1e-3  # of a run called at rest, relative to the larger of the state and the start
# A draw is near a bifurcation if the answer changes when one parameter does by this much.
# Runs slow down much further off than linearisation fails.
NEAR_FOR_ANALYSIS, NEAR_FOR_RUNS = 1e-4, 0.02
PROBES = 24  # along a delay or a sweep


def signature(rests):
    return sorted(rest.signature() for rest in rests)


def undecided(family, values, margin=NEAR_FOR_ANALYSIS):
    def answer(values):
        rests = family.rests(values)
        return signature(rests), family.fate and type(family.fate(rests, values))

    here = answer(values)
    moved = ({**values, name: values[name] * factor} for name in family.free_parameters()
             for factor in (1 - margin, 1 + margin))
    return NEAR if any(answer(other) != here for other in moved) else UNDECIDED


def same_state(family, found, exact):
    """An absent species must be exactly 0; a variable of either sign may be 0 within rounding."""
    floor = np.where(family.model.populations, 0, 1e-12)
    return (abs(found - exact) <= ACCURACY * abs(exact) + floor).all()


def is_rest(model, values, state):
    size = sum(abs(a) for a in model.jacobians(values, state).values()) @ abs(state)
    return (abs(model.evaluate(values, state)[0]) <= 0.1 * ACCURACY * size).all()


def analysis(family, values, program, random):
    result, rests = program.analyze(), family.rests(values)
    yield from totals_and_continua(family, values, result)
    yield from invasions(family, values, program, result)
    if not result["exhaustive"] and not family.continuum:
        yield undecided(family, values), "not exhaustive", ""
    unmatched = list(result["equilibria"])
    for rest in rests:
        assert not rest.jacobians or is_rest(family.model, values, rest.state), program.command
        matches = [i for i, found in enumerate(unmatched)
                   if same_state(family, found["state"], rest.state)]
        if matches:
            yield from equilibrium(family, values, rest, unmatched.pop(matches[0]), result)
        elif result["exhaustive"]:
            yield WRONG, "missing equilibrium", rest.state
    for found in unmatched:
        yield WRONG, "phantom equilibrium", found["state"]


def invasions(family, values, program, result):
    """Each R0 is above 1 exactly if its group grows while rare, and is the same in any disguise."""
    model = family.model
    for found in result["invasions"]:
        members = np.array([name in found["group"] for name in model.states])
        # The complex step cannot pass a corner or a root at zero.
        jacobians = spectrum.restricted(model.jacobians(values, found["state"]), members, [])
        if found["state"][members].any():
            yield WRONG, "resident state", found
        elif (all(np.isfinite(a).all() for a in jacobians.values())
              and abs(found["derived"] - 1) > ACCURACY
              and (found["derived"] > 1) != (spectrum.unstable_roots(jacobians) > 0)):
            yield WRONG, "threshold of R0", found
    if program.path != model.path:
        plain = Program(Disguise(model), model.path, values, program.timeout).analyze()
        numbers = [{found["group"]: found["derived"] for found in answer["invasions"]}
                   | {"r0": answer["r0"] or 0} for answer in (result, plain)]
        if numbers[0].keys() != numbers[1].keys() or any(
                abs(numbers[0][key] - r0) > ACCURACY * r0 for key, r0 in numbers[1].items()):
            yield WRONG, "R0 in disguise", f"{numbers[0]}, not {numbers[1]}"


def totals_and_continua(family, values, result):
    start = np.array([values[name] for name in family.model.states])
    known = np.array(call(family.totals, values), float)
    if len(result["conserved"]) != len(known):
        yield (WRONG if result["conserved"] or result["exhaustive"] else UNDECIDED,
               "number of conserved totals", len(result["conserved"]))
    else:
        for total in result["conserved"]:
            weights = total["weights"]
            if (abs(weights @ np.linalg.pinv(known) @ known - weights).max()
                    > ACCURACY * abs(weights).max()
                    or abs(weights @ start - total["level"]) > ACCURACY * abs(weights) @ start):
                yield WRONG, "conserved total", total
    if family.continuum and not result["continua"]:
        yield WRONG if result["exhaustive"] else UNDECIDED, "curve of rest states not named", ""
    for curve in result["continua"]:
        if (not family.continuum or not is_rest(family.model, values, curve["state"])
                or result["exhaustive"]):
            yield WRONG, "phantom curve of rest states", curve


def equilibrium(family, values, rest, found, result):
    if found["interior"] != all(rest.present):
        yield WRONG, "interior or not", rest.state
    if found.get("sliding", False) != rest.sliding:
        yield WRONG, "sliding or not", rest.state
    if found["stable"] not in rest.verdicts:
        yield (undecided(family, values) if found["stable"] is None else WRONG, "verdict",
               f"{found['stable']} at {rest.state}")
    if not rest.jacobians or found["stable"] is None:
        return
    for root in found["roots"][:1]:
        level = spectrum.restricted(rest.jacobians, np.full(len(rest.state), True),
                                    call(family.totals, values))
        eigenvalues = np.linalg.eigvals(spectrum.matrix_at(level, root))
        if (min(abs(eigenvalues - root)) > 1e-4 * abs(root) + 1e-12 * max(abs(eigenvalues))
                or not family.model.orders and (root.real > 0) != (rest.unstable > 0)):
            yield WRONG, "leading root", f"{root} at {rest.state}"
    for name in family.model.delays:
        if name not in found["stable_intervals"] and not result.get("notes"):
            yield WRONG, "silence on a delay", f"{name} at {rest.state}"
        else:
            yield from stable_intervals(family, values, rest, name, found)
    for name in found["stable_intervals"] if family.model.orders else ():
        yield from stable_intervals(family, values, rest, name, found)
    yield from critical_delays(family, values, rest, found)


def followed(family, values, rest, name, value):
    """The same equilibrium at another value of a delay or an order; None where it is gone."""
    values = {**values, name: value}
    alike = [other for other in family.states(values) if other.present == rest.present]
    nearest = min(alike, key=lambda other: abs(other.state - rest.state).sum(), default=None)
    return nearest and family.linearised(nearest, values)


def stable_intervals(family, values, rest, name, found):
    intervals = found["stable_intervals"].get(name)
    if intervals is None:
        yield undecided(family, values), "stable intervals", f"{name} at {rest.state}"
        return
    ends = [end for interval in intervals for end in interval if 0 < end < np.inf]
    last = 1 if family.model.orders else 1.7 * max([2 * values[name], *ends])
    probes = [values[name], *(last * ((np.arange(PROBES) + 0.5) / PROBES) ** 2),
              *(end * (1 + side * ACCURACY) for end in ends[:4] + ends[4:][-2:]
                for side in (-1, 1))]
    for probe in (probe for probe in probes if probe <= last):
        try:
            there = followed(family, values, rest, name, probe)
        except spectrum.OutOfReach:
            continue
        inside = any(low <= probe <= high for low, high in intervals)
        if inside not in (there.verdicts if there else (False,)):
            cut_short = not inside and name in found["incomplete"] and probe > max([0, *ends])
            yield (UNDECIDED if cut_short else WRONG, "stable intervals",
                   f"{intervals} at {rest.state}, but see {name}={probe}")
            return


def critical_delays(family, values, rest, found):
    listed = found["critical_delays"]
    for name, value, omega, direction in listed:
        try:
            before, at, after = (followed(family, values, rest, name, value * (1 + side * ACCURACY))
                                 for side in (-1, 0.01, 1))
        except spectrum.OutOfReach:
            continue
        if not (before and after and np.sign(after.unstable - before.unstable) == direction
                and min(abs(np.linalg.eigvals(spectrum.matrix_at(at.jacobians, 1j * omega))
                            - 1j * omega)) < 1e-4 * omega):
            yield WRONG, "phantom critical delay", f"{name}={value} at {rest.state}"
    if family.crossings and all(rest.present):
        for name, *crossing in call(family.crossings, values):
            if found["stable_intervals"].get(name) is not None and not any(
                    other[0] == name and np.allclose(other[1:3], crossing, ACCURACY, 0)
                    for other in listed):
                yield WRONG, "missing critical delay", f"{name}={crossing[0]} at {rest.state}"


def span(family, values, name):
    """A range around the drawn value, inside the family's limits."""
    (low, high), value = family.limits(name), values[name]
    if low > 0:
        low, high = max(low, value / 5), min(high, value * 5)
    return float(f"{low:.5g}"), float(f"{high:.5g}")


def kinds_of_change(before, after):
    """The events that must, and those that may, be named between two very close lists of rests."""
    def distance(pair):
        a, b = (rest.state for rest in pair)
        return (abs(a - b) / (abs(a) + abs(b) + 1e-9)).sum()

    pairs, paired = [], set()
    for a, b in sorted(((a, b) for a in before for b in after
                        if (a.present, a.sliding) == (b.present, b.sliding)), key=distance):
        if not paired & {id(a), id(b)}:
            pairs.append((a, b))
            paired |= {id(a), id(b)}
    lone = [rest for rest in before + after if id(rest) not in paired]
    if any(a.sliding and a.verdicts != b.verdicts for a, b in pairs):
        return set(), {"boundary", "transcritical"}
    if (any(rest.sliding for rest in lone)
            or any(a.sides != b.sides and all(a.present) for a, b in pairs)
            or len({(rest.present, rest.sides) for rest in lone}) > len({r.present for r in lone})):
        return {"boundary"}, set()
    real_root_crosses = any((a.unstable - b.unstable) % 2 for a, b in pairs)
    # A switch need not matter where a species is absent.
    must, may = set(), {"boundary" for a, b in pairs if a.sides != b.sides}
    for count in Counter(rest.present for rest in lone).values():
        if count % 2 == 0:
            must.add("pitchfork" if real_root_crosses else "fold")
        else:
            # With no root crossing, the branch left for infinity or for a singular point.
            (must if real_root_crosses else may).add("transcritical")
    if any(rest.unstable_in_face >= 2 for rest in lone):
        may.add("hopf")  # too soon after the branch's birth to be told from it
    if real_root_crosses and not lone:
        may |= {"transcritical", "pitchfork"}
    if any(a.unstable_in_face != b.unstable_in_face
           and (a.unstable_in_face - b.unstable_in_face) % 2 == 0 for a, b in pairs):
        must.add("hopf")
    return must, may


def sweep(family, values, program, random):
    name = random.choice(family.free_parameters() + 3 * family.model.delays)
    low, high = span(family, values, name)
    result = program.sweep(name, low, high, 2)
    for point in result["points"]:
        yield from long_run(family, {**values, name: point["value"]}, point)
    if not family.continuum and not family.model.forced:
        yield from events(family, values, name, low, high, result)


def events(family, values, name, low, high, result):
    def width(value):
        return ACCURACY * max(abs(value), 1e-3 * (high - low) if low <= 0 else 0)

    def at(value):
        return value, family.rests({**values, name: value})

    def changes(left, right):
        if signature(left[1]) != signature(right[1]):
            if right[0] - left[0] <= 2.5 * width(left[0]):
                yield left[0], right[0], *kinds_of_change(left[1], right[1])
            else:
                middle = at(left[0] + 0.47 * (right[0] - left[0]))
                yield from changes(left, middle)
                yield from changes(middle, right)

    # These notes excuse no missing event: on a branch without a linearisation, and on runs.
    due = (any(None in rest.verdicts for value in (low, high) for rest in at(value)[1])
           + len({point["outcome"] for point in result["points"]} & {"unsettled", "failed"}))
    notes = [note for note in result.get("notes", []) if "it is held at 0" not in note]
    complete = result["exhaustive"] and len(notes) <= due
    if not complete:
        yield undecided(family, values), "sweep not exhaustive", result.get("notes", "")
    grid = [*(np.geomspace if low > 0 else np.linspace)(low, high, PROBES)]
    marks = []
    for value in sorted(event["value"] for event in result["events"]):
        if not marks or value - marks[-1] > 2 * width(value):
            marks.append(value)
    grid = [value for value in grid if all(abs(value - mark) > width(mark) for mark in marks)]
    grid = [at(value) for value in sorted(
        grid + [mark + side * width(mark) for mark in marks for side in (-1, 1)])]
    unexplained = list(result["events"])
    for left, right in zip(grid, grid[1:]):
        for start, end, must, may in changes(left, right):
            here = [event for event in unexplained if start <= event["value"] <= end]
            unexplained = [event for event in unexplained if event not in here]
            named = {event["kind"] for event in here}
            if named - must - may:
                yield WRONG, "kind of event", f"{named} for {must or 'none'} at {start:.6g}"
            elif must - named and complete and low < start and end < high:
                yield WRONG, "missing event", f"{must - named} at {start:.6g}"
    for event in unexplained:
        yield WRONG, "phantom event", f"{event['kind']} at {event['value']}"


def long_run(family, values, point):
    outcome, rests = point["outcome"], family.rests(values)
    fate = family.fate(rests, values) if family.fate else None
    start = np.array([values[name] for name in family.model.states])

    def ends_at(state):
        return all((abs(point[end] - state) <= REST_ACCURACY * np.maximum(abs(state), abs(start)))
                   .all() for end in ("min", "max"))

    where = f"{outcome} at {point['value']}"
    if outcome in ("unsettled", "failed"):
        if fate is not None:
            yield undecided(family, values, NEAR_FOR_RUNS), "long run", where
    elif isinstance(fate, str):
        if outcome != fate:
            yield WRONG, "long run", f"{where}, not {fate}"
        elif not is_right_cycle(family, values, point):
            yield WRONG, "cycle", f"period {point['period']}, up to {point['max']}, {where}"
    elif fate is not None:
        if outcome != "rest" or not ends_at(np.array(fate)):
            yield WRONG, "long run", f"{where}, from {point['min']}; not rest at {fate}"
    elif outcome == "rest" and not family.continuum:
        # Extinction is no equilibrium where the rate at 0 is negative or undefined.
        extinct = (point["max"] == 0) & ~(family.model.evaluate(values, point["max"])[0] >= 0)
        if not (extinct.any()
                or any(rest.verdicts != (False,) and ends_at(rest.state) for rest in rests)):
            yield WRONG, "rest at no attractor", f"{where}: {point['min']}"


def is_right_cycle(family, values, point):
    """A cycle in the plane is followed once around, from the peak of its second variable."""
    model, period, top = family.model, point["period"], point["max"]
    if family.period:
        return abs(period / call(family.period, values) - 1) < CYCLE_ACCURACY
    if len(model.states) != 2 or model.delays or not model.populations.all():
        return True

    def growth(time, logarithms):
        # Rates per head have reached their limits here, and 1 - exp(-x) still has digits.
        state = np.clip(np.exp(logarithms), 1e-10 * top, 10 * top)
        return model.evaluate(values, state)[0] / state

    def closes(x):
        run = solve_ivp(growth, (0, 1.01 * period), np.log([x, top[1]]), "DOP853",
                        dense_output=True, rtol=1e-10, atol=1e-8)
        times = np.interp(np.arange(0, len(run.t), 1 / 50), range(len(run.t)), run.t)
        path = run.sol(times)
        risen = np.flatnonzero(np.diff(1 * (path[1] > (path[1, 0] + path[1].min()) / 2)) > 0)
        if len(risen) != 1:
            return False
        peak = risen[0] + path[1, risen[0]:].argmax()
        return np.allclose([times[peak], *np.exp([path[0].max(), path[1, peak]])], [period, *top],
                           CYCLE_ACCURACY, 0)

    return any(map(closes, zeros(lambda x: model.evaluate(values, (x, top[1] + 0 * x))[0][1],
                                 max(point["min"][0], 1e-12 * top[0]), top[0])))


def chart(family, values, program, random):
    axes = [(name, *span(family, values, name), 3)
            for name in random.sample(family.free_parameters(), 2)]
    for place, *found in program.chart(*axes):
        there = {**values, **place}
        rests = family.rests(there)
        inside = [rest for rest in rests if all(rest.present)]
        if any(None in rest.verdicts for rest in inside):
            continue
        stable = sum(rest.verdicts == (True,) for rest in inside)
        region = ("no-coexistence" if not inside else "unstable-coexistence" if not stable
                  else "bistable" if sum(rest.verdicts == (True,) for rest in rests) > 1
                  else "stable-coexistence")
        if found[2] == "undecided":
            yield undecided(family, there), "chart", place
        elif found != [str(len(inside)), str(stable), region]:
            yield WRONG, "chart", f"{found} at {place}, not {len(inside), stable, region}"


def course(family, values, program, random):
    until, exact = call(family.course, values)
    found, exact = program.simulate(until), np.array(exact, float, ndmin=1)
    if not (abs(found - exact) <= RUN_ACCURACY * abs(exact) + 1e-300).all():
        yield WRONG, "end of a run", f"{found}, not {exact}"


def attractor(family, values, program, random):
    """The long run of a model with jumps, against its exact period and extremes."""
    def period_at(values):
        exact = call(family.attractor, values)
        return exact and (exact[0] is None, tuple(np.array(exact[2], ndmin=1) == 0))

    name = random.choice(family.free_parameters())
    start = np.array([values[state] for state in family.model.states])
    for point in program.sweep(name, *span(family, values, name), 2)["points"]:
        there = {**values, name: point["value"]}
        exact, where = call(family.attractor, there), f"{point['outcome']} at {point['value']}"
        if exact is None:
            continue
        period, *ends = exact
        if point["outcome"] in ("unsettled", "failed"):
            near = any(period_at({**there, other: there[other] * (1 + side * NEAR_FOR_RUNS)})
                       != period_at(there)
                       for other in family.free_parameters() for side in (-1, 1))
            yield NEAR if near else UNDECIDED, "long run", where
        elif point["outcome"] != ("cycle" if period else "rest"):
            yield WRONG, "long run", where
        elif not np.allclose([point["min"], point["max"]], np.reshape(ends, (2, -1)),
                             CYCLE_ACCURACY, 0 if period else REST_ACCURACY * abs(start)):
            yield WRONG, "extremes", f"{point['min']} to {point['max']}, not {ends}, {where}"
        elif period and abs(point["period"] / period - 1) > CYCLE_ACCURACY:
            yield WRONG, "period", f"{point['period']}, not {period}, {where}"


def checks(family):
    """Those that apply."""
    chosen = [course] if family.course else []
    if family.attractor:
        return chosen + [attractor] + [analysis] * (not family.model.forced)
    if family.period:
        chosen.append(sweep)
    if not family.model.forced:
        chosen += [analysis, sweep]
        if len(family.free_parameters()) > 1 and not family.continuum:
            chosen.append(chart)
    return chosen
