"""The nonlinear scheme with Newton's method and SciPy's sparse LU.

Reads a problem as JSON on standard input, and prints the final state and the time of the
time loop. The Jacobian is exact and its pattern is built once. The densities are unknowns of
their own, which keeps it sparse, and f and g are divided by their profiles, which keeps the
tails accurate. Of SuperLU's orderings the default, COLAMD, is the fastest on this matrix.
"""

import json
import sys
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import __version__ as scipy_version
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

Array = NDArray[np.float64]

# Convergence is quadratic, so a correction this small leaves an error at round-off.
LAST_CORRECTION = 1e-8


class Scheme:
    """Arrays of unknowns are indexed [species, x, v]."""

    def __init__(self, problem: dict[str, Any]) -> None:
        nx, dx, dv = problem["nx"], problem["dx"], problem["dv"]
        v, viscosity = np.array(problem["v"]), np.array(problem["viscosity"])
        self.chi = np.array([problem["chi1"], problem["chi2"]])[:, None, :]
        self.weights = dv * self.chi
        self.behind, self.ahead = (viscosity + v / 2) / dx, (viscosity - v / 2) / dx
        self.shape = (2, nx, v.size)

        cell = np.arange(np.prod(self.shape)).reshape(self.shape)
        density = cell.size + np.arange(2 * nx).reshape(2, nx, 1)
        own, partner = (np.broadcast_to(d, self.shape) for d in (density, density[::-1]))
        rows = [cell, cell, cell, cell, own, density]
        columns = [cell, np.roll(cell, 1, 1), np.roll(cell, -1, 1), partner, cell, density]
        self.sizes = [part.shape for part in rows]
        row, column = (np.concatenate([p.ravel() for p in parts]) for parts in (rows, columns))
        self.matrix = csc_array((np.arange(1.0, row.size + 1), (row, column)))
        self.order = self.matrix.data.astype(int) - 1

    def step(self, old: Array, dt: float) -> tuple[Array, int]:
        u = old.copy()
        for iteration in range(1, 51):
            partner = (self.weights * u).sum(axis=2, keepdims=True)[::-1]
            transport = self.behind * (u - np.roll(u, 1, 1)) + self.ahead * (u - np.roll(u, -1, 1))
            residual = u - old + dt * (transport + partner * u - 1)
            diagonal = 1 + dt * (self.behind + self.ahead + partner)
            parts = [diagonal, -dt * self.behind, -dt * self.ahead, dt * u, -self.weights, 1.0]
            values = [np.broadcast_to(p, size).ravel() for p, size in zip(parts, self.sizes)]
            self.matrix.data = np.concatenate(values)[self.order]
            right_side = np.concatenate([-residual.ravel(), np.zeros(partner.size)])
            correction = splu(self.matrix).solve(right_side)[: u.size].reshape(self.shape)
            u += correction
            if (np.abs(correction).max(axis=1) <= LAST_CORRECTION * np.abs(u).max(axis=1)).all():
                return u, iteration
        raise RuntimeError("Newton did not converge")


def main() -> None:
    problem = json.load(sys.stdin)
    start = time.perf_counter()
    scheme = Scheme(problem)
    u = np.reshape([problem["f"], problem["g"]], scheme.shape) / scheme.chi
    iterations = 0
    for dt in problem["steps"]:
        u, count = scheme.step(u, dt)
        iterations += count
    milliseconds = 1000 * (time.perf_counter() - start)
    f, g = (u * scheme.chi).reshape(2, -1).tolist()
    report = {"milliseconds": milliseconds, "iterations": iterations, "version": scipy_version}
    json.dump({**report, "f": f, "g": g}, sys.stdout)


if __name__ == "__main__":
    main()
