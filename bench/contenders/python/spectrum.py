"""NumPy's eigenvalues of the linearized operator. Building the matrices is not timed."""

import time
from typing import Any

import numpy as np
from scheme import Problem


def run(problem: Problem) -> dict[str, Any]:
    """With `real`, the matrices are first made real by the symmetry v → −v, as the core's are."""
    nx, rho = problem["nx"], problem["rhoInf"]
    v, viscosity = np.array(problem["v"]), np.array(problem["viscosity"])
    coupling = problem["dv"] * np.sqrt(np.outer(problem["chi1"], problem["chi2"]))
    mirror = np.kron(np.eye(2), np.eye(v.size)[::-1])
    matrices = []
    for theta in 2 * np.pi * np.arange(nx // 2 + 1) / nx:
        tau = (1j * v * np.sin(theta) + 4 * viscosity * np.sin(theta / 2) ** 2) / problem["dx"]
        matrix = -np.block([[np.diag(tau + 1 / rho), coupling], [coupling.T, np.diag(tau + rho)]])
        matrices.append(matrix.real + matrix.imag @ mirror if problem["real"] else matrix)
    stack = np.array(matrices)

    start = time.perf_counter()
    eigenvalues = np.linalg.eigvals(stack)
    milliseconds = 1000 * (time.perf_counter() - start)
    rates = np.sort(-eigenvalues.real, axis=1)
    return {"milliseconds": milliseconds, "rates": [rates[0, 1], *rates[1:, 0]]}
