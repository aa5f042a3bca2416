"""The same equations, discrete in x and v only, under SciPy's solve_ivp."""

import time
from typing import Any

import numpy as np
from scheme import Array, Problem, Scheme
from scipy import sparse
from scipy.integrate import solve_ivp


class Equations:
    """The derivative of the flat unknowns, and its exact sparse Jacobian."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        _, nx, nv = scheme.shape
        identity = sparse.eye_array(nx)
        shift = sparse.eye_array(nx, k=1) + sparse.eye_array(nx, k=1 - nx)
        ahead = sparse.kron(shift - identity, sparse.diags_array(scheme.ahead))
        behind = sparse.kron(shift.T - identity, sparse.diags_array(scheme.behind))
        self.transport = sparse.block_diag([ahead + behind] * 2, format="dia")
        f, g = (sparse.kron(identity, np.ones((nv, 1)) * weights) for weights in scheme.weights)
        self.partner = sparse.block_array([[None, g], [f, None]], format="csr")

    def derivative(self, _t: float, y: Array) -> Array:
        rate = self.transport @ y
        rate += self.scheme.reaction(y.reshape(self.scheme.shape)).ravel()
        return rate

    def jacobian(self, _t: float, y: Array) -> Any:
        shape = self.scheme.shape
        slopes = self.scheme.reaction_slopes(y.reshape(shape))
        loss, coupling = (sparse.diags_array(np.broadcast_to(s, shape).ravel()) for s in slopes)
        return (self.transport - loss - coupling @ self.partner).tocsc()


def run(problem: Problem) -> dict[str, Any]:
    """`options` go to solve_ivp. It runs to `end`, and is sampled at `probeTime`."""
    start = time.perf_counter()
    scheme, options = Scheme(problem), dict(problem["options"])
    equations = Equations(scheme)
    if options["method"] in ("BDF", "Radau"):
        options["jac"] = equations.jacobian
    solution = solve_ivp(
        equations.derivative,
        (0, problem["end"]),
        scheme.initial.ravel(),
        t_eval=[problem["probeTime"]],
        **options,
    )
    return {
        "milliseconds": 1000 * (time.perf_counter() - start),
        "probe": scheme.flatten(solution.y[:, 0].reshape(scheme.shape)),
    }
