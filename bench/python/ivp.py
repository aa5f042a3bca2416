"""The same equations, discrete in x and v only, under SciPy's solve_ivp."""

import time
from typing import Any

import numpy as np
from scheme import Array, Problem, Scheme
from scipy import sparse
from scipy.integrate import solve_ivp


class Jacobian:
    """The exact sparse Jacobian, for the implicit methods."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        _, nx, nv = scheme.shape
        identity = sparse.eye_array(nx)
        shift = sparse.eye_array(nx, k=1) + sparse.eye_array(nx, k=1 - nx)
        ahead = sparse.kron(shift - identity, sparse.diags_array(scheme.ahead))
        behind = sparse.kron(shift.T - identity, sparse.diags_array(scheme.behind))
        self.transport = sparse.block_diag([ahead + behind] * 2, format="csr")
        f, g = (sparse.kron(identity, np.ones((nv, 1)) * weights) for weights in scheme.weights)
        self.partner = sparse.block_array([[None, g], [f, None]], format="csr")

    def __call__(self, _t: float, y: Array) -> Any:
        shape = self.scheme.shape
        slopes = self.scheme.reaction_slopes(y.reshape(shape))
        loss, coupling = (sparse.diags_array(np.broadcast_to(s, shape).ravel()) for s in slopes)
        return (self.transport - loss - coupling @ self.partner).tocsc()


def run(problem: Problem) -> dict[str, Any]:
    """`options` go to solve_ivp. It runs to `end`, and is sampled at `probeTime`."""
    start = time.perf_counter()
    scheme, options = Scheme(problem), dict(problem["options"])
    if options["method"] in ("BDF", "Radau"):
        options["jac"] = Jacobian(scheme)
    solution = solve_ivp(
        lambda _t, y: scheme.derivative(y.reshape(scheme.shape)).ravel(),
        (0, problem["end"]),
        scheme.initial.ravel(),
        t_eval=[problem["probeTime"]],
        **options,
    )
    return {
        "milliseconds": 1000 * (time.perf_counter() - start),
        "probe": scheme.flatten(solution.y[:, 0].reshape(scheme.shape)),
    }
