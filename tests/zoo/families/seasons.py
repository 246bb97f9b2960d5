"""Periodic forcing, weak enough for every run to follow it."""
import numpy as np
from scipy.integrate import quad

from family import always_cycles, family


def seasonal_course(x, r, a, P, c):
    """The inverse of x obeys a linear equation."""
    def growth(t):
        return r * (t + a * P * np.sin(2 * np.pi * t / P) / (2 * np.pi))

    end = 2.3 * P
    crowding = quad(lambda t: np.exp(growth(t) - growth(end)), 0, end, epsabs=0, epsrel=1e-11)[0]
    return end, 1 / (np.exp(-growth(end)) / x + c * crowding)


@family(within={"a": (0.05, 0.9)}, decades=0.7, fate=always_cycles, period=lambda P: P,
        course=seasonal_course)
def seasonal_growth():
    return []


@family(within={"a": (0.01, 0.1)}, decades=0.3, fate=always_cycles, period=lambda P: P)
def seasonal_predation():
    return []


@family(decades=0.4, fate=always_cycles, period=lambda L: 2 * L)
def wet_and_dry():
    return []
