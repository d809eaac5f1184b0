# Bash completion for graphbatch. Commands, options and keys come from the program's own --help.
_graphbatch() {
    local program=${COMP_WORDS[0]} current=${COMP_WORDS[COMP_CWORD]} words
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
    elif [[ $current == -* ]]; then
        words="--help $("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\).*/\1/p')"
    elif [[ ${COMP_WORDS[1]} == generate ]] && ((COMP_CWORD == 2)); then
        words="kronecker uniform grid connected"
    elif [[ ${COMP_WORDS[1]} =~ ^(plan|run|submit|status)$ && $current == [a-z]* &&
        ${COMP_WORDS[COMP_CWORD - 1]} != = ]] && ! compgen -f -- "$current" >/dev/null; then
        words=$("$program" run --help | awk '
            /^Settings of \[job\]/ { listing = 1; next }
            /^\[/ { section = substr($1, 2, length($1) - 2) "." }
            /^Examples:/ { listing = 0 }
            listing && /^  [a-z]/ { print section $1 "=" }')
        compopt -o nospace 2>/dev/null
    fi
    mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$current")
}
complete -o default -F _graphbatch graphbatch
