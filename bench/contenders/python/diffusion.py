"""A film's carriers after a flash, by the diffusion equation and the method of lines.

    dn/dt = D n'' - a n - R n^2,    D |n'| = S n at both surfaces

Both species are alike, so there is one density. Its nodes crowd towards the lit surface, and each
integrator gets the tridiagonal Jacobian in the form that suits it.
"""

import time
from typing import Any

import numpy as np
from scipy.integrate import odeint, solve_ivp
from scipy.interpolate import CubicSpline
from scipy.sparse import diags


def run(request: dict[str, Any]) -> dict[str, Any]:
    """The densities at the positions `x` and the times `t`, and the light at the times `curveAt`."""
    film, tolerance = request["film"], request["tolerance"]
    positions, snapshots, curve_at = request["x"], request["t"], request["curveAt"]

    start = time.perf_counter()
    x = film["length"] * np.expm1(np.linspace(0, 1, request["nodes"])) / np.expm1(1)
    gaps = np.diff(x)
    widths = np.convolve(gaps, [0.5, 0.5])
    upper = film["diffusion"] / gaps / widths[:-1]
    lower = film["diffusion"] / gaps / widths[1:]
    diagonal = -film["absorption"] - np.append(upper, 0) - np.append(0, lower)
    diagonal[[0, -1]] -= film["surface"] / widths[[0, -1]]
    recombination = film["recombination"]

    def slope(_: float, n: np.ndarray) -> np.ndarray:
        change = (diagonal - recombination * n) * n
        change[:-1] += upper * n[1:]
        change[1:] += lower * n[:-1]
        return change

    bands = np.array([np.append(0, upper), diagonal, np.append(lower, 0)])

    def banded(_: float, n: np.ndarray) -> np.ndarray:
        bands[1] = diagonal - 2 * recombination * n
        return bands

    def sparse(_: float, n: np.ndarray) -> Any:
        return diags([lower, diagonal - 2 * recombination * n, upper], [-1, 0, 1], format="csc")

    # Cell averages keep the mass of the flash exactly.
    faces = np.concatenate([[0], (x[1:] + x[:-1]) / 2, x[-1:]])
    first = -np.diff(np.exp(-faces / film["depth"])) * film["depth"] * film["density"] / widths
    times = np.union1d([0, *snapshots], curve_at)
    limits = {"rtol": tolerance, "atol": 1e-12 * film["density"]}
    method = request["method"]
    if method == "odeint":
        states = odeint(slope, first, times, Dfun=banded, ml=1, mu=1, tfirst=True, **limits)
    else:
        jacobian = {"jac": banded, "lband": 1, "uband": 1} if method == "LSODA" else {"jac": sparse}
        span = (0, times[-1])
        states = solve_ivp(slope, span, first, method, times, **jacobian, **limits).y.T
    light = states[np.searchsorted(times, curve_at)] ** 2 @ widths
    milliseconds = 1000 * (time.perf_counter() - start)

    densities = CubicSpline(x, states[np.searchsorted(times, snapshots)], axis=1)(positions)
    return {"milliseconds": milliseconds, "densities": densities.tolist(), "light": light.tolist()}
