"""Couette flow by the discontinuous Galerkin method, as one sparse system for SuperLU.

Only f is solved for, divided by its profile. Its density is an unknown of its own, which keeps the
matrix sparse. The unknowns are indexed [v, node], and the densities come last.
"""

import time
from typing import Any

import numpy as np
from galerkin import upwind_matrices
from scheme import Problem
from scipy import sparse
from scipy.sparse.linalg import splu


def run(problem: Problem) -> dict[str, Any]:
    """The matrix is assembled before the clock starts."""
    v, nodes, degree = np.array(problem["v"]), problem["nx"], problem["degree"]
    weights = np.array(problem["vWeights"]) * problem["chi1"]
    right, left = upwind_matrices(np.diff(problem["cellFaces"]), degree, is_torus=False)
    same = sparse.eye_array(nodes)
    flights = sparse.block_diag([speed * (right if speed > 0 else left) + same for speed in v])
    gain, density = sparse.kron(-np.ones((v.size, 1)), same), sparse.kron(-weights[None, :], same)
    matrix = sparse.block_array([[flights, gain], [density, same]], format="csc")
    matrix.eliminate_zeros()
    # A constant has no derivative but for the jump to the inflow of 0 that the matrix assumes.
    inflow = np.append(np.outer(np.minimum(v, 0), left @ np.ones(nodes)), np.zeros(nodes))

    start = time.perf_counter()
    options = {"SymmetricMode": True}
    factors = splu(matrix, permc_spec=problem["order"], diag_pivot_thresh=0, options=options)
    solution = factors.solve(inflow)
    milliseconds = 1000 * (time.perf_counter() - start)
    return {"milliseconds": milliseconds, "probe": list(solution[-nodes:])}
