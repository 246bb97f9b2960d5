"""A family is a model file with its answers. It is declared by the function for its equilibria."""
import inspect
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import brentq, minimize_scalar

import spectrum
from notation import Model

MODELS = Path(__file__).resolve().parent / "models"
FAMILIES = {}
X = np.polynomial.Polynomial([0, 1])


@dataclass
class Rest:
    """An equilibrium. A family gives a bare state unless linearisation does not apply to it."""
    state: tuple
    verdicts: tuple = ()  # the right values of `stable`
    sliding: bool = False
    jacobians: dict = None
    present: tuple = ()  # whether each variable is other than an absent species
    sides: tuple = ()  # of the switches
    unstable: int = 0  # roots
    unstable_in_face: int = 0  # those that move no absent species

    def signature(self):
        return (self.present, self.sides, self.sliding, self.unstable, self.unstable_in_face,
                self.verdicts == (True,))


def singular(*state):
    """The rates have no derivative there, and some runs leave."""
    return Rest(state, (False, None))


def sliding(*state, stable):
    return Rest(state, (bool(stable),), sliding=True, unstable=int(not stable))


def call(function, values):
    """Each function of a family takes the parameters and starts that it names."""
    names = inspect.getargs(function.__code__)
    values = {name: np.float64(value) for name, value in values.items()}
    return function(**(values if names.varkw else {name: values[name] for name in names.args}))


@dataclass
class Family:
    model: Model
    candidates: callable  # the equilibria; those outside the states' ranges are dropped
    decades: float = 1.5  # a parameter is drawn up to this far on either side of its default,
    within: dict = None  # unless it has a range here; one number fixes it
    totals: callable = lambda: []  # the weights of each conserved total
    continuum: bool = False  # whether there is a curve of rest states
    fate: callable = None  # (rests, values) to the state reached, "cycle", or None if unknown
    period: callable = None  # of the attractor of a forced model, where its fate is a cycle
    crossings: callable = None  # (delay, value, omega) of first crossings inside, by formula
    attractor: callable = None  # with jumps: (period or None, least, greatest), or None if unknown
    course: callable = None  # a time, and the state then

    def limits(self, name):
        default = self.model.defaults[name]
        decades = 0.5 if name in self.model.states else self.decades
        limits = (self.within or {}).get(name, (default / 10 ** decades, default * 10 ** decades))
        return limits if isinstance(limits, tuple) else (limits, limits)

    def free_parameters(self):
        return [name for name in self.model.parameters if len(set(self.limits(name))) == 2]

    def draw(self, random):
        def value(low, high):
            part = random.random()
            return low * (high / low) ** part if low * high > 0 else low + part * (high - low)

        return {name: float(f"{value(*self.limits(name)):.5g}") for name in self.model.defaults}

    def states(self, values):
        """The equilibria, without their stability."""
        model, rests = self.model, []
        for rest in call(self.candidates, values):
            rest = rest if isinstance(rest, Rest) else Rest(rest)
            state = rest.state = np.array(rest.state, float, ndmin=1)
            if (np.isfinite(state).all() and (state[model.populations] >= 0).all()
                    and (state <= model.ceilings).all()):
                rest.present = tuple((state != 0) | ~model.populations)
                rests.append(rest)
        return rests

    def rests(self, values):
        return [self.linearised(rest, values) for rest in self.states(values)]

    def linearised(self, rest, values):
        if rest.verdicts:
            return rest
        model, present = self.model, np.array(rest.present)
        rest.jacobians = model.jacobians(values, rest.state)
        rest.sides = model.evaluate(values, rest.state)[1]

        def count(kept):
            jacobians = spectrum.restricted(rest.jacobians, kept, call(self.totals, values))
            if model.orders:
                alpha, beta, _ = eval(model.orders, {}, values)
                return spectrum.unstable_fractional_roots(jacobians[0], alpha, beta)
            return spectrum.unstable_roots(jacobians)

        rest.unstable = count(present | True)
        rest.unstable_in_face = rest.unstable and (rest.unstable if present.all()
                                                   else count(present))
        rest.verdicts = (rest.unstable == 0,)
        if model.orders:
            # Past 1/(1 - alpha) the test no longer tells what runs do. They leave if e is real.
            alpha = eval(model.orders, {}, values)[0]
            past = [e for e in np.linalg.eigvals(rest.jacobians[0]) if (1 - alpha) * e.real > 1]
            if past:
                leaves = rest.unstable or any(e.imag == 0 for e in past)
                rest.verdicts = (False, None) if leaves else (True, False, None)
        return rest


def family(**options):
    def declare(function):
        name = function.__name__.replace("_", "-")
        FAMILIES[name] = Family(Model(MODELS / f"{name}.model"), function, **options)
        return function
    return declare


def settles(rests, values):
    """The fate where theory says that a sole stable equilibrium attracts every positive start."""
    stable = [rest.state for rest in rests if rest.verdicts == (True,)]
    return stable[0] if len(stable) == 1 else None


def settles_or_cycles(rests, values):
    """Likewise, and with no stable equilibrium every run tends to a cycle."""
    return settles(rests, values) if any(True in rest.verdicts for rest in rests) else "cycle"


def cycles_if_unstable(rests, values):
    """For a bounded, persistent flow in the plane (Poincare and Bendixson)."""
    return None if any(True in rest.verdicts for rest in rests) else "cycle"


def always_cycles(rests, values):
    return "cycle"


def on_a_line(rests, values):
    """One variable x moves to whichever of the two equilibria around its start is stable."""
    below = [rest for rest in rests if rest.state[0] < values["x"]]
    above = [rest for rest in rests if rest.state[0] > values["x"]]
    return settles(sorted(below, key=lambda rest: -rest.state[0])[:1]
                   + sorted(above, key=lambda rest: rest.state[0])[:1], values)


def positive_roots(polynomial):
    roots = polynomial.roots()
    roots, slope = roots[roots.imag == 0].real, polynomial.deriv()
    for _ in range(3):
        roots = roots - polynomial(roots) / slope(roots)
    return roots[roots > 0]


def zeros(function, low, high):
    """By bracketing. The grid takes in the turning points, so that close pairs are found."""
    grid = np.geomspace(low, high, 400) if low > 0 else np.linspace(low, high, 400)
    slopes = np.sign(np.diff(function(grid)))
    turns = [minimize_scalar(lambda x: -slopes[i] * function(x), bounds=grid[[i, i + 2]],
                             method="bounded", options={"xatol": 0}).x
             for i in np.flatnonzero(slopes[1:] * slopes[:-1] < 0)]
    grid = np.union1d(grid, turns)
    signs = np.sign(function(grid))
    return [brentq(function, grid[i], grid[i + 1], xtol=1e-300, rtol=1e-15, maxiter=500)
            for i in np.flatnonzero(signs[1:] * signs[:-1] < 0)]


def lotka_volterra(growth, interaction):
    """The equilibria of x' = x (growth + interaction x): a linear system on each face."""
    growth, interaction = np.array(growth, float), np.array(interaction, float)
    for face in range(2 ** len(growth)):
        kept = [i for i in range(len(growth)) if face >> i & 1]
        block, state = interaction[kept][:, kept], np.zeros(len(growth))
        if kept:
            if abs(np.linalg.det(block)) <= 1e-14 * np.prod(abs(block).max(axis=1)):
                continue
            state[kept] = np.linalg.solve(block, -growth[kept])
        if (state[kept] > 0).all():
            yield state


def first_crossing(decay, gain):
    """Where z + decay = gain exp(-z tau) first has a root z = i omega, if it ever has."""
    if abs(gain) <= abs(decay):
        return []
    omega = math.sqrt(abs(gain) ** 2 - decay ** 2)
    return [("tau", np.angle(gain / (decay + 1j * omega)) % (2 * np.pi) / omega, omega)]
