"""The equations that the SciPy contenders solve.

Arrays of unknowns are indexed [species, x, v] and divided by their profiles, which keeps the tails
accurate.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Problem = dict[str, Any]


class Scheme:
    def __init__(self, problem: Problem) -> None:
        self.dx, self.dv, self.linear = problem["dx"], problem["dv"], problem["linearized"]
        v, viscosity = np.array(problem["v"]), np.array(problem["viscosity"])
        self.chi = np.array([problem["chi1"], problem["chi2"]])[:, None, :]
        self.weights = self.dv * self.chi
        self.behind, self.ahead = (viscosity + v / 2) / self.dx, (viscosity - v / 2) / self.dx
        self.shape = (2, problem["nx"], v.size)
        self.equilibrium = np.array([problem["rhoInf"], 1 / problem["rhoInf"]])[:, None, None]
        self.initial = np.reshape([problem["f"], problem["g"]], self.shape) / self.chi

    def partner_density(self, u: Array) -> Array:
        return (u @ self.weights.transpose(0, 2, 1))[::-1]

    def derivative(self, u: Array) -> Array:
        rise = np.diff(u, axis=1, prepend=u[:, -1:], append=u[:, :1])
        return self.ahead * rise[:, 1:] - self.behind * rise[:, :-1] + self.reaction(u)

    def reaction(self, u: Array) -> Array:
        if self.linear:
            return -self.equilibrium * self.partner_density(u) - u / self.equilibrium
        return 1 - self.partner_density(u) * u

    def reaction_slopes(self, u: Array) -> tuple[Array, Array]:
        """Minus the derivatives of the reaction by an unknown and by its partner's density."""
        if self.linear:
            return 1 / self.equilibrium, self.equilibrium
        return self.partner_density(u), u

    def distance(self, u: Array) -> float:
        deviation = u if self.linear else u - self.equilibrium
        return float(np.sqrt(self.dx * (self.weights * deviation**2 / self.equilibrium).sum()))

    def flatten(self, u: Array) -> list[float]:
        return list((u * self.chi).ravel())
