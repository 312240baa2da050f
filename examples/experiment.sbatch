#!/bin/sh
# Runs a plan as a Slurm job array, each task a shard, into a folder that all nodes share:
#
#     sbatch --array=0-19 --cpus-per-task=8 examples/experiment.sbatch plan.toml results
#
# Tasks may be killed, requeued or submitted again: each does only what its shard still lacks. The
# folder remembers the first array, so `--array=3,7` later redoes shards 3 and 7 of those 20. To split
# the plan in another way, give the number of shards after the folder; tasks then count from 0.

#SBATCH --job-name=lsgo
#SBATCH --array=0-3
#SBATCH --ntasks=1
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=lsgo-%A-%a.log

set -eu
plan=${1:?name the plan and the folder for its runs}
folder=${2:?name the folder for the runs}

task=$SLURM_ARRAY_TASK_ID

# This array's first task, step, number of tasks and last task.
first=$SLURM_ARRAY_TASK_MIN step=${SLURM_ARRAY_TASK_STEP:-1} count=$SLURM_ARRAY_TASK_COUNT
last=${SLURM_ARRAY_TASK_MAX:-$((first + (count - 1) * step))}

record="$folder/$(basename "$plan").shards"
if [ -n "${3:-}" ]; then
    first=0 step=1 count=$3
elif [ -f "$record" ] && read -r from by shards < "$record" &&
    [ "$first" -ge "$from" ] && [ "$last" -le $((from + (shards - 1) * by)) ] &&
    [ $(((task - from) % by)) -eq 0 ]; then
    first=$from step=$by count=$shards
elif [ "$last" -ne $((first + (count - 1) * step)) ]; then
    echo "This array has gaps, and $folder knows of no array that it is part of." \
        "Give the number of shards after the folder." >&2
    exit 2
fi
mkdir -p "$folder"
echo "$first $step $count" > "$record.$task" && mv "$record.$task" "$record"

shard="$(((task - first) / step))/$count"
echo "Shard $shard of $plan"
exec lsgo experiment "$plan" --out "$folder" --shard "$shard" --threads "${SLURM_CPUS_PER_TASK:-1}"
