"""The equations of the discontinuous Galerkin method, discrete in x and v only, under solve_ivp.

The unknowns are divided by their profiles, and indexed [species, node, v].
"""

import time
from typing import Any

import numpy as np
from scheme import Array, Problem
from scipy import sparse
from scipy.integrate import solve_ivp


def upwind_matrices(widths: Array, degree: int, is_torus: bool = True) -> tuple[Any, Any]:
    """The derivative in x for flights to the right, and for those to the left."""
    cells = widths.size
    nodes, weights = np.polynomial.legendre.leggauss(degree + 1)
    basis = np.linalg.inv(np.vander(nodes, increasing=True))
    slopes = np.polynomial.polynomial.polyval(nodes, np.polynomial.polynomial.polyder(basis)).T
    left, right = (np.polynomial.polynomial.polyval(end, basis) for end in (-1.0, 1.0))
    own, lift = sparse.eye_array(cells), 1 / weights[:, None]
    ahead = sparse.eye_array(cells, k=1) + is_torus * sparse.eye_array(cells, k=1 - cells)
    inner = sparse.kron(own, slopes)
    entering_left = sparse.kron(own, lift * np.outer(left, left))
    entering_left -= sparse.kron(ahead.T, lift * np.outer(left, right))
    entering_right = sparse.kron(ahead, lift * np.outer(right, left))
    entering_right -= sparse.kron(own, lift * np.outer(right, right))
    scale = sparse.diags_array(np.repeat(2 / widths, degree + 1))
    return scale @ (inner + entering_left), scale @ (inner + entering_right)


class Equations:
    """The derivative of the flat unknowns, and its exact sparse Jacobian."""

    def __init__(self, problem: Problem) -> None:
        nodes, degree, v = problem["nx"], problem["degree"], np.array(problem["v"])
        self.rate = problem["epsilon"] ** -2
        self.chi = np.array([problem["chi1"], problem["chi2"]])[:, None, :]
        self.weights = np.array(problem["vWeights"]) * self.chi
        self.shape = (2, nodes, v.size)
        self.initial = np.reshape([problem["f"], problem["g"]], self.shape) / self.chi
        matrices = upwind_matrices(np.diff(problem["cellFaces"]), degree)
        parts = np.maximum(v, 0), np.minimum(v, 0)
        one = sum(sparse.kron(m, sparse.diags_array(part)) for m, part in zip(matrices, parts))
        self.transport = sparse.block_diag([-one / problem["epsilon"]] * 2, format="csr")
        self.transport.eliminate_zeros()
        rows = np.ones((v.size, 1))
        f, g = (sparse.kron(sparse.eye_array(nodes), rows * w) for w in self.weights)
        self.partner = sparse.block_array([[None, g], [f, None]], format="csr")

    def partner_density(self, y: Array) -> Array:
        return (y.reshape(self.shape) @ self.weights.transpose(0, 2, 1))[::-1]

    def derivative(self, _t: float, y: Array) -> Array:
        reaction = 1 - self.partner_density(y) * y.reshape(self.shape)
        return self.transport @ y + self.rate * reaction.ravel()

    def jacobian(self, _t: float, y: Array) -> Any:
        loss = sparse.diags_array(np.broadcast_to(self.partner_density(y), self.shape).ravel())
        return (self.transport - self.rate * (loss + sparse.diags_array(y) @ self.partner)).tocsc()


def run(problem: Problem) -> dict[str, Any]:
    """The matrices are assembled before the clock starts."""
    equations, rtol = Equations(problem), problem["rtol"]
    start = time.perf_counter()
    solution = solve_ivp(
        equations.derivative,
        (0, problem["end"]),
        equations.initial.ravel(),
        method=problem["method"],
        jac=equations.jacobian,
        rtol=rtol,
        atol=rtol,
    )
    milliseconds = 1000 * (time.perf_counter() - start)
    values = solution.y[:, -1].reshape(equations.shape) * equations.chi
    return {"milliseconds": milliseconds, "probe": list(values.ravel())}
