#!/bin/sh
# The sweep in four shards under GNU parallel. Add --sshlogin and --workdir for other machines.
set -e
sweep="$(cd "$(dirname "$0")" && pwd)/sweep.sh"
parallel --quote "$sweep" --jobs 1 --shard {}/4 ::: 1 2 3 4
"$sweep"
