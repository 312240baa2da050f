#!/bin/sh
# Runs a plan as a Slurm job array, each task a shard, into a folder that all nodes share:
#
#     sbatch --array=0-19 --cpus-per-task=8 examples/experiment.sbatch plan.toml results
#
# Tasks may be killed, requeued or submitted again: each does only what its shard still lacks.

#SBATCH --job-name=lsgo
#SBATCH --array=0-3
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=lsgo-%A-%a.log

set -eu
plan=${1:?name the plan and the folder for its runs}
folder=${2:?name the folder for the runs}

# Shards count from 0 without gaps, whatever the array's first index and step.
shard=$(((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN) / ${SLURM_ARRAY_TASK_STEP:-1}))

exec lsgo experiment "$plan" --out "$folder" \
    --shard "$shard/$SLURM_ARRAY_TASK_COUNT" --threads "${SLURM_CPUS_PER_TASK:-1}"
