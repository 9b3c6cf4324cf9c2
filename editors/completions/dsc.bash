# shellcheck shell=bash
# Completion for dsc in bash. It asks dsc itself for the commands and flags.

_dsc() {
    local current=$2 previous=$3 words
    if [ "$COMP_CWORD" -eq 1 ]; then
        words=$("$1" --help | sed -n 's/^  \([a-z-][a-z-]*\) .*/\1/p')
    elif [ "$previous" = --board ]; then
        words=$("$1" check --board '?' 2>&1 | sed 's/.*boards are//')
    elif [[ $current == -* ]]; then
        words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-[^ ]*\).*/\1/p')
    elif [ "$previous" = config ]; then
        words='save load'
    elif [ "${COMP_WORDS[1]}" = add ] && [[ $previous != --* ]]; then
        words=$("$1" add --list | cut -d ' ' -f 1; compgen -f -X '!*.dsi' -- "$current")
    else
        words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | awk -v flag="$previous" '$1 == flag && $2 ~ /\|/ { gsub(/\|/, " ", $2); print $2 }')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _dsc dsc
