#!/usr/bin/env bash
#SBATCH --job-name=morseflow-shard
#SBATCH --cpus-per-task=1
# One task of the array. Arguments: GRID SHARDS FOLDER [flags of enclose]
set -euo pipefail

grid=$1 shards=$2 folder=$3
shift 3
enclose --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$shards" "$@" "$grid" \
  -o "$folder/shard-$SLURM_ARRAY_TASK_ID.mf"
