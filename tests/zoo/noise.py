"""Tries `refugia-cli ensemble` on Itô equations with exact statistics, at random values.

Each is typed as plain equations. Every result must lie within LIMIT of its standard errors.
"""
import argparse
import csv
import io
import subprocess
import sys
import tempfile
from math import cos, erfc, exp, expm1, log, pi, sin, sqrt
from pathlib import Path
from random import Random

from program import CLI

LIMIT = 4.5
FAMILIES = {}


def family(text, until, options="", **ranges):
    """The function gives exact columns of the last row. `kurtosis` goes with a deviation."""
    def declare(function):
        FAMILIES[function.__name__.replace("_", "-")] = text, until, options, ranges, function
        return function
    return declare


def normal_below(z):
    return erfc(-z / sqrt(2)) / 2


@family("x' = r x; noise x = s x", 2, r=(-1, 1), s=(0.1, 0.6), x=(1e-3, 1e3))
def geometric(r, s, x):
    return {"x_mean": x * exp(2 * r), "x_q50": x * exp(2 * r - s * s)}


@family("x' = r x; noise x = s x", 5, "--extinct-below 1", r=(-0.3, 0.3), s=(0.4, 1), x=(1.5, 6))
def quasi_extinction(r, s, x):
    drift, distance, spread = r - s * s / 2, log(x), s * sqrt(5)
    return {"x_extinct": normal_below((-distance - 5 * drift) / spread)
            + exp(-2 * drift * distance / s ** 2) * normal_below((5 * drift - distance) / spread)}


@family("x' = r x (1 - x/K); noise x = s x", 40, r=(0.8, 2), K=(1, 100), s=(0.2, 0.8), x=(1, 9))
def logistic(r, K, s, x):
    shape = 2 * r / s ** 2 - 1
    mean = K * (1 - s * s / (2 * r))
    return {"x_mean": mean, "x_sd": mean / sqrt(shape), "kurtosis": 3 + 6 / shape}


@family("x' = r x (1 - x); noise x = s x", 150, r=(0.2, 0.8), s=(1.7, 2), x=(0.5, 2))
def doomed_logistic(r, s, x):
    return {"x_extinct": 1}


@family("x' = -a x(t - tau); noise x = s", 60, a=(0.4, 1), tau=(0.01, 1.1), s=(0.1, 9), x=(0, 1))
def delayed_relaxation(a, tau, s, x):
    return {"x_mean": 0, "x_sd": s * sqrt((1 + sin(a * tau)) / (2 * a * cos(a * tau)))}


@family("x' = -a x + cos(2 pi t); noise x = s", 20, a=(0.5, 2), s=(0.01, 0.3), x=(0, 1))
def forced_relaxation(a, s, x):
    return {"x_mean": a / (a * a + 4 * pi * pi), "x_sd": s / sqrt(2 * a)}


@family("x' = r x; noise x = s sqrt(x)", 2, r=(-0.5, 0.5), s=(0.7, 1.5), x=(0.3, 1.5))
def branching(r, s, x):
    return {"x_mean": x * exp(2 * r), "x_extinct": exp(2 * r * x / (s * s * expm1(-2 * r)))}


@family("x' = a - b x; noise x = s sqrt(x)", 15, a=(0.3, 2), b=(0.7, 2), s=(0.3, 1.2), x=(0, 2))
def immigration(a, b, s, x):
    return {"x_mean": a / b, "x_sd": s * sqrt(a / 2) / b, "kurtosis": 3 + 3 * s * s / a}


@family("x' = 0; noise x = s sqrt(x (1 - x))", 30, s=(0.8, 1.2), x=(0.1, 0.9))
def genetic_drift(s, x):
    return {"x_mean": x, "x_extinct": 1 - x}


@family("x' = -a; noise x = s; state x = 1 in [0, inf)", 2, a=(0, 0.5), s=(0.4, 1), x=(0.5, 2))
def absorbed(a, s, x):
    spread = s * sqrt(2)
    return {"x_extinct": normal_below((2 * a - x) / spread)
            + exp(2 * a * x / s ** 2) * normal_below((-2 * a - x) / spread)}


@family("x' = y; y' = -w^2 x - c y; noise y = s", 40, w=(0.5, 3), c=(0.4, 1), s=(0.1, 2), x=(0, 1))
def oscillator(w, c, s, x):
    return {"x_sd": s / (w * sqrt(2 * c)), "y_sd": s / sqrt(2 * c)}


@family("x' = x (r - a x - b y); y' = y (c x - d); noise x = s x; noise y = u y; y(0) = 1", 150,
        r=(1, 2), a=(0.5, 1), b=(0.5, 2), c=(1, 2), d=(0.3, 0.6), s=(0.1, 0.4), u=(0.1, 0.4),
        x=(0.5, 1))
def lotka_volterra(r, a, b, c, d, s, u, x):
    prey = (d + u * u / 2) / c
    return {"x_mean": prey, "y_mean": (r - s * s / 2 - a * prey) / b}


def standard_error(column, row, exact, runs):
    name, statistic = column.split("_")
    spread = row[f"{name}_sd"]
    return {"mean": spread, "q50": 1.26 * spread,
            "sd": spread * sqrt(exact.get("kurtosis", 3) - 1) / 2,
            "extinct": sqrt(abs(exact[column] * (1 - exact[column])) + 1 / runs)
            }[statistic] / sqrt(runs)


def try_case(name, draw, runs, folder):
    """Yields each result's error in standard errors, and what it is."""
    text, until, options, ranges, function = FAMILIES[name]
    random = Random(f"{name} {draw}")
    values = {key: random.uniform(*span) for key, span in ranges.items()}
    path = Path(folder) / f"{name}.txt"
    path.write_text(text.replace("; ", "\n") + "\n")
    settings = [word for key, value in values.items() for word in ("--set", f"{key}={value!r}")]
    words = [*settings, *options.split(), "--until", str(until), "--samples", "2",
             "--runs", str(runs), "--seed", str(random.randrange(2 ** 31))]
    result = subprocess.run([CLI, "ensemble", path, *words], capture_output=True, text=True)
    if result.returncode or "not converged" in result.stderr:
        yield float("inf"), f"{name} {' '.join(words)}: {result.stderr}"
        return
    last = list(csv.DictReader(io.StringIO(result.stdout)))[-1]
    row, exact = {key: float(value) for key, value in last.items()}, function(**values)
    for column in sorted(exact.keys() - {"kurtosis"}):
        yield ((row[column] - exact[column]) / standard_error(column, row, exact, runs),
               f"{name} {' '.join(words)}: {column} is {row[column]}, not {exact[column]}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("draws", nargs="?", type=int, default=5, help="for each family")
    parser.add_argument("--runs", type=int, default=2000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        results = [result for name in FAMILIES for draw in range(options.draws)
                   for result in try_case(name, draw, options.runs, folder)]
    failures = [f"{error:.1f} standard errors: {what}" for error, what in results
                if not abs(error) <= LIMIT]
    errors = [abs(error) for error, _ in results]
    print(*failures, f"{len(errors)} statistics with noise are off by "
          f"{sqrt(sum(e * e for e in errors) / len(errors)):.2f} standard errors (root mean "
          f"square), and by at most {max(errors):.1f}", sep="\n")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
