"""Answers each line of JSON on standard input with one on standard output."""

import json
import sys

import couette
import diffusion
import fourier
import galerkin
import modes
import newton
import slab
import spectrum

MODULES = (couette, diffusion, fourier, galerkin, modes, newton, slab, spectrum)
TASKS = {module.__name__: module.run for module in MODULES}

for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps(TASKS[request["task"]](request)), flush=True)
