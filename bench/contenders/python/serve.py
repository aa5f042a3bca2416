"""Answers each line of JSON on standard input with one on standard output."""

import json
import sys

import fourier
import newton
import spectrum

TASKS = {"newton": newton.run, "fourier": fourier.run, "spectrum": spectrum.run}

for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps(TASKS[request["task"]](request)), flush=True)
