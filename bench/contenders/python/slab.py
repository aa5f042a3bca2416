"""Reflection by a slab that scatters evenly, by PythonicDISORT.

It solves the discrete ordinates exactly in x, so the number of streams is its only setting. It is
asked for the fluxes alone, with the one Legendre coefficient, and may keep its tables between runs.
"""

import time
from typing import Any

import numpy as np
from PythonicDISORT import pydisort


def run(request: dict[str, Any]) -> dict[str, Any]:
    """The shares of an even inflow that are reflected and transmitted."""
    length, albedo, streams = request["length"], request["albedo"], request["streams"]
    options = {"NLeg": 1, "NFourier": 1, "only_flux": True, "cache_asso_leg": "mu0"}

    start = time.perf_counter()
    _, upward, downward, _ = pydisort(length, albedo, streams, np.ones(1), 0, 0, 0, b_neg=1, **options)
    shares = [float(upward(0)) / np.pi, float(downward(length)[0]) / np.pi]
    milliseconds = 1000 * (time.perf_counter() - start)
    return {"milliseconds": milliseconds, "shares": shares}
