#!/bin/sh
# One sweep. With --shard I/N it takes a share of the runs; without, it finishes and gathers them.
exec kinreact sweep test3 --vary grid.length=1:100:12:log flux=upwind,lax-friedrichs --out scan "$@"
