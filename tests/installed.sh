#!/usr/bin/env bash
# installed.sh BINDIR DOCDIR MANDIR COMPLETIONDIR: uses an installed graphbatch from another folder.
set -euo pipefail
PATH=$1:$PATH
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

cp -r "$2/configs" "$2/inputs" .
graphbatch import inputs/towns.csv inputs/towns.h5 --undirected
graphbatch run configs/demo.ini graph=inputs/towns.h5 >/dev/null
[[ $(graphbatch verify results/demo/*.h5 | grep -c ': correct') == 4 ]]

grep -q '^\.SS submit' "$3/man1/graphbatch.1"
[[ -x $2/jobs/local-slurm.sh && -s $2/docs/hdf5.md ]]

# shellcheck source=/dev/null
source "$4/graphbatch"
completes() {
    COMP_WORDS=(graphbatch "${@:2}") COMP_CWORD=$(($# - 1))
    _graphbatch || true
    [[ ${COMPREPLY[*]} == "$1" ]]
}
completes submit sub
completes --dry-run submit --dr
completes sssp.delta= run sssp.de
echo "the installed graphbatch works"
