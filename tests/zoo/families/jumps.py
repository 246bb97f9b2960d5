"""Harvests, doses and releases, at fixed times or at a threshold."""
import numpy as np

from families.populations import logistic
from family import family

SHARE = {"p": (0.02, 0.95)}


def harvested(x, r, K, T, p):
    for _ in range(10):
        x = (1 - p) * logistic(x, r, r / K, T)
    return 10 * T, x


def harvest_cycle(r, K, T, p):
    low = K * (1 - p - np.exp(-r * T)) / -np.expm1(-r * T)
    return (T, low, low / (1 - p)) if low > 0 else (None, 0, 0)


@family(within=SHARE, decades=1, course=harvested, attractor=harvest_cycle)
def pulsed_harvest():
    return []


def replenished(rate, period, amount):
    """The extremes of what decays at this rate, and gains this amount in each period."""
    high = amount / -np.expm1(-rate * period)
    return high * np.exp(-rate * period), high


@family(decades=1, attractor=lambda k, T, D: (T, *replenished(k, T, D)),
        course=lambda x, k, T, T0, D: (T0 + 7 * T, x * np.exp(-k * (T0 + 7 * T))
                                       + D * np.exp(-k * T * np.arange(8)).sum()))
def repeated_dose():
    return []


def vaccinated(m, b, g, T, p):
    """The infection dies out if the mean of its growth along the cycle without it is negative."""
    high = np.expm1(m * T) / (np.expm1(m * T) + p)
    mean = 1 - p * high / (m * T)
    return (T, [(1 - p) * high, 0], [high, 0]) if b * mean < m + g else None


@family(within=SHARE, decades=0.7, attractor=vaccinated)
def pulse_vaccination():
    return []


def eradicated(r, a, d, T, p, u):
    low, high = replenished(d, T, u)
    return (T, [0, low], [0, high]) if r * T + np.log1p(-p) < a * u / d else None


@family(within=SHARE, decades=0.7, attractor=eradicated)
def pulsed_control():
    return []


def culled(x, r, K, c, p):
    if not x < c < K:
        return None, K, K
    return np.log((K - (1 - p) * c) / ((1 - p) * (K - c))) / r, (1 - p) * c, c


@family(within=SHARE, decades=1, attractor=culled)
def threshold_cull(K):
    return [0, K]


def restocked(x, m, c, u):
    """Half a period after the fifth jump."""
    return (np.log(x / c) + 4.5 * np.log1p(u / c)) / m, np.sqrt(c * (c + u))


@family(within={"c": (1e-12, 0.2)}, course=restocked,
        attractor=lambda m, c, u: (np.log1p(u / c) / m, c, c + u))
def restocking():
    return [0]


def firing(v, I, tau, c, b):  # noqa: E741
    return (tau * np.log((I + b) / (I - c)), -b, c) if v < c < I else (None, I, I)


@family(decades=1, attractor=firing)
def integrate_and_fire(I):  # noqa: E741
    return [I]
