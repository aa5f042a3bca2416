"""Backward Euler with Newton's method and SciPy's sparse LU.

The Jacobian is exact and its pattern is built once. The densities are unknowns of their own, which
keeps it sparse. Of SuperLU's orderings the default, COLAMD, is the fastest on this matrix.
"""

import time
from typing import Any

import numpy as np
from scheme import Array, Problem, Scheme
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

# Convergence is quadratic, so a correction this small leaves an error at round-off.
LAST_CORRECTION = 1e-8


class Newton:
    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        cell = np.arange(np.prod(scheme.shape)).reshape(scheme.shape)
        density = cell.size + np.arange(2 * scheme.shape[1]).reshape(2, -1, 1)
        own, partner = (np.broadcast_to(d, scheme.shape) for d in (density, density[::-1]))
        rows = [cell, cell, cell, cell, own, density]
        columns = [cell, np.roll(cell, 1, 1), np.roll(cell, -1, 1), partner, cell, density]
        self.sizes = [part.shape for part in rows]
        row, column = (np.concatenate([p.ravel() for p in parts]) for parts in (rows, columns))
        self.matrix = csc_array((np.arange(1.0, row.size + 1), (row, column)))
        self.order = self.matrix.data.astype(int) - 1
        self.factored_dt = 0.0

    def factor(self, u: Array, dt: float) -> None:
        s = self.scheme
        if s.linear and dt == self.factored_dt:
            return
        loss, coupling = s.reaction_slopes(u)
        diagonal = 1 + dt * (s.behind + s.ahead + loss)
        parts = [diagonal, -dt * s.behind, -dt * s.ahead, dt * coupling, -s.weights, 1.0]
        values = [np.broadcast_to(p, size).ravel() for p, size in zip(parts, self.sizes)]
        self.matrix.data = np.concatenate(values)[self.order]
        self.factors, self.factored_dt = splu(self.matrix), dt

    def step(self, old: Array, dt: float) -> Array:
        u = old.copy()
        right_side = np.zeros(self.matrix.shape[0])
        for _ in range(50):
            self.factor(u, dt)
            right_side[: u.size] = (old - u + dt * self.scheme.derivative(u)).ravel()
            correction = self.factors.solve(right_side)[: u.size].reshape(u.shape)
            u += correction
            small = np.abs(correction).max(axis=1) <= LAST_CORRECTION * np.abs(u).max(axis=1)
            if self.scheme.linear or small.all():
                return u
        raise RuntimeError("Newton did not converge")


def run(problem: Problem) -> dict[str, Any]:
    start = time.perf_counter()
    scheme = Scheme(problem)
    newton, states = Newton(scheme), [scheme.initial]
    for dt in problem["steps"]:
        states.append(newton.step(states[-1], dt))
    return {
        "milliseconds": 1000 * (time.perf_counter() - start),
        "distance": [scheme.distance(u) for u in states],
        "probe": scheme.flatten(states[problem["probeStep"]]),
    }
