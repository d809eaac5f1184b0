#!/bin/sh
# manual.sh PROGRAM DOCDIR: prints the man page. It is made from --help, so the two cannot disagree.
set -eu
program=$1

verbatim() {
    echo .nf
    sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/^[.']/\\\\\\&&/"
    echo .fi
}

cat <<EOF
.TH GRAPHBATCH 1 "" "$("$program" --version | sed 's/ (.*//; q')" "User Commands"
.SH NAME
graphbatch \\- run graph algorithms in batches, on a laptop or through Slurm
.SH DESCRIPTION
EOF
"$program" --help | verbatim
echo .SH COMMANDS
for command in $("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
    echo ".SS $command"
    "$program" "$command" --help | verbatim
done
echo '.SH SEE ALSO'
echo "The manual and the examples: $2" | verbatim
