"""Fourier modes in x, and an integrating factor for transport, in NumPy.

The unknowns are the modes of F - F_inf over the profiles, indexed [species, v, mode].
"""

import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scheme import Problem
from scipy.integrate import RK45

Modes = NDArray[np.complex128]


class Equations:
    def __init__(self, problem: Problem) -> None:
        self.nx, v = problem["nx"], np.array(problem["v"])
        self.chi = np.array([problem["chi1"], problem["chi2"]])[:, :, None]
        self.weights = np.array(problem["vWeights"]) * self.chi.transpose(0, 2, 1)
        self.rho = np.array([problem["rhoInf"], 1 / problem["rhoInf"]])[:, None, None]
        data = np.reshape([problem["f"], problem["g"]], (2, self.nx, -1)).transpose(0, 2, 1)
        self.initial = np.fft.rfft(data / self.chi - self.rho)
        k = np.arange(self.nx // 2 + 1)
        self.transport = -2j * np.pi / problem["length"] * v[:, None] * k
        # The Nyquist mode cannot be moved.
        self.kept = (2 * k < self.nx).astype(float)
        self.initial *= self.kept
        self.scale = np.sqrt(self.weights.transpose(0, 2, 1) / self.rho * np.where(k, 2, 1))
        self.scale *= self.kept

    def reaction(self, modes: Modes) -> Modes:
        u = np.fft.irfft(modes, self.nx)
        partner = (self.weights @ u)[::-1]
        u *= -1 / self.rho - partner
        u -= self.rho * partner
        return np.fft.rfft(u)

    def shift(self, t: Any) -> Modes:
        return np.exp(self.transport * t) * self.kept

    def norm(self, modes: Modes) -> float:
        return float(np.linalg.norm(self.scale * modes))

    def flatten(self, modes: Modes) -> list[float]:
        values = (np.fft.irfft(modes, self.nx) + self.rho) * self.chi
        return list(values.transpose(0, 2, 1).ravel())


def classical(equations: Equations, end: float, steps: int) -> Modes:
    """Equal steps of the classical method of order 4, whose factors are made once."""
    h, y, reaction = end / steps, equations.initial, equations.reaction
    half, whole = equations.shift(h / 2), equations.shift(h)
    for _ in range(steps):
        k1, moved = reaction(y), whole * y
        k2 = reaction(half * (y + h / 2 * k1))
        k3 = reaction(half * y + h / 2 * k2)
        k4 = reaction(moved + h * half * k3)
        y = moved + h / 6 * (whole * k1 + 2 * half * (k2 + k3) + k4)
    return y


def dormand_prince(equations: Equations, end: float, tolerance: float) -> Modes:
    """kinreact's pair and step control."""
    rows = [RK45.A[i, :i] for i in range(1, 6)] + [RK45.B]
    y, t, h, made_for = equations.initial, 0.0, 1e-3, 0.0
    slopes = np.empty((7, *y.shape), complex)
    flat = slopes.reshape(7, -1).view(float)
    slopes[0] = equations.reaction(y)

    def combine(weights: NDArray[np.float64]) -> Modes:
        return (h * weights @ flat[: weights.size]).view(complex).reshape(y.shape)

    while t < end * (1 - 1e-14):
        h = min(h, end - t)
        if h != made_for:
            ahead, made_for = equations.shift(h * RK45.C[1:, None, None]), h
            back = ahead.conj()
        for i, row in enumerate(rows):
            stage = ahead[min(i, 4)] * (y + combine(row))
            last = equations.reaction(stage)
            np.multiply(last, back[min(i, 4)], out=slopes[i + 1])
        ratio = tolerance * equations.norm(stage) / equations.norm(combine(RK45.E))
        if ratio >= 1:
            t, y, slopes[0] = t + h, stage, last
        factor = min(max(0.9 * ratio**0.2, 0.1), 10)
        h *= 1 if 1 <= factor < 1.1 else factor
    return y


def run(problem: Problem) -> dict[str, Any]:
    """With `steps`, equal ones; otherwise those that meet the tolerance `rtol`."""
    start = time.perf_counter()
    equations = Equations(problem)
    if "steps" in problem:
        modes = classical(equations, problem["end"], problem["steps"])
    else:
        modes = dormand_prince(equations, problem["end"], problem["rtol"])
    return {"milliseconds": 1000 * (time.perf_counter() - start), "probe": equations.flatten(modes)}
