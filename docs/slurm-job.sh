#!/bin/bash
# Writes a list as Parquet parts, or does a count in parts, on the tasks of a Slurm job array.
#
#   sbatch --time=0:10:00 --array=1-200 slurm-job.sh FOLDER -k 3 -n 1..21
#   sbatch --time=2-0 --array=1-200 slurm-job.sh --parts 5000 FOLDER count --family odd --distinct -n 13
#
# The question is written as for `unitfrac count --compute`. Each task does one part, or with
# --parts several. Submit the same line again to finish a broken job: parts that are there are
# skipped. FOLDER/_SUCCESS appears once `unitfrac verify FOLDER` passes. Set UNITFRAC if the
# program is not on the PATH.
#
# Give sbatch a --time that is enough for one part, or better for all the parts of a task: many
# clusters end a job after minutes by default, and a part that is cut off starts again from nothing.
#
#SBATCH --job-name=unitfrac
#SBATCH --cpus-per-task=1
#SBATCH --mem=500M
set -euo pipefail
shopt -s nullglob

fail() {
  echo "error: $*" >&2
  exit 1
}

usage="usage: sbatch --time=TIME --array=1-TASKS slurm-job.sh [--parts PARTS] FOLDER [count] QUESTION..."
named_parts=
if [[ ${1:-} == --parts ]]; then
  [[ ${2:-} =~ ^[1-9][0-9]{0,9}$ ]] || fail "$usage"
  named_parts=$2
  shift 2
fi
[[ $# -ge 2 && $1 != -* && -n ${SLURM_ARRAY_TASK_ID:-} ]] || fail "$usage"
folder=$1
task=$SLURM_ARRAY_TASK_ID
words=()
for word in "${@:2}"; do
  [[ $word == --compute ]] || words+=("$word")
done
case ${words[0]:-} in
  count) ending=json work=(count --compute "${words[@]:1}" --format json) ;;
  list) ending=parquet work=(list --compute --ids "${words[@]:1}" --format parquet) ;;
  *) ending=parquet work=(list --compute --ids "${words[@]}" --format parquet) ;;
esac
read -r question _ < <(echo "${work[*]}" | cksum)

unitfrac=("${UNITFRAC:-unitfrac}")
# Not every cluster tells a process its limit through a cgroup. Slurm counts this shell and its own
# slurmstepd against that limit too, so a quarter is left to them.
megabytes=$((${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * ${SLURM_CPUS_PER_TASK:-1}))} * 3 / 4))
((megabytes == 0)) || unitfrac+=(--memory "$((megabytes < 32 ? 32 : megabytes))M")
export RAYON_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}

taken() { fail "$folder holds another job${1:+, $1}; name another folder"; }

# The first task to start ties the folder to its parts, its tasks and its question, so a later
# submission may name just the missing tasks. The tie is the name of an empty file, since polars
# takes any other file for data. Version 0.2.0 wrote it into _job.
if old_tie=$(cat "$folder/_job" 2>/dev/null); then
  parts=${old_tie%% *} tasks=${old_tie%% *}
  [[ $old_tie == "$parts parts of ${*:2}" ]] || taken "$old_tie"
elif ties=("$folder"/_job-*) && ((${#ties[@]})); then
  IFS=- read -r _ parts tasks _ <<<"${ties[0]##*/}"
elif ((${SLURM_ARRAY_TASK_MIN:-1} == 1 && ${SLURM_ARRAY_TASK_STEP:-1} == 1 &&
  ${SLURM_ARRAY_TASK_COUNT:-$SLURM_ARRAY_TASK_MAX} == SLURM_ARRAY_TASK_MAX)); then
  parts=${named_parts:-$SLURM_ARRAY_TASK_MAX} tasks=$SLURM_ARRAY_TASK_MAX
elif ((${SLURM_ARRAY_TASK_MIN:-$task} == 0)); then
  fail "tasks are numbered from 1; submit --array=1-$((SLURM_ARRAY_TASK_MAX + 1))"
elif [[ -n $named_parts ]]; then
  parts=$named_parts tasks=$named_parts
else
  fail "this array does not tell the number of parts; submit --array=1-PARTS, or add --parts PARTS"
fi
[[ $parts =~ ^[0-9]+$ && $tasks =~ ^[0-9]+$ && ${named_parts:-$parts} == "$parts" ]] ||
  taken "in $parts parts"
((task >= 1 && task <= tasks)) || fail "task $task is not among the tasks 1-$tasks of $folder"
tie=$folder/_job-$parts-$tasks-$question

check_ties() {
  local other
  for other in "$folder"/_job-*; do
    [[ $other == "$tie" ]] || taken
  done
}

tie_folder() {
  check_ties
  mkdir -p "$folder"
  : >>"$tie"
  check_ties
  rm -f "$folder/_job"
}

name_part() { printf -v part '%s/part-%05d.%s' "$folder" "$1" "$ending"; }

write_part() {
  local status=0 others
  draft=$folder/.draft-$1-$SLURM_JOB_ID
  trap 'rm -f "$draft"' EXIT
  rm -f "$folder/_SUCCESS"
  "${unitfrac[@]}" "${work[@]}" --shard "$1/$parts" >"$draft" || status=$?
  others=("$folder"/part-*)
  # A question that is refused must not keep the folder from its correction.
  ((status != 2 || ${#others[@]} > 0)) || rm -f "$tie"
  ((status == 0)) || exit "$status"
  sync "$draft"
  tie_folder
  # A rename is atomic, so a task that is killed leaves nothing that looks like a part.
  mv "$draft" "$part"
  rm -f "$folder/.draft-$1-"*
}

tie_folder
for ((index = task; index <= parts; index += tasks)); do
  name_part "$index"
  if [[ -e $part && $("${unitfrac[@]}" verify -- "$part") == "ok: part $index/$parts "* ]]; then
    echo "part $index of $parts is there already"
  else
    write_part "$index"
    echo "wrote part $index of $parts"
  fi
done

# Only a task that finds every part goes on to the verdict.
for ((index = parts; index >= 1; index--)); do
  name_part "$index"
  if [[ ! -e $part ]]; then
    echo "part $index is still to come, from task $(((index - 1) % tasks + 1)) of $tasks"
    exit 0
  fi
done
if "${unitfrac[@]}" verify -- "$folder"; then
  : >"$folder/_SUCCESS"
else
  rm -f "$folder/_SUCCESS"
  exit 1
fi
