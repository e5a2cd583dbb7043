# shellcheck shell=bash
# Bash completion for kinobench. It asks the program for its commands, options and names, so it
# cannot fall behind. Where it offers nothing, the shell offers files.

_kinobench_names() {
    local kind
    for kind in "${@:2}"; do
        "$1" list "$kind" --format csv 2>/dev/null | sed '1d; s/,.*//'
    done
}

_kinobench_commands() {
    "$1" --help 2>/dev/null | sed -n '/^Commands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p'
}

# _kinobench_words PROGRAM COMMAND PREVIOUS CURRENT POSITION: what may stand there.
_kinobench_words() {
    local program=$1 command=$2 help
    help=$("$program" help "$command" 2>/dev/null) || return 0
    case $3 in
    -p | --planner) _kinobench_names "$program" planners && return ;;
    --with | --refine) _kinobench_names "$program" optimisers && return ;;
    --engine) _kinobench_names "$program" engines && return ;;
    --format) echo table csv json json5 markdown latex && return ;;
    -*) grep -qE -- "^ +(-., )?($3|$3, --[a-z-]+) [A-Z]" <<<"$help" && return ;;
    esac
    if [[ $4 == -* ]]; then
        sed -n '/^Options:/,/^$/s/^  \(-.,\|   \) \(--[a-z][a-z-]*\).*/\2/p' <<<"$help"
        return
    fi
    case $command,$5 in
    run,2 | tune,2) _kinobench_names "$program" suites ;;
    reproduce,2) _kinobench_names "$program" papers ;;
    solve,2 | check,2 | refine,2 | simulate,2 | view,2) _kinobench_names "$program" problems ;;
    show,2) _kinobench_names "$program" problems suites robots planners optimisers engines ;;
    list,2) echo robots problems planners optimisers suites engines figures papers ;;
    help,2) _kinobench_commands "$program" ;;
    plot,3) _kinobench_names "$program" figures ;;
    esac
}

_kinobench() {
    local program=${COMP_WORDS[0]/#\~/$HOME} current=${COMP_WORDS[COMP_CWORD]} words word
    if [ "$COMP_CWORD" -eq 1 ]; then
        words="$(_kinobench_commands "$program") --help --version"
    else
        words=$(_kinobench_words "$program" "${COMP_WORDS[1]}" "${COMP_WORDS[COMP_CWORD - 1]}" \
            "$current" "$COMP_CWORD")
    fi
    COMPREPLY=()
    for word in $words; do
        [[ $word != "$current"* ]] || COMPREPLY+=("$word")
    done
}

complete -o default -F _kinobench kinobench
