"""Counts the unstable roots of D u = sum of A u(t - lag), given as {lag: A}, where each variable
has its own derivative, given as rows (alpha, beta, kappa)."""
import itertools

import numpy as np

from spectrum import LARGEST_MOVE, MOST_SAMPLES, OutOfReach, matrix_at

# Nearer to 1 than this, the gain of the neutral part is not judged.
GAIN_MARGIN = 0.02


def factors(orders, s):
    alpha, beta, kappa = np.transpose(orders)
    power = np.add.outer(np.asarray(s, complex), kappa) ** beta
    return power / ((1 - alpha) * power + alpha)


def characteristic(jacobians, orders, s):
    return factors(orders, s)[..., None] * np.eye(len(orders)) - matrix_at(jacobians, s)


def residual(jacobians, orders, s):
    """The least relative change of the terms that makes s a root, or less."""
    sizes = np.diag(abs(factors(orders, s))) + sum(
        abs(a * np.exp(-s * lag)) for lag, a in jacobians.items())
    try:
        inverse = np.linalg.inv(characteristic(jacobians, orders, s))
    except np.linalg.LinAlgError:
        return 0
    return 1 / max(abs(np.linalg.eigvals(abs(inverse) @ sizes)))


def at_all_phases(jacobians):
    """The delayed terms, summed."""
    delayed = [a for lag, a in jacobians.items() if lag and a.any()]
    turns = np.exp(2j * np.pi * np.arange(32) / 32) if len(delayed) < 3 else [1, 1j, -1, -1j]
    return np.array([sum((turn * a for turn, a in zip(phases, delayed)), 0j * jacobians[0])
                     for phases in itertools.product(turns, repeat=len(delayed))])


def at_once(jacobians, orders):
    """The eigenvalues of the share that acts through the present; and the gain of the rest."""
    share = np.diag(1 - orders[:, 0])
    present = share @ jacobians[0]
    loop = np.linalg.solve(np.eye(len(orders)) - present, share) @ at_all_phases(jacobians)
    return np.linalg.eigvals(present), abs(np.linalg.eigvals(loop)).max()


def unstable_roots(jacobians, orders):
    """By the argument principle, for the characteristic function over its limit far from 0."""
    lags = sorted(lag for lag, a in jacobians.items() if lag and a.any())
    gain = at_once(jacobians, orders)[1]
    # Delays in a simple ratio can be stable at a higher gain.
    simple = any(abs(24 * lag / lags[0] % 1) < 1e-9 for lag in lags[1:])
    if gain > 1 + GAIN_MARGIN and not simple:
        return np.inf
    if gain > 1 - GAIN_MARGIN:
        raise OutOfReach
    alpha, beta, kappa = np.transpose(orders)
    identity, share = np.eye(len(orders)), np.diag(1 - alpha)
    whole = jacobians[0] + at_all_phases(jacobians)
    bound = abs(whole @ np.linalg.inv(identity - share @ whole)).max(axis=0)
    top = next((top for top in 2.0 ** np.arange(-40, 200, 0.5)
                if max(abs(np.linalg.eigvals(bound * alpha / top ** beta))) < 0.85), np.inf)
    # A root beside a zero of the limit shows only within about 1 - gain radians.
    samples = 40 + (3 * len(orders) + 2 / (1 - gain)) * top * max(lags, default=0)
    if not samples < MOST_SAMPLES:
        raise OutOfReach

    def ratio(omega):
        return (np.linalg.det(characteristic(jacobians, orders, 1j * omega))
                / np.linalg.det(identity - share @ matrix_at(jacobians, 1j * omega)))

    omega = np.union1d(np.linspace(0, top, int(samples)),
                       top * np.geomspace(1e-9 ** (1 / beta.min()), 1, 200))
    value = ratio(omega)
    for _ in range(30):
        coarse = abs(np.diff(value)) >= LARGEST_MOVE * np.minimum(abs(value[1:]), abs(value[:-1]))
        if not coarse.any():
            a = matrix_at(jacobians, 1j * top)
            rest = a @ np.linalg.inv(identity - share @ a) * alpha / (1j * top + kappa) ** beta
            return round((np.angle(factors(orders, 1j * top)).sum()
                          + np.angle(1 - np.linalg.eigvals(rest)).sum()
                          - np.angle(value[1:] / value[:-1]).sum()) / np.pi)
        coarse = np.convolve(coarse, [1, 1, 1], "same") > 0
        added = (omega[:-1][coarse] + np.outer(np.arange(1, 6) / 6, np.diff(omega)[coarse])).ravel()
        omega, order = np.unique(np.append(omega, added), return_index=True)
        value = np.append(value, ratio(added))[order]
        if len(omega) > 5 * MOST_SAMPLES:
            break
    raise OutOfReach
