#!/bin/sh
# The sweep as a Slurm job array, and a job that gathers the table after it. That job also takes any
# runs that a killed shard has left, so it follows the array however that ends.
set -e
export SWEEP="$(cd "$(dirname "$0")" && pwd)/sweep.sh"
array=$(sbatch --parsable --array=1-4 --wrap '"$SWEEP" --jobs 1 --shard "$SLURM_ARRAY_TASK_ID/4"')
sbatch --dependency="afterany:${array%%;*}" --wrap '"$SWEEP" --jobs 1'
