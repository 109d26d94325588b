# shellcheck shell=bash
# Bash completion for linkloom. It asks the program for its commands, options and components, so it
# knows the user's own plugins too.

_linkloom_ask() {
    "${COMP_WORDS[0]/#\~\//$HOME/}" "${search[@]}" "$@" 2>/dev/null
}

_linkloom_offer() {
    local choice
    while read -r choice; do
        [[ $choice != "$current"* ]] || COMPREPLY+=("$choice")
    done
}

# _linkloom_offer_files [ENDING...]: folders too, since they lead to files.
_linkloom_offer_files() {
    local ending
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(
        compgen -d -- "$current"
        for ending; do
            compgen -f -X "!*$ending" -- "$current"
        done
    )
}

_linkloom_kinds() {
    if [[ ${operands[0]-} == new-plugin ]]; then # it names those that have a template
        "${COMP_WORDS[0]/#\~\//$HOME/}" new-plugin 2>&1 | sed -n 's/, /\n/g; s/.*kinds are //p'
    else
        _linkloom_ask list | grep '^[^ ]'
    fi
}

_linkloom_types() {
    _linkloom_ask list "$1" | awk '/^ / { print $1 }'
}

# A kind, and after its dot the parameters of all its types.
_linkloom_offer_keys() {
    local kind=${current%%.*} type
    compopt -o nospace 2>/dev/null
    if [[ $current != *.* ]]; then
        _linkloom_offer < <(_linkloom_kinds)
        return
    fi
    _linkloom_offer < <(for type in $(_linkloom_types "$kind"); do
        _linkloom_ask list "$kind" "$type" |
            awk -F : -v kind="$kind" '/^parameters:/ { on = 1 }
                on && /^  [^ ]/ { print kind "." substr($1, 3) "=" }'
    done | sort -u)
}

# _linkloom_offer_for PLACEHOLDER: as the help writes an operand, or the value of an option.
_linkloom_offer_for() {
    case $1 in
    PIPELINE) _linkloom_offer_files .yaml .yml ;;
    FILE) _linkloom_offer_files '' ;;
    FILE.*) _linkloom_offer_files "${1#FILE}" ;;
    DIR) _linkloom_offer_files ;;
    'DIR|CSV') _linkloom_offer_files .csv ;;
    KIND) _linkloom_offer < <(_linkloom_kinds) ;;
    TYPE) _linkloom_offer < <(_linkloom_types "${operands[1]}") ;;
    KEY=VALUE) _linkloom_offer_keys ;;
    QUANTITY) _linkloom_offer < <(printf '%s\n' ber fer required throughput iterations) ;;
    FORMAT) _linkloom_offer < <(printf '%s\n' text binary) ;;
    esac
}

# Sorts the words before the cursor into `operands` and `search`, and leaves in `option` the one
# that waits for its value. Bash has made a word of each "=".
_linkloom_read_words() {
    local i word
    for ((i = 1; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        if [[ $word == = ]]; then
            option=${option:-=}
        elif [[ $option ]]; then
            [[ $option != --plugin-path && $option != --settings ]] ||
                search+=("$option" "${word/#\~\//$HOME/}")
            option=
        elif [[ $word != -* ]]; then
            operands+=("$word")
        elif [[ $word != *=* && $(_linkloom_placeholder "$word") ]]; then
            option=$word
        fi
    done
}

_linkloom_placeholder() {
    _linkloom_ask "${operands[@]:0:1}" --help |
        awk -v option="$1" '$1 == option && $2 ~ /^[A-Z]/ { print $2 }'
}

_linkloom_next_operand() {
    _linkloom_ask "${operands[0]}" --help | awk -v n="${#operands[@]}" 'NR == 1 {
        last = NF - 1
        word = n + 3 <= last ? $(n + 3) : $last ~ /\.\.\.$/ ? $last : ""
        gsub(/[][]|\.\.\./, "", word)
        print word == "FILE" ? "PIPELINE" : word
    }'
}

_linkloom() {
    local current=${COMP_WORDS[COMP_CWORD]} option='' operands=() search=()
    COMPREPLY=()
    _linkloom_read_words
    if [[ $current == = ]]; then
        current='' option=${option:-=}
    fi
    if [[ $option ]]; then
        _linkloom_offer_for "$(_linkloom_placeholder "$option")"
    elif [[ $current == -* ]]; then
        _linkloom_offer < <(_linkloom_ask "${operands[@]:0:1}" --help | awk '/^  --/ { print $1 }')
    elif ((${#operands[@]} == 0)) || [[ ${operands[*]} == help ]]; then
        _linkloom_offer < <(_linkloom_ask --help | awk '/^  [a-z]/ { print $1 }')
    else
        _linkloom_offer_for "$(_linkloom_next_operand)"
    fi
}

complete -F _linkloom linkloom
