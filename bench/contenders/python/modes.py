"""The slowest mode of a slab with open walls, by ARPACK with shift and invert.

The matrix is kinreact's: the Jacobian of the discontinuous Galerkin method at the steady state, with
the densities as unknowns of their own. The unknowns are divided by their profiles and indexed
[species, v, node], and the densities come last.
"""

import time
from typing import Any

import numpy as np
from galerkin import upwind_matrices
from scheme import Problem
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigs, splu


def assemble(problem: Problem) -> Any:
    """Minus the linearized equations, and below them the rows that define the densities."""
    v, nodes = np.array(problem["v"]), problem["nx"]
    chi = np.array([problem["chi1"], problem["chi2"]])
    weights = np.array(problem["vWeights"]) * chi
    steady = np.reshape(problem["steady"], (2, nodes, v.size)) / chi[:, None, :]
    densities = np.einsum("sij,sj->si", steady, weights)
    right, left = upwind_matrices(np.diff(problem["cellFaces"]), problem["degree"], is_torus=False)
    flights = sparse.block_diag([speed * (right if speed > 0 else left) for speed in v])
    same = sparse.eye_array(nodes)
    blocks: list[list[Any]] = [[None] * 4 for _ in range(4)]
    for s, sigma in enumerate(problem["scattering"]):
        blocks[s][s] = flights + sparse.diags_array(np.tile(densities[1 - s] + sigma, v.size))
        blocks[s][2 + s] = sparse.kron(-sigma * np.ones((v.size, 1)), same)
        blocks[s][3 - s] = sparse.vstack([sparse.diags_array(values) for values in steady[s].T])
        blocks[2 + s][s] = sparse.kron(-weights[s][None, :], same)
        blocks[2 + s][2 + s] = same
    matrix = sparse.block_array(blocks, format="csc")
    matrix.eliminate_zeros()
    return matrix


def run(problem: Problem) -> dict[str, Any]:
    """The steady state is given, and the matrix is assembled before the clock starts."""
    matrix = assemble(problem)
    size = len(problem["steady"])
    border = np.zeros(matrix.shape[0] - size)

    start = time.perf_counter()
    options = {"SymmetricMode": True}
    factors = splu(matrix, permc_spec=problem["order"], diag_pivot_thresh=0, options=options)
    inverse = LinearOperator((size, size), lambda x: factors.solve(np.append(x, border))[:size], dtype=float)
    values, _ = eigs(inverse, k=1, ncv=8, tol=1e-10, v0=np.linspace(1, 2, size))
    milliseconds = 1000 * (time.perf_counter() - start)
    return {"milliseconds": milliseconds, "rates": [1 / values[0].real]}
