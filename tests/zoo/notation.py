"""Reads the zoo's model files without the program: as Python functions, and in other units.

Only the notation that those files use is known: a statement on each line, `or` outside all
parentheses, and delays that are sums of multiples of parameters.
"""
import math
import re

import numpy as np

NUMBER = r"\d+\.?\d*(?:e[-+]?\d+)?"
TOKEN = re.compile(rf"{NUMBER}|\w+\(?|[<>]=?|\S")
PAST = r"(\w+)\(t( - [^()]*)\)"
DECLARATION = re.compile(r"(state|parameter) (\w+) = (\S+)(?: in ([\[(])(\S+), (\S+)([\])]))?")
DEFINITION = re.compile(r"(\w+)('|\(.*?\))? = (.*)")
JUMP = re.compile(r"(every|when) (.*?)(?: (from|[<>]) (.*))?: (.*)")
COMPLEX_STEP = 1e-150


def as_python(expression):
    if " or " in expression:
        return "either({}, {})".format(*map(as_python, expression.split(" or ")))
    text, after_value = "", False
    for token in TOKEN.findall(re.sub(PAST, r"past(index_\1, -(0\2))", expression)):
        if after_value and (token[0].isalnum() or token == "("):
            text += "*"
        text += {"^": "**", "if(": "choose("}.get(token, token)
        after_value = token[-1].isalnum() or token == ")"
    return text


class Model:
    """`defaults` has the parameters and the starts, and so has every `values` below."""

    def __init__(self, path):
        self.path, self.iterates = path, False
        self.states, self.parameters, self.defaults, self.ranges = [], [], {}, {}
        self.rates, self.helpers, self.duration, self.orders = {}, [], 100, None
        self.jumps = []  # (keyword, expression, "from" or a relation, expression, assignments)
        for line in path.read_text(encoding="utf-8").splitlines():
            if match := DECLARATION.match(line):
                kind, name, value, *limits = match.groups()
                (self.states if kind == "state" else self.parameters).append(name)
                self.defaults[name] = float(value)
                if limits[0]:
                    self.ranges[name] = (limits[0], float(limits[1]), float(limits[2]), limits[3])
            elif match := JUMP.match(line):
                self.jumps.append(match.groups(""))
            elif match := DEFINITION.match(line):
                self.iterates |= match[2] == "(t + 1)"
                if match[2] in ("'", "(t + 1)"):
                    self.rates[match[1]] = match[3]
                else:
                    self.helpers.append(match.groups(""))
            elif line.startswith("duration"):
                self.duration = float(line.split()[1])
            elif line.startswith("derivative"):
                self.orders = line[line.index("("):]
        text = " ; ".join([*self.rates.values(), *(body for _, _, body in self.helpers)])
        lags = TOKEN.findall(" ".join(lag for _, lag in re.findall(PAST, text)))
        self.delays = [name for name in self.parameters if name in lags]
        self.forced = "t" in TOKEN.findall(re.sub(PAST, "", text))
        self.forced |= any(keyword == "every" for keyword, *_ in self.jumps)
        self.populations = np.array([name in self.ranges for name in self.states])
        self.ceilings = np.array([self.ranges[name][2] if name in self.ranges else np.inf
                                  for name in self.states])
        lines = [f"def {name}{arguments}: return {as_python(body)}" if arguments
                 else f"{name} = {as_python(body)}" for name, arguments, body in self.helpers]
        lines.append(f"result = [{', '.join(as_python(self.rates[x]) for x in self.states)}]")
        self.code = compile("\n".join(lines), str(path), "exec")

    def evaluate(self, values, state, past=None, time=0):
        """The rates, and the side that each switch is on. The past is the present by default."""
        sides = []

        def choose(test, a, b):
            sides.append(bool(test))
            return a if test else b

        scope = {
            "exp": np.exp, "ln": np.log, "sqrt": np.sqrt, "tanh": np.tanh, "sin": np.sin,
            "cos": np.cos, "pi": np.pi, "mod": np.mod, "t": time, "choose": choose,
            "min": lambda a, b: choose(a < b, a, b), "max": lambda a, b: choose(a > b, a, b),
            "abs": lambda a: choose(a < 0, -a, a),
            "heav": lambda a: choose(a >= 0, 1, 0), "either": lambda a, b: b if np.isnan(a) else a,
            "past": past or (lambda i, lag: state[i]), **values, **dict(zip(self.states, state))}
        if self.delays:
            scope.update((f"index_{name}", i) for i, name in enumerate(self.states))
        exec(self.code, scope)
        return np.array(scope["result"]), tuple(sides)

    def jacobians(self, values, state):
        """{lag: matrix}, exact to rounding by the complex step."""
        state = np.array(state, complex)
        lags = {0.0}
        if self.delays:
            self.evaluate(values, state, lambda i, lag: lags.add(lag) or state[i])

        def column(moved_lag, step):
            def at(lag):
                return state + step if lag == moved_lag else state
            return self.evaluate(values, at(0), lambda i, lag: at(lag)[i])[0].imag / COMPLEX_STEP

        steps = 1j * COMPLEX_STEP * np.eye(len(state))
        return {lag: np.array([column(lag, step) for step in steps]).T for lag in lags}


class Disguise:
    """A model with other names, in another order and in other units; without `random`, as it is.

    A value in the disguise is `scale[name]` times the model's, and a time is `time` times.
    """
    DECADES = 9

    def __init__(self, model, random=None):
        self.model, self.order, self.time = model, list(model.states), 1
        names = [*model.defaults, *(name for name, _, _ in model.helpers)]
        self.name, self.scale = {name: name for name in names}, dict.fromkeys(names, 1)
        if random:
            def unit():
                return float(f"{10 ** random.uniform(-self.DECADES, self.DECADES):.2g}")

            random.shuffle(self.order)
            self.name = {name: f"{random.choice('anZ')}{number}" for name, number
                         in zip(names, random.sample(range(100), len(names)))}
            # The fractional derivative's own formula has a unit of time in it.
            self.time = 1 if model.orders or model.iterates else unit()
            self.scale.update({name: unit() for name in model.states})
            self.scale.update(dict.fromkeys(model.delays, self.time))

    def rename(self, text):
        return re.sub(r"\b[A-Za-z]\w*", lambda word: self.name.get(word[0], word[0]), text)

    def rewrite(self, expression):
        def in_units(match):
            name = match[1] or match[0]
            scale = self.time if name == "t" else self.scale.get(name, 1)
            return match[0] if scale == 1 else f"({match[0]}/{scale!r})"

        text = re.sub(rf"{PAST}|\b[A-Za-z]\w*", in_units, expression)
        return self.rename(re.sub(r"(?<=[\w)]) \(", "*(", text))

    def jump(self, keyword, first, link, second, assignments):
        unit = self.time if keyword == "every" else 1
        sides = [f"{unit!r} ({self.rewrite(side)})" for side in (first, second) if side]
        values = (assignment.split(" = ") for assignment in assignments.split(", "))
        return f"{keyword} {f' {link} '.join(sides)}: " + ", ".join(
            f"{self.name[name]} = {self.scale[name]!r} ({self.rewrite(value)})"
            for name, value in values)

    def text(self):
        model, lines = self.model, ["refugia model 1"]
        for name, arguments, body in model.helpers:
            lines.append(f"{self.name[name]}{arguments} = {self.rewrite(body)}")
        for name in self.order:
            mark = "(t + 1)" if model.iterates else "'"
            lines.append(f"{self.name[name]}{mark} = {self.scale[name] / self.time!r} "
                         f"({self.rewrite(model.rates[name])})")
        for name in self.order + model.parameters:
            scale, kind = self.scale[name], "state" if name in self.order else "parameter"
            lines.append(f"{kind} {self.name[name]} = {model.defaults[name] * scale!r}")
            if name in model.ranges:
                opening, low, high, closing = model.ranges[name]
                high = repr(high * scale) if math.isfinite(high) else "inf"
                lines[-1] += f" in {opening}{low * scale!r}, {high}{closing}"
        lines.extend(self.jump(*jump) for jump in model.jumps)
        lines.append(f"duration {model.duration * self.time!r}")
        if model.orders:
            lines.append("derivative ghf" + self.rename(model.orders))
        return "\n".join(lines) + "\n"
