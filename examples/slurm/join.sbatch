#!/usr/bin/env bash
#SBATCH --job-name=morseflow-join
#SBATCH --cpus-per-task=1
# Joins the shards and finishes the pipeline. It needs memory for the whole grid. Argument: FOLDER
# Status 1 means that the result is written but not proved.
set -euo pipefail

folder=$1 threads=${SLURM_CPUS_PER_TASK:-1} status=0
scc "$folder"/shard-*.mf | verify --repair --threads "$threads" | conley --threads "$threads" -o "$folder/result.mf" || status=$?
if ((status <= 1)); then
  render "$folder/result.mf" -o "$folder/result.txt"
fi
exit "$status"
